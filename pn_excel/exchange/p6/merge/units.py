"""Make the units and costs of assignments agree with their activity, and its totals with them.

An assignment's price stays, so its costs follow its units. What no longer remains of started work
becomes actual.
"""

from functools import cache

from pn_excel.exchange.calendars import clock_of_calendar
from pn_excel.exchange.imported import Remarks
from pn_excel.exchange.p6.calendars import FileCalendars
from pn_excel.exchange.p6.fields import LABOUR, format_field
from pn_excel.exchange.p6.merge.unshown_work import Work, follow_dates, follow_units
from pn_excel.exchange.p6.merge.versions import Versions
from pn_excel.exchange.p6.records import group_by, increase, index_by, number, set_number
from pn_excel.exchange.p6.totals import SUMMED_FIELDS, SUMMED_TYPES, of_type, unit_totals
from pn_excel.exchange.p6.write_extra_fields import PAUSES
from pn_excel.exchange.p6.xer import Record, Records

_ACTUAL_FIELDS = (
    *("act_reg_qty", "act_ot_qty", "act_this_per_qty"),
    *("act_reg_cost", "act_ot_cost", "act_this_per_cost"),
)
_PLANNED_DATES = ("target_start_date", "target_end_date")
_REMAINING_DATES = ("restart_date", "reend_date", "rem_late_start_date", "rem_late_end_date")
_DATE_FIELDS = ("act_start_date", "act_end_date", *_PLANNED_DATES, *_REMAINING_DATES)
# What else scheduling gives an activity.
_RESULT_FIELDS = (
    *("early_start_date", "early_end_date", "late_start_date", "late_end_date"),
    *("total_float_hr_cnt", "free_float_hr_cnt"),
)
# Units that were spread over the days by hand, and the total that they add up to.
_CURVE_TOTALS = {
    "target_crv": "target_qty",
    "remain_crv": "remain_qty",
    "actual_crv": "act_reg_qty",
}


def reconcile_units(tables: Records, versions: Versions) -> None:
    """Update the assignments and the totals of each activity that was edited."""
    edited_ids = versions.edited("TASKRSRC", "task_id") | versions.edited("TASK", "task_id")
    reconciler = _UnitReconciler(tables, versions)
    for task in tables["TASK"]:
        if task["task_id"] in edited_ids:
            reconciler.update(task)


def _work_by_task(export: Records) -> dict[str, Work]:
    """The working hours of each activity in an export of ours."""
    pauses = index_by(export.get(PAUSES, ()), "task_id")
    work = {}
    for task in export["TASK"]:
        pause = number(pauses.get(task["task_id"], {}), "pause_hr_cnt")
        work[task["task_id"]] = Work(
            planned=number(task, "target_drtn_hr_cnt") - pause,
            remaining=number(task, "remain_drtn_hr_cnt") - pause,
            pause=pause,
            is_started=bool(task["act_start_date"]),
            is_finished=bool(task["act_end_date"]),
        )
    return work


class _UnitReconciler:
    """Edits the merged assignments, one activity at a time."""

    def __init__(self, tables: Records, versions: Versions) -> None:
        self._assignments = group_by(tables["TASKRSRC"], "task_id")
        self._resources = index_by(tables["RSRC"], "rsrc_id")
        self._rates = group_by(tables["RSRCRATE"], "rsrc_id")
        self._source_assignments = group_by(versions.source.get("TASKRSRC", ()), "task_id")
        self._old_assignments = index_by(versions.before.get("TASKRSRC", ()), "taskrsrc_id")
        self._our_assignments = index_by(versions.now.get("TASKRSRC", ()), "taskrsrc_id")
        self._old_tasks = index_by(versions.before["TASK"], "task_id")
        self._our_tasks = index_by(versions.now["TASK"], "task_id")
        self._old_work = _work_by_task(versions.before)
        self._new_work = _work_by_task(versions.now)
        calendars = FileCalendars(versions.now["CALENDAR"], Remarks())
        self._clock_of = cache(lambda key: clock_of_calendar(calendars[key]))

    def update(self, task: Record) -> None:
        """Update an activity's assignments, and then its totals and its primary resource."""
        task_id = task["task_id"]
        new = self._new_work[task_id]
        old = self._old_work.get(task_id, new)
        assignments = self._assignments[task_id]
        source_assignments = self._source_assignments[task_id]
        originals = index_by(source_assignments, "taskrsrc_id")
        is_redated = old != new or self._has_new_dates(task_id, originals)
        if is_redated and not new.is_finished:
            self._take_our_dates(task)
        for assignment in assignments:
            if is_redated and assignment.get("taskrsrc_id") not in self._our_assignments:
                self._follow_activity(assignment, old, new)
            self._update_assignment(assignment, originals, old, new)
        _update_totals(task, assignments, source_assignments, old, new)
        unassigned_ids = _resource_ids(source_assignments) - _resource_ids(assignments)
        if task.get("rsrc_id") in unassigned_ids:
            task["rsrc_id"] = ""

    def _has_new_dates(self, task_id: str, originals: dict[str, Record]) -> bool:
        """Whether an activity has moved, or has a new assignment, which has our dates."""
        task = self._our_tasks[task_id]
        old_task = self._old_tasks.get(task_id, {})
        if any(task[field] != old_task.get(field) for field in _DATE_FIELDS):
            return True
        return any(
            assignment.get("taskrsrc_id", "") not in originals
            for assignment in self._assignments[task_id]
        )

    def _take_our_dates(self, task: Record) -> None:
        """Give an open activity and its assignments all our dates, and not only those that moved.

        The file's own may be stale, if it was not scheduled before it was saved.
        """
        our_task = self._our_tasks[task["task_id"]]
        fields = list(_REMAINING_DATES)
        if not our_task["act_start_date"]:
            fields += _PLANNED_DATES
        task.update({field: our_task[field] for field in (*fields, *_RESULT_FIELDS)})
        for assignment in self._assignments[task["task_id"]]:
            ours = self._our_assignments.get(assignment.get("taskrsrc_id", ""))
            if ours and ours["restart_date"] and not assignment.get("act_end_date"):
                assignment.update({field: ours[field] for field in fields})

    def _update_assignment(
        self, assignment: Record, originals: dict[str, Record], old: Work, new: Work
    ) -> None:
        key = assignment.get("taskrsrc_id", "")
        ours = self._our_assignments.get(key)
        original = originals.get(key)
        if original is None:
            self._price(assignment)
            # The file has no original of it, so progress is measured from all its units.
            original = _not_started(assignment)
        elif ours:
            _keep_proportions(assignment, original, self._old_assignments.get(key, ours), ours)
        _reprice(assignment, original)
        _record_progress(assignment, original, old, new)
        if ours and number(assignment, "act_reg_qty") and not assignment.get("act_start_date"):
            assignment["act_start_date"] = ours["act_start_date"]
        _drop_stale_curves(assignment, original)

    def _follow_activity(self, assignment: Record, old: Work, new: Work) -> None:
        """Give an assignment that the plan does not show its activity's new hours and dates."""
        ended_early = assignment.get("act_end_date") and not old.is_finished
        if ended_early and new.is_started:
            return
        task = self._our_tasks[assignment["task_id"]]
        old_task = self._old_tasks[assignment["task_id"]]
        own_start = assignment.get("act_start_date")
        follow_units(assignment, old, new)
        follow_dates(assignment, task, new, self._clock_of(task["clndr_id"]))
        if own_start and task["act_start_date"] == old_task["act_start_date"]:
            assignment["act_start_date"] = own_start

    def _price(self, assignment: Record) -> None:
        """Give a new assignment its resource's type and last price, with all its cost remaining."""
        resource_id = assignment["rsrc_id"]
        rates = self._rates[resource_id]
        last_rate = max(rates, key=lambda rate: rate.get("start_date", ""), default={})
        assignment["rsrc_type"] = self._resources[resource_id].get("rsrc_type", LABOUR)
        price = float(number(last_rate, "cost_per_qty"))
        cost = round(price * number(assignment, "target_qty"), 2)
        assignment["cost_per_qty"] = format_field(price)
        assignment["target_cost"] = format_field(cost)
        assignment["remain_cost"] = format_field(cost)


def _update_totals(
    task: Record, assignments: list[Record], source_assignments: list[Record], old: Work, new: Work
) -> None:
    """Bring an activity's totals of labour and of other units up to date, if they have changed."""
    for type_word, resource_type in SUMMED_TYPES.items():
        totals = unit_totals(assignments, type_word)
        if not of_type([*assignments, *source_assignments], resource_type):
            _follow_own_units(task, type_word, old, new)
        elif old != new or totals != unit_totals(source_assignments, type_word):
            task.update(totals)


def _resource_ids(assignments: list[Record]) -> set[str | None]:
    return {assignment.get("rsrc_id") for assignment in assignments}


def _not_started(assignment: Record) -> Record:
    """A copy of an assignment as it would be with no work done."""
    return assignment | {
        "remain_qty": assignment["target_qty"],
        "act_start_date": "",
        "act_end_date": "",
    }


def _keep_proportions(assignment: Record, original: Record, old: Record, new: Record) -> None:
    """Scale the file's units by the edit, where our two exports have the same units per hour.

    The plan shows one rounded rate, and the file may have others for planned and remaining work.
    """
    for field in ("target_qty", "remain_qty"):
        has_same_rate = old[f"{field}_per_hr"] == new[f"{field}_per_hr"]
        if has_same_rate and number(old, field) and number(original, field):
            growth = number(new, field) / number(old, field)
            set_number(assignment, field, number(original, field) * growth)


def _price_of(assignment: Record, stage: str) -> float:
    """The cost of one planned ("target") or remaining ("remain") unit."""
    units = number(assignment, f"{stage}_qty")
    if units:
        return number(assignment, f"{stage}_cost") / units
    if stage == "remain":
        return _price_of(assignment, "target")
    return number(assignment, "cost_per_qty")


def _reprice(assignment: Record, original: Record) -> None:
    """Let the planned cost follow the planned units, unless the file has unlinked the two."""
    if assignment.get("cost_qty_link_flag") != "N":
        added_units = number(assignment, "target_qty") - number(original, "target_qty")
        increase(assignment, "target_cost", added_units * _price_of(original, "target"))


def _record_progress(assignment: Record, original: Record, old: Work, new: Work) -> None:
    """Set an assignment's actual units, and its actual and remaining cost."""
    if not new.is_started:
        _record_no_progress(assignment, original, old)
        return

    is_over = new.is_finished or bool(assignment.get("act_end_date"))
    if is_over:
        set_number(assignment, "remain_qty", 0)
    units_done = _units_done(assignment, original, is_over or new.remaining < old.remaining)
    price = _price_of(original, "remain")
    if not original.get("act_start_date") and _units_changed(assignment, original, "target"):
        price = _price_of(assignment, "target")
    spent = units_done * price
    if is_over and not number(original, "remain_qty"):
        spent += number(original, "remain_cost")  # a sum that is for no units

    for field in ("act_reg", "act_this_per"):
        increase(assignment, f"{field}_qty", max(units_done, -number(assignment, f"{field}_qty")))
        increase(assignment, f"{field}_cost", max(spent, -number(assignment, f"{field}_cost")))
    if is_over:
        set_number(assignment, "remain_cost", 0)
    elif units_done or _units_changed(assignment, original, "remain"):
        set_number(assignment, "remain_cost", round(number(assignment, "remain_qty") * price, 4))


def _record_no_progress(assignment: Record, original: Record, old: Work) -> None:
    """Let all that is planned remain, if the planned units changed or the start was taken back."""
    if old.is_started:
        for field in _ACTUAL_FIELDS:
            set_number(assignment, field, 0)
        set_number(assignment, "remain_qty_per_hr", number(assignment, "target_qty_per_hr"))
    if old.is_started or _units_changed(assignment, original, "target"):
        set_number(assignment, "remain_qty", number(assignment, "target_qty"))
        set_number(assignment, "remain_cost", number(assignment, "target_cost"))


def _units_changed(assignment: Record, original: Record, stage: str) -> bool:
    return number(assignment, f"{stage}_qty") != number(original, f"{stage}_qty")


def _units_done(assignment: Record, original: Record, has_progressed: bool) -> float:
    """The units that have been worked since the import. Negative if a finish was taken back."""
    units_left = number(assignment, "remain_qty")
    if original.get("act_end_date") and not assignment.get("act_end_date"):
        return -units_left
    if not has_progressed and original.get("act_start_date"):
        return 0  # a smaller crew, say, leaves fewer units with no work done
    units_to_do = number(original, "remain_qty")
    if not original.get("act_start_date"):
        units_to_do += number(assignment, "target_qty") - number(original, "target_qty")
    return max(0.0, units_to_do - units_left)


def _drop_stale_curves(assignment: Record, original: Record) -> None:
    """Forget units spread by hand that no longer add up, so that P6 spreads them evenly."""
    for curve, field in _CURVE_TOTALS.items():
        if assignment.get(curve) and number(assignment, field) != number(original, field):
            assignment[curve] = ""


def _follow_own_units(task: Record, type_word: str, old: Work, new: Work) -> None:
    """Update the units that an activity has with no assignment, as if they were a role's."""
    task_fields = {fields[0]: f"{stage}_{type_word}_qty" for stage, fields in SUMMED_FIELDS.items()}
    original = {field: task.get(task_field, "") for field, task_field in task_fields.items()}
    if old == new or not any(number(original, field) for field in original):
        return
    # Only whether there is such a date matters.
    original["act_start_date"] = "yes" * old.is_started
    original["act_end_date"] = "yes" * old.is_finished
    as_role = original | {"act_end_date": "yes" * new.is_finished}
    follow_units(as_role, old, new)
    _record_progress(as_role, original, old, new)
    for field, task_field in task_fields.items():
        set_number(task, task_field, number(as_role, field))
