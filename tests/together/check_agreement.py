"""Checks that two ways to one schedule give the same: by risk, by export and after sorting."""

import copy
from collections.abc import Iterator
from datetime import date, timedelta
from random import Random

from tests.together.answers import Finding, dates_by_id, gist, is_named, rows_by_id, warnings
from tests.together.typed import DO_NOT_MOVE, HARD_DATES, Activity, Need, TypedPlan
from tests.together.workbook import Rows
from tests.together.working_time import is_working_day, shown, working_minutes

_ROUNDING_DAYS = 0.003
_HOLDING_BACK = {
    "mandatory start": "start no earlier than",
    "manual start": "start no earlier than",
    "mandatory finish": "finish no earlier than",
    "as late as possible": None,
}


def with_fixed_ranges(typed_plan: TypedPlan, random: Random) -> TypedPlan:
    """The plan with three equal estimates, unlike the duration, for some work not yet started."""
    plan = copy.deepcopy(typed_plan)
    share = random.choice([0, 0.2, 0.5, 0.5])
    for activity in plan.activities:
        if activity.actual_start or activity.is_level_of_effort or not activity.duration:
            continue
        has_part = any(need.part for need in activity.needs)
        if not has_part and random.random() < share:
            activity.estimate = max(1, activity.duration + random.choice([-1, 1, 2, 5]))
    return plan


def as_sampled(ranged_plan: TypedPlan) -> TypedPlan:
    """The plan that every sample of fixed ranges is, by the rules in docs/reference/risk.md."""
    plan = copy.deepcopy(ranged_plan)
    for activity in plan.activities:
        if activity.estimate:
            activity.duration = activity.estimate
            activity.estimate = None
            activity.crash_duration = None
        if activity.actual_start:
            continue
        if activity.constraint in HARD_DATES:
            activity.is_interruptible = False
        if activity.constraint == "mandatory finish" and plan.start:
            activity.constraint_day = _last_working_day(plan, activity)
        activity.constraint = _HOLDING_BACK.get(activity.constraint, activity.constraint)
    return plan


def with_yielding_dates(typed_plan: TypedPlan) -> TypedPlan:
    """The plan that risk levels again, if the levelled order runs against a broken relation."""
    plan = copy.deepcopy(typed_plan)
    for activity in plan.activities:
        if activity.constraint in HARD_DATES and not activity.actual_start:
            activity.constraint = "finish on" if "finish" in activity.constraint else "start on"
            activity.is_interruptible = False
    return plan


def _last_working_day(plan: TypedPlan, activity: Activity) -> date:
    """The day that a mandatory finish stands for. On a day off, that is the working day before."""
    day = activity.constraint_day
    while not is_working_day(plan, activity.calendar, day):
        day -= timedelta(1)
    return day


def has_work_out_of_turn(plan: TypedPlan, order: Rows, solved: dict) -> bool:
    """Whether work under way resumes before the unstarted work that was to hand over to it ends.

    Once durations are retyped the order is out of date, and Recompute lets work under way keep its
    resource. A sample has an order that is current, and keeps all of it.
    """
    dates = dates_by_id(plan, solved)
    started_ids = {activity.id for activity in plan.activities if activity.actual_start}
    handovers = [(row[3], row[0]) for row in order if row[1] == "takes over"]
    return any(
        dates[taker].resumes < dates[giver].finish
        for giver, taker in handovers
        if taker in started_ids and giver not in started_ids
    )


def check_risk(risk: dict, solved: dict) -> Iterator[Finding]:
    """Every sample of fixed ranges takes what `solve` gives for those durations."""
    figures = [risk["duration"][key] for key in ("p10", "p90", "mean")]
    if any(abs(figure - solved["duration"]) > _ROUNDING_DAYS for figure in figures):
        detail = f"P10, P90 and mean are {figures}, and solve gives {solved['duration']}"
        yield Finding("risk with fixed ranges differs from solve", detail)


def check_risk_has_time_for_work(sampled_plan: TypedPlan, risk: dict) -> Iterator[Finding]:
    """The samples of a levelled plan are long enough for the one crane to do all its work."""
    work = 0
    for activity in sampled_plan.activities:
        is_fixed = activity.constraint_day or activity.priority == DO_NOT_MOVE
        if Need("Crane", 1) in activity.needs and not activity.calendar and not is_fixed:
            work += activity.days_left
    if risk["duration"]["p10"] < work - _ROUNDING_DAYS:
        detail = f"P10 is {risk['duration']['p10']}, and the crane has {work} days of work"
        yield Finding("risk leaves too little time for a resource's work", detail)


def check_risk_advice(risk: dict) -> Iterator[Finding]:
    """Risk does not ask for levelling in a plan that is levelled."""
    for problem in risk["problems"]:
        if "level first" in problem["message"].lower():
            yield Finding("risk advises levelling a levelled plan", problem["message"])


def check_export(plan: TypedPlan, sent: dict, back: dict, printed: str) -> Iterator[Finding]:
    """Open work comes back with its dates, unless the export printed a warning that names it."""
    messages = [line for line in printed.splitlines() if line.startswith("warning")]
    old_dates = dates_by_id(plan, sent)
    new_dates = dates_by_id(plan, back)
    for activity in plan.activities:
        if activity.actual_finish or activity.is_level_of_effort or is_named(messages, activity.id):
            continue
        if activity.id not in new_dates:
            yield Finding("an export loses an activity", activity.id)
            continue
        old = old_dates[activity.id]
        new = new_dates[activity.id]
        # The close of one day and the opening of the next are the same date to a scheduler.
        start_moved = working_minutes(plan, activity.calendar, old.start, new.start)
        finish_moved = working_minutes(plan, activity.calendar, old.finish, new.finish)
        if start_moved or finish_moved:
            detail = f"{activity.id} ran {shown(plan, old.start)} to {shown(plan, old.finish)}"
            detail += f", and now {shown(plan, new.start)} to {shown(plan, new.finish)}"
            yield Finding("an export comes back with other dates", detail)
            return


def check_same_schedule(
    cause: str, before: dict, after: dict, ignored: tuple[str, ...] = ()
) -> Iterator[Finding]:
    """Two schedules have the same dates and floats, and the second has no more warnings."""
    new_rows = rows_by_id(after)
    for activity_id, old in rows_by_id(before).items():
        new = new_rows.get(activity_id, {})
        keys = [key for key in old if key not in ignored]
        changes = {key: (old[key], new.get(key)) for key in keys if old[key] != new.get(key)}
        if changes:
            yield Finding(f"{cause} changes the schedule", f"{activity_id}: {changes}")
            break
    if len(warnings(after)) > len(warnings(before)):
        known = {gist(message) for message in warnings(before)}
        added = [message for message in warnings(after) if gist(message) not in known]
        yield Finding(f"{cause} brings a warning", " ".join(added))
