"""A Microsoft Project XML file as a Plan. Stored results go into the comparison, and nowhere else."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cache
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pn_excel.exchange.calendars import UsedCalendars, calendar_of, combined
from pn_excel.exchange.imported import (
    Imported,
    Remarks,
    Stored,
    check_size,
    dated_constraint,
    elapsed_of,
    exact,
    latest,
    length_of,
    unique_name,
    within_data_date,
)
from pn_excel.exchange.msproject.calendars import week_and_days
from pn_excel.exchange.msproject.mspdi import (
    CONSTRAINTS,
    ID_ALIAS,
    LINK_TYPES,
    NAMESPACE,
    is_elapsed,
    minutes,
    moment,
    number,
)
from pn_excel.plan import Activity, Calendar, Constraint, Heading, Length, Plan, PlanError, Relation, Span
from pn_excel.plan.calendar import ALWAYS
from pn_excel.plan.wbs import without_summaries
from pn_excel.sheets.reading.text import plain

Path = tuple[str, ...]


def _parsed(text: str, file: str) -> Element:
    if "<!DOCTYPE" in text:
        raise PlanError.of("unsafe_xml", file=file)
    if NAMESPACE not in text[:5000]:
        raise PlanError.of("import_p6_xml" if "APIBusinessObjects" in text[:5000] else "import_foreign", file=file)
    check_size(text.count("<Task>"), text.count("<PredecessorLink>"))
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml.*?\?>", "", text))
    except ElementTree.ParseError:
        raise PlanError.of("import_truncated", file=file) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


class _Project:
    def __init__(self, root: Element, remarks: Remarks) -> None:
        self.root, self.remarks = root, remarks
        self.day = number(root, "MinutesPerDay") or 480
        self._calendar_elements = {number(each, "UID"): each for each in root.iterfind("Calendars/Calendar")}
        self._calendar = cache(self._read_calendar)
        self._combined = cache(lambda keys: combined([self._calendar(key) for key in keys], self.day))
        self.calendars = UsedCalendars(self._calendar(number(root, "CalendarUID", 1)))
        self.firm: dict[str, Constraint] = {}
        aliases = root.iterfind("ExtendedAttributes/ExtendedAttribute")
        self._id_field = next(
            (each.findtext("FieldID") for each in aliases if each.findtext("Alias") == ID_ALIAS), None
        )
        workers = (
            each for each in root.iterfind("Resources/Resource") if number(each, "Type", 1) == 1 and number(each, "UID")
        )
        theirs = {number(each, "UID"): number(each, "CalendarUID", -1) for each in workers}
        self._resource_calendars: dict[int, set[int]] = defaultdict(set)
        for each in root.iterfind("Assignments/Assignment"):
            if (key := theirs.get(number(each, "ResourceUID"), -1)) in self._calendar_elements:
                self._resource_calendars[number(each, "TaskUID")].add(key)
        if theirs:
            remarks.add("import_no_resources")

    def _read_calendar(self, key: int) -> Calendar:
        element = self._calendar_elements.get(key)
        name = (element.findtext("Name") if element is not None else None) or "Standard"
        week, days = week_and_days(key, self._calendar_elements)
        if not any(week):
            self.remarks.add("import_calendar_missing", name)
        return calendar_of(name, week if any(week) else Calendar().week, days, self.day)

    def id_of(self, task: Element) -> str:
        own = (
            each.findtext("Value")
            for each in task.iterfind("ExtendedAttribute")
            if each.findtext("FieldID") == self._id_field
        )
        return plain(next(own, None) or task.findtext("ID") or task.findtext("UID") or "")

    def calendar_of(self, task: Element, name: str) -> Calendar:
        """With no calendar of its own, a task goes on whenever any of its resources works."""
        if number(task, "CalendarUID", -1) in self._calendar_elements:
            return self.calendars.use(self._calendar(number(task, "CalendarUID")))
        keys = self._resource_calendars.get(number(task, "UID"))
        if not keys or not minutes(task, "Duration"):
            return self.calendars.project
        calendar = self.calendars.use(self._combined(tuple(sorted(keys))), even_if_alike=False)
        if calendar is not self.calendars.project:
            self.remarks.add("import_resource_calendar", name)
        return calendar

    def _length(self, task: Element, amount: float) -> Length:
        return (
            elapsed_of(amount) if amount and is_elapsed(number(task, "DurationFormat")) else length_of(amount, self.day)
        )

    def constraints(self, task: Element, name: str, calendar: Calendar) -> Iterator[Constraint]:
        kind, when = CONSTRAINTS[number(task, "ConstraintType")], moment(task, "ConstraintDate")
        typed_start = moment(task, "ManualStart") or moment(task, "Start")
        if number(task, "Manual") and typed_start and not number(task, "Summary"):  # then the start is an input
            self.remarks.add("import_manual", name)
            yield dated_constraint("manual start", typed_start, calendar)
        elif kind == "as late as possible":
            self.remarks.add("import_late_as_possible", name)
            yield Constraint("as late as possible")
        elif kind and when:
            honoured, end = number(self.root, "HonorConstraints", 1), "finish" if "finish" in kind else "start"
            if honoured and "no later" in kind:
                self.firm[name] = dated_constraint(f"mandatory {end}", when, calendar)
            yield dated_constraint(f"{end} on" if "mandatory" in kind and not honoured else kind, when, calendar)
        if moment(task, "ActualStart") and not moment(task, "ActualFinish") and (resume := moment(task, "Resume")):
            yield dated_constraint("resume no earlier than", resume, calendar)
        if deadline := moment(task, "Deadline"):
            yield dated_constraint("finish no later than", deadline, calendar)

    def activity(self, task: Element, name: str, wbs: Path, inherited: list[Constraint]) -> Activity:
        calendar = self.calendar_of(task, name)
        start, finish = moment(task, "ActualStart"), moment(task, "ActualFinish")
        duration, remaining = minutes(task, "Duration") or 0, minutes(task, "RemainingDuration")
        if remaining is None:
            remaining = duration * (1 - number(task, "PercentComplete") / 100)
        timing = ALWAYS if is_elapsed(number(task, "DurationFormat")) else calendar
        constraints = [*self.constraints(task, name, timing), *inherited]
        if start:  # the start is a fact, which leaves room for the others
            constraints = [each for each in constraints if "start" not in each.type]
        if len(constraints) > 2:
            self.remarks.add("import_constraint_dropped", name)
        if number(task, "LevelingDelay"):
            self.remarks.add("import_levelling", name)
        return Activity(
            name,
            self._length(task, duration),
            task.findtext("Name") or "",
            wbs=wbs,
            calendar=self.calendars.cell(calendar),
            constraints=tuple(constraints[:2]),
            actual_start=start and exact(start, timing, is_finish=False),
            actual_finish=finish and exact(finish, timing, is_finish=True),
            remaining=self._length(task, remaining) if start and not finish and duration else None,
        )

    def relations(self, task: Element, names: dict[int, str]) -> Iterator[Relation]:
        name = names[number(task, "UID")]
        for link in task.iterfind("PredecessorLink"):
            before, unit, amount = (
                names.get(number(link, "PredecessorUID", -1)),
                number(link, "LagFormat"),
                number(link, "LinkLag"),
            )
            if before is None or number(link, "CrossProject"):
                self.remarks.add("import_external_relation", name)
                continue
            lag = elapsed_of(amount / 10) if amount and is_elapsed(unit) else length_of(amount / 10, self.day)
            yield Relation(
                before, name, LINK_TYPES[number(link, "Type", 1)], Span(amount, "%") if unit % 32 in (19, 20) else lag
            )


def _scheduled_tasks(root: Element, project: _Project) -> Iterator[Element]:
    for task in root.iterfind("Tasks/Task"):
        if not number(task, "Active", 1) or number(task, "ExternalTask"):
            project.remarks.add("import_inactive", project.id_of(task))
        elif not number(task, "IsNull") and (number(task, "UID") or number(task, "OutlineLevel")):  # 0 is the project
            yield task


def _stored(task: Element) -> Stored:
    """Total slack is left out: files converted from .mpp hold unreliable values for it."""
    es, ef = moment(task, "EarlyStart") or moment(task, "Start"), moment(task, "EarlyFinish") or moment(task, "Finish")
    if moment(task, "ActualStart"):
        return Stored(None, ef, None, moment(task, "LateFinish"))
    return Stored(es, ef, moment(task, "LateStart"), moment(task, "LateFinish"))


def read_mspdi(text: str, file: str, remarks: Remarks) -> Imported:
    root = _parsed(text, file)
    project = _Project(root, remarks)
    tasks, taken, usual = list(_scheduled_tasks(root, project)), set[str](), project.calendars.project
    levels = [number(task, "OutlineLevel", 1) for task in tasks]
    is_summary = [following > level for level, following in zip(levels, [*levels[1:], 0], strict=False)]
    names: dict[int, str] = {}
    for index in sorted(range(len(tasks)), key=is_summary.__getitem__):  # activities have first choice
        names[number(tasks[index], "UID")] = unique_name(project.id_of(tasks[index]) or "?", taken)

    activities, headings, summaries, stored = [], [], {}, {}
    above: list[tuple[int, Path, list[Constraint]]] = [(-1, (), [])]
    children: Counter[Path] = Counter()
    for task, level, has_children in zip(tasks, levels, is_summary, strict=True):
        while above[-1][0] >= max(0, level):
            above.pop()
        name, (_, wbs, inherited) = names[number(task, "UID")], above[-1]
        if not has_children:
            activities.append(project.activity(task, name, wbs, inherited))
            stored[name] = _stored(task)
            continue
        children[wbs] += 1
        summaries[name] = wbs = (*wbs, f"{wbs[-1]}.{children[wbs]}" if wbs else str(children[wbs]))
        headings.append(Heading(wbs, task.findtext("Name") or ""))
        above.append((level, wbs, [*project.constraints(task, name, usual), *inherited]))
    if not activities:
        raise PlanError.of("import_empty", file=file)
    typed = [relation for task in tasks for relation in project.relations(task, names)]
    relations, about_summaries = without_summaries(activities, typed, summaries)

    start = moment(root, "StartDate")
    if start is None:
        raise ValueError("the project has no start")
    if not number(root, "ScheduleFromStart", 1):
        remarks.add("import_option", "Schedule from project finish date")
    data_date = _data_date(root, activities, remarks)
    plan = Plan(
        [within_data_date(each, data_date, remarks) for each in activities] if data_date else activities,
        relations,
        name=root.findtext("Title") or (root.findtext("Name") or "").removesuffix(".xml"),
        start=exact(start, usual, is_finish=False),
        calendars=project.calendars.all(),
        calendar=usual.name,
        lag_calendar="successor",
        data_date=data_date,
        lag_from_actual_start=bool(data_date),
        p6_calendar_rules=True,
        headings=headings,
    )
    problems = [*remarks.problems(), *(replace(each, severity="note") for each in about_summaries)]
    return Imported(plan, stored, problems, project.firm)


def _data_date(root: Element, activities: list[Activity], remarks: Remarks) -> date | None:
    """Project moves no work to its status date unless asked, so with no progress that date means nothing."""
    last = latest(when for each in activities for when in (each.actual_start, each.actual_finish))
    status = moment(root, "StatusDate")
    if status and not last:
        remarks.add("import_option", "Status date")
    elif last and (not status or status.toordinal() < last.toordinal()):
        remarks.add("import_data_date_assumed")
        return last
    return status if last else None
