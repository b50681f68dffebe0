"""Write a schedule as the tables of an .xer file.

`keys` numbers each new thing when it is first asked for, so the order in which records and their
fields are made decides the keys in the file. This package's docstring explains the names of P6's
tables and fields.
"""

import base64
from collections.abc import Iterator
from datetime import datetime
from hashlib import sha256
from itertools import chain

from pn_excel.engine.results.schedule import ScheduledActivity
from pn_excel.exchange.calendars import Days
from pn_excel.exchange.imported import Remarks
from pn_excel.exchange.origin import Keys
from pn_excel.exchange.outgoing import Outgoing
from pn_excel.exchange.p6.calendar_data import write_calendar
from pn_excel.exchange.p6.calendar_types import fit_calendar_types
from pn_excel.exchange.p6.calendars import minutes_per_week
from pn_excel.exchange.p6.defaults import DEFAULT_CURRENCY, DEFAULTS
from pn_excel.exchange.p6.fields import (
    ACTIVITY_TYPES,
    BY_DURATION,
    BY_PHYSICAL_PERCENT,
    CONSTRAINT_FIELDS,
    CONSTRAINTS,
    LAG_CALENDARS,
    PRIORITIES,
    RecordValues,
    format_field,
)
from pn_excel.exchange.p6.records import group_by
from pn_excel.exchange.p6.text_limits import shorten_texts
from pn_excel.exchange.p6.totals import SUMMED_TYPES, unit_totals
from pn_excel.exchange.p6.write_extra_fields import extra_tables
from pn_excel.exchange.p6.xer import Record, Records
from pn_excel.plan import Activity, Calendar, Plan, as_span
from pn_excel.plan.model import USUAL_PRIORITY

_STATUS_CODES = {
    "not started": "TK_NotStart",
    "in progress": "TK_Active",
    "complete": "TK_Complete",
}
_ACTIVITY_TYPE_CODES = {meaning: code for code, meaning in ACTIVITY_TYPES.items()}
_CONSTRAINT_CODES = {meaning: code for code, meaning in CONSTRAINTS.items()}
_LAG_CALENDAR_CODES = {meaning: code for code, meaning in LAG_CALENDARS.items()}

_TABLES_WITH_GUID = ("PROJECT", "PROJWBS", "TASK", "RSRC", "TASKRSRC")
_LONGEST_PROJECT_ID = 20
_HALF_HOUR = 30
# These give P6's usual 172 hours a month and 2,000 a year for a week of 40.
_WEEKS_PER_MONTH = 4.3
_WEEKS_PER_YEAR = 50


def xer_tables(outgoing: Outgoing, keys: Keys) -> Records:
    """Make every table of the file. Notes on what had to change are added to `outgoing`."""
    short_name = outgoing.schedule.plan.name[:_LONGEST_PROJECT_ID].strip() or "Project"
    remarks = Remarks()
    tables: Records = {}
    for name, records in _table_values(outgoing, keys, short_name, remarks).items():
        shorten_texts(records, remarks)
        tables[name] = [_as_record(name, values) for values in records]
        if name in _TABLES_WITH_GUID:
            for record in tables[name]:
                key = next(iter(record.values()))  # the first field of each of these tables
                record["guid"] = _guid(name, key, short_name, outgoing.now)
    if not keys.is_imported:  # the merge does these two in a kept file
        fit_calendar_types(tables, source={})
        _total_units(tables)
    for calendar in outgoing.schedule.plan.calendars:
        if not _is_in_half_hours(calendar, outgoing.special_days[calendar.name]):
            remarks.add("export_half_hours", calendar.name, "warning")
    outgoing.substitutions += remarks.problems()
    return tables


def _total_units(tables: Records) -> None:
    """Give each activity the totals of its assignments' units."""
    assignments = group_by(tables.get("TASKRSRC", ()), "task_id")
    for task in tables["TASK"]:
        for type_word in SUMMED_TYPES:
            task.update(unit_totals(assignments[task["task_id"]], type_word))


def _is_in_half_hours(calendar: Calendar, special_days: Days) -> bool:
    """Whether all of a calendar's working time begins and ends on the hour or the half hour."""
    periods = chain(*calendar.week, *special_days.values())
    return all(minute % _HALF_HOUR == 0 for minute in chain.from_iterable(periods))


def _table_values(
    outgoing: Outgoing, keys: Keys, short_name: str, remarks: Remarks
) -> dict[str, list[RecordValues]]:
    """The records of every table, with the tables in the order of the file."""
    project = _project(outgoing, keys, short_name)
    currency: RecordValues = {"curr_id": keys("currency"), **DEFAULT_CURRENCY}
    manager: RecordValues = {
        "obs_id": keys("manager"),
        "parent_obs_id": None,
        "seq_num": 0,
        "obs_name": "Enterprise",
    }
    tables = {
        "CURRTYPE": [currency],
        "OBS": [manager],
        "PROJECT": [project],
        "CALENDAR": list(_calendars(outgoing, keys)),
        "SCHEDOPTIONS": [_schedule_options(outgoing.schedule.plan, keys)],
        "PROJWBS": list(_wbs_nodes(outgoing.schedule.plan, keys, short_name)),
    }
    extras = extra_tables(outgoing, keys, remarks)
    for name in ("RSRC", "RSRCRATE"):
        if name in extras:
            tables[name] = extras.pop(name)
    tables["TASK"] = [
        _task(scheduled, outgoing, keys) for scheduled in outgoing.schedule.activities
    ]
    for scheduled in outgoing.schedule.activities:
        if scheduled.activity.priority not in (None, *PRIORITIES.values()):
            remarks.add("export_priority", scheduled.id)
    tables["TASKPRED"] = _links(outgoing.schedule.plan, keys)
    return tables | extras


def _as_record(table: str, values: RecordValues) -> Record:
    """Turn the values into text, and add the table's defaults for the fields that they lack."""
    record = {field: format_field(value) for field, value in values.items()}
    defaults = DEFAULTS.get(table, {})
    # The fields that have a default come last, whether or not they have a value.
    leading = {field: text for field, text in record.items() if field not in defaults}
    return leading | defaults | record


def _guid(*parts: object) -> str:
    """A GUID that depends only on `parts`, in P6's form: 16 bytes as 22 characters of base 64."""
    digest = sha256(repr(parts).encode(errors="replace")).digest()
    # 21 characters hold 126 of the 128 bits. The unused bits of the last must be 0, as in "A".
    return base64.b64encode(digest).decode()[:21] + "A"


def _project(outgoing: Outgoing, keys: Keys, short_name: str) -> RecordValues:
    plan = outgoing.schedule.plan
    return {
        "proj_id": keys("project"),
        "proj_short_name": short_name,
        "clndr_id": keys("calendar", plan.project_calendar.name),
        "last_recalc_date": plan.data_date or plan.start,  # the data date
        "plan_start_date": plan.start,
        "plan_end_date": plan.deadline,  # "Must Finish By"
        "scd_end_date": outgoing.schedule.finish,  # the scheduled finish
        "add_date": outgoing.now,
    }


def _schedule_options(plan: Plan, keys: Keys) -> RecordValues:
    return {
        "schedoptions_id": 1,
        "proj_id": keys("project"),
        "sched_open_critical_flag": plan.open_ends_critical,
        # Whether a start-to-start lag counts from the early start.
        "sched_lag_early_start_flag": not plan.lag_from_actual_start,
        "sched_retained_logic": not plan.progress_override,
        "sched_progress_override": plan.progress_override,
        "sched_calendar_on_relationship_lag": _LAG_CALENDAR_CODES[plan.lag_calendar],
    }


def _calendars(outgoing: Outgoing, keys: Keys) -> Iterator[RecordValues]:
    plan = outgoing.schedule.plan
    of_resources = {resource.calendar for resource in outgoing.resources}
    of_activities = {plan.project_calendar.name}
    of_activities.update(activity.calendar for activity in plan.activities)
    for calendar in plan.calendars:
        hours_per_week = minutes_per_week(calendar) / 60
        record: RecordValues = {
            "clndr_id": keys("calendar", calendar.name),
            "clndr_name": calendar.name,
            "proj_id": keys("project"),
            "day_hr_cnt": calendar.minutes_per_day / 60,
            "week_hr_cnt": hours_per_week,
            "month_hr_cnt": hours_per_week * _WEEKS_PER_MONTH,
            "year_hr_cnt": hours_per_week * _WEEKS_PER_YEAR,
            "clndr_data": write_calendar(calendar.week, outgoing.special_days[calendar.name]),
        }
        if calendar.name in of_resources:
            # A resource cannot have a project's calendar. Only a global one serves both.
            record["proj_id"] = None
            record["clndr_type"] = "CA_Base" if calendar.name in of_activities else "CA_Rsrc"
        yield record


def _wbs_nodes(plan: Plan, keys: Keys, short_name: str) -> Iterator[RecordValues]:
    """A root node for the project, and a node for each branch that has activities."""
    names = {heading.wbs: heading.name for heading in plan.headings}
    names[()] = plan.name
    for sequence_number, path in enumerate(_wbs_paths(plan), 1):
        key = keys("wbs", path)
        code = _own_code(path) if path else short_name
        parent_key = keys("wbs", path[:-1]) if path else None
        yield {
            "wbs_id": key,
            "proj_id": keys("project"),
            "obs_id": keys("manager"),
            "seq_num": sequence_number,
            "proj_node_flag": not path,  # whether it is the root
            "wbs_short_name": code or "x",
            "wbs_name": names.get(path) or code,
            "parent_wbs_id": parent_key,
        }


def _wbs_paths(plan: Plan) -> list[tuple[str, ...]]:
    """The root's empty path and every path that has activities, each after its parent."""
    paths: dict[tuple[str, ...], None] = {(): None}
    for activity in plan.activities:
        for depth in range(1, len(activity.wbs) + 1):
            paths[activity.wbs[:depth]] = None
    return list(paths)


def _own_code(path: tuple[str, ...]) -> str:
    """A branch's code without its parent's: FND for ("CIV", "CIV.FND")."""
    *parent_codes, code = path
    if parent_codes:
        code = code.removeprefix(parent_codes[-1])
    return code.strip(". /")


def _task(scheduled: ScheduledActivity, outgoing: Outgoing, keys: Keys) -> RecordValues:
    activity = scheduled.activity
    calendar = outgoing.calendar(activity.calendar)
    hours_per_day = calendar.minutes_per_day / 60
    percent_complete = activity.percent_complete or 0
    percent_type = BY_DURATION
    if activity.physical_percent is not None:
        percent_complete = float(activity.physical_percent)
        percent_type = BY_PHYSICAL_PERCENT
    if scheduled.status == "complete":
        percent_complete = 100
    return {
        "task_id": keys("task", activity.id),
        "proj_id": keys("project"),
        "wbs_id": keys("wbs", activity.wbs),
        "clndr_id": keys("calendar", calendar.name),
        "phys_complete_pct": percent_complete,
        "task_type": _ACTIVITY_TYPE_CODES[activity.type],
        "status_code": _STATUS_CODES[scheduled.status],
        "task_code": activity.id,
        "task_name": activity.name or activity.id,
        "total_float_hr_cnt": _float_hours(scheduled.total_float, hours_per_day),
        "free_float_hr_cnt": _float_hours(scheduled.free_float, hours_per_day),
        "remain_drtn_hr_cnt": _duration_hours(scheduled.remaining, hours_per_day),
        "target_drtn_hr_cnt": _duration_hours(scheduled.duration, hours_per_day),
        **_task_dates(scheduled),
        **_resume_and_expected_finish(scheduled, outgoing),
        "driving_path_flag": scheduled.critical,  # P6's "Longest Path"
        **_constraint_fields(activity),
        "create_date": outgoing.now,
        "update_date": outgoing.now,
        "complete_pct_type": percent_type,
        "priority_type": _priority_code(activity.priority),
    }


def _priority_code(priority: float | None) -> str:
    """The nearest of P6's five levelling priorities. A tie goes away from the usual one."""
    wanted = USUAL_PRIORITY if priority is None else priority
    outermost_first = sorted(PRIORITIES, key=lambda code: -abs(PRIORITIES[code] - USUAL_PRIORITY))
    return min(outermost_first, key=lambda code: abs(PRIORITIES[code] - wanted))


def _float_hours(days: float | None, hours_per_day: float) -> float | None:
    if days is None:
        return None
    return days * hours_per_day


def _duration_hours(days: float, hours_per_day: float) -> float:
    """Turn days into hours, to the nearest minute."""
    return round(days * hours_per_day * 60) / 60


def _task_dates(scheduled: ScheduledActivity) -> RecordValues:
    """The actual, early, late, remaining and planned dates.

    For started work, P6's early and late starts are those of the part that remains.
    """
    actual_start = scheduled.early_start if scheduled.status != "not started" else None
    actual_finish = scheduled.early_finish if scheduled.status == "complete" else None
    remaining_early_finish = scheduled.early_finish if scheduled.resumes else None
    remaining_late_finish = scheduled.late_finish if scheduled.resumes else None
    return {
        "act_start_date": actual_start,
        "act_end_date": actual_finish,
        "early_start_date": scheduled.resumes or scheduled.early_start,
        "early_end_date": scheduled.early_finish,
        "late_start_date": scheduled.resumes_late or scheduled.late_start,
        "late_end_date": scheduled.late_finish,
        "restart_date": scheduled.resumes,
        "reend_date": remaining_early_finish,
        "rem_late_start_date": scheduled.resumes_late,
        "rem_late_end_date": remaining_late_finish,
        "target_start_date": scheduled.early_start,
        "target_end_date": scheduled.early_finish,
    }


def _resume_and_expected_finish(scheduled: ScheduledActivity, outgoing: Outgoing) -> RecordValues:
    """The two kinds of constraint that P6 keeps in fields of their own."""
    dates = {constraint.type: constraint.when for constraint in scheduled.activity.constraints}
    resume_date = dates.get("resume no earlier than")
    # Work that resumes was suspended, at the latest on the data date.
    suspend_date: datetime | None = None
    if resume_date and scheduled.resumes:
        suspend_date = min(
            outgoing.worked_until(scheduled), outgoing.data_date or scheduled.resumes
        )
    return {
        "suspend_date": suspend_date,
        "resume_date": resume_date,
        "expect_end_date": dates.get("expected finish"),
    }


def _constraint_fields(activity: Activity) -> RecordValues:
    """The primary and secondary constraints, which are the first two that P6 has a code for."""
    constraints = [
        constraint for constraint in activity.constraints if constraint.type in _CONSTRAINT_CODES
    ]
    values: RecordValues = {}
    for type_field, date_field in CONSTRAINT_FIELDS:
        values[type_field] = values[date_field] = None
        if constraints:
            constraint = constraints.pop(0)
            values[type_field] = _CONSTRAINT_CODES[constraint.type]
            values[date_field] = constraint.when
    return values


def _links(plan: Plan, keys: Keys) -> list[RecordValues]:
    """The relationships. Of several with the same ends and type, only the last is written."""
    links: dict[str, RecordValues] = {}
    project_key = keys("project")
    for relation in plan.relations:
        predecessor_key = keys("task", relation.predecessor)
        successor_key = keys("task", relation.successor)
        key = keys("link", (predecessor_key, successor_key, relation.type))
        lag_minutes = as_span(relation.min_lag or 0).amount
        links[key] = {
            "task_pred_id": key,
            "task_id": successor_key,
            "pred_task_id": predecessor_key,
            "proj_id": project_key,
            "pred_proj_id": project_key,
            "pred_type": f"PR_{relation.type}",
            "lag_hr_cnt": lag_minutes / 60,
        }
    return list(links.values())
