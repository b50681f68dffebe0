"""Make the first schedule show the typed starts: hold each one that the links do not explain."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from operator import attrgetter
from typing import NamedTuple

from pn_excel.engine.network.build import network_of
from pn_excel.engine.network.late_limits import delay_alap_activities
from pn_excel.engine.network.links import Link
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.passes import Passes
from pn_excel.engine.network.progress import resumption_of
from pn_excel.engine.network.tasks import Task
from pn_excel.engine.time.clock import DAY, Clock, datetime_of, moment_of
from pn_excel.exchange.imported import Remarks, length_of
from pn_excel.exchange.tables.build.moments import close, is_exact_start, opening, start_count
from pn_excel.exchange.tables.build.typed_pass import Demand, TypedPass, Window, typed_pass
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan import Activity, Constraint, Length, Plan, When
from pn_excel.plan.dates import day_of
from pn_excel.plan.model import ConstraintType
from pn_excel.plan.wbs import tightest_constraints

_ALAP = "as late as possible"


class _Lead(NamedTuple):
    """A new minimum lag for a link that the typed dates break."""

    link: Link
    lag: Length


def starts_within_their_days(plan: Plan, rows: Mapping[str, Row]) -> dict[str, int]:
    """Give, by ID, the count at which the links start each task within its typed day."""
    network = network_of(plan)
    windows = _windows(network, rows)
    found = typed_pass(network, windows)
    return {task.id: found.start_of(task) for task in windows}


def with_typed_starts_held(plan: Plan, rows: Mapping[str, Row], remarks: Remarks) -> Plan:
    """Add the constraints and leads that the rows need. The plan must be valid."""
    if not any(row.start or row.finish or row.days_to_start is not None for row in rows.values()):
        return plan
    network = network_of(plan)
    windows = _windows(network, rows)
    found = typed_pass(network, windows)
    held = {}
    lags = {}  # by the identity of the relation
    for task, window in windows.items():
        held[task.id], leads = _held(found, task, rows[task.id], window, remarks)
        lags.update({id(lead.link.relation): lead.lag for lead in leads})
    relations = [
        replace(relation, min_lag=lags[id(relation)]) if id(relation) in lags else relation
        for relation in plan.relations
    ]
    activities = [held.get(activity.id, activity) for activity in plan.activities]
    return _without_moving_alap(
        replace(plan, activities=activities, relations=relations), rows, remarks
    )


def _windows(network: Network, rows: Mapping[str, Row]) -> dict[Task, Window]:
    """Give the window of each task that can still move, and whose row says when it starts."""
    open_tasks = (task for task in network.tasks if not task.is_finished and not task.is_fixed)
    windows = {task: _window_of(network, task, rows[task.id]) for task in open_tasks}
    return {task: window for task, window in windows.items() if window}


def _window_of(network: Network, task: Task, row: Row) -> Window | None:
    clock = task.clock
    if task.is_started:  # its nodes stand for what remains, which must go straight on
        if row.finish is None:
            return None
        goes_on = clock.count(max(resumption_of(network, task) or 0, network.work_begins))
        return Window(goes_on, goes_on)
    if row.days_to_start is not None:
        project = network.clocks.project
        first = clock.count(project.start_at(project.minutes(row.days_to_start)))
        return Window(first, first if task.span else first + clock.day)
    if row.start is None:
        return None
    if is_exact_start(clock, row.start) or (isinstance(row.start, datetime) and not task.span):
        count = clock.count(moment_of(row.start))
        return Window(count, count)
    return _window_of_day(network, task, row.start)


def _window_of_day(network: Network, task: Task, day: date) -> Window:
    """Give the counts at which a task may start, to be shown as starting on this day."""
    clock = task.clock
    first = opening(clock, day)
    if clock is network.clocks.wall:  # an elapsed task too starts in working hours
        calendar = network.clocks.named(task.activity.calendar)
        first = clock.count(calendar.opening_on(day.toordinal() - 1))
    last = close(clock, day)
    if task.activity.type == "finish milestone":
        return Window(last, last)
    may_lie_at_close = not task.span and not task.marks_start
    return Window(first, max(first, last if may_lie_at_close else last - 1))


def _held(
    found: TypedPass, task: Task, row: Row, window: Window, remarks: Remarks
) -> tuple[Activity, list[_Lead]]:
    """Give a task's activity with the constraint that it needs, and any leads for its links."""
    demands = list(found.demands_on(task))
    broken = [demand for demand in demands if demand.start > window.last]
    leads = [lead for demand in broken if (lead := _lead_for(demand, window, row, remarks))]
    if len(leads) < len(broken):
        remarks.add("import_starts_fixed", task.activity.label, "warning")
        return _with_constraint(task.activity, "manual start", _typed_start(task, row)), leads
    if task.is_started or (leads and task.span):
        return task.activity, leads

    due = max(demands, key=attrgetter("start", "moment"))
    is_placed_by_links = due.start >= window.first
    if not task.span and row.start:
        shown = None
        if is_placed_by_links and not leads:
            shown = _shown_as_typed(task, row.start, due)
        return shown or _held_milestone(task, row.start, remarks), leads
    if is_placed_by_links and row.start_mark != "*":
        return task.activity, leads
    remarks.add("import_starts_held", task.id)
    return _with_constraint(task.activity, "start no earlier than", _typed_start(task, row)), leads


def _typed_start(task: Task, row: Row) -> When:
    """Give a row's start for a constraint, without a time that is only its day's opening."""
    start = row.actual_start or row.start
    if start is None:
        return row.days_to_start or 0
    if task.span and start_count(task.clock, start) == opening(task.clock, start):
        return day_of(start)
    return start


def _lead_for(demand: Demand, window: Window, row: Row, remarks: Remarks) -> _Lead | None:
    """Shorten a broken link's lag, if it is a handover or no constraint can overrule it."""
    link = demand.link
    if link is None or link.min_lag is None or link.relation.heading_relation or link.max_lag:
        return None
    task = link.successor
    clock = task.clock
    is_plain = link.relation.type == "FS" and not link.min_lag.minutes
    is_a_day_early = demand.start - window.first == clock.day
    has_time = isinstance(row.start, datetime)
    if is_plain and is_a_day_early and task.span and link.predecessor.duration and not has_time:
        remarks.add("import_same_day_handover", task.id)
        return _Lead(link, -1)
    if link.due is None:
        return None
    # A lag from an actual date holds even a manual start back.
    lag_clock = link.min_lag.clock
    allowed = window.first if link.head == task.start else window.first + task.span
    too_late = lag_clock.count(link.due) - lag_clock.count(clock.finish_at(allowed))
    remarks.add("import_lags_shortened", link.relation.label, "warning")
    return _Lead(link, length_of(link.min_lag.minutes - too_late, lag_clock.day))


def _shown_as_typed(task: Task, typed: date, due: Demand) -> Activity | None:
    """Give a milestone the type with which it is shown as typed, if any needs no constraint.

    After a Friday's work it may be shown on that Friday, or on Monday.
    """
    if _is_shown_at(due.moment, typed):
        return task.activity
    if _is_shown_at(task.clock.start_at(due.start), typed):
        return replace(task.activity, type="start milestone")
    if _is_shown_at(task.clock.finish_at(due.start), typed) and due.link:
        return replace(task.activity, type="finish milestone")
    return None


def _held_milestone(task: Task, typed: date, remarks: Remarks) -> Activity:
    """Give a milestone the constraint that keeps it on its typed date."""
    activity = task.activity
    remarks.add("import_starts_held", task.id)
    if activity.type == "finish milestone" or _is_a_close(task.clock, typed):
        return _with_constraint(
            replace(activity, type="finish milestone"), "finish no earlier than", typed
        )
    return _with_constraint(activity, "start no earlier than", typed)


def _is_shown_at(moment: int, typed: date) -> bool:
    if isinstance(typed, datetime):
        return moment == moment_of(typed)
    return datetime_of(moment).date() == typed


def _is_a_close(clock: Clock, when: date) -> bool:
    """Whether a moment lies after the last working minute of its day."""
    moment = moment_of(when)
    return moment % DAY > 0 and clock.start_at(clock.count(moment)) // DAY > moment // DAY


def _with_constraint(activity: Activity, kind: ConstraintType, when: When) -> Activity:
    """Add a constraint. A manual start replaces the activity's own limits on its start."""
    inherited = [constraint for constraint in activity.constraints if constraint.from_heading]
    own = [constraint for constraint in activity.constraints if not constraint.from_heading]
    if kind == "manual start":
        own = [constraint for constraint in own if "start" not in constraint.type]
    tightest = tightest_constraints([Constraint(kind, when), *own])
    return replace(activity, constraints=(*tightest, *inherited))


def _without_moving_alap(plan: Plan, rows: Mapping[str, Row], remarks: Remarks) -> Plan:
    """Drop "as late as possible" where it moves a typed start. Programs differ in what it means."""
    if not any(_is_alap(activity.constraints) for activity in plan.activities):
        return plan
    network = network_of(plan)
    passes = Passes(network)
    dropped = network.continuity_arcs_to_drop()
    forward = passes.forward(dropped)
    if forward.paths.positive_cycles:
        return plan
    delayed = delay_alap_activities(passes, forward, dropped).paths.times
    moved = {
        task.id
        for task in _windows(network, rows)
        if _is_alap(task.activity.constraints)
        and delayed[task.start] != forward.paths.times[task.start]
    }
    activities = []
    for activity in plan.activities:
        if activity.id in moved:
            remarks.add("import_alap_dropped", activity.id)
            activities.append(_without_alap(activity))
        else:
            activities.append(activity)
    return replace(plan, activities=activities)


def _is_alap(constraints: Sequence[Constraint]) -> bool:
    return any(constraint.type == _ALAP for constraint in constraints)


def _without_alap(activity: Activity) -> Activity:
    others = tuple(constraint for constraint in activity.constraints if constraint.type != _ALAP)
    return replace(activity, constraints=others)
