"""The buttons' Python, driving LibreOffice through xlwings."""

import ast
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest

from tests.support.books import HEADER, SIMPLE, facts, succeeds, table, write_book
from tests.support.office import uno_module
from tests.support.uno_excel import App, xlwings


def state(desk):
    app = desk.app
    return (
        app.calculation,
        app.screen_updating,
        app.enable_events,
        app._active.name,
        app._active._active.Name,
        app._view.areas,
        len(app._open),
    )


@pytest.mark.parametrize("name", ["plan.xlsx", "Book1", "工程 表 a=b.xlsx"])
def test_an_unsaved_edit_gives_new_dates(desk, tmp_path, name):
    folder = tmp_path / "現場 A"
    folder.mkdir()
    path = write_book(
        folder / "plan.xlsx", settings={"Project start": date(2027, 1, 4)}, Activities=SIMPLE
    )
    before = path.read_bytes()
    book = desk.open(path, name)
    desk.click("recompute")
    desk.sheet("Activities").getCellRangeByName("C2").Value = 6
    desk.click("recompute")
    assert book.sheets["Schedule"].range("E9").value == datetime(2027, 1, 15)  # 6 + 4 working days
    assert desk.app.statuses[-1] == "Duration: 10 days   Finish: 2027-01-15"
    assert (desk.app.alerts, path.read_bytes()) == ([], before)


def test_the_number_of_calls_does_not_depend_on_the_size(desk, tmp_path):
    counts = []
    for size in (3, 600):
        rows = [[number, "", 1, number - 1 or None] for number in range(1, size + 1)]
        desk.open(write_book(tmp_path / f"{size}.xlsx", Activities=[HEADER, *rows]))
        desk.click("recompute")
        desk.load_addin()  # which forgets the sheets, so that they are refilled
        App.calls.clear()
        desk.click("recompute")
        counts.append(dict(App.calls))
        desk.close()
    assert counts[0] == counts[1] and counts[0]["Range.copy"] == 4


def test_manual_mode_reads_fresh_formulas_and_everything_is_restored(desk, path):
    book = desk.open(write_book(path, Activities=[HEADER, ["A", "", "=F2*2", None, None, 1]]))
    book.impl.document.enableAutomaticCalculation(False)
    desk.app.calculation = "manual"
    desk.sheet("Activities").getCellRangeByName("F2").Value = 4
    book.sheets["Activities"].range("B2:C3").select()
    before = state(desk)
    desk.click("recompute")
    assert (desk.app.statuses, state(desk)) == (["Duration: 8 days"], before)


def test_a_filter_does_not_spoil_the_results(desk, path, tmp_path):
    desk.open(write_book(path, Activities=SIMPLE))
    desk.click("recompute")
    for title, address in (("Schedule", "A7:M10"), ("Activities", "A1:D4")):
        cells = desk.sheet(title).getCellRangeByName(address)
        only_c = uno_module().createUnoStruct("com.sun.star.sheet.TableFilterField")
        only_c.Operator, only_c.StringValue = (
            uno_module().Enum("com.sun.star.sheet.FilterOperator", "EQUAL"),
            "C",
        )
        descriptor = cells.createFilterDescriptor(True)
        descriptor.ContainsHeader, descriptor.FilterFields = True, (only_c,)
        cells.filter(descriptor)
        assert cells.Rows.getByIndex(1).IsFiltered
    desk.sheet("Activities").getCellRangeByName("C2").Value = 5
    desk.click("recompute")
    assert [
        row["Early finish"] for row in table(desk.saved(tmp_path / "out.xlsx"), "Schedule")
    ] == [5, 9, 9]
    assert desk.sheet("Activities").Rows.getByIndex(1).IsFiltered


def test_errors_land_on_problems_and_the_old_schedule_is_marked(desk, path, tmp_path):
    book = desk.open(write_book(path, Activities=SIMPLE))
    desk.click("recompute")
    desk.sheet("Activities").getCellRangeByName("D3").String = "Z"
    desk.click("recompute")
    assert book.sheets.active.name == "Problems"
    assert desk.app.alerts[0].startswith('Activities!D3: There is no activity "Z"')
    saved = openpyxl.load_workbook(desk.saved(tmp_path / "out.xlsx"))
    assert saved["Problems"]["C5"].hyperlink.location.replace("'", "") == "Activities!D3"
    assert "OUT OF DATE" in saved["Schedule"]["A3"].value and saved["Schedule"]["E9"].value == 7
    desk.sheet("Activities").getCellRangeByName("D3").String = "A"
    desk.click("recompute")
    assert book.sheets["Schedule"].range("A3").value is None


def test_a_book_that_is_no_plan_is_left_alone(desk, path):
    book = desk.open(write_book(path, Budget=[["Item", "Price"], ["Tea", 2]]))
    desk.click("recompute"), desk.click("time_scale", "week")
    assert ["not a plan" in alert for alert in desk.app.alerts] == [True, True]
    assert [sheet.name for sheet in book.sheets] == ["Budget"]


def test_protection_gets_a_message_and_nothing_is_half_written(desk, path):
    book = desk.open(write_book(path, Activities=SIMPLE))
    book.impl.document.protect("")
    desk.click("recompute")
    book.impl.document.unprotect("")
    desk.sheet("Activities").protect("")
    desk.click("recompute")
    desk.sheet("Activities").unprotect("")
    desk.sheet("Activities").getCellRangeByName("C2").Value = 5
    desk.sheet("Links").protect("")
    desk.click("recompute")
    assert "structure is protected" in desk.app.alerts[0] and desk.app.alerts[1].startswith(
        "Links: This sheet is protected"
    )
    assert book.sheets["Schedule"].range("E8").value == 3


def test_an_unexpected_failure_is_logged_and_everything_is_restored(
    desk, path, tmp_path, monkeypatch
):
    desk.open(write_book(path, Activities=SIMPLE)).sheets[0].range("B2").select()
    before = state(desk)
    monkeypatch.setattr("tests.support.uno_excel.Sheet.copy", lambda *_, **__: 1 / 0)
    desk.click("recompute")
    log = tmp_path / "pn_excel-error.log"
    assert str(log) in desk.app.alerts[0] and "Traceback" not in desk.app.alerts[0]
    assert "ZeroDivisionError" in log.read_text()
    assert state(desk) == before
    log.unlink()


@pytest.mark.parametrize("settings", [None, {"Project name": "Ladder"}, {"Interruption": "no"}])
def test_the_interruption_menu_sets_the_setting(desk, path, tmp_path, settings):
    desk.open(
        write_book(
            path,
            settings=settings,
            Activities=[HEADER, ["A", "", 10], ["B", "", 4, "ASS+2, AFF+2"]],
        )
    )
    desk.click("interruption", "yes")
    saved = desk.saved(tmp_path / "out.xlsx")
    assert (
        facts(saved, "Settings")["Interruption"],
        table(saved, "Schedule")[1]["Interruption"],
    ) == ("yes", 6)


@pytest.mark.long
def test_the_time_scale_menu(desk, path):
    succeeds("new", path, "--example", "civil")
    book = desk.open(path)
    desk.click("time_scale", "quarter")
    assert "Q2" in book.sheets["Schedule"].range("A7:BA7").value


def test_new_plan_and_examples_open_unsaved_books(desk, path):
    desk.open(write_book(path, Sheet1=[]))
    desk.click("new_plan"), desk.click("example", "paper")
    assert [(book.name, len(book.sheets)) for book in desk.app._open[1:]] == [
        ("Plan1", 13),
        ("paper1", 14),
    ]


def test_level_lasts_through_recompute_and_can_be_cleared(desk, path, tmp_path):
    rows = [
        [*HEADER, "Resources"],
        ["A", "Piles", 4, None, "Crane"],
        ["B", "Beams", 3, None, "Crane"],
    ]
    desk.open(
        write_book(path, Activities=rows, Resources=[["Resource", "Available"], ["Crane", 1]])
    )
    desk.click("level", "shortest"), desk.click("recompute")
    assert 7 in facts(desk.saved(tmp_path / "levelled.xlsx")).values()
    desk.click("level", "clear")
    assert 7 not in facts(desk.saved(tmp_path / "cleared.xlsx")).values()


def test_risk_progress_and_compare_put_their_charts_into_the_open_plan(desk, path, tmp_path):
    desk.open(write_book(path, Activities=SIMPLE))
    desk.app.answers = [write_book(tmp_path / "old.xlsx", Activities=SIMPLE[:2])]
    for button in ("risk", "progress"):
        desk.click(button)
    desk.click("compare", "file")
    book = openpyxl.load_workbook(desk.saved(tmp_path / "saved.xlsx"))
    assert all(book[title]._charts for title in ("Risk", "Progress", "Comparison"))
    assert (
        book["Comparison"]["A4"].value
        == "The finish is 4 days later: 4 from work added or removed."
    )


@pytest.mark.long
def test_export_sends_an_imported_file_back(desk, data, path, tmp_path):
    succeeds("import", data / "p6" / "airport.xer", "-o", path)
    desk.open(path)
    desk.app.answers = [sent := tmp_path / "sent.xer"]
    desk.click("export", "xer")
    assert sent.read_bytes().split(b"%T\tTASKACTV")[1].count(b"%R") == 51


def test_every_xlwings_call_that_a_click_makes_exists_on_windows_and_macos(desk, path):
    App.calls.clear()
    desk.open(write_book(path, Activities=SIMPLE)).sheets[0].range("B2").select()
    desk.click("time_scale", "week"), desk.click("recompute")
    desk.sheet("Activities").getCellRangeByName("D3").String = "Z"
    desk.click("recompute"), desk.click("import_open_book")
    for platform in ("_xlwindows.py", "_xlmac.py"):
        classes = [
            each
            for each in ast.parse(Path(xlwings.__file__).with_name(platform).read_text()).body
            if isinstance(each, ast.ClassDef)
        ]
        members = {
            f"{each.name}.{member.name}"
            for each in classes
            for member in each.body
            if isinstance(member, ast.FunctionDef) and not isinstance(member.body[-1], ast.Raise)
        }
        assert set(App.calls) - members <= {
            "App.has_printer",
            "Books.app",
            "Range.sheet",
            "Names.snapshot",
            "Range.max_cells_per_read",
        }  # inherited, or set in a constructor
    assert len(App.calls) > 30 and not {"Book.save", "Book.fullname"} & set(App.calls)
