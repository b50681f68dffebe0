"""Working weeks, and counting days in them before there is a calendar."""

import math
import re
from contextlib import suppress
from datetime import date
from functools import cache

from pn_excel.cells.cell import Cell
from pn_excel.cells.text import Unreadable, as_text, plain
from pn_excel.plan import Length, Span
from pn_excel.sheets.reading.calendars import weekdays_of

Week = tuple[int, ...]  # the days that are worked, from Monday as 0

SATURDAY = 5

FIVE_DAYS: Week = (0, 1, 2, 3, 4)
SIX_DAYS: Week = (0, 1, 2, 3, 4, 5)
SUNDAY_TO_THURSDAY: Week = (0, 1, 2, 3, 6)
SATURDAY_TO_THURSDAY: Week = (0, 1, 2, 3, 5, 6)
SEVEN_DAYS: Week = (0, 1, 2, 3, 4, 5, 6)
WEEKS = (FIVE_DAYS, SIX_DAYS, SUNDAY_TO_THURSDAY, SATURDAY_TO_THURSDAY, SEVEN_DAYS)

_ROUNDING = 1e-6


def working_days(week: Week, first: date, last: date) -> int:
    """Count the days of the week that are worked, from `first` to `last` inclusive."""
    weeks, rest = divmod(last.toordinal() - first.toordinal() + 1, 7)
    return weeks * len(week) + _days_in_part_of_week(week, first.weekday(), rest)


@cache
def _days_in_part_of_week(week: Week, weekday: int, length: int) -> int:
    return sum((weekday + step) % 7 in week for step in range(length))


def in_days(length: Length, week: Week = FIVE_DAYS) -> float:
    """Convert a length to days of eight hours."""
    if not isinstance(length, Span):
        return length
    days_per_unit = {"min": 1 / 480, "h": 1 / 8, "w": len(week), "mo": 4 * len(week)}
    return length.amount * days_per_unit.get(length.unit, 1)


def days_touched(length: Length, week: Week) -> int:
    """Count the days on which work of this length is done, if it starts in the morning."""
    return math.ceil(in_days(length, week) - _ROUNDING)


def week_named(cell: Cell) -> Week | None:
    """Read the name of a week, such as "6 day", "Six-day week", "7x24", 週6日 or "Mon-Sat"."""
    text = plain(as_text(cell)).casefold()
    with suppress(Unreadable):
        days = tuple(sorted(set(weekdays_of(text))))
        if days in WEEKS:
            return days
    for week, word in ((FIVE_DAYS, "five"), (SIX_DAYS, "six"), (SEVEN_DAYS, "seven")):
        count = len(week)
        before_days = rf"(?<![\d.])({count}|{word})[ -]?(d\b|day|tage|jour|d[ií]a|x ?\d|日制|勤)"
        if re.search(rf"{before_days}|週{count}|^{count}$", text):
            return week
    return None
