"""The formulas that tell, with no macro, whether an input has changed since the last Recompute.

The hidden sheet holds a copy of each input table. A table is unchanged if its titles are the same,
it has as many filled cells, and its rows equal those of the copy. Both sides of that comparison are
joined into texts by the spreadsheet itself, so the locale makes no difference. Where the order of
the rows does not matter, each may be found anywhere within its section.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import NamedTuple

from pn_excel.cells.cell import Cell, UnusableCell
from pn_excel.plan import column_letters
from pn_excel.sheets.beside.formulas import (
    LONGEST_MATCH,
    quoted,
    stored_value,
    whole_column,
    without_wildcards,
)
from pn_excel.sheets.beside.keys import Key
from pn_excel.sheets.block import GROUP_PREFIX
from pn_excel.sheets.markers import quote_sheet_title
from pn_excel.sheets.reading.rows import Rows
from pn_excel.sheets.runs import runs_of

_JOINT = '&"|"&'
# A number to five decimals, with the decimal mark of whoever opens the workbook. A time of day is
# read to the second or so, and its copy may differ from it further out.
_ROUNDED = 'TEXT({},"0"&MID(1/2,2,1)&"00000")'
_ROOM_FOR_DECIMALS = 6  # characters that this adds
_SHEET_ROWS = 1_048_576
_LONGEST_CONSTANT = 255  # characters of a text in a formula


class Watched(NamedTuple):
    """An input table, and what matters about it."""

    rows: Rows
    columns: Sequence[int]  # those that are read
    # The runs of rows within which a sort changes no result. A row in none must stay where it is.
    sections: Sequence[range]
    our_title_count: int = 0  # of the filled cells that we put into its header


@dataclass
class Watch:
    """The copies and the formulas for the hidden sheet, where they begin in `formula_column`.

    The `verdict` heads that column, and each of the `formulas` under it comes to 0 while nothing
    has changed. The next column has the `counts` that they use, and then come the copies.
    """

    formula_column: int
    formulas: list[str] = field(default_factory=list)
    counts: list[str] = field(default_factory=list)
    copies: list[list[Key]] = field(default_factory=list)  # columns, each from the first row

    def verdict(self) -> str:
        """The formula that comes to 1 if anything has changed, and otherwise to 0."""
        letters = column_letters(self.formula_column)
        return f"IFERROR(IF(SUM(${letters}$2:${letters}${len(self.formulas) + 1})=0,0,1),1)"

    def add(self, table: Watched) -> None:
        """Watch one more table."""
        rows = table.rows
        body = rows.grid.rows[rows.header.row + 1 :]
        cells_by_column = {column: [cells[column] for cells in body] for column in table.columns}
        if rows.header.row >= 0:
            self.formulas += _title_formulas(table)
        self.formulas.append(_count_formula(rows, cells_by_column))

        compared = {}
        for column, cells in cells_by_column.items():
            # An error value would spread through the comparison. It is one that moves no date.
            if cells.count("") < len(cells) and not _has_error(cells):
                compared[column] = cells
        if compared:
            self._compare(table, compared)

    def _compare(self, table: Watched, cells_by_column: dict[int, list[Cell]]) -> None:
        """Add the formula that compares these columns with their copies, row by row."""
        rows = table.rows
        sheet = quote_sheet_title(rows.grid.name)
        first = rows.header.row + 2  # a formula counts rows from 1
        last = len(rows.grid.rows)
        now = []
        then = []
        copies = []
        for column, cells in cells_by_column.items():
            source = f"{sheet}!{whole_column(column)}"
            wrapper = _wrapper_for(cells)
            copies.append([stored_value(cell, rows.uses_1904) for cell in cells])
            now.append(wrapper.format(f"INDEX({source},{first}):INDEX({source},{last})"))
            then.append(wrapper.format(self._add_copy(copies[-1])))
        rows_now = _JOINT.join(now)
        rows_then = _JOINT.join(then)
        differing = f"SUMPRODUCT(1-EXACT({rows_now},{rows_then}))"

        texts = _texts_to_match(copies)
        if not table.sections or texts is None:
            self.formulas.append(differing)
            return
        sought = without_wildcards(rows_then, texts)
        found_at = f"MATCH({sought},{without_wildcards(rows_now, texts)},0)"
        if len(table.sections[0]) == len(copies[0]):
            strayed = f"SUMPRODUCT(--ISNA({found_at}))"
        else:
            middles, reaches = _middles_and_reaches(table, copies)
            distance = f"ABS({found_at}-{self._add_copy(middles)})"
            strayed = f"SUMPRODUCT(--({distance}>{self._add_copy(reaches)}))"
        # A sort moves at least two rows, so after a single edit the slow search is spared. The
        # count has a cell of its own, which keeps each formula within Excel's longest.
        self.counts.append(differing)
        count = f"${column_letters(self.formula_column + 1)}${len(self.counts)}"
        self.formulas.append(f"IF({count}<2,{count},{strayed})")

    def _add_copy(self, values: list[Key]) -> str:
        """Add a column of values to the hidden sheet, and give the reference to them."""
        self.copies.append(values)
        letters = column_letters(self.formula_column + 1 + len(self.copies))
        return f"${letters}$1:${letters}${len(values)}"


def _has_error(cells: Sequence[Cell]) -> bool:
    return any(isinstance(cell, UnusableCell) and cell.error for cell in set(cells))


def _wrapper_for(cells: Sequence[Cell]) -> str:
    """What to put around a column on both sides, where its copy may not be exact."""
    kinds = set(map(type, cells))
    if not kinds.isdisjoint((datetime, time, timedelta)):
        return _ROUNDED
    # Programs differ on whether a line break has a carriage return.
    if not "".join([cell for cell in cells if type(cell) is str]).isprintable():
        return "CLEAN({})"
    return "{}"


def _title_formulas(table: Watched) -> list[str]:
    """Notice a title that is added, or one of ours that is changed, as to Duration (weeks)."""
    rows = table.rows
    sheet = quote_sheet_title(rows.grid.name)
    number = rows.header.row + 1
    titles = rows.grid.rows[rows.header.row]
    texts = [title for title in titles if isinstance(title, str) and title]
    count = sum(not text.startswith(GROUP_PREFIX) for text in texts) + table.our_title_count
    header = f"{sheet}!${number}:${number}"
    counted = f'COUNTIF({header},"?*")-COUNTIF({header},"{GROUP_PREFIX}*")'
    formulas = []
    if not any(isinstance(title, UnusableCell) for title in titles):
        formulas.append(f"ABS({counted}-{count})")

    tests = []
    for column in table.columns:
        title = titles[column]
        if isinstance(title, str) and title.isprintable() and len(title) < _LONGEST_CONSTANT:
            tests.append(f"({sheet}!${column_letters(column)}${number}<>{quoted(title)})")
    return [*formulas, "+".join(["0", *tests])]


def _count_formula(rows: Rows, cells_by_column: dict[int, list[Cell]]) -> str:
    """Notice a cell that is filled or emptied, anywhere below the header."""
    sheet = quote_sheet_title(rows.grid.name)
    first = rows.header.row + 2
    blanks = []
    blank_count = 0
    for run in runs_of(cells_by_column):
        source = f"{sheet}!${column_letters(run[0])}:${column_letters(run[-1])}"
        body = f"INDEX({source},{first},1):INDEX({source},{_SHEET_ROWS},{len(run)})"
        blanks.append(f"COUNTBLANK({body})")
        blank_count += (_SHEET_ROWS - first + 1) * len(run)
    for cells in cells_by_column.values():
        blank_count -= len(cells) - cells.count("")
    return f"ABS({'+'.join(blanks)}-{blank_count})"


def _texts_to_match(copies: Sequence[Sequence[Key]]) -> list[str] | None:
    """Join each filled row into a text, or give None if MATCH could not tell them all apart."""
    texts = []
    for values in zip(*copies, strict=True):
        filled = [str(value) for value in values if value is not None]
        if filled:
            texts.append("|".join(filled))
    longest = max(map(len, texts), default=0) + _ROOM_FOR_DECIMALS * len(copies)
    if longest > LONGEST_MATCH or len({text.casefold() for text in texts}) < len(texts):
        return None
    return texts


def _middles_and_reaches(
    table: Watched, copies: Sequence[Sequence[Key]]
) -> tuple[list[Key], list[Key]]:
    """For each row, the middle of its section and half its length, counted as MATCH counts."""
    header_row = table.rows.header.row
    row_count = len(copies[0])
    middles: list[Key] = list(range(1, row_count + 1))
    reaches: list[Key] = [0] * row_count
    for section in table.sections:
        first = section[0] - header_row
        last = section[-1] - header_row
        middles[first - 1 : last] = [(first + last) / 2] * len(section)
        reaches[first - 1 : last] = [(last - first) / 2] * len(section)
    for index, values in enumerate(zip(*copies, strict=True)):
        if values.count(None) == len(values):  # an empty row may be anywhere
            reaches[index] = row_count
    return middles, reaches
