"""Fit a Project file to what Project accepts, and tell the planner what that changed.

Project refuses a whole file for one name that it does not allow. The limits on the names of
resources and calendars are those that MPXJ's change log reports for its version 14.2.0.
"""

import re
from collections.abc import Callable, Collection, Iterable
from xml.etree.ElementTree import Element

from pn_excel.engine.time.clock import DAY
from pn_excel.exchange.calendars import minute_of_day
from pn_excel.exchange.imported import Remarks
from pn_excel.exchange.msproject.elements import add_child, by_uid, time_text
from pn_excel.exchange.msproject.mspdi import NO_UID, read_datetime, read_int
from pn_excel.plan import Problem

_LONGEST_CALENDAR_NAME = 51
_LONGEST_TEXT = 255
# Project lists a task's resources as "Crane[50%],Crew", in some countries with semicolons.
_LIST_PUNCTUATION = re.compile(r"[,;\[\]]")
_TEXT_PATHS = (
    "Name",
    "Title",
    "Tasks/Task/Name",
    "Tasks/Task/ExtendedAttribute/Value",
    "Calendars/Calendar/Exceptions/Exception/Name",
)
_MOST_PERIODS = 5  # of work in one day
_YEARS = range(1984, 2150)
_TASK_DATE_TAGS = ("Start", "Finish", "ConstraintDate", "Deadline")


def fit_to_project(root: Element, source: Element | None) -> list[Problem]:
    """Change what Project would refuse in the file `root`. Returns notes on all that changed.

    A text that stands in the imported file `source` is left as it came.
    """
    remarks = Remarks()
    kept = _kept_names(root, source)
    resource_names = root.findall("Resources/Resource/Name")
    _fit_names(resource_names, kept, _resource_name, _LONGEST_TEXT, remarks)
    _fit_calendar_names(root, kept, remarks)
    for path in _TEXT_PATHS:
        source_texts = set() if source is None else {field.text for field in source.iterfind(path)}
        _cut_texts(root.findall(path), source_texts, remarks)
    for calendar in root.iterfind("Calendars/Calendar"):
        for periods in calendar.iter("WorkingTimes"):
            if len(periods) > _MOST_PERIODS:
                _join_periods(periods)
                remarks.add("export_breaks_joined", calendar.findtext("Name", ""), "warning")
    for task in root.iterfind("Tasks/Task"):
        dates = filter(None, (read_datetime(task, tag) for tag in _TASK_DATE_TAGS))
        if any(date.year not in _YEARS for date in dates):
            remarks.add("export_outside_years", task.findtext("Name", ""), "warning")
    return remarks.problems()


def _kept_names(root: Element, source: Element | None) -> set[Element]:
    """The Name of each calendar and resource that is called as it is in the imported file."""
    if source is None:
        return set()
    kept = set()
    for list_name in ("Calendars", "Resources"):
        source_records = by_uid(source, list_name)
        for uid, record in by_uid(root, list_name).items():
            name = record.find("Name")
            if name is None or uid not in source_records:
                continue
            if name.text == source_records[uid].findtext("Name"):
                kept.add(name)
    return kept


def _resource_name(name: str) -> str:
    words = _LIST_PUNCTUATION.sub(" ", name).split()
    return " ".join(words) or "Resource"


def _fit_calendar_names(root: Element, kept: set[Element], remarks: Remarks) -> None:
    """Fit the names of base calendars. A resource's own calendar only repeats the resource's."""
    resource_names = {
        read_int(resource, "CalendarUID", NO_UID): resource.findtext("Name")
        for resource in root.iterfind("Resources/Resource")
    }
    base_names = []
    for calendar in root.iterfind("Calendars/Calendar"):
        name = calendar.find("Name")
        if name is None:
            continue
        if read_int(calendar, "IsBaseCalendar", 1):
            base_names.append(name)
        elif name.text and name not in kept:
            resource_name = resource_names.get(read_int(calendar, "UID")) or name.text
            name.text = _cut(resource_name, _LONGEST_CALENDAR_NAME)
    _fit_names(base_names, kept, str.strip, _LONGEST_CALENDAR_NAME, remarks)


def _fit_names(
    fields: list[Element],
    kept: set[Element],
    cleaned: Callable[[str], str],
    length: int,
    remarks: Remarks,
) -> None:
    """Clean and cut names, ending one in ~2, ~3 and so on where another is the same."""

    def needs_change(field: Element) -> bool:
        name = field.text or ""
        return _cut(cleaned(name), length) != name

    taken = {(field.text or "").casefold() for field in fields if field in kept}
    # Those that fit go first and keep their name, and the others make way for them.
    for field in sorted(fields, key=needs_change):
        name = field.text
        if not name or field in kept:
            continue
        fitted = _cut(cleaned(name), length)
        number = 1
        while fitted.casefold() in taken:
            number += 1
            ending = f"~{number}"
            fitted = _cut(cleaned(name), length - len(ending)) + ending
        taken.add(fitted.casefold())
        if fitted != name:
            field.text = fitted
            remarks.add("export_renamed", f'"{name}" → "{fitted}"')


def _cut_texts(fields: Iterable[Element], kept: Collection[str | None], remarks: Remarks) -> None:
    for field in fields:
        text = field.text or ""
        if _length(text) > _LONGEST_TEXT and text not in kept:
            field.text = _cut(text, _LONGEST_TEXT)
            remarks.add("export_text_cut", f"{text[:40]}…")


def _length(text: str) -> int:
    """The length as Windows counts it, for which an emoji or a rare kanji is two characters."""
    return len(text.encode("utf-16-le")) // 2


def _cut(text: str, length: int) -> str:
    text = text[:length]
    while _length(text) > length:
        text = text[:-1]
    return text.rstrip()


def _join_periods(periods: Element) -> None:
    """Close a day's shortest breaks until its periods fit. Its start, end and total stay the same.

    The time of a closed break is added to the break next to it.
    """
    begins = [minute_of_day(period.findtext("FromTime", "0:0")) for period in periods]
    ends = [minute_of_day(period.findtext("ToTime", "0:0")) or DAY for period in periods]
    while len(begins) > _MOST_PERIODS:
        breaks = [begin - end for end, begin in zip(ends, begins[1:], strict=False)]
        shortest = min(breaks)
        index = breaks.index(shortest)  # of the period before it, and then of the joined one
        del ends[index], begins[index + 1]
        if index == 0:
            ends[index] -= shortest
        else:
            begins[index] += shortest
    periods.clear()
    for begin, end in zip(begins, ends, strict=True):
        add_child(periods, "WorkingTime", FromTime=time_text(begin), ToTime=time_text(end))
