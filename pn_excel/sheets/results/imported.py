"""The Import sheet: what was not carried over, and why any dates differ from the source's."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from pn_excel.engine.results.schedule import ScheduledActivity
from pn_excel.plan import Problem
from pn_excel.sheets import look
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import Page
from pn_excel.sheets.results.report import (
    DAYS,
    Field,
    Report,
    add_long_table,
    add_prose,
    add_section,
    finished,
    fitting,
)

COMPARED = ("Early start", "Early finish", "Late start", "Late finish", "Total float")
_MOST_CAUSES = 100


class Difference(NamedTuple):
    """One result in which another program disagrees with us."""

    activity: ScheduledActivity
    title: str
    source: date | float
    ours: date | float


class Cause(NamedTuple):
    """Where a chain of differences begins, and how many other activities differ because of it."""

    difference: Difference
    why: Problem
    followers: int

    @property
    def contradicts_logic(self) -> bool:
        return "_against_" in self.why.key


def stale_lines(say: Language, causes: Sequence[Cause]) -> list[str]:
    if not any(cause.contradicts_logic for cause in causes):
        return []
    return [
        say("Some of the source's dates contradict its own logic, so it was not rescheduled after its last changes.")
    ]


def import_page(
    report: Report,
    verdict: Sequence[str],
    warnings: Sequence[Problem],
    remarks: Sequence[Problem],
    causes: Sequence[Cause],
) -> Page:
    say = report.say
    widths = fitting((each.difference.activity.id for each in causes), 10, 24), 32, 13, 17, 17, 56, 11
    page = report.page("", say("Import"), widths)
    for warning in warnings:
        add_prose(page, say.message(warning), look.PROSE.but(bold=True, colour=look.CRITICAL))
    add_section(page, say("Not carried over as it was"))
    for remark in remarks:
        add_prose(page, say.line(remark), look.PROSE)
    if not remarks:
        add_prose(page, say("Nothing was left out."))
    add_section(page, say("Comparison with the source, at the time of import"))
    for line in verdict:
        add_prose(page, line, look.PROSE.but(bold=True))
    if causes:
        _add_causes(page, say, causes, widths)
    return finished(page)


def _add_causes(page: Page, say: Language, causes: Sequence[Cause], widths: Sequence[float]) -> None:
    def shown(value: date | float) -> str:
        return say.format_field(value if isinstance(value, date) else float(value), "")

    add_prose(page, say("Each row is the first activity of a chain that differs. The others only follow from it."))
    fields = [
        Field(say("ID"), widths[0], look.TEXT, lambda each: each.difference.activity.id),
        Field(say("Name"), widths[1], look.PROSE, lambda each: each.difference.activity.name),
        Field(say("What differs"), widths[2], look.TEXT, lambda each: say(each.difference.title)),
        Field(say("In the source"), widths[3], DAYS, lambda each: shown(each.difference.source)),
        Field(say("Here"), widths[4], DAYS, lambda each: shown(each.difference.ours)),
        Field(say("Why"), widths[5], look.PROSE, lambda each: say.message(each.why)),
        Field(say("Others that follow"), widths[6], DAYS, lambda each: each.followers),
    ]
    add_long_table(page, fields, causes[:_MOST_CAUSES])
    if len(causes) > _MOST_CAUSES:
        add_prose(page, say("{count} smaller chains are not listed.", count=len(causes) - _MOST_CAUSES))
