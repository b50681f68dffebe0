"""Turn a lane's strokes into stretches of time, and find the days off that the bars leave out."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import chain, pairwise

from pn_excel.exchange.tables.bars.ink.strokes import Stroke
from pn_excel.exchange.tables.bars.timescale.axis import Axis
from pn_excel.exchange.tables.bars.timescale.periods import (
    DAY,
    Period,
    midnight_before,
)
from pn_excel.exchange.tables.lenient.weeks import (
    FIVE_DAYS,
    SATURDAY_TO_THURSDAY,
    SEVEN_DAYS,
    SIX_DAYS,
    SUNDAY_TO_THURSDAY,
)

_WEEKDAYS = frozenset(FIVE_DAYS)
_EVERY_DAY = frozenset(SEVEN_DAYS)
# From the shortest. A day off that none of these has becomes a holiday in each week.
_WEEKS = (FIVE_DAYS, SUNDAY_TO_THURSDAY, SIX_DAYS, SATURDAY_TO_THURSDAY, SEVEN_DAYS)
_SNAP = 0.12  # of a column. A shape that ends so near its edge is meant to end there.
_LEAST_COVER = 0.4  # of a day's column, for a shape to take in that day
_LEAST_CROSSINGS = 2  # of bars that all leave a day out, for that to be no chance
_MOST_DAYS_OFF = 2  # in a week


@dataclass(frozen=True)
class WorkTime:
    """When a chart's work goes on. Monday is 0."""

    weekdays: frozenset[int]
    holidays: frozenset[datetime] = frozenset()

    def days_in(self, period: Period) -> list[datetime]:
        """List the working days that a period touches."""
        return [
            day
            for day in period.days()
            if day.weekday() in self.weekdays and day not in self.holidays
        ]


def periods_of(strokes: Iterable[Stroke], axis: Axis) -> list[Period]:
    """Give the time that strokes cover, in order, with periods that touch joined into one."""
    pieces = sorted(piece for stroke in strokes for piece in _pieces(stroke, axis))
    joined: list[Period] = []
    for piece in pieces:
        if joined and piece.start <= joined[-1].end:
            joined[-1] = Period(joined[-1].start, max(joined[-1].end, piece.end))
        elif piece.length:
            joined.append(piece)
    return joined


def work_time_of(
    bars: Sequence[Sequence[Period]], axis: Axis, shaded_columns: Collection[int]
) -> WorkTime:
    """Find the working week and the holidays. `bars` holds the periods of each lane's bar."""
    if axis.step < DAY:
        return WorkTime(_EVERY_DAY)
    painted = _days_of(chain.from_iterable(bars))
    shaded = _days_of(map(axis.period_of, shaded_columns))
    skipped: Counter[datetime] = Counter()  # for each day, the bars that have a gap on it
    for bar in bars:
        for gap in _gaps(bar):
            skipped.update(gap.days())

    if axis.step > DAY:
        weekdays = _WEEKDAYS if axis.has_weekends else _EVERY_DAY
        days_off = shaded.intersection(skipped)
    else:
        weekdays = _working_week(bars, painted, skipped, axis)
        days_off = _days_left_out(skipped, shaded, shown=_days_of(axis.periods))
    if not axis.year:  # a holiday needs a date
        return WorkTime(weekdays)
    holidays = frozenset(day for day in days_off - painted if day.weekday() in weekdays)
    return WorkTime(weekdays, holidays)


def _days_of(periods: Iterable[Period]) -> set[datetime]:
    return {day for period in periods for day in period.days()}


def _days_left_out(
    skipped: Counter[datetime], shaded: Collection[datetime], shown: Collection[datetime]
) -> set[datetime]:
    """Keep the skipped days that several bars skip, that are shaded, or that have no column."""
    return {
        day
        for day, count in skipped.items()
        if count >= _LEAST_CROSSINGS or day in shaded or day not in shown
    }


def stretches_of(periods: Sequence[Period], axis: Axis, work_time: WorkTime) -> list[Period]:
    """Trim periods to working time, and join those between which there is none."""
    if axis.step >= DAY:
        trimmed = [days for days in map(work_time.days_in, periods) if days]
        periods = [Period(days[0], days[-1] + DAY) for days in trimmed] or periods
    stretches: list[Period] = []
    for period in periods:
        if stretches and not work_in(Period(stretches[-1].end, period.start), axis, work_time):
            stretches[-1] = Period(stretches[-1].start, period.end)
        else:
            stretches.append(period)
    return stretches


def work_in(period: Period, axis: Axis, work_time: WorkTime) -> timedelta:
    """Measure the working days in a period, or on an axis of hours the hours that it shows."""
    if axis.step >= DAY:
        return len(work_time.days_in(period)) * DAY
    overlaps = (
        min(period.end, shown.end) - max(period.start, shown.start) for shown in set(axis.periods)
    )
    return sum((overlap for overlap in overlaps if overlap > timedelta()), timedelta())


def _pieces(stroke: Stroke, axis: Axis) -> list[Period]:
    """Give the time that a stroke covers in each column. A shape may cover only a part of one."""
    pieces = []
    for column in range(math.floor(stroke.left), math.ceil(stroke.right)):
        period = axis.period_of(column)
        start = max(0.0, stroke.left - column)
        end = min(1.0, stroke.right - column)
        if period.length <= DAY:
            if end - start >= min(_LEAST_COVER, (stroke.right - stroke.left) / 2):
                pieces.append(period)
        else:
            pieces.append(Period(_day_at(period, start), _day_at(period, end)))
    return pieces


def _day_at(period: Period, share: float) -> datetime:
    """Give the midnight that is nearest to a share of the way through a period."""
    if share <= _SNAP:
        return period.start
    if share >= 1 - _SNAP:
        return period.end
    return midnight_before(period.start + share * period.length + DAY / 2)


def _gaps(periods: Sequence[Period]) -> list[Period]:
    return [Period(before.end, after.start) for before, after in pairwise(periods)]


def _working_week(
    bars: Sequence[Sequence[Period]],
    painted: Collection[datetime],
    skipped: Collection[datetime],
    axis: Axis,
) -> frozenset[int]:
    """Find the working days of a chart that has a column for each day.

    A weekday is off if bars leave it out week after week, and never take it in. A weekend that bars
    only run through is off too, since planners paint over it: work on it shows as a bar's end.
    """
    used = {day.weekday() for day in painted}
    weeks_skipped = Counter(day.weekday() for day in skipped)
    left_out = {day for day in _EVERY_DAY - used if weeks_skipped[day] >= _LEAST_CROSSINGS}
    if len(left_out) > _MOST_DAYS_OFF:  # the bars are too few to show a week
        left_out = set()
    if not axis.has_weekends:
        return _EVERY_DAY - left_out
    weekend = used - _WEEKDAYS
    ends = {day.weekday() for bar in bars for start, end in bar for day in (start, end - DAY)}
    if axis.year and weekend.isdisjoint(ends):
        weekend = set()
    worked = (_WEEKDAYS - left_out) | weekend
    return frozenset(next(week for week in _WEEKS if worked.issubset(week)))
