"""A chart of free lines, marks and labels, each series with x and y values of its own.

In Excel it is a scatter chart with hidden axes. Weights and sizes are in points.
"""

from collections.abc import Sequence
from datetime import datetime
from typing import Literal, NamedTuple

Dashes = Literal["solid", "dashed", "dotted"]
Marker = Literal["diamond", "ring"]
Side = Literal["left", "right", "centre"]


class Pen(NamedTuple):
    """How a line is drawn. With a `marker`, only that is drawn, at each point and `weight` wide."""

    colour: str
    weight: float
    dashes: Dashes = "solid"
    marker: Marker | None = None


class Lettering(NamedTuple):
    """How labels look, and on which side of their points they stand."""

    colour: str
    size: float
    side: Side = "centre"
    is_bold: bool = False
    fill: str | None = None  # behind the text


class FigureSeries(NamedTuple):
    """One series. Its x values are in `column` and its y values in the next. A blank is a gap."""

    header_row: int  # the cell above the y values has the series' name
    column: int
    point_count: int
    style: Pen | Lettering
    is_in_legend: bool = False
    labels: Sequence[str] = ()  # one for each point, if the style is a Lettering


class Bounds(NamedTuple):
    """The values at the two edges of a chart: left and right, or bottom and top."""

    first: float | datetime
    last: float | datetime


class FigureAxes(NamedTuple):
    """What a chart's edges stand for, and how much of its width the legend takes at the right."""

    x: Bounds
    y: Bounds
    legend_share: float
    legend_height_share: float
