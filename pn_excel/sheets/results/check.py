"""The Check sheet: the DCMA 14-point assessment of a schedule, and four checks of our own."""

from collections.abc import Sequence
from typing import NamedTuple

from pn_excel.engine.analysis.dcma.findings import CheckResult
from pn_excel.engine.results.schedule import Schedule
from pn_excel.sheets import look
from pn_excel.sheets.language import Language, Text, format_number
from pn_excel.sheets.page import Page
from pn_excel.sheets.results.report import (
    DAYS,
    Field,
    Report,
    add_long_table,
    add_prose,
    add_section,
    add_table,
    blank_field,
    finish_page,
)


class Check(NamedTuple):
    """The words for one check."""

    title: Text
    looks_for: Text


class _Offender(NamedTuple):
    """An activity, or the two ends of a relation, that a check has listed."""

    check: CheckResult
    activity_ids: tuple[str, ...]


CHECKS = {
    "missing_logic": Check(
        Text("1. Missing logic"),
        Text("No predecessor or no successor, apart from the first and the last."),
    ),
    "leads": Check(Text("2. Leads"), Text("Relations with a negative minimum lag.")),
    "lags": Check(Text("3. Lags"), Text("Relations with a positive minimum lag.")),
    "finish_to_start": Check(
        Text("4. Relation types"),
        Text("The share of relations that are finish to start. The findings list the others."),
    ),
    "hard_constraints": Check(
        Text("5. Hard constraints"),
        Text("Constraints that fix a date or forbid a later one."),
    ),
    "high_float": Check(
        Text("6. High float"), Text("Work with more total float than Long float on Settings.")
    ),
    "negative_float": Check(
        Text("7. Negative float"),
        Text("Work that is too late for a constraint or the deadline."),
    ),
    "high_duration": Check(
        Text("8. High duration"),
        Text("Work with more days left than Long duration on Settings."),
    ),
    "invalid_dates": Check(
        Text("9. Invalid dates"),
        Text(
            "Actuals after the data date, or work that is due or begun before it with no actual. "
            "Needs a data date."
        ),
    ),
    "resources": Check(
        Text("10. Resources"),
        Text(
            "Work with neither resources nor a cost, or in an overload. Needs a plan with "
            "resources or costs."
        ),
    ),
    "missed_finishes": Check(
        Text("11. Missed finishes"),
        Text(
            "Work that the baseline finishes by the data date, and that finishes later. Needs a "
            "baseline and a data date."
        ),
    ),
    "critical_path_test": Check(
        Text("12. Critical path test"),
        Text("A long delay to the most critical work must move the finish as far."),
    ),
    "cpli": Check(
        Text("13. Critical path length index"),
        Text(
            "The time that is left, divided by the time that is needed. Needs a deadline or a "
            "baseline."
        ),
    ),
    "bei": Check(
        Text("14. Baseline execution index"),
        Text("Activities finished, divided by those due by now. Needs a baseline and a data date."),
    ),
    "dangling_start": Check(
        Text("Dangling start"),
        Text("It has predecessors, but none holds back its start."),
    ),
    "dangling_finish": Check(
        Text("Dangling finish"),
        Text("It has successors, but none waits for its finish."),
    ),
    "redundant_relations": Check(
        Text("Redundant relations"),
        Text("Relations that could be deleted, since others already keep the same order."),
    ),
    "tight_maximum_lags": Check(
        Text("Maximum lags with no slack"),
        Text("Any delay of the successor breaks the lag. Needs maximum lags."),
    ),
}
_VERDICTS = {"pass": Text("pass"), "fail": Text("fail"), "not applicable": Text("not applicable")}
_COLOURS = {"pass": look.GOOD, "fail": look.CRITICAL, "not applicable": look.MUTED}

_TITLE_WIDTH = 32
_RESULT_WIDTH = 15
_FIGURE_WIDTH = 10
_TEXT_WIDTH = 88
_RESULT_COLUMN = 1


def check_page(report: Report, schedule: Schedule, checks: Sequence[CheckResult]) -> Page:
    """Make the Check sheet: each check's result, and on a new page what each one listed."""
    say = report.say
    widths = (_TITLE_WIDTH, _RESULT_WIDTH, _FIGURE_WIDTH, _FIGURE_WIDTH, _TEXT_WIDTH)
    page = report.new_page("check", say("Check"), widths)
    add_section(page, _tally(say, checks))
    explanation = say(
        "This is advice, on unfinished work. The first 14 are the DCMA points. "
        "The limits are on Settings."
    )
    add_prose(page, explanation)
    _add_results(page, say, checks)
    _add_offenders(page, say, schedule, checks)
    return finish_page(page)


def summary_lines(say: Language, checks: Sequence[CheckResult]) -> list[str]:
    """Sum the checks up in text: how many passed, and then a line for each that failed."""
    summary = [_tally(say, checks)]
    for check in checks:
        if check.status == "fail":
            title = say(CHECKS[check.key].title)
            subjects = say.format_field(check.subjects, "")
            summary.append(f"{title}: {_value(check)} ({_limit(check)})  {subjects}")
    return summary


def _tally(say: Language, checks: Sequence[CheckResult]) -> str:
    statuses = [check.status for check in checks]
    return say(
        "Passed: {passed}. Failed: {failed}. Not applicable: {other}.",
        passed=statuses.count("pass"),
        failed=statuses.count("fail"),
        other=statuses.count("not applicable"),
    )


def _value(check: CheckResult) -> str:
    if check.value is None:
        return ""
    return _figure(check, check.value)


def _limit(check: CheckResult) -> str:
    if check.limit is None:
        return ""
    sign = "≥" if check.is_minimum else "≤"
    return f"{sign} {_figure(check, check.limit)}"


def _figure(check: CheckResult, value: float) -> str:
    """Write a check's value or limit, with more decimals where rounding would hide a miss."""
    figure = format_number(value)
    looks_like_limit = value != check.limit and figure == format_number(check.limit or 0)
    if check.status == "fail" and looks_like_limit:
        figure = f"{value:.4f}"
    if check.is_percent:
        return f"{figure}%"
    return figure


def _add_results(page: Page, say: Language, checks: Sequence[CheckResult]) -> None:
    def title(check: CheckResult) -> str:
        return say(CHECKS[check.key].title)

    def looks_for(check: CheckResult) -> str:
        return say(CHECKS[check.key].looks_for)

    fields = [
        Field(say("Check"), _TITLE_WIDTH, look.TEXT.but(bold=True), title),
        Field(say("Result"), _RESULT_WIDTH, DAYS, lambda check: say(_VERDICTS[check.status])),
        Field(say("Found"), _FIGURE_WIDTH, DAYS, _value),
        Field(say("Limit"), _FIGURE_WIDTH, DAYS, _limit),
        Field(say("What it looks for"), _TEXT_WIDTH, look.PROSE, looks_for),
    ]
    add_table(page, fields, checks)
    for row, check in zip(page.rows[-len(checks) :], checks, strict=True):
        styles = list(row.styles)
        styles[_RESULT_COLUMN] = DAYS.but(bold=True, colour=_COLOURS[check.status])
        row.styles = styles


def _add_offenders(
    page: Page, say: Language, schedule: Schedule, checks: Sequence[CheckResult]
) -> None:
    offenders = []
    for check in checks:
        offenders += [_Offender(check, activity_ids) for activity_ids in check.items]
    if not offenders:
        return

    def title(offender: _Offender) -> str:
        return say(CHECKS[offender.check.key].title)

    def result(offender: _Offender) -> str:
        return say(_VERDICTS[offender.check.status])

    def activities(offender: _Offender) -> str:
        labels = (schedule[activity_id].activity.label for activity_id in offender.activity_ids)
        return "  →  ".join(labels)

    fields = [
        Field(say("Check"), _TITLE_WIDTH, look.TEXT, title),
        Field(say("Result"), _RESULT_WIDTH, DAYS, result),
        blank_field(_FIGURE_WIDTH, DAYS),
        blank_field(_FIGURE_WIDTH, DAYS),
        Field(say("Activities"), _TEXT_WIDTH, look.PROSE, activities),
    ]
    page.breaks.append(len(page.rows))
    add_section(page, say("Findings"))
    add_long_table(page, fields, offenders)
