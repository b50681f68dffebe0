"""Find the table of a returned form, wherever its rows and columns have been moved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

from pn_excel.cells.cell import Cell, UnusableCell
from pn_excel.cells.header import LONGEST_TITLE, ROWS_SEARCHED_FOR_HEADER, Header
from pn_excel.cells.numbers import WORKING_DAYS
from pn_excel.cells.text import as_text, folded, is_nothing, plain
from pn_excel.plan import Place, PlanError, column_letters
from pn_excel.sheets.forms.codes import Code
from pn_excel.sheets.forms.columns import ANSWER_KEYS, PROGRESS_KEYS, TITLES
from pn_excel.sheets.grid import Grid
from pn_excel.sheets.language import Language
from pn_excel.sheets.reading.choices import spellings
from pn_excel.sheets.reading.rows import Rows

MOST_ROWS = 20_000


@dataclass
class Form:
    """The table on one sheet of a returned file. `name` is what messages call it."""

    name: str
    rows: Rows

    @cached_property
    def lines(self) -> list["Line"]:
        """The rows that hold anything."""
        return [Line(self, row) for row in self.rows]

    @cached_property
    def remark_formulas(self) -> Mapping[int, str]:
        """By row, the remarks that a spreadsheet took for formulas."""
        return self.rows.grid.formats.formula_texts(self.rows.columns["remarks"])

    @property
    def is_japanese(self) -> bool:
        """Whether the form is in Japanese, in which the month always comes before the day."""
        title = self.rows.cell(self.rows.header.row, "actual_start")
        return folded(as_text(title)) == Language("ja")(TITLES["actual_start"])

    def unread_columns(self) -> list[Place]:
        """Find the first filled cell of each column that is not one of the form's own."""
        body = self.rows.grid.rows[self.rows.header.row + 1 :]
        first_row = self.rows.header.row + 2
        places = []
        for column, cells in enumerate(zip(*body, strict=True)):
            filled = [row for row, cell in enumerate(cells, first_row) if not is_nothing(cell)]
            if filled and column not in self.rows.columns.values():
                places.append(Place(self.name, f"{column_letters(column)}{filled[0]}"))
        return places


class Line(NamedTuple):
    """One row of a form."""

    form: Form
    row: int

    def cell(self, key: str) -> Cell:
        """Get the row's cell in a column, as it is."""
        return self.form.rows.cell(self.row, key)

    def place(self, key: str) -> Place:
        """Say where the row's cell in a column is."""
        return Place(self.form.name, self.form.rows.source(self.row).place(key).cell)

    @property
    def id(self) -> str:
        """The ID as it stands in the cell, which a spreadsheet may have changed."""
        return plain(as_text(self.cell("id")))

    @property
    def code(self) -> Code | None:
        """The code in the row, if it has a sound one."""
        return Code.from_text(as_text(self.cell("code")))

    @property
    def texts(self) -> list[str]:
        """What the row holds, without the planned dates and the code that it came with."""
        cells = [self.cell(key) for key in ("id", "name", *ANSWER_KEYS)]
        if self.code is None:
            cells.append(self.cell("planned"))
        written = [as_text(cell) for cell in cells if not isinstance(cell, UnusableCell)]
        return list(filter(None, written))

    @property
    def reports_progress(self) -> bool:
        """Whether any of the answers' cells but Remarks is filled."""
        return not all(is_nothing(self.cell(key)) for key in PROGRESS_KEYS)

    @property
    def is_answered(self) -> bool:
        """Whether any of the answers' cells is filled, if only as the form came."""
        return not all(is_nothing(self.cell(key)) for key in ANSWER_KEYS)


def find_forms(file_name: str, grids: Sequence[Grid], uses_1904: bool) -> list[Form]:
    """Find the form on each sheet of a file that has one. Raises PlanError if none has."""
    headers = [(grid, header) for grid in grids if (header := _find_header(grid))]
    if not headers:
        raise PlanError.of("form_not_found", file=file_name)
    forms = []
    for grid, header in headers:
        name = file_name if len(headers) == 1 else f"[{file_name}]{grid.name}"
        _check_header(name, grid, header)
        forms.append(Form(name, Rows(grid, header, uses_1904, problems=[])))
    return forms


@cache
def _keys_by_spelling() -> dict[str, str]:
    return {spelling: key for key, title in TITLES.items() for spelling in spellings(title)}


def _key_of(cell: Cell) -> str | None:
    if not isinstance(cell, str):
        return None
    return _keys_by_spelling().get(folded(cell[:LONGEST_TITLE]))


def _find_header(grid: Grid) -> Header | None:
    for row, cells in enumerate(grid.rows[:ROWS_SEARCHED_FOR_HEADER]):
        columns: dict[str, int] = {}
        for index, cell in enumerate(cells):
            if key := _key_of(cell):
                columns.setdefault(key, index)
        is_meant_as_form = "code" in columns or columns.keys() >= set(ANSWER_KEYS)
        if "id" in columns and is_meant_as_form:
            return Header(row, columns, units=dict.fromkeys(columns, WORKING_DAYS))
    return None


def _check_header(name: str, grid: Grid, header: Header) -> None:
    """Refuse a form in which answers could go unread: under a changed title, or above it."""
    titles = [_key_of(cell) for cell in grid.rows[header.row]]
    place = Place(name, f"A{header.row + 1}")
    for key in ANSWER_KEYS:
        if titles.count(key) != 1:
            raise PlanError.of("form_header", place, title=TITLES[key])
    above = [as_text(cell) for cells in grid.rows[: header.row] for cell in cells]
    if any(map(Code.from_text, above)):
        raise PlanError.of("form_header_sorted", place)
