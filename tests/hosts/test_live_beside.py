"""The dates and bars beside the inputs in an open book, against those of a closed file."""

import re
import shutil
from datetime import date

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font, PatternFill

from tests.support import uno_ranges, uno_rules
from tests.support.books import HEADER, edit_book, succeeds, write_book

PLAN = "Activities"
SETTINGS = {"Project start": date(2027, 1, 4), "Bars beside inputs": "yes"}
ROWS = [
    ["Harbour works"],
    [*HEADER, "Cost"],
    ["A", "Dig", 3, None, "=C3*10"],
    ["B", "Pour", 4, "A"],
    ["C", "Dig", 2, "BSS+2"],
]
EARLY_FINISH = "I"


def dress(book):
    sheet = book[PLAN]
    sheet["B3"].comment = Comment("Mine", "me")
    sheet["B4"].fill = PatternFill("solid", fgColor="FFFF00")
    rule = FormulaRule(formula=["$C3>3"], font=Font(bold=True))
    sheet.conditional_formatting.add("A3:E9", rule)


def look_of(cell):
    fill = cell.fill.fill_type and cell.fill.fgColor.rgb[2:]
    return cell.number_format.replace("\\", ""), fill, cell.font.b, cell.font.sz


def as_office_saves(formula):
    return re.sub(r"TRUE(\(\))?", "1", formula)


def sheet_of(path):
    """All of Activities that a host could get wrong."""
    book = openpyxl.load_workbook(path)
    sheet, values = book[PLAN], openpyxl.load_workbook(path, data_only=True)[PLAN]
    found = {
        cell.coordinate: (cell.value, values[cell.coordinate].value, look_of(cell))
        for row in sheet.iter_rows()
        for cell in row
        if cell.value is not None
    }
    for column in sheet.column_dimensions.values():
        for number in range(column.min, min(column.max, 80) + 1):
            if column.hidden or abs(column.width - 8.6) > 0.5:
                found[number] = "hidden" if column.hidden else round(column.width)
    found["rules"] = sorted(
        (
            str(each.sqref),
            as_office_saves(rule.formula[0]),
            rule.dxf.fill and rule.dxf.fill.bgColor.rgb,
        )
        for each in sheet.conditional_formatting
        for rule in each.rules
    )
    found["guards"] = [
        (str(each.sqref), each.error) for each in sheet.data_validations.dataValidation
    ]
    found["notes"] = [cell.coordinate for row in sheet for cell in row if cell.comment]
    found["print"] = sheet.print_area
    found["sheets"] = [(each.title, each.sheet_state) for each in book]
    found["names"] = sorted([*book.defined_names, *sheet.defined_names])
    return found


def differences(one, other):
    pairs = {key: (one.get(key), other.get(key)) for key in one | other}
    return {key: pair for key, pair in pairs.items() if pair[0] != pair[1]}


@pytest.fixture
def same_as_file(desk, tmp_path):
    """Recompute in Excel and in a saved copy, and expect the same sheet. Gives that sheet."""

    def compare():
        closed = desk.saved(tmp_path / "closed.xlsx")
        succeeds("solve", closed)
        desk.office.resave(closed)
        desk.click("recompute")
        live = sheet_of(desk.saved(tmp_path / "live.xlsx"))
        assert (differences(live, sheet_of(closed)), desk.app.alerts) == ({}, [])
        return live

    return compare


def type_into(desk, cell, text, title=PLAN):
    desk.sheet(title).getCellRangeByName(cell).FormulaLocal = text


def shown(desk, cell):
    desk.app.calculate()
    return desk.sheet(PLAN).getCellRangeByName(cell).String


@pytest.mark.long
def test_both_hosts_draw_grow_and_remove_the_same_block(desk, path, same_as_file):
    desk.open(write_book(path, dress, SETTINGS, Activities=ROWS))
    before = sheet_of(desk.saved(path.with_name("before.xlsx")))
    drawn = same_as_file()
    assert drawn[f"{EARLY_FINISH}4"][1].date() == date(2027, 1, 12)  # 3 + 4 working days
    assert drawn["sheets"][-1] == ("pn_excel_beside", "hidden")

    for cell, text in {"A6": "D", "C6": "90", "D6": "B"}.items():
        type_into(desk, cell, text)
    assert shown(desk, "K3") == "OUT OF DATE"
    same_as_file()
    assert shown(desk, "K3") != "OUT OF DATE"

    desk.sheet(PLAN).Rows.removeByIndex(5, 1)
    type_into(desk, "B3", "no", "Settings")
    removed = same_as_file()
    assert set(differences(removed, before)) == {"sheets", "names", "rules"}
    assert removed["rules"] == [("A3:E8", "$C3>3", None)]  # the planner's, less the deleted row


@pytest.mark.long
def test_both_hosts_add_and_remove_the_days_from_quantities(desk, path, same_as_file):
    rows = [[*HEADER, "Quantity", "Output per day"], ["A", "Dig", 3, None, 50, 20]]
    desk.open(write_book(path, settings=SETTINGS, Activities=rows))
    before = same_as_file()
    type_into(desk, "C2", "")
    with_days = same_as_file()
    assert (with_days["M1"][1], with_days["M2"][1]) == ("Days from quantity", 2.5)
    type_into(desk, "C2", "3")
    assert same_as_file()["M1"] == before["M1"]


def test_a_filter_stays_and_its_hidden_rows_get_their_results(desk, path):
    desk.open(write_book(path, dress, SETTINGS, Activities=ROWS))
    desk.excel.ActiveWorkbook.Worksheets(PLAN).Range("A2:E5").AutoFilter(2, "Dig")
    desk.click("recompute")
    sheet = openpyxl.load_workbook(desk.saved(path.with_name("live.xlsx")), data_only=True)[PLAN]
    assert [sheet.row_dimensions[row].hidden for row in (3, 4, 5)] == [False, True, False]
    assert [sheet[f"{EARLY_FINISH}{row}"].value.day for row in (3, 4, 5)] == [6, 12, 12]


def test_what_is_right_is_left_alone_and_a_split_rule_is_healed(desk, path, monkeypatch):
    succeeds("solve", write_book(path, dress, SETTINGS, Activities=ROWS))
    desk.open(path)
    rules = sheet_of(desk.saved(path.with_name("before.xlsx")))["rules"]

    def forbidden(*_):
        pytest.fail("Nothing on Activities needed changing")

    with monkeypatch.context() as watched:
        watched.setattr(uno_ranges, "add_rule", forbidden)
        watched.setattr(uno_rules.Rule, "Delete", forbidden)
        watched.setattr(uno_ranges.Range, "Style", property(None, forbidden))
        type_into(desk, "C5", "1")
        desk.click("recompute")
    assert shown(desk, "J5") == "1"  # C's total float

    sheet = desk.sheet(PLAN)
    cut = sheet.getCellRangeByName("F4:AZ4").RangeAddress
    sheet.moveRange(sheet.getCellRangeByName("F9").CellAddress, cut)
    assert sheet_of(desk.saved(path.with_name("split.xlsx")))["rules"] != rules
    desk.click("recompute")
    assert sheet_of(desk.saved(path.with_name("healed.xlsx")))["rules"] == rules
    assert (shown(desk, "J4"), shown(desk, "J9")) == ("0", "")


@pytest.mark.long
def test_a_cell_typed_among_ours_keeps_its_value_and_format(desk, path, same_as_file):
    def type_in_the_chart(book):
        book[PLAN]["P4"] = "crane here"
        book[PLAN]["P4"].font = Font("Calibri", 15, b=True)

    succeeds("solve", write_book(path, dress, SETTINGS, Activities=ROWS))
    edit_book(path, type_in_the_chart)
    desk.open(shutil.copy(path, path.with_name("open.xlsx")))
    type_into(desk, "B3", "no", "Settings")
    value, _, (_, _, is_bold, size) = same_as_file()["P4"]
    assert (value, is_bold, size) == ("crane here", True, 15)


def test_an_error_stands_on_its_row_and_the_planner_lands_on_its_cell(desk, path):
    desk.open(write_book(path, dress, SETTINGS, Activities=ROWS))
    type_into(desk, "D5", "Z")
    desk.click("recompute")
    assert '"Z"' in shown(desk, "L5")
    assert (desk.book.sheets.active.name, desk.app._view.active_cell) == (PLAN, "D5")
