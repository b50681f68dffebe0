"""Recompute: read the inputs, schedule them, and write the result sheets."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache
from hashlib import sha256
from typing import Any

from pn_excel.actions.language import errors_in
from pn_excel.engine.results.schedule import Schedule, last_day
from pn_excel.engine.solve import Feasible, feasible_plan, schedule_of
from pn_excel.hosts import Host
from pn_excel.plan import Plan, Problem
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.markers import STORED_ROLES
from pn_excel.sheets.options import Options
from pn_excel.sheets.page import Page
from pn_excel.sheets.reading.workbook import Inputs, read_inputs
from pn_excel.sheets.results.links import links_page
from pn_excel.sheets.results.load import load_page
from pn_excel.sheets.results.problems import problems_page
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.results.schedule import schedule_page
from pn_excel.sheets.results.signposts import add_signposts, cells_on, input_cells
from pn_excel.sheets.results.summary import summary_page


@dataclass
class Run:
    """A fresh schedule, and what it was made from."""

    feasible: Feasible
    schedule: Schedule
    report: Report
    from_reading: Sequence[Problem]

    def headline(self) -> list[str]:
        say, schedule = self.report.say, self.schedule
        lines = [say("Duration: {days:days}", days=schedule.duration)]
        if schedule.finish:
            lines.append(say("Finish: {date}", date=last_day(schedule.finish, schedule.start)))
        return [*lines, say("Critical path: {path}", path=schedule.critical_path or "–")]

    def add_problems(self, problems: Iterable[Problem]) -> None:
        self.schedule.problems = [*self.schedule.problems, *problems]


def run_plan(
    plan: Plan,
    options: Options,
    problems: Sequence[Problem] = (),
    now: datetime | None = None,
    own_titles: Sequence[str] = (),
    feasible: Feasible | None = None,
) -> Run:
    """`feasible` saves the forward pass, for a caller that has already checked the plan."""
    with errors_in(options.language):
        feasible = feasible or feasible_plan(plan, problems)
        schedule = schedule_of(feasible, problems)
    report = Report(plan, options, now or datetime.now().replace(second=0, microsecond=0), schedule, own_titles)
    return Run(feasible, schedule, report, problems)


def run_inputs(inputs: Inputs, **changes: Any) -> Run:
    return run_plan(replace(inputs.plan, **changes), inputs.options, inputs.problems, own_titles=inputs.own_titles)


def compute(cells: Cells, interruption: bool | None = None, own_columns: Sequence[str] = (), **settings: Any) -> Run:
    """The arguments override the workbook's settings for this run. `own_columns` adds to those that it names."""
    inputs = read_inputs(cells, own_columns)
    if interruption is not None:
        settings |= {
            "interruption": interruption,
            "least_interruption": inputs.plan.least_interruption and interruption,
        }
    return run_inputs(inputs, **settings)


def result_pages(run: Run, more: Sequence[Page] = (), activities: Page | None = None) -> list[Page]:
    """`activities` is the input sheet, where that is being written too."""
    report, schedule = run.report, run.schedule
    chart, unmet = schedule_page(report, schedule)
    run.add_problems(unmet)
    pages = [
        chart,
        summary_page(report, schedule),
        links_page(report, schedule),
        problems_page(report, schedule.problems),
        *([load_page(report, schedule)] if any(each.early for each in schedule._loads) else []),
        *more,
    ]
    add_signposts(pages, cells_on(activities) if activities else input_cells(report.plan), report.say)
    return pages


_WITHOUT_BASELINE = "analysis", "crash", "levelling", "model", "network", "risk"  # roles that a new one leaves current


def _fingerprint(plan: Plan) -> str:
    needs = [each._needs for each in plan.activities if each._needs]
    resources = repr((needs, plan._resources, plan._order or None)) if plan._resources or plan._order else ""
    return sha256((repr(plan) + resources).encode(errors="replace")).hexdigest()[:16]


def write_results(host: Host, run: Run, more: Sequence[Page] = ()) -> None:
    """The four result sheets and `more`, all from the same inputs.

    To stay fast, it leaves the sheets of other commands alone, and only says when they no longer match the inputs.
    """
    pages = result_pages(run, more)
    never_stale = {*STORED_ROLES, *(page.role for page in pages)}
    kept = [role for role in host.markers.roles if role not in never_stale and host.markers.sheet(role)]
    plan = run.report.plan

    @cache
    def fingerprint(with_baseline: bool) -> str:
        return _fingerprint(plan if with_baseline else replace(plan, baseline={}))

    def inputs_for(role: str) -> str:
        return fingerprint(not plan.baseline or role not in _WITHOUT_BASELINE)

    def is_current(role: str) -> bool:
        stored = host.markers.inputs_of(role)
        return stored == inputs_for(role) or stored == fingerprint(True)  # format 1 always counted the baseline

    for page in more:
        page.inputs = page.inputs or inputs_for(page.role)
    stale = run.report.say("OUT OF DATE: the plan has changed since this sheet was made.")
    with errors_in(run.report.options.language):
        host.write(pages, {role: "" if is_current(role) else stale for role in kept})


def recompute(host: Host, interruption: bool | None = None, **settings: Any) -> Run:
    run = compute(host, interruption, **settings)
    write_results(host, run)
    return run
