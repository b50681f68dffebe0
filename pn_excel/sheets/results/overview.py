"""The right half of Summary: the top of the WBS and what drives the finish, on one time scale."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pn_excel.engine.results.outline import OutlineRow, outline_rows
from pn_excel.engine.results.schedule import Schedule, ScheduledActivity
from pn_excel.sheets import look
from pn_excel.sheets.date_styles import widest_date_text
from pn_excel.sheets.look import BAR_GAP
from pn_excel.sheets.page import Area, ColumnFormat, Page, Row, Style, Value
from pn_excel.sheets.results.bars import CellsByColumn
from pn_excel.sheets.results.columns import percent_complete_of
from pn_excel.sheets.results.periods import ticks
from pn_excel.sheets.results.positions import early_extent, position
from pn_excel.sheets.results.report import SPACER_HEIGHT, Report, ensure_rows
from pn_excel.sheets.results.timeline import PIXELS_PER_CHARACTER

_PERCENT_FORMAT = '0"%"'

_GUTTER_WIDTH = 5
_NAME_WIDTH = 32
_FIGURE_WIDTH = 9
_BAR_COLUMN_WIDTH = 6 / PIXELS_PER_CHARACTER
_BAR_COLUMNS = 60
_MARGIN_COLUMNS = 1  # at each end of the bars
_LEAST_COLUMNS_PER_TICK = 9

_MOST_BRANCHES = 12
_MOST_CRITICAL_ACTIVITIES = 8
_DEEPEST_LEVEL = 3
_LEAST_BRANCHES = 3  # one or two say too little

_BAR = Style(align="center", bottom=BAR_GAP)
_TICK = look.HEADER_LEFT.but(bold=False, wrap=False, left=look.LINE)


class _Block(NamedTuple):
    """A list of bars under one title. Beside each is its percent complete, or its days left."""

    title: str
    lines: Sequence[OutlineRow]
    most_shown: int
    shows_percent: bool


def add_overview(page: Page, top: int, report: Report, schedule: Schedule) -> None:
    """Add both lists of bars to the right of what the sheet holds, from the row `top` down."""
    say = report.say
    chart = _OverviewChart(page, top, report, schedule)
    branches = _top_of_wbs(schedule)
    chart.add(_Block(say("The job in outline"), branches, _MOST_BRANCHES, report.shows_work_done))
    critical_work = _open_critical_work(schedule)
    chart.add(
        _Block(
            say("What drives the finish"),
            critical_work,
            _MOST_CRITICAL_ACTIVITIES,
            shows_percent=False,
        )
    )
    page.rows.append(Row(height=SPACER_HEIGHT))


def _top_of_wbs(schedule: Schedule) -> list[OutlineRow]:
    """The rows of the highest WBS level that has `_LEAST_BRANCHES`, or else of the deepest tried.

    Activities that lie above that level are among them. Milestones are too, but do not count.
    """
    lines = outline_rows(schedule, deepest=_DEEPEST_LEVEL)
    for depth in range(_DEEPEST_LEVEL + 1):
        level = [
            line
            for line in lines
            if line.depth == depth or (line.depth < depth and not line.members)
        ]
        if sum(not line.item.is_milestone for line in level) >= _LEAST_BRANCHES:
            break
    return level


def _open_critical_work(schedule: Schedule) -> list[OutlineRow]:
    path = (schedule[activity_id] for activity_id in schedule.critical_path)
    return [
        OutlineRow(activity)
        for activity in path
        if activity.status != "complete" and not activity.is_milestone
    ]


def _first_and_longest(lines: Sequence[OutlineRow], most: int) -> list[OutlineRow]:
    """Keep the first line, which is what matters now, and the longest others, in their order."""
    lengths = [line.item.ef - line.item.es for line in lines]
    longest_first = sorted(range(1, len(lines)), key=lengths.__getitem__, reverse=True)
    kept = [0, *longest_first[: most - 1]]
    return [lines[index] for index in sorted(kept)]


def _distinct_names(lines: Sequence[OutlineRow]) -> list[str]:
    """Name each line within its column. If two activities read alike, all get their IDs."""
    names = [_short_title(line.code, line.item.name or line.item.id) for line in lines]
    if len(set(names)) == len(names):
        return names
    return [
        name if line.members else _short_title(line.item.id, line.item.name)
        for line, name in zip(lines, names, strict=True)
    ]


def _short_title(code: str, name: str) -> str:
    """Fit a name in its column, after its code if it has one, spaced as in the outline."""
    if not code:
        return look.shorten_to_fit(name, _NAME_WIDTH)
    code = look.shorten_to_fit(code, _NAME_WIDTH / 2)
    return f"{code}  {look.shorten_to_fit(name, _NAME_WIDTH - look.text_width(code))}"


def _days_left(schedule: Schedule, activity: ScheduledActivity) -> float:
    """Count the days left on the project's calendar, like every other figure on the page."""
    resumes = schedule.day_number(activity.resumes) if activity.resumes else activity.es
    return round(activity.ef - resumes, 2)


class _OverviewChart:
    """Columns for a name, a figure and a bar, which are filled from the top down."""

    def __init__(self, page: Page, top: int, report: Report, schedule: Schedule) -> None:
        self._page = page
        self._report = report
        self._schedule = schedule
        self._row = top

        page.widths.append(ColumnFormat(_GUTTER_WIDTH))
        self._name_column = len(page.widths)
        self._figure_column = self._name_column + 1
        self._first_bar_column = self._figure_column + 1
        page.widths += [ColumnFormat(_NAME_WIDTH), ColumnFormat(_FIGURE_WIDTH)]
        page.widths += [ColumnFormat(_BAR_COLUMN_WIDTH)] * _BAR_COLUMNS

        extents = [early_extent(activity) for activity in schedule.activities]
        self._start = min(start for start, _ in extents)
        days = max(1, max(finish for _, finish in extents) - self._start)
        self._days_per_column = days / (_BAR_COLUMNS - 2 * _MARGIN_COLUMNS)

    def add(self, block: _Block) -> None:
        """Add a header, the bars and an empty row. A block with no lines adds nothing."""
        if not block.lines:
            return
        self._add_header(block.title, self._figure_title(block))
        shown = _first_and_longest(block.lines, block.most_shown)
        for line, name in zip(shown, _distinct_names(shown), strict=True):
            if block.shows_percent:
                self._add_bar(line, name, percent_complete_of(self._report, line), _PERCENT_FORMAT)
            else:
                self._add_bar(line, name, _days_left(self._schedule, line.item), "General")
        if len(block.lines) > block.most_shown:
            note = self._report.say(
                "{shown} of {count} are shown: the first and the longest ones.",
                shown=block.most_shown,
                count=len(block.lines),
            )
            self._add_row({self._name_column: (note, look.SUBTITLE)})
        self._row += 1

    def _figure_title(self, block: _Block) -> str:
        say = self._report.say
        if block.shows_percent:
            return say("Done")
        if self._schedule.has_progress:
            return say("Days left")
        return say("Days")

    def _column_at(self, when: float) -> int:
        """The sheet column that holds a position."""
        columns_in = _MARGIN_COLUMNS + int((when - self._start) / self._days_per_column)
        return self._first_bar_column + min(_BAR_COLUMNS - 1, columns_in)

    def _add_row(self, cells: CellsByColumn) -> None:
        ensure_rows(self._page, self._row + 1)
        row = self._page.rows[self._row]
        row.styles = list(row.styles)
        row.extra_cells = cells
        self._row += 1

    def _add_header(self, title: str, figure_title: str) -> None:
        columns = range(self._name_column, self._first_bar_column + _BAR_COLUMNS)
        cells: CellsByColumn = dict.fromkeys(columns, (None, look.HEADER))
        cells[self._name_column] = title, look.HEADER_LEFT
        cells[self._figure_column] = figure_title, look.HEADER
        label_width = look.text_width(widest_date_text(self._report.say.dates.month_and_year))
        columns_per_tick = max(_LEAST_COLUMNS_PER_TICK, math.ceil(label_width / _BAR_COLUMN_WIDTH))
        last = self._start + self._days_per_column * (_BAR_COLUMNS - 2 * _MARGIN_COLUMNS)
        spacing = columns_per_tick * self._days_per_column
        for tick in ticks(self._start, last, spacing, self._report.is_dated, self._report.say):
            column = self._column_at(tick.position)
            room = (columns.stop - column) * _BAR_COLUMN_WIDTH
            # With no room for its label, a period still ends the one before it.
            label = tick.label if look.text_width(tick.label) < room else None
            cells[column] = label, _TICK
        self._add_row(cells)

    def _add_bar(self, line: OutlineRow, name: str, figure: Value, figure_format: str) -> None:
        activity = line.item
        cells: CellsByColumn = {
            self._name_column: (name, look.TEXT),
            self._figure_column: (figure, look.CENTRED.but(format=figure_format)),
        }
        start, finish = early_extent(activity)
        first = self._column_at(start)
        is_critical = any(member.critical for member in line.members or [activity])
        colour = look.CRITICAL if is_critical else look.WORK
        if activity.is_milestone:
            cells[first - 1] = "◆", _BAR.but(colour=colour)
            right = min(first + 1, len(self._page.widths) - 1)
            self._page.merged.append(Area(self._row, first - 1, self._row, right))
        else:
            columns = range(first, max(first + 1, self._column_at(finish)))
            first_open = self._first_open_column(activity, columns)
            for column in columns:
                fill = look.DONE if column < first_open else colour
                cells[column] = None, _BAR.but(fill=fill)
        self._add_row(cells)

    def _first_open_column(self, activity: ScheduledActivity, columns: range) -> int:
        """Where the done part of a bar ends. Work in progress keeps at least one column open."""
        data_date = self._report.plan.data_date
        if activity.status == "complete":
            return columns.stop
        if activity.status == "in progress" and data_date:
            return min(self._column_at(position(data_date)), columns.stop - 1)
        return columns.start
