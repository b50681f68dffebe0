"""Breaking a text into lines."""

import pytest

from pn_excel.sheets.printing.fonts import wrapped


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("数えています。", ["数えていま", "す。"]),
        ("作業はその「開始」", ["作業はその", "「開始」"]),
    ],
)
def test_japanese_marks_stay_with_their_letters(text, lines):
    # There is room for six letters.
    assert wrapped(text, size=10, room=65, most_lines=2) == lines


def test_a_word_in_katakana_stays_whole_unless_no_line_can_hold_it():
    assert wrapped("フリーフロート", size=10, room=55, most_lines=2) == ["フリー", "フロート"]
    assert wrapped("コンクリートポンプ", size=10, room=55, most_lines=2) == [
        "コンクリー",
        "トポンプ",
    ]
