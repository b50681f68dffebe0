"""Compare what a table has typed with the bars that are drawn beside it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from statistics import median_low
from typing import Literal

from pn_excel.exchange.tables.bars.chart import Bar, BarChart
from pn_excel.exchange.tables.bars.stretches import work_in
from pn_excel.exchange.tables.bars.timescale.periods import DAY, WEEK, Period, midnight_before
from pn_excel.exchange.tables.columns.timelines import Timeline
from pn_excel.exchange.tables.lenient.values import length_in_any_unit
from pn_excel.exchange.tables.lenient.weeks import in_days
from pn_excel.exchange.tables.locate.table import Column, Table
from pn_excel.plan import Span

# What the bars give: all the times, only the starts, or nothing but a check on typed times.
BarUse = Literal["times", "starts", "check"]

_ENOUGH = 0.8  # of the rows compared, for the bars to bear a column out
_ROUNDING = 0.01
_A_MOMENT = DAY / 100  # before the end of a period, to be on its last day


@dataclass(frozen=True)
class BarEvidence:
    """How a table's bars are used, and whether each agrees with the typed `columns`."""

    use: BarUse
    columns: Sequence[Column] = ()
    agrees: Mapping[int, bool] = field(default_factory=dict)  # by the row on the sheet

    @property
    def confirms(self) -> bool:
        """Whether nearly all the bars that could be compared agree."""
        return is_borne_out(self.agrees)


def is_borne_out(agrees: Mapping[int, bool]) -> bool:
    """Whether some rows were compared, and nearly all of them agree."""
    return bool(agrees) and sum(agrees.values()) >= _ENOUGH * len(agrees)


def bars_by_place(table: Table) -> Iterator[tuple[int, Bar]]:
    """Yield each place of a table that has a planned bar, with that."""
    by_row = {lane.row: lane.planned for lane in table.bars.lanes} if table.bars else {}
    for place, row in enumerate(table.rows):
        if bar := by_row.get(row):
            yield place, bar


def dates_agreeing(timeline: Timeline, chart: BarChart) -> dict[int, bool]:
    """Say of each row whether its typed start and finish lie in the end columns of its bar.

    Numbered days and weeks are laid over the dates where most starts put them. Longer numbered
    periods drift from the calendar, and are not compared.
    """
    table = timeline.table
    bars = dict(bars_by_place(table))
    leads = []  # how long after its bar's start each typed one is
    for place, bar in bars.items():
        if start := timeline.extent(place).start:
            leads.append(midnight_before(start) - bar.span.start)
    is_like_calendar = chart.axis.has_weekends and chart.axis.step <= WEEK
    if not leads or not (chart.axis.year or is_like_calendar):
        return {}
    shift = timedelta()
    if chart.axis.year is None or chart.axis.is_day_assumed:
        shift = median_low(leads)
    agrees = {}
    for place, bar in bars.items():
        start, finish = timeline.extent(place)
        last_drawn = midnight_before(bar.span.end - _A_MOMENT)
        ends = ((start, bar.span.start), (finish, last_drawn))
        pairs = [(midnight_before(typed) - shift, drawn) for typed, drawn in ends if typed]
        if pairs:
            agrees[table.rows[place]] = all(_is_near(*pair, chart) for pair in pairs)
    return agrees


def lengths_equal(table: Table, column: Column, chart: BarChart) -> dict[int, bool]:
    """Say of each row whether its typed length is its bar's, in the unit that suits most rows."""
    step = chart.axis.step
    step_work = work_in(chart.axis.periods[0], chart.axis, chart.work_time) if step > DAY else step

    def as_typed(typed: float, bar: Bar) -> bool:
        return abs(typed - bar.work / (DAY if step >= DAY else DAY / 3)) < _ROUNDING

    def in_columns(typed: float, bar: Bar) -> bool:
        count = bar.work / (step_work or step)
        return round(count) == typed

    def in_calendar_days(typed: float, bar: Bar) -> bool:
        days = bar.span.length.days
        return typed == days or (step > DAY and typed == round(days / step.days) * step.days)

    lengths = list(_typed_lengths(table, column))
    verdicts = [
        {row: is_equal(typed, bar) for row, typed, bar in lengths}
        for is_equal in (as_typed, in_columns, in_calendar_days)
    ]
    return max(verdicts, key=lambda verdict: sum(verdict.values()))


def lengths_fitting(table: Table, column: Column, chart: BarChart) -> dict[int, bool]:
    """Say of each row whether work of its typed length could touch just its bar's columns."""
    step = max(chart.axis.step, DAY)
    return {
        row: bar.work - 2 * step < typed * DAY <= max(bar.work, step)
        for row, typed, bar in _typed_lengths(table, column)
    }


def _typed_lengths(table: Table, column: Column) -> Iterator[tuple[int, float, Bar]]:
    """Yield the row on the sheet, the typed length in days, and the bar."""
    for place, bar in bars_by_place(table):
        length = length_in_any_unit(column.cells[place], column.style)
        if isinstance(length, Span | float | int):
            yield table.rows[place], in_days(length), bar


def _is_near(typed: datetime, drawn: datetime, chart: BarChart) -> bool:
    """Whether a typed day is in the column of a drawn one, but for days off or the chart's edge."""
    periods = chart.axis.periods
    shown = min(max(typed, midnight_before(periods[0].start)), periods[-1].end - _A_MOMENT)
    first, last = sorted((midnight_before(shown), midnight_before(drawn)))
    if last - first < max(chart.axis.step, DAY):
        return True
    working_days = chart.work_time.days_in(Period(first, last + DAY))
    return len(working_days) <= 1
