"""Work that was removed or added is scope, and not progress.

Day 0 is a Monday, and all days are worked.
"""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from pn_excel import Activity, Calendar, Plan, Relation, solve
from pn_excel.actions.importing import read_source
from pn_excel.engine.solve import run_forward_pass
from pn_excel.engine.updates import bridge
from pn_excel.plan import STANDARD_DAY

RULES = ["standard", "P6", "Microsoft Project"]


def day(number):
    return date(2027, 1, 4) + timedelta(number)


def work(name, days, begun=None, ended=None, left=None):
    """Work that began as day `begun` opened, and ended as day `ended` did."""
    return Activity(
        name,
        days,
        f"Work {name}",
        actual_start=None if begun is None else day(begun),
        actual_finish=None if ended is None else day(ended - 1),
        remaining=left,
    )


def plan(now, links, *activities):
    relations = [Relation(*link) if isinstance(link, str) else link for link in links]
    calendars = [Calendar(week=(STANDARD_DAY,) * 7)]
    return Plan(
        activities,
        relations,
        start=day(0),
        data_date=day(now),
        calendars=calendars,
        move_to_data_date=True,
    )


def explained(old, new, rules=None, may_be_merged=False):
    """The days of each cause that has any, and of each activity that slipped."""
    if rules:
        old, new = replace(old, rules=rules), replace(new, rules=rules)
    found = bridge.compare(old, run_forward_pass(new), solve(new), new, lambda *_: None)
    assert sum(step.days for step in found.steps) == pytest.approx(found.finish_moved)
    assert may_be_merged or not any(step.counted_with for step in found.steps)
    causes = {step.cause: step.days for step in found.steps if step.days}
    return causes, {slip.activity.id: slip.days for slip in found.slips}


CHAIN = plan(0, ["AX", "XB", "BC"], work("A", 5), work("X", 10), work("B", 20), work("C", 5))


@pytest.mark.parametrize("rules", RULES)
def test_work_with_float_that_never_began_does_not_hide_the_true_delay(rules):
    old = plan(0, ["AB", "XB"], work("A", 100), work("X", 90), work("B", 5))
    # By day 80, A has 27 days left and not 20. Pushed along, X would end on day 170.
    new = plan(80, ["AB"], work("A", 100, 0, left=27), work("B", 5))
    assert explained(old, new, rules) == ({"progress": 7}, {"A": 7})


@pytest.mark.parametrize("rules", RULES)
def test_skipped_work_is_a_gain_in_scope_and_the_delay_after_it_is_named(rules):
    # B began on day 5, as A ended, and will take 23 days.
    new = plan(20, ["AB", "BC"], work("A", 5, 0, 5), work("B", 20, 5, left=8), work("C", 5))
    assert explained(CHAIN, new, rules) == ({"progress": 3, "scope": -10}, {"B": 3})
    found = bridge.compare(CHAIN, run_forward_pass(new), solve(new), new, lambda *_: None)
    (removal,) = (change for change in found.changes if change.kind == "activity removed")
    assert (removal.effect, removal.flag) == (-10, "critical path cut")


def test_work_whose_time_has_passed_explains_nothing():
    new = plan(20, ["AB", "BC"], work("A", 5, 0, 5), work("B", 20, 15, left=15), work("C", 5))
    assert explained(CHAIN, new) == ({}, {})


def test_a_late_predecessor_is_named_and_the_removal_wins_the_time_back():
    new = plan(15, ["AB", "BC"], work("A", 5, 0, 15), work("B", 20), work("C", 5))
    assert explained(CHAIN, new) == ({"progress": 10, "scope": -10}, {"A": 10})
    still_late = plan(15, ["AB", "BC"], work("A", 5, 0, left=2), work("B", 20), work("C", 5))
    assert explained(CHAIN, still_late) == ({"progress": 12, "scope": -10}, {"A": 12})


def test_work_that_was_split_into_new_rows_moves_nothing():
    parts = work("P", 4, 5, 9), work("Q", 6, 9, left=4)
    links = ["AP", "PQ", "QB", "BC"]
    new = plan(11, links, work("A", 5, 0, 5), *parts, work("B", 20), work("C", 5))
    assert explained(CHAIN, new) == ({}, {})


def test_a_removed_chain_with_a_milestone_and_a_lag_is_not_pushed_along():
    links = [Relation("M", "X", "FS", 10), "XY", "YB", "AB"]
    removed = work("Y", 10), work("X", 10), work("M", 0)
    old = plan(0, links, work("A", 50), *removed, work("B", 5))
    new = plan(45, ["AB"], work("A", 50, 0, left=7), work("B", 5))
    assert explained(old, new) == ({"progress": 2}, {"A": 2})


def test_removed_work_that_was_under_way_is_not_blamed_either():
    old = plan(5, ["AB", "XB"], work("A", 50, 0, left=45), work("X", 35, 0, left=30), work("B", 5))
    new = plan(45, ["AB"], work("A", 50, 0, left=7), work("B", 5))
    assert explained(old, new) == ({"progress": 2}, {"A": 2})


PAIR = plan(0, ["AB"], work("A", 5), work("B", 20))


@pytest.mark.parametrize("rules", RULES)
def test_work_that_is_added_and_done_in_one_period_is_scope(rules):
    # A is 2 days late, the extra work takes its 4, and B goes as planned.
    new = plan(
        20, ["AN", "NB"], work("A", 5, 0, 7), work("N", 4, 7, 11), work("B", 20, 11, left=11)
    )
    assert explained(PAIR, new, rules) == ({"progress": 2, "scope": 4}, {"A": 2})
    found = bridge.compare(PAIR, run_forward_pass(new), solve(new), new, lambda *_: None)
    assert [change.effect for change in found.changes if change.kind == "activity added"] == [4]


def test_the_overrun_of_added_work_is_its_own_progress():
    added = work("N", 4, 5, 12), work("O", 3)
    new = plan(12, ["AN", "NO", "OB"], work("A", 5, 0, 5), *added, work("B", 20))
    assert explained(PAIR, new) == ({"progress": 3, "scope": 7}, {"N": 3})


def test_added_work_with_no_predecessor_was_due_when_it_began():
    new = plan(9, ["AB", "NB"], work("A", 5, 0, 5), work("N", 4, 4, 8), work("B", 20, 8, left=19))
    assert explained(PAIR, new) == ({"scope": 3}, {})


@pytest.mark.parametrize(("ended", "causes"), [(3, {}), (7, {"scope": 2})])
def test_added_work_counts_only_from_the_old_data_date(ended, causes):
    old = plan(4, ["AB"], work("A", 5, 0, left=1), work("B", 20))
    begun = max(5, ended)
    rows = work("A", 5, 0, 5), work("N", ended, 0, ended), work("B", 20, begun, left=10 + begun)
    assert explained(old, plan(10, ["AB", "NB"], *rows)) == (causes, {})


def test_added_work_that_does_not_fit_the_old_logic_is_counted_after_progress():
    new = plan(3, ["BN", "NA"], work("B", 20, 0, left=17), work("N", 4, 1, left=2), work("A", 5))
    causes, _ = explained(PAIR, new, may_be_merged=True)
    assert sum(causes.values()) == 2  # from day 25 to 20 + 2 + 5


def test_no_removed_work_is_named_between_real_updates(data):
    old, new = (read_source(data / "updates" / f"p6_a_{number}.xer").plan for number in (4, 5))
    removed = {each.id for each in old.activities} - {each.id for each in new.activities}
    _, slips = explained(old, new)
    assert removed == {"FRAG01-1020"} and slips and not removed & slips.keys()
