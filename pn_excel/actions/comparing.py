"""Compare: say why the finish moved between two versions of a plan, or since a closed period."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pn_excel.actions.importing import read_source
from pn_excel.actions.language import errors_in
from pn_excel.actions.recompute import Run, compute, run_plan, write_results
from pn_excel.actions.replacing import check_report_target
from pn_excel.engine.history.causes import causes_by_period
from pn_excel.engine.history.findings import CausesByPeriod, ClosedPeriod
from pn_excel.engine.history.succession import movement_of
from pn_excel.engine.long_runs import ProgressCallback
from pn_excel.engine.solve import ForwardPass, run_forward_pass
from pn_excel.engine.updates import bridge
from pn_excel.engine.updates.findings import PlanComparison
from pn_excel.hosts import Host
from pn_excel.hosts.file import FileHost, new_workbook
from pn_excel.hosts.saving import save_bytes
from pn_excel.plan import Plan, PlanError, Problem
from pn_excel.plan.dates import is_on_later_day
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.history.store import Store, read_store
from pn_excel.sheets.options import Options
from pn_excel.sheets.page import Page
from pn_excel.sheets.reading.workbook import read_inputs
from pn_excel.sheets.results.changes import changes_page
from pn_excel.sheets.results.comparison import comparison_page
from pn_excel.sheets.results.period_causes import period_causes_page


class _Version(NamedTuple):
    """One version of a plan. Its forward pass has shown that it can be scheduled."""

    plan: Plan
    options: Options
    forward_pass: ForwardPass


class SincePeriod(NamedTuple):
    """How today's plan differs from that of a closed period."""

    period: ClosedPeriod
    compared: PlanComparison


class HistoryComparison(NamedTuple):
    """A plan's comparison with one of its closed periods, and the causes of each period since."""

    run: Run
    since: SincePeriod
    causes: CausesByPeriod

    def pages(self) -> list[Page]:
        """Make its three sheets."""
        say = self.run.report.say
        old_name = say("Period {number}", number=self.since.period.number)
        pages = _pages(self.run, self.since.compared, old_name, say("Now"))
        return [*pages, period_causes_page(self.run.report, self.causes)]


def compare_files(
    old: Path,
    new: Path,
    output: Path | None,
    overwrite: bool,
    project: str | None,
    language: str | None,
    progress: ProgressCallback,
) -> tuple[Run, PlanComparison]:
    """Compare two files, and change neither. `output`, if given, gets the comparison alone."""
    version = _read_version(new, project, language)
    run = run_plan(version.plan, version.options, forward_pass=version.forward_pass)
    compared = _compare_with(old, run, project, progress)
    if output:
        save_pages(run, _pages(run, compared, old.name, new.name), output, overwrite)
    return run, compared


def compare_into(
    host: Host, name: str, old: Path, project: str | None, progress: ProgressCallback
) -> tuple[Run, PlanComparison]:
    """Compare the host's workbook, called `name`, with an `old` file, and add the sheets to it."""
    run = compute(host)
    compared = _compare_with(old, run, project, progress)
    write_results(host, run, _pages(run, compared, old.name, name))
    return run, compared


def compare_with_history(
    cells: Cells, number: int | None, progress: ProgressCallback
) -> HistoryComparison:
    """Compare a workbook's plan with a closed period, by default the last. Nothing is written.

    The causes by period begin with that period or, by default, with the first.
    """
    run = compute(cells)
    with errors_in(run.language):
        store = read_store(cells)
        periods = store.periods()
        if not periods:
            raise PlanError.of("history_nothing_to_compare")
        last = len(periods)
        if number is not None and not 1 <= number <= last:
            raise PlanError.of("history_no_such_period", number=number, last=last)
        since_last = compare_with_stored(store, last, run, progress)
        since = SincePeriod(periods[-1], since_last)
        if number is not None and number != last:
            compared = compare_with_stored(store, number, run, progress)
            since = SincePeriod(periods[number - 1], compared)
    counted = periods if number is None else periods[number - 1 :]
    causes = causes_by_period(counted, run.schedule, movement_of(since_last))
    return HistoryComparison(run, since, causes)


def compare_with_previous(cells: Cells, run: Run, progress: ProgressCallback) -> SincePeriod | None:
    """Compare a run with the last period that was closed before its data date, if any was.

    So the answer is the same before and after the run's own period is closed.
    """
    with errors_in(run.language):
        store = read_store(cells)
        data_date = run.report.plan.data_date
        earlier = [period for period in store.periods() if is_on_later_day(data_date, period.day)]
        if not earlier:
            return None
        period = earlier[-1]
        return SincePeriod(period, compare_with_stored(store, period.number, run, progress))


def compare_with_stored(
    store: Store, number: int, run: Run, progress: ProgressCallback
) -> PlanComparison:
    """Compare the plan of a closed period with that of `run`. Raises PlanError if it cannot be."""
    old = store.plan(number)
    try:
        run_forward_pass(old)
    except PlanError:
        raise PlanError([store.plan_damage_of(number)]) from None
    new = run.report.plan
    renamed = store.renamed_since(number)
    return bridge.compare(old, run.forward_pass, run.schedule, new, progress, renamed)


def save_pages(run: Run, pages: Sequence[Page], output: Path, overwrite: bool) -> None:
    """Write the sheets of a comparison as a workbook of their own."""
    with errors_in(run.language):
        check_report_target(output, overwrite, ".xlsx")
        save_bytes(output, new_workbook(pages), overwrite)


def _compare_with(
    old: Path, run: Run, project: str | None, progress: ProgressCallback
) -> PlanComparison:
    """Compare the plan in the file `old` with that of `run`, which is the new version."""
    with errors_in(run.language):
        old_plan = _read_version(old, project, run.language).plan
        return bridge.compare(old_plan, run.forward_pass, run.schedule, run.report.plan, progress)


def _read_version(path: Path, project: str | None, language: str | None) -> _Version:
    """Read our workbook, or another program's file.

    With two files about, an error says which of them it is in.
    """
    try:
        if path.suffix.lower() in (".xlsx", ".xlsm"):
            return _read_workbook(path, language)
        return _import_version(path, project, language or "en")
    except PlanError as error:
        which_file = Problem("compare_unreadable", values={"file": path.name})
        raise PlanError([which_file, *error.problems], error.language or language or "") from None


def _read_workbook(path: Path, language: str | None) -> _Version:
    inputs = read_inputs(FileHost(path, None, language))
    return _Version(inputs.plan, inputs.options, run_forward_pass(inputs.plan, inputs.problems))


def _import_version(path: Path, project: str | None, language: str) -> _Version:
    imported = read_source(path, project, language=language)
    options = replace(imported.options, language=language)
    return _Version(imported.plan, options, run_forward_pass(imported.plan))


def _pages(run: Run, compared: PlanComparison, old_name: str, new_name: str) -> list[Page]:
    return [
        comparison_page(run.report, compared, (old_name, new_name)),
        changes_page(run.report, compared),
    ]
