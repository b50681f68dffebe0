"""The History sheet of a run, which Close period and Progress both write."""

from collections.abc import Sequence

from pn_excel.actions.recompute import Run
from pn_excel.engine.history.causes import causes_by_period
from pn_excel.engine.history.findings import ClosedPeriod
from pn_excel.sheets.page import Page
from pn_excel.sheets.results.history import history_page


def history_sheet(run: Run, periods: Sequence[ClosedPeriod]) -> Page:
    """Make the History sheet, in the language and the date style of `run`."""
    causes = causes_by_period(periods, run.schedule) if periods else None
    return history_page(run.report, periods, causes)
