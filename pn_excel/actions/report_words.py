"""The planner's own words for the monthly report: where to type them, and how they survive.

They are typed in the plan, on Report notes, or into the report's workbook. A new report takes them
from both. Typed text that it cannot take over is kept in a copy of the earlier report.
"""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import count
from pathlib import Path
from typing import NamedTuple

from pn_excel.actions.language import errors_in
from pn_excel.actions.recompute import Run
from pn_excel.engine.history.month_ends import reported_month
from pn_excel.hosts import Host
from pn_excel.hosts.file import FileHost
from pn_excel.hosts.saving import lock_file_of, save_bytes
from pn_excel.plan import NOWHERE, Place, PlanError, Problem, column_letters
from pn_excel.plan.months import months_from
from pn_excel.plan.problem import Severity
from pn_excel.sheets.edits import Edit, InsertRow, SetCell
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.history.store import read_periods
from pn_excel.sheets.monthly.earlier_report import EarlierReport, read_earlier_report
from pn_excel.sheets.monthly.notes import (
    ROLE,
    TOPIC_TITLES,
    Notes,
    NotesSheet,
    notes_page,
    read_notes,
)
from pn_excel.sheets.page import Page


class Words(NamedTuple):
    """The words for a new report."""

    notes: Notes
    of_plan: Mapping[str, str]  # the plan's own, by topic
    problems: Sequence[Problem]
    # The report that the new one is to replace, if that would lose text that was typed into it.
    to_keep: EarlierReport | None = None

    def with_problem(self, key: str, severity: Severity, **values: object) -> "Words":
        """The same words, with one more problem."""
        return self._replace(problems=[*self.problems, Problem(key, NOWHERE, values, severity)])


def words_for(cells: Cells, path: Path, month: date, project_name: str) -> Words:
    """Gather the words for a report at `path`. For a PDF, the workbook of its name is read."""
    sheet = read_notes(cells)
    notes = sheet.of(month)
    words = Words(notes, notes.words, sheet.problems)
    source = path if path.suffix.lower() == ".xlsx" else path.with_suffix(".xlsx")
    if not source.is_file():
        return words
    try:
        earlier = read_earlier_report(FileHost(source))
    except PlanError:
        if source == path:  # it is no workbook, and the planner has agreed to replace it
            return words
        return words.with_problem("monthly_words_unread", "warning", file=source.name)
    if earlier is None:
        return words

    if earlier.is_for(month, project_name):
        words = _with_words_of(earlier, words, source)
        loses_text = earlier.has_other_changes
    else:
        has_own_words = earlier.has_words_beyond(sheet.of(earlier.month).words)
        loses_text = earlier.has_other_changes or has_own_words
    return words._replace(to_keep=earlier if loses_text and source == path else None)


def _with_words_of(earlier: EarlierReport, words: Words, source: Path) -> Words:
    """Merge in the words of an earlier report on the same month, which is the file `source`."""
    merged = earlier.merged_with(words.of_plan)
    words = words._replace(notes=words.notes._replace(words=merged.words))
    if merged.from_report:
        words = words.with_problem("monthly_words_taken", "note", file=source.name)
    for topic in merged.changed_in_both:
        title = TOPIC_TITLES[topic]
        words = words.with_problem(
            "monthly_words_in_both", "warning", file=source.name, topic=title
        )
    if lock_file_of(source):
        words = words.with_problem("monthly_words_unsaved", "warning", file=source.name)
    return words


def keep_earlier_report(words: Words, path: Path) -> list[Problem]:
    """Copy the report at `path` to a new name if it is to be kept, and warn of that."""
    if words.to_keep is None:
        return []
    stem = f"{path.stem} {words.to_keep.month:%Y-%m}"
    stems = (stem if number == 1 else f"{stem} ({number})" for number in count(1))
    copy = next(name for name in map(path.with_stem, stems) if not name.exists())
    save_bytes(copy, path.read_bytes(), overwrite=False)
    values = {"file": path.name, "copy": copy.name}
    return [Problem("monthly_earlier_kept", NOWHERE, values, "warning")]


def open_notes(host: Host, run: Run) -> Place:
    """See that the plan has Report notes with a row for the month, and give that row's first box.

    A closed file is saved. The plan must have dates.
    """
    schedule = run.schedule
    assert schedule.start is not None and schedule.finish is not None
    with errors_in(run.language):
        month = reported_month(schedule, run.report.work_done.now, read_periods(host))
        sheet = read_notes(host)
        if not sheet.title:
            months = months_from(month, max(month, schedule.finish.date()))
            host.write([notes_page(run.report, {}, {month: {} for month in months})], {})
        elif sheet.month_column is None:
            raise PlanError.of("notes_header_lost", Place(sheet.title))
        else:
            host.show_sheets([sheet.title])
            if month not in sheet.month_rows:
                _add_month(host, sheet, month, run)
            host.write([], {})
        sheet = read_notes(host)
    column = column_letters((sheet.month_column or 0) + 1)
    return Place(sheet.title, f"{column}{sheet.month_rows[month] + 1}")


def notes_taken_over(host: Host, run: Run, earlier: Path) -> list[Page]:
    """The Report notes of an `earlier` workbook, as a page for a plan that has none of its own."""
    if host.markers.sheet(ROLE):
        return []
    sheet = read_notes(FileHost(earlier))
    if not sheet.title:
        return []
    words = {month: sheet.words.get(month, {}) for month in sheet.month_rows}
    return [notes_page(run.report, sheet.parties, words)]


def _add_month(host: Host, sheet: NotesSheet, month: date, run: Run) -> None:
    """Add a row at the end, which looks like that of the last month."""
    row = sheet.first_free_row
    like_row = max(sheet.month_rows.values(), default=None)
    edits: list[Edit] = [
        InsertRow(sheet.title, row, like_row),
        SetCell(sheet.title, row, sheet.month_column or 0, month),
    ]
    host.apply(edits, run.say("Report notes"))
