"""Crews with progress, calendars, constraints and pauses, and what is said of them."""

from dataclasses import replace
from datetime import date, datetime
from itertools import product

import pytest
from pytest import approx

from pn_excel import describe
from pn_excel.engine.analysis.crews.analysis import analyse_crews
from pn_excel.engine.results.drivers import Event
from pn_excel.engine.solve import solve
from pn_excel.plan import (
    STANDARD_DAY,
    Activity,
    Calendar,
    Constraint,
    Plan,
    PlanError,
    Relation,
)
from tests.support.flowline import changed, random_table, table_plan, with_typed_links
from tests.support.seeds import seeded, sized

MONDAY = date(2027, 3, 1)
RULE_SETS = ["standard", "P6", "Microsoft Project"]
CALENDARS = [Calendar("Five"), Calendar("Six", (STANDARD_DAY,) * 6 + ((),))]
# Trade 0 leaves the floors on days 4, 8 and 12. Trade 1 could do them in 4-6, 8-10 and 12-14, and
# so waits 4 days. Trade 2 runs from 6 to 21 with no break, so it holds trade 1's first floor.
FLOORS = [[4, 4, 4], [2, 2, 2], [5, 5, 5]]
# Without trade 2 the job ends on day 14, and trade 1 can start on day 8.
TWO_TRADES = FLOORS[:2]


def starts(schedule, trade):
    return [row.es for row in schedule.activities if row.id.startswith(f"T{trade}")]


def problem_keys(schedule):
    return [problem.key for problem in schedule.problems]


def test_crew_is_a_label_until_the_setting_is_chosen():
    plan = table_plan(FLOORS, rule=None)
    assert solve(plan).duration == 4 + 2 + 5
    assert solve(replace(plan, crews="may wait")).duration == 21
    assert solve(replace(plan, crews="never wait")).duration == 25


def test_a_crew_follows_its_rows_and_not_its_ids():
    plan = Plan([Activity("B", 2, crew="X"), Activity("A", 3, crew="X")], crews="may wait")
    assert solve(plan)["A"].es == 2


@pytest.mark.parametrize(("rule", "rules"), list(product(["may wait", "never wait"], RULE_SETS)))
def test_dates_and_floats_are_those_of_the_same_links_typed(rule, rules):
    for seed in range(sized(5, 200)):
        plan = random_table(seeded(seed), rule=rule, rules=rules, start=MONDAY)
        try:
            typed = solve(with_typed_links(plan))
        except PlanError:
            continue
        for ours, theirs in zip(solve(plan).activities, typed.activities, strict=True):
            assert replace(ours, activity=theirs.activity) == theirs, seed


def test_a_late_start_uses_float_and_is_explained():
    schedule = solve(table_plan(TWO_TRADES, rule="wait least"))
    assert (schedule.duration, starts(schedule, 1)) == (14, [8, 10, 12])
    assert schedule["T1L0"].total_float == 0
    (first,) = schedule.drivers.of(Event("T1L0", "start"))
    (second,) = schedule.drivers.of(Event("T1L1", "start"))
    assert (first.kind, second.kind, second.crew) == ("crew start", "crew", "Trade 1")


@pytest.mark.parametrize("constraint", ["start no later than", "start on", "mandatory start"])
def test_waiting_least_misses_no_date(constraint):
    plan = table_plan(TWO_TRADES, rule="wait least")
    schedule = solve(changed(plan, "T1L0", constraints=(Constraint(constraint, 5),)))
    assert (starts(schedule, 1), schedule.problems) == ([5, 8, 12], [])


def test_waiting_least_runs_past_no_fixed_date_of_a_successor():
    plan = table_plan(TWO_TRADES, rule="wait least")
    visit = Activity("V", 1, constraints=(Constraint("mandatory start", 7),))
    plan = replace(
        plan,
        activities=[*plan.activities, visit],
        relations=[*plan.relations, Relation("T1L0", "V")],
    )
    assert starts(solve(plan), 1) == [5, 8, 12]


def test_a_deadline_gives_the_crews_no_more_time():
    schedule = solve(table_plan(FLOORS, rule="wait least", deadline=30))
    assert (schedule.duration, starts(schedule, 1)) == (21, [4, 8, 12])


def test_the_trade_off_goes_on_past_a_date_that_only_limits_the_finish():
    plan = table_plan(FLOORS)
    plan = changed(plan, "T2L2", constraints=(Constraint("finish no later than", 21),))
    assert analyse_crews(plan, solve(plan)).trade_off == [(21, 4), (25, 0)]


@pytest.mark.parametrize("lag_calendar", ["predecessor", "24-hour"])
def test_a_weekend_is_no_waiting(lag_calendar):
    plan = table_plan([[5, 5]], rule="never wait", start=MONDAY, lag_calendar=lag_calendar)
    assert solve(plan)["T0L1"].early_start == datetime(2027, 3, 8, 8)


@pytest.mark.parametrize("rules", RULE_SETS)
def test_a_crew_on_a_calendar_of_its_own(rules):
    # Trade 0 ends on Tuesday 16 March. On six days a week, trade 1 works the 12th to the 18th.
    plan = table_plan(TWO_TRADES, rule="wait least", start=MONDAY, calendars=CALENDARS, rules=rules)
    for location in range(3):
        plan = changed(plan, f"T1L{location}", calendar="Six")
    schedule = solve(plan)
    analysis = analyse_crews(plan, schedule)
    assert schedule["T1L0"].early_start == datetime(2027, 3, 12, 8)
    assert schedule.finish == datetime(2027, 3, 18, 17)
    assert (analysis.idle_days, analysis.is_exact, schedule.problems) == (0, False, [])


def test_waiting_that_is_left_between_calendars_is_called_an_estimate():
    plan = table_plan(FLOORS, rule="wait least", start=MONDAY, calendars=CALENDARS)
    assert problem_keys(solve(plan)) == []
    assert problem_keys(solve(changed(plan, "T2L2", calendar="Six"))) == ["crews_wait_estimate"]


def under_way(rule, rules):
    """On day 5, trade 1 is half way through the first floor."""
    plan = table_plan(TWO_TRADES, rule=rule, rules=rules, start=MONDAY, data_date=date(2027, 3, 8))
    plan = changed(plan, "T0L0", actual_start=MONDAY, actual_finish=date(2027, 3, 4))
    plan = changed(plan, "T0L1", actual_start=date(2027, 3, 5), remaining=3)
    return changed(plan, "T1L0", actual_start=date(2027, 3, 5), remaining=1)


@pytest.mark.parametrize("rules", RULE_SETS)
def test_a_crew_that_has_begun_goes_on_and_then_waits_once(rules):
    schedule = solve(under_way("never wait", rules))
    assert (schedule["T1L0"].ef, starts(schedule, 1)) == (6, [4, 10, 12])
    (warning,) = schedule.problems
    assert (warning.key, warning.values["days"]) == ("crew_must_wait", 4)


def test_holding_back_a_crew_on_site_is_named_where_it_costs_time():
    # Trade 1 could do its second floor in days 8-10, and is held to 10-12. Five days follow that.
    plan = under_way("never wait", "standard")
    activities = [*plan.activities, Activity("Paint", 5)]
    relations = [*plan.relations, Relation("T1L1", "Paint")]
    *_, warning = solve(replace(plan, activities=activities, relations=relations)).problems
    assert (warning.key, warning.values) == (
        "crews_held_for_nothing",
        {"subjects": ["Trade 1"], "days": 2},
    )


@pytest.mark.parametrize("rules", RULE_SETS)
def test_a_crew_on_site_gains_nothing_by_a_late_start(rules):
    plan = under_way("wait least", rules)
    schedule = solve(plan)
    assert starts(schedule, 1) == [4, 8, 12]
    assert analyse_crews(plan, schedule).trade_off == [(14, 4)]


@pytest.mark.parametrize("rules", RULE_SETS)
def test_work_that_was_finished_out_of_turn_is_skipped(rules):
    plan = table_plan([[2, 3, 4]], rules=rules, start=MONDAY, data_date=date(2027, 3, 4))
    plan = changed(plan, "T0L1", actual_start=MONDAY, actual_finish=date(2027, 3, 3))
    # The typed link and the crew's order as it was done run in a circle, which is no conflict.
    schedule = solve(replace(plan, relations=[Relation("T0L0", "T0L1")]))
    assert starts(schedule, 0) == [3, 0, 5]


@pytest.mark.parametrize("override", [False, True])
def test_work_that_was_begun_out_of_turn_waits_for_its_crew(override):
    plan = table_plan(
        [[2, 3]], start=MONDAY, data_date=date(2027, 3, 2), progress_override=override
    )
    schedule = solve(changed(plan, "T0L1", actual_start=MONDAY, remaining=2))
    assert (schedule["T0L0"].ef, schedule["T0L1"].ef) == (3, 5)
    assert problem_keys(schedule) == ["crew_out_of_turn"]


def test_a_fixed_date_that_needs_a_crew_twice_is_named():
    plan = changed(table_plan([[4, 3]]), "T0L1", constraints=(Constraint("mandatory start", 2),))
    assert problem_keys(solve(plan)) == ["crew_in_two_places"]


def test_a_pause_is_waiting_too():
    # B cannot end before A's 10 days are over, and has 2 days of work.
    activities = [Activity("A", 10), Activity("B", 2, crew="X")]
    plan = Plan(activities, [Relation("A", "B", "FF")], interruption=True, crews="may wait")
    assert analyse_crews(plan, solve(plan)).idle_days == 8
    assert solve(replace(plan, crews="wait least"))["B"].es == 8
    assert solve(replace(plan, crews="never wait"))["B"].es == 8


def test_a_conflict_names_the_crew():
    activities = [
        Activity("A", 1, crew="Masons"),
        Activity("Cure", 5),
        Activity("B", 1, crew="Masons"),
    ]
    plan = Plan(activities, [Relation("A", "Cure"), Relation("Cure", "B")], crews="never wait")
    with pytest.raises(PlanError) as raised:
        solve(plan)
    message = describe(*raised.value.problems)
    assert "Masons cannot work without waiting from A to B" in message and "5 days" in message

    with pytest.raises(PlanError) as raised:
        solve(replace(plan, relations=[Relation("B", "A")], crews="may wait"))
    assert "Masons does A before B" in describe(*raised.value.problems)


def test_a_conflict_names_the_maximum_lag_and_the_other_crew():
    plan = table_plan(TWO_TRADES, rule="never wait")
    relations = [replace(relation, max_lag=1) for relation in plan.relations]
    with pytest.raises(PlanError) as raised:
        solve(replace(plan, relations=relations))
    message = describe(raised.value.problems[0])
    assert "FS ≤1d" in message and "the work that Trade 0 must do in turn" in message


def test_an_invalid_row_makes_up_no_conflict():
    plan = changed(table_plan([[1, -1, 1]], rule="never wait"), "T0L0", name="First")
    with pytest.raises(PlanError) as raised:
        solve(replace(plan, relations=[Relation("T0L0", "T0L2", "FS", 3)]))
    assert [problem.key for problem in raised.value.problems] == ["negative"]


def test_the_slowest_trade_is_found_and_a_fast_one_may_cost_time():
    plan = table_plan(FLOORS, rule="never wait")
    plan = replace(plan, activities=[*plan.activities, Activity("Fence", 25)])
    trades = {activity.id: activity.crew or "Fencing" for activity in plan.activities}
    assert "Fencing" not in [pace.trade for pace in analyse_crews(plan, solve(plan), trades).paces]

    plan = table_plan(FLOORS, rule="never wait")
    analysis = analyse_crews(plan, solve(plan))
    # The job takes 12 - 4 + 2 + 15 days, in which trade 1 counts as -4 + 2. An output that is a
    # tenth higher takes an eleventh off each.
    gains = {pace.trade: pace.days_gained for pace in analysis.paces}
    assert gains == approx({"Trade 2": 15 / 11, "Trade 0": 12 / 11, "Trade 1": -2 / 11}, abs=0.01)
    assert analysis.slowest_trade.trade == "Trade 2"
