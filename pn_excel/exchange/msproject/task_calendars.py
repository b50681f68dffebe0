"""Choose the calendar that a Project task works to, from its own and those of its resources.

A task with work resources goes on whenever any of them works. If it has a calendar of its own, that
must be open too, unless the task is set to ignore its resources' calendars. A fixed or manual
duration counts on the task's own calendar, or else the project's.
"""

from collections import defaultdict
from functools import cache
from xml.etree.ElementTree import Element

from pn_excel.engine.time.clock import moment_of
from pn_excel.exchange.calendars import clock_of_calendar, intersection_of, single_days, union_of
from pn_excel.exchange.msproject.calendars import FileCalendars
from pn_excel.exchange.msproject.mspdi import (
    FIXED_DURATION,
    NO_UID,
    is_work_resource,
    read_datetime,
    read_int,
    read_minutes,
)
from pn_excel.plan import Calendar


class TaskCalendars:
    """The calendars and the assignments of the tasks of one file."""

    def __init__(self, root: Element, calendars: FileCalendars, minutes_per_day: int) -> None:
        self._calendars = calendars
        self._minutes_per_day = minutes_per_day
        self._project_uid = read_int(root, "CalendarUID", 1)
        self._combined = cache(self._combine)
        self._plainest_uid = cache(self._find_plainest_uid)
        self.clock_of = cache(clock_of_calendar)

        self._calendar_uids = {}  # by the UID of a work resource
        for resource in root.iterfind("Resources/Resource"):
            uid = read_int(resource, "UID")
            if uid and is_work_resource(resource):
                self._calendar_uids[uid] = read_int(resource, "CalendarUID", NO_UID)
        self._assignments = defaultdict(list)  # by the UID of a task
        for assignment in root.iterfind("Assignments/Assignment"):
            self._assignments[read_int(assignment, "TaskUID")].append(assignment)

    def own(self, task: Element) -> Calendar | None:
        """The calendar that the task names, if it names one."""
        uid = read_int(task, "CalendarUID", NO_UID)
        if uid not in self._calendars:
            return None
        return self._calendars[uid]

    def driving_assignments(self, task: Element) -> list[Element]:
        """The assignments that say when a task goes on.

        Those are of its work resources. With none, they are of its materials, or the placeholder
        that Project gives a task with no resource.
        """
        assignments = self._assignments[read_int(task, "UID")]
        return [
            assignment for assignment in assignments if self._is_work(assignment)
        ] or assignments

    def resource_calendar_uids(self, task: Element) -> set[int]:
        """The UIDs of the calendars of the task's work resources, if any of those has one.

        A calendar that adds nothing to its base is given as that base, and none as the project's.
        """
        assignments = filter(self._is_work, self._assignments[read_int(task, "UID")])
        uids = {
            self._calendar_uids[read_int(assignment, "ResourceUID")] for assignment in assignments
        }
        if not any(uid in self._calendars for uid in uids):
            return set()
        return {self._plainest_uid(uid) for uid in uids}

    def _find_plainest_uid(self, uid: int) -> int:
        if uid not in self._calendars:
            return self._project_uid
        return self._calendars.plainest_uid(uid)

    def with_resources(self, task: Element) -> Calendar | None:
        """The calendar that the task's resources give it, or None if they change nothing."""
        resource_uids = self.resource_calendar_uids(task)
        if not resource_uids or not read_minutes(task, "Duration"):
            return None
        own = self.own(task)
        if own and read_int(task, "IgnoreResourceCalendar"):
            return None
        own_uid = read_int(task, "CalendarUID") if own else None
        combined = self._combined(own_uid, tuple(sorted(resource_uids)))
        is_fixed = read_int(task, "Type") == FIXED_DURATION or read_int(task, "Manual")
        if combined and is_fixed:
            # Some files do count such a duration on the resources' time, and their dates show it.
            plain = own or self._calendars[self._project_uid]
            if self._fills(task, plain) or not self._fills(task, combined):
                return None
        return combined

    def _is_work(self, assignment: Element) -> bool:
        is_of_work_resource = read_int(assignment, "ResourceUID") in self._calendar_uids
        return is_of_work_resource and assignment.findtext("Units", "").strip() not in ("0", "0.0")

    def _combine(self, own_uid: int | None, resource_uids: tuple[int, ...]) -> Calendar | None:
        """Make the calendar for a task's own and its resources'. None if the former will do."""
        calendars = [self._calendars[uid] for uid in resource_uids]
        any_at_work = union_of(calendars, self._minutes_per_day)
        if own_uid is None:
            return any_at_work
        own = self._calendars[own_uid]
        common = intersection_of(own, any_at_work, self._minutes_per_day)
        # With no time in common, Project complains and goes by the task's calendar.
        if not any(common.week) or _working_time(common) == _working_time(own):
            return None
        return common

    def _fills(self, task: Element, calendar: Calendar) -> bool:
        """Whether the task's duration is just the time between its dates, on this calendar."""
        start = read_datetime(task, "Start")
        finish = read_datetime(task, "Finish")
        if not start or not finish:
            return False
        count = self.clock_of(calendar).count
        minutes = count(moment_of(finish)) - count(moment_of(start))
        return minutes == round(read_minutes(task, "Duration") or 0)


def _working_time(calendar: Calendar) -> object:
    """A calendar's week and special days without their names, in a form that can be compared."""
    return calendar.week, single_days(calendar)
