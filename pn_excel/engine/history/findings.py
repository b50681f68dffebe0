"""What was reported when a period was closed.

These records are stored in workbooks by the names of their fields, and read by every later release.
So a field is never renamed or removed, its default never changes, and a new field needs a default.

Shares run from 0 to 1.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import NamedTuple

from pn_excel.engine.updates.findings import BridgeStep
from pn_excel.engine.updates.work_done import Basis
from pn_excel.plan.dates import day_of
from pn_excel.plan.months import month_of


class Money(NamedTuple):
    """The cumulative amounts of a job whose work is weighted by cost, or that has actual costs."""

    budget: float | None = None
    planned_value: float | None = None
    earned_value: float | None = None
    actual_cost: float | None = None


class MilestoneForecast(NamedTuple):
    """The day on which a milestone was expected, or had been reached."""

    id: str
    name: str
    day: date
    is_reached: bool = False
    # Its ID in the period before, if that was another. "" means that it is new.
    previous_id: str | None = None


class BranchProgress(NamedTuple):
    """The progress of one WBS branch. `earned` and `planned` are shares of its own work."""

    wbs: tuple[str, ...]
    name: str
    weight: float  # its share of the whole job
    earned: float
    planned: float | None = None  # None if the baseline gives it no weight


class Movement(NamedTuple):
    """The working days by which the finish moved in one period, and their causes."""

    days: float
    steps: tuple[BridgeStep, ...]  # they add up to `days`


class MonthEnd(NamedTuple):
    """The cumulative shares at the end of a month, which is known by its first day."""

    month: date
    planned: float | None  # None with no baseline
    earned: float | None = None  # None if the work was measured on another day
    # At its start, by the same baseline. After a revision that is not what the month before says.
    planned_at_start: float | None = None


@dataclass(frozen=True)
class ClosedPeriod:
    """The figures of one period, as they stood when it was closed."""

    number: int  # from 1
    data_date: date  # as typed, so perhaps with a time
    finish: datetime  # the forecast for the whole job
    finish_day: date  # the last day worked, which is how a sheet shows that finish
    earned: float
    planned: float | None  # None with no baseline
    basis: Basis  # what the work was weighted by
    money: Money | None = None
    milestones: tuple[MilestoneForecast, ...] = ()
    branches: tuple[BranchProgress, ...] = ()  # at every depth, each before those under it
    # Since the period before. None for the first, and where the two plans could not be compared.
    movement: Movement | None = None
    revision: str = ""
    # Changes whenever the baseline does, so that a step in the planned figures can be explained.
    baseline_fingerprint: str = ""
    # The ID that work has now, by another that it had in the period before. "" means removed.
    renamed: Mapping[str, str] = field(default_factory=dict)
    # The month that it reports on comes last, after any in which no period was closed.
    month_ends: tuple[MonthEnd, ...] = ()
    # What the period before had earned by this one's weights, if a revision has changed those.
    restated_earned: float | None = None
    planned_finish: date | None = None  # the baseline's last day

    @property
    def month(self) -> date:
        """The first day of the month that it reports on. A data date of 1 June reports on May."""
        if self.month_ends:
            return self.month_ends[-1].month
        return month_of(self.day - timedelta(days=1))

    @property
    def day(self) -> date:
        """The data date, with no time of day."""
        return day_of(self.data_date)


# The records below are worked out from the stored ones, and are not stored themselves.


class PeriodCauses(NamedTuple):
    """Why the finish moved between two data dates."""

    number: int | None  # None for the period that is still open
    since: date
    until: date | None  # None if the open period has no data date
    movement: Movement | None  # None if the two plans could not be compared


class CausesByPeriod(NamedTuple):
    """The movement of the finish over several periods.

    The days of `rows`, with `recounted` and `unexplained`, add up to those of `total`. So do the
    total's steps, with `unexplained`.
    """

    rows: Sequence[PeriodCauses]
    # The days that today's calendar counts more than those of the time did. Its cause is calendars.
    recounted: float
    unexplained: float  # the days of the periods that have no movement
    total: Movement
