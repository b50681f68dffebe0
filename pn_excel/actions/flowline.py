"""Flowline: the time-location chart, with the crews' idle time and the clashes.

It may leave the planner's desk, so its pages are made from the client's view. Of the planner's
inputs they add only the locations and the crews, which are what was asked for.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pn_excel.actions.language import errors_in
from pn_excel.actions.publishing import as_pdf, check_target, client_view
from pn_excel.actions.recompute import Run, flowline_fingerprint, run_inputs, write_results
from pn_excel.engine.analysis.crews.analysis import analyse_crews
from pn_excel.engine.analysis.crews.findings import CrewAnalysis
from pn_excel.engine.analysis.flowline.clashes import clashes_of
from pn_excel.engine.analysis.flowline.findings import Flowlines
from pn_excel.engine.analysis.flowline.tracks import tracks_of
from pn_excel.engine.analysis.flowline.trades import trades_of
from pn_excel.hosts import Host
from pn_excel.hosts.file import new_workbook
from pn_excel.hosts.saving import save_bytes
from pn_excel.plan import NOWHERE, PlanError, Problem
from pn_excel.sheets.flowline.page import flowline_page
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.reading.locations import place_activities
from pn_excel.sheets.reading.workbook import read_inputs


class FlowlineOutcome(NamedTuple):
    """A run, where its work lies at each time, and how its crews spend their time."""

    run: Run
    flowlines: Flowlines
    analysis: CrewAnalysis
    warnings: list[Problem]  # about the locations. The run has them too.


def flowline(host: Host) -> FlowlineOutcome:
    """Write the Flowline sheet, and recompute."""
    outcome = _worked_out(host)
    run, flowlines, analysis, _ = outcome
    page = flowline_page(run.report, run.schedule, flowlines, analysis)
    page.plan_fingerprint = flowline_fingerprint(host, run)
    write_results(host, run, [page])
    return outcome


def flowline_file(
    cells: Cells, path: Path, overwrite: bool, paper: str | None = None
) -> FlowlineOutcome:
    """Write the chart and its lists as a workbook or a PDF that holds nothing else."""
    outcome = _worked_out(cells)
    run, flowlines, analysis, _ = outcome
    check_target(run, path, overwrite)
    report, schedule, _ = client_view(run, floats=False, paper=paper)
    if path.suffix.lower() == ".pdf":
        from pn_excel.sheets.printing.flowline import flowline_scenes

        scenes = flowline_scenes(report, schedule, flowlines, analysis)
        data = as_pdf(run, report, scenes, report.say("Time-location chart"))
    else:
        data = new_workbook([flowline_page(report, schedule, flowlines, analysis)], marked=False)
    with errors_in(run.language):
        save_bytes(path, data, overwrite)
    return outcome


def _worked_out(cells: Cells) -> FlowlineOutcome:
    """Schedule a workbook and place its work. Raises PlanError if none of it has a place."""
    inputs = read_inputs(cells)
    run = run_inputs(inputs)
    plan = inputs.plan
    route, stretches, problems = place_activities(cells, inputs.settings, plan.activities)
    if not stretches:
        raise PlanError([Problem("flowline_no_locations"), *problems], run.language)
    run.add_problems(problems)
    if not plan.crews and any(activity.crew for activity in plan.activities):
        place = inputs.settings.places.get("crews", NOWHERE)
        run.add_problems([Problem("flowline_crews_blank", place, severity="note")])

    trades = trades_of(plan.activities)
    tracks = tracks_of(run.schedule, stretches, trades)
    flowlines = Flowlines(route, tracks, clashes_of(run.schedule, route, tracks))
    with errors_in(run.language):
        analysis = analyse_crews(plan, run.schedule, trades)
    analysis = _with_crews_by_trade(analysis, trades)
    warnings = [problem for problem in problems if problem.severity == "warning"]
    return FlowlineOutcome(run, flowlines, analysis, warnings)


def _with_crews_by_trade(analysis: CrewAnalysis, trades: Mapping[str, str]) -> CrewAnalysis:
    """Put the crews of one trade together, with the trades in the order of the rows."""
    ranks = {trade: rank for rank, trade in enumerate(dict.fromkeys(trades.values()))}
    crews = sorted(analysis.crews, key=lambda crew: ranks[trades[crew.activity_ids[0]]])
    return replace(analysis, crews=crews)
