"""What `publish --monthly` and its menu choices do, and the `notes` command that goes with them."""

from __future__ import annotations

from argparse import Namespace
from functools import partial
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json, files, output
from pn_excel.commands.common.answer import Answer, add_answer_flags, print_answer
from pn_excel.commands.common.declaration import Command
from pn_excel.commands.common.open_plan import open_plan

if TYPE_CHECKING:
    from pn_excel.actions.monthly import MonthlyOutcome
    from pn_excel.actions.recompute import Run
    from pn_excel.hosts import Host
    from pn_excel.hosts.excel import Excel
    from pn_excel.plan import Place

# These are in the Publish menu. With "pdf" in a choice the file is a PDF.
MENU = {
    "monthly": "Monthly report",
    "monthly_pdf": "Monthly report as PDF",
    "monthly_money": "Monthly report with money",
    "monthly_pdf_money": "Monthly report with money, as PDF",
    "monthly_notes": "Write this month's notes",
}
_REFUSALS = ("monthly_", "notes_", "progress_no_work")


def _lines(outcome: MonthlyOutcome) -> list[str]:
    from pn_excel.sheets.date_styles import ISO
    from pn_excel.sheets.monthly import wording

    content = outcome.content.with_date_format(ISO)
    summary = content.say(
        "{month}: {verdict:whole}",
        month=content.month_name,
        verdict=wording.progress_sentence(content),
    )
    return [summary, wording.finish_sentence(content)]


def run_report(arguments: Namespace) -> None:
    """Write the report for `publish --monthly`, and print what it says."""
    from pn_excel.actions.monthly import MonthlyRequest, publish_monthly
    from pn_excel.commands.common.monthly_json import monthly_json

    request = MonthlyRequest(arguments.output, arguments.force, arguments.money, arguments.paper)
    with output.progress_line() as progress:
        outcome = publish_monthly(files.plan_file(arguments), request, progress)
    answer = Answer(outcome.run, _lines(outcome), partial(monthly_json, outcome.content))
    print_answer(arguments, answer)


def click(excel: Excel, choice: str) -> None:
    """Do what one of the choices of `MENU` says."""
    from pn_excel.actions.monthly import MonthlyRequest, publish_monthly

    if choice == "monthly_notes":
        with open_plan(excel, _REFUSALS) as plan:
            _, place = _open_notes(plan.host)
            plan.land_on_cell(place)
        return

    title = excel.say("Monthly report")
    path = excel.ask_target(title, "pdf" if "pdf" in choice else "xlsx", title)
    if path is None:
        return
    request = MonthlyRequest(path, overwrite=True, money="money" in choice)
    with open_plan(excel, _REFUSALS) as plan:
        outcome = publish_monthly(plan.host, request, plan.progress())
        say = outcome.run.say
        plan.status = " ".join([say("Wrote {file}.", file=path.name), _lines(outcome)[0]])
        plan.warnings += map(say.line, outcome.remarks)  # no sheet lists them
        plan.warn_of_pdf(outcome.run)


def _open_notes(host: Host) -> tuple[Run, Place]:
    from pn_excel.actions.language import errors_in
    from pn_excel.actions.monthly import check_reportable
    from pn_excel.actions.recompute import compute
    from pn_excel.actions.report_words import open_notes

    run = compute(host)
    with errors_in(run.language):
        check_reportable(run)
    return run, open_notes(host, run)


def _run_notes(arguments: Namespace) -> None:
    run, place = _open_notes(files.plan_or_copy(arguments))
    line = run.say("Type this month's notes at {place}.", place=str(place))
    cell: as_json.Json = {"sheet": place.sheet, "cell": place.cell}
    print_answer(arguments, Answer(run, [line], lambda: cell))


NOTES_COMMAND = Command(
    "notes",
    "add the sheet for your own words in the monthly report",
    _run_notes,
    add_answer_flags,
    listed_under="Send",
)
