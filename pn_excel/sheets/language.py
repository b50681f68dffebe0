"""Everything that a planner reads, in their language.

Labels are written in English in the code, and looked up by that text. Problems are looked up by
their key. Each language has one file in `languages/`.
"""

import tomllib
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any, NewType

from pn_excel.plan import Problem
from pn_excel.sheets.date_styles import ISO, date_style, date_text

LANGUAGES = ("en", "ja")

# How much of a value goes into a message.
_MOST_LISTED = 12  # items of a list
_LONGEST_QUOTE = 200  # characters of a text
_SMALLEST_WITH_TWO_DECIMALS = 0.01

# Marks a text that is said later, so that the test for missing translations finds it.
Text = NewType("Text", str)


@cache
def section(code: str, name: str) -> Mapping[str, Any]:
    """Load one table of a language's file: "style", "labels" or "problems".

    Each table is parsed alone, since most runs need little of the file.
    """
    file = Path(__file__).with_name("languages") / f"{code}.toml"
    text = "\n" + file.read_text("utf-8")
    _, _, after_header = text.partition(f"\n[{name}]\n")
    table, _, _ = after_header.partition("\n[")
    return tomllib.loads(table)


def format_number(value: float) -> str:
    """Write a number with at most two decimals: "1,234.5".

    One that is too small for that keeps two significant digits: "0.0042".
    """
    if abs(value) >= _SMALLEST_WITH_TWO_DECIMALS:
        return f"{round(value, 2):,.2f}".rstrip("0").rstrip(".")
    # Adding 0 turns -0.0 into 0.0.
    return f"{value + 0:.2g}"


class Language(Formatter):
    """A translator for one language, called as `say("Finish {date}", date=...)`.

    A field in a text can have one of four format specs:

    - `{n:days}` reads "1 day" or "4 days".
    - `{n:activities}` reads "1 activity" or "4 activities".
    - `{word:label}` translates the value too.
    - `{text:whole}` is never cut short.

    A date in a text is written in `date_format`, and `dates` has the number formats for cells.
    """

    def __init__(self, code: str = "en", date_format: str = ISO) -> None:
        self.code = code or "en"
        self.dates = date_style(date_format, self.code)

    def __call__(self, text: str, **values: object) -> str:
        """Translate a label and fill in its fields. One with no translation stays in English."""
        if self.code != "en":
            text = section(self.code, "labels").get(text, text)
        if not values:
            return text
        return self.vformat(text, (), values)

    def style(self, name: str) -> str:
        """Look up this language's "font" or its "weekday_letters"."""
        return str(section(self.code, "style")[name])

    def full_date(self, when: date) -> str:
        """Write a date as sentences have it, with its time of day if it is a datetime."""
        if isinstance(when, datetime):
            return date_text(when, self.dates.date_and_time)
        return date_text(when, self.dates.date)

    def short_date(self, when: date) -> str:
        """Write a day and its month, for a time scale."""
        return date_text(when, self.dates.day_and_month)

    def with_iso_dates(self) -> "Language":
        """The same language as the terminal and JSON have it, whatever the `Date format`."""
        return Language(self.code)

    def format_field(self, value: object, format_spec: str) -> str:
        """Write the value of one field of a text. `Formatter.vformat` calls this for each."""
        say = self  # the test for missing translations looks for calls of `say`
        if format_spec in ("days", "activities"):
            return self._format_count(value, format_spec)
        if format_spec == "label" and isinstance(value, str):
            return say(value)
        if isinstance(value, date):
            return self.full_date(value)
        if isinstance(value, list | tuple):
            return self._format_list(value, format_spec)
        if isinstance(value, float):
            return format_number(value)

        text = str(value)
        if len(text) <= _LONGEST_QUOTE or format_spec == "whole":
            return text
        return text[:_LONGEST_QUOTE] + "…"

    def _format_count(self, count: object, noun: str) -> str:
        """Write a number of days or of activities, in the singular or the plural."""
        say = self
        if noun == "days":
            return say("1 day") if count == 1 else say("{count} days", count=count)
        return say("1 activity") if count == 1 else say("{count} activities", count=count)

    def _format_list(self, items: Sequence[object], format_spec: str) -> str:
        """Join the first few items with commas, and say how many more there are."""
        say = self
        listed = ", ".join(self.format_field(item, format_spec) for item in items[:_MOST_LISTED])
        left_out = len(items) - _MOST_LISTED
        if left_out <= 0:
            return listed
        return say("{listed:whole} and {count} more", listed=listed, count=left_out)

    def fault_and_remedy(self, problem: Problem) -> tuple[str, str]:
        """Put a problem into words, as two texts: what is wrong, and what to do about it."""
        fault, remedy = section(self.code, "problems")[problem.key]
        return self.vformat(fault, (), problem.values), self.vformat(remedy, (), problem.values)

    def message(self, problem: Problem) -> str:
        """Put a problem into words, with its fault and its remedy in one text."""
        return " ".join(self.fault_and_remedy(problem)).strip()

    def line(self, problem: Problem) -> str:
        """Put a problem into words, led by its place if it has one: "Relations!B7: ..."."""
        message = self.message(problem)
        if not problem.place.sheet:
            return message
        return f"{problem.place}: {message}"
