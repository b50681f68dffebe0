"""Each small example of the manual, typed as it stands, gives what its page says.

`says` holds the page to the figures here, so a page that is reworded may need its test reworded.
"""

import shutil

import openpyxl
import pytest

from tests.support.books import errors, solved, succeeds, write_book
from tests.support.manual import DOCS, example_tables, tables, type_example, type_tables


def prose(page):
    lines = (DOCS / page).read_text("utf-8").splitlines()
    return " ".join(line.removeprefix("> ").strip() for line in lines)


def says(page, *phrases):
    return all(phrase in prose(page) for phrase in phrases)


def quotation(page):
    """The words of ours that a page quotes."""
    lines = (DOCS / page).read_text("utf-8").splitlines()
    quoted = " ".join(line.removeprefix("> ") for line in lines if line.startswith("> "))
    assert quoted
    return quoted


def texts_on(path, sheet):
    rows = openpyxl.load_workbook(path)[sheet].values
    return "\n".join(value for row in rows for value in row if isinstance(value, str))


def by_id(result):
    return {activity["id"]: activity for activity in result["activities"]}


def day_of_march(moment):
    assert moment.startswith("2027-03-")
    return int(moment[8:10])


def retype(path, page, activity_id, header, text):
    """Type the page's activities again, with one cell changed."""
    table = example_tables(page)["Activities"]
    (row,) = [row for row in table if row[0] == activity_id]
    row[table[0].index(header)] = text
    type_tables(path, {"Activities": table})


def test_the_first_plan(path):
    page = "getting-started.md"
    result = solved(type_example(page, path))
    assert says(page, "11 working days, and ends on Monday 15 March", "1 day of *float*")
    assert (result["duration"], day_of_march(result["finish"])) == (11, 15)
    assert [activity["total_float"] for activity in result["activities"]] == [1, 1, 1, 0, 0]
    assert quotation("why.md") in succeeds("why", path, "C").out

    retype(path, page, "A", "Duration", "5")
    result = solved(path)
    assert says(page, "Dig to 5", "on 16 March")
    assert (day_of_march(result["finish"]), result["critical_path"]) == (16, list("ABCE"))


def test_the_first_plan_in_japanese(path):
    result = solved(type_example("getting-started-ja.md", path))
    assert says("getting-started-ja.md", "工期は11日で、3月15日", "model-written")
    assert (result["duration"], day_of_march(result["finish"])) == (11, 15)


def test_importing_a_table(path, tmp_path):
    page = "import-spreadsheet.md"
    source = write_book(tmp_path / "own.xlsx", Programme=next(tables(page)))
    assert quotation(page) in succeeds("import", source, "-o", path).out


def test_importing_the_exported_bridge(path, tmp_path):
    succeeds("new", path, "--example", "civil")
    succeeds("export", path, "-o", tmp_path / "bridge.xer")
    imported = succeeds("import", tmp_path / "bridge.xer", "-o", tmp_path / "back.xlsx")
    assert quotation("import-p6-or-project.md") in imported.out


def test_inserting_an_activity(path):
    page = "activities.md"
    assert says(page, "ends on Friday 12 March", "now ends on Monday 15 March")
    inserted = succeeds("edit", type_example(page, path), "insert", "--ids", "A10", "--json").json
    assert day_of_march(inserted["finish"]) == 12
    assert inserted["ids"] == ["A50"]
    succeeds("edit", path, "link", "--rows", "3-5")
    unlinked = succeeds("edit", path, "unlink", "--ids", "A10,A20", "--json").json
    assert day_of_march(unlinked["finish"]) == 15


def test_a_maximum_lag_and_its_export(path, tmp_path):
    result = solved(type_example("links.md", path))
    assert says("links.md", "Thursday 4 March", "Tuesday 9 March", "Thursday 11 March")
    assert [day_of_march(row["early_start"]) for row in result["activities"]] == [4, 1, 9, 11]

    notes = succeeds("export", path, "-o", tmp_path / "plan.xer").out
    assert says("export.md", "`start no earlier than` 4 March")
    assert "Dig trench (A) is held by the constraint start no earlier than 2027-03-04" in notes


def test_two_calendars(path):
    result = solved(type_example("calendars.md", path))
    assert says("calendars.md", "digging ends on Tuesday 9 March", "ends on Monday 8 March")
    assert [day_of_march(row["early_finish"]) for row in result["activities"]] == [9, 8]


def test_a_missed_deadline(path):
    result = solved(type_example("fixed-dates.md", path))
    assert says("fixed-dates.md", "ends on Monday 15 March", "`Total float` of -1")
    assert day_of_march(result["finish"]) == 15
    assert [activity["total_float"] for activity in result["activities"]] == [1, -1, -1]

    type_tables(path, {"Settings": [["Setting", "Value"], ["Deadline", "2027-03-19"]]})
    last = by_id(solved(path))["C"]
    assert says("fixed-dates.md", "deadline to 19 March", "`Total float` of 4. They stay red")
    assert (last["total_float"], last["critical"]) == (4, True)


def test_a_pause(path):
    result = solved(type_example("pauses.md", path))
    assert says("pauses.md", "takes 18 days", "for 5 days in all", "takes 13 days")
    assert (result["duration_without_interruption"], result["duration"]) == (18, 13)
    assert by_id(result)["B"]["interruption"] == 5


def test_one_crane(path):
    result = succeeds("level", type_example("resources.md", path), "--json").json
    assert says("resources.md", "The panels wait 2 days, and the job still takes 6.")
    assert (by_id(result)["A"]["es"], result["duration"]) == (2, 6)


def test_a_forgotten_link(path):
    def missing_logic():
        first_check = succeeds("check", path, "--json").json["checks"][0]
        return first_check["status"], first_check["activities"]

    type_example("check.md", path)
    assert says("check.md", "nothing follows B. Type `B, C` as the predecessors of D")
    assert missing_logic() == ("fail", ["B"])
    retype(path, "check.md", "D", "Predecessors", "B, C")
    assert missing_logic() == ("pass", [])


def test_a_weeks_update(path, tmp_path):
    typed = example_tables("update.md")
    succeeds("new", path)
    at_first = [row[:4] for row in typed["Activities"]]
    type_tables(path, {"Settings": typed["Settings"][:2], "Activities": at_first})
    succeeds("baseline", path)
    last_week = shutil.copy(path, tmp_path / "last.xlsx")

    type_tables(path, typed)
    result = solved(path)
    assert says("update.md", "end on Tuesday 16 March", "ends on Thursday 18 March")
    assert (day_of_march(result["finish"]), by_id(result)["C"]["finish_variance"]) == (18, 2)
    assert quotation("progress.md") in succeeds("progress", path).out

    retype(path, "update.md", "C", "Duration", "3")
    assert quotation("compare.md") in succeeds("compare", last_week, path).out


def test_work_that_was_marked_as_finished_and_is_not(path):
    typed = example_tables("update.md")
    succeeds("new", path)
    at_first = [row[:4] for row in typed["Activities"]]
    type_tables(path, {"Settings": typed["Settings"][:2], "Activities": at_first})
    succeeds("as-planned", path, "--data-date", "2027-03-08")
    assert solved(path)["problems"] == []

    type_tables(path, typed)  # Dig gets a Remaining, and still has its actual finish
    (note,) = solved(path)["problems"]
    assert "their Remaining was not used: Dig (A)" in note["message"]


def test_the_first_monthly_report(path):
    succeeds("new", path)
    start = [["Setting", "Value"], ["Project start", "2027-03-01"]]
    type_tables(path, example_tables("monthly.md") | {"Settings": start})
    succeeds("baseline", path)
    progress = [["Actual start", "Percent complete"], ["", ""], ["2027-03-01", "80"]]
    type_tables(path, {"Settings": [*start, ["Data date", "2027-04-01"]], "Activities": progress})

    outcome = succeeds("publish", path, "--monthly", "-o", path.with_name("report.xlsx"))
    assert says("monthly.md", "20.0% planned and 16.0% actual")
    assert "Mar 2027: 16.0% of the work is done, behind the 20.0% planned" in outcome.out


def test_two_closed_periods(path):
    typed = example_tables("update.md")
    succeeds("new", path)
    at_the_start = [*typed["Settings"][:2], ["Data date", "2027-03-01"]]
    at_first = [row[:4] for row in typed["Activities"]]
    type_tables(path, {"Settings": at_the_start, "Activities": at_first})
    succeeds("baseline", path)
    succeeds("close", path)
    type_tables(path, typed)
    retype(path, "update.md", "C", "Duration", "3")

    closed = succeeds("close", path, "--json").json
    assert says("history.md", "| 2 | 8 Mar | 19 Mar | +3 | 41.7% | 25% |")
    assert (day_of_march(closed["finish"]), closed["finish_moved"]) == (19, 3)
    assert (round(closed["planned_percent"], 1), closed["earned_percent"]) == (41.7, 25)


def test_drag_and_its_one_definition(path):
    result = succeeds("analyse", type_example("shorten.md", path), "--json").json
    assert says("shorten.md", "a `Drag` of 2", "drag is 3, and the trusses have none")
    assert [activity["drag"] for activity in result["activities"]] == [2, 0, 3]

    definition = "most that the project can gain by shortening that activity alone"
    assert definition in texts_on(path, "Analysis")
    for page in ("shorten.md", "glossary.md", "reference/analyses.md"):
        assert says(page, definition)


def test_the_cheapest_duration(path):
    result = succeeds("crash", type_example("time-and-cost.md", path), "--json").json
    assert says("time-and-cost.md", "9 days and costs 14,500", "7 days, for 14,100")
    for point, expected in ((result["curve"][0], (9, 14_500)), (result["cheapest"], (7, 14_100))):
        assert (point["duration"], point["total_cost"]) == pytest.approx(expected)

    type_tables(path, {"Settings": [["Setting", "Value"], ["Deadline", "2027-03-08"]]})
    target = succeeds("crash", path, "--json").json["target"]
    assert says("time-and-cost.md", "8 March as the `Deadline`", "6 days, for 14,400")
    assert (target["duration"], target["total_cost"]) == pytest.approx((6, 14_400))


def test_risk_without_and_with_an_event(path):
    typed = example_tables("risk.md")
    event = typed.pop("Risks")
    succeeds("new", path)
    type_tables(path, typed)
    succeeds("risk", path)
    assert quotation("risk.md") in texts_on(path, "Risk")

    type_tables(path, {"Risks": event})
    assert says("risk.md", "P80 moves to 30 March")
    assert "80% likely to finish by 2027-03-30" in succeeds("risk", path).out


def test_a_mistyped_id(path):
    write_book(path, Activities=[["ID", "Duration", "Predecessors"], ["A10", 1], ["B", 1, "A1O"]])
    assert quotation("troubleshooting.md") in str(errors(path))


def test_three_floors(path):
    page = "flowline.md"
    added = succeeds("repeat", type_example(page, path), "--ids", "A,B,C", "--json").json["ids"]
    assert says(page, "six rows, `A_2` to `C_3`", "takes 21 days", "for 4 of them", "takes 25 days")
    assert (len(added), added[0], added[-1]) == (6, "A_2", "C_3")
    trade_off = succeeds("flowline", path, "--json").json["trade_off"]
    assert [tuple(point.values()) for point in trade_off] == [(21, 4), (25, 0)]
