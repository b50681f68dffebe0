"""The table of why the finish moved in each period, on History and on a sheet of its own."""

from collections.abc import Sequence

from pn_excel.engine.history.findings import CausesByPeriod, Movement, PeriodCauses
from pn_excel.engine.updates.findings import CAUSES, BridgeStep
from pn_excel.sheets import look
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import Page, Row, Value
from pn_excel.sheets.results.changes import CAUSE_TITLES, SIGNED
from pn_excel.sheets.results.report import (
    ROW_HEIGHT,
    Field,
    Report,
    add_prose,
    finish_page,
    header_row,
)

LABEL_WIDTH = 46
_DAYS_WIDTH = 12


def period_causes_page(report: Report, causes: CausesByPeriod) -> Page:
    """Make the sheet that Compare adds when it compares with a closed period."""
    widths = [LABEL_WIDTH, *[_DAYS_WIDTH] * (len(CAUSES) + 1)]
    page = report.new_page("period_causes", report.say("By period"), widths)
    add_period_causes(page, report.say, causes)
    return finish_page(page)


def add_period_causes(page: Page, say: Language, causes: CausesByPeriod) -> None:
    """Add a row for each period and one for the total, with a column for each cause."""
    titles = [say("Finish moved"), *(say(CAUSE_TITLES[cause]) for cause in CAUSES)]
    fields = [Field(say("Period"), LABEL_WIDTH, look.PROSE, str)]
    fields += [Field(title, _DAYS_WIDTH, SIGNED, str) for title in titles]
    page.rows.append(header_row(fields))

    styles = [field.style for field in fields]
    for label, movement in labelled_movements(say, causes):
        page.rows.append(Row([label, *_days_of(movement)], styles, ROW_HEIGHT))
    total_styles = [style.but(bold=True, fill=look.PALE) for style in styles]
    page.rows.append(Row([say("Total"), *_days_of(causes.total)], total_styles, ROW_HEIGHT))
    explanation = say(
        "In working days, and later is positive. Each period is compared with the one before. "
        "One comparison across several periods has the same total, but may share it out otherwise."
    )
    add_prose(page, explanation)


def labelled_movements(say: Language, causes: CausesByPeriod) -> list[tuple[str, Movement | None]]:
    """List all that adds up to the total: each period, and any days that belong to none."""
    rows = [(_label(say, row), row.movement) for row in causes.rows]
    if causes.recounted:
        recounted = Movement(causes.recounted, (BridgeStep("calendars", causes.recounted),))
        rows.append((say("Recounted on today's calendar"), recounted))
    if causes.unexplained:
        rows.append(
            (say("In periods that could not be compared"), Movement(causes.unexplained, ()))
        )
    return rows


def _label(say: Language, row: PeriodCauses) -> str:
    if row.number is None:
        return say("Open: since {since}", since=row.since)
    return say("{number}: {since} to {until}", number=row.number, since=row.since, until=row.until)


def _days_of(movement: Movement | None) -> Sequence[Value]:
    """The cells of one row: its days, and those of each cause. A cause with none stays empty."""
    if movement is None:
        return [None] * (len(CAUSES) + 1)
    days_by_cause = {step.cause: step.days for step in movement.steps}
    return [movement.days, *(days_by_cause.get(cause) or None for cause in CAUSES)]
