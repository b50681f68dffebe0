"""The cells that are read just as Recompute reads them: constraints, calendars, costs and so on."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pn_excel.cells.header import Header
from pn_excel.exchange.tables.columns.evident import STRICT_KEYS
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.locate.table import Column
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan import Heading, Problem
from pn_excel.sheets.reading.activities import read_heading
from pn_excel.sheets.reading.details import DetailReader
from pn_excel.sheets.reading.entries import Entry
from pn_excel.sheets.reading.rows import Rows

# Beside the strict ones, the roles that Recompute's reader needs for lags and for its messages.
_KEYS = {"id", "name", "duration", "predecessors", "link_type", "min_lag", "max_lag", *STRICT_KEYS}


class Details(NamedTuple):
    """The work with its details, the headings, and what could not be read of them."""

    work: Sequence[Row]
    headings: Sequence[Heading]
    problems: Sequence[Problem]
    incomplete: set[Column]  # the columns with a cell that was not understood


def strict_reader(reading: Reading) -> Rows:
    """Set Recompute's own reader on the table. It gathers its problems in a new list."""
    columns = {key: column for key in sorted(_KEYS) if (column := reading.roles.column(key))}
    header = Header(
        reading.table.header,
        {key: column.index for key, column in columns.items()},
        units={key: column.style.unit for key, column in columns.items()},
    )
    style = reading.timeline.style
    reader = Rows(reading.table.grid, header, style.uses_1904, problems=[])
    reader.date_order = lambda _: style.order
    return reader


def read_details(reading: Reading, rows: Sequence[Row], dated: bool) -> Details:
    """Read the details of the work and of the headings. `dated` says whether the plan has a start.

    Such a cell only refines the schedule, so one that cannot be read is a warning.
    """
    reader = strict_reader(reading)
    reader.problems.clear()  # those about the header have been reported
    detail_reader = DetailReader(reader, dated)
    has_details = not STRICT_KEYS.isdisjoint(reader.columns)
    work = []
    headings = []
    for row in rows:
        on_sheet = reading.table.rows[row.place]
        if row.is_implied:
            headings.append(Heading(row.wbs, row.name))
        elif row.is_heading:
            days = 0 if row.is_timed else None
            entry = Entry(on_sheet, row.id, row.name, row.type, days, wbs=row.wbs)
            headings.append(read_heading(reader, entry, dated))
        else:
            details = detail_reader.read(on_sheet) if has_details else {}
            work.append(row._replace(details=details | {"source": reader.source(on_sheet)}))

    problems = [
        replace(problem, severity="warning") if problem.severity == "error" else problem
        for problem in reader.problems
    ]
    letters = {problem.place.cell.rstrip("0123456789") for problem in problems}
    incomplete = {column for column in reading.table.columns if column.letter in letters}
    return Details(work, headings, problems, incomplete)
