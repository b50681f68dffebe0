"""The groups in which the template folds away the optional columns of Activities.

After each group stands a narrow, empty column that names it. It keeps the groups apart, and Excel
puts the group's + over it.
"""

from collections.abc import Sequence
from typing import NamedTuple

from pn_excel.sheets.language import Text
from pn_excel.sheets.layout import PRODUCTION_KEYS, Column

ALWAYS_OPEN = ("id", "name", "duration", "predecessors")
OWN_GROUP = Text("Your own columns")
# It also takes every column that no group lists.
_DATES = Text("Dates and calendars")
_KEYS_BY_GROUP = {
    Text("Progress"): (
        "actual_start",
        "actual_finish",
        "remaining",
        "percent_complete",
        "physical_percent",
    ),
    _DATES: (),
    Text("Resources and cost"): (
        "needs",
        "priority",
        "cost",
        "actual_cost",
        "crash_duration",
        "crash_cost_per_day",
    ),
    Text("Quantities and crews"): PRODUCTION_KEYS,
    Text("Risk"): ("optimistic", "most_likely", "pessimistic", "distribution"),
}


class ColumnGroup(NamedTuple):
    """Columns that fold together, and the English name of their group."""

    title: str
    columns: Sequence[Column]


def grouped(columns: Sequence[Column]) -> list[ColumnGroup]:
    """Put the columns that are not always open into their groups."""
    by_key = {column.key: column for column in columns if column.key not in ALWAYS_OPEN}
    members = {}
    for title, keys in _KEYS_BY_GROUP.items():
        members[title] = [by_key.pop(key) for key in keys if key in by_key]
    members[_DATES] += by_key.values()
    return [ColumnGroup(title, group) for title, group in members.items() if group]
