"""Values that cannot be used as they were typed get a warning."""

from datetime import date

import pytest

from tests.support.books import solved, succeeds, write_book
from tests.support.manual import type_tables


def test_a_remaining_in_elapsed_time_on_work_that_counts_working_days(path):
    rows = [["ID", "Duration", "Actual start", "Remaining"], ["A", 10, date(2027, 3, 1), "2ed"]]
    settings = {"Project start": date(2027, 3, 1), "Data date": date(2027, 3, 8)}
    (problem,) = solved(write_book(path, settings=settings, Activities=rows))["problems"]
    # 48 hours, at 8 to a day.
    assert problem["cell"] == "D2" and "which gives 6 days" in problem["message"]


def test_an_unreadable_pause_in_the_templates_own_column(path):
    succeeds("new", path)
    type_tables(path, {"Activities": [["ID", "Duration", "Pauses"], ["A", "5", "3 days"]]})
    (problem,) = solved(path)["problems"]
    assert '"3 days" is not read as a pause' in problem["message"]


@pytest.mark.parametrize(
    ("hours", "is_doubted"),
    [
        ("8:00-12:00, 1:00-5:00", True),
        ("1-5pm", True),
        ("6-2pm", False),
        ("6:00-14:00", False),
        ("8:00-12:00, 01:00-05:00", False),
        ("20:00-24:00, 1:00-5:00", False),
    ],
)
def test_working_hours_that_may_lack_their_pm(path, hours, is_doubted):
    calendars = [["Calendar", "Working days", "Working hours"], ["Site", "Mon-Fri", hours]]
    settings = {"Project start": date(2027, 3, 1)}
    write_book(
        path, settings=settings, Activities=[["ID", "Duration"], ["A", 1]], Calendars=calendars
    )
    messages = " ".join(problem["message"] for problem in solved(path)["problems"])
    assert ("early morning" in messages) == is_doubted
