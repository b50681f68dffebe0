"""The title block at the foot of every printed page, as drawings have.

| logo | Project | Title | Data date | Revision | Date | Prepared by | Page |
"""

from collections.abc import Sequence
from typing import NamedTuple

from pn_excel.plan.dates import day_of
from pn_excel.sheets import look
from pn_excel.sheets.printing.fonts import printable, width_of, wrapped
from pn_excel.sheets.printing.frame import INK, MARGIN, SMALLEST_TEXT
from pn_excel.sheets.printing.logo import Logo
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.scene import Box, Picture, Scene, TextLabel

_HEIGHT = 32
_RISE = 18  # from the bottom of the page. With the height, it lies within FOOTER_HEIGHT.
_BORDER_WEIGHT = 0.5
_PADDING = 5
_LOGO_PADDING = 2.5
_WIDEST_LOGO = 130
# Of the width of the block, for each box but the project's.
_NARROWEST_CELL_SHARE = 0.07
_WIDEST_CELL_SHARE = 0.15
_CAPTION_BASELINE = 9.5  # from the top of the block
_VALUE_SIZE = 9
_VALUE_BASELINE = 24
# A value that is too long for one line takes two, in smaller letters.
_TWO_LINE_SIZE = 7.5
_TWO_LINE_BASELINES = (19, 28)


class _Cell(NamedTuple):
    """One box of the block."""

    caption: str
    value: str


def add_title_blocks(
    scenes: Sequence[Scene], report: Report, title: str, logo: Logo | None = None
) -> None:
    """Draw the block on each page. One with no title of its own has `title`."""
    project = _Cell(report.say("Project"), report.plan.name)
    for number, scene in enumerate(scenes, 1):
        page = _Cell(report.say("Page"), f"{number} / {len(scenes)}")
        cells = [*_details(report, scene.title or title), page]
        block_width = scene.width - 2 * MARGIN
        widths = [_width(cell, block_width) for cell in cells]

        left = float(MARGIN)
        if logo:
            left += _draw_logo(scene, logo)
        project_width = scene.width - MARGIN - left - sum(widths)
        for cell, width in zip([project, *cells], [project_width, *widths], strict=True):
            _draw_cell(scene, cell, left, width)
            left += width


def _details(report: Report, title: str) -> list[_Cell]:
    """List what every page says. A blank revision or author keeps its box, for a pen."""
    say = report.say
    cells = [_Cell(say("Title"), title)]
    if report.plan.data_date:
        cells.append(_Cell(say("Data date"), say.full_date(day_of(report.plan.data_date))))
    cells.append(_Cell(say("Revision"), report.options.revision))
    cells.append(_Cell(say("Date of issue"), say.full_date(report.computed.date())))
    cells.append(_Cell(say("Prepared by"), report.options.prepared_by))
    return cells


def _width(cell: _Cell, block_width: float) -> float:
    caption_width = width_of(cell.caption, SMALLEST_TEXT)
    value_width = width_of(printable(cell.value), _VALUE_SIZE, is_bold=True)
    needed = max(caption_width, value_width) + 2 * _PADDING + 1
    least = block_width * _NARROWEST_CELL_SHARE
    most = block_width * _WIDEST_CELL_SHARE
    return max(least, min(most, needed))


def _top(scene: Scene) -> float:
    return scene.height - _RISE - _HEIGHT


def _draw_border(scene: Scene, left: float, width: float) -> None:
    scene.boxes.append(
        Box(left, _top(scene), width, _HEIGHT, look.WHITE, look.MUTED, _BORDER_WEIGHT)
    )


def _draw_logo(scene: Scene, logo: Logo) -> float:
    """Draw the logo in the first box, as large as fits, and return the width of that box."""
    scale = min(_WIDEST_LOGO / logo.width, (_HEIGHT - 2 * _LOGO_PADDING) / logo.height)
    width = logo.width * scale
    height = logo.height * scale
    top = _top(scene) + (_HEIGHT - height) / 2
    scene.pictures.append(Picture(MARGIN + _PADDING, top, width, height, logo.png))
    box_width = width + 2 * _PADDING
    _draw_border(scene, MARGIN, box_width)
    return box_width


def _draw_cell(scene: Scene, cell: _Cell, left: float, width: float) -> None:
    _draw_border(scene, left, width)
    top = _top(scene)
    x = left + _PADDING
    scene.labels.append(
        TextLabel(x, top + _CAPTION_BASELINE, cell.caption, SMALLEST_TEXT, look.MUTED)
    )

    room = width - 2 * _PADDING
    value = printable(cell.value)
    size: float = _VALUE_SIZE
    if width_of(value, size, is_bold=True) > room:
        size = _TWO_LINE_SIZE
    lines = wrapped(value, size, room, len(_TWO_LINE_BASELINES), is_bold=True)
    baselines = _TWO_LINE_BASELINES if len(lines) > 1 else (_VALUE_BASELINE,)
    for line, baseline in zip(lines, baselines, strict=True):
        scene.labels.append(TextLabel(x, top + baseline, line, size, INK, is_bold=True))
