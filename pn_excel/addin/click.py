"""What surrounds every click: finding Excel, leaving it as it was, and turning failures into messages."""

import contextlib
import gc
import sys
import traceback
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import xlwings

from pn_excel import __version__
from pn_excel.actions.live import show_errors
from pn_excel.hosts.excel import Excel
from pn_excel.hosts.live import LiveHost
from pn_excel.plan import NOWHERE, PlanError, Problem
from pn_excel.sheets.language import Language
from pn_excel.sheets.results.problems import in_order

# These are not faults in a plan, so they get a message and leave the book alone.
_NOT_FOR_PROBLEMS = (
    "not_a_plan",
    "newer_format",
    "sheet_protected",
    "workbook_protected",
    "settings_sheet_taken",
    "baseline_exists",
    "file_",
    "cannot_write",
    "model_too_large",
    "diagram_no_",
)


def calling_excel() -> Excel:
    # On Windows the add-in passes its window, which tells two running Excels apart.
    from_window = any(argument.startswith("--hwnd=") for argument in sys.argv)
    return Excel(xlwings.Book.caller().app if from_window else xlwings.apps.active)


def _logged() -> Path:
    log = Path.home() / "pn_excel-error.log"
    with contextlib.suppress(OSError):
        heading = f"{datetime.now():%Y-%m-%d %H:%M} pn_excel {__version__}, Python {sys.version}, {sys.platform}"
        log.write_text(f"{heading}\n{traceback.format_exc()}", "utf-8", "replace")
    return log


def _summary(excel: Excel, error: PlanError, is_listed: bool) -> str:
    say, errors = (
        Language(error.language or excel.language),
        [each for each in in_order(error.problems) if each.severity == "error"],
    )
    lines = [say.line(problem) for problem in errors[: 1 if is_listed else 5]]
    if is_listed:
        lines.append(
            say("Errors in all: {count}. On the Problems sheet, click a cell's address to go to it.", count=len(errors))
        )
    return "\n\n".join(lines)


@contextlib.contextmanager
def click() -> Iterator[Excel]:
    gc.disable()  # as on the command line
    try:
        excel = calling_excel()
    except Exception:
        _logged()
        raise  # the exit code makes the add-in speak
    try:
        yield excel
    except PlanError as error:
        excel.tell(_summary(excel, error, is_listed=False), is_error=True)
    except Exception:
        excel.tell(
            Language(excel.language).message(Problem("unexpected", NOWHERE, {"log": str(_logged())})), is_error=True
        )
    finally:
        gc.enable()


@dataclass
class OpenPlan:
    """An action may leave a line for the status bar, and the role of a sheet to land on."""

    excel: Excel
    host: LiveHost
    status: str = ""
    lands_on: str = ""


@contextlib.contextmanager
def open_plan(excel: Excel) -> Iterator[OpenPlan]:
    plan, failure = OpenPlan(excel, LiveHost(excel, excel.app.books.active)), None
    with excel.undisturbed():
        try:
            yield plan
        except PlanError as error:
            if any(problem.key.startswith(_NOT_FOR_PROBLEMS) for problem in error.problems):
                raise
            failure, plan.lands_on = error, "problems"
            try:
                show_errors(plan.host, error)
            except PlanError as obstacle:
                raise PlanError([*obstacle.problems, *error.problems], error.language) from None
    plan.host.show(plan.lands_on)
    if failure:
        excel.tell(_summary(excel, failure, is_listed=True), is_error=True)
    elif plan.status:
        excel.show_status(plan.status)
