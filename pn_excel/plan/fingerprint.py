"""A short text that changes when a plan does, and not when its rows are merely sorted.

The order of the rows counts only within a crew, and only while the plan's `crews` is set.

A result sheet and the levelled order each store the fingerprint of the plan that they were made
from. That is how a later run knows whether they are out of date.

The plan is written out as text, which is then hashed. A field that holds its default is left out
of the text, so a new field in the model does not put every saved workbook out of date.
"""

from collections.abc import Iterable, Mapping
from dataclasses import MISSING, fields, is_dataclass, replace
from functools import cache
from typing import Any

from pn_excel.plan.calendar import Calendar
from pn_excel.plan.crews import crews_of
from pn_excel.plan.model import Plan
from pn_excel.plan.resources import Need, Resource

# Unlike the 16 digits of plan/legacy_fingerprint.py, so that the two can be told apart.
_DIGITS = 20
# A resource that is spelled in two ways takes the first, so its case and spacing do not count.
_RESOURCE_NAMES = {(Need, "resource"), (Resource, "name")}

# Each scope is the set of fields, as "Class.field", that the fingerprint leaves out.
Scope = frozenset[str]
# No result depends on the planner's own columns. A heading's ID and constraints have already been
# passed on to the activities under it. The order's own fingerprint only repeats the rest.
WITH_QUANTITIES_AND_LOCATIONS: Scope = frozenset(
    {
        "Activity.own_cells",
        "Heading.own_cells",
        "Heading.id",
        "Heading.constraints",
        "LevelledOrder.fingerprint",
    }
)
# A workbook may have had columns of its own with these titles when its results were stored. Their
# effect on the dates counts all the same, through the durations and the order of each crew's work.
WHOLE_PLAN: Scope = WITH_QUANTITIES_AND_LOCATIONS | {
    "Activity.quantity",
    "Activity.unit",
    "Activity.output_per_day",
    "Activity.is_duration_from_quantity",
    "Activity.location",
    "Activity.crew",
    "Heading.quantity",
    "Heading.unit",
    "Plan.round_durations_up",
}
WITHOUT_BASELINE: Scope = WHOLE_PLAN | {
    "Plan.baseline",
    "Plan.baseline_costs",
    "Plan.baseline_pauses",
}
LEVELLING_INPUTS: Scope = WITHOUT_BASELINE | {
    "Plan.name",
    "Plan.headings",
    "Plan.indirect_cost_per_day",
    "Plan.levelled_order",
    "Activity.name",
    "Activity.wbs",
    "Activity.physical_percent",
    "Activity.cost",
    "Activity.crash_duration",
    "Activity.crash_cost_per_day",
    "Resource.cost_per_day",
}


def fingerprint(plan: Plan, scope: Scope = WHOLE_PLAN) -> str:
    """Hash all that `plan` says, apart from the fields that `scope` leaves out."""
    # Unless one is named, the project calendar is the one in the first row.
    plan = replace(plan, calendar=plan.project_calendar.name)
    text = _text_of(plan, scope)
    if plan.crews:
        text += _text_of(_ids_by_crew(plan), scope)
    return hash_of(text)[:_DIGITS]


def _ids_by_crew(plan: Plan) -> dict[str, list[str]]:
    """The order in which each crew works, which sorting the rows would hide."""
    ids_by_crew = {}
    for crew, activities in crews_of(plan).items():
        ids_by_crew[crew] = [activity.id for activity in activities]
    return ids_by_crew


def hash_of(text: str) -> str:
    """The SHA-256 of a text, in hexadecimal."""
    from hashlib import sha256  # it loads OpenSSL, which most runs have no use for

    return sha256(text.encode(errors="replace")).hexdigest()


def _text_of(value: object, scope: Scope) -> str:
    """Write out any part of a plan, with the rows of each table in sorted order."""
    if isinstance(value, str):
        return repr(value)
    if isinstance(value, int | float):
        # Whether a cell gives 5 or 5.0 depends on the program that saved it.
        return repr(float(value))
    if _is_record(value):
        return _text_of_record(value, scope)
    if isinstance(value, Mapping):
        entries = [f"{key!r}:{_text_of(entry, scope)}" for key, entry in value.items()]
        return _bracketed(sorted(entries))
    if isinstance(value, list | tuple):
        items = [_text_of(item, scope) for item in value]
        if value and _is_record(value[0]):
            items.sort()
        return _bracketed(items)
    return repr(value)


def _text_of_record(record: Any, scope: Scope) -> str:
    """Write out the fields of a dataclass or a named tuple that say something."""
    parts = []
    for name, default in _counted_fields(record.__class__, scope).items():
        value = getattr(record, name)
        if value is default or value == default or value in ([], {}):
            continue
        if (record.__class__, name) in _RESOURCE_NAMES:
            value = "".join(filter(str.isalnum, value.casefold())) or value
        parts.append(f"{name}={_text_of(value, scope)}")
    # Sorting has hidden which of two rival rows comes later. These two kinds of row depend on it.
    if isinstance(record, Calendar):
        parts.extend(_overridden_special_days(record))
    elif isinstance(record, Resource):
        parts.extend(_winning_periods(record))
    return _bracketed(parts)


@cache
def _counted_fields(record_type: Any, scope: Scope) -> dict[str, object]:
    """The default of each field that the fingerprint covers, by name. MISSING means none."""
    if is_dataclass(record_type):
        defaults = {field.name: field.default for field in fields(record_type) if field.compare}
    else:
        defaults = dict.fromkeys(record_type._fields, MISSING) | record_type._field_defaults
    prefix = f"{record_type.__name__}."
    return {name: default for name, default in defaults.items() if prefix + name not in scope}


def _overridden_special_days(calendar: Calendar) -> list[str]:
    """Say which row wins wherever two special days overlap and give different hours."""
    special_days = calendar.special_days
    overrides = set()
    for row, worked in enumerate(special_days):
        # Two holidays cannot disagree, so one of each pair of rivals has hours.
        if not worked.hours:
            continue
        for rival_row, rival in enumerate(special_days):
            overlap_begins = max(worked.first, rival.first)
            overlap_ends = min(worked.last or worked.first, rival.last or rival.first)
            if rival.hours != worked.hours and overlap_begins <= overlap_ends:
                loser = special_days[min(row, rival_row)]
                winner = special_days[max(row, rival_row)]
                overrides.add(f"{winner} over {loser}")
    return sorted(overrides)


def _winning_periods(resource: Resource) -> list[str]:
    """Say how many units count in each period. Of two rows for the same days, the later wins."""
    units_by_period = {(period.first, period.last): period.units for period in resource.periods}
    return sorted(
        _text_of([*period, units], WHOLE_PLAN) for period, units in units_by_period.items()
    )


def _is_record(value: object) -> bool:
    """Whether `value` is a dataclass or a named tuple."""
    return hasattr(value, "__dataclass_fields__") or hasattr(value, "_fields")


def _bracketed(parts: Iterable[str]) -> str:
    return f"({','.join(parts)})"
