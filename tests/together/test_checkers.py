"""Each checker passes a schedule that was worked out by hand, and fails it once it is spoilt."""

import copy
import signal
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from random import Random

import pytest

from tests.together import (
    check_agreement,
    check_logic,
    check_pages,
    check_resources,
    commands,
    workbook,
)
from tests.together.typed import Activity, Holiday, Link, Need, Part, Resource, Shortage, TypedPlan

CRANE = Need("Crane", 1)
PROGRESS = {"budget": 400, "earned_percent": 12.5, "planned_percent": 25}
SENTENCE = "12.5% of the work is done, against 25% planned."


def march(day):
    return date(2027, 3, day)


def scheduled(activity_id, first_day, last_day, **others):
    return {
        "id": activity_id,
        "early_start": f"{march(first_day)}T08:00",
        "early_finish": f"{march(last_day)}T17:00",
        "remaining_start": None,
        "interruption": 0,
        "pauses": [],
        "total_float": 0,
        "free_float": 0,
        **others,
    }


def schedule(*rows, warning=None, duration=6):
    problems = [{"severity": "warning", "message": warning}] if warning else []
    finish = max(row["early_finish"] for row in rows)
    return {"activities": rows, "duration": duration, "finish": finish, "problems": problems}


def kinds(findings):
    return [finding.kind for finding in findings]


# Monday and Tuesday, a holiday, a day of lag, and then Friday to Tuesday.
DIG = scheduled("A1", 1, 2)
RIGHT = schedule(DIG, scheduled("A2", 5, 9))
OVERLAPPING = schedule(DIG, scheduled("A2", 2, 5))


@pytest.fixture
def plan():
    return TypedPlan(
        [Activity("A1", 2, needs=[CRANE], cost=100), Activity("A2", 3, needs=[CRANE], cost=300)],
        [Link("A1", "A2", "FS", 1, 2)],
        [Resource("Crane", 1)],
        calendars=["Office", "Long"],
        holidays=[Holiday(march(3), None)],
        start=march(1),
    )


def test_the_checkers_share_no_code_with_the_engine():
    for file in Path(__file__).parent.glob("*.py"):
        if file.name != "commands.py" and not file.name.startswith("test_"):
            assert "pn_excel" not in file.read_text(encoding="utf-8"), file.name


def test_a_right_schedule_passes(plan):
    assert not kinds(check_logic.check_durations(plan, RIGHT))
    assert not kinds(check_logic.check_lags(plan, RIGHT))
    assert not kinds(check_logic.check_constraints(plan, RIGHT))
    assert not kinds(check_resources.check_limits(plan, RIGHT))
    assert not kinds(check_resources.check_overloads_are_named(plan, RIGHT))
    assert not kinds(check_resources.check_smoothing(RIGHT, RIGHT))
    assert not kinds(check_agreement.check_export(plan, RIGHT, RIGHT, ""))
    assert not kinds(check_agreement.check_same_schedule("sorting", RIGHT, RIGHT))


@pytest.mark.parametrize(
    ("row", "kind"),
    [
        (scheduled("A2", 5, 8), "a span is not work plus interruption"),
        (scheduled("A2", 5, 10, interruption=1), "continuous work pauses"),
        (
            scheduled("A2", 5, 9, pauses=[{"start": "2027-03-08", "finish": "2027-03-09"}]),
            "pauses exceed the interruption",
        ),
    ],
)
def test_a_wrong_span_is_found(plan, row, kind):
    assert kinds(check_logic.check_durations(plan, schedule(DIG, row))) == [kind]


@pytest.mark.parametrize(("first_day", "limit"), [(4, "minimum"), (9, "maximum")])
def test_a_broken_lag_is_found_unless_a_warning_names_it(plan, first_day, limit):
    row = scheduled("A2", first_day, 11)
    assert kinds(check_logic.check_lags(plan, schedule(DIG, row))) == [f"a {limit} lag is broken"]
    assert kinds(check_logic.check_lags(plan, schedule(DIG, row, warning="About A1 alone")))
    assert not kinds(check_logic.check_lags(plan, schedule(DIG, row, warning="From A1 to A2")))


@pytest.mark.parametrize(
    ("constraint", "day", "kind"),
    [
        ("start no earlier than", 8, "work starts before its constraint"),
        ("finish no earlier than", 11, "work finishes before its constraint"),
        ("mandatory start", 1, "a hard start has moved"),
    ],
)
def test_a_broken_constraint_is_found(plan, constraint, day, kind):
    plan.activities[1].constraint = constraint
    plan.activities[1].constraint_day = march(day)
    assert kinds(check_logic.check_constraints(plan, RIGHT)) == [kind]


def test_open_work_in_the_past_is_found(plan):
    plan.data_date = march(2)
    findings = check_logic.check_constraints(plan, RIGHT)
    assert kinds(findings) == ["open work lies before the data date"]


@pytest.mark.parametrize(
    ("calendar", "finish", "is_broken"),
    [
        ("Long", "2027-03-08T17:00", False),  # the hour from 07:00 begins Tuesday
        ("Long", "2027-03-08T16:00", True),
        ("Night", "2027-03-09T06:00", False),
        ("Night", "2027-03-09T00:00", True),
    ],
)
def test_a_maximum_lag_between_shifts_is_counted_as_the_manual_says(
    plan, calendar, finish, is_broken
):
    plan.activities[0].calendar = calendar
    plan.links = [Link("A1", "A2", "FS", 0, 0)]
    answer = schedule(scheduled("A1", 4, 8, early_finish=finish), scheduled("A2", 9, 11))
    assert bool(kinds(check_logic.check_lags(plan, answer))) == is_broken


def test_an_overload_is_found(plan):
    warned = OVERLAPPING | {"problems": [{"severity": "warning", "message": "Crane is short"}]}
    assert kinds(check_resources.check_overloads_are_named(plan, OVERLAPPING))
    assert not kinds(check_resources.check_overloads_are_named(plan, warned))
    assert kinds(check_resources.check_limits(plan, warned)) == ["levelling leaves an overload"]


@pytest.mark.parametrize(
    ("part", "is_overloaded"),
    [(Part("first", 1), True), (Part("last", 2), False), (Part("day", 2), False)],
)
def test_a_partial_need_counts_on_its_days_alone(plan, part, is_overloaded):
    plan.activities[1].needs = [Need("Crane", 1, part)]
    assert bool(kinds(check_resources.check_limits(plan, OVERLAPPING))) == is_overloaded


@pytest.mark.parametrize(
    "crane",
    [
        Resource("Crane", 1, calendar="Long"),
        Resource("Crane", 1, None, Shortage(march(8), march(8), 0)),
    ],
)
def test_work_while_a_resource_is_away_is_found(plan, crane):
    plan.resources = [crane]
    assert kinds(check_resources.check_limits(plan, RIGHT))


def test_moving_work_of_the_highest_priority_is_found(plan):
    assert not kinds(check_resources.check_unmoved(plan, OVERLAPPING, RIGHT))
    plan.activities[1].priority = 1000
    assert kinds(check_resources.check_unmoved(plan, OVERLAPPING, RIGHT))


def test_other_dates_after_smoothing_sorting_or_export_are_found(plan):
    assert kinds(check_resources.check_smoothing(OVERLAPPING, RIGHT))
    assert kinds(check_agreement.check_same_schedule("sorting", RIGHT, OVERLAPPING))
    stale = schedule(*RIGHT["activities"], warning="Level again")
    assert kinds(check_agreement.check_same_schedule("sorting", RIGHT, stale))
    assert kinds(check_agreement.check_export(plan, RIGHT, schedule(DIG), ""))
    assert kinds(check_agreement.check_export(plan, RIGHT, OVERLAPPING, "note: A2"))
    assert not kinds(check_agreement.check_export(plan, RIGHT, OVERLAPPING, "warning: A2"))


def test_a_wrong_risk_is_found(plan):
    right = {"duration": {"p10": 6, "p90": 6, "mean": 6}, "problems": []}
    wrong = {"duration": {"p10": 4, "p90": 6, "mean": 6}, "problems": [{"message": "Level first."}]}
    for risk, count in ((right, 0), (wrong, 1)):
        assert len(kinds(check_agreement.check_risk(risk, RIGHT))) == count
        assert len(kinds(check_agreement.check_risk_has_time_for_work(plan, risk))) == count
        assert len(kinds(check_agreement.check_risk_advice(risk))) == count


def test_work_under_way_that_did_not_wait_for_its_handover_is_noticed(plan):
    order = [["A2", "takes over", "Crane", "A1"]]
    assert not check_agreement.has_work_out_of_turn(plan, order, OVERLAPPING)
    plan.activities[1].actual_start = march(1)
    assert not check_agreement.has_work_out_of_turn(plan, order, RIGHT)
    assert check_agreement.has_work_out_of_turn(plan, order, OVERLAPPING)


def test_a_sheet_that_differs_from_the_json_is_found():
    rows = [["ID", "Early start", "Early finish", "Total float", "Free float"]]
    answer = schedule(DIG)
    assert not kinds(
        check_pages.check_schedule_sheet(answer, [*rows, ["A1", march(1), march(2), 0, 0]])
    )
    findings = check_pages.check_schedule_sheet(answer, [*rows, ["A1", march(1), march(3), 1, 0]])
    assert len(kinds(findings)) == 2

    summary = [["Finish", march(9)], ["Duration in working days", 6]]
    assert not kinds(check_pages.check_summary_sheet(RIGHT, summary))
    assert len(kinds(check_pages.check_summary_sheet(schedule(DIG, duration=2), summary))) == 2


@pytest.mark.parametrize(("changes", "count"), [({}, 0), ({"earned_percent": 20}, 2)])
def test_two_figures_for_the_work_done_are_found(changes, count):
    progress = PROGRESS | changes
    summary = [["Work done", 12.5], ["Due by now", 25]]
    assert len(kinds(check_pages.check_work_done(progress, summary, [[SENTENCE]]))) == count
    text = f"A1 A2 01 Mar 27 to 09 Mar 27 Work done 12.5% Due by now 25% {SENTENCE}"
    assert len(kinds(check_pages.check_pdf(RIGHT, progress, text))) == count


def test_a_pdf_without_an_activity_or_the_finish_is_found():
    assert len(kinds(check_pages.check_pdf(RIGHT, None, "A1 01 Mar 27 to 08 Mar 27"))) == 2


def test_wrong_earned_value_is_found(plan):
    update = copy.deepcopy(plan)
    update.data_date = march(4)
    update.activities[0] = replace(plan.activities[0], cost=900, remaining=2, physical_percent=50)
    baseline = [
        ["ID", "Baseline start", "Baseline finish"],
        ["A1", datetime(2027, 3, 1, 8), datetime(2027, 3, 2, 17)],
        ["A2", datetime(2027, 3, 5, 8), datetime(2027, 3, 9, 17)],
    ]
    assert not kinds(check_pages.check_earned_value(update, plan, baseline, PROGRESS))
    for key in PROGRESS:
        findings = check_pages.check_earned_value(update, plan, baseline, PROGRESS | {key: 1})
        assert kinds(findings) == [f"{key} is not the baseline's"]


def test_sorting_really_reorders_the_sheets(plan, path):
    workbook.write(path, plan)
    assert commands.run("baseline", path).exit_code == 0
    workbook.retype(path, plan, Random(1))
    workbook.reverse_stored_sheets(path)
    assert list(workbook.table(workbook.read(path, "Baseline")["Baseline"])) == ["A2", "A1"]
    orders = set()
    for seed in range(6):
        workbook.retype(path, plan, Random(seed))
        orders.add(tuple(workbook.table(workbook.read(path, "Activities")["Activities"])))
    assert orders == {("A1", "A2"), ("A2", "A1")}


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="this system has no timer signals")
def test_a_command_that_never_ends_is_stopped(monkeypatch):
    def spin(_):
        while True:
            pass

    monkeypatch.setattr(commands, "CPU_SECONDS", 0.05)
    monkeypatch.setattr(commands.cli, "main", spin)
    assert commands.run("solve").failure == "runs out of time"


def test_a_crash_is_found(monkeypatch):
    monkeypatch.setattr(commands.cli, "main", lambda arguments: arguments[1])
    assert commands.run("solve").failure.startswith("crashes with IndexError")
