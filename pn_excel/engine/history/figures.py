"""Take the figures that are reported for a period from its schedule."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from pn_excel.engine.history.findings import (
    BranchProgress,
    ClosedPeriod,
    MilestoneForecast,
    Money,
)
from pn_excel.engine.results.schedule import Schedule, ScheduledActivity, last_day
from pn_excel.engine.updates.work_done import WorkDone, work_done
from pn_excel.plan import Plan
from pn_excel.plan.fingerprint import hash_of
from pn_excel.plan.wbs import Branch

_FINGERPRINT_DIGITS = 12


def period_figures(
    number: int, schedule: Schedule, actual_costs: Mapping[str, float], revision: str = ""
) -> ClosedPeriod:
    """Give the figures of a schedule that has a data date. `actual_costs` are by activity ID.

    What depends on the period before is left for the caller to fill in.
    """
    data_date = schedule.plan.data_date
    assert data_date is not None and schedule.finish is not None
    measure = work_done(schedule)
    planned_days = planned_period(schedule)
    return ClosedPeriod(
        number,
        data_date,
        schedule.finish,
        last_day(schedule.finish, schedule.start),
        earned=measure.earned,
        planned=measure.planned,
        basis=measure.basis,
        money=_money(measure, actual_costs),
        milestones=tuple(_milestones(schedule)),
        branches=tuple(branch_progress(schedule, measure)),
        revision=revision,
        baseline_fingerprint=baseline_fingerprint(schedule.plan),
        planned_finish=planned_days[1] if planned_days else None,
    )


def branch_progress(schedule: Schedule, measure: WorkDone) -> Iterator[BranchProgress]:
    """Yield the progress of each WBS branch that has activities. `measure` is of `schedule`."""
    members: dict[Branch, list[ScheduledActivity]] = defaultdict(list)
    for scheduled in schedule.activities:
        wbs = scheduled.activity.wbs
        for depth in range(1, len(wbs) + 1):
            members[wbs[:depth]].append(scheduled)

    names = {heading.wbs: heading.name for heading in schedule.plan.headings}
    for wbs, activities in members.items():
        weight = sum(measure.weights.get(scheduled.id, 0) for scheduled in activities)
        planned = None
        if weight and measure.planned_times:
            planned = _planned_weight(activities, measure) / weight
        name = names.get(wbs) or wbs[-1]
        yield BranchProgress(wbs, name, weight, measure.share_of(activities), planned)


def planned_period(schedule: Schedule) -> tuple[date, date] | None:
    """The first and the last day of the baseline, if there is one."""
    baselines = [scheduled.baseline for scheduled in schedule.activities if scheduled.baseline]
    starts = [baseline.start for baseline in baselines if baseline.start]
    finishes = [baseline.finish for baseline in baselines if baseline.finish]
    if not starts or not finishes:
        return None
    return min(starts).date(), last_day(max(finishes), min(starts))


def baseline_fingerprint(plan: Plan) -> str:
    """Hash the baseline's dates and costs, whatever the IDs. It is "" with no baseline."""
    if not plan.baseline:
        return ""
    entries = sorted(
        f"{dates} {float(plan.baseline_costs.get(activity_id, 0))}"
        for activity_id, dates in plan.baseline.items()
    )
    return hash_of("\n".join(entries))[:_FINGERPRINT_DIGITS]


def _planned_weight(activities: Sequence[ScheduledActivity], measure: WorkDone) -> float:
    """The share of the whole job that the baseline has done by now, of these activities."""
    return sum(
        measure.weights[scheduled.id] * measure.planned_times[scheduled.id].share_by(measure.now)
        for scheduled in activities
        if scheduled.id in measure.planned_times
    )


def _money(measure: WorkDone, actual_costs: Mapping[str, float]) -> Money | None:
    spent = sum(actual_costs.values()) if actual_costs else None
    if not measure.is_by_cost:
        return None if spent is None else Money(actual_cost=spent)
    planned = measure.planned
    planned_value = None if planned is None else measure.budget * planned
    return Money(measure.budget, planned_value, measure.budget * measure.earned, spent)


def _milestones(schedule: Schedule) -> Iterator[MilestoneForecast]:
    for scheduled in schedule.activities:
        is_effort = scheduled.activity.type == "level of effort"
        if scheduled.duration or is_effort or scheduled.early_finish is None:
            continue
        day = last_day(scheduled.early_finish, scheduled.early_start)
        yield MilestoneForecast(scheduled.id, scheduled.name, day, scheduled.status == "complete")
