"""Time and cost: the cheapest way to shorten the project."""

from datetime import date
from typing import NamedTuple

from pn_excel.actions.language import errors_in
from pn_excel.actions.recompute import Run, compute, write_results
from pn_excel.engine.analysis.crash.findings import TimeCost
from pn_excel.engine.analysis.crash.time_cost import time_cost
from pn_excel.engine.long_runs import ProgressCallback
from pn_excel.hosts import Host
from pn_excel.plan import PlanError, When
from pn_excel.sheets.results.crash import crash_page, headlines


class CrashOutcome(NamedTuple):
    """The time-cost trade-off of a run, with its main results in words."""

    run: Run
    trade_off: TimeCost
    lines: list[str]


def crash(host: Host, target: When | None, progress: ProgressCallback) -> CrashOutcome:
    """Write the Time and cost sheet. It also recomputes, so that all the sheets agree.

    `target` is the finish to aim for. With none, it is the plan's deadline.
    """
    run = compute(host)
    with errors_in(run.language):
        if isinstance(target, date):
            _check_target_date(run, target)
        if target is None:
            target = run.report.plan.deadline
        trade_off = time_cost(run.forward_pass, target, progress)
    run.add_problems(trade_off.problems)
    write_results(host, run, [crash_page(run.report, run.schedule, trade_off)])
    return CrashOutcome(run, trade_off, headlines(run.say, run.schedule, trade_off))


def _check_target_date(run: Run, target: date) -> None:
    """Raise PlanError if the plan has no dates, or starts after `target`."""
    if not run.report.is_dated:
        raise PlanError.of("target_needs_start")
    start = run.report.plan.start
    if start and target.toordinal() < start.toordinal():
        raise PlanError.of("target_before_start", date=target)
