"""Keep lines and labels apart: find what lies in a label's way, and break what must pass it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from pn_excel.sheets.printing.fonts import width_of
from pn_excel.sheets.scene import Point, Polyline, TextLabel

# How far letters reach above and below their baseline, in text sizes.
_ASCENT = 0.8
_DESCENT = 0.27
_SIDE_CLEARANCE = 1


class Rectangle(NamedTuple):
    """An area of a page."""

    left: float
    top: float
    right: float
    bottom: float


class Stretch(NamedTuple):
    """A part of the x axis, or of a segment that runs from 0 to 1."""

    start: float
    end: float


def text_band(baseline: float, size: float, left: float, right: float) -> Rectangle:
    """The area between two x that a line of text on this baseline could cover."""
    return Rectangle(left, baseline - _ASCENT * size, right, baseline + _DESCENT * size)


def area_of(label: TextLabel) -> Rectangle:
    """The area that no line may enter: a label's letters, and a little to each side."""
    width = width_of(label.text, label.size, label.is_bold)
    left = label.x - label.lead(width)
    return text_band(label.y, label.size, left - _SIDE_CLEARANCE, left + width + _SIDE_CLEARANCE)


def area_around(points: Sequence[Point]) -> Rectangle:
    """The smallest area that holds these points."""
    xs, ys = zip(*points, strict=True)
    return Rectangle(min(xs), min(ys), max(xs), max(ys))


class _Areas:
    """Rectangles about as high as a line of text, in which those that a segment meets are found."""

    def __init__(self, areas: Iterable[Rectangle]) -> None:
        self._areas = sorted(areas, key=lambda area: area.top)
        self._tops = [area.top for area in self._areas]
        self._tallest = max((area.bottom - area.top for area in self._areas), default=0)

    def met_by(self, start: Point, end: Point) -> Iterator[tuple[Rectangle, Stretch]]:
        """Yield each area that a segment enters, with the part of the segment that lies in it."""
        left, right = sorted((start[0], end[0]))
        top, bottom = sorted((start[1], end[1]))
        first = bisect_left(self._tops, top - self._tallest)
        last = bisect_right(self._tops, bottom)
        for area in self._areas[first:last]:
            is_near = area.left <= right and left <= area.right
            if is_near and (inside := _part_within(start, end, area)):
                yield area, inside


def _part_within(start: Point, end: Point, area: Rectangle) -> Stretch | None:
    """Clip a segment to a rectangle, by the method of Liang and Barsky (1984)."""
    enters, leaves = 0.0, 1.0
    limits = ((area.left, area.right), (area.top, area.bottom))
    for origin, target, (low, high) in zip(start, end, limits, strict=True):
        if origin == target:
            if not low <= origin <= high:
                return None
            continue
        first, second = sorted((edge - origin) / (target - origin) for edge in (low, high))
        enters = max(enters, first)
        leaves = min(leaves, second)
    return Stretch(enters, leaves) if enters < leaves else None


def _point_at(start: Point, end: Point, share: float) -> Point:
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share


def crossings(
    lines: Iterable[Polyline], bands: Sequence[Rectangle]
) -> dict[Rectangle, list[Stretch]]:
    """Find, for each band, the stretches of x in which lines pass through it, from the left."""
    found: dict[Rectangle, set[Stretch]] = {band: set() for band in bands}
    areas = _Areas(bands)
    for line in lines:
        for start, end in pairwise(line.points):
            for band, inside in areas.met_by(start, end):
                left, right = sorted(_point_at(start, end, share)[0] for share in inside)
                found[band].add(Stretch(left, right))
    return {band: sorted(stretches) for band, stretches in found.items()}


def broken_around(lines: Iterable[Polyline], labels: Iterable[TextLabel]) -> list[Polyline]:
    """Leave a gap in each line wherever it would pass behind a label, as maps do."""
    areas = _Areas(area_of(label) for label in labels if label.text)
    return [line._replace(points=piece) for line in lines for piece in _pieces(line.points, areas)]


def _pieces(points: Sequence[Point], areas: _Areas) -> Iterator[list[Point]]:
    """Yield the parts of a polyline that lie outside all the areas."""
    piece: list[Point] = []
    for start, end in pairwise(points):
        hidden = sorted(inside for _, inside in areas.met_by(start, end))
        reached = 0.0
        for gap in [*hidden, None]:
            visible_end = gap.start if gap else 1.0
            if visible_end > reached:
                piece = piece or [_point_at(start, end, reached)]
                piece.append(_point_at(start, end, visible_end))
            if gap:
                if piece:
                    yield piece
                piece = []
                reached = max(reached, gap.end)
    if piece:
        yield piece
