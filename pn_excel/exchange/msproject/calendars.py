"""Read Project's calendars.

A calendar starts from its base calendar, if it has one. Its WeekDays give the ordinary week, its
WorkWeeks give another week for a range of dates, and its Exceptions give days that may recur.
"""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import islice
from typing import Any
from xml.etree.ElementTree import Element

from dateutil import rrule

from pn_excel.exchange.calendars import Days, calendar_of, minute_of_day, tidy_hours
from pn_excel.exchange.imported import Remarks
from pn_excel.exchange.msproject.mspdi import (
    DAILY_EXCEPTION,
    NO_UID,
    read_datetime,
    read_int,
    weekday_of,
)
from pn_excel.plan import STANDARD_DAY, Calendar, Hours

_MOST_DAYS = 20_000  # of one exception
_MOST_BASES = 5  # so that calendars that are based on each other come to an end

# An exception's Type says how it recurs. Any other type recurs daily.
_YEARLY_BY_DATE = 2  # "25 December"
_YEARLY_BY_POSITION = 3  # "the last Monday of May"
_MONTHLY_BY_DATE = 4
_MONTHLY_BY_POSITION = 5
_WEEKLY = 6
_FREQUENCIES = {
    _YEARLY_BY_DATE: rrule.YEARLY,
    _YEARLY_BY_POSITION: rrule.YEARLY,
    _MONTHLY_BY_DATE: rrule.MONTHLY,
    _MONTHLY_BY_POSITION: rrule.MONTHLY,
    _WEEKLY: rrule.WEEKLY,
}
# The weekdays of each MonthItem: any day, a weekday, a weekend day, then Sunday to Saturday.
_MONTH_ITEMS = (range(7), range(5), (5, 6), (6,), (0,), (1,), (2,), (3,), (4,), (5,))
# Each MonthPosition: the first to the fourth, then the last.
_MONTH_POSITIONS = (1, 2, 3, 4, -1)


class FileCalendars:
    """The calendars of a Project file, by UID. Each is read when it is first asked for."""

    def __init__(self, root: Element, minutes_per_day: int, remarks: Remarks) -> None:
        self._elements = {
            read_int(element, "UID"): element for element in root.iterfind("Calendars/Calendar")
        }
        self._minutes_per_day = minutes_per_day
        self._remarks = remarks
        self.already_read: dict[str, Calendar] = {}  # by the text of the UID

    def __contains__(self, uid: object) -> bool:
        return uid in self._elements

    def __getitem__(self, uid: int) -> Calendar:
        """The calendar with this UID, or the standard one if the file lacks it."""
        key = str(uid)
        if key not in self.already_read:
            self.already_read[key] = self._read(uid)
        return self.already_read[key]

    def plainest_uid(self, uid: int) -> int:
        """The UID of a calendar's base if the two have the same working time, or else its own."""
        base_uid = read_int(self._elements[uid], "BaseCalendarUID", NO_UID)
        if base_uid not in self._elements:
            return uid
        calendar = self[uid]
        base = self[base_uid]
        if calendar.week == base.week and calendar.special_days == base.special_days:
            return base_uid
        return uid

    def _read(self, uid: int) -> Calendar:
        name = "Standard"
        if uid in self._elements:
            name = self._elements[uid].findtext("Name") or name

        week = list(Calendar().week)
        special_days: Days = {}
        holiday_names: dict[date, str] = {}
        for element in self._bases_first(uid):
            for weekday, hours in _hours_by_weekday(element).items():
                week[weekday] = hours
            _add_work_weeks(element, special_days)
            _add_exceptions(element, special_days)
            holiday_names |= _holiday_names(element)

        if not any(week):
            self._remarks.add("import_calendar_missing", name)
            week = list(Calendar().week)
        return calendar_of(name, week, special_days, self._minutes_per_day, holiday_names)

    def _bases_first(self, uid: int) -> list[Element]:
        """A calendar's element, after those of the calendars that it is based on."""
        chain: list[Element] = []
        while uid in self._elements and len(chain) <= _MOST_BASES:
            element = self._elements[uid]
            chain.insert(0, element)
            uid = read_int(element, "BaseCalendarUID", NO_UID)
        return chain


def _hours_by_weekday(element: Element) -> dict[int, Hours]:
    """The weekdays that a calendar or a work week sets, from Monday as 0."""
    hours_by_weekday = {}
    for day in element.iterfind("WeekDays/WeekDay"):
        day_type = read_int(day, "DayType")
        if day_type:  # 0 marks an exception
            hours_by_weekday[weekday_of(day_type)] = _working_hours(day)
    return hours_by_weekday


def _add_work_weeks(calendar: Element, special_days: Days) -> None:
    """Add the days of a calendar's work weeks, apart from those that are special already."""
    for work_week in calendar.iterfind("WorkWeeks/WorkWeek"):
        hours_by_weekday = _hours_by_weekday(work_week)
        for day in _days_covered(work_week):
            if day.weekday() in hours_by_weekday:
                special_days.setdefault(day, hours_by_weekday[day.weekday()])


def _add_exceptions(calendar: Element, special_days: Days) -> None:
    """Add the days of a calendar's exceptions. A plain run of days overrides one that recurs."""
    exceptions = sorted(calendar.iterfind("Exceptions/Exception"), key=_is_daily)
    if not exceptions:
        # Project 2003 kept exceptions among the weekdays. Later versions write both forms.
        weekdays = calendar.iterfind("WeekDays/WeekDay")
        exceptions = [day for day in weekdays if not read_int(day, "DayType")]
    for exception in exceptions:
        hours = _working_hours(exception)
        special_days.update(dict.fromkeys(_days_covered(exception), hours))


def _is_daily(exception: Element) -> bool:
    return read_int(exception, "Type", DAILY_EXCEPTION) == DAILY_EXCEPTION


def _holiday_names(calendar: Element) -> dict[date, str]:
    """The name of each day that one of the calendar's own named exceptions covers."""
    names: dict[date, str] = {}
    for exception in calendar.iterfind("Exceptions/Exception"):
        name = exception.findtext("Name")
        if name:
            names |= dict.fromkeys(_days_covered(exception), name.strip())
    return names


def _working_hours(day: Element) -> Hours:
    """The hours of a weekday or an exception. A working day with none has the standard ones."""
    if not read_int(day, "DayWorking"):
        return ()
    periods = [
        (
            minute_of_day(period.findtext("FromTime", "")),
            minute_of_day(period.findtext("ToTime", "")),
        )
        for period in day.iterfind("WorkingTimes/WorkingTime")
        if period.findtext("FromTime")
    ]
    return tidy_hours(periods) or STANDARD_DAY


def _days_covered(element: Element) -> Iterator[date]:
    """The days on which an exception or a work week applies."""
    first = read_datetime(element, "TimePeriod/FromDate")
    last = read_datetime(element, "TimePeriod/ToDate")
    if first is None or last is None:
        return
    recurrence = _recurrence(element)
    midnight = datetime(first.year, first.month, first.day)
    until = min(last, midnight + timedelta(_MOST_DAYS))
    occurrences = rrule.rrule(dtstart=midnight, until=until, **recurrence)
    for occurrence in islice(occurrences, _MOST_DAYS):
        yield occurrence.date()


def _recurrence(exception: Element) -> dict[str, Any]:
    """Translate how an exception recurs into the arguments of dateutil's `rrule`."""
    kind = read_int(exception, "Type", DAILY_EXCEPTION)
    arguments: dict[str, Any] = {
        "freq": _FREQUENCIES.get(kind, rrule.DAILY),
        "interval": max(1, read_int(exception, "Period")),
    }
    if kind in (_YEARLY_BY_DATE, _YEARLY_BY_POSITION):
        arguments["bymonth"] = read_int(exception, "Month") % 12 + 1  # January is 0 in the file

    if kind in (_YEARLY_BY_DATE, _MONTHLY_BY_DATE):
        arguments["bymonthday"] = min(31, max(1, read_int(exception, "MonthDay")))
    elif kind in (_YEARLY_BY_POSITION, _MONTHLY_BY_POSITION):
        arguments["byweekday"] = _MONTH_ITEMS[read_int(exception, "MonthItem")]
        arguments["bysetpos"] = _MONTH_POSITIONS[read_int(exception, "MonthPosition")]
    elif kind == _WEEKLY:
        day_bits = read_int(exception, "DaysOfWeek")  # the lowest bit is Sunday
        arguments["byweekday"] = [weekday_of(bit + 1) for bit in range(7) if day_bits & (1 << bit)]
        arguments["wkst"] = rrule.SU
    return arguments
