"""Check each link between a click and a schedule, and say how to mend it."""

import sys
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from pn_excel import __version__

_REINSTALL = "Install pn_excel again, as in the README."
_INSTALL_ADDIN = "Close Excel and run: pn-excel addin install"


class Finding(NamedTuple):
    subject: str
    is_well: bool
    text: str


def _python() -> tuple[bool, str]:
    if "WindowsApps" in sys.base_prefix:
        return False, "This Python is from the Microsoft Store and cannot install the add-in. Use one from python.org."
    return True, f"{sys.version.split()[0]} with pn_excel {__version__}"


def _glpk() -> tuple[bool, str]:
    import swiglpk

    from pn_excel.engine.solve import solve
    from pn_excel.examples.paper import precedence_network

    if (days := solve(precedence_network()).duration) != 20:
        return False, f"It gives {days} days for the paper's example, not 20. {_REINSTALL}"
    return True, f"{swiglpk.glp_version()} solves the paper's example"


def _xlwings() -> tuple[bool, str]:
    from pn_excel.addin.build import build
    from pn_excel.sheets.language import Language

    build(Language())
    return True, str(import_module("xlwings").__version__)


def excel_is_present(system: str) -> bool:
    if system == "darwin":
        return any((root / "Applications" / "Microsoft Excel.app").exists() for root in (Path("/"), Path.home()))
    registry = import_module("winreg")
    try:
        return bool(registry.QueryValue(registry.HKEY_CLASSES_ROOT, r"Excel.Application\CurVer"))
    except OSError:
        return False


def _excel() -> tuple[bool, str]:
    from pn_excel.addin.install import system

    if system() not in ("win32", "darwin"):
        return True, "There is no Excel for this system, so no ribbon. The commands work without it."
    if not excel_is_present(system()):
        return False, "It was not found. Install desktop Excel: the ribbon does not run in a browser."
    return True, "installed"


def _addin() -> tuple[bool, str]:
    from pn_excel.addin.install import installed_files, system
    from pn_excel.hosts.file import FileHost

    if system() not in ("win32", "darwin"):
        return True, "It is not needed without Excel."
    files = installed_files()
    if not all(file.exists() for file in files):
        return False, f"It is not installed. {_INSTALL_ADDIN}"
    (settings,) = FileHost(files[0]).read({"Settings": 10})
    built, python = settings.rows[0][1], settings.rows[1][1]
    if built != __version__:
        return False, f"It is from pn_excel {built}, not {__version__}. {_INSTALL_ADDIN}"
    if python != sys.executable:
        return False, f"It starts another Python, {python}. {_INSTALL_ADDIN}"
    return True, f"{built} in {files[0].parent}"


def findings() -> Iterator[Finding]:
    checks: dict[str, Callable[[], tuple[bool, str]]] = {
        "Python": _python,
        "GLPK": _glpk,
        "xlwings": _xlwings,
        "Excel": _excel,
        "Add-in": _addin,
    }
    for subject, check in checks.items():
        try:
            yield Finding(subject, *check())
        except Exception as error:  # whatever is broken, the planner still gets a remedy
            remedy = _INSTALL_ADDIN if check is _addin else _REINSTALL
            yield Finding(subject, False, f"It does not work ({type(error).__name__}: {error}). {remedy}")
