"""The hidden sheet on which the columns beside the inputs look up what they show.

Each planner's sheet that has such columns has a *table* here, whose rows lie level with that
sheet's rows as they were when it was written. The table of Activities comes first, so that its
results can be read back. After the tables come the chart's axis, and the `Watch`.
"""

import json
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from pn_excel.plan import column_letters
from pn_excel.sheets import look
from pn_excel.sheets.beside.chart import Axis
from pn_excel.sheets.beside.keys import Keys
from pn_excel.sheets.beside.results import Results, RowResult
from pn_excel.sheets.beside.watch import Watch
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.layout import RELATIONS
from pn_excel.sheets.markers import DefinedName, quote_sheet_title
from pn_excel.sheets.overlay import MARK, ROLE
from pn_excel.sheets.page import Page, Row
from pn_excel.sheets.results.colouring import ALL_HUES

# The columns of a table. "findable" repeats the key where it is unlike any other.
TABLE_COLUMNS = ("key", "findable", "message", "marks", *RowResult._fields)
STALE_NAME = f"{MARK}stale"  # 1 if the results are out of date, and otherwise 0
CHAIN_MARK = "chain"  # all the "marks" of a row that drives the one that was asked about

_AXIS_COLUMN = len(TABLE_COLUMNS)
WATCH_COLUMN = _AXIS_COLUMN + 1
_KEY = TABLE_COLUMNS.index("key")
_FINDABLE = TABLE_COLUMNS.index("findable")
_FIRST_RESULT = TABLE_COLUMNS.index(RowResult._fields[0])


class RowNote(NamedTuple):
    """What is wrong on one row, and the columns whose cells are marked for it."""

    message: str
    columns: Sequence[int]
    is_on_chain: bool = False  # it is then no error, and the message is the answer to "why?"


class StoredTable(NamedTuple):
    """What the formulas on one of the planner's sheets look up, by row."""

    keys: Keys
    results: Mapping[int, RowResult]
    notes: Mapping[int, RowNote]


def table_name(number: int) -> str:
    """The defined name of a table. That of Activities has the number 0."""
    return f"{MARK}table{number or ''}"


def mark_of(column: int) -> str:
    """What stands for a marked cell in a row's "marks"."""
    return f"<{column}>"


def store_page(
    title: str, tables: Sequence[StoredTable], results: Results, watch: Watch | None
) -> tuple[Page, list[DefinedName]]:
    """Lay out the hidden sheet, with the names that lead to it. With no `watch` it is stale."""
    look_of_results = json.dumps([*results.axis, results.time_format], ensure_ascii=False)
    columns = [*_table_columns(tables[0]), [look_of_results]]
    names = [_range_name(table_name(0), title, 0)]
    verdict = f"{quote_sheet_title(title)}!${column_letters(WATCH_COLUMN)}$1"
    names.append(DefinedName(STALE_NAME, verdict))

    if watch:
        formulas = [[watch.verdict(), *watch.formulas], watch.counts]
        columns += [[0] * len(column) for column in formulas]
        columns += watch.copies
    else:
        formulas = []
        columns.append([1])
    for number, table in enumerate(tables[1:], 1):
        names.append(_range_name(table_name(number), title, len(columns)))
        columns += _table_columns(table)

    rows = [Row(values) for values in zip_longest(*columns)]
    for column, column_formulas in enumerate(formulas, WATCH_COLUMN):
        for row, formula in zip(rows, column_formulas, strict=False):
            _put_formula(row, column, formula)
    return Page(title, ROLE, rows, is_hidden=True, tab_colour=look.NAVY), names


def _put_formula(row: Row, column: int, formula: str) -> None:
    """Give a cell a formula. It, and those to its right, must then be among the extra cells."""
    for index, value in enumerate(row.values[column:], column):
        if value is not None:
            row.put(index, value, look.SUBTITLE)
    row.values = row.values[:column]
    row.formulas = {**(row.formulas or {}), column: formula}


def _range_name(name: str, title: str, left: int) -> DefinedName:
    right = left + len(TABLE_COLUMNS) - 1
    columns = f"${column_letters(left)}:${column_letters(right)}"
    return DefinedName(name, f"{quote_sheet_title(title)}!{columns}")


def _table_columns(table: StoredTable) -> list[Sequence[Any]]:
    keys = table.keys
    no_result = RowResult()
    rows: list[tuple[Any, ...]] = [(None,) * len(TABLE_COLUMNS)] * min(keys.by_row, default=1)
    for row, key in keys.by_row.items():
        findable = key if row in keys.findable else None
        message = marks = None
        if note := table.notes.get(row):
            message = note.message or None
            marks = CHAIN_MARK if note.is_on_chain else "".join(map(mark_of, note.columns))
        rows.append((key, findable, message, marks, *table.results.get(row, no_result)))
    return list(zip(*rows, strict=True))


def stored_results(cells: Cells, keys: Keys) -> Results | None:
    """Read back the last results, and give them to the rows that now have their keys."""
    title = cells.markers.sheet(ROLE)
    if title is None:
        return None
    (grid,) = cells.read({title: RELATIONS.most_rows})
    try:
        axis_column = _axis_column_in(grid.rows[0])
        look_of_results = json.loads(str(grid.rows[0][axis_column]))
        labels, pixels, data_date_column, caption, entries, time_format = look_of_results
        legend = [(str(label), ALL_HUES[ALL_HUES.index(tuple(hue))]) for label, hue in entries]
        axis = Axis(list(map(str, labels)), int(pixels), data_date_column, str(caption), legend)
    except (ValueError, TypeError, IndexError):  # someone has changed the hidden sheet
        return None

    stored_rows = [[_plain(cell) for cell in row[:axis_column]] for row in grid.rows]
    by_findable_key = {
        stored[_FINDABLE]: stored for stored in stored_rows if stored[_FINDABLE] is not None
    }
    by_row = {}
    for row, row_key in keys.by_row.items():
        is_in_place = row < len(stored_rows) and stored_rows[row][_KEY] == row_key
        found = stored_rows[row] if is_in_place else by_findable_key.get(row_key)
        if found:
            by_row[row] = RowResult(*found[_FIRST_RESULT:])
    return Results(by_row, axis, str(time_format))


def _axis_column_in(first_row: Sequence[object]) -> int:
    """Find the column after the first table. In format 3, that table has one column fewer."""
    if first_row[_AXIS_COLUMN - 1] != "":
        return _AXIS_COLUMN - 1
    return _AXIS_COLUMN


def _plain(cell: object) -> Any:
    if cell == "" or not isinstance(cell, str | float | int):
        return None
    return cell
