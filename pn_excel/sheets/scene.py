"""A drawing, which the diagram and the PDF are both made of."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

Point = tuple[float, float]


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str
    stroke: str | None = None
    weight: float = 1


class Line(NamedTuple):
    points: Sequence[Point]
    colour: str
    weight: float = 1
    dashed: bool = False
    has_head: bool = False

    def head(self) -> list[Point]:
        (x, y), back = self.points[-1], math.copysign(8, self.points[-2][0] - self.points[-1][0])
        return [(x, y), (x + back, y - 4), (x + back, y + 4)]


class Words(NamedTuple):
    x: float
    y: float  # of the baseline
    text: str
    size: float
    colour: str
    anchor: str = "start"
    is_bold: bool = False  # this and Shape are for PDF alone


class Shape(NamedTuple):
    points: Sequence[Point]
    fill: str


@dataclass
class Scene:
    width: float
    height: float
    boxes: list[Box] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)
    areas: list[Shape] = field(default_factory=list)  # under the lines
