"""What the analysis of the crews finds. A crew's days are working days of its own calendar."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Wait(NamedTuple):
    """The time for which a crew stands idle between two activities, or in a pause of one."""

    after_id: str
    before_id: str
    days: float


class CrewTime(NamedTuple):
    """How one crew spends its time, from its first start to its last finish."""

    crew: str
    activity_ids: Sequence[str]  # in the order in which it does them
    work_days: float
    idle_days: float  # the sum of its waits
    waits: Sequence[Wait]


class TradeOffPoint(NamedTuple):
    """The least that all the crews together can wait, if the job is to take `duration` days."""

    duration: float
    idle_days: float


class Pace(NamedTuple):
    """What the job gains if one trade works faster. It is found by scheduling the plan again."""

    trade: str
    percent_faster: float  # by how much its daily output was raised
    days_gained: float  # negative if the job would take longer


@dataclass(frozen=True)
class CrewAnalysis:
    """The crews' idle time in a schedule, and how it trades against the project's duration."""

    duration: float
    idle_days: float  # of all the crews together
    crews: Sequence[CrewTime]
    # The breakpoints, from the shortest duration to the least waiting. The idle days fall in a
    # straight line from each to the next. It is empty if the crews' order is in conflict.
    trade_off: Sequence[TradeOffPoint]
    # If not, each point is a schedule that was confirmed, but a better one may exist.
    is_exact: bool
    paces: Sequence[Pace]  # the greatest gain first

    @property
    def slowest_trade(self) -> Pace | None:
        """The trade whose pace holds the job back most, or None if no one trade does."""
        if self.paces and self.paces[0].days_gained > 0:
            return self.paces[0]
        return None
