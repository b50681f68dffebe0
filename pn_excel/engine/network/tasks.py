"""An activity in working minutes: its calendar, its remaining work, and what has already happened."""

from dataclasses import dataclass
from datetime import date, datetime

from pn_excel.engine.time.calendars import Clocks
from pn_excel.engine.time.clock import DAY, Clock, moment_of
from pn_excel.plan import Activity, Length, Plan, Span


@dataclass(slots=True)
class Task:
    activity: Activity
    clock: Clock
    duration: int
    work: int  # still to do
    opens: bool  # a milestone that marks a start
    may_pause: bool = False  # whether interruption can apply to it at all
    interruptible: bool = False
    mandatory: bool = False
    manual: bool = False
    pause: int = 0  # the part of `work` that is a pause fixed beforehand
    actual_start: int | None = None
    actual_finish: int | None = None

    @property
    def is_milestone(self) -> bool:
        return self.duration == 0 and self.work == 0

    @property
    def is_fixed(self) -> bool:
        """Whether no relation can move its early dates."""
        return self.mandatory or self.manual

    @property
    def done(self) -> bool:
        return self.actual_finish is not None

    def actual(self, node: int) -> int | None:
        return self.actual_finish if node % 2 else self.actual_start

    def minutes(self, length: Length, clocks: Clocks) -> int:
        return (clocks.wall if is_elapsed(length) else self.clock).minutes(length)


def is_elapsed(length: Length | None) -> bool:
    return isinstance(length, Span) and length.elapsed


def task_of(activity: Activity, plan: Plan, clocks: Clocks, has_predecessor: bool = True) -> Task:
    clock = clocks.wall if is_elapsed(activity.duration) else clocks.named(activity.calendar)
    duration = clock.minutes(activity.duration)
    if duration == 0 and (activity.duration.amount if isinstance(activity.duration, Span) else activity.duration):
        duration = 1  # too short to count, but not a milestone
    task = Task(activity, clock, duration, duration, opens=duration == 0 and _opens(activity, has_predecessor))
    if activity.actual_start or activity.actual_finish:
        _record_progress(task, plan, clocks)
    elif activity.remaining is not None and activity.remaining != 0:
        task.work = task.minutes(activity.remaining, clocks)
    if activity.constraints:
        task.mandatory = any(
            (each.type == "mandatory finish" and not task.done)
            or (each.type == "mandatory start" and task.actual_start is None)
            for each in activity.constraints
        )  # fmt: skip
        task.manual = task.actual_start is None and any(each.type == "manual start" for each in activity.constraints)
    task.may_pause = task.work > 0 and not task.is_fixed
    task.interruptible = task.may_pause and wants_pause(activity, plan)
    return task


def _opens(activity: Activity, has_predecessor: bool) -> bool:
    """A milestone of no stated type marks a start when nothing leads up to it."""
    if activity.type != "task":
        return activity.type == "start milestone"
    return not has_predecessor and not any("finish" in each.type for each in activity.constraints)


def wants_pause(activity: Activity, plan: Plan) -> bool:
    return (plan.interruption or plan.least_interruption) if activity.interruptible is None else activity.interruptible


def _actual_moment(when: date, clock: Clock, is_start: bool) -> int:
    """A bare date is the opening or the close of that day, even where the calendar says it was not worked."""
    moment = moment_of(when)
    if isinstance(when, datetime):
        return moment
    hours = clock.hours_on(moment // DAY) or ((8 * 60, 17 * 60),)
    return moment + (hours[0][0] if is_start else hours[-1][1])


def _record_progress(task: Task, plan: Plan, clocks: Clocks) -> None:
    activity, clock = task.activity, task.clock
    if activity.actual_start:
        task.actual_start = _actual_moment(activity.actual_start, clock, is_start=True)
    if activity.actual_finish:
        task.actual_finish = _actual_moment(activity.actual_finish, clock, is_start=False)
    days = [when for when in (activity.actual_start, activity.actual_finish) if when]
    if task.duration == 0 and not activity.remaining and days[0] == days[-1] and activity.type != "level of effort":
        # A milestone is one moment. On the data date it cannot be the day's close, which is yet to come.
        opens = task.opens or (days[0] == plan.data_date and not activity.actual_finish)
        task.actual_start = task.actual_finish = _actual_moment(days[0], clock, opens)
    if task.done:
        task.work = 0
    elif activity.remaining is not None:
        task.work = task.minutes(activity.remaining, clocks)
    elif activity.percent_complete is not None:
        task.work = round(task.duration * (1 - activity.percent_complete / 100))
        if task.duration % clock.day == 0:  # a plan in whole days stays on whole days
            task.work = -(-task.work // clock.day) * clock.day
    else:
        assert plan.data_date is not None and task.actual_start is not None
        spent = max(0, clock.count(moment_of(plan.data_date)) - clock.count(task.actual_start))
        task.work = task.duration - spent if spent < task.duration else min(task.duration, clock.day)
