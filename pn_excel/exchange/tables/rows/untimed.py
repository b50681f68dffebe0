"""Rows with a name and no time. Each is a heading, work with no duration yet, or a note."""

import re
from collections.abc import Sequence
from typing import Literal

from pn_excel.cells.cell import Cell, UnusableCell
from pn_excel.cells.text import as_text
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.columns.roles import DATE_ROLES
from pn_excel.exchange.tables.lenient.values import is_blank, is_code
from pn_excel.exchange.tables.locate.table import Column
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.sheets.reading.depths import Depths
from pn_excel.sheets.reading.entries import Entry
from pn_excel.sheets.reading.link_index import LinkIndex

Kind = Literal["heading", "work", "nothing"]

_SAYS_NOTHING_OF_WORK = ("id", "wbs", "outline_level", "heading", "duration", *DATE_ROLES)
_DEFAULTS = ("0", "No", "FALSE")  # what a formula or an export puts on every row
_DIGITS = re.compile(r"\d+")
_LETTERS = re.compile(r"[^\W\d_]+")
_ROWS_SAMPLED = 200


def kinds_of_untimed(
    reading: Reading,
    rows: Sequence[Row],
    entries: Sequence[Entry],
    depths: Depths | None,
    links: LinkIndex,
) -> dict[int, Kind]:
    """Judge each row that has no time and no link. The result is by its position in `rows`."""
    scheduled = [row.is_timed or links.is_linked(row.id) for row in rows]
    untimed = [position for position, is_scheduled in enumerate(scheduled) if not is_scheduled]
    if not untimed or not any(scheduled):
        return dict.fromkeys(untimed, "nothing")
    last_scheduled = max(
        position for position, is_scheduled in enumerate(scheduled) if is_scheduled
    )
    classifier = _Classifier(reading, rows, entries, depths)

    kinds: dict[int, Kind] = {}
    has_ended = False
    for position in untimed:
        if position < last_scheduled:
            kinds[position] = classifier.kind_within(position, scheduled[position + 1])
            continue
        # After the last timed row, the table ends at the first gap or stray line.
        kind = classifier.kind_at_end(position)
        follows_gap = entries[position].row > entries[position - 1].row + 1
        if kind == "nothing" or follows_gap:
            has_ended = True
        kinds[position] = "nothing" if has_ended else kind
    return kinds


def shapes_of_ids(reading: Reading, rows: Sequence[Row]) -> list[str]:
    """Reduce each row's ID in the table to its pattern: A10 gives a0, and 2.1 gives 0.0."""
    ids = reading.roles.column("id") or _numbering_column(reading)
    if ids is None:
        return [""] * len(rows)
    codes = ("" if row.is_implied else ids.codes[row.place] for row in rows)
    return [_DIGITS.sub("0", _LETTERS.sub("a", code)) for code in codes]


def _numbering_column(reading: Reading) -> Column | None:
    """Find numbers left of the names that are no IDs, since they begin again under each heading."""
    name = reading.roles.column("name")
    for column in reading.roles.free():
        is_numbering = column.hints_at("id") or (not column.hints and column.share(is_code) > 0.9)
        if name and column.index < name.index and is_numbering:
            return column
    return None


class _Classifier:
    """Tells what an untimed row is, by comparing it with the timed ones."""

    def __init__(
        self, reading: Reading, rows: Sequence[Row], entries: Sequence[Entry], depths: Depths | None
    ) -> None:
        self._rows = rows
        self._entries = entries
        self._depths = depths
        self._shapes = shapes_of_ids(reading, rows)
        timed = [position for position, row in enumerate(rows) if row.is_timed][:_ROWS_SAMPLED]
        self._duration = reading.roles.column("duration")
        self._telling_columns = _telling_columns(reading)
        self._shapes_of_work = {self._shapes[position] for position in timed} - {""}
        self._is_work_bold = sum(entries[position].is_bold for position in timed) > len(timed) / 2
        self._are_headings_bold = not self._is_work_bold and any(
            entry.is_bold and not row.is_timed for row, entry in zip(rows, entries, strict=True)
        )
        self._do_headings_lack_ids = any(
            not row.is_timed and self._shapes[position] not in self._shapes_of_work
            for position, row in enumerate(rows[: max(timed, default=0)])
        )
        self._is_mostly_untimed = len(timed) < min(len(rows), _ROWS_SAMPLED) / 4

    def kind_within(self, position: int, is_above_work: bool) -> Kind:
        """Judge a row that has timed rows somewhere below it."""
        if self._is_marked_as_heading(position):
            return "heading"
        if self._is_a_leaf(position) or self._fills_cells_of_work(position):
            return "work"
        has_id_of_work = self._shapes[position] in self._shapes_of_work
        is_lettered = not self._shapes[position].startswith("0")
        if has_id_of_work and (self._do_headings_lack_ids or is_lettered or not is_above_work):
            return "work"
        if self._are_headings_bold and self._is_level_with_row_above(position):
            return "work"
        return "heading"

    def kind_at_end(self, position: int) -> Kind:
        """Judge a row that has no timed row below it."""
        if self._is_marked_as_heading(position):
            return "heading"
        has_id_of_work = self._shapes[position] in self._shapes_of_work
        if has_id_of_work or self._fills_cells_of_work(position) or self._is_mostly_untimed:
            return "work"
        return "nothing"

    def _is_marked_as_heading(self, position: int) -> bool:
        entry = self._entries[position]
        levels = self._depths.levels[position : position + 2] if self._depths else ()
        if entry.type == "summary" or (len(levels) == 2 and levels[1] > levels[0]):
            return True
        return entry.is_bold and not self._is_work_bold and not self._is_a_leaf(position)

    def _is_a_leaf(self, position: int) -> bool:
        """Whether stated levels or codes say that nothing is under it, whatever it looks like."""
        entry = self._entries[position]
        if self._depths is None or not self._depths.levels[position]:
            return False
        has_code = bool(entry.code) or "." in entry.id
        return self._depths.evidence == "levels" or (self._depths.evidence == "codes" and has_code)

    def _is_level_with_row_above(self, position: int) -> bool:
        if position == 0 or not self._rows[position - 1].is_timed:
            return False
        above, entry = self._entries[position - 1 : position + 1]
        return above.indent == entry.indent and above.row + 1 == entry.row

    def _fills_cells_of_work(self, position: int) -> bool:
        """Whether a row has cells that a heading leaves empty, such as an owner or "TBD" days."""
        row = self._rows[position]
        has_value = any(_is_typed(column.cells[row.place]) for column in self._telling_columns)
        if self._duration in row.unread:
            return True
        return has_value or bool(row.unread and self._shapes[position] in self._shapes_of_work)


def _telling_columns(reading: Reading) -> list[Column]:
    """List the columns right of the name that most work fills, such as its owner or its status."""
    name = reading.roles.column("name")
    if name is None:
        return []
    return [
        column
        for column in reading.table.columns
        if column.index > name.index
        and column.title
        and column.fullness >= 0.3
        and not column.hints_at("note", "description", "cost", "weight")
        and reading.roles.role_of(column) not in _SAYS_NOTHING_OF_WORK
    ]


def _is_typed(cell: Cell) -> bool:
    """Whether a cell holds what somebody typed, and no error or default."""
    if is_blank(cell) or isinstance(cell, UnusableCell):
        return False
    return as_text(cell) not in _DEFAULTS
