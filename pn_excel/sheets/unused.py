"""The tabs of a new plan: their order, and the sheets that stay hidden while they are unused.

We mark each sheet that we hide, and show it once when it comes into use. From then on, as with
every other sheet, it is the planner who says whether it shows.
"""

from collections.abc import Sequence
from dataclasses import replace

from pn_excel.plan import Calendar, Plan
from pn_excel.sheets.input_records import calendar_records
from pn_excel.sheets.layout import (
    CALENDARS,
    HOLIDAYS,
    LOCATIONS,
    RELATIONS,
    RESOURCES,
    RISKS,
    SETTINGS,
)
from pn_excel.sheets.markers import UNUSED_NAME, Markers
from pn_excel.sheets.page import Page
from pn_excel.sheets.results.problems import problems_page
from pn_excel.sheets.results.report import Report, add_prose, finish_page

OPTIONAL_TABLES = (RELATIONS, CALENDARS, HOLIDAYS, RESOURCES, RISKS, LOCATIONS)

_FIRST_ROLES = ("schedule", "summary")  # after Activities
_PLACEHOLDER_WIDTH = 80  # characters


def tabs_of_new_plan(report: Report, pages: Sequence[Page]) -> list[Page]:
    """Put the pages of a new workbook in order, and hide those that the plan does not use.

    Activities must come first, and stays there. A plan with no schedule yet gets empty results.
    """
    say = report.say
    activities, *others = pages
    if report.schedule is None:
        others += _placeholders(report)
    first = [page for role in _FIRST_ROLES for page in others if page.role == role]
    rest = [page for page in others if page.role not in _FIRST_ROLES]
    ranks = {say("Import"): -2, say(SETTINGS.title): -1, say("Help"): 1}
    rest.sort(key=lambda page: ranks.get(page.title, 0))
    for page in rest:
        if _is_unused(page, report):
            page.is_hidden = True
            page.constants[UNUSED_NAME] = "1"
    return [activities, *first, *rest]


def _placeholders(report: Report) -> list[Page]:
    say = report.say
    pages = []
    for role, title in (("schedule", say("Schedule")), ("summary", say("Summary"))):
        page = report.new_page(role, title, [_PLACEHOLDER_WIDTH])
        add_prose(page, say("Fill in Activities, and click Recompute."))
        pages.append(finish_page(page))
    pages.append(problems_page(report, ()))
    for page in pages:
        page.plan_fingerprint = _placeholder_mark(page.title)
    return pages


def _placeholder_mark(title: str) -> str:
    """What an empty result sheet stores in place of a plan's fingerprint, until it is filled."""
    return f"empty {title}"


def new_titles_of_placeholders(markers: Markers, pages: Sequence[Page]) -> dict[str, str]:
    """Find the empty result sheets whose first results come in another language.

    Returns their new titles by their old ones. A title that the planner has changed stays.
    """
    new_titles = {}
    for page in pages:
        title = markers.sheet(page.role)
        if not title or markers.fingerprint_of(page.role) != _placeholder_mark(title):
            continue
        is_free = markers.free_title(page.title) == page.title
        if is_free:
            new_titles[title] = page.title
    return new_titles


def _is_unused(page: Page, report: Report) -> bool:
    if page.role == "problems":
        return not (report.schedule and report.schedule.problems)
    if page.title == report.say(CALENDARS.title):
        return not uses_calendars(report.plan)
    is_optional = any(page.title == report.say(table.title) for table in OPTIONAL_TABLES)
    return is_optional and len(page.rows) == 1


def uses_calendars(plan: Plan) -> bool:
    """Whether Calendars says more than that of a blank plan, which has the standard week."""
    standard = Calendar()
    calendars = [replace(calendar, name=standard.name) for calendar in plan.calendars or [standard]]
    day_names = "1234567"
    return calendar_records(calendars, day_names) != calendar_records([standard], day_names)


def unused_sheets(markers: Markers) -> list[str]:
    """The titles of the sheets that we hid for being unused, and have not shown since."""
    return [sheet for sheet in markers.sheets if markers.constant(UNUSED_NAME, sheet) == "1"]
