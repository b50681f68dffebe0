"""Chainages and stretches, as planners type them.

    1250   Ch 1,250   1250 m   1.25 km   KP 1.25     a distance
    1+250   K1+250   1k250m                          kilometres and metres
    No.62+10   測点62+10   STA 12+50   12+50           a station, and an offset from it

The distance between stations is not in the text, so the caller must supply it.
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from pn_excel.cells.text import plain
from pn_excel.plan.locations import KILOMETRE

_NUMBER = r"\d{1,9}(?:\.\d{1,9})?"
_LEAD = r"(?:chainage|ch|距離程|キロ程|追加距離)?[.:]?"
_METRES = re.compile(rf"{_LEAD}(?P<metres>-?{_NUMBER})m?")
_KILOMETRES = re.compile(rf"(?:km|kp)\.?(?P<after>{_NUMBER})|{_LEAD}(?P<before>{_NUMBER})k[mp]?")
# A railway in Japan writes 12K345M60 for 12,345.6 metres.
_KILOMETRES_AND_METRES = re.compile(
    rf"{_LEAD}(?P<whole>\d{{1,6}})km?\+?(?P<offset>{_NUMBER})(?:m(?P<decimals>\d*))?"
)
_WITH_PLUS = re.compile(
    rf"(?:(?P<kilometre>km|kp|pk|[a-z]?k)\.?|(?P<station>station|sta|測点)[.:]?|{_LEAD})"
    rf"(?P<sign>-?)(?P<whole>\d{{1,6}})\+(?P<offset>{_NUMBER})m?"
)
_NUMBERED_STATION = re.compile(
    rf"(?P<prefix>(?:測点)?no|測点|station|sta)[.:]?(?P<whole>\d{{1,6}})(?:\+(?P<offset>{_NUMBER})m?)?"
)
_THOUSANDS_COMMA = re.compile(r"(?<=\d),(?=\d{3}(?!\d))")
_THOUSANDS_POINT = re.compile(r"\d\.\d{3},\d")  # as in 1.040,5
_DIGITS_OF_METRES = 3  # after the + of a kilometre

# What stands between the two ends of a stretch, and what may stand around them.
_BETWEEN_ENDS = re.compile(r"\s(?:to|through|thru)\s|->|=>|\.\.+|から|[~〜→⇒—―ー-]", re.IGNORECASE)
_AROUND_ENDS = re.compile(r"^from\s+|\s*(?:まで|間)$", re.IGNORECASE)

_SIDE_WORDS = {
    "left": "left side|left|lhs|l|左側|左",
    "right": "right side|right|rhs|r|右側|右",
    "up": "上り線|上り",
    "down": "下り線|下り",
    "northbound": "northbound|nb",
    "southbound": "southbound|sb",
    "eastbound": "eastbound|eb",
    "westbound": "westbound|wb",
}
_ANY_SIDE = "|".join(f"(?P<{side}>{words})" for side, words in _SIDE_WORDS.items())
_SIDE_AT_END = re.compile(rf"[\s,(]*(?<![a-z])(?:{_ANY_SIDE})\)?$", re.IGNORECASE)
_SIDE_AT_START = re.compile(rf"^\(?(?:{_ANY_SIDE})(?:[\s,)]+|(?<![a-z]))", re.IGNORECASE)


class Chainage(NamedTuple):
    """A chainage as it was typed: so many stations, if it counts any, and a distance."""

    distance: float
    stations: int | None = None
    prefix: str = ""  # "No." or "STA.", if the stations were so marked
    has_kilometres: bool = False  # whether they were set apart, as in 1+250

    def at_pitch(self, pitch: float) -> float:
        """The whole distance, if the stations are `pitch` apart."""
        return (self.stations or 0) * pitch + self.distance


def chainage_of(text: str) -> Chainage | None:
    """Read a chainage, or give None if the text is not one."""
    text = _in_plain_digits(text)
    if parts := _METRES.fullmatch(text):
        return Chainage(float(parts["metres"]))
    if parts := _KILOMETRES.fullmatch(text):
        kilometres = float(parts["after"] or parts["before"])
        return Chainage(round(kilometres * KILOMETRE, 6), has_kilometres=True)
    if parts := _KILOMETRES_AND_METRES.fullmatch(text):
        metres = float(parts["offset"]) + float(f"0.{parts['decimals'] or 0}")
        return Chainage(int(parts["whole"]) * KILOMETRE + metres, has_kilometres=True)
    if parts := _WITH_PLUS.fullmatch(text):
        return _chainage_with_plus(parts)
    if parts := _NUMBERED_STATION.fullmatch(text):
        prefix = "STA." if parts["prefix"].startswith("sta") else "No."
        return Chainage(float(parts["offset"] or 0), int(parts["whole"]), prefix)
    return None


def _in_plain_digits(text: str) -> str:
    """Write a chainage in lower case with no spaces, no thousands marks and a decimal point."""
    text = "".join(unicodedata.normalize("NFKC", plain(text)).casefold().split())
    if _THOUSANDS_POINT.search(text):
        text = text.replace(".", "").replace(",", ".")
    return _THOUSANDS_COMMA.sub("", text).replace(",", ".")


def _chainage_with_plus(parts: re.Match[str]) -> Chainage:
    """Read 1+250 as kilometres and metres, and 12+50, which has fewer digits, as a station."""
    sign = -1 if parts["sign"] else 1
    whole = sign * int(parts["whole"])
    offset = sign * float(parts["offset"])
    digits, _, _ = parts["offset"].partition(".")
    if parts["kilometre"] or len(digits) >= _DIGITS_OF_METRES:
        return Chainage(whole * KILOMETRE + offset, has_kilometres=True)
    if not parts["station"]:
        return Chainage(offset, whole)
    return Chainage(offset, whole, "No." if parts["station"] == "測点" else "STA.")


def split_side(text: str) -> tuple[str, str]:
    """Split off any side: "No.2～No.10(左)" gives the stretch and "left"."""
    text = plain(text)
    for pattern in (_SIDE_AT_END, _SIDE_AT_START):
        if found := pattern.search(text):
            return pattern.sub("", text, count=1), found.lastgroup or ""
    return text, ""


def possible_ends(text: str) -> Iterator[tuple[str, str]]:
    """Yield each way to cut a text into the two ends of a stretch. A name may hold a dash too."""
    whole = plain(text)
    for stretch in dict.fromkeys([whole, _AROUND_ENDS.sub("", whole)]):
        for separator in _BETWEEN_ENDS.finditer(stretch):
            first = stretch[: separator.start()].strip()
            last = stretch[separator.end() :].strip()
            if first and last:
                yield first, last


def chainages_of(text: str) -> tuple[Chainage, Chainage] | None:
    """Read the two ends of a stretch of chainages. One chainage alone is both of them."""
    if point := chainage_of(text):
        return point, point
    for first_text, last_text in possible_ends(text):
        first = chainage_of(first_text)
        last = chainage_of(last_text)
        if first is None or last is None:
            continue
        if _is_bare(last_text) and not _is_bare(first_text):
            last = _like(first_text, last_text, is_after_dash="-" in plain(text))
        elif _is_bare(first_text) and last.has_kilometres and "+" not in plain(last_text):
            first = chainage_of(f"{first_text} km")  # as in "1.2 to 1.8 km"
        if first and last:
            return first, _with_prefix_of(first, last)
    return None


def _is_bare(text: str) -> bool:
    return re.fullmatch(r"-?[\d.,]+", text) is not None


def _like(first_text: str, number: str, is_after_dash: bool) -> Chainage | None:
    """Read the bare number that ends a stretch in the manner of its beginning, as in "No.3 to 7".

    It gives None where that is in doubt. No.12-5 may be five metres short of No.12.
    """
    first = chainage_of(first_text)
    assert first
    if first.stations is not None:
        if is_after_dash or not first.prefix:
            return None
        return chainage_of(first.prefix + number)
    if not first.has_kilometres:
        return chainage_of(number)
    if "+" in first_text:
        return None
    return chainage_of(f"{number} km")


def _with_prefix_of(first: Chainage, last: Chainage) -> Chainage:
    if last.stations is not None and not last.prefix:
        return last._replace(prefix=first.prefix)
    return last
