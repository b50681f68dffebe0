"""The content of a monthly report. Shares run from 0 to 1, and a month is its first day.

All of it may go to a client, so it holds no float and, unless that was asked for, no money.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal, NamedTuple

from pn_excel.engine.results.schedule import Status

# Where a month's actual figure comes from. "estimated" is from the actual dates, for a past month
# in which no period was closed. "open" is the month of the report, before it is closed.
MonthStatus = Literal["closed", "estimated", "open", "future"]
# A branch or an activity, what is left over, or the baseline's work that has left the plan.
ItemKind = Literal["work", "other", "removed"]


class Month(NamedTuple):
    """The cumulative figures of one month. Those of the plan are None with no baseline."""

    month: date
    status: MonthStatus
    planned_at_end: float | None
    # These three are at the month's last data date or, where it had none, at its end.
    planned: float | None = None
    actual: float | None = None
    measured: datetime | None = None  # when that is, on the time axis
    data_date: date | None = None
    is_off_month_end: bool = False  # whether working time lies between its end and that data date
    forecast: float | None = None  # at its end, if that is still to come
    budget: float | None = None  # the amount that the shares are of
    # What a revision of the plan added to the figures of the month before, with no work done.
    planned_step: float = 0
    actual_step: float = 0


class CurvePoint(NamedTuple):
    """The share of the work that is reached at a time."""

    when: datetime
    share: float


class Curves(NamedTuple):
    """The three cumulative curves, and the points on two of them that are a month's figure."""

    planned: Sequence[CurvePoint]
    actual: Sequence[CurvePoint]
    forecast: Sequence[CurvePoint]
    planned_marks: Sequence[CurvePoint]
    actual_marks: Sequence[CurvePoint]


class Bar(NamedTuple):
    """A stretch of time in which there is work."""

    start: datetime
    finish: datetime


class Quantity(NamedTuple):
    """An amount of work, such as 120 m3."""

    amount: float
    unit: str


@dataclass(frozen=True)
class WorkItem:
    """One row of the chart. `planned` and `actual` are shares of its own work."""

    kind: ItemKind
    name: str
    group: str  # the branch above it, where that is shown in parts
    activity_count: int
    quantity: Quantity | None  # None is a lump sum
    weight: float  # its share of the whole job
    planned: float | None
    actual: float
    planned_bars: Sequence[Bar]
    actual_bars: Sequence[Bar]
    forecast_bars: Sequence[Bar]


class ListedWork(NamedTuple):
    """An activity in one of the report's lists, with its actual or forecast days."""

    id: str
    name: str
    status: Status
    start: date
    finish: date
    planned_finish: date | None  # in the baseline
    is_milestone: bool
    weight: float


class HoldUp(NamedTuple):
    """A predecessor that accounts for some days of a delay, by being late or by being new."""

    name: str
    days: float
    is_added: bool


class SlippedWork(NamedTuple):
    """An activity that finishes later than it was due to. Days are those of its own calendar."""

    work: ListedWork
    was_due: date
    days: float
    start_delay: float  # the rest of `days` is the time that the work itself has gained or lost
    start_hold_up: HoldUp | None = None
    finish_hold_up: HoldUp | None = None
    is_reopened: bool = False  # whether the previous report had it further on than it is now
    days_on_finish: float = 0  # what it added to the finish of the job, since the previous report


@dataclass(frozen=True)
class Review:
    """The work of one period, and of the month after it."""

    since: date  # the previous report's data date, or else the first day of the month
    is_against_previous: bool  # whether slips are against that report, and not the baseline
    finished: Sequence[ListedWork]
    slipped: Sequence[SlippedWork]  # the most telling first
    upcoming: Sequence[ListedWork]
    upcoming_until: date


@dataclass(frozen=True)
class MonthlyReport:
    """The report on one month."""

    current: Month
    months: Sequence[Month]  # of the whole job, with `current` among them
    curves: Curves
    items: Sequence[WorkItem]
    review: Review
    planned_period: tuple[date, date] | None  # the baseline's first and last day
    forecast_period: tuple[date, date]
    is_complete: bool
    # The months in which a period was first measured against another baseline.
    rebaselined: Sequence[date] = ()
    first_planned_finish: date | None = None  # by the first closed period that had a baseline

    @property
    def has_money(self) -> bool:
        """Whether the report shows amounts."""
        return self.current.budget is not None
