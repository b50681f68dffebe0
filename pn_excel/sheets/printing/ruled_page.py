"""A sheet of ruled boxes as scenes, with all its borders, merged cells and tracings.

The sheet is scaled to the page's width. One with tracings is also made to fit the page's height.
Any other runs on over further pages, and its rows grow if the PDF's font needs more lines.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from pn_excel.sheets.page import Area, Border, Page, Style, Trace, Tracing
from pn_excel.sheets.printing.fonts import paragraph_lines, truncated, width_of, wrapped
from pn_excel.sheets.printing.frame import (
    CONTENT_TOP,
    FOOTER_HEIGHT,
    MARGIN,
    PAPER_SIZES,
    titled_scene,
)
from pn_excel.sheets.printing.number_formats import formatted
from pn_excel.sheets.results.paper import DEFAULT_ROW_HEIGHT, TITLE_ROWS
from pn_excel.sheets.results.report import Report, subtitle_of
from pn_excel.sheets.scene import Box, Point, Polygon, Polyline, Scene, TextLabel

_POINTS_PER_CHARACTER = 5.25
# These are scaled with the sheet.
_PADDING = 2.5
_INDENT = 3
_RULE_WEIGHT = 0.6
# These are in text sizes.
_LINE_SPACING = 1.22
_BASELINE_DROP = 0.35  # from the middle of a line

_LEAST_TEXT_SHRINK = 0.8  # a text that overflows its box is made smaller before it is cut
_DOT_CORNERS = 16
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


class _Cell(NamedTuple):
    """A cell, or a merged block of cells, and the text that it shows."""

    area: Area
    text: str
    style: Style


class _Rectangle(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


def ruled_scenes(page: Page, report: Report, paper: str, title: str) -> list[Scene]:
    """Draw the printed part of a finished sheet, on as many pages as it takes."""
    printer = _Printer(page, paper)
    scenes = []
    for rows in printer.rows_of_pages():
        scene = titled_scene(report, paper, title, subtitle=subtitle_of(page))
        printer.draw(scene, rows)
        scenes.append(scene)
    return scenes


def _cells_of(page: Page, printed: Area) -> Iterator[_Cell]:
    merged = {(area.top, area.left): area for area in page.merged}
    covered = {
        (row, column)
        for area in page.merged
        for row in range(area.top, area.bottom + 1)
        for column in range(area.left, area.right + 1)
    }
    for row in range(TITLE_ROWS, printed.bottom + 1):
        for column, (value, style) in (page.rows[row].extra_cells or {}).items():
            position = (row, column)
            if column <= printed.right and (position in merged or position not in covered):
                area = merged.get(position, Area(row, column, row, column))
                yield _Cell(area, formatted(value, style.format), style)


class _Printer:
    """Lays one sheet out for a size of paper, and draws its rows."""

    def __init__(self, page: Page, paper: str) -> None:
        printed = page.print_area
        assert printed is not None
        size = PAPER_SIZES[paper]
        self._page = page
        self._cells = list(_cells_of(page, printed))
        self._room = size.height - CONTENT_TOP - FOOTER_HEIGHT - _PADDING

        columns = page.widths[: printed.right + 1]
        widths = [column.characters * _POINTS_PER_CHARACTER for column in columns]
        self._scale = (size.width - 2 * MARGIN) / sum(widths)
        self._lefts = list(accumulate((width * self._scale for width in widths), initial=MARGIN))
        self._heights = {
            row: (page.rows[row].height or DEFAULT_ROW_HEIGHT) * self._scale
            for row in range(TITLE_ROWS, printed.bottom + 1)
        }
        self._fit_heights()

    def _fit_heights(self) -> None:
        """Give each row room for its text, and then take back what others can spare."""
        needed = self._heights_of_texts()
        for row, height in needed.items():
            self._heights[row] = max(self._heights[row], height)
        excess = sum(self._heights.values()) - self._room
        if excess <= 0:
            return

        if self._page.tracings:  # their rows must stay equally high
            place = self._page.tracings[0].place
            traced_rows = range(place.top, place.bottom + 1)
            for row in traced_rows:
                self._heights[row] -= excess / len(traced_rows)
            return
        empty = DEFAULT_ROW_HEIGHT * self._scale
        spare = {
            row: max(0, height - needed.get(row, empty)) for row, height in self._heights.items()
        }
        all_spare = sum(spare.values())
        if excess <= all_spare:
            for row, height in spare.items():
                self._heights[row] -= height * excess / all_spare

    def _heights_of_texts(self) -> dict[int, float]:
        """The height that each row needs for its upright texts, if it has any."""
        needed: dict[int, float] = {}
        for cell in self._cells:
            row = cell.area.top
            if not cell.text or cell.area.bottom > row or cell.style.rotation:
                continue
            line_count = len(self._lines(cell)) if cell.style.wrap else 1
            height = (line_count * _LINE_SPACING * cell.style.size + _PADDING) * self._scale
            needed[row] = max(needed.get(row, 0), height)
        return needed

    def rows_of_pages(self) -> Iterator[list[int]]:
        """Yield the rows of each page. A row of bold titles stays with the row after it."""
        repeated = [row for row in self._page.repeated_rows if row in self._heights]
        rows: list[int] = []
        for row in self._heights:
            is_full = sum(self._heights[index] for index in (*rows, row)) > self._room + _PADDING
            if is_full and not self._page.tracings:
                carried: list[int] = []
                while len(rows) > len(repeated) + 1 and self._is_title(rows[-1]):
                    carried.insert(0, rows.pop())
                yield rows
                rows = [*repeated, *carried]
            rows.append(row)
        yield rows

    def _is_title(self, row: int) -> bool:
        styles = [cell.style for cell in self._cells if cell.area.top == row and cell.text]
        return bool(styles) and all(style.bold for style in styles)

    def draw(self, scene: Scene, rows: Sequence[int]) -> None:
        """Draw some rows, one under another."""
        edges = accumulate((self._heights[row] for row in rows), initial=CONTENT_TOP)
        tops = dict(zip(rows, edges, strict=False))

        def rectangle(area: Area) -> _Rectangle:
            bottom = tops[area.bottom] + self._heights[area.bottom]
            return _Rectangle(
                self._lefts[area.left], tops[area.top], self._lefts[area.right + 1], bottom
            )

        rules: dict[tuple[Point, Point], Border] = {}
        for cell in self._cells:
            if cell.area.top not in tops:
                continue
            box = rectangle(cell.area)
            if cell.style.fill:
                size = (box.right - box.left, box.bottom - box.top)
                scene.boxes.append(Box(box.left, box.top, *size, cell.style.fill))
            rules.update(_rules_around(box, cell.style))
            self._draw_text(scene, cell, box)
        # The palest come first, so that they do not break the dark rules that they cross.
        for ends, (_, colour) in sorted(rules.items(), key=lambda rule: rule[1], reverse=True):
            scene.lines.append(Polyline(ends, colour, _RULE_WEIGHT * self._scale))
        for tracing in self._page.tracings:
            self._draw_tracing(scene, tracing, rectangle(tracing.place))

    def _text_room(self, cell: _Cell) -> float:
        width = self._lefts[cell.area.right + 1] - self._lefts[cell.area.left]
        return width - (2 * _PADDING + cell.style.indent * _INDENT) * self._scale

    def _lines(self, cell: _Cell) -> list[str]:
        size = cell.style.size * self._scale
        return paragraph_lines(cell.text, size, self._text_room(cell), cell.style.bold)

    def _draw_text(self, scene: Scene, cell: _Cell, box: _Rectangle) -> None:
        if not cell.text:
            return
        style = cell.style
        padding = _PADDING * self._scale
        centre = (box.left + box.right) / 2
        middle = (box.top + box.bottom) / 2
        if style.rotation:
            size = style.size * self._scale
            x = centre + size * _BASELINE_DROP
            label = TextLabel(x, middle, cell.text, size, style.colour, "middle", style.bold, True)
            scene.labels.append(label)
            return

        lines, size = self._fitted_lines(cell, box.bottom - box.top)
        half_height = len(lines) * size * _LINE_SPACING / 2
        if style.vertical == "top":
            middle = box.top + padding / 2 + half_height
        elif style.vertical == "bottom":
            middle = box.bottom - padding - half_height
        anchor = _ANCHORS[style.align or "left"]
        inset = padding + style.indent * _INDENT * self._scale
        x = {"start": box.left + inset, "middle": centre, "end": box.right - inset}[anchor]
        for index, line in enumerate(lines):
            y = middle - half_height + size * ((index + 0.5) * _LINE_SPACING + _BASELINE_DROP)
            scene.labels.append(TextLabel(x, y, line, size, style.colour, anchor, style.bold))

    def _fitted_lines(self, cell: _Cell, height: float) -> tuple[list[str], float]:
        """Break a text into the lines that its box holds, and give their size."""
        is_bold = cell.style.bold
        size = cell.style.size * self._scale
        room = self._text_room(cell)
        if not cell.style.wrap:
            room += _PADDING * self._scale  # a figure may come closer to the rules
            shrink = min(1, room / max(1, width_of(cell.text, size, is_bold)))
            size *= max(_LEAST_TEXT_SHRINK, shrink)
            return [truncated(cell.text, size, room + 0.01, is_bold)], size
        lines = self._lines(cell)
        if len(lines) * size * _LINE_SPACING <= height:
            return lines, size
        size *= _LEAST_TEXT_SHRINK
        most_lines = max(1, int(height / size / _LINE_SPACING))
        return wrapped(cell.text, size, room, most_lines, is_bold), size

    def _draw_tracing(self, scene: Scene, tracing: Tracing, box: _Rectangle) -> None:
        left, right = tracing.x_range
        bottom, top = tracing.y_range

        def placed(point: Point) -> Point:
            x, y = point
            return (
                box.left + (box.right - box.left) * (x - left) / (right - left),
                box.bottom - (box.bottom - box.top) * (y - bottom) / (top - bottom),
            )

        for trace in tracing.traces:
            size = trace.size * self._scale
            for line in _lines_of(trace, self._page):
                points = [placed(point) for point in line]
                if trace.kind == "dots":
                    scene.shapes += [_dot(point, size / 2, trace.colour) for point in points]
                elif trace.kind == "numbers":
                    scene.labels += [
                        TextLabel(
                            x, y + size * _BASELINE_DROP, f"{value:g}", size, trace.colour, "middle"
                        )
                        for (x, y), (_, value) in zip(points, line, strict=True)
                    ]
                else:
                    is_dashed = trace.kind == "dashed"
                    stroke = Polyline(points, trace.colour, size, is_dashed, has_flat_ends=True)
                    scene.lines.append(stroke)


def _rules_around(box: _Rectangle, style: Style) -> dict[tuple[Point, Point], Border]:
    left, top, right, bottom = box
    sides = {
        ((left, top), (left, bottom)): style.left,
        ((right, top), (right, bottom)): style.right,
        ((left, top), (right, top)): style.top,
        ((left, bottom), (right, bottom)): style.bottom,
    }
    return {ends: border for ends, border in sides.items() if border}


def _lines_of(trace: Trace, page: Page) -> Iterator[list[Point]]:
    """Read a trace's points from its cells. An empty row ends a line."""
    cells = trace.x_cells
    pairs = [
        (row.value_at(cells.left), row.value_at(cells.left + 1))
        for row in page.rows[cells.top : cells.bottom + 1]
    ]
    for _, run in groupby(pairs, key=lambda pair: pair[0] is None):
        line = [(x, y) for x, y in run if isinstance(x, int | float) and isinstance(y, int | float)]
        if line:
            yield line


def _dot(centre: Point, radius: float, colour: str) -> Polygon:
    x, y = centre
    angles = [math.tau * corner / _DOT_CORNERS for corner in range(_DOT_CORNERS)]
    return Polygon([(x + radius * math.cos(a), y + radius * math.sin(a)) for a in angles], colour)
