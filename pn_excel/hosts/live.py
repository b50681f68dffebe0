"""The host for a book that is open in Excel. It never saves or closes that book.

Results are drawn by the file host into a scratch workbook, and each sheet is copied across in one block. So both
hosts give the same cells, Excel never reinterprets our text as a formula, number or date, and no call depends on
the locale or on the size of the plan.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from pn_excel.hosts.excel import Excel, scratch_folder
from pn_excel.hosts.file import new_workbook
from pn_excel.hosts.xlsx.drawings import PICTURE_NAME
from pn_excel.hosts.xlsx.worksheet import PAPER_SIZES, footer_parts, reference, title_rows
from pn_excel.plan import Place, PlanError, column_letters, limits
from pn_excel.sheets.grid import Cell, Formats, Grid, Unusable
from pn_excel.sheets.markers import PREFIX, Markers, Name, names_for, quoted, split_reference
from pn_excel.sheets.page import NOTICE_ROW, Page

# Excel's used range includes cells that are only formatted, so reading stops at an empty block.
_FIRST_BLOCK = 20_000
_POINTS_PER_PIXEL = 0.75


def _cell(value: Any) -> Cell:
    if value is None:
        return ""
    return float(value) if isinstance(value, Decimal | int) and not isinstance(value, bool) else value


class LiveHost:
    def __init__(self, excel: Excel, book: Any) -> None:
        self._excel, self._book, self._name = excel, book, book.name
        self.language: str | None = None
        ending = self._name.rpartition(".")[2].lower()
        if ending in ("xls", "csv", "txt", "ods"):  # saving these would drop our sheets or their formats
            raise PlanError.of("old_format", file=self._name, kind=f".{ending}")
        self.uses_1904 = bool(excel.service("PnUses1904", self._name))
        self._names: dict[tuple[str, str | None], Any] = {}
        self.markers = self._read_markers()
        self.added: list[str] = []

    def _read_markers(self) -> Markers:
        names = []
        for each in self._book.names:
            if PREFIX in (full_name := each.name):
                sheet, name = split_reference(full_name)
                names.append(Name(name, each.refers_to.removeprefix("="), sheet))
                self._names[name, sheet] = each
        return Markers([sheet.name for sheet in self._book.sheets], names)

    def read(self, most_rows: Mapping[str, int]) -> Sequence[Grid]:
        self._excel.app.calculate()  # in manual mode, formulas in the inputs may be stale
        return [self._grid(title, limit) for title, limit in most_rows.items()]

    def _grid(self, title: str, most_rows: int) -> Grid:
        sheet = self._book.sheets[title]
        corner = sheet.used_range.last_cell
        height, width = corner.row, min(corner.column, limits.COLUMNS)
        rows: list[list[Cell]] = []
        blank, filled = [""] * width, 0
        while len(rows) < height:
            block = sheet.range((len(rows) + 1, 1), (min(height, max(_FIRST_BLOCK, 2 * len(rows))), width))
            values = [[_cell(value) for value in row] for row in block.options(ndim=2).value]
            # xlwings 0.37's own err_to_str fails on macOS for more than one row.
            for error in (self._excel.service("PnErrorCells", self._name, title, block.address) or "").split():
                row, column, text = error.split(",", 2)
                values[int(row) - 1][int(column) - 1] = Unusable(text)
            more = sum(row != blank for row in values)
            if not more:
                break
            rows, filled = rows + values, filled + more
            if filled > most_rows:
                raise PlanError.of("too_many_rows", Place(title), limit=most_rows)
        while rows and rows[-1] == blank:
            rows.pop()
        return Grid(title, rows, _LiveFormats(self._excel, self._name, title, len(rows)))

    def _check_unprotected(self, titles: Collection[str], adds_sheets: bool) -> None:
        if adds_sheets and self._excel.service("PnStructureLocked", self._name):
            raise PlanError.of("workbook_protected")
        for title in titles:
            if self._excel.service("PnSheetLocked", self._name, title):
                raise PlanError.of("sheet_protected", Place(title))

    def write(self, pages: Sequence[Page], notices: Mapping[str, str]) -> None:
        titles = [self.markers.sheet(page.role) for page in pages]
        noticed = {title: text for role, text in notices.items() if (title := self.markers.sheet(role))}
        self._check_unprotected([title for title in titles if title], adds_sheets=None in titles)
        # A chart stays on its sheet, and a picture is put there by itself.
        staged = [
            replace(page, pictures=[], chart=None if title else page.chart)
            for page, title in zip(pages, titles, strict=True)
        ]
        with scratch_folder() as folder:
            file = folder / f"{folder.name}.xlsx"
            file.write_bytes(new_workbook(staged, marked=False, uses_1904=self.uses_1904))
            scratch = self._excel.app.books.open(str(file), update_links=False, read_only=True, add_to_mru=False)
            try:
                for page, title, source in zip(pages, titles, list(scratch.sheets), strict=True):
                    sheet = self._refill(title, source, page) if title else self._add(source, page)
                    _put_pictures(sheet, page, folder)
                    for name in names_for(page.role, sheet.name, page.inputs) if page.role else ():
                        self._define(name)
            finally:
                scratch.close()
        for title, text in noticed.items():
            if not self._excel.service("PnSheetLocked", self._name, title):
                self._book.sheets[title].range((NOTICE_ROW + 1, 1)).value = text
        self.markers = self._read_markers()

    def _add(self, source: Any, page: Page) -> Any:
        title = self.markers.free_title(page.title, self.added)
        sheet = source.copy(after=self._book.sheets[-1], name=title)
        self.added.append(title)
        return sheet

    def _refill(self, title: str, source: Any, page: Page) -> Any:
        """The sheet itself stays, or the planner's references to it would become #REF!."""
        sheet = self._book.sheets[title]
        self._excel.service("PnShowAllRows", self._name, title)  # Excel clears and pastes wrongly under a filter
        sheet.cells.clear()
        source.cells.copy(sheet.range("A1"))
        if page.chart:
            self._excel.service("PnSetChartRange", self._name, title, *page.chart.x_range)
        if page.printed:
            sheet.page_setup.print_area = reference(page.printed, "$")
        self._excel.service(
            "PnSetPrinting", self._name, title, title_rows(page), *footer_parts(page), PAPER_SIZES[page.paper]
        )
        return sheet

    def _define(self, name: Name) -> None:
        if name in self.markers.names:
            return
        if (name.name, name.sheet) in self._names:
            self._names[name.name, name.sheet].refers_to = f"={name.formula}"
        else:
            self._book.names.add(f"{quoted(name.sheet)}!{name.name}" if name.sheet else name.name, f"={name.formula}")

    def type_into(self, cells: Mapping[Place, str]) -> None:
        """For a setting that the planner chose on the ribbon."""
        self._check_unprotected({place.sheet for place in cells}, adds_sheets=False)
        for place, text in cells.items():
            self._book.sheets[place.sheet].range(place.cell).value = text

    def show(self, role: str) -> None:
        if title := self.markers.sheet(role):
            sheet = self._book.sheets[title]
            if not sheet.visible:
                sheet.visible = True
            sheet.activate()
            sheet.range("A1").select()


def _put_pictures(sheet: Any, page: Page, folder: Path) -> None:
    for old in [each for each in sheet.pictures if each.name.startswith(PICTURE_NAME)][::-1] if page.pictures else ():
        old.delete()
    for number, picture in enumerate(page.pictures, 1):
        file = folder / f"picture{number}.png"
        file.write_bytes(picture.png)
        size = {"width": picture.width * _POINTS_PER_PIXEL, "height": picture.height * _POINTS_PER_PIXEL}
        sheet.pictures.add(str(file), name=f"{PICTURE_NAME} {number}", anchor=sheet.range((picture.row + 1, 1)), **size)


class _LiveFormats(Formats):
    """Each is one call to the add-in, which answers with numbers and spaces between."""

    def __init__(self, excel: Excel, book: str, title: str, height: int) -> None:
        self._excel, self._sheet, self._height = excel, (book, title), max(1, height)

    def _numbers(self, service: str, column: int) -> list[int]:
        letter = column_letters(column)
        listed = self._excel.service(service, *self._sheet, f"{letter}1:{letter}{self._height}")
        return [int(number) for number in str(listed or "").split()]

    def _by_row(self, service: str, column: int) -> dict[int, int]:
        numbers = self._numbers(service, column)
        return {row - 1: value for row, value in zip(numbers[::2], numbers[1::2], strict=True)}

    def percent_rows(self, column: int) -> Collection[int]:
        return {row - 1 for row in self._numbers("PnPercentRows", column)}

    def indents(self, column: int) -> Mapping[int, int]:
        return self._by_row("PnIndents", column)

    def row_groups(self) -> Mapping[int, int]:
        return self._by_row("PnRowGroups", 0)

    def merged_width(self, row: int, column: int) -> int:
        return int(self._excel.service("PnMergedWidth", *self._sheet, f"{column_letters(column)}{row + 1}"))
