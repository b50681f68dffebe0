"""`publish --monthly`: its figures, what it says it lacks, and what it keeps from the client."""

import re
import shutil
from itertools import chain
from xml.etree import ElementTree

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from tests.support.books import edit_book, errors, run, succeeds, write_book
from tests.support.monthly_job import (
    BUDGET,
    COSTS,
    ROWS,
    day,
    done,
    figures,
    messages,
    printed_rows,
    report,
    under_way,
    update,
    write_job,
)
from tests.support.tools import assert_valid, parts
from tests.together.check_pages import pdf_text


@pytest.fixture
def target(tmp_path):
    return tmp_path / "report.xlsx"


@pytest.fixture(scope="module")
def closed_for_march(tmp_path_factory):
    """Dig is 80% done, which is 16% of the job."""
    path = write_job(tmp_path_factory.mktemp("march") / "plan.xlsx", **{"Bars beside inputs": "no"})
    succeeds("baseline", path)
    update(path, day(4, 1), A=under_way(day(3, 1), 80))
    succeeds("close", path)
    return path


@pytest.fixture
def march(closed_for_march, path):
    return shutil.copy(closed_for_march, path)


@pytest.fixture
def april(march):
    """Monday 3 May. Dig is done and Fill half done: 20% + 15%."""
    update(march, day(5, 3), A=done(day(3, 1), day(4, 12)), B=under_way(day(4, 13), 50))
    return march


def test_the_chart_has_quantities_shares_and_each_months_figures(april, target):
    before = april.read_bytes()
    answer = report(april, target)
    assert april.read_bytes() == before
    assert (answer["month"], answer["planned_percent"], answer["earned_percent"]) == (
        "2027-04",
        50,
        35,
    )
    rows = printed_rows(target)
    earthworks = rows.index(["Earthworks", 200.5, "m3", 50, "Plan", 100])
    assert rows[earthworks + 1 : earthworks + 6] == [
        ["Actual", 70],  # 35 of its 50
        ["Structure", 1, "lump sum", 50, "Plan", 0],
        ["Actual", 0],
        ["Whole job", 100, "Plan", 50],
        ["Actual", 35],
    ]
    assert figures(target, "Planned, cumulative (%)") == [20, 50, 100, 100]
    assert figures(target, "Planned in the month (%)") == [20, 30, 50, 0]
    assert figures(target, "Actual, cumulative (%)") == [16, 35]
    assert figures(target, "Ahead (+) or behind (-)") == [-4, -15]


def test_the_review_says_what_was_finished_what_slipped_and_why(april, target):
    update(april, day(5, 3), C={"Duration": 19})
    answer = report(april, target)
    assert [work["id"] for work in answer["finished"]] == ["A"]
    assert [work["id"] for work in answer["next"]] == ["B", "C"]
    reasons = {work["id"]: work["reason"] for work in answer["slipped"]}
    # In March 5 days of Dig were left, so it was due on 7 April. It took until the 12th.
    assert reasons["A"].startswith("Took 3 days longer.")
    assert reasons["B"].startswith("Started 3 days late. Held up by “Dig”.")
    assert "C" not in reasons  # it was not yet due to start
    rows = printed_rows(target, "Monthly report")
    assert reasons["B"] in [row[-1] for row in rows if row]
    assert ["B", "Fill", "under way"] in [row[4:7] for row in rows]
    (movement,) = [row[0] for row in rows if row and str(row[0]).startswith("Completion is")]
    assert movement.endswith(
        "New estimates of durations won back 2 days.\nThe duration of “Build” went from 21 days "
        "to 19 days. This brought the finish forward 2 days."
    )


def test_a_past_month_survives_corrected_dates_new_costs_and_a_new_baseline(april, target):
    succeeds("close", april)
    as_reported = report(april, target, "--money")["months"][:2]
    update(april, day(6, 1), A=done(day(3, 8), day(4, 12)), C={"Cost": 2_000_000, "Duration": 40})
    succeeds("baseline", april, "--force")
    later = report(april, target, "--money")
    assert later["months"][:2] == as_reported
    assert [month["earned_value"] for month in as_reported] == [0.16 * BUDGET, 0.35 * BUDGET]
    assert "The plan was revised in May 2027." in printed_rows(target)[-1][0]


def test_a_revision_is_told_from_the_work_of_its_month(march, target):
    # Build's cost is raised so that the budget doubles, and Dig is now 10% of it.
    update(march, day(4, 1), C={"Cost": COSTS["C"] + BUDGET})
    succeeds("baseline", march, "--force")
    update(march, day(5, 1), A=done(day(3, 1), day(4, 7)))
    for _ in ("open", "closed"):
        report(march, target, "--money")
        assert figures(target, "Actual: effect of revising the plan (%)") == [-8]
        assert figures(target, "Actual in the month (%)") == [16, 2]
        assert figures(target, "Actual, cumulative (%)") == [16, 10]
        succeeds("close", march, "--force")
    (step,) = figures(target, "Planned: effect of revising the plan (%)")
    in_april = figures(target, "Planned in the month (%)")[1]
    assert 20 + step + in_april == pytest.approx(figures(target, "Planned, cumulative (%)")[1])
    assert step < -10  # March's 20% is at most 10% now
    (april,) = [row for row in printed_rows(target, "Value by month") if row[:1] == ["Apr 2027"]]
    assert april[-3] == 0.2 * COSTS["A"]
    assert "first planned for 31 May 27" in printed_rows(target)[-1][0]


def test_added_work_is_named_as_what_held_a_start_up(march, target):
    def add_tank(book):
        tank = ["1.3", "T", "Remove tank", 4, "A", None, None, None, day(4, 8), day(4, 13)]
        book["Activities"].append(tank)

    edit_book(march, add_tank)
    # Fill was due on the 8th. It could have begun on the 14th, and did on the 15th.
    fill = under_way(day(4, 15), 50) | {"Predecessors": "A, T"}
    update(march, day(5, 1), A=done(day(3, 1), day(4, 7)), B=fill)
    (slipped,) = report(march, target)["slipped"]
    assert slipped["reason"].startswith(
        "Started 5 days late. Held up 4 days by the added work “Remove tank”."
    )


def test_one_small_quantity_does_not_stand_for_its_branch(path, target):
    rows = [ROWS[0], ROWS[1], ROWS[2][:6], *ROWS[3:]]  # Dig alone has one, and is 40% of it
    assert report(write_job(path, rows), target)["branches"][0]["unit"] == "lump sum"


def test_weekly_and_skipped_periods(march, target):
    update(march, day(5, 10), A=done(day(3, 1), day(4, 12)), B=under_way(day(4, 13), 50))
    succeeds("close", march)
    update(march, day(5, 17), B=done(day(4, 13), day(5, 14)))
    answer = report(march, target)
    _, april, may, _ = answer["months"]
    # From 16% to 35% took 27 working days, of which April has 22.
    assert (april["status"], april["earned_percent"]) == ("estimated", round(16 + 19 * 22 / 27, 1))
    # By the 17th, 10 of Build's 21 days were planned.
    assert (may["planned_percent"], may["earned_percent"]) == (round(50 + 50 * 10 / 21, 1), 50)
    assert figures(target, "Measured on day") == ["end", "end", 17]
    assert figures(target, "Planned by the month's end (%)")[:3] == [20, 50, 100]
    # The period reaches back to the last report, past the week that was closed.
    assert (answer["since"], len(answer["finished"])) == ("2027-04-01", 2)


@pytest.mark.long
def test_updates_on_each_first_monday_give_each_month_its_own(path, target):
    succeeds("baseline", write_job(path))
    update(path, day(4, 5), A=under_way(day(3, 1), 90))
    succeeds("close", path)
    update(path, day(5, 3), A=done(day(3, 1), day(4, 12)))
    succeeds("close", path)
    update(path, day(5, 31), B=under_way(day(4, 13), 50))
    succeeds("close", path)
    # May has been closed since, so this week is June's.
    update(path, day(6, 7), B=under_way(day(4, 13), 60))
    assert report(path, target)["month"] == "2027-06"
    assert figures(target, "Measured on day") == ["5 Apr", "end", 31, 7]
    assert figures(target, "Actual, cumulative (%)") == [18, 20, 35, 38]


@pytest.mark.long
def test_progress_that_was_taken_back_is_called_a_correction(april, target):
    succeeds("close", april)
    update(april, day(6, 1), A=under_way(day(3, 1), 90) | {"Actual finish": None})
    reasons = {work["id"]: work["reason"] for work in report(april, target)["slipped"]}
    assert reasons["A"].startswith("Progress that was reported earlier has been corrected.")


def test_a_plan_that_was_changed_after_closing_is_reported_as_closed(march, target):
    update(march, day(4, 1), A=under_way(day(3, 1), 90))
    answer = report(march, target)
    assert (answer["earned_percent"], answer["branches"][0]["earned_percent"]) == (16, 32)
    assert "with 16% done, where the plan now has 18%" in messages(answer)


def numbers_in(path):
    text = b" ".join(parts(path).values()).decode()
    return {float(number) for number in re.findall(r"(?<![\w.])\d+(?:\.\d+)?(?![\w.])", text)}


def test_money_is_in_no_part_unless_asked_for(april, target):
    amounts = {*COSTS.values(), BUDGET, 0.16 * BUDGET, 0.35 * BUDGET}
    update(april, day(5, 3), C={"Cost": 617_251})  # a change since the last report
    answer = report(april, target)
    assert not numbers_in(target) & {*amounts, 617_251}
    assert not re.search("SECRET|loat|Stored periods", b"".join(parts(target).values()).decode())
    assert "value" not in str(answer) and "amount" not in str(answer)
    report(april, target.with_suffix(".pdf"))
    assert not re.search(r"\d,\d\d\d|SECRET", pdf_text(target.with_suffix(".pdf")))

    report(april, target, "--money")
    assert ["Structure", 1, "lump sum", COSTS["C"], 50, "Plan", 0] in printed_rows(target)
    (row,) = [row for row in printed_rows(target, "Value by month") if row[:1] == ["Apr 2027"]]
    planned, earned = row[1:4], row[5:]
    assert planned == [0.3 * BUDGET, 0.5 * BUDGET, 50]
    assert earned == [0.19 * BUDGET, 0.35 * BUDGET, 35]


def test_the_curves_are_anchored_to_the_months_and_meet_their_figures(april, target):
    report(april, target)
    sheet = openpyxl.load_workbook(target)["Progress chart"]
    month_cells = {
        sheet.cell(area.min_row, area.min_col).value: area for area in sheet.merged_cells.ranges
    }
    _, curves, _ = sheet._charts
    assert curves.anchor._from.col == month_cells["Mar"].min_col - 1
    assert curves.anchor.to.col == month_cells["Jun"].max_col
    assert (curves.x_axis.scaling.min, curves.x_axis.scaling.max) == (0, 4)
    layout = ElementTree.fromstring(parts(target)["xl/charts/chart2.xml"]).find(
        ".//{*}manualLayout"
    )
    assert [float(layout.find("{*}" + key).get("val")) for key in "xywh"] == [0, 0, 1, 1]

    actual_dots = curves.series[-1]
    xs, ys = (
        [point.v for point in data.numRef.numCache.pt]
        for data in (actual_dots.xVal, actual_dots.yVal)
    )
    assert list(zip(map(float, xs), map(float, ys), strict=True)) == [(1, 16), (2, 35)]


def test_the_workbook_is_valid(april, target):
    report(april, target, "--money")
    assert_valid(target)


def test_the_japanese_pdf_has_era_dates_and_no_english(tmp_path, path):
    rows = [
        ["1", None, "土工"],
        ["1.1", "A", "掘削", 23],
        ["2", None, "躯体"],
        ["2.1", "B", "壁", 22, "A"],
    ]
    write_job(path, rows, **{"Project name": "車庫", "Language": "ja", "Date format": "令和"})
    succeeds("baseline", path)
    update(path, day(4, 15), A=done(day(3, 1), day(4, 5)))
    report(path, tmp_path / "report.pdf")
    text = pdf_text(tmp_path / "report.pdf")
    assert "実施工程表（令和9年4月分）" in text and "令和9年4月5日" in text
    assert not re.search("[a-z]|2027", text)


def test_a_bare_plan_gets_a_report_that_says_what_it_lacks(path, target):
    rows = [[None, "A", "Dig", 10], [None, "B", "Fill", 10, "A"], [None, "C", "Build", 10, "B"]]
    answer = report(write_job(path, rows), target, "--money")
    assert [branch["share_percent"] for branch in answer["branches"]] == [33.4, 33.3, 33.3]
    assert figures(target, "Forecast, cumulative (%)") == [76.7, 100]  # 23 of 30 days are in March
    for lack in ("no data date", "no baseline", "no money"):
        assert lack in messages(answer)
    assert "There is no baseline" in printed_rows(target)[-1][0]


@pytest.mark.long
def test_a_long_job_with_many_rows_keeps_every_month_and_the_whole_share(path, target):
    rows = [[None, f"A{n}", f"Work {n}", 20 + n, f"A{n - 1}" if n else None] for n in range(40)]
    answer = report(write_job(path, rows), target, "--paper", "A4")
    *shown, other = answer["branches"]
    assert [branch["name"] for branch in shown] == [f"Work {n}" for n in range(28, 40)]
    assert other["name"] == "Other work (28 activities)"
    assert round(sum(branch["share_percent"] for branch in answer["branches"]), 6) == 100

    charts = [name for name in openpyxl.load_workbook(target).sheetnames if "chart" in name]
    forecasts = [row[2:] for name in charts for row in printed_rows(target, name) if "– – –" in row]
    assert len(charts) > 1 and len(answer["months"]) == 73  # 1,580 days end on 18 March 2033
    assert list(chain(*forecasts)) == [month["forecast_percent"] for month in answer["months"]]


@pytest.mark.long
def test_a_heading_with_a_quantity_stays_whole_and_another_is_shown_in_parts(path, target):
    rows = []
    for code, name, quantity in (("1", "Road", [None, 900, "m"]), ("2", "Bridge", [])):
        rows.append([code, None, name, None, None, *quantity])
        for part in "12":
            rows.append([f"{code}.{part}", None, f"{name} {part}"])
            rows.append([f"{code}.{part}.1", f"X{code}{part}", "Dig", 5, None, None, 10, "t"])
            rows.append(
                [f"{code}.{part}.2", f"Y{code}{part}", "Lay", 5, None, None, 7, "tm"[int(part) - 1]]
            )
    branches = report(write_job(path, rows), target)["branches"]
    assert [(row["under"], row["name"], row["quantity"], row["unit"]) for row in branches] == [
        (None, "Road", 900, "m"),
        ("Bridge", "Bridge 1", 17, "t"),
        ("Bridge", "Bridge 2", 1, "lump sum"),
    ]


def test_an_older_workbooks_own_quantities_stay_private_until_they_are_named(path, target):
    def as_released(book):
        book.defined_names["pn_excel_format"] = DefinedName("pn_excel_format", attr_text="3")

    edit_book(write_job(path), as_released)
    for _ in ("before Recompute has raised the format", "after"):
        answer = report(path, target)
        assert answer["branches"][0]["quantity"] == 1 and "Quantity, Unit" in messages(answer)
        succeeds("solve", path)
    edit_book(path, lambda book: book["Settings"].append(["Client columns", "Quantity, Unit"]))
    assert report(path, target)["branches"][0]["quantity"] == 200.5


@pytest.mark.parametrize(
    ("column", "names"),
    [("Margin", ["SECRET", "No Margin"]), ("Cost", ["Earthworks", "Structure"])],
)
@pytest.mark.long
def test_the_rows_follow_a_clients_column_unless_it_could_be_money(path, target, column, names):
    write_job(path, **{"Group by": column, "Client columns": column})
    assert [branch["name"] for branch in report(path, target)["branches"]] == names


def test_refusals(path, target):
    write_book(path, Activities=[["ID", "Duration"], ["A", 5]])
    assert "needs dates" in errors(path, "publish", "--monthly", "-o", target)[""]
    write_job(path, ROWS)
    assert "Add --monthly" in run("publish", path, "-o", target, "--money").err
    assert "no page for --risk" in run("publish", path, "-o", target, "--monthly", "--risk").err
    assert errors(path, "publish", "--monthly", "-o", path, "--force")
    assert not target.exists()


@pytest.mark.long
@pytest.mark.parametrize("source", [("airport.xer",), ("hotel.xer", "--project", "2666")])
def test_a_large_imported_plan_takes_two_pages(data, path, tmp_path, source):
    name, *flags = source
    succeeds("import", data / "p6" / name, "-o", path, *flags)
    answer = report(path, tmp_path / "report.pdf")
    assert round(sum(branch["share_percent"] for branch in answer["branches"]), 6) == 100
    assert "2 / 2" in pdf_text(tmp_path / "report.pdf")
