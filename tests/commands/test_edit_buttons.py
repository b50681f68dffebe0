"""What the Edit buttons leave in the status bar."""

from pn_excel.actions.editing import apply_change
from pn_excel.commands.edit_buttons import change_of, status_line
from pn_excel.hosts.file import FileHost
from pn_excel.sheets.language import Language
from tests.support.books import HEADER, write_book


def test_an_edit_of_many_rows_leaves_room_for_the_finish(path):
    rows = [[f"A{number}", f"Fix and pour the wall of bay {number}", 2] for number in range(20)]
    host = FileHost(write_book(path, Activities=[HEADER, *rows]))
    edited = apply_change(host, change_of("indent", host, range(2, 21)))
    shown = status_line(edited, Language("en"))[:250]
    assert shown.startswith("Indented Fix and pour the wall of bay 1 (A1), ")
    assert shown.endswith(" …   Duration: 2 days")
