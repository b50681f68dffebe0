"""Choose the columns for our block, going around whatever the planner has on the sheet."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from pn_excel.sheets.block import DAYS_TITLE, RESULT_TITLES
from pn_excel.sheets.grid import Grid
from pn_excel.sheets.overlay import Survey
from pn_excel.sheets.runs import runs_of

MOST_CHART_COLUMNS = 200
_LEAST_CHART_COLUMNS = 32
# Well inside what the reader reads, so that a column which is added after ours is read too.
_COLUMN_LIMIT = 260


class Placement(NamedTuple):
    """The column for each of our titles, and the run of columns that a chart may take."""

    titled: dict[str, int]
    chart: range  # the column after the chart is free too. It is empty if no chart fits.

    @property
    def result_columns(self) -> list[int]:
        """The columns of the results that the planner sees, such as Early start."""
        titles = (*RESULT_TITLES, DAYS_TITLE)
        return [self.titled[title] for title in titles if title in self.titled]


def place(
    grid: Grid, header_row: int, titles: Sequence[str], survey: Survey, old_widths: Collection[int]
) -> Placement | None:
    """Find room to the right of a table, or give None. A block that is there already stays put."""
    taken = _taken_columns(grid, survey, old_widths)
    if grid.block:
        start = grid.block.columns[0]
    else:
        start = _start_of_new_block(grid, header_row, taken, len(titles))
    free = [column for column in range(start, _COLUMN_LIMIT) if column not in taken]
    if len(free) <= len(titles):
        return None

    chart = range(0)
    for run in runs_of(free[len(titles) :]):
        if len(run) > _LEAST_CHART_COLUMNS:
            chart = run[:-1][:MOST_CHART_COLUMNS]
            break
    return Placement(dict(zip(titles, free, strict=False)), chart)


def _taken_columns(grid: Grid, survey: Survey, old_widths: Collection[int]) -> set[int]:
    taken = {*survey.used_columns, *survey.annotated_columns}
    taken |= set(survey.sized_columns).difference(old_widths)
    # Excel would draw the column next to one of its tables into that table.
    taken |= {column + 1 for column in survey.table_columns}
    if grid.block:
        taken.difference_update(grid.block.columns)
    taken.update(survey.table_columns)
    if grid.block:  # these may have been drawn into a table, and still serve
        taken.difference_update(grid.block.titled.values())
    return taken


def _start_of_new_block(grid: Grid, header_row: int, taken: Collection[int], width: int) -> int:
    """The first column of the nearest gap that holds a chart too, or else the first after all."""
    titles = grid.rows[header_row]
    table_end = max(column for column, title in enumerate(titles) if title != "") + 1
    free = [column for column in range(table_end, _COLUMN_LIMIT) if column not in taken]
    for needed in (width + _LEAST_CHART_COLUMNS, width):
        for run in runs_of(free):
            if len(run) > needed:
                return run.start
    return _COLUMN_LIMIT
