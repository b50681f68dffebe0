"""Cleaning the text of a cell, so that it can be parsed or compared."""

import re
import unicodedata
from functools import lru_cache

from pn_excel.cells.cell import Cell

# Unicode has the full-width forms of ! to ~ in one block, in the order of ASCII.
_FULL_WIDTH_FORMS = range(ord("！"), ord("～") + 1)
_FULL_WIDTH_OFFSET = ord("！") - ord("!")
_ODD_SPACES = "\u00a0\u2007\u2009\u202f\u3000"
_INVISIBLE_MARKS = "\u200b\u200e\u200f\u2060\ufeff"
_ODD_DASHES = "\u2010\u2011\u2012\u2013\u2212"
_TO_ASCII = {
    **{wide: wide - _FULL_WIDTH_OFFSET for wide in _FULL_WIDTH_FORMS},
    **dict.fromkeys(map(ord, _ODD_SPACES), ord(" ")),
    **dict.fromkeys(map(ord, _INVISIBLE_MARKS), None),
    **dict.fromkeys(map(ord, _ODD_DASHES), ord("-")),
}
# What "Min. lag (days)" loses on its way to "minlagdays".
_SPACING_AND_PUNCTUATION = re.compile(r"[\s_\-./:*?'’()\[\]・\u200b\ufeff]")
_WORDS_FOR_NOTHING = {"", "-", "--", "—", "ー", "na", "n/a", "nv", "none", "なし", "<none>"}


class Unreadable(Exception):
    """A cell gives no value. This holds a Problem's key and values, and the catcher its place."""

    def __init__(self, key: str, **values: object) -> None:
        self.key = key
        self.values = values


def plain(text: str) -> str:
    """Turn full-width forms, odd spaces and odd dashes into ASCII, and trim the ends."""
    if text.isascii():
        return text.strip()
    return text.translate(_TO_ASCII).strip()


def as_text(cell: Cell) -> str:
    """Write any cell as trimmed text. The number 1.0 becomes "1", as Excel shows it."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return f"{cell:.15g}"
    return str(cell)


def is_nothing(cell: Cell) -> bool:
    """Whether the cell is empty, or holds a stand-in for that, such as a dash or "n/a"."""
    if not isinstance(cell, str):
        return False
    return not cell or plain(cell).casefold() in _WORDS_FOR_NOTHING


def split_list(separator: re.Pattern[str], text: str) -> list[str]:
    """Split text into trimmed items, leaving out the empty ones."""
    pieces = map(str.strip, separator.split(text))
    return [piece for piece in pieces if piece]


def name_key(name: str) -> str:
    """Reduce a name to what is compared, dropping case and spacing. 1-11 stays unlike 11-1."""
    return "".join(plain(name).casefold().split())


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Reduce a title to what is compared, dropping case, spacing and punctuation."""
    normalised = unicodedata.normalize("NFKC", plain(text))
    return _SPACING_AND_PUNCTUATION.sub("", normalised.casefold())
