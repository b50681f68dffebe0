"""State a chart's bars as the columns that a planner would otherwise have typed."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

from pn_excel.cells.cell import Cell
from pn_excel.exchange.tables.bars.amounts import amount_in
from pn_excel.exchange.tables.bars.chart import Bar, BarChart, LaneBars
from pn_excel.exchange.tables.bars.shares import shares_done
from pn_excel.exchange.tables.bars.stretches import work_in
from pn_excel.exchange.tables.bars.summaries import summary_rows
from pn_excel.exchange.tables.bars.timescale.periods import DAY, Period
from pn_excel.plan import Length, Span
from pn_excel.plan.model import Pause
from pn_excel.sheets.language import Language
from pn_excel.sheets.reading.pauses import pauses_text

_HOUR = timedelta(hours=1)
_ROLES_THAT_NEED_DATES = ("planned_finish", "actual_start", "actual_finish", "remaining")


class BarColumn(NamedTuple):
    """One fact about every bar."""

    role: str  # a key of `import_form.ROLES`, which is "" for a column that is only kept
    title: str
    cells: Mapping[int, Cell]  # by the first row of each lane


def columns_of(chart: BarChart, say: Language) -> list[BarColumn]:
    """List the columns that hold anything. An undated chart has day numbers, and no progress."""
    cells = _LaneCells(chart, say)
    offered = [
        ("planned_start", say("Start of bar"), cells.start),
        ("planned_finish", say("End of bar"), cells.finish),
        ("duration", say("Length of bar"), cells.duration),
        ("pauses", say("Gaps in bar"), cells.pauses),
        ("actual_start", say("Start of actual bar"), cells.actual_start),
        ("actual_finish", say("End of actual bar"), cells.actual_finish),
        ("remaining", say("Rest of bar"), cells.remaining),
        ("physical_percent", say("Share done in bar"), cells.share_done),
        ("is_summary", say("Spans the bars below"), cells.is_summary),
        ("", say("Second bar"), cells.second_bar),
        ("", say("Written in bar"), cells.planned_texts),
        ("", say("Written in actual bar"), cells.actual_texts),
    ]
    columns = []
    for role, title, cell_of in offered:
        if role in _ROLES_THAT_NEED_DATES and not chart.axis.year:
            continue
        by_row = {lane.row: cell_of(lane) for lane in chart.lanes}
        if any(cell != "" for cell in by_row.values()):
            columns.append(BarColumn(role, title, by_row))
    return columns


def start_of(bar: Bar, chart: BarChart) -> date:
    """Give a bar's first day, with its time on a chart of hours."""
    start = bar.span.start
    return start if chart.axis.step < DAY else start.date()


def finish_of(bar: Bar, chart: BarChart) -> date:
    """Give a bar's last day, or on a chart of hours its end. A milestone ends as it starts."""
    if not bar.work:
        return start_of(bar, chart)
    end = bar.span.end
    return end if chart.axis.step < DAY else (end - DAY).date()


def length_of(work: timedelta, chart: BarChart) -> Length:
    """Give working time in days, or on a chart of hours in those."""
    return Span(work / _HOUR, "h") if chart.axis.step < DAY and work else work / DAY


def pauses_of(bar: Bar, chart: BarChart) -> tuple[Pause, ...]:
    """Give a bar's gaps as stated pauses."""
    return tuple(Pause(length_of(after, chart), length_of(gap, chart)) for after, gap in bar.gaps)


def day_number_of(moment: datetime, chart: BarChart) -> float:
    """Number the working day that begins at a moment, with the chart's first as 1."""
    before = Period(chart.axis.periods[0].start, moment)
    return 1 + work_in(before, chart.axis, chart.work_time) / DAY


class _LaneCells:
    """Gives a lane's cell in each of the columns that state a chart. An empty one is ""."""

    def __init__(self, chart: BarChart, say: Language) -> None:
        self._chart = chart
        self._say = say
        self._shares = shares_done(chart)
        self._running = _running_rows(chart, self._shares)
        self._summaries = summary_rows(chart)

    def start(self, lane: LaneBars) -> Cell:
        """The first day of its bar, as a date or else as a day number."""
        bar = _main_bar(lane)
        if bar is None:
            return ""
        if self._chart.axis.year:
            return start_of(bar, self._chart)
        return day_number_of(bar.span.start, self._chart)

    def finish(self, lane: LaneBars) -> Cell:
        """The last day of its bar, unless the work is still under way after that."""
        bar = _main_bar(lane)
        if bar is None or (lane.row in self._running and _is_overdue(lane)):
            return ""
        return finish_of(bar, self._chart)

    def duration(self, lane: LaneBars) -> Cell:
        """The working time of its bar."""
        bar = _main_bar(lane)
        # Work under way lasts from its actual start to its planned finish, if that is still ahead.
        if bar is None or (lane.row in self._running and not _is_overdue(lane)):
            return ""
        return _length_cell(bar.work, self._chart)

    def pauses(self, lane: LaneBars) -> Cell:
        """The gaps in its bar, as the Pauses column spells them."""
        bar = _main_bar(lane)
        if bar is None:
            return ""
        return pauses_text(pauses_of(bar, self._chart), self._say.code)

    def actual_start(self, lane: LaneBars) -> Cell:
        """The first day of its actual bar."""
        return start_of(lane.actual, self._chart) if lane.actual else ""

    def actual_finish(self, lane: LaneBars) -> Cell:
        """The last day of its actual bar, if the work is finished."""
        if lane.actual is None or lane.row in self._running:
            return ""
        return finish_of(lane.actual, self._chart)

    def remaining(self, lane: LaneBars) -> Cell:
        """The working time that is left, if the work is under way."""
        if lane.row not in self._running:
            return ""
        return _remaining(lane, self._chart, self._shares.get(lane.row))

    def share_done(self, lane: LaneBars) -> Cell:
        """Its actual amounts as a share of its planned ones."""
        share = self._shares.get(lane.row)
        return "" if share is None else round(share, 4)

    def is_summary(self, lane: LaneBars) -> Cell:
        """The word "yes" if its bar only spans those below."""
        return self._say("yes") if lane.row in self._summaries else ""

    def second_bar(self, lane: LaneBars) -> Cell:
        """The ends of a bar that moves no date: an unexplained one, or an undated actual one."""
        chart = self._chart
        bar = lane.second
        if bar is None and lane.planned and not chart.axis.year:
            bar = lane.actual
        if bar is None:
            return ""
        if chart.axis.year:
            return f"{start_of(bar, chart)} – {finish_of(bar, chart)}"
        first = day_number_of(bar.span.start, chart)
        last = day_number_of(bar.span.end, chart) - 1
        return f"{first:g} – {last:g}"

    def planned_texts(self, lane: LaneBars) -> Cell:
        """The words or amounts in its planned bar."""
        return _listed(lane.texts) if lane.planned else ""

    def actual_texts(self, lane: LaneBars) -> Cell:
        """The words or amounts in its actual bar."""
        return _listed(lane.actual_texts)


def _main_bar(lane: LaneBars) -> Bar | None:
    """Give the planned bar. Work that was done without being planned has only its actual one."""
    return lane.planned or lane.actual


def _length_cell(work: timedelta, chart: BarChart) -> Cell:
    length = length_of(work, chart)
    return f"{length.amount:g}h" if isinstance(length, Span) else length


def _running_rows(chart: BarChart, shares: Mapping[int, float]) -> set[int]:
    """Find the work under way, by its share done if that is known.

    Otherwise its actual bar is short of its plan, and no other goes further.
    """
    ends = [lane.actual.span.end for lane in chart.lanes if lane.actual]
    if not ends or not chart.axis.year:
        return set()
    latest = max(ends)
    running = set()
    for lane in chart.lanes:
        row = lane.row
        if lane.planned is None or lane.actual is None:
            continue
        if row in shares:
            is_running = shares[row] < 1
        else:
            is_running = lane.actual.work < lane.planned.work and lane.actual.span.end == latest
        if is_running:
            running.add(row)
    return running


def _is_overdue(lane: LaneBars) -> bool:
    """Whether a lane's actual bar reaches to the end of its planned one, or beyond."""
    return bool(lane.planned and lane.actual and lane.planned.span.end <= lane.actual.span.end)


def _remaining(lane: LaneBars, chart: BarChart, share_done: float | None) -> Cell:
    """Give the planned work that lies after the actual bar, or if none does, that not yet done."""
    if lane.planned is None or lane.actual is None:
        return ""
    done_to = lane.actual.span.end
    ahead = (Period(max(start, done_to), end) for start, end in lane.planned.stretches)
    work = sum((work_in(period, chart.axis, chart.work_time) for period in ahead), timedelta())
    if work:
        return _length_cell(work, chart)
    if share_done is None:
        return _length_cell(lane.planned.work - lane.actual.work, chart)
    return _length_cell(lane.planned.work * (1 - share_done), chart)


def _listed(texts: Sequence[str]) -> Cell:
    """Give a bar's amounts in their order, or its words with each only once. 1 is a mere mark."""
    if set(texts) <= {"1"}:
        return ""
    if all(amount_in(text) is not None for text in texts):
        return "; ".join(map(_rounded, texts))
    return "; ".join(dict.fromkeys(texts))


def _rounded(amount: str) -> str:
    """Cut what a formula gave, such as 33.333333333333, to what its cell would show."""
    whole, _, decimals = amount.partition(".")
    is_plain = whole.isdecimal() and decimals.isdecimal()
    return f"{round(float(amount), 4):.15g}" if is_plain and len(decimals) > 4 else amount
