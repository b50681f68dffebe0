"""The IDs that Rename ID has changed since the last period was closed.

A stored plan never changes, so they are listed beside it: on the hidden sheet from its second row,
with the ID of that time in column F and today's in G. Closing a period moves them into its figures.
"""

from collections.abc import Iterable, Mapping

from pn_excel.cells.text import as_text
from pn_excel.sheets import look
from pn_excel.sheets.grid import Grid
from pn_excel.sheets.page import Row

FIRST_ROW = 1
OLD_ID_COLUMN = 5
NEW_ID_COLUMN = 6


def read_renames(grid: Grid) -> dict[str, str]:
    """Give what each renamed activity is called now, by its ID in the last closed period."""
    renames = {}
    for row in grid.rows[FIRST_ROW:]:
        ids = [as_text(cell) for cell in row[OLD_ID_COLUMN : NEW_ID_COLUMN + 1]]
        match ids:
            case [old_id, new_id] if old_id and new_id:
                renames[old_id] = new_id
    return renames


def put_renames(rows: list[Row], renames: Mapping[str, str]) -> None:
    """Write the list into the rows of the sheet, adding rows if need be."""
    changed = [(old, new) for old, new in renames.items() if new not in ("", old)]
    for index, (old_id, new_id) in enumerate(changed, FIRST_ROW):
        if index == len(rows):
            rows.append(Row())
        rows[index].put(OLD_ID_COLUMN, old_id, look.TEXT)
        rows[index].put(NEW_ID_COLUMN, new_id, look.TEXT)


def chained(rounds: Iterable[Mapping[str, str]]) -> dict[str, str]:
    """Make one renaming of several in turn: A to B, and then B to C, give A to C."""
    renames: dict[str, str] = {}
    for new_ids in rounds:
        taken = set(renames.values())
        renames = {first: new_ids.get(current, current) for first, current in renames.items()}
        for old_id, new_id in new_ids.items():
            if old_id not in taken:
                renames.setdefault(old_id, new_id)
    return renames
