"""What was finished in a period, what slipped and why, and what comes next.

A slip is measured against the previous report's forecast or, with none, against the baseline. Its
cause is read from the dates alone: a late start, a late predecessor, or work that took longer.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple, get_args

from pn_excel.engine.monthly.findings import ListedWork, Month, Review, SlippedWork
from pn_excel.engine.results.schedule import (
    Schedule,
    ScheduledActivity,
    ScheduledRelation,
    Status,
    last_day,
    tidy,
)
from pn_excel.engine.time.clock import datetime_of, moment_of
from pn_excel.engine.updates.findings import PlanComparison
from pn_excel.engine.updates.work_done import WorkDone
from pn_excel.plan.dates import day_of
from pn_excel.plan.months import next_month

_DAY = timedelta(days=1)
_STATUSES = get_args(Status)  # in the order in which work goes through them
# In days.
_LEAST_SLIP = 0.5
_LEAST_WITHOUT_DECIMAL = 2


class _Due(NamedTuple):
    """When an activity was to start and finish, and how far it had come when that was said."""

    start: datetime
    finish: datetime
    status: Status


class _Delay(NamedTuple):
    """The working days by which an activity's two ends are later than they were due."""

    start: float
    finish: float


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
    slipped = list(_slipped(schedule, current, _due_times(schedule, previous), measure.now))
    if compared:
        slipped = _with_days_on_finish(slipped, compared)
    return Review(
        since,
        is_against_previous=previous is not None,
        finished=sorted(finished, key=lambda work: work.finish),
        slipped=sorted(slipped, key=_worst_first),
        upcoming=sorted(upcoming, key=lambda work: work.start),
        upcoming_until=until,
    )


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


def _due_times(schedule: Schedule, previous: Schedule | None) -> dict[str, _Due]:
    """When each activity was due: in the previous report, or else in the baseline."""
    due = {}
    if previous:
        for before in previous.activities:
            if before.early_start and before.early_finish:
                due[before.id] = _Due(before.early_start, before.early_finish, before.status)
        return due
    for scheduled in schedule.activities:
        baseline = scheduled.baseline
        if baseline and baseline.start and baseline.finish:
            due[scheduled.id] = _Due(baseline.start, baseline.finish, "not started")
    return due


def _slipped(
    schedule: Schedule, current: Sequence[ListedWork], due: Mapping[str, _Due], now: int
) -> Iterator[SlippedWork]:
    """Yield the late work that has begun, or should have. Later work only follows from it."""
    delays = {
        scheduled.id: _delay(schedule, scheduled, due[scheduled.id])
        for scheduled in schedule.activities
        if scheduled.id in due
    }
    links_into = defaultdict(list)
    for link in schedule.relations:
        if link.relation.handover is None:  # levelling's links would give the resources away
            links_into[link.relation.successor].append(link)

    for work in current:
        if work.id not in due:
            continue
        was = due[work.id]
        delay = delays[work.id]
        is_in_play = work.status != "not started" or was.start < datetime_of(now)
        if not is_in_play or delay.finish < _LEAST_SLIP:
            continue
        links = links_into[work.id]
        holds_start = _late_predecessor(links, "S", delay.start, delays)
        holds_finish = _late_predecessor(links, "F", _LEAST_SLIP, delays)
        yield SlippedWork(
            work,
            was_due=last_day(was.finish, was.start),
            days=delay.finish,
            start_delay=delay.start,
            held_up_by=_name_of(schedule, holds_start),
            finish_held_by=_name_of(schedule, holds_finish),
            is_reopened=_STATUSES.index(work.status) < _STATUSES.index(was.status),
        )


def _with_days_on_finish(
    slipped: Sequence[SlippedWork], compared: PlanComparison
) -> list[SlippedWork]:
    """Add the days by which each put back the finish of the job, as Compare counts them."""
    days = {slip.activity.id: _rounded(slip.days) for slip in compared.slips if slip.days > 0}
    return [late._replace(days_on_finish=days.get(late.work.id, 0)) for late in slipped]


def _name_of(schedule: Schedule, activity_id: str) -> str:
    if not activity_id:
        return ""
    return schedule[activity_id].name or activity_id


def _delay(schedule: Schedule, scheduled: ScheduledActivity, due: _Due) -> _Delay:
    clock = schedule.clocks.get(scheduled.id, schedule.project_clock)

    def days_from(was: datetime, now: datetime | None) -> float:
        minutes = clock.count(moment_of(now or was)) - clock.count(moment_of(was))
        return _rounded(minutes / clock.day)

    return _Delay(
        days_from(due.start, scheduled.early_start), days_from(due.finish, scheduled.early_finish)
    )


def _rounded(days: float) -> float:
    """Round to whole days, but a short time to a tenth."""
    if abs(days) >= _LEAST_WITHOUT_DECIMAL:
        return round(days)
    return tidy(round(days, 1))


def _late_predecessor(
    links: Sequence[ScheduledRelation], end: str, most_slack: float, delays: Mapping[str, _Delay]
) -> str:
    """Find the late predecessor that holds an activity's start, "S", or finish, "F", most tightly.

    One whose link has `most_slack` or more did not hold it up. With none, the ID is "".
    """
    slacks = {}
    for link in links:
        relation = link.relation
        from_end, to_end = relation.type[0], relation.type[1]
        if to_end != end or link.min_slack is None or relation.predecessor not in delays:
            continue
        before = delays[relation.predecessor]
        late_by = before.start if from_end == "S" else before.finish
        if late_by > 0 and link.min_slack < most_slack:
            slacks[relation.predecessor] = link.min_slack
    return min(slacks, key=slacks.__getitem__, default="")


def _worst_first(slipped: SlippedWork) -> tuple[float, float, float]:
    """Rank by the days added to the finish, by those that the work lost itself, and by all."""
    own_days = 0.0
    if not slipped.held_up_by:
        own_days += slipped.start_delay
    if not slipped.finish_held_by:
        own_days += slipped.days - slipped.start_delay
    return -slipped.days_on_finish, -max(0, own_days), -slipped.days
