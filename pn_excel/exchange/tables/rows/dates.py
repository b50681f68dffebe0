"""The planned and actual dates of each row, with the years and the times that they leave unsaid."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from functools import partial

from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.lenient.dates import mark_of, time_of
from pn_excel.exchange.tables.locate.table import Column
from pn_excel.exchange.tables.locate.titles import date_above
from pn_excel.exchange.tables.rows.column_parser import ColumnParser, Dates, Fields
from pn_excel.plan.dates import day_of, next_monday

_HOURS_OUT_OF_ORDER = 6  # a time that goes back further is on the next day
_HALF_A_YEAR = 183  # days


def planned_dates(cells: ColumnParser) -> Fields:
    """Read the planned starts and finishes, with their times of day and P6's marks."""
    timeline = cells.reading.timeline
    starts = cells.dates(timeline.start)
    finishes = cells.dates(timeline.finish, is_finish=True)
    if timeline.start and all(map(timeline.style.lacks_year, timeline.start.sample[:5])):
        starts, finishes = _across_new_year(starts, finishes)
    if forecast := cells.column("forecast_finish"):
        finishes = _with_forecasts(cells, finishes, forecast)
    if cells.column("start_time") or cells.column("finish_time"):
        starts, finishes = _with_times(cells, starts, finishes)
    starts, finishes = _without_idle_times(starts, finishes)
    return {
        "start": starts,
        "finish": finishes,
        "start_mark": cells.mapped(timeline.start, mark_of),
        "finish_mark": cells.mapped(timeline.finish, mark_of),
    }


def actual_dates(cells: ColumnParser) -> Fields:
    """Read the actual starts and finishes."""
    starts = cells.dates(cells.column("actual_start"))
    finishes = cells.dates(cells.column("actual_finish"), is_finish=True)
    starts, finishes = _without_idle_times(starts, finishes)
    return {"actual_start": starts, "actual_finish": finishes}


def assumed_day(reading: Reading) -> date:
    """Give the day for a table that has only times: the one above it, or else next Monday."""
    above = date_above(reading.table, "start", reading.timeline.style)
    return day_of(above) if above else next_monday(date.today())


def _across_new_year(starts: Dates, finishes: Dates) -> tuple[Dates, Dates]:
    """Move dates that were typed without a year into the next, where January follows December."""
    moved_starts: Dates = []
    moved_finishes: Dates = []
    previous = None
    for typed_start, finish in zip(starts, finishes, strict=True):
        start = typed_start
        if start and previous and previous.toordinal() - start.toordinal() > _HALF_A_YEAR:
            start = _a_year_later(start)
        if start and finish and finish.month < start.month + 12 * (start.year - finish.year):
            finish = _a_year_later(finish)
        previous = start or previous
        moved_starts.append(start)
        moved_finishes.append(finish)
    return moved_starts, moved_finishes


def _a_year_later(when: date) -> date:
    day = min(when.day, 28) if when.month == 2 else when.day
    return when.replace(year=when.year + 1, day=day)


def _with_forecasts(cells: ColumnParser, planned: Dates, forecast: Column) -> Dates:
    """Give the work that has an actual start its forecast finish, in place of the planned one."""
    has_begun = cells.mapped(cells.column("actual_start"), cells.reading.timeline.style.read)
    by_place = zip(has_begun, cells.dates(forecast, is_finish=True), planned, strict=True)
    return [expected if begun and expected else finish for begun, expected, finish in by_place]


def _days_of_times(cells: ColumnParser, days: Dates, times: Sequence[time | None]) -> Dates:
    """Give a time with no date the day of the row above, or the next if the clock went round."""
    filled: Dates = []
    day = None if cells.reading.timeline.start else assumed_day(cells.reading)
    previous = time()
    for typed, at in zip(days, times, strict=True):
        day = typed or day
        if at is None:
            filled.append(typed)
            continue
        has_gone_round = at.hour < previous.hour - _HOURS_OUT_OF_ORDER
        if day and not typed and has_gone_round:
            day += timedelta(1)
        previous = at
        filled.append(day)
    return filled


def _with_times(cells: ColumnParser, starts: Dates, finishes: Dates) -> tuple[Dates, Dates]:
    """Add the times in columns of their own. With no date, a finish is the next at that time."""
    start_times = cells.parsed(cells.column("start_time"), time_of)
    finish_times = cells.parsed(cells.reading.finish_times, partial(time_of, is_finish=True))
    starts = _days_of_times(cells, starts, start_times)
    timed_starts = list(map(_at_time, starts, start_times))
    timed_finishes = list(map(_at_time, finishes, finish_times))
    for place, (start, at) in enumerate(zip(starts, finish_times, strict=True)):
        if start and at is not None and not finishes[place]:
            is_overnight = at < (start_times[place] or time())
            timed_finishes[place] = _at_time(start + timedelta(is_overnight), at)
    return timed_starts, timed_finishes


def _at_time(day: date | None, at: time | None) -> date | None:
    """Put a time on a day. Midnight leaves the bare date."""
    if day is None or at is None or at == time():
        return day
    return datetime.combine(day, at)


def _without_idle_times(starts: Dates, finishes: Dates) -> tuple[Dates, Dates]:
    """Drop times that only stand for the whole day: 23:59, or one time on every date."""
    start_times = _times_in(starts)
    finish_times = _times_in(finishes)
    times = start_times | finish_times
    if len(times) != 1:
        return starts, finishes
    # All starts may really be at 8:00, but then the finishes are not.
    is_working_time = time(6) <= times.pop() <= time(18)
    if is_working_time and start_times != finish_times:
        return starts, finishes
    return _bare_days(starts), _bare_days(finishes)


def _times_in(dates: Dates) -> set[time]:
    return {when.time() for when in dates if isinstance(when, datetime)}


def _bare_days(dates: Dates) -> Dates:
    return [day_of(when) if when else None for when in dates]
