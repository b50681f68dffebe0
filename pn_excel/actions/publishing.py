"""Publish: write a copy for the client, made from the client's view alone."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pn_excel.actions.language import errors_in
from pn_excel.actions.recompute import Run, compute
from pn_excel.actions.replacing import check_report_target
from pn_excel.engine.results.schedule import Schedule
from pn_excel.hosts.file import new_workbook
from pn_excel.hosts.saving import save_bytes
from pn_excel.plan import Problem
from pn_excel.plan.uncertainty import DEFAULT_ITERATIONS, DEFAULT_SEED
from pn_excel.sheets.diagram.selection import NetworkPart
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.page import Page
from pn_excel.sheets.results.client import for_client
from pn_excel.sheets.results.columns import Columns, withheld_settings
from pn_excel.sheets.results.links import links_page
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.results.schedule import columns_and_lines, schedule_page
from pn_excel.sheets.results.summary import summary_page
from pn_excel.sheets.scene import Scene


class ClientView(NamedTuple):
    """A run's report and schedule, without what is for the planner alone."""

    report: Report
    schedule: Schedule
    floats: bool  # whether floats and late dates are shown


def publish(
    cells: Cells,
    path: Path,
    floats: bool,
    overwrite: bool,
    paper: str | None = None,
    extras: Collection[str] = (),
) -> Run:
    """Write a new workbook or PDF for the client. Nothing of the planner's workbook is copied.

    `extras` names further pages: "progress" and "risk". Any other word in it is ignored.
    """
    run = compute(cells)
    check_target(run, path, overwrite)
    run.add_problems(Columns(run.report).unknown)
    view = client_view(run, floats, paper)
    extra_pages = _extra_pages(cells, view, extras)
    if path.suffix.lower() == ".pdf":
        data = _client_pdf(run, view, extra_pages)
    else:
        data = _client_workbook(run, view, extra_pages)
    with errors_in(run.language):
        save_bytes(path, data, overwrite)
    return run


def client_view(run: Run, floats: bool, paper: str | None) -> ClientView:
    """Take what a client may see of a run. `paper` overrides the workbook's paper size.

    The run gets a note for each column that the client's pages cannot be coloured or sorted by.
    """
    report = for_client(run.report, floats)
    assert report.schedule is not None
    run.add_problems(withheld_settings(run.report, report, floats))
    options = replace(report.options, paper=paper or report.options.paper)
    return ClientView(replace(report, options=options), report.schedule, floats)


def check_target(run: Run, path: Path, overwrite: bool) -> None:
    """Raise PlanError, in the run's language, unless a workbook or PDF may be written at `path`."""
    with errors_in(run.language):
        check_report_target(path, overwrite, ".xlsx", ".pdf")


def as_pdf(run: Run, report: Report, scenes: Sequence[Scene], title: str) -> bytes:
    """Make a PDF of `scenes`, with title blocks. The run gets a warning for what it must lack."""
    from pn_excel.actions.logo import find_logo
    from pn_excel.sheets.printing.pdf import write_pdf
    from pn_excel.sheets.printing.title_block import add_title_blocks

    add_title_blocks(scenes, report, title, find_logo(run))
    data, missing_letters = write_pdf(scenes, report.heading(title))
    if missing_letters:
        values = {"letters": missing_letters}
        run.add_problems([Problem("pdf_no_font", values=values, severity="warning")])
    return data


def _client_pdf(run: Run, view: ClientView, extra_pages: Sequence[Page]) -> bytes:
    """Print the summary, the extra pages, and then the bar chart."""
    from pn_excel.sheets.printing.cells import sheet_scene
    from pn_excel.sheets.printing.gantt import Gantt

    report, schedule, floats = view
    columns, lines = columns_and_lines(report, schedule, floats)
    chart = Gantt(report, schedule, columns.fields, lines, colouring=columns.colouring)
    title = report.say("Schedule")
    pages = [summary_page(report, schedule), *extra_pages]
    scenes = [sheet_scene(page, report, chart.paper) for page in pages]
    scenes += chart.scenes(title)
    return as_pdf(run, report, scenes, title)


def _client_workbook(run: Run, view: ClientView, extra_pages: Sequence[Page]) -> bytes:
    """Make a workbook of the summary, the bar chart, the links, the diagram and the extra pages."""
    from pn_excel.actions.diagram import diagram_page

    report, schedule, floats = view
    summary = summary_page(report, schedule)
    chart, _ = schedule_page(report, schedule, floats)
    links = links_page(report, schedule, floats)
    network = diagram_page(replace(run, report=report, schedule=schedule), NetworkPart(), floats)
    # The diagram's notes have joined the client's schedule, and it is the planner who needs them.
    run.add_problems(problem for problem in schedule.problems if "diagram" in problem.key)
    return new_workbook([summary, chart, links, network, *extra_pages], marked=False)


def _extra_pages(cells: Cells, view: ClientView, extras: Collection[str]) -> list[Page]:
    pages = []
    if "progress" in extras:
        pages.append(_progress_page(cells, view))
    if "risk" in extras:
        pages.append(_risk_page(cells, view))
    return pages


def _progress_page(cells: Cells, view: ClientView) -> Page:
    from pn_excel.actions.progress import measure_progress
    from pn_excel.sheets.results.s_curve import progress_page

    earned = measure_progress(cells).earned_value
    return progress_page(view.report, view.schedule, earned, view.floats)


def _risk_page(cells: Cells, view: ClientView) -> Page:
    from pn_excel.actions.risk import simulate_risk
    from pn_excel.sheets.results.risk import risk_page

    outcome = simulate_risk(cells, DEFAULT_ITERATIONS, DEFAULT_SEED, lambda done, whole: None)
    return risk_page(view.report, view.schedule, outcome.findings, outcome.uncertainty)
