"""A sheet's chart, drawn into a scene. It has upright columns, areas and lines."""

import math
from datetime import date

from pn_excel.sheets import look
from pn_excel.sheets.diagram.scene import Box, Line, Scene, Words
from pn_excel.sheets.page import Area, Chart, Page, Series
from pn_excel.sheets.printing.fonts import width_of
from pn_excel.sheets.printing.frame import RULE

_SIZE = 9


def _values(page: Page, cells: Area) -> list[str | float | date | None]:
    return [row.value_at(cells.left) for row in page.rows[cells.top + 1 : cells.bottom + 1]]


def _numbers(page: Page, series: Series) -> list[float | None]:
    return [each if isinstance(each, int | float) else None for each in _values(page, series.cells)]


def draw_chart(scene: Scene, page: Page, chart: Chart, frame: Box) -> None:
    """Its values are shares."""
    labels = [str(each) for each in _values(page, chart.x)]
    left, right, top, bottom = frame.x + 36, frame.x + frame.width - 36, frame.y + 10, frame.y + frame.height - 36
    most = max(each or 0 for series in chart.series if not series.is_share for each in _numbers(page, series)) or 1
    most = chart.y_range[1] if chart.y_range and chart.y_range[1] else math.ceil(most * 20) / 20
    width = (right - left) / len(labels)
    for step in range(6):
        y = bottom - (bottom - top) * step / 5
        scene.boxes.append(Box(left, y, right - left, 0.4, RULE))
        scene.words.append(Words(left - 4, y + 3, f"{most * step / 5:.0%}", _SIZE, look.MUTED, "end"))
        scene.words += [Words(right + 4, y + 3, f"{step / 5:.0%}", _SIZE, look.MUTED)] * any(
            each.is_share for each in chart.series
        )
    every = math.ceil((max(width_of(each, _SIZE) for each in labels) + 12) / width)
    for index in range(0, len(labels), every):
        scene.words.append(Words(left + (index + 0.5) * width, bottom + 12, labels[index], _SIZE, look.MUTED, "middle"))
    stacked, key = [0.0] * len(labels), left
    for series in chart.series:
        scale, points = (bottom - top) / (1 if series.is_share else most), []
        for index, value in ((index, value) for index, value in enumerate(_numbers(page, series)) if value is not None):
            if series.kind in ("column", "area"):
                stacked[index] += value
                box = Box(
                    left + index * width,
                    bottom - stacked[index] * scale,
                    width * (0.9 if series.kind == "column" else 1.02),
                    value * scale,
                    series.colour or "",
                )
                scene.boxes += [box] * bool(series.colour)
            else:
                points.append((left + (index + 0.5) * width, bottom - value * scale))
        if series.colour:
            title = str(page.rows[series.cells.top].value_at(series.cells.left))
            scene.lines += [Line(points, series.colour, 1.6, series.kind == "dashed")] * bool(points)
            scene.boxes.append(Box(key, bottom + 23, 12, 5, series.colour))
            scene.words.append(Words(key + 16, bottom + 29, title, _SIZE, look.MUTED))
            key += 32 + width_of(title, _SIZE)
