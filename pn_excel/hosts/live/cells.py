"""Read the cells of an open sheet, from the text in which the add-in hands them over.

The values equal those that the file host reads from the same sheet.

The add-in gives values row by row, with tabs between. An empty cell is nothing, and any other
begins with a letter for its kind: "n2.5", "sPour", "b1" or "eError 2042". A date is just a number,
which only its number format tells from others.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from datetime import time, timedelta
from functools import cached_property
from typing import NamedTuple

from pn_excel.cells.cell import Cell, UnusableCell, epoch_of
from pn_excel.hosts.excel import decode_field, split_fields
from pn_excel.hosts.xlsx.number_formats import (
    SECONDS_PER_DAY,
    NumberKind,
    number_kind,
    shows_percent,
)
from pn_excel.plan import Place, PlanError, column_letters
from pn_excel.sheets.grid import Formats, Grid, Preview

# Sends the add-in a request about one sheet, given its name and arguments, and returns the answer.
SheetService = Callable[..., str]

_FIRST_BLOCK_ROWS = 20_000
_PREVIEW_COLUMNS = 52
# By their numbers in VBA.
_ERROR_VALUES = {
    "2000": "#NULL!",
    "2007": "#DIV/0!",
    "2015": "#VALUE!",
    "2023": "#REF!",
    "2029": "#NAME?",
    "2036": "#NUM!",
    "2042": "#N/A",
    "2045": "#SPILL!",
    "2050": "#CALC!",
}
# Removing these from "eError 2042" leaves the error's number.
_NON_DIGIT = re.compile(r"\D")


class _Run(NamedTuple):
    """Consecutive cells of one column that have the same number format, or the same indent."""

    column: int
    rows: range
    value: str


class Typed(NamedTuple):
    """Something that is typed on a sheet. Its row and column count from 0."""

    row: int
    column: int
    content: str  # "f" and a formula, "v" and a value, or "c" and a note

    @property
    def is_note(self) -> bool:
        """Whether it is a cell's note, and not its content."""
        return self.content.startswith("c")


def read_typed(service: SheetService, only_formulas: bool = False) -> list[Typed]:
    """Read a sheet's formulas, and unless `only_formulas` also its other cells and its notes."""
    typed = []
    for field in split_fields(service("Typed", only_formulas)):
        if field:
            row, column, content = field.split(" ", 2)
            typed.append(Typed(int(row) - 1, int(column) - 1, content))
    return typed


def read_grid(
    service: SheetService, title: str, height: int, width: int, most_rows: int, uses_1904: bool
) -> Grid:
    """Read a sheet whose used range ends after `height` rows and `width` columns.

    Raises PlanError if more than `most_rows` are filled.
    """
    rows = _read_rows(service, title, height, width, most_rows)
    columns_with_numbers = [column for column in range(width) if _has_number(rows, column)]
    percent_rows: dict[int, set[int]] = {}
    for run in _read_runs(service, "NumberFormats", columns_with_numbers, len(rows)):
        if shows_percent(run.value):
            percent_rows.setdefault(run.column, set()).update(run.rows)
        else:
            _convert_dates(rows, run, uses_1904)
    return Grid(title, rows, _LiveFormats(service, len(rows), percent_rows))


def read_preview(service: SheetService, row_count: int) -> Preview:
    """Read the filled cells of a sheet's first rows as text."""
    preview = []
    for row in _read_block(service, range(row_count), _PREVIEW_COLUMNS):
        preview.append([str(cell) for cell in row if cell != ""])
    return preview


class _LiveFormats(Formats):
    """The formatting of an open sheet. All but percentages is fetched only when asked for."""

    def __init__(
        self, service: SheetService, height: int, percent_rows: Mapping[int, Collection[int]]
    ) -> None:
        self._service = service
        self._height = height
        self._percent_rows = percent_rows
        self._number_formats: dict[int, list[_Run]] = {}

    def percent_rows(self, column: int) -> Collection[int]:
        """The rows in which a column's number format shows a % sign."""
        return self._percent_rows.get(column, ())

    def would_show_percent(self, row: int, column: int) -> bool:
        """Whether a number would show a % sign in a cell, which may be empty so far."""
        return any(row in run.rows and shows_percent(run.value) for run in self._runs_in(column))

    def _runs_in(self, column: int) -> list[_Run]:
        """The number formats of a column, which Excel is asked for once."""
        if column not in self._number_formats:
            runs = _read_runs(self._service, "NumberFormats", [column], self._height)
            self._number_formats[column] = list(runs)
        return self._number_formats[column]

    def indents(self, column: int) -> Mapping[int, int]:
        """The indent of each indented cell of a column, by row."""
        indents: dict[int, int] = {}
        for run in _read_runs(self._service, "Indents", [column], self._height):
            indent = int(run.value)
            if indent:
                indents.update(dict.fromkeys(run.rows, indent))
        return indents

    def formula_rows(self, column: int) -> Collection[int]:
        """The rows in which a column holds a formula."""
        return {cell.row for cell in self._formulas if cell.column == column}

    @cached_property
    def _formulas(self) -> list[Typed]:
        return read_typed(self._service, only_formulas=True)

    def row_groups(self) -> Mapping[int, int]:
        """The outline level of each grouped row."""
        if not self._height:
            return {}
        digit_per_row = self._service("RowGroups", self._height)
        levels = map(int, digit_per_row)
        return {row: level for row, level in enumerate(levels) if level}

    def merged_width(self, row: int, column: int) -> int:
        """How many columns the merged range at a cell spans, or 1 if there is none."""
        return int(self._service("MergedWidth", f"{column_letters(column)}{row + 1}"))


def _read_rows(
    service: SheetService, title: str, height: int, width: int, most_rows: int
) -> list[list[Cell]]:
    """Read a sheet's values down to its last filled row.

    Each block after the first is as long as all before it. Excel's used range includes cells that
    are only formatted, so reading stops at an empty block.
    """
    blank_row: list[Cell] = [""] * width
    rows: list[list[Cell]] = []
    filled_count = 0
    while len(rows) < height:
        end = min(height, max(_FIRST_BLOCK_ROWS, 2 * len(rows)))
        block = _read_block(service, range(len(rows), end), width)
        filled_in_block = len(block) - block.count(blank_row)
        if not filled_in_block:
            break
        rows += block
        filled_count += filled_in_block
        if filled_count > most_rows:
            raise PlanError.of("too_many_rows", Place(title), limit=most_rows)

    while rows and rows[-1] == blank_row:
        rows.pop()
    return rows


def _read_block(service: SheetService, rows: range, width: int) -> list[list[Cell]]:
    """Read the values of some whole rows in one request."""
    address = f"A{rows.start + 1}:{column_letters(width - 1)}{rows.stop}"
    fields = service("Values", address).split("\t")
    cells: list[Cell] = [""] * len(fields)
    for index, field in enumerate(fields):
        if field:
            cells[index] = _parse_cell(field)
    if len(cells) != len(rows) * width:
        raise ValueError(f"Excel handed over {len(cells)} cells for {len(rows)} rows of {width}")
    return [cells[start : start + width] for start in range(0, len(cells), width)]


def _parse_cell(field: str) -> Cell:
    """Read the value of a cell that is not empty."""
    kind = field[0]
    content = field[1:]
    if kind == "n":
        return float(content)
    if kind == "s":
        return decode_field(content)
    if kind == "b":
        return content == "1"
    error_number = _NON_DIGIT.sub("", field)
    return UnusableCell(_ERROR_VALUES.get(error_number, "#VALUE!"))


def _has_number(rows: list[list[Cell]], column: int) -> bool:
    return any(type(row[column]) is float for row in rows)


def _read_runs(
    service: SheetService, request: str, columns: Iterable[int], height: int
) -> Iterator[_Run]:
    """Fetch the "NumberFormats" or the "Indents" of some columns, run-length encoded.

    The add-in gives each run as its column, first row, length and value: "3 2 10 0%".
    """
    addresses = [f"{letters}1:{letters}{height}" for letters in map(column_letters, columns)]
    if not addresses or not height:
        return
    for field in service(request, " ".join(addresses)).split("\t"):
        if not field:
            continue
        column_number, row_number, length, value = field.split(" ", 3)
        first_row = int(row_number) - 1
        rows = range(first_row, first_row + int(length))
        yield _Run(int(column_number) - 1, rows, decode_field(value))


def _convert_dates(rows: list[list[Cell]], run: _Run, uses_1904: bool) -> None:
    """Turn a run's numbers into dates, times or durations, if its number format shows them so."""
    kind = number_kind(run.value)
    if kind == "number":
        return
    column = run.column
    for row in rows[run.rows.start : run.rows.stop]:
        cell = row[column]
        if type(cell) is float:
            row[column] = _from_serial_number(cell, kind, uses_1904)


def _from_serial_number(days: float, kind: NumberKind, uses_1904: bool) -> Cell:
    """Convert a number of days, to the second. One that no date has, such as 20270304, stays."""
    try:
        duration = timedelta(seconds=round(days * SECONDS_PER_DAY))
        moment = epoch_of(uses_1904) + duration
    except OverflowError:
        return days
    if kind == "duration":
        return duration
    if days < 0:
        return days
    if days < 1:
        return moment.time()
    if moment.time() == time.min:
        return moment.date()
    return moment
