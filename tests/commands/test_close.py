"""Closing periods, and what Progress and Compare make of them."""

import shutil
import subprocess
import sys
import zipfile
from datetime import date, datetime
from itertools import pairwise

import openpyxl
import pytest

from tests.support.books import edit_book, errors, run, solved, succeeds, table, write_book
from tests.support.periods import HEADER, ROWS, UPDATES, history, january, job, type_in
from tests.support.seeds import sized

STORE = "Stored periods"


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    return job(tmp_path_factory.mktemp("closed") / "plan.xlsx", closed=2)


@pytest.fixture
def closed(template, path):
    """The job with two closed periods."""
    shutil.copy(template, path)
    return path


def days_by_cause(movement):
    return {step["cause"]: step["days"] for step in movement["causes"] if step["days"]}


def compared(*arguments):
    return succeeds("compare", *arguments, "--json").json


def only_error(path, command, *options):
    ((place, message),) = errors(path, command, *options).items()
    return place, message


def test_a_period_keeps_what_was_reported(closed):
    first, second = history(closed)
    assert first | {"branches": None} == {
        "period": 1,
        "data_date": "2027-01-11",
        "finish": "2027-02-02T17:00",
        "planned_percent": 25,
        "earned_percent": 15,
        "budget": 2000,
        "planned_value": 500,
        "earned_value": 300,
        "actual_cost": None,
        "finish_moved": None,
        "causes": [],
        "milestones": [{"id": "M", "name": "Poured", "date": "2027-01-26", "reached": False}],
        "branches": None,
    }
    assert (second["finish_moved"], days_by_cause(second)) == (-1, {"progress": 1, "durations": -2})
    shares = [
        (branch["weight_percent"], branch["planned_percent"], branch["earned_percent"])
        for branch in second["branches"]
    ]
    assert shares == [(25, 100, 100), (75, pytest.approx(100 / 3), pytest.approx(40 / 3))]

    row = table(closed, "History", first="Period")[1]
    shown = [row[title] for title in ("Data date", "Finish", "Planned", "Earned", "Earned value")]
    assert shown == [datetime(2027, 1, 18), datetime(2027, 2, 1), 0.5, 0.35, 700]
    assert openpyxl.load_workbook(closed)[STORE].sheet_state == "hidden"


def test_no_later_change_alters_a_reported_figure(closed):
    reported = history(closed)
    changes = {"A": {"Actual finish": january(8), "Cost": 9000}, "M": {"Name": "Other"}}
    type_in(closed, january(25), changes, Language="ja")
    succeeds("baseline", closed, "--force")
    succeeds("edit", closed, "rename", "--ids", "M", "--to", "Z")
    succeeds("edit", closed, "delete", "--ids", "C")
    edit_book(closed, lambda book: book["History"].delete_rows(1, 60))
    assert succeeds("close", closed, "--json").json["history"][:2] == reported

    cells = [cell for row in openpyxl.load_workbook(closed)["History"].values for cell in row]
    assert "3   ·   基準計画を変更" in cells
    # One milestone, though both its ID and its name have changed.
    assert "Other (Z)" in cells and "Poured (M)" not in cells


def test_the_earned_curve_passes_through_the_reported_points(closed):
    # By its actual dates, Dig would now have earned 5/7 of its 25% by day 5, and not 15%.
    curve = succeeds("progress", type_in(closed, *UPDATES[2]), "--json").json["curve"]
    earned = {point["day"]: point["earned"] for point in curve}
    assert [earned[day] for day in (5, 6, 10, 11, 15)] == [15, 19, 35, 38, 50]
    assert {point["day"]: point["reported"] for point in curve if point["reported"]} == {
        5: 15,
        10: 35,
    }


def test_a_long_job_has_a_point_on_each_closed_date_and_no_day_twice(path):
    type_in(job(path, closed=2), january(27), {"C": {"Duration": 900}})
    curve = succeeds("progress", path, "--json").json["curve"]
    days = [point["day"] for point in curve]
    assert days == sorted(set(days)) and len(days) < 400
    assert [point["earned"] for point in curve if point["day"] in (5, 10)] == [15, 35]


def test_one_plan_is_compared_with_its_last_period_as_two_files_would_be(closed, template):
    before = type_in(closed, *UPDATES[2]).read_bytes()
    alone = compared(closed)
    of_files = compared(template, closed)
    assert {key: alone[key] for key in of_files} == of_files
    assert (alone["period"], alone["finish_moved"], closed.read_bytes()) == (2, 2, before)
    assert [row["finish_moved"] for row in alone["periods"]] == [-1, 2]
    assert days_by_cause(alone["periods_total"]) == {"progress": 3, "durations": -2}

    succeeds("compare", closed, "--add")
    total = table(closed, "By period", first="Period")[2]
    assert [total[title] for title in ("Period", "Finish moved", "Progress")] == ["Total", 1, 3]
    assert "no period 3" in only_error(closed, "compare", "--since", 3)[1]
    assert "--since" in only_error(closed, "compare", template, "--since", 1)[1]


def test_the_sums_agree_after_a_holiday_is_added_between_two_reported_finishes(closed):
    def add_holiday(book):
        sheet = book.create_sheet("Holidays")
        sheet.append(["From"])
        sheet.append([date(2027, 2, 2)])

    edit_book(type_in(closed, *UPDATES[2]), add_holiday)
    answer = compared(closed, "--since", 1)
    total = answer["periods_total"]
    # From 2 February to the 1st was reported as a day won. Today there is no working day in it.
    assert [row["finish_moved"] for row in answer["periods"]] == [-1, 2]
    assert (total["recounted"], total["finish_moved"], answer["finish_moved"]) == (1, 2, 2)
    assert sum(days_by_cause(total).values()) == 2


def test_a_renamed_id_is_the_same_work_and_a_used_one_is_not_handed_out(path):
    rows = [["A10", None, 5], ["A20", None, 3, "A10"], ["A30", None, 1]]
    settings = {"Project start": january(4), "Data date": january(4)}
    succeeds("close", write_book(path, settings=settings, Activities=[HEADER, *rows]))
    succeeds("edit", path, "rename", "--ids", "A10", "--to", "X")
    succeeds("edit", path, "delete", "--ids", "A30")
    succeeds("close", type_in(path, january(5), {"X": {"Duration": 6}}))
    succeeds("edit", path, "rename", "--ids", "X", "--to", "A5")

    def scope_since_first():
        changes = compared(path, "--since", 1)["changes"]
        return {(each["kind"], each["id"]) for each in changes if each["cause"] == "scope"}

    assert scope_since_first() == {("id", "A5"), ("activity removed", "A30")}
    (new_id,) = succeeds("edit", path, "insert", "--ids", "A20", "--dry-run", "--json").json["ids"]
    assert new_id not in ("A10", "A30")
    succeeds("close", path, "--reopen", "--force")
    assert scope_since_first() == {("id", "A5"), ("activity removed", "A30")}


def test_closing_twice_needs_force_and_an_earlier_date_is_refused(closed):
    type_in(closed, datetime(2027, 1, 18, 17), {"B": {"Remaining": 5}})
    place, message = only_error(closed, "close")
    assert place == "Settings!B3" and "Period 2 is already closed at 2027-01-18" in message
    replaced = succeeds("close", closed, "--force", "--json").json
    assert [period["earned_percent"] for period in replaced["history"]] == [15, 50]
    assert (replaced["period"], replaced["data_date"]) == (2, "2027-01-18")

    type_in(closed, january(15))
    assert "lies before 2027-01-18" in only_error(closed, "close", "--force")[1]
    curve = succeeds("progress", closed, "--json").json["curve"]
    assert [point["day"] for point in curve if point["reported"]] == [5]


def test_reopening_takes_the_periods_back_one_by_one(closed):
    first, second = history(closed)
    assert "stays closed" in only_error(closed, "close", "--reopen")[1]
    assert succeeds("close", closed, "--reopen", "--force", "--json").json["history"] == [first]
    assert succeeds("close", closed, "--json").json["history"] == [first, second]
    for _ in (second, first):
        said = succeeds("close", closed, "--reopen", "--force").out
    assert "was reopened" in said and "No period is closed." in said and history(closed) == []
    assert "none to reopen" in only_error(closed, "close", "--reopen", "--force")[1]
    assert "no closed period" in only_error(closed, "compare")[1]


def test_a_plan_needs_a_data_date_and_no_error_but_no_baseline(path):
    job(path, baseline=False)
    assert "this plan has none" in only_error(path, "close")[1]
    type_in(path, january(4), {"A": {"Duration": "soon"}})
    assert only_error(path, "close", "--force")[0] == "Activities!C2"
    period = succeeds(
        "close", type_in(path, *UPDATES[0][:1], {"A": {"Duration": 5}}), "--json"
    ).json
    assert (period["planned_percent"], period["earned_percent"]) == (None, 0)


def test_the_planners_own_sheets_of_the_same_names_are_kept(path):
    own = [["periods", 7], ["Private"]]
    job(path, closed=1, History=own, **{STORE: own})
    book = openpyxl.load_workbook(path)
    assert [list(book[title].values) for title in ("History", STORE)] == [
        [("periods", 7), ("Private", None)]
    ] * 2
    assert "History (pn)" in book.sheetnames and len(history(path)) == 1


def test_a_workbook_that_is_reused_for_another_job_asks_first(closed):
    def retype(book):
        book["Activities"].delete_rows(2, 9)
        book["Activities"].append(["Z", "Something else", 30])
        del book["Baseline"]

    edit_book(type_in(closed, january(25)), retype)
    assert "hardly an activity in common with period 2" in only_error(closed, "close")[1]
    assert succeeds("close", closed, "--force", "--json").json["finish_moved"] is None
    total = compared(closed)["periods_total"]
    # From 2 February to 5 March are 23 days, of which period 2 explains -1.
    assert (total["finish_moved"], total["unexplained"]) == (23, 24)


def change_letter(cell):
    def change(book):
        text = book[STORE][cell].value
        book[STORE][cell] = text[:40] + ("A" if text[40] != "A" else "B") + text[41:]

    return change


@pytest.mark.parametrize(
    ("damage", "place", "words"),
    [
        (change_letter("D5"), f"{STORE}!D5", "figures of period 2"),
        (lambda book: book[STORE].delete_rows(5, 2), f"{STORE}!A1", "figures of period 2"),
        (lambda book: book[STORE].cell(2, 2, 1), f"{STORE}!B2", "how many periods"),
        (lambda book: book.remove(book[STORE]), "History", "was deleted"),
    ],
)
def test_damage_is_an_error_wherever_the_history_counts_but_not_for_recompute(
    closed, tmp_path, damage, place, words
):
    edit_book(type_in(closed, *UPDATES[2]), damage)
    for command in ("progress", "close", "compare"):
        found, message = only_error(closed, command)
        assert found == place and words in message
    assert run("publish", closed, "--progress", "-o", tmp_path / "client.xlsx").code == 1
    assert solved(closed)["problems"] == []
    succeeds("edit", closed, "insert", "--ids", "C")


def test_a_damaged_period_can_be_reopened_and_a_damaged_plan_loses_no_figure(closed):
    reported = history(closed)
    edit_book(closed, change_letter("D5"))
    edit_book(closed, change_letter("D4"))
    succeeds("close", closed, "--reopen", "--force")
    assert only_error(closed, "compare")[0] == f"{STORE}!D4"
    answer = succeeds("close", closed, "--json").json
    assert [problem["severity"] for problem in answer["problems"]] == ["warning"]
    assert answer["history"] == [reported[0], reported[1] | {"finish_moved": None, "causes": []}]
    assert compared(closed)["changes"] == []


def test_deleting_history_alone_loses_nothing_and_with_the_store_starts_anew(closed):
    edit_book(closed, lambda book: book.remove(book["History"]))
    assert len(history(closed)) == 2
    edit_book(closed, lambda book: [book.remove(book[title]) for title in ("History", STORE)])
    assert succeeds("close", closed, "--json").json["period"] == 1


def test_the_history_survives_libreoffice(closed, office):
    reported = history(closed)
    office.resave(closed)
    assert history(closed) == reported and compared(closed)["changes"] == []


def test_nothing_that_is_sent_out_holds_a_stored_period(closed, tmp_path):
    rows = openpyxl.load_workbook(closed)[STORE].iter_rows(min_row=3, values_only=True)
    traces = [row[3][:60].encode() for row in rows] + [STORE.encode(), b"pn_excel_periods"]

    def traces_in(file):
        content = file.read_bytes()
        if zipfile.is_zipfile(file):
            with zipfile.ZipFile(file) as package:
                content = b"".join(map(package.read, package.namelist()))
        return [trace for trace in traces if trace in content]

    assert traces_in(closed) == traces
    for line in (
        "publish client.xlsx --progress",
        "publish report.xlsx --monthly --money",
        "lookahead weeks.xlsx",
        "lookahead form.xlsx --form",
        "compare why.xlsx",
        "export out.xer",
        "export out.xml",
    ):
        command, name, *flags = line.split()
        succeeds(command, closed, "-o", tmp_path / name, *flags)
        assert traces_in(tmp_path / name) == [], line


def test_recompute_neither_loads_nor_rewrites_the_history(closed):
    def stored_parts():
        with zipfile.ZipFile(closed) as package:
            return [part for part in map(package.read, package.namelist()) if b">figures<" in part]

    before = stored_parts()
    code = (
        "import sys, pn_excel; pn_excel.recompute(sys.argv[1]);"
        "print([name for name in sys.modules if '.history' in name])"
    )
    loaded = subprocess.run([sys.executable, "-c", code, closed], capture_output=True, text=True)
    assert loaded.stdout.strip() == "[]" and stored_parts() == before != []


def test_a_new_workbook_takes_over_the_history_and_the_baseline(closed, template, tmp_path):
    newer = tmp_path / "newer.xer"
    succeeds("export", type_in(closed, *UPDATES[2]), "-o", newer)
    imported = tmp_path / "imported.xlsx"
    answer = succeeds("import", newer, "-o", imported, "--history", template, "--json").json
    assert any("taken over from plan.xlsx: 2" in each["message"] for each in answer["problems"])
    *taken, added = succeeds("close", imported, "--json").json["history"]
    assert taken == history(closed)
    assert (added["planned_percent"], added["finish_moved"]) == (75, 2)

    assert "of its own" in only_error(imported, "close", "--take-over", closed)[1]
    assert "lies before" in only_error(template, "close", "--take-over", imported, "--force")[1]
    other = write_book(tmp_path / "other.xlsx", Activities=[HEADER, ["Z", "Other", 1]])
    assert "hardly an activity" in only_error(other, "close", "--take-over", closed)[1]
    bare = write_book(tmp_path / "bare.xlsx", Activities=[HEADER, *ROWS])
    assert "no closed period" in only_error(closed, "close", "--take-over", bare)[1]
    refused = tmp_path / "refused.xlsx"
    assert run("import", newer, "-o", refused, "--history", bare).code == 1
    assert not refused.exists()


@pytest.mark.slow
@pytest.mark.parametrize("name", sized(["p6_a_{}.xer"], ["p6_a_{}.xer", "project_a_{}.xml"]))
def test_real_updates_replayed_as_periods_move_as_their_files_do(data, tmp_path, name):
    numbers = sized(range(4, 6), range(1, 6)) if name.startswith("p6") else range(1, 4)
    files = [data / "updates" / name.format(number) for number in numbers]
    taking_over = []
    for file in files:
        path = tmp_path / f"{file.stem}.xlsx"
        succeeds("import", file, "-o", path, *taking_over)
        periods = succeeds("close", path, "--json").json["history"]
        taking_over = ["--history", path]
    for period, pair in zip(periods[1:], pairwise(files), strict=True):
        expected = compared(*pair)
        assert period["finish"] == expected["new"]["finish"]
        assert period["finish_moved"] == expected["finish_moved"]
        assert period["causes"] == expected["causes"]
    total = compared(path)["periods_total"]["finish_moved"]
    assert total == compared(files[0], files[-1])["finish_moved"]
