"""A running Excel, through those xlwings calls that exist on both Windows and macOS.

What xlwings lacks on either, or does unsafely, comes from the add-in's PnService module. A request
to it is one string: a name and its arguments, with tabs between. The answer is "=" and a value, or
"!" and an error.

xlwings is loaded late and has no type annotations, so its objects are `Any` here.
"""

import contextlib
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from pn_excel.hosts.escape_key import watch_escape
from pn_excel.hosts.shift_key import is_shift_down
from pn_excel.plan import PlanError
from pn_excel.sheets.language import Language

ADDIN_NAME = "pn_excel.xlam"
_DIALOG_TITLE = "pn_excel"
# On macOS Excel opens files from its own container without asking for access.
_MAC_CONTAINER = "Library/Containers/com.microsoft.Excel/Data"

# In characters.
_LONGEST_STATUS = 250
_LONGEST_QUESTION = 1000

_SHIFT_POLL_SECONDS = 0.1
_MOST_SHIFT_POLLS = 200  # Sticky Keys can hold the key down for ever


class Stopped(Exception):
    """The planner clicked Stop or pressed Esc."""


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """Make a temporary folder whose files Excel may open, and delete it after the block."""
    container = Path.home() / _MAC_CONTAINER
    parent = None
    if sys.platform == "darwin" and container.is_dir():
        parent = container
    with tempfile.TemporaryDirectory(
        prefix="pn_excel_", dir=parent, ignore_cleanup_errors=True
    ) as folder:
        yield Path(folder)


def _encode_field(value: object) -> str:
    """Write one field of a request, with ~ escapes in place of its tabs and line breaks."""
    if value is True:
        return "1"
    if value is False:
        return ""
    return str(value).replace("~", "~0").replace("\t", "~1").replace("\n", "~2").replace("\r", "~3")


def decode_field(text: str) -> str:
    """Undo the ~ escapes in one field of an answer: "a~1b" has a tab between a and b."""
    return text.replace("~1", "\t").replace("~2", "\n").replace("~3", "\r").replace("~0", "~")


def join_fields(fields: Iterable[object]) -> str:
    """Write values as the add-in reads them: escaped, with tabs between."""
    return "\t".join(_encode_field(field) for field in fields)


def split_fields(text: str) -> list[str]:
    """Read the values that the add-in has joined with tabs."""
    return [decode_field(field) for field in text.split("\t")]


class View(NamedTuple):
    """What a book shows, in the add-in's words. A part that is "" is left as it is."""

    sheet: str
    areas: str = ""  # those selected, as "B2:B4 B7"
    active_cell: str = ""
    first_row: str = ""  # of those in sight, below any frozen ones
    first_column: str = ""
    scrolls_to_cell: bool = False  # if the active cell is out of sight


class Excel:
    """The Excel in which the planner clicked a button, with its dialogs and its status bar."""

    def __init__(self, app: Any) -> None:
        self.app = app
        self._escape_pressed = watch_escape(app.pid)
        # By book, what is to be shown when `updates_suspended` ends.
        self._views_afterwards: dict[str, View] = {}

    def service(self, name: str, *arguments: object) -> str:
        """Send a request to the add-in and return its answer. Raises RuntimeError if it fails.

        In both directions, yes is "1" and no is "".
        """
        request = join_fields((name, *arguments))
        call_addin = self.app.macro(f"'{ADDIN_NAME}'!PnCall")
        answer = str(call_addin(request))
        if not answer.startswith("="):
            raise RuntimeError(f"Excel could not do {name}: {answer}")
        return answer.removeprefix("=")

    @cached_property
    def language(self) -> str:
        """The code of the ribbon's language."""
        return self.service("Language")

    @cached_property
    def say(self) -> Language:
        """The translator into the ribbon's language."""
        return Language(self.language)

    def clicked_book(self) -> Any:
        """Return the book that was in front when the button was clicked."""
        return self.app.books[self.service("ClickedBook")]

    def tell(self, text: str, is_error: bool = False) -> None:
        """Show a message, and wait until the planner closes it."""
        icon = "critical" if is_error else "info"
        self._message_box(text, "ok", icon)

    def confirm(self, question: str) -> bool:
        """Ask a question, and return whether the planner answers Yes."""
        return self._message_box(question, "yes_no") == "yes"

    def show_progress(self, text: str) -> None:
        """Say what is being done, and raise Stopped if the planner has asked to stop.

        So call it only where stopping leaves nothing half written.
        """
        stop_was_clicked = self.service("ShowProgress", f"pn_excel: {text}"[:_LONGEST_STATUS])
        if stop_was_clicked or self._escape_pressed.is_set():
            raise Stopped

    def show_status(self, text: str) -> None:
        """Leave a text in the status bar for a few seconds after the click."""
        self.service("LeaveStatus", text[:_LONGEST_STATUS])

    def wait_for_shift_up(self) -> None:
        """Wait until a workbook may be opened: with Shift down, Excel would halt the add-in.

        Raises Stopped if the planner asks to stop, and PlanError if the key stays down.
        """
        polls = 0
        while is_shift_down():
            if polls == _MOST_SHIFT_POLLS:
                raise PlanError.of("shift_held")
            self.show_progress(self.say("Let go of the Shift key"))
            time.sleep(_SHIFT_POLL_SECONDS)
            polls += 1
        with contextlib.suppress(Exception):  # only a precaution
            self.service("TakeKeystrokes", polls > 0)

    def activate(self, book: str, sheet: str | None) -> None:
        """Bring a book to the front of this Excel, and the worksheet `sheet` if one is named.

        xlwings' own `activate` refuses while another Excel is in front.
        """
        self.service("ActivateBook", book)
        if sheet is not None:
            self.service("ActivateSheet", book, sheet)

    def select(self, book: str, sheet: str, areas: str, active_cell: str) -> None:
        """Select cells, and scroll only if the active one is out of sight.

        While updates are suspended, this becomes the selection that is left afterwards.
        """
        view = View(sheet, areas, active_cell, scrolls_to_cell=True)
        kept = self._views_afterwards.get(book)
        if kept is None:
            self._show_view(book, view)
            return
        if kept.sheet == sheet:
            view = view._replace(first_row=kept.first_row, first_column=kept.first_column)
        self._views_afterwards[book] = view

    def open_as_new(self, workbook: bytes, name: str) -> str:
        """Open a workbook unsaved, as after File, New. Returns the name that Excel gives it."""
        self.show_progress(self.say("Opening the workbook"))
        with scratch_folder() as folder:
            template = folder / f"{name}.xlsx"
            template.write_bytes(workbook)
            self.wait_for_shift_up()
            return self.service("OpenAsNew", template)

    @contextlib.contextmanager
    def copy_of(self, book: str) -> Iterator[Path]:
        """Save the open book called `book`, with its unsaved changes, as a temporary file.

        The file has the same name, and is deleted after the block.
        """
        # A book that was never saved has no extension.
        file_name = book if "." in book else f"{book}.xlsx"
        with scratch_folder() as folder:
            copy = folder / file_name
            self.service("SaveCopy", book, copy)
            yield copy

    def ask_text(self, question: str, suggestion: str = "") -> str:
        """Ask the planner to type a line, or to accept `suggestion`. Returns "" if they cancel."""
        return self._dialog("AskText", question[:_LONGEST_QUESTION], suggestion).strip()

    def ask_file(self, title: str) -> Path | None:
        """Ask the planner for a file to open. Returns None if they cancel."""
        return _local_path(self._dialog("AskOpen", title))

    def ask_files(self, title: str) -> list[Path]:
        """Ask the planner for one or more files to open. Returns none if they cancel."""
        answers = split_fields(self._dialog("AskOpenSeveral", title))
        return list(filter(None, map(_local_path, answers)))

    def ask_target(self, title: str, ending: str, suggestion: str = "Schedule") -> Path | None:
        """Ask the planner where to save a file whose extension is `ending`, such as "pdf".

        Returns a file that is new or that they have agreed to replace, and otherwise None.
        """
        path = _local_path(self._dialog("AskSave", title, f"{suggestion}.{ending}"))
        if path is None:
            return None
        path = _with_extension(path, ending)
        if path.exists() and not self.confirm(self.say("Replace {file}?", file=path.name)):
            return None
        return path

    @contextlib.contextmanager
    def updates_suspended(self) -> Iterator[None]:
        """Work with no redrawing, events or calculation, and then leave the view as it was.

        The add-in restores those modes even if Python dies.
        """
        book = self.app.books.active.name
        with contextlib.ExitStack() as afterwards:
            self.service("KeepModes")
            afterwards.callback(self.service, "RestoreModes")
            self.app.screen_updating = False
            self.app.enable_events = False
            self.app.calculation = "manual"

            sheet, areas, cell, row, column = split_fields(self.service("View", book))
            self._views_afterwards[book] = View(sheet, areas, cell, row, column)
            afterwards.callback(lambda: self._show_view(book, self._views_afterwards.pop(book)))
            yield

    def _show_view(self, book: str, view: View) -> None:
        # The sheet may be gone or hidden by now, which must not hide the result.
        with contextlib.suppress(Exception):
            self.service("ShowView", book, *view)

    def _message_box(self, text: str, buttons: str, icon: str | None = None) -> str:
        """Show a message box, and return the name of the button that closed it."""
        was_updating = self.app.screen_updating
        self.app.screen_updating = True  # or the box would leave trails
        try:
            return str(self.app.alert(text, _DIALOG_TITLE, buttons, icon))
        finally:
            self._escape_pressed.clear()  # the key may have closed the box
            self.app.screen_updating = was_updating

    def _dialog(self, name: str, *arguments: str) -> str:
        """Show one of the add-in's dialogs, and return what was entered."""
        answer = self.service(name, *arguments)
        self._escape_pressed.clear()  # the key may have closed the dialog
        return answer


def _local_path(answer: str) -> Path | None:
    """Turn a file dialog's answer into a path, or None if it was cancelled.

    Raises PlanError for an online address that is not synced to this computer.
    """
    if not answer:
        return None
    if "://" not in answer:
        return Path(answer)
    from pn_excel.hosts.onedrive import synced_path

    path = synced_path(answer)
    if path is None:
        raise PlanError.of("online_location")
    return path


def _with_extension(path: Path, ending: str) -> Path:
    """Make a name end as it should. For "pdf", both "Plan" and "Plan.pdf.xlsx" give "Plan.pdf"."""
    # The dialog of macOS may add an extension of its own.
    if path.name.lower().endswith(f".{ending}.xlsx"):
        path = path.with_suffix("")
    if path.suffix.lower() == f".{ending}":
        return path
    return path.with_name(f"{path.name.rstrip('.')}.{ending}")
