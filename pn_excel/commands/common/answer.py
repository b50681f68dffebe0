"""Commands that update the plan's workbook and answer in a few lines, or in JSON."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from pn_excel.commands.common import as_json, files, output
from pn_excel.commands.common.declaration import Button, Command, no_flags
from pn_excel.commands.common.open_plan import open_plan

if TYPE_CHECKING:
    from pn_excel.actions.recompute import Run
    from pn_excel.engine.long_runs import ProgressCallback
    from pn_excel.hosts import Host
    from pn_excel.hosts.excel import Excel


class Answer(NamedTuple):
    """What a command has to say: `lines` for a person, or `json` for a script."""

    run: Run
    lines: Sequence[str]
    json: Callable[[], as_json.Json]  # worked out only for --json


def add_answer_flags(parser: ArgumentParser) -> None:
    """Add -o, --json and --force, for a command that writes to the plan or to a copy."""
    files.add_output(parser, "OUT.xlsx", purpose="write a copy, and leave the plan as it is")
    files.add_json(parser)
    files.add_force(parser, "let the copy replace another plan")


def print_answer(arguments: Namespace, answer: Answer) -> None:
    """Print an answer with the run's problems, as lines or with --json as one object."""
    say = answer.run.say
    problems = answer.run.schedule.problems
    if arguments.json:
        output.print_json(answer.json() | {"problems": as_json.problems(problems, say)})
    else:
        output.print_outcome(say, answer.lines, problems, files.written_file(arguments))


def sheet_command(
    name: str,
    help: str,
    work: Callable[[Host, Namespace, ProgressCallback], Answer],
    *,
    flags: Callable[[ArgumentParser], None] = no_flags,
    role: str,
    group: str,
    label: str,
    tip: str,
    icon: str,
    refusals: tuple[str, ...] = (),
) -> Command:
    """Declare a command and its button, whose `work` writes the sheet of `role` on either host.

    The button runs it with the defaults of `flags`, lands on the sheet, and puts the first line of
    the answer in the status bar. `refusals` are the prefixes of the keys of those errors that the
    button keeps off the Problems sheet, since they are no fault in the plan.
    """

    def all_flags(parser: ArgumentParser) -> None:
        """Add the flags of every such command, and then this one's own."""
        add_answer_flags(parser)
        flags(parser)

    def run(arguments: Namespace) -> None:
        """Do the work on a file, and print the answer."""
        with output.progress_line() as progress:
            answer = work(files.plan_or_copy(arguments), arguments, progress)
        print_answer(arguments, answer)

    def click(excel: Excel) -> None:
        """Do the work on the open plan."""
        parser = ArgumentParser()
        flags(parser)
        defaults = parser.parse_args([])
        with open_plan(excel, refusals) as plan:
            answer = work(plan.host, defaults, plan.progress())
            plan.status = answer.lines[0]
            plan.lands_on = role

    button = Button(name, click, group, label, tip, icon)
    return Command(name, help, run, all_flags, buttons=(button,))
