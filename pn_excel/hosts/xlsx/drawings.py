"""The drawing parts of one of our sheets, which hold what floats over its cells.

That is the page's pictures and charts, and whatever the planner has put there, such as a logo. The
planner's notes are in a legacy VML drawing, which is always kept.
"""

from datetime import datetime

from pn_excel.hosts.xlsx.old_drawings import remove_our_shapes
from pn_excel.hosts.xlsx.package import Package
from pn_excel.hosts.xlsx.parts import add_part
from pn_excel.hosts.xlsx.workbook import Sheet
from pn_excel.hosts.xlsx.xmltext import XML_DECLARATION, Element, tag
from pn_excel.plan.loading import without_optional_imports
from pn_excel.sheets.page import FigureChart, Page

_DRAWING_NAMESPACE = "http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"


def put_drawing(package: Package, sheet: Sheet, page: Page, epoch: datetime) -> None:
    """Replace our charts and pictures on a sheet with the page's. The planner's shapes stay."""
    drawing_part = remove_our_shapes(package, sheet.part, page)
    if not page.pictures and not page.charts and not page.tracings:
        return
    with without_optional_imports():
        from pn_excel.hosts.xlsx.charts import anchors_xml, chart_xml
        from pn_excel.hosts.xlsx.figure_charts import figure_chart_xml
        from pn_excel.hosts.xlsx.tracings import tracing_xml

    if drawing_part is None:
        drawing_part = package.free_name("xl/drawings/drawing{}.xml")
        empty_drawing = f'{XML_DECLARATION}<wsDr xmlns="{_DRAWING_NAMESPACE}"></wsDr>'
        add_part(package, sheet.part, "drawing", drawing_part, empty_drawing.encode())

    charts = []
    for chart in page.charts:
        if isinstance(chart, FigureChart):
            charts.append(figure_chart_xml(chart, page, sheet.title, epoch))
        else:
            charts.append(chart_xml(chart, page, sheet.title, epoch))
    charts += [tracing_xml(tracing, page, sheet.title, epoch) for tracing in page.tracings]
    chart_ids = []
    for data in charts:
        part = package.free_name("xl/charts/chart{}.xml")
        chart_ids.append(add_part(package, drawing_part, "chart", part, data))

    picture_ids = []
    for picture in page.pictures:
        part = package.free_name("xl/media/image{}.png")
        picture_ids.append(add_part(package, drawing_part, "image", part, picture.png))

    drawing = package.xml(drawing_part)
    # The first shapes lie at the back, so ours hide none of the planner's.
    drawing.prepend(anchors_xml(page, chart_ids, picture_ids, _last_shape_id(drawing.root)))
    package[drawing_part] = drawing.edited()


def _last_shape_id(drawing: Element) -> int:
    """The highest ID of a shape in a drawing, or 0 if it has none."""
    ids = [element.get("id") for element in drawing.walk() if element.name == "cNvPr"]
    return max((int(shape_id) for shape_id in ids if shape_id.isdecimal()), default=0)


def drawing_references(package: Package, sheet: Sheet) -> str:
    """Write the <drawing> and <legacyDrawing> by which a worksheet refers to those that it has."""
    drawings = []
    legacy_drawings = []
    for relationship_id, (kind, target) in package.relationships(sheet.part).items():
        reference = {"r:id": relationship_id}
        if kind == "drawing":
            drawings.append(tag("drawing", **reference))
        elif kind == "vmlDrawing" and _has_notes_or_controls(package, target):
            legacy_drawings.append(tag("legacyDrawing", **reference))
    # The schema allows one of each.
    return "".join(drawings[:1] + legacy_drawings[:1])


def _has_notes_or_controls(package: Package, vml_part: str) -> bool:
    return vml_part in package and b"ClientData" in package.read(vml_part)
