"""The time scale of a printed bar chart.

A job too long for one page is split in time into tiles, each with an axis of its own.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from pn_excel.sheets import look
from pn_excel.sheets.language import Language
from pn_excel.sheets.printing.fonts import width_of
from pn_excel.sheets.printing.frame import CONTENT_TOP, SMALL_TEXT
from pn_excel.sheets.printing.table import BODY_TOP, HEADER_HEIGHT
from pn_excel.sheets.results.bars import LOWER_HEADER_FILL
from pn_excel.sheets.results.periods import PeriodKind, periods, round_steps
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.scene import Box, Polyline, Scene, TextLabel


class _Tiers(NamedTuple):
    """The periods of the header's two rows."""

    upper: PeriodKind
    lower: PeriodKind


class _TierStyle(NamedTuple):
    """How one row of the header looks, and the grid lines that run down from it."""

    top: float
    fill: str
    text_colour: str
    grid_colour: str
    is_bold: bool


# The fewest points that a day may have, on each time scale.
_LEAST_DAY_WIDTH = {"day": 11, "week": 2.2, "month": 0.7, "auto": 0.3, "quarter": 0.22}
_LEAST_DAYS = 5
_MOST_TILES = 30
_LEAD_IN = 12  # before the first bar
_MOST_NAME_ROOM = 100  # after the last bar
_MOST_NAME_SHARE = 0.2  # of the width

# The tiers for dates, by the fewest points that they need for a day.
_DATE_TIERS = {
    10: _Tiers("week", "day"),
    1.7: _Tiers("month", "monday"),
    0.62: _Tiers("year", "short_month"),
    0.15: _Tiers("year", "quarter"),
}
_COARSEST_TIERS = _Tiers("decade", "year")
# For a plan without dates, whose axis has day numbers.
_LEAST_PERIOD_WIDTH = 24
_LOWER_PERIODS_PER_UPPER = 5

_LEAST_SHADED_DAY_WIDTH = 2
_WIDEST_DAY_WITHOUT_WEEKDAY = 20
_TIER_HEIGHT = HEADER_HEIGHT / 2
_LABEL_BASELINE = 10  # from the top of its tier
_MONDAY_LABEL_OFFSET = 6.5  # to its middle
_DIVIDER_WIDTH = 0.5
_GRID_WIDTH = 0.4
_UPPER = _TierStyle(CONTENT_TOP, look.NAVY, look.WHITE, "B8C2CC", is_bold=True)
_LOWER = _TierStyle(
    CONTENT_TOP + _TIER_HEIGHT, LOWER_HEADER_FILL, look.NAVY, "E8EBEF", is_bold=False
)


@dataclass(frozen=True)
class Axis:
    """The positions from `first` to `last`, drawn from `left` to `right`."""

    first: float
    last: float
    left: float
    right: float

    @property
    def day_width(self) -> float:
        """The points that one day takes."""
        return (self.right - self.left) / (self.last - self.first)

    def x(self, position: float) -> float:
        """Place a position on the page. One that is out of view lies at the nearer end."""
        clamped = min(max(position, self.first), self.last)
        return self.left + (clamped - self.first) * self.day_width

    def holds(self, position: float) -> bool:
        """Whether a position is in view."""
        return self.first <= position <= self.last

    def overlaps(self, start: float, finish: float) -> bool:
        """Whether anything between two positions is in view."""
        return start <= self.last and finish >= self.first


def tiles(first: float, last: float, left: float, right: float, scale: str) -> list[Axis]:
    """Split the time from `first` to `last` into as many axes as keep the scale readable."""
    days = max(_LEAST_DAYS, last - first)
    width = right - left
    name_room = min(_MOST_NAME_ROOM, width * _MOST_NAME_SHARE)
    width_needed = days * _LEAST_DAY_WIDTH[scale] + name_room
    count = min(_MOST_TILES, math.ceil(width_needed / width))
    # The days fill the tiles side by side, but for a margin at each end of the whole.
    width_for_days = count * width - name_room - _LEAD_IN
    days_per_tile = days * width / width_for_days
    start = first - _LEAD_IN * days_per_tile / width
    edges = [start + days_per_tile * index for index in range(count + 1)]
    return [Axis(tile_first, tile_last, left, right) for tile_first, tile_last in pairwise(edges)]


def draw_axis(
    scene: Scene, axis: Axis, bottom: float, report: Report, is_day_off: Callable[[int], bool]
) -> None:
    """Draw the header, and under it the days off and the grid, down to `bottom`."""
    if report.is_dated and axis.day_width >= _LEAST_SHADED_DAY_WIDTH:
        _shade_days_off(scene, axis, bottom, is_day_off)
    tiers = _tiers(axis, report.is_dated)
    # The upper tier's grid lines lie over the lower one's.
    _draw_tier(scene, axis, bottom, tiers.lower, _LOWER, report.say)
    _draw_tier(scene, axis, bottom, tiers.upper, _UPPER, report.say)
    right_edge = [(axis.right, BODY_TOP), (axis.right, bottom)]
    scene.lines.append(Polyline(right_edge, _UPPER.grid_colour, _GRID_WIDTH))


def _shade_days_off(
    scene: Scene, axis: Axis, bottom: float, is_day_off: Callable[[int], bool]
) -> None:
    last_day = min(date.max.toordinal(), int(axis.last))
    for day in range(int(axis.first), last_day + 1):
        if is_day_off(day):
            left = axis.x(day)
            width = axis.x(day + 1) - left
            scene.boxes.append(Box(left, BODY_TOP, width, bottom - BODY_TOP, look.DAY_OFF))


def _tiers(axis: Axis, is_dated: bool) -> _Tiers:
    """Choose the finest periods that have room for their labels."""
    if not is_dated:
        days = next(step for step in round_steps() if step * axis.day_width >= _LEAST_PERIOD_WIDTH)
        return _Tiers(_LOWER_PERIODS_PER_UPPER * days, days)
    for least_day_width, tiers in _DATE_TIERS.items():
        if axis.day_width >= least_day_width:
            return tiers
    return _COARSEST_TIERS


def _draw_tier(
    scene: Scene, axis: Axis, bottom: float, kind: PeriodKind, style: _TierStyle, say: Language
) -> None:
    scene.boxes.append(Box(axis.left, style.top, axis.right - axis.left, _TIER_HEIGHT, style.fill))
    baseline = style.top + _LABEL_BASELINE
    for period, next_period in pairwise(periods(axis.first, axis.last, kind, say)):
        left = axis.x(period.position)
        right = axis.x(next_period.position)
        scene.boxes.append(Box(left, style.top, _DIVIDER_WIDTH, _TIER_HEIGHT, look.WHITE))
        scene.boxes.append(Box(left, BODY_TOP, _GRID_WIDTH, bottom - BODY_TOP, style.grid_colour))
        label = period.label
        if kind == "day" and right - left <= _WIDEST_DAY_WITHOUT_WEEKDAY:
            _, _, label = label.partition(" ")  # drop the weekday
        if kind == "monday" and period.position < axis.first:
            continue  # its number would stand over another day
        if width_of(label, SMALL_TEXT, style.is_bold) < right - left:
            x = (left + right) / 2
            if kind == "monday":  # the number is that of the week's first day
                x = min(x, left + _MONDAY_LABEL_OFFSET)
            scene.labels.append(
                TextLabel(
                    x, baseline, label, SMALL_TEXT, style.text_colour, "middle", style.is_bold
                )
            )
