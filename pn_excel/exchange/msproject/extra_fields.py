"""Read the fields of a Project file that no date depends on.

These are resources, assignments, costs, priorities, physical percents, custom fields, notes and the
baseline.
"""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from functools import cache
from xml.etree.ElementTree import Element

from pn_excel.engine.network.tasks import is_elapsed
from pn_excel.engine.time.calendars import Clocks
from pn_excel.engine.time.clock import Clock
from pn_excel.exchange.calendars import clock_of_calendar
from pn_excel.exchange.imported import Remarks, cell_safe_date, costs_if_any
from pn_excel.exchange.msproject.assignments import AssignmentReader
from pn_excel.exchange.msproject.calendars import FileCalendars
from pn_excel.exchange.msproject.mspdi import (
    BY_PHYSICAL_PERCENT,
    CENTS_PER_UNIT,
    CURRENT_BASELINE,
    ID_ALIAS,
    NO_UID,
    is_work_resource,
    read_datetime,
    read_int,
)
from pn_excel.exchange.origin import ExtraFields, Origin, shown_percent
from pn_excel.exchange.resource_calendars import (
    FileCalendar,
    with_resource_calendars,
)
from pn_excel.plan import Activity, Calendar, Plan, When, limits
from pn_excel.plan.model import HIGHEST_PRIORITY, USUAL_PRIORITY
from pn_excel.plan.resources import Availability, Resource

# The years that Project writes for a period with no start, and for one with no end.
_NO_START_YEAR = 1984
_NO_END_YEAR = 2049
_LONGEST_NOTE = 30_000  # characters. A cell holds 32,767.
# What the plan does not show, though it stays in the file for an export.
_UNSHOWN_PATHS = ("Tasks/Task/OutlineCode", "Assignments/Assignment/TimephasedData")


def with_extra_fields(plan: Plan, root: Element, origin: Origin, remarks: Remarks) -> Plan:
    """Add the file's resources, costs, custom fields, notes and baseline to its plan.

    The UIDs of all that is read go into `origin`, so that an export can find them again.
    """
    reader = _ExtraFieldReader(root, origin, remarks, plan)
    resources = reader.read_resources()
    reader.read_assignments(resources)
    reader.read_tasks()
    for path in _UNSHOWN_PATHS:
        if root.find(path) is not None:
            _, _, tag = path.rpartition("/")
            remarks.add("import_kept_unseen", tag)

    activities = []
    for activity in plan.activities:
        # The activity that stands for a manual summary's dates has no UID.
        task_uid = origin.file_keys.get(("task", activity.id), "")
        activities.append(reader.extras[task_uid].applied_to(activity))
    plan = replace(
        plan,
        activities=activities,
        resources=resources,
        baseline=reader.baseline,
        baseline_costs=costs_if_any(reader.baseline_costs),
    )
    with remarks.warn_if_unreadable():
        return with_resource_calendars(plan, reader.resource_calendars(), origin, remarks)
    return plan


class _ExtraFieldReader:
    """Gathers the extra fields of each task, and the baseline."""

    def __init__(self, root: Element, origin: Origin, remarks: Remarks, plan: Plan) -> None:
        self._root = root
        self._origin = origin
        self._remarks = remarks
        self._project_calendar = plan.project_calendar
        self._clocks = Clocks(plan)
        self._calendars = FileCalendars(root, plan.project_calendar.minutes_per_day, Remarks())
        self._calendar_uids: dict[str, int] = {}  # by the resource's name
        self._used_calendar_keys = {
            origin.file_keys.get(("calendar", calendar.name)) for calendar in plan.calendars
        }
        self._clock_of = cache(self._make_clock)
        # The activity that stands for a manual summary's dates has no UID.
        self._activities = {
            origin.file_keys["task", activity.id]: activity
            for activity in plan.activities
            if ("task", activity.id) in origin.file_keys
        }
        self._column_titles: dict[str, str] = {}  # by FieldID, or by "Notes"
        self._custom_fields = {
            definition.findtext("FieldID", ""): definition
            for definition in root.iterfind("ExtendedAttributes/ExtendedAttribute")
        }
        self.extras = defaultdict[str, ExtraFields](ExtraFields)  # by the task's UID
        self.baseline: dict[str, tuple[When, When]] = {}  # by activity ID
        self.baseline_costs: dict[str, float] = {}  # by activity ID

    def _make_clock(self, calendar_uid: int) -> Clock:
        return clock_of_calendar(self._calendars[calendar_uid])

    def read_resources(self) -> list[Resource]:
        """Read the work resources. Materials and cost resources only get a note."""
        hours_per_day = self._project_calendar.minutes_per_day / 60
        resources = []
        for element in self._root.iterfind("Resources/Resource"):
            uid = read_int(element, "UID")
            title = element.findtext("Name")
            if uid <= 0 or not title:
                continue
            if not is_work_resource(element):
                self._remarks.add("import_materials", title)
                continue
            periods = _availability(element)
            cost_per_day = round(_read_float(element, "StandardRate") * hours_per_day, 2)
            name = self._origin.add_resource(title, str(uid))
            resources.append(Resource(name, periods, cost_per_day or None))
            calendar_uid = read_int(element, "CalendarUID", NO_UID)
            if calendar_uid in self._calendars:
                self._calendar_uids[name] = calendar_uid
        return resources

    def resource_calendars(self) -> dict[str, FileCalendar]:
        """The calendar of each resource, by its name. One that adds nothing stands for its base."""
        file_keys = self._origin.file_keys
        by_name = {}
        for name, own_uid in self._calendar_uids.items():
            uid = own_uid
            if str(uid) not in self._used_calendar_keys:
                uid = self._calendars.plainest_uid(uid)
            by_name[name] = FileCalendar(str(uid), self._calendars[uid])
            file_keys["resource calendar", file_keys["resource", name], str(uid)] = str(own_uid)
        return by_name

    def read_assignments(self, resources: list[Resource]) -> None:
        """Read how many units of these resources each task needs, and in which part of it."""
        file_keys = self._origin.file_keys
        names_by_uid = {
            file_keys["resource", resource.name]: resource.name for resource in resources
        }
        tasks = {str(read_int(task, "UID")): task for task in self._root.iterfind("Tasks/Task")}
        for assignment in self._root.iterfind("Assignments/Assignment"):
            task_uid = str(read_int(assignment, "TaskUID"))
            resource_uid = str(read_int(assignment, "ResourceUID"))
            if resource_uid not in names_by_uid:
                continue
            name = names_by_uid[resource_uid]
            file_keys["assignment", task_uid, resource_uid] = str(read_int(assignment, "UID"))
            with self._remarks.warn_if_unreadable():
                units = _read_float(assignment, "Units")
                self._origin.add_stated_units(task_uid, name, units)
                if task_uid in self._activities:
                    self._read_need(name, units, assignment, tasks[task_uid])

    def _read_need(self, name: str, units: float, assignment: Element, task: Element) -> None:
        task_uid = str(read_int(task, "UID"))
        activity = self._activities[task_uid]
        clock = self._clocks.named(activity.calendar)
        if is_elapsed(activity.duration):
            clock = self._clocks.wall
        resource_clock = clock
        if name in self._calendar_uids and not read_int(task, "IgnoreResourceCalendar"):
            resource_clock = self._clock_of(self._calendar_uids[name])
        need = AssignmentReader(assignment, task, clock, resource_clock).need(name, units, activity)
        if need:
            self.extras[task_uid].add_need(need)

    def read_tasks(self) -> None:
        """Read the extra fields and the baseline of each task that is an activity."""
        for task in self._root.iterfind("Tasks/Task"):
            uid = str(read_int(task, "UID"))
            if uid not in self._activities:
                self._note_unshown_fields(task, uid)
                continue
            self._read_costs(task, uid)
            self._read_note(task, uid)
            self._read_custom_fields(task, uid)
            self._read_priority_and_percent(task, uid)
            self._read_baseline(task, self._activities[uid])

    def _read_priority_and_percent(self, task: Element, uid: str) -> None:
        """Read a task's Priority, and its physical percent if it earns value by that."""
        extras = self.extras[uid]
        priority = read_int(task, "Priority", USUAL_PRIORITY)
        if priority != USUAL_PRIORITY:
            extras.priority = min(HIGHEST_PRIORITY, max(0, priority))
        if read_int(task, "EarnedValueMethod") == BY_PHYSICAL_PERCENT:
            percent = _read_float(task, "PhysicalPercentComplete")
            extras.physical_percent = shown_percent(percent, self._activities[uid])

    def _read_baseline(self, task: Element, activity: Activity) -> None:
        """Read a task's dates and cost in the current baseline, if it has both dates."""
        for baseline in task.iterfind("Baseline"):
            if read_int(baseline, "Number") != CURRENT_BASELINE:
                continue
            dates = _baseline_dates(baseline, self._project_calendar)
            if dates:
                self.baseline[activity.id] = dates
                self.baseline_costs[activity.id] = _read_float(baseline, "Cost") / CENTS_PER_UNIT
            return

    def _note_unshown_fields(self, task: Element, uid: str) -> None:
        """Say so if a task that is no activity, such as a summary, has a note or resources."""
        is_project_summary = uid == "0"
        stated_units = self._origin.stated_units.get(uid, {})
        has_resources = not is_project_summary and any(stated_units.values())
        if task.findtext("Notes") or has_resources:
            self._remarks.add("import_kept_unseen", task.findtext("Name") or uid)

    def _read_costs(self, task: Element, uid: str) -> None:
        """Read a task's Cost, which is its FixedCost plus what its resources cost."""
        extras = self.extras[uid]
        extras.cost = _read_float(task, "Cost") / CENTS_PER_UNIT
        extras.actual_cost = _read_float(task, "ActualCost") / CENTS_PER_UNIT
        fixed_cost = _read_float(task, "FixedCost") / CENTS_PER_UNIT
        self._origin.resource_costs[uid] = round(extras.cost - fixed_cost, 2)

    def _read_note(self, task: Element, uid: str) -> None:
        text = task.findtext("Notes", "").strip()
        if not text:
            return
        if "Notes" not in self._column_titles:
            title = self._origin.add_column("Notes", "note", "", "")  # no FieldID or FieldName
            self._column_titles["Notes"] = title
        self.extras[uid].own_cells[self._column_titles["Notes"]] = text[:_LONGEST_NOTE]

    def _read_custom_fields(self, task: Element, uid: str) -> None:
        """Put each custom field but the activity's ID into a column of the planner's own."""
        for attribute in task.iterfind("ExtendedAttribute"):
            field_id = attribute.findtext("FieldID", "")
            definition = self._custom_fields.get(field_id, attribute)
            alias = definition.findtext("Alias")
            text = attribute.findtext("Value", "").strip()
            if not text or alias == ID_ALIAS:
                continue
            field_name = definition.findtext("FieldName", "")
            if field_id not in self._column_titles:
                wanted_title = alias or field_name or field_id
                title = self._origin.add_column(wanted_title, "field", field_id, field_name)
                self._column_titles[field_id] = title
            title = self._column_titles[field_id]
            self.extras[uid].own_cells[title] = _custom_value(field_name, text)


def _read_float(element: Element, path: str) -> float:
    return float(element.findtext(path) or 0)


def _availability(resource: Element) -> tuple[Availability, ...]:
    """Read a resource's periods. With none, its MaxUnits holds throughout, and 0 is no limit."""
    periods = []
    for period in resource.iterfind("AvailabilityPeriods/AvailabilityPeriod"):
        available_from = read_datetime(period, "AvailableFrom")
        available_to = read_datetime(period, "AvailableTo")
        first_day = last_day = None
        if available_from and available_from.year > _NO_START_YEAR:
            first_day = available_from.date()
        if available_to and available_to.year < _NO_END_YEAR:
            last_day = available_to.date()
        units = round(_read_float(period, "AvailableUnits"), 3)
        periods.append(Availability(units, first_day, last_day))
    if periods:
        return tuple(periods)
    max_units = round(_read_float(resource, "MaxUnits"), 3)
    return (Availability(max_units or None),)


def _custom_value(field_name: str, text: str) -> str | float | date:
    """Read a custom field as the type that its name, such as Cost2, implies, or else as text."""
    try:
        if field_name.startswith("Number"):
            return float(text)
        if field_name.startswith("Cost"):
            return float(text) / CENTS_PER_UNIT
        if field_name.startswith(("Date", "Start", "Finish")):
            day = date.fromisoformat(text[: len("2025-01-31")])
            if limits.FIRST_YEAR <= day.year <= limits.LAST_YEAR:
                return day
    except ValueError:
        pass
    return text


def _baseline_dates(baseline: Element, calendar: Calendar) -> tuple[When, When] | None:
    """The start and finish in a task's baseline, if it has both."""
    start = read_datetime(baseline, "Start")
    finish = read_datetime(baseline, "Finish")
    if not start or not finish:
        return None
    baseline_start = cell_safe_date(start, calendar, is_finish=False)
    baseline_finish = cell_safe_date(finish, calendar, is_finish=True)
    return baseline_start, baseline_finish
