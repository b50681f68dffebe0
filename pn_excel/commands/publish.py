"""The `publish` command and its menu: write a clean copy for the client."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from pn_excel.commands import monthly
from pn_excel.commands.common import files, output
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.commands.common.open_plan import open_plan
from pn_excel.plan import PlanError

if TYPE_CHECKING:
    from pn_excel.hosts.excel import Excel

# The words of a choice say what it means: "pdf", "no_floats", and the name of an extra page.
_MENU = {
    "floats": "With floats",
    "no_floats": "Without floats",
    "pdf": "PDF with floats",
    "pdf_no_floats": "PDF without floats",
    "progress": "With floats and the S-curve",
    "pdf_progress": "PDF with floats and the S-curve",
    "risk": "With floats and risk dates",
}


def _flags(parser: ArgumentParser) -> None:
    files.add_output(parser, "CLIENT.xlsx|CLIENT.pdf", required=True)
    parser.add_argument("--no-floats", action="store_true", help="leave out floats and late dates")
    parser.add_argument(
        "--risk",
        dest="extras",
        action="append_const",
        const="risk",
        help="add the page of risk dates",
    )
    parser.add_argument(
        "--progress", dest="extras", action="append_const", const="progress", help="add the S-curve"
    )
    parser.add_argument(
        "--monthly", action="store_true", help="write the monthly report in place of the copy"
    )
    parser.add_argument(
        "--money", action="store_true", help="with --monthly, add amounts and the value by month"
    )
    files.add_json(parser)
    files.add_paper(parser)
    files.add_force(parser)


def _check_flags(arguments: Namespace) -> None:
    """Raise PlanError if a flag would have no effect on the kind of file that is asked for."""
    if arguments.monthly and arguments.extras:
        raise PlanError.of("monthly_flag_unused", flag=f"--{arguments.extras[0]}")
    for flag in ("money", "json"):
        if getattr(arguments, flag) and not arguments.monthly:
            raise PlanError.of("monthly_flag_needed", flag=f"--{flag}")


def _run(arguments: Namespace) -> None:
    from pn_excel.actions.publishing import publish

    _check_flags(arguments)
    if arguments.monthly:
        monthly.run_report(arguments)
        return
    run = publish(
        files.plan_file(arguments),
        arguments.output,
        floats=not arguments.no_floats,
        overwrite=arguments.force,
        paper=arguments.paper,
        extras=arguments.extras or (),
    )
    output.print_outcome(run.say, run.headline(), run.schedule.problems, arguments.output)


def _click(excel: Excel, choice: str) -> None:
    from pn_excel.actions.publishing import publish

    if choice in monthly.MENU:
        monthly.click(excel, choice)
        return
    extension = "pdf" if "pdf" in choice else "xlsx"
    path = excel.ask_target(excel.say("Publish"), extension, "Client copy")
    if path is None:
        return
    floats = "no_floats" not in choice
    extras = choice.split("_")  # `publish` ignores the words that name no page
    with open_plan(excel) as plan:
        run = publish(plan.host, path, floats, overwrite=True, extras=extras)
        plan.warn_of_pdf(run)
        plan.status = run.say("Wrote {file}.", file=path.name)


_BUTTON = Button(
    "publish",
    _click,
    group="Send",
    label="Publish",
    tip="Write a clean copy for the client.",
    icon="FileSaveAs",
    menu=lambda: _MENU | monthly.MENU,
)
COMMAND = Command("publish", "write a clean copy for the client", _run, _flags, buttons=(_BUTTON,))
