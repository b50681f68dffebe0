"""Check: review the schedule before it is handed to a client."""

from typing import NamedTuple

from pn_excel.actions.language import errors_in
from pn_excel.actions.recompute import Run, run_plan, write_results
from pn_excel.engine.analysis.dcma.checks import run_checks, without_future_actuals
from pn_excel.engine.analysis.dcma.findings import CheckResult
from pn_excel.hosts import Host
from pn_excel.sheets.reading.workbook import read_inputs
from pn_excel.sheets.results.check import check_page, summary_lines


class CheckOutcome(NamedTuple):
    """The result of each check of a run, as records and in words."""

    run: Run
    findings: list[CheckResult]
    lines: list[str]


def check(host: Host) -> CheckOutcome:
    """Write the Check sheet, and recompute.

    Actual dates in the future are left out of the plan that is checked. That schedule is not the
    planner's, so then only the Check sheet is written.
    """
    inputs = read_inputs(host)
    plan, future_actuals = without_future_actuals(inputs.plan)
    run = run_plan(plan, inputs.options, inputs.problems, own_titles=inputs.own_titles)
    findings = run_checks(run.forward_pass, run.schedule, inputs.options.thresholds, future_actuals)
    page = check_page(run.report, run.schedule, findings)
    is_planners_schedule = plan is inputs.plan
    if is_planners_schedule:
        run.inputs = inputs
        write_results(host, run, [page])
    else:
        with errors_in(run.language):
            host.write([page], {})
    return CheckOutcome(run, findings, summary_lines(run.say, findings))
