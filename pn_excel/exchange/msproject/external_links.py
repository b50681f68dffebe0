"""Hold the tasks that follow a task of another project, at the dates which the file has for that.

Project keeps a copy of each such predecessor as an external task. Its dates are inputs here, since
the project that decides them is not in the file.
"""

from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

from pn_excel.engine.time.clock import datetime_of, moment_of
from pn_excel.engine.time.lags import Lag
from pn_excel.exchange.calendars import clock_of_calendar
from pn_excel.exchange.imported import dated_constraint
from pn_excel.exchange.msproject.mspdi import (
    LINK_TYPES,
    NO_UID,
    TENTHS_PER_MINUTE,
    is_elapsed,
    is_percent,
    read_datetime,
    read_int,
    read_minutes,
)
from pn_excel.plan import Calendar, Constraint
from pn_excel.plan.calendar import ALWAYS


def dated_external_tasks(root: Element) -> dict[int, Element]:
    """The file's active external tasks that have both their dates, by UID."""
    return {
        read_int(task, "UID"): task
        for task in root.iterfind("Tasks/Task")
        if read_int(task, "ExternalTask") and read_int(task, "Active", 1)
        if read_datetime(task, "Start") and read_datetime(task, "Finish")
    }


def external_constraints(
    task: Element, external_tasks: Mapping[int, Element], calendar: Calendar
) -> Iterator[Constraint]:
    """A "no earlier than" for each of a task's links from one of `external_tasks`."""
    for link in task.iterfind("PredecessorLink"):
        predecessor = external_tasks.get(read_int(link, "PredecessorUID", NO_UID))
        if predecessor is None:
            continue
        link_type = LINK_TYPES[read_int(link, "Type", LINK_TYPES.index("FS"))]
        when = read_datetime(predecessor, "Finish" if link_type.startswith("F") else "Start")
        assert when is not None
        due = datetime_of(_lag(link, predecessor, calendar).after(moment_of(when)))
        if link_type.endswith("F"):
            yield dated_constraint("finish no earlier than", due, calendar)
        else:
            yield dated_constraint("start no earlier than", due, calendar)


def _lag(link: Element, predecessor: Element, calendar: Calendar) -> Lag:
    lag_format = read_int(link, "LagFormat")
    minutes = read_int(link, "LinkLag") / TENTHS_PER_MINUTE
    if is_percent(lag_format):
        minutes = read_int(link, "LinkLag") / 100 * (read_minutes(predecessor, "Duration") or 0)
    return Lag(round(minutes), clock_of_calendar(ALWAYS if is_elapsed(lag_format) else calendar))
