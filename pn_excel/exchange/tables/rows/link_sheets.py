"""A sheet beside the table that has one row for each link."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from pn_excel.cells.cell import Cell
from pn_excel.cells.header import Header
from pn_excel.cells.links import IdIndex
from pn_excel.cells.text import as_text, folded, plain
from pn_excel.exchange.tables.columns.evident import is_link_type
from pn_excel.exchange.tables.columns.progress import holds_lengths
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.lenient.values import is_blank
from pn_excel.exchange.tables.locate.header import find_tables
from pn_excel.exchange.tables.locate.table import Column, Table
from pn_excel.exchange.tables.rows.relations import Links
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan import Place, Problem, column_letters
from pn_excel.sheets.grid import Grid
from pn_excel.sheets.layout import RELATIONS
from pn_excel.sheets.reading.choices import spellings
from pn_excel.sheets.reading.header import find_header, is_complete
from pn_excel.sheets.reading.relations import read_relations
from pn_excel.sheets.reading.rows import Rows

_LEAST_HEADER_SCORE = 0.1  # two titles will do


def links_on_sheets(
    reading: Reading, rows: Sequence[Row], grids: Sequence[Grid]
) -> dict[str, Links]:
    """Read those of the sheets that list links between these rows. The result is by title."""
    if not grids:
        return {}
    namings = [(ids, IdIndex(ids)) for ids in _ids_by_name(reading, rows)]
    found = {}
    for grid in grids:
        our_header = find_header(grid, RELATIONS)
        tables = find_tables(grid, _LEAST_HEADER_SCORE)
        for ids, index in namings:
            header: Header | None = our_header
            if not _is_ours(grid, our_header, index):
                header = _guessed_header(tables, index)
            if header:
                found[grid.name] = _read_sheet(grid, header, ids, index)
                break
    return found


def _ids_by_name(reading: Reading, rows: Sequence[Row]) -> Iterator[dict[str, str]]:
    """Yield each way to name the rows: by ID, by name, or by any other column of IDs."""
    yield {row.id: row.id for row in rows}
    yield {plain(row.name): row.id for row in rows if row.name}
    for column in reading.table.columns:
        is_key = column.hints_at("id", "unique_id") and column.distinct_share == 1
        if is_key and column is not reading.roles.column("id"):
            yield {column.codes[row.place]: row.id for row in rows if column.codes[row.place]}


def _read_sheet(grid: Grid, header: Header, ids: Mapping[str, str], index: IdIndex) -> Links:
    """Read a sheet as Recompute reads Relations. `ids` gives the ID for each name that it uses."""
    problems: list[Problem] = []
    relations = [
        replace(
            typed,
            predecessor=ids.get(typed.predecessor, typed.predecessor),
            successor=ids.get(typed.successor, typed.successor),
        )
        for typed in read_relations(Rows(grid, header, False, problems), index)
    ]
    body = grid.rows[header.row + 1 :]
    unread = [
        str(title or column_letters(column))
        for column, title in enumerate(grid.rows[header.row])
        if column not in header.columns.values() and any(row[column] != "" for row in body)
    ]
    if unread:
        problems.append(
            Problem("import_columns_unread", Place(grid.name), {"subjects": unread}, "note")
        )
    return Links(relations, problems)


def _names_a_row(cell: Cell, index: IdIndex) -> bool:
    return index.find(plain(as_text(cell))) is not None


def _is_ours(grid: Grid, header: Header, index: IdIndex) -> bool:
    """Whether a sheet has the headers of our Relations, and its title or mostly these names."""
    if not is_complete(header, RELATIONS):
        return False
    column = header.columns["predecessor"]
    cells = [row[column] for row in grid.rows[header.row + 1 :] if not is_blank(row[column])]
    known = sum(_names_a_row(cell, index) for cell in cells)
    is_titled = folded(grid.name) in spellings(RELATIONS.title, RELATIONS.synonyms)
    return known >= max(1, len(cells) / 2) or (is_titled and (known > 0 or not cells))


def _guessed_header(tables: Sequence[Table], index: IdIndex) -> Header | None:
    """Find two columns that name rows, under any headers, with their type and their lag."""
    if not tables:
        return None
    table = tables[0]
    ends = [column for column in table.columns if _is_an_end(column, index)]
    if len(ends) < 2:
        return None
    predecessor, successor = _in_order(ends)
    if predecessor.cells == successor.cells:
        return None
    columns = {"predecessor": predecessor, "successor": successor}
    if types := _column_of_types(table):
        columns["type"] = types
    elif all(map(_holds_whole_numbers, ends)) and not predecessor.hints_at("predecessor"):
        return None  # small numbers name some row or other by chance
    if lags := _column_of_lags(table, types, taken=columns.values()):
        columns["min_lag"] = lags
    return Header(
        _row_above_links(table, (predecessor, successor), index),
        {key: column.index for key, column in columns.items()},
        units={key: column.style.unit for key, column in columns.items()},
    )


def _holds_whole_numbers(column: Column) -> bool:
    return all(as_text(cell).isdecimal() for cell in column.sample)


def _column_of_types(table: Table) -> Column | None:
    return next(filter(is_link_type, table.columns), None)


def _column_of_lags(table: Table, types: Column | None, taken: Collection[Column]) -> Column | None:
    """Find the first column of lengths that is headed as lags, or stands right after the types."""
    for column in table.columns:
        follows_types = types is not None and column.index == types.index + 1
        may_be_lags = column not in taken and (column.hints_at("lag") or follows_types)
        if may_be_lags and holds_lengths(column):
            return column
    return None


def _in_order(ends: Sequence[Column]) -> tuple[Column, Column]:
    """Choose the predecessor and the successor by their headers, or else from left to right."""

    def is_later(end: Column) -> bool:
        return end.hints_at("successor", "task")

    predecessor = min(ends, key=lambda end: (not end.hints_at("predecessor"), is_later(end)))
    others = [end for end in ends if end is not predecessor]
    return predecessor, max(others, key=is_later)


def _is_an_end(column: Column, index: IdIndex) -> bool:
    """Whether nearly every cell of a column names a row, as one end of each link does."""
    if column.fullness < 0.9 or column.hints_at("lag"):
        return False
    return column.share(lambda cell: _names_a_row(cell, index)) >= 0.9


def _row_above_links(table: Table, ends: Sequence[Column], index: IdIndex) -> int:
    """Move a guessed header up past any row that is itself a link.

    Under headers in an unknown language, the first link may look more like a header than they do.
    """
    header = table.header
    rows = table.grid.rows
    while header >= 0 and all(_names_a_row(rows[header][end.index], index) for end in ends):
        header -= 1
    return header
