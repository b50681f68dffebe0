"""Fill the rows of the copies from their models."""

from collections.abc import Mapping, Sequence
from datetime import date

from pn_excel.cells.cell import Cell, UnusableCell
from pn_excel.cells.text import as_text, folded
from pn_excel.plan.locations import Location, with_other_location
from pn_excel.sheets.editing.draft import RowKey
from pn_excel.sheets.editing.editor import Editor
from pn_excel.sheets.editing.ids import IdSupply
from pn_excel.sheets.editing.outline_marks import OutlineStyle, branch_of
from pn_excel.sheets.editing.repeating.row_order import Copy
from pn_excel.sheets.editing.repeating.series import Series, id_mark, id_stem
from pn_excel.sheets.layout import CONSTRAINT_KEYS, SUGGESTED_LINKS
from pn_excel.sheets.page import Value
from pn_excel.sheets.reading.choices import spellings
from pn_excel.sheets.reading.later_columns import later_rows
from pn_excel.sheets.reading.rows import Rows

_PROGRESS_KEYS = ("actual_start", "actual_finish", "remaining", "percent_complete")
_LATER_PROGRESS_KEYS = ("physical_percent", "actual_cost")
# What names a row, places it or links it. These are worked out for each copy.
_OWN_KEYS = ("id", "unique_id", "wbs", "planned_start", "planned_finish", "successors")
_LINK_KEYS = ("link_type", "min_lag", "max_lag")
_TITLES_NOT_COPIED = (SUGGESTED_LINKS, "Remarks")
# Any other constraint would hold every copy to the same day.
_CONSTRAINTS_COPIED = ("start no earlier than", "as late as possible")


class RowFiller:
    """Copies the cells of the models, as they were before any row was inserted."""

    def __init__(
        self, editor: Editor, repeated: Sequence[Series], locations: Sequence[Location]
    ) -> None:
        self._editor = editor
        self._locations = locations
        self._rows = editor.table.rows
        self._later = later_rows(self._rows, ("location", *_LATER_PROGRESS_KEYS), [])
        self._supply = IdSupply(editor)
        self._has_dotted_ids = OutlineStyle(editor.before).has_dotted_ids
        self._ids = {key: entry.id for key, entry in editor.table.entries.items()}
        self._indexes: dict[RowKey, int] = {}  # of the rows, once the new ones are there
        self._with_formulas: list[str] = []
        self._with_constraints: list[str] = []
        skipped = _skipped_columns(self._rows, self._later)
        self._cells = {series: self._cells_of(series.model, skipped) for series in repeated}

    def fill(self, copies: Sequence[Copy]) -> None:
        """Fill the new rows. The editor's reading must still be that from before they came."""
        editor = self._editor
        row_count = len(self._rows.grid.rows)
        self._indexes = {editor.draft.key_of(editor.sheet, row): row for row in range(row_count)}
        for copy in copies:
            for column, value in self._values_of(copy).items():
                editor.draft.set_cell(editor.sheet, self._indexes[copy.key], column, value)
        if copies and self._with_formulas:
            editor.note("edit_repeat_formulas", subjects=self._with_formulas)
        if copies and self._with_constraints:
            editor.note("edit_repeat_constraints", subjects=self._with_constraints)

    def _cells_of(self, model: RowKey, skipped: set[int]) -> Mapping[int, Value]:
        """What every copy of a model holds, by column."""
        editor = self._editor
        row = editor.entry(model).row
        skipped = skipped | self._unsuitable_constraint_columns(model)
        cells = {}
        for column, cell in enumerate(self._rows.grid.rows[row]):
            if cell == "" or column in skipped:
                continue
            if editor.draft.has_formula(editor.sheet, row, column):
                self._with_formulas.append(
                    editor.draft.place_before(editor.sheet, row, column).cell
                )
            if not isinstance(cell, UnusableCell):
                cells[column] = _as_value(cell)
        return cells

    def _unsuitable_constraint_columns(self, model: RowKey) -> set[int]:
        rows = self._rows
        row = self._editor.entry(model).row
        columns = set()
        for key in CONSTRAINT_KEYS:
            keys = [name for name in (key, f"{key}_date") if rows.cell(row, name) != ""]
            if keys and not rows.choice(row, key, _CONSTRAINTS_COPIED):
                columns |= {rows.columns[name] for name in keys}
        if columns:
            self._with_constraints.append(self._editor.label(model))
        return columns

    def _values_of(self, copy: Copy) -> dict[int, Value]:
        table = self._editor.table
        values = dict(self._cells[copy.series])
        is_heading = self._editor.positions[copy.key].is_heading
        name_column = self._rows.columns.get("name", -1)
        name = values.get(name_column)
        if isinstance(name, str):
            values[name_column] = self._name_at(name, copy, is_heading)
        if not is_heading:
            values[self._later.columns["location"]] = self._locations[copy.location].name
        self._ids[copy.key] = self._id_for(copy)
        if self._ids[copy.key]:
            assert table.id_key
            values[self._rows.columns[table.id_key]] = table.id_value(self._ids[copy.key])
        return values

    def _name_at(self, name: str, copy: Copy, is_heading: bool) -> str:
        """Put the copy's location where the name has the model's. A heading always names it."""
        home = self._locations[copy.series.home].name
        location = self._locations[copy.location].name
        renamed = with_other_location(name, home, location)
        if is_heading and renamed == name:
            return f"{name} – {location}"
        return renamed

    def _id_for(self, copy: Copy) -> str:
        model_id = self._ids[copy.series.model]
        if not model_id:
            return ""
        if self._has_dotted_ids:  # they are the outline
            parent = self._editor.positions[copy.key].parent
            return self._supply.under("" if parent is None else branch_of(self._ids[parent]))
        stem = id_stem(model_id, self._locations[copy.series.home])
        mark = id_mark(self._locations[copy.location])
        if self._would_head_its_copy(copy.series):
            return self._supply.like(f"{mark}_{stem}")
        return self._supply.like(f"{stem}_{mark}")  # a hyphen would be read as a lag

    def _would_head_its_copy(self, series: Series) -> bool:
        """Whether the model has no Duration, and a copy right below: A would be A_2's heading."""
        row = self._indexes[series.model]
        if (
            self._editor.positions[series.model].is_heading
            or self._rows.cell(row, "duration") != ""
        ):
            return False
        return any(self._indexes[key] == row + 1 for key in series.rows.values())


def _skipped_columns(rows: Rows, later: Rows) -> set[int]:
    """The columns that are not copied: progress, links, and what tells one row from another."""
    skipped = set(later.columns.values())
    for key, column in rows.columns.items():
        if key in (*_PROGRESS_KEYS, *_OWN_KEYS, *_LINK_KEYS) or key.startswith("predecessor"):
            skipped.add(column)
    titles = {spelling for title in _TITLES_NOT_COPIED for spelling in spellings(title)}
    for column, title in enumerate(rows.grid.rows[rows.header.row]):
        if folded(as_text(title)) in titles:
            skipped.add(column)
    return skipped


def _as_value(cell: Cell) -> Value:
    """What an edit can put for a cell. TRUE and a bare time of day become text."""
    if isinstance(cell, bool) or not isinstance(cell, str | float | int | date):
        return as_text(cell)
    return cell
