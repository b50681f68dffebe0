"""The `help` command and the Help button: open the manual in the browser."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from pn_excel.commands.common import output
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.plan import PlanError
from pn_excel.sheets.language import LANGUAGES, Language

if TYPE_CHECKING:
    from pn_excel.hosts.excel import Excel


def _flags(parser: ArgumentParser) -> None:
    parser.add_argument("--language", choices=LANGUAGES, default="en")


def _run(arguments: Namespace) -> None:
    from pn_excel.actions.manual import first_page, open_in_browser

    say = Language(arguments.language)
    page = first_page(say.code)
    if not page.is_file():
        raise PlanError.of("manual_missing")
    # Printed in any case, for a computer with no browser.
    output.emit(say("The manual is at {file:whole}", file=str(page)))
    open_in_browser(page)


def _click(excel: Excel) -> None:
    """Open the manual. If that cannot be done, open the Help sheet as a new workbook."""
    from pn_excel.actions.manual import first_page, open_in_browser

    page = first_page(excel.language)
    if page.is_file() and open_in_browser(page):
        excel.show_status(excel.say("The manual is open in your browser."))
        return

    from pn_excel.actions.new import help_workbook

    excel.open_as_new(help_workbook(excel.language), "Help")
    excel.show_status(excel.say("The manual could not be opened. These are the first steps."))


_BUTTON = Button(
    "show_help",
    _click,
    group="Help",
    label="Help",
    tip="Open the manual in your browser. It needs no internet.",
    icon="Help",
    needs_plan=False,
)
COMMAND = Command(
    "help", "open the manual in your browser", _run, _flags, file=None, buttons=(_BUTTON,)
)
