"""A file that may hold a table, as sheets of cells.

It is text with separators, or any workbook that calamine reads.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pn_excel.cells.cell import Cell
from pn_excel.exchange.tables.lenient.words import hints_of
from pn_excel.exchange.tables.locate.table import Table
from pn_excel.exchange.tables.painted.formats import OtherFormats, PaintedFile
from pn_excel.plan import Place, PlanError, column_letters, limits
from pn_excel.sheets.grid import Formats, Grid
from pn_excel.sheets.markers import Markers
from pn_excel.sheets.page import Area

_SEPARATORS = ",;\t|"
_COLUMNS_WITH_IDS = 2
_LOOKED_AT = 50_000  # characters
_SEPARATOR_LINE = re.compile(r'^"?sep=.?"?\r?\n')  # which tells Excel how to open the file
_END_OF_FILE = "\x1a"  # as DOS marked it


def _grid_of(name: str, rows: Sequence[Sequence[Cell]], formats: Formats | None = None) -> Grid:
    """Make a sheet of rows of any length. Columns past the usual limit are read only on request."""
    grid = Grid(name, _cut_to(rows, limits.COLUMNS), formats or Formats(), _first_far_cell(rows))
    if grid.first_unread_cell and len(rows) * limits.CHART_COLUMNS <= limits.SHEET_CELLS:
        grid.read_wider = partial(_cut_to, rows, limits.CHART_COLUMNS)
    return grid


def _first_far_cell(rows: Sequence[Sequence[Cell]]) -> str:
    """Name the first filled cell past the usual last column, or give ""."""
    for number, row in enumerate(rows, 1):
        for index, cell in enumerate(row[limits.COLUMNS :], limits.COLUMNS):
            if cell != "":
                return f"{column_letters(index)}{number}"
    return ""


def _cut_to(rows: Sequence[Sequence[Cell]], most_columns: int) -> list[list[Cell]]:
    """Make rows equally long, and no longer than a limit."""
    width = min(most_columns, max(map(len, rows), default=0))
    return [[*row[:width], *[""] * (width - len(row))] for row in rows]


def _with_lists_rejoined(rows: list[list[str]]) -> list[list[str]]:
    """Mend the rows in which an unquoted list of predecessors has pushed the rest along.

    That is sure only if the extra values are all IDs, from one of the columns on the left.
    """
    titles = rows[0] if rows else []
    columns = [index for index, title in enumerate(titles) if "predecessor" in hints_of(title)]
    overlong = [row for row in rows if any(row[len(titles) :])]
    if len(columns) != 1 or not overlong:
        return rows
    first = columns[0]
    ids = {cell.strip() for row in rows[1:] for cell in row[: min(first, _COLUMNS_WITH_IDS)]}
    for row in overlong:
        end = first + 1 + len(row) - len(titles)
        listed = [cell.strip() for cell in row[first:end]]
        if all(listed) and ids.issuperset(listed):
            row[first:end] = [", ".join(listed)]
    return rows


def _split_rows(text: str, separator: str) -> Iterator[list[str]]:
    """Split text into rows of values. Raises csv.Error."""
    # Spaces after a separator may show an outline, unless the headers have them too.
    escaped = re.escape(separator)
    spaced_header = rf"(?m)^[^\d\n{escaped}]*(?:{escaped} +[^\d\n{escaped}]+)+\r?$"
    first_lines = text[:_LOOKED_AT].splitlines(keepends=True)[:3]
    is_spaced = re.search(spaced_header, "".join(first_lines)) is not None
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=is_spaced)


def _separator_merit(text: str, separator: str) -> float:
    """Weigh a separator. The right one gives rows of one width, and a row of telling headers."""
    first_rows = islice(_split_rows(text[:_LOOKED_AT], separator), 200)
    rows = [row for row in first_rows if row]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0
    width, row_count = widths.most_common(1)[0]
    possible_headers = [rows[0], *(row for row in rows[1:30] if len(row) > 1)]
    hint_count = max(map(_count_hinted, possible_headers))
    return 4 * row_count / len(rows) + min(hint_count, 6) + min(width, 10) / 10


def _count_hinted(row: Sequence[str]) -> int:
    return sum(bool(hints_of(cell)) for cell in row[:50])


class TextFile:
    """A separated text file as a workbook of one sheet, named after the file."""

    uses_1904 = False
    language = None
    hidden_sheets: Collection[str] = ()

    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.markers = Markers([name])
        self._text = _SEPARATOR_LINE.sub("", text.rstrip(_END_OF_FILE))
        if max(text.count("\n"), text.count("\r")) > 3 * limits.ACTIVITIES:
            raise PlanError.of("too_many_activities", limit=limits.ACTIVITIES)
        try:
            self.separator = max(_SEPARATORS, key=partial(_separator_merit, self._text))
            rows = list(_split_rows(self._text, self.separator))
        except csv.Error:
            raise PlanError.of("import_foreign", file=name) from None
        self._grid = _grid_of(name, _with_lists_rejoined(rows))

    def overlong_rows(self, table: Table) -> Iterator[int]:
        """Yield each row with values beyond the last header, as an unquoted separator causes.

        Raises PlanError for a quotation mark that is never closed.
        """
        if not any(column.title for column in table.columns):
            return
        headers = islice(_split_rows(self._text, self.separator), table.top, table.header + 1)
        width = max(map(len, headers))
        rows = self._grid.rows
        for number in table.rows:
            row = rows[number]
            if any(str(cell).strip() for cell in row[width:]):
                yield number
            if any(self._holds_whole_rows(str(cell), width) for cell in row):
                raise PlanError.of("import_open_quote", file=self.name, row=number + 1)
            blank = [""] * len(row)
            if rows[number + 1 : number + 3] == [blank, blank]:
                return  # another table may follow, as GanttProject's resources do

    def _holds_whole_rows(self, value: str, width: int) -> bool:
        """Whether a value has the lines and the separators of two or more rows of this width."""
        return value.count("\n") > 1 and value.count(self.separator) >= 2 * (width - 1)

    def read(self, most_rows: Mapping[str, int]) -> Sequence[Grid]:
        """Give its one sheet for each title. Raises PlanError if that has too many rows."""
        if any(len(self._grid.rows) > limit for limit in most_rows.values()):
            raise PlanError.of("too_many_activities", limit=limits.ACTIVITIES)
        return [self._grid for _ in most_rows]


class OtherWorkbook:
    """An .xls, .xlsb or .ods file.

    calamine gives its values, and what an .xls merges.
    """

    uses_1904 = False  # calamine has already turned serial numbers into dates
    language = None

    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        self._paint = PaintedFile(data, name)
        with self._guarded():
            self._book: Any = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [
            sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet
        ]
        self.markers = Markers([sheet.name for sheet in sheets])
        self.hidden_sheets: Collection[str] = {
            sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible
        }

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """Turn whatever calamine raises inside the block into a PlanError."""
        try:
            yield
        except (PlanError, KeyboardInterrupt, MemoryError):
            raise
        except BaseException as error:  # a panic in Rust is not an Exception
            raise PlanError.of("damaged", file=self._name) from error

    def read(self, most_rows: Mapping[str, int]) -> Sequence[Grid]:
        """Give the sheets with these titles. Raises PlanError for one that is too large."""
        with self._guarded():
            return [self._grid(title, limit) for title, limit in most_rows.items()]

    def _grid(self, title: str, most_rows: int) -> Grid:
        sheet = self._book.get_sheet_by_name(title)
        if sheet.height > most_rows:
            raise PlanError.of("too_many_activities", limit=limits.ACTIVITIES)
        if sheet.height * sheet.width > limits.SHEET_CELLS:
            raise PlanError.of("stray_cell", Place(title))
        rows = [
            [float(cell) if type(cell) is int else cell for cell in row]
            for row in sheet.to_python(skip_empty_area=False)
        ]
        merged = [Area(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
        return _grid_of(title, rows, OtherFormats(self._paint, title, len(rows), merged))
