"""The actions that only an open book has: showing errors in it, and changing a setting from the ribbon."""

from datetime import datetime

from pn_excel.hosts import Host
from pn_excel.hosts.live import LiveHost
from pn_excel.plan import Plan, PlanError
from pn_excel.sheets.language import Language
from pn_excel.sheets.layout import SETTING_ROWS
from pn_excel.sheets.markers import STORED_ROLES
from pn_excel.sheets.options import Options
from pn_excel.sheets.reading.workbook import read_inputs
from pn_excel.sheets.results.problems import problems_page
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.template import settings_page


def show_errors(host: Host, error: PlanError) -> None:
    """List them on Problems. The old results stay, marked as out of date."""
    report = Report(Plan(()), Options(language=error.language), datetime.now())
    notice = report.say("OUT OF DATE: the plan has errors. See the Problems sheet.")
    roles = (role for role in host.markers.roles if role not in ("problems", *STORED_ROLES))
    host.write([problems_page(report, error.problems)], dict.fromkeys(roles, notice))


def change_setting(host: LiveHost, key: str, choice: str) -> None:
    inputs = read_inputs(host)
    say = Language(inputs.options.language)
    if inputs.settings.next_free is None:
        page = settings_page(Plan(()), Options(), say)
        if host.markers.free_title(page.title) != page.title:
            raise PlanError.of("settings_sheet_taken", sheet=page.title)
        host.write([page], {})
        inputs = read_inputs(host)
    if key in inputs.settings.places:
        host.type_into({inputs.settings.places[key]: say(choice)})
    elif inputs.settings.next_free:
        title = next(setting.title for setting in SETTING_ROWS if setting.key == key)
        host.type_into(dict(zip(inputs.settings.next_free, (say(title), say(choice)), strict=True)))
