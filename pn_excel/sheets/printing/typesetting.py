"""Turn a line of text into glyphs, in the order in which they stand from left to right.

The Unicode Bidirectional Algorithm (UAX #9), as fpdf2 has it, orders text that mixes directions.
HarfBuzz then *shapes* each run: it joins Arabic letters, places marks and mirrors brackets.
All measures are in ems, which are multiples of the text's size.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import uharfbuzz
from fpdf.bidi import BidiParagraph, auto_detect_base_direction
from fpdf.enums import TextDirection
from fpdf.unicode_script import UnicodeScript, get_unicode_script

from pn_excel.sheets.printing.typefaces import MAIN, MANY_SCRIPTS, Font, font_for, packaged_font_for

_RIGHT_TO_LEFT_CLASSES = ("R", "AL")
# Accents and invisible joiners, which belong to the letter before them.
_ATTACHED_CATEGORIES = ("Mn", "Mc", "Me", "Cf")
# These give each Latin letter one glyph of one width, so that any reader finds the words.
_FEATURES = {"liga": False, "kern": False}
_STAND_IN = "?"
# Marks, embeddings and isolates. They have done their work, and would only hinder a search.
_DIRECTION_CONTROLS = re.compile("[\u200e\u200f\u202a-\u202e\u2066-\u2069]")
_NUMBERED_NAME = re.compile(r"(\d\S*)  (.+)", re.DOTALL)  # as `OutlineRow.title` writes it


class Glyph(NamedTuple):
    """One shape of a font, and where it stands."""

    number: int  # in its font
    text: str  # what a search finds it by. A letter that has several glyphs gives it to one.
    advance: float  # to the next glyph
    x_offset: float
    y_offset: float  # upwards


class GlyphRun(NamedTuple):
    """Glyphs of one font, from left to right."""

    font: Font
    glyphs: list[Glyph]


class TypesetLine(NamedTuple):
    """A line of text, ready to be drawn."""

    runs: list[GlyphRun]
    width: float
    missing_letters: str  # those that no font has, which became question marks


class _Letter(NamedTuple):
    """A letter, with what must be the same for all that are shaped together."""

    text: str
    font: Font
    script: UnicodeScript


@lru_cache(maxsize=8192)
def typeset(text: str, is_bold: bool) -> TypesetLine:
    """Set a text that has no line break."""
    main_font = MAIN.font(is_bold)
    if text.isascii():  # as most are
        runs = [GlyphRun(main_font, [_ascii_glyph(letter, is_bold) for letter in text])]
        return TypesetLine(runs, _width(runs), missing_letters="")

    missing = "".join(letter for letter in text if _lacks_font(letter, is_bold))
    available = text.translate(dict.fromkeys(map(ord, missing), _STAND_IN))
    runs = []
    for part, runs_leftwards in _parts_by_direction(available):
        letters = _letters(part, is_bold, runs_leftwards)
        groups = [list(group) for _, group in groupby(letters, _font_and_script)]
        if runs_leftwards:
            groups.reverse()
        for group in groups:
            run_text = "".join(letter.text for letter in group)
            runs.append(_shaped(run_text, group[0].font, runs_leftwards))
    return TypesetLine(runs, _width(runs), missing)


def isolated(text: str) -> str:
    """Mark a name so that it keeps to itself within a longer text, whichever way each runs."""
    if not _has_right_to_left(text):
        return text
    return f"\N{FIRST STRONG ISOLATE}{text}\N{POP DIRECTIONAL ISOLATE}"


def with_number_first(title: str) -> str:
    """Keep a heading's number on the left, under the others, whichever way its name runs."""
    numbered = _NUMBERED_NAME.fullmatch(title)
    if not numbered:
        return title
    number, name = numbered.groups()
    return f"{number} {isolated(name)}"


def is_right_to_left(text: str) -> bool:
    """Whether a text as a whole is read from the right, as its first letter says."""
    return _has_right_to_left(text) and auto_detect_base_direction(text) == TextDirection.RTL


def direction_mark(text: str) -> str:
    """The invisible letter that gives a later line of a text the direction of its first."""
    if not _has_right_to_left(text):
        return ""
    return "\N{RIGHT-TO-LEFT MARK}" if is_right_to_left(text) else "\N{LEFT-TO-RIGHT MARK}"


def _has_right_to_left(text: str) -> bool:
    if text.isascii():
        return False
    return any(unicodedata.bidirectional(letter) in _RIGHT_TO_LEFT_CLASSES for letter in text)


def _width(runs: list[GlyphRun]) -> float:
    return sum(glyph.advance for run in runs for glyph in run.glyphs)


@cache
def _ascii_glyph(letter: str, is_bold: bool) -> Glyph:
    (glyph,) = _shaped(letter, MAIN.font(is_bold), runs_leftwards=False).glyphs
    return glyph


def _lacks_font(letter: str, is_bold: bool) -> bool:
    return not _is_invisible(letter) and font_for(letter, is_bold) is None


def _is_invisible(letter: str) -> bool:
    """Whether a character only steers shaping or direction, and so needs no glyph."""
    return unicodedata.category(letter) == "Cf" or "VARIATION" in unicodedata.name(letter, "")


def _parts_by_direction(text: str) -> Iterator[tuple[str, bool]]:
    """Yield each stretch of one direction from left to right, and whether it reads leftwards.

    As in a cell of Excel, the first letter that has a direction gives that of the whole text.
    """
    if not _has_right_to_left(text):
        yield text, False
        return
    characters = BidiParagraph(text, preserve_bn_chars=True).reorder_resolved_levels()
    for level, group in groupby(characters, lambda character: character.embedding_level):
        part = "".join(character.character for character in group)
        if level % 2:
            yield part[::-1], True  # HarfBuzz wants it in the order of reading
        else:
            yield part, False


def _letters(text: str, is_bold: bool, runs_leftwards: bool) -> Iterator[_Letter]:
    """Choose a font for each letter: the main one, else one for all the rest, else any."""
    main_font = (MANY_SCRIPTS if runs_leftwards else MAIN).font(is_bold)
    rest = "".join(letter for letter in text if not main_font.has(letter))
    font_for_rest = packaged_font_for(rest, is_bold)

    font = main_font
    script = UnicodeScript.COMMON
    for letter in text:
        is_attached = unicodedata.category(letter) in _ATTACHED_CATEGORIES
        if not _is_invisible(letter) and not (is_attached and font.has(letter)):
            script = get_unicode_script(letter)
            font = main_font
            if not font.has(letter):
                font = font_for_rest or font_for(letter, is_bold) or main_font
        yield _Letter(letter, font, script)


def _font_and_script(letter: _Letter) -> tuple[Font, UnicodeScript]:
    return letter.font, letter.script


def _shaped(text: str, font: Font, runs_leftwards: bool) -> GlyphRun:
    """Have HarfBuzz choose and place the glyphs of a text in one script and one font."""
    buffer = uharfbuzz.Buffer()
    buffer.add_str(text)
    buffer.direction = "rtl" if runs_leftwards else "ltr"
    buffer.flags = uharfbuzz.BufferFlags.REMOVE_DEFAULT_IGNORABLES
    buffer.cluster_level = uharfbuzz.BufferClusterLevel.MONOTONE_CHARACTERS
    buffer.guess_segment_properties()
    uharfbuzz.shape(font.harfbuzz, buffer, _FEATURES)

    # A glyph's cluster is the index of the first letter that it stands for.
    clusters = sorted({info.cluster for info in buffer.glyph_infos})
    texts = {start: text[start:end] for start, end in pairwise([*clusters, len(text)])}
    em = font.units_per_em
    glyphs = []
    for info, place in zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True):
        letters = _DIRECTION_CONTROLS.sub("", texts.pop(info.cluster, ""))
        if runs_leftwards:
            letters = letters[::-1]  # a reader turns the whole line round again
        advance = place.x_advance / em
        glyphs.append(
            Glyph(info.codepoint, letters, advance, place.x_offset / em, place.y_offset / em)
        )
    return GlyphRun(font, glyphs)
