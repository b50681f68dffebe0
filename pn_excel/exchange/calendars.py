"""Convert calendars to and from the form that other programs keep: a week, and single days."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from pn_excel.cells.text import plain
from pn_excel.engine.time.calendars import Clocks
from pn_excel.engine.time.clock import DAY, Clock
from pn_excel.exchange.imported import unique_name
from pn_excel.plan import Calendar, Hours, Plan, SpecialDays, limits

Days = dict[date, Hours]

_LONGEST_RANGE = 3000  # of special days, in days
_LONGEST_COMBINED_NAME = 80


def tidy_hours(periods: Iterable[tuple[int, int]]) -> Hours:
    """Sort a day's working periods, in minutes after midnight, and merge those that touch.

    A period that does not end after it begins runs to midnight, so (0, 0) is the whole day. Any
    other that ends just when it begins is dropped.
    """
    forward = []
    for begin, end in periods:
        if end > begin:
            forward.append((begin, end))
        elif end < begin or end == 0:
            forward.append((begin, DAY))
    merged: list[tuple[int, int]] = []
    for begin, end in sorted(forward):
        if merged:
            previous_begin, previous_end = merged[-1]
            if begin <= previous_end:
                merged[-1] = previous_begin, max(end, previous_end)
                continue
        merged.append((begin, end))
    return tuple(merged)


def tidy_calendar_name(calendar: Calendar) -> str:
    """Give a calendar's name as a plain text with single spaces, which is never empty."""
    return " ".join(plain(calendar.name).split()) or "Calendar"


def clock_of_calendar(calendar: Calendar) -> Clock:
    """Make the clock of a calendar that need not be in a plan."""
    return Clocks(Plan((), calendars=[calendar])).project


def minute_of_day(text: str) -> int:
    """Read a time such as 08:30:00, as both kinds of XML have it, in minutes from midnight."""
    hours, minutes, *_ = text.split(":")
    return int(hours) * 60 + int(minutes)


def calendar_of(
    name: str,
    week: Sequence[Hours],
    days: Mapping[date, Hours],
    minutes_per_day: float,
    names: Mapping[date, str] | None = None,
) -> Calendar:
    """Make a calendar from a week and single `days`, some of which may have `names`.

    If `minutes_per_day` is 0, the length of a day follows from the week.
    """
    calendar = Calendar(name, tuple(week), _special_days(week, days, names or {}))
    if minutes_per_day <= 0 or round(minutes_per_day) == calendar.minutes_per_day:
        return calendar
    return replace(calendar, hours_per_day=minutes_per_day / 60)


def _special_days(
    week: Sequence[Hours], days: Mapping[date, Hours], names: Mapping[date, str]
) -> tuple[SpecialDays, ...]:
    """Join like days in a row into ranges, dropping the days that are as the week says."""
    ranges: list[SpecialDays] = []
    for day, hours in sorted(days.items()):
        if hours == week[day.weekday()]:
            continue
        if not limits.FIRST_YEAR <= day.year <= limits.LAST_YEAR:
            continue
        name = names.get(day, "")
        if ranges and _continues(ranges[-1], day, hours, name):
            ranges[-1] = replace(ranges[-1], last=day)
        else:
            ranges.append(SpecialDays(day, None, hours, name))
    return tuple(ranges)


def _continues(earlier: SpecialDays, day: date, hours: Hours, name: str) -> bool:
    """Whether the range `earlier` can be extended to take in `day`."""
    if earlier.hours != hours or earlier.name != name:
        return False
    last = earlier.last or earlier.first
    return last + timedelta(1) == day and (day - earlier.first).days < _LONGEST_RANGE


def _days_in(special: SpecialDays) -> list[date]:
    """Every day of a range, from its first to its last."""
    last = special.last or special.first
    day_count = (last - special.first).days + 1
    return [special.first + timedelta(step) for step in range(day_count)]


def names_of_days(calendar: Calendar) -> dict[date, str]:
    """The name of each special day that has one. Where ranges overlap, the later row wins."""
    names = {}
    for special in calendar.special_days:
        if special.name:
            for day in _days_in(special):
                names[day] = special.name
    return names


def single_days(calendar: Calendar) -> Days:
    """The hours of each special day. Where ranges overlap, the later row wins."""
    days = {}
    for special in calendar.special_days:
        for day in _days_in(special):
            days[day] = special.hours
    return days


def union_of(calendars: Sequence[Calendar], minutes_per_day: int) -> Calendar:
    """Make a calendar that works whenever any of `calendars` does."""
    return _combined(calendars, _hours_of_any, " + ", minutes_per_day)


def intersection_of(first: Calendar, second: Calendar, minutes_per_day: int) -> Calendar:
    """Make a calendar that works only when both do. Its week may have no working time."""
    return _combined((first, second), _hours_of_both, " & ", minutes_per_day)


def _hours_of_any(days: Sequence[Hours]) -> Hours:
    return tidy_hours(period for hours in days for period in hours)


def _hours_of_both(days: Sequence[Hours]) -> Hours:
    first, second = days
    overlaps = [
        (max(begin, other_begin), min(end, other_end))
        for begin, end in first
        for other_begin, other_end in second
    ]
    return tidy_hours((begin, end) for begin, end in overlaps if begin < end)


def _combined(
    calendars: Sequence[Calendar],
    combine: Callable[[Sequence[Hours]], Hours],
    joiner: str,
    minutes_per_day: int,
) -> Calendar:
    """Make a calendar whose every day is `combine` of that day's hours in each of `calendars`."""
    week = [combine([calendar.week[weekday] for calendar in calendars]) for weekday in range(7)]
    tables = [single_days(calendar) for calendar in calendars]
    days = {}
    for day in set[date]().union(*tables):
        usual = [calendar.week[day.weekday()] for calendar in calendars]
        days[day] = combine(
            [table.get(day, hours) for table, hours in zip(tables, usual, strict=True)]
        )

    name = joiner.join(calendar.name for calendar in calendars)
    if not any(week):
        return Calendar(name, tuple(week))
    return calendar_of(name[:_LONGEST_COMBINED_NAME], week, days, minutes_per_day)


class _Use(NamedTuple):
    """A calendar of the source, and the one that stands for it in the plan."""

    source: Calendar  # held here, so that no other object can get its id()
    in_plan: Calendar


class UsedCalendars:
    """Collects the calendars that go into an imported plan, each under a name of its own.

    A calendar that nothing uses stays out.
    """

    def __init__(self, project: Calendar) -> None:
        self._by_source: dict[Calendar, Calendar] = {}
        self._by_working_time: dict[Calendar, Calendar] = {}
        self._names: set[str] = set()
        # By id(), since hashing a calendar reads all its holidays.
        self._uses: dict[int, _Use] = {}
        self.project = self.use(project)

    def use(self, calendar: Calendar, even_if_alike: bool = True) -> Calendar:
        """Take a calendar of the source into the plan, and return it as the plan has it.

        Without `even_if_alike`, an earlier one with the same working time is returned in its place.
        """
        if id(calendar) not in self._uses:
            self._uses[id(calendar)] = _Use(calendar, self._admit(calendar, even_if_alike))
        return self._uses[id(calendar)].in_plan

    def _admit(self, calendar: Calendar, even_if_alike: bool) -> Calendar:
        """Find the plan's calendar for this one of the source, or else add it."""
        if calendar in self._by_source:
            return self._by_source[calendar]
        days = single_days(calendar)
        working_time = calendar_of("", calendar.week, days, calendar.minutes_per_day)
        if not even_if_alike and working_time in self._by_working_time:
            return self._by_working_time[working_time]
        named = replace(calendar, name=unique_name(tidy_calendar_name(calendar), self._names))
        self._by_source[calendar] = named
        self._by_working_time.setdefault(working_time, named)
        return named

    def names_of(self, file_calendars: Mapping[str, Calendar]) -> dict[str, str]:
        """The plan's name for each of `file_calendars` that is used, by the file's key for it."""
        return {
            key: self._by_source[calendar].name
            for key, calendar in file_calendars.items()
            if calendar in self._by_source
        }

    def cell_text(self, calendar: Calendar) -> str:
        """What an activity's Calendar cell says: the name, or nothing for the project calendar."""
        if calendar is self.project:
            return ""
        return calendar.name

    def all(self) -> list[Calendar]:
        """The plan's calendars in the order of first use, so the project calendar is first."""
        return list(self._by_source.values())
