"""The vector graphics that the diagram and the PDF are both made of.

The origin is at the top left, and y grows downwards. A colour is six hexadecimal digits, "RRGGBB".
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

Point = tuple[float, float]  # x and y

_ARROWHEAD_LENGTH = 8
_ARROWHEAD_HALF_WIDTH = 4
_ANCHOR_SHARES = {"start": 0, "middle": 0.5, "end": 1}


class Box(NamedTuple):
    """A filled rectangle, given by its top left corner and its size."""

    x: float
    y: float
    width: float
    height: float
    fill: str
    stroke: str | None = None  # the colour of its outline, if it has one
    weight: float = 1  # the thickness of that outline


class Polyline(NamedTuple):
    """A run of straight segments through `points`, perhaps with an arrowhead at the last."""

    points: Sequence[Point]
    colour: str
    weight: float = 1  # its thickness
    dashed: bool = False
    has_arrowhead: bool = False
    has_flat_ends: bool = False  # for the PDF, whose lines otherwise reach beyond their points

    def arrowhead(self) -> list[Point]:
        """The three corners of the arrowhead, which points left or right like the last segment."""
        tip_x, tip_y = self.points[-1]
        previous_x, _ = self.points[-2]
        base_x = tip_x + math.copysign(_ARROWHEAD_LENGTH, previous_x - tip_x)
        return [
            (tip_x, tip_y),
            (base_x, tip_y - _ARROWHEAD_HALF_WIDTH),
            (base_x, tip_y + _ARROWHEAD_HALF_WIDTH),
        ]


class TextLabel(NamedTuple):
    """One line of text."""

    x: float
    y: float  # of the baseline
    text: str
    size: float
    colour: str
    anchor: str = "start"  # which part of the text is at x: "start", "middle" or "end"
    # Only the PDF heeds these two.
    is_bold: bool = False
    is_sideways: bool = False  # turned a quarter about its point, so that it reads upwards

    def lead(self, width: float) -> float:
        """How much of its text, which is so wide, lies before its point."""
        return width * _ANCHOR_SHARES[self.anchor]


class Picture(NamedTuple):
    """An image, given by its top left corner and its size. Only the PDF draws these."""

    x: float
    y: float
    width: float
    height: float
    png: bytes


class Polygon(NamedTuple):
    """A filled polygon. Only the PDF draws these."""

    points: Sequence[Point]
    fill: str


@dataclass
class Scene:
    """One drawing. From the back to the front it has boxes, areas, lines, shapes and labels."""

    width: float
    height: float
    boxes: list[Box] = field(default_factory=list)
    lines: list[Polyline] = field(default_factory=list)
    labels: list[TextLabel] = field(default_factory=list)
    shapes: list[Polygon] = field(default_factory=list)  # in front of the lines
    areas: list[Polygon] = field(default_factory=list)  # behind the lines
    pictures: list[Picture] = field(default_factory=list)  # behind the labels alone
    title: str = ""  # of a printed page, for its title block

    def add(self, other: "Scene") -> None:
        """Add all of another scene. Each thing goes in front of those of its own kind."""
        self.boxes += other.boxes
        self.areas += other.areas
        self.lines += other.lines
        self.shapes += other.shapes
        self.pictures += other.pictures
        self.labels += other.labels
