"""What both exporters write from: a schedule restated in terms that the other program has."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from pn_excel.engine.results.schedule import Baseline, Schedule, ScheduledActivity
from pn_excel.engine.time.availability import availability_of
from pn_excel.engine.time.calendars import Clocks
from pn_excel.engine.time.clock import DAY, Clock, datetime_of, moment_of
from pn_excel.exchange.calendars import Days
from pn_excel.plan import Calendar, Problem
from pn_excel.plan.resources import Resource

_LONG_AGO = datetime(1984, 1, 1)  # the first day that Project knows


class ResourceLimit(NamedTuple):
    """The units of a resource that there are from one moment on."""

    begins: datetime
    units: float


@dataclass
class Outgoing:
    """A schedule that is ready to be written for P6 or Project.

    In `schedule.plan` every length is a Span in minutes or percent, and every date is exact to the
    minute.
    """

    schedule: Schedule
    original: Schedule  # the plan's own, before it was restated
    special_days: Mapping[str, Days]  # each calendar's special days, public holidays included
    now: datetime  # the time of the export
    substitutions: list[Problem]  # a note on each thing that had to be restated
    resources: Sequence[Resource] = ()
    baseline: Mapping[str, Baseline] = field(default_factory=dict)

    @property
    def data_date(self) -> datetime | None:
        """The plan's data date as a datetime, if it has one."""
        data_date = self.schedule.plan.data_date
        if data_date is None:
            return None
        return datetime_of(moment_of(data_date))

    @cached_property
    def resources_with_calendar(self) -> set[str]:
        """The names of the resources that have a calendar of their own."""
        return {resource.name for resource in self.resources if resource.calendar}

    def limits(self, resource: Resource) -> list[ResourceLimit]:
        """The limits of `resource` over time. Each holds until the next begins.

        Neither program can say "no limit". Alone it is 0, as where nobody has set one. Beside a
        real limit that would mean none to be had, so there it is as many as all the work needs.
        """
        moments, amounts = availability_of(resource, self._clocks)
        unlimited = 0.0
        if len(amounts) > 1 and math.inf in amounts:
            unlimited = self._units_needed_by_all(resource)
        limits = []
        for moment, amount in zip(moments, amounts, strict=True):
            begins = datetime_of(max(moment, DAY))  # the first step is at 0, meaning "always"
            units = unlimited if amount == math.inf else float(amount)
            limits.append(ResourceLimit(max(_LONG_AGO, begins), units))
        return limits

    def _units_needed_by_all(self, resource: Resource) -> float:
        units = 0.0
        for activity in self.schedule.plan.activities:
            units += sum(need.units for need in activity.needs if need.resource == resource.name)
        return units

    def clock_of(self, scheduled: ScheduledActivity) -> Clock:
        """The clock of an activity. A schedule keeps none for a level of effort."""
        if scheduled.id in self.schedule.clocks:
            return self.schedule.clocks[scheduled.id]
        return self._clocks.named(scheduled.activity.calendar)

    @cached_property
    def _clocks(self) -> Clocks:
        return Clocks(self.schedule.plan)

    def worked_until(self, activity: ScheduledActivity) -> datetime:
        """When the work done on a started activity ends: the close before its remaining work."""
        assert activity.early_start and activity.resumes
        clock = self.clock_of(activity)
        close = clock.finish_at(clock.count(moment_of(activity.resumes)))
        return max(activity.early_start, datetime_of(close))

    def calendar(self, name: str) -> Calendar:
        """The calendar of that name, or else the project calendar."""
        plan = self.schedule.plan
        for calendar in plan.calendars:
            if calendar.name == name:
                return calendar
        return plan.project_calendar
