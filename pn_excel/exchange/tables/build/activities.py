"""A row of work as an activity, with the duration and the actual dates that its cells come to."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from pn_excel.engine.network.stated_pauses import counted_pauses
from pn_excel.engine.network.tasks import is_elapsed
from pn_excel.engine.time.clock import DAY, HOUR, Clock, datetime_of
from pn_excel.exchange.imported import Remarks, length_of
from pn_excel.exchange.tables.build.crews import Finishes
from pn_excel.exchange.tables.build.moments import (
    close,
    finish_count,
    finish_day,
    is_exact_finish,
    is_finish_at,
    opening,
    start_count,
    start_day,
)
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan import Activity, Constraint, Length, Span, as_span
from pn_excel.plan.dates import day_of, is_after

_MINUTES_PER_ELAPSED_UNIT = {"min": 1, "h": HOUR, "d": DAY, "w": 7 * DAY, "mo": 30 * DAY}


class Work(NamedTuple):
    """An activity on its clock, and its row with the dates that the schedule should show."""

    activity: Activity
    row: Row
    clock: Clock


def work_of(row: Row, calendar: str, clock: Clock, finishes: Finishes, remarks: Remarks) -> Work:
    """Settle a row's dates, and make its activity. `clock` is that of the named `calendar`."""
    if row.start and row.finish:
        row = _with_last_day_worked(row, row.start, row.finish, clock, finishes, remarks)
    if row.is_begun:
        row = _with_actual_dates(row, clock, remarks)
    duration = _duration_of(row, clock, remarks)
    if row.finish and not row.start and not row.actual_start:
        row = row._replace(start=_start_before(row.finish, duration, clock))

    is_running = row.is_running and bool(duration)
    has_remainder = is_running or (bool(row.remaining) and not row.is_dated)
    kind = "task" if "milestone" in row.type and duration else row.type
    fields: dict[str, Any] = {
        **row.details,
        "type": kind,
        "wbs": row.wbs,
        "calendar": calendar,
        "constraints": _constraints_of(row, remarks),
        "actual_start": row.actual_start,
        "actual_finish": _as_a_cell_holds_it(row.actual_finish),
        "remaining": row.remaining if has_remainder else None,
        "percent_complete": row.percent if is_running else None,
        "pauses": row.pauses if kind == "task" and duration else (),
    }
    return Work(Activity(row.id, duration, row.name, **fields), row, clock)


def reaching_its_finish(work: Work, begins: int, remarks: Remarks) -> Work:
    """Give work that begins at this count the duration with which it finishes as typed."""
    activity, row, clock = work
    if row.finish is None or activity.actual_finish or activity.type == "level of effort":
        return work
    pause = _minutes_paused(row, clock)
    minutes = clock.minutes(activity.duration)
    if is_elapsed(activity.duration):
        is_right = _may_elapse_until(row.finish, work, begins)
    elif minutes:
        is_right = is_finish_at(clock, row.finish, begins + minutes + pause)
    else:
        is_right = day_of(row.actual_start or row.start or row.finish) == day_of(row.finish)
    needed = finish_count(clock, row.finish) - begins - pause
    if is_right or needed <= 0:
        return work
    if row.duration is not None:
        remarks.add("import_durations_from_dates", activity.label, "warning")
    return work._replace(activity=replace(activity, duration=_length(needed, clock), type="task"))


def _length(minutes: int, clock: Clock) -> Length:
    """Give minutes as a length. Round the clock, a part of a day reads better in hours."""
    if clock.day == DAY and minutes % DAY and minutes % 15 == 0:
        return Span(minutes / HOUR, "h")
    return length_of(minutes, clock.day)


def _may_elapse_until(finish: date, work: Work, begins: int) -> bool:
    """Whether an elapsed duration ends on that day, if it starts at some time on its first."""
    length = as_span(work.activity.duration)
    minutes = length.amount * _MINUTES_PER_ELAPSED_UNIT[length.unit]
    earliest_end = datetime_of(work.clock.start_at(begins) + round(minutes) - 1)
    return 0 <= finish.toordinal() - earliest_end.toordinal() <= 1


def _minutes_paused(row: Row, clock: Clock) -> int:
    return sum(pause.length for pause in counted_pauses(row.pauses, clock)) if row.pauses else 0


def _with_last_day_worked(
    row: Row, start: date, finish: date, clock: Clock, finishes: Finishes, remarks: Remarks
) -> Row:
    """Make a row's finish the end of its work, whatever the table means by a finish."""
    if is_after(start, finish):
        if row.duration != 0:
            remarks.add("import_finish_before_start", row.label, "warning")
        return row._replace(finish=None)
    lacks_only_its_time = isinstance(start, datetime) and not isinstance(finish, datetime)
    if clock.day == DAY and lacks_only_its_time and is_after(finish, start):
        # Among times, a bare date is its midnight.
        return row._replace(finish=datetime.combine(finish, time()))
    if finishes.are_sundays:
        remarks.add("import_ends_on_sundays", severity="warning")
        return row._replace(finish=finish_day(clock, close(clock, finish)))
    if finishes.are_day_after and row.duration and day_of(finish) != day_of(start):
        remarks.add("import_ends_day_before", severity="warning")
        return row._replace(finish=finish_day(clock, opening(clock, finish)))
    return row


def _start_before(finish: date, duration: Length, clock: Clock) -> date:
    minutes = clock.minutes(duration)
    if not minutes:
        return finish
    count = finish_count(clock, finish) - minutes
    if is_exact_finish(clock, finish):
        return _as_a_start(datetime_of(clock.start_at(count)))
    return start_day(clock, count)


def _as_a_start(moment: datetime) -> date:
    return moment.date() if moment.time() == time() else moment


def _as_a_cell_holds_it(finish: date | None) -> date | None:
    """Turn a finish at midnight into the day before. A cell cannot tell it from its whole day."""
    if isinstance(finish, datetime) and finish.time() == time():
        return finish.date() - timedelta(1)
    return finish


def _with_actual_dates(row: Row, clock: Clock, remarks: Remarks) -> Row:
    """Give work that has begun its actual dates, taking the planned ones where it has none."""
    start = row.actual_start or row.start
    finish = row.actual_finish or row.finish
    if finish and (start is None or (is_after(start, finish) and not row.actual_start)):
        start = _start_before(finish, row.duration or 0, clock)
    if start is None:
        remarks.add("import_progress_undated", row.label, "warning")
        return row
    if finish and is_after(start, finish):
        row = _with_duration_for_finish(row, finish, clock, remarks)
        finish = None

    actual_finish = None
    if row.is_complete:
        finish = finish or _finish_after(start, row.duration or 0, clock)
        actual_finish = finish
    elif row.duration == 0 or (row.is_milestone and not row.duration):
        return row  # a milestone is reached, or it is not
    if row.actual_start != start:
        remarks.add("import_actuals_assumed")
    return row._replace(actual_start=start, actual_finish=actual_finish, finish=finish)


def _with_duration_for_finish(row: Row, finish: date, clock: Clock, remarks: Remarks) -> Row:
    """Let a duration stand in for a finish that lies before the actual start.

    The work began after its planned finish, or its actual dates are the wrong way round.
    """
    if row.actual_finish:
        remarks.add("import_finish_before_start", row.label, "warning")
    minutes = clock.minutes(row.duration or 0)
    if not minutes and row.start:
        minutes = max(0, finish_count(clock, finish) - start_count(clock, row.start))
    status = "complete" if row.is_complete else row.status
    return row._replace(duration=length_of(minutes, clock.day), actual_finish=None, status=status)


def _finish_after(start: date, duration: Length, clock: Clock) -> date:
    minutes = clock.minutes(duration)
    if not minutes:
        return start
    return finish_day(clock, start_count(clock, start) + minutes)


def _duration_of(row: Row, clock: Clock, remarks: Remarks) -> Length:
    """Give the typed duration, or the time between the row's ends, or else assume one."""
    if minutes := _minutes_by_day_numbers(row, clock):
        if row.duration is not None:
            remarks.add("import_durations_from_dates", row.label, "warning")
        return length_of(minutes, clock.day)
    if row.duration is not None:
        return row.duration
    start = row.actual_start or row.start
    if start and row.finish:
        return _duration_between(start, row.finish, row, clock)
    return _assumed_duration(row, remarks)


def _minutes_by_day_numbers(row: Row, clock: Clock) -> int:
    """Give the work between a row's day numbers, or 0 if it has none or its duration fits them."""
    if row.days_to_start is None or row.days_to_finish is None:
        return 0
    if row.duration == 0 or row.is_milestone:
        return 0
    minutes = clock.minutes(row.days_to_finish - row.days_to_start) - _minutes_paused(row, clock)
    if row.duration and 0 <= minutes - clock.minutes(row.duration) < clock.day:
        return 0  # it ends within its last day
    return max(0, minutes)


def _duration_between(start: date, finish: date, row: Row, clock: Clock) -> Length:
    """Measure the work from a start to a finish. If that holds no working time, give one day."""
    is_an_instant = isinstance(start, datetime) and start == finish
    if is_an_instant or (row.is_milestone and day_of(start) == day_of(finish)):
        return 0
    minutes = finish_count(clock, finish) - start_count(clock, start)
    minutes -= _minutes_paused(row, clock)
    return _length(minutes if minutes > 0 else clock.day, clock)


def _assumed_duration(row: Row, remarks: Remarks) -> Length:
    """Give a day to work under way, and 0 to any other row that says nothing of its length."""
    if row.is_running:
        remarks.add("import_one_day_assumed", row.label, "warning")
        return 1
    if not row.is_milestone:
        key = "import_milestone_assumed" if row.is_timed else "import_no_duration_yet"
        remarks.add(key, row.label, "warning")
    return 0


def _constraints_of(row: Row, remarks: Remarks) -> tuple[Constraint, ...]:
    """Give a row's constraints, with one for its deadline and one for a finish that P6 starred."""
    constraints = []
    for constraint in row.details.get("constraints", ()):
        if constraint.when is None and constraint.type != "as late as possible":
            remarks.add("import_constraint_dropped", row.id)
        else:
            constraints.append(constraint)
    if row.deadline:
        constraints.append(Constraint("finish no later than", row.deadline))
    if row.finish and row.finish_mark == "*" and not row.actual_finish:
        constraints.append(Constraint("finish no later than", row.finish))
    return tuple(constraints)
