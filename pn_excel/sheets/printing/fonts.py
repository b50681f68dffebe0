"""How wide a text is, and how to make it fit."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator

from pn_excel.sheets.printing.typesetting import direction_mark, typeset

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# Japanese may break after any letter, but not before a closing mark or after an opening one, and
# not within a word in katakana. フロート, for "float", ends several such words.
_KATAKANA_WORD = "フロート|(?:(?!フロート)[ァ-ヶー])+"
_WORD = re.compile(rf"[（「『]*(?:[^\s\u2e80-\uffff]+|{_KATAKANA_WORD}|\S)[、。）」』ー]*\s*")
# A short bracket, such as "(A50, 16 Apr 27)", stays on one line if it can.
_BRACKET_OR_WORD = re.compile(rf"\([^()]{{1,30}}\)[,;.]?\s*|{_WORD.pattern}")
_LONGEST_TEXT = 1000


def printable(text: str) -> str:
    """Make a text one line of limited length, with no control characters and single spaces."""
    words = _CONTROLS.sub(" ", text[:_LONGEST_TEXT]).split()
    return unicodedata.normalize("NFC", " ".join(words))


def width_of(text: str, size: float, is_bold: bool = False) -> float:
    """Measure a text in points."""
    return size * typeset(text, is_bold).width


def truncated(text: str, size: float, room: float, is_bold: bool = False) -> str:
    """Make a text printable, and cut it short with an ellipsis if it is wider than `room`."""
    text = printable(text)
    if not text or width_of(text, size, is_bold) <= room:
        return text

    def width_if_cut(length: int) -> float:
        return width_of(text[:length], size, is_bold)

    room_for_text = room - width_of("…", size, is_bold)
    length = bisect_right(range(1, len(text)), room_for_text, key=width_if_cut)
    return text[:length].rstrip() + "…"


def wrapped(
    text: str, size: float, room: float, most_lines: int, is_bold: bool = False
) -> list[str]:
    """Break a text into lines no wider than `room`. The last takes the rest, and is cut short."""
    text = printable(text)
    if width_of(text, size, is_bold) <= room:
        return [text]
    lines = list(_filled_lines(text, size, room, is_bold))
    kept = lines[: most_lines - 1]
    kept.append("".join(lines[most_lines - 1 :]))
    mark = direction_mark(text)
    return [mark + truncated(line, size, room, is_bold) for line in kept if line]


def paragraph_lines(text: str, size: float, room: float, is_bold: bool = False) -> list[str]:
    """Break a text of any length into lines no wider than `room`, and lose none of it.

    Its own line breaks are kept, and a word that is wider than `room` is split.
    """
    lines = []
    for paragraph in text.splitlines():
        words = " ".join(_CONTROLS.sub(" ", paragraph).split())
        for line in _filled_lines(unicodedata.normalize("NFC", words), size, room, is_bold):
            lines += _split_to_fit(line.rstrip(), size, room, is_bold)
    return lines


def _split_to_fit(word: str, size: float, room: float, is_bold: bool) -> list[str]:
    if width_of(word, size, is_bold) <= room:
        return [word]
    pieces = [""]
    for letter in word:
        if pieces[-1] and width_of(pieces[-1] + letter, size, is_bold) > room:
            pieces.append("")
        pieces[-1] += letter
    return pieces


def _filled_lines(text: str, size: float, room: float, is_bold: bool) -> Iterator[str]:
    """Put as many words on each line as fit, and at least one."""
    line = ""
    for word in _words(text, size, room, is_bold):
        if line and width_of((line + word).rstrip(), size, is_bold) > room:
            yield line
            line = ""
        line += word
    yield line


def _words(text: str, size: float, room: float, is_bold: bool) -> Iterator[str]:
    """Split a text where a line may end. A word that is wider than a line may end anywhere."""

    def fits(piece: str) -> bool:
        return width_of(piece.rstrip(), size, is_bold) <= room

    for piece in _BRACKET_OR_WORD.findall(text):
        words = [piece] if fits(piece) else _WORD.findall(piece)
        for word in words:
            if fits(word):
                yield word
            else:
                yield from word
