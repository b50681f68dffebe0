"""Find the activities that are in one place at one time.

Work at a named location takes up all of that location while it is there. Work between two chainages
is a point that moves, so two such activities clash only where their lines meet. Only the work still
to do is compared, and neither milestones nor levels of effort.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pn_excel.engine.analysis.flowline.findings import Clash, Leg, Track
from pn_excel.engine.results.schedule import Schedule
from pn_excel.engine.time.clock import Clock
from pn_excel.plan.locations import OPPOSITE_SIDES, Extent, Route

_TOLERANCE = 1e-6  # on the location axis
# Durations are rounded to the minute, so an overlap that is no longer is not a real one.
_ROUNDING_MINUTES = 1


class _Presence(NamedTuple):
    """An activity's stay in an extent: in all of it, or moving through it along a leg."""

    start: int
    finish: int
    extent: Extent
    leg: Leg | None  # if it moves
    id: str
    clock: Clock

    def place_at(self, moment: int) -> float:
        """Where moving work is at a moment. It advances in working time alone."""
        assert self.leg
        count = self.clock.count
        share = (count(moment) - count(self.start)) / (count(self.finish) - count(self.start))
        return self.leg.start_place + share * (self.leg.end_place - self.leg.start_place)

    def moment_at(self, place: float) -> int:
        """When moving work reaches a place, or the nearer of its ends."""
        assert self.leg
        share = (place - self.leg.start_place) / (self.leg.end_place - self.leg.start_place)
        first = self.clock.count(self.start)
        last = self.clock.count(self.finish)
        count = round(first + max(0, share) * (last - first))
        if count >= last:
            return self.finish
        return max(self.start, self.clock.start_at(count))


class _Meeting(NamedTuple):
    """Where and when two presences coincide."""

    extent: Extent
    start: int
    finish: int


def clashes_of(schedule: Schedule, route: Route, tracks: Sequence[Track]) -> list[Clash]:
    """List each pair of activities that meet, at the first place where they do."""
    presences: list[_Presence] = []
    for track in tracks:
        if schedule[track.id].activity.type != "level of effort":
            clock = schedule.clocks.get(track.id, schedule.project_clock)
            presences += _presences_of(track, route, clock)
    order = {track.id: (track.start, index) for index, track in enumerate(tracks)}
    sides = {track.id: track.stretch.side for track in tracks}

    clashes: dict[tuple[str, str], Clash] = {}
    for one, other in _pairs_close_together(presences):
        first_id, second_id = sorted((one.id, other.id), key=order.__getitem__)
        ids = (first_id, second_id)
        if OPPOSITE_SIDES.get(sides[first_id]) == sides[second_id]:
            continue
        if ids not in clashes and (meeting := _meeting(one, other)):
            name = _name_of(meeting, route, is_crossing=bool(one.leg and other.leg))
            clashes[ids] = Clash(ids, name, *meeting)
    return sorted(clashes.values(), key=lambda clash: (clash.start, clash.extent))


def _name_of(meeting: _Meeting, route: Route, is_crossing: bool) -> str:
    if is_crossing and route.is_measured:
        return route.notation.text(round(meeting.extent.middle))
    return route.name_of(meeting.extent)


def _presences_of(track: Track, route: Route, clock: Clock) -> Iterator[_Presence]:
    for leg in track.legs:
        if leg.kind != "to do" or clock.count(leg.finish) <= clock.count(leg.start):
            continue
        covered = Extent.between(leg.start_place, leg.end_place)
        if track.is_block or len(track.stretch.locations) == 1:
            yield _Presence(leg.start, leg.finish, track.stretch.extent, None, track.id, clock)
            continue
        moving = _Presence(leg.start, leg.finish, covered, leg, track.id, clock)
        if not covered.length:
            yield moving._replace(leg=None)
        elif not track.stretch.locations:
            yield moving
        else:
            extents = [route.extents[index] for index in track.stretch.locations]
            yield from _stays_along(moving, extents)


def _stays_along(moving: _Presence, extents: Sequence[Extent]) -> Iterator[_Presence]:
    """Cut work that moves through named locations into a stay in each."""
    for extent in extents:
        start, finish = sorted(map(moving.moment_at, extent))
        if start < finish:
            yield moving._replace(start=start, finish=finish, extent=extent, leg=None)


def _pairs_close_together(presences: Sequence[_Presence]) -> Iterator[tuple[_Presence, _Presence]]:
    """Sweep through time, and yield the pairs that overlap in both time and extent."""
    present: list[_Presence] = []
    for arriving in sorted(presences, key=lambda presence: presence.start):
        present = [presence for presence in present if presence.finish > arriving.start]
        for presence in present:
            if _share_ground(presence.extent, arriving.extent) and presence.id != arriving.id:
                yield presence, arriving
        present.append(arriving)


def _share_ground(one: Extent, other: Extent) -> bool:
    """Whether two extents have more in common than a boundary."""
    if one.low < other.high - _TOLERANCE and other.low < one.high - _TOLERANCE:
        return True
    return one == other


def _meeting(one: _Presence, other: _Presence) -> _Meeting | None:
    start = max(one.start, other.start)
    finish = min(one.finish, other.finish)
    if not _both_work(one, other, start, finish):
        return None
    shared = Extent(max(one.extent.low, other.extent.low), min(one.extent.high, other.extent.high))
    if one.leg and other.leg:
        return _crossing(one, other, start, finish)
    if not one.leg and not other.leg:
        return _Meeting(shared, start, finish)

    moving = one if one.leg else other
    enters, leaves = sorted(map(moving.moment_at, shared))
    if not shared.length:
        return _Meeting(shared, enters, enters) if start < enters < finish else None
    start = max(start, enters)
    finish = min(finish, leaves)
    return _Meeting(shared, start, finish) if _both_work(one, other, start, finish) else None


def _both_work(one: _Presence, other: _Presence, start: int, finish: int) -> bool:
    """Whether there is working time between two moments that both calendars have.

    So a day shift and a night shift can share a place.
    """
    if one.clock is other.clock:
        return one.clock.count(finish) - one.clock.count(start) > _ROUNDING_MINUTES
    moment = start
    while moment < finish - _ROUNDING_MINUTES:
        later = max(clock.start_at(clock.count(moment)) for clock in (one.clock, other.clock))
        if later <= moment:
            return True
        moment = later
    return False


def _crossing(one: _Presence, other: _Presence, start: int, finish: int) -> _Meeting | None:
    """Find where two moving points meet between two moments, if they do."""
    first_gap = one.place_at(start) - other.place_at(start)
    last_gap = one.place_at(finish) - other.place_at(finish)
    is_together_at_first = abs(first_gap) < _TOLERANCE
    if not is_together_at_first and abs(last_gap) >= _TOLERANCE and first_gap * last_gap > 0:
        return None
    share = 0 if is_together_at_first else first_gap / (first_gap - last_gap)
    place = one.place_at(start) + share * (one.place_at(finish) - one.place_at(start))
    moment = one.moment_at(place)
    return _Meeting(Extent(place, place), moment, moment)
