import json
import re
import subprocess
from datetime import date

import openpyxl
import pytest

from pn_excel.engine.long_runs import throttled
from tests.support.books import HEADER, edit_book, errors, run, solved, succeeds, table, write_book
from tests.support.tools import assert_valid, parts, tool

COSTS = ["ID", "Duration", "Predecessors", "Cost", "Crash duration", "Crash cost per day"]


@pytest.fixture
def paper(path):
    succeeds("new", path, "--example", "paper")
    return path


def test_the_papers_reverse_critical_activity_and_its_pause(paper):
    result = succeeds("analyse", paper, "--json").json
    fourth = result["activities"][3]
    assert (fourth["if_day_longer"], fourth["if_day_shorter"], fourth["reverse_critical"]) == (
        -1,
        1,
        True,
    )
    assert result["least_interruption"] == {"duration": 18, "pauses": {"4": 2}}
    assert (
        "Letting Activity 4 (4) pause finishes the project 2 days sooner."
        in succeeds("analyse", paper).out
    )
    assert_valid(paper)


def test_a_maximum_lag_as_a_lever(path):
    rows = [
        HEADER,
        ["P", "Pour", 1],
        ["X", "", 5],
        ["S", "Strip", 1, "PFS+0..1, X"],
        ["T", "", 5, "P"],
    ]
    assert (
        "Allowing 3 days more between Pour (P) and Strip (S) "
        "(FS) finishes the project 3 days sooner."
    ) in succeeds("analyse", write_book(path, Activities=rows)).out


def test_a_setting_draws_the_plan_with_the_least_pausing(paper):
    def choose_it(book):
        row = next(row for row in book["Settings"].rows if row[0].value == "Least interruption")
        row[1].value = "yes"

    edit_book(paper, choose_it)
    assert solved(paper)["duration"] == 18
    assert [row["Interruption"] for row in table(paper, "Schedule")] == [0, 0, 0, 2, 0]
    assert solved(paper, "--interruption", "no")["duration"] == 20


def test_a_sheet_from_older_inputs_is_marked_until_it_is_made_again(paper):
    def notice():
        return openpyxl.load_workbook(paper)["Analysis"]["A3"].value

    succeeds("analyse", paper), solved(paper)
    assert notice() is None
    edit_book(paper, lambda book: book["Activities"].cell(2, 3, 4))
    solved(paper)
    assert "OUT OF DATE" in notice()
    succeeds("analyse", paper), succeeds("model", paper)
    assert notice() is None


def published(data, number, path, indirect=None):
    case = json.loads((data / "crashing.json").read_text())[number]
    rows = [
        [
            each["id"],
            each["normal"],
            ",".join(each["pred"]),
            0,
            each["crash"],
            each["cost_per_unit"],
        ]
        for each in case["activities"]
    ]
    rows[0][3] = case.get("normal_direct_cost", 0) + 50 * bool(indirect)  # its fixed indirect cost
    return write_book(
        path, settings={"Indirect cost per day": indirect}, Activities=[COSTS, *rows]
    ), case["published"]


def test_the_published_curve(data, path):
    _, answer = published(data, 0, path, indirect=15)
    result = succeeds("crash", path, "--json").json
    assert {str(point["duration"]): point["total_cost"] for point in result["curve"][:-1]} == {
        days: cost
        for days, cost in answer["total_cost_by_duration"].items()
        if days != "14"  # on the line from 15 to 13
    }
    assert (
        result["curve"][-1]["duration"] == 2 + 4 + 3
    )  # the source stops before A, D and G are all at their shortest
    assert (result["cheapest"]["duration"], result["cheapest"]["total_cost"]) == (
        answer["chosen_duration"],
        answer["min_total_cost"],
    )


def test_the_published_target(data, path):
    _, answer = published(data, 1, path)
    inputs = parts(path)["xl/worksheets/sheet1.xml"]
    target = succeeds("crash", path, "--json", "--target", answer["target"]).json["target"]
    assert (target["met"], target["extra_cost"], target["shorten"]) == (
        True,
        answer["extra_cost"],
        answer["shorten"],
    )
    assert (
        "cannot be met.\nThe shortest possible is 9 days"
        in succeeds("crash", path, "--target", 5).out
    )
    assert parts(path)["xl/worksheets/sheet1.xml"] == inputs


def test_the_deadline_is_the_target_and_the_charts_are_native_and_drawn_once(path):
    settings = {"Project start": date(2027, 1, 4), "Deadline": date(2027, 1, 7)}
    write_book(path, settings=settings, Activities=[COSTS, ["A", 5, None, 100, 2, 30]])
    assert succeeds("crash", path, "--json").json["target"]["shorten"] == {"A": 1}
    assert (
        succeeds("crash", path, "--json", "--target", "2027-01-06").json["target"]["extra_cost"]
        == 60
    )
    charts = [part for name, part in parts(path).items() if name.startswith("xl/charts/")]
    assert sorted(each.count(b"<ser>") for each in charts) == [1, 3]
    assert all(b"'Time and cost'!$K$6" in each for each in charts)
    succeeds("new", path, "--example", "costs", "--force")
    succeeds("crash", path), succeeds("crash", path)
    assert_valid(path)


def test_faulty_crash_data(path):
    assert (
        "longer than"
        in errors(write_book(path, Activities=[COSTS, ["A", 2, None, 0, 3, 1]]), "crash")[
            "Activities!E2"
        ]
    )
    result = succeeds(
        "crash", write_book(path, Activities=[COSTS, ["A", 2, None, 7, 1]]), "--json"
    ).json
    assert [(point["duration"], point["total_cost"]) for point in result["curve"]] == [
        (2, 7)
    ] and len(result["problems"]) == 2
    assert run("crash", path, "--target", "soon").code == 2


@pytest.mark.parametrize("example", ["paper", "arrow", "civil"])
@pytest.mark.parametrize(("ending", "flag"), [("lp", "--lp"), ("mps", "--freemps")])
@pytest.mark.parametrize(("late", "keys"), [([], ("es", "ef")), (["--late"], ("ls", "lf"))])
def test_glpsol_solves_the_exported_model_to_the_same_times(
    example, ending, flag, late, keys, path
):
    succeeds("new", path, "--example", example)
    model, report = path.with_suffix(f".{ending}"), path.with_suffix(".txt")
    succeeds("model", path, "-o", model, *late)
    subprocess.run([tool("glpsol"), flag, model, "-o", report], check=True, capture_output=True)
    found = {
        name: float(value)
        for name, value in re.findall(
            r"\d ((?:start|finish)_\S+)\s+[A-Z]+\s+(\S+)", report.read_text()
        )
    }
    assert found == {
        f"{end}_{each['id'].replace('-', '_')}": each[key]
        for each in solved(path)["activities"]
        for end, key in zip(("start", "finish"), keys, strict=True)
    }


def test_the_constraint_table(paper):
    succeeds("model", paper)
    rows = {row["Constraint"]: row for row in reversed(table(paper, "Model", "Constraint"))}
    assert {key: value for key, value in rows["max_FF_4_5"].items() if value} == {
        "Constraint": "max_FF_4_5",
        "finish_4": -1,
        "finish_5": 1,
        "Days": 12,
    }
    assert rows["Solution"]["start_4"] == 10
    assert_valid(paper)


def test_progress_shows_only_in_a_long_run():
    shown = []
    throttled(shown.append, seconds=60)(1, 2), throttled(shown.append, seconds=0)(1, 4)
    assert shown == [25]


def test_the_buttons_land_on_their_sheets_and_the_chart_follows(desk, path):
    book = desk.open(write_book(path, Activities=[COSTS, ["A", 5, None, 100, 2, 30]]))
    for button, title in (
        ("analyse", "Analysis"),
        ("show_model", "Model"),
        ("crash", "Time and cost"),
    ):
        desk.click(button)
        assert book.sheets.active.name == title
    desk.sheet("Activities").getCellRangeByName("B2").Value = 9
    desk.click("crash")
    assert book.sheets["Time and cost"].range("H6:I7").value == [[9, 100], [2, 310]]
    assert desk.sheet("Time and cost").Charts.Count == 2
    assert "OUT OF DATE" in book.sheets["Analysis"].range("A3").value


def test_each_printed_page_of_analysis_has_the_header_of_its_own_table(path):
    rows = [[f"T{number}", "Work", 2, f"T{number - 1}" if number else None] for number in range(45)]
    succeeds("analyse", write_book(path, Activities=[HEADER, *rows]))
    sheet = openpyxl.load_workbook(path)["Analysis"]
    values = list(sheet.values)
    lags = [row[0] for row in values].index("Lags")
    tops = [each.id for each in sheet.row_breaks.brk if values[each.id + 1][0].startswith("T")]
    assert sheet.print_title_rows == "$1:$2" and tops[0] < lags < tops[-1]
    assert all(values[top][0] == "ID" and ("Drag" in values[top]) == (top < lags) for top in tops)
    assert sum(row[1] == "Work" for row in values) == 45
