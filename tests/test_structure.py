"""Imports run one way, as docs/architecture.md says."""

import ast
from pathlib import Path

import pytest

import pn_excel

PACKAGE = Path(pn_excel.__file__).parent
RESULTS = (
    "engine.results.schedule",
    "engine.results.outline",
    "engine.analysis.findings",
    "engine.analysis.levelling_findings",
    "engine.analysis.risk_findings",
    "engine.analysis.update_findings",
)
BELOW_DOORS = ("plan", "engine", "examples", "sheets", "hosts", "exchange", "actions")
ALLOWED = {
    "plan": (),
    "engine": ("plan",),
    "examples": ("plan", "engine"),
    "sheets": ("plan", *RESULTS),
    "hosts": ("plan", "sheets"),
    "exchange": ("plan", "engine", "sheets"),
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
    ours = (f"{name.removeprefix('pn_excel.')}." for name in imported(source) if name.split(".")[0] == "pn_excel")
    return [name for name in ours if not name.startswith(tuple(f"{each}." for each in (part, *ALLOWED[part])))]


@pytest.mark.parametrize(
    "part", sorted({file.relative_to(PACKAGE).parts[0].removesuffix(".py") for file in PACKAGE.rglob("*.py")})
)
def test_imports_run_one_way(part):
    files = list((PACKAGE / part).rglob("*.py")) or [PACKAGE / f"{part}.py"]
    assert {file.name: found for file in files if (found := forbidden(part, file.read_text("utf-8")))} == {}


def test_xlwings_is_imported_only_where_its_exit_hooks_are_kept_out():
    names = {name.split(".")[0] for file in PACKAGE.rglob("*.py") for name in imported(file.read_text("utf-8"))}
    assert "swiglpk" in names and "xlwings" not in names


def test_a_wrong_import_is_noticed():
    assert forbidden("sheets", "def f():\n from pn_excel.engine import solve, results") == [
        "engine.solve.",
        "engine.results.",
    ]


def test_the_public_names_are_all_there():
    released = "Activity Calendar Constraint Plan PlanError Problem Relation Schedule Span SpecialDays"
    for name in f"{released} describe read_plan recompute solve".split():
        assert name in pn_excel.__all__ and callable(getattr(pn_excel, name))
