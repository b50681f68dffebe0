"""Find the splits in what remains of a Project task: the stretches in which nobody works on it.

The file has no field for a split. It shows as time with no work in the TimephasedData of the task's
assignments, or as time that none of them covers. A fixed duration includes its splits, and any
other is the work alone.
"""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pn_excel.engine.network.stated_pauses import CountedPause
from pn_excel.engine.time.clock import Clock, moment_of
from pn_excel.exchange.msproject.mspdi import (
    CONTOURED,
    REMAINING_WORK,
    TENTHS_PER_MINUTE,
    read_datetime,
    read_int,
    read_minutes,
)
from pn_excel.exchange.work_parts import Stretch

# A fixed duration with more gaps than this is occasional work, such as a weekly visit.
_MOST_SPLITS_INSIDE = 20


class Splits(NamedTuple):
    """The pauses in a task's remaining work, each after so many minutes of that work."""

    pauses: Sequence[CountedPause] = ()
    are_in_duration: bool = False
    are_guessed: bool = False  # their total is right, but the file does not say where they all lie

    @property
    def minutes(self) -> int:
        """The length of all the pauses together."""
        return sum(pause.length for pause in self.pauses)


class SplitFinder:
    """Finds the splits of one task. Its remaining work begins at the count `origin` of `clock`."""

    def __init__(self, task: Element, clock: Clock, origin: int) -> None:
        self._task = task
        self._clock = clock
        self._origin = origin

    def splits(
        self, assignments: Sequence[Element], remaining: int, has_several_calendars: bool
    ) -> Splits:
        """Find the splits, given the task's remaining duration in minutes.

        Dates that are only out of date make no split. There must be a reason for one: a day with
        no work, a delay, an edited contour, or resources that work to different calendars.
        """
        idle = list(chain.from_iterable(map(self._idle_stretches, assignments)))
        if not (idle or has_several_calendars or any(map(_is_uneven, assignments))):
            return Splits()
        worked = _joined(chain.from_iterable(map(self._worked, assignments)))
        if not worked or self._minute(self._task, "Finish") not in (None, worked[-1].end):
            return Splits()

        gaps = _gaps_within(Stretch(0, worked[-1].end), worked)
        excess = worked[-1].end - remaining
        if excess > 0:
            return _fitted(_as_pauses(gaps), excess, remaining, self._clock.day)
        # Time before or between the assignments of a fixed duration is no split, and still counts.
        inner = [gap for gap in gaps if any(_covers(stretch, gap) for stretch in idle)]
        if excess < 0 or len(inner) > _MOST_SPLITS_INSIDE:
            return Splits()
        return Splits(_as_pauses(inner), are_in_duration=True)

    def _minute(self, element: Element, tag: str) -> int | None:
        """Read a time as working minutes from the origin. One before the origin gives 0."""
        when = read_datetime(element, tag)
        if when is None:
            return None
        return max(0, self._clock.count(moment_of(when)) - self._origin)

    def _stretch(self, element: Element) -> Stretch | None:
        """The time from an element's Start to its Finish, if it has both."""
        begin = self._minute(element, "Start")
        end = self._minute(element, "Finish")
        if begin is None or end is None:
            return None
        return Stretch(begin, end)

    def _idle_stretches(self, assignment: Element) -> list[Stretch]:
        """The stretches within an assignment's timephased remaining work that have none of it."""
        stretches = []
        with_work = []
        for item in assignment.iterfind("TimephasedData"):
            stretch = self._stretch(item) if read_int(item, "Type") == REMAINING_WORK else None
            if stretch:
                stretches.append(stretch)
                if read_minutes(item, "Value"):
                    with_work.append(stretch)
        with_work = _joined(with_work)
        if not with_work:
            return []
        return _gaps_within(Stretch(min(stretches).begin, with_work[-1].end), with_work)

    def _worked(self, assignment: Element) -> list[Stretch]:
        """The stretches in which an assignment has remaining work."""
        if read_datetime(assignment, "ActualFinish"):
            return []
        whole = self._stretch(assignment) or self._stretch_by_work(assignment)
        return _gaps_within(whole, self._idle_stretches(assignment))

    def _stretch_by_work(self, assignment: Element) -> Stretch:
        """The stretch of an assignment with no dates: its timephased work, or else even work."""
        items = [
            stretch
            for item in assignment.iterfind("TimephasedData")
            if read_int(item, "Type") == REMAINING_WORK and (stretch := self._stretch(item))
        ]
        if items:
            return Stretch(min(items).begin, max(item.end for item in items))
        units = float(assignment.findtext("Units") or 1) or 1
        work = read_minutes(assignment, "RemainingWork") or read_minutes(assignment, "Work") or 0
        begin = delay_of(assignment)
        return Stretch(begin, begin + round(work / units))


def delay_of(assignment: Element) -> int:
    """The working minutes by which an assignment begins after its task, levelling included."""
    tenths = read_int(assignment, "Delay") + read_int(assignment, "LevelingDelay")
    return max(0, round(tenths / TENTHS_PER_MINUTE))


def _is_uneven(assignment: Element) -> bool:
    return delay_of(assignment) > 0 or read_int(assignment, "WorkContour") == CONTOURED


def _covers(outer: Stretch, inner: Stretch) -> bool:
    return outer.begin <= inner.begin and inner.end <= outer.end


def _joined(stretches: Iterable[Stretch]) -> list[Stretch]:
    """Sort stretches, drop the empty ones, and join those that touch."""
    joined: list[Stretch] = []
    for stretch in sorted(stretches):
        if stretch.begin >= stretch.end:
            continue
        if joined and stretch.begin <= joined[-1].end:
            joined[-1] = Stretch(joined[-1].begin, max(joined[-1].end, stretch.end))
        else:
            joined.append(stretch)
    return joined


def _gaps_within(whole: Stretch, stretches: Sequence[Stretch]) -> list[Stretch]:
    """The parts of `whole` that lie outside `stretches`, which are sorted and apart."""
    edges = [Stretch(whole.begin, whole.begin), *stretches, Stretch(whole.end, whole.end)]
    gaps = [
        Stretch(max(earlier.end, whole.begin), min(later.begin, whole.end))
        for earlier, later in pairwise(edges)
    ]
    return [gap for gap in gaps if gap.begin < gap.end]


def _as_pauses(gaps: Sequence[Stretch]) -> list[CountedPause]:
    """Restate gaps in time as pauses after so much work."""
    pauses = []
    paused = 0
    for begin, end in gaps:
        pauses.append(CountedPause(begin - paused, end - begin))
        paused += end - begin
    return pauses


def _fitted(pauses: Sequence[CountedPause], total: int, work: int, day: int) -> Splits:
    """Make `pauses` add up to `total`. What is missing goes on the last, or else in the middle."""
    if sum(pause.length for pause in pauses) == total:
        return Splits(pauses)
    whole_days_of_half = work // 2 // day * day
    *earlier, last = pauses or [CountedPause(whole_days_of_half or work // 2, 0)]
    fitted = []
    left = total
    for pause in earlier:
        fitted.append(CountedPause(min(pause.after, work), min(pause.length, left)))
        left -= fitted[-1].length
    fitted.append(CountedPause(min(last.after, work), left))
    return Splits([pause for pause in fitted if pause.length], are_guessed=True)
