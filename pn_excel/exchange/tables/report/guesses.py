"""All that was guessed in reading the columns, and the cells that were not understood."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pn_excel.cells.cell import Cell, UnusableCell
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.columns.roles import DATE_ROLES
from pn_excel.exchange.tables.lenient.values import (
    amount_and_word,
    answer_of,
    is_blank,
    is_range,
    loose_length,
    shown_text,
)
from pn_excel.exchange.tables.lenient.words import meaning_of
from pn_excel.exchange.tables.locate.table import Column, Table
from pn_excel.exchange.tables.rows.dates import assumed_day
from pn_excel.exchange.tables.rows.parsing import estimate_columns, status_of
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan import Problem
from pn_excel.plan.problem import Severity
from pn_excel.sheets.language import Language
from pn_excel.sheets.results.import_form import BY_HEADER, DATE_ORDER_NAMES, ROLES, UNIT_NAMES

_ROLES_OVERRULED = {
    "import_durations_from_dates": ("duration",),
    "import_starts_fixed": ("predecessors", "successors", "constraint"),
}


def guesses_about(reading: Reading, work: Sequence[Row]) -> Iterator[Problem]:
    """Yield a problem for every doubt about the reading."""
    yield from _guessed_roles(reading)
    yield from _about_dates(reading)
    if duration := reading.roles.column("duration"):
        yield from _about_durations(reading, duration, work)
    yield from _unread_cells(reading.table, work)
    yield from _cancelled_work(reading, work)
    if status := reading.roles.column("status"):
        yield from _unknown_statuses(reading.table, status, work)
    yield from _struck_and_hidden(reading, work)


def about_column(
    table: Table, column: Column, key: str, severity: Severity = "warning", **values: object
) -> Problem:
    """Make a problem at a column's header, whose message calls the column `text`."""
    return Problem(
        key, table.header_cell(column), {"text": table.label_of(column), **values}, severity
    )


def with_its_column(problem: Problem, reading: Reading, say: Language) -> Problem:
    """Point a problem at the column that the dates overruled, if it is about that."""
    roles = _ROLES_OVERRULED.get(problem.key)
    if roles is None:
        return problem
    columns = [column for role in roles for column in reading.roles.columns(role)]
    if not columns:
        return replace(problem, values={**problem.values, "text": say(ROLES[roles[0]])})
    return about_column(reading.table, columns[0], problem.key, problem.severity, **problem.values)


def _guessed_roles(reading: Reading) -> Iterator[Problem]:
    """Warn of each guess that has a rival, or that not even a header supports."""
    table = reading.table
    for column, role, why, is_confirmed, rival in reading.roles.assignments:
        if is_confirmed:
            continue
        if rival:
            other = table.label_of(rival)
            yield about_column(
                table, column, "import_guess_with_rival", role=ROLES[role], other=other
            )
        elif why != BY_HEADER:
            yield about_column(table, column, "import_guess", role=ROLES[role])


def _about_dates(reading: Reading) -> Iterator[Problem]:
    table = reading.table
    style = reading.timeline.style
    dated = reading.roles.columns(*DATE_ROLES)
    times = reading.roles.column("start_time")
    if times and not dated:
        yield about_column(table, times, "import_day_assumed", date=assumed_day(reading))
    if not dated:
        return
    if reading.timeline.is_numbered:
        yield from _about_periods(reading, dated[0])
        return
    if style.swaps_stored:
        yield about_column(table, dated[0], "import_dates_swapped")
    elif reading.is_date_order_in_doubt:
        yield about_column(
            table, dated[0], "import_date_order", order=DATE_ORDER_NAMES[style.order]
        )
    yearless = [column for column in dated if column.share(style.lacks_year)]
    if yearless:
        yield about_column(table, yearless[0], "import_year_assumed", year=str(style.year))


def _about_periods(reading: Reading, column: Column) -> Iterator[Problem]:
    """Say what was assumed about the length and the unit of numbered periods."""
    table = reading.table
    if reading.needs_no_durations:
        yield about_column(table, column, "import_one_period_each")
    lacks_unit = reading.unit is None and not reading.fit.share
    if lacks_unit and column.index not in table.fixed:
        yield about_column(table, column, "import_periods_as_days")


def _about_durations(reading: Reading, column: Column, work: Sequence[Row]) -> Iterator[Problem]:
    table = reading.table
    if reading.fit.unit:
        yield about_column(
            table, column, "import_unit_by_dates", "note", unit=UNIT_NAMES[reading.fit.unit]
        )
    if estimate_columns(reading):
        yield about_column(table, column, "import_three_point")
    if any(row.estimates for row in work):
        yield about_column(table, column, "import_three_in_a_cell", "note")
    texts = {cell for cell in column.filled if isinstance(cell, str)}
    if ranges := sorted(filter(is_range, texts)):
        yield about_column(table, column, "import_duration_ranges", subjects=ranges)
    unread = (amount_and_word(text) for text in texts if loose_length(text, column.style) is None)
    units = {word for _, word in filter(None, unread)}
    if units and not reading.fit.share:
        yield about_column(table, column, "import_unit_unknown", subjects=sorted(units))


def _unread_cells(table: Table, work: Sequence[Row]) -> Iterator[Problem]:
    places = defaultdict(list)
    for row in work:
        for column in dict.fromkeys(row.unread):
            places[column].append(table.cell_at(column, row.place))
    for column in table.columns:
        if UnusableCell() in column.sample:
            yield about_column(table, column, "no_stored_value")
    for column, cells in places.items():
        values = {"text": table.label_of(column), "subjects": [place.cell for place in cells]}
        yield Problem("import_cells_unread", cells[0], values, "warning")


def _is_called_off(name: str) -> bool:
    """Whether a name ends in "(deleted)" or the like."""
    _, bracket, remark = name.rpartition("(")
    return bool(bracket) and meaning_of(remark) == "cancelled"


def _struck_and_hidden(reading: Reading, work: Sequence[Row]) -> Iterator[Problem]:
    """Name the work that its name or its looks may have meant to take out of the schedule."""
    table = reading.table
    formats = table.grid.formats
    names = reading.roles.column("name") or reading.roles.column("id")
    struck_rows = formats.struck_rows(names.index) if names else ()
    hidden_rows = formats.hidden_rows()
    struck = []
    hidden = []
    for row in work:
        on_sheet = table.rows[row.place]
        is_done = row.actual_finish is not None  # planners also strike out what is finished
        if _is_called_off(row.name) or (on_sheet in struck_rows and not is_done):
            struck.append(row.label)
        elif on_sheet in hidden_rows:
            hidden.append(row.label)
    for key, labels in (("import_cancelled_kept", struck), ("import_hidden_kept", hidden)):
        if labels:
            yield Problem(key, values={"subjects": labels}, severity="warning")


def _cancelled_work(reading: Reading, work: Sequence[Row]) -> Iterator[Problem]:
    """Name the work that a status, or a "no" under Active, says is called off."""
    status = reading.roles.column("status")
    for column in reading.table.columns:
        off = _cells_meaning_cancelled(column, is_status=column is status)
        if cancelled := [row.label for row in work if column.cells[row.place] in off]:
            yield about_column(reading.table, column, "import_cancelled_kept", subjects=cancelled)


def _cells_meaning_cancelled(column: Column, is_status: bool) -> set[Cell]:
    if column.hints == {"active", "other"}:
        return {cell for cell in set(column.filled) if answer_of(cell) == "no"}
    if is_status or column.hints_at("status"):
        return {cell for cell in set(column.filled) if meaning_of(cell) == "cancelled"}
    return set()


def _unknown_statuses(table: Table, status: Column, work: Sequence[Row]) -> Iterator[Problem]:
    cells = {status.cells[row.place] for row in work}
    unknown = [
        cell for cell in cells if not (is_blank(cell) or meaning_of(cell) or status_of(cell))
    ]
    if unknown:
        words = sorted(map(shown_text, unknown))
        yield about_column(table, status, "import_status_unknown", "note", subjects=words)
