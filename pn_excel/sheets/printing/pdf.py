"""Scenes as the pages of a PDF. Their sizes are taken as points.

fpdf2 writes the file, and embeds the pictures and the used part of each font. What is on a page is
written here, in the operators of a PDF content stream (ISO 32000-1, sections 8 and 9), whose y axis
points up. fpdf2's own calls take several times as long for a large job's 100,000 shapes.
"""

import logging
from collections.abc import Iterable
from functools import cache
from io import BytesIO
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple, cast

from fpdf import FPDF
from fpdf.fonts import TTFFont

from pn_excel.sheets.printing.typefaces import Font
from pn_excel.sheets.printing.typesetting import Glyph, typeset
from pn_excel.sheets.scene import Box, Point, Polygon, Polyline, Scene, TextLabel

_SOLID = "[]"
_BUTT_CAP = "0 J"
_DASHED = "[3 2]"
_UNITS_PER_EM = 1000  # in a PDF's measures of glyphs


class _EmbeddedGlyph(NamedTuple):
    """A glyph as the PDF knows it."""

    code: str  # four hexadecimal digits
    width: int  # by which a reader moves on after it


def write_pdf(scenes: Iterable[Scene], title: str) -> tuple[bytes, list[str]]:
    """Write a PDF with a page for each scene. Return it, and the letters that had no font."""
    for library in ("fpdf", "fontTools"):
        logging.getLogger(library).setLevel(logging.ERROR)
    document = _Document()
    document.set_title(title)
    for scene in scenes:
        document.draw(scene)
    return bytes(document.output()), sorted(document.missing_letters)


class _EmbeddedFont:
    """A font of one document, which collects the glyphs that are used."""

    def __init__(self, document: FPDF, font: Font) -> None:
        key = f"font{len(document.fonts)}"
        # `add_font` takes only a path, and some of our fonts have no file of their own.
        self.subsetter = TTFFont(document, cast(Path, BytesIO(font.data)), key, style="")
        document.fonts[key] = self.subsetter
        self._font = font
        self._operators: dict[Glyph, str] = {}

    def operators(self, glyph: Glyph) -> str:
        """Spell a glyph for the array of a TJ operator, with any move before and after it."""
        if glyph not in self._operators:
            code, width = self._embed(glyph)
            offset = round(glyph.x_offset * _UNITS_PER_EM)
            back = width + offset - round(glyph.advance * _UNITS_PER_EM)
            self._operators[glyph] = f"{-offset or ''}<{code}>{back or ''} "
        return self._operators[glyph]

    def _embed(self, glyph: Glyph) -> _EmbeddedGlyph:
        advance = self._font.harfbuzz.get_glyph_h_advance(glyph.number)
        width = round(advance / self._font.units_per_em * _UNITS_PER_EM)
        name = self.subsetter.ttfont.getGlyphName(glyph.number)
        subset = self.subsetter.subset
        known = subset.get_glyph(glyph.number, tuple(map(ord, glyph.text)), name, width)
        return _EmbeddedGlyph(f"{subset.pick_glyph(known) or 0:04X}", width)


class _Document(FPDF):
    """A PDF that draws scenes."""

    def __init__(self) -> None:
        super().__init__(unit="pt")
        self.set_auto_page_break(False)
        self.alias_nb_pages("")
        self.render_color_fonts = False
        self.missing_letters: set[str] = set()
        self._embedded: dict[Font, _EmbeddedFont] = {}

    def draw(self, scene: Scene) -> None:
        """Add a page that shows a scene."""
        self.add_page(format=(scene.width, scene.height))
        self._draw_graphics(scene)
        for picture in scene.pictures:
            self.image(BytesIO(picture.png), picture.x, picture.y, picture.width, picture.height)
        texts = [self._text_operators(label) for label in scene.labels if label.text]
        self._out("\n".join(["q", *texts, "Q"]))

    def _draw_graphics(self, scene: Scene) -> None:
        """Write all that is not text as one piece, between a save and a restore of the state."""
        operators = ["q"]
        operators += map(self._box_operators, scene.boxes)
        operators += map(self._shape_operators, scene.areas)
        operators += map(self._line_operators, scene.lines)
        operators.append(f"{_SOLID} 0 d")
        operators += map(self._shape_operators, scene.shapes)
        operators.append("Q")
        self._out("\n".join(operators))

    def _box_operators(self, box: Box) -> str:
        rectangle = f"{box.x:.2f} {self.h - box.y:.2f} {box.width:.2f} {-box.height:.2f} re"
        fill = f"{_rgb(box.fill)} rg"
        if box.stroke:
            return f"{_rgb(box.stroke)} RG {box.weight} w {_SOLID} 0 d {fill} {rectangle} B"
        return f"{fill} {rectangle} f"

    def _line_operators(self, line: Polyline) -> str:
        dashes = _DASHED if line.dashed else _SOLID
        stroke = f"{_rgb(line.colour)} RG {line.weight} w {dashes} 0 d {self._path(line.points)} S"
        if line.has_flat_ends or line.dashed:  # dashes that reach beyond their ends close the gaps
            return f"q {_BUTT_CAP} {stroke} Q"
        return stroke

    def _shape_operators(self, shape: Polygon) -> str:
        return f"{_rgb(shape.fill)} rg {self._path(shape.points)} f"

    def _path(self, points: Iterable[Point]) -> str:
        """Move to the first point, and draw a line to each of the others."""
        steps: list[str] = []
        for x, y in points:
            operator = "l" if steps else "m"
            steps.append(f"{x:.2f} {self.h - y:.2f} {operator}")
        return " ".join(steps)

    def _text_operators(self, label: TextLabel) -> str:
        line = typeset(label.text, label.is_bold)
        self.missing_letters.update(line.missing_letters)
        lead = label.lead(line.width * label.size)
        y = self.h - label.y
        if label.is_sideways:
            matrix = f"0 1 -1 0 {label.x:.2f} {y - lead:.2f}"
        else:
            matrix = f"1 0 0 1 {label.x - lead:.2f} {y:.2f}"

        operators = [f"BT {_rgb(label.colour)} rg {matrix} Tm"]
        for run in line.runs:
            font = self._embedded_font(run.font)
            operators.append(self._set_font_for_page(font.subsetter, label.size, False))
            for y_offset, glyphs in groupby(run.glyphs, attrgetter("y_offset")):
                array = "".join(map(font.operators, glyphs))
                shown = f"[{array.replace('> <', '')}] TJ"  # neighbours share one string
                if y_offset:
                    shown = f"{y_offset * label.size:.2f} Ts {shown} 0 Ts"
                operators.append(shown)
        operators.append("ET")
        return " ".join(operators)

    def _embedded_font(self, font: Font) -> _EmbeddedFont:
        if font not in self._embedded:
            self._embedded[font] = _EmbeddedFont(self, font)
        return self._embedded[font]


@cache
def _rgb(colour: str) -> str:
    """Turn a colour such as "FF8000" into PDF's three shares of red, green and blue."""
    return " ".join(f"{part / 255:.3f}" for part in bytes.fromhex(colour))
