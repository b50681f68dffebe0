"""The one way from Plan to Schedule."""

from collections.abc import Sequence
from dataclasses import dataclass

from pn_excel.engine.lp.pauses import with_least_pauses
from pn_excel.engine.lp.times import solve_times
from pn_excel.engine.network.conflicts import conflicts, long_waits
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.passes import Pass, Passes
from pn_excel.engine.results import warnings
from pn_excel.engine.results.arrows import node_times
from pn_excel.engine.results.baseline import add_baseline
from pn_excel.engine.results.critical import critical_path
from pn_excel.engine.results.effort import levels_of_effort, overtaken
from pn_excel.engine.results.floats import Results, tidy
from pn_excel.engine.results.schedule import Schedule, ScheduledRelation
from pn_excel.engine.results.slack import slack_of
from pn_excel.engine.validate import all_problems
from pn_excel.plan import Plan, PlanError, Problem


@dataclass
class Feasible:
    """A plan with no errors and no conflict, and its forward pass."""

    network: Network
    passes: Passes
    forward: Pass


def feasible_plan(plan: Plan, earlier: Sequence[Problem] = ()) -> Feasible:
    """Raises PlanError with `earlier` and every error of the plan, if there is an error among them."""
    feasible, problems = all_problems(plan, earlier)
    if any(activity.type != "level of effort" for activity in feasible.activities):
        passes = Passes(Network(feasible))
        forward = passes.forward(passes.network.pausing())
        if forward.paths.loops:
            problems += conflicts(passes, forward)
        elif all(problem.severity != "error" for problem in problems):
            return Feasible(passes.network, passes, forward)
    raise PlanError(problems)


def as_scheduled(feasible: Feasible) -> Feasible:
    """With its pauses fixed, if the plan asks for the least interruption."""
    if not feasible.network.plan.least_interruption:
        return feasible
    passes, forward = with_least_pauses(feasible.passes, feasible.forward)
    return Feasible(passes.network, passes, forward)


def solve(plan: Plan, earlier: Sequence[Problem] = ()) -> Schedule:
    return schedule_of(feasible_plan(plan, earlier), earlier)


def schedule_of(feasible: Feasible, earlier: Sequence[Problem] = ()) -> Schedule:
    as_typed, feasible = feasible.passes, as_scheduled(feasible)
    network, passes, plan = feasible.network, feasible.passes, feasible.network.plan
    pausing = network.pausing()
    times = solve_times(passes, passes.with_late_starts(feasible.forward, pausing), pausing)
    results = Results(network, times)
    path = critical_path(network, feasible.forward, results.early_moments)
    activities = results.activities(set(path))
    relations = [slack_of(network, times.early, link) for link in network.links]
    problems = [
        *earlier,
        *warnings.about_dates(network, times),
        *warnings.about_relations(network, relations),
        *warnings.about_progress(network),
        *warnings.about_calendars(network),
        *long_waits(network, feasible.forward),
    ]
    if efforts := levels_of_effort(network, results):
        by_id = {each.id: each for each in (*activities, *efforts)}
        activities = [by_id[each.id] for each in plan.activities]
        problems += overtaken(plan, by_id)
        relations += [
            ScheduledRelation(each, None, None, None, driving=False)
            for each in plan.relations
            if each.predecessor not in network.position or each.successor not in network.position
        ]
    if plan.baseline:
        add_baseline(network, results, activities)
    duration = results.days(times.finish)

    def duration_without(arcs: set[int]) -> float | None:
        if arcs == as_typed.network.pausing():
            return duration
        paths = as_typed.forward(arcs).paths
        return None if paths.loops else tidy(network.duration(paths.times))

    driven = [each for each in activities if each.activity.type != "level of effort"]
    return Schedule(
        plan,
        duration,
        start=min((each.early_start for each in driven if each.early_start), default=None),
        finish=max((each.early_finish for each in driven if each.early_finish), default=None),
        activities=activities,
        relations=relations,
        critical_path=[network.tasks[index].activity.id for index in path],
        nodes=node_times(activities),
        duration_without_interruption=duration_without(set()),
        duration_all_interruptible=duration_without(
            {2 * index + 1 for index, task in enumerate(network.tasks) if task.may_pause}
        ),
        problems=problems,
        _project_clock=network.clocks.project,
        _clocks={task.activity.id: task.clock for task in network.tasks},
    )
