"""What every printed page has: its size, margins and title. `title_block.py` draws its foot."""

from typing import NamedTuple

from pn_excel.sheets import look
from pn_excel.sheets.printing.fonts import truncated, width_of
from pn_excel.sheets.printing.typesetting import isolated
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.scene import Polyline, Scene, TextLabel


class PaperSize(NamedTuple):
    """The size of a landscape page."""

    width: int
    height: int


PAPER_SIZES = {"A4": PaperSize(842, 595), "A3": PaperSize(1191, 842), "A1": PaperSize(2384, 1684)}
MARGIN = 28
CONTENT_TOP = 66  # under the title
FOOTER_HEIGHT = 56  # for the title block

SMALL_TEXT = 7.5
SMALL_TEXT_DROP = 2.6  # from the middle of such a text to its baseline
SMALLEST_TEXT = 7
SMALLEST_TEXT_DROP = 2.4
INK = "1F2933"
RULE_COLOUR = "D9DEE5"

_TITLE_SIZE = 15
_TITLE_BASELINE = MARGIN + 12
_TITLE_SHARE = 0.7  # of the width at most. The project's name gets the rest.
_DASH_WIDTH = 20  # between the two
_SUBTITLE_SIZE = 9
_SUBTITLE_BASELINE = MARGIN + 27


def titled_scene(report: Report, paper: str, title: str, subtitle: str | None = None) -> Scene:
    """Begin a page with the project's name, a title and a subtitle, by default the report's."""
    size = PAPER_SIZES[paper]
    scene = Scene(size.width, size.height, title=title)
    room = size.width - 2 * MARGIN
    title = truncated(title, _TITLE_SIZE, room * _TITLE_SHARE, is_bold=True)
    name_room = room - width_of(title, _TITLE_SIZE, is_bold=True) - _DASH_WIDTH
    name = truncated(report.plan.name, _TITLE_SIZE, name_room, is_bold=True)
    heading = f"{isolated(name)} – {title}" if name else title
    if subtitle is None:
        subtitle = report.subtitle()
    subtitle = truncated(subtitle, _SUBTITLE_SIZE, room)
    scene.labels += [
        TextLabel(MARGIN, _TITLE_BASELINE, heading, _TITLE_SIZE, look.NAVY, is_bold=True),
        TextLabel(MARGIN, _SUBTITLE_BASELINE, subtitle, _SUBTITLE_SIZE, look.MUTED),
    ]
    return scene


def draw_rule(scene: Scene, y: float, weight: float) -> None:
    """Draw a pale line across the page, from margin to margin."""
    scene.lines.append(Polyline([(MARGIN, y), (scene.width - MARGIN, y)], RULE_COLOUR, weight))
