"""Roles that a column shows by itself: one of our own titles, or cells of a few known words."""

import re
from collections.abc import Iterator, Sequence

from pn_excel.cells.cell import Cell
from pn_excel.cells.text import as_text, folded
from pn_excel.exchange.tables.columns.roles import Assignment, Roles
from pn_excel.exchange.tables.lenient.values import (
    answer_of,
    chosen,
    is_quantity,
    listed_items,
    loose_number,
)
from pn_excel.exchange.tables.lenient.weeks import week_named
from pn_excel.exchange.tables.lenient.words import meaning_of, unit_named
from pn_excel.exchange.tables.locate.table import Column
from pn_excel.plan import RELATION_TYPES
from pn_excel.sheets.layout import (
    ACTIVITIES,
    CONSTRAINT_KEYS,
    PLAIN_COLUMNS,
    RESERVED_LATER_COLUMNS,
    YES_NO,
)
from pn_excel.sheets.reading.choices import spellings
from pn_excel.sheets.reading.header import column_key_of
from pn_excel.sheets.reading.later_numbers import HIGHEST_VALUES, are_ranks
from pn_excel.sheets.reading.pauses import pauses_of
from pn_excel.sheets.results.import_form import BY_CONTENT, BY_HEADER

STATUSES = ("complete", "in progress", "not started")
ROW_TYPES = (
    "summary",
    "milestone",
    "start milestone",
    "finish milestone",
    "level of effort",
    "task",
)

# Progress is weighed with the dates, and is read more leniently than Recompute reads it.
_PROGRESS_KEYS = {"actual_start", "actual_finish", "remaining", "percent_complete"}
_STRICT_COLUMNS = [column for column in PLAIN_COLUMNS if column.key not in _PROGRESS_KEYS]
# The roles whose cells are read just as Recompute reads them.
STRICT_KEYS = {
    *(column.key for column in _STRICT_COLUMNS),
    *CONSTRAINT_KEYS,
    *(f"{key}_date" for key in CONSTRAINT_KEYS),
}
# Nothing but the header tells these apart, so it must be one that Recompute knows too.
_KEYS_BY_OUR_TITLE = STRICT_KEYS | {"max_lag", "unique_id", "is_summary"}
_FLAG_KEYS = {"is_summary", *(column.key for column in _STRICT_COLUMNS if column.choices == YES_NO)}
_NUMERIC_KEYS = {
    "max_lag",
    *(column.key for column in _STRICT_COLUMNS if column.kind in ("number", "length")),
}
_NODE_ROLES = {"start": "from_node", "finish": "to_node"}
_NOT_THE_COST = ("rate", "actual", "crash", "remaining", "percent", "slack", "id", "days", "effort")
_WEEK = re.compile("week|woche|週", re.IGNORECASE)

_MOST = 0.7  # of a column's cells
_NEARLY_ALL = 0.9
_MOST_ROW_TYPES = 12


def evident_roles(free: Sequence[Column]) -> Iterator[Assignment]:
    """Offer every role that a column shows by itself, the surest first."""
    yield from _nodes(free)
    for column in free:
        if key := _our_key(column):
            yield Assignment(column, key, BY_HEADER)
    tests = (
        ("calendar", BY_HEADER, _names_weeks),
        ("link_type", BY_CONTENT, is_link_type),
        ("status", BY_CONTENT, _is_status),
        ("status", BY_HEADER, _is_ticked_when_done),
        ("type", BY_CONTENT, _is_row_type),
        ("milestone", BY_HEADER, _marks_milestones),
        ("unit", BY_CONTENT, _is_unit),
    )
    for role, why, test in tests:
        yield from (Assignment(column, role, why) for column in free if test(column))


def remaining_roles(roles: Roles) -> Iterator[Assignment]:
    """Offer the roles on which no date depends, among the columns that are left at the end."""
    free = roles.free()
    for ours in RESERVED_LATER_COLUMNS:
        if ours.key in HIGHEST_VALUES:
            continue
        for column in free:
            if folded(column.title) in spellings(ours.title, ours.synonyms):
                yield Assignment(column, ours.key, BY_HEADER)
    costs = [column for column in free if _is_cost(column)]
    costs.sort(key=lambda column: not column.hints_at("total"))
    if len(costs) > 1 and not costs[0].hints_at("total"):
        yield Assignment(costs[0], "cost", BY_HEADER, is_confirmed=False, rival=costs[1])
    elif costs:
        yield Assignment(costs[0], "cost", BY_HEADER)


def later_number_key(title: str) -> str:
    """Give the key of Priority or Physical percent if Recompute takes this title for it, or ""."""
    for ours in RESERVED_LATER_COLUMNS:
        if ours.key in HIGHEST_VALUES and folded(title) in spellings(ours.title, ours.synonyms):
            return ours.key
    return ""


def is_link_type(column: Column) -> bool:
    """Whether it holds FS, SS and so on. Other languages' letters are too easily something else."""

    def is_type(cell: Cell) -> bool:
        text = as_text(cell)
        is_plain = text.upper() in RELATION_TYPES or len(text) > 4
        return is_plain and chosen(cell, RELATION_TYPES) is not None

    return column.share(lambda cell: all(map(is_type, listed_items(cell)))) > _NEARLY_ALL


def _nodes(free: Sequence[Column]) -> list[Assignment]:
    """Find the two ends of the arrows of a network. One alone is something else."""
    ends: dict[str, Column] = {}
    for column in free:
        key = column_key_of(column.title, ACTIVITIES)
        for hint, role in _NODE_ROLES.items():
            if key == role or ({hint, "node"} <= column.hints and _are_small_numbers(column)):
                ends.setdefault(role, column)
    if len(set(ends.values())) < 2:
        return []
    return [Assignment(column, role, BY_HEADER) for role, column in ends.items()]


def _are_small_numbers(column: Column) -> bool:
    return column.share(lambda cell: re.fullmatch(r"\d{1,3}", as_text(cell))) == 1


def _our_key(column: Column) -> str:
    """Give the key of the column of ours that has this title, if the cells suit it, or ""."""
    key = column_key_of(column.title, ACTIVITIES) or ""
    if key in _NODE_ROLES.values():
        return ""
    if key in _FLAG_KEYS:
        return key if _is_flag(column) else ""
    if key in _NUMERIC_KEYS:
        return key if column.share(is_quantity) > _MOST else ""
    if key in _KEYS_BY_OUR_TITLE:
        return key
    if folded(column.title) in spellings("Pauses"):
        return "pauses" if any(pauses_of(str(cell)) for cell in column.filled) else ""
    key = later_number_key(column.title)
    return key if key and _is_on_our_scale(column, key) else ""


def _is_on_our_scale(column: Column, key: str) -> bool:
    """Whether most of a column's cells are numbers in the range of ours, and not ranks."""
    numbers = [loose_number(cell, column.style) for cell in column.filled]
    in_range = [
        number for number in numbers if number is not None and 0 <= number <= HIGHEST_VALUES[key]
    ]
    if 2 * len(in_range) <= len(numbers):
        return False
    return key != "priority" or not are_ranks(in_range)


def _is_flag(column: Column) -> bool:
    return column.share(answer_of) > _MOST


def _names_weeks(column: Column) -> bool:
    """Whether it names each row's week. Under "Calendar days", 5 and 6 are durations."""
    if not column.hints_at("calendar") or column.share(week_named) <= _NEARLY_ALL:
        return False
    return bool(_WEEK.search(column.title)) or not column.hints_at("days")


def _share_meaning(column: Column, meanings: Sequence[str]) -> float:
    return column.share(lambda cell: meaning_of(cell) in meanings)


def _is_status(column: Column) -> bool:
    share = _share_meaning(column, STATUSES)
    if column.hints_at("status"):
        return share > 0
    # "Planned" alone, beside "Actual", marks the two rows of an activity.
    return share >= _NEARLY_ALL or (column.hints_at("percent") and share >= 0.5)


def _is_ticked_when_done(column: Column) -> bool:
    """Whether it holds yes and no under a header such as "Done". 1 and 0 are percentages."""
    if not column.hints_at("percent") or column.hints - {"percent", "finish", "task"}:
        return False
    has_numbers = any(isinstance(cell, float) for cell in column.sample)
    return not has_numbers and _is_flag(column)


def _is_row_type(column: Column) -> bool:
    kinds = len(set(column.sample))
    if column.hints_at("name") or kinds > _MOST_ROW_TYPES:
        return False
    share = _share_meaning(column, ROW_TYPES)
    if column.hints_at("type"):
        return share >= 0.3
    return share >= _NEARLY_ALL and kinds > 1


def _marks_milestones(column: Column) -> bool:
    return column.hints_at("milestone") and _is_flag(column)


def _is_unit(column: Column) -> bool:
    """Whether it holds units of time. A letter or two needs a header that says so."""
    if column.share(lambda cell: isinstance(cell, str) and unit_named(cell)) <= _NEARLY_ALL:
        return False
    return column.hints_at("unit") or column.share(lambda cell: len(str(cell)) > 2) > _NEARLY_ALL


def _is_cost(column: Column) -> bool:
    if not column.hints_at("cost") or column.hints_at(*_NOT_THE_COST, "unit", "baseline"):
        return False
    amounts = [loose_number(cell, column.style) for cell in set(column.filled)]
    known = [amount for amount in amounts if amount is not None]
    return len(known) == len(amounts) and min(known) >= 0 and max(known) > 0
