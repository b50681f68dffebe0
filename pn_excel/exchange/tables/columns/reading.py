"""The role of every column of one table, and how its times are to be read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pn_excel.cells.numbers import TimeUnit
from pn_excel.exchange.imported import Choices
from pn_excel.exchange.tables.bars.stretches import WorkTime
from pn_excel.exchange.tables.bars.timescale.periods import DAY
from pn_excel.exchange.tables.columns.bar_evidence import BarEvidence
from pn_excel.exchange.tables.columns.corrections import given_roles
from pn_excel.exchange.tables.columns.dates import (
    actual_dates,
    date_columns,
    date_styles,
    times_of_day,
)
from pn_excel.exchange.tables.columns.evident import evident_roles, remaining_roles
from pn_excel.exchange.tables.columns.fit import Fit, ends_on_sundays, working_week
from pn_excel.exchange.tables.columns.keys import Key
from pn_excel.exchange.tables.columns.labels import heading_columns, with_labels
from pn_excel.exchange.tables.columns.progress import holds_lengths, lengths_beside_the_duration
from pn_excel.exchange.tables.columns.roles import Assignment, Roles
from pn_excel.exchange.tables.columns.timelines import Timeline
from pn_excel.exchange.tables.columns.weighing import weigh, with_actuals_standing_in
from pn_excel.exchange.tables.lenient.dates import is_time_range
from pn_excel.exchange.tables.lenient.values import period_of
from pn_excel.exchange.tables.lenient.weeks import FIVE_DAYS, Week
from pn_excel.exchange.tables.locate.table import Column, Table
from pn_excel.sheets.results.import_form import BY_CONTENT, BY_HEADER

_NAMING_ROLES = {"name", "id", "wbs", "unique_id", "from_node"}
_ESTIMATE_HINTS = ("optimistic", "likely", "pessimistic")


@dataclass(frozen=True)
class Reading:
    """How one table is read."""

    roles: Roles
    timeline: Timeline
    key: Key | None  # what its links name
    fit: Fit  # how the durations follow from the dates, if they do
    week: Week
    unit: TimeUnit | None  # of numbered periods and bare durations, where their own header has none
    ends_on_sundays: bool  # its rows are whole weeks, whose last day is shown as the Sunday
    is_date_order_in_doubt: bool
    needs_no_durations: bool = False  # see last_resort.py
    rival_sheets: Sequence[str] = ()  # the others that could be read as a schedule
    bars: BarEvidence | None = None  # if its sheet has a chart

    @property
    def table(self) -> Table:
        """The table that is read."""
        return self.roles.table

    @property
    def drawn_work_time(self) -> WorkTime | None:
        """The working week and holidays of its bars, if those give its dates."""
        chart = self.table.bars
        if chart is None or self.bars is None or self.bars.use == "check":
            return None
        return chart.work_time if chart.axis.year and chart.axis.step >= DAY else None

    @property
    def filled_roles(self) -> set[str]:
        """The roles whose columns hold anything."""
        roles = {given.role for given in self.roles.assignments if given.column.filled}
        if "date_range" in roles:
            roles |= {"planned_start", "planned_finish"}
        return roles

    @property
    def finish_times(self) -> Column | None:
        """The column with the finishes' times of day, which may be that of the starts."""
        start_times = self.roles.column("start_time")
        if start_times and start_times.share(is_time_range) > 0.5:
            return start_times
        return self.roles.column("finish_time")

    @property
    def lack(self) -> str:
        """What it lacks to be a schedule: "name", "duration", or "" for nothing."""
        roles = self.filled_roles
        if not roles & _NAMING_ROLES:
            return "name"
        if self.needs_no_durations or "duration" in roles:
            return ""
        has_start = roles & {"planned_start", "actual_start", "start_time"}
        has_finish = roles & {"planned_finish", "actual_finish"} or self.finish_times
        return "" if has_start and has_finish else "duration"


def reading_of(table: Table, uses_1904: bool, choices: Choices) -> Reading:
    """Give every column of a table its role. Raises PlanError for a choice that names nothing."""
    roles = given_roles(table, choices.columns)
    roles = roles.plus(evident_roles(roles.free()))
    dated = date_columns(roles, uses_1904)
    roles = roles.plus(actual_dates([column for column in roles.free() if column in dated]))
    roles = with_labels(roles, set_aside=dated)

    styles = date_styles(table, dated, uses_1904, choices.date_order)
    verdict = weigh(roles, dated, styles)
    timeline, duration, links, _, _ = verdict.best
    roles = _with_key_as_id(roles.plus(verdict.assignments()), links.key)
    roles = roles.plus(_lesser_roles(roles, dated))
    if roles.role_of(timeline.start) == "from_node":
        timeline = Timeline(table, timeline.style)

    shown = with_actuals_standing_in(timeline, roles)
    week = working_week(duration.column, duration.fit, shown)
    is_in_whole_weeks = bool(duration.fit.share) and week == FIVE_DAYS
    return Reading(
        roles,
        timeline,
        links.key,
        duration.fit,
        week,
        _shared_unit(roles, timeline),
        ends_on_sundays=is_in_whole_weeks and ends_on_sundays(shown),
        is_date_order_in_doubt=verdict.is_date_order_in_doubt,
    )


def _with_key_as_id(roles: Roles, key: Key | None) -> Roles:
    """Make the column that the links name the ID, unless it has another role."""
    if key is None or key.column is None or roles.assignment_of(key.column):
        return roles
    return roles.without("id").plus([Assignment(key.column, "id", BY_CONTENT)])


def _lesser_roles(roles: Roles, dated: Sequence[Column]) -> Iterator[Assignment]:
    """Offer the roles that only the columns left over can have."""
    for column in dated:
        if column.hints_at("deadline"):
            yield Assignment(column, "deadline", BY_HEADER)
        is_forecast = column.hints_at("finish") and column.hints_at("forecast")
        if is_forecast and roles.column("actual_start"):
            yield Assignment(column, "forecast_finish", BY_HEADER)
    if roles.column("planned_start") in (None, *dated):
        yield from times_of_day(roles)
    yield from lengths_beside_the_duration(roles)
    yield from heading_columns(roles)
    yield from remaining_roles(roles)


def _shared_unit(roles: Roles, timeline: Timeline) -> TimeUnit | None:
    """Find a unit that the periods, the duration or the estimates name. It holds for them all."""
    periods = timeline.columns if timeline.is_numbered else []
    for column in periods:
        first = period_of(column.filled[0]) if column.filled else None
        if unit := column.unit or (first and first.unit):
            return unit
    estimates = [column for column in roles.table.columns if column.hints_at(*_ESTIMATE_HINTS)]
    for column in (*roles.columns("duration"), *estimates):
        if column.unit and holds_lengths(column):
            return column.unit
    return None
