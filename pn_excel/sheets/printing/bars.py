"""The bars of a printed chart, drawn from the pieces that `results/segments.py` lists."""

from collections.abc import Iterable
from typing import NamedTuple

from pn_excel.engine.results.schedule import ScheduledActivity
from pn_excel.sheets import look
from pn_excel.sheets.printing.axis import Axis
from pn_excel.sheets.printing.bar_names import NamedBar
from pn_excel.sheets.printing.frame import INK
from pn_excel.sheets.results.positions import early_extent
from pn_excel.sheets.results.segments import Segment, remaining_start
from pn_excel.sheets.scene import Box, Polygon, Scene


class _Band(NamedTuple):
    """The height of a piece, and how far below the middle of its row it is centred."""

    height: float
    drop: float = 0
    least_width: float = 1.6  # wider than a link, so that a short bar is not taken for one


FLOAT_COLOUR = "9DBFE0"  # darker than on the sheet, since its line is thin

_WORK_BAND = _Band(7)
# These two pass under the name of the bar, and stay within the lowest row.
_FLOAT_BAND = _Band(1.3, drop=3.45)
_BASELINE_BAND = _Band(1.5, drop=5, least_width=3)  # a shorter one looks like a speck
_HEADING_BAND = _Band(3.5, drop=-1)
_OUTLINE_WEIGHT = 0.7
_MILESTONE_RADIUS = 4.2
_BASELINE_RADIUS = 2.8
# The triangle at each end of a heading's bar.
_CAP_HALF_WIDTH = 2.5
_CAP_RISE = 2.7
_CAP_DROP = 4
_NOON = 0.5  # as the fraction of a position
_LONGEST_UNMARKED_WAIT = 4  # days


def diamond(x: float, y: float, radius: float, fill: str) -> Polygon:
    """Make the symbol of a milestone, centred on a point."""
    return Polygon([(x - radius, y), (x, y - radius), (x + radius, y), (x, y + radius)], fill)


class PrintedBar:
    """The bar of one row, whose middle lies at the y `middle`.

    `shade` is the colour that Colour by gives its work, if any. Critical work is then outlined.
    """

    def __init__(
        self,
        scene: Scene,
        axis: Axis,
        activity: ScheduledActivity,
        middle: float,
        shade: str | None = None,
    ) -> None:
        self._scene = scene
        self._axis = axis
        self._activity = activity
        self._middle = middle
        self._shade = shade
        self._start, self._finish = early_extent(activity)

    def draw(self, segments: Iterable[Segment]) -> None:
        """Draw the pieces in their order. A milestone shows no float."""
        for segment in segments:
            if segment.kind == "baseline":
                self._draw_baseline(segment)
            elif segment.kind == "float":
                if not self._activity.is_milestone:
                    self._fill(segment, FLOAT_COLOUR, _FLOAT_BAND)
            elif segment.kind == "heading":
                self._draw_heading(segment)
            elif segment.kind == "milestone":
                self._draw_milestone(segment)
            elif segment.kind == "work":
                is_outlined = self._shade is not None and self._activity.critical
                self._fill(segment, self._colour(), outline=INK if is_outlined else None)
            else:
                self._draw_over_work(segment)

    def _colour(self) -> str:
        if self._activity.status == "complete":
            return look.DONE
        if self._activity.activity.type == "level of effort":
            return look.EFFORT
        if self._shade:
            return self._shade
        if self._activity.critical:
            return look.CRITICAL
        return look.WORK

    def _fill(
        self, segment: Segment, colour: str, band: _Band = _WORK_BAND, outline: str | None = None
    ) -> None:
        if not self._axis.overlaps(segment.start, segment.finish):
            return
        left = self._axis.x(segment.start)
        width = max(band.least_width, self._axis.x(segment.finish) - left)
        top = self._middle - band.height / 2 + band.drop
        self._scene.boxes.append(
            Box(left, top, width, band.height, colour, outline, _OUTLINE_WEIGHT)
        )

    def _draw_baseline(self, segment: Segment) -> None:
        """Draw the saved dates: a thin bar, or for a milestone a small diamond."""
        # A milestone that was saved as a date with no time of day spans that day. Its diamond
        # goes to the same end of the day as the milestone.
        is_one_day = segment.finish - segment.start <= 1
        is_milestone = self._activity.is_milestone and is_one_day
        if segment.start != segment.finish and not is_milestone:
            self._fill(segment, look.BASELINE, _BASELINE_BAND)
            return
        is_in_afternoon = self._start % 1 > _NOON
        when = segment.finish if is_in_afternoon else segment.start
        if self._axis.holds(when):
            x = self._axis.x(when)
            self._scene.shapes.append(diamond(x, self._middle, _BASELINE_RADIUS, look.BASELINE))

    def _draw_heading(self, segment: Segment) -> None:
        self._fill(segment, look.HEADING_BAR, _HEADING_BAND)
        top = self._middle - _CAP_RISE
        tip = self._middle + _CAP_DROP
        for end in (segment.start, segment.finish):
            if self._axis.holds(end):
                x = self._axis.x(end)
                corners = [(x - _CAP_HALF_WIDTH, top), (x + _CAP_HALF_WIDTH, top), (x, tip)]
                self._scene.shapes.append(Polygon(corners, look.HEADING_BAR))

    def _draw_milestone(self, segment: Segment) -> None:
        if self._axis.holds(segment.start):
            x = self._axis.x(segment.start)
            self._scene.shapes.append(diamond(x, self._middle, _MILESTONE_RADIUS, self._colour()))

    def _draw_over_work(self, segment: Segment) -> None:
        """Draw progress or a pause. Finished work has the colour of done work already."""
        is_partly_done = remaining_start(self._activity, self._start) > self._start
        if segment.kind == "pause":
            self._fill(segment, look.PAUSE)
        elif segment.kind == "interruption":
            self._draw_interruption(segment)
        elif segment.kind == "done" and is_partly_done:
            self._fill(segment, look.DONE)
        elif segment.kind == "wait" and is_partly_done:
            self._draw_wait(segment)

    def _draw_wait(self, segment: Segment) -> None:
        if _is_long_wait(segment):
            self._fill(segment, look.PAUSE)

    def _draw_interruption(self, segment: Segment) -> None:
        """Draw an interruption as one pause, centred in the part of the bar that remains.

        The pause and the work share that part in proportion to their lengths.
        """
        activity = self._activity
        length = segment.finish - segment.start
        worked = length * activity.remaining / (activity.interruption + activity.remaining)
        pause = Segment("pause", segment.start + worked / 2, segment.finish - worked / 2)
        self._fill(pause, look.PAUSE)

    def named(self, note: str) -> NamedBar | None:
        """Describe the bar for the writing of its name and a note, unless it is out of view."""
        if not self._axis.overlaps(self._start, self._finish):
            return None
        name = self._activity.name or self._activity.id
        left = self._axis.x(self._start)
        right = self._axis.x(self._finish)
        return NamedBar(name, note, left, right, self._middle, self._inner_colour())

    def _inner_colour(self) -> str | None:
        """The colour in which a name could be read on the bar, if any."""
        activity = self._activity
        if activity.pauses or activity.interruption or activity.status == "in progress":
            return None
        is_light = self._colour() in (self._shade, look.EFFORT) and not activity.critical
        return INK if is_light else look.WHITE


def _is_long_wait(wait: Segment) -> bool:
    return wait.finish > wait.start + _LONGEST_UNMARKED_WAIT
