"""The path of each activity through place and time, and where two paths meet.

Times are the engine's moments, and places lie on the axis of a `Route`.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from pn_excel.plan.locations import Extent, Route, Stretch


class Leg(NamedTuple):
    """A part of an activity's path, over which it advances evenly or stands still."""

    kind: Literal["done", "to do", "pause"]
    start: int
    finish: int
    start_place: float
    end_place: float


class Track(NamedTuple):
    """The path of one activity."""

    id: str
    trade: str
    crew: str
    stretch: Stretch  # in the direction of the work
    is_block: bool  # whether it stays in one place, and takes up all of it throughout
    legs: Sequence[Leg]  # in order of time. A milestone has one, of no length.
    baseline: tuple[int, int] | None  # its stored start and finish

    @property
    def start(self) -> int:
        """The moment at which it starts."""
        return self.legs[0].start

    @property
    def finish(self) -> int:
        """The moment at which it finishes."""
        return self.legs[-1].finish


class Clash(NamedTuple):
    """Two activities that are in one place at one time. The one that starts first is first."""

    ids: tuple[str, str]
    location: str
    extent: Extent
    start: int
    finish: int  # the same as the start, where two lines cross


class Flowlines(NamedTuple):
    """All that a time-location chart shows of a schedule."""

    route: Route
    tracks: Sequence[Track]  # in the order of the rows
    clashes: Sequence[Clash]  # in order of time
