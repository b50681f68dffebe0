"""Write the tasks of a Project file, with their links and custom fields."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

from pn_excel.cells.text import as_text
from pn_excel.engine.results.outline import OutlineRow, outline_rows
from pn_excel.engine.results.schedule import ScheduledActivity
from pn_excel.engine.time.clock import DAY, datetime_of, moment_of
from pn_excel.exchange.msproject.elements import (
    add_child,
    add_values,
    duration_text,
    percent_done,
)
from pn_excel.exchange.msproject.mspdi import (
    BY_PHYSICAL_PERCENT,
    CENTS_PER_UNIT,
    CONSTRAINTS,
    CURRENT_BASELINE,
    DAYS,
    ELAPSED_DAYS,
    FIXED_DURATION,
    ID_FIELD,
    LINK_TYPES,
    NO_UID,
    PERCENT,
    PROJECT_SUMMARY_UID,
    PRORATED,
    TENTHS_PER_MINUTE,
)
from pn_excel.exchange.msproject.rows import number_rows
from pn_excel.exchange.origin import Keys
from pn_excel.exchange.outgoing import Outgoing
from pn_excel.plan import Activity, Relation, When, as_span
from pn_excel.plan.model import USUAL_PRIORITY, ConstraintType

# Characters that XML cannot hold. A note keeps its tabs and line feeds.
_UNFIT_FOR_NOTE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]+")


def add_tasks(root: Element, outgoing: Outgoing, keys: Keys, honours_constraints: bool) -> None:
    """Add a task for each activity, and a summary task for each heading."""
    relations_into = defaultdict(list)
    for relation in outgoing.schedule.plan.relations:
        relations_into[relation.successor].append(relation)

    tasks = SubElement(root, "Tasks")
    for row in _rows(outgoing, keys):
        task = SubElement(tasks, "Task")
        _TaskWriter(task, row, outgoing, keys, honours_constraints).write()
        is_summary = bool(row.members)
        if is_summary:
            continue
        activity = row.item.activity
        _add_notes(task, activity, keys)
        if activity.physical_percent is not None:
            percent = round(activity.physical_percent)
            add_values(task, PhysicalPercentComplete=percent, EarnedValueMethod=BY_PHYSICAL_PERCENT)
        for relation in relations_into[activity.id]:
            _add_link(task, relation, keys)
        _add_custom_fields(task, activity, keys)
    number_rows(list(tasks))


def _rows(outgoing: Outgoing, keys: Keys) -> list[OutlineRow]:
    """The rows of the outline. An imported file may have the project's own summary above them."""
    schedule = outgoing.schedule
    rows = outline_rows(schedule)
    task_uids = {keys.get("", "task", scheduled.id) for scheduled in schedule.activities}
    task_uids |= {keys.get("", "wbs", heading.wbs) for heading in schedule.plan.headings}
    if not keys.is_imported or str(PROJECT_SUMMARY_UID) in task_uids:
        return rows
    whole_project = outline_rows(schedule, groups=lambda _: (schedule.plan.name,))[0]
    return [replace(whole_project, depth=-1), *rows]


class _TaskConstraints(NamedTuple):
    """An activity's constraints, in the three places that a task has for them."""

    is_manual: bool
    type: ConstraintType | None
    when: When | None
    deadline: When | None


def _task_constraints(activity: Activity, honours_constraints: bool) -> _TaskConstraints:
    """Share an activity's constraints among a task's manual mode, constraint and deadline."""
    dates = {constraint.type: constraint.when for constraint in activity.constraints}
    dates.pop("resume no earlier than", None)  # that goes into Resume
    # "Finish no later than" becomes the deadline if another constraint needs the task's one place.
    # It also does if constraints are honoured: it would then move the task, as no deadline does.
    deadline = None
    if len(dates) > 1 or honours_constraints:
        deadline = dates.pop("finish no later than", None)
    is_manual = "manual start" in dates
    dates.pop("manual start", None)
    constraint_type, when = next(iter(dates.items()), (None, None))
    return _TaskConstraints(is_manual, constraint_type, when, deadline)


class _TaskWriter:
    """Writes the single values of one task, which is an activity or a summary."""

    def __init__(
        self,
        task: Element,
        row: OutlineRow,
        outgoing: Outgoing,
        keys: Keys,
        honours_constraints: bool,
    ) -> None:
        scheduled = row.item
        activity = scheduled.activity
        self._task = task
        self._row = row
        self._scheduled = scheduled
        self._outgoing = outgoing
        self._keys = keys
        self._constraints = _task_constraints(activity, honours_constraints)
        self._calendar = outgoing.calendar(activity.calendar)
        self._is_elapsed = as_span(activity.duration).elapsed
        self._minutes_per_day = DAY if self._is_elapsed else self._calendar.minutes_per_day

        self._is_summary = bool(row.members)
        self._status = scheduled.status
        total_days = max(scheduled.duration, scheduled.remaining)
        self._total_minutes = round(total_days * self._minutes_per_day)
        self._remaining_minutes = round(scheduled.remaining * self._minutes_per_day)
        if self._is_summary:
            share_left = _share_left(row.members, outgoing)
            self._remaining_minutes = round(share_left * self._total_minutes)

    def write(self) -> None:
        """Add all the values."""
        self._add_identity()
        self._add_dates_and_duration()
        self._add_results()
        self._add_progress_and_costs()
        self._add_constraints_and_calendar()
        self._add_baseline()

    def _uid(self, level: int) -> str | int:
        if not level:
            return PROJECT_SUMMARY_UID
        if self._is_summary:
            first_member = self._row.members[0]
            return self._keys("wbs", first_member.activity.wbs[:level])
        return self._keys("task", self._scheduled.id)

    def _add_identity(self) -> None:
        activity = self._scheduled.activity
        level = self._row.depth + 1
        priority = USUAL_PRIORITY if activity.priority is None else activity.priority
        add_values(
            self._task,
            UID=self._uid(level),
            Name=activity.name or activity.id,
            Active=True,
            Manual=self._constraints.is_manual,
            Type=FIXED_DURATION,
            IsNull=False,  # not an empty row
            OutlineLevel=level,
            Priority=round(priority),
            EffortDriven=False,  # so that a resource that is added there adds to the work
        )

    def _add_dates_and_duration(self) -> None:
        task = self._task
        start = self._scheduled.early_start
        finish = self._scheduled.early_finish
        duration = duration_text(self._total_minutes)
        add_values(task, Start=start, Finish=finish, Duration=duration)
        if self._constraints.is_manual:
            add_values(task, ManualStart=start, ManualFinish=finish, ManualDuration=duration)
        duration_format = ELAPSED_DAYS if self._is_elapsed else DAYS
        add_values(task, DurationFormat=duration_format)
        if self._status == "complete":
            add_values(task, Stop=finish, Resume=finish)
        elif self._status == "in progress" and not self._is_summary:
            # The work done ends at Stop, and the remaining work begins at Resume.
            stop = self._outgoing.worked_until(self._scheduled)
            add_values(task, Stop=stop, Resume=self._scheduled.resumes)

    def _add_results(self) -> None:
        scheduled = self._scheduled
        # Work that was done wholly on days off has no duration there, and is still no milestone.
        as_planned = scheduled if self._is_summary else self._outgoing.original[scheduled.id]
        add_values(
            self._task,
            Estimated=False,
            Milestone=scheduled.is_milestone and as_planned.is_milestone,
            Summary=self._is_summary,
            Critical=scheduled.critical,
            EarlyStart=scheduled.early_start,
            EarlyFinish=scheduled.early_finish,
            LateStart=scheduled.late_start,
            LateFinish=scheduled.late_finish,
            FreeSlack=self._slack(scheduled.free_float),
            TotalSlack=self._slack(scheduled.total_float),
        )

    def _add_progress_and_costs(self) -> None:
        activity = self._scheduled.activity
        fixed_cost = total_cost = actual_cost = None
        if not self._is_summary:
            fixed_cost = self._keys.fixed_cost(activity)
            actual_cost = self._keys.actual_cost(activity)
        if fixed_cost is not None:
            total_cost = _in_cents(activity.cost or 0)
        if fixed_cost:
            fixed_cost = _in_cents(fixed_cost)
        if actual_cost is not None:
            actual_cost = _in_cents(actual_cost)

        actual_start = self._scheduled.early_start if self._status != "not started" else None
        actual_finish = self._scheduled.early_finish if self._status == "complete" else None
        done = self._total_minutes - self._remaining_minutes
        add_values(
            self._task,
            FixedCost=fixed_cost,
            FixedCostAccrual=PRORATED,
            PercentComplete=percent_done(done, self._total_minutes, bool(actual_finish)),
            Cost=total_cost,
            ActualStart=actual_start,
            ActualFinish=actual_finish,
            ActualDuration=duration_text(done),
            ActualCost=actual_cost,
            RemainingDuration=duration_text(self._remaining_minutes),
        )

    def _add_constraints_and_calendar(self) -> None:
        has_own_calendar = self._calendar is not self._outgoing.schedule.plan.project_calendar
        # A task with no calendar would follow those of its resources.
        for need in self._scheduled.activity.needs:
            if need.resource in self._outgoing.resources_with_calendar:
                has_own_calendar = True
        calendar_uid: str | int = NO_UID
        if has_own_calendar:
            calendar_uid = self._keys("calendar", self._calendar.name)
        add_values(
            self._task,
            ConstraintType=CONSTRAINTS.index(self._constraints.type),
            CalendarUID=calendar_uid,
            ConstraintDate=self._constraints.when,
            Deadline=self._constraints.deadline,
        )
        if not self._is_summary:
            # What Project's own levelling may do to the task.
            as_planned = self._outgoing.original[self._scheduled.id].activity
            can_split = bool(as_planned.interruptible)
            add_values(self._task, LevelAssignments=True, LevelingCanSplit=can_split)
        if has_own_calendar and self._scheduled.activity.needs:
            add_values(self._task, IgnoreResourceCalendar=True)

    def _add_baseline(self) -> None:
        """Add the baseline. A summary's spans those of its tasks, since Project works none out."""
        outgoing = self._outgoing
        members = self._row.members or [self._scheduled]
        ids = [member.id for member in members if member.id in outgoing.baseline]
        baselines = [outgoing.baseline[activity_id] for activity_id in ids]
        starts = [baseline.start for baseline in baselines if baseline.start]
        finishes = [baseline.finish for baseline in baselines if baseline.finish]
        if not starts or not finishes:
            return
        all_costs = outgoing.original.plan.baseline_costs
        costs = [all_costs[activity_id] for activity_id in ids if activity_id in all_costs]
        add_child(
            self._task,
            "Baseline",
            Number=CURRENT_BASELINE,
            Start=min(starts),
            Finish=max(finishes),
            Cost=_in_cents(sum(costs)) if costs else None,
        )

    def _slack(self, days: float | None) -> int | None:
        if days is None:
            return None
        return round(days * self._minutes_per_day * TENTHS_PER_MINUTE)


def _share_left(members: Sequence[ScheduledActivity], outgoing: Outgoing) -> float:
    """The share of a summary that remains. Project weighs the tasks under it by their durations."""
    total = remaining = 0.0
    for member in members:
        day = outgoing.schedule.clocks[member.id].day
        total += max(member.duration, member.remaining) * day
        remaining += member.remaining * day
    if total:
        return remaining / total
    return float(any(member.status != "complete" for member in members))


def _in_cents(cost: float) -> int:
    return round(CENTS_PER_UNIT * cost)


def _add_link(task: Element, relation: Relation, keys: Keys) -> None:
    """Add a link from a predecessor. Its lag has been restated in minutes or in percent."""
    lag = as_span(relation.min_lag or 0)
    if lag.unit == "%":
        amount = lag.amount
        lag_format = PERCENT
    else:
        amount = lag.amount * TENTHS_PER_MINUTE
        lag_format = ELAPSED_DAYS if lag.elapsed else DAYS
    add_child(
        task,
        "PredecessorLink",
        PredecessorUID=keys("task", relation.predecessor),
        Type=LINK_TYPES.index(relation.type),
        CrossProject=False,
        LinkLag=round(amount),
        LagFormat=lag_format,
    )


def _add_notes(task: Element, activity: Activity, keys: Keys) -> None:
    """Add the cell of the column that was imported from the tasks' notes."""
    for title, value in (activity.own_cells or {}).items():
        if title not in keys.columns:
            continue
        if keys.columns[title].kind == "note":
            add_child(task, "Notes").text = _UNFIT_FOR_NOTE.sub(" ", as_text(value))


def _add_custom_fields(task: Element, activity: Activity, keys: Keys) -> None:
    """Add the cells of the columns that were imported from custom fields, and then the ID."""
    for title, value in (activity.own_cells or {}).items():
        if title not in keys.columns:
            continue
        kind, field_id, field_name = keys.columns[title]
        if kind == "field":
            text = _custom_text(value, field_name)
            add_child(task, "ExtendedAttribute", FieldID=field_id, Value=text)
    if keys.holds_ids:
        id_field = keys.get(ID_FIELD, "id field")  # the imported file's own, or else Text1
        add_child(task, "ExtendedAttribute", FieldID=id_field, Value=activity.id)


def _custom_text(value: str | float | date, field_name: str) -> str:
    """Write a cell as the value of a custom field with a name such as Text3 or Cost1."""
    if isinstance(value, date):
        return datetime_of(moment_of(value)).isoformat()
    if isinstance(value, int | float) and field_name.startswith("Cost"):
        return as_text(float(value) * CENTS_PER_UNIT)
    return as_text(value)
