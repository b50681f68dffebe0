"""What one header cell could say about time.

Most cells have several readings: "Mar 27" is a day or a month, and 3/4 is one of two days. All are
given here, and the rest of the row decides between them.
"""

import re
from collections.abc import Iterator, Mapping
from datetime import date, datetime, time, timedelta
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from pn_excel.cells.cell import Cell, epoch_of
from pn_excel.exchange.tables.bars.vocabulary import (
    is_weekday,
    listed,
    month_named,
    simplified,
    unit_named,
    words_of,
)
from pn_excel.plan import limits

YEARS = range(1970, 2100)

_SERIAL_NUMBERS = range(25_000, 73_000)  # about the same years
_SHORT_YEARS = range(10, 60)
_LARGEST_COUNT = 1500
_MOST_WORDS = 4
_LONGEST_LABEL = 50  # characters
_YEAR_BEFORE_ERA = {"令和": 2018, "r": 2018, "平成": 1988, "h": 1988}
_ROMAN_DIGITS = {"i": 1, "v": 5, "x": 10}

_ERA_YEAR = re.compile(r"(令和|平成|\b[rh](?=\d\d?[.年])) ?(\d\d?|元)")
_SHORT_YEAR_MARK = re.compile(r"(?:['’]|\bfy ?)(?=\d\d(?!\d))")  # of Q1'27 and FY27
_ROMAN_NUMBER = re.compile(r"\b(?=[ivx])x{0,3}(?:ix|iv|v?i{0,3})\b(?<=[ivx])")
_NUMBER = re.compile(r"[0-9]+")
_FULL_YEAR = re.compile(r"(?<![0-9])(?:19[7-9]|20[0-9])[0-9](?![0-9])")
# 8:30, 8 pm, 8h, 8h30 or 8時, which may go on to say when the period ends.
_TIME_OF_DAY = re.compile(
    r"(\d\d?)(?:[:h時](\d\d)(?::00)?|h|時|(?= ?[ap]m)) ?(?:([ap])m)?(?: ?[-–~].*)?", re.ASCII
)
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?)(?!\d)", re.ASCII)
_EASTERN_DAY = re.compile(r"(\d\d?) ?[月월] ?(\d\d?)(?! ?[週周주\d])", re.ASCII)
_EASTERN_MONTH = re.compile(r"(?<![\d第])(\d\d?) ?[月월](?!目)", re.ASCII)
# 3/4, 3.4.27 or 3-4-2027. In 1-7/3, a range of days, the 7 is passed over.
_NUMERIC_DAY = re.compile(
    r"(?<!\d)(\d\d?)(?: ?[-–] ?\d\d?(?=[/.]))?([/.-])(\d\d?)(?:\2(\d{4}|\d\d))?(?!\d)", re.ASCII
)
_NUMERIC_MONTH = re.compile(r"\d{4}[-/.](\d\d?)|(\d\d?)[-/.]\d{4}", re.ASCII)
_RANGE_OF_NUMBERS = re.compile(r"(\d\d?) ?(?:[-–~]|to|al?) ?\d\d?", re.ASCII)


class Kind(Enum):
    """A way to read a label. Where two fit a row equally well, the earlier is taken."""

    MONTH = auto()
    DAY_FIRST = auto()  # a date. One whose order is not in doubt has this kind and the next.
    MONTH_FIRST = auto()
    TIME = auto()
    YEAR = auto()
    COUNT = auto()  # a numbered period: Week 3, 3º mês, Sprint 3
    NUMBER = auto()  # 3, III, or Wed 3
    WEEKDAY = auto()


class Label(NamedTuple):
    """One reading of a cell. What it does not say is 0, or ""."""

    year: int = 0
    month: int = 0
    day: int = 0
    number: int = 0  # of a count, or the minutes since midnight
    word: str = ""  # what a count counts, or the weekday as it is spelled


Labels = Mapping[Kind, Label]


def labels_of(cell: Cell, uses_1904: bool = False) -> Labels:
    """Give every reading of a cell as a label of time."""
    if isinstance(cell, str):
        if cell.isascii() and cell.isdecimal() and len(cell) < _LONGEST_LABEL:
            return _number_labels(float(cell), uses_1904)
        return _text_labels(cell) if len(cell) <= _LONGEST_LABEL else {}
    if isinstance(cell, date):
        return _date_labels(cell)
    if isinstance(cell, time):
        return {Kind.TIME: Label(number=_minutes_of(cell))}
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return _number_labels(float(cell), uses_1904)
    return {}


def with_western_years(text: str) -> str:
    """Simplify a text, and turn a year such as 令和9 or '27 into 2027."""

    def western(era_year: re.Match[str]) -> str:
        era, number = era_year.groups()
        return str(_YEAR_BEFORE_ERA[era] + int(number.replace("元", "1")))

    return _ERA_YEAR.sub(western, _SHORT_YEAR_MARK.sub(" 20", simplified(text)))


def year_in(text: str) -> int:
    """Find the first year of four digits in a text, or give 0."""
    match = _FULL_YEAR.search(text)
    return int(match[0]) if match else 0


def month_in(text: str) -> int:
    """Find the first month that a simplified text names, or give 0."""
    if match := _EASTERN_MONTH.search(text):
        return int(match[1]) if 1 <= int(match[1]) <= 12 else 0
    # In "mar 2 mar" or "mar 6 abr", the first word is a Tuesday.
    months = [month_named(word) for word in words_of(text)]
    named = [month for month in months if month]
    if len(named) > 1 and text.startswith("mar") and len(_NUMBER.findall(text)) == 1:
        return named[1]
    return named[0] if named else 0


def _minutes_of(moment: time) -> int:
    return round(moment.hour * 60 + moment.minute + moment.second / 60)


def _date_labels(day: date) -> Labels:
    if day.year < limits.FIRST_YEAR:  # a small number in a cell that is formatted as a day
        return {Kind.NUMBER: Label(number=day.day)}
    minutes = _minutes_of(day.time()) if isinstance(day, datetime) else 0
    label = Label(day.year, day.month, day.day, minutes)
    return {Kind.DAY_FIRST: label, Kind.MONTH_FIRST: label}


def _number_labels(number: float, uses_1904: bool) -> Labels:
    if not number.is_integer():
        return {}
    if int(number) in _SERIAL_NUMBERS:
        return _date_labels(epoch_of(uses_1904) + timedelta(number))
    if int(number) in YEARS:
        return {Kind.YEAR: Label(year=int(number))}
    if 0 <= number <= _LARGEST_COUNT:
        return {Kind.NUMBER: Label(number=int(number))}
    return {}


@lru_cache(maxsize=8192)
def _text_labels(cell: str) -> Labels:
    text = with_western_years(cell)
    if match := _TIME_OF_DAY.fullmatch(text):
        return _time_labels(match)
    labels = dict(_weekday_labels(text))
    text = _ROMAN_NUMBER.sub(_arabic_number, text).replace("第", " ").strip()
    words = words_of(text)
    if all(map(_is_known, words)):
        labels.update(_day_labels(text))
        labels.update(_month_labels(text))
        labels.update(_year_labels(text, words))
        labels.update(_counted_labels(text, words))
    elif len(numbers := _NUMBER.findall(text)) == 1 and (word := _what_is_counted(text, words)):
        labels[Kind.COUNT] = Label(number=int(numbers[0]), word=word)
    return labels


def _what_is_counted(text: str, words: list[str]) -> str:
    """Give the only word of "Stage 3", or the unit before the number of "Cost in month 3"."""
    if len(words) == 1:
        return words[0]
    before = words_of(_NUMBER.split(text)[0])[-1:]
    is_unit = before and len(before[0]) > 2 and unit_named(before[0])
    return before[0] if is_unit and len(words) <= _MOST_WORDS else ""


def _is_known(word: str) -> bool:
    if unit_named(word) or month_named(word) or is_weekday(word):
        return True
    return word in listed("filler") or word.removeprefix("月") in listed("month_part")


def _arabic_number(roman: re.Match[str]) -> str:
    digits = [_ROMAN_DIGITS[letter] for letter in roman[0]]
    total = 0
    for digit, following in zip(digits, [*digits[1:], 0], strict=True):
        total += -digit if digit < following else digit
    return str(total)


def _time_labels(match: re.Match[str]) -> Labels:
    hour, minute, half = int(match[1]), int(match[2] or 0), match[3]
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    return {Kind.TIME: Label(number=hour * 60 + minute)}


def _weekday_labels(text: str) -> Iterator[tuple[Kind, Label]]:
    words = words_of(text)
    if words and is_weekday(words[0]):
        yield Kind.WEEKDAY, Label(word=words[0])


def _day_labels(text: str) -> Iterator[tuple[Kind, Label]]:
    """Read the first date in a text. Its year may be missing."""
    if match := _YEAR_FIRST.search(text):
        day_first = month_first = Label(int(match[1]), int(match[2]), int(match[3]))
    elif match := _EASTERN_DAY.search(text):
        day_first = month_first = Label(0, int(match[1]), int(match[2]))
    elif month_in(text):
        day_first = month_first = _day_of_named_month(text)
    elif match := _NUMERIC_DAY.search(text):
        year = _full_year(match[4] or "")
        day_first = Label(year, int(match[3]), int(match[1]))
        month_first = Label(year, int(match[1]), int(match[3]))
    else:
        return
    for kind, label in ((Kind.DAY_FIRST, day_first), (Kind.MONTH_FIRST, month_first)):
        if 1 <= label.month <= 12 and 1 <= label.day <= 31:
            yield kind, label


def _day_of_named_month(text: str) -> Label:
    """Read "1 Mar", "Mar 1-7", "1-Mar-27" or "Week 3: 15 March 2027"."""
    without_count = re.sub(r"^([^\W\d]+)[ .-]*\d+", _unless_it_counts, text)
    first_word = text.split()[0].strip(".,")
    if is_weekday(first_word) and len(_numbers_beside_year(text)) == 1:
        without_count = text  # in "Mo 1 März", Mo is Monday and no month
    numbers = _NUMBER.findall(_FULL_YEAR.sub("", _EASTERN_MONTH.sub("", without_count)))
    if not numbers or any(unit_named(word) == "week" for word in words_of(without_count)[1:]):
        return Label()
    year = year_in(text)
    if short_year := re.fullmatch(r"\D*\d\d?([-/ ])[^\W\d]+\.?\1(\d\d)", without_count):
        year = _full_year(short_year[2])
    month, day = month_in(text), int(numbers[0])
    spans_two_months = re.match(r"\W*(\d\d?) ?[-–] ?(\d\d?) ?[^\W\d]", without_count)
    if spans_two_months and day > int(spans_two_months[2]):  # 29-4 Apr begins in March
        month = (month - 2) % 12 + 1
    return Label(year, month, day)


def _unless_it_counts(word_and_number: re.Match[str]) -> str:
    """Replace "Week 3" or the like by nothing, and leave any other word and number as they are."""
    return "" if unit_named(word_and_number[1]) in ("week", "day", "month") else word_and_number[0]


def _full_year(digits: str) -> int:
    if len(digits) == 2:
        return 2000 + int(digits)
    return int(digits or 0)


def _month_labels(text: str) -> Iterator[tuple[Kind, Label]]:
    month, year = month_in(text), year_in(text)
    if match := _NUMERIC_MONTH.fullmatch(text):
        month = int(match[1] or match[2])
    if not 1 <= month <= 12:
        return
    numbers = _NUMBER.findall(_EASTERN_MONTH.sub("", text))
    if month_in(text) and numbers and _day_of_named_month(text).year:  # a whole date
        return
    if not year and len(numbers) == 1 and int(numbers[0]) in _SHORT_YEARS:
        year = _full_year(numbers[0])
    yield Kind.MONTH, Label(year, month)


def _year_labels(text: str, words: list[str]) -> Iterator[tuple[Kind, Label]]:
    """Read a year that stands alone, or with a word for "year"."""
    year = year_in(text)
    if year and not _numbers_beside_year(text) and all(map(_means_year, words)):
        yield Kind.YEAR, Label(year=year)


def _counted_labels(text: str, words: list[str]) -> Iterator[tuple[Kind, Label]]:
    """Read a numbered period, or a number that stands alone or with its weekday."""
    if part := _part_of_month(text):
        yield Kind.COUNT, Label(number=part, word="part")
    numbers = _numbers_beside_year(text)
    if not numbers or numbers[0] > _LARGEST_COUNT:
        return
    unit_word = _finest_unit_word(words)
    if unit_word and not _EASTERN_MONTH.search(text):
        yield Kind.COUNT, Label(year=year_in(text), number=numbers[0], word=unit_word)
    stands_alone = all(is_weekday(word) or word in listed("filler") for word in words)
    if stands_alone and (len(numbers) == 1 or _RANGE_OF_NUMBERS.fullmatch(text)):
        yield Kind.NUMBER, Label(number=numbers[0])


def _numbers_beside_year(text: str) -> list[int]:
    """List the numbers in a text, but for any year of four digits."""
    return [int(digits) for digits in _NUMBER.findall(_FULL_YEAR.sub("", text))]


def _finest_unit_word(words: list[str]) -> str:
    """Give the first word for a unit of time, or "". One for "year" counts only if it is alone."""
    telling = [word for word in words if word not in listed("filler")] or words
    units = filter(unit_named, telling)
    return min(units, key=_means_year, default="")


def _means_year(word: str) -> bool:
    return unit_named(word) == "year"


def _part_of_month(text: str) -> int:
    """Number the third or the half of a month that a text names from 1, or give 0."""
    last_word = "".join(words_of(text)[-1:]).removeprefix("月")
    if last_word not in listed("month_part"):
        return 0
    if last_word[0] in "中後중":
        return 2
    return 3 if last_word[0] in "下하" else 1
