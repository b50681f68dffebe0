"""The codes and units of Project's XML, and the reading of one value from it.

A task, resource or calendar has a UID, which never changes and by which others refer to it. A
task's ID is only its row number.
"""

import re
from datetime import datetime
from xml.etree.ElementTree import Element

from pn_excel.plan.model import ConstraintType

NAMESPACE = "http://schemas.microsoft.com/project"

# A link's Type is an index into this.
LINK_TYPES = ("FF", "FS", "SF", "SS")
# A task's ConstraintType is an index into this.
CONSTRAINTS: tuple[ConstraintType | None, ...] = (
    None,  # As Soon As Possible
    "as late as possible",
    "mandatory start",  # Must Start On
    "mandatory finish",  # Must Finish On
    "start no earlier than",
    "start no later than",
    "finish no earlier than",
    "finish no later than",
)
FIXED_DURATION = 1  # a task's Type. The others are fixed units and fixed work.
WORK_RESOURCE = 1  # a resource's Type: people or equipment, and not a material
CONTOURED = 8  # an assignment's WorkContour: edited by hand, as a split is
REMAINING_WORK = 1  # the Type of a TimephasedData of an assignment
ACTUAL_WORK = 2  # likewise
PRORATED = 3  # a FixedCostAccrual or AccrueAt: the cost falls evenly over the task
DAILY_EXCEPTION = 1  # a calendar exception's Type: a plain run of days
BY_PHYSICAL_PERCENT = 1  # a task's EarnedValueMethod. The other is by its percent complete.
NO_UID = -1  # refers to no calendar, or to no task
NO_RESOURCE_UID = -65535  # in the placeholder assignment of a task that has no resource
PROJECT_SUMMARY_UID = 0  # of the task that sums up the whole project
CURRENT_BASELINE = 0  # a baseline's Number. Baseline1 to Baseline10 have 1 to 10.

# Project numbers its tasks by row, so an activity's own ID travels in the custom field Text1, as
# it does from P6. Project calls a custom field an ExtendedAttribute, and its title an Alias.
ID_FIELD = "188743731"
ID_ALIAS = "Activity ID"

TENTHS_PER_MINUTE = 10  # lags and slack are in tenths of a minute
CENTS_PER_UNIT = 100  # costs are in hundredths of the currency

# Values of DurationFormat and LagFormat, which give the unit that a length is shown in.
DAYS = 7
ELAPSED_DAYS = 8
PERCENT = 19
_ELAPSED_PERCENT = 20
# Elapsed minutes, hours, days, weeks, months and percent.
_ELAPSED_FORMATS = (4, 6, ELAPSED_DAYS, 10, 12, _ELAPSED_PERCENT)
_ESTIMATED = 32  # added to a format, it marks the length as an estimate

_MINUTES_PER_UNIT = {"D": 1440, "H": 60, "M": 1, "S": 1 / 60}
_UP_TO_MINUTES = len("2025-01-31T08:00")


def is_elapsed(length_format: int) -> bool:
    """Whether a DurationFormat or LagFormat counts round the clock, and not in working time."""
    return length_format % _ESTIMATED in _ELAPSED_FORMATS


def is_percent(lag_format: int) -> bool:
    """Whether a LagFormat says that the lag is a percentage."""
    return lag_format % _ESTIMATED in (PERCENT, _ELAPSED_PERCENT)


def weekday_of(day_type: int) -> int:
    """Turn a DayType, in which Sunday is 1, into Python's weekday, in which Monday is 0."""
    return (day_type - 2) % 7


def read_int(element: Element, path: str, default: int = 0) -> int:
    """Read a whole number, or a flag as 1 or 0. A missing or empty value gives `default`."""
    text = (element.findtext(path) or "").strip()
    if not text:
        return default
    if text == "true":
        return 1
    if text == "false":
        return 0
    return round(float(text))


def read_datetime(element: Element, path: str) -> datetime | None:
    """Read a date and time, to the minute. None if it is missing, empty or "NA"."""
    text = (element.findtext(path) or "").strip()
    if not text or text == "NA":
        return None
    return datetime.fromisoformat(text[:_UP_TO_MINUTES])


def read_minutes(element: Element, path: str) -> float | None:
    """Read an ISO 8601 duration as minutes: PT8H30M0S is 510. None if it is missing or empty."""
    text = element.findtext(path)
    if not text:
        return None
    return minutes_of(text)


def is_work_resource(resource: Element | None) -> bool:
    """Whether a resource is people or equipment, and not a material or a cost."""
    if resource is None or read_int(resource, "IsCostResource"):
        return False
    return read_int(resource, "Type", WORK_RESOURCE) == WORK_RESOURCE


def minutes_of(text: str) -> float:
    """The minutes in the text of an ISO 8601 duration."""
    date_part, _, time_part = text.partition("T")
    amounts = re.findall(r"([\d.]+)(D)", date_part)
    amounts += re.findall(r"([\d.]+)([HMS])", time_part)
    return sum(float(amount) * _MINUTES_PER_UNIT[unit] for amount, unit in amounts)
