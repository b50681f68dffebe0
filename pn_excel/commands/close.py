"""The `close` command and its menu: store a period as it was reported."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json, files, history_json, output
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.commands.common.open_plan import open_plan

if TYPE_CHECKING:
    from pn_excel.actions.closing import HistoryOutcome
    from pn_excel.engine.long_runs import ProgressCallback
    from pn_excel.hosts import Host
    from pn_excel.hosts.excel import Excel

_MENU = {
    "close": "Close at the data date",
    "reopen": "Reopen the last period",
    "take_over": "Take over a history",
}


def _flags(parser: ArgumentParser) -> None:
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--reopen", action="store_true", help="forget the last closed period")
    instead.add_argument(
        "--take-over",
        type=Path,
        metavar="OLD.xlsx",
        help="close nothing, but copy the closed periods of an earlier workbook",
    )
    files.add_json(parser)
    files.add_force(parser, "replace or reopen a closed period without asking")


def _work(
    host: Host,
    reopens: bool,
    earlier: Path | None,
    confirm: Callable[[str], bool],
    progress: ProgressCallback,
) -> HistoryOutcome:
    from pn_excel.actions.closing import close_period, reopen_period, take_over_history

    if reopens:
        return reopen_period(host, confirm)
    if earlier:
        return take_over_history(host, earlier, confirm)
    return close_period(host, confirm, progress)


def _json(outcome: HistoryOutcome) -> as_json.Json:
    """The figures of the last period, if there is one, and then those of all."""
    history = history_json.periods(outcome.periods)
    last = history[-1] if history else {}
    problems = as_json.problems(outcome.run.schedule.problems, outcome.run.say)
    return {**last, "history": history, "problems": problems}


def _line(outcome: HistoryOutcome, has_reopened: bool) -> str:
    from pn_excel.sheets.results.history import history_verdict

    say = outcome.run.say
    verdict = history_verdict(say, outcome.periods)
    if has_reopened:
        return f"{say('The last period was reopened, and is no longer in the history.')} {verdict}"
    return verdict


def _run(arguments: Namespace) -> None:
    confirm = partial(output.confirm, force=arguments.force, may_ask=not arguments.json)
    with output.progress_line() as progress:
        host = files.plan_file(arguments)
        outcome = _work(host, arguments.reopen, arguments.take_over, confirm, progress)
    if arguments.json:
        output.print_json(_json(outcome))
        return
    run = outcome.run
    output.print_outcome(
        run.say, [_line(outcome, arguments.reopen)], run.schedule.problems, arguments.file
    )


def _click(excel: Excel, choice: str) -> None:
    earlier = None
    if choice == "take_over":
        earlier = excel.ask_file(excel.say("Choose the workbook that has the history"))
        if earlier is None:
            return
    with open_plan(excel) as plan:
        outcome = _work(plan.host, choice == "reopen", earlier, excel.confirm, plan.progress())
        plan.status = _line(outcome, choice == "reopen")
        plan.lands_on = "history"


_BUTTON = Button(
    "close_period",
    _click,
    group="Update",
    label="Close period",
    tip="Store the plan and its figures as they are reported, to compare later periods with.",
    icon="DateAndTimeInsert",
    menu=lambda: _MENU,
)
COMMAND = Command(
    "close", "store this period's plan and figures as reported", _run, _flags, buttons=(_BUTTON,)
)
