"""`repeat` and `flowline` on a closed file."""

import shutil
from datetime import date, datetime
from itertools import pairwise

import openpyxl
import pytest
from openpyxl.worksheet.table import Table

from tests.support.books import edit_book, errors, solved, succeeds, table, write_book
from tests.support.paths import CASES
from tests.support.tools import assert_consistent, assert_valid, parts, pdf_text

HEADER = ["ID", "Name", "Duration", "Predecessors", "Location", "Crew"]
STEPS = [
    ["A", "Frame", 4, None, None, "Framers"],
    ["B", "Walls", 2, "A", None, "Masons"],
    ["C", "Services", 5, "B", None, "Fitters"],
]


def floors(count):
    return [["Location"], *([f"Floor {number + 1}"] for number in range(count))]


@pytest.fixture
def tower(path):
    write_book(
        path, settings={"Crews": "may wait"}, Activities=[HEADER, *STEPS], Locations=floors(3)
    )
    succeeds("repeat", path, "--ids", "A,B,C")
    return path


def series_of(path):
    """The points of each series of the chart, by its title. None is a gap."""
    sheet = openpyxl.load_workbook(path)["Flowline"]
    (chart,) = sheet._charts
    points = {}
    for series in chart.series:
        x, y = (sheet[values.numRef.f.split("!")[1]] for values in (series.xVal, series.yVal))
        if not isinstance(x, tuple):  # a single cell
            x, y = [[x]], [[y]]
        if not series.dLbls:
            title = series.tx.strRef.strCache.pt[0].v
            if series.spPr.ln.prstDash == "sysDot":
                title += ", dotted"
            points[title] = [
                (one.value, other.value) for (one,), (other,) in zip(x, y, strict=True)
            ]
    return points, len(chart.series)


def test_the_answer_and_the_chart_agree_with_arithmetic(tower):
    answer = succeeds("flowline", tower, "--json").json
    # The masons get each floor on days 4, 8 and 12, and need 2. Starting on day 8 costs 4 days.
    assert (answer["duration"], answer["idle_days"], answer["clashes"]) == (21, 4, [])
    assert [crew["idle_days"] for crew in answer["crews"]] == [0, 4, 0]
    assert answer["trade_off"] == [
        {"duration": 21, "idle_days": 4},
        {"duration": 25, "idle_days": 0},
    ]
    assert answer["slowest_trade"] == "Fitters"
    points, _ = series_of(tower)
    gap = (None, None)
    assert points["Fitters"] == [(6, 0), (11, 1), (16, 2), (21, 3)]
    assert points["Masons"] == [(4, 0), (6, 1), gap, (8, 1), (10, 2), gap, (12, 2), (14, 3)]
    assert points["Masons, dotted"] == [(6, 1), (8, 1), gap, (10, 2), (12, 2)]


def test_a_published_takt_plan_with_one_two_and_three_crews(path):
    rows = [["A", "A", 1, None, None, "A"], ["B", "B", 2, "A", None, "B x2"]]
    rows.append(["C", "C", 3, "B", None, "C x3"])
    write_book(
        path, settings={"Project name": "Takt"}, Activities=[HEADER, *rows], Locations=floors(6)
    )
    answer = succeeds("repeat", path, "--rows", "2-4", "--crews", "never wait", "--json").json
    assert (answer["duration"], len(answer["ids"])) == (11, 15)
    succeeds("edit", path, "undo")
    assert [row["Crew"] for row in table(path, "Activities")] == ["A", "B x2", "C x3"]
    assert openpyxl.load_workbook(path)["Settings"].max_row == 2


def test_an_excel_table_and_a_sum_below_it_grow_with_the_copies(path):
    def add_table(book):
        sheet = book["Activities"]
        sheet.add_table(Table(displayName="Work", ref="A1:F4"))
        sheet["C3"].number_format = "0.0"
        sheet["H9"] = "=SUM(C2:C6)"

    write_book(path, add_table, Activities=[HEADER, *STEPS], Locations=floors(3))
    assert "Crews is blank" in succeeds("repeat", path, "--ids", "A,B,C").out
    sheet = openpyxl.load_workbook(path)["Activities"]
    assert (sheet.tables["Work"].ref, sheet["H15"].value) == ("A1:F10", "=SUM(C2:C12)")
    assert [cell.row for cell in sheet["C"] if cell.number_format == "0.0"] == [3, 6, 9]
    assert_consistent(path)


def test_the_sheet_is_out_of_date_once_a_location_changes(tower):
    def notice():
        solved(tower)
        return openpyxl.load_workbook(tower)["Flowline"]["A3"].value

    succeeds("flowline", tower)
    assert not notice()
    edit_book(tower, lambda book: book["Locations"].append(["Roof"]))
    assert "OUT OF DATE" in notice()


def test_a_clash_has_its_place_and_time(path):
    rows = [["A", "Pipe", 8, None, "1+000 to 1+400"], ["B", "Kerb", 8, None, "1+400 to 1+000"]]
    write_book(path, settings={"Project start": date(2027, 3, 1)}, Activities=[HEADER, *rows])
    (clash,) = succeeds("flowline", path, "--json").json["clashes"]
    assert (clash["ids"], clash["location"]) == (["A", "B"], "1+200")
    assert clash["start"] == "2027-03-05T08:00"  # after four days
    # Both lines are drawn straight over the ten days from 1 to 10 March, and cross halfway.
    points, _ = series_of(path)
    assert points["Clash"] == [(1200, datetime(2027, 3, 6))]


def test_with_no_location_it_says_what_to_type(path):
    write_book(path, Activities=[HEADER, *STEPS])
    assert "give each a Location" in "".join(errors(path, "flowline").values())


def test_any_number_of_trades_fits_into_an_excel_chart(path):
    header = [*HEADER, "Actual start", "Remaining"]
    rows = []
    for trade in range(30):
        for kind, location in enumerate([f"{trade}00 to {trade}90", f"{trade}95"]):
            rows.append([f"T{trade}x{kind}", f"Job {trade}", 9, None, location, None])
            rows[-1] += [date(2027, 3, 1), 4]
    settings = {"Project start": date(2027, 3, 1), "Data date": date(2027, 3, 8)}
    write_book(path, settings=settings, Activities=[header, *rows])
    succeeds("baseline", path)
    succeeds("flowline", path)
    points, count = series_of(path)
    assert "Other work" in points and 200 < count <= 255


@pytest.mark.parametrize("rows", [[["Location", "To"], ["Leeds", "#N/A"], [3, True]], [["Keys"]]])
def test_an_older_workbooks_own_locations_change_nothing_and_stay_private(path, rows):
    def add_own(book):
        sheet = book.create_sheet("Locations")
        for row in [*rows, ["SECRET depot"]]:
            sheet.append(row)
        column = book["Activities"].max_column + 1
        for row, value in enumerate(["Location", "SECRET yard", "No.9+99", date(2020, 1, 1)], 1):
            book["Activities"].cell(row, column, value)

    shutil.copy(CASES / "format-2.xlsx", path)
    before = solved(path)
    shutil.copy(CASES / "format-2.xlsx", path)
    edit_book(path, add_own)
    assert solved(path) == before
    client = path.with_name("client.xlsx")
    succeeds("publish", path, "-o", client)
    assert not any(b"SECRET" in part for part in parts(client).values())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("language", "words"),
    [
        ("en", ["Span 12", "1+400", "Piling", "Data date"]),
        pytest.param("ja", ["第12径間", "No.70", "杭打ち班"], marks=pytest.mark.long),
    ],
)
def test_the_example_as_a_sheet_and_as_a_pdf(path, language, words):
    succeeds("new", path, "--example", "viaduct", "--language", language)
    answer = succeeds("flowline", path, "--json").json
    assert [clash["ids"] for clash in answer["clashes"]] == [["MAIN", "PIER_9"]]
    assert (answer["trade_off"][-1]["idle_days"], answer["problems"]) == (0, [])
    assert_valid(path)
    assert succeeds("repeat", path, "--ids", "PIL_1,CAP_1,CURE_1", "--json").json["edits"] == []
    succeeds("flowline", path, "-o", path.with_suffix(".pdf"))
    text = pdf_text(path.with_suffix(".pdf"))[0]
    assert [word for word in words if word not in text] == []


@pytest.mark.slow
def test_a_long_route_is_printed_in_parts_that_name_every_location(path):
    settings = {"Crews": "may wait", "Paper": "A4"}
    write_book(path, settings=settings, Activities=[HEADER, *STEPS], Locations=floors(70))
    succeeds("repeat", path, "--ids", "A,B,C")
    succeeds("flowline", path, "-o", path.with_suffix(".pdf"))
    words = " ".join(pdf_text(path.with_suffix(".pdf"))).split()
    named = {number for word, number in pairwise(words) if word == "Floor"}
    assert named == {str(number + 1) for number in range(70)}
