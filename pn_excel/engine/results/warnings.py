"""What the planner should know about a schedule that was produced all the same."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from pn_excel.engine.lp.times import Times
from pn_excel.engine.network.links import Link
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.tasks import Task
from pn_excel.engine.results.schedule import ScheduledRelation
from pn_excel.engine.time.calendars import HOLIDAY_YEARS
from pn_excel.engine.time.clock import datetime_of
from pn_excel.plan import NOWHERE, Problem


def _is_same_day(link: Link, before: Task, after: Task) -> bool:
    """With no times of day, a handover within one day is in order."""
    first = before.activity.actual_finish if link.tail % 2 else before.activity.actual_start
    second = after.activity.actual_finish if link.head % 2 else after.activity.actual_start
    is_bare = second is not None and not isinstance(second, datetime)
    return is_bare and first == second and link.least is not None and link.least.minutes <= 0


def about_calendars(network: Network) -> Iterator[Problem]:
    for calendar in network.plan.calendars if not network.plan.p6_calendar_rules else ():
        if len({sum(end - begin for begin, end in hours) for hours in calendar.week if hours}) > 1:
            values = {"name": calendar.name, "hours": calendar.minutes_per_day / 60}
            yield Problem.at(calendar.source, "hours", "uneven_days", "note", **values)


def about_relations(network: Network, relations: Sequence[ScheduledRelation]) -> Iterator[Problem]:
    for link, each in zip(network.links, relations, strict=True):
        if each.max_slack is None and (each.min_slack or 0) >= 0:
            continue
        relation = each.relation
        before, after = network.tasks[link.tail // 2], network.tasks[link.head // 2]
        names = {"predecessor": before.activity.label, "successor": after.activity.label, "type": relation.type}
        cause = "mandatory" if network.fact(link.tail) is None and network.fact(link.head) is None else "actual"
        for lag, slack in (("min_lag", each.min_slack), ("max_lag", each.max_slack)):
            if slack is not None and slack < 0 and not (lag == "min_lag" and _is_same_day(link, before, after)):
                place = relation.source.place(lag, "predecessors") if relation.source else NOWHERE
                yield Problem(f"{cause}_breaks_{lag}", place, {**names, "days": -slack}, "warning")
        if link.least is None and each.gap is not None and each.gap < 0 <= (link.most.minutes if link.most else -1):
            place = relation.source.place("min_lag", "predecessors") if relation.source else NOWHERE
            yield Problem("max_lag_alone", place, {**names, "days": -each.gap}, "note")


def about_dates(network: Network, times: Times) -> Iterator[Problem]:
    plan, project = network.plan, network.clocks.project
    for index, windows in network.windows.items():
        task = network.tasks[index]
        for window in windows:
            node = 2 * index + window.end
            if window.latest is not None:
                moment = network.ends[node].moment(times.early[node])
                if (missed := task.clock.count(moment) - task.clock.count(window.latest)) > 0:
                    values = {"activity": task.activity.label, "days": missed / task.clock.day}
                    yield Problem.at(task.activity.source, "constraint_date", "constraint_missed", "warning", **values)
    if plan.deadline is not None:
        missed = project.count(times.finish) - project.count(network.clocks.last_moment(plan.deadline))
        if missed > 0:
            yield Problem(
                "deadline_missed", plan.places.get("deadline", NOWHERE), {"days": missed / project.day}, "warning"
            )
    if plan.start and any(calendar.country for calendar in plan.calendars):
        last_year = plan.start.year + HOLIDAY_YEARS[-1]
        if datetime_of(times.finish).year > last_year:
            yield Problem("holidays_end", NOWHERE, {"year": last_year}, "warning")


def about_progress(network: Network) -> Iterator[Problem]:
    for task in network.tasks:
        activity = task.activity
        if task.actual_start and not task.done and activity.remaining is None and activity.percent_complete is None:
            values = {"activity": activity.label, "days": task.work / task.clock.day}
            yield Problem.at(activity.source, "remaining", "remaining_assumed", "note", **values)
        elif task.actual_start is None and activity.percent_complete:
            yield Problem.at(activity.source, "percent_complete", "percent_ignored", "warning", activity=activity.label)
