"""Take from the bars what a table with typed dates leaves unsaid: pauses, and missing dates."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from pn_excel.exchange.imported import Remarks
from pn_excel.exchange.tables.bars.as_columns import finish_of, pauses_of, start_of
from pn_excel.exchange.tables.bars.chart import Bar, BarChart
from pn_excel.exchange.tables.columns.bar_evidence import bars_by_place
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.rows.row import Row


def with_bars_added(reading: Reading, rows: Sequence[Row], remarks: Remarks) -> Sequence[Row]:
    """Complete the rows, if most bars agree with the typed dates."""
    chart, evidence = reading.table.bars, reading.bars
    if chart is None or evidence is None or evidence.use != "check":
        return rows
    if not reading.timeline.columns or 2 * sum(evidence.agrees.values()) <= len(evidence.agrees):
        return rows
    bars = dict(bars_by_place(reading.table))
    has_same_days = set(reading.week) == chart.work_time.weekdays and not chart.work_time.holidays
    headings = _likely_headings(reading, rows, bars)
    completed = []
    for row in rows:
        bar = bars.get(row.place)
        agrees = evidence.agrees.get(reading.table.rows[row.place], False)
        if bar and chart.axis.year and not row.is_timed and row.place not in headings:
            remarks.add("import_bars_filled_in", row.label)
            completed.append(_with_pauses(_with_dates(row, bar, chart), bar, chart))
        elif bar and bar.gaps and agrees and has_same_days and _has_only_dates(row):
            remarks.add("import_bars_paused", row.label)
            completed.append(_with_pauses(row, bar, chart))
        else:
            completed.append(row)
    return completed


def _likely_headings(reading: Reading, rows: Sequence[Row], bars: Mapping[int, Bar]) -> set[int]:
    """Find the places of the rows that are bold, or whose bar spans that of a dated row below."""
    bold = reading.table.bold_rows(reading.roles.column("name"))
    headings = {
        row.place for row in rows if reading.table.rows[row.place] in bold or row.is_heading
    }
    for row, below in pairwise(rows):
        outer, inner = bars.get(row.place), bars.get(below.place)
        if outer is None or inner is None or not below.is_timed:
            continue
        if outer.span.start <= inner.span.start and inner.span.end <= outer.span.end:
            headings.add(row.place)
    return headings


def _has_only_dates(row: Row) -> bool:
    return row.duration is None and not row.pauses and not row.is_begun


def _with_dates(row: Row, bar: Bar, chart: BarChart) -> Row:
    start, finish = start_of(bar, chart), finish_of(bar, chart)
    return row._replace(start=start, finish=finish, is_milestone=not bar.work)


def _with_pauses(row: Row, bar: Bar, chart: BarChart) -> Row:
    return row._replace(pauses=pauses_of(bar, chart))
