"""Which month a data date reports on."""

from datetime import date, datetime

import pytest

from pn_excel import Activity, Plan, solve
from pn_excel.engine.history.findings import ClosedPeriod
from pn_excel.engine.history.month_ends import reported_month
from pn_excel.engine.time.clock import moment_of


@pytest.fixture(scope="module")
def schedule():
    return solve(Plan([Activity("A", 200)], start=date(2027, 3, 1)))  # a Monday


def closed_on(day):
    return ClosedPeriod(1, day, datetime(2028, 1, 1), date(2028, 1, 1), 0, None, "duration")


@pytest.mark.parametrize(
    ("data_date", "closed", "month"),
    [
        (date(2027, 3, 1), [], 3),  # nothing has been worked yet
        (date(2027, 3, 5), [], 3),  # the job had not begun in February
        (date(2027, 4, 1), [date(2027, 3, 25)], 3),
        (datetime(2027, 3, 31, 17), [], 3),
        (datetime(2027, 4, 1, 8), [date(2027, 3, 25)], 3),
        (date(2027, 5, 3), [date(2027, 4, 26)], 4),  # only a weekend has passed
        (date(2027, 4, 5), [date(2027, 3, 1)], 3),  # each first Monday
        (date(2027, 6, 7), [date(2027, 5, 3)], 5),
        (date(2027, 6, 7), [date(2027, 5, 3), date(2027, 6, 7)], 5),  # the same once it is closed
        (date(2027, 6, 7), [date(2027, 5, 31)], 6),  # each Monday
        (date(2027, 6, 8), [], 6),
        (date(2028, 1, 1), [], 12),
    ],
)
def test_the_month_that_is_reported_on(schedule, data_date, closed, month):
    periods = [closed_on(day) for day in closed]
    assert reported_month(schedule, moment_of(data_date), periods) == date(2027, month, 1)
