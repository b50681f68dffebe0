"""What Summary tells the planner alone, below its printed page."""

from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from pn_excel.engine.results.schedule import NodeTimes, Schedule
from pn_excel.sheets import look
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import Page, Row, Value
from pn_excel.sheets.results.report import (
    DAYS,
    Fact,
    Field,
    Report,
    add_facts,
    add_prose,
    add_section,
    add_table,
    rounded,
)

_MOST_SLIPS = 10
_GAP_ABOVE_HEIGHT = 30


class _Widths(NamedTuple):
    """The widths of Summary's first columns, which every table here must use."""

    first: float
    second: float
    third: float
    fourth: float


def add_details(page: Page, report: Report, schedule: Schedule) -> None:
    """Add what interruption gains, some counts, the worst slips, node times and critical path."""
    say = report.say
    widths = _Widths(*(width.characters for width in page.widths[: len(_Widths._fields)]))
    page.rows += [
        Row(height=_GAP_ABOVE_HEIGHT),
        Row([say("For the planner. The rest of this sheet is not printed.")], [look.SUBTITLE]),
    ]
    _add_durations(page, say, schedule)
    add_section(page, say("Counts"))
    add_facts(page, _count_facts(report, schedule))
    _add_slips(page, say, schedule, widths)
    if schedule.nodes:
        _add_node_times(page, report, schedule, widths)
    _add_critical_path(page, report, schedule, widths)


def _add_durations(page: Page, say: Language, schedule: Schedule) -> None:
    durations = {
        say("With no interruption"): schedule.duration_without_interruption,
        say("As planned"): schedule.duration,
        say("With every activity interruptible"): schedule.duration_all_interruptible,
    }
    facts = []
    for label, days in durations.items():
        value = say("not possible") if days is None else rounded(days)
        facts.append(Fact(label, value, DAYS))
    add_section(page, say("Duration and interruption, in working days"))
    add_facts(page, facts)
    if schedule.duration_without_interruption is not None:
        return
    if any(activity.pauses for activity in schedule.activities):
        reason = say(
            "The levelled order depends on its pauses. To see the duration with none, turn "
            "interruption off and level again."
        )
    else:
        reason = say("Without interruption the maximum lags cannot all be kept.")
    add_prose(page, reason)


def _count_facts(report: Report, schedule: Schedule) -> Iterator[Fact]:
    say = report.say
    counts = _network_counts(say, schedule) | _tracking_counts(report, schedule)
    for label, count in counts.items():
        yield Fact(label, count, DAYS)
    if report.plan.rules != "standard":
        yield Fact(say("Rules"), report.plan.rules, DAYS)
    yield Fact(say("Computed"), report.computed, DAYS.but(format=say.dates.date_and_time))


def _network_counts(say: Language, schedule: Schedule) -> dict[str, int]:
    activities = schedule.activities
    links = schedule.relations
    with_max_lag = sum(link.relation.max_lag is not None for link in links)
    return {
        say("Activities"): len(activities),
        say("Milestones"): sum(activity.is_milestone for activity in activities),
        say("Critical activities"): sum(activity.critical for activity in activities),
        say("Interrupted activities"): sum(activity.interruption > 0 for activity in activities),
        say("Relations"): sum(link.relation.is_typed for link in links),
        say("Relations with a maximum lag"): with_max_lag,
        say("Warnings"): sum(problem.severity == "warning" for problem in schedule.problems),
    }


def _tracking_counts(report: Report, schedule: Schedule) -> dict[str, int]:
    """Count the progress, and the changes since the baseline, where the plan has them."""
    say = report.say
    activities = schedule.activities
    counts = {}
    if schedule.has_progress:
        statuses = [activity.status for activity in activities]
        counts[say("Activities complete")] = statuses.count("complete")
        counts[say("Activities in progress")] = statuses.count("in progress")
    if report.plan.baseline:
        in_baseline = sum(activity.baseline is not None for activity in activities)
        counts[say("Activities added")] = len(activities) - in_baseline
        counts[say("Activities removed")] = len(report.plan.baseline) - in_baseline
    return counts


def _name_fields(say: Language, widths: _Widths) -> list[Field]:
    return [
        Field(say("Name"), widths.first, look.PROSE, lambda activity: activity.name or activity.id),
        Field(say("ID"), widths.second, look.TEXT, attrgetter("id")),
    ]


def _add_slips(page: Page, say: Language, schedule: Schedule, widths: _Widths) -> None:
    slipped = [
        activity
        for activity in schedule.activities
        if activity.baseline and activity.baseline.finish_variance > 0
    ]
    if not slipped:
        return
    days_later = attrgetter("baseline.finish_variance")
    slipped.sort(key=days_later, reverse=True)
    days = Field(
        say("Days later"), widths.third, DAYS, lambda activity: rounded(days_later(activity))
    )
    add_section(page, say("What slipped most"))
    add_table(page, [*_name_fields(say, widths), days], slipped[:_MOST_SLIPS])


def _add_node_times(page: Page, report: Report, schedule: Schedule, widths: _Widths) -> None:
    say = report.say

    def earliest(node: NodeTimes) -> Value:
        return report.start_value(node.earliest, node.earliest_date)

    def latest(node: NodeTimes) -> Value:
        return report.start_value(node.latest, node.latest_date)

    fields = [
        Field(say("Node"), widths.first, look.TEXT, attrgetter("node")),
        Field(say("Earliest time"), widths.second, report.time_style.but(align="left"), earliest),
        Field(say("Latest time"), widths.third, report.time_style, latest),
        Field(say("Slack"), widths.fourth, DAYS, lambda node: rounded(node.latest - node.earliest)),
    ]
    add_section(page, say("Node times"))
    add_table(page, fields, schedule.nodes)


def _add_critical_path(page: Page, report: Report, schedule: Schedule, widths: _Widths) -> None:
    say = report.say
    fields = [
        *_name_fields(say, widths),
        report.time_field(say("Start"), report.early_start),
        report.time_field(say("Finish"), report.early_finish),
    ]
    add_section(page, say("Critical path"))
    add_table(page, fields, [schedule[activity_id] for activity_id in schedule.critical_path])
