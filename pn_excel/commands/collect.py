"""The `collect` command and its button: take returned progress forms into the plan."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from pn_excel.commands.common import files, proposals
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.commands.common.open_plan import open_plan
from pn_excel.plan import PlanError, Problem

if TYPE_CHECKING:
    from pn_excel.actions.collecting import Collected
    from pn_excel.actions.updating import Updating
    from pn_excel.hosts.excel import Excel
    from pn_excel.sheets.forms.returned import Form
    from pn_excel.sheets.forms.review import Review

# With more doubts than this, the planner may settle them all with one click.
_MOST_DOUBTS_ASKED_SINGLY = 3


def _flags(parser: ArgumentParser) -> None:
    parser.add_argument("forms", type=Path, nargs="+", metavar="FORM.xlsx")
    proposals.add_update_flags(parser)
    parser.add_argument(
        "--skip", action="store_true", help="leave out what is refused, and take the rest"
    )
    files.add_force(parser, "take the form's word wherever the button would ask")


def _as_warnings(problems: Sequence[Problem]) -> list[Problem]:
    return [replace(problem, severity="warning") for problem in problems]


def _check_output(arguments: Namespace) -> None:
    """Refuse a copy that would replace a form or another plan. Here --force does not allow it."""
    from pn_excel.actions.replacing import check_copy_target

    refusal = PlanError.of("form_output_taken", file=arguments.output.name)
    if arguments.output.resolve() in [form.resolve() for form in arguments.forms]:
        raise refusal
    try:
        check_copy_target(arguments.file, arguments.output)
    except PlanError:
        raise refusal from None


def _run(arguments: Namespace) -> None:
    from pn_excel.actions.collecting import collect
    from pn_excel.actions.editing import language_of
    from pn_excel.actions.forms import read_forms
    from pn_excel.actions.language import errors_in
    from pn_excel.actions.updating import begin_update

    if arguments.output:
        _check_output(arguments)
    host = files.plan_file(arguments, arguments.output)
    with errors_in(language_of(host).code):
        forms = read_forms(arguments.forms)
        updating = begin_update(host, arguments.data_date)
        proposal, review = collect(updating, forms, decide=lambda _: arguments.force)
        if review.left_out and not arguments.skip:
            advice = Problem("form_refused", severity="note")
            raise PlanError([*review.left_out, advice])
        proposal.problems += _as_warnings(review.left_out)
        if arguments.force:
            proposal.problems += [_overruled(doubt, updating) for doubt in review.doubts]
        proposals.finish_command(arguments, host, proposal)


def _overruled(doubt: Problem, updating: Updating) -> Problem:
    fault, _ = updating.run.say.fault_and_remedy(doubt)
    return Problem("form_overruled", doubt.place, {"fault": fault}, "note")


def _fault_line(excel: Excel, problem: Problem) -> str:
    """Say where and what a doubt is, without the remedy that the command line needs."""
    fault, _ = excel.say.fault_and_remedy(problem)
    return f"{problem.place}: {fault}"


def _collect_with_questions(excel: Excel, updating: Updating, forms: Sequence[Form]) -> Collected:
    """Put each doubt to the planner. If there are many, first offer to accept them all."""
    from pn_excel.actions.collecting import collect

    say = excel.say

    def ask(doubt: Problem) -> bool:
        return excel.confirm(f"{_fault_line(excel, doubt)}\n\n{say('Use it all the same?')}")

    trusting = collect(updating, forms, decide=lambda _: True)
    doubts = trusting.review.doubts
    if not doubts:
        return trusting
    if len(doubts) > _MOST_DOUBTS_ASKED_SINGLY:
        first_lines, *_ = proposals.in_boxes([_fault_line(excel, doubt) for doubt in doubts])
        question = say(
            "Doubtful answers: {count}. Use them all? With No, you are asked about each.",
            count=len(doubts),
        )
        if excel.confirm("\n".join([*first_lines, "", question])):
            return trusting
    return collect(updating, forms, decide=ask)


def _left_out_lines(excel: Excel, review: Review) -> list[str]:
    """Say what is left out. A doubt needs no remedy, since the planner has just decided it."""
    say = excel.say
    lines = []
    for problem in review.left_out:
        text = _fault_line(excel, problem) if problem in review.doubts else say.line(problem)
        lines.append(say("Left out: {problem:whole}", problem=text))
    return lines


def _click(excel: Excel) -> None:
    from pn_excel.actions.collecting import likely_data_date
    from pn_excel.actions.forms import read_forms
    from pn_excel.actions.updating import begin_update

    say = excel.say
    paths = excel.ask_files(say("Choose the forms that came back"))
    if not paths:
        return
    forms = read_forms(paths)
    with open_plan(excel, proposals.REFUSALS) as plan:
        data_date = proposals.ask_data_date(excel, likely_data_date(plan.host, forms))
        if data_date is None:
            return
        updating = begin_update(plan.host, data_date)
        proposal, review = _collect_with_questions(excel, updating, forms)
        lines = _left_out_lines(excel, review)
        lines += proposals.change_lines(proposal)
        lines += map(say.line, proposal.problems)
        proposals.finish_click(excel, plan, proposal, lines)


_BUTTON = Button(
    "collect",
    _click,
    group="Update",
    label="Collect",
    tip="Take in the progress forms that came back from the site. You see each change first.",
    icon="ImportExcel",
)
COMMAND = Command("collect", "take in returned progress forms", _run, _flags, buttons=(_BUTTON,))
