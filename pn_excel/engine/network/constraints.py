"""A date constraint as the earliest and latest moment of one end of an activity."""

from datetime import date, datetime
from typing import NamedTuple

from pn_excel.engine.network.tasks import Task
from pn_excel.engine.time.calendars import Clocks
from pn_excel.engine.time.clock import DAY, moment_of
from pn_excel.plan import Constraint


class Window(NamedTuple):
    constraint: Constraint
    end: int  # 0 for the start, 1 for the finish
    earliest: int | None
    latest: int | None


def window_of(constraint: Constraint, task: Task, closes_day: bool, clocks: Clocks) -> Window | None:
    """`closes_day` is for a milestone that follows a day's work, and so is still on time at that day's close."""
    when, clock = constraint.when, task.clock
    if when is None or constraint.type == "as late as possible":
        return None
    end = int("finish" in constraint.type)
    if isinstance(when, datetime):
        earliest = latest = moment_of(when)
    elif not isinstance(when, date):
        count = clocks.project.minutes(when)
        earliest = latest = clocks.project.finish_at(count) if end else clocks.project.start_at(count)
    else:
        # On a day off, "no earlier" is the next working day and "no later" the one before.
        opening, close = clock.count(moment_of(when)), clock.count(moment_of(when) + DAY)
        if end and task.activity.type != "start milestone":
            earliest = clock.finish_at(clock.day_close(opening + 1))
        else:
            earliest = clock.start_at(opening)
        latest = moment_of(when) + DAY if end or closes_day else clock.start_at(clock.day_opening(close - 1))
        if "than" not in constraint.type and (opening == close or "mandatory" in constraint.type or not closes_day):
            earliest = latest = clock.finish_at(close) if end and opening == close else earliest
    return Window(
        constraint,
        end,
        None if "no later" in constraint.type else earliest,
        None if "no earlier" in constraint.type or constraint.type == "manual start" else latest,
    )
