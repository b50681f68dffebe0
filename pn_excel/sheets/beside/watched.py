"""Which cells of the input sheets the results depend on, and which rows may be sorted freely."""

from collections.abc import Collection, Sequence
from itertools import groupby

from pn_excel.plan import Plan
from pn_excel.sheets.beside.watch import Watched
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.layout import ACTIVITIES, CALENDARS, RISKS, Table
from pn_excel.sheets.reading.finder import SheetFinder
from pn_excel.sheets.reading.later_columns import find_later_column
from pn_excel.sheets.reading.rows import Rows
from pn_excel.sheets.reading.workbook import Inputs


def watched_activities(inputs: Inputs, findable: Collection[int], our_title_count: int) -> Watched:
    """Describe Activities. Only the `findable` rows take their results along when they move."""
    rows = inputs.activity_rows
    sections = _activity_sections(rows, inputs.plan, findable)
    return Watched(rows, _read_columns(rows, ACTIVITIES), sections, our_title_count)


def other_watched_tables(cells: Cells, inputs: Inputs) -> list[Watched]:
    """Describe the other input sheets that the workbook has."""
    tables = dict(inputs.tables)
    del tables[ACTIVITIES]
    if risks := SheetFinder(cells, [], (RISKS,)).later_sheet(RISKS, []):
        tables[RISKS] = risks
    watched = []
    for table, rows in tables.items():
        sections = [] if _order_matters(table, rows, inputs) else [_body_of(rows)]
        watched.append(Watched(rows, _read_columns(rows, table), sections))
    return watched


def _read_columns(rows: Rows, table: Table) -> list[int]:
    later = [find_later_column(rows, column.key, table) for column in table.later_columns]
    return sorted({*rows.columns.values(), *(column for column in later if column is not None)})


def _body_of(rows: Rows) -> range:
    return range(rows.header.row + 1, len(rows.grid.rows))


def _order_matters(table: Table, rows: Rows, inputs: Inputs) -> bool:
    """Whether the first of several rows wins, as the first calendar does if none is chosen."""
    if table is CALENDARS and len(inputs.plan.calendars) > 1 and not inputs.plan.calendar:
        return True
    return any(
        problem.key.endswith("rows_disagree") and problem.place.sheet == rows.grid.name
        for problem in inputs.problems
    )


def _activity_sections(rows: Rows, plan: Plan, findable: Collection[int]) -> Sequence[range]:
    """Find the runs of rows in which every order gives the same outline and dates."""
    if "id" not in rows.columns and "from_node" not in rows.columns:
        return []  # links name row numbers
    if plan.crews:
        return []  # each crew works in the order of its rows
    branches = {work.source.row - 1: work.wbs for work in plan.activities if work.source}
    filled_rows = list(rows)
    has_outline = len(branches) < len(filled_rows)
    has_codes = all(rows.cell(row, "wbs") != "" for row in filled_rows)
    if (has_codes or not has_outline) and all(row in findable for row in filled_rows):
        return [_body_of(rows)]

    def branch_of(row: int) -> object:
        return branches.get(row) if row in findable else None

    sections = []
    for branch, run in groupby(_body_of(rows), branch_of):
        section = list(run)
        if branch is not None:
            sections.append(range(section[0], section[-1] + 1))
    return sections
