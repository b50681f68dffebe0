"""What surrounds every click: finding Excel, and turning failures into messages."""

import contextlib
import gc
import sys
import traceback
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

import xlwings

from pn_excel import __version__
from pn_excel.commands.common.open_plan import tell_errors
from pn_excel.hosts.excel import Excel
from pn_excel.plan import NOWHERE, PlanError, Problem
from pn_excel.sheets.language import Language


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
        tell_errors(excel, error, is_listed=False)
    except Exception:
        excel.tell(
            Language(excel.language).message(Problem("unexpected", NOWHERE, {"log": str(_logged())})), is_error=True
        )
    finally:
        gc.enable()
