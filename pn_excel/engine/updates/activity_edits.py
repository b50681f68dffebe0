"""Every difference between the activities of two plans that share their IDs."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date, datetime
from functools import partial
from typing import NamedTuple

from pn_excel.engine.results.schedule import Schedule, ScheduledActivity
from pn_excel.engine.updates.draft import Draft, Edit, is_decrease, listed_only
from pn_excel.engine.updates.findings import Cause, Change, Flag, ShownValue
from pn_excel.plan import Activity, Constraint, Plan, Span
from pn_excel.plan.dates import day_of
from pn_excel.plan.model import ConstraintType, When

# The constraints that record how work under way is going, and are not part of the plan as such.
PROGRESS_CONSTRAINTS = ("resume no earlier than", "expected finish")


class _Field(NamedTuple):
    """A field of Activity, and the cause and kind under which a change to it is listed."""

    name: str
    cause: Cause
    kind: str


# Those whose values are shown just as they are.
_PLAIN_FIELDS = (
    _Field("name", "scope", "name"),
    _Field("type", "scope", "activity type"),
    _Field("cost", "scope", "cost"),
    _Field("from_node", "logic", "from node"),
    _Field("to_node", "logic", "to node"),
    _Field("interruptible", "durations", "interruptible"),
    _Field("pauses", "durations", "pauses"),
    _Field("percent_complete", "progress", "percent complete"),
    _Field("physical_percent", "progress", "physical percent"),
    _Field("priority", "constraints", "priority"),
)


def activity_edits(
    old_schedule: Schedule, new_schedule: Schedule, old: Plan, new: Plan
) -> Iterator[Edit]:
    """Yield an edit for each activity that is added or removed, and each field that differs."""
    old_activities = _as_typed(old_schedule, old)
    new_activities = _as_typed(new_schedule, new)
    for activity_id, after in new_activities.items():
        before = old_activities.get(activity_id)
        if before is None:
            yield _added(after)
        elif before.activity != after.activity:
            yield from _ActivityVersions(before, after, old, new).edits()
    for activity_id, before in old_activities.items():
        if activity_id not in new_activities:
            yield _removed(before)


def without_progress(activity: Activity) -> Activity:
    """Copy an activity as it was before it started."""
    constraints = tuple(
        constraint
        for constraint in activity.constraints
        if constraint.type not in PROGRESS_CONSTRAINTS
    )
    return replace(
        activity,
        actual_start=None,
        actual_finish=None,
        remaining=None,
        percent_complete=None,
        constraints=constraints,
    )


def _as_typed(schedule: Schedule, plan: Plan) -> dict[str, ScheduledActivity]:
    """Index the results by ID, each with its activity as the planner typed it.

    The schedule's own activities also carry the constraints and work intervals that levelling
    added, which must not be listed as changes.
    """
    return {
        activity.id: replace(schedule[activity.id], activity=activity)
        for activity in plan.activities
    }


def _added(scheduled: ScheduledActivity) -> Edit:
    def add(draft: Draft) -> None:
        draft.activities.pop(scheduled.id, None)
        draft.activities[scheduled.id] = scheduled.activity

    change = Change("scope", "activity added", scheduled.id, new=scheduled.duration)
    change.activities = [scheduled.id]
    return Edit(change, add)


def _removed(scheduled: ScheduledActivity) -> Edit:
    def remove(draft: Draft) -> None:
        draft.activities.pop(scheduled.id, None)

    change = Change("scope", "activity removed", scheduled.id, old=scheduled.duration)
    change.activities = [scheduled.id]
    return Edit(change, remove, shortens_or_loosens=True)


class _ActivityVersions:
    """One activity as it is in the old plan and in the new."""

    def __init__(
        self, before: ScheduledActivity, after: ScheduledActivity, old_plan: Plan, new_plan: Plan
    ) -> None:
        self._before = before
        self._after = after
        self._old = before.activity
        self._new = after.activity
        self._old_plan = old_plan
        self._new_plan = new_plan

    def edits(self) -> Iterator[Edit]:
        """Yield the edits that turn the old version into the new."""
        before = self._before
        after = self._after
        for field in _PLAIN_FIELDS:
            old_value = getattr(self._old, field.name)
            yield from self._field_edit(field, old_value, getattr(self._new, field.name))
        yield from self._actual_edit("actual_start", before.early_start == after.early_start)
        yield from self._actual_edit("actual_finish", before.early_finish == after.early_finish)
        yield from self._duration_edit()
        yield from self._quantity_edits()
        yield from self._remaining_edit()
        yield from self._field_edit(
            _Field("calendar", "calendars", "calendar"),
            self._old.calendar or self._old_plan.project_calendar.name,
            self._new.calendar or self._new_plan.project_calendar.name,
        )
        yield from self._field_edit(
            _Field("wbs", "scope", "wbs"), ".".join(self._old.wbs), ".".join(self._new.wbs)
        )
        yield from self._field_edit(
            _Field("needs", "constraints", "resources"),
            self._old.needs,
            self._new.needs,
        )
        yield from _constraint_edits(self._old, self._new, of_progress=True)
        yield from _constraint_edits(self._old, self._new, of_progress=False)

    def _field_edit(
        self, field: _Field, old_shown: ShownValue, new_shown: ShownValue, flag: Flag = ""
    ) -> Iterator[Edit]:
        """Yield the edit of one field, if it differs.

        If `old_shown` equals `new_shown` its kind is "", so it is made but not listed. The edit of
        a duration sets the remaining duration too.
        """
        activity = self._new
        value = getattr(activity, field.name)
        if getattr(self._old, field.name) == value:
            return
        values = {field.name: value}
        if field.name == "duration":
            values["remaining"] = activity.remaining

        kind = "" if old_shown == new_shown else field.kind
        change = Change(
            field.cause, kind, activity.id, old_shown, new_shown, [activity.id], flag=flag
        )
        shortens_or_loosens = field.cause == "durations" and is_decrease(change)
        yield Edit(
            change, lambda draft: draft.change_activity(activity.id, **values), shortens_or_loosens
        )

    def _actual_edit(self, name: str, is_same_moment: bool) -> Iterator[Edit]:
        """Compare an actual date. One that was only retyped as the same moment is not listed."""
        old_date = getattr(self._old, name)
        new_date = getattr(self._new, name)
        is_retyped = old_date and new_date and is_same_moment
        kind = "" if is_retyped else name.replace("_", " ")
        flag = _flag_of_actual(old_date, new_date, self._old_plan.data_date)
        return self._field_edit(_Field(name, "progress", kind), old_date, new_date, flag)

    def _duration_edit(self) -> Iterator[Edit]:
        """Compare the duration. It counts as progress if the work is done or has a Remaining."""
        status = self._after.status
        has_own_remaining = status != "not started" and self._new.remaining is not None
        is_only_a_record = status == "complete" or has_own_remaining
        cause: Cause = "progress" if is_only_a_record else "durations"
        field = _Field("duration", cause, "duration")
        return self._field_edit(field, _shown_duration(self._before), _shown_duration(self._after))

    def _quantity_edits(self) -> Iterator[Edit]:
        """List what a duration that was worked out comes from. The duration has the effect."""
        if not (self._old.is_duration_from_quantity and self._new.is_duration_from_quantity):
            return
        for name in ("quantity", "output_per_day"):
            old_value = getattr(self._old, name)
            new_value = getattr(self._new, name)
            if old_value != new_value:
                kind = name.replace("_", " ")
                yield listed_only(Change("durations", kind, self._new.id, old_value, new_value))

    def _remaining_edit(self) -> Iterator[Edit]:
        before = self._before
        after = self._after
        is_started = after.status != "not started"
        was_started = before.status != "not started"
        cause: Cause = "progress" if is_started or was_started else "durations"
        # For work that has not started, a new duration says it all.
        is_listed = is_started or before.duration == after.duration
        kind = "remaining" if is_listed else ""
        flag: Flag = "critical path cut" if self._is_critical_work_cut() else ""
        field = _Field("remaining", cause, kind)
        return self._field_edit(field, before.remaining, after.remaining, flag)

    def _is_critical_work_cut(self) -> bool:
        """Whether critical work under way has less left to do, although no time has passed."""
        return (
            self._before.critical
            and self._after.status == "in progress"
            and self._old_plan.data_date == self._new_plan.data_date
            and self._after.remaining < self._before.remaining
        )


def _flag_of_actual(old: date | None, new: date | None, old_data_date: date | None) -> Flag:
    """Flag an actual date that was reported and then changed, or that was reported late."""
    if old and new and _differ_only_in_precision(old, new):
        return ""
    if old:
        return "actual rewritten"
    if new and old_data_date and day_of(new) < day_of(old_data_date):
        return "actual backdated"
    return ""


def _differ_only_in_precision(old: date, new: date) -> bool:
    """Whether two dates are on the same day, and just one of them has a time."""
    return isinstance(old, datetime) != isinstance(new, datetime) and day_of(old) == day_of(new)


def _shown_duration(scheduled: ScheduledActivity) -> ShownValue:
    """An activity's duration in days or, if it is elapsed time, as typed."""
    typed = scheduled.activity.duration
    if isinstance(typed, Span) and typed.elapsed:
        return str(typed)
    return scheduled.duration


def _constraint_edits(old: Activity, new: Activity, of_progress: bool) -> Iterator[Edit]:
    """Compare the constraints that record progress, or else the others.

    Each type that differs is listed by itself, but every one of the edits sets them all.
    """
    old_constraints = _constraints_of(old, of_progress)
    new_constraints = _constraints_of(new, of_progress)
    if old_constraints == new_constraints:
        return
    cause: Cause = "progress" if of_progress else "constraints"
    apply = partial(_set_constraints, new, of_progress)
    yield Edit(Change(cause, "", new.id), apply)

    old_dates = {constraint.type: constraint.when for constraint in old_constraints}
    new_dates = {constraint.type: constraint.when for constraint in new_constraints}
    for kind in old_dates | new_dates:
        if kind in old_dates and kind in new_dates and old_dates[kind] == new_dates[kind]:
            continue
        old_shown = _shown_constraint(old_dates, kind)
        new_shown = _shown_constraint(new_dates, kind)
        change = Change(cause, kind, new.id, old_shown, new_shown, [new.id])
        yield Edit(change, apply, shortens_or_loosens=not of_progress and kind in old_dates)


def _constraints_of(activity: Activity, of_progress: bool) -> list[Constraint]:
    """An activity's constraints that record progress, or else its others."""
    return [
        constraint
        for constraint in activity.constraints
        if (constraint.type in PROGRESS_CONSTRAINTS) == of_progress
    ]


def _shown_constraint(
    dates: Mapping[ConstraintType, When | None], kind: ConstraintType
) -> ShownValue:
    """A constraint's date, True for one that needs no date, or None if there is no such one."""
    if kind not in dates:
        return None
    if dates[kind] is None:
        return True
    return dates[kind]


def _set_constraints(new: Activity, of_progress: bool, draft: Draft) -> None:
    """Give the draft's activity one class of the new constraints, and keep its other class."""
    current = draft.activities.get(new.id)
    if current is None:
        return
    kept = _constraints_of(current, not of_progress)
    draft.change_activity(new.id, constraints=(*kept, *_constraints_of(new, of_progress)))
