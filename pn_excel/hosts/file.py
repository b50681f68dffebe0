"""The host for a closed workbook, and the making of new workbooks."""

import os
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from pn_excel.hosts.saving import atomic_write
from pn_excel.hosts.undo_store import UndoStore
from pn_excel.hosts.xlsx.blank import blank_package
from pn_excel.hosts.xlsx.package import open_package
from pn_excel.hosts.xlsx.placeholders import retitle_placeholders
from pn_excel.hosts.xlsx.preview import read_previews
from pn_excel.hosts.xlsx.reader import read_grids
from pn_excel.hosts.xlsx.workbook import WorkbookPart
from pn_excel.hosts.xlsx.writer import put_pages, unhide_sheets
from pn_excel.plan import PlanError
from pn_excel.sheets.grid import Grid, Preview
from pn_excel.sheets.overlay import Beside, Survey
from pn_excel.sheets.page import Page
from pn_excel.sheets.paint import SheetPicture
from pn_excel.sheets.reading.workbook import names_for_upgrade
from pn_excel.sheets.unused import new_titles_of_placeholders

if TYPE_CHECKING:
    from pn_excel.hosts.xlsx.beside import BesideWriter
    from pn_excel.sheets.edits import Edit


class _FileStamp(NamedTuple):
    """What tells us that another program has changed a file."""

    modified_ns: int
    size: int


def check_extension(path: Path, *endings: str) -> None:
    """Raise PlanError unless a file's name has one of these extensions, such as ".xlsx"."""
    if path.suffix.lower() not in endings:
        raise PlanError.of("wrong_extension", file=path.name, endings=" or ".join(endings))


class FileHost:
    """A workbook that is read from `path` and saved to `target`, by default the same file."""

    def __init__(self, path: Path, target: Path | None = None, language: str | None = None) -> None:
        self.language = language
        self._path = path
        self._target = target or path
        self._is_copy = os.path.realpath(self._target) != os.path.realpath(path)
        self._stamp_when_read = _stamp_of(path)

        self._package = open_package(path)
        self._read_workbook_part()
        self.uses_1904 = self._workbook.uses_1904

        self._bytes_on_disk = self._package.original_bytes
        # What has happened since the last save, which the undo store has yet to hear of.
        self._unsaved_steps: list[bytes] = []
        self._undone_step_count = 0

        if target and target.suffix.lower() != path.suffix.lower():
            check_extension(target, self._workbook.extension)  # Excel refuses macros under .xlsx

    def read(self, most_rows: Mapping[str, int]) -> Sequence[Grid]:
        """Read the sheets whose titles are the keys of `most_rows`, each up to its limit."""
        with self._package.guarded():
            return read_grids(self._package, self._workbook, most_rows)

    def previews(self, titles: Sequence[str], row_count: int) -> Sequence[Preview]:
        """Give the first `row_count` rows of each of these sheets."""
        with self._package.guarded():
            return read_previews(self._package, self._workbook, titles, row_count)

    def pictures(self, sheet: str) -> Sequence[SheetPicture]:
        """List the pictures that lie over a sheet."""
        from pn_excel.hosts.xlsx.pictures import read_pictures  # only a PDF needs them

        with self._package.guarded():
            return read_pictures(self._package, self._workbook.sheet(sheet).part)

    def write(self, pages: Sequence[Page], notices: Mapping[str, str]) -> None:
        """Put pages and notices into the workbook, and save it.

        Raises PlanError rather than overwrite a change that was made since the file was read.
        """
        self._put_pages(pages, notices)
        self._read_workbook_part()
        self.save()

    def survey(self, sheet: str, our_columns: Collection[int]) -> Survey:
        """Look at what is on one of the planner's sheets, where `our_columns` are ours so far."""
        with self._package.guarded():
            return self._beside.survey(self._package, self._workbook, sheet, our_columns)

    def write_beside(
        self, pages: Sequence[Page], notices: Mapping[str, str], beside: Beside
    ) -> None:
        """Do all that `write` does, and put `beside` into the workbook too."""
        self._put_pages(beside.after(pages), notices)
        with self._package.guarded():
            self._beside.put(self._package, beside)
        self._read_workbook_part()
        self.save()

    @cached_property
    def _beside(self) -> "BesideWriter":
        from pn_excel.hosts.xlsx.beside import BesideWriter  # not every plan has those columns

        return BesideWriter()

    def _put_pages(self, pages: Sequence[Page], notices: Mapping[str, str]) -> None:
        new_titles = new_titles_of_placeholders(self.markers, pages)
        if new_titles:
            with self._package.guarded():
                retitle_placeholders(self._package, self._workbook, new_titles)
            self._read_workbook_part()
        with self._package.guarded():
            put_pages(
                self._package,
                self._workbook,
                pages,
                notices,
                recalculate=True,
                is_copy=self._is_copy,
                further_names=names_for_upgrade(self),
            )

    def show_sheets(self, titles: Sequence[str]) -> None:
        """Unhide these sheets, and end our mark on them. `write` or `save` saves the change."""
        with self._package.guarded():
            unhide_sheets(self._package, self._workbook, titles)
        self._read_workbook_part()

    def apply(self, edits: Sequence["Edit"], label: str) -> None:
        """Make all of the edits or none, as one step to undo. `write` or `save` saves them."""
        # Imported here, since Recompute needs neither.
        from pn_excel.hosts.xlsx.editing.apply import apply_edits
        from pn_excel.hosts.xlsx.editing.undo import step_between

        with self._package.guarded():
            edited = apply_edits(self._package, edits)
            step = step_between(self._package, edited, label)
        self._unsaved_steps.append(step.packed())
        self._package = edited
        self._read_workbook_part()

    def undo(self) -> str:
        """Take back the last step, and return its label. `write` or `save` saves the result.

        Raises PlanError if there is none, or if another program has saved the file since.
        """
        from pn_excel.hosts.xlsx.editing.undo import Step, take_back

        store = UndoStore(self._path)
        if self._unsaved_steps:
            step = Step.unpack(self._unsaved_steps[-1])
        else:
            packed_step = store.step(back=self._undone_step_count)
            if packed_step is None:
                raise PlanError.of("nothing_to_undo")
            step = Step.unpack(packed_step)
            if not store.is_for(self._bytes_on_disk):
                raise PlanError.of("undo_would_lose_changes", label=step.label)

        with self._package.guarded():
            self._package = take_back(self._package, step)
        self._read_workbook_part()
        if self._unsaved_steps:
            self._unsaved_steps.pop()
        else:
            self._undone_step_count += 1
        return step.label

    def save(self) -> None:
        """Save the workbook, and keep what is needed to undo its edits.

        Raises PlanError rather than overwrite a change that was made since the file was read.
        """
        content = BytesIO()
        with atomic_write(self._target, overwrite=True) as file:
            with self._package.guarded():
                self._package.save(content)
            file.write(content.getbuffer())
            if not self._is_copy and _stamp_of(self._path) != self._stamp_when_read:
                raise PlanError.of("file_changed", file=self._path.name)
        self._stamp_when_read = _stamp_of(self._path)
        self._record_save(content.getvalue())

    def _record_save(self, saved_bytes: bytes) -> None:
        """Tell the undo store of new steps, and that it was we who saved these bytes."""
        store = UndoStore(self._target)
        if self._unsaved_steps or store.exists():
            old_bytes = None if self._is_copy else self._bytes_on_disk
            store.record_save(old_bytes, saved_bytes, self._undone_step_count, self._unsaved_steps)
        if not self._is_copy:  # a copy is always made from the original, with all steps since
            self._bytes_on_disk = saved_bytes
            self._unsaved_steps = []
            self._undone_step_count = 0

    def _read_workbook_part(self) -> None:
        """Learn the sheets and the markers that the package has now."""
        with self._package.guarded():
            self._workbook = WorkbookPart(self._package)
        self.markers = self._workbook.markers
        self.hidden_sheets = {sheet.title for sheet in self._workbook.sheets if sheet.is_hidden}


def _stamp_of(path: Path) -> _FileStamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return _FileStamp(status.st_mtime_ns, status.st_size)


def new_workbook(
    pages: Sequence[Page], *, marked: bool = True, uses_1904: bool = False, active: int = 0
) -> bytes:
    """Build an .xlsx of these pages and nothing else, which opens on the page at index `active`.

    Unless `marked`, nothing in it says that it is ours.
    """
    package = blank_package(uses_1904, active)
    workbook = WorkbookPart(package)
    put_pages(package, workbook, pages, {}, recalculate=False, marked=marked, active_sheet=active)
    file = BytesIO()
    package.save(file)
    return file.getvalue()
