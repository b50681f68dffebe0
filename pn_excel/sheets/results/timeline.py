"""The columns of a chart that is drawn in cells, and the labels of their two-level header.

A column is finer than the scale that labels it, a day on the week scale for example, so that bars
keep their shape. `positions.py` says what a position is.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from itertools import count, groupby
from typing import NamedTuple

from pn_excel.sheets import look
from pn_excel.sheets.date_styles import widest_date_text
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import Value
from pn_excel.sheets.results.periods import (
    MONTHS_PER_QUARTER,
    monday_of,
    month_start,
    quarter_name,
    quarter_start,
    weekday_letter,
)
from pn_excel.sheets.results.positions import position


class _Scale(NamedTuple):
    """The limits and the measures of one time scale."""

    readable_days: float  # the most that it shows on one readable page
    possible_days: float  # the most that it shows at all
    narrowest: int  # a column, in pixels
    widest: int
    # In a plan with no dates, the working days in a column and under a lower label.
    column_days: int
    label_days: int


# From the finest to the coarsest.
_SCALES = {
    "day": _Scale(45, 1500, narrowest=20, widest=30, column_days=1, label_days=1),
    "week": _Scale(220, 1500, narrowest=5, widest=14, column_days=1, label_days=5),
    "month": _Scale(1250, 11_000, narrowest=6, widest=20, column_days=5, label_days=20),
    "quarter": _Scale(math.inf, math.inf, narrowest=8, widest=24, column_days=20, label_days=60),
}

PIXELS_PER_CHARACTER = 7
_WANTED_CHART_PIXELS = 900
_LEAST_CHART_PIXELS = 620  # room for the legend

# In a plan with no dates.
_MOST_QUARTER_COLUMNS = 200
_UPPER_LABEL_DAYS = {"day": 5, "week": 20}
_LOWER_LABELS_PER_UPPER = 4  # on the other scales

# In a plan with dates.
_COLUMN_STARTS_IN_MONTH = (1, 8, 16, 24)
_MOST_YEARS_IN_QUARTERS = 15  # beyond that, quarters would be too narrow to label
_LEAST_LETTERS = 5  # of a label with a year in it
_MOST_YEAR_LABELS = 40
_YEAR_LABELS_PER_UPPER = 5


@dataclass(frozen=True)
class Label:
    """What the header says above a column. Neighbours with equal labels share one cell."""

    value: Value
    format: str = "General"
    letters: int = 0  # about how wide it is. With 0 it is shown however narrow its cell is.


class LabelRun(NamedTuple):
    """Neighbouring columns that have the same label."""

    first_column: int
    length: int
    label: Label


@dataclass
class Timeline:
    """A chart's columns, counted from 0: where each begins, and its upper and lower label."""

    scale: str
    starts: list[float]
    upper: list[Label]
    lower: list[Label]
    columns_are_days: bool

    @property
    def pixels(self) -> int:
        """The width of one column."""
        scale = _SCALES[self.scale]
        return max(scale.narrowest, min(scale.widest, _WANTED_CHART_PIXELS // len(self.starts)))

    @property
    def characters(self) -> float:
        """The width of one column, in the unit that a sheet uses."""
        return self.pixels / PIXELS_PER_CHARACTER

    def start_column(self, start: float) -> int:
        """The column in which something begins. On a boundary that is the later one."""
        return bisect_right(self.starts, start, lo=1) - 1

    def finish_column(self, finish: float) -> int:
        """The column in which something ends. On a boundary that is the earlier one."""
        return bisect_left(self.starts, finish, lo=1) - 1


def label_runs(labels: list[Label]) -> Iterator[LabelRun]:
    """Split one level of the header into its runs of equal labels."""
    first_column = 0
    for label, run in groupby(labels):
        length = len(list(run))
        yield LabelRun(first_column, length, label)
        first_column += length


def scale_for(wanted: str, days: float) -> str:
    """Choose the scale for so many days: the one wanted, or the next that is coarse enough.

    For "auto" it is the finest that stays readable on one page.
    """
    names = list(_SCALES)
    if wanted == "auto":
        return next(name for name in names if days <= _SCALES[name].readable_days)
    coarse_enough = names[names.index(wanted) :]
    return next(name for name in coarse_enough if days <= _SCALES[name].possible_days)


def _least_columns(scale: str) -> int:
    return _LEAST_CHART_PIXELS // _SCALES[scale].widest


def day_number_timeline(first: float, last: float, scale: str, say: Language) -> Timeline:
    """Make the columns of a plan with no dates.

    Day 1 runs from time 0 to time 1. A lower label gives the last day under it.
    """
    column_days = _SCALES[scale].column_days
    label_days = _SCALES[scale].label_days
    while scale == "quarter" and (last - first) / column_days > _MOST_QUARTER_COLUMNS:
        column_days *= 2
        label_days *= 2

    begin = math.floor(first / label_days) * label_days
    label_count = math.ceil((last - begin) / label_days)
    column_count = max(label_count * label_days // column_days, _least_columns(scale))
    # The last label stays whole.
    label_count = math.ceil(column_count * column_days / label_days)
    column_count = label_count * label_days // column_days

    starts: list[float] = [begin + column_days * column for column in range(column_count)]
    upper_days = _UPPER_LABEL_DAYS.get(scale, label_days * _LOWER_LABELS_PER_UPPER)
    upper = [_day_range_label(start, upper_days, say) for start in starts]
    lower = [Label((start // label_days + 1) * label_days) for start in starts]
    return Timeline(scale, starts, upper, lower, columns_are_days=False)


def _day_range_label(start: float, days: int, say: Language) -> Label:
    """Label the run of `days` days that holds `start`, as in "Days 21–40"."""
    last = (start // days + 1) * days
    text = say("Days {first}–{last}", first=last - days + 1, last=last)
    return Label(text, letters=len("Days –") + 2 * len(f"{last:.0f}"))


def _date_label(day: date, number_format: str) -> Label:
    """Label a month or a year, whose width depends on the date style."""
    return Label(day, number_format, letters=_letters_in(number_format))


@cache
def _letters_in(number_format: str) -> int:
    return max(_LEAST_LETTERS, math.ceil(look.text_width(widest_date_text(number_format))))


class _DateLabels:
    """The ways to label the column that begins on a given day."""

    def __init__(self, say: Language, first: date, last: date) -> None:
        self._say = say
        self._first_year = first.year
        self.years_per_label = math.ceil((last.year - first.year) / _MOST_YEAR_LABELS)

    def day(self, day: date) -> Label:
        """Show the day of the month."""
        return Label(day, "d")

    def week(self, day: date) -> Label:
        """Show the day of the month on which the week begins."""
        return Label(monday_of(day), "d", letters=2)

    def month(self, day: date) -> Label:
        """Show the month with its year."""
        return _date_label(month_start(day), self._say.dates.month_and_year)

    def short_month(self, day: date) -> Label:
        """Show the month alone."""
        return Label(month_start(day), self._say.dates.month, letters=3)

    def quarter(self, day: date) -> Label:
        """Show the quarter of the year."""
        return Label(quarter_name(day, self._say))

    def year(self, day: date) -> Label:
        """Show the year."""
        return _date_label(date(day.year, 1, 1), self._say.dates.year)

    def few_years(self, day: date) -> Label:
        """Show the first of `years_per_label` years."""
        return Label(self._first_of(self.years_per_label, day), letters=4)

    def many_years(self, day: date) -> Label:
        """Show the first of the years above several labels of `few_years`, as in "2030–"."""
        year = self._first_of(_YEAR_LABELS_PER_UPPER * self.years_per_label, day)
        return Label(f"{year}–", letters=5)

    def _first_of(self, years: int, day: date) -> int:
        return day.year - (day.year - self._first_year) % years


class _DateColumns(NamedTuple):
    """The first day of each column, without end, and how to label a column on each level."""

    starts: Iterator[date]
    upper: Callable[[date], Label]
    lower: Callable[[date], Label]


def date_timeline(first: date, last: date, scale: str, say: Language) -> Timeline:
    """Make columns that cover the days from `first` to `last`, with room for the legend."""
    columns = _date_columns(first, last, scale, say)
    days = [next(columns.starts)]
    for day in columns.starts:
        if day.year == date.max.year:
            break
        is_long_enough = day > last and len(days) >= _least_columns(scale)
        # The last label stays whole.
        if is_long_enough and columns.lower(day) != columns.lower(days[-1]):
            break
        days.append(day)
    return Timeline(
        scale,
        starts=[position(day) for day in days],
        upper=[columns.upper(day) for day in days],
        lower=[columns.lower(day) for day in days],
        columns_are_days=scale in ("day", "week"),
    )


def _date_columns(first: date, last: date, scale: str, say: Language) -> _DateColumns:
    labels = _DateLabels(say, first, last)
    if scale == "day":
        return _DateColumns(_every_day(first), labels.month, labels.day)
    if scale == "week":
        return _DateColumns(_every_day(monday_of(first)), labels.month, labels.week)
    if scale == "month":
        return _DateColumns(_parts_of_months(first), labels.year, labels.short_month)
    if last.year - first.year <= _MOST_YEARS_IN_QUARTERS:
        return _DateColumns(_month_starts(quarter_start(first), 1), labels.year, labels.quarter)
    starts = _month_starts(date(first.year, 1, 1), MONTHS_PER_QUARTER * labels.years_per_label)
    return _DateColumns(starts, labels.many_years, labels.few_years)


def _every_day(first: date) -> Iterator[date]:
    return (first + timedelta(days) for days in count())


def _month_starts(first: date, months_apart: int) -> Iterator[date]:
    return (month_start(first, months) for months in count(step=months_apart))


def _parts_of_months(first: date) -> Iterator[date]:
    for month in _month_starts(first, 1):
        for day in _COLUMN_STARTS_IN_MONTH:
            yield month.replace(day=day)


def window_timeline(first: date, day_count: int, say: Language) -> Timeline:
    """Make a column for each of just these days, under their weeks."""
    starts = []
    upper = []
    lower = []
    for offset in range(day_count):
        day = first + timedelta(offset)
        week_start = max(first, monday_of(day))
        starts.append(position(day))
        upper.append(Label(say.short_date(week_start), letters=6))
        lower.append(Label(f"{weekday_letter(day, say)}\n{day.day}"))
    return Timeline("day", starts, upper, lower, columns_are_days=True)
