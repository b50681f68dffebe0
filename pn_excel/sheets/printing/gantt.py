"""The pages of the printed bar chart, put together from its table, axis, links and bars."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pn_excel.engine.results.outline import OutlineRow
from pn_excel.engine.results.schedule import Schedule
from pn_excel.plan.dates import day_of
from pn_excel.sheets.printing.axis import Axis, draw_axis, tiles
from pn_excel.sheets.printing.bar_names import write_names
from pn_excel.sheets.printing.bars import PrintedBar
from pn_excel.sheets.printing.clearance import broken_around
from pn_excel.sheets.printing.frame import (
    FOOTER_HEIGHT,
    INK,
    MARGIN,
    PAPER_SIZES,
    draw_rule,
    titled_scene,
)
from pn_excel.sheets.printing.legend import Legend
from pn_excel.sheets.printing.links import Links
from pn_excel.sheets.printing.pagination import paginate
from pn_excel.sheets.printing.progress_line import draw_deadline, draw_progress_line
from pn_excel.sheets.printing.table import BODY_TOP, PrintedRow, Table
from pn_excel.sheets.results.bars import first_open_day
from pn_excel.sheets.results.colouring import Colouring
from pn_excel.sheets.results.columns import Fields
from pn_excel.sheets.results.positions import (
    baseline_extent,
    day_off_test,
    deadline_position,
    early_extent,
    position,
)
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.results.segments import bar_segments
from pn_excel.sheets.scene import Scene, TextLabel

_MOST_ROWS_ON_A4 = 30
_MOST_DAYS_ON_A4 = 27  # of a look-ahead, each with its own label
_TABLE_SHARE = 0.45  # of the width between the margins
_LEAST_TABLE_WIDTH = 470
_MOST_TABLE_WIDTH = 760
_LOOKAHEAD_EXTRA_WIDTH = 40
_MOST_STRETCH_TO_DEADLINE = 0.35  # of the time that the bars take
_ROW_RULE_WEIGHT = 0.25
_MESSAGE_DROP = 20  # under the header
_MESSAGE_SIZE = 10


class _PlacedRow(NamedTuple):
    """A row of the outline, and the y of its middle on the page."""

    outline_row: OutlineRow
    middle: float


class Gantt:
    """A bar chart for paper, with logic links, the baseline and the progress line.

    With a `window` of days, as ordinals, it is a look-ahead. That shows just those days, is not
    tiled, and has no progress line or deadline, no names on its bars and no bars for its headings.
    """

    def __init__(
        self,
        report: Report,
        schedule: Schedule,
        fields: Fields,
        outline: Sequence[OutlineRow],
        window: range | None = None,
        colouring: Colouring | None = None,
    ) -> None:
        self._report = report
        self._schedule = schedule
        self._window = window
        self._colouring = colouring
        self._activities = [outline_row.item for outline_row in outline]
        self.paper = report.options.paper
        if self.paper == "auto":
            has_few_days = len(window or ()) <= _MOST_DAYS_ON_A4
            self.paper = "A4" if has_few_days and len(outline) <= _MOST_ROWS_ON_A4 else "A3"
        self._size = PAPER_SIZES[self.paper]

        open_day = first_open_day(report)
        # Where the data date is drawn: at the start of the first day that is still to be worked.
        self._today = position(day_of(open_day)) if open_day else None
        self._deadline: float | None = None
        if report.plan.deadline is not None and not window:
            self._deadline = deadline_position(report.plan.deadline, schedule)
        self._is_day_off = day_off_test(schedule, self._activities)
        self._table = Table(fields, outline, self._table_room())
        self._legend = Legend(
            report.say,
            self._size.width,
            colouring,
            has_progress=self._today is not None,
            has_deadline=self._deadline is not None,
        )
        room = self._size.height - BODY_TOP - FOOTER_HEIGHT - self._legend.height
        self._pages, self._row_height = paginate(self._table.rows, room)
        self._links = Links(schedule, report.say, self._row_height)

    def _table_room(self) -> float:
        room = max(_LEAST_TABLE_WIDTH, (self._size.width - 2 * MARGIN) * _TABLE_SHARE)
        if self._window:
            room += _LOOKAHEAD_EXTRA_WIDTH
        return min(_MOST_TABLE_WIDTH, room)

    def scenes(self, title: str) -> Iterator[Scene]:
        """Draw each page of rows, across all the tiles in which it has a bar."""
        axes = self._axes()
        for rows in self._pages:
            for axis in _axes_with_bars(axes, rows):
                page_title = title
                if len(axes) > 1:
                    part = self._report.say(
                        "part {number} of {count} in time",
                        number=axes.index(axis) + 1,
                        count=len(axes),
                    )
                    page_title = f"{title} ({part})"
                yield self._page(page_title, rows, axis)

    def _axes(self) -> list[Axis]:
        left = self._table.right
        right = self._size.width - MARGIN
        if self._window:
            return [Axis(self._window.start, self._window.stop, left, right)]
        ends: list[float] = []
        for activity in self._activities:
            ends += early_extent(activity)
            if activity.baseline:
                ends += baseline_extent(activity.baseline)
        first = min(ends)
        last = max(ends)
        scale = self._report.options.time_scale
        axes = tiles(first, last, left, right, scale)

        # The axis runs on to a deadline that is near, unless that would take another page.
        reach = last + (last - first) * _MOST_STRETCH_TO_DEADLINE
        if self._deadline is not None and axes[-1].last < self._deadline <= reach:
            stretched = tiles(first, self._deadline, left, right, scale)
            if len(stretched) == len(axes):
                return stretched
        return axes

    def _page(self, title: str, rows: Sequence[PrintedRow], axis: Axis) -> Scene:
        scene = titled_scene(self._report, self.paper, title)
        placed, bottom = self._draw_table(scene, rows)
        draw_axis(scene, axis, bottom, self._report, self._is_day_off)

        chart = self._chart(axis, placed, bottom)
        scene.add(chart)

        if not rows:
            message = self._report.say("No open work lies in these weeks.")
            scene.labels.append(
                TextLabel(MARGIN, bottom + _MESSAGE_DROP, message, _MESSAGE_SIZE, INK)
            )
        self._legend.draw(scene, chart, self._table.has_actual_dates(rows))
        return scene

    def _draw_table(
        self, scene: Scene, rows: Sequence[PrintedRow]
    ) -> tuple[list[_PlacedRow], float]:
        """Draw the rows and the header. Return where each row lies, and where the last ends."""
        placed = []
        y = float(BODY_TOP)
        for row in rows:
            height = row.height(self._row_height)
            self._table.draw_row(scene, row, y, height)
            placed.append(_PlacedRow(row.outline_row, y + height / 2))
            y += height
            draw_rule(scene, y, _ROW_RULE_WEIGHT)
        self._table.draw_header(scene)
        return placed, y

    def _chart(self, axis: Axis, rows: Sequence[_PlacedRow], bottom: float) -> Scene:
        """Draw what lies over the grid of one page: the bars, their names and all the lines."""
        chart = Scene(self._size.width, self._size.height)
        activity_rows = [row for row in rows if not row.outline_row.members]
        middles = {row.outline_row.item.id: row.middle for row in activity_rows}
        self._links.draw(chart, axis, middles)
        bars = {row.outline_row.item.id: self._draw_bar(chart, axis, row) for row in activity_rows}

        # A look-ahead has no room for names on its bars, and the names in the table are near.
        if not self._window:
            for row in rows:
                if row.outline_row.members:
                    self._draw_bar(chart, axis, row)
            self._draw_progress(chart, axis, activity_rows, bottom)
            if self._deadline is not None:
                draw_deadline(chart, axis, self._deadline, bottom)
            notes = self._links.max_lag_notes(middles)
            named = [bar.named(notes.get(activity_id, "")) for activity_id, bar in bars.items()]
            write_names(chart, axis, [bar for bar in named if bar])
        chart.lines = broken_around(chart.lines, chart.labels)
        return chart

    def _draw_bar(self, chart: Scene, axis: Axis, row: _PlacedRow) -> PrintedBar:
        activity = row.outline_row.item
        shade = self._colouring.fill_of(activity) if self._colouring else None
        bar = PrintedBar(chart, axis, activity, row.middle, shade)
        bar.draw(bar_segments(row.outline_row, self._schedule, self._today))
        return bar

    def _draw_progress(
        self, scene: Scene, axis: Axis, activity_rows: Sequence[_PlacedRow], bottom: float
    ) -> None:
        if self._today is None or not axis.holds(self._today):
            return
        rows = [(row.outline_row.item, row.middle) for row in activity_rows]
        shares_done = self._report.work_done.shares_done
        draw_progress_line(scene, axis, self._today, rows, shares_done, bottom)


def _axes_with_bars(axes: Sequence[Axis], rows: Sequence[PrintedRow]) -> Sequence[Axis]:
    """Choose the tiles in which any of these rows has work, or else the first."""
    extents = [early_extent(row.outline_row.item) for row in rows if not row.outline_row.members]
    filled = []
    for axis in axes:
        if any(axis.overlaps(start, finish) for start, finish in extents):
            filled.append(axis)
    return filled or axes[:1]
