"""The names beside the bars of a printed chart, placed where the links leave room.

A name goes after its bar, else within it, else before it. It moves on a little to get past lines.
Those that still cross it are broken there, by `clearance.py`.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pn_excel.sheets import look
from pn_excel.sheets.printing.axis import Axis
from pn_excel.sheets.printing.clearance import (
    Rectangle,
    Stretch,
    area_around,
    area_of,
    crossings,
    text_band,
)
from pn_excel.sheets.printing.fonts import truncated, width_of
from pn_excel.sheets.printing.frame import INK, SMALLEST_TEXT, SMALLEST_TEXT_DROP
from pn_excel.sheets.printing.links import MAX_LAG_COLOUR
from pn_excel.sheets.scene import Scene, TextLabel

_WIDEST_NAME = 230
_WIDEST_NOTE = 160
_NARROWEST_NAME = 25  # less would say nothing
_LEAST_SHARE_KEPT = 0.7
_GAP_AFTER_BAR = 8
_GAP_WITHIN_BAR = 2
_GAP_BEFORE_BAR = 9
_GAP_FROM_LINE = 3
_GAP_FROM_EDGE = 2
# From the middle of the row to the baseline. The float and the baseline's bar run beneath.
_DROP_BESIDE_BAR = 0.7
_FURTHEST_SHIFT = 28  # beyond that, a name would seem to belong to something else
_FURTHEST_TO_STAY_WHOLE = 70  # from its bar, for a name that would otherwise be cut
_LONGEST_CROSSING = 2  # in x. A line that takes longer runs along the row.


class NamedBar(NamedTuple):
    """A bar that is in view, and what to write by it."""

    name: str
    note: str  # on its maximum lags
    left: float
    right: float
    middle: float
    # The colour for a name within it, or None if the bar has several shades.
    inner_colour: str | None


class _Room(NamedTuple):
    """Somewhere for a name: "after", "within" or "before" its bar."""

    side: str
    left: float
    right: float
    distance: float  # beyond the usual gap from the bar

    @property
    def width(self) -> float:
        """How wide a name may be there."""
        return self.right - self.left


def write_names(chart: Scene, axis: Axis, bars: Sequence[NamedBar]) -> None:
    """Add the names to a chart that has all its lines, and the labels of its links."""
    bands = [
        text_band(bar.middle + _DROP_BESIDE_BAR, SMALLEST_TEXT, axis.left, axis.right)
        for bar in bars
    ]
    lines_by_band = crossings(chart.lines, bands)
    taken = [*map(area_of, chart.labels), *(area_around(shape.points) for shape in chart.shapes)]
    for bar, band in zip(bars, bands, strict=True):
        lines = lines_by_band[band]
        along = [line for line in lines if line.end - line.start > _LONGEST_CROSSING]
        inner_band = text_band(bar.middle + SMALLEST_TEXT_DROP, SMALLEST_TEXT, bar.left, bar.right)
        beside = along + _stretches_in(band, taken)
        within = along + _stretches_in(inner_band, taken)
        chart.labels += _labels(bar, _rooms(bar, axis, beside, within), lines)


def _stretches_in(band: Rectangle, areas: Sequence[Rectangle]) -> list[Stretch]:
    """The stretches of x that are taken by those areas which reach into a band."""
    reaching = [area for area in areas if area.top < band.bottom and band.top < area.bottom]
    return [Stretch(area.left, area.right) for area in reaching]


def _rooms(
    bar: NamedBar, axis: Axis, beside: Sequence[Stretch], within: Sequence[Stretch]
) -> list[_Room]:
    """List the places for a name, the best first, given the obstacles beside and within its bar."""
    rooms = []
    after = bar.right + _GAP_AFTER_BAR
    for free in _free_stretches(after, axis.right - _GAP_FROM_EDGE, beside):
        rooms.append(_Room("after", *free, distance=free.start - after))
    if bar.inner_colour:
        inside = _free_stretches(bar.left + _GAP_WITHIN_BAR, bar.right - _GAP_WITHIN_BAR, within)
        rooms += [_Room("within", *free, distance=0) for free in inside]
    before = bar.left - _GAP_BEFORE_BAR
    for free in reversed(list(_free_stretches(axis.left + _GAP_FROM_EDGE, before, beside))):
        rooms.append(_Room("before", *free, distance=before - free.end))
    return rooms


def _free_stretches(left: float, right: float, obstacles: Sequence[Stretch]) -> Iterator[Stretch]:
    for obstacle in sorted(obstacles):
        end = min(right, obstacle.start - _GAP_FROM_LINE)
        if end > left:
            yield Stretch(left, end)
        left = max(left, obstacle.end + _GAP_FROM_LINE)
    if right > left:
        yield Stretch(left, right)


def _labels(bar: NamedBar, rooms: Sequence[_Room], lines: Sequence[Stretch]) -> list[TextLabel]:
    """Write a name and its note in the best room, or cut short."""
    if not rooms:
        return []
    name = truncated(bar.name, SMALLEST_TEXT, _WIDEST_NAME)
    note = truncated(bar.note, SMALLEST_TEXT, _WIDEST_NOTE)
    note_width = width_of(f" {note}", SMALLEST_TEXT) if note else 0
    wanted = width_of(name, SMALLEST_TEXT) + note_width
    room = _best_room(rooms, wanted)
    if room.width < wanted:
        if room.width - note_width < _NARROWEST_NAME:
            return []  # the table has the name
        name = truncated(name, SMALLEST_TEXT, room.width - note_width)

    width = width_of(name, SMALLEST_TEXT) + note_width
    x = _least_crossed(room, width, lines)
    y = bar.middle + _DROP_BESIDE_BAR
    name_colour = INK
    note_colour = MAX_LAG_COLOUR
    if room.side == "within":
        y = bar.middle + SMALLEST_TEXT_DROP
        if bar.inner_colour == look.WHITE:
            name_colour = note_colour = look.WHITE
    labels = [TextLabel(x, y, name, SMALLEST_TEXT, name_colour)]
    if note:
        labels.append(TextLabel(x + width, y, note, SMALLEST_TEXT, note_colour, "end"))
    return labels


def _best_room(rooms: Sequence[_Room], wanted: float) -> _Room:
    """Choose the first room that is wide enough. A name is rather cut a little than put far off."""
    near = [room for room in rooms if room.distance <= _FURTHEST_SHIFT]
    in_reach = [room for room in rooms if room.distance <= _FURTHEST_TO_STAY_WHOLE]
    most_of_it = wanted * _LEAST_SHARE_KEPT
    for choices, least in ((near, wanted), (in_reach, wanted), (near, most_of_it), (rooms, wanted)):
        for room in choices:
            if room.width >= least:
                return room
    return max(rooms, key=lambda room: room.width)


def _least_crossed(room: _Room, width: float, lines: Sequence[Stretch]) -> float:
    """Find the x near its bar at which a text of this width begins, and meets the fewest lines."""
    if room.side == "before":
        nearest = room.right - width
        shifted = [line.start - _GAP_FROM_LINE - width for line in lines]
    else:
        nearest = room.left
        shifted = [line.end + _GAP_FROM_LINE for line in lines]
    choices = [nearest]
    for x in shifted:
        if room.left <= x <= room.right - width and abs(x - nearest) <= _FURTHEST_SHIFT:
            choices.append(x)

    def lines_met_and_shift(x: float) -> tuple[int, float]:
        met = [line for line in lines if x <= line.end and line.start <= x + width]
        return len(met), abs(x - nearest)

    return min(choices, key=lines_met_and_shift)
