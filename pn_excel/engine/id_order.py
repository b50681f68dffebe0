"""An order of activities and relations that does not depend on the order of their rows.

Where several answers are equally good, this order picks one, so that sorting a sheet changes none.
"""

from dataclasses import replace

from pn_excel.plan import Plan, Relation
from pn_excel.plan.natural_order import IdKey, id_key


def relation_key(relation: Relation) -> tuple[IdKey, IdKey, str]:
    """A sort key for relations: by successor, by predecessor, and then by type and lags."""
    terms = (relation.type, relation.min_lag, relation.max_lag, relation.handover, relation.crew)
    return id_key(relation.successor), id_key(relation.predecessor), repr(terms)


def in_id_order(plan: Plan) -> Plan:
    """The same plan with its activities and relations sorted by ID."""
    activities = sorted(plan.activities, key=lambda activity: id_key(activity.id))
    relations = sorted(plan.relations, key=relation_key)
    return replace(plan, activities=activities, relations=relations)
