"""Surround a button's work on the open plan: restore Excel, and show the outcome or errors."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from pn_excel.plan import Place, PlanError
from pn_excel.sheets.language import Language

if TYPE_CHECKING:
    from pn_excel.actions.recompute import Run
    from pn_excel.engine.long_runs import ProgressCallback
    from pn_excel.hosts.excel import Excel

# A refusal is an error that is no fault in the plan, such as a protected sheet. It gets a message
# box, and the workbook is left alone. These are the prefixes of the problem keys of refusals.
_REFUSAL_PREFIXES = (
    "not_a_plan",
    "newer_format",
    "sheet_protected",
    "workbook_protected",
    "settings_sheet_taken",
    "shift_held",
    "edit_",
    "nothing_to_undo",
    "undo_",
    "file_",
    "history_",
    "cannot_write",
)
_MOST_ERRORS_TOLD = 5
_PROGRESS_SECONDS = 0.5  # between updates of the status bar


class OpenPlan:
    """The workbook in which a button was clicked, and what the button wants shown afterwards."""

    def __init__(self, excel: Excel) -> None:
        from pn_excel.hosts.live import LiveHost

        self._excel = excel
        self.host = LiveHost(excel, excel.clicked_book())
        self.status = ""  # a line for the status bar
        self.lands_on = ""  # the role of the sheet to show
        self.warnings: list[str] = []  # for a message box

    def warn_of_pdf(self, run: Run) -> None:
        """Have the planner told what a PDF lacks, such as its logo, since no sheet lists that."""
        problems = run.schedule.problems
        self.warnings += [run.say.line(fault) for fault in problems if fault.key.startswith("pdf_")]

    def land_on_cell(self, place: Place) -> None:
        """Select a cell of an input sheet, and show no sheet of ours."""
        from pn_excel.hosts.xlsx.addresses import cell_position

        row, column = cell_position(place.cell)
        self.host.select(place.sheet, [row], column)
        self.lands_on = ""

    def progress(self) -> ProgressCallback:
        """Make a callback that shows how far a long run has got, in the status bar."""
        from pn_excel.engine.long_runs import throttled

        return throttled(self._show_percent, seconds=_PROGRESS_SECONDS)

    def _show_percent(self, percent: int) -> None:
        self._excel.show_progress(f"{percent}%")


def tell_errors(excel: Excel, error: PlanError, is_listed: bool) -> None:
    """Show the first errors in a message box.

    `is_listed` says that the Problems sheet has them all. The box then shows one, and points there.
    """
    from pn_excel.sheets.results.problems import sorted_problems

    say = Language(error.language or excel.language)
    errors = [problem for problem in sorted_problems(error.problems) if problem.severity == "error"]
    most = 1 if is_listed else _MOST_ERRORS_TOLD
    lines = [say.line(problem) for problem in errors[:most]]
    if is_listed:
        pointer = say(
            "Errors in all: {count}. On the Problems sheet, click a cell's address to go to it.",
            count=len(errors),
        )
        lines.append(pointer)
    excel.tell("\n\n".join(lines), is_error=True)


@contextmanager
def open_plan(excel: Excel, refusals: tuple[str, ...] = ()) -> Iterator[OpenPlan]:
    """Give a button the clicked workbook. Errors in its plan are listed on the Problems sheet.

    An error that is no fault in the plan, a refusal, is raised again and not listed. `refusals` are
    the prefixes of the problem keys of this button's own, such as "compare_".
    """
    from pn_excel.actions.live import show_errors
    from pn_excel.hosts.saving import before_each_save

    def offer_to_stop() -> None:
        excel.show_progress(excel.say("Writing the file"))

    plan = OpenPlan(excel)
    failure = None
    with excel.updates_suspended(), before_each_save(offer_to_stop):
        try:
            yield plan
        except PlanError as error:
            if any(
                problem.key.startswith(_REFUSAL_PREFIXES + refusals) for problem in error.problems
            ):
                raise
            failure = error
            plan.lands_on = "problems"
            try:
                first_error = show_errors(plan.host, error)
            except PlanError as obstacle:
                # The Problems sheet cannot be written. Say why, and then what it would have listed.
                raise PlanError([*obstacle.problems, *error.problems], error.language) from None
            if first_error:
                plan.land_on_cell(first_error)
    plan.host.show(plan.lands_on)
    if failure:
        tell_errors(excel, failure, is_listed=True)
    elif plan.status:
        excel.show_status(plan.status)
    if plan.warnings:
        excel.tell("\n\n".join(plan.warnings))
