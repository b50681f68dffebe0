"""A sheet's cells as any host reads them. Rows and columns count from 0."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, runtime_checkable

from pn_excel.cells.cell import Cell
from pn_excel.sheets.markers import Markers
from pn_excel.sheets.page import Area
from pn_excel.sheets.paint import Paint, Shape

# The top of a sheet: for each row, its filled cells as text, with no regard to their columns.
Preview = list[list[str]]


class Formats:
    """What a sheet's formatting says about its table.

    This base class answers for a sheet that has no formatting. Each host overrides what it can.
    """

    def percent_rows(self, column: int) -> Collection[int]:
        """The rows in which a column's number format shows a % sign."""
        return ()

    def would_show_percent(self, row: int, column: int) -> bool:
        """Whether a number would show a % sign in a cell, which may be empty so far."""
        return row in self.percent_rows(column)

    def formula_texts(self, column: int) -> Mapping[int, str]:
        """The formulas of a column as they were typed, by row. Only a closed file tells them."""
        return {}

    def bold_rows(self, column: int) -> Collection[int]:
        """The rows in which a column is bold."""
        return ()

    def struck_rows(self, column: int) -> Collection[int]:
        """The rows in which a column is struck through."""
        return ()

    def hidden_rows(self) -> Collection[int]:
        """The rows that are hidden, filtered out or folded away."""
        return ()

    def formula_rows(self, column: int) -> Collection[int]:
        """The rows in which a column holds a formula."""
        return ()

    def indents(self, column: int) -> Mapping[int, int]:
        """The indent of each indented cell of a column, by row."""
        return {}

    def row_groups(self) -> Mapping[int, int]:
        """The outline level of each grouped row."""
        return {}

    def merged_width(self, row: int, column: int) -> int:
        """How many columns the merged range that begins at a cell spans, or 1 if there is none."""
        return 1

    def merged_areas(self) -> Sequence[Area]:
        """Every merged range."""
        return ()

    def paints(self, height: int, width: int) -> Mapping[int, Mapping[int, Paint]]:
        """The paint of each painted cell among the first rows and columns, by row and column."""
        return {}

    def shapes(self, height: int, width: int) -> Sequence[Shape]:
        """What is drawn over the sheet. A shape is cut off where it passes that many cells."""
        return ()


class Block(NamedTuple):
    """Our columns on a planner's sheet, as `block.py` finds them."""

    header_row: int
    columns: Sequence[int]  # all of them, from left to right
    titled: Mapping[str, int]  # those that are no part of the chart, by their English titles
    rows: Sequence[Sequence[Cell]]  # the whole sheet, with our columns


@dataclass
class Grid:
    """The cells of one sheet. `rows[0][0]` is A1, and all rows are equally long."""

    name: str
    rows: list[list[Cell]]
    formats: Formats = field(default_factory=Formats)
    # The address of the first filled cell to the right of the columns that are read.
    first_unread_cell: str = ""
    block: Block | None = None  # our columns, if they have been taken out of `rows`
    # Where there is a `first_unread_cell`, reads the rows again as far as a bar chart may reach.
    read_wider: Callable[[], list[list[Cell]]] | None = field(default=None, compare=False)


@runtime_checkable
class Previewer(Protocol):
    """A host that can look at the top of a sheet in a time that does not grow with the sheet."""

    def previews(self, titles: Sequence[str], row_count: int) -> Sequence[Preview]:
        """Give the first `row_count` rows of each of these sheets."""
        ...


class Cells(Protocol):
    """The reading half of a host."""

    @property
    def markers(self) -> Markers:
        """The workbook's sheet titles, and the defined names that tell which sheets are ours."""
        ...

    @property
    def uses_1904(self) -> bool:
        """Whether the workbook is in the 1904 date system."""
        ...

    @property
    def language(self) -> str | None:
        """The code of a language that was asked for, which overrides the workbook's setting."""
        ...

    def read(self, most_rows: Mapping[str, int]) -> Sequence[Grid]:
        """Read the sheets whose titles are the keys of `most_rows`, in that order.

        A sheet with more filled rows than its limit may be refused.
        """
        ...
