"""Find the bars that only sum up those under them, as a phase's darker bar does."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from pn_excel.exchange.tables.bars.chart import BarChart
from pn_excel.exchange.tables.bars.timescale.periods import Period

_LEAST_MEMBERS = 2
_LEAST_SUMMARIES = 2  # a single one may be work that lasts throughout, such as supervision


class _DrawnBar(NamedTuple):
    row: int
    span: Period
    looks: frozenset[str]  # the colours or marks of its strokes


def summary_rows(chart: BarChart) -> set[int]:
    """Give the row of each bar that spans just the next few, which all have one other look."""
    runs = [list(run) for _, run in groupby(_drawn_bars(chart), lambda bar: bar.looks)]
    rows = set()
    for above, members in pairwise(runs):
        if len(above) > 1 or len(members) < _LEAST_MEMBERS:
            continue
        start = min(member.span.start for member in members)
        end = max(member.span.end for member in members)
        if above[0].span == Period(start, end):
            rows.add(above[0].row)
    return rows if len(rows) >= _LEAST_SUMMARIES else set()


def _drawn_bars(chart: BarChart) -> Iterator[_DrawnBar]:
    """Yield the planned bars from the top down, but for milestones."""
    for ink, lane in zip(chart.drawing.lanes, chart.lanes, strict=True):
        if lane.planned and lane.planned.work:
            looks = frozenset(stroke.look for stroke in ink.planned)
            yield _DrawnBar(lane.row, lane.planned.span, looks)
