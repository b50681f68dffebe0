"""Close period and Compare, in a book that is open."""

import shutil

import pytest

from tests.support.books import succeeds
from tests.support.periods import UPDATES, history, job, type_in


@pytest.mark.long
def test_closing_comparing_and_reopening_give_what_the_commands_give(desk, path, tmp_path):
    desk.open(type_in(job(path, closed=1), *UPDATES[1]))
    copy = shutil.copy(path, tmp_path / "copy.xlsx")
    desk.click("compare", "last")
    assert desk.app.statuses[-1].startswith("The finish is 1 day earlier: 1 from progress")
    desk.click("close_period", "close")
    assert desk.app._active._active.Name == "History" and desk.app.alerts == []
    assert not desk.sheet("Stored periods").IsVisible
    expected = succeeds("close", copy, "--json").json["history"]
    assert history(desk.saved(tmp_path / "closed.xlsx")) == expected

    desk.app.answers = ["yes"]
    desk.click("close_period", "reopen")
    assert history(desk.saved(tmp_path / "reopened.xlsx")) == expected[:1]


def test_a_book_takes_over_a_history(desk, path, tmp_path):
    earlier = job(tmp_path / "earlier.xlsx", closed=1)
    desk.open(type_in(job(path, baseline=False), *UPDATES[0]))
    desk.app.answers = [earlier]
    desk.click("close_period", "take_over")
    saved = desk.saved(tmp_path / "saved.xlsx")
    assert history(saved) == history(earlier)
    assert succeeds("progress", saved, "--json").json["planned_percent"] == 25
