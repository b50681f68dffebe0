"""What an importer gives: a plan, what it could not carry over, and the source's own results to compare with."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from pn_excel.engine.results.schedule import Difference, Schedule, ScheduledActivity, last_day
from pn_excel.plan import NOWHERE, Activity, Calendar, Constraint, Length, Plan, PlanError, Problem, Span, limits

COMPARED = ("Early start", "Early finish", "Late start", "Late finish", "Total float")


class Stored(NamedTuple):
    """The source's results. For started work the starts are those of the part that remains."""

    early_start: date | None = None
    early_finish: date | None = None
    late_start: date | None = None
    late_finish: date | None = None
    total_float: float | None = None  # in days


class Remarks:
    """One note for each kind of loss, naming everything that it touches."""

    def __init__(self) -> None:
        self._subjects: dict[str, list[str]] = defaultdict(list)

    def add(self, key: str, subject: str = "") -> None:
        self._subjects[key].append(subject)

    def problems(self) -> list[Problem]:
        return [
            Problem(key, NOWHERE, {"subjects": list(dict.fromkeys(found))}, "note")
            for key, found in self._subjects.items()
        ]


@dataclass
class Imported:
    plan: Plan
    stored: dict[str, Stored]
    problems: list[Problem]
    # Dates that the source keeps even against its relations. Each becomes mandatory if we would miss it.
    firm: dict[str, Constraint] = field(default_factory=dict)


@dataclass
class Comparison:
    """Over the unfinished activities for which the source stored something."""

    compared: int = 0
    same_early: int = 0
    same_late: int = 0
    same_float: int = 0
    same: int = 0
    differences: list[Difference] = field(default_factory=list)


def check_size(activities: int, relations: int) -> None:
    """From a count in the text, so that too large a file is refused before it is parsed."""
    if activities > limits.ACTIVITIES:
        raise PlanError.of("too_many_activities", limit=limits.ACTIVITIES)
    if relations > limits.RELATIONS:
        raise PlanError.of("too_many_relations", limit=limits.RELATIONS)


def length_of(minutes: float, day: int) -> Length:
    """In days where that is exact and short, so that the plan reads as the planner knows it."""
    minutes = round(minutes)
    if minutes * 1000 % day == 0:
        return minutes / day
    return Span(minutes / 60, "h") if minutes % 3 == 0 else Span(minutes, "min")


def elapsed_of(minutes: float) -> Span:
    length = length_of(minutes, 24 * 60)
    return replace(length, elapsed=True) if isinstance(length, Span) else Span(length, elapsed=True)


def exact(moment: datetime, calendar: Calendar, is_finish: bool) -> date:
    """A cell cannot tell midnight from its whole day. This is the same time in a form that survives."""
    if moment.time() != time():
        return moment
    if not is_finish:
        return moment.date()
    works_on = any(begin == 0 for begin, _ in calendar.week[moment.weekday()])
    return last_day(moment) if works_on else moment + timedelta(minutes=1)


def dated_constraint(kind: str, moment: datetime, calendar: Calendar) -> Constraint:
    when = exact(moment, calendar, is_finish="finish" in kind)
    if kind == "finish no later than" and moment.time() == time():
        when = last_day(moment)
    return Constraint(kind, when)  # type: ignore[arg-type]


def within_data_date(activity: Activity, data_date: date, remarks: Remarks) -> Activity:
    """Other programs tolerate actuals that are missing, reversed or in the future. A plan does not."""
    start, finish = activity.actual_start or activity.actual_finish, activity.actual_finish
    if start is None:
        return activity
    start, finish = (
        data_date if when and when.toordinal() > data_date.toordinal() else when for when in (start, finish)
    )
    if start and finish and _sortable(finish) < _sortable(start):
        start = finish
    if (start, finish) != (activity.actual_start, activity.actual_finish) and activity.actual_start:
        remarks.add("import_actuals_moved", activity.id)
    return replace(activity, actual_start=start, actual_finish=finish)


def _sortable(when: date) -> datetime:
    return when if isinstance(when, datetime) else datetime.combine(when, time())


def earliest(dates: Iterable[date | None]) -> date | None:
    return min(filter(None, dates), key=_sortable, default=None)


def latest(dates: Iterable[date | None]) -> date | None:
    return max(filter(None, dates), key=_sortable, default=None)


def unique_name(wanted: str, taken: set[str]) -> str:
    """Names that differ only in case are the same to a planner, and to our reader."""
    name, number = wanted, 1
    while name.casefold() in taken:
        number += 1
        name = f"{wanted}~{number}"
    taken.add(name.casefold())
    return name


def _pairs(each: ScheduledActivity, stored: Stored) -> Iterator[tuple[str, date | float | None, date | float | None]]:
    ours = each.resumes, each.early_finish, each.resumes_late, each.late_finish, each.total_float
    return zip(COMPARED, stored, ours, strict=True)


def _agrees(schedule: Schedule, each: ScheduledActivity, title: str, source: date | float, ours: date | float) -> bool:
    if isinstance(source, datetime) and isinstance(ours, datetime):
        # Friday's close and Monday's opening are one time, which programs spell either way in late dates.
        return source == ours or (title.startswith("Late") and schedule.working_minutes(each.id, source, ours) == 0)
    if isinstance(source, date) and isinstance(ours, datetime):
        return source == (last_day(ours, each.early_start) if "finish" in title else ours.date())
    return isinstance(source, int | float) and isinstance(ours, int | float) and abs(source - ours) < 0.005


def compare(schedule: Schedule, stored: dict[str, Stored]) -> Comparison:
    comparison = Comparison()
    for each in schedule.activities:
        if each.status == "complete" or not any(stored.get(each.id, ())):
            continue
        differences = [
            Difference(each, title, source, ours)
            for title, source, ours in _pairs(each, stored[each.id])
            if source is not None and ours is not None and not _agrees(schedule, each, title, source, ours)
        ]
        kinds = {difference.title.split()[0] for difference in differences}
        comparison.compared += 1
        comparison.same += not kinds
        comparison.same_early += "Early" not in kinds
        comparison.same_late += "Late" not in kinds
        comparison.same_float += "Total" not in kinds
        comparison.differences += differences
    return comparison
