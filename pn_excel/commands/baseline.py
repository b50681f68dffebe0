"""The `baseline` command and its button: store the current dates."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING

from pn_excel.commands.common import files, output
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.commands.common.open_plan import open_plan

if TYPE_CHECKING:
    from pn_excel.hosts.excel import Excel


def _flags(parser: ArgumentParser) -> None:
    files.add_force(parser, "replace an existing baseline")


def _run(arguments: Namespace) -> None:
    from pn_excel.actions.baseline import set_baseline, stored_line

    run = set_baseline(files.plan_file(arguments), partial(output.confirm, force=arguments.force))
    output.print_outcome(run.say, [stored_line(run)], run.schedule.problems, arguments.file)


def _click(excel: Excel) -> None:
    from pn_excel.actions.baseline import set_baseline, stored_line

    with open_plan(excel, refusals=("baseline_exists",)) as plan:
        run = set_baseline(plan.host, excel.confirm)
        plan.status = stored_line(run)


_BUTTON = Button(
    "baseline",
    _click,
    group="Update",
    label="Baseline",
    tip="Store the current dates, to compare later ones with.",
    icon="Lock",
)
COMMAND = Command(
    "baseline",
    "store the current dates to compare later ones with",
    _run,
    _flags,
    buttons=(_BUTTON,),
)
