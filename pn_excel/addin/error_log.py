"""The file that keeps the details of an unexpected failure."""

import contextlib
import sys
import traceback
from datetime import datetime
from pathlib import Path

from pn_excel import __version__


def versions() -> str:
    return f"{datetime.now():%Y-%m-%d %H:%M} pn_excel {__version__}, Python {sys.version.split()[0]}, {sys.platform}"


def logged() -> Path:
    """Writes the exception that is being handled."""
    log = Path.home() / "pn_excel-error.log"
    with contextlib.suppress(OSError):
        log.write_text(f"{versions()}\n{traceback.format_exc()}", "utf-8", "replace")
    return log
