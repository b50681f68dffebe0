"""The columns that come along as the planner's own, under titles that Recompute leaves alone."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from pn_excel.cells.cell import Cell
from pn_excel.exchange.imported import unique_name
from pn_excel.exchange.tables.columns.evident import later_number_key
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.lenient.values import is_range, loose_number, shown_text
from pn_excel.exchange.tables.locate.table import Column
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan import Activity, Span
from pn_excel.sheets.language import Language
from pn_excel.sheets.layout import ACTIVITIES, RESERVED_LATER_COLUMNS, SOURCE_PREFIX
from pn_excel.sheets.reading.header import column_key_of
from pn_excel.sheets.reading.overlooked import resembles_input_title

OwnValue = str | float | date
_LONGEST_TITLE = 100  # characters
_NUMERIC_ROLES = ("actual_cost", "priority", "physical_percent")
_ESTIMATE_KEYS = ("optimistic", "most_likely", "pessimistic")
_ALWAYS_KEPT = ("status", "unique_id", "type")  # the plan holds only a part of what these say


@dataclass(frozen=True)
class OwnColumns:
    """The values to put beside the activities."""

    values: Mapping[str, Sequence[OwnValue]]  # by title, and then by place
    kept: Collection[Column]  # those that are copied as they are

    def cells_of(self, row: Row) -> dict[str, OwnValue]:
        """Give one row's filled cells, by title."""
        if row.is_implied:
            return {}
        return {
            title: cells[row.place]
            for title, cells in self.values.items()
            if cells[row.place] != ""
        }


def own_columns(
    reading: Reading,
    work: Sequence[Row],
    activities: Sequence[Activity],
    incomplete: Collection[Column],
    say: Language,
) -> OwnColumns:
    """Keep each column that has no role, or says more than the plan holds.

    Resources, estimates and the like are copied too, under the titles by which the commands that
    need them find them.
    """
    roles = reading.roles
    taken: set[str] = set()
    values: dict[str, Sequence[OwnValue]] = {}
    later = []
    for ours in RESERVED_LATER_COLUMNS:
        if column := roles.column(ours.key):
            later.append(column)
            values[unique_name(say(ours.title), taken)] = _values_of(reading, column, ours.key)
        elif ours.key in _ESTIMATE_KEYS and any(row.estimates for row in work):
            values[unique_name(say(ours.title), taken)] = _estimates(reading, work, ours.key)

    saying_more = {*incomplete, *roles.columns(*_roles_saying_more(reading, work, activities))}
    kept = [
        column
        for column in reading.table.columns
        if column.filled
        and column not in later
        and (not roles.role_of(column) or column in saying_more)
    ]
    for column in kept:
        title = unique_name(_title_of(reading, column, say), taken)
        values[title] = list(map(shown_value, column.cells))
    return OwnColumns(values, kept)


def shown_value(cell: Cell) -> OwnValue:
    """Give a cell as it is copied: a number, a date, or else its text."""
    return cell if isinstance(cell, float | date) else shown_text(cell)


def _values_of(reading: Reading, column: Column, role: str) -> list[OwnValue]:
    """Give the cells of a column that is copied under our title. Shares become percentages."""
    if role not in _NUMERIC_ROLES:
        return list(map(shown_value, column.cells))
    stored = [cell for cell in column.filled if isinstance(cell, float)]
    is_shown_as_percent = bool(reading.table.grid.formats.percent_rows(column.index))
    are_shares = role == "physical_percent" and (is_shown_as_percent or max(stored, default=0) <= 1)

    def value(cell: Cell) -> OwnValue:
        if are_shares and isinstance(cell, float):
            return round(cell * 100, 6)
        number = loose_number(cell, column.style)
        return shown_value(cell) if number is None else number

    return list(map(value, column.cells))


def _estimates(reading: Reading, work: Sequence[Row], key: str) -> list[OwnValue]:
    """Give one of the three estimates that the cells of the duration hold."""
    values: list[OwnValue] = [""] * len(reading.table.rows)
    for row in work:
        if row.estimates:
            length = getattr(row.estimates, key)
            values[row.place] = (
                f"{length.amount:g}{length.unit}" if isinstance(length, Span) else length
            )
    return values


def _title_of(reading: Reading, column: Column, say: Language) -> str:
    """Title a kept column. One that Recompute might read as its own gets a prefix."""
    title = reading.table.title_of(column)[:_LONGEST_TITLE]
    if not title:
        title = say("Column {letter}", letter=column.letter)
    numbers = (loose_number(cell, column.style) for cell in column.filled)
    has_our_numbers = later_number_key(title) and any(number is not None for number in numbers)
    is_like_ours = (
        column_key_of(title, ACTIVITIES) or resembles_input_title(title) or has_our_numbers
    )
    if is_like_ours or reading.roles.role_of(column) or column.hints_at("id", "parent"):
        return f"{say(SOURCE_PREFIX)}: {title}"
    return title


def _roles_saying_more(
    reading: Reading, work: Sequence[Row], activities: Sequence[Activity]
) -> set[str]:
    """Find the roles whose columns say more than the plan holds, and so are kept as well."""
    roles = set(_ALWAYS_KEPT)
    for row, activity in zip(work, activities, strict=True):
        roles.update(roles_not_reproduced(row, activity))
    has_further_rows = any(row.further_places for row in work)
    if has_further_rows or reading.roles.columns("actual_start", "actual_finish"):
        roles |= {"planned_start", "planned_finish", "date_range", "forecast_finish"}
    if reading.roles.columns("outline_level", "wbs"):
        roles.add("heading")
    if any(column.share(is_range) for column in reading.roles.columns("duration")):
        roles.add("duration")
    return roles


def roles_not_reproduced(row: Row, activity: Activity) -> Iterator[str]:
    """Yield each role in which a row says something else than its activity does."""
    if row.duration not in (None, activity.duration):
        yield "duration"
    percent = 100 if activity.actual_finish else (activity.percent_complete or 0)
    if row.percent not in (None, percent):
        yield "percent_complete"
    if row.remaining not in (None, 0, activity.remaining, activity.duration):
        yield "remaining"
    if row.code and row.code[-1] not in (activity.id, *activity.wbs):
        yield "wbs"
    if not set(row.details.get("constraints", ())) <= set(activity.constraints):
        yield from ("constraint", "constraint_date", "second_constraint", "second_constraint_date")
