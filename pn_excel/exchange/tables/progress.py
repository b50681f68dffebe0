"""Status words, percentages and P6's marks as actual dates, and the data date that they imply."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from pn_excel.exchange.tables.lines import Line
from pn_excel.plan.dates import day_of

_STRAY_DAYS = 60  # an actual date this far after all others is not the data date
_NEXT_UP_DAYS = 14


def is_complete(line: Line) -> bool:
    return line.status == "complete" or line.percent == 100 or line.finish_mark == "A" or line.actual_finish is not None


def is_under_way(line: Line) -> bool:
    is_begun = line.status == "in progress" or line.percent or line.start_mark == "A" or line.actual_start
    return bool(is_begun) and not is_complete(line)


class DataDate(NamedTuple):
    day: date
    set_by: Line
    is_next_start: bool  # and not an actual date, or the point that work under way has reached


def _last_actual(line: Line) -> date:
    when = line.actual_finish or line.actual_start
    assert when is not None
    return when


def data_date_of(work: Sequence[Line], reached: Mapping[Line, date]) -> DataDate | None:
    """`reached` is the day on which each running line goes on, if its progress is measured."""
    begun = sorted((line for line in work if line.actual_start), key=_last_actual)
    if not begun:
        return None
    if len(begun) > 1 and (_last_actual(begun[-1]) - _last_actual(begun[-2])).days > _STRAY_DAYS:
        is_long = begun[-1].actual_start and (begun[-1].actual_start - _last_actual(begun[-2])).days <= _STRAY_DAYS
        begun = begun if is_long else begun[:-1]
    last, is_any_running = begun[-1], any(line.actual_start and not line.actual_finish for line in work)
    has_planned_dates = any(line.start for line in work if not line.actual_start) or last.start
    found = DataDate(_last_actual(last) + timedelta(bool(last.actual_finish and has_planned_dates)), last, False)
    if reached:
        slowest = min(reached, key=lambda line: reached[line])
        return DataDate(reached[slowest], slowest, False) if reached[slowest] > found.day else found
    waiting = [DataDate(day_of(line.start), line, True) for line in work if line.start and not line.actual_start]
    next_up = min(waiting, key=lambda each: each.day, default=None)
    if next_up and next_up.day >= found.day and (is_any_running or (next_up.day - found.day).days <= _NEXT_UP_DAYS):
        ends = [DataDate(line.finish, line, False) for line in work if line.finish and not line.actual_finish]
        return min([next_up, *(each for each in ends if each.day >= found.day)], key=lambda each: each.day)
    return found


def is_behind(work: Sequence[Line], reached: Mapping[Line, date], today: date) -> bool:
    """Whether moving open work to that day would change a typed date."""
    open_work = (line for line in work if not line.actual_finish)
    days = (reached.get(line) or (line.finish if line.actual_start else line.start) for line in open_work)
    return any(day and day_of(day) < today for day in days)
