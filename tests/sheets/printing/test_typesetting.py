"""The fonts of a PDF, and scripts that are joined or read from the right."""

from io import BytesIO

import pdfplumber
import pypdfium2
import pytest

from pn_excel.sheets.printing.fonts import width_of, wrapped
from pn_excel.sheets.printing.pdf import write_pdf
from pn_excel.sheets.printing.typesetting import isolated, typeset
from pn_excel.sheets.scene import Scene, TextLabel
from tests.support.books import HEADER, succeeds, write_book


def glyphs(text):
    return [glyph for run in typeset(text, False).runs for glyph in run.glyphs]


@pytest.mark.parametrize(
    ("text", "pieces_from_the_left"),
    [
        ("קומה 12", ["12", " ", "המוק"]),
        ("Pour בטון 25 m3", ["Pour ", "25", " ", "ןוטב", " m3"]),
        ("حفر B12 برج", ["جرب", " ", "B12", " ", "رفح"]),
        ("حفر ١٢٣", ["١٢٣", " ", "رفح"]),
    ],
)
def test_words_run_leftwards_and_numbers_rightwards(text, pieces_from_the_left):
    assert "".join(glyph.text for glyph in glyphs(text)) == "".join(pieces_from_the_left)


def test_a_name_keeps_to_itself_and_a_wrapped_text_keeps_its_direction():
    def from_the_left(text):
        return "".join(glyph.text for glyph in glyphs(text))

    assert from_the_left(isolated("אב Road") + " – Summary") == "Road בא – Summary"
    _, second = wrapped("אבגד אבגד אבגד Block דה", size=10, room=75, most_lines=2)
    assert from_the_left(second) == "הד Block"
    lines = wrapped("Pour wall (A50, 16 Apr 27)", size=10, room=90, most_lines=2)
    assert lines == ["Pour wall", "(A50, 16 Apr 27)"]


def test_an_arabic_letter_has_four_forms_and_a_bracket_is_mirrored():
    assert len({glyph.number for glyph in glyphs("ببب") + glyphs("ب")}) == 4
    leftmost, *_, rightmost = glyphs("(א)")
    font = typeset("(א)", False).runs[0].font.harfbuzz
    opening, closing = (font.get_nominal_glyph(ord(bracket)) for bracket in "()")
    assert (leftmost.number, rightmost.number) == (opening, closing)


def test_every_font_is_embedded_with_its_bold_and_the_words_can_be_found():
    texts = ["Office fit-out", "橋台の配筋", "حفر الأساسات", "יציקת בטון", "Đổ bê tông"]
    labels = [
        TextLabel(10, 20 * (row + 1), text, 10, "000000", is_bold=row >= len(texts))
        for row, text in enumerate(texts * 2)
    ]
    data, missing = write_pdf([Scene(300, 300, labels=labels)], "Test")
    with pypdfium2.PdfDocument(data) as document:
        assert document[0].get_textpage().get_text_range().splitlines() == texts * 2
    with pdfplumber.open(BytesIO(data)) as document:
        letters = document.pages[0].chars
    families = ("Roboto", "NotoSansJP", "FiraGO")
    fonts = {letter["fontname"].partition("+")[2] for letter in letters}
    assert fonts == {family + weight for family in families for weight in ("", "Bold")}
    assert data.count(b"/FontFile2") == len(fonts) and missing == []

    # Each line ends where we measured that it would.
    for label in labels:
        right = max(each["x1"] for each in letters if abs(each["bottom"] - label.y) < 5)
        assert right - 10 == pytest.approx(width_of(label.text, 10, label.is_bold), abs=0.5)


def test_a_letter_with_no_font_is_named(path):
    write_book(path, Activities=[HEADER, ["A", "Dig \U0010fffd", 2]])
    outcome = succeeds("publish", path, "-o", path.with_name("client.pdf"))
    assert "no font for \U0010fffd" in outcome.out + outcome.err
