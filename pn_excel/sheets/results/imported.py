"""The Import sheet: what was not carried over, and how our dates compare with the source's."""

from collections.abc import Sequence
from datetime import date

from pn_excel.engine.results.schedule import Difference
from pn_excel.plan import Problem
from pn_excel.sheets import look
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


def import_page(report: Report, headline: str, remarks: Sequence[Problem], differences: Sequence[Difference]) -> Page:
    say = report.say
    widths = fitting((each.activity.id for each in differences), 12, 30), 50, 16, 20, 20
    page = report.page("", say("Import"), widths)
    add_section(page, say("Not carried over as it was"))
    for remark in remarks:
        add_prose(page, say.line(remark), look.PROSE)
    if not remarks:
        add_prose(page, say("Nothing was left out."))
    add_section(page, say("Comparison with the source, at the time of import"))
    add_prose(page, headline, look.PROSE.but(bold=True))

    def shown(value: date | float) -> str:
        return say.format_field(value if isinstance(value, date) else float(value), "")

    if differences:
        fields = [
            Field(say("ID"), widths[0], look.TEXT, lambda each: each.activity.id),
            Field(say("Name"), widths[1], look.PROSE, lambda each: each.activity.name),
            Field(say("What differs"), widths[2], look.TEXT, lambda each: say(each.title)),
            Field(say("In the source"), widths[3], DAYS, lambda each: shown(each.source)),
            Field(say("Here"), widths[4], DAYS, lambda each: shown(each.ours)),
        ]
        add_long_table(page, fields, differences)
    return finished(page)
