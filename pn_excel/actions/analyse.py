"""Analyse: what a day more or less does to the finish, and where a pause would help."""

from typing import NamedTuple

from pn_excel.actions.recompute import Run, compute, write_results
from pn_excel.engine.analysis.sensitivity import effects
from pn_excel.engine.analysis.sensitivity.findings import Sensitivity
from pn_excel.engine.long_runs import ProgressCallback
from pn_excel.hosts import Host
from pn_excel.sheets.results.analysis import analysis_page, ranked_levers

_MOST_LINES = 10


class AnalysisOutcome(NamedTuple):
    """The sensitivity analysis of a run, with its best ways to shorten the job in words."""

    run: Run
    analysis: Sensitivity
    lines: list[str]


def analyse(host: Host, progress: ProgressCallback) -> AnalysisOutcome:
    """Write the Analysis sheet. It also recomputes, so that all the sheets agree."""
    run = compute(host)
    analysis = effects.analyse(run.forward_pass, run.schedule, progress)
    write_results(host, run, [analysis_page(run.report, run.schedule, analysis)])
    lines = ranked_levers(run.say, run.schedule, analysis)
    return AnalysisOutcome(run, analysis, lines[:_MOST_LINES])
