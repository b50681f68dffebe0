"""Dates that may be whole days or exact minutes, in order."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta


def day_of(when: date) -> date:
    """Without its time of day."""
    return date.fromordinal(when.toordinal())


def is_on_later_day(when: date | None, other: date | None) -> bool:
    """Progress may be recorded at any time on the data date, so "after the data date" goes by days."""
    return when is not None and other is not None and when.toordinal() > other.toordinal()


def is_after(when: date, other: date) -> bool:
    """A bare date is a whole day, so that nothing on that day is before or after it."""
    if isinstance(when, datetime) and isinstance(other, datetime):
        return when > other
    return is_on_later_day(when, other)


def _first_minute(when: date) -> datetime:
    return when if isinstance(when, datetime) else datetime.combine(when, time())


def earliest(dates: Iterable[date | None]) -> date | None:
    return min(filter(None, dates), key=_first_minute, default=None)


def latest(dates: Iterable[date | None]) -> date | None:
    return max(filter(None, dates), key=_first_minute, default=None)


def next_monday(day: date) -> date:
    return day + timedelta(7 - day.weekday())
