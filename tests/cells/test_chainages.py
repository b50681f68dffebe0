import pytest

from pn_excel.cells.chainages import chainages_of


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("1+200 to 1+850", 1200, 1850),
        ("1+850 - 1+200", 1850, 1200),
        ("1+200–1+850.5", 1200, 1850.5),
        ("from Ch. 1,200 to Ch. 1,850", 1200, 1850),
        ("CH1+200..CH1+850", 1200, 1850),
        ("１＋２００～１＋８５０", 1200, 1850),
        ("K1+200〜K1+850", 1200, 1850),
        ("1200m -> 1850m", 1200, 1850),
        ("1.200,0 - 1.850,5", 1200, 1850.5),
        ("1200-1850", 1200, 1850),
        ("1.2 to 1.85 km", 1200, 1850),
        ("km 1,2 to 1,85", 1200, 1850),
        ("1k200m→1K850M60", 1200, 1850.6),
        ("-0+050 to 0+100", -50, 100),
        # Stations, which are 20 apart below.
        ("No.12+10", 250, 250),
        ("Ｎｏ．１２＋１０～Ｎｏ．２０", 250, 400),
        ("測点No.20からNo.12+10.5まで", 400, 250.5),
        ("NO.3 to 7", 60, 140),
        ("No.3-No.7", 60, 140),
        ("№3+5～7+5", 65, 145),
    ],
)
def test_a_stretch_is_read_in_its_direction(text, start, end):
    assert [chainage.at_pitch(20) for chainage in chainages_of(text)] == pytest.approx([start, end])


@pytest.mark.parametrize(
    "text",
    ["", "Pier 3", "1+200 to", "1+200 to the bridge", "No.12-5", "1+200 to 850", "1e9", "nan"],
)
def test_what_is_in_doubt_is_no_chainage(text):
    assert chainages_of(text) is None
