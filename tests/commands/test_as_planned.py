"""Mark as planned, with what the workbook remembers of its last update."""

import pytest

from pn_excel.plan import Activity
from pn_excel.plan.last_update import Update, Updates
from pn_excel.sheets.markers import DefinedName, Markers, marker_names
from pn_excel.sheets.update_names import stored_updates, update_names
from tests.support.books import HEADER, errors, solved, succeeds, write_book
from tests.support.forms import PROGRESS, START, job, march, progress, sent, set_setting, type_into

UNDER_WAY = {
    "A": {"Actual start": march(1), "Actual finish": march(3)},
    "B": {"Actual start": march(4), "Remaining": 8},
    "D": {"Actual start": march(1), "Remaining": 12},
}


@pytest.fixture
def second_week(path):
    """On 8 March Pour is to finish on the 17th, and Fence on the 23rd."""
    type_into(job(path, Data_date=march(8)), UNDER_WAY)
    return path


def test_the_data_date_may_be_typed_over_and_the_exceptions_typed_first(second_week):
    solved(second_week)
    set_setting(second_week, "Data date", march(15))
    type_into(second_week, {"B": {"Remaining": 6}})
    solved(second_week)
    assert "left as they are: B." in succeeds("as-planned", second_week).out
    assert [progress(second_week)[key][2] for key in "BD"] == [6, 7]  # 12 less five days
    marked = second_week.read_bytes()
    assert succeeds("as-planned", second_week, "--json").json["changes"] == []
    assert second_week.read_bytes() == marked


def test_exceptions_may_be_typed_before_the_data_date_is_moved(second_week):
    solved(second_week)
    type_into(second_week, {"B": {"Remaining": 6}})
    succeeds("as-planned", second_week, "--data-date", "2027-03-15")
    assert [progress(second_week)[key][2] for key in "BD"] == [6, 7]


def test_a_workbook_that_does_not_remember_the_last_update_is_asked_once(second_week):
    set_setting(second_week, "Data date", march(15))
    assert "--since" in errors(second_week, "as-planned")[""]
    succeeds("as-planned", second_week, "--since", "2027-03-08", "--ids", "B")
    succeeds("as-planned", second_week)
    assert [progress(second_week)[key][2] for key in "BD"] == [3, 7]


def test_work_that_the_site_says_stood_still_is_not_advanced(second_week):
    form = sent(second_week, {"D": {"Remaining": 12}, "C": {"Actual start": "not started"}})
    succeeds("collect", second_week, form, "--data-date", "2027-03-22")
    succeeds("as-planned", second_week)
    assert progress(second_week) == {
        "A": (march(1), march(3), None, None),
        "B": (march(4), march(17), None, None),
        "D": (march(1), None, 12, None),
    }


def test_work_whose_answers_were_left_out_is_not_advanced(second_week):
    form = sent(second_week, {"D": {"Remaining": "lots"}, "C": {"Actual start": march(29)}})
    succeeds("collect", second_week, form, "--data-date", "2027-03-22", "--skip")
    answer = succeeds("as-planned", second_week, "--json").json
    assert {change["id"] for change in answer["changes"]} == {"B"}
    succeeds("as-planned", second_week, "--ids", "D")
    assert progress(second_week)["D"][2] == 2  # 12 less two weeks


def test_a_heading_stands_for_its_work_and_remaining_keeps_its_columns_unit(path):
    header = [*HEADER, *PROGRESS[:2], "Remaining (h)"]
    rows = [["H", "Piers", None], ["A", "Dig", 8], ["K", "Deck", None], ["B", "Lift", 1]]
    codes = ["1", "1.1", "2", "2.1"]
    job(path, [["WBS", *header], *([code, *row] for code, row in zip(codes, rows, strict=True))])
    answer = succeeds("as-planned", path, "--ids", "H", "--data-date", "2027-03-08", "--json").json
    assert [(change["id"], change["new"]) for change in answer["changes"]] == [
        ("A", "2027-03-01"),
        ("A", 3),
    ]
    assert answer["finish"] == solved(path)["finish"] == "2027-03-10T17:00"


def test_a_date_that_the_rules_for_started_work_move_is_named(path):
    # Pour starts with Dig. Once both are under way, it waits for the end of Dig's pause.
    job(
        path,
        [[*HEADER, "Pauses"], ["A", "Dig", 4, None, "5d after day 2"], ["B", "Pour", 9, "ASS"]],
    )
    assert "quite as planned: B." in succeeds("as-planned", path, "--data-date", "2027-03-04").out


def test_under_projects_rules_work_that_once_stood_still_keeps_its_finish(path):
    # It did 2 of its 12 days from 1 March, and goes on from the 8th until the 19th.
    rows = [[*HEADER, *PROGRESS[::2], "Constraint", "Constraint date"]]
    rows.append(["A", "Dig", 12, None, march(1), 10, "resume no earlier than", march(8)])
    job(path, rows, Rules="Microsoft Project", Data_date=march(8))
    answer = succeeds("as-planned", path, "--data-date", "2027-03-15", "--json").json
    assert answer["finish"] == solved(path)["finish"] == "2027-03-19T17:00"
    assert progress(path) == {"A": (march(1), None, 5, None)}


def test_a_levelled_plan_goes_as_levelled(path):
    rows = [[*HEADER, "Resources"], ["A", "Lift", 4, None, "Crane"], ["B", "Set", 4, None, "Crane"]]
    resources = [["Resource", "Available", "From"], ["Crane", 1, march(3)]]
    write_book(path, settings={"Project start": START}, Activities=rows, Resources=resources)
    succeeds("level", path, "--seconds", "0.1")
    answer = succeeds("as-planned", path, "--data-date", "2027-03-11", "--json").json
    assert answer["finish"] == "2027-03-12T17:00"
    assert set(progress(path).values()) == {
        (march(3), march(8), None, None),
        (march(9), None, 2, None),
    }


def test_the_data_date_is_needed_and_does_not_go_back(path):
    assert "Project start" in errors(job(path, Project_start=None), "as-planned")[""]
    assert "Settings!B3" in errors(job(path, Data_date=None), "as-planned")
    refused = errors(job(path, Data_date=march(8)), "as-planned", "--data-date", "2027-03-05")
    assert "already reached" in refused["Settings!B3"]


def test_a_long_record_is_spread_over_names_that_excel_allows():
    work = [Activity(str(number), 5, actual_start=march(1)) for number in range(100)]
    updates = Updates(Update.of(march(15), work), Update.of(march(8), work[:3]))
    formulas = update_names(updates)
    assert max(map(len, formulas.values())) < 255
    names = marker_names("schedule", "Bars", "")
    names += [DefinedName(name, formula, "Bars") for name, formula in formulas.items()]
    assert stored_updates(Markers(["Bars"], names)) == updates
    assert stored_updates(Markers(["Bars"], names[:-1])) == Updates()
