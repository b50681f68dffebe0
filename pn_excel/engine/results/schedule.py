"""The `Schedule` that solving a plan gives, and the records in it.

Times and floats are in working days. The day numbers `es`, `ef`, `ls` and `lf` count from the
project start on the project calendar. Floats count on the activity's own calendar.

The sheets import this module, so it must not load Pyomo.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Literal, NamedTuple

from pn_excel.engine.results.drivers import Drivers
from pn_excel.engine.time.clock import Clock, datetime_of, moment_of
from pn_excel.plan import Activity, Plan, Problem, Relation
from pn_excel.plan.resources import Resource

Status = Literal["not started", "in progress", "complete"]

# Figures are rounded to this many decimals, which removes the noise of binary fractions.
DECIMALS = 6
_MINUTE = timedelta(minutes=1)


def tidy(days: float) -> float:
    """Return a whole number as an int, and round any other: 3.0 gives 3, 0.1 + 0.2 gives 0.3."""
    whole = int(days)
    if whole == days:
        return whole
    return round(days, DECIMALS)


def last_day(finish: datetime, start: datetime | None = None) -> date:
    """Return the last day worked. A finish at midnight belongs to the day before.

    A milestone, whose `start` is its finish, stays on its own day.
    """
    if finish == start:
        return finish.date()
    return (finish - _MINUTE).date()


class Baseline(NamedTuple):
    """An activity's stored start and finish, as day numbers and as dates.

    A positive variance is the days by which the activity is now later.
    """

    es: float
    ef: float
    start: datetime | None
    finish: datetime | None
    start_variance: float
    finish_variance: float


@dataclass(slots=True)
class ScheduledActivity:
    """An activity with its early and late dates, floats and progress.

    The dates are None if the plan has no start date. The floats are None for finished work and for
    a level of effort.

    `duration` and `remaining` are work alone. `interruption` is the total of the pauses in the
    remaining work, whatever placed them. All three are days of the activity's own calendar.
    """

    activity: Activity
    duration: float
    es: float
    ef: float
    ls: float
    lf: float
    start_float: float | None = None
    finish_float: float | None = None
    total_float: float | None = None
    free_float: float | None = None
    interruption: float = 0
    critical: bool = False
    early_start: datetime | None = None
    early_finish: datetime | None = None
    late_start: datetime | None = None
    late_finish: datetime | None = None
    status: Status = "not started"
    remaining: float = 0
    resumes: datetime | None = None  # the early start of the remaining work
    resumes_late: datetime | None = None  # its late start
    baseline: Baseline | None = None
    # The first and last moment of each pause to come that is stated, or that levelling has placed.
    pauses: Sequence[tuple[int, int]] = field(default=(), repr=False)

    @property
    def id(self) -> str:
        """The activity's ID in the plan."""
        return self.activity.id

    @property
    def name(self) -> str:
        """The activity's name in the plan, which may be empty."""
        return self.activity.name

    @property
    def span(self) -> float:
        """The days from the start of the remaining work to the finish: work and pauses."""
        return tidy(self.remaining + self.interruption)

    @property
    def is_milestone(self) -> bool:
        """Whether the activity has no duration, and starts and finishes at one time."""
        return self.duration == 0 and self.es == self.ef


@dataclass(slots=True)
class ScheduledRelation:
    """A relation with its gap and slack in the early schedule.

    A slack is None where the relation has no such lag, and negative where an actual or mandatory
    date broke the lag. A relation with no slack is driving.
    """

    relation: Relation
    gap: float | None
    min_slack: float | None
    max_slack: float | None
    driving: bool


class NodeTimes(NamedTuple):
    """The earliest and latest time of one event of an arrow (PERT) network."""

    node: str
    earliest: float
    latest: float
    earliest_date: datetime | None
    latest_date: datetime | None


class LoadInterval(NamedTuple):
    """The units of a resource that are at work from one moment to another."""

    start: int
    finish: int
    units: float


class Overload(NamedTuple):
    """A period in which a resource is over its limit, from the moment `start` to `finish`.

    `units` is the most that is needed in it, and `activities` holds the IDs of those that need it.
    """

    start: int
    finish: int
    units: float
    limit: float
    activities: Sequence[str]
    is_day_off: bool = False  # whether there is none because the resource's calendar is closed


class Load(NamedTuple):
    """The load that the remaining work puts on one resource, at its early and at its late dates."""

    resource: Resource
    early: Sequence[LoadInterval]
    late: Sequence[LoadInterval]
    limits: Sequence[tuple[int, float]]  # a moment, and the units that are available from then on
    overloads: Sequence[Overload]  # at the early dates

    @property
    def peak(self) -> float:
        """The most units that are at work at once in the early schedule."""
        return tidy(max((interval.units for interval in self.early), default=0))


@dataclass
class Schedule:
    """The dates, floats and warnings of a whole plan. `schedule["A10"]` gives one activity.

    `duration_without_interruption` and `duration_all_interruptible` are for comparison. Each is
    None where the plan would be in conflict that way. Both keep the levelled order, so the first is
    also None where that order depends on its pauses.
    """

    plan: Plan = field(repr=False)
    duration: float
    start: datetime | None
    finish: datetime | None
    activities: Sequence[ScheduledActivity] = field(repr=False)
    relations: Sequence[ScheduledRelation] = field(repr=False)
    critical_path: Sequence[str]
    nodes: Sequence[NodeTimes] = field(repr=False)
    duration_without_interruption: float | None
    duration_all_interruptible: float | None
    problems: Sequence[Problem]
    project_clock: Clock = field(repr=False, compare=False)
    clocks: Mapping[str, Clock] = field(repr=False, compare=False)  # by activity ID
    drivers: Drivers = field(repr=False, compare=False)
    loads: Sequence[Load] = field(default=(), repr=False, compare=False)

    def __getitem__(self, activity_id: str) -> ScheduledActivity:
        return self._by_id[activity_id]

    @cached_property
    def _by_id(self) -> Mapping[str, ScheduledActivity]:
        return {scheduled.id: scheduled for scheduled in self.activities}

    @cached_property
    def name_counts(self) -> Counter[str]:
        """How many activities have each name."""
        return Counter(scheduled.name for scheduled in self.activities)

    @property
    def rules(self) -> str:
        """The name of the rule set that the plan was scheduled by."""
        return self.plan.rules

    @property
    def counted_from(self) -> datetime | None:
        """The project's first working moment, from which `duration` runs.

        The work itself may start later or sooner.
        """
        if not self.plan.start:
            return None
        return datetime_of(self.project_clock.start_at(0))

    @cached_property
    def has_progress(self) -> bool:
        """Whether the job is being tracked: it has a data date, or some work has started."""
        if self.plan.data_date is not None:
            return True
        return any(scheduled.status != "not started" for scheduled in self.activities)

    @property
    def days_to_deadline(self) -> float | None:
        """The working days from the finish to the deadline, negative if that is missed."""
        deadline = self.plan.deadline
        if deadline is None:
            return None
        if isinstance(deadline, datetime):
            deadline = self.day_number(deadline)
        elif isinstance(deadline, date):
            deadline = self.day_number(deadline + timedelta(days=1))  # the whole day is in time
        return tidy(deadline - self.duration)

    @property
    def shown_relations(self) -> list[ScheduledRelation]:
        """The relations that a planner is shown.

        These are the typed ones, those of crews, and those of levelling that are driving.
        """
        shown = []
        for scheduled in self.relations:
            relation = scheduled.relation
            if relation.handover is None or scheduled.driving:
                shown.append(scheduled)
        return shown

    @property
    def has_overdue_work(self) -> bool:
        """Whether open work lies before the data date or, with none, the last actual date."""
        return any(problem.key.startswith("work_before_") for problem in self.problems)

    def date_or_day_number(self, moment: int) -> datetime | float:
        """Return a moment as a date, or as a day number if the plan has no start date."""
        if self.plan.start:
            return datetime_of(moment)
        return tidy(self.project_clock.count(moment) / self.project_clock.day)

    def date_after(self, days: float) -> date:
        """Return the day on which so many working days from the project start are over."""
        clock = self.project_clock
        finish = clock.finish_at(clock.minutes(days))
        return last_day(datetime_of(finish))

    def day_number(self, when: date) -> float:
        """Count the working days from the project start. A bare date means its beginning."""
        return tidy(self.project_clock.count(moment_of(when)) / self.project_clock.day)

    def is_day_off(self, ordinal: int) -> bool:
        """Whether the project calendar has no work on the day with this `date.toordinal()`."""
        day = ordinal - 1  # a clock counts days from 0
        return not self.project_clock.hours_on(day)

    def working_minutes(self, activity_id: str, first: datetime, last: datetime) -> int:
        """Count the working minutes from `first` to `last` on one activity's calendar."""
        clock = self.clocks.get(activity_id, self.project_clock)
        return clock.count(moment_of(last)) - clock.count(moment_of(first))
