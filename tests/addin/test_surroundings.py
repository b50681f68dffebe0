"""A click works with Shift down, another Excel in front, and whatever earlier clicks have left."""

import ctypes
import re
import sys
from datetime import date
from types import SimpleNamespace

import openpyxl
import pytest
from pyopenvba.interpreter._values import NOTHING

from pn_excel.actions import self_test
from pn_excel.actions.self_test import timing
from pn_excel.actions.self_test.timing import time_clicks
from pn_excel.hosts import shift_key
from pn_excel.hosts.live import LiveHost
from pn_excel.hosts.live.page_writer import CHART_CARRIER
from pn_excel.sheets.page import Page, Row
from tests.support.books import HEADER, SIMPLE, succeeds, write_book
from tests.support.excel_counts import counted
from tests.support.uno_excel import App, xlwings


@pytest.fixture
def shift(monkeypatch):
    """The key is down for as many looks as `looks` says. No workbook may open meanwhile."""
    key = SimpleNamespace(looks=0)
    load = App._load

    def is_down():
        key.looks -= 1
        return key.looks > 0

    def load_unless_down(*arguments):
        assert key.looks <= 0, "Excel would halt the macro"
        return load(*arguments)

    monkeypatch.setattr("pn_excel.hosts.excel.is_shift_down", is_down)
    monkeypatch.setattr("pn_excel.hosts.excel._SHIFT_POLL_SECONDS", 0)
    monkeypatch.setattr(App, "_load", load_unless_down)
    return key


def test_no_workbook_opens_until_shift_is_up(desk, path, shift):
    book = desk.open(write_book(path, Activities=SIMPLE))
    shift.looks = 4
    desk.app.vba.run("PnShortcut")
    assert (len(book.sheets), desk.excel.message_pumps) == (5, 1)
    shift.looks = 4
    desk.click("new_plan")
    assert (len(desk.app._open), desk.app.alerts) == (2, [])


def test_only_the_shortcut_has_excel_take_its_keystrokes(desk, path):
    desk.open(write_book(path, Activities=SIMPLE))
    desk.click("recompute")
    assert desk.excel.message_pumps == 0
    desk.load_addin()  # which forgets the sheets, so that a workbook is opened to refill them
    desk.app.vba.run("PnShortcut")
    assert desk.excel.message_pumps == 1


def test_a_shift_key_that_stays_down_gets_a_message(desk, path, shift):
    book = desk.open(write_book(path, Activities=SIMPLE))
    shift.looks = 10**6
    desk.click("recompute")
    assert ["Sticky Keys" in alert for alert in desk.app.alerts] == [True]
    assert len(book.sheets) == 1


@pytest.mark.parametrize(
    ("platform", "state", "is_down"),
    [
        ("win32", -32768, True),
        ("win32", 1, False),  # pressed earlier, and up now
        ("darwin", 0x20102, True),
        ("darwin", 0x50100, False),  # Control and Caps Lock
    ],
)
def test_each_system_is_asked_for_shift(monkeypatch, platform, state, is_down):
    user32 = SimpleNamespace(GetAsyncKeyState={0x10: state}.get)
    graphics = SimpleNamespace(CGEventSourceFlagsState=lambda _: state)
    with monkeypatch.context() as system:
        system.setattr(ctypes, "windll", SimpleNamespace(user32=user32), raising=False)
        system.setattr(ctypes, "CDLL", lambda _: graphics)
        system.setattr(sys, "platform", platform)
        answer = shift_key.is_shift_down()
    assert answer is is_down


def test_a_click_whose_macro_was_halted_still_ends(desk, path):
    class Halted(BaseException):
        pass

    def run_and_halt(line, run=desk.run_python):
        run(line)
        raise Halted

    desk.open(write_book(path, Activities=SIMPLE))
    desk.run_python = run_and_halt
    with pytest.raises(Halted):
        desk.click("recompute")
    desk.app.vba.run(desk.excel.timers.pop().partition("!")[2])
    assert (desk.app.vba.run("IsWorking"), desk.app.status_bar) == (False, "Duration: 7 days")


def test_with_another_excel_in_front_a_click_lands_where_it_should(desk, path, monkeypatch):
    def refuse(*_, **__):
        raise Exception("Could not activate App!")

    book = desk.open(write_book(path, Activities=SIMPLE))
    monkeypatch.setattr(xlwings.App, "activate", refuse)
    desk.click("recompute")
    assert book.sheets.active.name == "Activities"
    desk.click("check")
    assert (book.sheets.active.name, desk.app.alerts) == ("Check", [])


@pytest.mark.parametrize(
    ("sheets", "lists"),
    [({}, []), ({"Calendars": [["Calendar", "Working days"]]}, ["INDIRECT(\"'Calendars'!"])],
)
def test_a_staged_settings_sheet_refers_to_no_other(desk, path, monkeypatch, sheets, lists):
    formulas = []
    load = App._load

    def load_and_look(app, file):
        for sheet in openpyxl.load_workbook(file):
            formulas.extend(rule.formula1 or "" for rule in sheet.data_validations.dataValidation)
        return load(app, file)

    desk.open(write_book(path, Activities=SIMPLE, **sheets))
    monkeypatch.setattr(App, "_load", load_and_look)
    desk.click("time_scale", "week")
    assert [formula.partition("$")[0] for formula in formulas if "!" in formula] == lists
    assert desk.app.alerts == []


def test_a_sheet_left_by_a_killed_click_does_not_block_charts(desk, path):
    succeeds("risk", write_book(path, Activities=SIMPLE, pn_excel_charts=[["old"]]))
    book = desk.open(path)
    desk.click("risk")
    assert desk.app.alerts == [] and desk.sheet("Risk").Charts.Count
    assert CHART_CARRIER not in [sheet.name for sheet in book.sheets]


def test_a_page_with_no_charts_or_pictures_loses_the_old_ones(desk, path):
    succeeds("risk", write_book(path, Activities=SIMPLE))
    succeeds("diagram", path)
    book = desk.open(path)
    with desk.during_a_click() as excel:
        host = LiveHost(excel, book)
        sheets = [desk.sheet(host.markers.sheet(role)) for role in ("risk", "network")]
        assert all(sheet.DrawPage.Count for sheet in sheets)
        host.write([Page(role, role, [Row(["-"], [None])]) for role in ("risk", "network")], {})
    assert [sheet.DrawPage.Count for sheet in sheets] == [0, 0]


def test_stop_during_an_export_writes_no_file(desk, path, monkeypatch):
    def read_and_stop(*arguments, read=LiveHost.read):
        grids = read(*arguments)
        monkeypatch.setattr(LiveHost, "read", lambda *_: grids)
        desk.app.vba.run("PnStop", [NOTHING])
        return grids

    desk.open(write_book(path, settings={"Project start": date(2027, 1, 4)}, Activities=SIMPLE))
    monkeypatch.setattr(LiveHost, "read", read_and_stop)
    desk.app.answers = [path.with_suffix(".xer")]
    desk.click("export", "xer")
    assert (desk.app.statuses, path.with_suffix(".xer").exists()) == (["Stopped."], False)


def test_importing_the_open_book_names_a_cell_too_far_right(desk, path):
    def add_far_cell(book):
        book.active["MZ2"] = "far"

    desk.open(write_book(path, add_far_cell, Tasks=[HEADER, ["A", "Dig", 3], ["B", "Pour", 4]]))
    desk.click("import_open_book")
    imported = openpyxl.load_workbook(desk.saved(path.with_name("imported.xlsx")))
    assert "MZ2" in str(list(imported["Import"].values))


@pytest.mark.long
def test_the_self_tests_steps_on_leftovers_and_settings_pass(desk, path, tmp_path, monkeypatch):
    monkeypatch.setattr(self_test, "_STEPS", dict(list(self_test._STEPS.items())[9:12]))
    desk.open(write_book(path, Activities=SIMPLE))
    desk.click("self_test")
    assert "3 of 3 steps passed" in desk.app.alerts[0]
    assert "FAIL" not in (tmp_path / "pn_excel-self-test.txt").read_text("utf-8-sig")


@pytest.mark.long
def test_the_self_test_reports_its_times(desk, path, tmp_path, monkeypatch):
    monkeypatch.setattr(self_test, "_STEPS", {})
    monkeypatch.setattr(timing, "time_clicks", time_clicks)
    monkeypatch.setattr(timing, "ACTIVITY_COUNT", 8)
    desk.open(write_book(path, Activities=SIMPLE))
    with counted() as counts:
        desk.click("self_test")
    report = (tmp_path / "pn_excel-self-test.txt").read_text("utf-8-sig")
    assert re.search(r"until Python was ready: \d+\.\d\d s", report), report
    clicks = re.findall(r"^ *([\d.]+) +([\d.]+) +([\d.]+)  (.*)", report, re.MULTILINE)
    assert [title.split(",")[0] for *_, title in clicks] == [
        "The first click",
        "A click that refills every sheet",
        "A later click",
        "A later click",
    ]
    for whole, python, excel, _ in clicks:
        assert float(python) + float(excel) == pytest.approx(float(whole), abs=0.02)
    # The timed plan, a scratch workbook for each of its first two clicks, and the steps' plan.
    assert (counts.workbooks, len(desk.app._open)) == (4, 1)


@pytest.mark.long
def test_the_self_tests_steps_on_patching_pass(desk, path, tmp_path, monkeypatch):
    monkeypatch.setattr(self_test, "_STEPS", dict(list(self_test._STEPS.items())[17:19]))
    desk.open(write_book(path, Activities=SIMPLE))
    desk.click("self_test")
    report = (tmp_path / "pn_excel-self-test.txt").read_text("utf-8-sig")
    assert "2 of 2 steps passed" in desk.app.alerts[0], report


def test_the_self_tests_steps_on_edits_and_undo_pass(desk, path, tmp_path, monkeypatch):
    monkeypatch.setattr(self_test, "_STEPS", dict(list(self_test._STEPS.items())[15:17]))
    desk.open(write_book(path, Activities=SIMPLE))
    desk.click("self_test")
    report = (tmp_path / "pn_excel-self-test.txt").read_text("utf-8-sig")
    assert "2 of 2 steps passed" in desk.app.alerts[0], report
