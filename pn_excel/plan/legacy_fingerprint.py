"""The fingerprints that version 0.1 stored in workbooks. They are checked, and never written.

That version hashed Python's `repr` of the plan, so its text is rebuilt here, with the classes and
fields that it had. Nothing in this file may follow a change to the model: one character of
difference would mark the levelling and the result sheets of those workbooks as out of date.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from pn_excel.plan.fingerprint import (
    LEVELLING_INPUTS,
    WITHOUT_BASELINE,
    Scope,
    fingerprint,
    hash_of,
)
from pn_excel.plan.model import Plan
from pn_excel.plan.resources import LevelledOrder

_DIGITS = 16


class _OldClass(NamedTuple):
    """A class as version 0.1 printed it. `fields` has today's names, separated by spaces."""

    name: str
    fields: str


# By today's name of the class.
_OLD_CLASSES = {
    "Plan": _OldClass(
        "Plan",
        "activities relations name start interruption least_interruption calendars calendar"
        " lag_calendar data_date rules move_to_data_date open_ends_critical progress_override"
        " lag_from_actual_start p6_calendar_rules deadline headings baseline indirect_cost_per_day",
    ),
    "Activity": _OldClass(
        "Activity",
        "id duration name interruptible from_node to_node type wbs calendar constraints"
        " actual_start actual_finish remaining percent_complete cost crash_duration"
        " crash_cost_per_day",
    ),
    "Relation": _OldClass("Relation", "predecessor successor type min_lag max_lag"),
    "Constraint": _OldClass("Constraint", "type when"),
    "Heading": _OldClass("Heading", "wbs name"),
    "Span": _OldClass("Span", "amount unit elapsed"),
    "Calendar": _OldClass("Calendar", "name week special_days country hours_per_day"),
    "SpecialDays": _OldClass("SpecialDays", "first last hours name"),
    "Resource": _OldClass("Resource", "name periods cost_per_day"),
    "Availability": _OldClass("Availability", "units first last"),
    "Need": _OldClass("Need", "resource units"),
    "LevelledOrder": _OldClass("Order", "handovers holds work_intervals fingerprint"),
    "Handover": _OldClass("Handover", "resource giver taker given_after taken_after"),
    "Hold": _OldClass("Hold", "resource activity when is_latest"),
}
# The name that a field had in version 0.1, by today's name.
_OLD_FIELD_NAMES = {"work_intervals": "spells", "fingerprint": "inputs"}
_LEVELLED_ACTIVITY_FIELDS = (
    "id duration interruptible from_node to_node type calendar constraints actual_start"
    " actual_finish remaining percent_complete needs"
)


def is_legacy(stored: str) -> bool:
    """Whether a stored fingerprint has the form that version 0.1 wrote."""
    return len(stored) == _DIGITS


def legacy_fingerprint(plan: Plan, scope: Scope) -> str:
    """The fingerprint that version 0.1 would have stored for `plan`, for the same purpose."""
    if plan.crews or any(activity.pauses for activity in plan.activities):
        return ""  # that version had neither, so they were added since
    if scope == LEVELLING_INPUTS:
        text = _levelling_text(plan)
    elif scope == WITHOUT_BASELINE:
        text = _sheet_text(replace(plan, baseline={}))
    else:
        text = _sheet_text(plan)
    return hash_of(text)[:_DIGITS]


def _sheet_text(plan: Plan) -> str:
    """What was hashed for a result sheet: the plan, and then any resources."""
    text = _old_repr(plan)
    if plan.resources or plan.levelled_order:
        needs = [activity.needs for activity in plan.activities if activity.needs]
        text += _old_repr((needs, plan.resources, _old_order(plan)))
    return text


def _old_order(plan: Plan) -> LevelledOrder | None:
    """The levelled order, with the fingerprint that version 0.1 would have given it.

    So levelling an old workbook again, to the same order, leaves its other sheets current.
    """
    order = plan.levelled_order
    if not order:
        return None
    if order.fingerprint == fingerprint(plan, LEVELLING_INPUTS):
        return replace(order, fingerprint=legacy_fingerprint(plan, LEVELLING_INPUTS))
    return order


def _levelling_text(plan: Plan) -> str:
    """What was hashed for the levelled order: all that levelling depended on."""
    activities = [_values(activity, _LEVELLED_ACTIVITY_FIELDS) for activity in plan.activities]
    relations = [_values(relation, _OLD_CLASSES["Relation"].fields) for relation in plan.relations]
    limits = [(resource.name, list(resource.periods)) for resource in plan.resources]
    settings = replace(
        plan,
        activities=(),
        relations=(),
        name="",
        headings=(),
        baseline={},
        indirect_cost_per_day=None,
    )
    return _old_repr((activities, relations, limits, settings))


def _values(record: object, field_names: str) -> tuple[object, ...]:
    return tuple(getattr(record, name) for name in field_names.split())


def _old_repr(value: object) -> str:
    """`repr(value)`, as it read in version 0.1."""
    old_class = _OLD_CLASSES.get(type(value).__name__)
    if old_class:
        fields = []
        for name in old_class.fields.split():
            old_name = _OLD_FIELD_NAMES.get(name, name)
            fields.append(f"{old_name}={_old_repr(getattr(value, name))}")
        return f"{old_class.name}({', '.join(fields)})"
    if isinstance(value, Mapping):
        entries = ", ".join(f"{key!r}: {_old_repr(entry)}" for key, entry in value.items())
        return f"{{{entries}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_old_repr, value))}]"
    if isinstance(value, tuple) and len(value) == 1:
        return f"({_old_repr(value[0])},)"
    if isinstance(value, tuple):
        return f"({', '.join(map(_old_repr, value))})"
    return repr(value)
