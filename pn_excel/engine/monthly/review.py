"""What was finished in a period, what slipped, and what comes next."""

from collections.abc import Mapping
from datetime import date, timedelta

from pn_excel.engine.monthly.findings import ListedWork, Month, Review
from pn_excel.engine.monthly.slips import Slips
from pn_excel.engine.results.schedule import Schedule, ScheduledActivity, last_day
from pn_excel.engine.time.clock import datetime_of
from pn_excel.engine.updates.findings import PlanComparison
from pn_excel.engine.updates.work_done import WorkDone
from pn_excel.plan.dates import day_of
from pn_excel.plan.months import next_month

_DAY = timedelta(days=1)


def review(
    schedule: Schedule, measure: WorkDone, month: Month, compared: PlanComparison | None
) -> Review:
    """Review a month. `compared` is the plan of the report before against today's."""
    previous = compared.old if compared else None
    since = month.month
    if previous and previous.plan.data_date:
        since = day_of(previous.plan.data_date)
    listed = {
        scheduled.id: _listed(scheduled, measure)
        for scheduled in schedule.activities
        if scheduled.activity.type != "level of effort"
    }
    finished_before = _finished_before(listed, since, previous)
    current = [work for work in listed.values() if work.id not in finished_before]

    until = _a_month_on(month)
    finished = [work for work in current if work.status == "complete"]
    upcoming = [work for work in current if work.status != "complete" and work.start <= until]
    return Review(
        since,
        is_against_previous=previous is not None,
        finished=sorted(finished, key=lambda work: work.finish),
        slipped=Slips(schedule, compared).among(current, datetime_of(measure.now)),
        upcoming=sorted(upcoming, key=_under_way_first),
        upcoming_until=until,
    )


def _under_way_first(work: ListedWork) -> tuple[bool, date]:
    """Order the work that is under way by its finish, and then the rest by its start."""
    if work.status == "in progress":
        return False, work.finish
    return True, work.start


def _a_month_on(month: Month) -> date:
    """The last day of the month that follows a month's end, or its data date in mid-month."""
    following = next_month(month.month)
    last = next_month(following) - _DAY
    if month.is_off_month_end and month.data_date:
        return min(last, following + (month.data_date - month.month))
    return last


def _listed(scheduled: ScheduledActivity, measure: WorkDone) -> ListedWork:
    start = scheduled.early_start
    finish = scheduled.early_finish
    assert start is not None and finish is not None
    baseline = scheduled.baseline
    planned_finish = None
    if baseline and baseline.finish:
        planned_finish = last_day(baseline.finish, baseline.start)
    return ListedWork(
        scheduled.id,
        scheduled.name or scheduled.id,
        scheduled.status,
        start.date(),
        last_day(finish, start),
        planned_finish,
        is_milestone=not scheduled.duration,
        weight=measure.weights.get(scheduled.id, 0),
    )


def _finished_before(
    listed: Mapping[str, ListedWork], since: date, previous: Schedule | None
) -> set[str]:
    """The IDs of the finished work that belongs to an earlier report.

    Work whose finish was typed late is in the first report that knows of it.
    """
    finished = [work for work in listed.values() if work.status == "complete"]
    statuses = {}
    if previous:
        statuses = {scheduled.id: scheduled.status for scheduled in previous.activities}
    ids = set()
    for work in finished:
        if work.id in statuses:
            was_reported = statuses[work.id] == "complete"
        else:
            was_reported = work.finish < since
        if was_reported:
            ids.add(work.id)
    return ids
