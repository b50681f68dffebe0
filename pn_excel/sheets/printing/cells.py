"""A sheet of one page as a scene, so that the PDF shows just what the workbook does."""

from itertools import accumulate, zip_longest
from typing import NamedTuple

from pn_excel.sheets.page import Area, Chart, Page, Row, Style, Value
from pn_excel.sheets.printing.bars import diamond
from pn_excel.sheets.printing.charts import draw_chart
from pn_excel.sheets.printing.fonts import truncated, wrapped
from pn_excel.sheets.printing.frame import (
    CONTENT_TOP,
    FOOTER_HEIGHT,
    MARGIN,
    SMALLEST_TEXT,
    titled_scene,
)
from pn_excel.sheets.printing.number_formats import formatted
from pn_excel.sheets.printing.typesetting import with_number_first
from pn_excel.sheets.results.paper import DEFAULT_ROW_HEIGHT, TITLE_ROWS
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.scene import Box, Polyline, Scene, TextLabel

_POINTS_PER_CHARACTER = 5.25
_TEXT_SHRINK = 0.9  # Roboto is wider than the sheet's font
_LINE_SPACING = 1.15  # in text sizes
_BASELINE_DROP = 0.35  # from the middle of a line, in text sizes
_PADDING = 3
_BORDER_WEIGHT = 0.5
_BAR_INSET = 3  # above and below, before the sheet is scaled
_FILL_OVERLAP = 0.4  # or readers show seams between cells


class _Rectangle(NamedTuple):
    """Where a cell, or a block of cells, lies on the page."""

    left: float
    top: float
    width: float
    bottom: float

    @property
    def height(self) -> float:
        """The distance from the top to the bottom."""
        return self.bottom - self.top


class _Grid:
    """The printed cells under a sheet's title block, scaled to fill a page."""

    def __init__(self, page: Page, printed: Area, scene: Scene) -> None:
        columns = page.widths[: printed.right + 1]
        rows = page.rows[TITLE_ROWS : printed.bottom + 1]
        widths = [column.characters * _POINTS_PER_CHARACTER for column in columns]
        heights = [row.height or DEFAULT_ROW_HEIGHT for row in rows]
        self.scale = min(
            (scene.width - 2 * MARGIN) / sum(widths),
            (scene.height - CONTENT_TOP - FOOTER_HEIGHT) / sum(heights),
        )
        self._lefts = list(accumulate((width * self.scale for width in widths), initial=MARGIN))
        self._tops = list(
            accumulate((height * self.scale for height in heights), initial=CONTENT_TOP)
        )

    def rectangle(self, area: Area) -> _Rectangle:
        """Place an area of the sheet on the page."""
        left = self._lefts[area.left]
        width = self._lefts[area.right + 1] - left
        top = self._tops[area.top - TITLE_ROWS]
        bottom = self._tops[area.bottom + 1 - TITLE_ROWS]
        return _Rectangle(left, top, width, bottom)


def sheet_scene(page: Page, report: Report, paper: str) -> Scene:
    """Draw the printed part of a finished sheet, with its charts, on one page."""
    printed = page.print_area
    assert printed is not None
    scene = titled_scene(report, paper, page.title)
    grid = _Grid(page, printed, scene)
    for chart in page.charts:
        assert isinstance(chart, Chart)
        place = grid.rectangle(chart.place)
        draw_chart(scene, page, chart, Box(place.left, place.top, place.width, place.height, ""))

    merged_to = {(area.top, area.left): area.right for area in page.merged}
    for row in range(TITLE_ROWS, printed.bottom + 1):
        for column, (value, style) in _cells_of(page.rows[row]).items():
            if style is None or column > printed.right:
                continue
            last_column = merged_to.get((row, column), column)
            cell = grid.rectangle(Area(row, column, row, last_column))
            _draw_fill_and_borders(scene, cell, style, grid.scale)
            text = with_number_first(formatted(value, style.format))
            _draw_text(scene, cell, text, style, grid.scale)
    return scene


def _cells_of(row: Row) -> dict[int, tuple[Value, Style | None]]:
    cells = dict(enumerate(zip_longest(row.values, row.styles)))
    if row.extra_cells:
        cells.update(row.extra_cells)
    return cells


def _draw_fill_and_borders(scene: Scene, cell: _Rectangle, style: Style, scale: float) -> None:
    """Draw a cell's fill, and its bottom and left borders. A thick bottom border marks a bar."""
    bottom_line, bottom_colour = style.bottom or ("", "")
    is_bar = bottom_line == "thick"
    if style.fill:
        inset = _BAR_INSET * scale if is_bar else 0
        width = cell.width + _FILL_OVERLAP
        height = cell.height - 2 * inset
        scene.boxes.append(Box(cell.left, cell.top + inset, width, height, style.fill))
    if style.bottom and not is_bar:
        points = [(cell.left, cell.bottom), (cell.left + cell.width, cell.bottom)]
        scene.lines.append(Polyline(points, bottom_colour, _BORDER_WEIGHT))
    if style.left:
        _, left_colour = style.left
        points = [(cell.left, cell.top), (cell.left, cell.bottom)]
        scene.lines.append(Polyline(points, left_colour, _BORDER_WEIGHT))


def _draw_text(scene: Scene, cell: _Rectangle, text: str, style: Style, scale: float) -> None:
    size = max(SMALLEST_TEXT, style.size * scale * _TEXT_SHRINK)
    centre = cell.left + cell.width / 2
    middle = cell.top + cell.height / 2
    if text == "◆":
        scene.shapes.append(diamond(centre, middle, size / 2, style.colour))
        return

    room = cell.width - 2 * _PADDING
    if style.wrap:
        most_lines = max(1, int(cell.height / size / _LINE_SPACING))
        lines = wrapped(text, size, room, most_lines, style.bold)
    elif style.bottom:
        lines = [truncated(text, size, room, style.bold)]
    else:  # outside a table, a text runs on over its neighbours
        lines = [truncated(text, size, scene.width - MARGIN - cell.left, style.bold)]

    if style.align == "center":
        x = centre
        anchor = "middle"
    else:
        x = cell.left + _PADDING
        anchor = "start"
    for index, line in enumerate(lines):
        lines_below_middle = index - (len(lines) - 1) / 2
        y = middle + size * (_BASELINE_DROP + _LINE_SPACING * lines_below_middle)
        scene.labels.append(TextLabel(x, y, line, size, style.colour, anchor, style.bold))
