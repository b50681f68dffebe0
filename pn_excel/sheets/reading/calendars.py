"""The Calendars sheet, with its working days and working hours."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from pn_excel.cells.cell import Cell
from pn_excel.cells.dates import WEEKDAYS, index_by_prefix
from pn_excel.cells.text import Unreadable, as_text, folded, plain
from pn_excel.plan import STANDARD_DAY, Calendar, Hours
from pn_excel.sheets.reading.rows import Rows

MINUTES_PER_DAY = 24 * 60
_NOON = 12 * 60
_ONE_PM = 13 * 60
_MONDAY_TO_FRIDAY = range(5)
_WEEK_WITHOUT_WORK: tuple[Hours, ...] = ((),) * 7
_MOST_ROWS_COMPARED = 30  # of one calendar, since the work grows with their square

_RANGE_SIGN = re.compile(r"\s*(?:-|~|〜|\bto\b|\bbis\b|から)\s*")  # as in "Mon to Fri"
_DAY_OR_RANGE = re.compile(r"[^\s,;、・/&]+")  # "mon-wed" and "fri" in "mon-wed, fri"
_CLOCK_TIME = r"([0-9]{1,2})(?:[:.]([0-9]{2}))?\s*([ap]m)?"  # 8, 08:30, 5.30 pm
_PERIOD = re.compile(_CLOCK_TIME + _RANGE_SIGN.pattern + _CLOCK_TIME)
# The 1:00 that begins "1:00-5:00", with no am or pm.
_BARE_SMALL_HOUR = re.compile(r"[1-6](?:[:.][0-9]{2})?" + _RANGE_SIGN.pattern)
# A sign, or just the space in "8-12 13-17" and "8am-12pm 1pm-5pm".
_BETWEEN_PERIODS = re.compile(r"\s*[,;、/&\n]\s*|(?<=[0-9m])\s+(?=[0-9])")


def read_calendars(rows: Rows) -> list[Calendar]:
    """Read the calendars. A name that comes again adds days and hours to the same calendar."""
    calendars: dict[str, Calendar] = {}
    rows_by_name: dict[str, list[int]] = {}
    for row in rows:
        name = plain(rows.text(row, "name"))
        if not name:
            rows.report(row, "name", "no_calendar_name")
            continue
        is_first_row = name not in calendars
        if is_first_row:
            calendars[name] = Calendar(name, _WEEK_WITHOUT_WORK, source=rows.source(row))
        calendars[name] = _with_row(calendars[name], rows, row, is_first_row)
        rows_by_name.setdefault(name, []).append(row)
    for name, indexes in rows_by_name.items():
        if 1 < len(indexes) <= _MOST_ROWS_COMPARED:
            _warn_if_order_decides(calendars[name], rows, indexes)
    return list(calendars.values())


def weekdays_of(cell: Cell) -> list[int]:
    """Read days such as "Mon-Wed, Fri" or "daily", with Monday as 0. Raises Unreadable."""
    text = plain(as_text(cell)).casefold()
    if folded(text) in ("all", "everyday", "daily", "毎日"):
        return list(range(7))
    if folded(text) in ("none", "なし"):
        return []
    days = []
    for part in _DAY_OR_RANGE.findall(_RANGE_SIGN.sub("-", text)):
        words = part.split("-")
        first = index_by_prefix(words[0].rstrip("."), WEEKDAYS, shortest=2)
        last = index_by_prefix(words[-1].rstrip("."), WEEKDAYS, shortest=2)
        if len(words) > 2 or first is None or last is None:
            raise Unreadable("not_weekdays", text=as_text(cell))
        # A range may run over the weekend, as Sat-Wed does.
        count = (last - first) % 7 + 1
        days += [(first + step) % 7 for step in range(count)]
    return days


def hours_of(cell: Cell) -> Hours:
    """Read periods such as "8:00-12:00, 1pm-5pm", in minutes since midnight. Raises Unreadable.

    Past the next midnight the minutes count on, so 22:00-06:00 ends at 30:00.
    """
    periods = []
    day_offset = 0
    for part in _BETWEEN_PERIODS.split(plain(as_text(cell)).casefold()):
        period = _period_of(part)
        if period is None:
            raise Unreadable("not_hours", text=as_text(cell))
        begin, end = period
        periods.append((begin + day_offset, end + day_offset))
        if end >= MINUTES_PER_DAY:
            day_offset = MINUTES_PER_DAY
    return tuple(periods)


def runs_past_midnight(hours: Hours) -> bool:
    """Whether the last of these periods, as `hours_of` gives them, ends on the next day."""
    _, end = hours[-1]
    return end > MINUTES_PER_DAY


def _may_lack_pm(cell: Cell, hours: Hours) -> bool:
    """Whether a period begins in the small hours, though it looks like one of the afternoon.

    `hours` are the cell's, as `hours_of` read them. "8:00-12:00, 1:00-5:00" and "1-5pm" are in
    doubt. An hour with a leading zero is not.
    """
    parts = _BETWEEN_PERIODS.split(plain(as_text(cell)).casefold())
    previous_begin = 0
    for part, (begin, end) in zip(parts, hours, strict=True):
        is_out_of_order = begin < previous_begin
        could_share_its_pm = part.endswith("pm") and begin + _NOON < end
        if _BARE_SMALL_HOUR.match(part) and (is_out_of_order or could_share_its_pm):
            return True
        previous_begin = begin
    return False


def _period_of(text: str) -> tuple[int, int] | None:
    """Read the minutes at which one period begins and ends, or give None if it is no period."""
    match = _PERIOD.fullmatch(text)
    if match is None:
        return None
    begin = _minute_of_day(*match.group(1, 2, 3))
    end = _minute_of_day(*match.group(4, 5, 6))
    if begin is None or end is None or begin >= MINUTES_PER_DAY or end > MINUTES_PER_DAY:
        return None
    # 8-5 is far more likely an office day that lacks its pm than a shift of 21 hours.
    if 0 < end < begin < _ONE_PM:
        return None
    if end <= begin:
        end += MINUTES_PER_DAY
    return begin, end


def _minute_of_day(hour_digits: str, minute_digits: str | None, am_or_pm: str | None) -> int | None:
    hour = int(hour_digits)
    minute = int(minute_digits or 0)
    if minute > 59:
        return None
    if am_or_pm:
        hour %= 12
    if am_or_pm == "pm":
        hour += 12
    return hour * 60 + minute


def _warn_if_order_decides(calendar: Calendar, rows: Rows, indexes: Sequence[int]) -> None:
    """Read a calendar again with each of its rows first, and warn if it comes out otherwise."""
    silent_rows = Rows(rows.grid, rows.header, rows.uses_1904, problems=[])
    for first in range(1, len(indexes)):
        reordered = Calendar(calendar.name, _WEEK_WITHOUT_WORK)
        for row in [*indexes[first:], *indexes[:first]]:
            reordered = _with_row(reordered, silent_rows, row, row == indexes[first])
        if reordered.country != calendar.country:
            title = "Public holidays"
        elif reordered.minutes_per_day != calendar.minutes_per_day:
            title = "Hours per day"
        else:
            continue
        key = "calendar_rows_disagree"
        rows.report(indexes[first], "name", key, "warning", name=calendar.name, title=title)
        return


def _with_row(calendar: Calendar, rows: Rows, row: int, is_first_row: bool) -> Calendar:
    """Add what one row says to its calendar."""
    days = _read_days(rows, row, is_first_row)
    typed_hours = rows.value(row, "hours", hours_of)
    cell = rows.cell(row, "hours")
    if typed_hours and _may_lack_pm(cell, typed_hours):
        rows.report(row, "hours", "hours_may_lack_pm", "warning", text=as_text(cell))
    hours = typed_hours or STANDARD_DAY
    hours_per_day = rows.number(row, "hours_per_day")
    if hours_per_day is None:
        hours_per_day = calendar.hours_per_day or None
    if hours_per_day is None and is_first_row and runs_past_midnight(hours):
        # Midnight will cut the shift in two, so its length is noted while it is whole.
        hours_per_day = sum(end - begin for begin, end in hours) / 60
    country = plain(rows.value(row, "country", as_text) or calendar.country)
    return replace(
        calendar,
        week=_with_hours(calendar.week, days, hours),
        country=country.upper().replace("_", "-"),
        hours_per_day=hours_per_day,
    )


def _read_days(rows: Rows, row: int, is_first_row: bool) -> Sequence[int]:
    """Read the weekdays that a row adds to its calendar. An empty cell adds none.

    With no column for them, a calendar's first row adds Monday to Friday.
    """
    days = rows.read(row, "days", weekdays_of)
    if days is not None:
        return days
    if rows.cell(row, "days") != "":  # it was unreadable, which has been reported
        return _MONDAY_TO_FRIDAY
    if "days" not in rows.columns and is_first_row:
        return _MONDAY_TO_FRIDAY
    return ()


def _with_hours(week: Sequence[Hours], days: Iterable[int], hours: Hours) -> tuple[Hours, ...]:
    """Add the hours to each of these days. A night shift runs on into the next weekday."""
    periods_by_day = [list(periods) for periods in week]
    for day in set(days):
        for begin, end in hours:
            for days_later in (0, 1):
                midnight = days_later * MINUTES_PER_DAY
                begin_that_day = max(0, begin - midnight)
                end_that_day = min(MINUTES_PER_DAY, end - midnight)
                if begin_that_day < end_that_day:
                    periods_by_day[(day + days_later) % 7].append((begin_that_day, end_that_day))
    return tuple(tuple(sorted(periods)) for periods in periods_by_day)
