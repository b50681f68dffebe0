"""The bridge through four monthly updates, each closed as a period, and a fifth that is still open.

Each update's progress is read off the job *as built*, which is the plan with the durations that the
work really took. So the actual dates fit the links.
"""

from dataclasses import replace
from datetime import date, datetime
from typing import TYPE_CHECKING

from pn_excel.examples import costs
from pn_excel.examples.reporting import with_quantities
from pn_excel.plan import Activity, Plan, Relation

if TYPE_CHECKING:
    from pn_excel.engine.results.schedule import Schedule, ScheduledActivity

_CLOSED_AT = (date(2027, 3, 1), date(2027, 4, 1), date(2027, 5, 1), date(2027, 6, 1))
_TODAY = date(2027, 7, 1)
_DAYS_TAKEN = {"E50": 13, "W40": 7, "W50": 9, "A50": 10, "P10": 15, "D50": 10, "R10": 13}
# Late in May the planner wins time back, with a second gang on the kerbs and on the snagging.
_REPLANNED_ON = date(2027, 5, 24)
_REPLANNED_DAYS = {"R30": 10, "R70": 2}
# Each milestone, and the work that it waits for.
_MILESTONES = (
    (Activity("A90", 0, "Abutments ready for the beams", wbs=("3",)), ("W70", "A70")),
    (Activity("D95", 0, "Deck complete", wbs=("4",)), ("D90",)),
    (Activity("P60", 0, "Drainage complete", wbs=("5",)), ("P50",)),
)


def plan() -> Plan:
    """The bridge at its latest update, which is yet to be closed."""
    (latest,) = updates_at(_TODAY)
    return latest


def closed_plans() -> list[Plan]:
    """The bridge as it stood when each period was closed."""
    return updates_at(*_CLOSED_AT)


def updates_at(*data_dates: date) -> list[Plan]:
    """The bridge, with its baseline, as the planner has it at each of these data dates."""
    from pn_excel.engine.solve import solve
    from pn_excel.engine.updates.baseline import with_baseline  # Pyomo is slow to load

    planned = _as_planned()
    baselined = with_baseline(planned, solve(planned))
    as_built = solve(_with_durations(planned, _DAYS_TAKEN | _REPLANNED_DAYS))
    return [_update_at(data_date, baselined, as_built) for data_date in data_dates]


def _as_planned() -> Plan:
    """The bridge with costs, and a milestone at the end of three of its branches."""
    priced = with_quantities(costs.plan())
    activities = [*priced.activities, *(milestone for milestone, _ in _MILESTONES)]
    activities.sort(key=lambda activity: activity.wbs)
    relations = list(priced.relations)
    for milestone, predecessors in _MILESTONES:
        relations += [Relation(predecessor, milestone.id) for predecessor in predecessors]
    return replace(priced, activities=activities, relations=relations)


def _with_durations(plan: Plan, days_by_id: dict[str, int]) -> Plan:
    activities = [
        replace(activity, duration=days_by_id.get(activity.id, activity.duration))
        for activity in plan.activities
    ]
    return replace(plan, activities=activities)


def _update_at(data_date: date, planned: Plan, as_built: "Schedule") -> Plan:
    if data_date >= _REPLANNED_ON:
        planned = _with_durations(planned, _REPLANNED_DAYS)
    now = datetime.combine(data_date, datetime.min.time())
    today = as_built.day_number(now)
    activities = [
        _with_progress(activity, as_built[activity.id], now, today)
        for activity in planned.activities
    ]
    return replace(planned, activities=activities, data_date=data_date)


def _with_progress(
    activity: Activity, built: "ScheduledActivity", now: datetime, today: float
) -> Activity:
    """Give an activity the progress that it has made by `now`, which is day number `today`."""
    assert built.early_start and built.early_finish
    if built.early_start >= now:
        return activity
    started = replace(activity, actual_start=built.early_start.date())
    if built.early_finish < now:
        return replace(started, actual_finish=built.early_finish.date())
    return replace(started, remaining=min(built.duration, built.ef - today))
