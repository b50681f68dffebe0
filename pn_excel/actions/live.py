"""Show a plan's errors in its workbook, and change a setting there."""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from pn_excel.actions.beside import plan_beside, write_with
from pn_excel.actions.showing_sheets import show_sheets_in_use
from pn_excel.hosts import Host
from pn_excel.hosts.xlsx.addresses import cell_position
from pn_excel.plan import Place, Plan, PlanError
from pn_excel.sheets.edits import SetCell
from pn_excel.sheets.language import Language
from pn_excel.sheets.layout import SETTING_ROWS
from pn_excel.sheets.markers import STORED_ROLES
from pn_excel.sheets.options import Options
from pn_excel.sheets.reading.workbook import read_inputs, read_language
from pn_excel.sheets.results.problems import problems_page, sorted_problems
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.template import settings_page


def show_errors(host: Host, error: PlanError) -> Place | None:
    """List a plan's errors on Problems and on their rows. Old results stay, marked out of date.

    Gives the cell of the first error that stands on its row, if any does.
    """
    options = Options(language=error.language)
    beside = inputs = None
    with suppress(PlanError):  # with no table of activities, there are no rows to put errors on
        inputs = read_inputs(host)
        options = replace(options, date_format=inputs.options.date_format)
        beside, _ = plan_beside(host, inputs, None, sorted_problems(error.problems))
    report = Report(Plan(()), options, datetime.now())
    notice = report.say("OUT OF DATE: the plan has errors. See the Problems sheet.")
    never_stale = ("problems", *STORED_ROLES)
    notices = {role: notice for role in host.markers.roles if role not in never_stale}
    show_sheets_in_use(host, inputs, error.problems)
    write_with(host, [problems_page(report, error.problems)], notices, beside)
    return beside.first_error if beside else None


def change_setting(host: Host, key: str, choice: str) -> None:
    """Type `choice` into the cell of a setting, adding its row or the whole sheet if need be."""
    say = Language(read_language(host))
    type_setting(host, key, say(choice))


def type_setting(host: Host, key: str, text: str) -> None:
    """Do as `change_setting` does, with a text that is not translated. "" empties the cell."""
    inputs = read_inputs(host)
    say = inputs.options.say
    if inputs.settings.next_free is None:
        _add_settings_sheet(host, say)
        inputs = read_inputs(host)
    settings = inputs.settings
    title = say(next(setting.title for setting in SETTING_ROWS if setting.key == key))
    if key in settings.places:
        host.apply([_set_cell(settings.places[key], text)], title)
    elif settings.next_free:
        title_cell, value_cell = settings.next_free
        host.apply([_set_cell(title_cell, title), _set_cell(value_cell, text)], title)


def _set_cell(place: Place, text: str) -> SetCell:
    row, column = cell_position(place.cell)
    return SetCell(place.sheet, row, column, text or None)


def _add_settings_sheet(host: Host, say: Language) -> None:
    """Add a sheet of default settings, unless a sheet of the planner's has its title."""
    page = settings_page(Plan(()), Options(), say)
    if host.markers.free_title(page.title) != page.title:
        raise PlanError.of("settings_sheet_taken", sheet=page.title)
    host.write([page], {})
