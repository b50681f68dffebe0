"""What floats over one of our sheets: our picture or chart, or else the planner's logo and notes."""

from pn_excel.hosts.xlsx.package import Package
from pn_excel.hosts.xlsx.parts import add_part, remove_parts
from pn_excel.hosts.xlsx.structure import Sheet
from pn_excel.hosts.xlsx.worksheet import reference
from pn_excel.hosts.xlsx.xmltext import DECLARATION, RELATIONSHIPS, escaped, tag
from pn_excel.sheets.markers import quoted
from pn_excel.sheets.page import Area, Chart, Page, Picture

_DRAWINGML = "http://schemas.openxmlformats.org/drawingml/2006"
_EMU_PER_PIXEL = 9525
PICTURE_NAME = "pn_excel picture"


def drawings_for(package: Package, sheet: Sheet, page: Page) -> str:
    """The elements by which the new sheet refers to its drawings."""
    if page.pictures or page.chart:
        remove_parts(package, sheet.part, ("drawing",))
        part = package.free_name("xl/drawings/drawing{}.xml")
        add_part(package, sheet.part, "drawing", part, b"")
        anchors = "".join(_picture(package, part, each, number) for number, each in enumerate(page.pictures, 1))
        anchors += _chart_frame(package, part, page.chart, sheet.title, page) if page.chart else ""
        spaces = {
            "xmlns:xdr": f"{_DRAWINGML}/spreadsheetDrawing",
            "xmlns:a": f"{_DRAWINGML}/main",
            "xmlns:r": RELATIONSHIPS,
        }
        package[part] = (DECLARATION + tag("xdr:wsDr", anchors, **spaces)).encode()
    related = package.related(sheet.part)
    elements = [tag("drawing", **{"r:id": name}) for name, (kind, _) in related.items() if kind == "drawing"]
    legacy = [name for name, (kind, part) in related.items() if kind == "vmlDrawing" and part in package]
    notes = [name for name in legacy if b"ClientData" in package.read(related[name][1])]
    return "".join(elements[:1] + [tag("legacyDrawing", **{"r:id": name}) for name in notes[:1]])


def _corner(name: str, row: int, column: int) -> str:
    return tag(
        name, f"<xdr:col>{column}</xdr:col><xdr:colOff>0</xdr:colOff><xdr:row>{row}</xdr:row><xdr:rowOff>0</xdr:rowOff>"
    )


def _picture(package: Package, drawing: str, picture: Picture, number: int) -> str:
    link = add_part(package, drawing, "image", package.free_name("xl/media/image{}.png"), picture.png)
    size = f'cx="{picture.width * _EMU_PER_PIXEL}" cy="{picture.height * _EMU_PER_PIXEL}"'
    names = tag("xdr:cNvPr", id=number + 3, name=f"{PICTURE_NAME} {number}", descr=picture.description)
    return (
        f"<xdr:oneCellAnchor>{_corner('xdr:from', picture.row, 0)}<xdr:ext {size}/><xdr:pic>"
        f'<xdr:nvPicPr>{names}<xdr:cNvPicPr><a:picLocks noChangeAspect="1"/></xdr:cNvPicPr></xdr:nvPicPr>'
        f'<xdr:blipFill><a:blip r:embed="{link}"/><a:stretch><a:fillRect/></a:stretch></xdr:blipFill>'
        f'<xdr:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>'
        "</xdr:spPr></xdr:pic><xdr:clientData/></xdr:oneCellAnchor>"
    )


def _chart_frame(package: Package, drawing: str, chart: Chart, title: str, page: Page) -> str:
    link = add_part(package, drawing, "chart", package.free_name("xl/charts/chart{}.xml"), _chart(chart, title, page))
    place = chart.place
    return (
        f"<xdr:twoCellAnchor>{_corner('xdr:from', place.top, place.left)}"
        f'{_corner("xdr:to", place.bottom + 1, place.right + 1)}<xdr:graphicFrame macro=""><xdr:nvGraphicFramePr>'
        '<xdr:cNvPr id="3" name="pn_excel chart"/><xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr>'
        '<xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm>'
        f'<a:graphic><a:graphicData uri="{_DRAWINGML}/chart"><c:chart xmlns:c="{_DRAWINGML}/chart" r:id="{link}"/>'
        "</a:graphicData></a:graphic></xdr:graphicFrame><xdr:clientData/></xdr:twoCellAnchor>"
    )


def _cells(kind: str, area: Area, title: str, page: Page) -> str:
    """A reference, with the values that a viewer shows before anything is calculated."""
    values = [row.value_at(area.left) for row in page.rows[area.top : area.bottom + 1]]
    points = "".join(
        tag("c:pt", tag("c:v", escaped(str(value))), idx=index)
        for index, value in enumerate(values)
        if value is not None
    )
    cache = tag(f"c:{kind}Cache", tag("c:ptCount", val=area.bottom - area.top + 1) + points)
    return tag(f"c:{kind}Ref", tag("c:f", escaped(f"{quoted(title)}!{reference(area, '$')}")) + cache)


def _axis(number: int, side: str, title: str, extent: tuple[float, float] | None = None) -> str:
    ends = tag("c:max", val=extent[1]) + tag("c:min", val=extent[0]) if extent else ""
    grey = '<c:spPr><a:ln w="6350"><a:solidFill><a:srgbClr val="D9DEE5"/></a:solidFill></a:ln></c:spPr>'
    return (
        f'<c:valAx><c:axId val="{number}"/><c:scaling><c:orientation val="minMax"/>{ends}</c:scaling>'
        '<c:delete val="0"/>'
        f'<c:axPos val="{side}"/><c:majorGridlines>{grey}</c:majorGridlines><c:title><c:tx><c:rich><a:bodyPr/><a:p>'
        f'<a:r><a:rPr sz="1000" b="0"/><a:t>{escaped(title)}</a:t></a:r></a:p></c:rich></c:tx>'
        '<c:overlay val="0"/></c:title>'
        f'<c:numFmt formatCode="{"General" if side == "b" else "#,##0"}" sourceLinked="0"/><c:majorTickMark val="out"/>'
        f'<c:minorTickMark val="none"/><c:tickLblPos val="nextTo"/><c:crossAx val="{3 - number}"/>'
        '<c:crosses val="min"/><c:crossBetween val="midCat"/></c:valAx>'
    )


def _chart(chart: Chart, title: str, page: Page) -> bytes:
    top, left, bottom, _ = chart.data
    series = ""
    for index, (colour, symbol) in enumerate(zip(chart.colours, ("square", "triangle", "circle"), strict=False)):
        column, fill = left + 1 + index, f'<a:solidFill><a:srgbClr val="{colour}"/></a:solidFill>'
        line = f'<a:ln w="22225">{fill}</a:ln>'
        series += (
            f'<c:ser><c:idx val="{index}"/><c:order val="{index}"/>'
            f"<c:tx>{_cells('str', Area(top, column, top, column), title, page)}</c:tx><c:spPr>{line}</c:spPr>"
            f'<c:marker><c:symbol val="{symbol}"/><c:size val="5"/><c:spPr>{fill}{line}</c:spPr></c:marker>'
            f"<c:xVal>{_cells('num', Area(top + 1, left, bottom, left), title, page)}</c:xVal>"
            f"<c:yVal>{_cells('num', Area(top + 1, column, bottom, column), title, page)}</c:yVal>"
            '<c:smooth val="0"/></c:ser>'
        )
    return (
        f'{DECLARATION}<c:chartSpace xmlns:c="{_DRAWINGML}/chart" xmlns:a="{_DRAWINGML}/main">'
        '<c:roundedCorners val="0"/><c:chart><c:autoTitleDeleted val="1"/><c:plotArea><c:layout/><c:scatterChart>'
        f'<c:scatterStyle val="lineMarker"/><c:varyColors val="0"/>{series}<c:axId val="1"/><c:axId val="2"/>'
        f"</c:scatterChart>{_axis(1, 'b', chart.x_title, chart.x_range)}"
        f"{_axis(2, 'l', chart.y_title)}</c:plotArea>"
        '<c:legend><c:legendPos val="b"/><c:overlay val="0"/></c:legend><c:plotVisOnly val="1"/>'
        '<c:dispBlanksAs val="gap"/></c:chart></c:chartSpace>'
    ).encode()
