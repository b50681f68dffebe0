"""Cut a long route into parts, each of which has room for the names of all its locations."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pn_excel.engine.analysis.flowline.findings import Leg, Track
from pn_excel.plan.locations import Extent, Route

_MOST_PARTS = 12


class Part(NamedTuple):
    """Some neighbouring locations, from the one called `first` to the one called `last`."""

    first: str
    last: str
    extent: Extent


def parts_of(route: Route, most_locations: int) -> list[Part]:
    """Share the locations evenly among parts. If one part holds them all, it gives none."""
    indexes = sorted(range(len(route.locations)), key=route.extents.__getitem__)
    count = min(_MOST_PARTS, math.ceil(len(indexes) / max(1, most_locations)))
    if count <= 1:
        return []
    size = math.ceil(len(indexes) / count)
    parts = []
    for start in range(0, len(indexes), size):
        members = indexes[start : start + size]
        # It reaches to the next part, so that no work between two locations is left out.
        following = [route.extents[index].low for index in indexes[start + size : start + size + 1]]
        high = max([*following, *(route.extents[index].high for index in members)])
        first, last = (route.locations[index].name for index in (members[0], members[-1]))
        parts.append(Part(first, last, Extent(route.extents[members[0]].low, high)))
    return parts


def tracks_within(tracks: Sequence[Track], part: Extent) -> list[Track]:
    """Cut tracks down to a part of the route, and leave out those that have no work there."""
    kept = []
    for track in tracks:
        stretch = track.stretch
        whole = _leg_within(Leg("to do", 0, 0, stretch.start, stretch.end), part)
        if whole is None:
            continue
        track = track._replace(
            stretch=stretch._replace(start=whole.start_place, end=whole.end_place)
        )
        if not track.is_block:
            legs = list(filter(None, (_leg_within(leg, part) for leg in track.legs)))
            track = track._replace(legs=legs)
        if track.baseline and not track.is_block:
            planned = _leg_within(Leg("to do", *track.baseline, stretch.start, stretch.end), part)
            assert planned
            track = track._replace(baseline=(planned.start, planned.finish))
        kept.append(track)
    return kept


def _leg_within(leg: Leg, part: Extent) -> Leg | None:
    distance = leg.end_place - leg.start_place
    if not distance:
        return leg if part.low <= leg.start_place <= part.high else None
    enters = min(max(leg.start_place, part.low), part.high)
    leaves = min(max(leg.end_place, part.low), part.high)
    if enters == leaves:
        return None
    minutes_per_unit = (leg.finish - leg.start) / distance
    start = leg.start + round((enters - leg.start_place) * minutes_per_unit)
    finish = leg.start + round((leaves - leg.start_place) * minutes_per_unit)
    return Leg(leg.kind, start, finish, enters, leaves)
