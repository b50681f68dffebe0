"""The Summary sheet."""

from collections.abc import Iterator
from datetime import date

from pn_excel.engine.results.schedule import Schedule
from pn_excel.sheets import look
from pn_excel.sheets.page import Page, Style, Value
from pn_excel.sheets.results.report import (
    DAYS,
    Field,
    Report,
    add_facts,
    add_long_table,
    add_prose,
    add_section,
    add_table,
    finished,
    fitting,
    rounded,
)

Fact = tuple[str, Value, Style]


_MOST_SLIPS = 10


def _long(report: Report) -> Style:
    return (
        DAYS.but(format=report.say.style("long_date_time" if report.with_times else "long_date"))
        if report.dated
        else DAYS
    )


def _dates(report: Report, schedule: Schedule) -> Iterator[Fact]:
    say, plan = report.say, report.plan
    long = _long(report)
    day = DAYS.but(format=say.style("long_date"))
    if schedule.start and schedule.counted_from:
        yield say("Start"), report.start(0, schedule.counted_from), long
        if schedule.start.date() != schedule.counted_from.date():
            yield say("First activity starts"), report.start(0, schedule.start), long
    yield (
        say("Finish"),
        report.finish(schedule.duration, schedule.finish, schedule.start),
        long,
    )
    yield say("Duration in working days"), rounded(schedule.duration), DAYS
    if plan.deadline is not None:
        yield say("Deadline"), plan.deadline, day if isinstance(plan.deadline, date) else DAYS
    if plan.data_date:
        yield say("Data date"), plan.data_date, day
    if plan.rules != "standard":
        yield say("Rules"), plan.rules, DAYS
    yield say("Computed"), report.computed, DAYS.but(format=say.style("long_date_time"))


def _comparison(report: Report, schedule: Schedule) -> Iterator[Fact]:
    say = report.say
    for label, days in (
        (say("With no interruption"), schedule.duration_without_interruption),
        (say("As planned"), schedule.duration),
        (say("With every activity interruptible"), schedule.duration_all_interruptible),
    ):
        yield label, say("not possible") if days is None else rounded(days), DAYS


def _counts(report: Report, schedule: Schedule) -> Iterator[Fact]:
    say, activities = report.say, schedule.activities
    counts = {
        say("Activities"): len(activities),
        say("Milestones"): sum(each.is_milestone for each in activities),
        say("Critical activities"): sum(each.critical for each in activities),
        say("Interrupted activities"): sum(each.interruption > 0 for each in activities),
        say("Relations"): len(schedule.relations),
        say("Relations with a maximum lag"): sum(each.relation.max_lag is not None for each in schedule.relations),
    }
    if schedule.has_progress:
        counts[say("Activities complete")] = sum(each.status == "complete" for each in activities)
        counts[say("Activities in progress")] = sum(each.status == "in progress" for each in activities)
    if not report.is_for_client:
        counts[say("Warnings")] = sum(problem.severity == "warning" for problem in schedule.problems)
    return ((label, count, DAYS) for label, count in counts.items())


def _add_slips(page: Page, report: Report, schedule: Schedule, name_width: float) -> None:
    say = report.say
    stored = [(each, each.baseline) for each in schedule.activities if each.baseline]
    page.breaks.append(len(page.rows))
    add_section(page, say("Against the baseline"))
    facts: list[Fact] = []
    if stored:
        last = max((baseline for _, baseline in stored), key=lambda baseline: baseline.ef)
        facts += [
            (say("Baseline finish"), report.finish(last.ef, last.finish, last.start), _long(report)),
            (say("Working days later"), rounded(schedule.duration - last.ef), DAYS),
        ]
    facts += [
        (say("Activities added"), len(schedule.activities) - len(stored), DAYS),
        (say("Activities removed"), len(report.plan.baseline) - len(stored), DAYS),
    ]
    add_facts(page, facts)
    slipped = sorted(
        (pair for pair in stored if pair[1].finish_variance > 0), key=lambda pair: -pair[1].finish_variance
    )
    if slipped:
        add_section(page, say("What slipped most"))
        columns = [
            Field(say("Name"), name_width, look.PROSE, lambda each: each.name or each.id),
            Field(say("ID"), 24, look.TEXT, lambda each: each.id),
            Field(
                say("Baseline finish"),
                17,
                report.time_style,
                lambda each: report.finish(each.baseline.ef, each.baseline.finish, each.baseline.start),
            ),
            Field(say("Finish"), 17, report.time_style, report.early_finish),
            Field(say("Days later"), 12, DAYS, lambda each: rounded(each.baseline.finish_variance)),
        ]
        add_table(page, columns, [each for each, _ in slipped[:_MOST_SLIPS]])


def summary_page(report: Report, schedule: Schedule) -> Page:
    say = report.say
    path = [schedule[name] for name in schedule.critical_path]
    widths = fitting((each.name for each in path), 36, 60), 28, 20, 20, 12
    page = report.page("summary", say("Summary"), widths)
    add_section(page, say("Dates"))
    add_facts(page, _dates(report, schedule))
    for problem in schedule.problems:
        if problem.key.startswith("work_before_"):
            add_prose(page, say.message(problem), look.PROSE.but(colour=look.CRITICAL))
    if not report.is_for_client:  # what could be gained is the contractor's own business
        add_section(page, say("Duration and interruption, in working days"))
        add_facts(page, _comparison(report, schedule))
        if schedule.duration_without_interruption is None:
            add_prose(page, say("Without interruption the maximum lags cannot all be kept."))
    add_section(page, say("Counts"))
    add_facts(page, _counts(report, schedule))
    if report.plan.baseline:
        _add_slips(page, report, schedule, widths[0])
    if schedule.nodes:
        add_section(page, say("Node times"))
        left = report.time_style.but(align="left")
        columns = [
            Field(say("Node"), widths[0], look.TEXT, lambda node: node.node),
            Field(say("Earliest time"), widths[1], left, lambda node: report.start(node.earliest, node.earliest_date)),
            Field(say("Latest time"), 17, report.time_style, lambda node: report.start(node.latest, node.latest_date)),
            Field(say("Slack"), 17, DAYS, lambda node: rounded(node.latest - node.earliest)),
        ]
        add_table(page, columns, schedule.nodes)
    page.breaks += [len(page.rows)] if len(page.rows) > 22 or (len(page.rows) > 16 and len(path) > 8) else []
    add_section(page, say("Critical path"))
    columns = [
        Field(say("Name"), widths[0], look.PROSE, lambda each: each.name or each.id),
        Field(say("ID"), widths[1], look.TEXT, lambda each: each.id),
        Field(say("Start"), 17, report.time_style, report.early_start),
        Field(say("Finish"), 17, report.time_style, report.early_finish),
        Field(say("Duration"), 12, DAYS, lambda each: rounded(each.duration)),
    ]
    add_long_table(page, columns, path)
    return finished(page)
