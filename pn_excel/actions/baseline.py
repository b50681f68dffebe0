"""Baseline: store today's dates and costs, to compare later ones with."""

from collections.abc import Callable

from pn_excel.actions.recompute import Run, compute, run_plan, write_results
from pn_excel.engine.updates.baseline import with_baseline
from pn_excel.hosts import Host
from pn_excel.plan import PlanError, Problem
from pn_excel.sheets.results.baseline import baseline_page


def set_baseline(host: Host, confirm: Callable[[str], bool]) -> Run:
    """Store the current dates and costs on the Baseline sheet, and recompute against them.

    If there is a baseline already, `confirm` is given a question. Its refusal raises PlanError.
    """
    before = compute(host)
    report = before.report
    plan = report.plan
    if plan.baseline:
        question = report.say("Replace the stored baseline? This cannot be undone.")
        if not confirm(question):
            raise PlanError([Problem("baseline_exists", plan.places["baseline"])], before.language)
    baselined = with_baseline(plan, before.schedule)
    run = run_plan(baselined, report.options, before.reading_problems, own_titles=report.own_titles)
    run.inputs = before.inputs
    write_results(host, run, [baseline_page(run.report)])
    return run


def stored_line(run: Run) -> str:
    """The sentence that tells the planner that the baseline is stored."""
    if run.report.plan.baseline_costs:
        return run.say(
            "Stored the dates and costs of {count} activities as the baseline.",
            count=len(run.schedule.activities),
        )
    return run.say(
        "Stored the dates of {count} activities as the baseline.",
        count=len(run.schedule.activities),
    )
