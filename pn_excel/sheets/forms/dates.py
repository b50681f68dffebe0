"""Dates as the site writes them: often with no year, and with day and month in either order.

A form reports the last few weeks, and the two readings of "3/5" lie at least a month apart. So the
period usually tells which is meant. It also shows up a date that a phone read the wrong way round.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from pn_excel.cells.cell import Cell, epoch_of
from pn_excel.cells.dates import date_of, date_order_of
from pn_excel.cells.text import Unreadable, as_text, plain
from pn_excel.plan import limits
from pn_excel.plan.dates import day_of
from pn_excel.sheets.forms.words import without_status

# Two numbers and perhaps a weekday: 3/5, 3.5. or 5/3(月).
_DAY_AND_MONTH = re.compile(r"(?<![\d/.\-])(\d{1,2}) ?[/.\-] ?(\d{1,2})\.?(?![\d/.\-])")
_ORDINAL = re.compile(r"(?:the )?(\d{1,2})(?:st|nd|rd|th)", re.IGNORECASE)  # the 24th
_NUMBER = re.compile(r"\d+")
_TIME_OF_DAY = re.compile(r"\s\d{1,2}:\d\d.*")
_HALF_A_YEAR = timedelta(days=183)
_LONGEST_DATE = 80  # characters
_MONTHS_IN_YEAR = 12
_AFTER_FALSE_LEAP_DAY = datetime(1900, 3, 1)  # Excel counts a 29 February 1900


class Period(NamedTuple):
    """The days on which the work that a form reports can be expected to lie."""

    first: date
    last: date

    def holds(self, when: date) -> bool:
        """Whether a date lies in the period."""
        return self.first <= day_of(when) <= self.last


def readings_of(cell: Cell, period: Period, uses_1904: bool) -> dict[str, date]:
    """Give each date that a cell may mean, under "day" or "month" for the part that comes first.

    A date with no year is put within half a year of the period's end. Raises Unreadable.
    """
    typed = _as_typed(cell, uses_1904)
    if isinstance(cell, str):
        cell = _bare_date(cell)
        if ordinal := _ORDINAL.fullmatch(cell):
            cell = _only_such_day(int(ordinal[1]), period) or cell
    readings = {}
    for order in ("day", "month"):
        for candidate, is_completed in _with_years(cell, period.last.year):
            with suppress(Unreadable):
                when = date_of(candidate, order, uses_1904)
                if not is_completed or abs(day_of(when) - period.last) <= _HALF_A_YEAR:
                    readings[order] = when
                    break
    if not readings:
        raise Unreadable("form_not_a_date", text=typed)
    return readings


def _as_typed(cell: Cell, uses_1904: bool) -> str:
    """Quote a cell. In a cell for dates, a spreadsheet has made 5 January 1900 of a 5."""
    if not isinstance(cell, date) or cell.year >= limits.FIRST_YEAR:
        return as_text(cell)
    moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time.min)
    number = (moment - epoch_of(uses_1904)) / timedelta(days=1)
    if not uses_1904 and moment < _AFTER_FALSE_LEAP_DAY:
        number -= 1
    return f"{number:g}"


def _only_such_day(day_of_month: int, period: Period) -> date | None:
    """Find the one day of a period that has this number in its month, if there is just one."""
    days = map(date.fromordinal, range(period.first.toordinal(), period.last.toordinal() + 1))
    found = [day for day in days if day.day == day_of_month]
    return found[0] if len(found) == 1 else None


def _with_years(cell: Cell, year: int) -> Iterator[tuple[Cell, bool]]:
    """Yield the cell, or if it lacks a year each text that gives it one, and whether it did."""
    if not isinstance(cell, str):
        yield cell, False
        return
    day = _TIME_OF_DAY.sub("", cell)
    time_of_day = cell.removeprefix(day)
    numbers = _NUMBER.findall(day)
    for near_year in (year, year - 1, year + 1):
        if len(numbers) == 2 and "月" in day and "日" in day and "年" not in day:
            yield f"{near_year}年{cell}", True
        if len(numbers) == 2 and _DAY_AND_MONTH.search(day):
            yield _DAY_AND_MONTH.sub(rf"\1/\2/{near_year}", day) + time_of_day, True
        if len(numbers) == 1 and not day.isdecimal():  # 3 May
            yield f"{day} {near_year}{time_of_day}", True
    yield cell, False


def order_shown_by(cells: Iterable[Cell], period: Period) -> str:
    """Tell from dates such as 25/4 whether "day" or "month" comes first, or else give ""."""
    texts = [_bare_date(cell) for cell in cells if isinstance(cell, str)]
    return date_order_of(next(_with_years(text, period.last.year))[0] for text in texts)


def _bare_date(text: str) -> str:
    return without_status(plain(text)[:_LONGEST_DATE])


def swapped(when: date) -> date | None:
    """The date with its day and month exchanged, if that is another date."""
    if when.day > _MONTHS_IN_YEAR or when.day == when.month:
        return None
    return when.replace(month=when.day, day=when.month)
