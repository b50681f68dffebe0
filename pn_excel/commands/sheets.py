"""The `sheets` command and its menu: show an input sheet that the plan has not used so far."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from pn_excel.commands.common import files
from pn_excel.commands.common.answer import Answer, add_answer_flags, print_answer
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.commands.common.open_plan import open_plan
from pn_excel.plan import Place

if TYPE_CHECKING:
    from pn_excel.hosts import Host
    from pn_excel.hosts.excel import Excel

_MENU = {
    "relations": "Relations",
    "calendars": "Calendars",
    "holidays": "Holidays",
    "resources": "Resources",
    "risks": "Risks",
    "locations": "Locations",
    "all": "All of these",
}


def _show(host: Host, choice: str) -> list[str]:
    from pn_excel.actions.showing_sheets import show_tables
    from pn_excel.sheets.reading.workbook import read_inputs
    from pn_excel.sheets.unused import OPTIONAL_TABLES

    tables = [table for table in OPTIONAL_TABLES if choice in ("all", table.title.lower())]
    return show_tables(host, read_inputs(host), tables)


def _flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--show", type=str.lower, choices=list(_MENU), default="all", help="by default, all"
    )
    add_answer_flags(parser)


def _run(arguments: Namespace) -> None:
    from pn_excel.actions.recompute import compute, recompute

    host = files.plan_or_copy(arguments)
    compute(host)  # adding a sheet saves the file, which errors must prevent
    titles = _show(host, arguments.show)
    run = recompute(host)
    line = run.say("Now shown: {sheets}", sheets=titles)
    print_answer(arguments, Answer(run, [line], lambda: {"sheets": titles}))


def _click(excel: Excel, choice: str) -> None:
    with open_plan(excel) as plan:
        first, *_ = _show(plan.host, choice)
        plan.land_on_cell(Place(first, "A2"))


_BUTTON = Button(
    "sheets",
    _click,
    group="Schedule",
    label="Sheets",
    tip="Show an input sheet that is hidden while the plan does not use it.",
    icon="SheetInsert",
    menu=lambda: _MENU,
)
COMMAND = Command(
    "sheets", "show the input sheets that are not used yet", _run, _flags, buttons=(_BUTTON,)
)
