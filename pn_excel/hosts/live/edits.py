"""Apply edits to an open book, and take them back.

The add-in carries out all the operations of a step in one request, and answers with their
*inverses*. It also keeps each step until Excel closes, since Python ends with the click.

No inverse mends a #REF!, so a step that deletes or moves rows also holds the `References` to its
sheets as they were.
"""

import json
from collections.abc import Collection, Iterable, Sequence
from hashlib import sha256
from typing import NamedTuple

from pn_excel.cells.cell import Cell
from pn_excel.hosts.excel import Excel, split_fields
from pn_excel.hosts.live.cells import Typed, read_typed
from pn_excel.hosts.live.operations import operations_of
from pn_excel.hosts.live.references import (
    References,
    Spot,
    is_absolute,
    mending,
    ranges_after,
    referring_to,
)
from pn_excel.plan import Place, PlanError
from pn_excel.sheets.block import without_block
from pn_excel.sheets.edits import AddColumn, DeleteRows, Edit, InsertRow, MoveRows, SetCell
from pn_excel.sheets.grid import Block, Grid
from pn_excel.sheets.markers import PREFIX, Markers


class _Step(NamedTuple):
    """What is kept of one `apply`."""

    label: str
    inverses: list[str]  # in the order in which they are to run
    digests: dict[str, str]  # of each edited sheet, as the step left it
    before: References
    after: References  # only those that are not on an edited sheet

    def to_json(self) -> str:
        """Write it as the add-in keeps it."""
        references = [list(self.before.items()), list(self.after.items())]
        return json.dumps([self.label, self.inverses, self.digests, *references])

    @classmethod
    def from_json(cls, text: str) -> "_Step":
        """Read what `to_json` wrote."""
        label, inverses, digests, *lists = json.loads(text)
        before, after = ({Spot(*spot): formula for spot, formula in pairs} for pairs in lists)
        return cls(label, inverses, digests, before, after)


class LiveEditor:
    """Edits the planner's cells in one open book."""

    def __init__(self, excel: Excel, book: str, markers: Markers, uses_1904: bool) -> None:
        self._excel = excel
        self._book = book
        self._markers = markers
        self._uses_1904 = uses_1904

    def apply(self, edits: Sequence[Edit], label: str) -> None:
        """Make all of the edits, and keep them as a step. Raises PlanError if none was made."""
        titles = list(dict.fromkeys(edit.sheet for edit in edits))
        self._check_unprotected(titles)
        columns = {title: self._recorded_columns(title, edits) for title in titles}
        operations: list[str] = []
        for edit in edits:
            operations.extend(operations_of(edit, columns[edit.sheet], self._uses_1904))

        before: References = {}
        if any(isinstance(edit, DeleteRows | MoveRows) for edit in edits):
            before = referring_to(self._references(titles), titles)
        inverses = self._run_all(operations, before)
        if not inverses:
            return
        if any(isinstance(edit, MoveRows) for edit in edits):
            inverses = self._mend(ranges_after(before, edits)) + inverses

        after = self._references_elsewhere(before, titles)
        digests = {title: self._digest(title) for title in titles}
        step = _Step(label, inverses, digests, before, after)
        self._excel.service("KeepStep", self._book, label, step.to_json())

    def undo(self) -> str:
        """Take back the last step, and return its label.

        Raises PlanError if there is none, or if a sheet that it edited has changed since.
        """
        kept = self._excel.service("LastStep", self._book)
        if not kept:
            raise PlanError.of("nothing_to_undo")
        step = _Step.from_json(kept)
        for title, digest in step.digests.items():
            if title not in self._markers.sheets or self._digest(title) != digest:
                raise PlanError.of("undo_would_lose_changes", label=step.label)
        self._check_unprotected(step.digests)

        now = self._references(step.digests) if step.before else {}
        self._run_all(step.inverses, now)
        self._excel.service("DropStep", self._book)
        # On another sheet the planner may have typed a formula anew, which then stays theirs.
        retyped = {spot for spot, formula in step.after.items() if now.get(spot) != formula}
        self._mend({spot: formula for spot, formula in step.before.items() if spot not in retyped})
        return step.label

    def _references_elsewhere(self, before: References, edited: Collection[str]) -> References:
        """Read again those of the references `before` that are not on an edited sheet."""
        spots = [spot for spot in before if spot.sheet not in edited]
        if not spots:
            return {}
        now = self._references(edited=())
        return {spot: now[spot] for spot in spots if spot in now}

    def _check_unprotected(self, titles: Iterable[str]) -> None:
        for title in titles:
            if self._excel.service("SheetLocked", self._book, title):
                raise PlanError.of("sheet_protected", Place(title))

    def _run_all(self, operations: Sequence[str], references: References) -> list[str]:
        """Carry out operations, and return their inverses in the order in which they are to run.

        If Excel refuses one, those before it are taken back, the `references` are put back, and
        PlanError is raised.
        """
        inverses, refusal = self._run(operations)
        if refusal is None:
            return inverses
        self._run(inverses)
        self._mend(references)
        raise refusal

    def _run(self, operations: Sequence[str]) -> tuple[list[str], PlanError | None]:
        """Carry out operations up to any that fails. Returns their inverses, and the failure."""
        if not operations:
            return [], None
        answer = self._excel.service("Edit", self._book, *operations)
        reason, title, merged_cell, *inverses = split_fields(answer)
        inverses.reverse()
        if merged_cell:
            return inverses, PlanError.of("edit_merged_cell", Place(title, merged_cell))
        if reason:
            return inverses, PlanError.of("edit_refused", Place(title), reason=reason)
        return inverses, None

    def _typed(self, title: str, only_formulas: bool = False) -> list[Typed]:
        def service(request: str, *arguments: object) -> str:
            return self._excel.service(request, self._book, title, *arguments)

        return read_typed(service, only_formulas)

    def _digest(self, title: str) -> str:
        """A hash of all that the planner has typed on a sheet."""
        typed = self._typed(title)
        block = _block_among(typed)
        if block:
            titles = {(block.header_row, column) for column in block.columns}
            typed = [cell for cell in typed if (cell.row, cell.column) not in titles]
        return sha256(json.dumps(sorted(typed)).encode()).hexdigest()

    def _recorded_columns(self, title: str, edits: Sequence[Edit]) -> list[int]:
        """The columns whose cells matter when the edits insert or delete a row of a sheet."""
        on_sheet = [edit for edit in edits if edit.sheet == title]
        if not any(isinstance(edit, InsertRow | DeleteRows) for edit in on_sheet):
            return []
        typed = self._typed(title)
        filled = [cell.column for cell in typed]
        filled += [edit.column for edit in on_sheet if isinstance(edit, SetCell)]
        columns = set(range(max(filled, default=0) + 1))
        if block := _block_among(typed):
            # Recompute fills ours again, but the planner may have typed into one.
            typed_into = {cell.column for cell in typed if cell.row != block.header_row}
            columns -= set(block.columns) - typed_into
        # Rows may be deleted before or after a column is added.
        for edit in on_sheet:
            if isinstance(edit, AddColumn):
                columns |= {edit.column, *(column + 1 for column in columns)}
        return sorted(columns)

    def _references(self, edited: Collection[str]) -> References:
        """Read the defined names, and the formulas on the edited sheets and the planner's own."""
        references = {}
        for title in dict.fromkeys([*edited, *self._markers.planners_sheets]):
            if self._excel.service("HasOpenCells", self._book, title):
                for cell in self._typed(title, only_formulas=True):
                    references[Spot(title, cell.row, cell.column)] = cell.content.removeprefix("f")
        fields = split_fields(self._excel.service("Names", self._book))
        for name, formula in zip(fields[::2], fields[1::2], strict=False):
            if PREFIX not in name and is_absolute(formula):
                references[Spot(name=name)] = formula
        return references

    def _mend(self, wanted: References) -> list[str]:
        """Make these formulas and names read as wanted. Returns the inverses of doing so."""
        if not wanted:
            return []
        actual = self._references({spot.sheet for spot in wanted if spot.sheet})
        inverses, _ = self._run(list(mending(wanted, actual)))
        return inverses


def _block_among(typed: Sequence[Typed]) -> Block | None:
    """Find our columns beside the inputs, by their titles."""
    values = [cell for cell in typed if cell.content.startswith("v")]
    header_rows = [cell.row for cell in values if cell.content.startswith("vpn_excel ")]
    if not header_rows:
        return None
    width = max(cell.column for cell in values) + 1
    rows: list[list[Cell]] = [[""] * width for _ in range(min(header_rows) + 1)]
    for cell in values:
        if cell.row < len(rows):
            rows[cell.row][cell.column] = cell.content.removeprefix("v")
    return without_block(Grid("", rows)).block
