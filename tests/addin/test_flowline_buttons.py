"""Repeat and Flowline, clicked through the add-in's own VBA."""

import pytest

from pn_excel.hosts.live import LiveHost
from tests.addin.test_edit_buttons import cells, click
from tests.support.books import HEADER, write_book


def test_repeat_offers_crews_and_is_undone(desk, path, monkeypatch):
    monkeypatch.setattr(LiveHost, "write", lambda *_, **__: None)  # most of a click's time
    rows = [HEADER, ["A", "Dig", 2], ["B", "Lay", 3, "AFS+0..9"]]
    locations = [["Location"], ["North"], ["South"]]
    write_book(path, settings={"Project name": "Sewer"}, Activities=rows, Locations=locations)
    desk.open(path)
    before = cells(desk, "A1:F5")
    click(desk, "repeat", "A2:A3", answers=["yes"])
    assert cells(desk, "A4:F5") == [
        ["A_South", "Dig", 2, "", "South", "Dig"],
        ["B_South", "Lay", 3, "A_SouthFS+0..9", "South", "Lay"],
    ]
    assert "Duration: 8 days" in desk.app.statuses[-1]  # 2 + 3 + 3
    click(desk, "undo", "A2")
    assert cells(desk, "A1:F5") == before


@pytest.mark.long
def test_the_chart_is_drawn_in_an_open_book(desk, path):
    write_book(path, Activities=[["ID", "Duration", "Location"], ["A", 2, "0+000 to 0+400"]])
    desk.open(path)
    desk.click("flowline", "sheet")
    assert desk.book.sheets.active.name == "Flowline"
    assert desk.sheet("Flowline").Charts.Count == 1
