"""Find room for each trade's name at its line, since twenty colours cannot be told apart.

The figure is cut into small squares, and a name goes where it covers the fewest that have ink.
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
_CLEARANCE = 5  # between a line and a name beside it
_MOST_ANCHORS = 40  # the points of one trade's lines that are tried
# Costs, in squares of ink that a name covers.
_COST_OF_HIDING_ITS_LINE = 6
_COST_OF_ANOTHER_NEARBY = 4  # for each square: a name beside another's line seems to be that one's
_COST_OF_AN_END = 2  # rather than the middle of its line
_COST_OF_LEAVING_ITS_BLOCK = 2
_COST_OF_A_BASELINE = 0.3  # for each square

_Square = tuple[int, int]


class Caption(NamedTuple):
    """A trade's name on the figure."""

    label: Label
    covers_ink: bool  # it then needs a plain background


class _Option(NamedTuple):
    """A place that a name could take. The least is the best."""

    cost: float
    room: Rectangle
    covers_ink: bool


class CaptionPlacer:
    """Places names one after another, so that none lies on another."""

    def __init__(self, frame: Rectangle, shapes: WorkShapes, other_lines: Sequence[Path]) -> None:
        self._frame = frame
        self._trades = shapes.trades
        self._taken = {_square_of(point) for (point,) in shapes.milestones}
        self._ink_of = {trade: _ink_of(drawn) for trade, drawn in shapes.trades.items()}
        self._lines = _squares_along([*other_lines, *shapes.waits])
        self._baselines: set[_Square] = set()
        for drawn in shapes.trades.values():
            self._lines |= _squares_along([*drawn.to_do, *drawn.done])
            self._baselines |= _squares_along(drawn.baseline)
        self._ink = self._lines.union(*self._ink_of.values())

    def keep_clear(self, labels: Iterable[Label]) -> None:
        """Put no name on these labels, which are centred on their points."""
        for point, text in labels:
            room = Rectangle.around(point, text_length(text, CAPTION_SIZE), _HEIGHT)
            self._taken |= _squares_in(room)

    def place(self, text: str, trade: str) -> Caption | None:
        """Put a name inside a block, beside a line or on it. None if there is no room."""
        width = text_length(text, CAPTION_SIZE) + _PADDING
        options = [*self._options_in_blocks(trade, width), *self._options_at_lines(trade, width)]
        for _, room, covers_ink in sorted(options):
            if self._frame.holds(room) and self._taken.isdisjoint(_squares_in(room)):
                self._taken |= _squares_in(room)
                return Caption(Label(room.centre, text), covers_ink)
        return None

    def _options_in_blocks(self, trade: str, width: float) -> Iterator[_Option]:
        """Try the middle, the top and the bottom of each block, which other lines may cross."""
        drawn = self._trades[trade]
        for block in [*drawn.blocks, *drawn.done_blocks][:_MOST_ANCHORS]:
            x, middle = block.centre
            for preference, y in enumerate((middle, block.top + _INSET, block.bottom - _INSET)):
                room = Rectangle.around((x, y), width, _HEIGHT)
                crossed = len(self._lines & _squares_in(room))
                if block.holds(room):
                    yield _Option(crossed + preference - _COST_OF_LEAVING_ITS_BLOCK, room, False)

    def _options_at_lines(self, trade: str, width: float) -> Iterator[_Option]:
        points = list(_points_along(self._trades[trade].paths))
        anchors = points[:: len(points) // _MOST_ANCHORS + 1]
        own = self._ink_of[trade]
        across = width / 2 + _CLEARANCE
        down = _HEIGHT / 2 + _CLEARANCE
        for index, (x, y) in enumerate(anchors):
            off_centre = _COST_OF_AN_END * abs(index / len(anchors) - 0.5)
            room = Rectangle.around((x, y), width, _HEIGHT)
            covered = len(self._ink & _squares_in(room))
            yield _Option(covered + _COST_OF_HIDING_ITS_LINE + off_centre, room, True)
            for right, below in product((-across, 0, across), (-down, 0, down)):
                room = Rectangle.around((x + right, y + below), width, _HEIGHT)
                squares = _squares_in(room)
                if not self._ink.isdisjoint(squares):
                    continue
                others = len((self._ink & _squares_in(room.grown(_CLEARANCE))) - own)
                cost = others * _COST_OF_ANOTHER_NEARBY + off_centre
                yield _Option(
                    cost + _COST_OF_A_BASELINE * len(self._baselines & squares), room, False
                )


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
