"""Keep Excel's tables (ListObjects) and pivot tables whole through an edit of their sheet.

Excel calls a file corrupt if a table's header cells differ from the names of its columns, or if
it has no row of data.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from pn_excel.hosts.xlsx.addresses import range_reference
from pn_excel.hosts.xlsx.editing.cell_formulas import CellFormula
from pn_excel.hosts.xlsx.editing.draft import Draft, DraftSheet
from pn_excel.hosts.xlsx.editing.obstacles import holds_cell, refusal
from pn_excel.hosts.xlsx.editing.references import parse_area, translated
from pn_excel.hosts.xlsx.editing.sheet_ranges import shift_filter_columns, shift_sort_states
from pn_excel.hosts.xlsx.editing.shifts import Deletion, Insertion, Move, Shift, Span
from pn_excel.hosts.xlsx.editing.tree import Node
from pn_excel.hosts.xlsx.sheet_cells import SheetCell
from pn_excel.hosts.xlsx.xmltext import decode_character_escapes, tag
from pn_excel.sheets.edits import AddColumn
from pn_excel.sheets.page import Area


class Heading(NamedTuple):
    """A text that the new column must have in a row, since that is a table's header."""

    row: int
    text: str


class _Table:
    """The part that describes one table."""

    def __init__(self, root: Node) -> None:
        self.root = root
        self.area = parse_area(root.get("ref"))
        self.header_rows = int(root.get("headerRowCount", "1"))
        self.totals_rows = int(root.get("totalsRowCount", "0"))
        self.columns = root.find_all("tableColumn")

    @property
    def data_rows(self) -> Span:
        """Its rows between the header and the totals."""
        return Span(self.area.top + self.header_rows, self.area.bottom - self.totals_rows)

    def place(self, new: Area, shift: Shift) -> None:
        """Give the table and its filter a new range."""
        self.root.set("ref", range_reference(new))
        for auto_filter in self.root.find_all("autoFilter"):
            filtered = new._replace(bottom=new.bottom - self.totals_rows)
            auto_filter.set("ref", range_reference(filtered))
            shift_filter_columns(auto_filter, self.area, new, shift)
        shift_sort_states(self.root, shift)
        self.area = new


def check_cell_outside_tables(draft: Draft, sheet: DraftSheet, row: int, column: int) -> None:
    """Raise PlanError if a cell is the header of a table's column, or lies in a pivot table."""
    for table in _tables(draft, sheet):
        if table.header_rows and row == table.area.top and holds_cell(table.area, row, column):
            raise refusal("edit_table", sheet, Area(row, column, row, column))
    for location in _pivot_locations(draft, sheet):
        area = parse_area(location.get("ref"))
        if holds_cell(area, row, column):
            raise refusal("edit_pivot_table", sheet, area)


def shift_pivot_tables(draft: Draft, sheet: DraftSheet, shift: Shift) -> None:
    """Move the sheet's pivot tables. Raises PlanError if one would be cut through or deleted."""
    for location in _pivot_locations(draft, sheet):
        old = parse_area(location.get("ref"))
        new = shift.area(old)
        if new is None or shift.is_cut(shift.span_of(old)):
            raise refusal("edit_pivot_table", sheet, old)
        location.set("ref", range_reference(new))


def shift_table_rows(draft: Draft, sheet: DraftSheet, shift: Shift) -> None:
    """Make the sheet's tables follow a shift of rows. Call it once the cells have been moved.

    Raises PlanError if a table would lose its header, its totals or its last row of data.
    """
    for table in _tables(draft, sheet):
        rows = _rows_after(table, sheet, shift)
        if rows is None:
            raise refusal("edit_table", sheet, table.area)
        table.place(shift.with_span(table.area, rows), shift)
        if isinstance(shift, Insertion) and table.data_rows.holds(shift.at):
            for row in range(shift.at, min(shift.at + shift.count, table.data_rows.last + 1)):
                _fill_calculated_columns(table, sheet, row)


def shift_table_columns(
    draft: Draft, sheet: DraftSheet, shift: Shift, edit: AddColumn
) -> list[Heading]:
    """Make the sheet's tables follow a new column, which joins one that it is inside or heads.

    Returns the headings of those that it joins. Raises PlanError if it cannot join one.
    """
    headings = []
    for table in _tables(draft, sheet):
        old = table.area
        is_titled = bool(table.header_rows) and edit.header_row == old.top
        is_appended = is_titled and edit.column == old.right + 1
        if not is_appended and not shift.is_cut(shift.span_of(old)):
            table.place(shift.area(old) or old, shift)
            continue
        name = edit.title if is_titled else _free_column_name(table)
        # The columns of a table that a query fills are listed in the query too.
        is_plain = table.root.get("tableType", "worksheet") == "worksheet"
        if not name or name.lower() in _column_names(table) or not is_plain:
            raise refusal("edit_table", sheet, old)
        _add_column(table, edit.column - old.left, name)
        table.place(old._replace(right=old.right + 1), shift)
        if table.header_rows:
            headings.append(Heading(old.top, name))
    return headings


def _tables(draft: Draft, sheet: DraftSheet) -> list[_Table]:
    return [_Table(root) for root in draft.related_trees(sheet.part, "table")]


def _pivot_locations(draft: Draft, sheet: DraftSheet) -> Iterator[Node]:
    for root in draft.related_trees(sheet.part, "pivotTable"):
        yield from root.find_all("location")


def _rows_after(table: _Table, sheet: DraftSheet, shift: Shift) -> Span | None:
    """The rows that a table has after a shift, or None if it would no longer be a table."""
    old = shift.span_of(table.area)
    new = shift.span(old)
    if isinstance(shift, Move) and shift.is_cut(old) and new != old:
        new = _unmoved_rows(old, shift)
    if new is None:
        return None
    if table.header_rows and shift.index(old.first) != new.first:
        return None
    if table.totals_rows and shift.index(old.last) != new.last:
        return None

    if isinstance(shift, Insertion) and (appended := _appended_count(table, shift)):
        return Span(new.first, new.last + appended)
    if new.last - new.first >= table.header_rows + table.totals_rows:
        return new
    # As in Excel, a table that has lost all its data keeps one empty row.
    may_keep_a_row = isinstance(shift, Deletion) and not table.totals_rows
    if may_keep_a_row and _is_empty_row(sheet, new.last + 1, table.area):
        return Span(new.first, new.last + 1)
    return None


def _appended_count(table: _Table, insertion: Insertion) -> int:
    """Count the new rows that lie just below a table, and are to look like rows of it."""
    if table.totals_rows or insertion.at != table.area.bottom + 1:
        return 0
    for count_so_far, like in enumerate(insertion.likes):
        if like is None or not table.data_rows.holds(like):
            return count_so_far
    return insertion.count


def _unmoved_rows(old: Span, move: Move) -> Span | None:
    """Where those of a table's rows end up that are not moved. It never swallows other rows."""
    first = move.moved.last + 1 if move.moved.holds(old.first) else old.first
    last = move.moved.first - 1 if move.moved.holds(old.last) else old.last
    return Span(move.index(first), move.index(last))


def _is_empty_row(sheet: DraftSheet, row: int, area: Area) -> bool:
    cells = (sheet.cells.find(row, column) for column in range(area.left, area.right + 1))
    return not any(cell.content for cell in cells if cell is not None)


def _fill_calculated_columns(table: _Table, sheet: DraftSheet, row: int) -> None:
    """Give a new row the formula of each calculated column. Excel works out the values."""
    for column, definition in enumerate(table.columns, table.area.left):
        formula = definition.child("calculatedColumnFormula")
        if formula is None or not formula.text:
            continue
        # The table has it as for the first row of data.
        text = translated(formula.text, row - table.data_rows.first, 0)
        attributes = {}
        if formula.is_set("array"):
            sheet.may_have_arrays = True
            attributes = {"t": "array", "ref": range_reference(Area(row, column, row, column))}
        cell = sheet.cells.row(row).cells.setdefault(column, SheetCell())
        CellFormula(row, column, cell, attributes, text).store()


def _column_names(table: _Table) -> set[str]:
    """The names of a table's columns, in lower case."""
    return {decode_character_escapes(column.get("name")).lower() for column in table.columns}


def _free_column_name(table: _Table) -> str:
    names = (f"Column{number}" for number in count(1))
    return next(name for name in names if name.lower() not in _column_names(table))


def _add_column(table: _Table, position: int, name: str) -> None:
    (column_list,) = table.root.find_all("tableColumns")
    free_id = max(int(column.get("id")) for column in table.columns) + 1
    following = table.columns[position] if position < len(table.columns) else None
    column_list.add(tag("tableColumn", id=free_id, name=name), before=following)
    column_list.recount()
