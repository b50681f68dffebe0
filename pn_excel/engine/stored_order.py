"""The order that levelling stored, as relations and constraints that the one way of scheduling then honours."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from hashlib import sha256
from typing import Any

from pn_excel.plan import Activity, Constraint, Plan, Relation, Span
from pn_excel.plan.resources import Handover, Hold, Order


def fingerprint(plan: Plan) -> str:
    """Of all that levelling depends on."""
    activities = [
        (
            *(each.id, each.duration, each.interruptible, each.from_node, each.to_node, each.type, each.calendar),
            *(each.constraints, each.actual_start, each.actual_finish, each.remaining, each.percent_complete),
            each._needs,
        )
        for each in plan.activities
    ]
    relations = [(each.predecessor, each.successor, each.type, each.min_lag, each.max_lag) for each in plan.relations]
    limits = [(each.name, list(each.periods)) for each in plan._resources]
    rest = replace(plan, activities=(), relations=(), name="", headings=(), baseline={}, indirect_cost_per_day=None)
    return sha256(repr((activities, relations, limits, rest)).encode(errors="replace")).hexdigest()[:16]


def _relations(order: Order, ids: Collection[str]) -> list[Relation]:
    def relation(each: Handover) -> Relation:
        minutes = -each.taken_after if each.given_after is None else each.given_after
        kind, lag = "FS" if each.given_after is None else "SS", Span(minutes, "min") if minutes else None
        return Relation(each.giver, each.taker, kind, lag, _handover=each)

    return [
        relation(each)
        for each in order.handovers
        if each.giver in ids and each.taker in ids and each.giver != each.taker
    ]


def _constraint(hold: Hold) -> Constraint:
    """On the work that remains. The planner cannot type the first of these kinds."""
    kind: Any = "resume no later than" if hold.is_latest else "resume no earlier than"
    return Constraint(kind, hold.when, _resource=hold.resource)


def with_order(plan: Plan, dropped: Collection[Handover] = ()) -> Plan:
    """What is finished, or no longer there, drops out."""
    order = plan._order
    if order is None:
        return plan
    is_open = {each.id for each in plan.activities if not each.actual_finish and each.type != "level of effort"}
    holds = defaultdict(list)
    for hold in order.holds:
        if isinstance(hold.when, int | float) == (plan.start is None):
            holds[hold.activity].append(hold)

    def ordered(activity: Activity) -> Activity:
        if activity.id not in is_open or (activity.id not in holds and activity.id not in order.spells):
            return activity
        limits = map(_constraint, holds[activity.id])
        spells = tuple(order.spells.get(activity.id, ()))
        return replace(activity, constraints=(*activity.constraints, *limits), _spells=spells)

    added = [each for each in _relations(order, is_open) if each._handover not in dropped]
    begun = {each.id for each in plan.activities if each.actual_start}
    if begun and order.inputs != fingerprint(plan):  # work that began out of turn has the resource, and keeps it
        added = [each for each in added if each.successor not in begun or each.predecessor in begun]
    return replace(
        plan, activities=list(map(ordered, plan.activities)), relations=[*plan.relations, *added], _order=None
    )
