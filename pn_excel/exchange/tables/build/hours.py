"""The working hours that a table's times show: the usual day, another day, or round the clock."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from itertools import filterfalse, product

from pn_excel.engine.time.calendars import Clocks
from pn_excel.engine.time.clock import DAY, HOUR, Clock, moment_of
from pn_excel.exchange.tables.lenient.weeks import SATURDAY, SEVEN_DAYS, Week
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan import STANDARD_DAY, Calendar, Hours, Plan, as_span
from pn_excel.plan.calendar import ALWAYS

ROUND_THE_CLOCK: Hours = ((0, DAY),)
_LUNCHES = (
    (12 * HOUR, 13 * HOUR),
    (13 * HOUR, 14 * HOUR),
    (12 * HOUR, 14 * HOUR),
    (12 * HOUR, 12 * HOUR + 30),
)
_MIDDAY = range(11 * HOUR, 15 * HOUR + 1)
_SHORTEST_DAY = 6 * HOUR
_STANDARD_LENGTH = STANDARD_DAY[-1][1] - STANDARD_DAY[0][0]  # with its lunch
_LONGEST_DAY = 16 * HOUR
_ROWS_SAMPLED = 300


def week_of(days: Week, hours: Hours) -> tuple[Hours, ...]:
    """Give the hours of each weekday, as a Calendar holds them."""
    return tuple(hours if weekday in days else () for weekday in range(7))


def working_time(rows: Sequence[Row], days: Week) -> tuple[Week, Hours]:
    """Find the days and hours in which most typed times lie, and most durations add up.

    Of equals, the plainest wins. With no times it is the standard day.
    """
    timed = [row for row in rows if _has_time(row.start) or _has_time(row.finish)]
    if not timed:
        return days, STANDARD_DAY
    sample = timed[:: 1 + len(timed) // _ROWS_SAMPLED]
    # Saturday may have hours of its own, so it has a say only if nothing else has.
    sample = list(filterfalse(_touches_saturday, sample)) or sample
    rivals = [(days, hours) for hours in _rival_days(sample)]
    rivals += [(SEVEN_DAYS, ROUND_THE_CLOCK), (days, ROUND_THE_CLOCK)]

    def merit(rival: tuple[Week, Hours]) -> int:
        week, hours = rival
        calendar = with_short_saturday(Calendar(week=week_of(week, hours)), timed)
        clock = _clock_of(calendar, sample[0].start or sample[0].finish)
        return sum(_lies_within(row, hours) + _adds_up(row, clock) for row in sample)

    merits = {rival: merit(rival) for rival in rivals}
    # A longer day holds every time by chance, so it must also be clearly better.
    good_enough = max(merits.values()) - len(sample) // 10
    return next(rival for rival in rivals if merits[rival] >= good_enough)


def with_short_saturday(calendar: Calendar, rows: Sequence[Row]) -> Calendar:
    """Give Saturday the hours that are typed on Saturdays, if more durations then add up."""
    sample = [row for row in rows[:_ROWS_SAMPLED] if _has_time(row.start) and _has_time(row.finish)]
    ends = (when for row in sample for when in (row.start, row.finish))
    minutes = [_minute_of(when) or 0 for when in ends if when and when.weekday() == SATURDAY]
    if len(set(minutes)) < 2:
        return calendar
    week = list(calendar.week)
    week[SATURDAY] = ((min(minutes), max(minutes)),)

    def merit(rival: Calendar) -> int:
        clock = _clock_of(rival, sample[0].start)
        return sum(_adds_up(row, clock) for row in sample)

    return max(calendar, replace(calendar, week=tuple(week)), key=merit)


def starts_out_of_hours(start: date | None, rows: Sequence[Row]) -> bool:
    """Whether work with no dates, all in hours, has a stated start outside the standard day."""
    minute = _minute_of(start)
    if minute is None or STANDARD_DAY[0][0] <= minute < STANDARD_DAY[-1][1]:
        return False
    lengths = [as_span(row.duration) for row in rows if row.duration]
    is_in_hours = all(length.unit in ("h", "min") for length in lengths)
    return is_in_hours and not any(row.is_dated for row in rows)


def round_the_clock_rows(rows: Sequence[Row], hours: Hours) -> list[Row]:
    """List the rows that lie outside these hours, and whose durations run on without a break."""
    outside = [row for row in rows if _has_time(row.start) and not _lies_within(row, hours)]
    if not outside:
        return []
    always = _clock_of(ALWAYS, outside[0].start)
    return [
        row for row in outside if _adds_up(row, always) or (row.finish and row.duration is None)
    ]


def _clock_of(calendar: Calendar, start: date | None) -> Clock:
    return Clocks(Plan((), calendars=[calendar], start=start)).project


def _adds_up(row: Row, clock: Clock) -> bool:
    """Whether a row's duration reaches from its start to its finish, to the minute."""
    if not (row.start and row.finish and row.duration):
        return False
    worked = clock.count(moment_of(row.finish)) - clock.count(moment_of(row.start))
    return worked == clock.minutes(row.duration)


def _touches_saturday(row: Row) -> bool:
    return any(when and when.weekday() == SATURDAY for when in (row.start, row.finish))


def _has_time(when: date | None) -> bool:
    return isinstance(when, datetime)


def _minute_of(when: date | None) -> int | None:
    return when.hour * HOUR + when.minute if isinstance(when, datetime) else None


def _lies_within(row: Row, hours: Hours) -> bool:
    """Whether a row's times are working times. Its days are judged elsewhere."""
    starts_at_a_break = any(_minute_of(row.start) == end for _, end in hours)
    if starts_at_a_break and row.start != row.finish:
        return False
    minutes = _minutes_of([row.start, row.finish])
    return all(_is_working_minute(minute, hours) for minute in minutes)


def _is_working_minute(minute: int, hours: Hours) -> bool:
    return any(begin <= minute <= end for begin, end in hours)


def _minutes_of(dates: Iterable[date | None]) -> list[int]:
    """List the times of day, as minutes since midnight, of the dates that have one."""
    return [minute for minute in map(_minute_of, dates) if minute is not None]


def _rival_days(rows: Sequence[Row]) -> Iterator[Hours]:
    """Yield the standard day, and days from the commonest or the outermost times."""
    yield STANDARD_DAY
    work = [row for row in rows if row.duration != 0] or rows
    starts = Counter(_minutes_of(row.start for row in work))
    finishes = Counter(_minutes_of(row.finish for row in work))
    # With times at only one end, the day is as long as the standard one.
    if not starts:
        starts[max(0, max(finishes, default=0) - _STANDARD_LENGTH)] = 1
    if not finishes:
        finishes[min(DAY, min(starts) + _STANDARD_LENGTH)] = 1

    lunches = [*_lunches_shown(starts, finishes), *_LUNCHES]
    commonest_start, _ = starts.most_common(1)[0]
    commonest_finish, _ = finishes.most_common(1)[0]
    yield from _days_between(commonest_start, commonest_finish, lunches)
    times = starts + finishes
    yield from _days_between(min(times), max(times), lunches)


def _lunches_shown(starts: Counter[int], finishes: Counter[int]) -> list[tuple[int, int]]:
    """List the breaks that the times show, from a finish around noon to a start after it."""
    pairs = product(_commonest_at_midday(finishes), _commonest_at_midday(starts))
    return [(out, back) for out, back in pairs if out < back]


def _commonest_at_midday(times: Counter[int]) -> list[int]:
    return [minute for minute, _ in times.most_common() if minute in _MIDDAY][:2]


def _days_between(begin: int, end: int, lunches: Sequence[tuple[int, int]]) -> Iterator[Hours]:
    """Yield the working days from one minute to another, unbroken and with each lunch."""
    if not _SHORTEST_DAY <= end - begin <= _LONGEST_DAY:
        return
    is_likely_with_lunch = end - begin == _STANDARD_LENGTH  # nine hours are mostly eight and one
    if not is_likely_with_lunch:
        yield ((begin, end),)
    for out, back in lunches:
        if begin < out and back < end:
            yield ((begin, out), (back, end))
    if is_likely_with_lunch:
        yield ((begin, end),)
