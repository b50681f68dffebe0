"""The periods of a timescale of hours, under dates or by themselves."""

from datetime import datetime, timedelta
from itertools import pairwise

from pn_excel.exchange.tables.bars.timescale.dated import Block, blocks_from, dates_of
from pn_excel.exchange.tables.bars.timescale.header import Timescale
from pn_excel.exchange.tables.bars.timescale.labels import Kind
from pn_excel.exchange.tables.bars.timescale.periods import DAY
from pn_excel.exchange.tables.bars.timescale.tiers import DATE_KINDS

_HOURS_IN_DAY = 24
_LEAST_HOURS_UNDER_A_DATE = 6
_FIRST_COUNTED_HOUR = 8  # "Hour 1" begins the working day


def minutes_of(timescale: Timescale) -> list[int]:
    """Give the time of day of each label of the finest tier. If those are no times, give []."""
    finest = timescale.tiers[0]
    if finest.kind is Kind.TIME:
        return finest.numbers
    if finest.kind not in (Kind.NUMBER, Kind.COUNT):
        return []
    if timescale.unit_of(finest) == "hour":
        counts_from_one = finest.numbers[0] == 1 and finest.numbers == sorted(finest.numbers)
        shift = _FIRST_COUNTED_HOUR - 1 if counts_from_one else 0
        return [(number + shift) * 60 for number in finest.numbers]
    if max(finest.numbers) > _HOURS_IN_DAY or not _has_wide_days(timescale):
        return []
    return [number * 60 for number in finest.numbers]


def _has_wide_days(timescale: Timescale) -> bool:
    """Whether its dates are single days, each with enough columns under it to be hours."""
    dates = timescale.tier(*DATE_KINDS)
    if dates is None or len(dates.ticks) < 2 or dates.usual_width < _LEAST_HOURS_UNDER_A_DATE:
        return False
    first, second, *_ = dates_of(dates, dates.ticks[0].label.year or 2000)
    return second - first <= 3 * DAY  # from a Friday to a Monday


def hour_blocks(timescale: Timescale, year: int, first_day: datetime) -> list[Block]:
    """Place each time on the date above it. With no dates, the first is on `first_day`."""
    spans = timescale.tiers[0].spans(timescale.columns)
    days_by_column = {}
    if dates := timescale.tier(*DATE_KINDS):
        columns = [tick.column for tick in dates.ticks]
        days_by_column = dict(zip(columns, dates_of(dates, year), strict=True))
    day = next(iter(days_by_column.values()), first_day)
    starts = []
    for span, (before, minutes) in zip(spans, pairwise([0, *minutes_of(timescale)]), strict=True):
        if minutes < before:
            day += DAY
        day = max(day, days_by_column.get(span.start, day))
        starts.append(day + timedelta(minutes=minutes))
    return blocks_from(starts, timescale.tiers[0], timescale.columns)
