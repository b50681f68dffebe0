"""What a time-location chart is made of. All measures are points, from its top left corner."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pn_excel.plan.locations import Extent
from pn_excel.sheets import look
from pn_excel.sheets.figure_chart import Lettering, Pen
from pn_excel.sheets.scene import Point

Path = Sequence[Point]

LEGEND_ROW_HEIGHT = 15
_LETTER_WIDTH = 0.56  # of an average letter, in text sizes


class Rectangle(NamedTuple):
    """A part of the figure, by its four edges."""

    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def between(cls, corner: Point, opposite: Point) -> "Rectangle":
        """Make the rectangle that has these two corners."""
        left, right = sorted((corner[0], opposite[0]))
        top, bottom = sorted((corner[1], opposite[1]))
        return cls(left, top, right, bottom)

    @classmethod
    def around(cls, centre: Point, width: float, height: float) -> "Rectangle":
        """Make a rectangle of this size."""
        x, y = centre
        return cls(x - width / 2, y - height / 2, x + width / 2, y + height / 2)

    @property
    def width(self) -> float:
        """The distance from the left to the right."""
        return self.right - self.left

    @property
    def height(self) -> float:
        """The distance from the top to the bottom."""
        return self.bottom - self.top

    @property
    def centre(self) -> Point:
        """The point in the middle."""
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    @property
    def outline(self) -> Path:
        """The path around it, which ends where it begins."""
        left, top, right, bottom = self
        return [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]

    def grown(self, margin: float) -> "Rectangle":
        """The same rectangle with a margin all round. A negative one shrinks it."""
        left, top, right, bottom = self
        return Rectangle(left - margin, top - margin, right + margin, bottom + margin)

    def holds(self, other: "Rectangle") -> bool:
        """Whether all of another rectangle lies within this one."""
        is_within_sides = self.left <= other.left and other.right <= self.right
        return is_within_sides and self.top <= other.top and other.bottom <= self.bottom


class Lines(NamedTuple):
    """Paths that are drawn with one pen. A marker's paths have one point each."""

    title: str
    pen: Pen
    paths: Sequence[Path]
    is_in_legend: bool = False


class Fills(NamedTuple):
    """Rectangles of one colour."""

    title: str
    colour: str
    rectangles: Sequence[Rectangle]


class Label(NamedTuple):
    """One line of text, whose middle is as high as its point."""

    point: Point
    text: str


class Labels(NamedTuple):
    """Labels that look alike."""

    title: str
    lettering: Lettering
    labels: Sequence[Label]


@dataclass(frozen=True)
class Plot:
    """The framed part of a figure, and the times and the places that it shows.

    A time is a position, as `results/positions.py` defines it.
    """

    frame: Rectangle
    times: Extent
    places: Extent
    is_time_down: bool  # if not, time runs to the right and the places run up

    @property
    def points_per_day(self) -> float:
        """The scale of the time axis."""
        length = self.frame.height if self.is_time_down else self.frame.width
        return length / self.times.length

    @property
    def points_per_unit(self) -> float:
        """The scale of the location axis."""
        length = self.frame.width if self.is_time_down else self.frame.height
        return length / self.places.length

    def point(self, time: float, place: float) -> Point:
        """Find a time and a place on the figure."""
        along_time = (time - self.times.low) * self.points_per_day
        along_route = (place - self.places.low) * self.points_per_unit
        if self.is_time_down:
            return self.frame.left + along_route, self.frame.top + along_time
        return self.frame.left + along_time, self.frame.bottom - along_route

    def time_and_place(self, point: Point) -> tuple[float, float]:
        """Say what a point stands for, even one outside the frame."""
        x, y = point
        if self.is_time_down:
            along_time = y - self.frame.top
            along_route = x - self.frame.left
        else:
            along_time = x - self.frame.left
            along_route = self.frame.bottom - y
        time = self.times.low + along_time / self.points_per_day
        return time, self.places.low + along_route / self.points_per_unit

    def line_at_time(self, time: float) -> Path:
        """The line across all the places at one time."""
        return [self.point(time, place) for place in self.places]

    def line_at_place(self, place: float) -> Path:
        """The line through all the times at one place."""
        return [self.point(time, place) for time in self.times]


@dataclass
class Figure:
    """A whole chart. From the back to the front it has fills, lines and labels."""

    width: float
    height: float
    legend_width: float  # the legend stands at the right, within `width`
    plot: Plot
    fills: list[Fills] = field(default_factory=list)
    behind: list[Lines] = field(default_factory=list)  # the baseline, which anything may hide
    under: list[Lines] = field(default_factory=list)  # such as the grid
    work: list[Lines] = field(default_factory=list)
    over: list[Lines] = field(default_factory=list)  # such as the data date
    labels: list[Labels] = field(default_factory=list)

    @property
    def lines(self) -> list[Lines]:
        """All its lines, from the back to the front."""
        return [*self.behind, *self.under, *self.work, *self.over]

    @property
    def lines_by_importance(self) -> list[Lines]:
        """Its lines but for those `behind`, from the work to what lies furthest back."""
        return [*self.work, *self.over, *reversed(self.under)]

    @property
    def legend(self) -> list[Lines]:
        """The lines that the legend explains."""
        return [lines for lines in self.lines_by_importance if lines.is_in_legend]


def text_length(text: str, size: float) -> float:
    """Estimate how long a text is in points, in whichever font it is shown."""
    return look.text_width(text) * size * _LETTER_WIDTH
