"""The `repeat` command and its button: copy the selected activities over the locations."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING, get_args

from pn_excel.commands.common.answer import add_answer_flags
from pn_excel.commands.common.declaration import Command
from pn_excel.commands.edit import add_selection_flags, run_edit, selected_rows
from pn_excel.commands.edit_buttons import edit_button
from pn_excel.plan.model import CrewRule

if TYPE_CHECKING:
    from pn_excel.hosts import Host
    from pn_excel.hosts.excel import Excel
    from pn_excel.sheets.editing.editor import Change
    from pn_excel.sheets.grid import Cells


def _flags(parser: ArgumentParser) -> None:
    add_selection_flags(parser, required=True)
    parser.add_argument(
        "--over", default="", metavar='"A to B"', help="only these locations, and not all"
    )
    parser.add_argument(
        "--crews", choices=get_args(CrewRule), default="", help="also choose this for Crews"
    )
    parser.add_argument(
        "--dry-run", action="store_true", help="say what would change, and write nothing"
    )
    add_answer_flags(parser)


def _change(host: Host, arguments: Namespace) -> Change:
    from pn_excel.sheets.editing.repeating.repeat import repeat

    return repeat(host, selected_rows(host, arguments), arguments.over, arguments.crews)


def _run(arguments: Namespace) -> None:
    run_edit(arguments, _change)


def _work(excel: Excel, cells: Cells, rows: Sequence[int]) -> Change:
    """If nothing would make the copies follow one another, offer to have crews do so."""
    from pn_excel.sheets.editing.repeating.repeat import ALL_AT_ONCE, repeat

    change = repeat(cells, rows)
    if not any(note.key in ALL_AT_ONCE for note in change.notes):
        return change
    question = excel.say(
        "As the plan stands, all the locations would be worked at once. Have each crew take them "
        "in turn? This sets Crews to may wait."
    )
    if excel.confirm(question):
        return repeat(cells, rows, crews_rule="may wait")
    return change


_BUTTON = edit_button(
    "repeat",
    "Repeat",
    "Copy the selected rows and their links to each place on the Locations sheet that lacks them.",
    "DuplicateSelectedSlides",
    _work,
)
COMMAND = Command(
    "repeat",
    "copy activities and their links over the locations",
    _run,
    _flags,
    buttons=(_BUTTON._replace(shows_label=False),),
)
