"""Earned value against the baseline's budget, and one figure for it on every page."""

from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

import openpyxl
import pdfplumber
import pytest
from pytest import approx

from pn_excel.engine.solve import solve
from pn_excel.engine.updates.baseline import with_baseline
from pn_excel.engine.updates.earned import earned_value
from pn_excel.engine.updates.work_done import as_percent
from pn_excel.plan import Activity, Plan, PlanError, Relation, Span
from pn_excel.plan.resources import LevelledOrder
from tests.support.books import edit_book, succeeds, write_book
from tests.support.conflicts import assert_conflict
from tests.support.day_by_day import START, random_plan
from tests.support.seeds import seeded

COLUMNS = [
    *("ID", "Name", "Duration", "Predecessors", "Cost", "WBS", "Calendar"),
    *("Actual start", "Actual finish", "Remaining", "Physical percent", "Actual cost"),
]
CALENDARS = [["Calendar", "Working days"], ["Office", "Mon-Fri"], ["Weekend", "Sat-Sun"]]
DIG_AND_POUR = [["A", "Dig", 5, None, 1000], ["B", "Pour", 5, "A", 3000]]


def march(day):
    """A day of March 2027, whose first is a Monday."""
    return date(2027, 3, day)


def done(first, last):
    return {"Actual start": march(first), "Actual finish": march(last)}


def baselined(path, rows):
    settings = {"Project start": march(1), "Data date": None}
    write_book(path, settings=settings, Activities=[COLUMNS, *rows], Calendars=CALENDARS)
    succeeds("baseline", path)


def update(path, day, **cells_by_row):
    """Set the data date, and type into Activities: `r2={"Cost": 5}` is for its row 2."""

    def edit(book):
        book["Settings"]["B3"] = march(day)
        for row, cells in cells_by_row.items():
            for title, value in cells.items():
                book["Activities"].cell(int(row[1:]), COLUMNS.index(title) + 1).value = value

    edit_book(path, edit)
    return succeeds("progress", path, "--json").json


def percentages(result):
    return result["earned_percent"], result["planned_percent"]


def text_of(path, title):
    rows = openpyxl.load_workbook(path)[title].values
    return " | ".join(str(cell) for row in rows for cell in row if cell is not None)


def test_a_changed_cost_or_id_leaves_the_budget_alone(path):
    baselined(path, DIG_AND_POUR)
    dig = {**done(1, 5), "ID": "A1", "Cost": 9000, "Actual cost": 1250}
    result = update(path, 8, r2=dig, r3={"Predecessors": "A1"})
    assert (result["budget"], result["cpi"], *percentages(result)) == (4000, 0.8, 25, 25)


def test_work_outside_the_baseline_is_shown_apart(path):
    baselined(path, DIG_AND_POUR)
    extra = {"ID": "N", "Duration": 5, "Cost": 2000, "Actual cost": 1500, **done(8, 12)}
    result = update(path, 15, r2={**done(1, 5), "Actual cost": 500}, r4=extra)
    assert (result["spi"], result["cpi"], result["actual_cost"]) == (0.25, 2, 2000)
    assert result["outside_baseline"] == {
        "ids": ["N"],
        "percent_done": 100,
        "cost": 2000,
        "actual_cost": 1500,
        "cpi_with_it": 0.5,
    }
    assert "above: N. They are 100% done." in text_of(path, "Progress")
    assert "Not counted: 1 activity outside the baseline." in text_of(path, "Summary")


def test_removed_work_keeps_its_budget_even_if_its_id_is_taken(path):
    baselined(path, DIG_AND_POUR)
    pour = {"Name": "Pour", "Cost": 3000, **done(1, 5)}
    result = update(path, 15, r2=pour, r3=dict.fromkeys(COLUMNS))
    assert (result["budget"], result["removed"]) == (4000, ["A (–)"])
    assert percentages(result) == (75, 100)


def test_a_baseline_without_costs_takes_todays_and_says_so(path):
    baselined(path, DIG_AND_POUR)
    edit_book(path, lambda book: book["Baseline"].delete_cols(5))
    result = update(path, 8, r2={**done(1, 5), "Cost": 9000})
    assert (result["budget"], result["budget_from"]) == (12000, "plan")
    assert percentages(result) == (75, 75)
    assert "The baseline holds no costs" in text_of(path, "Progress")


@pytest.mark.parametrize("cost", ["to come", -5])
def test_a_bad_baseline_cost_is_named_and_stops_nothing(path, cost):
    def retype(book):
        (cell,) = (cell for cell in book["Baseline"]["E"] if cell.value == 3000)
        cell.value = cost

    baselined(path, DIG_AND_POUR)
    edit_book(path, retype)
    result = update(path, 8)
    assert result["budget"] == 1000
    assert "Baseline | E6" in text_of(path, "Problems")


def test_with_no_costs_the_budget_is_the_baselines_days(path):
    baselined(path, [["A", "Dig", 5], ["B", "Pour", 15, "A"]])
    extra = {"ID": "N", "Duration": 5, **done(1, 5)}
    result = update(path, 8, r2=done(1, 5), r3={"Duration": 40}, r4=extra)
    assert (result["budget"], *percentages(result)) == (20, 25, 25)


@pytest.mark.parametrize(
    ("duration", "calendar", "day", "planned"),
    [
        (4, "Weekend", 7, 25),
        (4, "Weekend", 8, 50),
        (4, "Weekend", 12, 50),
        ("10ed", None, 8, 70),
    ],
)
def test_planned_value_follows_the_activitys_calendar(path, duration, calendar, day, planned):
    baselined(path, [["A", "Work", duration, None, 4000, None, calendar]])
    result = update(path, day)
    assert result["planned_percent"] == approx(planned)
    (today,) = (point for point in result["curve"] if None not in point.values())
    assert today["baseline"] == approx(result["planned_percent"])
    assert result["curve"][-1]["baseline"] == result["curve"][-1]["forecast"] == 100
    assert "on time" not in text_of(path, "Progress")


def test_physical_percent_earns_and_moves_no_date(path):
    baselined(path, [*DIG_AND_POUR, ["C", "Roof", 5, "B", 6000]])
    result = update(
        path,
        11,
        r2={**done(1, 5), "Physical percent": 40},
        r3={"Actual start": march(8), "Remaining": 2, "Physical percent": 20},
        r4={"Physical percent": 10},
    )
    assert result["earned_percent"] == 22  # 1,000 + 600 + 600 of 10,000
    assert succeeds("solve", path, "--json").json["duration"] == 15
    assert "have no Actual start: C." in text_of(path, "Progress")


def test_every_page_has_the_same_figures_and_the_client_no_money(path, tmp_path):
    rows = [["A", "Steel", 2, None, 91234, "1"], ["B", "Paint", 8, "A", 10137, "1"]]
    baselined(path, [[None, "All", None, None, None, "1"], *rows])
    update(path, 9, r3=done(1, 2))  # 90.0% is done, and half of the other 10.0% was due too
    client = tmp_path / "client.xlsx"
    succeeds("publish", path, "-o", client, "--progress")
    for book in (path, client):
        summary = text_of(book, "Summary")
        assert "Work done, by cost | 90 " in summary
        assert "Due by now in the baseline | 95 " in summary
        assert "90% of the work is done, against 95% planned" in text_of(book, "Progress")
        schedule = openpyxl.load_workbook(book)["Schedule"].values
        (heading,) = (row for row in schedule if "1  All" in row)
        assert 90 in heading
    everything = " ".join(
        text_of(client, name) for name in openpyxl.load_workbook(client).sheetnames
    )
    assert not any(f"| {amount}" in everything for amount in (91234, 10137, 101371))

    succeeds("publish", path, "-o", tmp_path / "client.pdf", "--progress")
    with pdfplumber.open(tmp_path / "client.pdf") as document:
        summary, progress, chart = (page.extract_text() for page in document.pages)
    assert "90.0%" in summary and "95.0%" in summary and "90.0%" in progress
    assert "90%" in chart and "Paused" not in chart


def measured(plan, day, **changes):
    """Store a baseline, make `changes` to activities by ID, and measure on a day of March."""
    plan = with_baseline(plan, solve(plan))
    activities = [replace(work, **changes.get(work.id, {})) for work in plan.activities]
    plan = replace(plan, activities=activities, data_date=march(day), levelled_order=None)
    return earned_value(solve(plan), plan, {})


@pytest.mark.parametrize("cost", [400, None])
@pytest.mark.parametrize(("day", "planned"), [(2, 0.25), (3, 0.5), (5, 0.5), (9, 0.75), (10, 1)])
def test_nothing_is_planned_in_a_levelled_pause(cost, day, planned):
    order = LevelledOrder(work_intervals={"A": [(0, 2 * 480), (5 * 480, 7 * 480)]})
    work = Activity("A", 4, cost=cost, interruptible=True)
    result = measured(Plan([work], start=march(1), levelled_order=order), day)
    assert (result.planned, result.work_done.budget) == (planned, cost or 4)


def test_a_milestone_is_due_at_a_close_before_the_data_date_but_not_at_its_opening():
    activities = [
        Activity("A", 5),
        Activity("F", 0, type="finish milestone", cost=100),
        Activity("S", 0, type="start milestone", cost=300),
    ]
    plan = Plan(activities, [Relation("A", "F"), Relation("A", "S")], start=march(1))
    assert [measured(plan, day).planned for day in (5, 8, 9)] == [0, 0.25, 1]


def test_a_level_of_effort_earns_what_was_planned():
    activities = [Activity("A", 10), Activity("E", 0, type="level of effort", cost=100)]
    plan = Plan(activities, [Relation("A", "E", "SS"), Relation("A", "E", "FF")], start=march(1))
    result = measured(plan, 8, A={"actual_start": march(1), "remaining": Span(20, "d")})
    assert (result.earned, result.spi) == (0.5, 1)


def test_the_curves_meet_the_figures_on_random_plans():
    checked = 0
    for seed in range(60):
        rng = seeded(seed)
        plan = random_plan(rng)
        priced = [replace(work, cost=rng.choice([None, 50, 700])) for work in plan.activities]
        plan = replace(plan, activities=priced)
        try:
            plan = with_baseline(plan, solve(plan))
            plan = replace(plan, data_date=(plan.data_date or START) + timedelta(rng.randint(0, 9)))
            schedule = solve(plan)
        except PlanError as error:
            assert_conflict(error)
            continue
        if not plan.baseline_costs:
            continue
        checked += 1
        result = earned_value(schedule, plan, {})
        today = result.times.index(result.now)
        baseline = result.curves["baseline"]
        assert result.work_done.budget == sum(work.cost or 0 for work in priced)
        assert baseline[today] == approx(result.planned), seed
        assert result.curves["earned"][today] == approx(result.earned), seed
        assert (baseline[-1], result.curves["forecast"][-1]) == approx((1, 1)), seed
        assert all(after > before - 1e-9 for before, after in pairwise(baseline)), seed
    assert checked > 20


def test_a_half_is_rounded_up():
    assert [as_percent(share, decimals=0) for share in (0.125, 0.285, 0.996)] == [13, 29, 99]
    assert (as_percent(0.0625), as_percent(0)) == (6.3, 0)


def baseline_curve(path):
    """The label and the baseline's share at each point of the chart on Progress."""
    rows = list(openpyxl.load_workbook(path)["Progress"].values)
    top = next(index for index, row in enumerate(rows) if "By" in row)
    label, share = rows[top].index("By"), rows[top].index("Baseline")
    return [(row[label], row[share]) for row in rows[top + 1 :] if row[label]]


@pytest.mark.parametrize("project_start", [1, 4])
def test_the_curve_keeps_the_baselines_dates_when_work_starts_late(path, project_start):
    baselined(path, DIG_AND_POUR)
    edit_book(path, lambda book: book["Settings"].cell(2, 2, march(project_start)))
    update(path, 4)
    # Dig is a quarter of the budget, over five days.
    labels, shares = zip(*baseline_curve(path)[:4], strict=True)
    assert labels == ("01 Mar 27", "01 Mar 27", "02 Mar 27", "03 Mar 27")
    assert shares == approx((0, 0.05, 0.1, 0.15))
