"""Read the bar chart of a sheet.

timescale  finds the header, and the period that each column stands for
lanes      groups the rows under it, one lane to a piece of work
ink        finds each lane's strokes among the fills, values, borders and shapes
stretches  turns those into working time
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from pn_excel.exchange.tables.bars.ink.drawing import Drawing, LaneInk, drawing_of
from pn_excel.exchange.tables.bars.ink.strokes import Stroke
from pn_excel.exchange.tables.bars.lanes import Body, Lane, body_under
from pn_excel.exchange.tables.bars.sheet import Sheet
from pn_excel.exchange.tables.bars.stretches import (
    WorkTime,
    periods_of,
    stretches_of,
    work_in,
    work_time_of,
)
from pn_excel.exchange.tables.bars.timescale.axis import Axis, axis_of, undated_axis
from pn_excel.exchange.tables.bars.timescale.header import Timescale, timescales_of
from pn_excel.exchange.tables.bars.timescale.periods import Period
from pn_excel.exchange.tables.lenient.words import hints_of
from pn_excel.sheets.grid import Grid

_LEAST_BARS = 2
_SCATTERED = 1.0  # gaps to a bar
_MOST_FULL_LANES = 0.8  # the share of them. With more, it is a table of figures by period.


class Gap(NamedTuple):
    """A pause in a bar, in working time."""

    after: timedelta  # the work before it
    length: timedelta


@dataclass(frozen=True)
class Bar:
    """The working time of one bar. Days off within a stretch are no gaps."""

    stretches: tuple[Period, ...]
    work: timedelta  # is nothing for a milestone, whose stretch is the period that it stands in
    gaps: tuple[Gap, ...] = ()

    @property
    def span(self) -> Period:
        """From its start to its finish."""
        return Period(self.stretches[0].start, self.stretches[-1].end)


@dataclass(frozen=True)
class LaneBars:
    """The bars of one piece of work. A heading, or work that is not yet drawn, has none."""

    lane: Lane
    planned: Bar | None
    actual: Bar | None = None
    second: Bar | None = None  # under the planned one, with nothing to say what it is
    texts: Sequence[str] = ()  # the words and amounts in it
    has_loose_milestone: bool = False  # a symbol apart from its bar, which is not read
    actual_texts: Sequence[str] = ()  # the words and amounts in its actual bar

    @property
    def row(self) -> int:
        """The first row of its lane, which has its name."""
        return self.lane.rows[0]


@dataclass(frozen=True)
class BarChart:
    """All that was read from a sheet's bar chart."""

    timescale: Timescale
    body: Body
    axis: Axis
    work_time: WorkTime
    lanes: tuple[LaneBars, ...]
    drawing: Drawing

    @property
    def is_scattered(self) -> bool:
        """Whether most of its bars are in several pieces."""
        gap_counts = [len(lane.planned.gaps) for lane in self.lanes if lane.planned]
        return sum(gap_counts) >= _SCATTERED * len(gap_counts)


def read_chart(grid: Grid, uses_1904: bool, today: date) -> BarChart | None:
    """Read the first bar chart of a sheet, if any. `today` serves to assume a missing year."""
    sheet = Sheet(grid)
    for timescale in timescales_of(sheet, uses_1904):
        body = body_under(sheet, timescale, uses_1904)
        if len(body.lanes) < _LEAST_BARS:
            continue
        drawing = drawing_of(sheet, timescale, body)
        if not _has_bars(drawing, timescale.columns):
            continue
        idle_columns = drawing.idle_columns(timescale.columns)
        unpadded = timescale.without_padding(idle_columns)
        if axis := axis_of(sheet, unpadded, idle_columns, today):
            chart = _chart(unpadded, body, drawing, axis)
            if not _is_a_register(sheet, chart):
                return chart
    return None


def counted_in(unit: str, chart: BarChart) -> BarChart:
    """Read a chart of bare numbers again, with each as a "week" or a "month"."""
    axis = undated_axis(chart.timescale, unit) or chart.axis
    return _chart(chart.timescale, chart.body, chart.drawing, axis)


def _has_bars(drawing: Drawing, columns: range) -> bool:
    lengths = [len({stroke.left for stroke in ink.planned}) for ink in drawing.lanes if ink.planned]
    full_lanes = sum(length >= len(columns) for length in lengths)
    return len(lengths) >= _LEAST_BARS and full_lanes <= _MOST_FULL_LANES * len(lengths)


def _is_a_register(sheet: Sheet, chart: BarChart) -> bool:
    """Whether its marks are scattered and no header speaks of work, as in a rota."""
    if not chart.is_scattered:
        return False
    rows = range(chart.timescale.rows.start - 1, chart.timescale.rows.stop + 1)
    left = range(chart.timescale.columns.start)
    headers = [str(cell) for row in rows for cell in sheet.filled(row, left).values()]
    return all(hints_of(header).isdisjoint(("task", "description")) for header in headers)


def _chart(timescale: Timescale, body: Body, drawing: Drawing, axis: Axis) -> BarChart:
    planned = [periods_of(_bar_strokes(ink.planned), axis) for ink in drawing.lanes]
    work_time = work_time_of(planned, axis, drawing.shaded_columns)
    lanes = tuple(_lane_bars(ink, axis, work_time) for ink in drawing.lanes)
    return BarChart(timescale, body, axis, work_time, lanes, drawing)


def _lane_bars(ink: LaneInk, axis: Axis, work_time: WorkTime) -> LaneBars:
    planned, actual, second = (
        _bar(strokes, axis, work_time) for strokes in (ink.planned, ink.actual, ink.second)
    )
    is_loose = len(_bar_strokes(ink.planned)) < len(ink.planned)
    return LaneBars(ink.lane, planned, actual, second, ink.texts, is_loose, ink.actual_texts)


def _bar_strokes(strokes: Sequence[Stroke]) -> Sequence[Stroke]:
    """Leave out the symbols that stand apart from a bar. One at its end is a part of it."""
    lines = [stroke for stroke in strokes if not stroke.is_point]
    if not lines:
        return strokes
    left, right = min(line.left for line in lines), max(line.right for line in lines)
    return [stroke for stroke in strokes if left <= stroke.right and stroke.left <= right]


def _bar(strokes: Sequence[Stroke], axis: Axis, work_time: WorkTime) -> Bar | None:
    strokes = _bar_strokes(strokes)
    stretches = stretches_of(periods_of(strokes, axis), axis, work_time)
    if not stretches:
        return None
    is_in_one_column = len({(stroke.left, stroke.right) for stroke in strokes}) == 1
    if is_in_one_column and any(stroke.is_point for stroke in strokes):
        return Bar(tuple(stretches), timedelta())

    work = timedelta()
    gaps = []
    for stretch, following in pairwise(stretches):
        work += work_in(stretch, axis, work_time)
        gaps.append(Gap(work, work_in(Period(stretch.end, following.start), axis, work_time)))
    last_work = work_in(stretches[-1], axis, work_time) or stretches[-1].length
    return Bar(tuple(stretches), work + last_work, tuple(gaps))
