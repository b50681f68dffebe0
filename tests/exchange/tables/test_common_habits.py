"""Habits of real tables. Each expected value was worked out from the table by hand."""

import pytest

from tests.support.books import run, solved, succeeds


@pytest.fixture
def imported(path):
    def read(text, *options):
        path.with_suffix(".csv").write_text(text.replace("|", "\n"), "utf-8")
        found = succeeds("import", path.with_suffix(".csv"), "-o", path, "--json", *options).json
        return solved(path)["activities"], " ".join(each["message"] for each in found["problems"])

    return read


def values(activities, *keys):
    return [tuple(each[key][5:10] if key.startswith("early") else each[key] for key in keys) for each in activities]


@pytest.mark.parametrize(
    "text",
    [
        "Activity,Start week,Duration (wks)|Dig,1,2|Pile,3,4",
        "Activity,Start week,End week|Dig,1,2|Pile,3,6",
        "Activity,Start,Duration (weeks)|Dig,1,2|Pile,3,4",
        "Task,After,Optimistic (weeks),Most likely (weeks),Pessimistic (weeks),Expected time|A,,1,2,3,2|B,A,3,4,5,4",
        "Task,Predecessor,Optimistic (a),Most likely (m),Pessimistic (b)|A,-,9,10,11|B,A,10,20,30",
        "Name,Note,Days,After|1,2,3,4|Dig,deep,10,|Pile,loud,20,Dig",
    ],
)
def test_two_weeks_and_then_four(imported, text):
    assert values(imported(text)[0], "es", "ef") == [(0, 10), (10, 30)]


def test_a_table_with_no_headers_keeps_its_first_row(imported):
    assert values(imported("A,Dig,3,|B,Pile,4,A|C,Cap,2,B")[0], "name", "ef") == [("Dig", 3), ("Pile", 7), ("Cap", 9)]


def test_typed_progress_and_typed_dates_both_stand(imported):
    text = "Task,Start,Finish,Complete|Dig,2027-03-01,2027-03-12,20|Pile,2027-03-22,2027-04-02,50"
    work, said = imported(text)
    assert values(work, "early_start", "early_finish", "remaining") == [("03-01", "03-12", 8), ("03-22", "04-02", 5)]
    assert "Open work lies before the data date" in said


def test_a_typed_remainder_sets_the_data_date(imported):
    rows = "Pile,In Progress,2027-03-08,2027-03-19,7|Cap,,2027-03-24,2027-03-30,5"
    work, said = imported(f"Task,Status,Start,Finish,Remaining Duration|{rows}")
    assert values(work, "early_finish", "remaining")[0] == ("03-19", 7) and "2027-03-11" in said


@pytest.mark.parametrize("header", ["BOBOT (%)", "Osuus (%)"])
def test_weights_are_no_progress(imported, header):
    rows = "|".join(f"Job {name},2027-03-01,3,{weight}" for name, weight in zip("abcd", (5, 10, 25, 60), strict=True))
    assert {each["status"] for each in imported(f"Task,Start,Days,{header}|{rows}")[0]} == {"not started"}


def test_fractions_are_no_outline_codes(imported):
    work, _ = imported("Activity,Plan start,Plan duration,Percent complete|Dig,1,5,0.25|Pile,2,6,0.1|Cap,4,8,0.35")
    assert values(work, "id", "es") == [("1", 0), ("2", 1), ("3", 3)]


def test_a_second_row_holds_the_actual_dates(imported):
    text = "作業名,区分,開始,終了|掘削,予定,2027-03-01,2027-03-05|,実績,2027-03-02,2027-03-08"
    text += "|配筋,予定,2027-03-09,2027-03-12|,実績,,"
    assert values(imported(text)[0], "early_finish", "status") == [("03-08", "complete"), ("03-12", "not started")]


@pytest.mark.parametrize(("header", "on", "off"), [("Active", "Yes", "No"), ("Status", "Planned", "Cancelled")])
def test_cancelled_work_is_named(imported, header, on, off):
    assert "inactive are scheduled all the same: Pile" in imported(f"Name,Duration,{header}|Dig,3,{on}|Pile,9,{off}")[1]


def test_a_refusal_prints_the_reading(path):
    path.with_suffix(".csv").write_text("Name,Colour\nDig,1\nPile,2\n")
    refused = run("import", path.with_suffix(".csv"), "-o", path)
    assert refused.code == 1 and "A Name → Name" in refused.out
