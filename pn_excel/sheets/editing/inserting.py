"""Insert: add activities below the selection."""

from collections.abc import Collection, Sequence

from pn_excel.sheets.editing.draft import RowKey
from pn_excel.sheets.editing.editor import Change, Editor
from pn_excel.sheets.editing.finishing import finished, settle_outline
from pn_excel.sheets.editing.headings import NEW_DURATION, ensure_duration_column
from pn_excel.sheets.editing.ids import IdSupply, check_ids_stay, ensure_id_column
from pn_excel.sheets.editing.outline_marks import OutlineStyle, new_id_for
from pn_excel.sheets.editing.table import Position
from pn_excel.sheets.edits import InsertRow
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.page import Value

# A whole column may be selected by a slip.
_MOST_NEW_ROWS = 100


def insert(cells: Cells, rows: Collection[int]) -> Change:
    """Add an activity for each selected one, below the last, with the next free ID.

    Below a heading it becomes that heading's first row. If no activity is selected, one goes below
    the nearest above the selection, or with no selection at the end.
    """
    editor = Editor(cells)
    entries = editor.before.entries
    selected = [row for row in rows if row in entries]
    lowest = max(selected or rows or entries, default=0)
    anchor = max((key for key in entries if key <= lowest), default=None)
    first_row = editor.table.rows.header.row + 1 if anchor is None else anchor + 1
    if anchor is None and entries:
        first_row = min(entries)  # a row of units may lie under the header
    check_ids_stay(editor, first_row)
    ensure_id_column(editor)
    ensure_duration_column(editor)

    count = min(max(1, len(set(selected))), _MOST_NEW_ROWS)
    parent = _parent_below(editor, anchor)
    supply = IdSupply(editor)
    style = OutlineStyle(editor.before)
    new_ids = [new_id_for(editor, supply, style, first_row, parent) for _ in range(count)]
    keys = _add_rows(editor, first_row, new_ids)
    for key in keys:
        editor.positions[key] = Position(parent, is_heading=False)
    settle_outline(editor)
    say = editor.say
    return finished(editor, say("Inserted {subjects}.", subjects=new_ids), keys, "name")


def _parent_below(editor: Editor, anchor: RowKey | None) -> RowKey | None:
    """Give the heading that a row right below `anchor` belongs under."""
    if anchor is None:
        return None
    position = editor.positions[anchor]
    return anchor if position.is_heading else position.parent


def _add_rows(editor: Editor, first_row: int, new_ids: Sequence[str]) -> list[RowKey]:
    """Insert rows that look like the nearest activity, each with an ID, a name and a duration."""
    table = editor.table
    say = editor.say
    work_rows = [entry.row for entry in table.entries.values() if entry.type != "summary"]
    like_row = min(work_rows, key=lambda row: abs(row - (first_row - 1)), default=None)
    keys = []
    for row, new_id in enumerate(new_ids, first_row):
        editor.draft.apply(InsertRow(editor.sheet, row, like_row))
        like_row = row
        values: dict[str, Value] = {
            table.id_key or "id": table.id_value(new_id),
            "name": say("New activity"),
            "duration": NEW_DURATION,
        }
        for column, value in values.items():
            if column in table.rows.columns:
                editor.draft.set_cell(editor.sheet, row, table.rows.columns[column], value)
        keys.append(editor.draft.key_of(editor.sheet, row))
    editor.reread()
    return keys
