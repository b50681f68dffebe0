"""The one way from Plan to Schedule.

`run_forward_pass` validates the plan, builds its network and finds any conflicts. `schedule_of`
then solves for the early and late times, and works out all the results. Analyses that need no
more than the early times stop after the first step.

Pyomo is slow to load, so the LPs are imported where they are used. Errors are then told sooner.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Literal

from pn_excel.engine.crews.relations import with_crew_relations
from pn_excel.engine.id_order import in_id_order
from pn_excel.engine.levelled_order import with_levelled_order
from pn_excel.engine.network.build import network_of
from pn_excel.engine.network.conflicts import conflicts, long_waits
from pn_excel.engine.network.expected_finish import with_expected_finishes
from pn_excel.engine.network.late_limits import delay_alap_activities
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.passes import Passes, PassResult
from pn_excel.engine.results.activities import scheduled_activities
from pn_excel.engine.results.arrow_network import node_times
from pn_excel.engine.results.baseline import add_baseline
from pn_excel.engine.results.crew_warnings import crew_warnings
from pn_excel.engine.results.critical_path import critical_path
from pn_excel.engine.results.dates import Dates
from pn_excel.engine.results.driver_search import DriverSearch
from pn_excel.engine.results.level_of_effort import (
    level_of_effort_relations,
    level_of_effort_warnings,
    with_levels_of_effort,
)
from pn_excel.engine.results.relation_slack import scheduled_relation
from pn_excel.engine.results.resource_load import overload_warnings, resource_loads
from pn_excel.engine.results.schedule import Schedule, ScheduledActivity, tidy
from pn_excel.engine.results.warnings import warnings_about
from pn_excel.engine.validate import validate_plan
from pn_excel.plan import Length, Plan, PlanError, Problem
from pn_excel.plan.resources import Handover
from pn_excel.plan.staleness import is_order_current

# How many times the levelled order is tried, each time without the handovers that conflicted.
_MOST_ORDER_ATTEMPTS = 5


@dataclass
class ForwardPass:
    """A plan's network together with its earliest times.

    Any that this module returns is of a plan with no errors and no conflict.
    """

    network: Network
    passes: Passes
    earliest: PassResult
    # "stale" if the plan has changed since it was levelled, and "" if it was not levelled here.
    levelled_order_state: Literal["", "current", "stale"] = ""

    @property
    def duration(self) -> float:
        """The project's duration, in working days on the project calendar."""
        return self.network.duration(self.earliest.paths.times)

    @cached_property
    def crew_starts(self) -> Mapping[int, int]:
        """The count at which each crew begins that is put off so as to wait least, by node."""
        if self.network.plan.crews != "wait least":
            return {}

        from pn_excel.engine.crews.least_waiting import least_waiting

        return least_waiting(self.passes, self.earliest).starts

    def with_crew_starts(self, floors: list[int]) -> list[int]:
        """Copy floors, with those of the crews that are put off raised to their starts."""
        raised = list(floors)
        for node, count in self.crew_starts.items():
            raised[node] = count
        return raised

    def with_delays(self) -> PassResult:
        """The forward pass that gives the early dates.

        Crews that wait least are put off, and then as-late-as-possible work is.
        """
        dropped_arcs = self.network.continuity_arcs_to_drop()
        forward = self.earliest
        if self.crew_starts:
            forward = self.passes.forward(dropped_arcs, self.with_crew_starts(forward.floors))
        return delay_alap_activities(self.passes, forward, dropped_arcs)


def solve(plan: Plan, reading_problems: Sequence[Problem] = ()) -> Schedule:
    """Schedule a plan, or raise PlanError. `reading_problems` were found in reading its cells."""
    return schedule_of(run_forward_pass(plan, reading_problems), reading_problems)


def run_forward_pass(plan: Plan, reading_problems: Sequence[Problem] = ()) -> ForwardPass:
    """Validate a plan and find its earliest times.

    If there is an error among `reading_problems` or in the plan, raises PlanError with all of them.
    Conflicts are sought in the valid part even then, so that the planner sees everything at once.
    """
    valid_part, problems = validate_plan(plan, reading_problems)
    if all(activity.type == "level of effort" for activity in valid_part.activities):
        raise PlanError(problems)

    forward_pass = _forward_pass_with_levelled_order(valid_part)
    if forward_pass.earliest.paths.positive_cycles:
        raise PlanError(problems + conflicts(forward_pass.passes, forward_pass.earliest))
    if any(problem.severity == "error" for problem in problems):
        raise PlanError(problems)
    return forward_pass


def rerun_forward_pass(plan: Plan, original: Network) -> ForwardPass | None:
    """Find the earliest times of a changed plan without validating it. None for a conflict.

    The plan may differ from the valid one behind `original` in durations and lags only.
    """
    forward_pass = _forward_pass_over(network_of(plan, original.clocks))
    if forward_pass.earliest.paths.positive_cycles:
        return None
    return forward_pass


def rerun_in_id_order(forward_pass: ForwardPass) -> ForwardPass:
    """The forward pass of the same plan, with its activities and relations sorted by ID."""
    network = forward_pass.network
    return rerun_forward_pass(in_id_order(network.plan), network) or forward_pass


def _forward_pass_over(network: Network) -> ForwardPass:
    passes = Passes(network)
    return ForwardPass(network, passes, passes.forward(network.continuity_arcs_to_drop()))


def _forward_pass_of(plan: Plan) -> ForwardPass:
    return _forward_pass_over(with_expected_finishes(network_of(with_crew_relations(plan))))


def _forward_pass_with_levelled_order(plan: Plan) -> ForwardPass:
    """Run the forward pass with as much of the levelled order as fits.

    An order that is out of date must never cause a conflict. So the handovers in any conflict are
    dropped, and if that does not help, the whole order is.
    """
    if not plan.levelled_order:
        return _forward_pass_of(plan)
    if not plan.levelled_order.is_ours:
        return _forward_pass_with_delays(plan, plan.levelled_order.delays)

    dropped: set[Handover] = set()
    for _ in range(_MOST_ORDER_ATTEMPTS):
        forward_pass = _forward_pass_of(with_levelled_order(plan, dropped))
        conflicting = _handovers_in_conflicts(forward_pass)
        if not conflicting:
            break
        dropped |= conflicting
    if forward_pass.earliest.paths.positive_cycles:
        forward_pass = _forward_pass_of(replace(plan, levelled_order=None))
    forward_pass.levelled_order_state = "current" if is_order_current(plan) else "stale"
    return forward_pass


def _forward_pass_with_delays(plan: Plan, delays: Mapping[str, Length]) -> ForwardPass:
    """Run the forward pass with imported levelling delays, less any that cause a conflict.

    Such delays follow the plan as it changes, so they are out of date only in that case.
    """
    from pn_excel.engine.levelling_delays import DelaySweep  # few plans have any

    undelayed = _forward_pass_of(replace(plan, levelled_order=None))
    earliest = undelayed.earliest
    if earliest.paths.positive_cycles:
        return undelayed
    order = DelaySweep(undelayed.network, earliest, delays).order
    delayed = _forward_pass_with_levelled_order(replace(plan, levelled_order=order))
    twins = sum(not link.is_from_planner for link in delayed.network.links)
    delayed.levelled_order_state = "" if twins == len(order.handovers) else "stale"
    return delayed


def _handovers_in_conflicts(forward_pass: ForwardPass) -> set[Handover]:
    handovers = set()
    for cycle in forward_pass.earliest.paths.positive_cycles:
        for arc in cycle.arcs:
            link = forward_pass.network.arc_links[arc]
            if link and link.relation.handover:
                handovers.add(link.relation.handover)
    return handovers


def with_pauses_fixed(forward_pass: ForwardPass) -> ForwardPass:
    """Fix every pause at its least length, if the plan asks for the least interruption."""
    if not forward_pass.network.plan.least_interruption:
        return forward_pass

    from pn_excel.engine.lp.pauses import with_least_pauses

    passes, forward = with_least_pauses(forward_pass.passes, forward_pass.earliest)
    return ForwardPass(passes.network, passes, forward)


def with_least_interruption(schedule: Schedule) -> Schedule:
    """Schedule a solved plan again, with the least interruption that gives the shortest duration.

    The plan is not validated again, since it may hold constraints that only levelling can set.
    """
    forward_pass = _forward_pass_of(replace(schedule.plan, least_interruption=True))
    if forward_pass.earliest.paths.positive_cycles:
        return schedule
    return schedule_of(forward_pass)


def schedule_of(before_fixing: ForwardPass, reading_problems: Sequence[Problem] = ()) -> Schedule:
    """Work out the whole schedule from a forward pass whose pauses are not yet fixed.

    `reading_problems` come first among the schedule's problems.
    """
    from pn_excel.engine.lp.times import solve_times

    forward_pass = with_pauses_fixed(before_fixing)
    network = forward_pass.network
    plan = network.plan

    delayed = forward_pass.with_delays()
    times = solve_times(forward_pass.passes, delayed)
    dates = Dates(network, times)
    path = critical_path(network, forward_pass.earliest, dates.early)
    tasks = scheduled_activities(network, dates, set(path))
    activities = with_levels_of_effort(network, dates, tasks)
    relations = [scheduled_relation(network, times.early, link) for link in network.links]
    add_baseline(network, dates, activities)

    loads = []
    if any(activity.needs for activity in plan.activities):
        loads = resource_loads(network, dates, activities)

    problems = [
        *reading_problems,
        *warnings_about(network, dates, relations),
        *long_waits(network, forward_pass.earliest),
        *crew_warnings(forward_pass.passes, times.early, relations),
        *level_of_effort_warnings(network, activities),
        *overload_warnings(
            network, dates, loads, is_levelled=bool(before_fixing.levelled_order_state)
        ),
    ]
    if before_fixing.levelled_order_state == "stale":
        problems.append(Problem("order_stale", severity="warning"))

    duration = dates.days(times.finish)
    all_pausing = network.continuity_arcs_to_drop(task for task in network.tasks if task.may_pause)
    return Schedule(
        plan,
        duration,
        start=_first_start(tasks),
        finish=_last_finish(tasks),
        activities=activities,
        relations=relations + level_of_effort_relations(network),
        critical_path=[task.id for task in path],
        nodes=node_times(activities),
        duration_without_interruption=_duration_without_pauses(before_fixing, duration),
        duration_all_interruptible=_duration_if_pausing(before_fixing, all_pausing, duration),
        problems=problems,
        project_clock=network.clocks.project,
        clocks={task.activity.id: task.clock for task in network.tasks},
        drivers=DriverSearch(
            network, forward_pass.earliest, delayed, dates.early, forward_pass.crew_starts
        ),
        loads=loads,
    )


def _first_start(activities: Sequence[ScheduledActivity]) -> datetime | None:
    starts = (activity.early_start for activity in activities if activity.early_start)
    return min(starts, default=None)


def _last_finish(activities: Sequence[ScheduledActivity]) -> datetime | None:
    finishes = (activity.early_finish for activity in activities if activity.early_finish)
    return max(finishes, default=None)


def _duration_without_pauses(forward_pass: ForwardPass, planned_duration: float) -> float | None:
    """The project's duration with no pauses but the stated ones, not even those of levelling.

    None for a conflict, or if the levelled order cannot be kept without its pauses.
    """
    network = forward_pass.network
    paused_ids = {task.id for task in network.tasks if task.pause and not task.has_stated_pauses}
    if not paused_ids:
        return _duration_if_pausing(forward_pass, set(), planned_duration)
    if _order_needs_pauses(network, paused_ids):
        return None

    plan = network.plan
    activities = [replace(activity, work_intervals=()) for activity in plan.activities]
    unpaused = network_of(replace(plan, activities=activities), network.clocks)
    paths = Passes(unpaused).forward(dropped_arcs=()).paths
    if paths.positive_cycles:
        return None
    return tidy(unpaused.duration(paths.times))


def _order_needs_pauses(network: Network, paused_ids: Collection[str]) -> bool:
    """Whether a resource comes or goes part way through one of these activities."""
    for link in network.links:
        handover = link.relation.handover
        if handover is None:
            continue
        if handover.giver in paused_ids and handover.given_after is not None:
            return True
        if handover.taker in paused_ids and handover.taken_after:
            return True
    for task_id in paused_ids:
        if any(constraint.resource for constraint in network.by_id[task_id].activity.constraints):
            return True
    return False


def _duration_if_pausing(
    forward_pass: ForwardPass, continuity_arcs: Collection[int], planned_duration: float
) -> float | None:
    """The project's duration with just these continuity arcs dropped. None for a conflict.

    A task's continuity arc keeps its finish within its duration of its start. Without it, the task
    may pause.
    """
    if continuity_arcs == forward_pass.network.continuity_arcs_to_drop():
        return planned_duration
    paths = forward_pass.passes.forward(continuity_arcs).paths
    if paths.positive_cycles:
        return None
    return tidy(forward_pass.network.duration(paths.times))
