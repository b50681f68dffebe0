"""The next free ID in a plan's own pattern, and which IDs can be used at all."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import chain, count, product
from string import ascii_uppercase
from typing import NamedTuple

from pn_excel.cells.links import IdIndex, loose_form
from pn_excel.cells.text import Unreadable, is_nothing
from pn_excel.plan import PlanError
from pn_excel.sheets.editing.draft import RowKey
from pn_excel.sheets.editing.editor import Editor
from pn_excel.sheets.editing.link_store import check_ids_in_links, ids_in_links, rename_in_links
from pn_excel.sheets.editing.other_uses import ids_used_elsewhere, rename_elsewhere
from pn_excel.sheets.editing.table import label_of
from pn_excel.sheets.reading.entries import is_total
from pn_excel.sheets.reading.relations import link_reader

_FIRST_ID = "A10"
_ROUND_STEPS = (100, 10, 5)
_NUMBERED = re.compile(r"(?P<prefix>.*?)(?P<number>[0-9]{1,12})(?P<suffix>[^0-9]*)", re.DOTALL)
_LETTERED = re.compile(r"[A-Z]{1,2}")
# These separate the links of a cell, or the two lags of a link.
_BREAKS_A_LINK = re.compile(r"[,;、\x00-\x1f…]|\.\.")
_LONGEST_ID = 200  # characters


class _Example(NamedTuple):
    """An ID whose pattern a new one may follow. The least is the best."""

    is_under_another_heading: bool
    is_below: bool
    distance: int
    id: str


class IdSupply:
    """Hands out IDs that neither the plan nor its stored past has used."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._known = [entry.id for entry in editor.table.entries.values() if entry.id]
        self._work_with_ids = {
            key: entry
            for key, entry in editor.table.entries.items()
            if entry.type != "summary" and is_usable(entry.id)
        }
        self._ids_after: dict[str, Iterator[str]] = {}  # by the example that they follow
        used = {*self._known, *ids_in_links(editor.table), *ids_used_elsewhere(editor)}
        self._taken = set(map(loose_form, used))
        # Once a row is called 3.10, a cell that holds the number 3.1 could mean either.
        tables = filter(None, (editor.table.rows, editor.table.relation_rows))
        for rows in tables:
            for key in rows.columns:
                if key.startswith(("predecessor", "successor")):
                    self._taken.update(_spellings_with_zeros(rows.column(key)))

    def like_neighbours(self, row: int, parent: RowKey | None) -> str:
        """Give the next ID in the pattern of the activities near a row that is under `parent`."""
        example = self._nearest_id(row, parent)
        if example not in self._ids_after:
            self._ids_after[example] = _ids_after(example, self._known)
        return self._first_free(self._ids_after[example])

    def under(self, parent_id: str) -> str:
        """Give the next dotted ID under a heading's, such as 3.2 under 3. "" is the top level."""
        return self._first_free(codes_under(parent_id, self._known))

    def like(self, wanted: str) -> str:
        """Give this ID if it is free, or else the first that is of `wanted`_2, _3 and so on."""
        numbered = (f"{wanted}_{number}" for number in count(2))
        return self._first_free(chain([wanted], numbered))

    def _first_free(self, candidates: Iterable[str]) -> str:
        free_id = next(filter(self._is_free, candidates))
        self._known.append(free_id)
        self._taken.add(loose_form(free_id))
        return free_id

    def _is_free(self, text: str) -> bool:
        return loose_form(text) not in self._taken and not is_nothing(text)

    def _nearest_id(self, row: int, parent: RowKey | None) -> str:
        examples = []
        for key, entry in self._work_with_ids.items():
            is_elsewhere = self._editor.positions[key].parent != parent
            examples.append(
                _Example(is_elsewhere, entry.row >= row, abs(entry.row - row), entry.id)
            )
        return min(examples).id if examples else ""


def codes_under(parent: str, codes: Collection[str]) -> Iterator[str]:
    """Yield the dotted codes under `parent` that come after all of `codes`: 3.4, 3.5 and so on."""
    prefix = f"{parent}." if parent else ""
    highest = 0
    digits = 1
    for code in codes:
        if not code.startswith(prefix):
            continue
        part, _, _ = code.removeprefix(prefix).partition(".")
        if part.isascii() and part.isdecimal():
            highest = max(highest, int(part))
            if part.startswith("0"):
                digits = len(part)
    return (f"{prefix}{number:0{digits}}" for number in count(highest + 1))


def is_usable(text: str) -> bool:
    """Whether a text can stand in a list of links, and is not read as something else."""
    if is_nothing(text) or is_total(text) or len(text) > _LONGEST_ID:
        return False
    return not _BREAKS_A_LINK.search(text)


def check_new_id(editor: Editor, key: RowKey, new_id: str) -> None:
    """Raise PlanError unless the row may take this ID."""
    others = {entry.id: entry for other, entry in editor.table.entries.items() if other != key}
    place = editor.place(key)
    if not is_usable(new_id):
        raise PlanError.of("edit_id_unusable", place, id=new_id)
    for other_id, entry in others.items():
        if loose_form(other_id) == loose_form(new_id):
            raise PlanError.of("edit_id_taken", place, id=new_id, activity=label_of(entry))
    try:
        read_as = link_reader(editor.table.rows, IdIndex(others)).read_link(new_id)
    except Unreadable:
        return
    if read_as.id in others:
        raise PlanError.of("edit_id_is_link", place, id=new_id, other=read_as.id)


def ensure_id_column(editor: Editor) -> None:
    """Give a table whose links name row numbers or arrows an ID column, which holds those."""
    if editor.table.id_key:
        return
    table = editor.table
    column = editor.add_column(table.rows, "id")
    for entry in table.entries.values():
        editor.draft.set_cell(editor.sheet, entry.row, column, entry.id or None)
    editor.reread()
    editor.note("edit_ids_added")


def check_ids_stay(editor: Editor, first_row: int) -> None:
    """Raise PlanError if an ID or a WBS code from this row down is a formula.

    It may count rows, so that moving them would change what the links and the outline mean.
    """
    rows = editor.table.rows
    for key in (editor.table.id_key, "wbs"):
        if key is None or key not in rows.columns:
            continue
        for entry in editor.table.entries.values():
            column = rows.columns[key]
            if entry.row >= first_row and editor.draft.has_formula(editor.sheet, entry.row, column):
                place = editor.draft.place_before(editor.sheet, entry.row, column)
                raise PlanError.of("edit_formula_ids", place)


def set_ids(editor: Editor, new_ids: Mapping[RowKey, str]) -> None:
    """Give rows new IDs, in their own cells and wherever the old ones are used.

    Uses of an ID that two rows share stay with the row that keeps it.
    """
    if not new_ids:
        return
    ensure_id_column(editor)
    table = editor.table
    assert table.id_key
    by_old_id = {}
    for key, new_id in new_ids.items():
        if editor.entry(key).id in table.keys_by_id:
            by_old_id[editor.entry(key).id] = new_id
    if by_old_id:
        check_ids_in_links(editor, by_old_id)
        rename_in_links(editor, by_old_id)
        rename_elsewhere(editor, by_old_id)
    for key, new_id in new_ids.items():
        old_cell = table.rows.cell(editor.entry(key).row, table.id_key)
        editor.set_cell(key, table.id_key, _indented_like(old_cell, table.id_value(new_id)))
    editor.reread()


def _indented_like(old_cell: object, value: str | float) -> str | float:
    """Keep the spaces before an ID, which may show the outline."""
    if not isinstance(old_cell, str) or not old_cell.strip() or not old_cell[0].isspace():
        return value
    text = value if isinstance(value, str) else f"{value:.15g}"
    return old_cell[: len(old_cell) - len(old_cell.lstrip())] + text


def _spellings_with_zeros(cells: Iterable[object]) -> Iterator[str]:
    for cell in cells:
        if isinstance(cell, float) and not cell.is_integer():
            yield f"{cell:.15g}0"
            yield f"{cell:.15g}00"


def _ids_after(example: str, known: Collection[str]) -> Iterator[str]:
    """Yield the IDs that follow all the known ones of the example's pattern."""
    if _LETTERED.fullmatch(example):
        highest = max((len(text), text) for text in known if _LETTERED.fullmatch(text))
        for length in (1, 2):
            for letters in map("".join, product(ascii_uppercase, repeat=length)):
                if (length, letters) > highest:
                    yield letters
    pattern = _NUMBERED.fullmatch(example) or _NUMBERED.fullmatch(_FIRST_ID)
    assert pattern
    prefix, suffix = pattern["prefix"], pattern["suffix"]
    matches = filter(None, map(_NUMBERED.fullmatch, known))
    numbers = [int(match["number"]) for match in matches if match["prefix"] == prefix]
    step = _step_of(numbers)
    digits = len(pattern["number"]) if pattern["number"].startswith("0") else 1
    first = (max(numbers, default=0) // step + 1) * step
    for number in count(first, step):
        yield f"{prefix}{number:0{digits}}{suffix}"


def _step_of(numbers: Collection[int]) -> int:
    """Find the round step in which most of the numbers go, though some were put in between."""
    if len(numbers) <= 1:  # a lone A1000 is followed by A1010, and a lone 5 by 6
        return 10 if sum(numbers) % 10 == 0 else 1
    for step in _ROUND_STEPS:
        if sum(number % step == 0 for number in numbers) > len(numbers) / 2:
            return step
    return 1
