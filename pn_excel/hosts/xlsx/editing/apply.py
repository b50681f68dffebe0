"""Make a list of edits in a copy of a package."""

from collections.abc import Iterator, Sequence

from pn_excel.hosts.xlsx.editing import cells, obstacles, tables
from pn_excel.hosts.xlsx.editing.anchors import shift_anchors
from pn_excel.hosts.xlsx.editing.cell_formulas import shift_formulas
from pn_excel.hosts.xlsx.editing.comments import shift_comments
from pn_excel.hosts.xlsx.editing.draft import Draft, DraftSheet
from pn_excel.hosts.xlsx.editing.links import shift_links, shift_links_in_sheet
from pn_excel.hosts.xlsx.editing.rules import shift_rules
from pn_excel.hosts.xlsx.editing.shared_strings import blank_dropped_strings
from pn_excel.hosts.xlsx.editing.sheet_ranges import shift_sheet_ranges
from pn_excel.hosts.xlsx.editing.shifts import Insertion, Shift, joined_insertion, shift_of
from pn_excel.hosts.xlsx.package import Package
from pn_excel.hosts.xlsx.parts import remove_parts
from pn_excel.hosts.xlsx.workbook import WorkbookPart
from pn_excel.hosts.xlsx.writer import request_full_calculation
from pn_excel.sheets.edits import (
    AddColumn,
    DeleteRows,
    Edit,
    InsertRow,
    MoveRows,
    SetCell,
    SetFingerprint,
    SetIndent,
    SetRowGroup,
)
from pn_excel.sheets.markers import marker_names


def apply_edits(package: Package, edits: Sequence[Edit]) -> Package:
    """Return a copy of a package with the edits made. Raises PlanError if one cannot be made."""
    draft = Draft(package.copy())
    for edit in _with_insertions_joined(edits):
        _apply(draft, draft.sheets[edit.sheet], edit)
    draft.store()
    blank_dropped_strings(package, draft.package, draft.workbook)
    have_excel_recalculate(draft.package)
    return draft.package


def have_excel_recalculate(package: Package) -> None:
    """Have Excel work out every formula on opening, and list anew the cells that have one."""
    workbook = WorkbookPart(package)
    remove_parts(package, workbook.part, ("calcChain",))
    request_full_calculation(workbook)
    package[workbook.part] = workbook.xml.edited()


def _with_insertions_joined(edits: Sequence[Edit]) -> Iterator[Edit | Insertion]:
    """Join each run of rows that are inserted one below the other. A shift visits every cell."""
    run: list[InsertRow] = []
    for edit in edits:
        is_next = bool(run) and isinstance(edit, InsertRow) and edit.row == run[-1].row + 1
        if run and not (is_next and edit.sheet == run[-1].sheet):
            yield joined_insertion(run)
            run = []
        if isinstance(edit, InsertRow):
            run.append(edit)
        else:
            yield edit
    if run:
        yield joined_insertion(run)


def _apply(draft: Draft, sheet: DraftSheet, edit: Edit | Insertion) -> None:
    if sheet.title in draft.planners_sheets:
        obstacles.check_unprotected(sheet)
    match edit:
        case SetCell():
            obstacles.check_cell(sheet, edit.row, edit.column)
            tables.check_cell_outside_tables(draft, sheet, edit.row, edit.column)
            cells.set_value(draft, sheet, edit.row, edit.column, edit.value)
        case SetIndent():
            cells.set_indent(draft, sheet, edit.row, edit.column, edit.indent)
        case SetRowGroup():
            cells.set_row_group(sheet, edit.row, edit.level)
        case SetFingerprint():
            _set_fingerprint(draft, edit)
        case AddColumn():
            _add_column(draft, sheet, edit)
        case Insertion() | DeleteRows() | MoveRows():
            shift = edit if isinstance(edit, Insertion) else shift_of(edit)
            if shift is not None:
                _shift_all_but_cells(draft, sheet, shift)
                cells.shift_rows(sheet, shift)
                tables.shift_table_rows(draft, sheet, shift)


def _shift_all_but_cells(draft: Draft, sheet: DraftSheet, shift: Shift) -> None:
    """Make everything that refers to a sheet's cells follow a shift, other than its tables."""
    obstacles.check_shift(sheet, shift)
    tables.shift_pivot_tables(draft, sheet, shift)
    shift_sheet_ranges(draft, sheet, shift)
    shift_comments(draft, sheet, shift)
    shift_anchors(draft, sheet, shift)
    shift_links(draft, shift)
    for referring_sheet in draft.sheets.values():
        if referring_sheet is sheet or referring_sheet.names_other_sheets:
            shift_formulas(referring_sheet, shift)
            shift_rules(referring_sheet, shift)
            shift_links_in_sheet(referring_sheet, shift)


def _add_column(draft: Draft, sheet: DraftSheet, edit: AddColumn) -> None:
    shift = Insertion(edit.sheet, is_sideways=True, at=edit.column)
    _shift_all_but_cells(draft, sheet, shift)
    cells.insert_column(sheet, shift, edit.width)
    headings = tables.shift_table_columns(draft, sheet, shift, edit)
    # The first column has no header to its left, so it looks like the one to its right.
    model_column = edit.column - 1 if edit.column else 1
    for row, text in [*headings, tables.Heading(edit.header_row, edit.title)]:
        obstacles.check_cell(sheet, row, edit.column)
        cells.set_value(draft, sheet, row, edit.column, text)
        model = sheet.cells.find(row, model_column)
        if model is not None:
            cells.cell_to_change(sheet, row, edit.column).attributes["s"] = str(model.style)


def _set_fingerprint(draft: Draft, edit: SetFingerprint) -> None:
    _, _, tag = marker_names(edit.role, edit.sheet, edit.fingerprint)
    for node in draft.tree(draft.workbook.part).find_all("definedName"):
        if node.get("name") == tag.name and draft.scope_of(node) == edit.sheet:
            node.text = tag.formula
