"""A sheet's chart, drawn into a scene. It has upright columns, areas and lines."""

import math
from collections.abc import Mapping, Sequence

from pn_excel.sheets import look
from pn_excel.sheets.page import Area, Chart, Page, Series, Upright, Value
from pn_excel.sheets.printing.fonts import width_of
from pn_excel.sheets.printing.frame import RULE_COLOUR
from pn_excel.sheets.scene import Box, Point, Polygon, Polyline, Scene, TextLabel

_TEXT_SIZE = 9
# Around the plot, for the labels and the legend.
_SIDE_MARGIN = 36
_TOP_MARGIN = 10
_BOTTOM_MARGIN = 44

_GRID_STEPS = 4  # so that shares are marked in quarters
_GRID_WEIGHT = 0.4
_TOP_VALUE_STEPS = 25  # the axis ends at a multiple of 4%, which makes each step a whole percent
_Y_LABEL_GAP = 4
_Y_LABEL_DROP = 3
_X_LABEL_GAP = 12  # between two labels
_X_LABEL_DROP = 12
_COLUMN_SHARE = 0.9  # of the room that each has
_CURVE_WEIGHT = 1.6
_UPRIGHT_WEIGHT = 0.9
_MARK_REACH = 3.5  # from the middle of a marked point

_SWATCH_DROP = 23  # from the bottom of the plot
_SWATCH_WIDTH = 18
_SWATCH_HEIGHT = 5
_LEGEND_BASELINE_DROP = 29
_LEGEND_LABEL_OFFSET = 22
_LEGEND_ENTRY_WIDTH = 38  # besides its label


def draw_chart(scene: Scene, page: Page, chart: Chart, frame: Box) -> None:
    """Draw a chart within `frame`. Its values must be fractions, and are labelled in percent.

    A series that `is_share` goes on a second axis, from 0 to 100%.
    """
    labels = [str(value) for value in _values(page, chart.x)]
    if chart.upright:
        labels[chart.upright.category] = chart.upright.label
    plot = _Plot(scene, frame, len(labels), _top_value(page, chart))
    plot.draw_grid(has_second_axis=any(series.is_share for series in chart.series))
    plot.draw_x_labels(labels)
    for series in chart.series:
        plot.draw_series(series, _numbers(page, series))
        if series.colour:
            title = page.rows[series.cells.top].value_at(series.cells.left)
            plot.add_to_legend(str(title), series.colour, series.kind)
    if chart.upright:
        plot.draw_upright(chart.upright)


def _values(page: Page, cells: Area) -> list[Value]:
    """Read a column of chart data, without its title."""
    return [row.value_at(cells.left) for row in page.rows[cells.top + 1 : cells.bottom + 1]]


def _numbers(page: Page, series: Series) -> dict[int, float]:
    """Read the numbers of a series, by the index of their label. Empty cells are left out."""
    values = _values(page, series.cells)
    return {index: value for index, value in enumerate(values) if isinstance(value, int | float)}


def _top_value(page: Page, chart: Chart) -> float:
    """The value at the top of the first axis: the chart's own, or a round one above its data."""
    _, fixed_top = chart.y_range or (None, None)
    if fixed_top and isinstance(fixed_top, int | float):
        return fixed_top
    numbers: list[float] = []
    for series in chart.series:
        if not series.is_share:
            numbers += _numbers(page, series).values()
    highest = max(numbers, default=0) or 1
    return math.ceil(highest * _TOP_VALUE_STEPS) / _TOP_VALUE_STEPS


class _Plot:
    """The room within a chart's axes, which has a slot for each of `count` labels."""

    def __init__(self, scene: Scene, frame: Box, count: int, top_value: float) -> None:
        self._scene = scene
        self._left = frame.x + _SIDE_MARGIN
        self._right = frame.x + frame.width - _SIDE_MARGIN
        self._bottom = frame.y + frame.height - _BOTTOM_MARGIN
        self._height = self._bottom - (frame.y + _TOP_MARGIN)
        self._top_value = top_value
        self._slot_width = (self._right - self._left) / count
        self._stacked = [0.0] * count  # the sum of the columns and areas so far
        self._legend_x = self._left

    def _slot_middle(self, index: int) -> float:
        return self._left + (index + 0.5) * self._slot_width

    def _write(self, x: float, y: float, text: str, anchor: str = "start") -> None:
        self._scene.labels.append(TextLabel(x, y, text, _TEXT_SIZE, look.MUTED, anchor))

    def draw_grid(self, has_second_axis: bool) -> None:
        """Draw the grid lines with their values. A second axis, on the right, runs to 100%."""
        width = self._right - self._left
        for step in range(_GRID_STEPS + 1):
            y = self._bottom - self._height * step / _GRID_STEPS
            self._scene.boxes.append(Box(self._left, y, width, _GRID_WEIGHT, RULE_COLOUR))
            baseline = y + _Y_LABEL_DROP
            value = self._top_value * step / _GRID_STEPS
            self._write(self._left - _Y_LABEL_GAP, baseline, f"{value:.0%}", "end")
            if has_second_axis:
                self._write(self._right + _Y_LABEL_GAP, baseline, f"{step / _GRID_STEPS:.0%}")

    def draw_x_labels(self, labels: Sequence[str]) -> None:
        """Write evenly spaced labels under the plot, as many as have room."""
        widest = max(width_of(label, _TEXT_SIZE) for label in labels)
        slots_per_label = math.ceil((widest + _X_LABEL_GAP) / self._slot_width)
        baseline = self._bottom + _X_LABEL_DROP
        for index in range(0, len(labels), slots_per_label):
            is_repeated = index > 0 and labels[index] == labels[index - slots_per_label]
            if not is_repeated:
                self._write(self._slot_middle(index), baseline, labels[index], "middle")

    def draw_upright(self, upright: Upright) -> None:
        """Draw a line over the whole height of the plot, and name it in the legend."""
        x = self._slot_middle(upright.category)
        points = [(x, self._bottom), (x, self._bottom - self._height)]
        self._scene.lines.append(Polyline(points, upright.colour, _UPRIGHT_WEIGHT))
        self.add_to_legend(upright.title, upright.colour, "line")

    def draw_series(self, series: Series, numbers: Mapping[int, float]) -> None:
        """Draw one series. Columns and areas stand on those before them, seen or not."""
        top_value = 1 if series.is_share else self._top_value
        scale = self._height / top_value
        if series.kind in ("column", "area"):
            self._stack(series, numbers, scale)
        elif series.colour and series.kind == "points":
            for index, value in numbers.items():
                self._mark(self._point(index, value, scale), series.colour)
        elif series.colour and numbers:
            points = [self._point(index, value, scale) for index, value in numbers.items()]
            is_dashed = series.kind == "dashed"
            self._scene.lines.append(Polyline(points, series.colour, _CURVE_WEIGHT, is_dashed))

    def _point(self, index: int, value: float, scale: float) -> Point:
        return self._slot_middle(index), self._bottom - value * scale

    def _mark(self, point: Point, colour: str) -> None:
        x, y = point
        reach = _MARK_REACH
        diamond = [(x - reach, y), (x, y - reach), (x + reach, y), (x, y + reach)]
        self._scene.shapes.append(Polygon(diamond, colour))

    def _stack(self, series: Series, numbers: Mapping[int, float], scale: float) -> None:
        feet = []
        tops = []
        for index, value in numbers.items():
            feet.append(self._point(index, self._stacked[index], scale))
            self._stacked[index] += value
            tops.append(self._point(index, self._stacked[index], scale))
        if not series.colour or not numbers:
            return
        if series.kind == "area":
            self._scene.areas.append(Polygon([*tops, *reversed(feet)], series.colour))
            return
        width = self._slot_width * _COLUMN_SHARE
        for (x, top), (_, foot) in zip(tops, feet, strict=True):
            self._scene.boxes.append(Box(x - width / 2, top, width, foot - top, series.colour))

    def add_to_legend(self, title: str, colour: str, kind: str) -> None:
        """Add an entry under the plot, to the right of those that are there."""
        x = self._legend_x
        top = self._bottom + _SWATCH_DROP
        if kind in ("column", "area"):
            self._scene.boxes.append(Box(x, top, _SWATCH_WIDTH, _SWATCH_HEIGHT, colour))
        else:
            y = top + _SWATCH_HEIGHT / 2
            points = [(x, y), (x + _SWATCH_WIDTH, y)]
            self._scene.lines.append(Polyline(points, colour, _CURVE_WEIGHT, kind == "dashed"))
        self._write(x + _LEGEND_LABEL_OFFSET, self._bottom + _LEGEND_BASELINE_DROP, title)
        self._legend_x += _LEGEND_ENTRY_WIDTH + width_of(title, _TEXT_SIZE)
