"""Numbers, durations and codes, read more leniently than Recompute reads them."""

import re
from dataclasses import replace
from datetime import date, time, timedelta
from typing import NamedTuple

from pn_excel.cells.cell import Cell, UnusableCell
from pn_excel.cells.numbers import (
    AMBIGUOUS_UNITS,
    WORKING_DAYS,
    NumberStyle,
    TimeUnit,
    length_of,
    number_of,
)
from pn_excel.cells.text import Unreadable, as_text, is_nothing, plain
from pn_excel.exchange.tables.lenient.dates import is_written_date
from pn_excel.exchange.tables.lenient.words import unit_named
from pn_excel.plan import Length, Span, as_span
from pn_excel.sheets.reading.choices import choice_of

_FILLERS = " -–—_.?/\u00a0\u3000"
_NUMBER = r"\d{1,5}(?:[.,]\d{1,2})?"
_LETTERS = r"(?:[^\W\d_]|[\u0e31-\u0e4e])"
_AMOUNT_AND_WORDS = re.compile(
    rf"({_NUMBER}) ?({_LETTERS}{{1,14}}(?:[ .]+{_LETTERS}{{1,14}})?)\.?\??"
)
_ONE_PART = re.compile(rf"({_NUMBER}) ?({_LETTERS}+)[ ,]*")  # the 2d of 2d4h
_RANGE = re.compile(rf"{_NUMBER} ?(?:[-~]|to|bis|à|a) ?({_NUMBER}\D*)")  # 3-5 days
_THREE_NUMBERS = re.compile(r"[(\[{]? *([\d.]+) *([,;/\-]) *([\d.]+) *\2 *([\d.]+) *[)\]}]? *(\D*)")
_NUMBERED_PERIOD = re.compile(rf"第?({_LETTERS}{{0,10}})[ .]*(-?{_NUMBER}) ?({_LETTERS}{{0,10}})")
_RUN_OF_PERIODS = re.compile(r"(\D{0,12}\d+\D{0,2}?) ?(?:[-~〜&]|to|bis) ?(\D{0,12}\d+\D{0,10})")
_HOURS_AND_MINUTES = re.compile(r"(\d{1,3}):([0-5]\d)(?::00)?")
_ISO_DURATION = re.compile(r"P(\d+[DW]|(?:\d+D)?T\d[\dHM]*)(?:0S)?")  # P3D, PT8H30M
# Bold type in Markdown, a remark in brackets, and the ways to say "about".
_ADORNMENT = re.compile(
    r"\*\*|(?<=.)\(.*\)$|(?<=\d)\+|^(?:[<>≈約约]|(?i:approx|about|aprox|ca|env)\b\.?)"
)
_FROM_A_DAY = re.compile(r"[TDJ] ?([+-]) ?(\d{1,4})")  # T-7, D+3
_CODE = re.compile(r"[^\W\d_]{1,2}|[\w\-./,]{0,16}\d[^\W\d_]?\.?", re.ASCII)
_AMOUNT = re.compile(r"[-+$€£¥]?\s*\d[\d.,\s]*\s?(%|[^\W\d_]{0,12}\.?\??)")
_DIGIT = re.compile(r"\d")
_LETTER = re.compile(r"[^\W\d_]")
# A comma between two digits is a decimal mark.
_LIST_SEPARATOR = re.compile(r"[;|\n]|(?<!\d),|,(?!\d)")
_LONGEST_STAND_IN = 8  # characters of "<none>" and the like
_LONGEST_QUANTITY = 60  # characters
_LONGEST_AMOUNT = 14  # "3 Foundations" may be an amount, but a longer text is a name
_HOURS_PER_UNIT = {"min": 1 / 60, "h": 1, "d": 8, "w": 40, "mo": 160}


class ThreeEstimates(NamedTuple):
    """The three durations of PERT."""

    optimistic: Length
    most_likely: Length
    pessimistic: Length

    @property
    def mean(self) -> Length:
        """PERT's expected duration. If the three differ in unit, the most likely one."""
        low, likely, high = map(as_span, self)
        if not low.unit == likely.unit == high.unit:
            return self.most_likely
        amount = round((low.amount + 4 * likely.amount + high.amount) / 6, 4)
        if isinstance(self.most_likely, Span):
            return replace(likely, amount=amount)
        return amount


class Period(NamedTuple):
    """A numbered day, week or month, with its unit if the cell names one."""

    number: float
    unit: TimeUnit | None


def is_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or holds only dashes, "n/a" or the like."""
    if not isinstance(cell, str):
        return False
    rest = cell.strip(_FILLERS)
    return not rest or (len(rest) <= _LONGEST_STAND_IN and is_nothing(cell))


def shown_text(cell: Cell) -> str:
    """Write a cell as the planner sees it. An error value is #N/A or the like."""
    if isinstance(cell, UnusableCell):
        return cell.error
    return as_text(cell)


def loose_number(cell: Cell, style: NumberStyle) -> float | None:
    """Read a number, an amount of money or a percentage."""
    if type(cell) is float:
        return cell
    if not isinstance(cell, str) or is_blank(cell):
        return None
    try:
        return number_of(cell, style)
    except Unreadable:
        return None


def loose_length(cell: Cell, style: NumberStyle) -> Length | None:
    """Read a duration or a lag whose units are known: 5, 2 недели, 2d4h, 3-5 days or (2, 4, 6).

    A range gives its upper end, and three estimates their mean.
    """
    if isinstance(cell, timedelta):
        return Span(cell.total_seconds() / 3600, "h")
    if isinstance(cell, time):
        return Span(cell.hour + cell.minute / 60, "h")
    if isinstance(cell, UnusableCell | bool | date) or is_blank(cell):
        return None
    if isinstance(cell, str):
        cell = plain(cell).lstrip("~")  # Smartsheet's milestone is ~0
    try:
        length = length_of(cell, style)
    except Unreadable:
        return _respelled_length(str(cell), style)
    if isinstance(length, Span) and length.unit == "%":
        return None
    return length


def _respelled_length(text: str, style: NumberStyle) -> Length | None:
    """Read a length that Recompute does not, by trying each habit that others have."""
    if len(text) > _LONGEST_QUANTITY:
        return None
    if (length := _length_in_named_unit(text, style)) is not None:
        return length
    if estimates := three_estimates(text, style):
        return estimates.mean
    if upper_end := _RANGE.fullmatch(text):
        return loose_length(upper_end[1], style)
    if clock := _HOURS_AND_MINUTES.fullmatch(text):
        return Span(int(clock[1]) + int(clock[2]) / 60, "h")
    if iso := _ISO_DURATION.fullmatch(text):
        return loose_length(iso[1].replace("T", "").replace("M", "min").lower(), style)
    bare = _ADORNMENT.sub("", text).strip()
    if bare and bare != text:
        return loose_length(bare, style)
    return _sum_of_parts(text, style)


def _length_in_named_unit(text: str, style: NumberStyle) -> Length | None:
    """Read a number and up to two words, of which both together or either names a unit."""
    found = amount_and_word(text)
    if found is None:
        return None
    amount, words = found
    for word in (words, *re.split("[ .]+", words)):
        if unit := unit_named(word, style.german):
            return length_of(amount, replace(style, unit=unit))
    return None


def _sum_of_parts(text: str, style: NumberStyle) -> Length | None:
    """Add up "1w 2d 4h", with the eight hours and five days that such programs assume."""
    parts = _ONE_PART.findall(text)
    if len(parts) < 2 or _ONE_PART.sub("", text):
        return None
    hours = 0.0
    symbol = "d"
    for amount, word in parts:
        follows_hours = word == "m" and symbol == "h"
        unit = TimeUnit("min") if follows_hours else unit_named(word, style.german)
        if unit is None or unit.elapsed:
            return None
        symbol = unit.symbol
        hours += float(amount.replace(",", ".")) * _HOURS_PER_UNIT[symbol]
    if symbol == "min":
        return Span(hours, "h")
    return hours / _HOURS_PER_UNIT["d"]


def is_range(cell: Cell) -> bool:
    """Whether a cell gives a duration as a range, such as "3-5 days"."""
    if not isinstance(cell, str):
        return False
    return _RANGE.fullmatch(_ADORNMENT.sub("", plain(cell)).strip("~ ")) is not None


def three_estimates(cell: Cell, style: NumberStyle) -> ThreeEstimates | None:
    """Read three rising durations in one cell, such as "(2, 4, 6)" or "2/4/6 weeks"."""
    found = _THREE_NUMBERS.fullmatch(plain(cell)) if isinstance(cell, str) else None
    if found is None:
        return None
    low, _, likely, high, word = found.groups()
    lengths = [loose_length(f"{number} {word}", style) for number in (low, likely, high)]
    known = [length for length in lengths if length is not None]
    amounts = [as_span(length).amount for length in known]
    if len(known) < 3 or amounts != sorted(amounts):
        return None
    return ThreeEstimates(*known)


def amount_and_word(cell: Cell) -> tuple[float, str] | None:
    """Split a cell such as "5 дней" into its number and its unit, whether we know that or not."""
    found = _AMOUNT_AND_WORDS.fullmatch(plain(cell)) if isinstance(cell, str) else None
    if found is None:
        return None
    return float(found[1].replace(",", ".")), found[2]


def length_in_any_unit(cell: Cell, style: NumberStyle) -> Length | None:
    """Read a length as `loose_length` does, but take a unit that we do not know for the style's."""
    length = loose_length(cell, style)
    if length is None and (found := amount_and_word(cell)):
        amount, word = found
        if word.casefold() not in AMBIGUOUS_UNITS:
            return length_of(amount, style)
    return length


def period_of(cell: Cell, is_finish: bool = False) -> Period | None:
    """Read the number of a day, week or month: 3, "Week 3", "M12" or one end of "Week 1-2"."""
    if type(cell) is float:
        return Period(cell, None)
    if not isinstance(cell, str):
        return None
    text = _ADORNMENT.sub("", plain(cell)).strip()
    run = _RUN_OF_PERIODS.fullmatch(text)
    if run is None:
        return _single_period(text)
    first, last = map(_single_period, run.groups())
    if first is None or last is None or last.number < first.number:
        return None
    return Period(last.number if is_finish else first.number, first.unit or last.unit)


def _single_period(text: str) -> Period | None:
    if offset := _FROM_A_DAY.fullmatch(text):
        return Period(float(offset[1] + offset[2]), WORKING_DAYS)
    found = _NUMBERED_PERIOD.fullmatch(text.strip())
    if found is None:
        return None
    word = found[1] or found[3]
    unit = TimeUnit("mo") if word == "M" else unit_named(word)
    if word and unit is None:
        return None
    return Period(float(found[2].replace(",", ".")), unit)


def chosen(cell: Cell, choices: tuple[str, ...]) -> str | None:
    """Find which of our `choices` a cell means, if any."""
    try:
        return choice_of(cell, choices)
    except Unreadable:
        return None


def answer_of(cell: Cell) -> str | None:
    """Give "yes" or "no" for a word or a mark that means one of them."""
    return chosen(cell, ("yes", "no"))


def is_code(cell: Cell) -> bool:
    """Whether a cell looks like an ID, such as 7, 3.2, B or A1010."""
    return _CODE.fullmatch(as_text(cell)) is not None


def is_quantity(cell: Cell) -> bool:
    """Whether a cell is a number, a length or a date, in whatever spelling."""
    if not isinstance(cell, str):
        return not isinstance(cell, bool)
    if len(cell) > _LONGEST_QUANTITY or not _DIGIT.search(cell):
        return False
    text = plain(cell)
    return bool(_AMOUNT.fullmatch(text) or _THREE_NUMBERS.fullmatch(text)) or is_written_date(cell)


def is_text(cell: Cell) -> bool:
    """Whether a cell holds words, as a name does."""
    if not isinstance(cell, str) or not _LETTER.search(cell):
        return False
    return len(cell) > _LONGEST_AMOUNT or not is_quantity(cell)


def listed_items(cell: Cell) -> list[Cell]:
    """Split a cell such as "SS; FF" into its items. Any other cell is a list of one."""
    if not isinstance(cell, str):
        return [cell]
    return [item.strip() for item in _LIST_SEPARATOR.split(cell)]
