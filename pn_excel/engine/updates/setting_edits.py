"""Every difference between two plans that belongs to no one activity or relation."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from pn_excel.engine.updates.calendar_edits import calendar_edits
from pn_excel.engine.updates.draft import Draft, Edit, listed_only, with_current_order
from pn_excel.engine.updates.findings import Cause, Change
from pn_excel.plan import Plan
from pn_excel.plan.fingerprint import fingerprint
from pn_excel.plan.resources import LevelledOrder
from pn_excel.plan.staleness import is_order_current

# The cause under which a change to each of these fields of Plan is counted.
_CAUSE_BY_SETTING: dict[str, Cause] = {
    "data_date": "progress",
    "deadline": "constraints",
    "lag_calendar": "calendars",
    "start": "settings",
    "rules": "settings",
    "interruption": "settings",
    "least_interruption": "settings",
    "crews": "settings",
    "round_durations_up": "settings",
    "move_to_data_date": "settings",
    "open_ends_critical": "settings",
    "progress_override": "settings",
    "lag_from_actual_start": "settings",
    "p6_calendar_rules": "settings",
}


def plan_wide_edits(old: Plan, new: Plan) -> Iterator[Edit]:
    """Yield the edits of the calendars, settings, resource limits, levelling and baseline."""
    yield from calendar_edits(old, new)
    yield from _setting_edits(old, new)
    yield from _resource_edits(old, new)
    yield from _levelling_edits(old.levelled_order, new.levelled_order, is_order_current(new))
    if _has_baseline_changed(old, new):
        # The values say whether each plan has a baseline.
        yield listed_only(Change("settings", "baseline", "", old=True, new=bool(new.baseline)))
    yield from _baseline_cost_edits(old, new)


def _resource_edits(old: Plan, new: Plan) -> Iterator[Edit]:
    """List each resource that has another calendar, and any other difference as one change."""
    if list(old.resources) == list(new.resources):
        return
    kind = "" if _limits_of(old) == _limits_of(new) else "resource limits"
    yield Edit(Change("constraints", kind, ""), partial(_set_field, "resources", new.resources))

    old_calendars = {resource.name: resource.calendar or None for resource in old.resources}
    for resource in new.resources:
        old_calendar = old_calendars.get(resource.name)
        new_calendar = resource.calendar or None
        if old_calendar != new_calendar:
            yield listed_only(
                Change(
                    "constraints", "resource calendar", resource.name, old_calendar, new_calendar
                )
            )


def _limits_of(plan: Plan) -> str:
    """A fingerprint of the resources without their calendars, whatever the order of their rows."""
    resources = [replace(resource, calendar="") for resource in plan.resources]
    return fingerprint(Plan((), resources=resources))


def _baseline_cost_edits(old: Plan, new: Plan) -> Iterator[Edit]:
    """List each baseline cost that differs. If only one baseline has costs, list their sum."""
    if not old.baseline or not new.baseline:
        return
    old_costs = old.baseline_costs
    new_costs = new.baseline_costs
    if bool(old_costs) != bool(new_costs):
        old_sum = sum(old_costs.values()) or None
        new_sum = sum(new_costs.values()) or None
        yield listed_only(Change("settings", "baseline cost", "", old_sum, new_sum))
        return
    for activity_id in {**old_costs, **new_costs}:
        old_cost = old_costs.get(activity_id)
        new_cost = new_costs.get(activity_id)
        if old_cost != new_cost:
            yield listed_only(Change("settings", "baseline cost", activity_id, old_cost, new_cost))


def _setting_edits(old: Plan, new: Plan) -> Iterator[Edit]:
    old_calendar = old.project_calendar.name
    new_calendar = new.project_calendar.name
    if old_calendar != new_calendar:
        change = Change("calendars", "setting", "calendar", old_calendar, new_calendar)
        yield Edit(change, partial(_set_field, "calendar", new_calendar))

    for key, cause in _CAUSE_BY_SETTING.items():
        old_value = getattr(old, key)
        new_value = getattr(new, key)
        if old_value != new_value:
            change = Change(cause, "setting", key, old_value, new_value)
            yield Edit(change, partial(_set_field, key, new_value))


def _levelling_edits(
    old: LevelledOrder | None, new: LevelledOrder | None, is_current: bool
) -> Iterator[Edit]:
    """Compare two levelled orders. The order changes as a whole, so handovers are only listed.

    `is_current` says whether the new order is up to date. One that is not can give other dates.
    """
    set_order = partial(_set_order, new, is_current)
    if _is_same_order(old, new):
        if new:
            yield Edit(Change("constraints", "", ""), set_order)
        return
    yield Edit(Change("constraints", "levelling", "", bool(old), bool(new)), set_order)
    if not old or not new:
        return  # a first levelling would list every activity

    old_handovers = _handovers_of(old)
    new_handovers = _handovers_of(new)
    for giver, taker, resource in new_handovers:
        if (giver, taker, resource) not in old_handovers:
            label = f"{giver} → {taker}"
            yield listed_only(Change("constraints", "handover added", label, new=resource))
    for giver, taker, resource in old_handovers:
        if (giver, taker, resource) not in new_handovers:
            label = f"{giver} → {taker}"
            yield listed_only(Change("constraints", "handover removed", label, old=resource))


def _is_same_order(old: LevelledOrder | None, new: LevelledOrder | None) -> bool:
    """Whether two orders say the same, however their rows are sorted. An empty one is as none."""
    if not old or not new:
        return not old and not new
    return (
        Counter(old.handovers) == Counter(new.handovers)
        and Counter(old.holds) == Counter(new.holds)
        and dict(old.work_intervals) == dict(new.work_intervals)
        and dict(old.delays) == dict(new.delays)
    )


def _handovers_of(order: LevelledOrder) -> dict[tuple[str, str, str], None]:
    """The giver, taker and resource of each handover, as a set that keeps its order."""
    return dict.fromkeys(
        (handover.giver, handover.taker, handover.resource) for handover in order.handovers
    )


def _has_baseline_changed(old: Plan, new: Plan) -> bool:
    """Whether an activity that is still there has lost its baseline times, or has others."""
    return any(
        _baseline_times(new, activity.id) != _baseline_times(old, activity.id)
        for activity in new.activities
        if activity.id in old.baseline
    )


def _baseline_times(plan: Plan, activity_id: str) -> object:
    """An activity's stored dates and pauses, in a form that can be compared."""
    return plan.baseline.get(activity_id), list(plan.baseline_pauses.get(activity_id, ()))


def _set_order(order: LevelledOrder | None, is_current: bool, draft: Draft) -> None:
    draft.settings["levelled_order"] = order
    if is_current:
        draft.settings["levelled_order"] = with_current_order(draft.plan()).levelled_order


def _set_field(key: str, value: object, draft: Draft) -> None:
    draft.settings[key] = value
