"""Restate the order of each crew's work as ordinary relations.

From each of a crew's activities, an FS relation leads to its next. A crew that never waits has a
maximum lag of 0 on each.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from pn_excel.engine.time.clock import DAY, moment_of
from pn_excel.plan import Activity, Plan, Relation, as_span
from pn_excel.plan.crews import crews_of


def with_crew_relations(plan: Plan) -> Plan:
    """Add the relations of a valid plan's crews, if its `crews` setting is chosen."""
    if not plan.crews or any(relation.crew for relation in plan.relations):
        return plan

    never_waits = plan.crews == "never wait"
    relations = list(plan.relations)
    for activities in crews_of(plan).values():
        relations += _relations_of(_in_working_order(activities), never_waits)
    if not never_waits:
        return replace(plan, relations=relations)
    continuous = [_continuous_in_crew(activity) for activity in plan.activities]
    return replace(plan, activities=continuous, relations=relations)


def _in_working_order(activities: Sequence[Activity]) -> list[Activity]:
    """A crew's finished work as it was done, and then its open work in the order of the rows."""
    finished = [activity for activity in activities if _is_finished(activity)]
    unfinished = [activity for activity in activities if not _is_finished(activity)]
    return sorted(finished, key=_finish_moment) + unfinished


def _is_finished(activity: Activity) -> bool:
    """Whether an activity has an actual finish, or is a milestone with an actual start."""
    if activity.actual_finish:
        return True
    has_work = as_span(activity.duration).amount or activity.remaining
    return activity.actual_start is not None and not has_work


def _finish_moment(activity: Activity) -> int:
    """When finished work ended. A bare date is taken as the end of that day."""
    finish = activity.actual_finish or activity.actual_start
    assert finish is not None
    if isinstance(finish, datetime):
        return moment_of(finish)
    return moment_of(finish) + DAY


def _relations_of(activities: Sequence[Activity], never_waits: bool) -> Iterator[Relation]:
    """Yield a relation from each of one crew's activities to the next.

    Started work has no maximum lag. It would stop work that is under way, and the crew would wait
    just as long.
    """
    for earlier, later in pairwise(activities):
        has_started = earlier.actual_start or earlier.actual_finish or later.actual_start
        max_lag = 0 if never_waits and not has_started else None
        yield Relation(earlier.id, later.id, "FS", 0, max_lag, crew=later.crew, source=later.source)


def _continuous_in_crew(activity: Activity) -> Activity:
    """Keep a crew's work from pausing, unless its own row allows that. A pause is waiting too."""
    if activity.crew and activity.interruptible is None:
        return replace(activity, interruptible=False)
    return activity
