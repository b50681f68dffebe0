"""The Flowline sheet: the chart, the lists under it, and the chart's points to their right."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from pn_excel.engine.analysis.crews.findings import CrewAnalysis
from pn_excel.engine.analysis.flowline.findings import Flowlines
from pn_excel.engine.results.schedule import Schedule
from pn_excel.sheets import look
from pn_excel.sheets.figure_chart import Bounds, FigureAxes, FigureSeries, Lettering, Pen
from pn_excel.sheets.flowline.drawing import ChartMaker
from pn_excel.sheets.flowline.figure import LEGEND_ROW_HEIGHT, Figure, Path, Rectangle
from pn_excel.sheets.flowline.lists import WIDTHS, add_lists, summary_lines
from pn_excel.sheets.page import ColumnFormat, FigureChart, Page
from pn_excel.sheets.results.chart_data import add_chart_room
from pn_excel.sheets.results.paper import TITLE_ROWS
from pn_excel.sheets.results.report import (
    ROW_HEIGHT,
    VERDICT,
    Report,
    add_prose,
    ensure_rows,
    finish_page,
)
from pn_excel.sheets.scene import Point

ROLE = "flowline"

_POINTS_PER_CHARACTER = 5.35
_SPARE_WIDTH = 30  # in characters, by which the chart is wider than the lists
_CHART_ROWS = 30
_CROWDED_CHART_ROWS = 35
_MOST_TRACKS_UNCROWDED = 150
_MOST_SERIES = 255  # Excel's limit
_GUTTER_WIDTH = 4
_DATA_WIDTH = 15
_DECIMALS = 4
_MINUTES_PER_DAY = 24 * 60
# A scatter chart cannot fill a shape, so a block is painted in strokes that overlap.
_BRUSH_WEIGHT = 3
_BRUSH_SPACING = 2


class _Series(NamedTuple):
    """A series before it has cells. None among its points is a gap."""

    title: str
    style: Pen | Lettering
    points: Sequence[Point | None]
    is_in_legend: bool = False
    labels: Sequence[str] = ()


def flowline_page(
    report: Report, schedule: Schedule, flowlines: Flowlines, analysis: CrewAnalysis
) -> Page:
    """Lay out the sheet. In print the chart has the first page to itself."""
    say = report.say
    widths = [*WIDTHS, _SPARE_WIDTH]
    page = report.new_page(ROLE, say("Flowline"), widths, say("Time-location chart"))
    add_prose(page, " ".join(summary_lines(say, analysis, flowlines.clashes)), VERDICT)
    is_crowded = len(flowlines.tracks) > _MOST_TRACKS_UNCROWDED
    row_count = _CROWDED_CHART_ROWS if is_crowded else _CHART_ROWS
    place = add_chart_room(page, row_count)
    page.breaks.append(len(page.rows))
    add_lists(page, report, schedule, analysis, flowlines.clashes)
    finish_page(page)

    maker = ChartMaker(report, schedule, flowlines)
    figure = maker.figure(sum(widths) * _POINTS_PER_CHARACTER, row_count * ROW_HEIGHT)
    writer = _PointWriter(page, figure, report)
    all_series = _series_of(figure, writer)
    page.charts.append(FigureChart(place, all_series, writer.axes()))
    return page


def _series_of(figure: Figure, writer: "_PointWriter") -> list[FigureSeries]:
    """Write the points of a figure, and list the series that draw it.

    Excel draws the last series on top, and LibreOffice the first. So the lines come both before
    and after the fills, in opposite orders, and each pair shares its cells. If that makes too many
    for Excel, only the legend's lines come before.
    """
    written = {}
    for lines in figure.lines_by_importance:
        if lines.paths or lines.is_in_legend:
            # One point draws no line, but gives the legend a series to show.
            points = _with_gaps(lines.paths) or [figure.plot.frame.centre]
            written[id(lines)] = writer.add(
                _Series(lines.title, lines.pen, points, lines.is_in_legend)
            )
    before = list(written.values())

    after = list(map(writer.add, _backgrounds_of(figure)))
    for lines in (*figure.under, *figure.work, *figure.over):
        if lines.paths:
            after.append(written[id(lines)]._replace(is_in_legend=False))
    for title, lettering, labels in figure.labels:
        if labels:
            anchors, texts = zip(*labels, strict=True)
            after.append(writer.add(_Series(title, lettering, anchors, labels=texts)))
    if len(before) + len(after) > _MOST_SERIES:
        before = [series for series in before if series.is_in_legend]
    return before + after


def _backgrounds_of(figure: Figure) -> Iterator[_Series]:
    """Yield the series that any line may hide: the fills of the blocks, and the baseline."""
    for fills in figure.fills:
        if strokes := list(filter(None, map(_strokes_over, fills.rectangles))):
            yield _Series(fills.title, Pen(fills.colour, _BRUSH_WEIGHT), _with_gaps(strokes))
    for lines in figure.behind:
        yield _Series(lines.title, lines.pen, _with_gaps(lines.paths))


def _with_gaps(paths: Sequence[Path]) -> list[Point | None]:
    points: list[Point | None] = []
    for path in paths:
        if points and points[-2] == path[0]:  # LibreOffice would drop what follows such a gap
            points[-1:] = [*path[1:], None]
        else:
            points += [*path, None]
    return points[:-1]


def _strokes_over(block: Rectangle) -> Path:
    """The path along which a brush fills a block, to and fro. It is empty if the block is thin."""
    inside = block.grown(-_BRUSH_WEIGHT / 2)
    if min(inside.width, inside.height) <= 0:
        return []
    count = math.ceil(min(inside.width, inside.height) / _BRUSH_SPACING)
    points: list[Point] = []
    for index in range(count + 1):
        if inside.width > inside.height:
            y = inside.top + inside.height * index / count
            stroke = [(inside.left, y), (inside.right, y)]
        else:
            x = inside.left + inside.width * index / count
            stroke = [(x, inside.top), (x, inside.bottom)]
        points += reversed(stroke) if index % 2 else stroke
    return points


class _PointWriter:
    """Writes each series' points as the times and the places that they stand for."""

    def __init__(self, page: Page, figure: Figure, report: Report) -> None:
        self._page = page
        self._figure = figure
        self._is_dated = report.is_dated
        number = look.CENTRED.but(colour=look.MUTED)
        time = report.exact_time_style.but(colour=look.MUTED)
        self._styles = (number, time) if figure.plot.is_time_down else (time, number)
        self._x_title = report.say("Chainage") if figure.plot.is_time_down else report.say("Day")
        page.widths.append(ColumnFormat(_GUTTER_WIDTH))

    def axes(self) -> FigureAxes:
        """Say what the edges of the figure stand for, leaving out its legend."""
        figure = self._figure
        left, bottom = self._values_at((0, figure.height))
        right, top = self._values_at((figure.width - figure.legend_width, 0))
        legend_height = (len(figure.legend) + 1) * LEGEND_ROW_HEIGHT
        legend_shares = (figure.legend_width / figure.width, legend_height / figure.height)
        return FigureAxes(Bounds(left, right), Bounds(bottom, top), *legend_shares)

    def add(self, series: _Series) -> FigureSeries:
        """Write a series into two new columns."""
        page = self._page
        column = len(page.widths)
        page.widths += [ColumnFormat(_DATA_WIDTH)] * 2
        ensure_rows(page, TITLE_ROWS + 1 + len(series.points), height=None)
        header = look.HEADER.but(wrap=False)
        page.rows[TITLE_ROWS].put(column, self._x_title, header)
        page.rows[TITLE_ROWS].put(column + 1, series.title, header)
        x_style, y_style = self._styles
        for row, point in enumerate(series.points, TITLE_ROWS + 1):
            if point is not None:
                x, y = self._values_at(point)
                page.rows[row].put(column, x, x_style)
                page.rows[row].put(column + 1, y, y_style)
        count = len(series.points)
        return FigureSeries(
            TITLE_ROWS, column, count, series.style, series.is_in_legend, series.labels
        )

    def _values_at(self, point: Point) -> tuple[float | datetime, float | datetime]:
        """The x and the y value of a point."""
        plot = self._figure.plot
        days, place = plot.time_and_place(point)
        place = round(place, _DECIMALS)
        time: float | datetime = round(days, _DECIMALS)
        if self._is_dated:
            last_day = datetime.max.toordinal()
            minutes = round((min(days, last_day) - 1) * _MINUTES_PER_DAY)
            time = datetime.min + timedelta(minutes=minutes)
        return (place, time) if plot.is_time_down else (time, place)
