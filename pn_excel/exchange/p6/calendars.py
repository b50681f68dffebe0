"""The calendars of a P6 file, each with what it inherits from its base calendar."""

from itertools import chain

from pn_excel.exchange.calendars import calendar_of
from pn_excel.exchange.imported import Remarks
from pn_excel.exchange.p6.calendar_data import CalendarData, read_calendar
from pn_excel.exchange.p6.fields import parse_number, parse_text
from pn_excel.exchange.p6.xer import Record
from pn_excel.plan import Calendar

_MOST_BASES = 5  # the longest chain of base calendars that is followed, since it may be a cycle
_DEFAULT_HOURS_PER_DAY = 8


class FileCalendars:
    """The CALENDAR table, by clndr_id. Each calendar is read when it is first asked for."""

    def __init__(self, records: list[Record], remarks: Remarks) -> None:
        self._records = {record["clndr_id"]: record for record in records}
        self._remarks = remarks
        self.already_read: dict[str, Calendar] = {}

    def __contains__(self, key: object) -> bool:
        return key in self._records

    def __getitem__(self, key: str) -> Calendar:
        """The calendar with this key. One that is missing gets the standard week, with a note."""
        if key not in self.already_read:
            self.already_read[key] = self._read(key)
        return self.already_read[key]

    def _read(self, key: str) -> Calendar:
        record = self._records.get(key, {})
        week, exceptions = self._data_with_bases(key)
        name = parse_text(record.get("clndr_name", f"Calendar {key}"))
        if week is None:
            self._remarks.add("import_calendar_missing", name)
            week = list(Calendar().week)
        hours_per_day = parse_number(record.get("day_hr_cnt")) or _DEFAULT_HOURS_PER_DAY
        return calendar_of(name, week, exceptions, 60 * hours_per_day)

    def _data_with_bases(self, key: str, depth: int = 0) -> CalendarData:
        """A calendar's working time, with its base's exceptions, and its week if it has none."""
        record = self._records.get(key)
        if record is None or depth > _MOST_BASES:
            return CalendarData(week=None, exceptions={})
        data = read_calendar(record.get("clndr_data", ""))
        base_data = self._data_with_bases(record.get("base_clndr_id", ""), depth + 1)
        return CalendarData(data.week or base_data.week, base_data.exceptions | data.exceptions)


def minutes_per_week(calendar: Calendar) -> int:
    """The working time of a calendar's ordinary week."""
    return sum(end - begin for begin, end in chain.from_iterable(calendar.week))
