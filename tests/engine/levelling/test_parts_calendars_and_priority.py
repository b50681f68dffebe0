"""Needs for part of the work, resources' own calendars and priorities, worked out by hand."""

from dataclasses import replace
from datetime import date

import openpyxl
import pytest

import pn_excel
from pn_excel import Activity, Calendar, Plan, Relation, SpecialDays
from pn_excel.examples import EXAMPLES
from pn_excel.examples.translated import in_language
from pn_excel.plan import STANDARD_DAY
from pn_excel.plan.resources import Availability, Need, Resource, WorkPart
from tests.support.books import HEADER, solved, succeeds, write_book
from tests.support.levelling import levelled

pytestmark = pytest.mark.usefixtures("one_worker")

MONDAY = date(2027, 3, 1)
PUMP = Resource("Pump", [Availability(1)])
LAST_DAY = WorkPart(0, 1, from_finish=True)
MONDAY_TO_THURSDAY = Calendar("Hire", (STANDARD_DAY,) * 4 + ((),) * 3)


def pumped(activity_id, days, part=None, **fields):
    return Activity(activity_id, days, needs=(Need("Pump", 1, part),), **fields)


def plan_of(*activities, relations=(), pump=PUMP, hire=None):
    calendars = [Calendar()]
    if hire:
        calendars.append(hire)
        pump = replace(pump, calendar=hire.name)
    return Plan(activities, relations, start=MONDAY, calendars=calendars, resources=[pump])


def on_leave(*days):
    return Calendar("Hire", special_days=[SpecialDays(date(2027, 3, day)) for day in days])


def starts(schedule):
    return {activity.id: activity.es for activity in schedule.activities}


def keys(problems):
    return [problem.key for problem in problems]


@pytest.mark.parametrize(
    ("part", "days"),
    [(LAST_DAY, 6), (WorkPart(0, 2), 7), (WorkPart(2, 3), 8), (WorkPart(4, 9), 6), (None, 10)],
)
def test_the_second_slab_waits_only_as_long_as_the_part(engine, part, days):
    _, after = levelled(plan_of(pumped("A", 5, part), pumped("B", 5, part)), seconds=0.1)
    assert (after.duration, after.loads[0].peak) == (days, 1)


def test_other_work_fits_between_two_parts(engine):
    both_ends = (Need("Pump", 1, WorkPart(0, 1)), Need("Pump", 1, LAST_DAY))
    _, after = levelled(plan_of(Activity("A", 5, needs=both_ends), pumped("B", 3)), seconds=0.1)
    assert starts(after) == {"A": 0, "B": 1}


def test_parts_that_overlap_add_up():
    needs = (Need("Pump"), Need("Pump", 2, LAST_DAY))
    (load,) = pn_excel.solve(plan_of(Activity("A", 3, needs=needs))).loads
    assert [interval.units for interval in load.early] == [1, 3]


def test_smoothing_staggers_the_parts_within_the_finish(engine):
    slabs = [pumped(name, 5, LAST_DAY) for name in "ABC"]
    plan = plan_of(*slabs, Activity("Long", 7), pump=Resource("Pump"))
    _, after = levelled(plan, smooth=True, seconds=0.3)
    assert (after.duration, after.loads[0].peak) == (7, 1)


def test_typed_parts_are_levelled_stored_and_read_back(path):
    rows = [
        [*HEADER, "Resources"],
        ["A", "", 5, None, "Pump (last day)"],
        ["B", "", 6, None, "Pump (days 3-5)"],
    ]
    write_book(path, Activities=rows, Resources=[["Resource", "Available"], ["Pump", 1]])
    assert solved(path)["resources"][0]["peak"] == 2
    succeeds("level", path, "--seconds", 1)
    # B pumps on days 3 to 5, so A pours on day 6.
    result = solved(path)
    assert [activity["es"] for activity in result["activities"]] == [1, 0]
    assert (result["duration"], result["problems"]) == (6, [])


@pytest.mark.parametrize(
    ("activity", "hire", "finish"),
    [
        (pumped("A", 5, LAST_DAY), MONDAY_TO_THURSDAY, 8),  # from Friday to Monday
        (pumped("A", 6, interruptible=True), MONDAY_TO_THURSDAY, 9),  # 4 days, and then 2
        (pumped("A", 3), on_leave(3), 8),  # Thursday, Friday and Monday
        (pumped("A", 3, WorkPart(0, 2)), on_leave(3), 3),  # the pump is done by then
    ],
)
@pytest.mark.parametrize("available", [1, None])
def test_work_waits_for_the_days_of_its_resource(engine, activity, hire, finish, available):
    plan = plan_of(activity, hire=hire, pump=Resource("Pump", [Availability(available)]))
    _, after = levelled(plan, seconds=0.1)
    assert (after.finish.day, after.loads[0].overloads) == (finish, [])


@pytest.mark.parametrize(
    ("activity", "hire"),
    [
        (pumped("A", 6), MONDAY_TO_THURSDAY),
        (pumped("A", 11), on_leave(3)),
        (pumped("A", 3, priority=1000), on_leave(3)),
    ],
)
def test_work_that_cannot_wait_for_days_off_stays_and_is_named(activity, hire):
    _, after = levelled(plan_of(activity, hire=hire))
    assert starts(after) == {"A": 0}
    assert keys(after.problems) == ["needed_on_days_off"]


def test_an_overload_on_a_day_off_names_the_calendar(path):
    write_book(
        path,
        settings={"Project start": MONDAY},
        Activities=[[*HEADER, "Resources"], ["A", "", 5, None, "Pump (last day), Crane (day 6)"]],
        Calendars=[["Calendar", "Working days"], ["Site", "Mon-Fri"], ["Hire", "Mon-Thu"]],
        Resources=[["Resource", "Available", "Calendar"], ["Pump", 1, "Hire"], ["Crane", 1]],
    )
    out = succeeds("solve", path)
    said = out.out + out.err
    assert 'Resources!C2: Pump is overloaded at 2027-03-05, since its calendar "Hire"' in said
    assert "Activities!E2: A is too short to reach the part in which it needs Crane" in said
    lines = [row[0] for row in openpyxl.load_workbook(path)["Load"].values]
    assert "Pump, 05 Mar 27 to 05 Mar 27: 1 needed on its days off. A" in lines


def test_a_wait_for_other_work_is_told_from_a_wait_for_days_off():
    # B has the pump until Wednesday's end. A cannot have it on Friday, so it starts on Monday.
    plan = plan_of(pumped("A", 2), pumped("B", 3, priority=1000), hire=MONDAY_TO_THURSDAY)
    found, _ = levelled(plan)
    assert [(wait.days, wait.holders) for wait in found.waits] == [(3, ["B"]), (2, [])]


def test_days_off_are_given_up_with_a_warning_if_lags_leave_no_week():
    # A and B must fill five days in a row, and the pump comes on four.
    tied = [Relation("A", "B", "FS", 0, 0)]
    plan = plan_of(pumped("A", 2), pumped("B", 3), relations=tied, hire=MONDAY_TO_THURSDAY)
    found, after = levelled(plan, seconds=0.2)
    assert (after.duration, keys(found.problems)) == (5, ["days_off_given_up"])


@pytest.mark.parametrize(
    ("priorities", "expected"),
    [
        ((900, None, 100), {"A": 0, "B": 4, "C": 7}),
        ((100, None, 900), {"C": 0, "B": 2, "A": 5}),
        ((None, 501, 0), {"B": 0, "A": 3, "C": 7}),
    ],
)
def test_the_higher_priority_goes_first(engine, priorities, expected):
    lifts = [
        pumped(name, days, priority=priority)
        for name, days, priority in zip("ABC", (4, 3, 2), priorities, strict=True)
    ]
    _, after = levelled(plan_of(*lifts), seconds=0.3)
    assert starts(after) == expected


@pytest.mark.parametrize(("priority", "start", "days"), [(999, 2, 12), (1000, 0, 15)])
def test_only_the_highest_priority_may_lengthen_the_job(engine, priority, start, days):
    # B leads to 10 more days: 2 + 10 if it goes first, and 3 + 2 + 10 if A does.
    activities = [pumped("A", 3, priority=priority), pumped("B", 2), Activity("C", 10)]
    _, after = levelled(plan_of(*activities, relations=[Relation("B", "C")]), seconds=0.3)
    assert (after["A"].es, after.duration) == (start, days)


def test_smoothing_does_not_move_the_highest_priority():
    plan = plan_of(pumped("A", 1, priority=1000), pumped("B", 3), Activity("Long", 4))
    _, after = levelled(plan, smooth=True)
    assert starts(after) == {"A": 0, "B": 1, "Long": 0}


def test_two_that_must_not_move_are_named():
    with pytest.raises(pn_excel.PlanError) as refusal:
        levelled(plan_of(pumped("A", 3, priority=1000), pumped("B", 2, priority=1000)))
    (problem,) = refusal.value.problems
    assert (problem.key, problem.values["subjects"]) == ("priorities_clash", ["A", "B"])


def test_the_crane_example_pours_on_the_pumps_days():
    found, after = levelled(EXAMPLES["crane"].plan(), seconds=2)
    assert (found.duration_before, after.duration, found.is_proved) == (30, 36, True)
    assert all(after[slab].early_finish.weekday() < 4 for slab in ("H70", "F70"))
    assert not after.problems


def test_the_japanese_example_keeps_its_parts_and_the_pumps_calendar():
    plan = in_language(EXAMPLES["crane"].plan(), "ja")
    assert plan.resources[-1].calendar == plan.calendars[-1].name == "ポンプ車の稼働日"
    assert plan.activities[6].needs[-1] == Need("ポンプ車", 1, LAST_DAY)
