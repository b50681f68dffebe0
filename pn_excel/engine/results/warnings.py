"""The warnings and notes about a plan that could be scheduled all the same."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from pn_excel.engine.lp.solution import Times
from pn_excel.engine.network.links import Link
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.tasks import Task, is_elapsed
from pn_excel.engine.results.dates import Dates
from pn_excel.engine.results.schedule import ScheduledRelation
from pn_excel.engine.time.clock import DAY, datetime_of, moment_of
from pn_excel.plan import NOWHERE, Problem
from pn_excel.plan.dates import day_of, latest
from pn_excel.plan.limits import HOLIDAY_YEARS
from pn_excel.plan.problem import Severity
from pn_excel.plan.span import as_span


def warnings_about(
    network: Network, dates: Dates, relations: Sequence[ScheduledRelation]
) -> Iterator[Problem]:
    """Yield the schedule's warnings and notes. `relations` holds the result of each link."""
    yield from _missed_constraints(network, dates.times)
    yield from _missed_deadline(network, dates.times)
    yield from _finish_beyond_known_holidays(network, dates.times)
    yield from _broken_relations(network, relations)
    yield from _assumed_progress(network)
    yield from _overruled_progress(network)
    yield from _remaining_of_finished_work(network)
    yield from _elapsed_remaining_of_working_time(network)
    yield from _work_in_the_past(network, dates)
    yield from _uneven_days(network)
    yield from _pauses_beyond_work(network)


def _pauses_beyond_work(network: Network) -> Iterator[Problem]:
    """Warn of each activity with a stated pause after more work than it has."""
    for task in network.tasks:
        if not task.has_stated_pauses:
            continue
        activity = task.activity
        work = max(task.duration, task.remaining)
        if any(task.clock.minutes(pause.after) > work for pause in activity.pauses):
            yield Problem.at(
                activity.source, "duration", "pause_beyond_work", "warning", activity=activity.label
            )


def _missed_constraints(network: Network, times: Times) -> Iterator[Problem]:
    """Warn of each early date that lies after the latest that a typed constraint allows."""
    for task, windows in network.windows.items():
        for window in windows:
            is_from_levelling = window.constraint.resource != ""
            if window.latest is None or is_from_levelling:
                continue
            moment = network.ends[window.node].moment(times.early[window.node])
            minutes_late = task.clock.count(moment) - task.clock.count(window.latest)
            if minutes_late > 0:
                yield Problem.at(
                    task.activity.source,
                    "constraint_date",
                    "constraint_missed",
                    "warning",
                    activity=task.activity.label,
                    days=minutes_late / task.clock.day,
                )


def _missed_deadline(network: Network, times: Times) -> Iterator[Problem]:
    plan = network.plan
    if plan.deadline is None:
        return
    project = network.clocks.project
    deadline = network.clocks.last_moment(plan.deadline)
    minutes_late = project.count(times.finish) - project.count(deadline)
    if minutes_late > 0:
        place = plan.places.get("deadline", NOWHERE)
        yield Problem("deadline_missed", place, {"days": minutes_late / project.day}, "warning")


def _finish_beyond_known_holidays(network: Network, times: Times) -> Iterator[Problem]:
    """Warn if the job runs past the last year for which public holidays were looked up."""
    plan = network.plan
    if not plan.start or not any(calendar.country for calendar in plan.calendars):
        return
    last_year = plan.start.year + HOLIDAY_YEARS[-1]
    if datetime_of(times.finish).year > last_year:
        yield Problem("holidays_end", NOWHERE, {"year": last_year}, "warning")


def _broken_relations(
    network: Network, relations: Sequence[ScheduledRelation]
) -> Iterator[Problem]:
    """Yield the problems of the typed relations, each at the cell of its lag."""
    for link, scheduled in zip(network.links, relations, strict=True):
        keeps_minimum = (scheduled.min_slack or 0) >= 0
        has_maximum = scheduled.max_slack is not None
        if keeps_minimum and not has_maximum:
            continue
        if link.is_from_planner and not link.relation.crew:
            yield from _broken_lags(link, scheduled)
            yield from _negative_gap_under_maximum_alone(link, scheduled)


def _broken_lags(link: Link, scheduled: ScheduledRelation) -> Iterator[Problem]:
    """Warn of a lag that an actual date, a mandatory date or as-late-as-possible work breaks."""
    has_actual_date = link.actual_tail is not None or link.actual_head is not None
    cause = "actual" if has_actual_date else "mandatory"
    min_slack = scheduled.min_slack or 0
    if min_slack < 0 and not _follows_on_same_day(link):
        key = f"{cause}_breaks_min_lag"
        is_delayed = link.predecessor.has_constraint("as late as possible")
        if is_delayed and not has_actual_date and not link.successor.is_fixed:
            key = "delay_breaks_min_lag"
        yield _lag_problem(link, "min_lag", key, -min_slack, "warning")
    max_slack = scheduled.max_slack or 0
    if max_slack < 0:
        yield _lag_problem(link, "max_lag", f"{cause}_breaks_max_lag", -max_slack, "warning")


def _negative_gap_under_maximum_alone(
    link: Link, scheduled: ScheduledRelation
) -> Iterator[Problem]:
    """Suggest a minimum of 0 where a successor comes first, since a maximum lag implies none."""
    if link.min_lag or not link.max_lag or scheduled.gap is None:
        return
    if scheduled.gap < 0 <= link.max_lag.minutes:
        yield _lag_problem(link, "min_lag", "max_lag_alone", -scheduled.gap, "note")


def _lag_problem(link: Link, column: str, key: str, days: float, severity: Severity) -> Problem:
    """Make a problem at a lag's column, or at the Predecessors cell if it was typed there."""
    relation = link.relation
    place = relation.source.place(column, "predecessors") if relation.source else NOWHERE
    values = {
        "predecessor": link.predecessor.activity.label,
        "successor": link.successor.activity.label,
        "type": relation.type,
        "days": days,
    }
    return Problem(key, place, values, severity)


def _follows_on_same_day(link: Link) -> bool:
    """Whether both ends have the same bare actual date, with no lag to wait for.

    A predecessor that finished on 3 May and a successor that started on 3 May seem to overlap by a
    day. With no times of day, they are taken to have followed each other.
    """
    if link.min_lag is None or link.min_lag.minutes > 0:
        return False
    predecessor = link.predecessor.activity
    successor = link.successor.activity
    kind = link.relation.type
    tail_date = predecessor.actual_finish if kind.startswith("F") else predecessor.actual_start
    head_date = successor.actual_finish if kind.endswith("F") else successor.actual_start
    if head_date is None or isinstance(head_date, datetime):
        return False
    return tail_date == head_date


def _assumed_progress(network: Network) -> Iterator[Problem]:
    """Report progress that is ignored with no actual start, or assumed with no figure for it."""
    for task in network.tasks:
        activity = task.activity
        source = activity.source
        if task.actual_start is not None:
            has_figure = activity.remaining is not None or activity.percent_complete is not None
            if not has_figure and not task.is_finished:
                yield Problem.at(
                    source,
                    "remaining",
                    "remaining_assumed",
                    "note",
                    activity=activity.label,
                    days=task.remaining / task.clock.day,
                )
        elif activity.percent_complete:
            yield Problem.at(
                source, "percent_complete", "percent_ignored", "warning", activity=activity.label
            )
        elif activity.remaining == 0 and task.duration:
            yield Problem.at(
                source, "remaining", "remaining_ignored", "warning", activity=activity.label
            )


def _remaining_of_finished_work(network: Network) -> Iterator[Problem]:
    """Name in one note the work that has an actual finish, and yet a Remaining above 0."""
    if not network.has_progress:
        return
    activities = []
    for task in network.tasks:
        activity = task.activity
        if activity.actual_finish and activity.remaining and as_span(activity.remaining).amount:
            activities.append(activity)
    if activities:
        subjects = [activity.label for activity in activities]
        yield Problem.at(
            activities[0].source, "remaining", "remaining_after_finish", "note", subjects=subjects
        )


def _elapsed_remaining_of_working_time(network: Network) -> Iterator[Problem]:
    """Warn of each Remaining in elapsed time whose hours are spent on a shorter working day."""
    for task in network.tasks:
        activity = task.activity
        if task.is_finished or not is_elapsed(activity.remaining):
            continue
        if task.remaining and task.clock.day < DAY:
            yield Problem.at(
                activity.source,
                "remaining",
                "remaining_elapsed",
                "warning",
                activity=activity.label,
                days=task.remaining / task.clock.day,
            )


def _overruled_progress(network: Network) -> Iterator[Problem]:
    """Where two cells say how much work remains, name the one that lost."""
    if not (network.has_progress or network.windows):
        return
    for task in network.tasks:
        activity = task.activity
        if task.is_finished:
            continue
        if activity.constraints and task.has_constraint("expected finish"):
            column, key = "remaining", "expected_finish_decides"
        elif task.is_started and _percent_contradicts_remaining(task):
            column, key = "percent_complete", "remaining_decides"
        else:
            continue
        days = task.remaining / task.clock.day
        yield Problem.at(activity.source, column, key, "note", activity=activity.label, days=days)


def _percent_contradicts_remaining(task: Task) -> bool:
    """Whether the percent complete and the remaining duration differ by more than a day."""
    activity = task.activity
    if activity.remaining is None or not activity.percent_complete:
        return False
    remaining_by_percent = task.duration * (1 - activity.percent_complete / 100)
    difference = remaining_by_percent - task.remaining
    return abs(difference) > task.clock.day


def _work_in_the_past(network: Network, dates: Dates) -> Iterator[Problem]:
    """Warn of open work that lies before the data date, under rules that leave it there.

    With no data date, the latest actual date shows how far the job has come.
    """
    if network.rules.data_date_moves_work:
        return
    plan = network.plan
    today = plan.data_date or latest(plan.actual_dates)
    if today is None:
        return
    overdue = _overdue_ids(network, dates, moment_of(today))
    if not overdue:
        return

    if plan.data_date:
        key, setting = "work_before_data_date", "move_to_data_date"
    else:
        key, setting = "work_before_last_actual", "data_date"
    values = {"count": len(overdue), "date": day_of(today), "subjects": overdue}
    yield Problem(key, plan.places.get(setting, NOWHERE), values, "warning")


def _overdue_ids(network: Network, dates: Dates, now: int) -> list[str]:
    """Return the IDs of the tasks whose remaining work starts before `now`, most overdue first."""
    minutes_overdue = {}
    for task in network.tasks:
        if task.is_finished:
            continue
        minutes = task.clock.count(now) - task.clock.count(dates.early[task.start])
        if minutes > 0:
            minutes_overdue[task.id] = minutes
    return sorted(minutes_overdue, key=lambda task_id: -minutes_overdue[task_id])


def _uneven_days(network: Network) -> Iterator[Problem]:
    """Say how many hours count as a day, on each calendar whose shifts differ in length."""
    if not network.rules.keeps_whole_days:
        return
    for calendar in network.plan.calendars:
        if len(calendar.shift_lengths) > 1:
            hours = calendar.minutes_per_day / 60
            yield Problem.at(
                calendar.source, "hours", "uneven_days", "note", name=calendar.name, hours=hours
            )
