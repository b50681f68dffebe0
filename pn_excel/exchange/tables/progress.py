"""Status words, percentages and P6's marks as actual dates, and the data date that they imply."""

from collections.abc import Sequence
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


def data_date_of(work: Sequence[Line]) -> DataDate | None:
    """Never after the source's date for any open work, so that nothing moves. Actual dates may then lie after it."""
    begun = sorted((line for line in work if line.actual_start), key=_last_actual)
    if not begun:
        return None
    if len(begun) > 1 and (_last_actual(begun[-1]) - _last_actual(begun[-2])).days > _STRAY_DAYS:
        is_long = begun[-1].actual_start and (begun[-1].actual_start - _last_actual(begun[-2])).days <= _STRAY_DAYS
        begun = begun if is_long else begun[:-1]
    last, running = begun[-1], [line for line in work if line.actual_start and not line.actual_finish]
    has_planned_dates = any(line.start for line in work if not line.actual_start) or last.start
    found = DataDate(_last_actual(last) + timedelta(bool(last.actual_finish and has_planned_dates)), last, False)
    for line in running:
        if line.percent and line.actual_start and line.finish:
            reached = line.actual_start + timedelta(
                int(((line.finish - line.actual_start).days + 1) * line.percent / 100)
            )
            found = DataDate(reached, line, False) if reached > found.day else found
    waiting = [DataDate(day_of(line.start), line, True) for line in work if line.start and not line.actual_start]
    if next_up := min(waiting, key=lambda each: each.day, default=None):
        is_unmeasured = not any(line.percent for line in running)
        if next_up.day <= found.day or (is_unmeasured and (running or (next_up.day - found.day).days <= _NEXT_UP_DAYS)):
            found = next_up
    for line in running:
        if line.finish and line.finish < found.day:
            found = DataDate(line.finish, line, False)
    return found
