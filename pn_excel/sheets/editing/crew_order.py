"""What a move of rows does to the crews, each of which works in the order of its rows."""

from collections.abc import Iterator
from itertools import pairwise

from pn_excel.sheets.editing.draft import RowKey
from pn_excel.sheets.editing.editor import Editor
from pn_excel.sheets.reading.production import ProductionReader
from pn_excel.sheets.reading.workbook import read_settings_alone


def about_crew_order(editor: Editor) -> Iterator[str]:
    """Say which crews now do their work in another order, if Crews is set."""
    settings = read_settings_alone(editor.draft)
    if "crews" not in settings.values:
        return
    production = ProductionReader(editor.table.rows, settings)
    keys_by_crew: dict[str, list[RowKey]] = {}
    for key, entry in editor.table.entries.items():
        crew = production.fields(entry.row).get("crew")
        if crew and entry.type not in ("summary", "level of effort"):
            keys_by_crew.setdefault(crew, []).append(key)

    say = editor.say
    old_rows = {key: entry.row for key, entry in editor.before.entries.items()}
    for crew, keys in keys_by_crew.items():
        for earlier, later in pairwise(keys):
            if old_rows[earlier] > old_rows[later]:
                labels = {"activity": editor.label(earlier), "other": editor.label(later)}
                yield say(
                    "The crew {crew} now does {activity} before {other}.", crew=crew, **labels
                )
                break
