"""A workbook's input sheets, found and read as one Plan."""

from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any

from pn_excel.plan import NOWHERE, Activity, Calendar, Place, Plan, PlanError, Problem, When
from pn_excel.plan.review import Thresholds
from pn_excel.plan.wbs import without_summaries
from pn_excel.sheets.grid import Cells, Grid
from pn_excel.sheets.layout import ACTIVITIES, BASELINE, CALENDARS, HOLIDAYS, RELATIONS, SETTINGS, TABLES, Table
from pn_excel.sheets.markers import FORMAT_VERSION
from pn_excel.sheets.options import Options
from pn_excel.sheets.reading import overlooked
from pn_excel.sheets.reading.activities import counts_rows, read_activities, read_relations
from pn_excel.sheets.reading.calendars import read_calendars, with_holidays
from pn_excel.sheets.reading.settings import Settings, read_settings, settings_header
from pn_excel.sheets.reading.table import Rows, find_header, is_complete, missing_columns
from pn_excel.sheets.reading.text import folded, spellings

_SPARE_ROWS = 1_000  # for titles and headings


@dataclass
class Inputs:
    """`plan` holds whatever could be read. It is whole only if `problems` has no error."""

    plan: Plan
    options: Options
    problems: list[Problem]
    settings: Settings
    planned: dict[str, tuple[date | None, date | None]]  # an export's own start and finish, by ID


def _is_named_exactly(grid: Grid, table: Table) -> bool:
    return folded(grid.name) in spellings(table.title)


def _candidates(cells: Cells) -> dict[Table, list[Grid]]:
    """For each table the sheets that are named like it, best first."""
    sheets = cells.markers.planners_sheets
    named = {
        table: [sheet for word in spellings(table.title, table.synonyms) for sheet in sheets if folded(sheet) == word]
        for table in TABLES
    }
    limits = {sheet: table.most_rows + _SPARE_ROWS for table, found in named.items() for sheet in found}
    grids = dict(zip(limits, cells.read(limits), strict=True))
    return {table: [grids[sheet] for sheet in found] for table, found in named.items()}


def _is_client_copy(rows: Rows) -> bool:
    """Our own result sheets have IDs and durations too, but no logic to schedule them from."""
    titles = {folded(cell) for cell in rows.grid.rows[rows.header.row] if isinstance(cell, str)}
    has_results = not titles.isdisjoint(spellings("Critical")) and not titles.isdisjoint(spellings("Early finish"))
    is_ours = folded(rows.grid.name) in spellings("Summary") or (
        folded(rows.grid.name) in spellings("Schedule") and has_results
    )
    return is_ours and "predecessors" not in rows.columns


class _Finder:
    def __init__(self, cells: Cells, problems: list[Problem]) -> None:
        self._cells, self._problems = cells, problems
        self._grids = _candidates(cells)
        self.tried: set[str] = set()

    def _rows(self, grid: Grid, table: Table) -> Rows | None:
        self.tried.add(grid.name)
        header = settings_header(grid) if table is SETTINGS else find_header(grid, table)
        if header is None or not is_complete(header, table):
            return None
        return Rows(grid, header, self._cells.uses_1904, self._problems)

    def optional(self, table: Table) -> Rows | None:
        """A sheet with one of our names may be the planner's own. It is an error only if it seems meant for us."""
        for grid in self._grids[table]:
            if rows := self._rows(grid, table):
                return rows
            cells = [cell for row in grid.rows for cell in row if cell != ""]
            header = find_header(grid, table)
            is_meant = table is RELATIONS or (table is HOLIDAYS and any(isinstance(cell, date) for cell in cells))
            if cells and _is_named_exactly(grid, table) and (is_meant or (table is CALENDARS and header.columns)):
                self._problems += missing_columns(grid, header, table)
        return None

    def activities(self, is_export: bool) -> Rows:
        def usable(grid: Grid) -> Rows | None:
            rows = self._rows(grid, ACTIVITIES)
            has_ids = rows and ({"id", "from_node"} & rows.columns.keys() or counts_rows(rows) or is_export)
            return rows if has_ids and not (rows and _is_client_copy(rows)) else None

        for grid in self._grids[ACTIVITIES]:
            if rows := usable(grid):
                return rows
            if _is_named_exactly(grid, ACTIVITIES):
                raise PlanError(missing_columns(grid, find_header(grid, ACTIVITIES), ACTIVITIES))
        taken = {grid.name for grids in self._grids.values() for grid in grids}
        others = [sheet for sheet in self._cells.markers.planners_sheets if sheet not in taken]
        grids = self._cells.read(dict.fromkeys(others, ACTIVITIES.most_rows + _SPARE_ROWS))
        found = [rows for grid in grids if (rows := usable(grid))]
        if len(found) > 1:
            raise PlanError.of("several_activity_sheets", sheets=[rows.grid.name for rows in found])
        if not found:
            raise PlanError.of("not_a_plan")
        if not is_export:
            found[0].report(found[0].header.row, "id", "activities_found_on", "note", sheet=found[0].grid.name)
        return found[0]


def _baseline(cells: Cells, problems: list[Problem]) -> tuple[dict[str, tuple[When, When]], Place]:
    title = cells.markers.sheet("baseline")
    if title is None:
        return {}, NOWHERE
    (grid,) = cells.read({title: BASELINE.most_rows + _SPARE_ROWS})
    header, stored = find_header(grid, BASELINE), {}
    if is_complete(header, BASELINE):  # a sheet that was emptied is no baseline
        rows = Rows(grid, header, cells.uses_1904, problems)
        for row in rows:
            start, finish = (rows.when(row, key, dated=False) for key in ("start", "finish"))
            if start is not None and finish is not None:
                stored[rows.code(row, "id")] = start, finish
    return stored, Place(title)


def _of_class(kind: Any, values: dict[str, Any]) -> dict[str, Any]:
    return {each.name: values[each.name] for each in fields(kind) if each.name in values}


def read_inputs(cells: Cells, is_export: bool = False) -> Inputs:
    """Raises PlanError only where there is no table of activities to read."""
    if cells.markers.format_version > FORMAT_VERSION:
        raise PlanError.of("newer_format", version=cells.markers.format_version, known=FORMAT_VERSION)
    problems: list[Problem] = []
    finder = _Finder(cells, problems)
    settings = read_settings(rows) if (rows := finder.optional(SETTINGS)) else Settings()
    if cells.language:
        settings.values["language"] = cells.language
    options = Options(
        **_of_class(Options, settings.values), thresholds=Thresholds(**_of_class(Thresholds, settings.values))
    )
    try:
        activity_rows = finder.activities(is_export)
    except PlanError as error:
        raise PlanError([*error.problems, *problems], options.language) from None

    start_unreadable = any(problem.place == settings.places.get("start") for problem in problems)
    if start_unreadable:
        settings.values["start"] = date(2001, 1, 1)  # so that every other date is not also reported
    read = read_activities(activity_rows, "start" in settings.values, is_export)
    if rows := finder.optional(RELATIONS):
        read.relations += read_relations(rows, read.ids)
        overlooked.in_relations(rows)
    overlooked.in_activities(activity_rows, read.ids, has_relations=bool(read.relations))
    calendars = read_calendars(rows) if (rows := finder.optional(CALENDARS)) else []
    if (rows := finder.optional(HOLIDAYS)) and any(True for _ in rows):
        calendars = with_holidays(calendars or [Calendar()], rows)
        overlooked.in_holidays(rows)
    problems += overlooked.sheets(sheet for sheet in cells.markers.planners_sheets if sheet not in finder.tried)

    baseline, baseline_place = _baseline(cells, problems)
    relations, remarks = without_summaries(read.activities, read.relations, read.summaries)
    names = {folded(calendar.name): calendar.name for calendar in calendars or [Calendar()]}
    values = _of_class(Plan, settings.values)
    if "calendar" in values and values["calendar"] not in names.values():
        values["calendar"] = names.get(folded(values["calendar"]), values["calendar"])
    first_row = Place(activity_rows.grid.name, activity_rows.source(activity_rows.header.row + 1).place("id").cell)
    plan = Plan(
        [_with_calendar_name(activity, names) for activity in read.activities],
        relations,
        calendars=calendars,
        headings=read.headings,
        baseline=baseline,
        places={**settings.places, "activities": first_row, "baseline": baseline_place},
        **values,
    )
    return Inputs(plan, options, problems + remarks, settings, read.planned)


def _with_calendar_name(activity: Activity, names: dict[str, str]) -> Activity:
    if not activity.calendar or activity.calendar in names.values():
        return activity
    return replace(activity, calendar=names.get(folded(activity.calendar), activity.calendar))
