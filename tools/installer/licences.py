"""One file with the licence of everything that the installer holds."""

import re
import sys
from importlib.metadata import Distribution, distributions
from pathlib import Path

_IS_LICENCE = re.compile(r"(?i)^(licen[cs]e|copying|notice|ofl)")
_GPL = Path("/usr/share/common-licenses/GPL-3")
_INTRODUCTION = """pn_excel comes with the programs below, each under its own licence.

GLPK, inside swiglpk, is under the GNU General Public License, version 3, and igraph under
version 2 or later. Their source is at https://www.gnu.org/software/glpk/ and at the addresses
below, for the versions named here.
The source of pn_excel itself is in python\\Lib\\site-packages\\pn_excel.
Its manual holds scripts and styles of Sphinx and Furo. Their licences are there too, in
manual\\LICENSES.txt.
The installer is made with NSIS, https://nsis.sourceforge.io, which is under the zlib licence."""
_RULE = "=" * 100


def notice(python: Path) -> str:
    """The text of LICENSES.txt, for the Python folder that the installer will hold."""
    package_sections = []
    for package in distributions(path=[str(python / "Lib" / "site-packages")]):
        if package.name != "pn-excel":
            title = f"{package.name} {package.version}"
            package_sections.append(_section(title, *_addresses(package), *_licences(package)))
    runtime_terms = (python / "LICENSE-runtime.txt").read_text("utf-8", "replace")
    sections = [
        _INTRODUCTION,
        _section("Python", (python / "LICENSE.txt").read_text("utf-8")),
        _section("Microsoft Visual C++ runtime", runtime_terms),
        *sorted(package_sections),
        _section("GNU General Public License, version 3", _GPL.read_text("utf-8")),
    ]
    return "\n\n".join(sections)


def _section(title: str, *texts: str) -> str:
    return "\n".join([_RULE, title, _RULE, *texts])


def _addresses(package: Distribution) -> list[str]:
    """The web addresses at which a package's source can be found."""
    return package.metadata.get_all("Home-page", []) + package.metadata.get_all("Project-URL", [])


def _licences(package: Distribution) -> list[str]:
    """The text of a package's licence files, or else the licence that its metadata names."""
    texts = []
    for entry in package.files or ():
        file = Path(str(entry.locate()))
        if _IS_LICENCE.match(entry.name) and file.exists() and file.suffix != ".py":
            texts.append(file.read_text("utf-8", "replace"))
    if texts:
        return texts
    stated = package.metadata.get("License-Expression") or package.metadata.get("License")
    if not stated:
        sys.exit(f"{package.name} states no licence.")
    return [stated]
