"""Dates in any order and many languages, with or without a year, a day or a time."""

import re
from calendar import monthrange
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Literal

from pn_excel.cells.cell import Cell
from pn_excel.cells.dates import date_of
from pn_excel.cells.text import Unreadable, plain
from pn_excel.exchange.tables.lenient.words import month_named

DateOrder = Literal["day", "month", "year"]
DATE_ORDERS: tuple[DateOrder, ...] = ("day", "month", "year")

_SERIALS = range(20_000, 80_000)  # 1954 to 2119
_YEARS = range(1980, 2080)  # a bare number that is a whole year
_UNIX_TIMES = range(10**9, 3 * 10**9)  # seconds, from 2001 to 2065
_BUDDHIST_YEARS = range(2500, 2650)  # as Thailand counts
_BUDDHIST_ERA = 543
_LONGEST_DATE = 80  # characters
_MOST_AROUND_DATE = 26  # characters of weekday, time zone and the like
_FIRST_SHORT_YEAR = 70  # 70 is 1970, and 69 is 2069
_LEAP_YEAR = 2000
_THREE_NUMBERS = re.compile(
    r"(?<![\d:.])(\d{1,4}) ?([./\-年년]) ?(\d{1,2}) ?(?:\2|[月월]) ?(\d{1,4})(?![\d:]|\.\d)"
)
_DAY_AND_MONTH = re.compile(
    r"(\d{1,2}) ?([/月월]|\.(?=\d+\.)|(?<=\d\d)\.(?=\d\d$)) ?(\d{1,2})[日일.]?\s*(\(.\))?"
)
_YEAR_AND_MONTH = re.compile(r"(?P<year>\d{4}) ?[/\-年년] ?(?P<month>\d{1,2})[月월]?")
_MONTH_AND_YEAR = re.compile(r"(?P<month>\d{1,2})[/\-](?P<year>\d{4})")
_QUARTER_AND_YEAR = re.compile(r"[QT](?P<quarter>[1-4])[ /\-]*(?P<year>\d{4})")
_YEAR_AND_QUARTER = re.compile(r"(?P<year>\d{4})[ /\-]*Q(?P<quarter>[1-4])")
MONTH_AND_TWO_DIGITS = re.compile(r"([^\W\d_]{3,10})\.?[-' ]+(\d\d)")
_ISO_WEEK = re.compile(r"(?P<year>\d{4})-?W(?P<week>\d{1,2})")
_DAY_AND_PERHAPS_YEAR = re.compile(r"(\d{1,2})(?:st|nd|rd|th|[日일])?(?:,? (\d{4}))?")
_IN_BRACKETS = re.compile(r"\(([^()]*\d[^()]*)\)")
_WHOLE_HOUR = re.compile(r"(?<![\d:])(\d{1,2})(?= ?[ap]\.?m\b)", re.IGNORECASE)
_TIME = re.compile(
    r"""
    (?P<half_before> 午前|午後|上午|下午|오전|오후 )? \s*
    (?<![\d:+]) (?P<hour>\d{1,2}) [:h] (?P<minute>\d\d) (?: :\d\d (?:\.\d+)? )?
    \s* (?P<half_after> [ap] \.? \ ? m \b \.? | sa\b | ch\b )?
    (?: z | \ ?[+-]\d\d:?\d\d$ )?
    """,
    re.VERBOSE | re.IGNORECASE,
)
_AFTERNOON = ("p", "ch", "午後", "下午", "오후")
_REIWA_ERA = ("令和", "R")
_RANGE_JOINT = re.compile(r"\s*[~〜—→]\s*|\s+(?:-|to|bis|au|al?|até|s/d|по)\s+", re.IGNORECASE)
_TIME_JOINT = re.compile(r"\s*(?:[-~〜—→]|to|bis|à|a(?= ))\s*")
_P6_MARK = re.compile(r"\d\s*(\*|\sA)\s*\*?$")
_WORD = re.compile(r"(?:[^\W\d_]|[\u0e31-\u0e4e])+")
_NUMBER = re.compile(r"\d+")
_DAY_NUMBER = re.compile(r"^\d{1,2}(?!\d)")
_MOST_WORDS = 5  # "Tuesday the 4th of March"


@dataclass(frozen=True)
class DateStyle:
    """One way to read a table's dates."""

    order: DateOrder = "day"
    uses_1904: bool = False
    year: int = _LEAP_YEAR  # for dates that have none
    # Excel, set to the other order, stored 03/04 the wrong way round and left 13/04 as text.
    swaps_stored: bool = False
    has_short_years: bool = False  # Mar-27 is March 2027, and not 27 March

    def read(self, cell: Cell, is_finish: bool = False) -> date | None:
        """Read a start or a finish. They differ for a whole month or year, and for a range."""
        if isinstance(cell, str):
            return self._read_text(cell, self.year, is_finish)
        if isinstance(cell, date):
            return self._read_stored(cell)
        if isinstance(cell, float):
            return self._read_number(cell, is_finish)
        return None

    def lacks_year(self, cell: Cell) -> bool:
        """Whether a cell is read as a date only by giving it the style's year."""
        if not isinstance(cell, str) or self.read(cell) is None:
            return False
        return self._read_text(cell, year=None, is_finish=False) is None

    def _read_text(self, text: str, year: int | None, is_finish: bool) -> date | None:
        if not text or len(text) >= _LONGEST_DATE:
            return None
        if self.has_short_years and (found := MONTH_AND_TWO_DIGITS.fullmatch(text)):
            month, short_year = found.groups()
            text = f"{month} 20{short_year}"
        return _date_in_text(text, self.order, self.uses_1904, year, is_finish)

    def _read_stored(self, stored: date) -> date | None:
        when = _strict(stored, self.uses_1904)
        if when and self.swaps_stored and when.day <= 12:
            return when.replace(month=when.day, day=when.month)
        return when

    def _read_number(self, number: float, is_finish: bool) -> date | None:
        """Read Excel's serial number of a date, a Unix time, or a whole year."""
        if _SERIALS.start <= number < _SERIALS.stop:
            return _strict(number, self.uses_1904)
        if number >= _UNIX_TIMES.start:
            return _unix_time(int(number))
        if number in _YEARS:
            return _end_of_year(int(number), is_finish)
        return None


def is_written_date(text: str) -> bool:
    """Whether a text is a date in some order."""
    return any(_date_in_text(text, order, False, _LEAP_YEAR, False) for order in DATE_ORDERS)


def is_date_range(cell: Cell) -> bool:
    """Whether a cell holds two dates, as "1 Mar - 5 Mar 2027" does."""
    if not isinstance(cell, str) or len(cell) >= _LONGEST_DATE:
        return False
    texts = [_unadorned(cell), *_IN_BRACKETS.findall(plain(cell))]
    return any(_range_in(text, order, _LEAP_YEAR) for text in texts for order in DATE_ORDERS)


def mark_of(cell: Cell) -> str:
    """Give the A that P6 puts after an actual date, or the * after a constrained one, or ""."""
    found = _P6_MARK.search(cell) if isinstance(cell, str) else None
    return found[1].strip() if found else ""


def time_of(cell: Cell, is_finish: bool = False) -> time | None:
    """Read a time of day that stands alone in a cell, or one end of "9:00 - 10:30"."""
    if isinstance(cell, time):
        return cell.replace(second=0, microsecond=0)
    if not isinstance(cell, str):
        return None
    ends = _TIME_JOINT.split(_WHOLE_HOUR.sub(r"\1:00", plain(cell)))
    found = _TIME.fullmatch(ends[-1] if is_finish else ends[0])
    if found is None or len(ends) > 2:
        return None
    return (datetime.min + _since_midnight(found)).time()


def is_time_range(cell: Cell) -> bool:
    """Whether a cell holds two times of day."""
    first, last = time_of(cell), time_of(cell, is_finish=True)
    return None not in (first, last) and first != last


def in_year(when: date, year: int) -> date:
    """Move a date to another year. 29 February becomes the 28th if that year lacks it."""
    _, day_count = monthrange(year, when.month)
    return when.replace(year=year, day=min(when.day, day_count))


@lru_cache(maxsize=65_536)
def _strict(cell: Cell, uses_1904: bool = False) -> date | None:
    """Read a date as Recompute does, or give None."""
    try:
        return date_of(cell, "", uses_1904)
    except Unreadable:
        return None


@lru_cache(maxsize=131_072)
def _date_in_text(
    cell: str, order: DateOrder, uses_1904: bool, year: int | None, is_finish: bool
) -> date | None:
    """Read a date, or one end of a range. With no `year`, only a text that has its own is read."""
    text = _unadorned(cell)
    if text.isdecimal():
        return _date_in_digits(text, uses_1904, is_finish)
    # In "Week 1 (1 - 5 March)" the brackets hold the dates, and in "1 March (2 days)" a remark.
    for part in (*_IN_BRACKETS.findall(text), _IN_BRACKETS.sub("", text).strip()):
        if both := _range_in(part, order, year):
            first, last = both
            return last if is_finish else first
        if when := _single_date(part, order, year, is_finish):
            return when
    return None


def _date_in_digits(digits: str, uses_1904: bool, is_finish: bool) -> date | None:
    """Read a whole year, a Unix time, Excel's serial number, or a date such as 20270301."""
    number = int(digits)
    if number in _YEARS:
        return _end_of_year(number, is_finish)
    if number >= _UNIX_TIMES.start:
        return _unix_time(number)
    if number in _SERIALS or len(digits) == len("20270301"):
        return _strict(digits, uses_1904)
    return None


def _unadorned(text: str) -> str:
    """Make a text plain, without the stars of Markdown's bold type."""
    return plain(text).replace("**", "")


def _unix_time(number: int) -> date | None:
    """Read seconds or milliseconds since 1970, as programs export them."""
    seconds = number if number in _UNIX_TIMES else number // 1000
    if seconds not in _UNIX_TIMES:
        return None
    return _strict(datetime(1970, 1, 1) + timedelta(seconds=seconds))


def _range_in(text: str, order: DateOrder, year: int | None) -> tuple[date, date] | None:
    """Read two dates. Either may leave its year, or its month too, to the other."""
    ends = _split_range(text)
    if ends is None:
        return None
    first_text, last_text = ends
    stated_first = _single_date(first_text, order, None, is_finish=False)
    last = _single_date(last_text, order, stated_first.year if stated_first else year, True)
    if last is None:
        return _range_within_a_month(first_text, last_text, order, year)
    first = stated_first or _start_in_year_of(last, first_text, order)
    if first is None:
        return None

    runs_over_new_year = first.month > last.month and first.year == last.year
    if runs_over_new_year:
        last_states_year = _single_date(last_text, order, None, is_finish=True) is not None
        if last_states_year and not stated_first:
            first = in_year(first, last.year - 1)
        elif stated_first and not last_states_year:
            last = in_year(last, first.year + 1)
    return first, last


def _split_range(text: str) -> tuple[str, str] | None:
    """Split a text into the two ends of a range, if it may be one."""
    ends = _RANGE_JOINT.split(text)
    if len(ends) == 1 and text.count("-") == 1:
        ends = [end.strip() for end in text.split("-")]
    if len(ends) != 2:
        return None
    first, last = ends
    if first.isdecimal() and not _DAY_NUMBER.search(last):  # 4-Jan is one date
        return None
    return first, last


def _start_in_year_of(last: date, text: str, order: DateOrder) -> date | None:
    """Read the first end of a range in the year of its last, and a bare day in that month too."""
    if first := _single_date(text, order, last.year, is_finish=False):
        return first
    if text.isdecimal() and 0 < int(text) <= last.day:
        return date(last.year, last.month, int(text))
    return None


def _range_within_a_month(
    first_text: str, last_text: str, order: DateOrder, year: int | None
) -> tuple[date, date] | None:
    """Read "Mar 1" and "5, 2027", or 3月8日 and 12日."""
    found = _DAY_AND_PERHAPS_YEAR.fullmatch(last_text)
    if found is None or first_text.isdecimal() or not _NUMBER.search(first_text):
        return None
    last_day, stated_year = found.groups()
    if stated_year:
        year = int(stated_year)
    first = _single_date(first_text, order, year, is_finish=False)
    if first is None or int(last_day) <= first.day:
        return None
    last = _checked(first.year, first.month, int(last_day))
    return (first, last) if last else None


def _single_date(text: str, order: DateOrder, year: int | None, is_finish: bool) -> date | None:
    """Read one date with its time, if it has one."""
    since_midnight = timedelta()
    without_time = text
    if found := _TIME.search(text):
        since_midnight = _since_midnight(found)
        without_time = f"{text[: found.start()]} {text[found.end() :]}".strip()
    day = _day_in(without_time, order, year, is_finish)
    if day is None:
        return _strict(text) if text.startswith(_REIWA_ERA) else None
    if not since_midnight:
        return day
    return _strict(datetime.combine(day, time()) + since_midnight)


def _since_midnight(found: re.Match[str]) -> timedelta:
    hour = int(found["hour"])
    half = (found["half_before"] or found["half_after"] or "").casefold()
    if half:
        hour %= 12
    if half.startswith(_AFTERNOON):
        hour += 12
    return timedelta(hours=hour, minutes=int(found["minute"]))


def _day_in(text: str, order: DateOrder, year: int | None, is_finish: bool) -> date | None:
    """Read a day that has no time. A longer period gives its first day, or as a finish its last."""
    if text.startswith(_REIWA_ERA) and (day := _strict(text)):
        return day
    if found := _THREE_NUMBERS.search(text):
        is_in_prose = len(text) - len(found[0]) > _MOST_AROUND_DATE
        return None if is_in_prose else _numeric_day(found, order)
    if found := _YEAR_AND_MONTH.fullmatch(text) or _MONTH_AND_YEAR.fullmatch(text):
        return _end_of_month(int(found["year"]), int(found["month"]), is_finish)
    if found := _ISO_WEEK.fullmatch(text):
        return _end_of_week(int(found["year"]), int(found["week"]), is_finish)
    if found := _QUARTER_AND_YEAR.fullmatch(text) or _YEAR_AND_QUARTER.fullmatch(text):
        return _end_of_quarter(int(found["year"]), int(found["quarter"]), is_finish)
    if year and (found := _DAY_AND_MONTH.fullmatch(text)):
        return _yearless_day(found, order, year)
    return _day_with_named_month(text, year, is_finish)


def _yearless_day(found: re.Match[str], order: DateOrder, year: int) -> date | None:
    """Read 3/4 or 3.4. in the given order. 3月4日 always has the month first."""
    first, joint, second, _ = found.groups()
    if order == "day" and joint in "/.":
        return _checked(year, int(second), int(first))
    return _checked(year, int(first), int(second))


def _numeric_day(found: re.Match[str], order: DateOrder) -> date | None:
    first, joint, second, third = found.groups()
    if len(first) == 4 or joint in "年년" or order == "year":
        year, month, day = first, second, third
    elif order == "day":
        year, month, day = third, second, first
    else:
        year, month, day = third, first, second
    if len(day) > 2:
        return None
    return _checked(_full_year(year), int(month), int(day))


def _day_with_named_month(text: str, year: int | None, is_finish: bool) -> date | None:
    """Read "4 марта 2027", "Mar 4" or "March 2027". Other words may be a weekday."""
    words = _WORD.findall(text)
    numbers = _NUMBER.findall(text)
    if len(words) > _MOST_WORDS:
        return None
    months = [month for word in words if (month := month_named(word))]
    if not months:
        return None
    month = months[-1]  # the Spanish "mar" before it is a Tuesday
    if len(numbers) == 2:
        day_text, year_text = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return _checked(_full_year(year_text), month, int(day_text))
    if not numbers and len(words) == 1 and year:
        return _end_of_month(year, month, is_finish)
    if len(numbers) != 1:
        return None
    if len(numbers[0]) == 4:
        return _end_of_month(int(numbers[0]), month, is_finish) if len(words) == 1 else None
    return _checked(year, month, int(numbers[0])) if year else None


def _full_year(digits: str) -> int:
    """Give the year that two or four digits mean, and 0 for any other number of them."""
    if len(digits) == 2:
        century = 1900 if int(digits) >= _FIRST_SHORT_YEAR else 2000
        return century + int(digits)
    if len(digits) != 4:
        return 0
    return int(digits) - (_BUDDHIST_ERA if int(digits) in _BUDDHIST_YEARS else 0)


def _end_of_year(year: int, is_finish: bool) -> date | None:
    """Give a year's first day, or as a finish its last."""
    return _end_of_month(year, 12 if is_finish else 1, is_finish)


def _end_of_quarter(year: int, quarter: int, is_finish: bool) -> date | None:
    """Give a quarter's first day, or as a finish its last."""
    last_month = 3 * quarter
    month = last_month if is_finish else last_month - 2
    return _end_of_month(year, month, is_finish)


def _end_of_week(year: int, week: int, is_finish: bool) -> date | None:
    """Give the Monday of an ISO week, or as a finish its Friday."""
    in_first_week = _checked(year, 1, 4)  # 4 January is always in week 1
    if in_first_week is None or not 0 < week <= 53:
        return None
    monday = in_first_week + timedelta(weeks=week - 1, days=-in_first_week.weekday())
    return monday + timedelta(days=4) if is_finish else monday


def _end_of_month(year: int, month: int, is_finish: bool) -> date | None:
    """Give a month's first day, or as a finish its last."""
    first = _checked(year, month, 1)
    if first is None or not is_finish:
        return first
    _, day_count = monthrange(year, month)
    return first.replace(day=day_count)


def _checked(year: int, month: int, day: int) -> date | None:
    """Make a date, or give None if there is no such day or a plan cannot hold it."""
    try:
        return _strict(date(year, month, day))
    except (ValueError, OverflowError):
        return None
