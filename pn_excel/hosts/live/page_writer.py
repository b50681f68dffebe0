"""Bring pages into an open book, by patching their sheets or by copying from a scratch workbook.

The file host draws the pages into the scratch workbook, and each sheet is copied across in one
block. So both hosts give the same cells, Excel never reinterprets our text as a formula, number or
date, and no call depends on the locale or on the size of the plan. A result sheet that stands as
the last click left it is only patched, as `renewal.py` decides.
"""

import contextlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pn_excel.hosts.excel import Excel, scratch_folder
from pn_excel.hosts.file import new_workbook
from pn_excel.hosts.live.book import OpenBook
from pn_excel.hosts.live.painting import cell_address, operation
from pn_excel.hosts.live.renewal import Renewal
from pn_excel.hosts.live.sheet_set_up import set_up_sheet
from pn_excel.hosts.xlsx.addresses import range_reference
from pn_excel.sheets.markers import (
    DefinedName,
    marker_names,
    split_reference,
)
from pn_excel.sheets.overlay import ROLE
from pn_excel.sheets.page import PICTURE_NAME, POINTS_PER_PIXEL, Hint, Page

# The title of a temporary sheet that brings charts into the book.
CHART_CARRIER = "pn_excel_charts"
# In a formula: a text, or else a sheet's title that is quoted and has only letters and digits.
_TEXT_OR_PLAIN_TITLE = re.compile(r"""("[^"]*")|'(\w+)'(!)""")


class PageWriter:
    """Writes our sheets in one open book."""

    def __init__(self, excel: Excel, book: OpenBook, uses_1904: bool) -> None:
        self._excel = excel
        self._book = book
        self._uses_1904 = uses_1904
        self._added_titles: list[str] = []  # of new sheets, which the markers may not know yet
        self.copied_roles: list[str] = []  # of the pages that took a scratch workbook

    def renewal_of(self, page: Page) -> Renewal:
        """Look at the page's sheet, if it has one, and work out whether it can be patched."""
        title = self._book.markers.sheet(page.role)
        service = self._book.sheet_service(title) if title else None
        return Renewal(page, service, self._uses_1904)

    def write(self, renewals: Sequence[Renewal]) -> None:
        """Patch the sheets that allow it, and copy the others."""
        self._delete_old_carrier()
        # The copies come first, since it may yet turn out that no workbook can be opened.
        patchable = [renewal for renewal in renewals if renewal.operations is not None]
        self._copy_pages([renewal for renewal in renewals if renewal.operations is None])
        refused = [renewal for renewal in patchable if not self._patch_page(renewal)]
        self._copy_pages(refused)

    def _delete_old_carrier(self) -> None:
        """Delete the temporary sheet for charts, if a click that was killed has left it."""
        if CHART_CARRIER not in self._book.markers.sheets:
            return
        if not self._book.is_structure_protected():
            self._book.sheets[CHART_CARRIER].delete()

    def _patch_page(self, renewal: Renewal) -> bool:
        """Change a sheet in place, and say whether Excel took that."""
        title = self._book.markers.sheet(renewal.page.role)
        assert title is not None
        service = self._book.sheet_service(title)
        if not renewal.patch(service):
            return False
        set_up_sheet(service, renewal.page, renewal.set_up_in_force)
        self._finish_sheet(title, renewal)
        return True

    def _copy_pages(self, renewals: Sequence[Renewal]) -> None:
        """Bring these pages into the book through a scratch workbook, if there are any."""
        if not renewals:
            return
        pages = [renewal.page for renewal in renewals]
        self.copied_roles += [page.role for page in pages]
        with scratch_folder() as folder, self._scratch_book(pages, folder) as scratch:
            for renewal, source in zip(renewals, list(scratch.sheets), strict=True):
                self._copy_page(renewal, source, folder)

    @contextlib.contextmanager
    def _scratch_book(self, pages: Sequence[Page], folder: Path) -> Iterator[Any]:
        """Write the pages to a workbook in `folder`, and keep it open in Excel for the block."""
        staged_pages = [self._staged(page) for page in pages]
        file = folder / f"{folder.name}.xlsx"
        file.write_bytes(new_workbook(staged_pages, marked=False, uses_1904=self._uses_1904))

        self._excel.service("NoteScratch", file.name)  # so the add-in can close it if Python dies
        self._excel.wait_for_shift_up()
        scratch = self._excel.app.books.open(
            str(file), update_links=False, read_only=True, add_to_mru=False
        )
        try:
            yield scratch
        finally:
            scratch.close()

    def _staged(self, page: Page) -> Page:
        """A page as the scratch workbook has it. `_put_pictures` adds the pictures to the book."""
        if page.role == ROLE:
            page = _without_formulas(page)
        hints = [self._staged_hint(hint) for hint in page.hints]
        return replace(page, pictures=[], hints=hints, is_hidden=False)

    def _staged_hint(self, hint: Hint) -> Hint:
        """Make a drop-down take its list from a sheet of the book, or drop it if there is none.

        The scratch workbook lacks that sheet, and a copied reference would lead out of the book.
        INDIRECT takes the reference as text, which is copied as it stands.
        """
        title, _ = split_reference(hint.choices_from)
        if title is None:
            return hint
        if title not in self._book.markers.sheets:
            return hint._replace(choices_from="")
        return hint._replace(choices_from=f'INDIRECT("{hint.choices_from}")')

    def _copy_page(self, renewal: Renewal, source: Any, folder: Path) -> None:
        """Copy a page from `source`, its scratch sheet, to the sheet of its role or a new one."""
        page = renewal.page
        if title := self._book.markers.sheet(page.role):
            sheet = self._refill_sheet(title, source, page)
            set_up_sheet(self._book.sheet_service(title), page, renewal.set_up_in_force)
        else:
            sheet = self._add_sheet(source, page)
            title = sheet.name
        _put_pictures(sheet, page, folder)
        if page.links:
            # A copied hyperlink may point into the scratch workbook. This points it into the book.
            self._book.ask_sheet(title, "KeepLinksInside")
        self._finish_sheet(title, renewal)

    def _add_sheet(self, source: Any, page: Page) -> Any:
        """Copy a whole scratch sheet to the end of the book, and return the copy."""
        title = self._book.markers.free_title(page.title, self._added_titles)
        sheet = source.copy(after=self._book.sheets[-1], name=title)
        self._added_titles.append(title)
        if page.is_hidden:
            sheet.visible = False
        return sheet

    def _refill_sheet(self, title: str, source: Any, page: Page) -> Any:
        """Replace the content of one of our sheets with that of a scratch sheet, and return it.

        The sheet itself stays, or the planner's references to it would become #REF!.
        """
        sheet = self._book.sheets[title]
        # This also shows all rows, since Excel clears and pastes wrongly under a filter.
        self._book.ask_sheet(title, "BeginRefill")
        sheet.cells.clear()
        if page.charts:
            self._copy_with_charts(source, sheet, title)
        else:
            self._book.ask_sheet(title, "DeleteCharts")
            source.cells.copy(sheet.range("A1"))
        if page.filter_area:
            no_criterion = ""
            self._book.ask_sheet(title, "Filter", range_reference(page.filter_area), no_criterion)
        return sheet

    def _copy_with_charts(self, source: Any, sheet: Any, title: str) -> None:
        """Copy a scratch sheet's cells, and bring its charts across on a temporary sheet.

        A copied chart would refer to the scratch workbook. On a copied sheet it refers to that
        sheet, and can be moved on.
        """
        carrier = source.copy(after=self._book.sheets[-1], name=CHART_CARRIER)
        try:
            # The scratch sheet's charts go first, or they would come with the cells.
            self._excel.service("DeleteCharts", source.book.name, source.name)
            source.cells.copy(sheet.range("A1"))
            self._book.ask_sheet(title, "DeleteCharts")
            self._book.ask_sheet(title, "TakeCharts", CHART_CARRIER)
        finally:
            carrier.delete()

    def _finish_sheet(self, title: str, renewal: Renewal) -> None:
        """Give a written sheet its formulas and its names, and then leave its imprint."""
        page = renewal.page
        if page.role:
            for defined in marker_names(page.role, title, page.plan_fingerprint):
                self._book.define(defined)
        for name, formula in page.constants.items():
            self._book.define(DefinedName(name, formula, title))
        if page.role == ROLE:
            self._put_formulas(title, page)
        renewal.leave_imprint(self._book.sheet_service(title))

    def _put_formulas(self, title: str, page: Page) -> None:
        """Enter the formulas of a page that was written without them, unless they are there."""
        operations: list[str] = []
        for number, row in enumerate(page.rows):
            for column, formula in (row.formulas or {}).items():
                spellings = f"={formula}", f"={_without_needless_quotes(formula)}"
                operations += operation("Formula", [cell_address(number, column)], *spellings)
        if operations:
            self._book.ask_sheet(title, "Paint", *operations)


def _without_needless_quotes(formula: str) -> str:
    """Spell a formula as Excel gives it back: 'Plan'!A1 becomes Plan!A1."""
    return _TEXT_OR_PLAIN_TITLE.sub(r"\1\2\3", formula)


def _without_formulas(page: Page) -> Page:
    """A page whose formulas are left out, since they would refer to the scratch workbook.

    A 1 stands for each, which says "out of date" should the work end before they are entered.
    """
    rows = []
    for row in page.rows:
        plain = replace(row, formulas=None)
        for column in row.formulas or ():
            _, style = (row.extra_cells or {})[column]
            plain.put(column, 1, style)
        rows.append(plain)
    return replace(page, rows=rows)


def _put_pictures(sheet: Any, page: Page, folder: Path) -> None:
    """Replace our pictures on a sheet with the page's. The planner's stay."""
    old_pictures = [picture for picture in sheet.pictures if picture.name.startswith(PICTURE_NAME)]
    for old_picture in reversed(old_pictures):
        old_picture.delete()

    for number, picture in enumerate(page.pictures, 1):
        file = folder / f"picture{number}.png"
        file.write_bytes(picture.png)
        sheet.pictures.add(
            str(file),
            name=f"{PICTURE_NAME} {number}",
            anchor=sheet.range((picture.row + 1, 1)),
            width=picture.width * POINTS_PER_PIXEL,
            height=picture.height * POINTS_PER_PIXEL,
        )
