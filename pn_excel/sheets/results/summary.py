"""The Summary sheet: one page for a director.

This module makes its left half, and `overview.py` its right half. The planner's details, from
`details.py`, lie below it and are not printed.
"""

from collections.abc import Iterator
from datetime import date
from operator import attrgetter

from pn_excel.engine.results.schedule import Schedule, ScheduledActivity, last_day
from pn_excel.engine.updates.work_done import as_percent
from pn_excel.sheets import look
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import Page, Row, Value
from pn_excel.sheets.results.details import add_details
from pn_excel.sheets.results.overview import add_overview
from pn_excel.sheets.results.report import (
    DAYS,
    ROW_HEIGHT,
    SPACER_HEIGHT,
    VERDICT,
    Fact,
    Field,
    Report,
    add_facts,
    add_prose,
    add_table,
    finish_page,
    rounded,
)
from pn_excel.sheets.results.work_done import uncounted_work

_LABEL_WIDTH = 30
_DATE_WIDTH = 21
_FIGURE_WIDTH = 12
_LEAST_TIME_WIDTH = 9
_VERDICT_HEIGHT = 24
_TABLES_HEIGHT = 500  # points, which their rows are stretched to fill
_TALLEST_STRETCHED_ROW = 24
_ROWS_UNDER_TABLES = 2  # a spacer and the notes
_MOST_MILESTONES = 7
_VERDICT = VERDICT.but(size=13)
_PERCENT = DAYS.but(format='0.0"%"')


def summary_page(report: Report, schedule: Schedule) -> Page:
    """Make the Summary sheet. The client's has no details below its page."""
    say = report.say
    time_width = max(_LEAST_TIME_WIDTH, report.time_width)
    widths = (_LABEL_WIDTH, _DATE_WIDTH, time_width, time_width)
    page = report.new_page("summary", say("Summary"), widths)
    page.rows.append(Row([_verdict(say, schedule)], [_VERDICT], _VERDICT_HEIGHT))
    page.rows.append(Row(height=SPACER_HEIGHT))

    top = len(page.rows)
    page.rows.append(Row([say("Dates")], [look.HEADER_LEFT] * 2, ROW_HEIGHT))
    add_facts(page, _date_facts(report, schedule))
    add_facts(page, _progress_facts(report))
    _add_milestones(page, report, schedule)
    add_overview(page, top, report, schedule)
    add_prose(page, _notes(report, schedule))
    _stretch_rows(page, top)

    page.one_page = True
    finish_page(page)
    if not report.is_for_client:  # what could be gained is the contractor's own business
        add_details(page, report, schedule)
    return page


def _verdict(say: Language, schedule: Schedule) -> str:
    """Say when the job finishes, and how that compares with the baseline and the deadline."""
    if schedule.finish:
        finish = say.full_date(last_day(schedule.finish, schedule.start))
        sentences = [say("The job finishes on {date}.", date=finish)]
    else:
        sentences = [say("The job takes {days:days}.", days=schedule.duration)]
    days_behind = _days_behind_baseline(schedule)
    if days_behind is not None:
        sentences.append(_baseline_sentence(say, days_behind))
    days_to_spare = schedule.days_to_deadline
    if days_to_spare is not None:
        sentences.append(_deadline_sentence(say, days_to_spare))
    return " ".join(sentences)


def _baseline_sentence(say: Language, days_behind: float) -> str:
    if days_behind > 0:
        return say("That is {days:days} behind the baseline.", days=days_behind)
    if days_behind < 0:
        return say("That is {days:days} ahead of the baseline.", days=-days_behind)
    return say("That is as in the baseline.")


def _deadline_sentence(say: Language, days_to_spare: float) -> str:
    if days_to_spare < 0:
        return say("The deadline is missed by {days:days}.", days=-days_to_spare)
    if days_to_spare > 0:
        return say("The deadline is met with {days:days} to spare.", days=days_to_spare)
    return say("The deadline is just met.")


def _days_behind_baseline(schedule: Schedule) -> float | None:
    """How much later the job finishes than in the baseline, or None if it has none."""
    finishes = [activity.baseline.ef for activity in schedule.activities if activity.baseline]
    if not finishes:
        return None
    return rounded(schedule.duration - max(finishes))


def _date_facts(report: Report, schedule: Schedule) -> Iterator[Fact]:
    say = report.say
    plan = report.plan
    time_style = report.time_style
    day_style = DAYS.but(format=say.dates.date)
    if schedule.start and schedule.counted_from:
        yield Fact(say("Start"), report.start_value(0, schedule.counted_from), time_style)
        if schedule.start.date() != schedule.counted_from.date():
            yield Fact(
                say("First activity starts"), report.start_value(0, schedule.start), time_style
            )
    yield Fact(say("Finish"), report.project_finish(schedule), time_style)
    yield Fact(say("Duration in working days"), rounded(schedule.duration), DAYS)

    baselines = [activity.baseline for activity in schedule.activities if activity.baseline]
    if baselines:
        last = max(baselines, key=attrgetter("ef"))
        baseline_finish = report.finish_value(last.ef, last.finish, last.start)
        yield Fact(say("Baseline finish"), baseline_finish, time_style)
        yield Fact(say("Working days later"), _days_behind_baseline(schedule), DAYS)
    if plan.deadline is not None:
        deadline_style = day_style if isinstance(plan.deadline, date) else DAYS
        yield Fact(say("Deadline"), plan.deadline, deadline_style)
    if plan.data_date:
        yield Fact(say("Data date"), plan.data_date, day_style)


def _progress_facts(report: Report) -> Iterator[Fact]:
    if not report.shows_work_done:
        return
    say = report.say
    work_done = report.work_done
    label = say("Work done, by cost") if work_done.is_by_cost else say("Work done, by duration")
    yield Fact(label, as_percent(work_done.earned), _PERCENT)
    planned = work_done.planned
    if planned is not None:
        yield Fact(say("Due by now in the baseline"), as_percent(planned), _PERCENT)


def _main_milestones(schedule: Schedule) -> list[ScheduledActivity]:
    """Choose the few milestones to show, in order of date. The last is always among them."""
    milestones = [activity for activity in schedule.activities if activity.is_milestone]
    if not milestones:
        return []
    *earlier, last = sorted(milestones, key=attrgetter("ef"))
    earlier.sort(key=_milestone_rank)
    return sorted([*earlier[: _MOST_MILESTONES - 1], last], key=attrgetter("ef"))


def _milestone_rank(milestone: ScheduledActivity) -> tuple[bool, bool, float]:
    """Put open milestones before those reached, critical ones before others, and late first."""
    return milestone.status == "complete", not milestone.critical, -milestone.ef


def _add_milestones(page: Page, report: Report, schedule: Schedule) -> None:
    milestones = _main_milestones(schedule)
    if not milestones:
        return
    say = report.say

    def status(milestone: ScheduledActivity) -> Value:
        if milestone.status == "complete":
            return say("reached")
        return None

    date_style = report.time_style.but(align="left")
    status_title = say("Status") if schedule.has_progress else ""
    variance_title = say("Days later") if report.plan.baseline else ""
    variance_format = "+0.#;-0.#;0" if report.with_times else "+0;-0;0"
    fields = [
        Field(say("Milestone"), _LABEL_WIDTH, look.TEXT, _short_name),
        Field(say("Date"), _DATE_WIDTH, date_style, report.early_finish),
        Field(status_title, _FIGURE_WIDTH, DAYS, status),
        Field(variance_title, _FIGURE_WIDTH, DAYS.but(format=variance_format), _finish_variance),
    ]
    while not fields[-1].title:
        fields.pop()
    page.rows.append(Row(height=ROW_HEIGHT))
    add_table(page, fields, milestones)


def _short_name(milestone: ScheduledActivity) -> str:
    return look.shorten_to_fit(milestone.name or milestone.id, _LABEL_WIDTH)


def _finish_variance(milestone: ScheduledActivity) -> Value:
    if milestone.baseline is None:
        return None
    return rounded(milestone.baseline.finish_variance)


def _notes(report: Report, schedule: Schedule) -> str:
    say = report.say
    notes = say("Days are working days. Red bars are critical, or hold critical work.")
    if any(activity.status != "not started" for activity in schedule.activities):
        notes += " " + say("The dark part of a bar lies before the data date.")
    if schedule.has_overdue_work:
        notes += " " + say(
            "Some open work lies before the data date, so the finish may be too early."
        )
    if report.shows_work_done:
        notes = " ".join([notes, *uncounted_work(say, report.work_done)])
    return notes


def _stretch_rows(page: Page, top: int) -> None:
    """Make the rows of the tables taller where they are too few to fill the page."""
    height = min(_TALLEST_STRETCHED_ROW, _TABLES_HEIGHT / (len(page.rows) - top))
    for row in page.rows[top:-_ROWS_UNDER_TABLES]:
        row.height = max(row.height or 0, height)
