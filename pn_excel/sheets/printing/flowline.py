"""The time-location chart on paper: the whole job, the parts of a long route, and the lists."""

import math
from collections.abc import Iterator
from dataclasses import replace

from pn_excel.engine.analysis.crews.findings import CrewAnalysis
from pn_excel.engine.analysis.flowline.findings import Flowlines
from pn_excel.engine.results.schedule import Schedule
from pn_excel.sheets import look
from pn_excel.sheets.figure_chart import Pen
from pn_excel.sheets.flowline.axes import frame_within, locations_with_room
from pn_excel.sheets.flowline.drawing import ChartMaker
from pn_excel.sheets.flowline.figure import LEGEND_ROW_HEIGHT, Figure, Labels, Path, Rectangle
from pn_excel.sheets.flowline.lists import WIDTHS, add_lists, summary_lines
from pn_excel.sheets.flowline.parts import parts_of, tracks_within
from pn_excel.sheets.page import Area, Page, Row
from pn_excel.sheets.printing import frame
from pn_excel.sheets.printing.bars import diamond
from pn_excel.sheets.printing.cells import sheet_scene
from pn_excel.sheets.printing.fonts import truncated, width_of
from pn_excel.sheets.results.paper import DEFAULT_ROW_HEIGHT, TITLE_ROWS
from pn_excel.sheets.results.report import VERDICT, Report, add_prose
from pn_excel.sheets.scene import Box, Point, Polygon, Polyline, Scene, TextLabel

_MOST_TRACKS_ON_A4 = 60
_GAP_ABOVE_FOOTER = 4
_BASELINE_DROP = 0.35  # from the middle of a text, in text sizes
_LABEL_PADDING = 1.5
_ANCHORS = {"left": "end", "centre": "middle", "right": "start"}
_DOT_SPACING = 2.2  # in dots
_RING_CORNERS = 16
_RING_WEIGHT = 1.2
_LEGEND_TEXT_SIZE = 8.5
_KEY_LENGTH = 22
_KEY_GAP = 6
# The lists are scaled to the page's width, and spare room beside them keeps their text small.
_POINTS_PER_CHARACTER = 5.25
_LARGEST_LIST_SCALE = 1.15
_ROWS_KEPT_TOGETHER = 3  # a list's heading, its header and its first row


def flowline_scenes(
    report: Report, schedule: Schedule, flowlines: Flowlines, analysis: CrewAnalysis
) -> list[Scene]:
    """Draw all the pages. Parts follow the whole only if it cannot name every location."""
    say = report.say
    paper = report.options.paper
    if paper == "auto":
        paper = "A4" if len(flowlines.tracks) <= _MOST_TRACKS_ON_A4 else "A3"
    size = frame.PAPER_SIZES[paper]
    width = size.width - 2 * frame.MARGIN
    height = size.height - frame.CONTENT_TOP - frame.FOOTER_HEIGHT - _GAP_ABOVE_FOOTER

    maker = ChartMaker(report, schedule, flowlines)
    title = say("Time-location chart")
    scenes = [_figure_scene(maker.figure(width, height), report, paper, title)]
    route = flowlines.route
    room = locations_with_room(frame_within(width - maker.legend_width, height, route), route)
    for part in parts_of(route, room):
        if tracks_within(flowlines.tracks, part.extent):
            names = say("{start} to {finish}", start=part.first, finish=part.last)
            figure = maker.figure(width, height, part.extent)
            scenes.append(_figure_scene(figure, report, paper, f"{title}: {names}"))

    spare_width = max(0, width / _LARGEST_LIST_SCALE / _POINTS_PER_CHARACTER - sum(WIDTHS))
    page = report.new_page("", say("Crews and clashes"), [*WIDTHS, spare_width])
    add_prose(page, " ".join(summary_lines(say, analysis, flowlines.clashes)), VERDICT)
    add_lists(page, report, schedule, analysis, flowlines.clashes)
    scale = width / _POINTS_PER_CHARACTER / (sum(WIDTHS) + spare_width)
    scenes += [sheet_scene(sheet, report, paper) for sheet in _split(page, height / scale)]
    return scenes


def _figure_scene(figure: Figure, report: Report, paper: str, title: str) -> Scene:
    scene = frame.titled_scene(report, paper, title)
    for _, colour, rectangles in figure.fills:
        for block in rectangles:
            x, y = _on_page((block.left, block.top))
            scene.boxes.append(Box(x, y, block.width, block.height, colour))
    for lines in figure.lines:
        for path in lines.paths:
            _draw_path(scene, list(map(_on_page, path)), lines.pen)
    for labels in figure.labels:
        _draw_labels(scene, labels)
    _draw_legend(scene, figure)
    return scene


def _on_page(point: Point) -> Point:
    x, y = point
    return x + frame.MARGIN, y + frame.CONTENT_TOP


def _draw_path(scene: Scene, path: Path, pen: Pen) -> None:
    x, y = path[0]
    radius = pen.weight / 2
    if pen.marker == "diamond":
        scene.shapes.append(diamond(x, y, radius, pen.colour))
    elif pen.marker == "ring":
        angles = [math.tau * corner / _RING_CORNERS for corner in range(_RING_CORNERS + 1)]
        ring = [(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles]
        scene.lines.append(Polyline(ring, pen.colour, _RING_WEIGHT))
    elif pen.dashes == "dotted":
        scene.shapes += _dots_along(path, pen)
    else:
        is_dashed = pen.dashes == "dashed"
        is_open = path[0] != path[-1]
        scene.lines.append(Polyline(path, pen.colour, pen.weight, is_dashed, has_flat_ends=is_open))


def _dots_along(path: Path, pen: Pen) -> Iterator[Polygon]:
    """Draw a straight line as square dots."""
    (x, y), (end_x, end_y) = path
    count = max(1, round(math.dist(*path) / pen.weight / _DOT_SPACING))
    for index in range(count):
        share = (index + 0.5) / count
        centre = (x + (end_x - x) * share, y + (end_y - y) * share)
        yield Polygon(Rectangle.around(centre, pen.weight, pen.weight).outline, pen.colour)


def _draw_labels(scene: Scene, labels: Labels) -> None:
    colour, size, side, is_bold, fill = labels.lettering
    for point, text in labels.labels:
        x, y = _on_page(point)
        if fill:
            width = width_of(text, size, is_bold) + 2 * _LABEL_PADDING
            backing = Rectangle.around((x, y), width, size + _LABEL_PADDING)
            scene.shapes.append(Polygon(backing.outline, fill))
        baseline = y + size * _BASELINE_DROP
        scene.labels.append(TextLabel(x, baseline, text, size, colour, _ANCHORS[side], is_bold))


def _draw_legend(scene: Scene, figure: Figure) -> None:
    left, top = _on_page((figure.width - figure.legend_width + _KEY_GAP, figure.plot.frame.top))
    room = figure.legend_width - _KEY_LENGTH - 2 * _KEY_GAP
    row_height = min(LEGEND_ROW_HEIGHT, figure.plot.frame.height / len(figure.legend))
    for index, lines in enumerate(figure.legend):
        y = top + (index + 0.5) * row_height
        key = [(left, y), (left + _KEY_LENGTH, y)]
        _draw_path(scene, [(left + _KEY_LENGTH / 2, y)] if lines.pen.marker else key, lines.pen)
        text = truncated(lines.title, _LEGEND_TEXT_SIZE, room)
        x = left + _KEY_LENGTH + _KEY_GAP
        baseline = y + _LEGEND_TEXT_SIZE * _BASELINE_DROP
        scene.labels.append(TextLabel(x, baseline, text, _LEGEND_TEXT_SIZE, frame.INK))


def _split(page: Page, height: float) -> Iterator[Page]:
    """Cut the lists into sheets no higher than this. A list that goes on repeats its header."""
    indexes: list[int] = []
    header: list[int] = []  # that of the list that is being laid out
    for index in range(TITLE_ROWS, len(page.rows)):
        styles = page.rows[index].styles
        is_heading = styles[0] == look.SECTION
        if is_heading:
            header = []
        together = range(index, min(len(page.rows), index + _ROWS_KEPT_TOGETHER))
        needed = [*indexes, *(together if is_heading else [index])]
        if indexes and sum(_height_of(page.rows[row]) for row in needed) > height:
            yield _sheet_of(page, indexes)
            indexes = list(header)
        indexes.append(index)
        if styles[0] in (look.HEADER, look.HEADER_LEFT):
            header = [index]
    yield _sheet_of(page, indexes)


def _height_of(row: Row) -> float:
    return row.height or DEFAULT_ROW_HEIGHT


def _sheet_of(page: Page, indexes: list[int]) -> Page:
    """Make a sheet of the title rows and some others."""
    new_rows = {old: new for new, old in enumerate([*range(TITLE_ROWS), *indexes])}
    merged = [
        area._replace(top=new_rows[area.top], bottom=new_rows[area.top])
        for area in page.merged
        if area.top in new_rows
    ]
    printed = Area(0, 0, len(new_rows) - 1, len(page.widths) - 1)
    return replace(
        page, rows=[page.rows[row] for row in new_rows], merged=merged, print_area=printed
    )
