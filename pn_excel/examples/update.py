"""The bridge's second update, two weeks after the first.

The planner has revised it to win time back.
"""

from dataclasses import replace
from datetime import date
from typing import Any

from pn_excel.examples import progress
from pn_excel.examples.reporting import with_quantities
from pn_excel.plan import Activity, Plan, Relation


def _done(start: date, finish: date) -> dict[str, Any]:
    return {"actual_start": start, "actual_finish": finish, "remaining": None}


# The fields that have changed since the first update, by activity ID.
_CHANGES: dict[str, dict[str, Any]] = {
    "W50": _done(date(2027, 4, 28), date(2027, 5, 11)),
    "W60": _done(date(2027, 5, 12), date(2027, 5, 12)),
    "A40": _done(date(2027, 4, 27), date(2027, 5, 7)),
    "A50": {"actual_start": date(2027, 5, 13), "remaining": 4},
    "E80": {"remaining": 3},
    "P10": _done(date(2027, 4, 27), date(2027, 5, 14)),
    "P20": {"remaining": 1},
    "P30": {"actual_start": date(2027, 5, 5), "remaining": 2},
    "D50": {"duration": 11},
    "R70": {"duration": 2},
}


def plan() -> Plan:
    """The bridge with more progress, two changed durations, one new activity, and quantities."""
    first_update = with_quantities(progress.plan())
    activities = []
    for activity in first_update.activities:
        changes = _CHANGES.get(activity.id, {})
        activities.append(replace(activity, **changes))
        if activity.id == "D90":
            activities.append(Activity("D95", 2, "Test the waterproofing", wbs=activity.wbs))
    relations = [*first_update.relations, Relation("D90", "D95"), Relation("D95", "R50")]
    return replace(
        first_update, activities=activities, relations=relations, data_date=date(2027, 5, 18)
    )
