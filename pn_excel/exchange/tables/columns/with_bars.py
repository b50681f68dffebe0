"""Choose between a table's typed times and its bars.

Typed dates come first, and the bars only check them. Without those, the bars give the times.
"""

from dataclasses import replace

from pn_excel.cells.numbers import WORKING_DAYS
from pn_excel.exchange.imported import Choices
from pn_excel.exchange.tables.bars.as_columns import columns_of
from pn_excel.exchange.tables.bars.chart import BarChart, counted_in
from pn_excel.exchange.tables.bars.timescale.periods import DAY
from pn_excel.exchange.tables.columns.bar_evidence import (
    BarEvidence,
    bars_by_place,
    dates_agreeing,
    is_borne_out,
    lengths_equal,
    lengths_fitting,
)
from pn_excel.exchange.tables.columns.durations import is_effort
from pn_excel.exchange.tables.columns.fit import Fit
from pn_excel.exchange.tables.columns.reading import Reading, reading_of
from pn_excel.exchange.tables.lenient.weeks import FIVE_DAYS
from pn_excel.exchange.tables.locate.beside_bars import table_of_lanes, with_bar_columns
from pn_excel.exchange.tables.locate.table import Column, FixedRole, Table
from pn_excel.sheets.language import Language
from pn_excel.sheets.results.import_form import BY_BARS_INSTEAD, BY_BARS_TOO

_ROLES_OF_LENGTH = ("planned_finish", "duration", "pauses", "remaining")


def weighed_with_bars(
    typed: Reading, chart: BarChart, uses_1904: bool, choices: Choices, say: Language
) -> Reading:
    """Give the reading of a sheet that has a chart. `typed` is that of its table alone."""
    if _has_own_times(typed, chart):
        return _checked(typed, chart)
    table = table_of_lanes(typed.table.grid, chart)
    duration = _typed_duration(typed, table)
    if duration and chart.axis.is_unit_assumed:
        chart = _in_unit_of(duration, table, chart)
        table = replace(table, bars=chart)
    bar_columns = columns_of(chart, say)
    evidence = BarEvidence("times")
    if duration:
        evidence = _length_evidence(table, duration, chart)
        is_doubtful = typed.key or chart.is_scattered or chart.axis.is_unit_assumed
        if not evidence.confirms and is_doubtful and not typed.lack:
            return replace(typed, bars=replace(evidence, use="check"))
        if any(map(typed.roles.is_chosen, typed.roles.columns("duration"))):
            evidence = replace(evidence, use="starts")
        fixed = FixedRole("", BY_BARS_INSTEAD)
        if evidence.use == "starts":
            fixed = FixedRole("duration", BY_BARS_TOO)
            bar_columns = [column for column in bar_columns if column.role not in _ROLES_OF_LENGTH]
        table = replace(table, fixed={duration.index: fixed})

    reading = reading_of(with_bar_columns(table, bar_columns), uses_1904, choices)
    if chart.axis.step < DAY:
        return replace(reading, bars=evidence)
    # The chart has shown the working week, so nothing is inferred from the columns that state it.
    week = tuple(sorted(chart.work_time.weekdays)) if chart.axis.year else FIVE_DAYS
    return replace(
        reading, bars=evidence, week=week, fit=Fit(), unit=WORKING_DAYS, ends_on_sundays=False
    )


def _has_own_times(typed: Reading, chart: BarChart) -> bool:
    """Whether at least half of the rows with a bar have a typed time, by more than a guess."""
    columns = [*typed.timeline.columns, *typed.roles.columns("actual_start")]
    if typed.lack or not columns:
        return False
    is_sure = any(_is_surely_a_time(typed, column) for column in columns)
    if not is_sure and not chart.is_scattered and _bars_dispute_dates(typed, chart):
        return False  # they may be the dates of orders, or of a baseline
    places = [place for place, _ in bars_by_place(typed.table)]
    timed = [place for place in places if any(column.cells[place] != "" for column in columns)]
    return 2 * len(timed) >= len(places)


def _is_surely_a_time(typed: Reading, column: Column) -> bool:
    """Whether the planner chose a column, or its header calls it the present start."""
    is_present_start = column.hints_at("start") and not column.hints_at("baseline")
    return is_present_start or typed.roles.is_chosen(column)


def _bars_dispute_dates(typed: Reading, chart: BarChart) -> bool:
    """Whether most bars dispute the dates. If none can be compared, both ends must be typed."""
    agrees = dates_agreeing(typed.timeline, chart)
    if not agrees:
        return not typed.timeline.has_both_ends
    return 2 * sum(agrees.values()) < len(agrees)


def _checked(typed: Reading, chart: BarChart) -> Reading:
    """Add the bars' verdict on typed dates. If they agree, no doubt about those remains."""
    timeline = typed.timeline
    evidence = BarEvidence("check", timeline.columns, dates_agreeing(timeline, chart))
    if not evidence.confirms:
        return replace(typed, bars=evidence)
    assignments = list(typed.roles.assignments)
    for position, given in enumerate(assignments):
        if given.column in timeline.columns and not typed.roles.is_chosen(given.column):
            assignments[position] = given._replace(why=BY_BARS_TOO, is_confirmed=True, rival=None)
    roles = replace(typed.roles, assignments=assignments)
    return replace(typed, bars=evidence, roles=roles, is_date_order_in_doubt=False)


def _typed_duration(typed: Reading, lanes: Table) -> Column | None:
    """Find the column of `lanes` that the table alone has as its duration, by more than a guess."""
    column = typed.roles.column("duration")
    if column is None:
        return None
    is_named = column.hints_at("duration", "days", "working") and not is_effort(column)
    if not (is_named or typed.key or typed.roles.is_chosen(column)):
        return None
    return next((same for same in lanes.columns if same.index == column.index), None)


def _in_unit_of(duration: Column, table: Table, chart: BarChart) -> BarChart:
    """Take bare numbers as the days, weeks or months with which the typed durations agree."""
    for rival in (chart, counted_in("week", chart), counted_in("month", chart)):
        if _length_evidence(replace(table, bars=rival), duration, rival).confirms:
            return replace(rival, axis=replace(rival.axis, is_unit_assumed=False))
    return chart


def _length_evidence(table: Table, duration: Column, chart: BarChart) -> BarEvidence:
    """Compare the typed durations with the lengths of the bars, and say which of them to use.

    Bars of weeks or months show a length only roughly, so a typed one that fits is better.
    """
    equal = lengths_equal(table, duration, chart)
    if not is_borne_out(equal) and chart.axis.step > DAY:
        fitting = lengths_fitting(table, duration, chart)
        if is_borne_out(fitting):
            return BarEvidence("starts", [duration], fitting)
    return BarEvidence("times", [duration], equal)
