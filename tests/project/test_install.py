"""The package works outside the checkout, with no glpsol on the path."""

import os
import shutil
import site
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.manual import assert_is_whole_manual
from tests.support.seeds import sized
from tests.support.tools import tool
from tools.regenerate import ROOT


def check(*command, **options):
    done = subprocess.run(
        [str(each) for each in command], capture_output=True, text=True, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_installed_copy_solves_an_example(origin, tmp_path):
    source, target = tmp_path / "source", tmp_path / "installed"
    for folder in ("pn_excel", "docs", "templates"):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("*.pyc"))
    for name in ("pyproject.toml", "hatch_build.py", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, source)
    pip = [sys.executable, "-m", "pip"]
    if origin == "wheel":
        check(*pip, "wheel", "--no-deps", "-w", tmp_path, source)
        (package,) = tmp_path.glob("*.whl")
    else:
        git = [
            tool("git"),
            "-C",
            source,
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.org",
        ]
        # A clone has no built manual. The usual run saves that time by committing the one that
        # tests/run.sh has just built.
        add = sized(usual=["add", "--force", "."], long=["add", "."])
        for step in (["init"], add, ["commit", "-m", "test"]):
            check(*git, *step)
        package = f"git+{source.as_uri()}"
    check(*pip, "install", "--no-deps", "--target", target, package)
    shutil.rmtree(source, ignore_errors=True)
    assert_is_whole_manual(target / "pn_excel" / "manual")

    # -S skips the link to the checkout that an editable install leaves.
    environment = {
        "PATH": "",
        "PYTHONPATH": os.pathsep.join([str(target), *site.getsitepackages()]),
    }
    command = [sys.executable, "-S", target / "bin" / "pn-excel"]
    where = check(
        sys.executable,
        "-S",
        "-c",
        "import pn_excel; print(pn_excel.__file__)",
        env=environment,
        cwd=tmp_path,
    )
    assert Path(where.strip()).is_relative_to(target)
    check(*command, "new", "plan.xlsx", "--example", "paper", env=environment, cwd=tmp_path)
    assert "Duration: 20 days" in check(
        *command, "solve", "plan.xlsx", env=environment, cwd=tmp_path
    )
