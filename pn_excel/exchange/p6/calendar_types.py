"""Give each resource and activity a calendar of a type that P6 allows it.

A resource may have a global or a resource calendar, and an activity a global or a project calendar.
One that has another gets a copy of the right type. Making the calendar global would serve both, but
on import P6 may replace a global calendar with its own of that name, and so move the dates.
"""

from typing import NamedTuple

from pn_excel.exchange.odd_values import keys_above
from pn_excel.exchange.p6.xer import Record, Records

_PROJECT_CALENDAR = "CA_Project"
_RESOURCE_CALENDAR = "CA_Rsrc"


class _Owner(NamedTuple):
    """A table whose records have a calendar."""

    table: str
    key_field: str
    forbidden_type: str
    own_type: str


_OWNERS = (
    _Owner("RSRC", "rsrc_id", _PROJECT_CALENDAR, _RESOURCE_CALENDAR),
    _Owner("TASK", "task_id", _RESOURCE_CALENDAR, _PROJECT_CALENDAR),
    _Owner("PROJECT", "proj_id", _RESOURCE_CALENDAR, _PROJECT_CALENDAR),
)


def fit_calendar_types(tables: Records, source: Records) -> None:
    """Add the copies that are needed. A record that has its calendar of `source` keeps it."""
    calendars = {calendar["clndr_id"]: calendar for calendar in tables["CALENDAR"]}
    new_keys = keys_above(calendars)
    for owner in _OWNERS:
        as_it_came = {
            record[owner.key_field]: record.get("clndr_id")
            for record in source.get(owner.table, ())
        }
        copies: dict[str, Record] = {}
        for record in tables.get(owner.table, ()):
            key = record.get("clndr_id", "")
            is_forbidden = calendars.get(key, {}).get("clndr_type") == owner.forbidden_type
            if not is_forbidden or as_it_came.get(record[owner.key_field]) == key:
                continue
            if key not in copies:
                copies[key] = calendars[key] | {
                    "clndr_id": next(new_keys),
                    "clndr_type": owner.own_type,
                    "proj_id": record.get("proj_id", ""),
                    "default_flag": "N",
                    "rsrc_private": "N",
                }
            record["clndr_id"] = copies[key]["clndr_id"]
        tables["CALENDAR"] += copies.values()
