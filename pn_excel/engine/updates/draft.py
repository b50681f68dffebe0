"""A plan on its way from the old version to the new, and the edits that take it there."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from pn_excel.engine.updates.findings import Change
from pn_excel.plan import Activity, Calendar, Plan, Relation
from pn_excel.plan.fingerprint import LEVELLING_INPUTS
from pn_excel.plan.staleness import Fingerprints, is_order_current


class RelationKey(NamedTuple):
    """What makes a relation the same one in two versions of a plan."""

    predecessor: str
    successor: str
    type: str
    occurrence: int  # from 1, since two activities may have several relations of one type

    @property
    def ends(self) -> tuple[str, str]:
        """The IDs of the predecessor and the successor."""
        return self.predecessor, self.successor


class Edit(NamedTuple):
    """A change, and the function that makes it in a draft.

    An edit whose change has no `kind` is made but not listed, such as 40 hours retyped as 5 days.
    """

    change: Change
    apply: Callable[["Draft"], None]
    # Whether it is of a sort that can save time: it removes or shortens work, or it may loosen a
    # relation or a constraint. effects.py looks for these on the critical path.
    shortens_or_loosens: bool = False


class EarlyScope(NamedTuple):
    """Changes of scope that the new actual dates already reflect. None of these edits is listed."""

    edits: list[Edit]  # to be made before any progress
    progress: list[Edit]  # of the same work, to be made with the rest of the progress


@dataclass
class Draft:
    """A plan in a form that can be edited piece by piece.

    A relation counts only while both its activities are there, so it comes and goes with them.
    """

    base: Plan  # for all that the other fields do not hold
    activities: dict[str, Activity]
    relations: dict[RelationKey, Relation]
    calendars: dict[str, Calendar]
    settings: dict[str, Any] = field(default_factory=dict)  # new values for fields of `base`
    # If either plan has crews, the place of each activity among the rows, by its ID.
    rows: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def between(cls, old: Plan, new: Plan) -> "Draft":
        """Make a draft of the old plan, ready for the work and the calendars that the new adds."""
        activities = {activity.id: activity for activity in old.activities}
        relations_of_added_work = [
            relation
            for relation in new.relations
            if relation.predecessor not in activities or relation.successor not in activities
        ]
        draft = cls(
            base=replace(old, calendar=old.project_calendar.name, baseline={}),
            activities=activities,
            relations=relations_by_key(old.relations) | relations_by_key(relations_of_added_work),
            calendars=calendars_by_name(new) | calendars_by_name(old),
            rows=_rows_of_all_work(old, new),
        )
        if is_order_current(old):
            # The draft says the same in another form, which must not put the order out of date.
            draft.settings["levelled_order"] = with_current_order(draft.plan()).levelled_order
        return draft

    def edited(self, edits: Iterable[Edit]) -> "Draft":
        """Copy the draft, and make these edits in the copy."""
        copy = Draft(
            self.base,
            dict(self.activities),
            dict(self.relations),
            dict(self.calendars),
            dict(self.settings),
            self.rows,
        )
        for edit in edits:
            edit.apply(copy)
        return copy

    def change_activity(self, activity_id: str, /, **values: Any) -> None:
        """Set fields of an activity, if the draft has it."""
        if activity_id in self.activities:
            self.activities[activity_id] = replace(self.activities[activity_id], **values)

    def plan(self) -> Plan:
        """Make the plan that the draft now stands for."""
        relations = [
            relation
            for relation in self.relations.values()
            if relation.predecessor in self.activities and relation.successor in self.activities
        ]
        activities = list(self.activities.values())
        if self.rows:
            activities.sort(key=lambda activity: self.rows[activity.id])
        return replace(
            self.base,
            activities=activities,
            relations=relations,
            calendars=list(self.calendars.values()),
            **self.settings,
        )


def _rows_of_all_work(old: Plan, new: Plan) -> dict[str, float]:
    """Number the old plan's rows. Added work goes just after what its crew does before it.

    The result is empty if neither plan has crews, since the order of the rows then moves no date.
    """
    if not (old.crews or new.crews):
        return {}
    rows: dict[str, float] = {activity.id: row for row, activity in enumerate(old.activities)}
    step = 1 / (len(new.activities) + 1)  # so that all the added work fits between two old rows
    last_row_by_crew: dict[str, float] = {}
    for activity in new.activities:
        rows.setdefault(activity.id, last_row_by_crew.get(activity.crew, -1) + step)
        last_row_by_crew[activity.crew] = rows[activity.id]
    return rows


def with_current_order(plan: Plan) -> Plan:
    """Copy a plan, with any levelled order marked as made for the plan as it stands."""
    if not plan.levelled_order:
        return plan
    order = replace(plan.levelled_order, fingerprint=Fingerprints(plan).of(LEVELLING_INPUTS))
    return replace(plan, levelled_order=order)


def listed_only(change: Change) -> Edit:
    """Make an edit that is listed, but needs nothing done to a draft."""
    return Edit(change, apply=lambda _: None)


def relations_by_key(relations: Iterable[Relation]) -> dict[RelationKey, Relation]:
    """Index relations by their ends and type, numbering those that have both in common."""
    occurrences: Counter[tuple[str, str, str]] = Counter()
    by_key = {}
    for relation in relations:
        ends_and_type = (relation.predecessor, relation.successor, relation.type)
        occurrences[ends_and_type] += 1
        by_key[RelationKey(*ends_and_type, occurrences[ends_and_type])] = relation
    return by_key


def calendars_by_name(plan: Plan) -> dict[str, Calendar]:
    """Index a plan's calendars by name. A plan that lists none has the standard one."""
    calendars = plan.calendars or [Calendar()]
    return {calendar.name: calendar for calendar in calendars}


def is_decrease(change: Change) -> bool:
    """Whether a change is from one number to a smaller one."""
    old = change.old
    new = change.new
    return isinstance(old, int | float) and isinstance(new, int | float) and new < old
