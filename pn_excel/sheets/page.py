"""A sheet to be written, with all its formatting, in terms that no file format dictates."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Literal, NamedTuple

from pn_excel.plan import Place

Value = str | float | date | None
Border = tuple[str, str]  # line style and colour

# Every result sheet keeps this cell free, ready styled, to say that it is out of date.
NOTICE_ROW = 2
# By these we know our own drawings from the planner's.
CHART_NAME, PICTURE_NAME = "pn_excel chart", "pn_excel picture"


@dataclass(frozen=True, slots=True)
class Style:
    size: float = 10
    bold: bool = False
    colour: str = "1F2933"
    fill: str | None = None
    format: str = "General"
    align: str | None = None
    vertical: str = "center"
    wrap: bool = False
    indent: int = 0
    left: Border | None = None
    right: Border | None = None
    top: Border | None = None
    bottom: Border | None = None

    def but(self, **changes: Any) -> "Style":
        return replace(self, **changes)


@dataclass(slots=True)
class Row:
    """`styles` may be longer than `values`. Rows that share one `styles` tuple are written faster."""

    values: Sequence[Value] = ()
    styles: Sequence[Style | None] = ()
    height: float | None = None
    hidden: bool = False
    level: int = 0
    beyond: dict[int, tuple[Value, Style]] | None = None  # single cells further right, by column

    def put(self, column: int, value: Value, style: Style) -> None:
        self.beyond = {**(self.beyond or {}), column: (value, style)}

    def value_at(self, column: int) -> Value:
        if self.beyond and column in self.beyond:
            return self.beyond[column][0]
        return self.values[column] if column < len(self.values) else None


class Width(NamedTuple):
    characters: float
    style: Style | None = None
    hidden: bool = False
    grouped: bool = False


class Area(NamedTuple):
    """Rows and columns count from 0 and include their ends."""

    top: int
    left: int
    bottom: int
    right: int


class Rule(NamedTuple):
    formula: str  # as for the top left cell of the area
    fill: str


class Hint(NamedTuple):
    area: Area
    title: str
    text: str
    choices: Sequence[str] = ()
    choices_from: str = ""  # a range, instead


class Picture(NamedTuple):
    row: int
    png: bytes
    width: int  # in pixels as shown
    height: int
    description: str


class Series(NamedTuple):
    """`cells` is one column, with its header. Columns and areas stack, and one with no colour is a gap in the stack."""

    cells: Area
    colour: str | None
    kind: Literal["line", "marked", "dashed", "column", "area"] = "line"
    is_share: bool = False  # on a second axis, from 0 to 100%


class Chart(NamedTuple):
    """`x` is one column, with its header. It holds numbers or dates where there is an `x_range`, and else texts."""

    place: Area
    x: Area
    series: Sequence[Series]
    x_title: str = ""
    y_title: str = ""
    x_range: tuple[float, float] | None = None
    y_range: tuple[float | None, float | None] | None = None
    x_format: str = "General"
    y_format: str = "#,##0"
    is_sideways: bool = False
    gap: int = 30  # between columns, in percent of one
    has_legend: bool = True


@dataclass
class Page:
    """`role` is empty for a sheet that belongs to the planner from then on."""

    title: str
    role: str = ""
    rows: list[Row] = field(default_factory=list)
    widths: list[Width] = field(default_factory=list)
    font: str = "Calibri"
    frozen: tuple[int, int] = (0, 0)  # rows and columns
    merged: list[Area] = field(default_factory=list)
    rules_area: Area | None = None
    rules: Sequence[Rule] = ()
    hints: list[Hint] = field(default_factory=list)
    links: dict[tuple[int, int], Place] = field(default_factory=dict)
    filter_area: Area | None = None
    pictures: list[Picture] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    guard: str = ""  # what to say to whoever types on it
    is_hidden: bool = False  # in a new workbook
    gridlines: bool = False
    tab_colour: str | None = None
    paper: str = "A4"
    printed: Area | None = None
    repeated: range = range(0)  # the rows that head each printed page
    repeated_columns: range = range(0)
    pages_wide: int = 1
    breaks: list[int] = field(default_factory=list)  # rows that begin a page
    one_page: bool = False
    footer: tuple[str, str] = ("", "")  # left and centre; page numbers go on the right
    inputs: str = ""  # a fingerprint of the plan that it shows
