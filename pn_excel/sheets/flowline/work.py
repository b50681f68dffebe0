"""The lines and blocks of the work on a time-location chart, in points."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from pn_excel.engine.analysis.flowline.findings import Leg, Track
from pn_excel.engine.results.schedule import Schedule
from pn_excel.sheets.flowline.figure import Path, Plot, Rectangle
from pn_excel.sheets.flowline.smoothing import SMALLEST_GAP, smoothed
from pn_excel.sheets.results.positions import position_of_moment
from pn_excel.sheets.scene import Point

_THINNEST_BLOCK = 4  # so that work at a single chainage shows
_ROUNDING_MINUTES = 1


def time_of(moment: int, schedule: Schedule) -> float:
    """Place a moment on the time axis. A day's work fills its day, so no night makes a step."""
    position = position_of_moment(moment, schedule)
    day = int(position) - 1  # a clock counts days from 0
    clock = schedule.project_clock
    if not schedule.plan.start or clock.opening_on(day) >= clock.close_on(day):  # a night shift
        return position
    if moment <= clock.opening_on(day):
        return int(position)
    if moment >= clock.close_on(day):
        return int(position) + 1
    return position


@dataclass
class TradeShapes:
    """What is drawn in one trade's colour."""

    to_do: list[Path] = field(default_factory=list)
    done: list[Path] = field(default_factory=list)
    blocks: list[Rectangle] = field(default_factory=list)
    done_blocks: list[Rectangle] = field(default_factory=list)
    baseline: list[Path] = field(default_factory=list)
    waits: list[Path] = field(default_factory=list)
    leaders: list[Path] = field(default_factory=list)  # from its name to its line

    def add(self, other: "TradeShapes") -> None:
        """Take in the shapes of another trade."""
        self.to_do += other.to_do
        self.done += other.done
        self.blocks += other.blocks
        self.done_blocks += other.done_blocks
        self.baseline += other.baseline
        self.waits += other.waits
        self.leaders += other.leaders

    @property
    def paths(self) -> list[Path]:
        """The lines of its work, and the outlines of its blocks."""
        outlines = [block.outline for block in (*self.done_blocks, *self.blocks)]
        return [*self.done, *self.to_do, *outlines]


class WorkShapes:
    """The shapes of some tracks, sorted by how they are drawn.

    With `is_crowded`, steps too small to make out, such as weekends, are smoothed away.
    """

    def __init__(
        self, tracks: Sequence[Track], schedule: Schedule, plot: Plot, is_crowded: bool
    ) -> None:
        self._schedule = schedule
        self._plot = plot
        self.trades: dict[str, TradeShapes] = defaultdict(TradeShapes)
        self.critical: list[Path] = []
        self.critical_blocks: list[Rectangle] = []
        self.milestones: list[Path] = []

        tracks_by_crew = defaultdict(list)
        for track in sorted(tracks, key=lambda track: track.start):
            tracks_by_crew[track.trade, track.crew].append(track)
        for crews_tracks in tracks_by_crew.values():
            self._add(crews_tracks[0])
            for previous, track in pairwise(crews_tracks):
                self._add_link(previous, track)
                self._add(track)
        if is_crowded:
            self._smooth()

    def _smooth(self) -> None:
        self.critical = smoothed(self.critical)
        for shapes in self.trades.values():
            shapes.waits = [path for path in shapes.waits if math.dist(*path) > SMALLEST_GAP]
            shapes.to_do = smoothed(shapes.to_do)
            shapes.done = smoothed(shapes.done)
            shapes.baseline = smoothed(shapes.baseline)

    def _point(self, moment: int, place: float) -> Point:
        return self._plot.point(time_of(moment, self._schedule), place)

    def _add(self, track: Track) -> None:
        scheduled = self._schedule[track.id]
        if scheduled.is_milestone:
            self.milestones.append([self._point(track.start, track.stretch.extent.middle)])
            return
        if track.baseline:
            start, finish = track.baseline
            whole = Leg("to do", start, finish, track.stretch.start, track.stretch.end)
            self.trades[track.trade].baseline.append(self._path_of(whole, track))
        shapes = self.trades[track.trade]
        for leg in track.legs:
            path = self._path_of(leg, track)
            if leg.kind == "pause":
                self.trades[track.trade].waits.append(path)
                continue
            if leg.kind == "to do" and scheduled.critical:
                self._mark_critical(leg, track)
            if track.is_block:
                blocks = shapes.done_blocks if leg.kind == "done" else shapes.blocks
                blocks.append(self._block_of(leg, track))
            else:
                _extend(shapes.done if leg.kind == "done" else shapes.to_do, path)

    def _mark_critical(self, leg: Leg, track: Track) -> None:
        if track.is_block:
            self.critical_blocks.append(self._block_of(leg, track))
        else:
            _extend(self.critical, self._path_of(leg, track))

    def _add_link(self, previous: Track, track: Track) -> None:
        """Draw a crew's wait between two activities, or carry its line over a night or weekend."""
        if track.start < previous.finish or self._schedule[previous.id].is_milestone:
            return
        place = previous.stretch.extent.middle if previous.is_block else previous.stretch.end
        path = [self._point(previous.finish, place), self._point(track.start, place)]
        clock = self._schedule.clocks.get(track.id, self._schedule.project_clock)
        if clock.count(track.start) - clock.count(previous.finish) > _ROUNDING_MINUTES:
            if track.crew:
                self.trades[track.trade].waits.append(path)
            return
        if previous.is_block or track.is_block or place != track.stretch.start:
            return
        shapes = self.trades[track.trade]
        is_done = track.legs[0].kind == "done"
        _extend(shapes.done if is_done else shapes.to_do, path)
        if self._schedule[previous.id].critical and self._schedule[track.id].critical:
            _extend(self.critical, path)

    def _path_of(self, leg: Leg, track: Track) -> Path:
        """The line of a leg, or the outline of its block."""
        if not track.is_block:
            return [self._point(leg.start, leg.start_place), self._point(leg.finish, leg.end_place)]
        if leg.kind != "pause":
            return self._block_of(leg, track).outline
        middle = track.stretch.extent.middle
        return [self._point(leg.start, middle), self._point(leg.finish, middle)]

    def _block_of(self, leg: Leg, track: Track) -> Rectangle:
        low, high = track.stretch.extent
        block = Rectangle.between(self._point(leg.start, low), self._point(leg.finish, high))
        if low != high:
            return block
        if self._plot.is_time_down:
            return Rectangle.around(block.centre, _THINNEST_BLOCK, block.height)
        return Rectangle.around(block.centre, block.width, _THINNEST_BLOCK)


def _extend(paths: list[Path], path: Path) -> None:
    """Add a path to a list. If it goes on from where the last ends, the two are joined."""
    if not paths or paths[-1][-1] != path[0] or _turns_back(paths[-1], path):
        paths.append(path)
    elif len(set(path)) > 1:
        paths[-1] = [*paths[-1], *path[1:]]


def _turns_back(before: Path, after: Path) -> bool:
    """Whether two paths meet at a sharp angle, which would be drawn as a spike."""
    (start_x, start_y), (x, y), (end_x, end_y) = before[-2], after[0], after[1]
    return (x - start_x) * (end_x - x) + (y - start_y) * (end_y - y) < 0
