"""Which activity of the old plan is which of the new. IDs get renamed, and row numbers shift.

This is deterministic record linkage. Activities are paired in rounds, each by one matching key,
and the surest keys come first. A round pairs two activities only if no other has the same key.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import replace
from typing import TypeVar

from pn_excel.engine.updates.draft import with_current_order
from pn_excel.plan import Activity, Plan
from pn_excel.plan.staleness import is_order_current

T = TypeVar("T")

# The share of the smaller plan that must be in both, for them to be versions of one project.
_LEAST_IN_COMMON = 0.2
# If the old plan has fewer activities than this, one pair is enough.
_TINY_PLAN = 4


class _Version:
    """One of the two plans, with the matching keys of its activities. A key of None never pairs."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._heading_names = {heading.wbs: heading.name for heading in plan.headings}
        # For each activity, the paired ones that it comes "after" or "before", by their new IDs.
        self._neighbours: dict[str, set[tuple[str, str]]] = defaultdict(set)

    def note_neighbours(self, new_ids: Mapping[str, str]) -> None:
        """Record each activity's relations to those that are paired so far, in `new_ids`."""
        for relation in self._plan.relations:
            if relation.predecessor in new_ids:
                self._neighbours[relation.successor].add(("after", new_ids[relation.predecessor]))
            if relation.successor in new_ids:
                self._neighbours[relation.predecessor].add(("before", new_ids[relation.successor]))

    def ids_by_key(self, key_of: "_Key", paired_ids: Collection[str]) -> dict[Hashable, list[str]]:
        """Group the activities that are not yet paired by one matching key."""
        groups = defaultdict(list)
        for activity in self._plan.activities:
            if activity.id in paired_ids:
                continue
            key = key_of(self, activity)
            if key is not None:
                groups[key].append(activity.id)
        return groups

    def by_id(self, activity: Activity) -> Hashable:
        """Key an activity by its ID alone."""
        return activity.id or None

    def by_name(self, activity: Activity) -> Hashable:
        """Key an activity by its name alone."""
        return activity.name or None

    def by_id_and_name(self, activity: Activity) -> Hashable:
        """Key an activity by its ID and its name, which may be blank."""
        return activity.id, activity.name

    def by_path(self, activity: Activity) -> Hashable:
        """Key an activity by its name and the names of the headings above it."""
        if not activity.name:
            return None
        depths = range(1, len(activity.wbs) + 1)
        headings = [self._heading_names.get(activity.wbs[:depth]) for depth in depths]
        return activity.name, *headings

    def by_id_and_path(self, activity: Activity) -> Hashable:
        """Key an activity by its ID and, if it has a name, by its path."""
        return activity.id, self.by_path(activity)

    def by_name_and_neighbours(self, activity: Activity) -> Hashable:
        """Key an activity by its name, its duration and its paired neighbours."""
        return self._with_neighbours(activity.name, activity)

    def by_id_and_neighbours(self, activity: Activity) -> Hashable:
        """Key an activity by its ID, its duration and its paired neighbours."""
        return self._with_neighbours(activity.id, activity)

    def _with_neighbours(self, label: str, activity: Activity) -> Hashable:
        neighbours = self._neighbours.get(activity.id)
        if not neighbours:
            return None
        return label, activity.duration, frozenset(neighbours)


_Key = Callable[[_Version, Activity], Hashable]


def matched_ids(old: Plan, new: Plan, renamed: Mapping[str, str] | None = None) -> dict[str, str]:
    """Find the new ID of each old activity that is still there, by its old ID.

    `renamed` holds the pairs that are known. One counts only if both plans have their activity.
    """
    old_version = _Version(old)
    new_version = _Version(new)
    known_pairs = _known_pairs(old, new, renamed or {})
    pairs = dict(known_pairs)

    def pair(key_of: _Key, in_row_order: bool = False) -> None:
        """Make one round. With `in_row_order`, equally many with one key are paired in turn."""
        old_groups = old_version.ids_by_key(key_of, pairs)
        new_groups = new_version.ids_by_key(key_of, set(pairs.values()))
        for key, old_ids in old_groups.items():
            new_ids = new_groups.get(key, [])
            if len(old_ids) == len(new_ids) and (in_row_order or len(old_ids) == 1):
                pairs.update(zip(old_ids, new_ids, strict=True))

    pair(_Version.by_id_and_path)
    pair(_Version.by_path)
    pair(_Version.by_id_and_name)
    pair(_Version.by_name)
    found_pairs = {old_id: pairs[old_id] for old_id in pairs.keys() - known_pairs.keys()}
    if not _are_row_numbers(found_pairs):
        pair(_Version.by_id)

    old_version.note_neighbours(pairs)
    new_version.note_neighbours({new_id: new_id for new_id in pairs.values()})
    pair(_Version.by_name_and_neighbours)
    pair(_Version.by_id_and_neighbours)
    pair(_Version.by_path, in_row_order=True)
    return pairs


def _known_pairs(old: Plan, new: Plan, renamed: Mapping[str, str]) -> dict[str, str]:
    old_ids = {activity.id for activity in old.activities}
    free_ids = {activity.id for activity in new.activities}
    pairs = {}
    for old_id, new_id in renamed.items():
        if old_id in old_ids and new_id in free_ids:
            pairs[old_id] = new_id
            free_ids.remove(new_id)
    return pairs


def _are_row_numbers(pairs: Mapping[str, str]) -> bool:
    """Whether the IDs seem to be row numbers, since one activity has taken over another's."""
    return any(new_id != old_id and new_id in pairs for old_id, new_id in pairs.items())


def are_related(old: Plan, new: Plan, pairs: Mapping[str, str]) -> bool:
    """Tell whether two plans have enough in common to be versions of one project.

    Two projects may well both number their activities from 1, so the names must agree too.
    """
    old_names = {activity.id: activity.name for activity in old.activities}
    new_names = {activity.id: activity.name for activity in new.activities}
    if len(old_names) < _TINY_PLAN and pairs:
        return True
    in_common = 0
    for old_id, new_id in pairs.items():
        old_name = old_names[old_id]
        new_name = new_names[new_id]
        if old_name == new_name or not old_name or not new_name:
            in_common += 1
    return in_common >= _LEAST_IN_COMMON * min(len(old_names), len(new_names))


def with_new_ids(old: Plan, new: Plan, pairs: Mapping[str, str]) -> Plan:
    """Copy the old plan, with each activity under the ID that it has in the new one."""
    ids = _ids_after_renaming(old, new, pairs)
    if all(old_id == new_id for old_id, new_id in ids.items()):
        return old

    activities = [replace(activity, id=ids[activity.id]) for activity in old.activities]
    relations = [
        replace(relation, predecessor=ids[relation.predecessor], successor=ids[relation.successor])
        for relation in old.relations
    ]
    order = old.levelled_order
    if order:
        order = order.renamed(ids)
    renamed = replace(
        old,
        activities=activities,
        relations=relations,
        baseline=_under_ids(old.baseline, ids),
        baseline_costs=_under_ids(old.baseline_costs, ids),
        baseline_pauses=_under_ids(old.baseline_pauses, ids),
        levelled_order=order,
    )
    if is_order_current(old):
        return with_current_order(renamed)
    return renamed


def _under_ids(values: Mapping[str, T], ids: Mapping[str, str]) -> dict[str, T]:
    """Put what a baseline holds under the new IDs. Work that had left the plan keeps its own."""
    kept = {old_id: value for old_id, value in values.items() if old_id not in ids}
    return kept | {ids[old_id]: value for old_id, value in values.items() if old_id in ids}


def _ids_after_renaming(old: Plan, new: Plan, pairs: Mapping[str, str]) -> dict[str, str]:
    """Give every old activity an ID. A removed one whose ID has gone to another gets a mark."""
    ids_in_use = {activity.id for activity in new.activities}
    ids = {}
    for activity in old.activities:
        if activity.id in pairs:
            ids[activity.id] = pairs[activity.id]
        elif activity.id in ids_in_use:
            ids[activity.id] = f"{activity.id} (–)"
        else:
            ids[activity.id] = activity.id
    return ids
