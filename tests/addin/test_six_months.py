"""Six months of the bridge: each month a form goes out and comes back, and is closed and reported.

The foreman reports the job as the example with closed periods built it.
"""

from datetime import date, datetime
from itertools import pairwise

import openpyxl
import pytest

from pn_excel.examples.history import updates_at
from pn_excel.hosts.file import new_workbook
from pn_excel.sheets.options import Options
from pn_excel.sheets.results.baseline import baseline_page
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.template import input_pages
from tests.support.books import succeeds
from tests.support.forms import fill, type_into

DATA_DATES = [date(2027, month, 1) for month in range(3, 10)]
WEEKS = "6"  # a month, and work that starts a little early
FIGURE_ROWS = ("Planned, cumulative (%)", "Actual, cumulative (%)", "Ahead (+) or behind (-)")


class AtTheTerminal:
    def __init__(self, path):
        self.path = path

    def send_form(self, form):
        succeeds("lookahead", self.path, "--form", "--weeks", WEEKS, "-o", form)

    def collect(self, form, data_date):
        succeeds("collect", self.path, form, "--data-date", data_date)

    def close(self):
        succeeds("close", self.path)

    def report(self, file):
        succeeds("publish", self.path, "--monthly", "-o", file)

    def correct_and_baseline(self, cells):
        type_into(self.path, cells)
        succeeds("baseline", self.path, "--force")

    def saved(self):
        return self.path


class AtTheRibbon:
    def __init__(self, path, desk):
        self.path, self.desk = path, desk
        desk.open(path)

    def click(self, answers, *button):
        self.desk.app.answers = list(answers)
        self.desk.click(*button)

    def send_form(self, form):
        self.click([WEEKS, form], "lookahead", "chosen_form")

    def collect(self, form, data_date):
        self.click([form, str(data_date), *["yes"] * 5], "collect")

    def close(self):
        self.click([], "close_period", "close")

    def report(self, file):
        self.click([file], "publish", "monthly")

    def correct_and_baseline(self, cells):
        """As if the book had been mailed to someone, and come back."""
        self.path = self.saved().rename(self.path.with_name("returned.xlsx"))
        self.desk.close()
        type_into(self.path, cells)
        self.desk.open(self.path)
        self.click(["yes"], "baseline")

    def saved(self):
        return self.desk.saved(self.path.with_name("saved.xlsx"))


def answers(before, after):
    """What the foreman types for the work that has moved on."""
    typed = {}
    for old, new in zip(before.activities, after.activities, strict=True):
        cells = {"Actual finish": new.actual_finish, "Remaining": new.remaining}
        if not old.actual_start:
            cells["Actual start"] = new.actual_start
        if new.actual_start and not old.actual_finish:
            typed[new.id] = cells
    return typed


def figures_by_month(report):
    """The rows of percentages under the chart, each as a list from March on."""
    rows = openpyxl.load_workbook(report)["Progress chart"].iter_rows(max_col=24, values_only=True)
    return {
        row[0]: [cell for cell in row if isinstance(cell, int | float)]
        for row in rows
        if row[0] in FIGURE_ROWS
    }


def earned_percent(plan):
    """By arithmetic: each day of the baseline costs the same, and started work earns pro rata."""
    earned = 0
    for activity in plan.activities:
        if activity.actual_finish:
            earned += activity.cost or 0
        elif activity.actual_start:
            earned += activity.cost * max(0, 1 - activity.remaining / activity.duration)
    return 100 * earned / sum(activity.cost or 0 for activity in plan.activities)


def run_six_months(path, planner_of):
    plans = updates_at(*DATA_DATES)
    pages = input_pages(plans[0], Options(), inline=True)
    pages.append(baseline_page(Report(plans[0], Options(), datetime(2027, 3, 1))))
    path.write_bytes(new_workbook(pages))
    planner = planner_of(path)
    reports = []
    for month, (before, after) in enumerate(pairwise(plans), 1):
        form = path.with_name(f"form{month}.xlsx")
        planner.send_form(form)
        planner.collect(fill(form, answers(before, after)), after.data_date)
        planner.close()
        planner.report(path.with_name(f"report{month}.xlsx"))
        reports.append(figures_by_month(path.with_name(f"report{month}.xlsx")))
        if month == 3:
            in_month_three = succeeds("progress", planner.saved(), "--json").json["history"]
        if month == 4:  # work that May's report had as done turns out to have ended in June
            planner.correct_and_baseline({"E80": {"Actual finish": date(2027, 6, 2)}})

    history = succeeds("progress", planner.saved(), "--json").json["history"]
    assert [period["data_date"] for period in history] == list(map(str, DATA_DATES[1:]))
    assert history[:3] == in_month_three
    expected = [earned_percent(plan) for plan in plans[1:4]]
    assert [period["earned_percent"] for period in history[:3]] == pytest.approx(expected)
    assert history[-1]["earned_percent"] == 100
    assert reports[2]["Actual, cumulative (%)"] == pytest.approx(expected, abs=0.05)
    for row in FIGURE_ROWS:
        assert reports[5][row][:3] == reports[2][row][:3], row

    compared = succeeds("compare", planner.saved(), "--since", 1, "--json").json
    # From 23 July, as forecast in April, to 3 August.
    assert compared["finish_moved"] == sum(row["finish_moved"] for row in compared["periods"]) == 7


@pytest.mark.slow
def test_month_three_is_the_same_in_month_six(path):
    run_six_months(path, AtTheTerminal)


@pytest.mark.long
def test_and_so_it_is_through_the_buttons(path, desk):
    run_six_months(path, lambda path: AtTheRibbon(path, desk))
