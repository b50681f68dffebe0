"""Load xlwings. Nothing else may import it, because of what importing it does besides."""

import atexit
import contextlib
import functools
import os
import sys
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from pn_excel.plan.loading import without_optional_imports

_MOST_COM_ATTEMPTS = 20_000  # by default a refused call is tried again for ever
_NO_TIMEOUT = -1
# The library through which xlwings reaches Excel, by platform.
_BRIDGE_LIBRARIES = {"win32": "pywin32", "darwin": "appscript"}


@functools.cache
def load_xlwings() -> Any:
    """Import xlwings without its exit hooks, and set it up for this platform.

    Raises ImportError if, on Windows or macOS, it cannot reach Excel.
    """
    if sys.platform == "win32":
        _move_com_cache()
    # xlwings.pro is its paid part, which looks for a licence.
    with _without_xlwings_exit_hooks(), without_optional_imports("xlwings.pro"):
        xlwings = import_module("xlwings")
    _check_excel_engine(xlwings)

    if sys.platform == "win32":
        xlwings._xlwindows.N_COM_ATTEMPTS = _MOST_COM_ATTEMPTS
    if sys.platform == "darwin":
        _wait_without_limit(import_module("appscript.reference").Command)
    return xlwings


@contextlib.contextmanager
def _without_xlwings_exit_hooks() -> Iterator[None]:
    """Ignore the exit hooks that xlwings registers inside the block, and pass on all others.

    On Windows its hooks kill each Excel that shows no workbook, such as one with a file in
    Protected View. On macOS they run any macro that is called CleanUp.
    """
    real_register = atexit.register

    def register(function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
        module_name = str(getattr(function, "__module__", ""))
        if module_name.startswith("xlwings"):
            return function
        return real_register(function, *arguments, **keywords)

    atexit.register = register
    try:
        yield
    finally:
        atexit.register = real_register


def _check_excel_engine(xlwings: Any) -> None:
    """Raise ImportError if xlwings has no engine for Excel on a platform that should have one.

    xlwings passes over an engine that does not load, and would fail later with no word of why.
    """
    bridge_library = _BRIDGE_LIBRARIES.get(sys.platform)
    if bridge_library is None:
        return
    engine_names = [engine.name for engine in xlwings.engines]
    if "excel" not in engine_names:
        raise ImportError(f"xlwings could not load {bridge_library}")


def _move_com_cache() -> None:
    """Keep pywin32's generated code out of the temporary folder.

    Windows cleans that folder from time to time. With part of the code gone, every call fails.
    """
    win32com: Any = import_module("win32com")
    version = f"{sys.version_info.major}.{sys.version_info.minor}"
    folder = Path(os.environ["LOCALAPPDATA"], "pn_excel", f"com-{version}")
    win32com.__gen_path__ = str(folder)
    win32com.gen_py.__path__ = [str(folder)]


def _wait_without_limit(command_class: Any) -> None:
    """Make appscript's commands wait for ever, unless they are given a timeout.

    An Apple event gives up after a minute, and a planner may take longer to find a file or read a
    message.
    """
    send = command_class.__call__

    def send_without_timeout(command: object, *arguments: object, **keywords: object) -> object:
        keywords.setdefault("timeout", _NO_TIMEOUT)
        return send(command, *arguments, **keywords)

    command_class.__call__ = send_without_timeout
