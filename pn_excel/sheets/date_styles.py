"""How dates are written: as an Excel number format in a cell, and as the same text elsewhere.

The setting `Date format` names one *style* for the whole workbook and its PDFs.
"""

import re
from datetime import date, datetime
from functools import cache
from typing import NamedTuple

from pn_excel.cells.text import plain

AUTO = "auto"
ISO = "yyyy-mm-dd"
ERA = "令和"
# What the drop-down offers. They are patterns, since Excel would turn a sample into a date.
DATE_FORMAT_CHOICES = (
    AUTO,
    "dd mmm yy",
    "d mmm yyyy",
    "dd/mm/yyyy",
    "mm/dd/yyyy",
    "dd.mm.yyyy",
    ISO,
    "yyyy/mm/dd",
    "yyyy年m月d日",
    ERA,
)
_PATTERNS_BY_WORD = {
    **dict.fromkeys(("automatic", "default", "自動"), AUTO),
    **dict.fromkeys(("iso", "iso 8601"), ISO),
    **dict.fromkeys(("reiwa", "era", "和暦", "ggge年m月d日"), ERA),
    "西暦": "yyyy年m月d日",
}
_DEFAULT_PATTERNS = {"en": "dd mmm yy", "ja": "yyyy/mm/dd"}

_PART = r"(dd?|m{1,4}|yy|yyyy)"
_SEPARATOR = r"([-/.,] ?| )"
# Three parts with something between them: d-mmm-yy, or mmmm d, yyyy.
_WESTERN_PATTERN = re.compile(_PART + _SEPARATOR + _PART + _SEPARATOR + _PART)
_KANJI_PATTERN = re.compile("(yy|yyyy)年(mm?)月(dd?)日")
# The locale makes Excel name Japan's eras on any computer.
_ERA_YEAR = "[$-411]ggge"

_MONTHS = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)
_ERAS_BY_FIRST_DAY = {
    date(2019, 5, 1): "令和",
    date(1989, 1, 8): "平成",
    date(1926, 12, 25): "昭和",
    date(1912, 7, 30): "大正",
    date(1868, 1, 1): "明治",
}
# Quoted text or a code in a date's number format: yyyy"年"m has three. Longer codes come first.
_TOKEN = re.compile(r'"(?P<literal>.*?)"|\[\$-411\]ggge|hh:mm|yyyy|yy|m{1,4}|dd?')
_WIDEST_DATE = datetime(2028, 12, 28, 20, 48)
_WIDEST_DATE_IN_WORDS = _WIDEST_DATE.replace(month=9)


class DateStyle(NamedTuple):
    """The Excel number formats of one style. `date_text` writes a date in any of them."""

    date: str
    # These label a time scale, where the rest of the date is plain from the labels around.
    day_and_month: str
    month_and_year: str
    month: str
    year: str

    @property
    def date_and_time(self) -> str:
        """The number format of a date with its time of day."""
        return f"{self.date} hh:mm"


def date_pattern(setting: str) -> str | None:
    """Tidy a value of `Date format`: "DD/MM/YY" gives "dd/mm/yy". Give None if it is no format."""
    text = " ".join(plain(setting).casefold().replace('"', "").split())
    text = _PATTERNS_BY_WORD.get(text, text)
    if text in (AUTO, ERA) or _KANJI_PATTERN.fullmatch(text):
        return text
    has_every_part = all(letter in text for letter in "dmy")
    if has_every_part and _WESTERN_PATTERN.fullmatch(text):
        return text
    return None


@cache
def date_style(pattern: str, language: str) -> DateStyle:
    """Make the style for a pattern that `date_pattern` gave. For "auto" it suits the language."""
    if pattern == AUTO:
        pattern = _DEFAULT_PATTERNS[language]
    if pattern == ERA:
        return _kanji_style(_ERA_YEAR, "m", "d")
    if kanji := _KANJI_PATTERN.fullmatch(pattern):
        return _kanji_style(*kanji.groups())

    day_and_month = _without_year(pattern)
    if language == "ja":
        return _kanji_style("yyyy", "m", "d")._replace(date=pattern, day_and_month=day_and_month)
    return DateStyle(pattern, day_and_month, month_and_year="mmm yyyy", month="mmm", year="yyyy")


def _kanji_style(year_code: str, month_code: str, day_code: str) -> DateStyle:
    year = f'{year_code}"年"'
    month = f'{month_code}"月"'
    day = f'{day_code}"日"'
    return DateStyle(year + month + day, month + day, year + month, month, year)


def _without_year(pattern: str) -> str:
    """Drop the year and its separator, and shorten the rest: "mmmm dd, yyyy" gives "mmm d"."""
    shortened = re.sub("^y+[^dm]+|[^dm]+y+", "", pattern)
    if "mmm" in shortened:
        return shortened.replace("mmmm", "mmm").replace("dd", "d")
    if "/" in shortened:
        return shortened.replace("mm", "m").replace("dd", "d")
    return shortened  # without their zeros, 1.3 and 3-1 would not look like dates


def date_text(when: date, number_format: str) -> str:
    """Write a date as Excel would show it in a number format of a `DateStyle`.

    The names of months are English, whatever the computer's locale.
    """
    month = _MONTHS[when.month - 1]
    text_by_code = {
        "hh:mm": f"{when:%H:%M}",
        "yyyy": str(when.year),
        "yy": f"{when.year % 100:02}",
        "mmmm": month,
        "mmm": month[:3],
        "mm": f"{when.month:02}",
        "m": str(when.month),
        "dd": f"{when.day:02}",
        "d": str(when.day),
    }

    def text_of(token: re.Match[str]) -> str:
        if token.group() == _ERA_YEAR:
            return _era_year(when)
        return token["literal"] or text_by_code[token.group()]

    return _TOKEN.sub(text_of, number_format)


def is_date_format(number_format: str) -> bool:
    """Whether one of our number formats shows a date with its year."""
    return "yy" in number_format or _ERA_YEAR in number_format


def widest_date_text(number_format: str) -> str:
    """Write the date that takes the most room in a number format, to size a column by."""
    if "mmmm" in number_format:
        return date_text(_WIDEST_DATE_IN_WORDS, number_format)
    return date_text(_WIDEST_DATE, number_format)


def _era_year(when: date) -> str:
    """Name a date's year by its Japanese era: 2027 is "令和9"."""
    for first_day, era in _ERAS_BY_FIRST_DAY.items():
        if when.toordinal() >= first_day.toordinal():
            return f"{era}{when.year - first_day.year + 1}"
    return str(when.year)
