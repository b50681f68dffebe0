"""The data date that a table's progress implies, and what then remains of the work under way."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import NamedTuple

from pn_excel.engine.results.schedule import last_day
from pn_excel.exchange.imported import length_of
from pn_excel.exchange.tables.build.activities import Work
from pn_excel.exchange.tables.build.moments import opening, start_count, start_day
from pn_excel.exchange.tables.lenient.weeks import in_days
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan import as_span
from pn_excel.plan.dates import day_of, earliest, latest

_STRAY_DAYS = 60  # an actual date this far after all other progress is not the data date
_NEXT_UP_DAYS = 14


class DataDate(NamedTuple):
    """A data date, and the row that set it."""

    day: date
    set_by: Row | None
    is_next_start: bool = False  # and not an actual date, or the point that work has reached


def implied_data_date(all_work: Sequence[Work], project_start: date) -> DataDate | None:
    """Work out how far the project has come. None if nothing has an actual date.

    That is never before the last actual date, unless that is a stray. It is later if measured
    progress, or the next planned start, shows so.
    """
    rows = [work.row for work in all_work]
    begun = sorted((row for row in rows if row.actual_start), key=_last_actual)
    if not begun:
        return None
    next_start = _next_start(rows)
    if len(begun) == 1:
        without_progress = next_start or DataDate(day_of(project_start), None)
        if _is_stray(begun[0], without_progress.day):
            return without_progress

    by_actuals = _after_last_actual(begun, is_work_waiting=next_start is not None)
    if by_progress := _least_progress(all_work):
        return max(by_actuals, by_progress, key=_day)
    if next_start and _is_next_up(next_start, by_actuals, begun):
        return min([next_start, *_open_finishes(rows, by_actuals.day)], key=_day)
    return by_actuals


def _next_start(rows: Sequence[Row]) -> DataDate | None:
    """Find the first planned start of the work that has not begun."""
    starts = []
    for row in rows:
        if row.start and not row.actual_start:
            starts.append(DataDate(day_of(row.start), row, is_next_start=True))
    return min(starts, key=_day, default=None)


def _after_last_actual(begun: Sequence[Row], is_work_waiting: bool) -> DataDate:
    """Give the last actual date that is no stray, or the day after it if that is a finish.

    `begun` is in the order of the rows' last actual dates. A table with no planned starts keeps
    the day of the finish itself.
    """
    last = begun[-1]
    if len(begun) > 1 and _is_stray(last, _last_actual(begun[-2])):
        last = begun[-2]
    day = _last_actual(last)
    if last.actual_finish and (is_work_waiting or last.start):
        day += timedelta(days=1)
    return DataDate(day, last)


def _least_progress(all_work: Sequence[Work]) -> DataDate | None:
    """Find the earliest day that measured work under way has reached."""
    reached = [DataDate(day, work.row) for work in all_work if (day := _day_reached(work))]
    return min(reached, key=_day, default=None)


def _is_next_up(next_start: DataDate, by_actuals: DataDate, begun: Sequence[Row]) -> bool:
    """Whether a planned start follows the actual dates soon, or while other work goes on."""
    days_ahead = (next_start.day - by_actuals.day).days
    if days_ahead < 0:
        return False
    return days_ahead <= _NEXT_UP_DAYS or any(row.is_running for row in begun)


def _open_finishes(rows: Sequence[Row], first_day: date) -> Iterator[DataDate]:
    """Yield the planned finishes, from a day on, that have not been reached."""
    for row in rows:
        if row.finish and not row.actual_finish and day_of(row.finish) >= first_day:
            yield DataDate(day_of(row.finish), row)


def is_behind(all_work: Sequence[Work], today: date) -> bool:
    """Whether moving the open work to `today` would change a typed date."""
    for work in all_work:
        row = work.row
        if row.actual_finish:
            continue
        due = _day_reached(work) or (row.finish if row.actual_start else row.start)
        if due and day_of(due) < today:
            return True
    return False


def with_remainder(work: Work, today: date) -> Work:
    """Give work that is only said to be under way as much to do as lies after today."""
    activity, row, clock = work
    start = _start_if_under_way(row)
    if start is None or _day_reached(work):
        return work
    whole = clock.minutes(activity.duration)
    left = min(whole, start_count(clock, start) + whole - opening(clock, today))
    remaining = length_of(left, clock.day) if left > 0 else None
    return work._replace(activity=replace(activity, remaining=remaining, percent_complete=None))


def _day(data_date: DataDate) -> date:
    return data_date.day


def _last_actual(row: Row) -> date:
    """Give the last day on which a row's actual dates show work. Midnight ends the day before."""
    if isinstance(row.actual_finish, datetime):
        return last_day(row.actual_finish)
    when = row.actual_finish or row.actual_start
    assert when is not None
    return day_of(when)


def _start_if_under_way(row: Row) -> date | None:
    """Give the actual start of work that is not finished, and has a planned date to go by."""
    if row.is_running and (row.start or row.finish):
        return row.actual_start
    return None


def _is_stray(row: Row, others_reach: date) -> bool:
    """Whether a row starts long after all other progress, or ends long after its own plan too."""
    start = earliest([row.actual_start, row.actual_finish])
    assert start is not None
    if start.toordinal() - others_reach.toordinal() > _STRAY_DAYS:
        return True
    if row.duration is None:
        return False
    by_duration = day_of(start) + timedelta(min(2 * in_days(row.duration), 10_000))
    plausible = latest([others_reach, by_duration]) or others_reach
    return (_last_actual(row) - plausible).days > _STRAY_DAYS


def _day_reached(work: Work) -> date | None:
    """Find the day on which work under way goes on, by its dates and its measured progress."""
    activity, row, clock = work
    start = _start_if_under_way(row)
    if start is None:
        return None
    whole = clock.minutes(activity.duration)
    if activity.remaining is not None and as_span(activity.remaining).amount:
        done = whole - clock.minutes(activity.remaining)
    elif activity.percent_complete:
        done = int(whole * activity.percent_complete / 100)
    else:
        return None
    return start_day(clock, start_count(clock, start) + max(0, done))
