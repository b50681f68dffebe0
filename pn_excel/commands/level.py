"""The `level` command and its menu: level the resources, smooth them, or clear the levelling."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from functools import partial
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json, files, output
from pn_excel.commands.common.answer import Answer, add_answer_flags, print_answer
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.commands.common.open_plan import open_plan
from pn_excel.commands.solve import schedule_json

if TYPE_CHECKING:
    from pn_excel.actions.recompute import Run
    from pn_excel.engine.levelling.findings import LevellingResult
    from pn_excel.engine.long_runs import ProgressCallback
    from pn_excel.engine.results.schedule import Schedule
    from pn_excel.hosts import Host
    from pn_excel.hosts.excel import Excel

_USUAL_SECONDS = 10
_LONG_SECONDS = 60
_MOST_SECONDS = 86_400  # a day
_MOST_WAITS_PRINTED = 5
_MENU = {
    "shortest": "Shortest within the limits",
    "long": "The same, searching for a minute",
    "smooth": "Smooth, keeping the finish",
    "clear": "Clear the levelling",
}


def _seconds(text: str) -> float:
    refusal = ArgumentTypeError(f"give 0 to {_MOST_SECONDS}, as a number of seconds")
    try:
        seconds = float(text)
    except ValueError:
        raise refusal from None
    if not 0 <= seconds <= _MOST_SECONDS:
        raise refusal
    return seconds


def _flags(parser: ArgumentParser) -> None:
    add_answer_flags(parser)
    way = parser.add_mutually_exclusive_group()
    way.add_argument("--smooth", action="store_true", help="keep the finish, and lower the peaks")
    way.add_argument("--clear", action="store_true", help="remove the levelling")
    parser.add_argument(
        "--seconds",
        type=_seconds,
        default=_USUAL_SECONDS,
        metavar="N",
        help="about how long to search",
    )


def _peaks(schedule: Schedule) -> dict[str, float]:
    return {load.resource.name: load.peak for load in schedule.loads}


def _json(schedule: Schedule, levelled: LevellingResult) -> as_json.Json:
    waits = [
        {
            "id": wait.activity,
            "days": wait.days,
            "resource": wait.resource,
            "held_by": list(wait.holders),
        }
        for wait in levelled.waits
    ]
    status = "optimal" if levelled.is_proved else "best found"
    levelling = {
        "status": status,
        "lower_bound": levelled.lower_bound,
        "duration_before": levelled.duration_before,
        "peaks": _peaks(schedule),
        "gains": dict(levelled.gains),
        "waits": waits,
    }
    return schedule_json(schedule) | {"levelling": levelling}


def _lines(run: Run, levelled: LevellingResult, smooth: bool) -> list[str]:
    """The verdict, the headline, the peaks, the longest waits, and what more units would gain."""
    from pn_excel.sheets.results.levelling import gain_line, levelling_verdict, wait_line

    say = run.say
    schedule = run.schedule
    lines = [" ".join(levelling_verdict(say, schedule, levelled, smooth)), *run.headline()]
    peaks = [f"{resource} {peak:g}" for resource, peak in _peaks(schedule).items()]
    lines.append(say("Peaks: {peaks}", peaks=peaks))
    longest_first = sorted(levelled.waits, key=lambda wait: -wait.days)
    for wait in longest_first[:_MOST_WAITS_PRINTED]:
        lines.append(wait_line(say, schedule, wait))
    for resource, days in levelled.gains.items():
        if days:
            lines.append(gain_line(say, resource, days))
    return lines


def _level(host: Host, seconds: float, smooth: bool, progress: ProgressCallback) -> Answer:
    from pn_excel.actions.levelling import level

    run, levelled = level(host, seconds, smooth, progress)
    return Answer(run, _lines(run, levelled, smooth), partial(_json, run.schedule, levelled))


def _clear(host: Host) -> Answer:
    from pn_excel.actions.levelling import clear

    run = clear(host)
    lines = [run.say("The levelling is removed."), *run.headline()]
    return Answer(run, lines, partial(schedule_json, run.schedule))


def _run(arguments: Namespace) -> None:
    host = files.plan_or_copy(arguments)
    with output.progress_line() as progress:
        if arguments.clear:
            answer = _clear(host)
        else:
            answer = _level(host, arguments.seconds, arguments.smooth, progress)
    print_answer(arguments, answer)


def _click(excel: Excel, choice: str) -> None:
    from pn_excel.actions.showing_sheets import offer_sheet
    from pn_excel.sheets.layout import RESOURCES

    seconds = _LONG_SECONDS if choice == "long" else _USUAL_SECONDS
    with open_plan(excel, refusals=("level_needs_", "none_found")) as plan:
        if choice == "clear":
            answer = _clear(plan.host)
        else:
            offer_sheet(plan.host, RESOURCES)
            answer = _level(plan.host, seconds, choice == "smooth", plan.progress())
            plan.lands_on = "levelling"
        plan.status = answer.lines[0]


_BUTTON = Button(
    "level",
    _click,
    group="Schedule",
    label="Level",
    tip="Find the shortest schedule within the resources' limits, or lower their peaks.",
    icon="ChartTypeColumnInsertGallery",
    menu=lambda: _MENU,
)
COMMAND = Command(
    "level",
    "find the shortest schedule within the resources' limits",
    _run,
    _flags,
    buttons=(_BUTTON,),
)
