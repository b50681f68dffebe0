"""What each row of Activities shows: its dates, its float, what drives it, and its bar."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from pn_excel.engine.results.outline import OutlineRow, WbsPath, rolled_up
from pn_excel.engine.results.schedule import Schedule, ScheduledActivity
from pn_excel.plan import Plan
from pn_excel.sheets.beside.chart import Axis, LetterChart
from pn_excel.sheets.page import Value
from pn_excel.sheets.results.columns import Columns
from pn_excel.sheets.results.driven_by import driven_by
from pn_excel.sheets.results.report import Report, rounded

# One of these stands before the letters of a bar, and gives the row's text its look.
HEADING_ROW = "H"
CRITICAL_ROW = "C"
OTHER_ROW = "-"


class RowResult(NamedTuple):
    """The results of one row, in the order of their columns."""

    bar: Value = None
    early_start: Value = None
    early_finish: Value = None
    total_float: Value = None
    driven_by: Value = None
    days_from_quantity: Value = None


class Results(NamedTuple):
    """The results of a whole sheet, and how to show them."""

    by_row: Mapping[int, RowResult]  # counted from 0
    axis: Axis = Axis()
    time_format: str = "General"


def results_of(report: Report, plan: Plan, room: int, is_coloured: bool = True) -> Results:
    """Lay a report's schedule out on the rows that `plan` was read from.

    The chart takes at most `room` columns. Unless `is_coloured`, it takes no notice of Colour by.
    """
    schedule = report.schedule
    assert schedule is not None
    lines = _lines_by_row(plan, schedule)
    colouring = Columns(report).colouring if is_coloured and report.options.colour_by else None
    chart = LetterChart(report, list(lines.values()), room, colouring)
    by_row = {}
    for row, line in lines.items():
        activity = line.item
        by_row[row] = RowResult(
            _kind_of(line) + chart.bar(line),
            report.early_start(activity),
            report.early_finish(activity),
            rounded(activity.total_float),
            driven_by(schedule, line, report.say),
            rounded(activity.duration) if activity.activity.is_duration_from_quantity else None,
        )
    return Results(by_row, chart.axis, report.time_style.format)


def _lines_by_row(plan: Plan, schedule: Schedule) -> dict[int, OutlineRow]:
    """Give each row its activity, or for a heading all the work under it."""
    scheduled_by_id = {activity.id: activity for activity in schedule.activities}
    lines = {}
    members: defaultdict[WbsPath, list[ScheduledActivity]] = defaultdict(list)
    for activity in plan.activities:
        scheduled = scheduled_by_id.get(activity.id)
        if scheduled is None or activity.source is None:
            continue
        lines[activity.source.row - 1] = OutlineRow(scheduled)
        for depth in range(len(activity.wbs)):
            members[activity.wbs[: depth + 1]].append(scheduled)
    for heading in plan.headings:
        if heading.source and heading.wbs in members:
            under = members[heading.wbs]
            span = rolled_up(under, heading.name, heading.own_cells)
            lines[heading.source.row - 1] = OutlineRow(span, members=under)
    return lines


def _kind_of(line: OutlineRow) -> str:
    if line.members:
        return HEADING_ROW
    if line.item.critical:
        return CRITICAL_ROW
    return OTHER_ROW
