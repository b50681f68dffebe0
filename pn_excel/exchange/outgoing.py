"""What both exporters write from: a schedule restated in terms that the other program has."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from pn_excel.engine.results.schedule import Schedule, ScheduledActivity
from pn_excel.engine.time.clock import datetime_of, moment_of
from pn_excel.exchange.calendars import Days
from pn_excel.plan import Calendar, Problem


@dataclass
class Outgoing:
    """In `schedule.plan` every length is a Span in minutes or percent, and every date is exact to the minute."""

    schedule: Schedule
    days: Mapping[str, Days]  # each calendar's special days, public holidays included
    now: datetime
    substitutions: list[Problem]

    def worked_until(self, each: ScheduledActivity) -> datetime:
        """Of a started activity: the close before its remaining work."""
        assert each.early_start and each.resumes
        clock = self.schedule._clocks[each.id]
        return max(each.early_start, datetime_of(clock.finish_at(clock.count(moment_of(each.resumes)))))

    def calendar(self, name: str) -> Calendar:
        plan = self.schedule.plan
        return next((each for each in plan.calendars if each.name == name), plan.project_calendar)
