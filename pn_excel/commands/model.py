"""The `model` command and its button: show the linear program, on a sheet or in a file."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from pn_excel.commands.common import files, output
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.commands.common.open_plan import open_plan

if TYPE_CHECKING:
    from pn_excel.hosts.excel import Excel


def _flags(parser: ArgumentParser) -> None:
    files.add_output(parser, "FILE.lp|FILE.mps|OUT.xlsx")
    parser.add_argument(
        "--late", action="store_true", help="write the LP of the late times to the file"
    )
    files.add_force(parser)


def _run(arguments: Namespace) -> None:
    from pn_excel.actions.model import show_model, write_model

    if files.wants_workbook(arguments):
        run = show_model(files.plan_or_copy(arguments))
        if arguments.late:
            say = run.say
            note = say("--late is for an .lp or .mps file. The Model sheet shows both programs.")
            output.print_note(note, say)
    else:
        host = files.plan_file(arguments)
        run = write_model(host, arguments.output, arguments.late, arguments.force)
    output.print_outcome(run.say, [], [], files.written_file(arguments))


def _click(excel: Excel) -> None:
    from pn_excel.actions.model import show_model

    with open_plan(excel, refusals=("model_too_large",)) as plan:
        show_model(plan.host)
        plan.lands_on = "model"


_BUTTON = Button(
    "show_model",
    _click,
    group="Analysis",
    label="Model",
    tip="Show the linear program of a small network.",
    icon="FunctionWizard",
)
COMMAND = Command(
    "model", "show the linear program, on a sheet or in a file", _run, _flags, buttons=(_BUTTON,)
)
