"""The progress that a plan would have at its data date, had all gone as planned since the last.

The plan is scheduled as at the last update. Work that has been updated since then cannot be
scheduled so, since its progress lies in that schedule's future. A *stand-in* takes its place: open
work that is held to the dates that were recorded. What follows late work is thus late too.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from datetime import date

from pn_excel.engine.results.schedule import Schedule, ScheduledActivity, last_day, tidy
from pn_excel.engine.rules import rules_of
from pn_excel.engine.solve import run_forward_pass, schedule_of
from pn_excel.engine.time.clock import DAY, HOUR, Clock, datetime_of, moment_of, round_up
from pn_excel.engine.updates.work_times import WorkTime, WorkTimes, count_at_data_date
from pn_excel.plan import Activity, Constraint, Length, Plan, Relation, Span, as_span
from pn_excel.plan.last_update import Update
from pn_excel.plan.progress import Progress

# These place work whatever its links say, and so must a stand-in's.
_FIXING_CONSTRAINTS = ("mandatory start", "mandatory finish", "manual start")
# Lengths are written in days or hours if they come to whole hundredths of one.
_HUNDREDTHS = 100
# A cell cannot tell midnight from a bare date, so such a time is written this many minutes off.
_OFF_MIDNIGHT = 1


class AsPlanned:
    """The course that a plan with a data date was to take from the update `last`.

    `today` is the plan's schedule. Raises PlanError if what was recorded since the update conflicts
    with that course.

    Attributes:
        updated: The work whose progress was recorded since the update.
        schedule: The dates as planned.
        open_ids: The work that is neither finished, nor updated since, nor a level of effort.
    """

    def __init__(self, plan: Plan, today: Schedule, last: Update) -> None:
        assert plan.data_date is not None
        self._data_date = moment_of(plan.data_date)
        self.updated = _updated_since(today, last)
        # Not `today.plan`, in which the levelled order has become relations and constraints.
        forward_pass = run_forward_pass(_plan_as_at(last, plan, today))
        self._tasks = forward_pass.network.by_id
        self.schedule = schedule_of(forward_pass)
        self._times = WorkTimes(self.schedule)
        unfinished = {activity.id for activity in today.activities if activity.status != "complete"}
        updated_ids = {activity.id for activity in self.updated}
        self.open_ids = (unfinished - updated_ids) & self._tasks.keys()

    def progress(self, ids: Collection[str]) -> dict[str, Progress]:
        """Give the progress by the data date of those of `ids` that are open and make any."""
        progress_by_id = {}
        for scheduled in self.schedule.activities:
            if scheduled.id not in ids or scheduled.id not in self.open_ids:
                continue
            progress = self._progress_of(scheduled)
            if progress != Progress.of(scheduled.activity):
                progress_by_id[scheduled.id] = progress
        return progress_by_id

    def due_ids(self, first_day: date = date.min) -> list[str]:
        """List the open work that was to start before the data date, from `first_day` on."""
        due = []
        for activity_id in self.progress(self.open_ids):
            work = self.schedule[activity_id]
            if work.early_start and work.early_start.date() >= first_day:
                due.append(activity_id)
        return due

    def moved_ids(self, marked: Schedule) -> list[str]:
        """List the open work whose early dates in `marked` are not those that were planned."""
        return [
            planned.id
            for planned in self.schedule.activities
            if planned.id in self.open_ids and _has_moved(planned, marked[planned.id])
        ]

    def _progress_of(self, scheduled: ScheduledActivity) -> Progress:
        assert scheduled.resumes is not None
        activity = scheduled.activity
        clock = self._times.clock_of(scheduled)
        start, finish = self._times.early_moments(scheduled)
        now = clock.first_moment(self._data_date)
        progress = Progress.of(activity)

        if scheduled.is_milestone:
            if WorkTime.between(clock, start, finish).due > now:
                return progress
            as_date = _start_date if self._tasks[activity.id].marks_start else _finish_date
            reached = as_date(finish, clock)
            return progress._replace(actual_start=reached).finished_on(reached)

        started = progress._replace(actual_start=activity.actual_start or _start_date(start, clock))
        if finish <= now:
            return started.finished_on(_finish_date(finish, clock))
        if clock.count(moment_of(scheduled.resumes)) >= clock.count(now):
            return progress
        remaining = _length(_minutes_left(scheduled, clock, now), clock, activity)
        # Remaining decides the dates, and an old percentage would go on deciding what is earned.
        return started._replace(remaining=remaining, percent_complete=None)


def resuming_too_soon(marked: Schedule, ids: Collection[str]) -> list[str]:
    """List those of `ids` whose remaining work lies before the data date once they are marked.

    Under Microsoft Project's rules work goes on at its actual start plus the part that is done,
    which is too soon for work that once stood still.
    """
    assert marked.plan.data_date is not None
    data_date = moment_of(marked.plan.data_date)
    too_soon = []
    for work in marked.activities:
        if work.id in ids and work.status == "in progress" and work.resumes:
            clock = marked.clocks[work.id]
            if clock.count(moment_of(work.resumes)) < count_at_data_date(clock, data_date):
                too_soon.append(work.id)
    return too_soon


def _has_moved(planned: ScheduledActivity, marked: ScheduledActivity) -> bool:
    pairs = (planned.early_start, marked.early_start), (planned.early_finish, marked.early_finish)
    return any(
        abs(moment_of(before) - moment_of(after)) > _OFF_MIDNIGHT
        for before, after in pairs
        if before and after
    )


def _updated_since(schedule: Schedule, last: Update) -> list[ScheduledActivity]:
    """List the work whose progress was recorded after the update `last`."""
    moves_work = rules_of(schedule.plan).data_date_moves_work
    updated = []
    for scheduled in schedule.activities:
        if scheduled.activity.type == "level of effort":
            continue
        if scheduled.status == "complete":
            # Where the data date moves nothing, finished work needs no stand-in.
            is_updated = moves_work and _ends_after(scheduled, last)
        elif scheduled.status == "in progress" and not last.has_progress_of(scheduled.activity):
            is_updated = True
        else:
            is_updated = last.holds(scheduled.activity)
        if is_updated:
            updated.append(scheduled)
    return updated


def _ends_after(scheduled: ScheduledActivity, last: Update) -> bool:
    assert scheduled.early_finish is not None
    return scheduled.early_finish > last.data_date


def _plan_as_at(last: Update, plan: Plan, today: Schedule) -> Plan:
    """The plan at the data date of `last`, with stand-ins for the work that was updated since."""
    assert plan.data_date is not None
    updated = {scheduled.id: scheduled for scheduled in _updated_since(today, last)}
    begun = {key: work for key, work in updated.items() if work.status != "not started"}
    wait = Constraint("start no earlier than", plan.data_date)
    activities = []
    for activity in plan.activities:
        if activity.id in begun:
            activity = _stand_in(activity, today, last)
        elif activity.id in updated:
            activity = replace(activity, constraints=(*activity.constraints, wait))
        elif activity.type == "level of effort":  # it drives nothing, and its dates may be later
            activity = replace(activity, **Progress()._asdict())
        activities.append(activity)

    order = plan.levelled_order
    if order:
        intervals = {key: work for key, work in order.work_intervals.items() if key not in begun}
        order = replace(order, work_intervals=intervals)
    return replace(
        plan,
        activities=activities,
        relations=list(_without_pulls_on_actuals(plan.relations, begun)),
        levelled_order=order,
        data_date=last.typed_date,  # or a levelled order would seem out of date
    )


def _stand_in(activity: Activity, schedule: Schedule, last: Update) -> Activity:
    """Make open work that starts and finishes no sooner than an updated activity does."""
    assert schedule.plan.data_date is not None
    scheduled = schedule[activity.id]
    clock = schedule.clocks[activity.id]
    start, finish = WorkTimes(schedule).early_moments(scheduled)
    if scheduled.status == "complete":
        worked = clock.count(finish) - clock.count(max(start, moment_of(last.data_date)))
        minutes = min(worked, clock.day)
    else:
        # Its early finish will not do, since that waits for work that is yet to be marked.
        minutes = clock.minutes(scheduled.remaining)
        resumes = count_at_data_date(clock, moment_of(schedule.plan.data_date))
        paused = sum(clock.count(end) - clock.count(begin) for begin, end in scheduled.pauses)
        finish = clock.finish_at(resumes + minutes + paused)

    fixed = [limit for limit in activity.constraints if limit.type in _FIXING_CONSTRAINTS]
    limits = [*fixed, Constraint("finish no earlier than", datetime_of(finish))]
    work = _length(max(0, minutes), clock, activity)
    blank = replace(activity, **Progress()._asdict(), pauses=(), interruptible=True)
    if activity.actual_start and start < moment_of(last.data_date):
        return replace(
            blank, actual_start=activity.actual_start, remaining=work, constraints=tuple(limits)
        )
    limits.append(Constraint("start no earlier than", datetime_of(start)))
    return replace(blank, duration=work, constraints=tuple(limits))


def _without_pulls_on_actuals(
    relations: Collection[Relation], updated: Mapping[str, ScheduledActivity]
) -> Iterator[Relation]:
    """Drop each maximum lag from an actual date, which would pull its stand-in later."""
    for relation in relations:
        predecessor = updated.get(relation.predecessor)
        is_from_actual = predecessor is not None and (
            predecessor.status == "complete" or relation.type.startswith("S")
        )
        if not is_from_actual or relation.max_lag is None:
            yield relation
        elif relation.min_lag is not None:
            yield replace(relation, max_lag=None)


def _minutes_left(scheduled: ScheduledActivity, clock: Clock, now: int) -> int:
    """The work that is left of an activity at a moment between its resumption and its finish."""
    assert scheduled.resumes is not None and scheduled.early_finish is not None
    work = clock.minutes(scheduled.remaining)
    pauses = [(clock.count(stops), clock.count(resumes)) for stops, resumes in scheduled.pauses]
    done = WorkTime.between(clock, moment_of(scheduled.resumes), now, pauses).minutes
    if pauses or not scheduled.interruption:
        return max(0, work - done)
    # The pause has no stated time. As on the chart, it lies in the middle of the work.
    second_half = min(work, round_up(work // 2, clock.day))
    until_finish = clock.count(moment_of(scheduled.early_finish)) - clock.count(now)
    return max(work - done, min(second_half, until_finish))


def _start_date(moment: int, clock: Clock) -> date:
    """Write an actual start as a bare date if that means the same, and else with its time."""
    if clock.opening_on(moment // DAY) == moment:
        return datetime_of(moment).date()
    if moment % DAY == 0:
        moment += _OFF_MIDNIGHT
    return datetime_of(moment)


def _finish_date(moment: int, clock: Clock) -> date:
    """Write an actual finish as a bare date if that means the same, and else with its time."""
    day = last_day(datetime_of(moment))
    if clock.close_on(moment_of(day) // DAY) == moment:
        return day
    if moment % DAY == 0:
        moment -= _OFF_MIDNIGHT
    return datetime_of(moment)


def _length(minutes: int, clock: Clock, activity: Activity) -> Length:
    """Write minutes of an activity's clock in the largest unit that holds them exactly."""
    is_elapsed = as_span(activity.duration).elapsed
    if minutes * _HUNDREDTHS % clock.day == 0:
        days = tidy(minutes / clock.day)
        return Span(days, elapsed=True) if is_elapsed else days
    if minutes * _HUNDREDTHS % HOUR == 0:
        return Span(tidy(minutes / HOUR), "h", is_elapsed)
    return Span(minutes, "min", is_elapsed)
