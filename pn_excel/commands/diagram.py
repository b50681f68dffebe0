"""The `diagram` command and its menu: draw the precedence network, or a part of it."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from pn_excel.commands.common import files, output
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.commands.common.open_plan import open_plan

if TYPE_CHECKING:
    from pn_excel.hosts.excel import Excel
    from pn_excel.sheets.diagram.selection import NetworkPart

_MENU = {
    "all": "Whole network",
    "critical": "Critical path",
    "wbs": "One WBS branch",
    "around": "One activity's neighbours",
}


def _flags(parser: ArgumentParser) -> None:
    files.add_output(parser, "OUT.xlsx|FILE.svg|FILE.png")
    part = parser.add_mutually_exclusive_group()
    part.add_argument("--wbs", metavar="CODE", help="only this branch, by code or name")
    part.add_argument("--critical", action="store_true", help="only the critical path")
    part.add_argument("--around", metavar="ID", help="only this activity and its neighbours")
    files.add_force(parser)


def _run(arguments: Namespace) -> None:
    from pn_excel.actions.diagram import diagram, diagram_file
    from pn_excel.sheets.diagram.selection import NetworkPart

    part = NetworkPart(arguments.wbs, arguments.critical, arguments.around)
    if files.wants_workbook(arguments):
        run = diagram(files.plan_or_copy(arguments), part)
    else:
        run = diagram_file(files.plan_file(arguments), part, arguments.output, arguments.force)
    output.print_outcome(run.say, [], run.schedule.problems, files.written_file(arguments))


def _ask_part(excel: Excel, choice: str) -> NetworkPart | None:
    """The part for a choice of the menu, asking for it if need be. None if the planner cancels."""
    from pn_excel.sheets.diagram.selection import NetworkPart

    if choice == "wbs":
        branch = excel.ask_text(excel.say("Type the code or name of the branch."))
        return NetworkPart(wbs=branch) if branch else None
    if choice == "around":
        activity_id = excel.ask_text(excel.say("Type the ID of the activity."))
        return NetworkPart(around=activity_id) if activity_id else None
    return NetworkPart(critical=choice == "critical")


def _click(excel: Excel, choice: str) -> None:
    from pn_excel.actions.diagram import diagram

    part = _ask_part(excel, choice)
    if part is None:
        return
    with open_plan(excel, refusals=("diagram_no_",)) as plan:
        diagram(plan.host, part)
        plan.lands_on = "network"


_BUTTON = Button(
    "diagram",
    _click,
    group="Send",
    label="Diagram",
    tip="Draw the precedence network.",
    icon="SmartArtInsert",
    menu=lambda: _MENU,
)
COMMAND = Command("diagram", "draw the precedence network", _run, _flags, buttons=(_BUTTON,))
