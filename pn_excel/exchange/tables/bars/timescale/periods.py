"""Periods of time, and how one is shared out among the columns under its label."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from pn_excel.exchange.tables.lenient.weeks import SATURDAY

DAY = timedelta(days=1)
WEEK = timedelta(days=7)

_DAYS_IN_USUAL_MONTH = 30
_WEEKS_IN_LONG_MONTH = 5


class Period(NamedTuple):
    """A stretch of time, up to but not including `end`."""

    start: datetime
    end: datetime

    @property
    def length(self) -> timedelta:
        """The time from its start to its end."""
        return self.end - self.start

    def days(self) -> list[datetime]:
        """List the midnight that begins each day which it touches."""
        day = midnight_before(self.start)
        days = []
        while day < self.end:
            days.append(day)
            day += DAY
        return days


def midnight_before(moment: date) -> datetime:
    """Give the beginning of a moment's day."""
    return datetime(moment.year, moment.month, moment.day)


def month_start(year: int, month: int) -> datetime:
    """Give the first day of a month. The 13th is January of the next year."""
    years, month_index = divmod(month - 1, 12)
    return datetime(year + years, month_index + 1, 1)


def day_in_month(year: int, month: int, day: int) -> datetime:
    """Give a day. One past its month's end, as a form's 31 April, is the next month's first."""
    return min(month_start(year, month) + (day - 1) * DAY, month_start(year, month + 1))


def between(edges: Sequence[datetime]) -> list[Period]:
    """Give the periods from each edge to the next."""
    return [Period(*pair) for pair in pairwise(edges)]


def divided(period: Period, count: int) -> list[Period]:
    """Share out a period among `count` columns, in whole days unless it is shorter than one."""
    if count == 1 or not period.length:
        return [period] * count
    if period.length < DAY:
        return between([period.start + period.length * part / count for part in range(count + 1)])
    days = period.days()
    parts = _one_day_each(days, count) or _whole_months_each(period, count)
    if parts:
        return parts
    has_spare_days = count < len(days)
    if has_spare_days and _whole_months(period) == 1:
        return _parts_of_month(period, count)
    if has_spare_days and len(days) == WEEK.days:
        days = [day for day in days if day.weekday() < SATURDAY]
    return _even_parts(days, count)


def _one_day_each(days: Sequence[datetime], count: int) -> list[Period]:
    """Give each column a day, if weeks of seven, six or five days make just so many. Else []."""
    for last_weekday in (SATURDAY + 1, SATURDAY, SATURDAY - 1):
        shown = [day for day in days if day.weekday() <= last_weekday]
        if len(shown) == count:
            return [Period(day, day + DAY) for day in shown]
    return []


def _whole_months_each(period: Period, count: int) -> list[Period]:
    """Give each column the same number of whole months, if the period has so many. Else []."""
    months = _whole_months(period)
    if not months or months % count:
        return []
    first = period.start
    steps = range(0, months + 1, months // count)
    return between([month_start(first.year, first.month + step) for step in steps])


def _whole_months(period: Period) -> int:
    """Count the months of a period that runs from a first to a first. Any other has 0."""
    start, end = period
    if start.day != 1 or end.day != 1:
        return 0
    return (end.year - start.year) * 12 + end.month - start.month


def _parts_of_month(month: Period, count: int) -> list[Period]:
    """Divide as planners do: thirds from the 1st, 11th and 21st, and weeks from the 1st and 8th."""
    # A fifth week of two or three days could fall on a weekend, and hold no work.
    step = WEEK.days if count == _WEEKS_IN_LONG_MONTH - 1 else _DAYS_IN_USUAL_MONTH / count
    starts = [month.start + int(part * step) * DAY for part in range(count)]
    return between([*(min(start, month.end - DAY) for start in starts), month.end])


def _even_parts(days: Sequence[datetime], count: int) -> list[Period]:
    """Give each column its share of the days. If there are too few, several columns have one."""
    parts = []
    for part in range(count):
        first = part * len(days) // count
        last = max(first, (part + 1) * len(days) // count - 1)
        parts.append(Period(days[first], days[last] + DAY))
    return parts
