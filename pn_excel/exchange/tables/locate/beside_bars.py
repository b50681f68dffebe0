"""The tables of a sheet that has a bar chart drawn in its cells."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from pn_excel.cells.cell import Cell
from pn_excel.exchange.tables.bars.amounts import WHOLES, amount_in
from pn_excel.exchange.tables.bars.as_columns import BarColumn
from pn_excel.exchange.tables.bars.chart import BarChart, read_chart
from pn_excel.exchange.tables.bars.lanes import Lane
from pn_excel.exchange.tables.bars.sheet import Sheet
from pn_excel.exchange.tables.bars.timescale.header import timescales_of
from pn_excel.exchange.tables.lenient.words import hints_of
from pn_excel.exchange.tables.locate.header import find_tables
from pn_excel.exchange.tables.locate.table import MAIN_HINTS, Column, FixedRole, Table
from pn_excel.exchange.tables.locate.time_scale import is_label
from pn_excel.plan import PlanError, limits
from pn_excel.sheets.grid import Grid
from pn_excel.sheets.results.import_form import BY_BARS

_HEADER_ROWS_ABOVE = 2  # the table's headers may begin so far above the timescale
_LEAST_HINTS_BELOW = 2


def tables_on(grid: Grid, uses_1904: bool) -> list[Table]:
    """List the ways in which a sheet may hold a table. Each has the sheet's chart, if any."""
    # The bars beside our own inputs follow from those, and a long table's are not drawn by hand.
    if grid.block or len(grid.rows) > limits.CHART_ROWS:
        return find_tables(grid)
    try:
        whole = _with_far_columns(grid, uses_1904)
        chart = read_chart(whole, uses_1904, date.today())
    except PlanError:  # a damaged drawing must not stop the import of typed dates
        chart = None
    if chart is None:
        return find_tables(grid)
    bare = _without_chart(whole, chart)
    tables = find_tables(bare) or [table_of_lanes(bare, chart)]
    return [replace(table, bars=chart) for table in tables]


def table_of_lanes(grid: Grid, chart: BarChart) -> Table:
    """Make the table that has a row for each lane of a chart, and the columns on either side."""
    header_rows = _header_rows(grid, chart)
    work_rows = range(header_rows.stop, end_of_work(chart))
    lanes = [bars.lane for bars in chart.lanes if bars.row in work_rows]
    columns = []
    for index in range(len(grid.rows[0])):
        if index in chart.timescale.columns or index == chart.body.marker_column:
            continue
        titles = [str(cell) for row in header_rows if is_label(cell := grid.rows[row][index])]
        cells = [_cell_of(grid, lane, index) for lane in lanes]
        column = Column(index, " ".join(" ".join(titles).split()), "", cells)
        if column.filled:
            columns.append(column)
    rows = [lane.rows[0] for lane in lanes]
    return Table(
        _with_columns(grid, rows, columns),
        header_rows[0],
        header_rows[-1],
        rows,
        columns,
        bars=chart,
    )


def with_bar_columns(table: Table, bar_columns: Sequence[BarColumn]) -> Table:
    """Add columns that state the bars. They stand in the chart's place, or else past the last."""
    width = len(table.grid.rows[0])
    in_chart = table.bars.timescale.columns if table.bars else ()
    free = sorted({*in_chart, *range(width, width + len(bar_columns))})
    wider = replace(table.grid, rows=[[*row, *[""] * len(bar_columns)] for row in table.grid.rows])
    columns = list(table.columns)
    fixed = dict(table.fixed)
    for index, (role, title, cells) in zip(free, bar_columns, strict=False):
        columns.append(Column(index, title, "", [cells[row] for row in table.rows]))
        fixed[index] = FixedRole(role, BY_BARS)
    columns.sort(key=lambda column: column.index)
    grid = _with_columns(wider, table.rows, columns)
    return replace(table, grid=grid, columns=columns, fixed=fixed)


def end_of_work(chart: BarChart) -> int:
    """Give the row at which the foot of a chart begins: its last totals, signatures or legend."""
    last_bar = max(lane.row for lane in chart.lanes if lane.planned or lane.actual)
    return next((row for row in chart.body.total_rows if row > last_bar), chart.body.end)


def _with_columns(grid: Grid, rows: Sequence[int], columns: Sequence[Column]) -> Grid:
    """Put a table's cells on its sheet too, where the reader of costs and constraints looks."""
    cells = [list(row) for row in grid.rows]
    for column in columns:
        for row, cell in zip(rows, column.cells, strict=True):
            cells[row][column.index] = cell
    return replace(grid, rows=cells)


def _with_far_columns(grid: Grid, uses_1904: bool) -> Grid:
    """Read past the usual last column, if a timescale may go on there, as a year of days does."""
    if grid.read_wider is None or not any(timescales_of(Sheet(grid), uses_1904)):
        return grid
    width = len(grid.rows[0])
    wider = grid.read_wider()
    rows = [[*near, *far[width:]] for near, far in zip(grid.rows, wider, strict=False)]
    if len(rows) < len(grid.rows):
        return grid
    return replace(grid, rows=[*rows, *wider[len(rows) :]], first_unread_cell="")


def _without_chart(grid: Grid, chart: BarChart) -> Grid:
    """Empty the chart's cells. Titles over it stay."""
    rows = list(grid.rows)
    columns = chart.timescale.columns
    for number in range(chart.timescale.rows.start, chart.body.end):
        rows[number] = ["" if index in columns else cell for index, cell in enumerate(rows[number])]
    return replace(grid, rows=rows)


def _header_rows(grid: Grid, chart: BarChart) -> range:
    """Find the rows of the headers beside a timescale. They may begin above it, or stand below."""
    timescale, first_lane = chart.timescale, chart.lanes[0]

    def hint_count(row: int) -> int:
        cells = grid.rows[row][: timescale.columns.start]
        return sum(is_label(cell) and bool(hints_of(str(cell)) & MAIN_HINTS) for cell in cells)

    def merit(row: int) -> int:
        label_count = sum(map(is_label, grid.rows[row][: timescale.columns.start]))
        # A title such as "Project: Mill Lane" has a telling word too.
        is_title = row < timescale.rows.start and any(":" in str(cell) for cell in grid.rows[row])
        return 0 if is_title else label_count + hint_count(row)

    rows = list(range(max(0, timescale.rows.start - _HEADER_ROWS_ABOVE), timescale.rows.stop))
    has_headers = any(map(hint_count, rows))
    least_hints = _LEAST_HINTS_BELOW if has_headers else 1
    if not first_lane.planned and hint_count(first_lane.row) >= least_hints:
        rows.append(first_lane.row)
    top = max(reversed(rows), key=merit)  # of equals, the lowest on the sheet
    is_lone_title = top < timescale.rows.start and merit(top) < _LEAST_HINTS_BELOW
    if is_lone_title:
        top = timescale.rows.start
    return range(top, max(top + 1, timescale.rows.stop))


def _cell_of(grid: Grid, lane: Lane, index: int) -> Cell:
    """Give a lane's first filled cell in a column. If that is 100%, give the amount under it."""
    rows = [row for row in lane.rows if row < len(grid.rows)]
    cells = [grid.rows[row][index] for row in rows if grid.rows[row][index] != ""]
    is_whole = bool(cells) and amount_in(cells[0]) in WHOLES
    if is_whole and len(cells) > 1 and not lane.actual_rows and amount_in(cells[1]):
        return cells[1]
    return cells[0] if cells else ""
