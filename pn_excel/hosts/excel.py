"""A running Excel, through those xlwings calls that exist on both Windows and macOS.

What xlwings lacks on either comes from the add-in's PnService module.
"""

import contextlib
import sys
import tempfile
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from pn_excel.plan import PlanError
from pn_excel.sheets.language import Language

ADDIN_NAME = "pn_excel.xlam"
_TITLE = "pn_excel"
# On macOS Excel opens files from its own container without asking for access.
_MAC_CONTAINER = "Library/Containers/com.microsoft.Excel/Data"


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    container = Path.home() / _MAC_CONTAINER
    parent = container if sys.platform == "darwin" and container.is_dir() else None
    with tempfile.TemporaryDirectory(prefix="pn_excel_", dir=parent, ignore_cleanup_errors=True) as folder:
        yield Path(folder)


class Excel:
    def __init__(self, app: Any) -> None:
        self.app = app

    def service(self, name: str, *arguments: object) -> Any:
        return self.app.macro(f"'{ADDIN_NAME}'!{name}")(*arguments)

    @cached_property
    def language(self) -> str:
        """The ribbon's."""
        return str(self.service("PnLanguage"))

    def tell(self, text: str, is_error: bool = False) -> None:
        self.app.alert(text, _TITLE, "ok", "critical" if is_error else "info")

    def confirm(self, question: str) -> bool:
        updating, self.app.screen_updating = self.app.screen_updating, True  # or the box would leave trails
        try:
            return bool(self.app.alert(question, _TITLE, "yes_no") == "yes")
        finally:
            self.app.screen_updating = updating

    def show_status(self, text: str) -> None:
        """For a few seconds."""
        self.service("PnShowStatus", text[:250])

    def open_as_new(self, workbook: bytes, name: str) -> None:
        """Unsaved, as after File, New."""
        with scratch_folder() as folder:
            (folder / f"{name}.xlsx").write_bytes(workbook)
            self.service("PnOpenAsNew", str(folder / f"{name}.xlsx"))

    @contextlib.contextmanager
    def copy_of(self, book: str) -> Iterator[Path]:
        """An open book as a file of the same name, with its unsaved changes."""
        with scratch_folder() as folder:
            copy = folder / (book if "." in book else f"{book}.xlsx")
            self.service("PnSaveCopy", book, str(copy))
            yield copy

    def ask_text(self, question: str) -> str:
        return str(self.service("PnAskText", question[:1000]) or "").strip()

    def ask_file(self, title: str) -> Path | None:
        """None if the planner cancels."""
        return _local(self.service("PnAskOpen", title))

    def ask_target(self, title: str, ending: str, suggestion: str = "Schedule") -> Path | None:
        """A file that is new, or that the planner has agreed to replace."""
        path = _local(self.service("PnAskSave", title, f"{suggestion}.{ending}"))
        if path and path.suffix.lower() != f".{ending}":
            path = path.with_name(f"{path.name.rstrip('.')}.{ending}")
        if path and path.exists() and not self.confirm(Language(self.language)("Replace {file}?", file=path.name)):
            return None
        return path

    @contextlib.contextmanager
    def undisturbed(self) -> Iterator[None]:
        """Work unseen, then leave Excel's modes and the selection as they were, whatever happens."""
        app, book = self.app, self.app.books.active
        with contextlib.ExitStack() as restore:
            for setting, value in (("screen_updating", False), ("enable_events", False), ("calculation", "manual")):
                restore.callback(setattr, app, setting, getattr(app, setting))
                setattr(app, setting, value)
            sheet = selection = None
            with contextlib.suppress(Exception):  # a chart sheet has neither
                sheet = book.sheets.active
                selection = app.selection
            restore.callback(_return_to, book, sheet, selection)
            yield


def _return_to(book: Any, sheet: Any, selection: Any) -> None:
    # Protection may forbid selecting, and xlwings refuses if another Excel is in front. Neither may hide the result.
    with contextlib.suppress(Exception):
        book.activate()
        if sheet is not None:
            sheet.activate()
        if selection is not None:
            selection.select()


def _local(chosen: str | None) -> Path | None:
    if chosen and "://" in chosen:
        raise PlanError.of("online_location")
    return Path(chosen) if chosen else None
