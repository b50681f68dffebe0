"""Warnings about a table whose header was retyped, or was sorted in among its rows."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from itertools import pairwise

from pn_excel.cells.cell import Cell
from pn_excel.cells.header import Header
from pn_excel.cells.text import as_text, is_nothing
from pn_excel.plan import Place, Problem
from pn_excel.sheets.column_groups import ALWAYS_OPEN, grouped
from pn_excel.sheets.grid import Grid
from pn_excel.sheets.layout import ACTIVITIES, BASELINE, PRODUCTION_KEYS, Column, Table
from pn_excel.sheets.reading.header import missing_columns
from pn_excel.sheets.reading.later_columns import find_later_column
from pn_excel.sheets.reading.rows import Rows

# Columns from left to right. None is the empty column that names a group.
_Order = Sequence[Column | None]

# A table that lacks more of our columns was not made by us, so their order says nothing.
_MOST_MISSING_COLUMNS = 2
# A stored sheet that was cleared keeps its title, its subtitle and the row for a notice.
_MOST_CELLS_WITHOUT_A_TABLE = 1  # in any row


def warnings_about_lost_table(grid: Grid, header: Header, table: Table) -> list[Problem]:
    """Warn that a sheet is not read for lack of a header, unless it holds no table at all."""
    body = grid.rows[header.row + 1 :] if header.columns else grid.rows
    if all(len(row) - row.count("") <= _MOST_CELLS_WITHOUT_A_TABLE for row in body):
        return []
    warnings = []
    for error in missing_columns(grid, header, table):
        values = {**error.values, "sheet": grid.name}
        warnings.append(Problem("sheet_lacks_header", error.place, values, "warning"))
    return warnings


def warnings_about_header(
    rows: Rows, table: Table, is_id: Callable[[str], object] | None = None
) -> list[Problem]:
    """Warn of columns that have lost our title, and of rows that lie above the header.

    `is_id` says whether a text is the ID of an activity, for a table whose rows hold only IDs.
    """
    return [*_retyped_titles(rows, table), *_rows_above_header(rows, table, is_id)]


def warnings_about_baseline(rows: Rows) -> list[Problem]:
    """Warn of the Baseline sheet's header, and of rows that are incomplete or share an ID."""
    warnings = warnings_about_stored_titles(rows, BASELINE)
    warnings += _rows_above_header(rows, BASELINE, None)
    ids = {row: as_text(rows.cell(row, "id")) for row in rows}
    counts = Counter(ids.values())
    faulty = []
    for row, activity_id in ids.items():
        lacks_date = is_nothing(rows.cell(row, "start")) or is_nothing(rows.cell(row, "finish"))
        if lacks_date or not activity_id or counts[activity_id] > 1:
            faulty.append(row)
    if faulty:
        warnings.append(warning_about_rows(rows, faulty, "baseline_rows_unreadable"))
    return warnings


def warning_about_rows(rows: Rows, indexes: Sequence[int], key: str) -> Problem:
    """Make one warning that lists these rows of a stored sheet by their numbers."""
    values = {"subjects": [str(row + 1) for row in indexes]}
    return Problem(key, rows.source(indexes[0]).place("id"), values, "warning")


def warnings_about_stored_titles(rows: Rows, table: Table) -> list[Problem]:
    """Warn of each filled column of a sheet that we wrote, whose title is no longer ours."""
    warnings = []
    index = -1
    for column in table.columns:
        index = rows.columns.get(column.key, index + 1)
        if index not in rows.columns.values() and _is_filled_like(rows, index, column):
            warnings.append(_overlooked(rows, index, column))
    return warnings


def _rows_above_header(
    rows: Rows, table: Table, is_id: Callable[[str], object] | None
) -> list[Problem]:
    if rows.header.row <= 0 or not _is_data(rows, rows.header.row - 1, table, is_id):
        return []
    place = Place(rows.grid.name, f"A{rows.header.row}")
    return [Problem("rows_above_header", place, {}, "warning")]


def _overlooked(rows: Rows, index: int, column: Column) -> Problem:
    values = {"text": as_text(rows.grid.rows[rows.header.row][index]), "title": column.title}
    return Problem("column_overlooked", rows.title_place(index), values, "warning")


def _retyped_titles(rows: Rows, table: Table) -> Iterator[Problem]:
    """Find each unread column that stands where a missing one belongs, and is filled like it."""
    missing_count = sum(column.key not in rows.columns for column in table.columns)
    is_our_layout = missing_count <= _MOST_MISSING_COLUMNS
    if table is ACTIVITIES and not is_our_layout:  # the planner's own may stand anywhere
        return
    indexes = _indexes_with_later_columns(rows, table)
    order = max(_template_orders(table), key=lambda order: _neighbour_count(order, indexes))
    index = -1
    for position, column in enumerate(order):
        if column is None:
            index += 1
            continue
        index = indexes.get(column.key, index + 1)
        if index in indexes.values():
            continue
        is_enclosed = _index_before(order[position + 1 :], indexes) == index
        is_in_place = is_enclosed or (is_our_layout and _may_end_table(column, table, indexes))
        if is_in_place and _is_filled_like(rows, index, column):
            yield _overlooked(rows, index, column)


def _template_orders(table: Table) -> list[_Order]:
    """The orders in which our templates have had a table's columns: as declared, or in groups."""
    declared = [*table.columns, *table.later_columns]
    if table is not ACTIVITIES:
        return [declared]
    in_groups: list[Column | None] = [column for column in declared if column.key in ALWAYS_OPEN]
    for group in grouped(declared):
        in_groups += [*group.columns, None]
    return [declared, in_groups]


def _neighbour_count(order: _Order, indexes: Mapping[str, int]) -> int:
    """How many pairs of neighbours in this order are neighbours on the sheet too."""
    found = [indexes.get(column.key) if column else None for column in order]
    return sum(left is not None and right == left + 1 for left, right in pairwise(found))


def _index_before(following: _Order, indexes: Mapping[str, int]) -> int | None:
    """Where a column must stand to come just before the first of these that the sheet has."""
    group_names = 0
    for column in following:
        if column is None:
            group_names += 1
        elif column.key in indexes:
            return indexes[column.key] - group_names - 1
    return None


def _indexes_with_later_columns(rows: Rows, table: Table) -> dict[str, int]:
    indexes = dict(rows.columns)
    for column in table.later_columns:
        index = find_later_column(rows, column.key, table)
        if index is not None:
            indexes[column.key] = index
    # Our template has all of these. One or two alone are the planner's, and may stand anywhere.
    if len(set(PRODUCTION_KEYS) - indexes.keys()) > 1:
        return {key: index for key, index in indexes.items() if key not in PRODUCTION_KEYS}
    return indexes


def _may_end_table(column: Column, table: Table, indexes: Mapping[str, int]) -> bool:
    """Whether what follows our other columns may be this one, and not notes of the planner's."""
    if column.kind == "text":
        return False
    if column not in table.later_columns:
        return True
    # A workbook that was made without some later columns has its own in their place.
    return all(later.key in indexes for later in table.later_columns if later != column)


def _is_filled_like(rows: Rows, index: int, column: Column) -> bool:
    """Whether the column at `index` holds something, and mostly what `column` would."""
    body = rows.grid.rows[rows.header.row + 1 :]
    if not body or index >= len(body[0]):
        return False
    cells = [row[index] for row in body if not is_nothing(row[index])]
    return 2 * sum(_suits(cell, column) for cell in cells) > len(cells)


def _suits(cell: Cell, column: Column) -> bool:
    if column.kind in ("text", "id"):
        return not is_nothing(cell)
    if isinstance(cell, date):
        return column.kind == "date"
    return as_text(cell).lstrip("+-")[:1].isdecimal()


def _is_data(rows: Rows, row: int, table: Table, is_id: Callable[[str], object] | None) -> bool:
    """Whether a row holds what the table requires, and is thus no title."""
    keys = next((keys for keys in table.required if rows.columns.keys() >= set(keys)), None)
    if keys is None:  # the durations come from quantities, and the table has no column for them
        return False
    columns = [column for column in table.columns if column.key in keys]
    if not all(_suits(rows.cell(row, column.key), column) for column in columns):
        return False
    if is_id:
        return all(is_id(as_text(rows.cell(row, key))) for key in keys)
    if _has_only_text(columns):
        return any(character.isdecimal() for character in as_text(rows.cell(row, "hours")))
    # A lone date may be that of the sheet's issue, which would have a title above it.
    return len(columns) > 1 or row == 0 or _is_data(rows, 0, table, is_id)


def _has_only_text(columns: Sequence[Column]) -> bool:
    return all(column.kind in ("text", "id") for column in columns)
