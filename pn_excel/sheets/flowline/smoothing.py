"""Smooth the lines of a crowded chart, and thin their points by the Douglas-Peucker algorithm."""

import math
from collections.abc import Sequence

from pn_excel.sheets.flowline.figure import Path
from pn_excel.sheets.scene import Point

# In points.
SMALLEST_GAP = 6
_TOLERANCE = 0.8
_ROUNDS_OF_AVERAGING = 8


def smoothed(paths: Sequence[Path]) -> list[Path]:
    """Close the gaps that are too small to see, and drop the corners that hardly bend a line."""
    joined: list[list[Point]] = []
    for path in paths:
        is_outline = path[0] == path[-1]
        if joined and not is_outline and math.dist(joined[-1][-1], path[0]) <= SMALLEST_GAP:
            joined[-1] += path
        else:
            joined.append(list(path))
    return [_simplified(_averaged(path)) for path in joined]


def _averaged(path: Path) -> Path:
    """Draw each point towards its two neighbours, where both are near. The ends stay."""
    for _ in range(_ROUNDS_OF_AVERAGING if path[0] != path[-1] else 0):
        inner = []
        for before, point, after in zip(path, path[1:], path[2:], strict=False):
            if math.dist(before, after) <= 2 * SMALLEST_GAP:
                point = _midway(point, _midway(before, after))
            inner.append(point)
        path = [path[0], *inner, path[-1]]
    return path


def _midway(one: Point, other: Point) -> Point:
    return (one[0] + other[0]) / 2, (one[1] + other[1]) / 2


def _simplified(path: Path) -> Path:
    """Keep both ends, and between any two kept points the one furthest off, if that is far."""
    if path[0] == path[-1]:
        return path
    kept = {0, len(path) - 1}
    spans = [(0, len(path) - 1)]
    while spans:
        first, last = spans.pop()
        offsets = {
            index: _offset(path[index], path[first], path[last]) for index in range(first + 1, last)
        }
        furthest = max(offsets, key=offsets.__getitem__, default=None)
        if furthest is not None and offsets[furthest] > _TOLERANCE:
            kept.add(furthest)
            spans += [(first, furthest), (furthest, last)]
    return [path[index] for index in sorted(kept)]


def _offset(point: Point, start: Point, end: Point) -> float:
    """The distance from a point to the line through two others."""
    length = math.dist(start, end)
    if not length:
        return math.dist(point, start)
    (x, y), (start_x, start_y), (end_x, end_y) = point, start, end
    return abs((end_x - start_x) * (y - start_y) - (end_y - start_y) * (x - start_x)) / length
