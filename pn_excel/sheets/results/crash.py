"""The Time and cost sheet: the time-cost curve, and what to shorten to reach a point on it."""

import math
from collections.abc import Sequence
from operator import attrgetter

from pn_excel.engine.analysis.crash.findings import CostPoint, CrashPlan, TimeCost
from pn_excel.engine.results.schedule import Schedule, ScheduledActivity
from pn_excel.sheets import look
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import Area, Chart, Page, Row, Series, Style, Value
from pn_excel.sheets.results.report import (
    DAYS,
    Field,
    Report,
    add_prose,
    add_section,
    add_table,
    ensure_rows,
    finish_page,
    rounded,
)

# On the left are two charts, and under them the tables of what to shorten.
_ID_WIDTH = 12
_NAME_WIDTH = 46
_DAYS_WIDTH = 11
_NEW_DURATION_WIDTH = 12
_EXTRA_COST_WIDTH = 14
_LEFT_WIDTHS = (
    _ID_WIDTH,
    _NAME_WIDTH,
    _DAYS_WIDTH,
    _DAYS_WIDTH,
    _NEW_DURATION_WIDTH,
    _EXTRA_COST_WIDTH,
)
_LEFT_COLUMNS = len(_LEFT_WIDTHS)
_COSTS_CHART = Area(top=8, left=0, bottom=26, right=1)
_CLOSE_UP_CHART = _COSTS_CHART._replace(left=2, right=_LEFT_COLUMNS - 1)

# On the right is the table of the curve.
_GUTTER_WIDTH = 3
_COST_WIDTH = 15
_CURVE_WIDTHS = (_DAYS_WIDTH, _COST_WIDTH, _COST_WIDTH, _COST_WIDTH)
_CURVE_STYLES = (DAYS, look.MONEY, look.MONEY, look.MONEY)
_CURVE_TOP = 4
_CURVE_LEFT = _LEFT_COLUMNS + 1

_HEADLINE_HEIGHT = 19
_HEADLINE = look.TEXT.but(bottom=None, format="General")


def crash_page(report: Report, schedule: Schedule, time_cost: TimeCost) -> Page:
    """Make the Time and cost sheet."""
    say = report.say
    widths = (*_LEFT_WIDTHS, _GUTTER_WIDTH, *_CURVE_WIDTHS)
    page = report.new_page("crash", say("Time and cost"), widths)
    main_headline, *other_headlines = headlines(say, schedule, time_cost)
    page.rows.append(Row([main_headline], [look.SECTION], _HEADLINE_HEIGHT))
    for headline in other_headlines:
        page.rows.append(Row([headline], [_HEADLINE], _HEADLINE_HEIGHT))
    ensure_rows(page, _COSTS_CHART.bottom + 1)

    add_section(page, say("To reach the cheapest duration"))
    _add_crash_plan(page, say, schedule, time_cost.cheapest)
    if time_cost.for_target:
        if time_cost.meets_target:
            add_section(page, say("To meet the target"))
        else:
            add_section(page, say("To reach the shortest duration"))
        _add_crash_plan(page, say, schedule, time_cost.for_target)
    add_prose(page, say("Your durations on Activities are unchanged."), columns=_LEFT_COLUMNS)

    _add_curve_table(page, say, time_cost)
    _add_charts(page, say, time_cost.curve)
    page.one_page = True
    return finish_page(page)


def headlines(say: Language, schedule: Schedule, time_cost: TimeCost) -> list[str]:
    """Give the cheapest, the planned, the target and the shortest duration, with their costs."""
    planned = time_cost.curve[0]
    shortest = time_cost.curve[-1]
    cheapest = time_cost.cheapest.point

    cheapest_line = say(
        "The cheapest duration is {days:days}, at a total cost of {cost}.",
        days=cheapest.duration,
        cost=float(cheapest.total_cost),
    )
    if schedule.plan.start and cheapest.duration < planned.duration:
        finish = schedule.date_after(cheapest.duration)
        cheapest_line += " " + say("It ends on {date}.", date=finish)
    planned_line = say(
        "As planned it is {days:days}, at {cost}.",
        days=planned.duration,
        cost=float(planned.total_cost),
    )
    shortest_line = say(
        "The shortest possible is {days:days}, at {cost}.",
        days=shortest.duration,
        cost=float(shortest.total_cost),
    )

    lines = [cheapest_line, planned_line]
    if time_cost.for_target:
        lines.append(_target_line(say, time_cost, time_cost.for_target))
    lines.append(shortest_line)
    if not time_cost.is_exact:
        caveat = say(
            "These are the best found, each confirmed by rescheduling. "
            "A cheaper or shorter way may exist."
        )
        lines.append(caveat)
    return lines


def _target_line(say: Language, time_cost: TimeCost, crash_plan: CrashPlan) -> str:
    if not time_cost.meets_target:
        return say("The target of {days:days} cannot be met.", days=time_cost.target)
    return say(
        "The target of {days:days} can be met for {cost} more in direct cost.",
        days=time_cost.target,
        cost=float(crash_plan.extra_cost),
    )


def _add_crash_plan(page: Page, say: Language, schedule: Schedule, crash_plan: CrashPlan) -> None:
    days_by_id = crash_plan.shorten
    if not days_by_id:
        add_prose(page, say("Nothing needs to be shortened."), columns=_LEFT_COLUMNS)
        return

    def days_cut(activity: ScheduledActivity) -> Value:
        return rounded(days_by_id[activity.id])

    def new_duration(activity: ScheduledActivity) -> Value:
        return rounded(activity.duration - days_by_id[activity.id])

    def extra_cost(activity: ScheduledActivity) -> Value:
        cost_per_day = activity.activity.crash_cost_per_day
        assert cost_per_day is not None
        return days_by_id[activity.id] * cost_per_day

    fields = [
        Field(say("ID"), _ID_WIDTH, look.TEXT, attrgetter("id")),
        Field(say("Name"), _NAME_WIDTH, look.PROSE, attrgetter("name")),
        Field(say("Duration"), _DAYS_WIDTH, DAYS, lambda activity: rounded(activity.duration)),
        Field(say("Shorten by"), _DAYS_WIDTH, DAYS.but(bold=True), days_cut),
        Field(say("New duration"), _NEW_DURATION_WIDTH, DAYS, new_duration),
        Field(say("Extra cost"), _EXTRA_COST_WIDTH, look.MONEY, extra_cost),
    ]
    add_table(page, fields, [schedule[activity_id] for activity_id in days_by_id])


def _add_curve_table(page: Page, say: Language, time_cost: TimeCost) -> None:
    """Write the curve's points beside the rows that are there, and mark the cheapest."""
    ensure_rows(page, _CURVE_TOP + 1 + len(time_cost.curve))
    titles = [say("Duration"), say("Direct cost"), say("Indirect cost"), say("Total cost")]
    _put_curve_row(page.rows[_CURVE_TOP], titles, [look.HEADER] * len(titles))
    marked_styles = [style.but(bold=True, fill=look.PALE) for style in _CURVE_STYLES]
    for row, point in enumerate(time_cost.curve, _CURVE_TOP + 1):
        duration = rounded(point.duration)
        is_cheapest = point.duration == time_cost.cheapest.point.duration
        styles = marked_styles if is_cheapest else _CURVE_STYLES
        values = [duration, point.direct_cost, point.indirect_cost, point.total_cost]
        _put_curve_row(page.rows[row], values, styles)


def _put_curve_row(row: Row, values: Sequence[Value], styles: Sequence[Style]) -> None:
    row.extra_cells = dict(enumerate(zip(values, styles, strict=True), _CURVE_LEFT))


def _add_charts(page: Page, say: Language, curve: Sequence[CostPoint]) -> None:
    """Chart the three costs, and the total alone. Beside the others its dip is too shallow."""
    durations, direct, indirect, total = (
        Area(_CURVE_TOP, column, _CURVE_TOP + len(curve), column)
        for column in range(_CURVE_LEFT, _CURVE_LEFT + len(_CURVE_WIDTHS))
    )
    total_series = Series(total, look.CRITICAL, "marked")
    all_series = [
        Series(direct, look.WORK, "marked"),
        Series(indirect, look.HEADING_BAR, "marked"),
        total_series,
    ]
    longest = curve[0].duration
    shortest = curve[-1].duration
    x_range = (max(0, math.floor(shortest) - 1), math.ceil(longest) + 1)
    x_title = say("Duration in working days")
    page.charts.append(Chart(_COSTS_CHART, durations, all_series, x_title, say("Cost"), x_range))
    y_range = _round_range([point.total_cost for point in curve])
    close_up = Chart(
        _CLOSE_UP_CHART, durations, [total_series], x_title, say("Total cost"), x_range, y_range
    )
    page.charts.append(close_up)


def _round_range(costs: Sequence[float]) -> tuple[float, float]:
    """Find round numbers just below and just above all of these costs."""
    spread = max(1, max(costs) - min(costs))
    step = 10 ** math.floor(math.log10(spread))
    below = (math.ceil(min(costs) / step) - 1) * step
    above = (math.floor(max(costs) / step) + 1) * step
    return below, above
