"""The bars, the curves and their scale, which are drawn over the chart's cells.

x counts months from the left edge, and y is the percentage of the curves.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import pairwise

from pn_excel.engine.monthly.findings import Bar, CurvePoint, WorkItem
from pn_excel.sheets import look
from pn_excel.sheets.monthly.heading import Content
from pn_excel.sheets.monthly.ruled_sheet import ACTUAL, PLANNED, SMALL_SIZE
from pn_excel.sheets.monthly.time_axis import TimeAxis
from pn_excel.sheets.page import Area, ColumnFormat, Page, Style, Trace, Tracing
from pn_excel.sheets.results.report import ensure_rows
from pn_excel.sheets.scene import Point

_PLANNED_BAR = "93A9C4"
_ACTUAL_BAR = "EE8478"
_FORECAST_BAR = "F9D9D3"

_CURVE_WEIGHT = 1.75
_MARK_WEIGHT = 0.75
_DOT_SIZE = 5
_SMALL_DOT_SIZE = 3
_THICKEST_BAR = 9
_BAR_SHARE_OF_LINE = 0.55
_SHORTEST_BAR = 2.5
_MARGIN = 8  # above 100% and below 0%, so that a dot or a label there is whole
_SCALE_STEP = 10
_TICK_LENGTH = 0.12  # of the scale's column
_DECIMALS = 4
_DATA_WIDTH = 10
_DATA = Style()

Line = Sequence[Point]


class Tracer:
    """Draws over the cells of `place` on a finished page. Their rows are equally tall."""

    def __init__(self, page: Page, place: Area, axis: TimeAxis, content: Content) -> None:
        self._page = page
        self._place = place
        self._axis = axis
        self._content = content
        self._line_count = place.bottom - place.top + 1
        self._line_height = page.rows[place.top].height or 1
        height = self._line_count * self._line_height
        margin = 100 * _MARGIN / (height - 2 * _MARGIN)
        self._y_range = (-margin, 100 + margin)

    def draw(self) -> None:
        """Add the bars and curves over the months, and the scale in the column to their right."""
        # The bars and the curves are apart, since Excel and LibreOffice stack the series of one
        # chart in opposite orders.
        self._add_tracing(self._bars(), overhang=1)
        self._add_tracing(self._curves(), overhang=0)
        column = self._place.right + 1
        scale_place = self._place._replace(left=column, right=column)
        self._page.tracings.append(Tracing(scale_place, (0, 1), self._y_range, self._scale()))

    def _add_tracing(self, traces: Iterable[Trace | None], overhang: int) -> None:
        """Lay traces over the months, and over `overhang` more columns on each side.

        LibreOffice shrinks a whole chart if a thick line comes near its edge.
        """
        drawn = [trace for trace in traces if trace]
        if not drawn:
            return
        months = self._place
        place = months._replace(left=months.left - overhang, right=months.right + overhang)
        widths = [column.characters for column in self._page.widths]
        month_width = widths[months.left] * self._axis.parts
        before = sum(widths[place.left : months.left]) / month_width
        after = sum(widths[months.right + 1 : place.right + 1]) / month_width
        x_range = (0 - before, len(self._axis.months) + after)
        self._page.tracings.append(Tracing(place, x_range, self._y_range, drawn))

    def _bars(self) -> Iterator[Trace | None]:
        say = self._content.say
        items = self._content.monthly.items
        weight = min(_THICKEST_BAR, self._line_height * _BAR_SHARE_OF_LINE)
        forecast = [item.forecast_bars for item in items]
        if has_planned_bars(items):
            planned = self._bar_lines([item.planned_bars for item in items], line=0)
            yield self._trace(say("Planned bars"), planned, _PLANNED_BAR, weight)
            yield self._trace(
                say("Forecast bars"), self._bar_lines(forecast, 1), _FORECAST_BAR, weight
            )
        else:
            yield self._trace(
                say("Forecast bars"), self._bar_lines(forecast, 0), _PLANNED_BAR, weight
            )
        actual = self._bar_lines([item.actual_bars for item in items], line=1)
        yield self._trace(say("Actual bars"), actual, _ACTUAL_BAR, weight)

    def _bar_lines(self, bars_of_items: Sequence[Sequence[Bar]], line: int) -> Iterator[Line]:
        """Place each item's bars in the middle of its upper line, 0, or of its lower line, 1."""
        bottom, top = self._y_range
        shortest = _SHORTEST_BAR / self._axis.month_width
        for index, bars in enumerate(bars_of_items):
            y = top - (top - bottom) * (2 * index + line + 0.5) / self._line_count
            for bar in bars:
                right = self._axis.position(bar.finish)
                left = min(self._axis.position(bar.start), right - shortest)
                yield self._on_page([(left, y), (right, y)])

    def _data_date_line(self) -> Iterator[Trace | None]:
        measured = self._content.monthly.current.measured
        if measured and self._content.is_tracked:
            x = self._axis.position(measured)
            line = self._on_page([(x, y) for y in self._y_range])
            yield self._trace(self._content.say("Data date"), [line], ACTUAL, _MARK_WEIGHT)

    def _curves(self) -> Iterator[Trace | None]:
        say = self._content.say
        curves = self._content.monthly.curves
        yield from self._data_date_line()
        planned_title = say("Planned progress")
        actual_title = say("Actual progress")
        yield self._trace(planned_title, [self._curve(curves.planned)], PLANNED, _CURVE_WEIGHT)
        forecast = self._trace(
            say("Forecast"), [self._curve(curves.forecast)], ACTUAL, _MARK_WEIGHT * 2
        )
        yield forecast._replace(kind="dashed") if forecast else None
        yield self._dots(planned_title, curves.planned_marks, PLANNED)
        if self._content.is_tracked:
            yield self._trace(actual_title, [self._curve(curves.actual)], ACTUAL, _CURVE_WEIGHT)
            yield self._dots(actual_title, curves.actual_marks, ACTUAL)

    def _curve(self, points: Iterable[CurvePoint]) -> Line:
        return self._on_page([self._point(when, share) for when, share in points])

    def _dots(self, title: str, points: Iterable[CurvePoint], colour: str) -> Trace | None:
        placed = [self._point(when, share) for when, share in points]
        size = _SMALL_DOT_SIZE if self._axis.is_narrow else _DOT_SIZE
        # LibreOffice shrinks a whole chart to make room for a dot that reaches over its edge.
        inset = size / 2 / self._axis.month_width
        on_page = [(x, y) for x, y in placed if inset <= x <= len(self._axis.months) - inset]
        dots = self._trace(title, [on_page], colour, size)
        return dots._replace(kind="dots") if dots else None

    def _scale(self) -> list[Trace]:
        levels = range(0, 100 + _SCALE_STEP, _SCALE_STEP)
        tick_lines = [[(0, level), (_TICK_LENGTH, level)] for level in levels]
        ticks = self._trace("%", tick_lines, look.MUTED, _MARK_WEIGHT)
        centre = (1 + _TICK_LENGTH) / 2
        numbers = self._trace("%", [[(centre, level) for level in levels]], look.MUTED, SMALL_SIZE)
        assert ticks and numbers
        return [ticks, numbers._replace(kind="numbers")]

    def _point(self, when: datetime, share: float) -> Point:
        return self._axis.position(when), 100 * share

    def _on_page(self, line: Line) -> Line:
        return clipped(line, len(self._axis.months))

    def _trace(self, title: str, lines: Iterable[Line], colour: str, weight: float) -> Trace | None:
        """Write lines into two hidden columns, with empty rows between. None if there is none."""
        points: list[Point | None] = []
        for line in filter(None, lines):
            points += [*line, None]
        if not points:
            return None
        page = self._page
        column = len(page.widths)
        page.widths += [ColumnFormat(_DATA_WIDTH, hidden=True)] * 2
        last_row = len(points) - 1  # the first has the title, and the last gap is dropped
        ensure_rows(page, last_row + 1, height=None)
        page.rows[0].put(column + 1, title, _DATA)
        for row, point in enumerate(points, start=1):
            for offset, value in enumerate(point or ()):
                page.rows[row].put(column + offset, round(value, _DECIMALS), _DATA)
        return Trace(Area(0, column, last_row, column + 1), colour, weight)


def has_planned_bars(items: Sequence[WorkItem]) -> bool:
    """Whether the items' upper lines show the baseline. If not, they show the forecast."""
    return any(item.planned_bars for item in items)


def clipped(line: Line, right: float) -> list[Point]:
    """Cut a line that runs from left to right to the part from x = 0 to x = `right`."""
    points = [(x, y) for x, y in line[:1] if 0 <= x <= right]
    for (x1, y1), (x2, y2) in pairwise(line):
        for edge in (0, right):
            if x1 < edge < x2:
                points.append((edge, y1 + (y2 - y1) * (edge - x1) / (x2 - x1)))
        if 0 <= x2 <= right:
            points.append((x2, y2))
    return points if len(points) > 1 else []
