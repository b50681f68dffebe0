"""Imports run one way, as docs/architecture.md says."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import pn_excel

PACKAGE = Path(pn_excel.__file__).parent
RESULTS = (
    "engine.results.schedule",
    "engine.results.outline",
    "engine.results.drivers",
    "engine.results.explanation",
    "engine.analysis.dcma.findings",
    "engine.analysis.lp_listing.findings",
    "engine.analysis.sensitivity.findings",
    "engine.analysis.crash.findings",
    "engine.history.findings",
    "engine.analysis.crews.findings",
    "engine.analysis.flowline.findings",
    "engine.levelling.findings",
    "engine.monthly.findings",
    "engine.risk.findings",
    "engine.updates.findings",
    "engine.updates.work_done",
)
BELOW_DOORS = ("plan", "cells", "engine", "examples", "sheets", "hosts", "exchange", "actions")
ALLOWED = {
    "plan": (),
    "engine": ("plan",),
    "examples": ("plan", "engine"),
    "cells": ("plan",),
    "sheets": ("plan", "cells", *RESULTS),
    "hosts": ("plan", "cells", "sheets"),
    "exchange": ("plan", "cells", "engine", "sheets"),
    "actions": BELOW_DOORS,
    "api": BELOW_DOORS,
    "commands": (*BELOW_DOORS, "__version__"),
    "addin": (*BELOW_DOORS, "commands", "__version__"),
    "cli": (*BELOW_DOORS, "commands", "addin", "__version__"),
    "__init__": ("plan", "api"),
    "__main__": ("cli",),
}


def imported(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from (f"{node.module}.{each.name}" for each in node.names)
        elif isinstance(node, ast.Import):
            yield from (each.name for each in node.names)


def forbidden(part, source):
    ours = (
        f"{name.removeprefix('pn_excel.')}."
        for name in imported(source)
        if name.split(".")[0] == "pn_excel"
    )
    return [
        name
        for name in ours
        if not name.startswith(tuple(f"{each}." for each in (part, *ALLOWED[part])))
    ]


@pytest.mark.parametrize(
    "part",
    sorted(
        {file.relative_to(PACKAGE).parts[0].removesuffix(".py") for file in PACKAGE.rglob("*.py")}
    ),
)
def test_imports_run_one_way(part):
    files = list((PACKAGE / part).rglob("*.py")) or [PACKAGE / f"{part}.py"]
    assert {
        file.name: found for file in files if (found := forbidden(part, file.read_text("utf-8")))
    } == {}


def circle_in(sources, package):
    """Among its folders and files.

    `sources` holds the text of each file, by its path in the package.
    """
    needs = {}
    for path, source in sources.items():
        own = Path(path).parts[0].removesuffix(".py")
        inside = (
            name.split(".")[2]
            for name in imported(source)
            if name.startswith(f"pn_excel.{package}.")
        )
        needs.setdefault(own, set()).update(each for each in inside if each != own)
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        return set(error.args[1])
    return set()


@pytest.mark.parametrize("package", ["engine", "sheets", "hosts", "exchange", "actions"])
def test_no_folders_of_a_package_need_each_other(package):
    files = (each for each in (PACKAGE / package).rglob("*.py") if each.name != "__init__.py")
    assert (
        circle_in(
            {each.relative_to(PACKAGE / package): each.read_text("utf-8") for each in files},
            package,
        )
        == set()
    )


def test_a_step_of_the_table_import_needs_only_those_before_it():
    steps = ["lenient", "locate", "columns", "rows", "build", "report"]
    for position, step in enumerate(steps):
        later = tuple(f"pn_excel.exchange.tables.{each}." for each in steps[position + 1 :])
        files = list((PACKAGE / "exchange" / "tables" / step).glob("*.py"))
        names = [name for file in files for name in imported(file.read_text("utf-8"))]
        assert files and [name for name in names if name.startswith(later)] == []


def test_a_circle_is_noticed():
    sources = {
        "lp/a.py": "from pn_excel.engine.time.b import x",
        "time/c.py": "from pn_excel.engine import lp",
    }
    assert circle_in(sources, "engine") == {"lp", "time"}


def test_xlwings_is_imported_only_where_its_exit_hooks_are_kept_out():
    names = {
        name.split(".")[0]
        for file in PACKAGE.rglob("*.py")
        for name in imported(file.read_text("utf-8"))
    }
    assert "swiglpk" in names and "xlwings" not in names


def test_a_wrong_import_is_noticed():
    assert forbidden("sheets", "def f():\n from pn_excel.engine import solve, results") == [
        "engine.solve.",
        "engine.results.",
    ]


def test_the_public_names_are_all_there():
    released = (
        "Activity Calendar Constraint Plan PlanError Problem Relation Schedule Span SpecialDays"
    )
    for name in f"{released} describe read_plan recompute solve".split():
        assert name in pn_excel.__all__ and callable(getattr(pn_excel, name))
