"""The columns, rows and sheets of the source that the plan does not use."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from pn_excel.cells.text import as_text
from pn_excel.exchange.tables.columns.dates import holds_dates
from pn_excel.exchange.tables.columns.evident import STATUSES
from pn_excel.exchange.tables.columns.keys import possible_keys
from pn_excel.exchange.tables.columns.links import evidence_of
from pn_excel.exchange.tables.columns.progress import (
    holds_lengths,
    is_only_beside,
    looks_like_progress,
)
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.columns.roles import LINK_ROLES
from pn_excel.exchange.tables.columns.timelines import holds_periods
from pn_excel.exchange.tables.lenient.dates import time_of
from pn_excel.exchange.tables.lenient.values import is_blank, loose_length
from pn_excel.exchange.tables.lenient.words import meaning_of
from pn_excel.exchange.tables.locate.table import Column, Table
from pn_excel.exchange.tables.report.guesses import about_column
from pn_excel.exchange.tables.rows.read import TypedRows
from pn_excel.exchange.tables.rows.selection import is_total_row
from pn_excel.plan import NOWHERE, Place, Problem, column_letters
from pn_excel.sheets.results.import_form import SheetReading

_LINK_WITH_TYPE = re.compile(
    r"\d\s?:?\s?(FS|SS|FF|SF)(?![a-zA-Z])|\b(FS|SS|FF|SF)\s?\d|\w\s?(->|→)\s?\w"
)
_LONGEST_ROW_NAME = 40  # characters


def unused_columns(reading: Reading) -> Iterator[Problem]:
    """Warn of the columns that look like dates, links or progress, and were only kept."""
    table = reading.table
    unused = reading.roles.free()
    dates = [column for column in unused if _looks_like_dates(reading, column)]
    progress = [
        column for column in unused if column not in dates and _may_show_progress(table, column)
    ]
    if reading.roles.column("percent_complete"):  # beside it, a planned percentage is no rival
        progress = [column for column in progress if not column.hints_at("planned", "baseline")]
    for key, columns in (("import_dates_unused", dates), ("import_progress_unused", progress)):
        if columns:
            yield about_column(table, columns[0], key, subjects=list(map(table.label_of, columns)))
    for column in unused:
        if column not in dates and _looks_like_other_links(reading, column):
            yield about_column(table, column, "import_links_unread")
        elif _looks_like_lags(reading, column):
            yield about_column(table, column, "import_lags_unused")


def _looks_like_lags(reading: Reading, column: Column) -> bool:
    """Whether it holds lengths right beside the links, on their rows only."""
    beside = [
        links for links in reading.roles.columns(*LINK_ROLES) if 0 < column.index - links.index <= 2
    ]
    if not beside or column.hints - {"days", "lag"} or reading.roles.column("min_lag"):
        return False
    has_a_lag = column.share(lambda cell: loose_length(cell, column.style)) > 0
    return has_a_lag and holds_lengths(column) and is_only_beside(column, beside)


def _looks_like_dates(reading: Reading, column: Column) -> bool:
    if holds_dates(column, [reading.timeline.style]):
        return True
    if column.share(time_of) > 0.8 and not column.hints_at("duration", "effort"):
        return True
    is_a_result = column.hints_at("early", "late", "slack", "optimistic")
    if is_a_result or not column.hints_at("start", "finish"):
        return False
    # Under such a header, even cells that we cannot read are likely to be times of some kind.
    has_digits = column.share(lambda cell: re.search(r"\d", as_text(cell))) > 0.3
    lacks_times = not reading.timeline.columns
    return has_digits and not column.hints_at("percent") and (lacks_times or holds_periods(column))


def _may_show_progress(table: Table, column: Column) -> bool:
    if column.hints_at("status") and not column.hints_at("other"):
        return True
    return (
        looks_like_progress(table, column)
        or column.share(lambda cell: meaning_of(cell) in STATUSES) > 0.5
    )


def _looks_like_other_links(reading: Reading, column: Column) -> bool:
    """Whether it looks like links. Beside links that were read, a header alone is not enough."""
    if column.share(lambda cell: meaning_of(cell) == "nothing") == 1:
        return False
    if column.share(lambda cell: _LINK_WITH_TYPE.search(as_text(cell))) > 0.3:
        return True
    is_named = column.hints_at("predecessor", "successor")
    if reading.key:
        return is_named and not column.hints_at("name", "description")
    if is_named or (column.hints_at("link") and column.share(lambda cell: "//" in str(cell)) == 0):
        return True
    return column.hints <= {"task", "id", "note"} and _lists_other_rows(reading, column)


def _lists_other_rows(reading: Reading, column: Column) -> bool:
    """Whether its cells are lists that mostly name other rows, by one of the two likeliest keys."""
    for key in possible_keys(reading.roles)[:2]:
        if key.column is column:
            continue
        found = evidence_of(column, key)
        if found.has_lists and found.known > 0.7 and not found.to_itself:
            return True
    return False


def rows_left_out(table: Table, typed: TypedRows) -> Iterator[Problem]:
    """Name the rows above the table and in it that were not used, and the columns of its chart."""
    sheet = Place(table.grid.name)
    if titles := _titles_above(table):
        yield Problem("import_rows_above", sheet, {"subjects": _row_names(titles)}, "note")
    if typed.project_row:
        yield Problem("import_project_row", sheet, {"activity": typed.project_row.label}, "warning")
    yield from _unused_rows(table, typed)
    if table.chart:
        letters = [_letters_of(first, last) for first, last in _runs(table.chart)]
        yield Problem("import_chart_columns", sheet, {"subjects": letters}, "note")
    if far_cell := table.grid.first_unread_cell:
        yield Problem("import_far_cells", Place(table.grid.name, far_cell), severity="note")


def _titles_above(table: Table) -> dict[int, str]:
    """Give the first text of each filled row above a table, by its row on the sheet."""
    return {row: text for row in range(table.top) if (text := _first_text(table, row))}


def _first_text(table: Table, row: int) -> str:
    texts = map(as_text, table.grid.rows[row])
    return next(filter(None, texts), "")


def _letters_of(first: int, last: int) -> str:
    """Name a run of columns, as "C" or "C–H"."""
    if first == last:
        return column_letters(first)
    return f"{column_letters(first)}–{column_letters(last)}"


def _unused_rows(table: Table, typed: TypedRows) -> Iterator[Problem]:
    """Warn of the rows left out that may be work, and note the totals and those with no name."""
    sheet = Place(table.grid.name)
    named, spare, totals = {}, {}, {}
    for row in typed.left_out:
        if is_total_row(row):
            totals[table.rows[row.place]] = row.label
        elif row.name or row.is_dated or row.duration:
            named[table.rows[row.place]] = row.name
        elif any(not is_blank(column.cells[row.place]) for column in table.columns):
            spare[table.rows[row.place]] = ""
    for footnote in table.footnotes:
        named[footnote] = _first_text(table, footnote)
    if named:
        values = {"count": len(named), "subjects": _row_names(named)}
        yield Problem("import_rows_left_out", sheet, values, "warning")
    if totals:
        yield Problem("import_totals_left_out", sheet, {"subjects": _row_names(totals)}, "note")
    if spare:
        values = {"count": len(spare), "subjects": _row_names(spare)}
        yield Problem("import_rows_spare", sheet, values, "note")


def sheets_left_out(sheets: Sequence[SheetReading]) -> Iterator[Problem]:
    """Name the sheets that were not read, with a warning for those that could be schedules."""
    if rivals := [sheet.title for sheet in sheets if sheet.use == "rival"]:
        yield Problem("import_other_schedules", NOWHERE, {"subjects": rivals}, "warning")
    if unread := [sheet.title for sheet in sheets if sheet.use == "unread"]:
        yield Problem("import_sheets_unread", NOWHERE, {"subjects": unread}, "note")


def _runs(numbers: Sequence[int]) -> list[tuple[int, int]]:
    """Give the first and the last of each run of consecutive numbers."""
    groups = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    runs = ([number for _, number in group] for _, group in groups)
    return [(run[0], run[-1]) for run in runs]


def _row_names(labels: Mapping[int, str]) -> list[str]:
    """Name rows by their number and label. A run of rows that have no label is named as one."""
    names = {
        row: f"{row + 1} ({label[:_LONGEST_ROW_NAME]})" for row, label in labels.items() if label
    }
    for first, last in _runs([row for row, label in labels.items() if not label]):
        names[first] = str(first + 1) if first == last else f"{first + 1}–{last + 1}"
    return [names[row] for row in sorted(names)]
