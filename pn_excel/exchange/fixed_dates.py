"""Dates that another program keeps even against their relations."""

from collections.abc import Mapping
from dataclasses import replace

from pn_excel.engine.network.constraints import window_of
from pn_excel.engine.solve import Feasible, feasible_plan
from pn_excel.plan import Constraint, Plan

_MOST_ROUNDS = 20


def _missed(feasible: Feasible, firm: Mapping[str, Constraint]) -> set[str]:
    network, times, missed = feasible.network, feasible.forward.paths.times, set()
    for index, task in enumerate(network.tasks):
        if task.activity.id in firm and task.actual_start is None:
            window = window_of(firm[task.activity.id], task, False, network.clocks)
            assert window is not None and window.latest is not None
            node = 2 * index + window.end
            if times[node] > network.ends[node].clock.count(window.latest):
                missed.add(task.activity.id)
    return missed


def with_firm_dates(plan: Plan, firm: Mapping[str, Constraint]) -> tuple[Plan, list[str]]:
    """Each firm date that would be missed replaces its activity's first constraint. Also gives their IDs."""
    held: list[str] = []
    for round_ in range(_MOST_ROUNDS if firm else 0):
        feasible = feasible_plan(plan)
        missed = _missed(feasible, {name: limit for name, limit in firm.items() if name not in held})
        if not missed:
            break
        # One that is late only because its predecessor is may be on time once that is held.
        pushed = {each.successor for each in plan.relations if each.predecessor in missed}
        first = (missed - pushed if round_ < _MOST_ROUNDS - 1 else set()) or missed
        held += sorted(first)
        activities = [
            replace(each, constraints=(firm[each.id], *each.constraints[1:])) if each.id in first else each
            for each in plan.activities
        ]
        plan = replace(plan, activities=activities)
    return plan, held
