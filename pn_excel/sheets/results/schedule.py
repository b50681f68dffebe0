"""The Schedule sheet."""

from collections.abc import Callable, Sequence
from functools import cache
from operator import attrgetter

from pn_excel.engine.results.outline import Line, lines_of
from pn_excel.engine.results.schedule import Baseline, Schedule, ScheduledActivity
from pn_excel.plan import Span
from pn_excel.sheets import look
from pn_excel.sheets.page import Page, Row, Style, Value, Width
from pn_excel.sheets.results.bars import GAP, BarChart
from pn_excel.sheets.results.report import DAYS, Field, Report, finished, fitting, header_row, rounded

_INDENT = 1.3  # characters for each level
_A4_WIDTH = 190  # characters that stay legible


def _duration(each: ScheduledActivity) -> Value:
    """Working days are a number. Elapsed days keep their unit, so that the two are not confused."""
    typed = each.activity.duration
    return str(typed) if isinstance(typed, Span) and typed.elapsed else rounded(each.duration)


def _fields(report: Report, lines: Sequence[Line], floats: bool) -> list[Field]:
    say = report.say

    def days(title: str, name: str, width: float = 7) -> Field:
        value = attrgetter(f"item.{name}")
        return Field(
            title, max(width, min(10, look.text_width(title) / 2 + 1)), DAYS, lambda line: rounded(value(line))
        )

    names = (" " * round(line.depth * _INDENT + 2 * bool(line.members)) + line.title for line in lines)
    fields = [
        Field(say("ID"), fitting((line.item.id for line in lines), 5, 30) + 1, look.TEXT, lambda line: line.item.id),
        Field(say("Name"), fitting(names, 12, 56), look.TEXT, lambda line: line.title),
        Field(say("Duration"), 9, DAYS, lambda line: _duration(line.item)),
        report.time_field(say("Early start"), lambda line: report.early_start(line.item)),
        report.time_field(say("Early finish"), lambda line: report.early_finish(line.item)),
    ]
    if floats:
        fields += [
            report.time_field(say("Late start"), lambda line: report.start(line.item.ls, line.item.late_start)),
            report.time_field(
                say("Late finish"),
                lambda line: report.finish(line.item.lf, line.item.late_finish, line.item.late_start),
            ),
            days(say("Total float"), "total_float"),
            days(say("Free float"), "free_float"),
        ]
    # A client gets these only where they say something, which leaves the chart more of the page.
    if floats and (not report.is_for_client or any(line.item.start_float != line.item.finish_float for line in lines)):
        fields += [days(say("Start float"), "start_float"), days(say("Finish float"), "finish_float")]
    if not report.is_for_client or any(line.item.interruption for line in lines):
        fields.append(
            Field(say("Interruption"), 12, DAYS, lambda line: None if line.members else rounded(line.item.interruption))
        )
    yes_no = say("no"), say("yes")
    fields.append(
        Field(
            say("Critical"),
            max(8, look.text_width(say("Critical")) / 2 + 2),
            DAYS,
            lambda line: None if line.members else yes_no[line.item.critical],
        )
    )
    plan = report.plan
    if any(each.calendar not in ("", plan.project_calendar.name) for each in plan.activities):
        width = fitting((each.calendar for each in plan.activities), 10, 22)
        fields.append(Field(say("Calendar"), width, look.TEXT, lambda line: line.item.activity.calendar))
    if report.schedule and report.schedule.has_progress:
        statuses = {"not started": None, "in progress": say("in progress"), "complete": say("complete")}
        fields += [
            Field(say("Status"), 11, DAYS, lambda line: statuses[line.item.status]),
            Field(say("Remaining"), 11, DAYS, lambda line: None if line.members else rounded(line.item.remaining)),
        ]
    return fields + (_baseline_fields(report) if plan.baseline else [])


def _baseline_fields(report: Report) -> list[Field]:
    def stored(value: Callable[[Baseline], Value]) -> Callable[[Line], Value]:
        return lambda line: value(line.item.baseline) if line.item.baseline else None

    say = report.say
    return [
        report.time_field(say("Baseline start"), stored(lambda each: report.start(each.es, each.start))),
        report.time_field(say("Baseline finish"), stored(lambda each: report.finish(each.ef, each.finish, each.start))),
        Field(say("Start variance"), 9, DAYS, stored(lambda each: rounded(each.start_variance))),
        Field(say("Finish variance"), 9, DAYS, stored(lambda each: rounded(each.finish_variance))),
    ]


def schedule_page(report: Report, schedule: Schedule, floats: bool = True) -> tuple[Page, str]:
    """The page, and the time scale that it uses."""
    lines = lines_of(schedule)
    fields = _fields(report, lines, floats)
    chart = BarChart(report, lines, len(fields), floats)
    page = report.page("schedule", report.say("Schedule"))
    page.widths = [Width(each.width) for each in fields]
    header = header_row(fields)
    header.height = max(header.height or 0, 28)
    page.rows += [*chart.hidden_rows(), Row([], [look.HEADER.but(top=GAP)] * len(fields), 18), header]
    first_row = len(page.rows)
    critical_column = next(index for index, each in enumerate(fields) if each.title == report.say("Critical"))

    @cache
    def styles(depth: int, is_heading: bool, is_critical: bool, wraps: bool) -> tuple[Style, ...]:
        row = [each.style.but(bold=True, fill=look.PALE) if is_heading else each.style for each in fields]
        row[1] = row[1].but(indent=min(depth, 15), wrap=wraps, format="General" if wraps else "@")
        marked = {"bold": True, "colour": look.CRITICAL} if is_critical else {"colour": look.MUTED}
        row[critical_column] = row[critical_column].but(**marked)
        return tuple(row)

    values, name_width = [each.value for each in fields], fields[1].width
    for line in lines:
        name = line.title
        count = look.lines_needed(name, name_width - line.depth * _INDENT) if len(name) > 20 or "\n" in name else 1
        hidden, beyond = chart.row(line)
        cells = [value(line) for value in values] + hidden
        style = styles(line.depth, bool(line.members), line.item.critical, count > 1)
        page.rows.append(Row(cells, style, look.height_for(min(count, 4)), level=line.depth, beyond=beyond))
    chart.draw(page, first_row)
    page.frozen, page.repeated = (first_row, 2), range(first_row)
    page.paper = report.paper(
        "A3" if sum(width.characters for width in page.widths if not width.hidden) > _A4_WIDTH else "A4"
    )
    return finished(page), chart.timeline.scale
