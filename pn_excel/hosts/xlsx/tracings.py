"""A `Tracing` as DrawingML: a scatter chart with no fill and no axes, whose plot fills it.

The chart is anchored to the corners of its cells, so its lines stay over them at any column width.
openpyxl has no type annotations, so its objects are `Any` here.
"""

from datetime import datetime
from typing import Any

from openpyxl.chart import ScatterChart
from openpyxl.chart import Series as SeriesFactory
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.layout import Layout, ManualLayout
from openpyxl.chart.series import SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
)
from openpyxl.xml.constants import DRAWING_NS
from openpyxl.xml.functions import tostring

from pn_excel.hosts.xlsx.charts import ChartData, forbid_automatic_title
from pn_excel.sheets.page import Page, Trace, Tracing

_EMU_PER_POINT = 12_700


def tracing_xml(tracing: Tracing, page: Page, sheet_title: str, epoch: datetime) -> bytes:
    """Write a chart part."""
    data = ChartData(page, sheet_title, epoch)
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    chart.series = [_series(trace, data) for trace in tracing.traces]
    for axis, limits in ((chart.x_axis, tracing.x_range), (chart.y_axis, tracing.y_range)):
        axis.scaling.min, axis.scaling.max = limits
        axis.delete = True
        axis.majorGridlines = None
    chart.x_axis.axPos = "b"

    whole_chart = ManualLayout(layoutTarget="inner", xMode="edge", yMode="edge", x=0, y=0, w=1, h=1)
    chart.layout = Layout(manualLayout=whole_chart)
    chart.graphical_properties = _invisible()
    chart.plot_area.graphicalProperties = _invisible()
    chart.legend = None
    chart.roundedCorners = False
    chart.display_blanks = "gap"
    chart.visible_cells_only = False
    chart_space = chart._write()
    forbid_automatic_title(chart_space)
    for text_body in chart_space.iter(f"{{{DRAWING_NS}}}bodyPr"):
        text_body.set("wrap", "none")  # openpyxl takes "none" for no setting at all
    return bytes(tostring(chart_space))


def _invisible() -> Any:
    return GraphicalProperties(noFill=True, ln=LineProperties(noFill=True))


def _series(trace: Trace, data: ChartData) -> Any:
    x_cells = trace.x_cells
    y_cells = trace.y_cells
    element = SeriesFactory(data.reference(y_cells), data.reference(x_cells))
    element.xVal.numRef.numCache = data.number_cache(x_cells)
    element.yVal.numRef.numCache = data.number_cache(y_cells)
    title_cell = y_cells._replace(top=trace.cells.top, bottom=trace.cells.top)
    element.tx = SeriesLabel(data.string_reference(title_cell))
    element.smooth = False
    element.marker.symbol = "none"
    element.graphicalProperties = GraphicalProperties(ln=_line(trace))

    if trace.kind == "dots":
        element.marker.symbol = "circle"
        element.marker.size = round(trace.size)
        outline = LineProperties(noFill=True)
        element.marker.graphicalProperties = GraphicalProperties(solidFill=trace.colour, ln=outline)
        element.graphicalProperties.solidFill = trace.colour  # LibreOffice colours a dot by this
    elif trace.kind == "numbers":
        element.dLbls = _numbers(trace)
    return element


def _line(trace: Trace) -> Any:
    if trace.kind in ("dots", "numbers"):
        return LineProperties(noFill=True)
    return LineProperties(
        solidFill=trace.colour,
        w=round(trace.size * _EMU_PER_POINT),
        cap="flat",  # or a thick line would reach beyond its ends
        prstDash="sysDash" if trace.kind == "dashed" else "solid",
    )


def _numbers(trace: Trace) -> Any:
    """Make data labels that show each point's y, centred on it."""
    letters = CharacterProperties(sz=round(trace.size * 100), solidFill=trace.colour)
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=letters), endParaRPr=letters)
    paragraph.r = []
    return DataLabelList(
        txPr=RichText(p=[paragraph]),
        dLblPos="ctr",
        showVal=True,
        showLegendKey=False,
        showCatName=False,
        showSerName=False,
        showPercent=False,
        showBubbleSize=False,
    )
