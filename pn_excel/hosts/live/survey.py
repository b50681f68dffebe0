"""Look at what the planner has on an open sheet, so that our columns can keep clear of it."""

from collections.abc import Collection

from pn_excel.hosts.excel import split_fields
from pn_excel.hosts.live.cells import SheetService, read_typed
from pn_excel.plan import limits
from pn_excel.sheets.overlay import Survey
from pn_excel.sheets.runs import runs_of


def survey_sheet(service: SheetService, our_columns: Collection[int]) -> Survey:
    """Survey a sheet on which `our_columns` are ours so far.

    Excel cannot tell an empty cell with a format from a formatted column, so both count as sized.
    """
    is_locked = bool(service("SheetLocked"))
    typed = read_typed(service)
    cells = [cell for cell in typed if not cell.is_note]
    used = {cell.column for cell in cells}.difference(our_columns)
    others = set(range(limits.COLUMNS)).difference(used, our_columns)
    spans = " ".join(f"{run.start + 1}:{run.stop}" for run in runs_of(others))
    formatted, merged, ruled, in_tables, print_area = split_fields(service("Survey", spans))

    noted = {cell.column for cell in typed if cell.is_note}
    return Survey(
        used_columns=used,
        sized_columns=_columns_of(formatted),
        annotated_columns=noted | _columns_of(merged) | _columns_of(ruled),
        table_columns=_columns_of(in_tables),
        constants=[(cell.row, cell.column) for cell in cells if cell.column in our_columns],
        print_area=print_area,
        is_locked=is_locked,
    )


def _columns_of(spans: str) -> set[int]:
    """Read spans that count from 1: "2:3 7:7" gives 1, 2 and 6."""
    columns: set[int] = set()
    for span in spans.split():
        first, last = map(int, span.split(":"))
        columns.update(range(first - 1, last))
    return columns
