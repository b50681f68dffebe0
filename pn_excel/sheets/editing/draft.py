"""A workbook's cells as some edits would leave them, held in memory."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from pn_excel.cells.cell import Cell
from pn_excel.plan import Place, PlanError, column_letters
from pn_excel.sheets.block import without_block
from pn_excel.sheets.edits import (
    AddColumn,
    DeleteRows,
    Edit,
    InsertRow,
    MoveRows,
    SetCell,
    SetIndent,
    SetRowGroup,
)
from pn_excel.sheets.grid import Cells, Formats, Grid
from pn_excel.sheets.page import Value
from pn_excel.sheets.runs import runs_of

# Stands for a row wherever it is moved: its index before any edit, or for a new row one below 0.
RowKey = int


@dataclass(frozen=True)
class _Row:
    """Which row this is, and whose formats it has."""

    key: RowKey
    formatted_like: int | None  # an index before any edit


class _DraftSheet(Formats):
    """One sheet under edit. It answers for its formats by looking up the unedited sheet's."""

    def __init__(self, grid: Grid) -> None:
        self._unedited = grid.formats
        self.grid = replace(grid, rows=[list(cells) for cells in grid.rows], formats=self)
        self.rows = [_Row(index, index) for index in range(len(grid.rows))]
        width = len(grid.rows[0]) if grid.rows else 0
        # The index of each column before any edit, or None for a new one.
        self.columns: list[int | None] = list(range(width))
        self._new_rows = 0
        self._new_indents: dict[tuple[RowKey, int | None], int] = {}
        self._new_groups: dict[RowKey, int] = {}
        # A live host asks Excel for each of these, so it is asked once.
        self._formulas: dict[int, Collection[int]] = {}
        self._indents: dict[int, Mapping[int, int]] = {}
        self._groups: Mapping[int, int] | None = None

    def apply(self, edit: Edit) -> None:
        """Make one edit."""
        cells = self.grid.rows
        match edit:
            case SetCell(_, row, column, value):
                self._extend_to(row, column)
                cells[row][column] = _as_cell(value)
            case SetIndent(_, row, column, indent):
                self._new_indents[self.rows[row].key, self.columns[column]] = indent
            case SetRowGroup(_, row, level):
                self._new_groups[self.rows[row].key] = level
            case InsertRow(_, row, like_row):
                self._insert_row(row, like_row)
            case DeleteRows(_, row, count):
                del cells[row : row + count]
                del self.rows[row : row + count]
            case MoveRows(_, row, count, before):
                order = _order_after_move(len(cells), range(row, row + count), before)
                cells[:] = [cells[index] for index in order]
                self.rows = [self.rows[index] for index in order]
            case AddColumn(_, column, header_row, title):
                self.columns.insert(column, None)
                for row_cells in cells:
                    row_cells.insert(column, "")
                cells[header_row][column] = title

    def has_formula(self, row: int, column: int) -> bool:
        """Whether a cell holds a formula."""
        if row >= len(self.rows) or column >= len(self.columns):
            return False
        old_column = self.columns[column]
        if old_column is None:
            return False
        if old_column not in self._formulas:
            self._formulas[old_column] = set(self._unedited.formula_rows(old_column))
        return self.rows[row].key in self._formulas[old_column]

    def formula_rows(self, column: int) -> Collection[int]:
        """The rows in which a column holds a formula."""
        return [row for row in range(len(self.rows)) if self.has_formula(row, column)]

    def percent_rows(self, column: int) -> Collection[int]:
        """The rows in which a column's number format shows a % sign."""
        old_column = self.columns[column]
        if old_column is None:
            return ()
        return self._moved(dict.fromkeys(self._unedited.percent_rows(old_column), 1))

    def indents(self, column: int) -> Mapping[int, int]:
        """The indent of each indented cell of a column, by row."""
        old_column = self.columns[column]
        if old_column is None:
            return {}
        if old_column not in self._indents:
            self._indents[old_column] = self._unedited.indents(old_column)
        indents = self._moved(self._indents[old_column])
        for index, row in enumerate(self.rows):
            if (row.key, old_column) in self._new_indents:
                indents[index] = self._new_indents[row.key, old_column]
        return {row: indent for row, indent in indents.items() if indent}

    def row_groups(self) -> Mapping[int, int]:
        """The outline level of each grouped row."""
        if self._groups is None:
            self._groups = self._unedited.row_groups()
        levels = self._moved(self._groups)
        for index, row in enumerate(self.rows):
            if row.key in self._new_groups:
                levels[index] = self._new_groups[row.key]
        return {row: level for row, level in levels.items() if level}

    def merged_width(self, row: int, column: int) -> int:
        """How many columns the merged range that begins at a cell spans, or 1 if there is none."""
        old_column = self.columns[column]
        key = self.rows[row].key
        if old_column is None or key < 0:
            return 1
        return self._unedited.merged_width(key, old_column)

    def _moved(self, by_old_row: Mapping[int, int]) -> dict[int, int]:
        """Put what the unedited sheet says of its rows under the indexes that they have now."""
        by_row = {}
        for index, row in enumerate(self.rows):
            if row.formatted_like is not None and row.formatted_like in by_old_row:
                by_row[index] = by_old_row[row.formatted_like]
        return by_row

    def _insert_row(self, row: int, like_row: int | None) -> None:
        formatted_like = None if like_row is None else self.rows[like_row].formatted_like
        self._new_rows += 1
        self.rows.insert(row, _Row(-self._new_rows, formatted_like))
        self.grid.rows.insert(row, [""] * len(self.columns))

    def _extend_to(self, row: int, column: int) -> None:
        """Add empty rows and columns until the grid holds a cell."""
        while len(self.columns) <= column:
            self.columns.append(None)
            for cells in self.grid.rows:
                cells.append("")
        while len(self.rows) <= row:
            self._insert_row(len(self.rows), None)


class Draft:
    """The `Cells` of a workbook with `edits` made. The workbook itself is only read, and once."""

    def __init__(self, cells: Cells) -> None:
        self._cells = cells
        self._sheets: dict[str, _DraftSheet] = {}
        self.markers = cells.markers
        self.uses_1904 = cells.uses_1904
        self.language = cells.language
        self.edits: list[Edit] = []

    def read(self, most_rows: Mapping[str, int]) -> Sequence[Grid]:
        """Give the sheets whose titles are the keys of `most_rows`. Later edits change them."""
        unread = {title: most for title, most in most_rows.items() if title not in self._sheets}
        if unread:
            for title, grid in zip(unread, self._cells.read(unread), strict=True):
                self._sheets[title] = _DraftSheet(without_block(grid))
        return [self._sheets[title].grid for title in most_rows]

    def apply(self, edit: Edit) -> None:
        """Make an edit to a sheet that has been read, and keep it for the host."""
        self._sheets[edit.sheet].apply(edit)
        self.edits.append(edit)

    def set_cell(self, sheet: str, row: int, column: int, value: Value) -> None:
        """Put a value into a cell, unless it is there. Raises PlanError if a formula is."""
        cells = self._sheets[sheet].grid.rows
        is_in_grid = row < len(cells) and column < len(cells[row])
        if is_in_grid and cells[row][column] == _as_cell(value):
            return
        if self.has_formula(sheet, row, column):
            raise PlanError.of("edit_formula", self.place_before(sheet, row, column))
        self.apply(SetCell(sheet, row, column, value))

    def delete_rows(self, sheet: str, rows: Collection[int]) -> None:
        """Delete some rows, from the bottom up and neighbours together."""
        for span in reversed(runs_of(rows)):
            self.apply(DeleteRows(sheet, span.start, len(span)))

    def has_formula(self, sheet: str, row: int, column: int) -> bool:
        """Whether a cell holds a formula."""
        return self._sheets[sheet].has_formula(row, column)

    def key_of(self, sheet: str, row: int) -> RowKey:
        """Give the key of the row that is now at this index."""
        return self._sheets[sheet].rows[row].key

    def place_before(self, sheet: str, row: int, column: int) -> Place:
        """Say where a cell was before any edit, which is where it still is after a refusal."""
        key = self.key_of(sheet, row)
        old_column = self._sheets[sheet].columns[column]
        if key < 0 or old_column is None:
            return Place(sheet)
        return Place(sheet, f"{column_letters(old_column)}{key + 1}")


def _order_after_move(row_count: int, moved: range, before: int) -> list[int]:
    above = [row for row in range(min(before, row_count)) if row not in moved]
    below = [row for row in range(before, row_count) if row not in moved]
    return [*above, *moved, *below]


def _as_cell(value: Value) -> Cell:
    if value is None:
        return ""
    if isinstance(value, int):
        return float(value)
    return value
