"""A lag between ends that count time on different calendars.

Such a lag is no longer a constant, but it is monotone: a later end never allows the other one to be earlier.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from pn_excel.engine.time.clock import Clock, End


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


def _up(clock: Clock, count: int, grain: int | None) -> int:
    """To a multiple of `grain`, or with no grain to a whole day: never to 08:01."""
    return -(-count // grain) * grain if grain else clock.day_close(count)


def _down(clock: Clock, count: int, grain: int | None) -> int:
    return count // grain * grain if grain else clock.day_opening(count)


@dataclass(frozen=True, slots=True)
class MinLag:
    """An arc from predecessor to successor.

    An end may be due at a time when it cannot work. With the last two fields that time counts as nothing, going forward
    and going back. Otherwise the end moves by a whole step, so that the relation holds.
    """

    predecessor: End
    successor: End
    lag: Lag
    grain: int | None
    waits_for_opening: bool
    ignores_days_off_going_back: bool

    def earliest_head(self, count: int) -> int:
        end, due = self.successor, self.lag.after(self.predecessor.moment(count))
        reached = end.clock.count(due)
        if end.calendar:
            is_worked = not end.is_start and end.calendar.finish_at(end.calendar.count(due)) == due
            if is_worked or not self.waits_for_opening:
                return reached
            return end.clock.count(end.calendar.start_at(end.calendar.count(due)))
        if self.waits_for_opening or end.is_start or self.predecessor.is_start:
            return reached
        if self.lag.minutes < 0:  # a lead from a finish ends at a close, not at the next opening
            due = self.lag.clock.finish_at(self.lag.clock.count(due))
        return reached if end.by_day(reached) >= due else _up(end.clock, reached + 1, self.grain)

    def latest_tail(self, count: int) -> int:
        end = self.predecessor
        latest = end.clock.count(self.lag.before(self.successor.last_worked(count)))
        while not self.ignores_days_off_going_back and self.earliest_head(latest) > count:
            latest = _down(end.clock, latest - 1, self.grain)
        return latest


@dataclass(frozen=True, slots=True)
class Work:
    """An activity's own arcs, where its finish counts on the wall clock."""

    finish: End
    clock: Clock
    minutes: int
    is_continuity: bool

    def _start_for(self, finish: int) -> int:
        return self.clock.count(self.finish.moment(finish)) - self.minutes

    def earliest_head(self, count: int) -> int:
        return (
            self._start_for(count)
            if self.is_continuity
            else self.finish.clock.count(self.clock.finish_at(count + self.minutes))
        )

    def latest_tail(self, count: int) -> int:
        return (
            self.finish.clock.count(self.clock.start_at(count + self.minutes))
            if self.is_continuity
            else self._start_for(count)
        )


@dataclass(frozen=True, slots=True)
class MaxLag:
    """An arc from successor back to predecessor. It holds by the clock, since concrete does not wait for Monday.

    A lag of whole days also holds if it does by whole days, so that Friday's close to Monday's opening is 2 elapsed
    days and not 2.6.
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
        return _up(end.clock, min(allowed), self.grain)

    def latest_tail(self, count: int) -> int:
        return _down(self.successor.clock, self.latest_unrounded(count), self.grain)

    def latest_unrounded(self, count: int) -> int:
        end, (minutes, clock) = self.successor, self.lag
        allowed = []
        for read in self._readings():
            limit = clock.start_at(clock.count(read(self.predecessor, count)) + minutes)
            reached = end.clock.count(limit)
            allowed.append(reached - (read(end, reached) > limit))
        return max(allowed)


@dataclass(frozen=True, slots=True)
class Ahead:
    """A minimum lag that binds a point so many working minutes after the successor's start."""

    arc: MinLag
    minutes: int

    def earliest_head(self, count: int) -> int:
        return self.arc.earliest_head(count) - self.minutes

    def latest_tail(self, count: int) -> int:
        return self.arc.latest_tail(count + self.minutes)


CalendarArc = MinLag | MaxLag | Work | Ahead
