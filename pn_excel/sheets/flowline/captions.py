"""Find room for each trade's name at its line, since twenty colours cannot be told apart.

The figure is cut into small squares, and a name goes where none has ink, with the shortest
leader to its line. Failing that, it lies on the line.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from pn_excel.sheets.flowline.figure import Label, Path, Rectangle, text_length
from pn_excel.sheets.flowline.work import TradeShapes, WorkShapes
from pn_excel.sheets.scene import Point

CAPTION_SIZE = 8
_HEIGHT = 11
_INSET = 7  # from the top of a block to the middle of a name
_PADDING = 4
_SQUARE = 3
_MOST_ANCHORS = 24  # the points of one trade's lines that are tried
_LEADER_LENGTHS = (7, 14, 28, 56, 84, 112)
_DIRECTIONS = ((1, 0), (-1, 0), (0, 1), (0, -1))
_DOT = 2  # at the end of a leader
# Costs, in squares of ink that a name covers.
_COST_OF_HIDING_ITS_LINE = 25
_COST_OF_AN_END = 2  # rather than the middle of its line
_COST_OF_LEAVING_ITS_BLOCK = 2
_COST_OF_A_LEADER = 0.1  # for each point of its length
_COST_OF_CROSSING = 1  # for each square of other work under a leader

_Square = tuple[int, int]


class Caption(NamedTuple):
    """A name on the figure, and the paths that lead from it to its line."""

    label: Label
    covers_ink: bool  # it then needs a plain background
    leader: Sequence[Path]


class _Option(NamedTuple):
    """A place that a name could take. The least is the best."""

    cost: float
    room: Rectangle
    covers_ink: bool = False
    leader: Path = ()  # from its line to the name


class CaptionPlacer:
    """Places names one after another, so that none lies on another."""

    def __init__(self, frame: Rectangle, shapes: WorkShapes, other_lines: Sequence[Path]) -> None:
        self._frame = frame
        self._trades = shapes.trades
        self._taken = {_square_of(point) for (point,) in shapes.milestones}
        self._ink_of = {trade: _ink_of(drawn) for trade, drawn in shapes.trades.items()}
        self._lines = _squares_along(other_lines)
        for drawn in shapes.trades.values():
            self._lines |= _squares_along(
                [*drawn.to_do, *drawn.done, *drawn.waits, *drawn.baseline]
            )
        self._work: set[_Square] = set().union(*self._ink_of.values())
        self._ink = self._lines | self._work

    def keep_clear(self, labels: Iterable[Label]) -> None:
        """Put no name on these labels, which are centred on their points."""
        for point, text in labels:
            room = Rectangle.around(point, text_length(text, CAPTION_SIZE), _HEIGHT)
            self._taken |= _squares_in(room)

    def place(self, text: str, trade: str) -> Caption | None:
        """Put a name inside a block, or beside or on a line. None if there is no room."""
        width = text_length(text, CAPTION_SIZE) + _PADDING
        options = [*self._options_in_blocks(trade, width), *self._options_at_lines(trade, width)]
        for _, room, covers_ink, leader in sorted(options):
            squares = _squares_in(room) | _squares_along([leader])
            if self._frame.holds(room) and self._taken.isdisjoint(squares):
                self._taken |= squares
                paths = [Rectangle.around(leader[0], _DOT, _DOT).outline, leader] if leader else []
                return Caption(Label(room.centre, text), covers_ink, paths)
        return None

    def _options_in_blocks(self, trade: str, width: float) -> Iterator[_Option]:
        """Try the middle, the top and the bottom of each block, which other lines may cross."""
        drawn = self._trades[trade]
        for block in [*drawn.blocks, *drawn.done_blocks][:_MOST_ANCHORS]:
            x, middle = block.centre
            for preference, y in enumerate((middle, block.top + _INSET, block.bottom - _INSET)):
                room = Rectangle.around((x, y), width, _HEIGHT)
                if block.holds(room) and self._lines.isdisjoint(_squares_in(room)):
                    yield _Option(preference - _COST_OF_LEAVING_ITS_BLOCK, room)

    def _options_at_lines(self, trade: str, width: float) -> Iterator[_Option]:
        points = list(_points_along(self._trades[trade].paths))
        anchors = points[:: len(points) // _MOST_ANCHORS + 1]
        others = self._work - self._ink_of[trade]
        for index, anchor in enumerate(anchors):
            off_centre = _COST_OF_AN_END * abs(index / len(anchors) - 0.5)
            room = Rectangle.around(anchor, width, _HEIGHT)
            covered = len(self._ink & _squares_in(room))
            yield _Option(covered + _COST_OF_HIDING_ITS_LINE + off_centre, room, covers_ink=True)
            for option in self._options_with_leaders(anchor, width):
                crossed = len(others & _squares_along([option.leader]))
                yield option._replace(cost=option.cost + off_centre + crossed * _COST_OF_CROSSING)

    def _options_with_leaders(self, anchor: Point, width: float) -> Iterator[_Option]:
        """Find the nearest clear place to the left, the right, above and below a point."""
        x, y = anchor
        for right, down in _DIRECTIONS:
            for length in _LEADER_LENGTHS:
                end_x, end_y = x + right * length, y + down * length
                centre = (end_x + right * width / 2, end_y + down * _HEIGHT / 2)
                room = Rectangle.around(centre, width, _HEIGHT)
                if self._ink.isdisjoint(_squares_in(room)):
                    yield _Option(length * _COST_OF_A_LEADER, room, leader=(anchor, (end_x, end_y)))
                    break


def _ink_of(shapes: TradeShapes) -> set[_Square]:
    blocks = map(_squares_in, (*shapes.blocks, *shapes.done_blocks))
    return _squares_along(shapes.paths).union(*blocks)


def _squares_along(paths: Iterable[Path]) -> set[_Square]:
    return set(map(_square_of, _points_along(paths)))


def _points_along(paths: Iterable[Path]) -> Iterator[Point]:
    """Yield points of some paths, no more than a square apart."""
    for path in paths:
        for (x, y), (next_x, next_y) in pairwise(path):
            steps = int(math.dist((x, y), (next_x, next_y)) / _SQUARE) + 1
            for step in range(steps):
                yield x + (next_x - x) * step / steps, y + (next_y - y) * step / steps


def _square_of(point: Point) -> _Square:
    x, y = point
    return int(x // _SQUARE), int(y // _SQUARE)


def _squares_in(room: Rectangle) -> set[_Square]:
    left, top = _square_of((room.left, room.top))
    right, bottom = _square_of((room.right, room.bottom))
    return set(product(range(left, right + 1), range(top, bottom + 1)))
