"""The planned and actual dates of each row, with the years and the times that they leave unsaid."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from functools import partial

from pn_excel.cells.cell import Cell
from pn_excel.cells.text import plain
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.lenient.dates import mark_of, time_of
from pn_excel.exchange.tables.locate.table import Column
from pn_excel.exchange.tables.locate.titles import date_above
from pn_excel.exchange.tables.rows.column_parser import ColumnParser, Fields
from pn_excel.exchange.tables.rows.years import Dates
from pn_excel.plan.dates import day_of, next_monday

_HOURS_OUT_OF_ORDER = 6  # a time that goes back further is on the next day
_MIDNIGHT = time()
_END_OF_DAY = time(23, 59)


def planned_dates(cells: ColumnParser) -> Fields:
    """Read the planned starts and finishes, with their times of day and P6's marks."""
    timeline = cells.reading.timeline
    starts, finishes = cells.ends(timeline.start, timeline.finish)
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
    starts, finishes = cells.ends(cells.column("actual_start"), cells.column("actual_finish"))
    starts, finishes = _without_idle_times(starts, finishes)
    return {"actual_start": starts, "actual_finish": finishes}


def assumed_day(reading: Reading) -> date:
    """Give the day for a table that has only times: the one above it, or else next Monday."""
    above = date_above(reading.table, "start", reading.timeline.style)
    return day_of(above) if above else next_monday(date.today())


def _with_forecasts(cells: ColumnParser, planned: Dates, forecast: Column) -> Dates:
    """Give the work that has an actual start its forecast finish, in place of the planned one."""
    has_begun = cells.mapped(cells.column("actual_start"), cells.reading.timeline.style.read)
    by_place = zip(has_begun, cells.dates(forecast, is_finish=True), planned, strict=True)
    return [expected if begun and expected else finish for begun, expected, finish in by_place]


def _days_of_times(cells: ColumnParser, days: Dates, times: Sequence[time | None]) -> Dates:
    """Give a time with no date the day of the row above, or the next if the clock went round."""
    filled: Dates = []
    day = None if cells.reading.timeline.start else assumed_day(cells.reading)
    previous = _MIDNIGHT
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
    finish_column = cells.reading.finish_times
    start_times = cells.parsed(cells.column("start_time"), time_of)
    finish_times = cells.parsed(finish_column, partial(time_of, is_finish=True))
    are_at_24 = cells.mapped(finish_column, _is_24_o_clock)
    # An export fills a column with 00:00 where it has no times.
    has_start_times = any(map(_is_within_day, start_times))
    has_finish_times = any(map(_is_within_day, finish_times))

    timed_starts: Dates = []
    timed_finishes: Dates = []
    for place, start in enumerate(_days_of_times(cells, starts, start_times)):
        starts_at, finishes_at = start_times[place], finish_times[place]
        may_start_at_midnight = has_start_times and _is_within_day(finishes_at)
        timed_starts.append(_at_time(start, starts_at, may_start_at_midnight))

        finish = finishes[place]
        may_end_at_midnight = _is_within_day(starts_at)
        if finish is None and start and finishes_at is not None:
            is_overnight = finishes_at < (starts_at or _MIDNIGHT)
            finish = start + timedelta(days=1) if is_overnight else start
        elif finish and are_at_24[place] and may_end_at_midnight:
            finish += timedelta(days=1)
        elif finish == start or not has_finish_times:
            may_end_at_midnight = False
        timed_finishes.append(_at_time(finish, finishes_at, may_end_at_midnight))
    return timed_starts, timed_finishes


def _is_within_day(at: time | None) -> bool:
    """Whether it is a time other than 00:00 and 23:59, which may stand for a whole day."""
    return at not in (None, _MIDNIGHT, _END_OF_DAY)


def _is_24_o_clock(cell: Cell) -> bool:
    """Whether a time, or a range of times, ends at the midnight that closes its day."""
    return isinstance(cell, str) and plain(cell).endswith(("24:00", "24:00:00"))


def _at_time(day: date | None, at: time | None, may_be_midnight: bool) -> date | None:
    """Put a time on a day. Unless it `may_be_midnight`, 00:00 leaves the whole day."""
    if day is None or at is None or (at == _MIDNIGHT and not may_be_midnight):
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
