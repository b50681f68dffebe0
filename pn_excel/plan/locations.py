"""The places along a job, and the axis on which they lie.

A *chainage* is a distance along the job. A *station* is a numbered peg, and the *pitch* is the
distance from one to the next: at a pitch of 20, No.12+10 is chainage 250.

No date depends on any of this, so it is no part of a Plan.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

from pn_excel.plan.problem import Source

KILOMETRE = 1000
_PAIRS_OF_SIDES = {
    "left": "right",
    "up": "down",
    "northbound": "southbound",
    "eastbound": "westbound",
}
OPPOSITE_SIDES = _PAIRS_OF_SIDES | {other: one for one, other in _PAIRS_OF_SIDES.items()}
_DECIMALS = 2  # of a chainage that is written out
# What a name is left with once its location is taken out.
_EMPTY_BRACKETS = re.compile(r"[(（\[]\s*[)）\]]")
_LOOSE_ENDS = re.compile(
    r"^[\s,、:：/_–—・の-]+|(?:[\s,、:：/_–—・-]|\b(?:at|in|on|for|to|of)\b)+$"
)


class Location(NamedTuple):
    """A row of Locations. It has both chainages or neither, and they are equal for a point."""

    name: str
    start: float | None = None
    end: float | None = None
    source: Source | None = None

    @property
    def is_point(self) -> bool:
        """Whether it has a chainage but no length, as a pier or a manhole may."""
        return self.start is not None and self.start == self.end


class Extent(NamedTuple):
    """A part of the location axis, from its lower end to its higher."""

    low: float
    high: float

    @classmethod
    def between(cls, one: float, other: float) -> "Extent":
        """Make the extent with these two ends, in either order."""
        return cls(min(one, other), max(one, other))

    @property
    def length(self) -> float:
        """The distance from one end to the other."""
        return self.high - self.low

    @property
    def middle(self) -> float:
        """The point halfway along."""
        return (self.low + self.high) / 2


class Stretch(NamedTuple):
    """Where an activity's work begins and ends on the location axis."""

    start: float
    end: float
    # The indexes of the named locations that it takes up in turn. Work that is given by its
    # chainages has none: at any time it is at one point.
    locations: tuple[int, ...] = ()
    side: str = ""  # a key of `OPPOSITE_SIDES`, if it keeps to one side or one carriageway

    @property
    def extent(self) -> Extent:
        """The part of the axis that it covers."""
        return Extent.between(self.start, self.end)


class Notation(NamedTuple):
    """How a plan writes its chainages: 1250, 1+250, 12+50 or No.62+10."""

    pitch: float | None = None  # the distance that the number before the + counts
    prefix: str = ""

    def text(self, chainage: float) -> str:
        """Write a chainage in this way."""
        distance = round(abs(chainage), _DECIMALS)
        sign = "-" if chainage < 0 and distance else ""
        if self.pitch is None:
            return sign + _decimal(distance)
        station, offset = divmod(distance, self.pitch)
        head = f"{self.prefix}{sign}{station:.0f}"
        if self.prefix and not offset:
            return head
        whole, point, fraction = _decimal(offset).partition(".")
        digits = 1 if self.prefix else len(f"{self.pitch - 1:.0f}")
        return f"{head}+{whole.zfill(digits)}{point}{fraction}"


def _decimal(number: float) -> str:
    return f"{number:.{_DECIMALS}f}".rstrip("0").rstrip(".")


@dataclass(frozen=True)
class Route:
    """The locations of a job in their order, and where each lies on the location axis."""

    locations: Sequence[Location]
    notation: Notation

    @cached_property
    def is_measured(self) -> bool:
        """Whether the axis is the chainage. If not, each location takes one unit of it.

        That needs chainages for every location, and no two of them to cover the same ground.
        """
        extents = [_chainages_of(location) for location in self.locations]
        if None in extents:
            return False
        lengths = sorted(extent for extent in extents if extent and extent.length)
        return all(before.high <= after.low for before, after in pairwise(lengths))

    @cached_property
    def extents(self) -> Sequence[Extent]:
        """The part of the axis that each location takes."""
        if self.is_measured:
            return list(filter(None, map(_chainages_of, self.locations)))
        return [Extent(index, index + 1) for index in range(len(self.locations))]

    def stretch_over(self, first: int, last: int) -> Stretch:
        """The stretch from one location to another, by their indexes. It includes both."""
        first_extent = self.extents[first]
        last_extent = self.extents[last]
        step = 1 if first <= last else -1
        passed = range(first, last + step, step)
        if first != last and not first_extent.length and not last_extent.length:
            passed = range(0)  # from peg to peg, which is as good as by chainage
        if first_extent.middle <= last_extent.middle:
            return Stretch(first_extent.low, last_extent.high, tuple(passed))
        return Stretch(first_extent.high, last_extent.low, tuple(passed))

    def stretch_between(self, start: float, end: float) -> Stretch | None:
        """The stretch between two chainages, or None if the axis has no one place for either."""
        if self.is_measured:
            return Stretch(start, end)
        starts = self._places_of(start)
        ends = self._places_of(end)
        if len(starts) != 1 or len(ends) != 1:
            return None
        return Stretch(starts.pop(), ends.pop())

    def _places_of(self, chainage: float) -> set[float]:
        """Place a chainage within each location that holds it, on an axis that is not measured."""
        places = set()
        for index, (_, start, end, _) in enumerate(self.locations):
            if start is None or end is None:
                continue
            if chainage == start == end:
                places.add(self.extents[index].middle)
            elif min(start, end) <= chainage <= max(start, end):
                places.add(index + (chainage - start) / (end - start))
        return places

    def name_of(self, extent: Extent) -> str:
        """Name a part of the axis by the location that holds it, or else by its chainage."""
        holders = []
        for index, other in enumerate(self.extents):
            if other.low <= extent.middle <= other.high:
                holders.append(index)
        if not holders:
            return self.notation.text(extent.middle)
        smallest = min(holders, key=lambda index: self.extents[index].length)
        return self.locations[smallest].name


def _chainages_of(location: Location) -> Extent | None:
    if location.start is None or location.end is None:
        return None
    return Extent.between(location.start, location.end)


def with_other_location(name: str, location: str, other: str) -> str:
    """Put another location into a name, if it has one: "Deck, Span 1" gives "Deck, Span 2"."""
    return _pattern_of(location).sub(lambda _: other, name, count=1)


def without_location(name: str, location: str) -> str:
    """Take the location out of a name: "Deck, Span 1" and "Deck (Span 1)" both give "Deck"."""
    rest = with_other_location(name, location, "")
    if rest == name:
        return name.strip()
    rest = _EMPTY_BRACKETS.sub("", rest)
    return " ".join(_LOOSE_ENDS.sub("", rest).split())


@lru_cache(maxsize=1024)
def _pattern_of(location: str) -> re.Pattern[str]:
    """Match a location's name, but not as a part of a word or a number: Span 1 is not Span 12."""
    if not location:
        return re.compile("(?!)")
    # A name such as "A" must not match the word "a".
    flags = re.IGNORECASE if len(location) > 1 else re.NOFLAG
    return re.compile(rf"(?<![A-Za-z\d]){re.escape(location)}(?![A-Za-z\d]|\.\d)", flags)
