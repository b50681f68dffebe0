"""The columns beside the inputs in a closed file: what they show, and that they harm nothing."""

import re
from datetime import date, datetime

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import PatternFill
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.worksheet.table import Table

from pn_excel.actions.live import show_errors
from pn_excel.actions.recompute import recompute
from pn_excel.hosts.file import FileHost
from pn_excel.plan import PlanError, limits
from pn_excel.sheets.edits import SetCell
from tests.support import books
from tests.support.beside import (
    RESULTS,
    STALE,
    book_with_bars,
    column_of,
    planners_part,
    results_by,
    stored_rows,
    titles,
)
from tests.support.books import (
    HEADER,
    RELATIONS,
    SIMPLE,
    SIMPLE_TIMES,
    edit_book,
    errors,
    solved,
    succeeds,
    times,
    write_book,
)
from tests.support.tools import assert_consistent, assert_valid, parts
from tools.regenerate import ROOT

SIMPLE_RESULTS = {"A": (0, 3, 0), "B": (3, 7, 0), "C": (5, 7, 0)}
MONDAY = date(2027, 3, 1)
YELLOW = PatternFill("solid", fgColor="FFFF00")


def messages(path):
    return " ".join(problem["message"] for problem in solved(path)["problems"])


def edit_activities(path, change):
    edit_book(path, lambda book: change(book["Activities"]))


def switch(path, answer):
    edit_book(path, lambda book: book["Settings"].cell(2, 2, answer))
    solved(path)


def widths(path):
    """The width in pixels of each column of Activities, which is 0 if it is hidden."""
    sheet = openpyxl.load_workbook(path).worksheets[0]
    pixels = [64] * sheet.max_column
    for run in sheet.column_dimensions.values():
        for index in range(run.min - 1, min(run.max, len(pixels))):
            pixels[index] = 0 if run.hidden else round(run.width * 7)
    return pixels


@pytest.fixture
def plan(path):
    solved(book_with_bars(path, Activities=SIMPLE))
    return path


def test_dates_float_driver_and_bar(path):
    rows = [HEADER, [None, "Works"], ["A", "Dig", 3], ["B", "Pour", 4, "A"], ["C", "Tidy", 1, "A"]]
    rows.append(["M", "Done", 0, "B, C"])
    solved(book_with_bars(path, settings={"Project start": MONDAY}, Activities=rows))
    heading, dig, pour, tidy, done = stored_rows(path)
    # A runs Monday to Wednesday, and B Thursday to Tuesday. C has the 3 working days to spare.
    assert [pour[title] for title in RESULTS] == [
        datetime(2027, 3, 4),
        datetime(2027, 3, 9),
        0,
        "A",
    ]
    assert (tidy["Total float"], heading["Early finish"]) == (3, datetime(2027, 3, 9))
    bars = [row["pn_excel bar"][1:15] for row in (heading, dig, pour, tidy, done)]
    assert bars == [
        "hhhhhhhhh...oo",
        "ccc..oo.....oo",
        "...cccccc...oo",
        "...wfffff...oo",
        ".....oo.m...oo",
    ]
    assert [title.strip() for title in titles(path)[11:19:7]] == ["1 Mar", "8 Mar"]
    assert_consistent(path)


def test_it_is_off_where_the_setting_is_missing(path):
    before = parts(write_book(path, Activities=SIMPLE))["xl/worksheets/sheet1.xml"]
    solved(path)
    assert parts(path)["xl/worksheets/sheet1.xml"] == before


def test_a_second_recompute_changes_nothing_there(plan):
    once = parts(plan)
    solved(plan)
    for name in ("xl/worksheets/sheet1.xml", "xl/styles.xml", "xl/workbook.xml"):
        assert parts(plan)[name] == once[name]


def test_the_sheet_is_still_a_plain_table(path):
    succeeds("new", path, "--example", "civil")
    count = len(solved(path)["activities"])
    sheet = openpyxl.load_workbook(path)["Activities"]
    header = titles(path)
    assert header[:4] == HEADER and header[header.index("Early start") :][:4] == RESULTS
    assert not sheet.merged_cells.ranges and sheet.max_column < 260
    assert all(row[1] for row in sheet.values) and sheet.max_row > count
    formulas = " ".join(re.findall("<f>(.*?)</f>", b"".join(parts(path).values()).decode()))
    # Excel 2010 has all of these, and none is volatile.
    known = "ABS CLEAN COUNTBLANK COUNTIF EXACT IF IFERROR INDEX ISNA MATCH MID OR ROW SUM"
    known += " SUMPRODUCT TEXT"
    assert set(re.findall(r"([A-Z.]+)\(", formulas)) <= set(known.split())


@pytest.mark.parametrize("language", ["en", "ja"])
@pytest.mark.parametrize("example", ["civil", "progress"])
def test_a_small_screen_shows_two_months_of_bars(path, example, language):
    succeeds("new", path, "--example", example, "--language", language)
    solved(path)
    first_bar_column = column_of(path, "pn_excel message")
    row_numbers_and_scroll_bar = 26 + 21
    assert sum(widths(path)[: first_bar_column + 61]) <= 1366 - row_numbers_and_scroll_bar


def test_the_other_inputs_fold_in_named_groups(path):
    succeeds("new", path)
    header = titles(path)[: column_of(path, "pn_excel row") - 1]
    in_view = [title for title, width in zip(header, widths(path), strict=False) if width]
    names = [
        "Progress",
        "Dates and calendars",
        "Resources and cost",
        "Quantities and crews",
        "Risk",
    ]
    groups = [f"◂ {name}" for name in names]
    assert in_view == HEADER + groups
    members = ["Actual start", "Constraint", "Cost", "Crew", "Optimistic"]
    order = [header.index(title) for pair in zip(members, groups, strict=True) for title in pair]
    assert order == sorted(order)


def decorate(book):
    sheet = book["Activities"]
    sheet["E1"], sheet["E2"] = "Early start", date(2020, 1, 1)
    sheet["F1"], sheet["F3"] = "Twice", "=C3*2"
    sheet["G9"].comment = Comment("Mine", "Planner")
    sheet["H2"].fill = YELLOW
    sheet.column_dimensions["I"].width = 30
    sheet.merge_cells("J1:K1")
    sheet.auto_filter.ref = "A1:F4"
    sheet.conditional_formatting.add("L2:L4", CellIsRule("equal", ["3"], fill=YELLOW))


def test_it_goes_around_what_is_there_and_off_leaves_the_sheet_as_it_was(path):
    before = planners_part(book_with_bars(path, decorate, Activities=SIMPLE))
    assert times(path) == times(path) == SIMPLE_TIMES
    assert column_of(path, "pn_excel row") == 13  # M
    assert results_by(stored_rows(path)) == SIMPLE_RESULTS
    assert planners_part(path)["cells"].items() >= before["cells"].items()
    assert_consistent(path)
    switch(path, "no")
    assert planners_part(path) == before
    assert_consistent(path)


@pytest.mark.parametrize("version", [1, 2])
def test_the_command_gives_a_released_workbook_its_bars_and_takes_them_away(path, version):
    path.write_bytes((ROOT / "tests" / "cases" / f"format-{version}.xlsx").read_bytes())
    before, dates = planners_part(path), times(path)
    assert succeeds("bars", path, "--json").json["bars_beside_inputs"] is True
    assert times(path) == dates
    assert all("Early start" in row for row in stored_rows(path) if row.get("ID") in dates)
    succeeds("bars", path, "--off")
    assert planners_part(path) == before


@pytest.mark.parametrize(("cell", "fault"), [("D3", "Z"), ("C2", "soon"), ("D2", "C"), ("A3", "A")])
def test_the_bars_come_off_a_plan_with_errors(path, cell, fault):
    def mistype(sheet):
        sheet[cell] = fault

    write_book(path, settings={"Project name": "Pier"}, Activities=SIMPLE)
    untouched = write_book(path.with_name("untouched.xlsx"), Activities=SIMPLE)
    succeeds("bars", path)
    edit_activities(path, mistype)
    edit_activities(untouched, mistype)
    answer = succeeds("bars", path, "--off", "--json").json
    assert answer["bars_beside_inputs"] is False
    assert any(problem["severity"] == "error" for problem in answer["problems"])
    assert planners_part(path) == planners_part(untouched)
    assert [title for title in titles(path) if title] == HEADER
    assert_consistent(path)

    before = path.read_bytes()
    assert books.run("bars", path).code == 1
    assert path.read_bytes() == before


def test_the_command_adds_a_settings_sheet_if_need_be(path):
    succeeds("bars", write_book(path, Activities=SIMPLE))
    assert results_by(stored_rows(path)) == SIMPLE_RESULTS


def test_a_print_area_of_the_planners_stays_and_ours_leaves_out_the_chart(plan):
    assert planners_part(plan)["print area"] == "'Activities'!$A$1:$K$4"
    edit_activities(plan, lambda sheet: setattr(sheet, "print_area", "A1:C3"))
    solved(plan)
    switch(plan, "no")
    assert planners_part(plan)["print area"] == "'Activities'!$A$1:$C$3"


def test_an_excel_table_keeps_a_column_between_it_and_ours(path):
    def add_table(book):
        book["Activities"].add_table(Table(displayName="Work", ref="A1:D4"))

    solved(book_with_bars(path, add_table, Activities=SIMPLE))
    assert titles(path)[4:6] == [None, "pn_excel row"]
    assert results_by(stored_rows(path)) == SIMPLE_RESULTS


def test_a_table_made_over_our_columns_keeps_its_titles(plan):
    edit_activities(plan, lambda sheet: sheet.add_table(Table(displayName="Work", ref="A1:L4")))
    before = titles(plan)[:12]
    solved(plan)
    assert (titles(plan)[:12], results_by(stored_rows(plan))) == (before, SIMPLE_RESULTS)
    switch(plan, "no")
    assert titles(plan)[:12] == before


def test_a_lower_header_a_protected_sheet_1904_dates_and_japanese(path):
    def change(book):
        book.epoch = CALENDAR_MAC_1904
        book["Activities"].protection.sheet = True

    settings = {"Project start": MONDAY, "Language": "ja"}
    book_with_bars(path, change, settings, Activities=[["Job 7"], [], *SIMPLE])
    solved(path)
    solved(path)
    assert titles(path, row=3).count("最早開始時刻") == 1
    assert stored_rows(path)[1]["最早開始時刻"] == datetime(2027, 3, 4)
    assert openpyxl.load_workbook(path)["Activities"].protection.sheet


def insert_notes(sheet, column):
    sheet.insert_cols(column)
    sheet.cell(1, column, "Notes")
    sheet.cell(3, column, "mine")


def append_notes(sheet):
    insert_notes(sheet, sheet.max_column + 1)


def insert_row(sheet):
    sheet.insert_rows(2)
    sheet["A2"], sheet["C2"] = "N", 7


def insert_units(sheet):
    sheet.insert_rows(2)
    sheet["C2"] = "(days)"


RESAVES = {
    "nothing": lambda sheet: None,
    "a row appended": lambda sheet: sheet.append(["N", None, 7]),
    "a row inserted": insert_row,
    "a row above the header": lambda sheet: sheet.insert_rows(1),
    "a row of units": insert_units,
    "a column first": lambda sheet: insert_notes(sheet, 1),
    "a column just before ours": lambda sheet: insert_notes(sheet, 5),
    "a column among our dates": lambda sheet: insert_notes(sheet, 8),
    "a column in the chart": lambda sheet: insert_notes(sheet, 14),
    "a column after the last": append_notes,
    "Name deleted": lambda sheet: sheet.delete_cols(2),
    "our first two deleted": lambda sheet: sheet.delete_cols(5, 2),
    "one of our dates deleted": lambda sheet: sheet.delete_cols(7),
    "the chart deleted": lambda sheet: sheet.delete_cols(11, 200),
    "all of ours deleted": lambda sheet: sheet.delete_cols(5, 200),
}


@pytest.mark.parametrize("name", RESAVES)
def test_a_recompute_heals_what_openpyxl_left(plan, name):
    edit_activities(plan, RESAVES[name])
    assert messages(plan) == ""
    rows = [row for row in stored_rows(plan) if "ID" in row]
    added = {"N": (0, 7, 0)} if name in ("a row appended", "a row inserted") else {}
    assert results_by(rows) == SIMPLE_RESULTS | added
    assert all(row["pn_excel bar"].count("c") == row["Duration"] for row in rows)
    header = titles(plan, row=2 if "above" in name else 1)
    assert [header.count(title) for title in RESULTS] == [1, 1, 1, 1]
    assert header.index("pn_excel row") <= 5
    if name.startswith("a column"):
        assert rows[1]["Notes"] == "mine"
        assert widths(plan)[header.index("Notes")] > 30
    assert_consistent(plan)


def test_an_input_added_after_the_last_column_is_read(plan):
    def add(sheet):
        column = sheet.max_column + 1
        for row, values in enumerate(
            [("Constraint", "Constraint date"), ("start on or after", 2)], 1
        ):
            sheet.cell(row, column, values[0])
            sheet.cell(row, column + 1, values[1])

    edit_activities(plan, add)
    assert times(plan)["A"] == (2, 5) == results_by(stored_rows(plan))["A"][:2]


def test_a_cell_typed_among_ours_is_kept_and_named(plan):
    def type_over(sheet):
        sheet["G3"], sheet["P4"] = 99, "crane due"

    edit_activities(plan, type_over)
    assert "G3, P4" in messages(plan)
    rows = stored_rows(plan)
    assert results_by(rows) == SIMPLE_RESULTS | {"B": (99, 7, 0)}
    assert "typed over a result" in rows[1]["pn_excel message"]
    switch(plan, "no")
    sheet = openpyxl.load_workbook(plan)["Activities"]
    assert (sheet["G3"].value, sheet["P4"].value) == (99, "crane due")


def test_a_format_given_to_our_cells_stays_even_when_they_become_dates(plan):
    def change(book):
        book["Activities"]["G3"].fill = YELLOW
        book["Activities"].column_dimensions["J"].width = 40
        book["Settings"].append(["Project start", MONDAY])

    edit_book(plan, change)
    solved(plan)
    cell = openpyxl.load_workbook(plan, data_only=True)["Activities"]["G3"]
    assert (cell.value, cell.fill.fgColor.rgb) == (datetime(2027, 3, 4), "00FFFF00")
    assert widths(plan)[9] == 280


def test_formulas_that_were_saved_as_values_come_back(plan):
    book = openpyxl.load_workbook(plan, data_only=True)
    book["Activities"]["C2"] = 4
    book["Activities"]["H4"] = 99
    book.save(plan)
    assert "own: H4." in messages(plan)
    assert results_by(stored_rows(plan)) == {"A": (0, 4, 0), "B": (4, 8, 0), "C": (6, 99, 0)}


def test_with_no_room_it_says_so_and_draws_nothing(path):
    def fill_up(book):
        for column in range(5, 300, 4):
            book["Activities"].cell(9, column, "x")

    before = planners_part(book_with_bars(path, fill_up, Activities=SIMPLE))
    assert "no room" in messages(path)
    assert planners_part(path) == before


def test_a_long_job_takes_a_coarser_scale_and_stays_inside_what_is_read(path):
    settings = {"Project start": MONDAY, "Time scale": "day"}
    solved(book_with_bars(path, settings=settings, Activities=[HEADER, ["A", "Wait", 2600]]))
    assert 100 < len(titles(path)) < 260


def test_above_the_stated_size_it_gives_way_to_schedule(plan, monkeypatch):
    monkeypatch.setattr(limits, "ACTIVITIES_BESIDE_INPUTS", 2)
    assert "See the Schedule sheet" in messages(plan)
    assert titles(plan) == HEADER


@pytest.mark.parametrize("command", ["baseline", "check", "analyse", "diagram"])
def test_every_command_that_saves_leaves_current_values(plan, command):
    edit_activities(plan, lambda sheet: sheet.cell(2, 3, 4))
    succeeds(command, plan)
    assert results_by(stored_rows(plan))["C"] == (6, 8, 0)


def test_importing_our_own_workbook_takes_none_of_our_columns(plan, tmp_path):
    target = tmp_path / "imported.xlsx"
    columns = succeeds("import", plan, "-o", target, "--json").json["columns"]
    assert [column["header"] for column in columns] == HEADER
    assert results_by(stored_rows(target)) == SIMPLE_RESULTS


def with_errors_shown(path):
    host = FileHost(path)
    with pytest.raises(PlanError) as failure:
        recompute(host)
    show_errors(host, failure.value)
    return path


def marked_columns(path, sheet):
    rules = openpyxl.load_workbook(path)[sheet].conditional_formatting
    return [str(each.sqref) for each in rules if any('FIND("<' in r.formula[0] for r in each.rules)]


def test_errors_stand_on_their_rows_beside_the_last_results(path):
    solved(book_with_bars(path, Activities=SIMPLE, Relations=[RELATIONS, ["A", "C"]]))
    relations = planners_part(path, "Relations")

    def spoil(book):
        book["Activities"].insert_rows(2)
        book["Activities"]["A2"], book["Activities"]["C2"] = "N", "soon"
        book["Relations"]["B2"] = "Z"

    edit_book(path, spoil)
    assert errors(path).keys() == {"Activities!C2", "Relations!B2"}  # which changes no file
    rows = stored_rows(with_errors_shown(path))
    assert '"soon"' in rows[0]["pn_excel message"] and "pn_excel message" not in rows[1]
    assert results_by(rows) == SIMPLE_RESULTS | {"N": (None, None, None)}
    assert {row["Driven by"] for row in rows} == {STALE}
    assert '"Z"' in stored_rows(path, "Relations")[0]["pn_excel message"]
    assert marked_columns(path, "Activities") + marked_columns(path, "Relations") == ["C2:C5", "B2"]
    assert_consistent(path)

    def mend(book):
        book["Activities"]["C2"] = 1
        book["Relations"]["B2"] = "C"

    edit_book(path, mend)
    solved(path)
    assert not any("pn_excel message" in row for row in stored_rows(path))
    assert marked_columns(path, "Activities") == []
    assert planners_part(path, "Relations") == relations


@pytest.mark.parametrize("language", ["en", "ja"])
def test_a_new_plan_is_valid_with_results_with_errors_and_without_bars(path, language):
    succeeds("new", path, "--example", "progress", "--language", language)
    solved(path)
    assert_valid(path)
    host = FileHost(path)
    host.apply([SetCell(host.markers.sheets[0], 2, 2, "soon")], "Spoil")
    host.save()
    assert_valid(with_errors_shown(path))
    succeeds("edit", path, "undo")
    succeeds("bars", path, "--off")
    assert_valid(path)
