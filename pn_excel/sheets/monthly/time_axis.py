"""The months across the chart: how wide each is, and where a time lies among them.

All months are equally wide. A wide one is ruled into thirds, at the ends of its 10th and 20th days.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import groupby

from pn_excel.engine.monthly.findings import Month
from pn_excel.plan.months import month_of, next_month
from pn_excel.sheets.date_styles import date_text
from pn_excel.sheets.language import Language
from pn_excel.sheets.monthly.ruled_sheet import (
    FAINT_RULE,
    RULE,
    SMALL_SIZE,
    TITLE_BOX,
    RuledSheet,
    width_for,
)
from pn_excel.sheets.page import Style

# The least width of a month: with its figures turned sideways, upright, in thirds and in sixths.
_SIDEWAYS_WIDTH = 13
UPRIGHT_WIDTH = 33
_THIRDS_WIDTH = 48
_SIXTHS_WIDTH = 150
_DAYS_IN_THIRD = 10
_DAYS_IN_THREE_THIRDS = 3 * _DAYS_IN_THIRD

_HEADER = TITLE_BOX.but(size=SMALL_SIZE, wrap=False)
_DAY_MARK = _HEADER.but(bold=False, align="right", left=None, right=None, top=None)


@dataclass(frozen=True)
class TimeAxis:
    """The months of one page, from the column `first_column` on."""

    months: Sequence[Month]
    month_width: float
    first_column: int

    @property
    def parts(self) -> int:
        """How many columns a month has."""
        if self.month_width >= _SIXTHS_WIDTH:
            return 6
        return 3 if self.month_width >= _THIRDS_WIDTH else 1

    @property
    def is_narrow(self) -> bool:
        """Whether a month's figures must be turned sideways."""
        return self.month_width < UPRIGHT_WIDTH

    @property
    def columns(self) -> range:
        """The columns of all the months."""
        return range(self.first_column, self.first_column + self.parts * len(self.months))

    @property
    def widths(self) -> list[float]:
        """The width of each of `columns`."""
        return [self.month_width / self.parts] * len(self.columns)

    def columns_of(self, index: int) -> range:
        """The columns of the month at this index."""
        return self.columns[index * self.parts : (index + 1) * self.parts]

    def position(self, when: datetime) -> float:
        """Place a time, in months from the left edge. It may lie beyond either edge."""
        first = self.months[0].month
        month = month_of(when)
        whole_months = 12 * (month.year - first.year) + month.month - first.month
        days = (when - datetime.combine(month, time())) / timedelta(days=1)
        ruled_days = 2 * _DAYS_IN_THIRD
        if days > ruled_days:  # the last third has 8 to 11 days
            last_third = (next_month(month) - month).days - ruled_days
            days = ruled_days + (days - ruled_days) * _DAYS_IN_THIRD / last_third
        return whole_months + days / _DAYS_IN_THREE_THIRDS

    def put_header(self, sheet: RuledSheet, rows: range, say: Language) -> None:
        """Label the years, the months and, in a third row if there is one, the days."""
        year_row, month_row, *day_rows = rows
        self._put_years(sheet, year_row, say)
        month_style = _HEADER.but(bottom=None) if day_rows else _HEADER
        for index, month in enumerate(self.months):
            label = month.month.month if self.is_narrow else date_text(month.month, say.dates.month)
            sheet.put(month_row, self.columns_of(index), label, month_style)
        for row in day_rows:
            self._put_days(sheet, row)

    def put_ruling(self, sheet: RuledSheet, row: int, style: Style) -> None:
        """Rule one row of the chart into months, and faintly into their parts."""
        for offset, column in enumerate(self.columns):
            index, part = divmod(offset, self.parts)
            # Narrow months are ruled firmly only at each year, or the rules would hide the curves.
            is_firm = part == 0 and (not self.is_narrow or self.months[index].month.month == 1)
            left = RULE if is_firm or offset == 0 else FAINT_RULE
            sheet.put(row, column, None, style.but(left=left, right=None))

    def _put_years(self, sheet: RuledSheet, row: int, say: Language) -> None:
        labels = [date_text(month.month, say.dates.year) for month in self.months]
        start = self.first_column
        for label, run in groupby(labels):
            columns = range(start, start + self.parts * len(list(run)))
            fits = width_for(label, SMALL_SIZE) <= sheet.width_of(columns) + SMALL_SIZE
            value = int(label) if label.isdecimal() else label  # Excel flags a number that is text
            sheet.put(row, columns, value if fits else None, _HEADER.but(format="0"))
            start = columns.stop

    def _put_days(self, sheet: RuledSheet, row: int) -> None:
        """Write at the right of each part the day with which it ends, but for a month's last."""
        for offset, column in enumerate(self.columns):
            part = offset % self.parts + 1
            day = part * _DAYS_IN_THREE_THIRDS // self.parts if part < self.parts else None
            sheet.put(row, column, day, _DAY_MARK.but(left=RULE if part == 1 else None))


def time_axes(months: Sequence[Month], room: float, first_column: int) -> list[TimeAxis]:
    """Fit the months into `room` on one page or, if they are too many, evenly on several."""
    page_count = math.ceil(len(months) / (room // _SIDEWAYS_WIDTH))
    per_page = math.ceil(len(months) / page_count)
    runs = [months[first : first + per_page] for first in range(0, len(months), per_page)]
    return [TimeAxis(run, room / len(run), first_column) for run in runs]
