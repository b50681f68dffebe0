"""One of the planner's sheets as we find it: our old columns on it, and what must stay there."""

import re
from collections.abc import Collection, Sequence

from pn_excel.cells.cell import Cell
from pn_excel.plan import column_index_of, column_letters
from pn_excel.sheets.beside.formulas import quoted, stored_value
from pn_excel.sheets.beside.placing import Placement, place
from pn_excel.sheets.beside.results import Results
from pn_excel.sheets.block import BAR_TITLE, DAYS_TITLE, MESSAGE_TITLE, RESULT_TITLES, ROW_TITLE
from pn_excel.sheets.markers import DefinedName, Markers, quote_sheet_title, split_reference
from pn_excel.sheets.overlay import MARK, Overlay, OverlayColumn, Survey
from pn_excel.sheets.reading.rows import Rows

# These names say where we last put our widths and our print area. Excel adjusts them as it does
# those. A program that moves only cells leaves all of them behind together.
_WIDTHS_NAME = f"{MARK}widths"
_PRINTED_NAME = f"{MARK}printed"
_TIME_FORMAT_NAME = f"{MARK}time_format"
_COLUMN_LETTERS = re.compile(r"\$([A-Z]{1,3})")


class InputSheet:
    """A sheet with an input table, and the survey of it."""

    def __init__(self, rows: Rows, survey: Survey, markers: Markers) -> None:
        self.rows = rows
        self.survey = survey
        self.title = rows.grid.name
        self._markers = markers
        self._block = rows.grid.block
        self._old_widths = self._columns_left_behind()

    def place(self, titles: Sequence[str]) -> Placement | None:
        """Find room for columns with these titles, and for a chart."""
        grid = self.rows.grid
        return place(grid, self.rows.header.row, titles, self.survey, self._old_widths)

    def cleared(self, typed: Collection[tuple[int, int]]) -> Overlay:
        """Make the overlay that takes our columns away, and leaves the `typed` cells in them."""
        if self._block is None:
            return Overlay(self.title, self.rows.header.row, old_widths=self._old_widths)
        header_row = self._block.header_row
        # Excel calls a file damaged if a table's title differs from what the table says.
        table_titles = [(header_row, column) for column in self.survey.table_columns]
        kept = {*typed, *table_titles}
        return Overlay(self.title, header_row, self._block.columns, self._old_widths, kept)

    def constants(self) -> list[tuple[int, int]]:
        """List the cells below our titles that hold something other than our formulas."""
        if self._block is None:
            return []
        header_row = self._block.header_row
        return sorted((row, column) for row, column in self.survey.constants if row > header_row)

    def typed_cells(self, last: Results | None) -> list[tuple[int, int]]:
        """List those of `constants` that are the planner's, given the `last` results if known.

        Where all formulas were replaced by their values, as by Paste Values, ours are still ours.
        """
        if self._block is None:
            return []
        constants = self.constants()
        titles = {column: title for title, column in self._block.titled.items()}
        frozen_rows = {row for row, column in constants if titles.get(column) == ROW_TITLE}
        return [
            (row, column)
            for row, column in constants
            if row not in frozen_rows or not self._is_our_value(row, titles.get(column), last)
        ]

    def _is_our_value(self, row: int, title: str | None, last: Results | None) -> bool:
        """Whether the cell under one of our titles holds what our formula there gave."""
        if title is None or not isinstance(self._old_cell(row, ROW_TITLE), float):
            return False
        if title in (ROW_TITLE, BAR_TITLE, MESSAGE_TITLE, RESULT_TITLES[-1]):
            return True
        if last is None or row not in last.by_row:
            return True
        stored = last.by_row[row][1 + (*RESULT_TITLES, DAYS_TITLE).index(title)]
        value = stored_value(self._old_cell(row, title), self.rows.uses_1904)
        if isinstance(value, float) and isinstance(stored, float):
            return round(value - stored, 5) == 0
        return False

    def _old_cell(self, row: int, title: str) -> Cell:
        assert self._block is not None
        if row >= len(self._block.rows):
            return ""
        return self._block.rows[row][self._block.titled[title]]

    def widths_name(self, columns: Sequence[OverlayColumn]) -> DefinedName:
        """Make the name that remembers which columns were given our widths."""
        span = f"${column_letters(columns[0].column)}:${column_letters(columns[-1].column)}"
        return DefinedName(_WIDTHS_NAME, f"{quote_sheet_title(self.title)}!{span}", self.title)

    def printed_name(self, area: str) -> DefinedName:
        """Make the name that remembers that this print area is ours."""
        return DefinedName(_PRINTED_NAME, f"{quote_sheet_title(self.title)}!{area}", self.title)

    def time_format_name(self, time_format: str) -> DefinedName:
        """Make the name that remembers the number format that we gave the dates."""
        return DefinedName(_TIME_FORMAT_NAME, quoted(time_format), self.title)

    @property
    def old_time_format(self) -> str:
        """The number format that we last gave the dates, which the planner may have changed."""
        return self._remembered(_TIME_FORMAT_NAME)[1:-1].replace('""', '"')

    def old_names(self) -> list[DefinedName]:
        """List our names that are scoped to this sheet."""
        return [
            defined
            for defined in self._markers.names
            if defined.sheet == self.title and defined.name.startswith(MARK)
        ]

    @property
    def has_our_print_area(self) -> bool:
        """Whether the sheet's print area is the one that we last set."""
        area = self.survey.print_area
        return bool(area) and area == self._remembered(_PRINTED_NAME)

    def _remembered(self, name: str) -> str:
        for defined in self.old_names():
            if defined.name == name:
                _, cells = split_reference(defined.formula)
                return cells
        return ""

    def _columns_left_behind(self) -> Collection[int]:
        """The columns that have our widths, if our cells have been moved from under them."""
        letters = _COLUMN_LETTERS.findall(self._remembered(_WIDTHS_NAME))
        if len(letters) != 2:
            return ()
        first, last = map(column_index_of, letters)
        if self._block and (self._block.columns[0], self._block.columns[-1]) == (first, last):
            return ()
        return range(first, last + 1)
