"""Read the tables of a P6 project that no date depends on.

These are resources, assignments, costs, priorities, percents complete, activity codes, user-defined
fields, notes and the baseline. Each code, field and notebook topic that is used becomes a column of
the planner's own.
"""

import html
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime
from typing import Literal, NamedTuple

from pn_excel.cells.text import plain
from pn_excel.engine.time.calendars import Clocks
from pn_excel.exchange.imported import Remarks, cell_safe_date, costs_if_any, unique_name
from pn_excel.exchange.origin import ExtraFields, Origin, shown_percent
from pn_excel.exchange.p6.assignments import need_of, stated_units
from pn_excel.exchange.p6.calendars import FileCalendars
from pn_excel.exchange.p6.fields import (
    ACTUAL_COST_FIELDS,
    BY_PHYSICAL_PERCENT,
    BY_UNITS,
    MATERIAL,
    PRIORITIES,
    parse_datetime,
    parse_number,
    parse_text,
)
from pn_excel.exchange.p6.records import total
from pn_excel.exchange.p6.xer import Record, Tables
from pn_excel.exchange.resource_calendars import FileCalendar, with_resource_calendars
from pn_excel.plan import Plan, When
from pn_excel.plan.model import USUAL_PRIORITY
from pn_excel.plan.resources import Availability, Resource

# The tables that the plan shows, and those that only define things for them. Any other gets a note.
_EXPECTED_TABLES = {
    *("PROJECT", "SCHEDOPTIONS", "CALENDAR", "PROJWBS", "TASK", "TASKPRED"),
    *("RSRC", "RSRCRATE", "TASKRSRC", "PROJCOST"),
    *("ACTVTYPE", "ACTVCODE", "TASKACTV", "UDFTYPE", "UDFVALUE", "MEMOTYPE", "TASKMEMO"),
    # Currencies, organisations, units of measure, and calendars of financial periods.
    *("CURRTYPE", "OBS", "POBS", "UMEASURE", "FINTMPL"),
}
_LONGEST_NOTE = 30_000  # characters. A cell holds 32,767.

_UNSEEN_HTML = re.compile(r"(?is)<(head|style)\b.*?</\1>|<!.*?>")
_HTML_LINE_END = re.compile(r"(?i)<br[^>]*>|</p>|</div>|</li>")
_HTML_TAG = re.compile("<[^>]*>")


class _ColumnSource(NamedTuple):
    """A table in which each record defines a column."""

    table: str
    key_field: str
    title_field: str


_CODE_TYPES = _ColumnSource("ACTVTYPE", "actv_code_type_id", "actv_code_type")
_USER_FIELDS = _ColumnSource("UDFTYPE", "udf_type_id", "udf_type_label")
_NOTEBOOK_TOPICS = _ColumnSource("MEMOTYPE", "memo_type_id", "memo_type")


def with_extra_fields(
    plan: Plan, tables: Tables, baseline_id: str, origin: Origin, remarks: Remarks
) -> Plan:
    """Add a project's resources, costs, codes, user fields, notes and baseline to its plan.

    `baseline_id` is the key of the project that is its baseline, or "" if it has none.

    The keys of all that is read go into `origin`, so that an export can find them again. An
    unreadable value gives a warning, and the rest of its kind is then not read.
    """
    reader = _ExtraFieldReader(tables, plan, origin, remarks)
    steps = (
        reader.read_resources,
        reader.read_needs,
        reader.read_costs,
        reader.read_priorities_and_percents,
        reader.read_codes,
        reader.read_user_fields,
        reader.read_notes,
    )
    for step in steps:
        with remarks.warn_if_unreadable():
            step()
    with remarks.warn_if_unreadable():
        plan = replace(plan, baseline=_read_baseline(tables, baseline_id, plan, remarks))
        plan = replace(plan, baseline_costs=_read_baseline_costs(tables, baseline_id, plan))
    for table in tables.names:
        if table not in _EXPECTED_TABLES:
            remarks.add("import_kept_unseen", table)

    activities = []
    for activity in plan.activities:
        extras = reader.extras[origin.file_keys["task", activity.id]]
        activities.append(extras.applied_to(activity))
    plan = replace(plan, activities=activities, resources=list(reader.resources.values()))
    with remarks.warn_if_unreadable():
        return with_resource_calendars(plan, reader.resource_calendars(), origin, remarks)
    return plan


class _ExtraFieldReader:
    """Gathers the extra fields of each activity of one project."""

    def __init__(self, tables: Tables, plan: Plan, origin: Origin, remarks: Remarks) -> None:
        self._tables = tables
        self._origin = origin
        self._remarks = remarks
        self._plan = plan
        self._activities = {
            origin.file_keys["task", activity.id]: activity for activity in plan.activities
        }
        self._tasks = {task["task_id"]: task for task in self._of_activities("TASK")}
        self._assignments = self._of_activities("TASKRSRC")
        self.resources: dict[str, Resource] = {}  # by rsrc_id
        self.extras = defaultdict[str, ExtraFields](ExtraFields)  # by task_id

    def _of_activities(self, table: str, owner_field: str = "task_id") -> list[Record]:
        """The records of a table that belong to the project's activities."""
        task_keys = self._activities.keys()
        return [record for record in self._tables[table] if record.get(owner_field) in task_keys]

    def read_resources(self) -> None:
        """Read the resources that are assigned. Materials only get a note."""
        hours_per_day = self._plan.project_calendar.minutes_per_day / 60
        used_ids = {assignment.get("rsrc_id") for assignment in self._assignments}
        rates_by_resource = self._rates_by_resource()
        for record in self._tables["RSRC"]:
            resource_id = record["rsrc_id"]
            if resource_id not in used_ids:
                continue
            title = parse_text(record.get("rsrc_name") or record.get("rsrc_short_name", ""))
            if record.get("rsrc_type") == MATERIAL:
                self._remarks.add("import_materials", title)
                continue
            name = self._origin.add_resource(title, resource_id)
            rates = rates_by_resource[resource_id]
            self.resources[resource_id] = _resource(name, rates, hours_per_day)

    def resource_calendars(self) -> dict[str, FileCalendar]:
        """The calendar that the file has for each resource, by the resource's name."""
        calendars = FileCalendars(self._tables["CALENDAR"], Remarks())
        by_name = {}
        for record in self._tables["RSRC"]:
            resource = self.resources.get(record["rsrc_id"])
            key = record.get("clndr_id", "")
            if resource and key in calendars:
                by_name[resource.name] = FileCalendar(key, calendars[key])
        return by_name

    def _rates_by_resource(self) -> defaultdict[str, list[Record]]:
        """The limits and prices of each resource, earliest first."""
        rates = defaultdict(list)
        for rate in sorted(self._tables["RSRCRATE"], key=lambda rate: rate.get("start_date", "")):
            rates[rate["rsrc_id"]].append(rate)
        return rates

    def read_needs(self) -> None:
        """Read each assignment as a need. One that is unreadable is left out, with a warning."""
        clocks = Clocks(self._plan)
        for assignment in self._assignments:
            resource = self.resources.get(assignment.get("rsrc_id", ""))
            if resource:
                with self._remarks.warn_if_unreadable():
                    self._read_need(resource.name, assignment, clocks)
            elif assignment.get("role_id") and not assignment.get("rsrc_id"):
                self._remarks.add("import_roles", self._activities[assignment["task_id"]].id)

    def _read_need(self, name: str, assignment: Record, clocks: Clocks) -> None:
        task_id = assignment["task_id"]
        activity = self._activities[task_id]
        self._origin.add_stated_units(task_id, name, stated_units(assignment))
        clock = clocks.named(activity.calendar)
        need = need_of(name, assignment, self._tasks[task_id], activity, clock)
        if need is None:
            return
        rank = self.extras[task_id].add_need(need)
        # P6 may assign a resource twice for the same part. The first then stands for the need.
        identity = ("assignment", task_id, assignment["rsrc_id"], rank)
        self._origin.file_keys.setdefault(identity, assignment.get("taskrsrc_id", ""))

    def read_priorities_and_percents(self) -> None:
        """Read each levelling priority, and each percent complete that is not by duration."""
        for task_id, task in self._tasks.items():
            extras = self.extras[task_id]
            priority = PRIORITIES.get(task.get("priority_type", ""), USUAL_PRIORITY)
            if priority != USUAL_PRIORITY:
                extras.priority = priority
            percent = self._percent_complete(task)
            if percent is not None:
                extras.physical_percent = shown_percent(percent, self._activities[task_id])

    def _percent_complete(self, task: Record) -> float | None:
        """The percent that an activity's type says it earns by. None if that is its duration's."""
        percent_type = task.get("complete_pct_type")
        if percent_type == BY_PHYSICAL_PERCENT:
            return parse_number(task.get("phys_complete_pct"))
        if percent_type != BY_UNITS or not task.get("act_start_date"):
            return None
        actual = total([task], ("act_work_qty", "act_equip_qty"))
        remaining = total([task], ("remain_work_qty", "remain_equip_qty"))
        if not actual and not remaining:
            assignments = [
                assignment
                for assignment in self._assignments
                if assignment["task_id"] == task["task_id"]
                and assignment.get("rsrc_id") in self.resources
            ]
            actual = total(assignments, ("act_reg_qty", "act_ot_qty"))
            remaining = total(assignments, ["remain_qty"])
        if actual + remaining <= 0:
            return None
        return 100 * actual / (actual + remaining)

    def read_costs(self) -> None:
        """Add the planned and actual costs of assignments and expenses to their activities'."""
        for record in [*self._assignments, *self._of_activities("PROJCOST")]:
            extras = self.extras[record["task_id"]]
            extras.cost += parse_number(record.get("target_cost"))
            actual_costs = [parse_number(record.get(field)) for field in ACTUAL_COST_FIELDS]
            extras.actual_cost += sum(actual_costs)

    def _add_columns(
        self, source: _ColumnSource, kind: Literal["code", "field", "note"], values: list[Record]
    ) -> dict[str, str]:
        """Add a column for each definition that `values` use, and give the titles by key."""
        used_keys = {record[source.key_field] for record in values}
        titles = {}
        for definition in self._tables[source.table]:
            key = definition[source.key_field]
            if key in used_keys:
                wanted_title = parse_text(definition.get(source.title_field, ""))
                data_type = definition.get("logical_data_type", "")  # only a user field has one
                titles[key] = self._origin.add_column(wanted_title, kind, key, data_type)
        return titles

    def read_codes(self) -> None:
        """Read the activity codes."""
        assigned_codes = self._of_activities("TASKACTV")
        titles = self._add_columns(_CODE_TYPES, "code", assigned_codes)
        labels = self._code_labels(titles)
        for assigned in assigned_codes:
            code_id = assigned["actv_code_id"]
            type_id = assigned["actv_code_type_id"]
            if code_id in labels and type_id in titles:
                self.extras[assigned["task_id"]].own_cells[titles[type_id]] = labels[code_id]

    def _code_labels(self, titles: dict[str, str]) -> dict[str, str]:
        """The text that a cell shows for each value of the codes in `titles`, by actv_code_id.

        It is the description, or the value itself where there is none. The key is stored under
        both, so that an export knows the code whichever of them the planner types.
        """
        file_keys = self._origin.file_keys
        labels = {}
        taken_by_type = defaultdict[str, set[str]](set)
        for code in self._tables["ACTVCODE"]:
            type_id = code["actv_code_type_id"]
            if type_id not in titles:
                continue
            code_id = code["actv_code_id"]
            label = parse_text(code.get("actv_code_name") or code.get("short_name", code_id))
            label = unique_name(label, taken_by_type[type_id])
            labels[code_id] = label
            file_keys["code", type_id, label] = code_id
            file_keys.setdefault(("code", type_id, parse_text(code.get("short_name", ""))), code_id)
        return labels

    def read_user_fields(self) -> None:
        """Read the user-defined fields of activities."""
        field_ids = activity_field_ids(self._tables["UDFTYPE"])
        records = self._of_activities("UDFVALUE", "fk_id")
        records = [record for record in records if record["udf_type_id"] in field_ids]
        titles = self._add_columns(_USER_FIELDS, "field", records)
        for record in records:
            value: str | float | date | None = parse_datetime(record.get("udf_date"))
            if record.get("udf_number"):
                value = parse_number(record["udf_number"]) or 0.0
            elif value is None:
                value = parse_text(record.get("udf_text", ""))
            if value != "":
                self.extras[record["fk_id"]].own_cells[titles[record["udf_type_id"]]] = value

    def read_notes(self) -> None:
        """Read the notes on activities, as plain text."""
        notes = self._of_activities("TASKMEMO")
        titles = self._add_columns(_NOTEBOOK_TOPICS, "note", notes)
        for note in notes:
            topic_id = note["memo_type_id"]
            if topic_id not in titles:
                continue
            self._origin.file_keys["note", note["task_id"], topic_id] = note["memo_id"]
            text = _plain_text(note.get("task_memo", ""))
            if text:
                self.extras[note["task_id"]].own_cells[titles[topic_id]] = text[:_LONGEST_NOTE]


def activity_field_ids(definitions: Iterable[Record]) -> set[str]:
    """The keys of the user-defined fields that are for activities, from the records of UDFTYPE.

    The fk_id of such a field's value is a task_id. That of any other is a key of another table.
    """
    return {
        definition["udf_type_id"]
        for definition in definitions
        if definition.get("table_name") == "TASK"
    }


def _resource(name: str, rates: list[Record], hours_per_day: float) -> Resource:
    """Make a resource with the limits of all its rates, and the price of the last."""
    if not rates:
        return Resource(name, (Availability(None),))
    cost_per_day = round(parse_number(rates[-1].get("cost_per_qty")) * hours_per_day, 2)
    return Resource(name, _availability(rates), cost_per_day or None)


def _availability(rates: list[Record]) -> tuple[Availability, ...]:
    """Make a period of each rate. The first holds from the outset."""
    limits = [parse_number(rate.get("max_qty_per_hr")) for rate in rates]
    is_limited = any(limits)  # P6 writes 0 where nobody has set a limit
    periods: list[Availability] = []
    for rate, limit in zip(rates, limits, strict=True):
        begins = parse_datetime(rate.get("start_date")) if periods else None
        first_day = begins.date() if begins else None
        units = round(limit, 3) if is_limited else None
        periods.append(Availability(units, first_day))
    return tuple(periods)


def _plain_text(note: str) -> str:
    """Turn a note, which P6 keeps as a web page, into lines of text with no empty ones."""
    body = _UNSEEN_HTML.sub("", parse_text(note))
    lines = []
    for markup in _HTML_LINE_END.split(body):
        words = html.unescape(_HTML_TAG.sub("", markup)).split()
        if words:
            lines.append(" ".join(words))
    return "\n".join(lines)


def _read_baseline(
    tables: Tables, baseline_id: str, plan: Plan, remarks: Remarks
) -> dict[str, tuple[When, When]]:
    """Read the start and finish of each activity in the project's baseline, by ID.

    P6 keeps a baseline as another project, which the file may lack.
    """
    if not baseline_id:
        return {}
    activity_ids = {activity.id for activity in plan.activities}
    calendar = plan.project_calendar
    baseline: dict[str, tuple[When, When]] = {}
    for task in tables["TASK"]:
        if task["proj_id"] != baseline_id:
            continue
        start = _first_date(task, "act_start_date", "early_start_date", "target_start_date")
        finish = _first_date(task, "act_end_date", "early_end_date", "target_end_date")
        if not start or not finish:
            continue
        activity_id = plain(parse_text(task["task_code"]))
        if activity_id in activity_ids:
            baseline[activity_id] = (
                cell_safe_date(start, calendar, is_finish=False),
                cell_safe_date(finish, calendar, is_finish=True),
            )
    if not baseline:
        remarks.add("import_no_baseline")
    return baseline


def _read_baseline_costs(tables: Tables, baseline_id: str, plan: Plan) -> dict[str, float]:
    """Read the planned cost of each activity in `plan.baseline`. Empty if none has a cost."""
    if not plan.baseline:
        return {}
    baseline_ids = {
        task["task_id"]: plain(parse_text(task["task_code"]))
        for task in tables["TASK"]
        if task["proj_id"] == baseline_id
    }
    costs = dict.fromkeys(plan.baseline, 0.0)
    for record in [*tables["TASKRSRC"], *tables["PROJCOST"]]:
        activity_id = baseline_ids.get(record.get("task_id", ""), "")
        if activity_id in costs:
            costs[activity_id] += parse_number(record.get("target_cost"))
    return costs_if_any(costs)


def _first_date(record: Record, *fields: str) -> datetime | None:
    """Read the first of these fields that is filled."""
    for field in fields:
        if record.get(field):
            return parse_datetime(record[field])
    return None
