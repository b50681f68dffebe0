"""The monthly report: write it as a workbook or a PDF. That changes nothing in the plan."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pn_excel.actions.comparing import compare_with_stored
from pn_excel.actions.language import errors_in
from pn_excel.actions.publishing import as_pdf, check_target
from pn_excel.actions.recompute import Run, run_inputs, run_plan
from pn_excel.actions.report_words import Words, keep_earlier_report, words_for
from pn_excel.actions.revision import has_same_weights, restated_earned
from pn_excel.engine.history.findings import ClosedPeriod
from pn_excel.engine.long_runs import ProgressCallback
from pn_excel.engine.monthly.findings import MonthlyReport
from pn_excel.engine.monthly.report import Past, monthly_report, previous_report
from pn_excel.engine.monthly.work_items import Grouping, RowLimits, Wishes
from pn_excel.engine.results.outline import OutlineRow
from pn_excel.engine.time.clock import datetime_of
from pn_excel.engine.updates.findings import PlanComparison
from pn_excel.engine.updates.work_done import as_percent
from pn_excel.hosts.file import new_workbook
from pn_excel.hosts.saving import save_bytes
from pn_excel.plan import NOWHERE, Place, PlanError, Problem
from pn_excel.plan.dates import day_of
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.history.store import Store, read_store
from pn_excel.sheets.monthly.chart_page import chart_pages, smallest_paper
from pn_excel.sheets.monthly.earlier_report import mark_report
from pn_excel.sheets.monthly.heading import Content, page_heading
from pn_excel.sheets.monthly.review_page import review_page
from pn_excel.sheets.monthly.value_page import value_page
from pn_excel.sheets.page import Page
from pn_excel.sheets.reading.private_quantities import withheld_titles
from pn_excel.sheets.reading.workbook import Inputs, read_inputs
from pn_excel.sheets.results.client import for_client
from pn_excel.sheets.results.columns import Columns
from pn_excel.sheets.results.report import Report

_ROW_LIMITS = {"A4": RowLimits(10, 13), "A3": RowLimits(20, 27)}
_LEAST_DIFFERENCE = 1e-9  # between two shares


class MonthlyRequest(NamedTuple):
    """Where a report is to go, and what the planner has asked of it."""

    path: Path
    overwrite: bool
    money: bool = False
    paper: str | None = None  # overrides the workbook's


class MonthlyOutcome(NamedTuple):
    """What a report says. `remarks` are the report's own problems, which the run has too."""

    run: Run
    content: Content
    remarks: Sequence[Problem]


def publish_monthly(
    cells: Cells, request: MonthlyRequest, progress: ProgressCallback
) -> MonthlyOutcome:
    """Write the report on the month of the data date."""
    inputs = read_inputs(cells).using("physical_percent").using("quantity")
    run = run_inputs(inputs)
    check_target(run, request.path, request.overwrite)
    with errors_in(run.language):
        check_reportable(run)
        store = read_store(cells)
        remarks: list[Problem] = []
        reported = _run_to_report(run, store, remarks)
        report = _for_client(reported, request.paper)
        compared = _since_previous_report(reported, store, progress, remarks)
        wishes = _wishes(cells, inputs, report, request.money, remarks)
        past = Past(store.periods(), compared, _restated_since_last_close(reported, store))
        monthly = monthly_report(reported.schedule, reported.report.work_done, past, wishes)
        words = words_for(cells, request.path, monthly.current.month, inputs.plan.name)
        paper = report.paper(smallest_paper(report.say, monthly))
        shares = replace(reported.report.work_done, budget=0)
        content = Content(report, monthly, shares, words.notes, paper)
        data = _file(run, content, compared, words, request.path)

        remarks += [*_what_it_lacks(run, monthly, request), *words.problems]
        remarks += keep_earlier_report(words, request.path)
        save_bytes(request.path, data, request.overwrite)
    run.add_problems(remarks)
    return MonthlyOutcome(run, content, remarks)


def check_reportable(run: Run) -> None:
    """Raise PlanError unless the plan has dates, and some work to report on."""
    plan = run.report.plan
    if plan.start is None:
        raise PlanError.of("monthly_undated", plan.places.get("start", NOWHERE))
    if run.report.work_done.budget <= 0:
        raise PlanError.of("progress_no_work")


def _run_to_report(run: Run, store: Store, remarks: list[Problem]) -> Run:
    """Today's run or, if its data date is closed with other figures, that of the closed plan."""
    data_date = run.report.plan.data_date
    if data_date is None:
        return run
    periods = store.periods()
    closed = next((period for period in periods if period.day == day_of(data_date)), None)
    place = run.report.plan.places.get("data_date", NOWHERE)
    if periods and periods[-1].day > day_of(data_date):
        remarks.append(
            Problem("monthly_before_last_close", place, {"date": periods[-1].day}, "warning")
        )
    if closed is None or _has_same_figures(run, closed):
        return run
    values = {"closed": as_percent(closed.earned), "now": as_percent(run.report.work_done.earned)}
    remarks.append(Problem("monthly_changed_since_close", place, values, "warning"))
    report = run.report
    return run_plan(store.plan(closed.number), report.options, own_titles=report.own_titles)


def _has_same_figures(run: Run, period: ClosedPeriod) -> bool:
    measure = run.report.work_done
    pairs = [(measure.earned, period.earned), (measure.planned or 0, period.planned or 0)]
    has_same_shares = all(abs(now - then) <= _LEAST_DIFFERENCE for now, then in pairs)
    return (
        has_same_shares and has_same_weights(run, period) and run.schedule.finish == period.finish
    )


def _restated_since_last_close(run: Run, store: Store) -> float | None:
    """Restate the last period before the data date, unless a closed one has done so already."""
    today = datetime_of(run.report.work_done.now).date()
    closed = [period for period in store.periods() if period.day <= today]
    if not closed or closed[-1].day == today:
        return None
    return restated_earned(store, closed[-1], run)


def _for_client(run: Run, paper: str | None) -> Report:
    """Take what a client may see of a run, with no floats. `paper` overrides the workbook's."""
    report = for_client(run.report, floats=False)
    return replace(report, options=replace(report.options, paper=paper or report.options.paper))


def _since_previous_report(
    run: Run, store: Store, progress: ProgressCallback, remarks: list[Problem]
) -> PlanComparison | None:
    """Compare the plan with that of the previous month's report, if there is one that serves."""
    previous = previous_report(run.schedule, run.report.work_done, store.periods())
    if previous is None:
        return None
    try:
        return compare_with_stored(store, previous.number, run, progress)
    except PlanError:  # that plan is damaged, or of another job
        remarks.append(Problem("monthly_not_compared", NOWHERE, {"date": previous.day}, "warning"))
        return None


def _wishes(
    cells: Cells, inputs: Inputs, report: Report, money: bool, remarks: list[Problem]
) -> Wishes:
    withheld = withheld_titles(inputs.activity_rows, cells.markers, inputs.options.client_columns)
    if withheld:
        place = Place(inputs.activity_rows.grid.name)
        values = {"titles": list(withheld.values())}
        remarks.append(Problem("monthly_quantities_withheld", place, values, "note"))
    limits = _ROW_LIMITS[report.paper("A3")]
    return Wishes(limits, _grouping(report), money, withheld.keys())


def _grouping(report: Report) -> Grouping | None:
    """Follow `Group by`, if it names only own columns that go to the client and hold no number.

    A number there could be a cost.
    """
    columns = Columns(report, floats=False)
    assert report.schedule is not None
    activities = report.schedule.activities
    for group in columns.groups:
        values = [group.value(OutlineRow(activity)) for activity in activities]
        has_numbers = any(isinstance(value, int | float) for value in values)
        if has_numbers or group.title not in report.own_titles:
            return None
    if not columns.groups:
        return None
    paths = {activity.id: columns.group_path(activity) for activity in activities}
    return lambda scheduled: paths[scheduled.id]


def _file(
    run: Run, content: Content, compared: PlanComparison | None, words: Words, path: Path
) -> bytes:
    pages = [*chart_pages(content), review_page(content, compared)]
    if content.monthly.has_money:
        pages.append(value_page(content))
    if path.suffix.lower() == ".pdf":
        return _pdf(run, content, pages)
    mark_report(pages, content.monthly.current.month, run.report.plan.name, words.of_plan)
    return new_workbook(pages)


def _pdf(run: Run, content: Content, pages: Sequence[Page]) -> bytes:
    from pn_excel.sheets.printing.ruled_page import ruled_scenes

    report = content.report
    paper = "A1" if report.options.paper == "A1" else content.paper
    scenes = []
    for page in pages:
        scenes += ruled_scenes(page, report, paper, page_heading(content, page.title))
    return as_pdf(run, report, scenes, page_heading(content, report.say("Monthly report")))


def _what_it_lacks(run: Run, monthly: MonthlyReport, request: MonthlyRequest) -> list[Problem]:
    """Tell the planner what the report had to do without, and how to supply it."""
    plan = run.report.plan
    date_place = plan.places.get("data_date", NOWHERE)
    problems = []
    if plan.data_date is None:
        problems.append(Problem("monthly_no_data_date", date_place, {}, "note"))
    elif monthly.current.status == "open":
        problems.append(Problem("monthly_not_closed", date_place, {}, "note"))
    if monthly.planned_period is None:
        problems.append(Problem("monthly_no_baseline", NOWHERE, {}, "note"))
    if request.money and not monthly.has_money:
        problems.append(Problem("monthly_no_costs", NOWHERE, {}, "warning"))
    if removed := run.report.work_done.removed_with_budget:
        place = plan.places.get("baseline", NOWHERE)
        problems.append(Problem("monthly_removed_work", place, {"activities": removed}, "note"))
    gathered = [item for item in monthly.items if item.kind == "other" and not item.group]
    if gathered:
        values = {"count": gathered[0].activity_count}
        problems.append(Problem("monthly_rows_gathered", NOWHERE, values, "note"))
    return problems
