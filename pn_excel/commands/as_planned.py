"""The `as-planned` command and its menu: record the progress that was planned by the data date."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from pn_excel.commands.common import files, proposals
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.commands.common.open_plan import open_plan
from pn_excel.plan import Place, PlanError

if TYPE_CHECKING:
    from collections.abc import Sequence

    from pn_excel.actions.updating import Proposal
    from pn_excel.hosts.excel import Excel
    from pn_excel.hosts.live import LiveHost

_MENU = {"selected": "The selected rows", "all": "All the work"}
# The planner asked for these changes, and can undo them. So only the first are listed.
_MOST_CHANGES_SHOWN = 6


def _flags(parser: ArgumentParser) -> None:
    parser.add_argument("--ids", metavar="A,B,C", help="only this work, and what lies under it")
    parser.add_argument(
        "--since",
        type=proposals.iso_date,
        metavar="DATE",
        help="the data date of the last update, if the workbook does not remember it",
    )
    proposals.add_update_flags(parser)
    files.add_force(parser, "let the copy replace another plan")


def _run(arguments: Namespace) -> None:
    from pn_excel.actions.as_planned import mark_as_planned
    from pn_excel.actions.editing import language_of
    from pn_excel.actions.language import errors_in
    from pn_excel.actions.updating import begin_update
    from pn_excel.sheets.editing.selection import rows_of_ids

    host = files.plan_or_copy(arguments)
    with errors_in(language_of(host).code):
        rows = None if arguments.ids is None else rows_of_ids(host, arguments.ids.split(","))
        updating = begin_update(host, arguments.data_date)
        proposals.finish_command(arguments, host, mark_as_planned(updating, rows, arguments.since))


def _selected_rows(host: LiveHost) -> Sequence[int]:
    from pn_excel.sheets.editing.selection import activities_sheet

    selection = host.selection()
    sheet = activities_sheet(host)
    if selection.sheet != sheet:
        raise PlanError.of("edit_no_rows", Place(sheet))
    return selection.rows


def _lines(excel: Excel, proposal: Proposal) -> list[str]:
    changes = proposals.change_lines(proposal)
    lines = [proposal.summary, *changes[:_MOST_CHANGES_SHOWN]]
    unlisted = len(changes) - _MOST_CHANGES_SHOWN
    if unlisted > 0:
        lines.append(excel.say("{count} more are not listed.", count=unlisted))
    return [*lines, *map(excel.say.line, proposal.problems)]


def _click(excel: Excel, choice: str) -> None:
    from pn_excel.actions.as_planned import mark_as_planned, needs_last_data_date
    from pn_excel.actions.updating import begin_update, present_data_date
    from pn_excel.sheets.reading.workbook import read_inputs

    with open_plan(excel, proposals.REFUSALS) as plan:
        rows = _selected_rows(plan.host) if choice == "selected" else None
        data_date = proposals.ask_data_date(excel, present_data_date(read_inputs(plan.host).plan))
        if data_date is None:
            return
        updating = begin_update(plan.host, data_date)
        since = None
        if needs_last_data_date(updating):
            question = excel.say("The data date of the last update, at which Remaining was typed:")
            since = proposals.ask_date(excel, question, updating.guessed_update().data_date)
            if since is None:
                return
        proposal = mark_as_planned(updating, rows, since)
        proposals.finish_click(excel, plan, proposal, _lines(excel, proposal))


_BUTTON = Button(
    "as_planned",
    _click,
    group="Update",
    label="Mark as planned",
    tip="Record the progress that was planned up to the data date, so that you type only the rest.",
    icon="AcceptInvitation",
    menu=lambda: _MENU,
)
COMMAND = Command(
    "as-planned", "record the progress that was planned", _run, _flags, buttons=(_BUTTON,)
)
