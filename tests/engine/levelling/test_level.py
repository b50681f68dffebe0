"""Levelling as a planner meets it."""

import subprocess
import sys
from datetime import date

import openpyxl
import pytest

import pn_excel
from pn_excel.engine.levelling.cp_sat import solver
from tests.support.books import (
    HEADER,
    SIMPLE,
    edit_book,
    errors,
    solved,
    succeeds,
    table,
    write_book,
)
from tests.support.resource_sets import as_workbook, best_known, read_set, read_smoothing

LIMITS = ["Resource", "Available", "From", "Until"]
ROWS = [
    [*HEADER, "Resources"],
    ["P", "Drive piles", 4, None, "Crane"],
    ["C", "Cap piles", 6, "P"],
    ["B", "Lift beams", 3, None, "crane"],
]
START = {"Project start": date(2027, 3, 1)}


@pytest.fixture
def job(path):
    return write_book(path, settings=START, Activities=ROWS, Resources=[LIMITS, ["Crane", 1]])


def level(path, *options):
    return succeeds("level", path, "--json", "--seconds", "2", *options).json


def spans(result):
    return {each["id"]: (each["es"], each["ef"]) for each in result["activities"]}


def messages(result):
    return " ".join(each["message"] for each in result["problems"])


def test_recompute_warns_and_shows_the_load_but_moves_nothing(job):
    result = solved(job)
    assert spans(result)["B"] == (
        0,
        3,
    ) and "Crane is overloaded: the need is 2 at 2027-03-01" in messages(result)
    said = [row[0] for row in openpyxl.load_workbook(job)["Load"].values if row[0]]
    assert (
        "Crane, 01 Mar 27 to 03 Mar 27: 2 needed, 1 available. Drive piles (P), Lift beams (B)"
        in said
    )
    assert succeeds("check", job, "--json").json["checks"][9]["activities"] == ["P", "C", "B"]


def test_it_explains_itself_lasts_and_can_be_cleared(job):
    assert "Lift beams waits 4 days for Crane, held by Drive piles." in succeeds("level", job).out
    result = solved(job)
    assert (spans(result)["B"], result["problems"], len(result["relations"])) == ((4, 7), [], 1)
    assert table(job, "Links", "Predecessor")[1]["Waits for"] == "Crane"
    succeeds("export", job, "-o", job.with_suffix(".xer"))
    succeeds("import", job.with_suffix(".xer"), "-o", back := job.with_name("back.xlsx"))
    succeeds("publish", job, "-o", client := job.with_name("client.xlsx"))
    assert (
        spans(solved(back))["B"] == (4, 7) and table(client, "Schedule")[2]["Early start"].day == 5
    )
    assert succeeds("analyse", job, "--json").json["activities"][0]["if_day_longer"] == 1
    assert spans(level(job, "--clear"))["B"] == spans(solved(job))["B"] == (0, 3)


def test_one_more_crane(job):
    edit_book(job, lambda book: book["Activities"].cell(4, 3, 9))
    found = level(job)["levelling"]
    assert {
        key: found[key] for key in ("status", "lower_bound", "duration_before", "peaks", "gains")
    } == {
        "status": "optimal",
        "lower_bound": 13,
        "duration_before": 10,
        "peaks": {"Crane": 1},
        "gains": {"Crane": 3},
    }


@pytest.mark.parametrize(
    ("cell", "value", "said"),
    [
        ("C2", 5, "has changed"),
        ("D2", "B", "has changed"),
        ("A4", "Z", "Level again"),
        ("B2", "Piles", ""),
    ],
)
def test_a_stale_order_is_named_and_blocks_nothing(job, cell, value, said):
    level(job)
    edit_book(job, lambda book: book["Activities"].__setitem__(cell, value))
    assert said in messages(solved(job)) and bool(said) == bool(messages(solved(job)))


def test_work_pauses_for_a_crane_that_is_away_and_keeps_its_constraint(path):
    rows = [
        [*HEADER, "Resources", "Interruptible", "Constraint", "Constraint date"],
        ["A", "", 4, None, "Crane", "yes"],
        ["B", "", 1, None, "Crane", None, "finish no later than", date(2027, 3, 1)],
    ]
    away = [LIMITS, ["Crane", 1], ["Crane", 0, date(2027, 3, 3), date(2027, 3, 4)]]
    result = level(write_book(path, settings=START, Activities=rows, Resources=away))
    assert (spans(result), result["problems"]) == ({"A": (1, 7), "B": (0, 1)}, [])
    assert result["activities"][0]["pauses"] == [
        {"start": "2027-03-03T08:00", "finish": "2027-03-04T17:00"}
    ]


def test_a_day_shift_and_a_night_shift_share_one_crane(path):
    rows = [
        [*HEADER, "Resources", "Calendar"],
        ["D", "", 3, None, "Crane"],
        ["N", "", 3, None, "Crane", "Night"],
    ]
    calendars = [
        ["Calendar", "Working days", "Working hours"],
        ["Day", "Mon-Fri", "08:00-16:00"],
        ["Night", "Mon-Fri", "20:00-04:00"],
    ]
    write_book(
        path, settings=START, Activities=rows, Calendars=calendars, Resources=[LIMITS, ["Crane", 1]]
    )
    assert (
        "overloaded" not in messages(solved(path))
        and level(path)["finish"] == solved(path)["finish"] == "2027-03-04T04:00"
    )


@pytest.mark.parametrize(
    ("more", "said"),
    [
        (["X", "", 1, None, "Crane x2"], "needs 2 of Crane"),
        (
            ["X", "", 2, "PSS+0..1", "Crane"],
            "share Crane: Drive piles (P), X. The lags that bind them are P → X SS",
        ),
    ],
)
def test_what_cannot_fit_is_named(job, more, said):
    edit_book(job, lambda book: book["Activities"].append(more))
    assert said in " ".join(errors(job, "level").values())


@pytest.mark.parametrize(
    ("text", "needs"),
    [
        ("Crane, Fixers x4", {"Crane": 1, "Fixers": 4}),
        ("Fixers[400%],Crane[50%]", {"Fixers": 4, "Crane": 0.5}),
        ("4 fixers; Gang 2", {"Fixers": 4, "Gang 2": 1}),
        ("Fixers×2.5、鉄筋工3人", {"Fixers": 2.5, "鉄筋工": 3}),
        ("Fixers x2,Crane", {"Fixers": 2, "Crane": 1}),
    ],
)
def test_spellings_of_needs(path, text, needs):
    write_book(
        path,
        Activities=[ROWS[0], ["A", "", 1, None, text]],
        Resources=[LIMITS, ["Crane", 1], ["Fixers", 9]],
    )
    first = pn_excel.read_plan(path).activities[0]
    assert {need.resource: need.units for need in first.needs} == needs


def test_an_older_workbooks_own_resources_stop_nothing(path):
    rows = [
        [*HEADER, "Resources", "Resources"],
        [*SIMPLE[1], None, "#REF!", 1],
        [*SIMPLE[2], "x[", 2],
        [None] * 4 + ["a note"],
    ]
    write_book(path, Activities=rows, Resources=[LIMITS, ["Crane", "ask Bob"], [None, -1]])
    assert solved(path)["duration"] == 7
    assert next(iter(errors(path, "level"))) == "Resources!B2"


@pytest.mark.parametrize(
    "worker", ["raise ImportError", "import os, sys; sys.stdin.buffer.read(9); os._exit(139)"]
)
def test_the_quick_answer_stands_without_or_tools(job, tmp_path, monkeypatch, worker):
    (tmp_path / "worker.py").write_text(worker)
    monkeypatch.setattr(solver, "__file__", str(tmp_path / "solver.py"))
    result = level(job)
    assert spans(result)["B"] == (4, 7) and "only the quick placement" in messages(result)


@pytest.mark.parametrize("has_resources", [False, True])
def test_recompute_loads_no_large_library(job, has_resources):
    level(job) if has_resources else write_book(job, Activities=SIMPLE)
    code = "import sys, pn_excel.cli as c; c.main(sys.argv[1:]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, "solve", job], text=True).split()
    assert "pyomo" in loaded and not {"ortools", "pandas", "numpy"} & set(loaded)


@pytest.mark.long
def test_the_buttons(desk, job):
    book = desk.open(job)
    desk.click("level", "shortest"), desk.click("recompute")
    assert (book.sheets.active.name, book.sheets["Schedule"].range("D10").value.day) == (
        "Levelling",
        5,
    )
    desk.click("level", "clear")
    assert (book.sheets["Schedule"].range("D10").value.day, desk.app.alerts) == (1, [])


@pytest.mark.parametrize(
    "name", ["max_j10/PSP8.SCH", "max_j20/PSP207.SCH", "max_j30/PSP131.SCH", "j30/j3013_10.sm"]
)
def test_published_optima_and_the_same_answer_each_time(data, path, name):
    bounds = best_known(data / "levelling")[name]
    as_workbook(read_set(data / "levelling" / name), path)
    if bounds is None:
        assert "cannot keep their lags" in " ".join(errors(path, "level").values())
        return
    first, second = (level(path, "--seconds", "4") for _ in range(2))
    assert (first["duration"], first["levelling"]["status"]) == (
        bounds[1],
        "optimal",
    ) and first == second


def test_the_published_smoothing(data, path):
    plan = read_smoothing(data / "levelling" / "smoothing" / "j30_26_2_1.0.dzn")
    result = level(as_workbook(plan, path), "--smooth", "--seconds", "10")
    cost = sum(
        each.cost_per_day * result["levelling"]["peaks"][each.name] for each in plan.resources
    )
    assert (result["duration"], cost) == (40, 704)


@pytest.mark.parametrize(
    ("periods", "finish"), [([[1], [0, 4, 4]], 8), ([[1, 1, 4]], 4), ([[1, 3]], 6)]
)
def test_day_numbers_count_from_one_and_include_both_ends(path, periods, finish):
    write_book(
        path, Activities=ROWS[:2], Resources=[LIMITS, *(["Crane", *each] for each in periods)]
    )
    assert level(path)["duration"] == finish


@pytest.mark.parametrize(
    "typed", ["Crane + Pump x2", "Crane/Pump x2", "Pump x2 and crane", "Pump×２・Crane"]
)
def test_joined_names_stay_under_their_limits(path, typed):
    write_book(
        path, Activities=[ROWS[0], ["A", None, 1, None, typed]], Resources=[LIMITS, ["Crane", 1]]
    )
    assert {each["resource"]: each["peak"] for each in solved(path)["resources"]} == {
        "Crane": 1,
        "Pump": 2,
    }


def test_a_number_after_a_name_is_read_aloud(path):
    write_book(
        path,
        Activities=[ROWS[0], ["A", None, 1, None, "Crane 2"]],
        Resources=[LIMITS, ["Crane", 2]],
    )
    assert '"Crane 2" is read as an amount' in messages(solved(path))


def test_work_that_began_out_of_turn_is_not_held_by_the_old_order(job):
    assert spans(level(job))["B"] == (4, 7)

    def update(book):
        book["Activities"]["F1"], book["Activities"]["F4"] = "Actual start", date(2027, 3, 1)
        book["Settings"].append(["Data date", date(2027, 3, 2)])

    edit_book(job, update)
    result = solved(job)
    assert spans(result)["B"] == (0, 3) and "does not keep Crane within its limit" in messages(
        result
    )


def test_storing_a_baseline_leaves_the_levelling_current(path):
    succeeds("new", path, "--example", "crane")
    for command in ("level", "check", "baseline"):
        succeeds(command, path)
    book = openpyxl.load_workbook(path)
    assert book["Levelling"]["A3"].value is None and "OUT OF DATE" in book["Check"]["A3"].value
