"""Days, weeks, months, quarters and years, as the labelled marks of a continuous time axis.

The PDF's bar chart and the bars on Summary have such an axis.
"""

import math
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from pn_excel.sheets.date_styles import date_text
from pn_excel.sheets.language import Language

# "day", "week", "monday" (a week with a shorter label), "month", "short_month", "quarter",
# "year" or "decade". A number means periods of so many days, each labelled with its last.
PeriodKind = str | int

MONTHS_PER_QUARTER = 3

# So many days after the start of a period, the next one has begun.
_DAYS_TO_NEXT = {"day": 1, "monday": 7, "week": 7, "quarter": 93, "year": 366, "decade": 3653}
_MEAN_DAYS = {"day": 1, "week": 7, "month": 30.4, "year": 365.25}
_YEARS_PER_DECADE = 10
_DAYS_TO_NEXT_MONTH = 31
_LAST_ORDINAL = date.max.toordinal()
_DAY_NUMBERS_LABELLED = 100_000  # a numbered period beyond this day has no label
# The widest spacing of ticks, in days, that each kind of period serves. Years serve the rest.
_WIDEST_SPACING = {"day": 2, "week": 14, "month": 200}


class Mark(NamedTuple):
    """A label at a position on the time axis."""

    position: float
    label: str


def monday_of(day: date) -> date:
    """The first day of the week that holds `day`."""
    return day - timedelta(day.weekday())


def month_start(day: date, months_later: int = 0) -> date:
    """The first day of the month that holds `day`, or of a later one. The year stops at 9999."""
    years_later, month_index = divmod(day.month - 1 + months_later, 12)
    return date(min(date.max.year, day.year + years_later), month_index + 1, 1)


def quarter_start(day: date) -> date:
    """The first day of the quarter that holds `day`."""
    months_into_quarter = (day.month - 1) % MONTHS_PER_QUARTER
    return month_start(day, -months_into_quarter)


def quarter_name(day: date, say: Language) -> str:
    """Name the quarter that holds `day`: "Q1" to "Q4"."""
    return say("Q{number}", number=(day.month - 1) // MONTHS_PER_QUARTER + 1)


def weekday_letter(day: date, say: Language) -> str:
    """The one letter that stands for the day of the week."""
    return say.style("weekday_letters")[day.weekday()]


def round_steps() -> Iterator[int]:
    """Yield the round steps of a scale: 1, 2, 5, 10, 20, 50 and so on."""
    for power in range(9):
        for digit in (1, 2, 5):
            yield digit * 10**power


def periods(first: float, last: float, kind: PeriodKind, say: Language) -> Iterator[Mark]:
    """Mark the start of each period, from the one that holds `first` to one after `last`."""
    within = first
    while True:
        if isinstance(kind, int):
            mark = _numbered_period(within, kind)
            within = mark.position + kind
        else:
            mark = _calendar_period(within, kind, say)
            within = mark.position + _DAYS_TO_NEXT.get(kind, _DAYS_TO_NEXT_MONTH)
        yield mark
        if mark.position > last:
            return


def ticks(
    first: float, last: float, spacing: float, is_dated: bool, say: Language
) -> Iterator[Mark]:
    """Yield a few marks between two positions, in even steps of `spacing` days or more.

    A period that has only just begun is marked at `first`, if that leaves its label room. A month
    that is too near to `last` for its whole label goes without its year.
    """
    kind = _tick_period(spacing, is_dated)
    period_days = kind if isinstance(kind, int) else _MEAN_DAYS[kind]
    periods_per_tick = math.ceil(spacing / period_days)
    marks = [mark for mark in periods(first, last, kind, say) if mark.position <= last]

    whole_days_gone = math.floor(first - marks[0].position)
    days_to_spare = periods_per_tick * period_days - spacing
    if whole_days_gone > min(days_to_spare, spacing / 3):
        del marks[0]
    for start, label in marks[::periods_per_tick]:
        tick = max(start, first)
        if not is_dated:
            label = f"{tick:.0f}"
        elif kind == "month" and last - tick < spacing:
            label = _calendar_period(tick, "short_month", say).label
        yield Mark(tick, label)


def _tick_period(spacing: float, is_dated: bool) -> PeriodKind:
    """Choose the kind of period whose starts suit ticks that are `spacing` days apart."""
    if not is_dated:
        return next(step for step in round_steps() if step >= spacing)
    for kind, widest in _WIDEST_SPACING.items():
        if spacing <= widest:
            return kind
    return "year"


def _numbered_period(within: float, days: int) -> Mark:
    """Mark the start of the run of `days` days that holds the position `within`."""
    start = within // days * days
    if 0 <= within < _DAY_NUMBERS_LABELLED:
        return Mark(start, f"{start + days:.0f}")
    return Mark(start, "")


def _calendar_period(within: float, kind: str, say: Language) -> Mark:
    """Mark the start of the week, month or other period that holds the position `within`."""
    day = date.fromordinal(min(int(within), _LAST_ORDINAL))
    if kind == "day":
        start = day
        label = f"{weekday_letter(day, say)} {day.day}"
    elif kind == "monday":
        start = monday_of(day)
        label = str(start.day)
    elif kind == "week":
        start = monday_of(day)
        label = say.short_date(start)
    elif kind == "quarter":
        start = quarter_start(day)
        label = quarter_name(day, say)
    elif kind == "decade":
        first_year = day.year - day.year % _YEARS_PER_DECADE
        start = date(max(date.min.year, first_year), 1, 1)
        label = f"{first_year}–{first_year + _YEARS_PER_DECADE - 1}"
    elif kind == "year":
        start = date(day.year, 1, 1)
        label = date_text(day, say.dates.year)
    else:
        start = month_start(day)
        label = date_text(day, say.dates.month_and_year if kind == "month" else say.dates.month)
    if within > _LAST_ORDINAL:  # the dates have run out, but the marks must still move on
        return Mark(within, label)
    return Mark(start.toordinal(), label)
