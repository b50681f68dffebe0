"""Build the HTML manual from docs/ into pn_excel/manual, whenever pip builds the package.

Installing Sphinx and running it takes up to half a minute. So the built manual keeps a digest of
its sources, and while that is current, neither happens.
"""

import hashlib
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_MANUAL = "pn_excel/manual"
_SOURCE_FOLDERS = ("docs", "templates")  # the manual offers the templates as downloads
_DIGEST_FILE = "sources.sha256"
_PACKAGES_IN_THE_PAGES = ("sphinx", "furo")  # their scripts and styles are shipped


class ManualHook(BuildHookInterface):
    """Hatchling calls `dependencies` to learn what to install, and then `initialize`."""

    def dependencies(self) -> list[str]:
        """The `docs` extra, if the manual needs building."""
        if _is_current(Path(self.root)):
            return []
        return self.metadata.core.optional_dependencies["docs"]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Build the manual if need be, and put it into the wheel although git ignores it."""
        root = Path(self.root)
        if not _is_current(root):
            try:
                _build(root)
            except subprocess.CalledProcessError:
                # The scheduler works without its manual. The tests and the installer demand it.
                shutil.rmtree(root / _MANUAL, ignore_errors=True)
                self.app.display_warning("Sphinx failed, so this package has no manual.")
        build_data["artifacts"].append(f"/{_MANUAL}")


def _is_current(root: Path) -> bool:
    stored = root / _MANUAL / _DIGEST_FILE
    return stored.is_file() and stored.read_text() == _digest_of_sources(root)


def _digest_of_sources(root: Path) -> str:
    files = [root / "hatch_build.py"]
    for folder in _SOURCE_FOLDERS:
        files += [file for file in (root / folder).rglob("*") if file.is_file()]
    digest = hashlib.sha256()
    for file in sorted(files):
        digest.update(file.relative_to(root).as_posix().encode())
        digest.update(file.read_bytes())
    return digest.hexdigest()


def _build(root: Path) -> None:
    """Replace the manual. Raises CalledProcessError if Sphinx fails."""
    manual = root / _MANUAL
    shutil.rmtree(manual, ignore_errors=True)
    with tempfile.TemporaryDirectory() as cache:
        sphinx = [sys.executable, "-m", "sphinx", "--quiet", "--doctree-dir", cache]
        subprocess.run([*sphinx, root / "docs", manual], check=True)
    (manual / "LICENSES.txt").write_text(_licences(), "utf-8")
    # Written last, so that a build that was cut short is done again.
    (manual / _DIGEST_FILE).write_text(_digest_of_sources(root))


def _licences() -> str:
    sections = []
    for name in _PACKAGES_IN_THE_PAGES:
        for file in distribution(name).files or ():
            if file.name.startswith("LICENSE"):
                sections.append(f"{name}\n\n{file.read_text('utf-8')}")
    return "\n\n".join(sections)
