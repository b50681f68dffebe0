"""A sheet to be written, with all its formatting, in terms that no file format dictates.

Rows and columns count from 0. A colour is six hexadecimal digits, "RRGGBB".
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from enum import Enum
from typing import Any, Literal, NamedTuple

from pn_excel.plan import Place
from pn_excel.sheets.figure_chart import FigureAxes, FigureSeries


class Truth(Enum):
    """Excel's TRUE or FALSE in a cell. Python's own would pass for the numbers 1 and 0."""

    FALSE = 0
    TRUE = 1


Value = str | float | date | None

# Every result sheet keeps the first cell of this row free, ready styled, to say that it is out of
# date.
NOTICE_ROW = 2
# By these names we know our own drawings from the planner's.
CHART_NAME = "pn_excel chart"
PICTURE_NAME = "pn_excel picture"
POINTS_PER_PIXEL = 0.75

# The line along one side of a cell: its style, such as "thin", and its colour.
Border = tuple[str, str]


@dataclass(frozen=True, slots=True)
class Style:
    """The look of a cell: its font, fill, number format, alignment and borders."""

    size: float = 10  # of the font, in points
    bold: bool = False
    colour: str = "1F2933"  # of the text
    fill: str | None = None
    format: str = "General"  # an Excel number format
    align: str | None = None  # horizontally
    vertical: str = "center"
    wrap: bool = False
    indent: int = 0
    rotation: int = 0  # of the text, in degrees anticlockwise
    left: Border | None = None
    right: Border | None = None
    top: Border | None = None
    bottom: Border | None = None
    is_unlocked: bool = False  # whether it can be typed into on a protected sheet

    def but(self, **changes: Any) -> "Style":
        """Copy this style with some fields changed: `HEADER.but(align="left")`."""
        return replace(self, **changes)


@dataclass(slots=True)
class Row:
    """One row of cells, whose `values` and `styles` both begin in column A.

    `styles` may be longer than `values`. Rows that share one `styles` tuple are written faster.
    """

    values: Sequence[Value] = ()
    styles: Sequence[Style | None] = ()
    height: float | None = None  # in points
    hidden: bool = False
    level: int = 0  # its outline level
    # Single cells to the right of `values` and `styles`, by column.
    extra_cells: dict[int, tuple[Value, Style]] | None = None
    # The formulas of some of `extra_cells`, in English with no leading =. Their values are numbers.
    formulas: dict[int, str] | None = None

    def put(self, column: int, value: Value, style: Style) -> None:
        """Set a single cell to the right of `values` and `styles`."""
        cells = dict(self.extra_cells or {})
        cells[column] = (value, style)
        self.extra_cells = cells

    def value_at(self, column: int) -> Value:
        """The value in one column, or None if that cell is empty."""
        if self.extra_cells and column in self.extra_cells:
            value, _ = self.extra_cells[column]
            return value
        if column < len(self.values):
            return self.values[column]
        return None


class ColumnFormat(NamedTuple):
    """The width of one column, and the other settings that apply to all of it."""

    characters: float
    style: Style | None = None
    hidden: bool = False
    grouped: bool = False  # in an outline group, which the planner can fold


class Area(NamedTuple):
    """A rectangle of cells, which includes its last row and column. A1:C2 is (0, 0, 1, 2)."""

    top: int
    left: int
    bottom: int
    right: int


class ConditionalFormat(NamedTuple):
    """A conditional format, which fills the cells for which a formula is true."""

    formula: str  # as for the top left cell of the area
    fill: str


class Hint(NamedTuple):
    """A data validation: a prompt for whoever selects a cell, and perhaps a drop-down list."""

    area: Area
    title: str
    text: str
    choices: Sequence[str] = ()
    choices_from: str = ""  # a reference to a range that holds them, instead
    warns: bool = True  # whether an entry that is not on the list brings a warning


class Picture(NamedTuple):
    """An image whose top left corner is in column A of `row`."""

    row: int
    png: bytes
    # In pixels, as shown.
    width: int
    height: int
    description: str  # its alternative text


class Series(NamedTuple):
    """One series of a chart. `cells` is one column, with its header.

    Columns and areas stack, and one with no colour is a gap in the stack.
    """

    cells: Area
    colour: str | None
    kind: Literal["line", "marked", "points", "dashed", "column", "area"] = "line"
    is_share: bool = False  # on a second axis, from 0 to 100%


class Upright(NamedTuple):
    """A line up through one category of a chart, such as the data date."""

    category: int  # counted from 0
    label: str  # on the axis, in place of the category's own
    title: str  # in the legend
    colour: str


class Chart(NamedTuple):
    """A chart of cells on its own sheet, which covers the cells of `place`.

    `x` is one column, with its header. With an `x_range` it holds numbers or dates, and this is a
    scatter chart. Otherwise it holds the texts of the categories.
    """

    place: Area
    x: Area
    series: Sequence[Series]
    x_title: str = ""
    y_title: str = ""
    # The least and the greatest value on each axis. None leaves it to Excel.
    x_range: tuple[float, float] | None = None
    y_range: tuple[float | date | None, float | date | None] | None = None
    x_format: str = "General"
    y_format: str = "#,##0"
    is_sideways: bool = False  # horizontal bars, with the first category at the top
    gap: int = 30  # between columns, in percent of one
    has_legend: bool = True
    upright: Upright | None = None  # only a PDF draws it


class Trace(NamedTuple):
    """Lines or points of a tracing. `cells` are a column of x and one of y, under a title row.

    An empty row ends a line. "numbers" writes each point's y in its place.
    """

    cells: Area
    colour: str
    size: float  # in points: the thickness of a line, or the size of a dot or a number
    kind: Literal["line", "dashed", "dots", "numbers"] = "line"

    @property
    def x_cells(self) -> Area:
        """The cells that hold the x values."""
        return self.cells._replace(top=self.cells.top + 1, right=self.cells.left)

    @property
    def y_cells(self) -> Area:
        """The cells that hold the y values."""
        return self.cells._replace(top=self.cells.top + 1, left=self.cells.right)


class Tracing(NamedTuple):
    """A transparent chart with no axes, whose two ranges run from edge to edge of `place`.

    Only a closed file's sheets can have one.
    """

    place: Area
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    traces: Sequence[Trace]


class FigureChart(NamedTuple):
    """A chart of `figure_chart.py`, which covers the cells of `place`."""

    place: Area
    series: Sequence[FigureSeries]
    axes: FigureAxes


@dataclass
class Page:
    """One whole sheet: its cells, drawings, view and print set-up.

    `role` says which of our sheets it is, such as "schedule". It is empty for a sheet that belongs
    to the planner from then on.
    """

    title: str
    role: str = ""
    rows: list[Row] = field(default_factory=list)
    widths: list[ColumnFormat] = field(default_factory=list)  # one for each column, from A
    font: str = "Calibri"
    frozen: tuple[int, int] = (0, 0)  # how many rows and columns
    merged: list[Area] = field(default_factory=list)
    rules_area: Area | None = None  # the cells to which `rules` apply
    rules: Sequence[ConditionalFormat] = ()  # the first that is true wins
    hints: list[Hint] = field(default_factory=list)
    links: dict[tuple[int, int], Place] = field(default_factory=dict)  # by row and column
    filter_area: Area | None = None
    pictures: list[Picture] = field(default_factory=list)
    charts: list[Chart | FigureChart] = field(default_factory=list)
    tracings: list[Tracing] = field(default_factory=list)
    guard: str = ""  # the message that Excel shows to whoever types on the sheet
    is_protected: bool = False  # with no password. Only a new workbook's sheets can be.
    is_hidden: bool = False  # applies only when the sheet is first added
    gridlines: bool = False
    tab_colour: str | None = None
    paper: str = "A4"
    print_area: Area | None = None
    repeated_rows: range = range(0)  # the rows that head each printed page
    repeated_columns: range = range(0)
    pages_wide: int = 1
    breaks: list[int] = field(default_factory=list)  # rows that begin a printed page
    one_page: bool = False  # whether it is shrunk to print one page tall
    footer: tuple[str, str] = ("", "")  # left and centre; page numbers go on the right
    # Defined names that are scoped to the sheet, with their formulas.
    constants: dict[str, str] = field(default_factory=dict)
    plan_fingerprint: str = ""  # of the plan that it shows, to tell when it is out of date
