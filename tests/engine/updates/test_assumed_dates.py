from datetime import date

import pytest

from pn_excel.engine.solve import solve
from pn_excel.engine.updates.assumed_dates import assumed_dates
from pn_excel.plan import Activity, Plan, Relation


def march(day):
    return day and date(2027, 3, day)


@pytest.mark.parametrize(
    ("data_date", "given", "expected"),
    [
        (22, (None, None), (8, 10)),
        (22, (11, None), (11, 15)),  # three days, over a weekend
        (15, (11, None), (11, 12)),  # no later than the Friday before the data date
        (15, (13, None), (13, 13)),
        (22, (None, 17), (8, 17)),
        (22, (None, 5), (3, 5)),
        (22, (None, 2), (1, 2)),  # not before the project
        (4, (None, None), (3, 3)),
    ],
)
def test_dates_keep_as_near_to_the_plan_as_they_can(data_date, given, expected):
    plan = Plan([Activity("A", 5), Activity("B", 3)], [Relation("A", "B")], start=march(1))
    assumed = assumed_dates(solve(plan), march(data_date), "B", *map(march, given))  # 8-10 March
    assert assumed == tuple(map(march, expected))
