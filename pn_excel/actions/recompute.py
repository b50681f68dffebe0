"""Recompute: read the inputs, schedule them, and write the result sheets.

There are three ways to a `Run`, each built on the next: `compute` starts from cells, `run_inputs`
from what was read from them, and `run_plan` from a Plan. `write_results` writes a Run's sheets, and
`recompute` is `compute` followed by that.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from pn_excel.actions.beside import plan_beside, write_with
from pn_excel.actions.language import errors_in
from pn_excel.actions.showing_sheets import show_sheets_in_use
from pn_excel.engine.results.schedule import Schedule, last_day
from pn_excel.engine.solve import ForwardPass, run_forward_pass, schedule_of
from pn_excel.hosts import Host
from pn_excel.plan import Plan, Problem
from pn_excel.plan.fingerprint import (
    WHOLE_PLAN,
    WITH_QUANTITIES_AND_LOCATIONS,
    WITHOUT_BASELINE,
    Scope,
    fingerprint,
    hash_of,
)
from pn_excel.plan.legacy_fingerprint import is_legacy
from pn_excel.plan.staleness import Fingerprints
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.language import Language
from pn_excel.sheets.markers import STORED_ROLES
from pn_excel.sheets.options import Options
from pn_excel.sheets.page import Page
from pn_excel.sheets.reading.own_columns import header_titles
from pn_excel.sheets.reading.workbook import Inputs, read_inputs
from pn_excel.sheets.results.links import links_page
from pn_excel.sheets.results.load import load_page
from pn_excel.sheets.results.problems import problems_page
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.results.schedule import schedule_page
from pn_excel.sheets.results.signposts import add_signposts, input_cells, unwritten_input_cells
from pn_excel.sheets.results.summary import summary_page

# The sheets that show nothing of the baseline, and so stay current when a new one is stored.
_ROLES_WITHOUT_BASELINE = ("analysis", "crash", "levelling", "model", "network", "risk", "why")


@dataclass
class Run:
    """A fresh schedule, and what it was made from."""

    forward_pass: ForwardPass
    schedule: Schedule
    report: Report
    reading_problems: Sequence[Problem]  # those that were found in reading the cells
    inputs: Inputs | None = None  # what was read, if the run began with that

    @property
    def language(self) -> str:
        """The code of the language of its sheets and messages."""
        return self.report.say.code

    @property
    def say(self) -> Language:
        """The translator for the terminal, the status bar and JSON, whose dates are always ISO."""
        return self.report.say.with_iso_dates()

    def finish_lines(self) -> list[str]:
        """Say the duration, and the finish if the plan has dates."""
        say = self.say
        schedule = self.schedule
        lines = [say("Duration: {days:days}", days=schedule.duration)]
        if schedule.finish:
            lines.append(say("Finish: {date}", date=last_day(schedule.finish, schedule.start)))
        return lines

    def headline(self) -> list[str]:
        """Say the duration, the finish and the critical path, a line to each."""
        path = self.schedule.critical_path or "–"
        return [*self.finish_lines(), self.say("Critical path: {path}", path=path)]

    def add_problems(self, problems: Iterable[Problem]) -> None:
        """Add to the schedule's problems, which the Problems sheet and the commands show."""
        self.schedule.problems = [*self.schedule.problems, *problems]


def run_plan(
    plan: Plan,
    options: Options,
    problems: Sequence[Problem] = (),
    now: datetime | None = None,
    own_titles: Sequence[str] = (),
    forward_pass: ForwardPass | None = None,
) -> Run:
    """Schedule a plan, whose reading gave these `problems`. Raises PlanError if any is an error.

    A caller that has already checked the plan can give its `forward_pass`, to save making it again.
    """
    with errors_in(options.language):
        forward_pass = forward_pass or run_forward_pass(plan, problems)
        schedule = schedule_of(forward_pass, problems)
    if now is None:
        now = datetime.now().replace(second=0, microsecond=0)
    report = Report(plan, options, now, schedule, own_titles)
    return Run(forward_pass, schedule, report, problems)


def run_inputs(inputs: Inputs, **changes: Any) -> Run:
    """Schedule the plan that was read, with `changes` to its fields."""
    plan = replace(inputs.plan, **changes)
    run = run_plan(plan, inputs.options, inputs.problems, own_titles=inputs.own_titles)
    run.inputs = inputs
    run.report.input_titles = header_titles(inputs.activity_rows)
    return run


def compute(
    cells: Cells, interruption: bool | None = None, own_columns: Sequence[str] = (), **settings: Any
) -> Run:
    """Read a workbook and schedule its plan, without writing anything.

    `interruption` and `settings`, which are fields of Plan, override the workbook's for this run.
    `own_columns` are the titles of columns to read besides those that the workbook names.
    """
    inputs = read_inputs(cells, own_columns)
    if interruption is not None:
        settings["interruption"] = interruption
        settings["least_interruption"] = inputs.plan.least_interruption and interruption
    return run_inputs(inputs, **settings)


def result_pages(
    run: Run, extra_pages: Sequence[Page] = (), activities: Page | None = None
) -> list[Page]:
    """Make the result pages of a run, followed by `extra_pages`, with the links between them.

    `activities` is the page of the Activities sheet, if that is being written with them. The links
    to input cells then lead into it.
    """
    report = run.report
    schedule = run.schedule
    chart, chart_problems = schedule_page(report, schedule)
    run.add_problems(chart_problems)
    pages = [
        chart,
        summary_page(report, schedule),
        links_page(report, schedule),
        problems_page(report, schedule.problems),
    ]
    is_any_resource_used = any(load.early for load in schedule.loads)
    if is_any_resource_used:
        pages.append(load_page(report, schedule))
    pages += extra_pages
    activity_cells = unwritten_input_cells(activities) if activities else input_cells(report.plan)
    add_signposts(pages, activity_cells, report.say)
    return pages


def _scope_of(role: str) -> Scope:
    """The part of the plan that the sheet with this role depends on."""
    if role in _ROLES_WITHOUT_BASELINE:
        return WITHOUT_BASELINE
    return WHOLE_PLAN


def _is_current(stored: str, role: str, fingerprints: Fingerprints) -> bool:
    """Whether a sheet that stores this fingerprint still shows the plan as it stands."""
    if fingerprints.match(stored, _scope_of(role)):
        return True
    # Format 1 counted the baseline for every sheet.
    return is_legacy(stored) and fingerprints.match(stored, WHOLE_PLAN)


def flowline_fingerprint(cells: Cells, run: Run) -> str:
    """The fingerprint of all that the Flowline sheet shows, which includes the Locations sheet."""
    from pn_excel.sheets.reading.locations import locations_text

    of_plan = fingerprint(run.report.plan, WITH_QUANTITIES_AND_LOCATIONS)
    text = f"{of_plan} {run.report.options.station_pitch} {locations_text(cells)}"
    return hash_of(text)[: len(of_plan)]


def _notices(
    host: Host, run: Run, written: Sequence[Page], fingerprints: Fingerprints
) -> dict[str, str]:
    """The notice for each result sheet that is not being written, by role. It is "" if current."""
    needs_no_notice = {*STORED_ROLES, *(page.role for page in written)}
    stale = run.report.say("OUT OF DATE: the plan has changed since this sheet was made.")
    notices = {}
    for role in host.markers.roles:
        if role in needs_no_notice or not host.markers.sheet(role):
            continue
        stored = host.markers.fingerprint_of(role) or ""
        if role == "flowline":
            is_current = stored == flowline_fingerprint(host, run)
        else:
            is_current = _is_current(stored, role, fingerprints)
        notices[role] = "" if is_current else stale
    return notices


def write_results(host: Host, run: Run, extra_pages: Sequence[Page] = ()) -> None:
    """Write the result sheets and `extra_pages`, all from the same inputs.

    To stay fast, it leaves the sheets of other commands alone, and only says when they no longer
    match the inputs.
    """
    with errors_in(run.report.options.language):
        inputs = run.inputs or read_inputs(host)
        beside, obstacles = plan_beside(host, inputs, run.report)
    run.add_problems(obstacles)
    pages = result_pages(run, extra_pages)
    fingerprints = Fingerprints(run.report.plan)
    for page in extra_pages:
        if not page.plan_fingerprint:
            page.plan_fingerprint = fingerprints.of(_scope_of(page.role))
    notices = _notices(host, run, pages, fingerprints)
    with errors_in(run.report.options.language):
        show_sheets_in_use(host, inputs, run.schedule.problems)
        write_with(host, pages, notices, beside)


def recompute(host: Host, interruption: bool | None = None, **settings: Any) -> Run:
    """Schedule a workbook and write its results. The overrides are those of `compute`."""
    run = compute(host, interruption, **settings)
    write_results(host, run)
    return run
