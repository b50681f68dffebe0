"""What was read from a sheet's bars, what was assumed, and where they dispute the typed times."""

from collections.abc import Iterator, Sequence

from pn_excel.exchange.tables.bars.chart import BarChart
from pn_excel.exchange.tables.bars.ink.layers import Layer
from pn_excel.exchange.tables.bars.timescale.periods import DAY
from pn_excel.exchange.tables.columns.bar_evidence import BarEvidence
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.locate.beside_bars import end_of_work
from pn_excel.exchange.tables.locate.table import Table
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan import Place, Problem, column_letters, limits
from pn_excel.sheets.language import Language, Text

_NEARLY_ALL = 0.9
_LEAST_SPANNING = 2  # one such bar is often the site management
_LAYER_NAMES = {
    Layer.FILL: Text("filled cells"),
    Layer.MARK: Text("marks"),
    Layer.AMOUNT: Text("amounts"),
    Layer.WORDS: Text("words"),
    Layer.BORDER: Text("heavy borders"),
    Layer.SHAPE: Text("lines and shapes"),
}


def about_bars(reading: Reading, work: Sequence[Row], say: Language) -> Iterator[Problem]:
    """Yield all that there is to say of the table's chart, if it has one."""
    table, chart, evidence = reading.table, reading.table.bars, reading.bars
    if chart is None or evidence is None:
        return
    names = {table.rows[row.place]: row.label for row in work}
    yield from _about_agreement(table, chart, evidence, names)
    if evidence.use == "check":
        if any(lane.actual for lane in chart.lanes) and not any(row.actual_start for row in work):
            yield Problem("import_bars_actuals_unread", _corner(table, chart), {}, "warning")
        return
    drawn_with = [say(_LAYER_NAMES[layer]) for layer in chart.drawing.layers]
    values = {"columns": _letters(chart), "subjects": drawn_with}
    yield Problem("import_bars_read", _corner(table, chart), values, "note")
    yield from _about_axis(_corner(table, chart), chart)
    yield from _about_lanes(_corner(table, chart), chart, names)
    yield from _about_what_is_left(table, chart)


def _corner(table: Table, chart: BarChart) -> Place:
    """Say where the first label of the finest tier is."""
    tier = chart.timescale.tiers[0]
    return Place(table.grid.name, f"{column_letters(tier.first_column)}{tier.row + 1}")


def _letters(chart: BarChart) -> str:
    columns = chart.timescale.columns
    return f"{column_letters(columns[0])}–{column_letters(columns[-1])}"


def _about_agreement(
    table: Table, chart: BarChart, evidence: BarEvidence, names: dict[int, str]
) -> Iterator[Problem]:
    """Say whether the bars agree with the typed times. `names` are by the row on the sheet."""
    compared = {row: agrees for row, agrees in evidence.agrees.items() if row in names}
    place = _corner(table, chart)
    if not compared:
        if evidence.use == "check":
            yield Problem("import_chart_columns", place, {"subjects": [_letters(chart)]}, "note")
        return
    values = {"text": ", ".join(map(table.label_of, evidence.columns)), "count": len(compared)}
    disputed = [names[row] for row, agrees in compared.items() if not agrees]
    if not disputed:
        yield Problem("import_bars_agree", place, values, "note")
        return
    key = "import_bars_win" if evidence.use == "times" else "import_bars_dispute"
    yield Problem(key, place, {**values, "subjects": disputed}, "warning")


def _about_axis(place: Place, chart: BarChart) -> Iterator[Problem]:
    """Say what was assumed about the chart's year, day and unit."""
    axis = chart.axis
    first_day = {"date": axis.periods[0].start.date()}
    if axis.is_day_assumed:
        yield Problem("import_bars_day_assumed", place, first_day, "warning")
    elif axis.year and axis.year.source == "assumed":
        yield Problem("import_bars_year_assumed", place, first_day, "warning")
    elif axis.year and axis.year.source == "sheet":
        yield Problem("import_bars_year_found", place, first_day, "note")
    if axis.is_unit_assumed:
        yield Problem("import_bars_unit_assumed", place, {}, "warning")
    elif axis.step > DAY and axis.has_weekends:
        yield Problem("import_bars_coarse", place, {}, "note")
    elif axis.step > DAY:
        yield Problem("import_bars_all_days", place, {}, "note")


def _about_lanes(place: Place, chart: BarChart, names: dict[int, str]) -> Iterator[Problem]:
    """Name the bars that span the chart, that pause, or that have a part which was not read."""
    lanes = {names[lane.row]: lane for lane in chart.lanes if lane.row in names}
    periods = chart.axis.periods
    nearly_all = _NEARLY_ALL * (periods[-1].end - periods[0].start)
    spanning, paused, doubled, with_symbols = [], [], [], []
    for name, lane in lanes.items():
        if lane.planned and lane.planned.span.length >= nearly_all:
            spanning.append(name)
        if lane.planned and lane.planned.gaps:
            paused.append(name)
        if lane.second or (lane.actual and not chart.axis.year):
            doubled.append(name)
        if lane.has_loose_milestone:
            with_symbols.append(name)

    if len(spanning) >= _LEAST_SPANNING and Layer.FILL in chart.drawing.layers:
        yield Problem("import_bars_spanning", place, {"subjects": spanning}, "warning")
    if paused:
        yield Problem("import_bars_paused", place, {"subjects": paused}, "note")
    if doubled:
        yield Problem("import_bars_second", place, {"subjects": doubled}, "warning")
    if with_symbols:
        yield Problem("import_bars_symbols", place, {"subjects": with_symbols}, "warning")


def _about_what_is_left(table: Table, chart: BarChart) -> Iterator[Problem]:
    """Name what was not read: the foot, bars with no name, a second chart, a broken timescale."""
    sheet, body = table.grid.name, chart.body
    foot = range(end_of_work(chart), len(table.grid.rows))
    rows = [row for row in sorted({*body.total_rows, *foot}) if any(table.grid.rows[row])]
    if rows:
        numbers = [str(row + 1) for row in rows]
        yield Problem("import_bars_foot", Place(sheet), {"subjects": numbers}, "note")
    if chart.drawing.rows_without_name:
        numbers = [str(row + 1) for row in chart.drawing.rows_without_name]
        yield Problem("import_bars_unnamed", Place(sheet), {"subjects": numbers}, "warning")
    if body.has_second_chart:
        yield Problem("import_bars_second_chart", Place(sheet, f"A{body.end + 1}"), {}, "warning")
    broken_at = chart.timescale.broken_at
    if chart.timescale.columns.stop >= limits.CHART_COLUMNS:
        broken_at = limits.CHART_COLUMNS
    if broken_at is not None:
        cell = f"{column_letters(broken_at)}{chart.timescale.tiers[0].row + 1}"
        values = {"columns": _letters(chart)}
        yield Problem("import_bars_scale_broken", Place(sheet, cell), values, "warning")
