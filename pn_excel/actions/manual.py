"""Open the HTML manual, which hatch_build.py puts into the package, in the planner's browser."""

import os
import sys
import webbrowser
from pathlib import Path

MANUAL = Path(__file__).parents[1] / "manual"
_FIRST_PAGES = {"en": "index.html", "ja": "getting-started-ja.html"}


def first_page(language: str) -> Path:
    """The page at which the manual opens. It is missing in a checkout that pip has not built."""
    return MANUAL / _FIRST_PAGES[language]


def open_in_browser(page: Path) -> bool:
    """Show a page, and return whether the system had a program for it."""
    if sys.platform == "win32":
        # By its path and not its URL, in which a Japanese user's name would be escaped.
        try:
            os.startfile(page)
        except OSError:
            return False
        return True
    return webbrowser.open(page.as_uri())
