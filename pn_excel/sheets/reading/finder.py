"""Which sheet holds each of our tables."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from itertools import chain

from pn_excel.cells.header import Header
from pn_excel.cells.text import folded
from pn_excel.plan import Calendar, Place, PlanError, Problem
from pn_excel.sheets.block import read_as_typed
from pn_excel.sheets.grid import Cells, Grid
from pn_excel.sheets.layout import (
    ACTIVITIES,
    CALENDARS,
    HOLIDAYS,
    LOCATIONS,
    RELATIONS,
    RESOURCES,
    RISKS,
    SETTINGS,
    TABLES,
    Table,
)
from pn_excel.sheets.reading import overlooked
from pn_excel.sheets.reading.activities import links_by_row_number
from pn_excel.sheets.reading.calendars import read_calendars
from pn_excel.sheets.reading.choices import spellings
from pn_excel.sheets.reading.damage import warnings_about_header, warnings_about_lost_table
from pn_excel.sheets.reading.header import find_header, is_complete, missing_columns
from pn_excel.sheets.reading.holidays import with_holidays
from pn_excel.sheets.reading.later_columns import find_later_column
from pn_excel.sheets.reading.own_pauses import own_pauses_titles
from pn_excel.sheets.reading.rows import Rows
from pn_excel.sheets.reading.settings import settings_header

SPARE_ROWS = 1_000  # allowed beyond a table's limit, for titles and headings
# A workbook may have sheets of its own with these names.
_LATER_TABLES = (RESOURCES, RISKS, LOCATIONS)
_TABLES_FOR_RECOMPUTE = tuple(table for table in TABLES if table not in (RISKS, LOCATIONS))
# With fewer of our columns than this, a sheet is no attempt at our table.
_FEWEST_TELLING_COLUMNS = 2
# The hidden row of our Schedule sheet that numbers the columns of the bar chart.
_CHART_NUMBERS_ROW = 3
_FEWEST_CHART_COLUMNS = 10


class SheetFinder:
    """A search of one workbook for the sheets of `tables`. What is wrong goes to `problems`."""

    def __init__(
        self, cells: Cells, problems: list[Problem], tables: Sequence[Table] = _TABLES_FOR_RECOMPUTE
    ) -> None:
        self._cells = cells
        self._problems = problems
        self._candidates = _load_candidates(cells, tables)
        self.tried: set[str] = set()  # the sheets that were searched for a header
        self.used: set[str] = set()  # those on which a table was found
        self.tables: dict[Table, Rows] = {}  # those that were found

    def activities(self) -> Rows:
        """Find the table of activities, by its sheet's name or else anywhere. Raises PlanError."""
        for grid in self._candidates[ACTIVITIES]:
            if rows := self._activities_on(grid):
                return self._found(ACTIVITIES, rows)
            if _is_named_exactly(grid, ACTIVITIES):
                raise PlanError(missing_columns(grid, find_header(grid, ACTIVITIES), ACTIVITIES))
        return self._activities_on_other_sheets()

    def optional(self, table: Table) -> Rows | None:
        """Find a table that a plan may lack.

        A sheet with its name but not its columns may be the planner's own. That is an error only
        if the sheet seems meant for us.
        """
        for grid in self._candidates[table]:
            if rows := self._rows_on(grid, table):
                return self._found(table, rows)
            header = find_header(grid, table)
            if _is_named_exactly(grid, table) and _seems_meant_for_us(grid, header, table):
                self._problems += missing_columns(grid, header, table)
        return None

    def later_sheet(
        self, table: Table, problems: list[Problem], is_wanted: bool = False
    ) -> Rows | None:
        """Find a later sheet, such as Risks. Its faults go to `problems`, not to the finder's list.

        If the table `is_wanted`, a sheet with only some of our columns is such a fault. If not, it
        gets a warning in the finder's list.
        """
        for grid in self._candidates[table]:
            header = find_header(grid, table)
            if is_complete(header, table):
                rows = Rows(grid, header, self._cells.uses_1904, problems)
                self._problems += warnings_about_header(rows, table)
                return self._found(table, rows)
            if is_wanted and len(header.columns) >= _FEWEST_TELLING_COLUMNS:
                problems += missing_columns(grid, header, table)
            elif _has_telling_titles(header, table):
                self._problems += warnings_about_lost_table(grid, header, table)
        return None

    def adopt(self, table: Table, sheet: str) -> None:
        """Take a sheet of another name for Resources or Risks, if none of that name serves."""
        self._candidates[table] += _load_sheets(self._cells, {table: [sheet]}).values()

    def calendars(self, project_start: date | None) -> list[Calendar]:
        """Read Calendars and Holidays. With holidays alone, they go into the standard calendar."""
        calendars = []
        if calendar_rows := self.optional(CALENDARS):
            calendars = read_calendars(calendar_rows)
            self._problems += warnings_about_header(calendar_rows, CALENDARS)
        holiday_rows = self.optional(HOLIDAYS)
        if holiday_rows:
            overlooked.warn_in_holidays(holiday_rows)
            overlooked.warn_of_damage(holiday_rows, HOLIDAYS)
        if holiday_rows is None or not list(holiday_rows):
            return calendars
        return with_holidays(calendars or [Calendar()], holiday_rows, project_start)

    def _rows_on(self, grid: Grid, table: Table) -> Rows | None:
        """Give the rows of the table on this sheet, if it has a complete header there."""
        self.tried.add(grid.name)
        header = settings_header(grid) if table is SETTINGS else find_header(grid, table)
        if header is None:
            return None
        if not is_complete(header, table) and not _is_table_of_quantities(grid, header, table):
            return None
        return Rows(grid, header, self._cells.uses_1904, self._problems)

    def _activities_on(self, grid: Grid) -> Rows | None:
        """Give the sheet's activities, if links can name them and they are not our own results."""
        rows = self._rows_on(grid, ACTIVITIES)
        if rows is None:
            return None
        has_ids = "id" in rows.columns or "from_node" in rows.columns or links_by_row_number(rows)
        if not has_ids or is_client_copy(grid, rows.header):
            return None
        rows.own_titles = own_pauses_titles(rows, self._cells.markers)
        return rows

    def _activities_on_other_sheets(self) -> Rows:
        """Find the one sheet of any other name that has activities. Raises PlanError."""
        row_limits = dict.fromkeys(self._unclaimed_sheets(), ACTIVITIES.most_rows + SPARE_ROWS)
        grids = read_as_typed(self._cells, row_limits)
        tables = list(filter(None, map(self._activities_on, grids)))
        if not tables:
            raise _not_a_plan([*self._candidates[ACTIVITIES], *grids])
        if len(tables) > 1:
            sheets = [rows.grid.name for rows in tables]
            raise PlanError.of("several_activity_sheets", sheets=sheets)
        (rows,) = tables
        rows.report(rows.header.row, "id", "activities_found_on", "note", sheet=rows.grid.name)
        return self._found(ACTIVITIES, rows)

    def _found(self, table: Table, rows: Rows) -> Rows:
        self.used.add(rows.grid.name)
        self.tables[table] = rows
        return rows

    def _unclaimed_sheets(self) -> list[str]:
        """List the planner's sheets that are not named like a table, other than a later one."""
        claimed: set[str] = set()
        for table, grids in self._candidates.items():
            if table not in _LATER_TABLES:
                claimed.update(grid.name for grid in grids)
        return [sheet for sheet in self._cells.markers.planners_sheets if sheet not in claimed]


def is_client_copy(grid: Grid, header: Header) -> bool:
    """Whether the sheet is a Summary or Schedule that we wrote, as in the copy for a client.

    Such a sheet has IDs and durations but no links, so it must not be taken for a plan.
    """
    if "predecessors" in header.columns:
        return False
    if folded(grid.name) in spellings("Summary"):
        return True
    if folded(grid.name) not in spellings("Schedule") or not grid.rows:
        return False
    titles = {folded(cell) for cell in grid.rows[header.row] if isinstance(cell, str)}
    if titles.isdisjoint(spellings("Early finish")):
        return False
    return _has_bar_chart(grid) or not titles.isdisjoint(spellings("Critical"))


def _has_bar_chart(grid: Grid) -> bool:
    """Whether the row above the chart is empty, and then counts 1, 2, 3 and so on."""
    if len(grid.rows) <= _CHART_NUMBERS_ROW:
        return False
    cells = grid.rows[_CHART_NUMBERS_ROW]
    numbers = [cell for cell in cells if cell != ""]
    return len(numbers) >= _FEWEST_CHART_COLUMNS and numbers[-1] == len(numbers)


def _load_candidates(cells: Cells, tables: Sequence[Table]) -> dict[Table, list[Grid]]:
    """Load the sheets that are named like each table, best first."""
    sheets = cells.markers.planners_sheets
    sheets_by_table = {table: sheets_named_like(table, sheets) for table in tables}
    grids = _load_sheets(cells, sheets_by_table)
    candidates = {}
    for table, table_sheets in sheets_by_table.items():
        candidates[table] = [grids[sheet] for sheet in table_sheets]
    return candidates


def sheets_named_like(table: Table, sheets: Sequence[str]) -> list[str]:
    """List the sheets that have the table's title or one of its synonyms, best first."""
    matches = []
    for spelling in spellings(table.title, table.synonyms):
        matches += [sheet for sheet in sheets if folded(sheet) == spelling]
    return matches


def _load_sheets(cells: Cells, sheets_by_table: Mapping[Table, Sequence[str]]) -> dict[str, Grid]:
    """Load sheets by name. A later one that is too large to be ours comes back empty."""
    row_limits: dict[str, int] = {}
    later_row_limits: dict[str, int] = {}
    for table, sheets in sheets_by_table.items():
        limits = later_row_limits if table in _LATER_TABLES else row_limits
        limits.update(dict.fromkeys(sheets, table.most_rows + SPARE_ROWS))
    # Each reading parses the whole workbook's shared strings, so one is tried for all the sheets.
    all_limits = row_limits | later_row_limits
    with suppress(PlanError):
        return dict(zip(all_limits, read_as_typed(cells, all_limits), strict=True))
    grids = dict(zip(row_limits, read_as_typed(cells, row_limits), strict=True))
    for sheet, row_limit in later_row_limits.items():
        try:
            (grids[sheet],) = read_as_typed(cells, {sheet: row_limit})
        except PlanError:
            grids[sheet] = Grid(sheet, [])
    return grids


def _is_named_exactly(grid: Grid, table: Table) -> bool:
    """Whether the sheet has the table's own title, in any language, and not just a synonym."""
    return folded(grid.name) in spellings(table.title)


def _is_table_of_quantities(grid: Grid, header: Header, table: Table) -> bool:
    """Whether Activities lacks only Duration, and has Quantity and Output per day in its place."""
    if table is not ACTIVITIES or "id" not in header.columns or not _is_named_exactly(grid, table):
        return False
    rows = Rows(grid, header, uses_1904=False, problems=[])
    return all(find_later_column(rows, key) is not None for key in ("quantity", "output_per_day"))


def _has_telling_titles(header: Header, table: Table) -> bool:
    """Whether a header has one of the table's own titles, and not just a synonym such as Name."""
    return any(header.titles.get(column.key) in spellings(column.title) for column in table.columns)


def _seems_meant_for_us(grid: Grid, header: Header, table: Table) -> bool:
    """Whether a sheet that lacks the table's columns was still filled in as that table."""
    cells = chain.from_iterable(grid.rows)
    if table is HOLIDAYS:
        return any(isinstance(cell, date) for cell in cells)
    if table is CALENDARS:
        return bool(header.columns)
    if table is RELATIONS:
        return any(cell != "" for cell in cells)
    return False


def _not_a_plan(grids: Sequence[Grid]) -> PlanError:
    """Make the error for a workbook with no activities. If a sheet comes near, it says how."""
    nearest = None
    header = Header()
    for grid in grids:
        candidate = find_header(grid, ACTIVITIES)
        if len(candidate.columns) > len(header.columns) and not is_client_copy(grid, candidate):
            nearest = grid
            header = candidate
    if nearest is None or len(header.columns) < _FEWEST_TELLING_COLUMNS:
        return PlanError.of("not_a_plan")
    texts = [cell.strip() for cell in nearest.rows[header.row] if isinstance(cell, str)]
    titles = list(filter(None, texts))
    missing = [problem.values["title"] for problem in missing_columns(nearest, header, ACTIVITIES)]
    place = Place(nearest.name, f"A{header.row + 1}")
    return PlanError.of("not_a_plan_yet", place, found=titles, missing=missing)
