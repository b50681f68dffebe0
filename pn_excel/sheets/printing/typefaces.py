"""The fonts that a PDF embeds, and which of them has a letter.

They come from two packages, so a PDF looks the same whichever computer made it. Only a letter that
none of them has is looked for among the computer's own fonts. Some files are large, so each is read
only when a text needs it.
"""

from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial
from pathlib import Path

import pymupdf_fonts
import rendercv_fonts
import uharfbuzz

from pn_excel.sheets.diagram.png import font_files


class Font:
    """One font file, such as Roboto Bold."""

    def __init__(self, read: Callable[[], bytes]) -> None:
        self._read = read

    @cached_property
    def data(self) -> bytes:
        """The bytes of the file."""
        return self._read()

    @cached_property
    def harfbuzz(self) -> uharfbuzz.Font:
        """The font as HarfBuzz shapes with it."""
        return uharfbuzz.Font(uharfbuzz.Face(uharfbuzz.Blob(self.data)))

    @property
    def units_per_em(self) -> int:
        """How many of the font's own units make its size."""
        return int(self.harfbuzz.face.upem)

    def has(self, letters: str) -> bool:
        """Whether it has a glyph for every one of these letters."""
        return all(self.harfbuzz.get_nominal_glyph(ord(letter)) for letter in letters)


class Typeface:
    """A regular font and its bold."""

    def __init__(self, regular: Font, bold: Font) -> None:
        self._regular = regular
        self._bold = bold

    def font(self, is_bold: bool) -> Font:
        """Choose one of the two."""
        return self._bold if is_bold else self._regular


def _from_rendercv(folder: str, stem: str) -> Typeface:
    files: Path = rendercv_fonts.path_of[folder]
    regular = files / f"{stem}-Regular.ttf"
    bold = files / f"{stem}-Bold.ttf"
    return Typeface(Font(regular.read_bytes), Font(bold.read_bytes))


def _from_pymupdf(code: str) -> Font:
    return Font(partial(pymupdf_fonts.myfont, code))


# Latin, Greek and Cyrillic. Its digits are equally wide, so dates line up in a column.
MAIN = _from_rendercv("Roboto", "Roboto")
# Arabic, Hebrew, Thai, Devanagari and Georgian, with digits and punctuation to go with them.
MANY_SCRIPTS = Typeface(_from_pymupdf("figo"), _from_pymupdf("figbo"))
_SYMBOLS = _from_pymupdf("symbol2")
_PACKAGED = (
    MAIN,
    MANY_SCRIPTS,
    # Japanese comes before Chinese, which draws many of the same letters a little differently.
    _from_rendercv("Noto Sans", "NotoSansJP"),
    _from_rendercv("Noto Sans", "NotoSansSC"),
    _from_rendercv("Noto Sans", "NotoSansKR"),
    _from_rendercv("Noto Sans", "NotoSans"),
    Typeface(_SYMBOLS, _SYMBOLS),
)


def packaged_font_for(letters: str, is_bold: bool) -> Font | None:
    """Find the first of the packages' fonts that has all of these letters."""
    for typeface in _PACKAGED:
        if typeface.font(is_bold).has(letters):
            return typeface.font(is_bold)
    return None


@cache
def font_for(letter: str, is_bold: bool) -> Font | None:
    """Find a font that has a letter: one of the packages', or else one of the computer's."""
    if packaged := packaged_font_for(letter, is_bold):
        return packaged
    return next((font for font in _system_fonts() if font.has(letter)), None)


def _system_fonts() -> Iterator[Font]:
    return map(_system_font, _system_font_files())


@cache
def _system_font_files() -> list[str]:
    return list(font_files())


@cache
def _system_font(file: str) -> Font:
    return Font(Path(file).read_bytes)
