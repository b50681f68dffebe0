"""Progress: measure the earned value, and draw the S-curve."""

from collections.abc import Sequence
from typing import NamedTuple

from pn_excel.actions.history_sheet import history_sheet
from pn_excel.actions.language import errors_in
from pn_excel.actions.recompute import Run, run_inputs, write_results
from pn_excel.engine.history.findings import ClosedPeriod
from pn_excel.engine.updates.earned import earned_value
from pn_excel.engine.updates.findings import EarnedValue, ReportedPoint
from pn_excel.hosts import Host
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.history.store import read_periods
from pn_excel.sheets.reading.actual_costs import read_actual_costs
from pn_excel.sheets.reading.workbook import read_inputs
from pn_excel.sheets.results.s_curve import progress_page


class Progress(NamedTuple):
    """A fresh schedule, its earned value, and the periods that were closed before."""

    run: Run
    earned_value: EarnedValue
    periods: Sequence[ClosedPeriod]


def measure_progress(cells: Cells) -> Progress:
    """Schedule a workbook and work out its earned value, without writing anything."""
    inputs = read_inputs(cells).using("physical_percent")
    run = run_inputs(inputs)
    with errors_in(inputs.options.language):
        periods = read_periods(cells)
        reported = [ReportedPoint(period.data_date, period.earned) for period in periods]
        earned = earned_value(run.schedule, inputs.plan, read_actual_costs(inputs), reported)
    return Progress(run, earned, periods)


def show_progress(host: Host) -> Progress:
    """Write the Progress sheet, and recompute. History is drawn anew, in today's language."""
    progress = measure_progress(host)
    run = progress.run
    pages = [progress_page(run.report, run.schedule, progress.earned_value)]
    if progress.periods:
        pages.append(history_sheet(run, progress.periods))
    write_results(host, run, pages)
    return progress
