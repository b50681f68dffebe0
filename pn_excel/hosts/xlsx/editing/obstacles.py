"""Refuse an edit that would break a merged cell or an array formula, or get round protection."""

from pn_excel.hosts.xlsx.addresses import range_reference
from pn_excel.hosts.xlsx.editing.cell_formulas import array_areas
from pn_excel.hosts.xlsx.editing.draft import DraftSheet
from pn_excel.hosts.xlsx.editing.references import parse_area
from pn_excel.hosts.xlsx.editing.shifts import Insertion, Shift
from pn_excel.plan import Place, PlanError
from pn_excel.sheets.page import Area


def refusal(key: str, sheet: DraftSheet, area: Area) -> PlanError:
    """The error for an edit that something is in the way of. It names that thing's first cell."""
    first_cell = Area(area.top, area.left, area.top, area.left)
    return PlanError.of(key, Place(sheet.title, range_reference(first_cell)))


def holds_cell(area: Area, row: int, column: int) -> bool:
    """Whether a cell lies in an area."""
    return area.top <= row <= area.bottom and area.left <= column <= area.right


def check_unprotected(sheet: DraftSheet) -> None:
    """Raise PlanError if the sheet is protected."""
    protection = sheet.frame.child("sheetProtection")
    if protection is not None and protection.is_set("sheet"):
        raise PlanError.of("sheet_protected", Place(sheet.title))


def check_cell(sheet: DraftSheet, row: int, column: int) -> None:
    """Raise PlanError if a cell is covered by a merged cell, or is one of several in an array."""
    for area in _merged_areas(sheet):
        if holds_cell(area, row, column) and (row, column) != (area.top, area.left):
            raise refusal("edit_merged_cell", sheet, area)
    for area in array_areas(sheet):
        if holds_cell(area, row, column) and area != (row, column, row, column):
            raise refusal("edit_array_formula", sheet, area)


def check_shift(sheet: DraftSheet, shift: Shift) -> None:
    """Raise PlanError if a shift would part the cells of an array, or the rows of a merged cell.

    A new column only widens a merged cell, such as a title across the top of the table.
    """
    for area in array_areas(sheet):
        if shift.is_cut(shift.span_of(area)):
            raise refusal("edit_array_formula", sheet, area)
    if not shift.is_sideways:
        for area in _merged_areas(sheet):
            if shift.is_cut(shift.span_of(area)):
                raise refusal("edit_merged_cell", sheet, area)
    if isinstance(shift, Insertion):
        _check_room(sheet, shift)


def _check_room(sheet: DraftSheet, shift: Insertion) -> None:
    """Raise PlanError if an insertion would push a filled cell off the sheet."""
    last_kept = shift.last_index - shift.count
    for index, row in sheet.cells.rows.items():
        if not shift.is_sideways and index <= last_kept:
            continue
        for column, cell in row.cells.items():
            area = Area(index, column, index, column)
            if cell.content and shift.span_of(area).first > last_kept:
                raise refusal("edit_sheet_full", sheet, area)


def _merged_areas(sheet: DraftSheet) -> list[Area]:
    merged_cells = sheet.frame.child("mergeCells")
    if merged_cells is None:
        return []
    return [parse_area(merged.get("ref")) for merged in merged_cells.children]
