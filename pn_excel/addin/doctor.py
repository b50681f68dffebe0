"""Check each link between a click and a schedule, and say how to mend it."""

import os
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, NamedTuple

from pn_excel import __version__
from pn_excel.addin import install, windows_rules
from pn_excel.addin.build import settings_of
from pn_excel.addin.sources import vba_fingerprint
from pn_excel.addin.spare import control, records
from pn_excel.plan import Problem
from pn_excel.sheets.language import Language

_TRIAL_SECONDS = 120
_SYSTEMS_WITH_EXCEL = ("win32", "darwin")

# A small program for each library, which uses it and prints its version. Each runs in a process of
# its own, since compiled code that is broken can take Python down with it.
TRIALS = {
    "GLPK": (
        "import swiglpk; from pn_excel import solve;"
        "from pn_excel.examples.paper import precedence_network;"
        "days = solve(precedence_network()).duration;"
        "assert days == 20, f'{days} days, not 20';"
        "print(swiglpk.glp_version())"
    ),
    "calamine": (
        "import python_calamine; from importlib.metadata import version;"
        "print(version('python-calamine'))"
    ),
    "igraph": (
        "from pn_excel.sheets.diagram.placement import igraph;"
        "igraph.Graph(2, [(0, 1)], True).layout_sugiyama();"
        "print(igraph.__version__)"
    ),
    "Pillow": (
        "import PIL, PIL.ImageFont as fonts;"
        "fonts.load_default(10).getlength('a');"
        "print(PIL.__version__)"
    ),
    "PDF": (
        "from pn_excel.sheets.printing import fpdf, pdf;"
        "from pn_excel.sheets.scene import Scene, TextLabel;"
        "pdf.write_pdf([Scene(9, 9, labels=[TextLabel(0, 0, 'a', 9, '000000')])], '');"
        "print(fpdf.__version__)"
    ),
    "numpy": "import numpy; print(numpy.__version__)",
    "OR-Tools": (
        "import ortools; from ortools.sat.python.cp_model import CpModel, CpSolver;"
        "CpSolver().solve(CpModel());"
        "print(ortools.__version__)"
    ),
    "xlwings": (
        "from pn_excel.addin.build import build, Language; build(Language());"
        "from pn_excel.hosts.connection import load_xlwings;"
        "print(load_xlwings().__version__)"
    ),
}


class CheckResult(NamedTuple):
    """One line of the doctor's report."""

    subject: str
    passed: bool
    text: str  # what was found, or how to mend it

    def __str__(self) -> str:
        mark = "ok  " if self.passed else "FAIL"
        return f"{mark}  {self.subject}: {self.text}"


class _Verdict(NamedTuple):
    """What one check found: a `CheckResult` that has no subject yet."""

    passed: bool
    text: str


def run_checks(say: Language) -> list[CheckResult]:
    """Check Python, each library, Excel, the add-in and the spare, even after one has failed."""
    checks: dict[str, Callable[[Language], _Verdict]] = {"Python": _check_python}
    for library, code in TRIALS.items():
        checks[library] = partial(_check_library, code)
    checks["Excel"] = _check_excel
    checks["Add-in"] = _check_addin
    checks["Spare"] = _check_spare

    results = []
    for subject, check in checks.items():
        try:
            verdict = check(say)
        except Exception as error:  # whatever is broken, the planner still gets a remedy
            verdict = _failed(say, "part_missing", reason=f"{type(error).__name__}: {error}")
        results.append(CheckResult(subject, verdict.passed, verdict.text))
    return results


def _passed(text: str) -> _Verdict:
    return _Verdict(True, text)


def _failed(say: Language, key: str, **values: object) -> _Verdict:
    """The verdict of a failed check. Its text is the message of the problem with this `key`."""
    return _Verdict(False, say.message(Problem(key, values=values)))


def _check_python(say: Language) -> _Verdict:
    if "WindowsApps" in sys.base_prefix:
        return _failed(say, "store_python")
    python_version = sys.version.split()[0]
    return _passed(f"{python_version}, pn_excel {__version__}")


def _check_library(code: str, say: Language) -> _Verdict:
    """Run one of the trials in a new Python, and report what it prints or its last complaint."""
    # Through files, since a console's host may inherit a pipe and never close it.
    with TemporaryFile() as stdout, TemporaryFile() as stderr:
        process = subprocess.run(
            [install.console_python(), "-P", "-X", "utf8", "-c", code],
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            timeout=_TRIAL_SECONDS,
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        printed = _text_in(stdout)
        complaints = _text_in(stderr).splitlines()
    if process.returncode == 0:
        return _passed(printed)
    reason = complaints[-1] if complaints else str(process.returncode)
    return _failed(say, "part_missing", reason=reason)


def _text_in(file: IO[bytes]) -> str:
    file.seek(0)
    return file.read().decode(errors="replace").strip()


def excel_is_present(system: str) -> bool:
    """Whether Excel is installed: in an Applications folder on macOS, or else in the registry."""
    if system == "darwin":
        roots = (Path("/"), Path.home())
        return any((root / "Applications" / "Microsoft Excel.app").exists() for root in roots)
    version = windows_rules.registry_value("HKEY_CLASSES_ROOT", r"Excel.Application\CurVer", "")
    return version is not None


def _check_excel(say: Language) -> _Verdict:
    system = install.system()
    if system not in _SYSTEMS_WITH_EXCEL:
        return _passed(
            say("There is no Excel for this system, so no ribbon. The commands work without it.")
        )
    if not excel_is_present(system):
        return _failed(say, "excel_not_found")
    if system == "win32":
        obstacle = windows_rules.obstacle()
        if obstacle:
            return _failed(say, obstacle)
    return _passed(say("installed"))


def _check_addin(say: Language) -> _Verdict:
    """Check that the add-in is installed, is of this release, and starts this Python."""
    if install.system() not in _SYSTEMS_WITH_EXCEL:
        return _passed(say("It is not needed without Excel."))
    files = install.installed_files()
    if not all(file.exists() for file in files):
        return _failed(say, "addin_missing")
    addin, *_ = files
    settings = settings_of(addin.read_bytes())
    if settings.get("version") != __version__ or settings.get("vba") != vba_fingerprint():
        return _failed(say, "addin_outdated")
    if settings.get("python") != install.console_python():
        return _failed(say, "addin_other_python", python=str(settings.get("python")))
    return _passed(f"{__version__}, {addin.parent}")


def _check_spare(say: Language) -> _Verdict:
    """Say whether a Python is kept ready for the next click, and whether the last could start."""
    if install.system() not in _SYSTEMS_WITH_EXCEL:
        return _passed(say("It is not needed without Excel."))
    if not records.is_turned_on():
        return _passed(say("Off. Each click starts Python afresh."))
    failure = control.last_failure()
    if failure:
        return _failed(say, "spare_failed", reason=failure)
    count = len(control.running_spares())
    return _passed(say("On. Pythons waiting for a click: {count}.", count=count))
