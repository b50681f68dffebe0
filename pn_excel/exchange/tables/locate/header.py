"""Finding a sheet's table: below its titles, under one or two rows of headers, beside its chart."""

import re
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from functools import cache

from pn_excel.cells.cell import Cell
from pn_excel.cells.header import ROWS_SEARCHED_FOR_HEADER, match_title
from pn_excel.cells.text import as_text
from pn_excel.exchange.tables.lenient.values import is_blank, is_quantity
from pn_excel.exchange.tables.lenient.words import hints_of, unit_named
from pn_excel.exchange.tables.locate.table import MAIN_HINTS, Column, Table
from pn_excel.exchange.tables.locate.time_scale import chart_columns, is_label
from pn_excel.sheets.grid import Grid
from pn_excel.sheets.layout import ACTIVITIES
from pn_excel.sheets.reading.header import vocabulary_of

_ROWS_LOOKED_AT = 30  # under a possible header
_LEAST_SCORE = 1.5
# A short sheet offers other header rows too, in case the likeliest gives no schedule.
_MOST_RIVAL_HEADERS = 2
_MOST_ROWS_WITH_RIVALS = 2000
_LEAST_RIVAL_SCORE = 6

# What speaks for a row as the header, and how many of each count at most.
_PER_HINT, _MOST_HINTS = 2, 6
_PER_TITLE_OVER_VALUES, _MOST_OVER_VALUES = 1.5, 6
_PER_TITLE, _MOST_TITLES = 0.2, 10
_PER_OWN_VALUE, _MOST_OWN_VALUES = -2, 4

_Labels = Mapping[int, str]  # by column


def find_tables(grid: Grid, least_score: float = _LEAST_SCORE) -> list[Table]:
    """List the ways in which a sheet may hold a table, the likeliest first."""
    if not grid.rows or not grid.rows[0]:
        return []
    sheet = _Sheet(grid)
    scores = {row: sheet.score(row) for row in sheet.filled[:ROWS_SEARCHED_FOR_HEADER]}
    ranked = sorted(scores, key=lambda row: -scores[row])
    if not ranked or scores[ranked[0]] < least_score:
        tables = [_table_without_headers(sheet)]
    else:
        tables = [_table_under(sheet, ranked[0])]
    if len(sheet.filled) <= _MOST_ROWS_WITH_RIVALS:
        rivals = [row for row in ranked[1:] if scores[row] >= _LEAST_RIVAL_SCORE]
        tables += [_table_under(sheet, row) for row in rivals[:_MOST_RIVAL_HEADERS]]
    return [table for table in tables if table]


class _Sheet:
    """The questions that are asked of a sheet's first rows."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.rows = grid.rows
        blank = [""] * len(grid.rows[0])
        self.filled = [index for index, row in enumerate(grid.rows) if row != blank]
        self._is_quantity = cache(is_quantity)
        self._top_of = cache(self._filled_at_the_top)

    def labels(self, row: int, chart: set[int]) -> dict[int, str]:
        """The words in a row, by column, outside the chart."""
        cells = enumerate(self.rows[row])
        return {index: str(cell) for index, cell in cells if index not in chart and is_label(cell)}

    def count_values(self, row: int, chart: set[int]) -> int:
        """Count the numbers and dates in a row, outside the chart."""
        cells = enumerate(self.rows[row])
        return sum(index not in chart and self._is_quantity(cell) for index, cell in cells)

    def below(self, row: int, column: int) -> list[Cell]:
        """The first filled cells under a cell."""
        last = bisect_right(self.filled, row) + _ROWS_LOOKED_AT - 1
        last_row = self.filled[min(last, len(self.filled) - 1)]
        return [cell for index, cell in self._top_of(column) if row < index <= last_row]

    def _filled_at_the_top(self, column: int) -> list[tuple[int, Cell]]:
        near = self.filled[: ROWS_SEARCHED_FOR_HEADER + _ROWS_LOOKED_AT]
        cells = ((index, self.rows[index][column]) for index in near)
        return [(index, cell) for index, cell in cells if not is_blank(cell)]

    def heads_values(self, row: int, column: int) -> bool:
        """Whether most cells under a cell are numbers or dates."""
        cells = self.below(row, column)
        return bool(cells) and sum(map(self._is_quantity, cells)) >= len(cells) / 2

    def score(self, row: int) -> float:
        """Weigh a row as the header: words of a schedule, where the rows below have values."""
        chart = chart_columns(self.rows[row])
        labels = self.labels(row, chart)
        titles = {index: text for index, text in labels.items() if self.below(row, index)}
        if len(titles) < 2:
            return 0
        meanings = set(map(_meaning_of_title, titles.values())) - {frozenset()}
        over_values = sum(self.heads_values(row, index) for index in titles)
        own_values = self.count_values(row, chart if over_values else set())
        return (
            _PER_HINT * min(len(meanings), _MOST_HINTS)
            + _PER_TITLE_OVER_VALUES * min(over_values, _MOST_OVER_VALUES)
            + _PER_TITLE * min(len(titles), _MOST_TITLES)
            + _PER_OWN_VALUE * min(own_values, _MOST_OWN_VALUES)
        )

    def is_lower_header(self, row: int, chart: set[int]) -> bool:
        """Whether this row, just under a header row, is one too."""
        if row >= len(self.rows):
            return False
        chart = chart | chart_columns(self.rows[row])
        labels = self.labels(row, chart)
        over_values = sum(self.heads_values(row, index) for index in labels)
        if self.count_values(row, chart) or not over_values:
            return False
        are_units = all(unit_named(text) or not re.search(r"\w", text) for text in labels.values())
        has_gap_above = any(self.rows[row - 1][index] == "" for index in labels)
        splits_a_title = len(labels) > 1 and min(labels) > 1 and has_gap_above
        hinted = sum(bool(hints_of(text)) for text in labels.values())
        return are_units or splits_a_title or over_values > 1 or hinted > 1


def _meaning_of_title(text: str) -> frozenset[str]:
    """Give a title's main hints, or else the key of the column that Recompute knows it as."""
    if hints := hints_of(text) & MAIN_HINTS:
        return hints
    ours = match_title(text, vocabulary_of(ACTIVITIES).spellings)
    is_word = len(text) > 1
    return frozenset({ours.key} if ours and is_word else ())


def _table_without_headers(sheet: _Sheet) -> Table | None:
    """Take the whole sheet, if its first row is like the next: words, and a number or a date."""
    rows = sheet.filled
    are_alike = (sheet.labels(row, set()) and sheet.count_values(row, set()) for row in rows[:3])
    if len(rows) < 3 or not all(are_alike):
        return None
    by_column = zip(*(sheet.rows[row] for row in rows), strict=True)
    columns = [Column(index, "", "", cells) for index, cells in enumerate(by_column)]
    filled = [column for column in columns if column.filled]
    return Table(sheet.grid, rows[0] - 1, rows[0] - 1, rows, filled)


def _table_under(sheet: _Sheet, likeliest: int) -> Table | None:
    """Make the table under a likely header. The row under or over that may be one too."""
    header = likeliest
    chart = chart_columns(sheet.rows[header])
    if sheet.is_lower_header(header + 1, chart):
        header += 1
        chart |= chart_columns(sheet.rows[header])
    lower = sheet.labels(header, chart)
    last_label = max([0, *lower, *sheet.labels(likeliest, chart)])
    chart |= _chart_around(sheet, header, last_label, max(lower, default=0))
    upper = _upper_titles(sheet, header - 1, lower, chart)
    chart = _with_last_step(chart, {*lower, *upper}, width=len(sheet.rows[0]))
    titles = {**_titles_further_up(sheet, header, chart), **upper, **_spread(sheet, header, lower)}

    indexes = [index for index in range(len(sheet.rows[0])) if index not in chart]
    body = _body(sheet, header, indexes)
    if not body:
        return None
    footnotes = _footnotes(body)
    for row in footnotes:
        del body[row]
    columns = []
    for index, cells in zip(indexes, zip(*body.values(), strict=True), strict=True):
        column = Column(index, _tidy(titles.get(index, "")), _tidy(upper.get(index, "")), cells)
        if column.title or column.filled:
            columns.append(column)
    top = header - 1 if upper else header
    return Table(sheet.grid, top, header, list(body), columns, sorted(chart), footnotes)


def _spread(sheet: _Sheet, row: int, labels: _Labels) -> dict[int, str]:
    """Give each label to all the columns that are merged with its cell."""
    spread = {}
    for index, text in labels.items():
        width = sheet.grid.formats.merged_width(row, index)
        spread.update(dict.fromkeys(range(index, index + width), text))
    return spread


def _upper_titles(sheet: _Sheet, row: int, lower: _Labels, chart: set[int]) -> dict[int, str]:
    """Give the upper header of each column, from `row`.

    One stands over the columns that are merged with it, or else over each up to the next.
    """
    if row < 0 or sheet.count_values(row, chart):
        return {}
    labels = sheet.labels(row, chart)
    is_sheet_title = len(labels) == 1 and min(labels) <= min(lower, default=0)
    if not labels or is_sheet_title:
        return {}
    upper = _spread(sheet, row, labels)
    if len(upper) > len(labels):
        return upper
    for index in sorted(lower):
        if index not in upper and index - 1 in upper:
            upper[index] = upper[index - 1]
    return upper


def _titles_further_up(sheet: _Sheet, header: int, chart: set[int]) -> dict[int, str]:
    """Give the titles in the first row of a header of three, which may have nothing under them."""
    if header < 2 or sheet.count_values(header - 2, chart):
        return {}
    labels = sheet.labels(header - 2, chart)
    hinted = [text for text in labels.values() if hints_of(text) & MAIN_HINTS]
    return labels if len(hinted) > 1 else {}


def _chart_around(sheet: _Sheet, header: int, last_label: int, last_lower_label: int) -> set[int]:
    """Find the columns of a time scale just below the header, or up to three rows above it."""
    chart: set[int] = set()
    if header + 1 < len(sheet.rows) and not any(sheet.rows[header + 1][:last_label]):
        chart |= chart_columns(sheet.rows[header + 1])
    for row in sheet.rows[max(0, header - 3) : header]:
        chart.update(index for index in chart_columns(row) if index > last_lower_label)
    return chart


def _with_last_step(chart: set[int], titled: set[int], width: int) -> set[int]:
    """Add the untitled columns after a chart, since its last step is as wide as the others."""
    whole = set(chart)
    for index in range(1, width):
        if index - 1 in whole and index not in titled:
            whole.add(index)
    return whole


def _body(sheet: _Sheet, header: int, indexes: Sequence[int]) -> dict[int, list[Cell]]:
    """Give each row's cells in these columns. A header that is repeated further down is no row."""
    titles = [sheet.rows[header][index] for index in indexes]
    blank = [""] * len(indexes)
    body = {}
    for row in sheet.filled:
        whole = sheet.rows[row]
        cells = [whole[index] for index in indexes]
        if row > header and cells not in (titles, blank):
            body[row] = cells
    first = next(iter(body), None)
    if first is not None and _numbers_the_columns(body[first]):
        del body[first]
    return body


def _footnotes(body: Mapping[int, Sequence[Cell]]) -> list[int]:
    """Find the last rows, after a gap, that hold one text each where the table's rows hold more."""
    rows = list(body)

    def is_a_line(row: int) -> bool:
        filled = [cell for cell in body[row] if cell != ""]
        return len(filled) == 1 and is_label(filled[0])

    first = len(rows)
    for position in range(len(rows) - 1, 0, -1):
        if not is_a_line(rows[position]):
            break
        if rows[position] > rows[position - 1] + 1:
            first = position
    top = rows[: min(first, _ROWS_LOOKED_AT)]
    return rows[first:] if sum(map(is_a_line, top)) < len(top) / 2 else []


def _numbers_the_columns(cells: Sequence[Cell]) -> bool:
    """Whether a row is 1, 2, 3 and so on, as official forms have it under their headers."""
    filled = [as_text(cell).strip("()") for cell in cells if cell != ""]
    return len(filled) > 3 and filled == [str(number) for number in range(1, len(filled) + 1)]


def _tidy(title: str) -> str:
    return " ".join(title.split())
