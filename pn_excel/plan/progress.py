"""The cells of an activity that say how far it has come, as one value."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from pn_excel.plan.model import Activity, Constraint, ConstraintType, Plan
from pn_excel.plan.span import Length

ALL_DONE = 100  # percent
RESUMPTION: ConstraintType = "resume no earlier than"


class Progress(NamedTuple):
    """An activity's progress. Each field has the name of a field of Activity, and of a column."""

    actual_start: date | None = None
    actual_finish: date | None = None
    remaining: Length | None = None
    percent_complete: float | None = None
    physical_percent: float | None = None

    @classmethod
    def of(cls, activity: Activity) -> "Progress":
        """Take the progress that is recorded for an activity."""
        return cls(*(getattr(activity, name) for name in cls._fields))

    def finished_on(self, finish: date) -> "Progress":
        """The same work once it is done: nothing remains, and a typed percentage is 100."""
        finished = Progress(self.actual_start, finish)
        if self.percent_complete is not None:
            finished = finished._replace(percent_complete=ALL_DONE)
        if self.physical_percent is not None:
            finished = finished._replace(physical_percent=ALL_DONE)
        return finished


def with_progress(plan: Plan, progress_by_id: Mapping[str, Progress]) -> Plan:
    """The plan with other progress for some of its activities."""
    activities = []
    for activity in plan.activities:
        if activity.id in progress_by_id:
            activity = replace(activity, **progress_by_id[activity.id]._asdict())
        activities.append(activity)
    return replace(plan, activities=activities)


def resuming_at_data_date(plan: Plan, ids: Collection[str]) -> Plan:
    """The plan with the remaining work of some activities kept from before the data date."""
    hold = Constraint(RESUMPTION, plan.data_date)
    activities = []
    for activity in plan.activities:
        if activity.id in ids:
            activity = replace(activity, constraints=(*activity.constraints, hold))
        activities.append(activity)
    return replace(plan, activities=activities)
