"""Write the tables of resources, costs, activity codes, user-defined fields and notes."""

import html
from collections import Counter, defaultdict
from datetime import date

from pn_excel.cells.text import as_text
from pn_excel.engine.results.schedule import ScheduledActivity
from pn_excel.engine.time.clock import datetime_of, moment_of
from pn_excel.exchange.bookings import Booking, bookings_of
from pn_excel.exchange.imported import Remarks
from pn_excel.exchange.origin import Keys
from pn_excel.exchange.outgoing import Outgoing
from pn_excel.exchange.p6.fields import INDICATOR_FIELD, INTEGER_FIELD, TEXT_FIELD, RecordValues
from pn_excel.plan import Activity
from pn_excel.plan.resources import Resource

# No table of P6's. It tells the merge how many hours of an activity's duration are a pause.
PAUSES = "pauses"

_INDICATOR_COLOURS = ("Red", "Yellow", "Green", "Blue")  # as P6 XML has them
_INDICATOR_CODE_PREFIX = "UDF_"  # as an .xer has them
_MILESTONE_TYPES = ("start milestone", "finish milestone")


def extra_tables(outgoing: Outgoing, keys: Keys, remarks: Remarks) -> dict[str, list[RecordValues]]:
    """Make the tables that no date depends on, in the order in which each is first needed."""
    writer = _ExtraFieldWriter(outgoing, keys, remarks)
    for sequence_number, resource in enumerate(outgoing.resources):
        writer.add_resource(resource, sequence_number)
    for scheduled in outgoing.schedule.activities:
        task_key = keys("task", scheduled.id)
        writer.add_assignments(scheduled, task_key)
        if keys.is_imported:
            writer.add_cost_totals(scheduled.activity, task_key)
            writer.add_pause(scheduled, task_key)
        writer.add_own_cells(scheduled.activity, task_key)

    # A code's value was added once for each activity that has it.
    tables = writer.tables
    codes_by_key = {code["actv_code_id"]: code for code in tables["ACTVCODE"]}
    tables["ACTVCODE"] = list(codes_by_key.values())
    return tables


class _ExtraFieldWriter:
    """Gathers the records, by table."""

    def __init__(self, outgoing: Outgoing, keys: Keys, remarks: Remarks) -> None:
        self._outgoing = outgoing
        self._keys = keys
        self._remarks = remarks
        self._project_key = keys("project")
        self.tables = defaultdict[str, list[RecordValues]](list)

    def add_resource(self, resource: Resource, sequence_number: int) -> None:
        """Add a resource, and a rate for each change in its limit. All have the same price."""
        keys = self._keys
        calendar = self._outgoing.schedule.plan.project_calendar
        resource_key = keys("resource", resource.name)
        record: RecordValues = {
            "rsrc_id": resource_key,
            "clndr_id": keys("calendar", resource.calendar or calendar.name),
            "rsrc_seq_num": sequence_number,
            "rsrc_name": resource.name,
            "rsrc_short_name": resource.name,
            "curr_id": keys("currency"),
        }
        self.tables["RSRC"].append(record)

        price_per_hour = 0.0
        if keys.is_imported:
            price_per_hour = (resource.cost_per_day or 0) * 60 / calendar.minutes_per_day
        for begins, units in self._outgoing.limits(resource):
            rate: RecordValues = {
                "rsrc_rate_id": keys("rate", resource_key, begins),
                "rsrc_id": resource_key,
                "max_qty_per_hr": units,
                "cost_per_qty": price_per_hour,
                "start_date": begins,
            }
            self.tables["RSRCRATE"].append(rate)

    def add_assignments(self, scheduled: ScheduledActivity, task_key: str) -> None:
        """Add an assignment for each of an activity's needs.

        In a new file a need has one on each side of a pause. An imported assignment has costs and
        progress that cannot be shared out, so its units are spread over the pause.
        """
        if scheduled.activity.type in _MILESTONE_TYPES:
            for need in scheduled.activity.needs:
                self._remarks.add("export_milestone_needs", f"{scheduled.id} ({need.resource})")
            return
        is_new_file = not self._keys.is_imported
        ranks = Counter[str]()
        for booking in bookings_of(self._outgoing, scheduled, splits_at_pauses=is_new_file):
            if booking.pause:
                self._remarks.add("export_through_pause", f"{scheduled.id} ({booking.resource})")
            resource_key = self._keys("resource", booking.resource)
            rank = ranks[resource_key]
            ranks[resource_key] += 1
            remaining_finish = booking.finish if booking.resumes else None
            assignment: RecordValues = {
                "taskrsrc_id": self._keys("assignment", task_key, resource_key, rank),
                "task_id": task_key,
                "proj_id": self._project_key,
                "rsrc_id": resource_key,
                "target_qty": booking.work / 60,
                "remain_qty": booking.remaining_work / 60,
                "target_qty_per_hr": float(booking.mean_units(booking.work)),
                "remain_qty_per_hr": float(booking.mean_units(booking.remaining_work)),
                "target_start_date": booking.start,
                "target_end_date": booking.finish,
                "act_start_date": booking.actual_start,
                "act_end_date": booking.actual_finish,
                "restart_date": booking.resumes,
                "reend_date": remaining_finish,
                "target_lag_drtn_hr_cnt": booking.lag / 60,
                "relag_drtn_hr_cnt": booking.remaining_lag / 60,
                **self._late_dates(booking, scheduled),
                "create_date": self._outgoing.now,
            }
            if is_new_file and booking.is_started:
                # In a kept file the merge adds to the actual units that it has.
                hours_done = max(0, booking.work - booking.remaining_work) / 60
                assignment["act_reg_qty"] = assignment["act_this_per_qty"] = hours_done
            self.tables["TASKRSRC"].append(assignment)

    def _late_dates(self, booking: Booking, scheduled: ScheduledActivity) -> RecordValues:
        """The late dates of a booking's remaining work, which lie within its activity's."""
        start = finish = None
        if booking.resumes and scheduled.resumes_late and scheduled.late_finish:
            assert booking.finish and scheduled.early_finish
            clock = self._outgoing.clock_of(scheduled)
            start, finish = scheduled.resumes_late, scheduled.late_finish
            if booking.remaining_lag:
                count = clock.count(moment_of(start)) + booking.remaining_lag
                start = datetime_of(clock.start_at(count))
            minutes_before_end = self._outgoing.schedule.working_minutes(
                scheduled.id, booking.finish, scheduled.early_finish
            )
            if minutes_before_end:
                count = clock.count(moment_of(finish)) - abs(minutes_before_end)
                finish = datetime_of(clock.finish_at(count))
        return {"rem_late_start_date": start, "rem_late_end_date": finish}

    def add_pause(self, scheduled: ScheduledActivity, task_key: str) -> None:
        """Record the hours by which a pause has lengthened an activity, if it has one."""
        original = self._outgoing.original
        days = original[scheduled.id].interruption
        if days:
            minutes = round(days * original.clocks[scheduled.id].day)
            self.tables[PAUSES].append({"task_id": task_key, "pause_hr_cnt": minutes / 60})

    def add_cost_totals(self, activity: Activity, task_key: str) -> None:
        """Add one expense with an activity's whole planned and actual costs.

        `merge/costs.py` makes the kept file's assignments and expenses add up to these totals.
        """
        actual_cost = self._keys.actual_cost(activity)
        if actual_cost is not None:
            actual_cost = float(actual_cost)
        expense: RecordValues = {
            "cost_item_id": self._keys("expense", task_key),
            "task_id": task_key,
            "proj_id": self._project_key,
            "cost_name": "Adjustment",
            "target_cost": float(activity.cost or 0),
            "act_cost": actual_cost,
        }
        self.tables["PROJCOST"].append(expense)

    def add_own_cells(self, activity: Activity, task_key: str) -> None:
        """Add an activity's cells in the columns that came from codes, user fields and notes."""
        for title, value in (activity.own_cells or {}).items():
            if title not in self._keys.columns:
                continue
            kind, type_key, data_type = self._keys.columns[title]
            if kind == "code":
                self._add_code(task_key, type_key, as_text(value))
            elif kind == "note":
                self._add_note(task_key, type_key, as_text(value))
            elif _suits_field(value, data_type):
                self._add_user_field(task_key, type_key, value, data_type)
            else:
                self._remarks.add("export_field_unfit", f"{activity.id} ({title})", "warning")

    def _add_code(self, task_key: str, type_key: str, text: str) -> None:
        code_key = self._keys("code", type_key, text)
        code: RecordValues = {
            "actv_code_id": code_key,
            "actv_code_type_id": type_key,
            "actv_code_name": text,
            "short_name": text,
            "seq_num": 0,
        }
        assigned_code: RecordValues = {
            "task_id": task_key,
            "actv_code_id": code_key,
            "actv_code_type_id": type_key,
            "proj_id": self._project_key,
        }
        self.tables["ACTVCODE"].append(code)
        self.tables["TASKACTV"].append(assigned_code)

    def _add_user_field(
        self, task_key: str, type_key: str, value: str | float | date, data_type: str
    ) -> None:
        record: RecordValues = {
            "udf_type_id": type_key,
            "fk_id": task_key,  # the foreign key of the value's owner
            "proj_id": self._project_key,
            "udf_date": None,
            "udf_number": None,
            "udf_text": None,
        }
        if data_type in (TEXT_FIELD, INDICATOR_FIELD):
            record["udf_text"] = as_text(value)
        elif isinstance(value, date):
            record["udf_date"] = datetime_of(moment_of(value))
        else:
            record["udf_number"] = value
        self.tables["UDFVALUE"].append(record)

    def _add_note(self, task_key: str, topic_key: str, text: str) -> None:
        body = html.escape(text).replace("\n", "<BR>")
        note: RecordValues = {
            "memo_id": self._keys("note", task_key, topic_key),
            "task_id": task_key,
            "memo_type_id": topic_key,
            "proj_id": self._project_key,
            "task_memo": f"<HTML><BODY>{body}</BODY></HTML>",
        }
        self.tables["TASKMEMO"].append(note)


def _suits_field(value: str | float | date, data_type: str) -> bool:
    """Whether a user-defined field of this type can hold a cell's value."""
    if data_type == TEXT_FIELD:
        return True
    if data_type == INDICATOR_FIELD:
        return value in _INDICATOR_COLOURS or str(value).startswith(_INDICATOR_CODE_PREFIX)
    if "DATE" in data_type:
        return isinstance(value, date)
    if not isinstance(value, int | float):
        return False
    return data_type != INTEGER_FIELD or value % 1 == 0
