"""The tables under the chart: the pace, the idle days, the trade-off and the clashes."""

from collections.abc import Sequence
from datetime import datetime
from operator import attrgetter

from pn_excel.engine.analysis.crews.findings import CrewAnalysis, CrewTime, Pace, TradeOffPoint
from pn_excel.engine.analysis.flowline.findings import Clash
from pn_excel.engine.results.schedule import Schedule
from pn_excel.sheets import look
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import Page, Value
from pn_excel.sheets.results.report import (
    DAYS,
    Field,
    Report,
    add_count_of_unlisted,
    add_prose,
    add_section,
    add_table,
    rounded,
)

# The columns that all four tables share, in characters.
WIDTHS = (38, 22, 22, 22, 50)
_MOST_PACES = 5
_MOST_CLASHES = 200
_DECIMALS = 2


def summary_lines(say: Language, analysis: CrewAnalysis, clashes: Sequence[Clash]) -> list[str]:
    """Put the findings into a few sentences."""
    lines = [
        say(
            "Duration: {days:days}. Crews idle: {idle:days}. Clashes: {count}.",
            days=analysis.duration,
            idle=analysis.idle_days,
            count=len(clashes),
        )
    ]
    if pace := analysis.slowest_trade:
        lines.append(
            say(
                "The pace is set by {trade}: working {percent}% faster would gain {days:days}.",
                trade=pace.trade,
                percent=pace.percent_faster,
                days=pace.days_gained,
            )
        )
    return lines


def add_lists(
    page: Page, report: Report, schedule: Schedule, analysis: CrewAnalysis, clashes: Sequence[Clash]
) -> None:
    """Add the four lists to a page whose first columns are `WIDTHS`."""
    say = report.say
    if analysis.crews:
        _add_paces(page, say, analysis)
        _add_idle_days(page, say, schedule, analysis.crews)
        _add_trade_off(page, report, schedule, analysis)
    else:
        add_section(page, say("Idle days of each crew"))
        _add_text(page, say("No activity has a Crew, so there are no idle days to list."))
    _add_clashes(page, report, schedule, clashes)


def _add_text(page: Page, text: str) -> None:
    add_prose(page, text, columns=len(WIDTHS))


def _days(days: float) -> float:
    return round(days, _DECIMALS)


def _add_paces(page: Page, say: Language, analysis: CrewAnalysis) -> None:
    add_section(page, say("The trade that sets the pace"))
    paces = [pace for pace in analysis.paces if pace.days_gained > 0][:_MOST_PACES]
    if not paces:
        _add_text(page, say("No one trade would shorten the job by working faster."))
        return

    def faster(pace: Pace) -> str:
        return f"{pace.percent_faster:g}%"

    fields = [
        Field(say("Trade"), WIDTHS[0], look.PROSE, attrgetter("trade")),
        Field(say("If faster by"), WIDTHS[1], DAYS, faster),
        Field(say("Days gained"), WIDTHS[2], DAYS, lambda pace: _days(pace.days_gained)),
    ]
    add_table(page, fields, paces)


def _add_idle_days(
    page: Page, say: Language, schedule: Schedule, crews: Sequence[CrewTime]
) -> None:
    def longest_wait(crew: CrewTime) -> str | None:
        wait = max(crew.waits, key=attrgetter("days"), default=None)
        if wait is None or not wait.days:
            return None
        activity = schedule[wait.before_id].activity
        return say("{days:days} before {activity}", days=wait.days, activity=activity.label)

    add_section(page, say("Idle days of each crew"))
    fields = [
        Field(say("Crew"), WIDTHS[0], look.PROSE, attrgetter("crew")),
        Field(say("Number of activities"), WIDTHS[1], DAYS, lambda crew: len(crew.activity_ids)),
        Field(say("Days at work"), WIDTHS[2], DAYS, lambda crew: _days(crew.work_days)),
        Field(say("Idle days"), WIDTHS[3], DAYS, lambda crew: _days(crew.idle_days)),
        Field(say("Longest wait"), WIDTHS[4], look.PROSE, longest_wait),
    ]
    add_table(page, fields, crews)


def _add_trade_off(page: Page, report: Report, schedule: Schedule, analysis: CrewAnalysis) -> None:
    say = report.say
    points = analysis.trade_off
    add_section(page, say("From the shortest duration to the least waiting"))
    if not points:
        _add_text(page, say("The crews cannot work in the order of their rows."))
        return
    previous_points = dict(zip(points[1:], points, strict=False))

    def saved_per_day(point: TradeOffPoint) -> float | None:
        previous = previous_points.get(point)
        if previous is None or point.duration == previous.duration:
            return None
        return _days((previous.idle_days - point.idle_days) / (point.duration - previous.duration))

    def setting(point: TradeOffPoint) -> str | None:
        rules = [say("wait least")] if point is points[0] else []
        if not point.idle_days:
            rules.append(say("never wait"))
        return ", ".join(rules) or None

    def finish(point: TradeOffPoint) -> Value:
        return schedule.date_after(point.duration) if report.is_dated else rounded(point.duration)

    date_style = DAYS.but(format=say.dates.date) if report.is_dated else DAYS
    fields = [
        Field(say("Finish"), WIDTHS[0], date_style.but(align="left"), finish),
        Field(say("Duration"), WIDTHS[1], DAYS, lambda point: _days(point.duration)),
        Field(say("Idle days saved by each extra day"), WIDTHS[2], DAYS, saved_per_day),
        Field(say("Idle days"), WIDTHS[3], DAYS, lambda point: _days(point.idle_days)),
        Field(say("Crews"), WIDTHS[4], look.PROSE, setting),
    ]
    add_table(page, fields, points)
    if not analysis.is_exact:
        _add_text(page, say("Each of these can be achieved, but a better one may exist."))


def _add_clashes(page: Page, report: Report, schedule: Schedule, clashes: Sequence[Clash]) -> None:
    say = report.say
    add_section(page, say("Clashes"))
    if not clashes:
        _add_text(page, say("No two activities still to do are in one place at one time."))
        return

    def start(clash: Clash) -> Value:
        when = schedule.date_or_day_number(clash.start)
        return report.start_value(0, when) if isinstance(when, datetime) else rounded(when)

    def finish(clash: Clash) -> Value:
        when = schedule.date_or_day_number(clash.finish)
        if not isinstance(when, datetime):
            return rounded(when)
        return report.finish_value(0, when, when if clash.start == clash.finish else None)

    def label(index: int, clash: Clash) -> str:
        return schedule[clash.ids[index]].activity.label

    fields = [
        Field(say("Activity"), WIDTHS[0], look.PROSE, lambda clash: label(0, clash)),
        Field(say("Location"), WIDTHS[1], DAYS.but(wrap=True), attrgetter("location")),
        Field(say("Start"), WIDTHS[2], report.time_style, start),
        Field(say("Finish"), WIDTHS[3], report.time_style, finish),
        Field(say("Clashes with"), WIDTHS[4], look.PROSE, lambda clash: label(1, clash)),
    ]
    add_table(page, fields, clashes[:_MOST_CLASHES])
    add_count_of_unlisted(page, say, len(clashes), _MOST_CLASHES)
