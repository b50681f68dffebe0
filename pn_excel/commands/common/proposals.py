"""Show what Collect or Mark as planned would change: in lines, in JSON, or in message boxes."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json, files, output
from pn_excel.plan import PlanError, Problem, Span

if TYPE_CHECKING:
    from pn_excel.actions.updating import ActivityChange, Proposal
    from pn_excel.commands.common.open_plan import OpenPlan
    from pn_excel.hosts.excel import Excel
    from pn_excel.hosts.file import FileHost
    from pn_excel.sheets.language import Language

# The prefixes of the keys of errors that are no fault in the plan.
REFUSALS = ("update_", "as_planned_", "form_")
# A message box shows about 1,000 characters, and a laptop's screen about 30 lines of one.
_BOX_CHARACTERS = 850
_BOX_LINES = 16
_NOTHING = "–"


def iso_date(text: str) -> date:
    """Read a date on the command line."""
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError("give a date such as 2027-03-08") from None


def add_update_flags(parser: ArgumentParser) -> None:
    """Add --data-date, --dry-run, -o and --json."""
    parser.add_argument(
        "--data-date", type=iso_date, metavar="DATE", help="move the data date on to this day too"
    )
    parser.add_argument(
        "--dry-run", action="store_true", help="say what would change, and write nothing"
    )
    files.add_output(parser, "OUT.xlsx", purpose="write a copy, and leave the plan as it is")
    files.add_json(parser)


def _titles() -> dict[str, str]:
    from pn_excel.sheets.layout import ACTIVITIES

    return {column.key: column.title for column in ACTIVITIES.columns + ACTIVITIES.later_columns}


def change_lines(proposal: Proposal) -> list[str]:
    """Say what changes: the data date, and then a line for each activity."""
    updating = proposal.updating
    say = updating.run.say
    titles = _titles()
    lines = []
    if updating.new_data_date:
        old = updating.inputs.plan.data_date
        lines.append(_from_to(say, "Data date", old, updating.new_data_date))
    for activity, cells, remarks in proposal.changes:
        parts = [_from_to(say, titles[cell.key], cell.old, cell.new) for cell in cells]
        parts += [say('"{remark}"', remark=remark) for remark in remarks]
        lines.append(f"{say.format_field(activity.label, '')}: {'; '.join(parts)}")
    return lines


def _from_to(say: Language, title: str, old: object, new: object) -> str:
    """Write "Remaining 5 → 2", or just "Remaining 2" for a cell that was empty."""
    values = [_NOTHING if new is None else say.format_field(new, "")]
    if old is not None:
        values.insert(0, say.format_field(old, ""))
    return f"{say(title)} {' → '.join(values)}"


def finish_lines(proposal: Proposal) -> list[str]:
    """Say when the job finishes once the changes are made, if it can then be scheduled."""
    from pn_excel.engine.results.schedule import last_day

    schedule = proposal.schedule
    if schedule is None or schedule.finish is None:
        return []
    finish = last_day(schedule.finish, schedule.start)
    return [proposal.updating.run.say("Finish: {date}", date=finish)]


def _value_json(value: object) -> object:
    if isinstance(value, Span):
        return str(value)
    return as_json.value(value)


def _changes_json(changes: Sequence[ActivityChange]) -> list[as_json.Json]:
    titles = _titles()
    described: list[as_json.Json] = []
    for activity, cells, remarks in changes:
        for key, old, new in cells:
            values = {"old": _value_json(old), "new": _value_json(new)}
            described.append({"id": activity.id, "column": titles[key], **values})
        for remark in remarks:
            described.append({"id": activity.id, "column": "Remarks", "old": None, "new": remark})
    return described


def finish_command(arguments: Namespace, host: FileHost, proposal: Proposal) -> None:
    """Print a proposal and, unless this is a dry run, make it. With no change nothing is saved."""
    from pn_excel.actions.updating import make
    from pn_excel.sheets.editing.stored_values import stored_value_warnings

    say = proposal.updating.run.say
    if not arguments.json:
        lines = [output.problem_line(problem, say) for problem in proposal.problems]
        output.print_lines([*change_lines(proposal), *lines])
    writes = not arguments.dry_run and bool(proposal.changes_anything or arguments.output)
    plan_problems: list[Problem] = []
    if writes:
        plan_problems += make(host, proposal).problems
        plan_problems += stored_value_warnings(host)

    if arguments.json:
        schedule = proposal.schedule
        output.print_json(
            {
                "summary": proposal.summary,
                "data_date": as_json.value(proposal.updating.data_date),
                "finish": as_json.iso(schedule.finish) if schedule else None,
                "changes": _changes_json(proposal.changes),
                "problems": as_json.problems([*proposal.problems, *plan_problems], say),
            }
        )
    elif writes:
        lines = [proposal.summary, *finish_lines(proposal)]
        output.print_outcome(say, lines, plan_problems, files.written_file(arguments))
    else:
        output.print_lines([proposal.summary, *finish_lines(proposal), say("No file was changed.")])


def ask_date(excel: Excel, question: str, suggestion: date) -> date | None:
    """Ask the planner for a day. Gives None if they cancel, and raises PlanError if it is none."""
    from pn_excel.cells.dates import date_of
    from pn_excel.cells.text import Unreadable
    from pn_excel.plan.dates import day_of

    reply = excel.ask_text(question, str(day_of(suggestion)))
    if not reply:
        return None
    try:
        return day_of(date_of(reply, order="", uses_1904=False))
    except Unreadable:
        raise PlanError.of("update_not_a_date", text=reply, date=day_of(suggestion)) from None


def ask_data_date(excel: Excel, suggestion: date) -> date | None:
    """Ask for the data date of this update."""
    question = excel.say("The data date of this update, the first day whose work is still to come:")
    return ask_date(excel, question, suggestion)


def in_boxes(lines: Sequence[str]) -> list[list[str]]:
    """Share lines out among as few message boxes as will show them."""
    boxes: list[list[str]] = [[]]
    for line in lines:
        line = line[:_BOX_CHARACTERS]
        is_full = len("\n".join([*boxes[-1], line])) > _BOX_CHARACTERS
        if is_full or len(boxes[-1]) == _BOX_LINES:
            boxes.append([])
        boxes[-1].append(line)
    return boxes


def finish_click(excel: Excel, plan: OpenPlan, proposal: Proposal, lines: Sequence[str]) -> None:
    """Show `lines`, box by box, and make the proposal if the planner says yes to each."""
    from pn_excel.actions.updating import make
    from pn_excel.commands.edit_buttons import status_line

    say = excel.say
    boxes = in_boxes([*lines, *finish_lines(proposal)])
    for number, box in enumerate(boxes, 1):
        if not proposal.changes_anything:
            ending = [say("There is nothing to change.")] if number == len(boxes) else []
            excel.tell("\n".join([*box, *ending]))
            continue
        question = say("Make these changes?")
        if number < len(boxes):
            question = say("Page {number} of {count}. Go on?", number=number, count=len(boxes))
        if not excel.confirm("\n".join([*box, "", question])):
            return
    if proposal.changes_anything:
        plan.status = status_line(make(plan.host, proposal), proposal.updating.run.say)
