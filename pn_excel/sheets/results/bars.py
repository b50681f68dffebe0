"""The bar chart on a sheet, drawn from the pieces that `segments.py` lists.

It is a few conditional formats, which compare a hidden row of column numbers with hidden
values in each row. What a conditional format cannot draw, a symbol or a thick line, is an
ordinary cell. So is the bar in a row of several lines of text, which `block_bars.py` draws.

For example, a row whose hidden values are kind 2, first 3, last 6, done_last 4 and float_last 9 is
done in chart columns 3 and 4, critical work in 5 and 6, and float in 7 to 9.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import chain

from pn_excel.engine.results.outline import OutlineRow
from pn_excel.engine.results.schedule import ScheduledActivity, last_day
from pn_excel.plan import column_letters
from pn_excel.sheets import look
from pn_excel.sheets.look import BAR_GAP
from pn_excel.sheets.page import Area, ColumnFormat, ConditionalFormat, Page, Row, Style, Value
from pn_excel.sheets.results.block_bars import draw_in_blocks
from pn_excel.sheets.results.colouring import ALL_HUES, Colouring
from pn_excel.sheets.results.days_off import DaysOff
from pn_excel.sheets.results.legend import LegendEntry, add_legend, colour_entries
from pn_excel.sheets.results.positions import position
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.results.segments import Segment, bar_segments
from pn_excel.sheets.results.timeline import (
    Timeline,
    date_timeline,
    day_number_timeline,
    label_runs,
    scale_for,
)

CellsByColumn = dict[int, tuple[Value, Style]]

# The hidden values of a row, in their order. Chart columns count from 1 here, and 0 means none.
# The last is 1 if the activity does not work on the days off that its bar spans.
_HIDDEN_VALUES = (
    "kind",
    "first",
    "last",
    "pause_first",
    "pause_last",
    "float_last",
    "done_last",
    "rests",
)
_HIDDEN_WIDTH = 4

# The hidden value "kind" is one of these, and gives the bar its colour.
_WORK = 1
_CRITICAL = 2
_HEADING = 3
_EFFORT = 4
_FILLS = {
    _CRITICAL: look.CRITICAL,
    _WORK: look.WORK,
    _HEADING: look.HEADING_BAR,
    _EFFORT: look.EFFORT,
}
# With Colour by, work has one of these kinds instead: one for each shade of each hue.
_KINDS_BY_SHADE = {shade: kind for kind, shade in enumerate(chain(*ALL_HUES), _EFFORT + 1)}
_ALL_FILLS = _FILLS | {kind: shade for shade, kind in _KINDS_BY_SHADE.items()}
# The paler colour of work on a day off. All the shades of Colour by share one, to save formats.
_RESTING_FILLS = {look.DONE: "8F99A6", look.CRITICAL: "D69698", look.WORK: "A0C4E5"}
_RESTING_SHADE = "DDE0E4"

# How many rows above the first bar each of these lies.
_LEGEND_ABOVE = 5
_COLUMN_NUMBERS_ABOVE = 4
_DAYS_OFF_ABOVE = 3
_HEADER_ABOVE = 2

_PIXELS_PER_LETTER = 6  # in the header
_NOON = 12

DATA_DATE_COLOUR = "D9480F"
LOWER_HEADER_FILL = "DCE4EE"
_DATA_DATE_BORDER = ("medium", DATA_DATE_COLOUR)
_BASELINE_BORDER = ("thick", look.BASELINE)
_HEADER_BORDER = ("thin", look.WHITE)

_PLAIN = Style(bottom=BAR_GAP)
_ON_BASELINE = Style(bottom=_BASELINE_BORDER)
_ON_DATA_DATE = _PLAIN.but(left=_DATA_DATE_BORDER)
_MILESTONE = Style(size=11, align="center", bottom=BAR_GAP)
_UPPER_HEADER = Style(
    size=9,
    bold=True,
    colour=look.WHITE,
    fill=look.NAVY,
    align="center",
    left=_HEADER_BORDER,
    top=BAR_GAP,
)
_LOWER_HEADER = Style(
    size=9, colour=look.NAVY, fill=LOWER_HEADER_FILL, align="center", left=_HEADER_BORDER
)
_HIDDEN_NUMBER = Style(size=8)


def first_open_day(report: Report) -> date | None:
    """The data date, or the day after it if it lies after noon with no working time left.

    Project's status date is the close of a day, so the work still to come begins on the next.
    """
    data_date = report.plan.data_date
    if not isinstance(data_date, datetime) or not report.schedule:
        return data_date
    tomorrow = datetime.combine(data_date.date() + timedelta(1), time())
    if data_date.hour >= _NOON and not report.schedule.working_minutes("", data_date, tomorrow):
        return tomorrow.date()
    return data_date


def timeline_for(report: Report, activities: Sequence[ScheduledActivity], floats: bool) -> Timeline:
    """Make columns that hold these activities, their baseline and, with `floats`, their float."""
    wanted_scale = report.options.time_scale
    if report.is_dated:
        first, last = first_and_last_date(activities, floats)
        return date_timeline(first, last, scale_for(wanted_scale, (last - first).days), report.say)
    end = last_day_number(activities, floats)
    return day_number_timeline(0, end, scale_for(wanted_scale, end), report.say)


def first_and_last_date(activities: Sequence[ScheduledActivity], floats: bool) -> tuple[date, date]:
    """The days that the activities and their baseline span, and with `floats` their float."""
    starts = []
    finishes = []
    for activity in activities:
        starts.append(activity.early_start)
        finishes.append(activity.early_finish)
        if floats:
            finishes.append(activity.late_finish)
        if activity.baseline:
            starts.append(activity.baseline.start)
            finishes.append(activity.baseline.finish)
    known_starts = list(filter(None, starts))
    last_start = max(known_starts).date()
    last_finish = last_day(max(filter(None, finishes)))
    return min(known_starts).date(), max(last_start, last_finish)


def last_day_number(activities: Sequence[ScheduledActivity], floats: bool) -> float:
    """The day number on which the last bar of a plan with no dates ends."""
    finishes: list[float] = []
    for activity in activities:
        late_finish = activity.lf if floats else 0
        finishes += (activity.ef, late_finish)
        if activity.baseline:
            finishes.append(activity.baseline.ef)
    return max(finishes)


def add_time_header(page: Page, top: int, left: int, timeline: Timeline) -> None:
    """Write a timeline's labels into two existing rows. A label with no room is left out."""
    levels = ((timeline.upper, _UPPER_HEADER), (timeline.lower, _LOWER_HEADER))
    for row, (labels, style) in enumerate(levels, top):
        cells: CellsByColumn = {}
        filler = (None, style.but(left=None))
        for run in label_runs(labels):
            label = run.label
            first = left + run.first_column
            fits = label.letters * _PIXELS_PER_LETTER <= run.length * timeline.pixels
            value = label.value if fits else None
            cells |= dict.fromkeys(range(first, first + run.length), filler)
            cells[first] = value, style.but(format=label.format, wrap="\n" in str(label.value))
            if run.length > 1:
                page.merged.append(Area(row, first, row, first + run.length - 1))
        page.rows[row].extra_cells = cells


@dataclass(slots=True)
class Bar:
    """One row of the chart, while its segments are being drawn."""

    activity: ScheduledActivity
    kind: int
    cells: CellsByColumn  # by chart column, from 0
    is_filled: bool = False  # not for a milestone, a bar out of view or a look-ahead's heading
    # The hidden values of these names. Chart columns count from 1, and 0 means none.
    first: int = 0
    last: int = 0
    pause_first: int = 0
    pause_last: int = 0
    float_last: int = 0
    done_last: int = 0
    placed_pauses: Sequence[int] = ()  # the chart columns of stated or levelled ones, from 0

    @property
    def fill(self) -> str:
        """The colour of its work."""
        return _ALL_FILLS[self.kind]


class BarChart:
    """The chart beside a table. Take `hidden_rows`, then `row` for each line, and then `draw` it.

    `left` is the sheet column of the first hidden value. With a `window` the chart is a
    look-ahead: it shows just those columns, and its headings have no bars. Otherwise it makes its
    own `timeline`, unless it is given one.
    """

    def __init__(
        self,
        report: Report,
        lines: Sequence[OutlineRow],
        left: int,
        floats: bool,
        window: Timeline | None = None,
        timeline: Timeline | None = None,
        colouring: Colouring | None = None,
    ) -> None:
        assert report.schedule is not None
        self._report = report
        self._schedule = report.schedule
        self._hidden_left = left
        self._chart_left = left + len(_HIDDEN_VALUES)
        self._floats = floats
        self.colouring = colouring
        self._activities = [line.item for line in lines]
        self.timeline = window or timeline or timeline_for(report, self._activities, floats)

        self._is_lookahead = window is not None
        self._view_start = window.starts[0] if window else -math.inf
        self._view_end = window.starts[-1] + 1 if window else math.inf

        open_day = first_open_day(report)
        self._data_date = position(open_day) if open_day else None
        self.data_date_column = None
        starts = self.timeline.starts
        if self._data_date and starts[0] <= self._data_date <= starts[-1]:
            self.data_date_column = self.timeline.start_column(self._data_date)

        self._days_off = DaysOff(self._schedule, self._activities, self.timeline)

        # The legend explains only what has been drawn.
        self._drawn: set[str] = set()  # kinds of segment, and "actual" for an A after a date
        self._kinds_drawn: set[int] = set()
        self._open_work_drawn: list[ScheduledActivity] = []

    def hidden_rows(self) -> list[Row]:
        """Make the two rows that the formats consult: column numbers, and a 1 for each day off."""
        numbers: CellsByColumn = {}
        days_off: CellsByColumn = {}
        for index in range(len(self.timeline.starts)):
            column = self._chart_left + index
            numbers[column] = index + 1, _HIDDEN_NUMBER
            if index in self._days_off.columns:
                days_off[column] = 1, _HIDDEN_NUMBER
        return [Row(hidden=True, extra_cells=numbers), Row(hidden=True, extra_cells=days_off)]

    def row(self, line: OutlineRow, is_tall: bool) -> tuple[list[Value], CellsByColumn | None]:
        """Give a row's hidden values, and its few cells that a conditional format cannot draw."""
        bar = self.bar_of(line)
        self._note_for_legend(bar)
        has_work = bar.kind not in (_HEADING, _EFFORT)
        rests = has_work and self._days_off.are_kept_by(
            bar.activity, range(bar.first, bar.last - 1)
        )

        cells = bar.cells
        if self.data_date_column in cells:
            value, style = cells[self.data_date_column]
            cells[self.data_date_column] = value, style.but(left=_DATA_DATE_BORDER)
        elif self.data_date_column is not None:
            cells[self.data_date_column] = None, _ON_DATA_DATE

        hidden: list[Value] = [
            bar.kind,
            bar.first,
            bar.last,
            bar.pause_first,
            bar.pause_last,
            bar.float_last,
            bar.done_last,
            int(rests),
        ]
        if is_tall:
            draw_in_blocks(cells, self._colours(bar, rests), _PLAIN, self.timeline.pixels)
            hidden = [bar.kind, *[0] * (len(hidden) - 1)]
        if not cells:
            return hidden, None
        return hidden, {self._chart_left + column: cell for column, cell in cells.items()}

    def _colours(self, bar: Bar, rests: bool) -> dict[int, str]:
        """The colour that the conditional formats would give each of a bar's columns, from 0."""
        colours = dict.fromkeys(range(bar.first - 1, bar.float_last), look.FLOAT)
        colours |= dict.fromkeys(range(bar.first - 1, bar.last), bar.fill)
        colours |= dict.fromkeys(range(bar.first - 1, bar.done_last), look.DONE)
        if rests:
            for column in self._days_off.columns.intersection(range(bar.first, bar.last - 1)):
                colours[column] = _RESTING_FILLS.get(colours[column], _RESTING_SHADE)
        if bar.pause_first:
            colours |= dict.fromkeys(range(bar.pause_first - 1, bar.pause_last), look.PAUSE)
        return colours | dict.fromkeys(bar.placed_pauses, look.PAUSE)

    def _note_for_legend(self, bar: Bar) -> None:
        if bar.activity.status != "not started" and self._report.is_dated:
            self._drawn.add("actual")
        if bar.float_last > bar.last:
            self._drawn.add("float")
        if not bar.is_filled:
            return
        if bar.done_last < bar.last:
            self._kinds_drawn.add(bar.kind)
            self._open_work_drawn.append(bar.activity)
        if bar.placed_pauses or 0 < bar.pause_first <= bar.pause_last:
            self._drawn.add("pause")
        if bar.done_last >= bar.first:
            self._drawn.add("done")

    def bar_of(self, line: OutlineRow) -> Bar:
        """Draw each of a row's segments."""
        bar = Bar(line.item, _bar_kind(line), {})
        if self.colouring and (shade := self.colouring.fill_of(line.item)):
            bar.kind = _KINDS_BY_SHADE[shade]
        is_lookahead_heading = self._is_lookahead and bool(line.members)
        for segment in bar_segments(line, self._schedule, self._data_date):
            if segment.kind in ("work", "heading", "milestone"):
                self._draw_extent(bar, segment, is_lookahead_heading)
            elif segment.kind == "float":
                if self._floats:
                    bar.float_last = self.timeline.finish_column(segment.finish) + 1
            elif segment.kind == "baseline":
                if not is_lookahead_heading:
                    self._draw_baseline(bar, segment)
            elif bar.is_filled:
                self._draw_over_work(bar, segment)
        return bar

    def _draw_extent(self, bar: Bar, segment: Segment, is_lookahead_heading: bool) -> None:
        """Set a bar's first and last column, and draw the diamond if it is a milestone.

        A bar that is not filled gets a `first` just after its `last`. No column lies between the
        two, and its float, which is painted from `first` on, still begins in the right place.
        """
        first = self.timeline.start_column(segment.start)
        last = max(first, self.timeline.finish_column(segment.finish))
        if not is_lookahead_heading and self._is_in_view(segment):
            if segment.kind == "milestone":
                if self._report.is_dated:
                    last = first
                else:  # it lies at the close of its day number
                    last = self.timeline.finish_column(segment.finish)
                bar.cells[last] = _milestone_cell(bar.activity, is_on_baseline=last in bar.cells)
                self._drawn.add("milestone")
            else:
                bar.is_filled = True
        bar.last = last + 1
        bar.first = first + 1 if bar.is_filled else bar.last + 1

    def _draw_baseline(self, bar: Bar, segment: Segment) -> None:
        if not self._is_in_view(segment):
            return
        self._drawn.add("baseline")
        last = self.timeline.finish_column(segment.finish)
        if self._report.is_dated or segment.start < segment.finish:
            first = self.timeline.start_column(segment.start)
        else:  # a milestone lies at the close of its day number
            first = last
        columns = range(first, max(first, last) + 1)
        bar.cells |= dict.fromkeys(columns, (None, _ON_BASELINE))

    def _draw_over_work(self, bar: Bar, segment: Segment) -> None:
        """Draw progress or a pause. A level of effort shows no progress."""
        if segment.kind == "pause":
            self._draw_placed_pause(bar, segment)
        elif segment.kind == "interruption":
            self._draw_interruption(bar, segment)
        elif segment.kind == "done" and bar.kind != _EFFORT:
            self._draw_done(bar, segment)
        elif segment.kind == "wait" and bar.kind != _EFFORT:
            self._draw_wait(bar, segment)

    def _draw_done(self, bar: Bar, segment: Segment) -> None:
        resumes = bar.activity.resumes
        if not resumes:
            bar.done_last = bar.last
            return
        # The day on which the work resumes does not count as done.
        done_until = min(segment.finish, resumes.toordinal())
        if done_until > self._view_start:
            bar.done_last = self.timeline.finish_column(done_until) + 1

    def _draw_wait(self, bar: Bar, segment: Segment) -> None:
        """Show started work that stands still past the data date for a day or more."""
        if int(segment.finish) == int(segment.start):
            return
        bar.pause_first = bar.done_last + 1
        bar.pause_last = max(bar.done_last, self.timeline.start_column(segment.finish))

    def _draw_placed_pause(self, bar: Bar, segment: Segment) -> None:
        """Draw a stated or levelled pause, by filling its cells with block characters.

        A bar may have several, and the hidden values hold only one. A cell's own fill would be
        covered by the bar's conditional format, but its text is not.
        """
        if not self._is_in_view(segment):
            return
        first = self.timeline.start_column(segment.start)
        last = self.timeline.finish_column(segment.finish)
        bar.placed_pauses = [*bar.placed_pauses, *range(first, last + 1)]
        for column in range(first, last + 1):
            _, style = bar.cells.get(column, (None, _PLAIN))
            bar.cells[column] = "█", style.but(colour=look.PAUSE, size=12, align="fill")

    def _draw_interruption(self, bar: Bar, segment: Segment) -> None:
        """Draw a pause whose time is not known, in the middle of the remaining work.

        It takes its share of those columns: at least one, and leaving at least one for the work.
        """
        columns_before = max(bar.done_last, self.timeline.start_column(segment.start))
        columns = bar.last - columns_before
        if columns < 2:
            return
        activity = bar.activity
        share = activity.interruption / (activity.interruption + activity.remaining)
        paused = min(columns - 1, max(1, round(columns * share)))
        columns_before += (columns - paused + 1) // 2
        bar.pause_first = columns_before + 1
        bar.pause_last = columns_before + paused

    def _is_in_view(self, segment: Segment) -> bool:
        return segment.start < self._view_end and segment.finish >= self._view_start

    def draw(self, page: Page, first_row: int) -> None:
        """Add the legend, the header, the columns and the conditional formats.

        Above `first_row` lie the legend, the two hidden rows and the two header rows, in that
        order.
        """
        add_time_header(page, first_row - _HEADER_ABOVE, self._chart_left, self.timeline)
        page.widths += [ColumnFormat(_HIDDEN_WIDTH, hidden=True)] * len(_HIDDEN_VALUES)
        page.widths += [ColumnFormat(self.timeline.characters, _PLAIN)] * len(self.timeline.starts)
        last_row = len(page.rows) - 1
        page.rules_area = Area(first_row, self._chart_left, last_row, len(page.widths) - 1)
        page.rules = self._conditional_formats(first_row)
        legend_area = Area(0, self._chart_left, first_row - _LEGEND_ABOVE, len(page.widths) - 1)
        add_legend(page, self._legend_entries(), legend_area, self.timeline, self._report.say)

    def _conditional_formats(self, first_row: int) -> list[ConditionalFormat]:
        """Make the formats for a pause, done work, each kind of bar, float and a day off.

        Work has two: a pale one for the days off within it, and then its own.

        The first that holds wins. Their formulas are written as for the chart's top left cell.
        """
        row_number = first_row + 1  # a formula counts rows from 1
        letter = column_letters(self._chart_left)
        column_number = f"{letter}${row_number - _COLUMN_NUMBERS_ABOVE}"
        day_off = f"{letter}${row_number - _DAYS_OFF_ABOVE}"
        hidden = {
            name: f"${column_letters(column)}{row_number}"
            for column, name in enumerate(_HIDDEN_VALUES, self._hidden_left)
        }

        def between(first: str, last: str, also: str = "") -> str:
            return f"AND({column_number}>={hidden[first]},{column_number}<={hidden[last]}{also})"

        def resting(condition: str, fill: str) -> ConditionalFormat:
            # The two ends keep their colour, so that a bar never seems shorter than it is.
            within = f"{column_number}>{hidden['first']},{column_number}<{hidden['last']}"
            return ConditionalFormat(
                f"AND({day_off}=1,{hidden['rests']}=1,{within},{condition})", fill
            )

        rules = [ConditionalFormat(between("pause_first", "pause_last"), look.PAUSE)]
        if "done" in self._drawn:
            is_done = f"{column_number}<={hidden['done_last']}"
            rules.append(resting(is_done, _RESTING_FILLS[look.DONE]))
        rules.append(ConditionalFormat(between("first", "done_last"), look.DONE))
        if self.colouring:
            rules.append(resting(f"{hidden['kind']}>{_EFFORT}", _RESTING_SHADE))
        # The first two are always there, so that an open sheet can be patched when they change.
        for kind in dict.fromkeys([_CRITICAL, _WORK, *sorted(self._kinds_drawn)]):
            fill = _ALL_FILLS[kind]
            is_of_kind = f"{hidden['kind']}={kind}"
            if fill in _RESTING_FILLS:
                rules.append(resting(is_of_kind, _RESTING_FILLS[fill]))
            rules.append(ConditionalFormat(between("first", "last", f",{is_of_kind}"), fill))
        rules.append(ConditionalFormat(between("first", "float_last"), look.FLOAT))
        rules.append(ConditionalFormat(f"{day_off}=1", look.DAY_OFF))
        return rules

    def _legend_entries(self) -> list[LegendEntry]:
        say = self._report.say
        drawn = self._drawn
        kinds = self._kinds_drawn
        milestone = _MILESTONE.but(colour=look.CRITICAL, bottom=None)
        baseline = Style(colour=look.BASELINE, align="center")
        has_data_date = self.data_date_column is not None
        if self.colouring:
            entries = colour_entries(self.colouring, self._open_work_drawn, say)
        else:
            entries = [
                LegendEntry(say("Critical work"), Style(fill=look.CRITICAL), _CRITICAL in kinds),
                LegendEntry(say("Other work"), Style(fill=look.WORK), _WORK in kinds),
            ]
        entries += [
            LegendEntry(say("Paused"), Style(fill=look.PAUSE), "pause" in drawn),
            LegendEntry(say("Float"), Style(fill=look.FLOAT), "float" in drawn),
            LegendEntry(say("Milestone"), milestone, "milestone" in drawn, "◆"),
            LegendEntry(say("Day off"), Style(fill=look.DAY_OFF), bool(self._days_off.columns)),
            LegendEntry(say("Done"), Style(fill=look.DONE), "done" in drawn),
            LegendEntry(say("Heading"), Style(fill=look.HEADING_BAR), _HEADING in kinds),
            LegendEntry(say("Level of effort"), Style(fill=look.EFFORT), _EFFORT in kinds),
            LegendEntry(say("Baseline"), baseline, "baseline" in drawn, "▬"),
            LegendEntry(say("Data date"), Style(right=_DATA_DATE_BORDER), has_data_date),
            LegendEntry(say("Actual date"), Style(size=9, align="center"), "actual" in drawn, "A"),
        ]
        return [entry for entry in entries if entry.is_shown]


def _bar_kind(line: OutlineRow) -> int:
    if line.item.activity.type == "level of effort":
        return _EFFORT
    if line.members:
        return _HEADING
    if line.item.critical:
        return _CRITICAL
    return _WORK


def _milestone_cell(milestone: ScheduledActivity, is_on_baseline: bool) -> tuple[Value, Style]:
    """Make a diamond, which is solid if the milestone is critical or has been reached."""
    border = _BASELINE_BORDER if is_on_baseline else BAR_GAP
    if milestone.critical:
        return "◆", _MILESTONE.but(colour=look.CRITICAL, bottom=border)
    if milestone.status == "complete":
        return "◆", _MILESTONE.but(colour=look.DONE, bottom=border)
    return "◇", _MILESTONE.but(colour=look.NAVY, bottom=border)
