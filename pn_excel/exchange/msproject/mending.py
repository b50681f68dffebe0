"""Mend the odd rows of a Project file before they are read, and name each.

A row gets a UID of its own, a value that cannot be used is taken out, and a reference to something
that the file lacks is named. A sound file is not changed.
"""

import re
from collections.abc import Callable
from functools import cache, partial
from xml.etree.ElementTree import Element

from pn_excel.exchange.imported import Remarks
from pn_excel.exchange.msproject.elements import duration_text
from pn_excel.exchange.msproject.mspdi import (
    CONSTRAINTS,
    LINK_TYPES,
    TENTHS_PER_MINUTE,
    minutes_of,
    read_int,
    read_minutes,
)
from pn_excel.exchange.odd_values import (
    MOST_HOURS,
    OddRows,
    is_number,
    is_time_of_day,
    keys_above,
    plausible_years,
    year_of,
)

Test = Callable[[str], bool]

_ROW_PATHS = ("Calendars/Calendar", "Tasks/Task", "Resources/Resource", "Assignments/Assignment")
_MOST_TENTHS = MOST_HOURS * 60 * TENTHS_PER_MINUTE
_DURATION = re.compile(r"P(\d+Y)?(\d+M)?(\d+D)?(T(\d+(\.\d*)?[HMS])*)?")

# The tags of the values that we read, by their kind.
_DATE_TAGS = (
    *("StartDate", "StatusDate", "Start", "Finish", "ActualStart", "ActualFinish", "Stop"),
    *("Resume", "EarlyStart", "EarlyFinish", "LateStart", "LateFinish", "ManualStart"),
    *("ManualFinish", "ConstraintDate", "Deadline"),
)
_OPEN_ENDED_DATE_TAGS = ("FromDate", "ToDate", "AvailableFrom", "AvailableTo")
_DURATION_TAGS = (
    *("Duration", "ManualDuration", "ActualDuration", "RemainingDuration"),
    *("Work", "ActualWork", "RemainingWork"),
)
_FLAG_TAGS = (
    *("IsNull", "Summary", "Active", "Manual", "ExternalTask", "CrossProject", "DayWorking"),
    *("IsCostResource", "IgnoreResourceCalendar", "ScheduleFromStart", "HonorConstraints"),
    *("MultipleCriticalPaths", "SplitsInProgressTasks"),
)
_NUMBER_TAGS = (
    *("UID", "CalendarUID", "BaseCalendarUID", "PredecessorUID", "TaskUID", "ResourceUID"),
    *("Type", "DurationFormat", "LagFormat", "LevelingDelayFormat", "WorkContour", "Number"),
    *("Cost", "ActualCost", "RemainingCost", "FixedCost", "FreeSlack", "Priority"),
    *("EarnedValueMethod", "Period", "Month", "MonthDay", "DaysOfWeek"),
)
# Numbers that have a least and a greatest value.
_RANGES = {
    "ConstraintType": (0, len(CONSTRAINTS) - 1),
    "DayType": (0, 7),
    "MonthItem": (0, 9),
    "MonthPosition": (0, 4),
    "MinutesPerDay": (0, 24 * 60),
    "OutlineLevel": (0, 65_535),
    "PercentComplete": (0, 100),
    "PhysicalPercentComplete": (0, 100),
    **dict.fromkeys(("LinkLag", "Delay", "LevelingDelay"), (-_MOST_TENTHS, _MOST_TENTHS)),
    **dict.fromkeys(("Units", "MaxUnits", "AvailableUnits", "StandardRate"), (0, 1e12)),
}


def mend_mspdi(root: Element, remarks: Remarks) -> bool:
    """Mend the file's rows and settings, and name each. Returns whether any was odd."""
    odd_rows = OddRows(remarks)
    values = _ValueMender(root, odd_rows)
    project_label = root.findtext("Title") or root.findtext("Name") or root.tag
    values.mend_own_values(root, project_label)
    with_level = {task for task in root.iterfind("Tasks/Task") if task.findtext("OutlineLevel")}
    for path in _ROW_PATHS:
        rows = root.findall(path)
        for row in rows:
            values.mend_row(row)
        _mend_uids(root, path, odd_rows)
    _restore_outline_levels(root.findall("Tasks/Task"), with_level)
    _name_lost_references(root, project_label, odd_rows)

    starts = [
        start.text for start in root.iterfind("Tasks/Task/Start") if year_of(start.text or "")
    ]
    if starts and not year_of(root.findtext("StartDate", "")):
        odd_rows.value(project_label, "StartDate", "")
        _set(root, "StartDate", min(map(str, starts)))
    return odd_rows.has_any


def _label(row: Element) -> str:
    """What the planner knows a row by: its name, after its row number if it is a task."""
    name = row.findtext("Name", "")
    if row.tag == "Task":
        return f"{row.findtext('ID', '')} {name}".strip()
    return name or f"{row.tag} #{row.findtext('UID', '')}"


def _set(parent: Element, tag: str, text: str) -> None:
    child = parent.find(tag)
    if child is None:
        child = Element(tag)
        parent.insert(0, child)
    child.text = text


class _ValueMender:
    """Takes out each value that cannot be used."""

    def __init__(self, root: Element, odd_rows: OddRows) -> None:
        self._odd_rows = odd_rows
        dates = [*root.iterfind("StartDate"), *root.iterfind("Tasks/Task/Start")]
        dates += root.iterfind("Tasks/Task/Finish")
        years = plausible_years(element.text or "" for element in dates)
        tests: dict[str, Test] = {
            **dict.fromkeys(_DATE_TAGS, lambda text: text == "NA" or year_of(text) in years),
            **dict.fromkeys(
                _OPEN_ENDED_DATE_TAGS, lambda text: text == "NA" or bool(year_of(text))
            ),
            **dict.fromkeys(_DURATION_TAGS, _is_duration),
            **dict.fromkeys(_FLAG_TAGS, lambda text: text in ("true", "false") or is_number(text)),
            **dict.fromkeys(_NUMBER_TAGS, is_number),
        }
        for tag, (least, most) in _RANGES.items():
            tests[tag] = partial(is_number, least=least, most=most)
        # Most values come many times over.
        self._tests = {tag: cache(test) for tag, test in tests.items()}

    def mend_own_values(self, element: Element, label: str) -> list[str]:
        """Mend an element's single values, and give the tags of those that were taken out."""
        odd_values = []
        for child in element:
            test = self._tests.get(child.tag)
            if test and child.text and child.text.strip() and not test(child.text.strip()):
                odd_values.append(child)
        for child in odd_values:
            self._take_out(element, child, label)
        return [child.tag for child in odd_values]

    def _take_out(self, parent: Element, value: Element, label: str) -> None:
        self._odd_rows.value(label, value.tag, " ".join("".join(value.itertext()).split()))
        parent.remove(value)

    def mend_row(self, row: Element) -> None:
        """Mend the values of a task, calendar, resource or assignment, and those of its parts."""
        label = _label(row)
        for element in [element for element in row.iter() if len(element)]:
            taken_out = self.mend_own_values(element, label)
            if element is row and "Duration" in taken_out:
                _restore_duration(row)
            if element.tag == "PredecessorLink":
                self._mend_link_type(element, label)
            elif element.tag == "WorkingTimes":
                self._mend_working_times(element, label)

    def _mend_link_type(self, link: Element, label: str) -> None:
        for link_type in link.findall("Type"):
            if read_int(link, "Type") not in range(len(LINK_TYPES)):
                self._take_out(link, link_type, label)

    def _mend_working_times(self, periods: Element, label: str) -> None:
        for period in list(periods):
            times = [period.findtext("FromTime", ""), period.findtext("ToTime", "")]
            if any(times) and not all(map(is_time_of_day, times)):
                self._take_out(periods, period, label)


def _is_duration(text: str) -> bool:
    """Whether `text` is a duration such as PT8H30M0S, and not a negative or endless one."""
    if not _DURATION.fullmatch(text):
        return False
    return minutes_of(text) <= MOST_HOURS * 60


def _restore_duration(task: Element) -> None:
    """Give a task that lost its duration the sum of its actual and remaining ones."""
    actual = read_minutes(task, "ActualDuration") or 0
    remaining = read_minutes(task, "RemainingDuration") or 0
    duration = Element("Duration")
    duration.text = duration_text(actual + remaining)
    tags = [child.tag for child in task]
    task.insert(tags.index("DurationFormat") if "DurationFormat" in tags else len(tags), duration)


def _restore_outline_levels(tasks: list[Element], with_level: set[Element]) -> None:
    """Give each task that lost its level the one that its neighbours imply.

    The default level could turn it, or the task above it, into a summary.
    """
    for index, task in enumerate(tasks):
        if task not in with_level or task.find("OutlineLevel") is not None:
            continue
        level = 1
        if read_int(task, "Summary") and index + 1 < len(tasks):
            level = read_int(tasks[index + 1], "OutlineLevel", 1) - 1
        elif index:
            above = tasks[index - 1]
            level = read_int(above, "OutlineLevel", 1) + read_int(above, "Summary")
        _set(task, "OutlineLevel", str(max(1, level)))


def _mend_uids(root: Element, path: str, odd_rows: OddRows) -> None:
    """Give a new UID to each row that has none, or an earlier row's. A mere copy is dropped."""
    table, _, tag = path.partition("/")
    for parent in root.iterfind(table):
        rows = [row for row in parent.iterfind(tag) if not read_int(row, "IsNull")]
        # A new UID must not pick up the references to the one that was lost.
        mentions = [*parent.iter("UID"), *root.iter(f"{tag}UID"), *parent.iter("PredecessorUID")]
        new_uids = keys_above([element.text or "" for element in mentions])
        first_with_uid: dict[int, Element] = {}
        for row in rows:
            has_uid = bool(row.findtext("UID", "").strip())
            first = first_with_uid.setdefault(read_int(row, "UID"), row) if has_uid else None
            if first is row:
                continue
            odd_rows.key(_label(row))
            if first is not None and list(first.itertext()) == list(row.itertext()):
                parent.remove(row)
            else:
                _set(row, "UID", next(new_uids))


def _name_lost_references(root: Element, project_label: str, odd_rows: OddRows) -> None:
    """Name each row that refers to one that the file lacks. Links are left to the reader."""
    calendars, tasks, resources, assignments = (root.findall(path) for path in _ROW_PATHS)
    # Project keeps a nameless resource for work that nobody is assigned to.
    named_resources = [resource for resource in resources if resource.findtext("Name")]
    references = (
        ([root, *tasks, *named_resources], "CalendarUID", calendars),
        (calendars, "BaseCalendarUID", calendars),
        (assignments, "TaskUID", tasks),
        (assignments, "ResourceUID", resources),
    )
    for rows, tag, targets in references:
        known_uids = {read_int(target, "UID") for target in targets}
        for row in rows:
            uid = read_int(row, tag)
            text = row.findtext(tag, "").strip()
            is_lost = uid > 0 and uid not in known_uids  # 0 and less stand for none
            if is_lost or (tag == "TaskUID" and not text):
                odd_rows.reference(project_label if row is root else _label(row), tag, text)
