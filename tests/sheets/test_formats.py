"""A workbook of each format version opens, whole, in every later release.

Never regenerate the fixtures.
"""

import shutil

import openpyxl
import pytest

from tests.support.books import edit_book, solved, succeeds, table
from tests.support.paths import CASES
from tests.support.tools import assert_valid, parts

CURRENT_VERSION = "4"
COLUMNS = (
    "ID",
    "Early start",
    "Early finish",
    "Late start",
    "Late finish",
    "Total float",
    "Interruption",
    "Finish variance",
)


def version(file):
    return openpyxl.load_workbook(file).defined_names["pn_excel_format"].attr_text


@pytest.mark.parametrize(("number", "rows", "input_sheets"), [(1, 50, 7), (2, 6, 10)])
def test_it_gives_the_dates_that_it_was_saved_with_on_the_same_sheets(
    path, number, rows, input_sheets
):
    def dates(file):
        return [[row[key] for key in COLUMNS] for row in table(file, "Schedule")]

    shutil.copy(fixture := CASES / f"format-{number}.xlsx", path)
    assert [each for each in solved(path)["problems"] if each["severity"] == "error"] == []
    assert dates(path) == dates(fixture) and len(dates(path)) > rows
    assert openpyxl.load_workbook(path).sheetnames == openpyxl.load_workbook(fixture).sheetnames
    inputs = [f"xl/worksheets/sheet{each + 1}.xml" for each in range(input_sheets)]
    assert [parts(path)[name] for name in inputs] == [parts(fixture)[name] for name in inputs]
    assert (version(fixture), version(path)) == (str(number), CURRENT_VERSION)
    assert_valid(path)


def test_version_3_gives_the_dates_bars_and_earned_value_that_it_was_saved_with(path):
    shutil.copy(fixture := CASES / "format-3.xlsx", path)
    progress = succeeds("progress", path, "--json").json
    assert progress["problems"] == []
    for title in ("Activities", "Baseline", "Levelled order"):
        assert stored_values(path, title) == stored_values(fixture, title)
    saved, now = (
        [[row[key] for key in COLUMNS] for row in table(file, "Schedule")]
        for file in (fixture, path)
    )
    assert now == saved and len(saved) == 6
    # Dig is done, and a quarter of Fix: 1,000 + 500 of the baseline's 10,000.
    assert progress["earned_percent"] == 15
    assert openpyxl.load_workbook(path).sheetnames == openpyxl.load_workbook(fixture).sheetnames
    assert version(fixture) == "3"


def test_version_4_keeps_its_crews_its_closed_periods_and_its_words(path):
    """Three crews never wait over three runs. Digging the second run loses three days."""
    shutil.copy(fixture := CASES / "format-4.xlsx", path)
    flowline = succeeds("flowline", path, "--json").json
    assert (flowline["duration"], flowline["idle_days"], flowline["problems"]) == (28, 0, [])
    for title in ("Activities", "Locations", "Baseline", "Stored periods", "Report notes"):
        assert stored_values(path, title) == stored_values(fixture, title)

    # Of nine equal costs, one was earned in the first period, and a half more in the second.
    history = succeeds("progress", path, "--json").json["history"]
    assert [period["earned_percent"] for period in history] == pytest.approx([100 / 9, 150 / 9])
    assert [period["finish"] for period in history] == ["2027-04-02T17:00", "2027-04-07T17:00"]
    assert succeeds("compare", path, "--since", 1, "--json").json["finish_moved"] == 3

    report = path.with_name("report.xlsx")
    succeeds("publish", path, "--monthly", "-o", report)
    text = b"".join(parts(report).values())
    assert b"Rock slowed the second run." in text and b"07/04/2027" in text
    assert b"Rock at 1 m" not in text and b"Rock at 1 m" in b"".join(parts(path).values())
    assert version(fixture) == "4"


def stored_values(file, title):
    return list(openpyxl.load_workbook(file, data_only=True)[title].values)


def test_version_1_becomes_the_current_version_in_excel_too(desk, path):
    shutil.copy(CASES / "format-1.xlsx", path)
    desk.open(path)
    desk.click("recompute")
    assert (
        desk.app._active.document.NamedRanges.getByName("pn_excel_format").Content
        == CURRENT_VERSION
    )


@pytest.mark.parametrize("cell", ["High", 3, 40, True])
def test_version_2_may_have_columns_of_its_own_with_our_later_titles(path, cell):
    def add_columns(book):
        titles = {
            "Priority": "Activities",
            "Physical percent": "Activities",
            "Calendar": "Resources",
        }
        for title, sheet_name in titles.items():
            sheet = book[sheet_name]
            column = sheet.max_column + 2
            sheet.cell(1, column, title)
            for row in range(2, sheet.max_row + 1):
                sheet.cell(row, column, cell)

    def dates(answer):
        return [(each["early_start"], each["late_finish"]) for each in answer["activities"]]

    shutil.copy(CASES / "format-2.xlsx", path)
    before = solved(path)
    shutil.copy(CASES / "format-2.xlsx", path)
    edit_book(path, add_columns)
    after = solved(path)
    assert dates(after) == dates(before)
    (added,) = [problem for problem in after["problems"] if problem not in before["problems"]]
    assert "There is no calendar" in added["message"]
    assert not any(b"OUT OF DATE" in part for part in parts(path).values())


def add_pauses(path, cell="3d after day 1"):
    def add_column(book):
        sheet = book["Activities"]
        column = sheet.max_column + 2
        sheet.cell(1, column, "Pauses")
        for row in range(2, sheet.max_row + 1):
            sheet.cell(row, column, cell)

    edit_book(path, add_column)


def early_finishes(answer):
    return [activity["early_finish"] for activity in answer["activities"]]


@pytest.mark.parametrize("number", [1, 2])
def test_an_older_workbooks_own_pauses_never_move_a_date(path, number):
    fixture = CASES / f"format-{number}.xlsx"
    shutil.copy(fixture, path)
    before = solved(path)
    shutil.copy(fixture, path)
    add_pauses(path)
    for _ in range(2):  # the second time, it is of the current version
        after = solved(path)
        assert early_finishes(after) == early_finishes(before)
        (added,) = [problem for problem in after["problems"] if problem not in before["problems"]]
        assert "change its header to Stated pauses" in added["message"]
    assert version(path) == CURRENT_VERSION
    client = path.with_name("client.xlsx")
    succeeds("publish", path, "-o", client)
    assert not any(b"after day" in part for part in parts(client).values())


@pytest.mark.long
def test_an_older_workbooks_own_pauses_stay_its_own_in_excel_too(desk, path):
    shutil.copy(CASES / "format-2.xlsx", path)
    add_pauses(path)
    desk.open(path)
    desk.click("recompute")
    names = desk.app._active.document.NamedRanges
    assert names.getByName("pn_excel_own_titles").Content == '"pauses"'


def test_pauses_count_in_an_older_workbook_under_the_header_that_the_warning_gives(path):
    def rename(book):
        (header,) = [cell for cell in book["Activities"][1] if cell.value == "Pauses"]
        header.value = "Stated pauses"

    shutil.copy(CASES / "format-2.xlsx", path)
    add_pauses(path)
    assert not any(activity["pauses"] for activity in solved(path)["activities"])
    edit_book(path, rename)
    assert 3 in [activity["interruption"] for activity in solved(path)["activities"]]


def test_pauses_count_at_once_in_an_older_workbook_that_has_been_recomputed(path):
    shutil.copy(CASES / "format-2.xlsx", path)
    solved(path)
    add_pauses(path)
    assert 3 in [activity["interruption"] for activity in solved(path)["activities"]]


def test_version_2_keeps_its_order_its_risks_and_its_imported_file(path):
    """Levelling put Pour after Form the ramp, which needs both labourers on 1 and 2 March."""
    shutil.copy(CASES / "format-2.xlsx", path)
    found = solved(path)
    assert (
        next(each for each in found["activities"] if each["id"] == "A")["early_start"]
        == "2027-03-03T08:00"
    )
    assert not any("since it was levelled" in each["message"] for each in found["problems"])
    assert "Pump breaks down" in succeeds("risk", path, "--iterations", 200).out
    succeeds("export", path, "-o", path.with_suffix(".xml"), "--p6")
    assert "Check the formwork" in path.with_suffix(".xml").read_text("utf-8")
