"""Change single cells and rows of a sheet, and move its cells to where a shift puts them."""

from datetime import date, datetime, time

from pn_excel.cells.cell import epoch_of
from pn_excel.hosts.xlsx.addresses import range_reference
from pn_excel.hosts.xlsx.editing.cell_formats import with_date_format, with_indent
from pn_excel.hosts.xlsx.editing.cell_formulas import unshare_formulas
from pn_excel.hosts.xlsx.editing.draft import Draft, DraftSheet
from pn_excel.hosts.xlsx.editing.references import parse_area
from pn_excel.hosts.xlsx.editing.shifts import Insertion, Shift
from pn_excel.hosts.xlsx.editing.tree import Node
from pn_excel.hosts.xlsx.rows import DEEPEST_OUTLINE_LEVEL
from pn_excel.hosts.xlsx.sheet_cells import SheetCell, SheetRow
from pn_excel.hosts.xlsx.xmltext import tag
from pn_excel.sheets.page import Area, Value

_DATE_FORMAT = "yyyy-mm-dd"
_DATE_TIME_FORMAT = "yyyy-mm-dd hh:mm"
_DEFAULT_ROW_HEIGHT = 15  # points
# The attributes that a new row does not take from the row that it is to look like.
_UNCOPIED_ROW_ATTRIBUTES = ("hidden", "collapsed", "spans")


def set_value(draft: Draft, sheet: DraftSheet, row: int, column: int, value: Value) -> None:
    """Put a value into a cell. A date also gives it a date format, if it has none."""
    if value is None and sheet.cells.find(row, column) is None:
        return
    cell = cell_to_change(sheet, row, column)
    if "<f" in cell.content:
        unshare_formulas(sheet)  # other cells may take their formula from this one
    cell.set_value(value, epoch_of(draft.workbook.uses_1904))
    if isinstance(value, date):
        has_time = isinstance(value, datetime) and value.time() != time()
        code = _DATE_TIME_FORMAT if has_time else _DATE_FORMAT
        cell.attributes["s"] = str(with_date_format(draft, cell.style, code))


def set_indent(draft: Draft, sheet: DraftSheet, row: int, column: int, indent: int) -> None:
    """Set a cell's indent, and leave the rest of its format."""
    cell = cell_to_change(sheet, row, column)
    cell.attributes["s"] = str(with_indent(draft, cell.style, indent))


def set_row_group(sheet: DraftSheet, row: int, level: int) -> None:
    """Set a row's outline level, and make room in the margin for the deepest level."""
    sheet.has_changed_cells = True
    level = min(level, DEEPEST_OUTLINE_LEVEL)
    attributes = sheet.cells.row(row).attributes
    attributes.pop("outlineLevel", None)
    if level:
        attributes["outlineLevel"] = str(level)

    defaults = sheet.frame.child("sheetFormatPr")
    if defaults is None:
        following = sheet.frame.find_all("cols", "sheetData")[0]
        xml = tag("sheetFormatPr", defaultRowHeight=_DEFAULT_ROW_HEIGHT)
        defaults = sheet.frame.add(xml, before=following)
    rows = sheet.cells.rows.values()
    defaults.set("outlineLevelRow", max(int(row.attributes.get("outlineLevel", 0)) for row in rows))


def cell_to_change(sheet: DraftSheet, row: int, column: int) -> SheetCell:
    """The cell at a place. If there is none, it is added with the format that shows there."""
    sheet.has_changed_cells = True
    sheet_row = sheet.cells.row(row)
    if column not in sheet_row.cells:
        style = _unfilled_style(sheet, sheet_row, column)
        sheet_row.cells[column] = SheetCell({"s": style} if style else {})
        _widen_dimension(sheet, row, column)
    return sheet_row.cells[column]


def shift_rows(sheet: DraftSheet, shift: Shift) -> None:
    """Put the rows where a shift takes them. An inserted row gets the formats of its model."""
    sheet.has_changed_cells = True
    old_rows = sheet.cells.rows
    sheet.cells.rows = {}
    for old_index, row in old_rows.items():
        index = shift.index(old_index)
        if index is not None:
            sheet.cells.rows[index] = row
    if isinstance(shift, Insertion):
        for index, like in enumerate(shift.likes, shift.at):
            if like is not None and like in old_rows:
                sheet.cells.rows[index] = _empty_row_like(old_rows[like])


def insert_column(sheet: DraftSheet, shift: Insertion, width: float) -> None:
    """Move cells and column formats to the right of a new column, which has only its width."""
    sheet.has_changed_cells = True
    for row in sheet.cells.rows.values():
        old_cells = dict(row.cells)
        row.cells.clear()
        for old_column, cell in old_cells.items():
            column = shift.index(old_column)
            if column is not None:
                row.cells[column] = cell

    column_list = sheet.frame.child("cols")
    if column_list is None:
        column_list = sheet.frame.add("<cols/>", before=sheet.frame.child("sheetData"))
    number = shift.at + 1  # <col> counts from 1
    for run in column_list.children:
        if int(run.get("min")) < number <= int(run.get("max")):
            run.add_copy().set("min", number)
            run.set("max", number - 1)
    following = [run for run in column_list.children if int(run.get("min")) >= number]
    xml = tag("col", min=number, max=number, width=f"{width:g}", customWidth=True)
    column_list.add(xml, before=next(iter(following), None))
    for run in following:
        _move_run_right(run, last_number=shift.last_index + 1)


def _move_run_right(run: Node, last_number: int) -> None:
    if int(run.get("min")) == last_number:
        run.remove()
        return
    run.set("min", int(run.get("min")) + 1)
    run.set("max", min(int(run.get("max")) + 1, last_number))


def _empty_row_like(model: SheetRow) -> SheetRow:
    row = SheetRow(dict(model.attributes))
    for name in _UNCOPIED_ROW_ATTRIBUTES:
        row.attributes.pop(name, None)
    if float(row.attributes.get("ht", _DEFAULT_ROW_HEIGHT)) == 0:  # another way to hide a row
        del row.attributes["ht"]
        row.attributes.pop("customHeight", None)
    for column, cell in model.cells.items():
        row.cells[column] = SheetCell({"s": str(cell.style)} if cell.style else {})
    return row


def _unfilled_style(sheet: DraftSheet, row: SheetRow, column: int) -> str:
    """The index of the format that shows where there is no cell: the row's, or the column's."""
    if row.attributes.get("customFormat") in ("1", "true"):
        return row.attributes.get("s", "")
    column_list = sheet.frame.child("cols")
    for run in column_list.children if column_list else ():
        if int(run.get("min")) <= column + 1 <= int(run.get("max")):
            return run.get("style")
    return ""


def _widen_dimension(sheet: DraftSheet, row: int, column: int) -> None:
    """Take a cell into the range that the sheet says it uses, at which some programs stop."""
    dimension = sheet.frame.child("dimension")
    if dimension is None:
        return
    old = parse_area(dimension.get("ref"))
    new = Area(
        min(old.top, row), min(old.left, column), max(old.bottom, row), max(old.right, column)
    )
    dimension.set("ref", range_reference(new))
