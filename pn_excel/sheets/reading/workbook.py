"""A workbook's input sheets, found and read as one Plan."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any

from pn_excel.plan import NOWHERE, Activity, Calendar, Place, Plan, PlanError, Problem, When
from pn_excel.plan.resources import Resource
from pn_excel.plan.review import Thresholds
from pn_excel.plan.wbs import with_headings_applied
from pn_excel.sheets.grid import Cell, Cells, Grid
from pn_excel.sheets.layout import (
    ACTIVITIES,
    BASELINE,
    CALENDARS,
    HOLIDAYS,
    RELATIONS,
    RESOURCES,
    RISKS,
    SETTINGS,
    TABLES,
    Table,
)
from pn_excel.sheets.markers import FORMAT_VERSION
from pn_excel.sheets.options import Options, titles_in
from pn_excel.sheets.reading import overlooked
from pn_excel.sheets.reading.activities import Activities, counts_rows, read_activities
from pn_excel.sheets.reading.calendars import read_calendars, with_holidays
from pn_excel.sheets.reading.order import read_order
from pn_excel.sheets.reading.own_columns import with_own_columns
from pn_excel.sheets.reading.resources import read_resources, with_needs
from pn_excel.sheets.reading.settings import Settings, read_settings, settings_header
from pn_excel.sheets.reading.table import Header, Rows, find_header, is_complete, missing_columns
from pn_excel.sheets.reading.text import as_text, folded, spellings

SPARE_ROWS = 1_000  # for titles and headings
_RECENT = (RESOURCES, RISKS)
_FOR_RECOMPUTE = tuple(each for each in TABLES if each is not RISKS)


@dataclass
class Inputs:
    """`plan` holds whatever could be read. It is whole only if `problems` has no error."""

    plan: Plan
    options: Options
    problems: list[Problem]
    settings: Settings
    own_titles: Sequence[str]  # of the planner's columns that were read
    resource_faults: Sequence[Problem]  # they stop levelling, and nothing else
    activity_rows: Rows  # for a command that reads further columns


def _is_named_exactly(grid: Grid, table: Table) -> bool:
    return folded(grid.name) in spellings(table.title)


def _candidates(cells: Cells, tables: Sequence[Table]) -> dict[Table, list[Grid]]:
    """For each table the sheets that are named like it, best first."""
    sheets = cells.markers.planners_sheets
    named = {
        table: [sheet for word in spellings(table.title, table.synonyms) for sheet in sheets if folded(sheet) == word]
        for table in tables
    }
    limits = {sheet: table.most_rows + SPARE_ROWS for table, found in named.items() for sheet in found}
    recent = {sheet: limits.pop(sheet) for table in _RECENT for sheet in named.get(table, ())}
    grids = dict(zip(limits, cells.read(limits), strict=True))
    for sheet, limit in recent.items():
        try:
            (grids[sheet],) = cells.read({sheet: limit})
        except PlanError:  # too large to be ours
            grids[sheet] = Grid(sheet, [])
    return {table: [grids[sheet] for sheet in found] for table, found in named.items()}


def _numbers_chart_columns(row: Sequence[Cell]) -> bool:
    """The hidden row above a bar chart is empty, and then counts 1, 2, 3 up to its last cell."""
    count = len(set(row)) - 1
    return count > 9 and row[-1] == count


def is_client_copy(grid: Grid, header: Header) -> bool:
    """Our own result sheets have IDs and durations too, but no logic to schedule them from."""
    titles = {folded(cell) for row in grid.rows[header.row : header.row + 1] for cell in row if isinstance(cell, str)}
    has_chart = any(map(_numbers_chart_columns, grid.rows[3:4]))
    has_critical, has_finish = (not titles.isdisjoint(spellings(each)) for each in ("Critical", "Early finish"))
    has_results = has_finish and (has_chart or has_critical)
    is_ours = folded(grid.name) in spellings("Summary") or (folded(grid.name) in spellings("Schedule") and has_results)
    return is_ours and "predecessors" not in header.columns


def _seems_meant(grid: Grid, header: Header, table: Table) -> bool:
    """Whether a sheet that lacks our columns was still filled in for us."""
    cells = [cell for row in grid.rows for cell in row if cell != ""]
    if table is HOLIDAYS:
        return any(isinstance(cell, date) for cell in cells)
    if table is CALENDARS:
        return bool(header.columns)
    return table is RELATIONS and bool(cells)


class Finder:
    def __init__(self, cells: Cells, problems: list[Problem], tables: Sequence[Table] = _FOR_RECOMPUTE) -> None:
        self._cells, self._problems = cells, problems
        self._grids = _candidates(cells, tables)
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
            header = find_header(grid, table)
            if _is_named_exactly(grid, table) and _seems_meant(grid, header, table):
                self._problems += missing_columns(grid, header, table)
        return None

    def _activities_on(self, grid: Grid) -> Rows | None:
        rows = self._rows(grid, ACTIVITIES)
        has_ids = rows and ({"id", "from_node"} & rows.columns.keys() or counts_rows(rows))
        return rows if rows and has_ids and not is_client_copy(rows.grid, rows.header) else None

    def activities(self) -> Rows:
        for grid in self._grids[ACTIVITIES]:
            if rows := self._activities_on(grid):
                return rows
            if _is_named_exactly(grid, ACTIVITIES):
                raise PlanError(missing_columns(grid, find_header(grid, ACTIVITIES), ACTIVITIES))
        taken = {grid.name for table, grids in self._grids.items() if table not in _RECENT for grid in grids}
        others = [sheet for sheet in self._cells.markers.planners_sheets if sheet not in taken]
        grids = self._cells.read(dict.fromkeys(others, ACTIVITIES.most_rows + SPARE_ROWS))
        found = [rows for grid in grids if (rows := self._activities_on(grid))]
        if len(found) > 1:
            raise PlanError.of("several_activity_sheets", sheets=[rows.grid.name for rows in found])
        if not found:
            raise _not_a_plan([*self._grids[ACTIVITIES], *grids])
        found[0].report(found[0].header.row, "id", "activities_found_on", "note", sheet=found[0].grid.name)
        return found[0]

    def recent(self, table: Table, problems: list[Problem], is_meant: bool = False) -> Rows | None:
        """A sheet that an older workbook may have as its own. If it `is_meant` for us, it must have our columns."""
        for grid in self._grids[table]:
            if is_complete(header := find_header(grid, table), table):
                return Rows(grid, header, self._cells.uses_1904, problems)
            if is_meant and len(header.columns) > 1:
                problems += missing_columns(grid, header, table)
        return None

    def resources(self, dated: bool) -> tuple[list[Resource], list[Problem]]:
        return read_resources(rows, dated) if (rows := self.recent(RESOURCES, [])) else ([], [])

    def calendars(self, start: date | None) -> list[Calendar]:
        calendars = read_calendars(rows) if (rows := self.optional(CALENDARS)) else []
        if (rows := self.optional(HOLIDAYS)) and any(True for _ in rows):
            calendars = with_holidays(calendars or [Calendar()], rows, start)
            overlooked.in_holidays(rows)
        return calendars


def _not_a_plan(grids: Sequence[Grid]) -> PlanError:
    """If a sheet comes near, say what it has and what it lacks."""
    headers = [(grid, header) for grid in grids if not is_client_copy(grid, header := find_header(grid, ACTIVITIES))]
    grid, header = max(headers, key=lambda pair: len(pair[1].columns), default=(None, Header()))
    if grid is None or len(header.columns) < 2:
        return PlanError.of("not_a_plan")
    found = [as_text(cell) for cell in grid.rows[header.row] if isinstance(cell, str) and cell.strip()]
    missing = [each.values["title"] for each in missing_columns(grid, header, ACTIVITIES)]
    return PlanError.of("not_a_plan_yet", Place(grid.name, f"A{header.row + 1}"), found=found, missing=missing)


def _add_merged_links(header: Header, grid: Grid) -> None:
    """One header may be merged over several columns of predecessors."""
    first = header.columns.get("predecessors")
    if first is not None and grid.rows[header.row][first + 1 : first + 2] == [""]:
        width = min(grid.formats.merged_width(header.row, first), len(grid.rows[0]) - first)
        header.columns |= {f"predecessors+{offset}": first + offset for offset in range(1, width)}


def read_baseline(
    cells: Cells, problems: list[Problem], activities: Sequence[Activity] = ()
) -> tuple[dict[str, tuple[When, When]], Place]:
    """One of `activities` that has a new ID keeps its dates, if its name tells it from all others."""
    title = cells.markers.sheet("baseline")
    if title is None:
        return {}, NOWHERE
    (grid,) = cells.read({title: BASELINE.most_rows + SPARE_ROWS})
    header, stored, names = find_header(grid, BASELINE), {}, {}
    if is_complete(header, BASELINE):  # a sheet that was emptied is no baseline
        rows = Rows(grid, header, cells.uses_1904, problems)
        for row in rows:
            start, finish = (rows.when(row, key, dated=False) for key in ("start", "finish"))
            if start is not None and finish is not None:
                name, code = rows.text(row, "name"), rows.code(row, "id")
                stored[code], names[code] = (start, finish), name
    old_ids = _old_ids(names, {each.id: each.name for each in activities})
    given_up = set(old_ids.values())
    kept = {key: dates for key, dates in stored.items() if key not in given_up}
    return kept | {key: stored[old] for key, old in old_ids.items()}, Place(title)


def _old_ids(names_then: dict[str, str], names_now: dict[str, str]) -> dict[str, str]:
    """By its new ID, the old ID of each renumbered activity. Both arguments give names by ID."""
    new = {key: name for key, name in names_now.items() if name and names_then.get(key) != name}
    gone = {key: name for key, name in names_then.items() if names_now.get(key) != name}
    new_uses, gone_uses = Counter(new.values()), Counter(gone.values())
    old_id_of = {name: key for key, name in gone.items()}
    return {key: old_id_of[name] for key, name in new.items() if new_uses[name] == gone_uses[name] == 1}


def _of_class(kind: Any, values: dict[str, Any]) -> dict[str, Any]:
    return {each.name: values[each.name] for each in fields(kind) if each.name in values}


def check_format(cells: Cells) -> None:
    if cells.markers.format_version > FORMAT_VERSION:
        raise PlanError.of("newer_format", version=cells.markers.format_version, known=FORMAT_VERSION)


def options_of(settings: Settings) -> Options:
    return Options(
        **_of_class(Options, settings.values), thresholds=Thresholds(**_of_class(Thresholds, settings.values))
    )


def plan_of(read: Activities, settings: Settings, calendars: Sequence[Calendar]) -> Plan:
    """As typed: relations and constraints on headings are not yet passed on."""
    names = {folded(calendar.name): calendar.name for calendar in calendars or [Calendar()]}
    values = _of_class(Plan, settings.values)
    if "calendar" in values and values["calendar"] not in names.values():
        values["calendar"] = names.get(folded(values["calendar"]), values["calendar"])
    activities = [_with_calendar_name(activity, names) for activity in read.activities]
    headings = [heading for heading in read.headings if heading.wbs]
    return Plan(activities, read.relations, calendars=calendars, headings=headings, places=settings.places, **values)


def read_inputs(cells: Cells, own_columns: Sequence[str] = ()) -> Inputs:
    """Raises PlanError only where there is no table of activities to read."""
    check_format(cells)
    problems: list[Problem] = []
    finder = Finder(cells, problems)
    settings = read_settings(rows) if (rows := finder.optional(SETTINGS)) else Settings()
    if cells.language:
        settings.values["language"] = cells.language
    options = options_of(settings)
    try:
        activity_rows = finder.activities()
    except PlanError as error:
        raise PlanError([*error.problems, *problems], options.language) from None

    start_unreadable = any(problem.place == settings.places.get("start") for problem in problems)
    if start_unreadable:
        settings.values["start"] = date(2001, 1, 1)  # so that every other date is not also reported
    dated = "start" in settings.values
    _add_merged_links(activity_rows.header, activity_rows.grid)
    links = finder.optional(RELATIONS)
    read = read_activities(activity_rows, links, dated)
    named = titles_in(",".join([options.show_columns, options.group_by, options.client_columns]))
    read, own_titles = with_own_columns(read, activity_rows, [*named, *own_columns])
    resources, faults = finder.resources(dated)
    read = replace(read, activities=with_needs(read.activities, activity_rows, resources))
    problems += (replace(each, severity="warning") for each in faults)
    if links:
        overlooked.in_relations(links)
    overlooked.in_activities(activity_rows, read.ids, has_relations=bool(read.relations))
    calendars = finder.calendars(settings.values.get("start"))
    problems += overlooked.sheets(sheet for sheet in cells.markers.planners_sheets if sheet not in finder.tried)

    baseline, baseline_place = read_baseline(cells, problems, read.activities)
    plan, remarks = with_headings_applied(plan_of(read, settings, calendars))
    first_row = Place(activity_rows.grid.name, activity_rows.source(activity_rows.header.row + 1).place("id").cell)
    places = {**settings.places, "activities": first_row, "baseline": baseline_place}
    plan = replace(plan, baseline=baseline, places=places, _resources=resources, _order=read_order(cells))
    return Inputs(plan, options, problems + remarks, settings, own_titles, faults, activity_rows)


def _with_calendar_name(activity: Activity, names: dict[str, str]) -> Activity:
    if not activity.calendar or activity.calendar in names.values():
        return activity
    return replace(activity, calendar=names.get(folded(activity.calendar), activity.calendar))
