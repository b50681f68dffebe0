"""A workbook's input sheets, found and read as one Plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any

from pn_excel.cells.text import folded
from pn_excel.plan import Activity, Calendar, Place, Plan, PlanError, Problem
from pn_excel.plan.thresholds import Thresholds
from pn_excel.plan.wbs import with_headings_applied
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.layout import ACTIVITIES, RELATIONS, RESOURCES, RISKS, SETTINGS, Table
from pn_excel.sheets.markers import (
    COLOURS_NAME,
    FORMAT_VERSION,
    DefinedName,
    own_settings_name,
    own_titles_name,
)
from pn_excel.sheets.options import Options, sort_orders_in, titles_in
from pn_excel.sheets.reading import overlooked
from pn_excel.sheets.reading.activities import ActivityTable, read_activities
from pn_excel.sheets.reading.baseline import read_stored_baseline
from pn_excel.sheets.reading.choices import spellings
from pn_excel.sheets.reading.finder import SheetFinder, sheets_named_like
from pn_excel.sheets.reading.later_numbers import read_later_numbers
from pn_excel.sheets.reading.levelled_order import read_order
from pn_excel.sheets.reading.lookalikes import Lookalikes, find_lookalikes, warnings_about
from pn_excel.sheets.reading.needs import with_needs
from pn_excel.sheets.reading.own_columns import find_own_columns, with_own_cells
from pn_excel.sheets.reading.own_pauses import FIRST_FORMAT_WITH_PAUSES
from pn_excel.sheets.reading.own_settings import FIRST_FORMAT_WITH_TITLE_BLOCK, own_setting_names
from pn_excel.sheets.reading.pauses import with_pauses
from pn_excel.sheets.reading.private_quantities import (
    FIRST_FORMAT_WITH_QUANTITIES,
    private_columns_names,
)
from pn_excel.sheets.reading.resources import read_resources, with_calendars
from pn_excel.sheets.reading.rows import Rows
from pn_excel.sheets.reading.settings import Settings, read_settings
from pn_excel.sheets.update_names import stored_updates

# Any date will do. It takes the place of a start that cannot be read, which is an error already.
_STAND_IN_START = date(2001, 1, 1)


@dataclass
class Inputs:
    """All that was read from a workbook. The plan is whole only if `problems` has no error."""

    plan: Plan
    options: Options
    problems: list[Problem]
    settings: Settings
    own_titles: Sequence[str]  # of the planner's own columns that were read
    resource_faults: Sequence[Problem]  # they stop levelling, and nothing else
    activity_rows: Rows  # for a command that reads further columns
    # By the key of a later column, the warnings that only a command that uses it gives.
    deferred_warnings: Mapping[str, Sequence[Problem]]
    adopted_risk_sheet: str  # the title of a sheet that serves as Risks under another name
    tables: Mapping[Table, Rows]  # all that were read, Activities among them
    cells: Cells  # for what only one command reads, such as the logo

    def using(self, key: str) -> "Inputs":
        """The same inputs, with the warnings for a command that uses this later column."""
        return replace(self, problems=[*self.problems, *self.deferred_warnings.get(key, ())])


def read_inputs(cells: Cells, own_columns: Sequence[str] = ()) -> Inputs:
    """Read the plan, with the planner's own columns that the settings or `own_columns` name.

    A fault in a cell goes into the result's problems. PlanError is raised only if there is no
    table of activities that can be read.
    """
    check_format(cells)
    problems: list[Problem] = []
    finder = SheetFinder(cells, problems)
    settings = _read_settings(finder, cells)
    stored_colours = cells.markers.constant(COLOURS_NAME, cells.markers.sheet("schedule"))
    options = replace(
        options_of(settings),
        stored_colours=stored_colours,
        stored_updates=stored_updates(cells.markers),
    )
    try:
        activity_rows = finder.activities()
    except PlanError as error:
        raise PlanError([*error.problems, *problems], options.language) from None
    _stand_in_for_unreadable_start(settings, problems)
    dated = "start" in settings.values

    add_merged_link_columns(activity_rows)
    relation_rows = finder.optional(RELATIONS)
    table = read_activities(activity_rows, relation_rows, settings)
    later_numbers = read_later_numbers(table, activity_rows)
    table.activities = later_numbers.activities
    problems += later_numbers.problems
    table.activities = with_pauses(table, activity_rows)
    own_indexes = find_own_columns(activity_rows, [*_titles_named_in(options), *own_columns])
    table = with_own_cells(table, activity_rows, own_indexes)

    _warn_of_unread_columns(activity_rows, relation_rows, table)
    calendars = finder.calendars(settings.values.get("start"))
    problems += _warnings_about_project_calendar(calendars, settings)
    order = read_order(cells, problems)

    resource_faults: list[Problem] = []
    resource_rows = finder.later_sheet(RESOURCES, resource_faults)
    lookalikes, risk_sheet = _other_sheets(cells, finder, problems)
    # Under a levelled order, new resources could change the dates.
    if not resource_rows and not order and (sheet := _adopted(RESOURCES, lookalikes, problems)):
        finder.adopt(RESOURCES, sheet)
        resource_rows = finder.later_sheet(RESOURCES, resource_faults)
    problems += warnings_about(lookalikes)
    resources = read_resources(resource_rows, dated, problems) if resource_rows else []
    table.activities = with_needs(table.activities, activity_rows, resources)
    problems += [replace(fault, severity="warning") for fault in resource_faults]
    baseline = read_stored_baseline(cells, problems, table.activities)

    plan, heading_problems = with_headings_applied(plan_of(table, settings, calendars))
    if resource_rows:
        resources = with_calendars(resources, resource_rows, plan, problems)
    first_id_place = activity_rows.source(activity_rows.header.row + 1).place("id")
    plan = replace(
        plan,
        baseline=baseline.dates,
        baseline_costs=baseline.costs,
        baseline_pauses=baseline.pauses,
        places={**settings.places, "activities": first_id_place, "baseline": baseline.place},
        resources=resources,
        levelled_order=order,
    )
    return Inputs(
        plan=plan,
        options=options,
        problems=problems + heading_problems,
        settings=settings,
        own_titles=list(own_indexes),
        resource_faults=resource_faults,
        activity_rows=activity_rows,
        deferred_warnings=later_numbers.deferred | {"quantity": table.quantity_warnings},
        adopted_risk_sheet=risk_sheet,
        tables=finder.tables,
        cells=cells,
    )


def check_format(cells: Cells) -> None:
    """Raise PlanError if the workbook is of a newer format than this program knows."""
    version = cells.markers.format_version
    if version > FORMAT_VERSION:
        raise PlanError.of("newer_format", version=version, known=FORMAT_VERSION)


def names_for_upgrade(cells: Cells) -> list[DefinedName]:
    """The names that a workbook needs to be read as before once its format version is raised."""
    return [
        *_name_for_own_columns(cells),
        *_name_for_own_settings(cells),
        *_name_for_private_quantities(cells),
    ]


def _name_for_private_quantities(cells: Cells) -> list[DefinedName]:
    if cells.markers.format_version >= FIRST_FORMAT_WITH_QUANTITIES:
        return []
    try:
        rows = SheetFinder(cells, [], (ACTIVITIES,)).activities()
    except PlanError:
        rows = None
    return private_columns_names(rows, cells.markers)


def _name_for_own_settings(cells: Cells) -> list[DefinedName]:
    if cells.markers.format_version >= FIRST_FORMAT_WITH_TITLE_BLOCK:
        return []
    rows = SheetFinder(cells, [], (SETTINGS,)).optional(SETTINGS)
    names = own_setting_names(rows, cells.markers) if rows else []
    return [own_settings_name(names)] if names else []


def _name_for_own_columns(cells: Cells) -> list[DefinedName]:
    if cells.markers.format_version >= FIRST_FORMAT_WITH_PAUSES:
        return []
    try:
        titles = SheetFinder(cells, [], (ACTIVITIES,)).activities().own_titles
    except PlanError:
        # The table may be mended later, and nobody can say what columns it then has.
        titles = spellings("Pauses")
    return [own_titles_name(titles)] if titles else []


def read_language(cells: Cells) -> str:
    """Give the code of the language in which a workbook's messages are to be."""
    return options_of(read_settings_alone(cells)).language


def read_settings_alone(cells: Cells) -> Settings:
    """Read Settings and no other sheet, passing over any fault."""
    return _read_settings(SheetFinder(cells, [], (SETTINGS,)), cells)


def options_of(settings: Settings) -> Options:
    """Gather the settings that are no part of the plan: its looks, and the limits for Check."""
    thresholds = Thresholds(**_values_for(Thresholds, settings))
    return Options(**_values_for(Options, settings), thresholds=thresholds)


def plan_of(table: ActivityTable, settings: Settings, calendars: Sequence[Calendar]) -> Plan:
    """Put a plan together. Relations and constraints on headings are not yet passed on."""
    known_calendars = calendars or [Calendar()]
    names = {folded(calendar.name): calendar.name for calendar in known_calendars}
    values = _values_for(Plan, settings)
    if "calendar" in values:
        values["calendar"] = _calendar_name(values["calendar"], names)
    return Plan(
        [_with_calendar_name(activity, names) for activity in table.activities],
        table.relations,
        calendars=calendars,
        headings=[heading for heading in table.headings if heading.wbs],
        places=settings.places,
        **values,
    )


def _read_settings(finder: SheetFinder, cells: Cells) -> Settings:
    """Read Settings if there is such a sheet. A language that was asked for overrides its own."""
    rows = finder.optional(SETTINGS)
    settings = Settings()
    if rows:
        settings = read_settings(rows, own_setting_names(rows, cells.markers))
    if cells.language:
        settings.values["language"] = cells.language
    return settings


def _warn_of_unread_columns(
    activity_rows: Rows, relation_rows: Rows | None, table: ActivityTable
) -> None:
    if relation_rows:
        overlooked.warn_in_relations(relation_rows)
        overlooked.warn_of_damage(relation_rows, RELATIONS, table.ids)
    overlooked.warn_in_activities(activity_rows, table.ids, has_relations=bool(table.relations))
    overlooked.warn_of_damage(activity_rows, ACTIVITIES)


def _warnings_about_project_calendar(
    calendars: Sequence[Calendar], settings: Settings
) -> list[Problem]:
    """Warn if only the order of the rows says which of several calendars is the project's."""
    if len(calendars) <= 1 or settings.values.get("calendar"):
        return []
    first = calendars[0]
    if folded(first.name) in spellings(Calendar().name):  # the one that anybody would expect
        return []
    return [
        Problem.at(first.source, "name", "project_calendar_by_order", "warning", name=first.name)
    ]


def _other_sheets(
    cells: Cells, finder: SheetFinder, problems: list[Problem]
) -> tuple[Lookalikes, str]:
    """Find the unread sheets that have our headers, and the title of one that serves as Risks.

    Of the rest, those whose names speak of our tables get a warning.
    """
    sheets = cells.markers.planners_sheets
    named_risks = sheets_named_like(RISKS, sheets)
    # Recompute does not read Risks. A lone sheet of that name needs no look.
    claimed = finder.used.union(named_risks) if len(named_risks) == 1 else finder.used
    lookalikes = find_lookalikes(cells, claimed)
    unread = [sheet for sheet in sheets if sheet not in finder.tried and sheet not in lookalikes]
    problems += overlooked.warnings_about_sheets(unread)
    if RISKS not in lookalikes.values():
        return lookalikes, ""
    if register := SheetFinder(cells, [], (RISKS,)).later_sheet(RISKS, []):
        lookalikes.pop(register.grid.name, None)
        return lookalikes, ""
    return lookalikes, _adopted(RISKS, lookalikes, problems)


def _adopted(table: Table, lookalikes: Lookalikes, problems: list[Problem]) -> str:
    """Take the table's only lookalike out of `lookalikes`, with a note. Give its title, or ""."""
    sheets = [sheet for sheet, resembled in lookalikes.items() if resembled is table]
    if len(sheets) != 1:
        return ""
    (sheet,) = sheets
    del lookalikes[sheet]
    values = {"sheet": sheet, "title": table.title}
    problems.append(Problem("table_found_on", Place(sheet), values, "note"))
    return sheet


def _stand_in_for_unreadable_start(settings: Settings, problems: Sequence[Problem]) -> None:
    """Keep the plan dated, so that every other date is not also reported for lack of a start."""
    start_place = settings.places.get("start")
    if any(problem.place == start_place for problem in problems):
        settings.values["start"] = _STAND_IN_START


def add_merged_link_columns(rows: Rows) -> None:
    """Add to the header each further column that the title Predecessors is merged over."""
    first = rows.columns.get("predecessors")
    if first is None:
        return
    titles = rows.grid.rows[rows.header.row]
    if first + 1 >= len(titles) or titles[first + 1] != "":
        return
    merged_width = rows.grid.formats.merged_width(rows.header.row, first)
    for offset in range(1, min(merged_width, len(titles) - first)):
        rows.columns[f"predecessors+{offset}"] = first + offset


def _titles_named_in(options: Options) -> Sequence[str]:
    titles = titles_in(",".join([options.show_columns, options.group_by, options.client_columns]))
    if options.colour_by:
        titles.append(options.colour_by)
    for order in sort_orders_in(options.sort_by):
        titles += [order.text, order.title]
    return titles


def _values_for(record_type: type, settings: Settings) -> dict[str, Any]:
    """Pick the settings whose keys are fields of this dataclass."""
    names = [field.name for field in fields(record_type)]
    return {name: settings.values[name] for name in names if name in settings.values}


def _calendar_name(name: str, names_by_folded: Mapping[str, str]) -> str:
    """Spell a calendar's name as the Calendars sheet does. An unknown one stays as it is."""
    if name in names_by_folded.values():
        return name
    return names_by_folded.get(folded(name), name)


def _with_calendar_name(activity: Activity, names_by_folded: Mapping[str, str]) -> Activity:
    if not activity.calendar or activity.calendar in names_by_folded.values():
        return activity
    return replace(activity, calendar=_calendar_name(activity.calendar, names_by_folded))
