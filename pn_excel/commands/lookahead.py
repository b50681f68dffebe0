"""The `lookahead` command and its menu: show the next weeks day by day."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from pn_excel.commands.common import as_json, files, output
from pn_excel.commands.common.answer import Answer, print_answer
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.commands.common.open_plan import open_plan
from pn_excel.plan import PlanError

if TYPE_CHECKING:
    from pn_excel.actions.lookahead import Conditions, LookaheadOutcome
    from pn_excel.hosts import Host
    from pn_excel.hosts.excel import Excel
    from pn_excel.sheets.results.lookahead import Lookahead, Outlook

_USUAL_WEEKS = 3
_MOST_WEEKS = 26
_parse_weeks = files.whole_number(1, _MOST_WEEKS)
# With "chosen" in a choice the planner is asked for a selection, and with "pdf" or "form"
# for a file.
_MENU = {
    "sheet": "Three weeks",
    "chosen": "Choose weeks or a trade",
    "pdf": "Three weeks, as PDF",
    "chosen_pdf": "Choose weeks or a trade, as PDF",
    "form": "Progress form",
    "chosen_form": "Progress form for chosen weeks or a trade",
}


class _Selection(NamedTuple):
    """How many weeks to show, and which work."""

    weeks: int = _USUAL_WEEKS
    conditions: Conditions = ()


def _parse_condition(text: str) -> tuple[str, str]:
    """Read "Trade=Steel" as a header and a value. The sign may be full-width."""
    header, _, value = text.replace("＝", "=").partition("=")
    if not header.strip() or not value.strip():
        raise ArgumentTypeError('give a header and a value, as in "Trade=Steel"')
    return header.strip(), value.strip()


def _flags(parser: ArgumentParser) -> None:
    files.add_output(
        parser,
        "OUT.xlsx|FILE.pdf",
        purpose="write the look-ahead alone, and leave the plan as it is",
    )
    parser.add_argument(
        "--form", action="store_true", help="write a progress form for this work, with -o"
    )
    parser.add_argument("--weeks", type=_parse_weeks, default=_USUAL_WEEKS, metavar="N")
    parser.add_argument(
        "--where",
        type=_parse_condition,
        action="append",
        default=[],
        metavar='"HEADER=VALUE"',
        help="only such work",
    )
    files.add_paper(parser)
    files.add_json(parser)
    files.add_force(parser)


def _outlook_json(outlook: Outlook) -> as_json.Json:
    activity = outlook.activity
    awaited_ids = [awaited.id for awaited in outlook.waits_for]
    return {
        "id": activity.id,
        "name": activity.name,
        "early_start": as_json.iso(activity.early_start),
        "early_finish": as_json.iso(activity.early_finish),
        "days_late": outlook.days_late,
        "waits_for": list(dict.fromkeys(awaited_ids)),
    }


def _json(window: Lookahead) -> as_json.Json:
    return {
        "first_day": str(window.first),
        "last_day": str(window.last),
        "activities": [_outlook_json(outlook) for outlook in window.outlooks.values()],
    }


def _summary_line(outcome: LookaheadOutcome) -> str:
    run, window = outcome
    return run.say(
        "Activities from {first} to {last}: {count}. Late: {late}.",
        first=window.first,
        last=window.last,
        count=len(window.outlooks),
        late=sum(outlook.days_late > 0 for outlook in window.outlooks.values()),
    )


def _form(host: Host, arguments: Namespace) -> LookaheadOutcome:
    from pn_excel.actions.forms import write_form

    if arguments.output is None:
        raise PlanError.of("form_needs_output")
    return write_form(
        host, arguments.weeks, arguments.where, arguments.output, arguments.force, arguments.paper
    )


def _run(arguments: Namespace) -> None:
    from pn_excel.actions.lookahead import lookahead, lookahead_file

    host = files.plan_file(arguments)
    if arguments.form:
        outcome = _form(host, arguments)
    elif arguments.output:
        outcome = lookahead_file(
            host,
            arguments.weeks,
            arguments.where,
            arguments.output,
            arguments.force,
            arguments.paper,
        )
    else:
        outcome = lookahead(host, arguments.weeks, arguments.where)
        if arguments.paper:
            say = outcome.run.say
            note = say(
                "--paper is for the file of -o. A sheet in the plan takes its paper from Settings."
            )
            output.print_note(note, say)
    answer = Answer(outcome.run, [_summary_line(outcome)], partial(_json, outcome.window))
    print_answer(arguments, answer)


def _ask_selection(excel: Excel) -> _Selection | None:
    """Ask for the weeks and the conditions in one line. None if the planner gives neither."""
    question = excel.say("Type the weeks, a choice of work, or both. For example: 6, Trade=Steel")
    reply = excel.ask_text(question)
    parts = [part.strip() for part in reply.replace("、", ",").split(",") if part.strip()]
    if not parts:
        return None
    try:
        numbers = [_parse_weeks(part) for part in parts if part.isdecimal()]
        conditions = [_parse_condition(part) for part in parts if not part.isdecimal()]
    except ArgumentTypeError:
        raise PlanError.of("lookahead_unclear", text=reply, limit=_MOST_WEEKS) from None
    weeks = numbers[0] if numbers else _USUAL_WEEKS
    return _Selection(weeks, conditions)


def _tell_of_work_left_off(excel: Excel, outcome: LookaheadOutcome) -> None:
    for problem in outcome.run.schedule.problems:
        if problem.key == "form_work_left_off":
            excel.tell(excel.say.message(problem))


def _click(excel: Excel, choice: str) -> None:
    from pn_excel.actions.lookahead import lookahead, lookahead_file

    selection = _ask_selection(excel) if "chosen" in choice else _Selection()
    if selection is None:
        return
    weeks, conditions = selection
    path = None
    if "pdf" in choice:
        path = excel.ask_target(excel.say("Look-ahead"), "pdf", "Look-ahead")
    elif "form" in choice:
        path = excel.ask_target(excel.say("Progress form"), "xlsx", excel.say("Progress form"))
    if path is None and choice.endswith(("pdf", "form")):
        return
    with open_plan(excel, refusals=("lookahead_", "no_column_to_choose", "no_such_value")) as plan:
        if path and "form" in choice:
            from pn_excel.actions.forms import write_form

            outcome = write_form(plan.host, weeks, conditions, path, overwrite=True)
            _tell_of_work_left_off(excel, outcome)
        elif path:
            outcome = lookahead_file(plan.host, weeks, conditions, path, overwrite=True)
            plan.warn_of_pdf(outcome.run)
        else:
            outcome = lookahead(plan.host, weeks, conditions)
            plan.lands_on = "lookahead"
        plan.status = _summary_line(outcome)


_BUTTON = Button(
    "lookahead",
    _click,
    group="Send",
    label="Look-ahead",
    tip="Show the next weeks day by day, for the site wall, or write a progress form for them.",
    icon="MeetingsWorkspace",
    menu=lambda: _MENU,
)
COMMAND = Command("lookahead", "show the next weeks day by day", _run, _flags, buttons=(_BUTTON,))
