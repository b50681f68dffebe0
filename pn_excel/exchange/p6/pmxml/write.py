"""Write the tables of an .xer as P6 XML."""

from collections import defaultdict
from collections.abc import Mapping
from copy import deepcopy
from functools import cache
from xml.etree.ElementTree import Element, SubElement

from pn_excel.engine.time.clock import DAY, Clock, moment_of
from pn_excel.exchange.calendars import clock_of_calendar
from pn_excel.exchange.imported import Remarks
from pn_excel.exchange.p6.calendar_data import read_calendar
from pn_excel.exchange.p6.calendars import FileCalendars
from pn_excel.exchange.p6.fields import (
    BY_DURATION,
    BY_PHYSICAL_PERCENT,
    BY_UNITS,
    TEXT_FIELD,
    format_field,
    parse_datetime,
    parse_number,
    parse_text,
)
from pn_excel.exchange.p6.pmxml.derived import (
    Values,
    activity_sums,
    assignment_sums,
    expense_sums,
    units_share,
)
from pn_excel.exchange.p6.pmxml.schema import (
    ACTIVITY_TABLES,
    ELEMENTS,
    OUT_OF_SEQUENCE,
    PROJECT_TABLES,
    USER_VALUES,
    WEEKDAYS,
    WHOLE_DAY,
    OutOfSequenceFlags,
)
from pn_excel.exchange.p6.pmxml.values import to_xml_value
from pn_excel.exchange.p6.projects import baselines_of
from pn_excel.exchange.p6.records import group_by, index_by
from pn_excel.exchange.p6.wbs import is_root
from pn_excel.exchange.p6.xer import Record, Records
from pn_excel.exchange.xml_text import xml_bytes
from pn_excel.plan import Hours

_NAMESPACE = "http://xmlns.oracle.com/Primavera/P6/V19.12/API/BusinessObjects"
# Tables that are not written, but hold none of the plan: organisations and financial periods.
_TABLES_WITHOUT_PLAN_DATA = ("OBS", "POBS", "FINTMPL")
_SUNDAY_FIRST = (6, 0, 1, 2, 3, 4, 5)  # indices into WEEKDAYS, in the order that we write them
_NOON = DAY // 2


def pmxml_element(tables: Records, currency: str = "") -> Element:
    """Build the whole file as a tree. `currency` is the ID of the one to show, such as USD."""
    root = Element("APIBusinessObjects")
    _ElementWriter(tables).add_records(root)
    for candidate in root.findall("Currency"):
        if candidate.findtext("Id") == currency:
            display_currency = Element("DisplayCurrency")
            display_currency.append(deepcopy(candidate))
            root.insert(0, display_currency)
            break
    return root


def tables_without_element(tables: Records) -> list[str]:
    """The names of the tables whose records are lost when we write P6 XML."""
    accounted_for = (*ELEMENTS, *ACTIVITY_TABLES, *_TABLES_WITHOUT_PLAN_DATA)
    return [table for table, records in tables.items() if records and table not in accounted_for]


def pmxml_bytes(root: Element, namespace: str = _NAMESPACE) -> bytes:
    """Write the tree of a P6 XML file as UTF-8, by default in the namespace of P6 19.12."""
    return xml_bytes(root, namespace)


class _ElementWriter:
    """Turns the records of a file's tables into elements."""

    def __init__(self, tables: Records) -> None:
        self._tables = tables
        # P6 XML has no WBS node for the project itself, and nothing refers to one.
        self._wbs_roots = {node["wbs_id"]: node for node in tables["PROJWBS"] if is_root(node)}
        self._data_dates = {
            project["proj_id"]: parse_datetime(project.get("last_recalc_date"))
            for project in tables["PROJECT"]
        }
        self._calendars = FileCalendars(tables.get("CALENDAR", []), Remarks())
        self._clock_of = cache(self._make_clock)
        self._code_types = {
            code_type["actv_code_type_id"]: code_type for code_type in tables.get("ACTVTYPE", ())
        }
        self._codes = _codes_by_task(tables)
        self._user_values = _user_values_by_task(tables)
        self._tasks = index_by(tables.get("TASK", ()), "task_id")
        self._assignments = group_by(tables.get("TASKRSRC", ()), "task_id")
        self._expenses = group_by(tables.get("PROJCOST", ()), "task_id")

    def _make_clock(self, calendar_id: str) -> Clock:
        return clock_of_calendar(self._calendars[calendar_id])

    def add_records(self, parent: Element, project_id: str = "") -> None:
        """Add a project's records to its element, `parent`.

        With no `project_id`, `parent` is the root. It gets the projects themselves, and the records
        that belong to none.
        """
        tables = PROJECT_TABLES if project_id else ELEMENTS
        for table in tables:
            for record in self._records_under(project_id, table):
                self._add_record(parent, table, record)

    def _records_under(self, project_id: str, table: str) -> list[Record]:
        """The records of a table that stand under this project, in the order to write them."""
        records = [
            record
            for record in self._tables.get(table, ())
            if self._owner_of(table, record) == project_id
        ]
        if table == "PROJECT":
            records.sort(key=self._is_baseline)
        elif table == "PROJWBS":
            records = [node for node in records if node["wbs_id"] not in self._wbs_roots]
        return records

    def _owner_of(self, table: str, record: Record) -> str:
        """The key of the project under which a record stands, or "" if it is under the root."""
        if table == "PROJECT":
            return ""
        if table == "ACTVCODE":  # an activity code belongs to the project of its code type
            record = self._code_types.get(record["actv_code_type_id"], record)
        return record.get("proj_id", "")

    def _is_baseline(self, project: Record) -> bool:
        return bool(self._project_with_baseline(project["proj_id"]))

    def _add_record(self, parent: Element, table: str, record: Record) -> None:
        """Add a record's element, with its single values and then its parts."""
        element = _add_child(parent, ELEMENTS[table].tag, self._values(table, record))
        if table == "PROJECT":
            if self._is_baseline(record):
                element.tag = "BaselineProject"
            self.add_records(element, record["proj_id"])
        elif table == "CALENDAR":
            _add_working_time(element, record.get("clndr_data", ""))
        elif table == "TASK":
            for values in self._codes.get(record["task_id"], ()):
                _add_child(element, "Code", values)
            for values in self._user_values.get(record["task_id"], ()):
                _add_child(element, "UDF", values)

    def _values(self, table: str, record: Record) -> Values:
        """A record's single values in the order of the alphabet, as the schema has them."""
        values = {}
        for tag, field in ELEMENTS[table].fields.items():
            text = record.get(field)
            refers_to_wbs_root = field.endswith("wbs_id") and text in self._wbs_roots
            if text and not refers_to_wbs_root:
                values[tag] = to_xml_value(field, text)

        if table == "PROJECT":
            values["Name"] = self._project_name(record["proj_id"])
            values["OriginalProjectObjectId"] = self._project_with_baseline(record["proj_id"])
        elif table == "SCHEDOPTIONS":
            values["OutOfSequenceScheduleType"] = _out_of_sequence_option(record)
        elif table == "TASK":
            values["StartDate"] = _first_value(record, "act_start_date", "early_start_date")
            values["FinishDate"] = _first_value(record, "act_end_date", "early_end_date")
            values |= self._progress_values(record)
            key = record["task_id"]
            values |= activity_sums(record, self._assignments[key], self._expenses[key])
        elif table == "TASKRSRC":
            values |= self._assignment_values(record)
        elif table == "PROJCOST":
            values |= expense_sums(record)
        return {tag: values[tag] for tag in sorted(values, key=str.lower)}

    def _assignment_values(self, assignment: Record) -> Values:
        """An assignment's sums, its dates as P6 shows them, and its activity's WBS node."""
        values = assignment_sums(assignment)
        values["StartDate"] = _first_value(assignment, "act_start_date", "restart_date")
        values["FinishDate"] = _first_value(assignment, "act_end_date", "reend_date")
        wbs_id = self._tasks.get(assignment.get("task_id", ""), {}).get("wbs_id", "")
        if wbs_id not in self._wbs_roots:
            values["WBSObjectId"] = wbs_id
        return values

    def _project_name(self, project_id: str) -> str:
        """A project's name, which an .xer keeps in the root of its WBS."""
        for node in self._wbs_roots.values():
            if node["proj_id"] == project_id:
                return parse_text(node.get("wbs_name", ""))
        return ""

    def _project_with_baseline(self, baseline_id: str) -> str:
        """The key of the project whose baseline this is, or "" if it is no baseline."""
        for project in self._tables["PROJECT"]:
            unassigned = baselines_of(project, self._tables["PROJECT"])
            keys = [project.get("sum_base_proj_id"), *(other["proj_id"] for other in unassigned)]
            if baseline_id in keys:
                return project["proj_id"]
        return ""

    def _progress_values(self, task: Record) -> Values:
        """The measures of progress that an .xer leaves for P6 to work out."""
        planned_hours = parse_number(task.get("target_drtn_hr_cnt"))
        remaining_hours = parse_number(task.get("remain_drtn_hr_cnt"))
        start = parse_datetime(task.get("act_start_date"))
        finish = parse_datetime(task.get("act_end_date"))

        worked_hours = 0.0
        worked_until = finish or self._data_dates.get(task["proj_id"])
        if start and worked_until:
            clock = self._clock_of(task.get("clndr_id", ""))
            worked_minutes = clock.count(moment_of(worked_until)) - clock.count(moment_of(start))
            worked_hours = max(0, worked_minutes) / 60

        duration_share = 0.0
        if finish:
            duration_share = 1.0
        elif start and planned_hours:
            duration_share = max(0.0, 1 - remaining_hours / planned_hours)
        physical_share = parse_number(task.get("phys_complete_pct")) / 100
        # An activity's complete_pct_type says which of these is its percent complete.
        shares = {
            BY_DURATION: duration_share,
            BY_PHYSICAL_PERCENT: physical_share,
            BY_UNITS: float(units_share(task)),
        }
        return {
            "ActualDuration": format_field(worked_hours),
            "AtCompletionDuration": format_field(worked_hours + remaining_hours),
            "DurationPercentComplete": format_field(duration_share),
            "PercentComplete": format_field(shares.get(task.get("complete_pct_type", ""))),
        }


def _codes_by_task(tables: Records) -> dict[str, list[Values]]:
    """The values of each activity's Code elements, by task_id."""
    codes = defaultdict(list)
    for assigned in tables.get("TASKACTV", ()):
        values = {
            "TypeObjectId": assigned["actv_code_type_id"],
            "ValueObjectId": assigned["actv_code_id"],
        }
        codes[assigned["task_id"]].append(values)
    return codes


def _user_values_by_task(tables: Records) -> dict[str, list[Values]]:
    """The values of each activity's UDF elements, by task_id."""
    data_types = {
        definition["udf_type_id"]: definition["logical_data_type"]
        for definition in tables.get("UDFTYPE", ())
        if definition["table_name"] == "TASK"
    }
    user_values = defaultdict(list)
    for record in tables.get("UDFVALUE", ()):
        type_id = record["udf_type_id"]
        if type_id not in data_types:
            continue
        tag, field = USER_VALUES.get(data_types[type_id], USER_VALUES[TEXT_FIELD])
        values = {"TypeObjectId": type_id, tag: _first_value(record, field)}
        user_values[record["fk_id"]].append(values)
    return user_values


def _first_value(record: Record, *fields: str) -> str:
    """Convert the first of these fields that is filled, or give "" if none is."""
    for field in fields:
        if record.get(field):
            return to_xml_value(field, record[field])
    return ""


def _out_of_sequence_option(options: Record) -> str:
    """The name of the way in which work out of sequence is scheduled, or "" if it has none."""
    flags = OutOfSequenceFlags(
        options.get("sched_retained_logic", "Y"), options.get("sched_progress_override", "N")
    )
    for name, its_flags in OUT_OF_SEQUENCE.items():
        if its_flags == flags:
            return name
    return ""


def _add_child(parent: Element, tag: str, values: Mapping[str, str]) -> Element:
    """Add a child that holds those of these values that are not empty, and return it."""
    child = SubElement(parent, tag)
    for value_tag, text in values.items():
        if text:
            SubElement(child, value_tag).text = text
    return child


def _add_working_time(calendar: Element, calendar_data: str) -> None:
    """Add a calendar's week and exceptions, from the text of its clndr_data."""
    week, exceptions = read_calendar(calendar_data)
    week_element = SubElement(calendar, "StandardWorkWeek")
    if week:
        for weekday in _SUNDAY_FIRST:
            day = _add_child(week_element, "StandardWorkHours", {"DayOfWeek": WEEKDAYS[weekday]})
            _add_hours(day, week[weekday])

    exceptions_element = SubElement(calendar, "HolidayOrExceptions")
    for when, hours in sorted(exceptions.items()):
        day = _add_child(exceptions_element, "HolidayOrException", {"Date": f"{when}T00:00:00"})
        if hours == (WHOLE_DAY,):
            # As one period, P6 would take it for a day off.
            hours = ((0, _NOON), (_NOON, DAY))
        _add_hours(day, hours)


def _add_hours(day: Element, hours: Hours) -> None:
    """Add a day's periods. Each ends on its last minute, as in 08:00 to 11:59."""
    for begin, end in hours:
        _add_child(day, "WorkTime", {"Start": _time_text(begin), "Finish": _time_text(end - 1)})


def _time_text(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}:00"
