"""The results of comparing two plans and of measuring progress, as pages and commands read them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple, get_args

from pn_excel.engine.results.schedule import Schedule, ScheduledActivity
from pn_excel.engine.updates.work_done import WorkDone
from pn_excel.plan import Problem
from pn_excel.plan.model import Pause
from pn_excel.plan.resources import Need

Cause = Literal["progress", "scope", "logic", "durations", "calendars", "constraints", "settings"]
CAUSES: tuple[Cause, ...] = get_args(Cause)  # in the order in which they are counted
# Why a reviewer of the update should look at a change. "" means no reason.
Flag = Literal["", "actual rewritten", "actual backdated", "critical path cut"]
# An old or a new value, as the planner is to see it. Lengths are in days.
ShownValue = str | float | date | bool | tuple[Need, ...] | tuple[Pause, ...] | None


@dataclass(eq=False)
class Change:
    """One difference between two plans."""

    cause: Cause
    kind: str  # such as "duration" or "relation added". With none, the change is not listed.
    id: str  # of an activity, a relation, a calendar or a setting
    old: ShownValue = None
    new: ShownValue = None
    activities: Sequence[str] = ()  # the IDs of those that it touches
    effect: float | None = None  # days on the finish, where that was worked out
    flag: Flag = ""


class Slip(NamedTuple):
    """The days that progress on one critical activity added to the finish, or took from it."""

    activity: ScheduledActivity  # with the new progress, and no other change
    days: float
    due: ScheduledActivity  # without that progress


class BridgeStep(NamedTuple):
    """One step of the bridge: the days by which the changes of one cause moved the finish."""

    cause: Cause
    days: float
    # If the plan has no schedule after this step, the later step that its days are counted with.
    counted_with: Cause | None = None


@dataclass
class PlanComparison:
    """How a new version of a plan differs from an old one, and why the finish has moved.

    Days are working days on the new project calendar, and later is positive. The steps before
    that of the calendars count on the old one, and any difference goes to that step.
    """

    old: Schedule  # with the IDs of `new`
    new: Schedule
    finish_moved: float
    steps: Sequence[BridgeStep]
    changes: Sequence[Change]
    slips: Sequence[Slip]
    milestone_moves: Mapping[str, float]  # how far each has moved, by ID
    problems: Sequence[Problem] = ()


class ReportedPoint(NamedTuple):
    """The share of the budget that was reported as earned at an earlier data date."""

    data_date: date
    earned: float


@dataclass
class OutsideWork:
    """The work that the baseline lacks, which earns nothing against it."""

    ids: Sequence[str]
    done: float  # its own share done, by today's costs or else by duration
    cost: float | None = None
    actual_cost: float | None = None
    cpi_with_it: float | None = None  # the cost performance index, if its actual cost is counted


@dataclass
class EarnedValue:
    """Earned value and earned schedule at the data date, and the S-curves that show them.

    Shares run from 0 to 1, and times are working days from the project start. With no baseline
    there is no planned share, and none of what follows from it.
    """

    work_done: WorkDone
    now: float
    # The time at which the baseline reaches the earned share, counted from the baseline's start.
    earned_schedule: float | None = None
    time_spent: float | None = None  # from the baseline's start too
    actual_cost: float | None = None
    cpi: float | None = None  # the cost performance index, without the work outside the baseline
    times: Sequence[float] = ()
    # Each curve by name, with a share for each of `times`, or None where it is not drawn.
    curves: dict[str, list[float | None]] = field(default_factory=dict)
    outside: OutsideWork | None = None
    earning_unstarted: Sequence[str] = ()  # work with a physical percent and no actual start

    @property
    def earned(self) -> float:
        """The share of the budget that is earned."""
        return self.work_done.earned

    @property
    def planned(self) -> float | None:
        """The share that the baseline has done by now."""
        return self.work_done.planned

    @property
    def spi(self) -> float | None:
        """The schedule performance index: the share earned over the share planned."""
        if not self.planned:
            return None
        return self.earned / self.planned

    @property
    def spi_t(self) -> float | None:
        """The schedule performance index by time: the earned schedule over the time spent."""
        if self.earned_schedule is None or not self.time_spent:
            return None
        return self.earned_schedule / self.time_spent
