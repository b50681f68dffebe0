"""The DrawingML of a `FigureChart`: a scatter chart whose axes are hidden.

openpyxl's objects would take seconds for the tens of thousands of points that a large job has, so
the XML is written here as text. Elements are in the order of ECMA-376's schema for charts.
"""

import re
from datetime import date, datetime, timedelta
from xml.sax.saxutils import escape

from pn_excel.hosts.xlsx.addresses import range_reference
from pn_excel.hosts.xlsx.xmltext import XML_DECLARATION
from pn_excel.sheets.figure_chart import Bounds, FigureSeries, Lettering, Pen
from pn_excel.sheets.markers import quote_sheet_title
from pn_excel.sheets.page import Area, FigureChart, Page, Value

_NAMESPACES = (
    'xmlns="http://schemas.openxmlformats.org/drawingml/2006/chart" '
    'xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main"'
)
_X_AXIS_ID = 10
_Y_AXIS_ID = 20
_EMU_PER_POINT = 12_700
_LEGEND = Lettering("1F2933", 9)
_LEGEND_TOP = 0.03  # as a share of the chart's height
_DASHES = {"solid": "solid", "dashed": "dash", "dotted": "sysDot"}
_POSITIONS = {"left": "l", "right": "r", "centre": "ctr"}
_SYMBOLS = {"diamond": "diamond", "ring": "circle"}
_MARKER_OUTLINE = 1.5  # points
_NO_LINE = "<a:ln><a:noFill/></a:ln>"
_NO_MARKER = '<marker><symbol val="none"/></marker>'
_NOT_ALLOWED_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def figure_chart_xml(chart: FigureChart, page: Page, sheet_title: str, epoch: datetime) -> bytes:
    """Write a chart part."""
    cells = _Cells(page, sheet_title, epoch)
    elements = "".join(_series(index, series, cells) for index, series in enumerate(chart.series))
    axes = chart.axes
    plot_area = (
        _layout(0, 0, 1 - axes.legend_share, 1, target='<layoutTarget val="inner"/>')
        + f'<scatterChart><scatterStyle val="lineMarker"/><varyColors val="0"/>{elements}'
        + f'<axId val="{_X_AXIS_ID}"/><axId val="{_Y_AXIS_ID}"/></scatterChart>'
        + _hidden_axis(_X_AXIS_ID, _Y_AXIS_ID, "b", axes.x, cells)
        + _hidden_axis(_Y_AXIS_ID, _X_AXIS_ID, "l", axes.y, cells)
        + f"<spPr><a:noFill/>{_NO_LINE}</spPr>"
    )
    return (
        f'{XML_DECLARATION}<chartSpace {_NAMESPACES}><roundedCorners val="0"/><chart>'
        f'<autoTitleDeleted val="1"/><plotArea>{plot_area}</plotArea>{_legend(chart)}'
        '<plotVisOnly val="0"/><dispBlanksAs val="gap"/></chart>'
        f"<spPr>{_fill('FFFFFF')}{_NO_LINE}</spPr></chartSpace>"
    ).encode()


class _Cells:
    """Writes references to a page's cells, with the values that a viewer shows at first."""

    def __init__(self, page: Page, sheet_title: str, epoch: datetime) -> None:
        self._rows = page.rows
        self._sheet = escape(quote_sheet_title(sheet_title))
        self._epoch = epoch

    def number(self, value: Value) -> float:
        """Give a number as it is, and a time as the number that a cell stores for it."""
        if isinstance(value, datetime):
            return (value - self._epoch) / timedelta(days=1)
        assert not isinstance(value, str | date | None)
        return value

    def numbers(self, column: Area) -> str:
        """Write the <numRef> of a column."""
        points = []
        for index, row in enumerate(self._rows[column.top : column.bottom + 1]):
            value = row.value_at(column.left)
            if value is not None:
                points.append(f'<pt idx="{index}"><v>{self.number(value)}</v></pt>')
        count = f'<ptCount val="{column.bottom - column.top + 1}"/>'
        return (
            f"<numRef>{self._formula(column)}<numCache>{count}{''.join(points)}</numCache></numRef>"
        )

    def text(self, row: int, column: int) -> str:
        """Write the <strRef> of one cell."""
        text = _escaped(str(self._rows[row].value_at(column)))
        cache = f'<strCache><ptCount val="1"/><pt idx="0"><v>{text}</v></pt></strCache>'
        return f"<strRef>{self._formula(Area(row, column, row, column))}{cache}</strRef>"

    def _formula(self, area: Area) -> str:
        return f"<f>{self._sheet}!{range_reference(area, absolute=True)}</f>"


def _series(index: int, series: FigureSeries, cells: _Cells) -> str:
    last_row = series.header_row + series.point_count
    x_cells = Area(series.header_row + 1, series.column, last_row, series.column)
    y_cells = x_cells._replace(left=series.column + 1, right=series.column + 1)
    if isinstance(series.style, Lettering):
        look = f"<spPr>{_NO_LINE}</spPr>{_NO_MARKER}{_labels(series, series.style)}"
    else:
        look = _pen(series.style)
    return (
        f'<ser><idx val="{index}"/><order val="{index}"/>'
        f"<tx>{cells.text(series.header_row, y_cells.left)}</tx>{look}"
        f"<xVal>{cells.numbers(x_cells)}</xVal><yVal>{cells.numbers(y_cells)}</yVal>"
        '<smooth val="0"/></ser>'
    )


def _pen(pen: Pen) -> str:
    """Write how a series' lines and markers look."""
    if pen.marker is None:
        return f"<spPr>{_line(pen)}</spPr>{_NO_MARKER}"
    inside = "<a:noFill/>" if pen.marker == "ring" else _fill(pen.colour)
    outline = _line(Pen(pen.colour, _MARKER_OUTLINE))
    return (
        f'<spPr>{_NO_LINE}</spPr><marker><symbol val="{_SYMBOLS[pen.marker]}"/>'
        f'<size val="{round(pen.weight)}"/><spPr>{inside}{outline}</spPr></marker>'
    )


def _line(pen: Pen) -> str:
    width = round(pen.weight * _EMU_PER_POINT)
    dashes = f'<a:prstDash val="{_DASHES[pen.dashes]}"/>'
    return f'<a:ln w="{width}" cap="flat">{_fill(pen.colour)}{dashes}<a:round/></a:ln>'


def _fill(colour: str) -> str:
    return f'<a:solidFill><a:srgbClr val="{colour}"/></a:solidFill>'


def _labels(series: FigureSeries, lettering: Lettering) -> str:
    """Give each point a text of its own."""
    backing = _fill(lettering.fill) if lettering.fill else "<a:noFill/>"
    settings = (
        f"<spPr>{backing}{_NO_LINE}</spPr>{_text_properties(lettering)}"
        f'<dLblPos val="{_POSITIONS[lettering.side]}"/>'
        '<showLegendKey val="0"/><showVal val="1"/><showCatName val="0"/>'
        '<showSerName val="0"/><showPercent val="0"/><showBubbleSize val="0"/>'
    )
    labels = []
    for index, text in enumerate(series.labels):
        run = f"<a:r>{_font('a:rPr', lettering)}<a:t>{_escaped(text)}</a:t></a:r>"
        rich = f'<rich><a:bodyPr wrap="none"/><a:p>{run}</a:p></rich>'
        labels.append(f'<dLbl><idx val="{index}"/><tx>{rich}</tx>{settings}</dLbl>')
    return f"<dLbls>{''.join(labels)}{settings}</dLbls>"


def _text_properties(lettering: Lettering) -> str:
    paragraph = f"<a:p><a:pPr>{_font('a:defRPr', lettering)}</a:pPr><a:endParaRPr/></a:p>"
    return f'<txPr><a:bodyPr wrap="none"/>{paragraph}</txPr>'


def _font(element: str, lettering: Lettering) -> str:
    attributes = f'sz="{round(lettering.size * 100)}" b="{int(lettering.is_bold)}"'
    return f"<{element} {attributes}>{_fill(lettering.colour)}</{element}>"


def _escaped(text: str) -> str:
    return escape(_NOT_ALLOWED_IN_XML.sub(" ", text))


def _hidden_axis(axis_id: int, other_id: int, side: str, bounds: Bounds, cells: _Cells) -> str:
    first, last = map(cells.number, bounds)
    orientation = "minMax" if first < last else "maxMin"
    return (
        f'<valAx><axId val="{axis_id}"/><scaling><orientation val="{orientation}"/>'
        f'<max val="{max(first, last)}"/><min val="{min(first, last)}"/></scaling>'
        f'<delete val="1"/><axPos val="{side}"/><majorTickMark val="none"/>'
        f'<minorTickMark val="none"/><tickLblPos val="none"/><crossAx val="{other_id}"/>'
        '<crosses val="min"/><crossBetween val="midCat"/></valAx>'
    )


def _legend(chart: FigureChart) -> str:
    left_out = []
    for index, series in enumerate(chart.series):
        if not series.is_in_legend:
            left_out.append(f'<legendEntry><idx val="{index}"/><delete val="1"/></legendEntry>')
    width = chart.axes.legend_share
    height = min(chart.axes.legend_height_share, 1 - _LEGEND_TOP)
    return (
        f'<legend><legendPos val="r"/>{"".join(left_out)}'
        f'{_layout(1 - width, _LEGEND_TOP, width, height)}<overlay val="0"/>'
        f"{_text_properties(_LEGEND)}</legend>"
    )


def _layout(left: float, top: float, width: float, height: float, target: str = "") -> str:
    """Place a part of the chart, by shares of the whole chart's width and height."""
    return (
        f'<layout><manualLayout>{target}<xMode val="edge"/><yMode val="edge"/>'
        f'<x val="{left:.5f}"/><y val="{top:.5f}"/><w val="{width:.5f}"/><h val="{height:.5f}"/>'
        "</manualLayout></layout>"
    )
