"""A lag between ends that count time on different calendars.

Such a lag is no longer a constant, but it is monotone: a later end never allows the other one to be earlier.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from pn_excel.engine.clock import Clock, End


class Lag(NamedTuple):
    minutes: int
    clock: Clock

    @property
    def days(self) -> float:
        return self.minutes / self.clock.day

    def after(self, moment: int) -> int:
        return _moved(self.clock, moment, self.minutes)

    def before(self, moment: int) -> int:
        return _moved(self.clock, moment, -self.minutes)


def _moved(clock: Clock, moment: int, minutes: int) -> int:
    if minutes == 0:
        return moment
    count = clock.count(moment) + minutes
    return clock.finish_at(count) if minutes > 0 else clock.start_at(count)


@dataclass(frozen=True, slots=True)
class MinLag:
    """An arc from predecessor to successor. As in P6, time in which the moved end cannot work counts as nothing."""

    predecessor: End
    successor: End
    lag: Lag

    def earliest_head(self, count: int) -> int:
        return self.successor.clock.count(self.lag.after(self.predecessor.moment(count)))

    def latest_tail(self, count: int) -> int:
        return self.predecessor.clock.count(self.lag.before(self.successor.moment(count)))


@dataclass(frozen=True, slots=True)
class MaxLag:
    """An arc from successor back to predecessor. It holds by the clock, since concrete does not wait for Monday.

    A lag of whole days also holds if it does by whole days, so that Friday's close to Monday's opening is 2 elapsed
    days and not 2.6. The moved end lands on a multiple of `grain`, or with no grain on a whole day: never on 08:01.
    """

    predecessor: End
    successor: End
    lag: Lag
    grain: int | None

    def _readings(self) -> tuple[Callable[[End, int], int], ...]:
        return (End.moment,) if self.lag.minutes % self.lag.clock.day else (End.moment, End.by_day)

    def earliest_head(self, count: int) -> int:
        end, (minutes, clock) = self.predecessor, self.lag
        allowed = []
        for read in self._readings():
            limit = clock.finish_at(clock.count(read(self.successor, count)) - minutes)
            reached = end.clock.count(limit)
            allowed.append(reached + (read(end, reached) < limit))
        return -(-min(allowed) // self.grain) * self.grain if self.grain else end.clock.day_close(min(allowed))

    def latest_tail(self, count: int) -> int:
        latest = self.latest_unrounded(count)
        return latest // self.grain * self.grain if self.grain else self.successor.clock.day_opening(latest)

    def latest_unrounded(self, count: int) -> int:
        end, (minutes, clock) = self.successor, self.lag
        allowed = []
        for read in self._readings():
            limit = clock.start_at(clock.count(read(self.predecessor, count)) + minutes)
            reached = end.clock.count(limit)
            allowed.append(reached - (read(end, reached) > limit))
        return max(allowed)
