"""Sensitivity analysis: what a day more or less of each duration and lag does to the project.

Both directions are reported, since they differ wherever two critical paths run side by side: a day
more on one of them costs a day, and a day less gains nothing.

A linear network has an exact answer. Any other is rescheduled with each change in turn.
"""

from collections.abc import Iterator

from pn_excel.engine.analysis.sensitivity.exact import ExactSensitivity
from pn_excel.engine.analysis.sensitivity.findings import (
    ActivityEffect,
    LagEffect,
    Sensitivity,
    Trend,
)
from pn_excel.engine.analysis.sensitivity.trials import Trials
from pn_excel.engine.long_runs import ProgressCallback
from pn_excel.engine.network.links import Link
from pn_excel.engine.results.schedule import Schedule
from pn_excel.engine.solve import ForwardPass, with_least_interruption


def analyse(
    forward_pass: ForwardPass, schedule: Schedule, progress: ProgressCallback
) -> Sensitivity:
    """Find the effect of every activity, and of each of the planner's lags that lies ahead."""
    network = forward_pass.network
    trials = Trials(forward_pass)
    exact = ExactSensitivity(forward_pass) if network.is_linear else None
    method = exact or trials
    steps = len(schedule.activities) + len(network.links)

    activities = []
    for step, scheduled in enumerate(schedule.activities):
        progress(step, steps)
        task = network.by_id.get(scheduled.id)
        if task and not task.is_finished:
            activities.append(method.activity_effect(task, scheduled))
        else:
            activities.append(ActivityEffect(scheduled))

    lags: list[LagEffect] = []
    planner_links = [link for link in network.links if link.relation.is_typed]
    for step, link in enumerate(planner_links, len(activities)):
        progress(step, steps)
        has_happened = link.actual_head is not None
        if not has_happened:
            lags += _lag_effects(link, exact, trials)

    return Sensitivity(activities, lags, _least_paused(schedule), is_exact=exact is not None)


def _lag_effects(link: Link, exact: ExactSensitivity | None, trials: Trials) -> Iterator[LagEffect]:
    """Yield the effect of a link's minimum lag and then of its maximum, if it has them."""

    def trends(is_max: bool) -> tuple[Trend, Trend]:
        exact_trends = exact.lag_trends(link, is_max) if exact else None
        return exact_trends or trials.lag_trends(link, is_max)

    if link.min_lag:
        yield LagEffect(link.relation, "min", link.min_lag.days, *trends(is_max=False))
    if link.max_lag:
        yield LagEffect(link.relation, "max", link.max_lag.days, *trends(is_max=True))


def _least_paused(schedule: Schedule) -> Schedule:
    """Return the schedule with the least interruption, solving again only if it would differ."""
    if schedule.plan.least_interruption:
        return schedule
    pausing_gains_nothing = schedule.duration_all_interruptible == schedule.duration
    has_pauses = any(scheduled.interruption for scheduled in schedule.activities)
    if pausing_gains_nothing and not has_pauses:
        return schedule
    return with_least_interruption(schedule)
