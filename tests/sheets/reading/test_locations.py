"""The Locations sheet, and where each activity's Location lies along it."""

import pytest

from pn_excel.sheets.reading.locations import place_activities
from pn_excel.sheets.reading.workbook import read_inputs
from tests.support.memory_book import MemoryBook

SPANS = [["Span 1", "1+000", "1+040"], ["Span 2", "1+040", "1+100"], ["Span 3", "1+100", "1+120"]]
FLOORS = [["L-1"], ["L-2"], ["L-3"]]


def placed(texts, locations=None, pitch=""):
    rows = [[f"A{number}", 1, text] for number, text in enumerate(texts)]
    sheets = {"Locations": [["Location", "From", "To"], *locations]} if locations else {}
    book = MemoryBook(
        Activities=[["ID", "Duration", "Location"], *rows],
        Settings=[["Setting", "Value"], ["Station pitch", pitch]],
        **sheets,
    )
    inputs = read_inputs(book)
    assert inputs.problems == []
    return place_activities(book, inputs.settings, inputs.plan.activities)


def ends_of(placing):
    return [stretch[:2] for stretch in placing.stretches.values()]


def problems_of(placing):
    return [(problem.key, str(problem.place)) for problem in placing.problems]


@pytest.mark.parametrize(
    ("text", "locations", "ends"),
    [
        ("ｓｐａｎ　２", SPANS, (1040, 1100)),
        ("Span 1 to Span 2", SPANS, (1000, 1100)),
        ("Span 3 to 2", SPANS, (1120, 1040)),
        ("1+110 to 1+10", SPANS, (1110, 1010)),
        ("L-2", FLOORS, (1, 2)),
        ("L-3-L-1", FLOORS, (3, 0)),
        ("第1～2工区", [["第1工区"], ["第2工区"]], (0, 2)),
        (2, [[1], [2], [3]], (1, 2)),  # a name wins over a chainage
        ("MH2 to MH1", [["MH1", 0], ["MH2", 55]], (55, 0)),
        ("1+070", [*SPANS, ["Depot"]], (1.5, 1.5)),  # halfway along the second of four
    ],
)
def test_a_location_is_found_on_the_axis(text, locations, ends):
    placing = placed([text], locations)
    assert (ends_of(placing), placing.problems) == ([ends], [])


def test_an_assumed_pitch_is_named_and_a_stated_one_is_used():
    assumed = placed(["No.12+10 to No.20"])
    assert ends_of(assumed) == [(250, 400)]
    assert problems_of(assumed) == [("station_pitch_assumed", "Settings!B2")]
    stated = placed(["No.12+10 to No.20"], pitch="25 m")
    assert (ends_of(stated), stated.problems) == ([(310, 500)], [])
    assert stated.route.notation.text(310) == "No.12+10"
    assert ends_of(placed(["Sta 12+50 to 14+05"])) == [(1250, 1405)]


def test_what_has_no_place_is_named_with_its_cell():
    rows = [*SPANS, ["span 1"], ["Yard", "by the gate"], ["", 5]]
    placing = placed(["Span 1", "Spam 2", "9+000", "No.2+35"], rows, pitch=20)
    assert list(placing.stretches) == ["A0"]
    assert problems_of(placing) == [
        ("location_doubled", "Locations!A5"),
        ("not_a_chainage", "Locations!B6"),
        ("location_unnamed", "Locations!A7"),
        ("location_unknown", "Activities!C3"),
        ("location_off_route", "Activities!C4"),
        ("offset_over_pitch", "Activities!C5"),
    ]


def test_with_no_sheet_numbered_names_are_put_in_order():
    placing = placed(["Floor 10", "Floor 2", "Floor 2 to Floor 10"])
    assert ends_of(placing) == [(1, 2), (0, 1), (0, 2)]
    assert problems_of(placing) == [("locations_implied", "")]


def test_a_side_may_stand_before_or_after():
    texts = ["No.2+10～No.10（左）", "下り線No.1～No.2", "No.3 to No.4 R", "NB No.5", "No.6"]
    placing = placed(texts, pitch=20)
    sides = [stretch.side for stretch in placing.stretches.values()]
    assert (sides, ends_of(placing)[0]) == (["left", "down", "right", "northbound", ""], (50, 200))


def test_chainages_are_written_as_most_are_typed():
    placing = placed(["1+200 to 1+850", "1+850 to 1+200", "No.12+10"], pitch=20)
    assert placing.route.notation.text(1525) == "1+525"
