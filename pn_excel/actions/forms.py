"""Progress forms: write one for the work of a look-ahead, and read those that come back."""

from collections import Counter
from collections.abc import Collection, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from pn_excel.actions.language import errors_in
from pn_excel.actions.lookahead import Conditions, LookaheadOutcome, select_work
from pn_excel.actions.publishing import client_view
from pn_excel.actions.recompute import Run, compute
from pn_excel.actions.replacing import check_report_target
from pn_excel.engine.updates.as_planned import AsPlanned
from pn_excel.hosts.file import FileHost, new_workbook
from pn_excel.hosts.received import check_small
from pn_excel.hosts.saving import save_bytes
from pn_excel.hosts.xlsx.package import read_file
from pn_excel.plan import PlanError, Problem
from pn_excel.plan.dates import day_of
from pn_excel.plan.last_update import Update
from pn_excel.sheets.forms.codes import Code, Stamp, plan_digest
from pn_excel.sheets.forms.columns import shown_names
from pn_excel.sheets.forms.page import form_page
from pn_excel.sheets.forms.returned import MOST_ROWS, Form, find_forms
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.history.store import read_periods
from pn_excel.sheets.results.lookahead import outlooks

if TYPE_CHECKING:
    from pn_excel.exchange.tables.sources import OtherWorkbook, TextFile

_TEXT_ENDINGS = (".csv", ".tsv", ".txt")
_OLD_ENDINGS = (".xls", ".ods")
_TOO_LARGE_KEYS = ("unpacks_too_large", "too_many_rows", "too_many_activities", "stray_cell")
_OTHER_FILE_KEYS = ("not_a_workbook", "old_format", "import_foreign", "empty_file")
# A form is small, though photographs may have been pasted into it.
_MOST_BYTES = 100_000_000
_MOST_UNPACKED_BYTES = 30_000_000  # without those


def write_form(
    cells: Cells,
    weeks: int,
    conditions: Conditions,
    path: Path,
    overwrite: bool,
    paper: str | None = None,
) -> LookaheadOutcome:
    """Write a workbook that holds a progress form for the work of a look-ahead, and no more."""
    run = compute(cells, own_columns=[header for header, _ in conditions])
    with errors_in(run.language):
        check_report_target(path, overwrite, ".xlsx")
    view = client_view(run, floats=False, paper=paper)
    window = select_work(run, view, weeks, conditions)

    plan = run.report.plan
    assert plan.start is not None
    day = day_of(plan.data_date or plan.start)
    stamp = Stamp(day, weeks, last_closed_day(cells) == day, plan_digest(plan))
    names = shown_names(plan)
    codes = {
        activity.id: Code.of(stamp, activity, names[activity.id])
        for activity in plan.activities
        if activity.id in window.outlooks
    }
    last_update = run.report.options.stored_updates.followed_by(plan).previous
    if last_update is None and not plan.actual_dates and day_of(plan.start) < day:
        last_update = Update.of(plan.start, ())
    if last_update and plan.data_date:
        # A data date that was moved first has pushed overdue work on, perhaps beyond these weeks.
        in_weeks = outlooks(run.schedule, window.first, weeks)
        run.add_problems(notes_on_work_left_off(run, last_update, in_weeks))
    data = new_workbook([form_page(view.report, window, names, codes)], marked=False)
    with errors_in(run.language):
        save_bytes(path, data, overwrite)
    return LookaheadOutcome(run, window)


def notes_on_work_left_off(
    run: Run, last: Update, listed_ids: Collection[str], first_day: date = date.min
) -> list[Problem]:
    """Name the work that was due between `first_day` and the data date, and is on no form."""
    try:
        due_ids = AsPlanned(run.report.plan, run.schedule, last).due_ids(first_day)
    except PlanError:  # nothing says what was due
        return []
    left_off = [activity_id for activity_id in due_ids if activity_id not in listed_ids]
    if not left_off:
        return []
    return [Problem("form_work_left_off", values={"subjects": left_off}, severity="note")]


def last_closed_day(cells: Cells) -> date | None:
    """The data date of the last closed period. A damaged history must not stop the forms."""
    try:
        periods = read_periods(cells)
    except PlanError:
        return None
    return periods[-1].day if periods else None


def read_forms(paths: Sequence[Path]) -> list[Form]:
    """Read the cells of returned forms, without opening them in any program.

    Raises PlanError with the errors of all the files that cannot be read.
    """
    paths = list(dict.fromkeys(paths))
    uses = Counter(path.name for path in paths)
    forms = []
    errors: list[Problem] = []
    for path in paths:
        name = path.name if uses[path.name] == 1 else str(path)
        try:
            forms += _forms_in(path, name)
        except PlanError as error:
            errors += error.problems
    if errors:
        raise PlanError(errors)
    return forms


def _forms_in(path: Path, name: str) -> list[Form]:
    try:
        book = _open(path)
        titles = [title for title in book.markers.sheets if title not in book.hidden_sheets]
        grids = book.read(dict.fromkeys(titles, MOST_ROWS))
    except PlanError as error:
        # These errors have remedies for a plan, which would mislead here.
        key = error.problems[0].key
        if key in _TOO_LARGE_KEYS:
            raise PlanError.of("form_too_large", file=name, limit=MOST_ROWS) from None
        if key in _OTHER_FILE_KEYS:
            raise PlanError.of("form_not_a_workbook", file=name) from None
        raise
    return find_forms(name, grids, book.uses_1904)


def _open(path: Path) -> "FileHost | OtherWorkbook | TextFile":
    """Open a workbook of any kind, or separated text. Import's readers are loaded only for need."""
    if path.suffix.lower() in _TEXT_ENDINGS:
        from pn_excel.exchange.decoding import decoded
        from pn_excel.exchange.imported import Remarks
        from pn_excel.exchange.tables.sources import TextFile

        data = read_file(path, _MOST_UNPACKED_BYTES)
        return TextFile(decoded(data, path.name, None, Remarks()), path.name)

    data = read_file(path, _MOST_BYTES)
    check_small(data, path.name, _MOST_UNPACKED_BYTES, MOST_ROWS)
    try:
        return FileHost(path)
    except PlanError as error:
        if error.problems[0].key != "old_format" or path.suffix.lower() not in _OLD_ENDINGS:
            raise
    from pn_excel.exchange.tables.sources import OtherWorkbook

    return OtherWorkbook(data, path.name)
