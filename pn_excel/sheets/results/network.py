"""The Network sheet: one picture for each band of the diagram, and page breaks between them."""

from collections.abc import Sequence

from pn_excel.sheets.diagram.scene import Scene, png
from pn_excel.sheets.page import Page, Picture, Row
from pn_excel.sheets.results.report import Report, finished

_ROW_PIXELS = 20
_PAGE_SHAPE = 0.63  # the height of a landscape page below its title, for its width
_A4_PIXELS = 1150


def network_page(report: Report, scenes: Sequence[Scene], title: str) -> Page:
    tallest = max(scene.height for scene in scenes) + scenes[0].height
    width = max(*(scene.width for scene in scenes), min(tallest / _PAGE_SHAPE, 2400))
    page = report.page("network", report.say("Network"), [20] * (int(width / 140) + 1))
    page.rows[0].values = [f"{page.rows[0].values[0]}{title}"]
    room = width * _PAGE_SHAPE
    for number, scene in enumerate(scenes):
        if scene.height > room and number > 1:
            page.breaks.append(len(page.rows))
            room = width * _PAGE_SHAPE
        room -= scene.height + _ROW_PIXELS
        description = report.say("Network diagram, part {number}", number=number + 1)
        page.pictures.append(
            Picture(len(page.rows), png([scene]), round(scene.width), round(scene.height), description)
        )
        page.rows += [Row(height=_ROW_PIXELS * 0.75) for _ in range(int(scene.height / _ROW_PIXELS) + 1)]
    page.paper = report.paper("A3" if width > _A4_PIXELS else "A4")
    return finished(page)
