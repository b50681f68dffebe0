"""A plan's calendars as clocks."""

from datetime import date, datetime
from functools import cache

from pn_excel.engine.rules import rules_of
from pn_excel.engine.time.clock import DAY, Clock, moment_of
from pn_excel.plan import Calendar, Hours, Plan, When
from pn_excel.plan.calendar import ALWAYS
from pn_excel.plan.limits import HOLIDAY_YEARS

# Day numbers need no real start. Any Monday gives the same ones.
_ANY_MONDAY = date(2001, 1, 1)


@cache
def public_holidays(code: str, start_year: int) -> tuple[date, ...]:
    """For a code such as JP or GB-SCT. Raises LookupError for an unknown one."""
    import holidays  # most plans never need it

    country, _, region = code.partition("-")
    if country not in holidays.list_supported_countries():
        raise LookupError(code)
    years = [start_year + offset for offset in HOLIDAY_YEARS]
    try:
        return tuple(sorted(holidays.country_holidays(country, subdiv=region or None, years=years)))
    except NotImplementedError as error:
        raise LookupError(code) from error


def special_hours(calendar: Calendar, start_year: int) -> dict[int, Hours]:
    """The hours of each day that differs from its usual weekday, by day number."""
    special: dict[int, Hours] = {}
    if calendar.country:
        special = {day.toordinal() - 1: () for day in public_holidays(calendar.country, start_year)}
    for days in calendar.special_days:
        for day in range(days.first.toordinal() - 1, (days.last or days.first).toordinal()):
            special[day] = days.hours
    return {day: hours for day, hours in special.items() if hours != calendar.week[day % 7]}


class Clocks:
    """One clock for each distinct calendar, so that two names for the same working time stay linear."""

    def __init__(self, plan: Plan) -> None:
        self._start = plan.start or _ANY_MONDAY
        self._calendars = {calendar.name: calendar for calendar in plan.calendars}
        self._by_shifts = rules_of(plan).keeps_whole_days
        self._by_content: dict[object, Clock] = {}
        self.origin = moment_of(self._start)
        self.wall = self._clock(ALWAYS)
        self.project = self._clock(plan.project_calendar)
        self._by_name = {"": self.project, plan.project_calendar.name: self.project}

    def _clock(self, calendar: Calendar) -> Clock:
        special = special_hours(calendar, self._start.year)
        content = (calendar.week, frozenset(special.items()), calendar.minutes_per_day)
        if content not in self._by_content:
            self._by_content[content] = Clock(
                calendar.week, special, calendar.minutes_per_day, self.origin, self._by_shifts
            )
        return self._by_content[content]

    def named(self, name: str) -> Clock:
        if name not in self._by_name:
            self._by_name[name] = self._clock(self._calendars[name])
        return self._by_name[name]

    def last_moment(self, when: When) -> int:
        """The latest finish that is still "by" `when`."""
        if isinstance(when, date):
            return moment_of(when) + (0 if isinstance(when, datetime) else DAY)
        return self.project.finish_at(self.project.minutes(when))
