"""Choose which of a file's resource calendars limit their resources in the plan.

P6 and Project give every resource a calendar, whether or not anybody chose it. Taken as it is, a
calendar with another weekend than the work's would put every long activity over the limit, and no
levelling could mend that.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from pn_excel.engine.network.tasks import is_elapsed
from pn_excel.engine.time.calendars import Clocks
from pn_excel.engine.time.clock import DAY, moment_of
from pn_excel.engine.work_parts import needed_minutes
from pn_excel.exchange.calendars import single_days, tidy_calendar_name
from pn_excel.exchange.imported import Remarks, unique_name
from pn_excel.exchange.origin import Origin
from pn_excel.exchange.work_parts import progress_of
from pn_excel.plan import Calendar, Plan
from pn_excel.plan.calendar import ALWAYS


class FileCalendar(NamedTuple):
    """A calendar of the imported file, with the file's key for it."""

    key: str
    calendar: Calendar


class _Use(NamedTuple):
    """The minutes for which unfinished work on some calendar needs a resource."""

    calendar: Calendar
    minutes: int


def with_resource_calendars(
    plan: Plan, offered: Mapping[str, FileCalendar], origin: Origin, remarks: Remarks
) -> Plan:
    """Give each resource the calendar that `offered` has under its name, where that is a limit.

    One that works whenever the project does is no limit. One whose week leaves no room for work
    that needs the resource is left out, with a note.
    """
    uses = _uses_by_resource(plan)
    calendars = list(plan.calendars)
    resources = []
    for resource in plan.resources:
        source = offered.get(resource.name)
        if source and _is_limit(source.calendar, plan, uses[resource.name]):
            if all(_fits_week(use, source.calendar) for use in uses[resource.name]):
                resource = replace(resource, calendar=_admit(source, calendars, origin))
            else:
                remarks.add("import_resource_week", f"{resource.name} ({source.calendar.name})")
        resources.append(resource)
    return replace(plan, resources=resources, calendars=calendars)


def _uses_by_resource(plan: Plan) -> defaultdict[str, list[_Use]]:
    """Collect what the unfinished activities need of each resource."""
    clocks = Clocks(plan)
    calendars = {calendar.name: calendar for calendar in plan.calendars}
    uses = defaultdict(list)
    for activity in plan.activities:
        if not activity.needs or activity.actual_finish:
            continue
        calendar = calendars.get(activity.calendar, plan.project_calendar)
        clock = clocks.named(activity.calendar)
        if is_elapsed(activity.duration):
            calendar = ALWAYS
            clock = clocks.wall
        progress = progress_of(activity, clock)
        for need in activity.needs:
            needed = needed_minutes(need.part, clock, progress.remaining, progress.done)
            if needed:
                begin, end = needed
                uses[need.resource].append(_Use(calendar, end - begin))
    return uses


def _is_limit(calendar: Calendar, plan: Plan, uses: Sequence[_Use]) -> bool:
    """Whether a calendar has days of its own, and is off on a day when work could need it."""
    assert plan.start is not None
    first_day = date.fromordinal(moment_of(plan.start) // DAY + 1)
    project = plan.project_calendar
    if _misses_days(calendar, project, first_day):
        return True
    if not _misses_days(project, calendar, first_day):
        return False  # it has just the project's days
    by_name = {use.calendar.name: use.calendar for use in uses}
    return any(_misses_days(calendar, worked, first_day) for worked in by_name.values())


def _misses_days(calendar: Calendar, worked: Calendar, first_day: date) -> bool:
    """Whether `calendar` is off on any day, from `first_day` on, on which `worked` works."""
    for hours, worked_hours in zip(calendar.week, worked.week, strict=True):
        if worked_hours and not hours:
            return True
    special = single_days(calendar)
    worked_special = single_days(worked)
    for day in special.keys() | worked_special.keys():
        hours = special.get(day, calendar.week[day.weekday()])
        worked_hours = worked_special.get(day, worked.week[day.weekday()])
        if day >= first_day and worked_hours and not hours:
            return True
    return False


def _fits_week(use: _Use, calendar: Calendar) -> bool:
    """Whether the work can be done without a break between the weekly days off of `calendar`."""
    week = list(zip(use.calendar.week, calendar.week, strict=True))
    if all(hours or not worked_hours for worked_hours, hours in week):
        return True
    longest = run = 0
    for worked_hours, hours in week * 2:  # a run may cross the end of the week
        if worked_hours and not hours:
            run = 0
        else:
            run += sum(end - begin for begin, end in worked_hours)
        longest = max(longest, run)
    return use.minutes <= longest


def _admit(source: FileCalendar, calendars: list[Calendar], origin: Origin) -> str:
    """Give the plan's name for a calendar of the file. Adds it to `calendars` if it is new."""
    for calendar in calendars:
        if origin.file_keys.get(("calendar", calendar.name)) == source.key:
            return calendar.name
    taken = {calendar.name.casefold() for calendar in calendars}
    name = unique_name(tidy_calendar_name(source.calendar), taken)
    calendars.append(replace(source.calendar, name=name))
    origin.file_keys["calendar", name] = source.key
    origin.resource_only_calendars.add(name)
    return name
