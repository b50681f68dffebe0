"""The host for a book that is open in Excel. It never saves or closes that book.

`page_writer.py` writes our sheets. The planner's own sheets are changed in place, by the add-in.
"""

import contextlib
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from pn_excel.hosts.excel import Excel, split_fields
from pn_excel.hosts.live.book import OpenBook
from pn_excel.hosts.live.cells import read_grid, read_preview
from pn_excel.hosts.live.page_writer import PageWriter
from pn_excel.hosts.live.painting import cell_address
from pn_excel.hosts.xlsx.addresses import range_reference
from pn_excel.plan import Place, PlanError, limits
from pn_excel.sheets.edits import Edit
from pn_excel.sheets.grid import Grid, Preview
from pn_excel.sheets.markers import (
    PREFIX,
    DefinedName,
    Markers,
)
from pn_excel.sheets.overlay import MARK, ROLE, Beside, Survey
from pn_excel.sheets.page import NOTICE_ROW, Area, Page
from pn_excel.sheets.paint import SheetPicture
from pn_excel.sheets.reading.workbook import names_for_upgrade
from pn_excel.sheets.runs import runs_of
from pn_excel.sheets.unused import new_titles_of_placeholders

if TYPE_CHECKING:
    from pn_excel.hosts.live.edits import LiveEditor

# Saving a book in one of these would drop our sheets or their formats.
_LOSSY_EXTENSIONS = ("xls", "csv", "txt", "ods")


class Selection(NamedTuple):
    """The planner's selection. Rows and columns count from 0."""

    sheet: str
    # In order, without those that are hidden. There are none if a chart or a shape is selected.
    rows: tuple[int, ...]
    column: int  # of the active cell


class LiveHost:
    """A book that is open in a running Excel."""

    def __init__(self, excel: Excel, book: Any) -> None:
        """Take xlwings' object for the book. Raises PlanError if its format cannot hold a plan."""
        self._excel = excel
        self._book = OpenBook(excel, book)
        self.language: str | None = None

        _, _, extension = self._book.name.lower().rpartition(".")
        if extension in _LOSSY_EXTENSIONS:
            raise PlanError.of("old_format", file=self._book.name, kind=f".{extension}")

        self.uses_1904 = bool(excel.service("Uses1904", self._book.name))
        self._page_writer = PageWriter(excel, self._book, self.uses_1904)

    @property
    def markers(self) -> Markers:
        """The book's sheet titles, and the defined names that tell which sheets are ours."""
        return self._book.markers

    @property
    def copied_roles(self) -> list[str]:
        """The roles of the pages that could not be patched, and took a scratch workbook."""
        return self._page_writer.copied_roles

    def read(self, most_rows: Mapping[str, int]) -> Sequence[Grid]:
        """Read the sheets whose titles are the keys of `most_rows`, each up to its limit."""
        self._excel.show_progress(self._excel.say("Reading the plan"))
        self._excel.app.calculate()  # in manual mode, formulas in the inputs may be stale
        grids = [self._read_sheet(title, limit) for title, limit in most_rows.items()]
        self._excel.show_progress(self._excel.say("Scheduling"))
        return grids

    def previews(self, titles: Sequence[str], row_count: int) -> Sequence[Preview]:
        """Give the first `row_count` rows of each of these sheets, in one request for each."""
        return [read_preview(self._book.sheet_service(title), row_count) for title in titles]

    def pictures(self, sheet: str) -> Sequence[SheetPicture]:
        """List the pictures that lie over a sheet. Raises PlanError if they cannot be had.

        Excel hands a picture over only through the clipboard, so they are read from a saved copy.
        """
        from pn_excel.hosts.file import FileHost

        if not list(self._book.sheets[sheet].pictures):
            return []
        with self._excel.copy_of(self._book.name) as copy:
            return FileHost(copy).pictures(sheet)

    def write(self, pages: Sequence[Page], notices: Mapping[str, str]) -> None:
        """Put pages and notices into the book.

        Raises PlanError before anything changes if protection stands in the way of a page. The
        notice of a protected sheet is just left out.
        """
        self._retitle_placeholders(pages)
        # None stands for a page that needs a new sheet.
        titles = [self.markers.sheet(page.role) for page in pages]
        needs_carrier = any(page.charts for page in pages)
        if None in titles or needs_carrier:
            self._check_structure_unprotected()
        self._check_sheets_unprotected([title for title in titles if title])
        renewals = [self._page_writer.renewal_of(page) for page in pages]

        # This raises Stopped if the planner has asked to stop. Later the book may be half written.
        self._excel.show_progress(self._excel.say("Writing the sheets"))
        for defined in names_for_upgrade(self):
            self._book.define(defined)
        self._page_writer.write(renewals)
        self._put_notices(notices)
        self._book.read_markers_again()

    def survey(self, sheet: str, our_columns: Collection[int]) -> Survey:
        """Look at what is on one of the planner's sheets, where `our_columns` are ours so far."""
        from pn_excel.hosts.live.survey import survey_sheet

        return survey_sheet(self._book.sheet_service(sheet), our_columns)

    def write_beside(
        self, pages: Sequence[Page], notices: Mapping[str, str], beside: Beside
    ) -> None:
        """Do all that `write` does, and put our columns beside the planner's tables too."""
        from pn_excel.hosts.live.overlay import put_overlay

        self.write(beside.after(pages), notices)
        for defined in beside.names:
            self._book.define(defined)
        for overlay in beside.overlays:
            service = self._book.sheet_service(overlay.sheet)
            put_overlay(service, overlay, beside.print_areas.get(overlay.sheet))
        self._delete_other_names_beside(beside.names)
        if not beside.page:
            self._delete_sheet_beside()
        if beside.overlays or beside.page:
            self._excel.app.calculate()  # in manual mode, the old results would still show
        self._book.read_markers_again()

    def show_sheets(self, titles: Sequence[str]) -> None:
        """Unhide these sheets, and end our mark on them, unless the book's protection forbids."""
        if self._book.is_structure_protected():
            return
        for title in titles:
            self._book.sheets[title].visible = True
        for defined in self.markers.ended_unused_marks(titles):
            self._book.define(defined)
        self._book.read_markers_again()

    def apply(self, edits: Sequence[Edit], label: str) -> None:
        """Make all of the edits or none, as one step that `undo` and Ctrl+Z take back."""
        self._editor().apply(edits, label)
        self._book.read_markers_again()

    def undo(self) -> str:
        """Take back the last step that was made in this book since Excel started."""
        label = self._editor().undo()
        self._book.read_markers_again()
        return label

    def selection(self) -> Selection:
        """What the planner has selected in this book."""
        title, column, numbers = split_fields(self._excel.service("Selection", self._book.name))
        rows = {int(number) - 1 for number in numbers.split()}
        return Selection(title, tuple(sorted(rows)), int(column) - 1)

    def select(self, sheet: str, rows: Collection[int], column: int) -> None:
        """Select a column's cells in some rows, and scroll only if the first is out of sight.

        During a button's work this takes effect when the work ends.
        """
        if not rows:
            return
        areas = [range_reference(Area(run[0], column, run[-1], column)) for run in runs_of(rows)]
        first_cell, _, _ = areas[0].partition(":")
        self._excel.select(self._book.name, sheet, " ".join(areas), first_cell)

    def show(self, role: str) -> None:
        """Bring our sheet with this role to the front, unhidden and at A1, if the book has it.

        Protection may forbid unhiding or selecting. The work is done by then, so that is no error.
        """
        title = self.markers.sheet(role)
        if not title:
            return
        sheet = self._book.sheets[title]
        with contextlib.suppress(Exception):
            if not sheet.visible:
                sheet.visible = True
            self._excel.activate(self._book.name, title)
            sheet.range("A1").select()

    def _editor(self) -> "LiveEditor":
        from pn_excel.hosts.live.edits import LiveEditor  # Recompute does without it

        return LiveEditor(self._excel, self._book.name, self.markers, self.uses_1904)

    def _read_sheet(self, title: str, most_rows: int) -> Grid:
        service = self._book.sheet_service(title)
        height, used_width = map(int, split_fields(service("Extent")))
        width = min(used_width, limits.COLUMNS)
        return read_grid(service, title, height, width, most_rows, self.uses_1904)

    def _check_structure_unprotected(self) -> None:
        """Raise PlanError if no sheet can be added to the book."""
        if self._book.is_structure_protected():
            raise PlanError.of("workbook_protected")

    def _check_sheets_unprotected(self, titles: Collection[str]) -> None:
        for title in titles:
            if self._book.ask_sheet(title, "SheetLocked"):
                raise PlanError.of("sheet_protected", Place(title))

    def _retitle_placeholders(self, pages: Sequence[Page]) -> None:
        """Give a new plan's empty result sheets their titles in the language of these pages."""
        new_titles = new_titles_of_placeholders(self.markers, pages)
        if not new_titles or self._book.is_structure_protected():
            return
        for old_title, new_title in new_titles.items():
            self._book.sheets[old_title].name = new_title
        self._book.read_markers_again()

    def _delete_other_names_beside(self, names: Sequence[DefinedName]) -> None:
        """Leave `names` as the only defined names that serve the columns beside the inputs."""
        wanted = {(defined.name, defined.sheet) for defined in names}
        for old in self.markers.names:
            if old.name.startswith(MARK) and (old.name, old.sheet) not in wanted:
                self._book.delete_name(old.name, old.sheet)

    def _delete_sheet_beside(self) -> None:
        """Delete the hidden sheet that those columns look up, if there is one and it may go."""
        title = self.markers.sheet(ROLE)
        if title and not self._book.is_structure_protected():
            self._book.delete_name(f"{PREFIX}{ROLE}", None)
            self._book.sheets[title].delete()

    def _put_notices(self, notices: Mapping[str, str]) -> None:
        for role, text in notices.items():
            if title := self.markers.sheet(role):
                self._book.ask_sheet(title, "Notice", cell_address(NOTICE_ROW, 0), text)
