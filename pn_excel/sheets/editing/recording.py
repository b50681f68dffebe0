"""Type progress, remarks and a new data date into a plan's cells, as the planner would."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from pn_excel.cells.text import as_text, folded, is_nothing
from pn_excel.plan import Activity, Length, Plan, Span, column_index_of
from pn_excel.plan.progress import RESUMPTION, Progress
from pn_excel.sheets.editing.editor import Editor
from pn_excel.sheets.edits import AddColumn, Edit
from pn_excel.sheets.grid import Cells, Formats
from pn_excel.sheets.language import Text
from pn_excel.sheets.layout import CONSTRAINT_KEYS, SETTINGS
from pn_excel.sheets.page import Value
from pn_excel.sheets.reading.activities import are_fractions
from pn_excel.sheets.reading.choices import spellings
from pn_excel.sheets.reading.later_columns import later_rows
from pn_excel.sheets.reading.rows import Rows
from pn_excel.sheets.reading.workbook import Inputs

# Not "Remarks": many a plan has such a column of its own, which may go out to the client.
REMARKS_TITLE = Text("Site remarks")
_REMARKS_WIDTH = 44
_PERCENT_KEYS = ("percent_complete", "physical_percent")
_DIGITS = "0123456789"


class Record(NamedTuple):
    """What is to be typed. The mappings are by activity ID."""

    progress: Mapping[str, Progress]
    remarks: Mapping[str, str] = {}  # the whole new text of each cell
    data_date: date | None = None  # None leaves it as it is
    resumptions: Mapping[str, date] = {}  # each needs a `resumption_key`


def remarks_column(rows: Rows) -> int | None:
    """Find the column of Activities that holds the remarks from the site, in any language."""
    indexes = rows.indexes_by_title()
    return next((indexes[title] for title in spellings(REMARKS_TITLE) if title in indexes), None)


def remarks_of(rows: Rows, activity: Activity) -> str:
    """Give the remarks that an activity has so far."""
    column = remarks_column(rows)
    if column is None:
        return ""
    return as_text(rows.grid.rows[row_of(activity)][column])


def resumption_key(rows: Rows, activity: Activity) -> str | None:
    """Find the constraint column that says when an activity resumes, or else one that is free."""
    cells = {key: rows.cell(row_of(activity), key) for key in CONSTRAINT_KEYS}
    for key, cell in cells.items():
        if folded(as_text(cell)) in spellings(RESUMPTION):
            return key
    return next((key for key, cell in cells.items() if is_nothing(cell)), None)


def row_of(activity: Activity) -> int:
    """The index of the row that an activity was read from."""
    assert activity.source is not None
    return activity.source.row - 1


def edits_for(cells: Cells, inputs: Inputs, record: Record) -> list[Edit]:
    """Work out the edits that make a record, adding any column that it needs.

    Raises PlanError if a cell that must change holds a formula.
    """
    editor = Editor(cells)
    changes = _changed_cells(inputs.plan, record.progress)
    for key, values_by_row in changes.items():
        if key != "physical_percent":  # which changes only where it is filled in
            _ensure_column(editor, key)
        _set_column(editor, inputs.activity_rows, key, values_by_row)
    for activity in inputs.plan.activities:
        if activity.id in record.resumptions:
            _set_resumption(editor, activity, record.resumptions[activity.id])
    if record.remarks:
        _set_remarks(editor, inputs.plan, record.remarks)
    if record.data_date:
        _set_data_date(editor, inputs, record.data_date)
    return editor.draft.edits


def _ensure_column(editor: Editor, key: str) -> None:
    if key not in editor.table.rows.columns:
        editor.add_column(editor.table.rows, key)
        editor.reread()


def _set_resumption(editor: Editor, activity: Activity, when: date) -> None:
    type_key = resumption_key(editor.table.rows, activity)
    assert type_key is not None
    values: dict[str, Value] = {type_key: editor.say(RESUMPTION), f"{type_key}_date": when}
    for key, value in values.items():
        _ensure_column(editor, key)
        editor.set_cell(row_of(activity), key, value)


def _changed_cells(
    plan: Plan, progress_by_id: Mapping[str, Progress]
) -> dict[str, dict[int, date | Length | None]]:
    """Gather the values that differ from the plan's, by column key and then by row."""
    changed = [activity for activity in plan.activities if activity.id in progress_by_id]
    changes: dict[str, dict[int, date | Length | None]] = {}
    for key in Progress._fields:
        for activity in changed:
            value = getattr(progress_by_id[activity.id], key)
            if value != getattr(activity, key):
                changes.setdefault(key, {})[row_of(activity)] = value
    return changes


def _with_column(rows: Rows, key: str) -> Rows:
    """View a table through a header that has this column, if the sheet does."""
    if key == "physical_percent":
        return later_rows(rows, [key], problems=[])
    return rows


def _set_column(
    editor: Editor, unedited: Rows, key: str, values_by_row: Mapping[int, date | Length | None]
) -> None:
    rows = _with_column(editor.table.rows, key)
    percents = _PercentColumn(_with_column(unedited, key), key)
    for row, value in values_by_row.items():
        cell: Value
        if value is None or isinstance(value, date):
            cell = value
        elif isinstance(value, Span):
            cell = str(value)
        elif key in _PERCENT_KEYS:
            cell = percents.cell(row, value)
        elif rows.is_in_days(key):
            cell = value
        else:  # a bare number would be in the unit of the title, such as "Remaining (h)"
            cell = str(Span(value))
        editor.draft.set_cell(editor.sheet, row, rows.columns[key], cell)


class _PercentColumn:
    """How a column of the unedited sheet spells its percentages: as 50, or as 0.5."""

    def __init__(self, rows: Rows, key: str) -> None:
        self._index = rows.columns.get(key)
        self._formats = Formats() if self._index is None else rows.grid.formats
        numbers = {cell for cell in rows.column(key) if isinstance(cell, float) and cell}
        self._holds_fractions = key in _PERCENT_KEYS and are_fractions(rows, key, numbers)

    def cell(self, row: int, percent: float) -> Value:
        """Give what a row's cell must hold to be read as this percentage."""
        if self._holds_fractions or self._formats.would_show_percent(row, self._index or 0):
            return percent / 100
        if 0 < percent < 1:  # alone in its column it would be taken for a fraction
            return f"{percent:g}%"
        return percent


def _set_remarks(editor: Editor, plan: Plan, remarks: Mapping[str, str]) -> None:
    rows = editor.table.rows
    column = remarks_column(rows)
    if column is None:
        titles = rows.grid.rows[rows.header.row]
        titled = [index for index, title in enumerate(titles) if title != ""]
        column = max(*titled, *rows.columns.values()) + 1
        title = editor.say(REMARKS_TITLE)
        editor.draft.apply(AddColumn(editor.sheet, column, rows.header.row, title, _REMARKS_WIDTH))
    for activity in plan.activities:
        if activity.id in remarks:
            editor.draft.set_cell(editor.sheet, row_of(activity), column, remarks[activity.id])


def _set_data_date(editor: Editor, inputs: Inputs, data_date: date) -> None:
    """Type the data date on Settings, which a plan with dates always has."""
    settings = inputs.settings
    values: dict[str, Value]  # by cell
    if "data_date" in settings.places:
        values = {settings.places["data_date"].cell: data_date}
    else:
        assert settings.next_free is not None
        title_place, value_place = settings.next_free
        values = {title_place.cell: editor.say("Data date"), value_place.cell: data_date}
    sheet = inputs.tables[SETTINGS].grid.name
    for address, value in values.items():
        letters = address.rstrip(_DIGITS)
        row = int(address.removeprefix(letters)) - 1
        editor.draft.set_cell(sheet, row, column_index_of(letters), value)
