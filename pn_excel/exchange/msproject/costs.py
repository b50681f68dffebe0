"""Make the costs in an imported Project file follow the work of its assignments.

An assignment keeps its price, which is the cost of a minute of its work, unless the planner has
changed the resource's rate. A task's Cost stays as typed, so its fixed cost makes up the
difference. All amounts are in hundredths of the currency.
"""

from collections import defaultdict
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pn_excel.exchange.msproject.elements import by_uid, remove_fields, set_values, update_values
from pn_excel.exchange.msproject.mspdi import CENTS_PER_UNIT, is_work_resource, read_int
from pn_excel.exchange.msproject.rows import summaries_above
from pn_excel.exchange.msproject.totals import (
    Costs,
    Work,
    set_remaining_cost,
    work_of,
)

_NO_COSTS = Costs(0, 0)
_MINUTES_PER_HOUR = 60


class Charge(NamedTuple):
    """An assignment's work, with what it costs."""

    work: Work
    costs: Costs
    overtime_cost: int  # a part of the total
    cost_of_use: float  # the part of the total that no change of work affects


def charges_of(root: Element) -> dict[Element, Charge]:
    """Read the charge of each of a file's assignments."""
    resources = by_uid(root, "Resources")
    charges = {}
    for assignment in root.iterfind("Assignments/Assignment"):
        costs = _costs_of(assignment)
        resource = resources.get(read_int(assignment, "ResourceUID"))
        cost_of_use = min(costs.total, _cost_of_use(assignment, resource))
        overtime_cost = read_int(assignment, "OvertimeCost")
        charges[assignment] = Charge(work_of(assignment), costs, overtime_cost, cost_of_use)
    return charges


def reprice_assignments(
    source: Element, before: Element, now: Element, old_charges: dict[Element, Charge]
) -> None:
    """Cost the merged assignments of `source`, and pass the changes to tasks and resources.

    `before` and `now` are our two exports, and `old_charges` are those from before the merge.
    """
    tasks = by_uid(source, "Tasks")
    resources = by_uid(source, "Resources")
    rerated_uids = _with_changed_field(before, now, "Resources", "StandardRate")
    new_costs = dict.fromkeys(old_charges, _NO_COSTS)  # a deleted assignment stays at none
    for assignment in source.iterfind("Assignments/Assignment"):
        resource_uid = read_int(assignment, "ResourceUID")
        if resource_uid in resources:
            old = old_charges.get(assignment)
            _reprice(assignment, old, resources[resource_uid], resource_uid in rerated_uids)
        new_costs[assignment] = _costs_of(assignment)

    by_task = defaultdict[int, Costs](lambda: _NO_COSTS)
    by_resource = defaultdict[int, Costs](lambda: _NO_COSTS)
    for assignment, new in new_costs.items():
        old_costs = old_charges[assignment].costs if assignment in old_charges else _NO_COSTS
        change = Costs(new.total - old_costs.total, new.actual - old_costs.actual)
        if change == _NO_COSTS:
            continue
        task_uid = read_int(assignment, "TaskUID")
        resource_uid = read_int(assignment, "ResourceUID")
        by_task[task_uid] = _plus(by_task[task_uid], change)
        if task_uid not in tasks or read_int(tasks[task_uid], "Active", 1):
            by_resource[resource_uid] = _plus(by_resource[resource_uid], change)

    _pass_to_tasks(source, before, now, by_task)
    for uid in by_resource.keys() & resources.keys():
        _increase(resources[uid], by_resource[uid])


def _reprice(assignment: Element, old: Charge | None, resource: Element, is_rerated: bool) -> None:
    """Set an assignment's costs, if it is new or its work or rate has changed."""
    work = work_of(assignment)
    has_new_rate = is_rerated and not read_int(assignment, "CostRateTable")
    if old and work == old.work and not has_new_rate:
        return

    price = _price_per_minute(resource, None if has_new_rate else old)
    cost_of_use = _cost_of_use(assignment, resource)
    if old and not old.cost_of_use:
        cost_of_use = 0  # the file does not charge this assignment for it
    overtime_cost = 0.0
    if old and old.work.overtime:
        overtime_cost = old.overtime_cost * work.overtime / old.work.overtime
    total = round(cost_of_use + price * (work.total - work.overtime) + overtime_cost)
    actual = _actual_cost(total, work, old)

    old_costs = _costs_of(assignment)
    _increase(assignment, Costs(total - old_costs.total, actual - old_costs.actual))
    if old and work.overtime != old.work.overtime:
        # Only overtime that has been worked is kept.
        update_values(
            assignment,
            OvertimeCost=round(overtime_cost),
            ActualOvertimeCost=round(overtime_cost),
            RemainingOvertimeCost=0,
        )


def _price_per_minute(resource: Element, kept: Charge | None) -> float:
    """Give the price of regular work: that in a charge which is `kept`, or else the resource's."""
    if kept and (regular_work := kept.work.total - kept.work.overtime):
        return (kept.costs.total - kept.overtime_cost - kept.cost_of_use) / regular_work
    return float(resource.findtext("StandardRate") or 0) * CENTS_PER_UNIT / _MINUTES_PER_HOUR


def _actual_cost(total: int, work: Work, old: Charge | None) -> int:
    """Give the share of `total` for the work done. With no new progress, the file's own stays."""
    if old and work.remaining and work.actual == old.work.actual:
        return old.costs.actual
    if not work.actual:
        return 0
    return round(total * work.actual / work.total)


def _pass_to_tasks(
    source: Element, before: Element, now: Element, changes: dict[int, Costs]
) -> None:
    """Add to each task the change in its assignments' costs, where the planner typed no total."""
    tasks = by_uid(source, "Tasks")
    summaries = summaries_above(tasks)
    old_tasks = by_uid(before, "Tasks")
    new_tasks = by_uid(now, "Tasks")
    with_typed_actuals = _with_changed_field(before, now, "Tasks", "ActualCost")
    for uid in changes.keys() & tasks.keys():
        task = tasks[uid]
        change = changes[uid]
        exported = [export[uid] for export in (old_tasks, new_tasks) if uid in export]
        if any(read_int(ours, "Cost") for ours in exported):
            if change.total:
                set_values(task, FixedCost=read_int(task, "FixedCost") - change.total)
            change = change._replace(total=0)
        if uid in with_typed_actuals:
            change = change._replace(actual=0)
        _increase(task, change)
        # `follow_costs` passes up only the costs of plain tasks.
        if read_int(task, "Summary"):
            for summary_uid in summaries[uid]:
                _increase(tasks[summary_uid], change)


def _with_changed_field(before: Element, now: Element, list_name: str, tag: str) -> set[int]:
    """The UIDs of the records in which the planner has changed an amount."""
    old_amounts = {uid: record.findtext(tag) for uid, record in by_uid(before, list_name).items()}
    uids = set()
    for uid, record in by_uid(now, list_name).items():
        if float(record.findtext(tag) or 0) != float(old_amounts.get(uid) or 0):
            uids.add(uid)
    return uids


def _cost_of_use(assignment: Element, resource: Element | None) -> float:
    """The resource's cost per use. People and equipment incur it for each unit."""
    if resource is None:
        return 0
    cost_per_use = read_int(resource, "CostPerUse")
    if not is_work_resource(resource):
        return cost_per_use
    return cost_per_use * float(assignment.findtext("Units") or 1)


def _costs_of(record: Element) -> Costs:
    return Costs(read_int(record, "Cost"), read_int(record, "ActualCost"))


def _plus(costs: Costs, change: Costs) -> Costs:
    return Costs(costs.total + change.total, costs.actual + change.actual)


def _increase(record: Element, change: Costs) -> None:
    """Add to the costs of an assignment, a task or a resource."""
    if change == _NO_COSTS:
        return
    costs = _plus(_costs_of(record), change)
    if change.total:
        set_values(record, Cost=costs.total)
        remove_fields(record, ["CostVariance"])  # from the baseline, which Project works out
    if change.actual:
        set_values(record, ActualCost=costs.actual)
    set_remaining_cost(record)
