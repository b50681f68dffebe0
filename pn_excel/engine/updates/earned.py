"""Earned value and earned schedule, and the S-curves that show them.

`work_done.py` gives each activity its weight, and says how much is done and planned. Here
each weight is spread evenly over the activity's own working time. Earned schedule is the time at
which the planned value equalled today's earned value. See Lipke, "Schedule is different" (The
Measurable News, 2003).
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from pn_excel.engine.results.schedule import Schedule, ScheduledActivity, tidy
from pn_excel.engine.solve import solve
from pn_excel.engine.time.clock import Clock, moment_of
from pn_excel.engine.updates.activity_edits import without_progress
from pn_excel.engine.updates.findings import EarnedValue, OutsideWork, ReportedPoint
from pn_excel.engine.updates.reported_curve import ReportedCurve
from pn_excel.engine.updates.s_curve import TOLERANCE, WorkCurve
from pn_excel.engine.updates.work_done import WorkDone, work_done
from pn_excel.engine.updates.work_times import WorkTime, WorkTimes
from pn_excel.plan import Plan, PlanError

# The curves have about this many points at most. They are a day or two apart, or whole weeks.
_MOST_POINTS = 80
_MOST_POINTS_WITH_HISTORY = 400  # for each closed period to have one of them
_LONGEST_STEP_IN_DAYS = 2
_WORKING_WEEK = 5


class _Weighted(NamedTuple):
    """An activity of today's plan that counts towards the earned value."""

    scheduled: ScheduledActivity
    weight: float  # its share of the budget
    done: float  # the share of its own work


class _Point(NamedTuple):
    """A time at which the curves are read."""

    day: float  # working days from the project start
    moment: int


def earned_value(
    schedule: Schedule,
    plan: Plan,
    actual_costs: Mapping[str, float],
    reported: Sequence[ReportedPoint] = (),
) -> EarnedValue:
    """Measure the progress of `schedule`, which is that of `plan` as the planner typed it.

    `actual_costs` are by activity ID. The earned curve passes through the `reported` points, which
    are in order. Raises PlanError if there is nothing to weigh.
    """
    measure = work_done(schedule)
    if measure.budget <= 0:
        raise PlanError.of("progress_no_work")
    work = _weighted_work(schedule, measure)

    result = EarnedValue(measure, now=tidy(_day_number(schedule.project_clock, measure.now)))
    result.outside = _outside_work(schedule, measure, actual_costs)
    result.earning_unstarted = [
        scheduled.id
        for scheduled, _, done in work
        if done and scheduled.status == "not started" and scheduled.activity.physical_percent
    ]

    curves = _early_and_late_curves(plan, schedule, measure) | progress_curves(schedule, measure)
    if "baseline" in curves:
        _measure_earned_schedule(result, schedule, curves["baseline"], work)
    if actual_costs:
        _measure_costs(result, actual_costs)
    _add_points(result, curves, schedule.project_clock, reported)
    return result


def progress_curves(schedule: Schedule, measure: WorkDone) -> dict[str, WorkCurve]:
    """Make the curves "earned" and "forecast", and "baseline" if there is one."""
    work = _weighted_work(schedule, measure)
    times = WorkTimes(schedule)
    earned = _earned_work(times, work, measure.now)
    remaining = _remaining_work(times, work, measure.now)
    curves = {
        "earned": WorkCurve(earned, measure.now),
        "forecast": WorkCurve([*earned, *remaining], measure.now),
    }
    if measure.planned_times:
        curves["baseline"] = _baseline_curve(measure)
    return curves


def _weighted_work(schedule: Schedule, measure: WorkDone) -> list[_Weighted]:
    return [
        _Weighted(scheduled, measure.weights[scheduled.id], measure.shares_done[scheduled.id])
        for scheduled in schedule.activities
        if scheduled.id in measure.weights
    ]


def _day_number(clock: Clock, moment: float) -> float:
    """The working days from the project start to a moment, which may lie within a minute."""
    minute = math.floor(moment)
    count = clock.count(minute)
    worked_in_minute = clock.count(minute + 1) - count
    return (count + worked_in_minute * (moment - minute)) / clock.day


def _outside_work(
    schedule: Schedule, measure: WorkDone, actual_costs: Mapping[str, float]
) -> OutsideWork | None:
    """Sum up the work that earns nothing because the baseline lacks it. None if there is none."""
    if not measure.is_budget_stored or not measure.added:
        return None
    activities = [schedule[activity_id] for activity_id in measure.added]
    outside = OutsideWork(measure.added, done=measure.share_of(activities))
    costs = {scheduled.id: scheduled.activity.cost or 0 for scheduled in activities}
    if any(costs.values()):
        outside.cost = sum(costs.values())
        value = sum(cost * measure.shares_done[key] for key, cost in costs.items())
        outside.done = value / outside.cost
    spent = [actual_costs[key] for key in measure.added if key in actual_costs]
    if spent:
        outside.actual_cost = sum(spent)
    return outside


def _earned_work(
    times: WorkTimes, work: Sequence[_Weighted], now: int
) -> list[tuple[WorkTime, float]]:
    """Pair what each activity has earned with its working time until now."""
    earned = []
    for scheduled, weight, done in work:
        if not done:
            continue
        start, finish = times.early_moments(scheduled)
        work_time = times.within(scheduled, min(start, now), min(finish, now))
        earned.append((work_time._replace(due=min(work_time.due, now)), weight * done))
    return earned


def _remaining_work(
    times: WorkTimes, work: Sequence[_Weighted], now: int
) -> list[tuple[WorkTime, float]]:
    """Pair what each activity has yet to earn with its working time from now on."""
    remaining = []
    for scheduled, weight, done in work:
        if done == 1:
            continue
        start, finish = times.early_moments(scheduled)
        resumes = moment_of(scheduled.resumes) if scheduled.resumes else start
        work_time = times.within(scheduled, max(now, resumes), max(now, finish))
        remaining.append((work_time, weight * (1 - done)))
    return remaining


def _early_and_late_curves(
    plan: Plan, current: Schedule, measure: WorkDone
) -> dict[str, WorkCurve]:
    """Make the "early" and "late" curves of the plan as it stands, had no work been done."""
    try:
        schedule = solve(_as_yet_unstarted(plan))
    except PlanError:
        schedule = current  # only its actual dates keep the plan out of conflict

    times = WorkTimes(schedule)
    early = []
    late = []
    for scheduled in schedule.activities:
        weight = measure.weights.get(scheduled.id)
        if weight:
            early.append((times.early(scheduled), weight))
            late.append((times.late(scheduled), weight))
    return {"early": WorkCurve(early, measure.now), "late": WorkCurve(late, measure.now)}


def _as_yet_unstarted(plan: Plan) -> Plan:
    """Copy a plan with nothing started, and with no data date, deadline or baseline."""
    activities = [without_progress(activity) for activity in plan.activities]
    return replace(plan, activities=activities, data_date=None, deadline=None, baseline={})


def _baseline_curve(measure: WorkDone) -> WorkCurve:
    """Make the curve of the planned value."""
    planned = [
        (work_time, measure.weights[activity_id])
        for activity_id, work_time in measure.planned_times.items()
    ]
    return WorkCurve(planned, measure.now)


def _measure_earned_schedule(
    result: EarnedValue, schedule: Schedule, baseline: WorkCurve, work: Sequence[_Weighted]
) -> None:
    """Fill in the earned schedule and the time spent, in days from the baseline's start."""
    measure = result.work_done
    clock = schedule.project_clock
    first_moment = min(
        work_time.start
        for activity_id, work_time in measure.planned_times.items()
        if activity_id in schedule.plan.baseline
    )
    baseline_start = _day_number(clock, first_moment)

    # Once all is done, no more time is spent.
    until = measure.now
    if result.earned >= 1 - TOLERANCE:
        times = WorkTimes(schedule)
        last_finish = max(times.early(weighted.scheduled).due for weighted in work)
        until = min(until, math.ceil(last_finish))

    reached = baseline.moment_of(result.earned, near=until)
    result.time_spent = max(0, _day_number(clock, until) - baseline_start)
    result.earned_schedule = max(0, _day_number(clock, reached) - baseline_start)


def _measure_costs(result: EarnedValue, actual_costs: Mapping[str, float]) -> None:
    """Fill in the actual cost, and the cost performance index of the work that reports one."""
    measure = result.work_done
    spent = sum(actual_costs.values())
    result.actual_cost = spent
    if not measure.is_by_cost:
        return
    value = measure.budget * sum(
        measure.weights.get(activity_id, 0) * measure.shares_done[activity_id]
        for activity_id in actual_costs
    )
    outside = result.outside
    if outside and outside.actual_cost:
        if spent > 0:
            outside.cpi_with_it = value / spent
        outside_ids = set(outside.ids)
        spent = sum(cost for key, cost in actual_costs.items() if key not in outside_ids)
    if spent > 0:
        result.cpi = value / spent


def _add_points(
    result: EarnedValue,
    curves: Mapping[str, WorkCurve],
    clock: Clock,
    reported: Sequence[ReportedPoint],
) -> None:
    """Fill in the points of the curves, with one on the data date and on each reported one."""
    now = result.work_done.now
    reported_by_moment = {
        moment_of(point.data_date): point.earned
        for point in reported
        if moment_of(point.data_date) <= now
    }
    closed_points = [
        _Point(tidy(_day_number(clock, moment)), moment) for moment in reported_by_moment
    ]
    points = _with_points_on(closed_points, _even_points(result, curves, clock, closed_points), now)

    result.times = [point.day for point in points]
    totals = {name: curve.total_at for name, curve in curves.items()}
    totals["earned"] = ReportedCurve(curves["earned"], reported, clock, now).total_at
    for name, total_at in totals.items():
        result.curves[name] = [
            total_at(point.moment) if _is_drawn(name, point.moment - now) else None
            for point in points
        ]
    if reported_by_moment:
        result.curves["reported"] = [reported_by_moment.get(point.moment) for point in points]


def _even_points(
    result: EarnedValue,
    curves: Mapping[str, WorkCurve],
    clock: Clock,
    closed_points: Sequence[_Point],
) -> list[_Point]:
    """Space points evenly over all the curves, with one on the data date."""
    now = result.now
    first = min(0, _day_number(clock, curves["forecast"].first))
    if "baseline" in curves:  # the project start may have been put off since
        first = min(first, _day_number(clock, curves["baseline"].first))
    last_moment = max(curve.last for curve in curves.values())
    last = max(now, clock.count(last_moment - 1) / clock.day)
    step = _step_between_points(last - first, [point.day for point in closed_points])

    def moment_at(offset: int) -> int:
        if offset == 0:
            return result.work_done.now
        return clock.start_at(clock.minutes(now + step * offset))

    first_offset = math.floor((first - now) / step)
    last_offset = math.ceil((last - now) / step - TOLERANCE)
    if moment_at(last_offset) < last_moment:
        last_offset += 1
    offsets = range(first_offset, last_offset + 1)
    return [_Point(now + step * offset, moment_at(offset)) for offset in offsets]


def _step_between_points(days: float, closed_days: Sequence[float]) -> int:
    """The days between two points: about enough for a smooth curve, and no more than a period."""
    step = max(1, math.ceil(days / _MOST_POINTS))
    if step > _LONGEST_STEP_IN_DAYS:
        step = _WORKING_WEEK * math.ceil(step / _WORKING_WEEK)
    for earlier, later in pairwise(closed_days):
        step = min(step, math.floor(later - earlier))
    return max(1, step, math.ceil(days / _MOST_POINTS_WITH_HISTORY))


def _with_points_on(closed: Sequence[_Point], even: Sequence[_Point], now: int) -> list[_Point]:
    """Put each `closed` point in place of the nearest `even` one, or else between two.

    The chart spaces its points evenly, so an extra one stretches its time a little. The point of
    `now` always stays, and the first unless a closed one has its day.
    """
    is_first_closed = any(point.day == even[0].day for point in closed)
    candidates = even if is_first_closed else even[1:]
    movable = {point for point in candidates if point.moment != now}
    points = {point.moment: point for point in even}
    for point in closed:
        nearest = min(even, key=lambda other: abs(other.day - point.day))
        if nearest in movable:
            movable.remove(nearest)
            del points[nearest.moment]
    points |= {point.moment: point for point in closed}
    return sorted(points.values())


def _is_drawn(curve_name: str, minutes_after_now: int) -> bool:
    """Whether a curve has a point there. What is earned ends now, and the forecast begins."""
    if curve_name == "earned":
        return minutes_after_now <= 0
    if curve_name == "forecast":
        return minutes_after_now >= 0
    return True
