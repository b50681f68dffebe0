"""The periods of a timescale that counts from the start of the job, and names no date.

They are laid out from a nominal Monday, so that weeks and weekends work as on a dated chart.
"""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from pn_excel.exchange.tables.bars.timescale.dated import Block
from pn_excel.exchange.tables.bars.timescale.header import Timescale
from pn_excel.exchange.tables.bars.timescale.labels import Kind
from pn_excel.exchange.tables.bars.timescale.periods import DAY, Period
from pn_excel.exchange.tables.bars.timescale.tiers import Tier, commonest, weekdays_of

NOMINAL_MONDAY = datetime(2001, 1, 8)

# A month is four weeks, as it is in a duration.
_DAYS_IN_UNIT = {"day": 1, "week": 7, "fortnight": 14, "month": 28, "quarter": 84, "year": 336}
_DAYS_OF_A_WEEK = range(5, 8)
_WEEKS_OF_A_MONTH = range(4, 6)


class Numbering(NamedTuple):
    """The periods of a timescale, and the unit in which they were counted."""

    blocks: list[Block]
    unit: str  # is "" if the header names none, and days were assumed
    has_weekends: bool = True  # a bare count of days does not show where they fall


def numbering_of(timescale: Timescale, bare_unit: str = "") -> Numbering | None:
    """Lay out weekdays, or the finest tier whose unit is known, or else the finest of all.

    That then counts in `bare_unit`, or with none in days.
    """
    weekdays = timescale.tier(Kind.WEEKDAY)
    if weekdays and len(weekdays.ticks) == len(timescale.tiers[0].ticks):
        return Numbering(_weekday_blocks(timescale, weekdays), "day")
    counted = [tier for tier in timescale.tiers if tier.kind in (Kind.COUNT, Kind.NUMBER)]
    if not counted:
        return None
    tier, unit = _tier_to_count_by(timescale, counted)
    if unit not in _DAYS_IN_UNIT:
        tier, unit = counted[0], bare_unit
    blocks = _counted_blocks(timescale, tier, unit or "day")
    return Numbering(blocks, unit, has_weekends=unit not in ("", "day"))


def _tier_to_count_by(timescale: Timescale, counted: Sequence[Tier]) -> tuple[Tier, str]:
    """Choose a tier and its unit. Five columns under a week are days, and four under a month weeks.

    `counted` has the finest first.
    """
    finest = counted[0]
    tier, unit = finest, timescale.unit_of(finest)
    for upper in counted[1:]:
        upper_unit = timescale.unit_of(upper)
        parts = upper.usual_width // finest.usual_width
        if upper_unit == "week" and parts in _DAYS_OF_A_WEEK:
            tier, unit = upper, upper_unit
        elif upper_unit == "month" and parts in _WEEKS_OF_A_MONTH and finest.unit != "day":
            unit = "week"
        elif parts > 1 and unit not in _DAYS_IN_UNIT:
            tier, unit = upper, upper_unit
    return tier, unit


def _weekday_blocks(timescale: Timescale, tier: Tier) -> list[Block]:
    day = NOMINAL_MONDAY - DAY
    blocks = []
    for weekday, span in zip(weekdays_of(tier), tier.spans(timescale.columns), strict=True):
        day += ((weekday - day.weekday() - 1) % 7 + 1) * DAY
        blocks.append(Block(span, Period(day, day + DAY)))
    return blocks


def _counted_blocks(timescale: Timescale, tier: Tier, unit: str) -> list[Block]:
    """Give each label as many units as lie between it and the next. 30, 60, 90 are 30 each."""
    steps = tier.differences
    usual = commonest([step for step in steps if step > 0] or [1])
    length = _DAYS_IN_UNIT[unit] * DAY
    start = NOMINAL_MONDAY
    blocks = []
    for step, span in zip([*steps, usual], tier.spans(timescale.columns), strict=True):
        # Days that are left out are days off, but weeks that are left out still pass.
        is_skip = step > usual and unit != "day"
        blocks.append(Block(span, Period(start, start + usual * length)))
        start += (step if is_skip else usual) * length
    return blocks
