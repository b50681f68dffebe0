"""Where the circle of each clash is drawn.

A line is drawn straight through a weekend, though its work stands still then. So two lines may be
seen to cross a little away from the true clash, and the circle goes where they are seen to.
"""

from collections.abc import Mapping, Sequence
from itertools import product

from pn_excel.engine.analysis.flowline.findings import Clash, Leg, Track
from pn_excel.engine.results.schedule import Schedule
from pn_excel.plan.locations import Extent
from pn_excel.sheets.flowline.work import time_of


def spot_of(clash: Clash, tracks: Mapping[str, Track], schedule: Schedule) -> tuple[float, float]:
    """Give the time and the place of a clash's circle. `tracks` are by ID."""
    lines = [_legs_to_do(tracks[activity_id]) for activity_id in clash.ids]
    moving = [legs for legs in lines if legs]
    place = clash.extent.middle
    if len(moving) == len(lines):
        for one, other in product(*moving):
            if crossing := _crossing(one, other, schedule):
                return crossing
    elif moving:
        for leg in moving[0]:
            low, high = Extent.between(leg.start_place, leg.end_place)
            if low <= place <= high and not clash.extent.length:
                return _time_at(leg, place, schedule), place
    return (time_of(clash.start, schedule) + time_of(clash.finish, schedule)) / 2, place


def _legs_to_do(track: Track) -> Sequence[Leg]:
    """The legs that are to do, of work that is a moving point. Other work takes up a location."""
    if track.is_block or track.stretch.locations:
        return []
    return [leg for leg in track.legs if leg.kind == "to do" and leg.start_place != leg.end_place]


def _time_at(leg: Leg, place: float, schedule: Schedule) -> float:
    start = time_of(leg.start, schedule)
    share = (place - leg.start_place) / (leg.end_place - leg.start_place)
    return start + share * (time_of(leg.finish, schedule) - start)


def _crossing(one: Leg, other: Leg, schedule: Schedule) -> tuple[float, float] | None:
    """Find the time and the place at which two straight legs cross, if they do."""
    extents = [Extent.between(leg.start_place, leg.end_place) for leg in (one, other)]
    low = max(extent.low for extent in extents)
    high = min(extent.high for extent in extents)
    low_gap = _time_at(one, low, schedule) - _time_at(other, low, schedule)
    high_gap = _time_at(one, high, schedule) - _time_at(other, high, schedule)
    if low > high or low_gap * high_gap > 0 or low_gap == high_gap:
        return None
    place = low + (high - low) * low_gap / (low_gap - high_gap)
    return _time_at(one, place, schedule), place
