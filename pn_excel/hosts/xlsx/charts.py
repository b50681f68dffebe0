"""The DrawingML of charts, and of the drawing that anchors charts and pictures to a sheet.

openpyxl writes it. That is slow to load, so this module is imported only for a sheet that has a
chart or a picture. openpyxl has no type annotations, so its objects are `Any` here.
"""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.chart import AreaChart, BarChart, LineChart, ScatterChart
from openpyxl.chart import Series as SeriesFactory
from openpyxl.chart.data_source import AxDataSource, NumData, NumVal, StrData, StrRef, StrVal
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.series import SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import (
    AnchorMarker,
    OneCellAnchor,
    SpreadsheetDrawing,
    TwoCellAnchor,
)
from openpyxl.drawing.text import CharacterProperties
from openpyxl.drawing.xdr import XDRPositiveSize2D
from openpyxl.utils.datetime import to_excel
from openpyxl.utils.units import pixels_to_EMU
from openpyxl.xml.constants import SHEET_DRAWING_NS
from openpyxl.xml.functions import tostring

from pn_excel.hosts.xlsx.addresses import range_reference
from pn_excel.hosts.xlsx.old_drawings import GRIDLINE_COLOUR
from pn_excel.sheets.markers import quote_sheet_title
from pn_excel.sheets.page import CHART_NAME, PICTURE_NAME, Area, Chart, Page, Series

_FILLED_KINDS = ("column", "area")  # every other kind of series is a line
_MARKER_SYMBOLS = ("square", "triangle", "circle")
_MARKER_SIZE = 5  # in points
_AXIS_TITLE_SIZE = 1000  # in hundredths of a point
_FULL_OVERLAP = 100  # in percent, so that stacked columns stand on one another
_SECONDARY_AXIS_ID = 200  # any ID that the primary axes do not have

# In English Metric Units, of which a point has 12,700.
_SERIES_LINE_WIDTH = 22_225
_GRIDLINE_WIDTH = 6_350


class _PlotKey(NamedTuple):
    """What the series of one plot, such as a <barChart>, have in common."""

    kind: str  # "column", "area" or "line"
    is_share: bool  # whether they are on the secondary axis, from 0 to 100%


class ChartData:
    """Makes references to a page's columns, and caches of their values.

    A viewer shows the cache before anything is calculated.
    """

    def __init__(self, page: Page, sheet_title: str, epoch: datetime) -> None:
        self._page = page
        self._sheet_title = sheet_title
        self._epoch = epoch

    def reference(self, column: Area) -> str:
        """Refer to some cells, with their sheet: 'Crash'!$B$5:$B$9."""
        return f"{quote_sheet_title(self._sheet_title)}!{range_reference(column, absolute=True)}"

    def number_cache(self, column: Area) -> Any:
        """Build the <numCache> of a column of numbers or dates."""
        points = []
        for index, value in self._filled_cells(column):
            number = value if isinstance(value, int | float) else to_excel(value, self._epoch)
            points.append(NumVal(index, v=number))
        return NumData(ptCount=_row_count(column), pt=points)

    def string_reference(self, column: Area) -> Any:
        """Build the <strRef> of a column of texts, with its cache."""
        points = [
            StrVal(index, ILLEGAL_CHARACTERS_RE.sub(" ", str(value)))
            for index, value in self._filled_cells(column)
        ]
        return StrRef(self.reference(column), strCache=StrData(_row_count(column), points))

    def _filled_cells(self, column: Area) -> Iterator[tuple[int, str | float | date]]:
        """Yield each value in a column, with its index from the top of that column."""
        for index, row in enumerate(self._page.rows[column.top : column.bottom + 1]):
            value = row.value_at(column.left)
            if value is not None:
                yield index, value


def _row_count(area: Area) -> int:
    return area.bottom - area.top + 1


def _header_of(column: Area) -> Area:
    return column._replace(bottom=column.top)


def _below_header(column: Area) -> Area:
    return column._replace(top=column.top + 1)


def chart_xml(chart: Chart, page: Page, sheet_title: str, epoch: datetime) -> bytes:
    """Write a chart part. Series of one kind share a plot, and the plots share their axes."""
    plots = _plots(chart, ChartData(page, sheet_title, epoch))
    main_key, *other_keys = plots
    # In openpyxl the first plot stands for the whole chart, and the others are added to it.
    main_plot = plots[main_key]
    _set_up_primary_axes(main_plot, chart, epoch)
    for key in other_keys:
        if key.is_share:
            _set_up_share_axis(plots[key].y_axis)
        main_plot += plots[key]

    main_plot.roundedCorners = False
    main_plot.display_blanks = "gap"
    main_plot.visible_cells_only = False
    _set_up_legend(main_plot, chart)
    chart_space = main_plot._write()
    forbid_automatic_title(chart_space)
    return bytes(tostring(chart_space))


def forbid_automatic_title(chart_space: Any) -> None:
    """Keep Excel from heading a chart of one series with that series' name."""
    chart = chart_space.find("chart")
    chart.insert(0, chart.makeelement("autoTitleDeleted", {"val": "1"}))


def _plots(chart: Chart, data: ChartData) -> dict[_PlotKey, Any]:
    """Build the chart's plots with their series, in the order in which each is first needed."""
    plots: dict[_PlotKey, Any] = {}
    for index, series in enumerate(chart.series):
        element = _series_element(chart, series, data)
        if series.kind in _FILLED_KINDS:
            key = _PlotKey(series.kind, series.is_share)
            _style_as_fill(element, series)
        else:
            key = _PlotKey("line", series.is_share)
            _style_as_line(element, series, index)
        if key not in plots:
            plots[key] = _empty_plot(chart, key.kind)
        plots[key].series.append(element)
    return plots


def _empty_plot(chart: Chart, kind: str) -> Any:
    """Make a plot for series of this kind. Any chart with an `x_range` is a scatter chart."""
    if chart.x_range:
        return ScatterChart(scatterStyle="lineMarker", varyColors=False)
    if kind == "area":
        return AreaChart(grouping="stacked", varyColors=False)
    if kind == "column":
        direction = "bar" if chart.is_sideways else "col"
        return BarChart(
            barDir=direction,
            grouping="stacked",
            overlap=_FULL_OVERLAP,
            gapWidth=chart.gap,
            varyColors=False,
        )
    return LineChart(varyColors=False)


def _series_element(chart: Chart, series: Series, data: ChartData) -> Any:
    """Build a <ser> with its title, its values, and its x values or categories."""
    x_cells = _below_header(chart.x)
    y_cells = _below_header(series.cells)
    if chart.x_range:
        element = SeriesFactory(data.reference(y_cells), data.reference(x_cells))
        element.yVal.numRef.numCache = data.number_cache(y_cells)
        element.xVal.numRef.numCache = data.number_cache(x_cells)
    else:
        element = SeriesFactory(data.reference(y_cells))
        element.val.numRef.numCache = data.number_cache(y_cells)
        element.cat = AxDataSource(strRef=data.string_reference(x_cells))
    element.tx = SeriesLabel(data.string_reference(_header_of(series.cells)))
    return element


def _style_as_fill(element: Any, series: Series) -> None:
    """Fill a column or area series, with no outline. With no colour it is invisible."""
    if series.colour is None:
        element.graphicalProperties = GraphicalProperties(noFill=True)
    else:
        element.graphicalProperties = GraphicalProperties(solidFill=series.colour)
    element.graphicalProperties.ln = LineProperties(noFill=True)
    element.invertIfNegative = False if series.kind == "column" else None


def _style_as_line(element: Any, series: Series, index: int) -> None:
    """Draw a series as straight lines. Its `index` in the chart picks its marker, if it has one."""
    dash = "dash" if series.kind == "dashed" else None
    line = LineProperties(solidFill=series.colour, w=_SERIES_LINE_WIDTH, prstDash=dash)
    element.graphicalProperties = GraphicalProperties(ln=line)
    if series.kind == "points":
        element.graphicalProperties.ln = LineProperties(noFill=True)
    element.smooth = False

    if series.kind == "points":
        element.marker.symbol = "circle"
    elif series.kind == "marked":
        element.marker.symbol = _MARKER_SYMBOLS[index % len(_MARKER_SYMBOLS)]
    else:
        element.marker.symbol = "none"
    element.marker.size = _MARKER_SIZE
    element.marker.graphicalProperties = GraphicalProperties(solidFill=series.colour, ln=line)


def _set_up_primary_axes(plot: Any, chart: Chart, epoch: datetime) -> None:
    x_axis = plot.x_axis
    y_axis = plot.y_axis
    _format_axis(x_axis, chart.x_title, chart.x_format, has_gridlines=bool(chart.x_range))
    _format_axis(y_axis, chart.y_title, chart.y_format, has_gridlines=True)
    x_axis.scaling.min, x_axis.scaling.max = chart.x_range or (None, None)
    least, greatest = chart.y_range or (None, None)
    y_axis.scaling.min = _axis_value(least, epoch)
    y_axis.scaling.max = _axis_value(greatest, epoch)
    # "l" is left and "b" is bottom.
    if chart.is_sideways:
        x_axis.axPos = "l"
        y_axis.axPos = "b"
        x_axis.scaling.orientation = "maxMin"
    else:
        x_axis.axPos = "b"
        y_axis.axPos = "l"
        x_axis.scaling.orientation = "minMax"


def _axis_value(value: float | date | None, epoch: datetime) -> float | None:
    """A limit of an axis as a number, which for a date depends on the workbook's date system."""
    if isinstance(value, date):
        return float(to_excel(value, epoch))
    return value


def _set_up_share_axis(axis: Any) -> None:
    """Make a value axis into a secondary one on the right, from 0 to 100%."""
    _format_axis(axis, "", "0%", has_gridlines=False)
    axis.axId = _SECONDARY_AXIS_ID
    axis.crosses = "max"
    axis.axPos = "r"
    axis.tickLblPos = "high"
    axis.scaling.min = 0
    axis.scaling.max = 1


def _format_axis(axis: Any, title: str, number_format: str, has_gridlines: bool) -> None:
    """Show an axis, and set its labels, title and gridlines."""
    axis.delete = False
    axis.number_format = number_format
    axis.numFmt.sourceLinked = False
    axis.tickLblPos = "low"
    axis.majorTickMark = "out"

    axis.title = title or None
    if title:
        axis.title.overlay = False
        first_paragraph = axis.title.tx.rich.p[0]
        first_run = first_paragraph.r[0]
        first_run.rPr = CharacterProperties(sz=_AXIS_TITLE_SIZE, b=False)

    if has_gridlines and axis.majorGridlines:
        line = LineProperties(solidFill=GRIDLINE_COLOUR, w=_GRIDLINE_WIDTH)
        axis.majorGridlines.spPr = GraphicalProperties(ln=line)
    else:
        axis.majorGridlines = None


def _set_up_legend(plot: Any, chart: Chart) -> None:
    """Put a legend below a chart of several series. It leaves out the invisible ones."""
    if not chart.has_legend or len(chart.series) <= 1:
        plot.legend = None
        return
    plot.legend.position = "b"
    plot.legend.overlay = False
    invisible = [index for index, series in enumerate(chart.series) if series.colour is None]
    plot.legend.legendEntry = [LegendEntry(index, delete=True) for index in invisible]


def anchors_xml(
    page: Page, chart_ids: Sequence[str], picture_ids: Sequence[str], last_shape_id: int
) -> bytes:
    """Write the anchors of a page's charts and pictures, given their relationship IDs.

    Each declares its own namespaces, so it fits into any drawing. Their shapes are numbered on from
    `last_shape_id`.
    """
    drawing = SpreadsheetDrawing()
    _anchor_charts(drawing, page, chart_ids, last_shape_id)
    _anchor_pictures(drawing, page, picture_ids, last_shape_id + len(chart_ids))
    anchors = list(drawing.to_tree())
    for anchor in anchors:
        anchor.set("xmlns", SHEET_DRAWING_NS)
    return b"".join(tostring(anchor) for anchor in anchors)


def _anchor_charts(
    drawing: Any, page: Page, relationship_ids: Sequence[str], last_shape_id: int
) -> None:
    """Stretch each chart, and then each tracing, between the corners of its cells."""
    places = [chart.place for chart in page.charts] + [tracing.place for tracing in page.tracings]
    for number, (place, relationship_id) in enumerate(
        zip(places, relationship_ids, strict=True), 1
    ):
        frame = drawing._chart_frame(last_shape_id + number)
        frame.nvGraphicFramePr.cNvPr.name = f"{CHART_NAME} {number}"
        frame.graphic.graphicData.chart.id = relationship_id

        top_left = AnchorMarker(col=place.left, row=place.top)
        bottom_right = AnchorMarker(col=place.right + 1, row=place.bottom + 1)
        anchor = TwoCellAnchor(_from=top_left, to=bottom_right)
        anchor.graphicFrame = frame
        drawing.twoCellAnchor.append(anchor)


def _anchor_pictures(
    drawing: Any, page: Page, relationship_ids: Sequence[str], last_shape_id: int
) -> None:
    """Hang each picture from its cell in column A, at its own size."""
    pictures = zip(page.pictures, relationship_ids, strict=True)
    for number, (picture, relationship_id) in enumerate(pictures, 1):
        frame = drawing._picture_frame(last_shape_id + number)
        frame.nvPicPr.cNvPr.name = f"{PICTURE_NAME} {number}"
        frame.nvPicPr.cNvPr.descr = picture.description
        frame.blipFill.blip.embed = relationship_id

        size = XDRPositiveSize2D(pixels_to_EMU(picture.width), pixels_to_EMU(picture.height))
        anchor = OneCellAnchor(AnchorMarker(col=0, row=picture.row), size)
        anchor.pic = frame
        drawing.oneCellAnchor.append(anchor)
