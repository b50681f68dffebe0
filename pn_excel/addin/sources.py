"""The add-in's VBA and launch scripts, as they lie in the package."""

import shlex
from hashlib import sha256
from importlib.resources import files
from pathlib import Path

_MODULES = ("PnRibbon", "PnClick", "PnService", "PnReading", "PnRefilling")


def _text(folder: str, name: str) -> str:
    return (files("pn_excel.addin") / folder / name).read_text("ascii")


def vba_sources() -> dict[str, str]:
    return {name: _text("vba", f"{name}.bas") for name in _MODULES}


def vba_fingerprint() -> str:
    """By which Python knows that the add-in that calls it offers what it will ask for."""
    return sha256("".join(vba_sources().values()).encode()).hexdigest()[:12]


def mac_shell_script(python: str, state: Path) -> str:
    values = {"@PYTHON@": python, "@STATE@": str(state), "@VBA@": vba_fingerprint()}
    script = _text("mac", "pn_excel.sh")
    for mark, value in values.items():
        script = script.replace(mark, shlex.quote(value))
    return script


def mac_apple_script() -> str:
    """Through it Excel leaves its sandbox."""
    return _text("mac", "pn_excel.applescript")
