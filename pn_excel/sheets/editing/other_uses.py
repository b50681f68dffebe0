"""The IDs that stand outside the table and its links.

They are on Risks, and on our sheets Baseline, Levelled order, Imported file and Stored periods.
"""

import re
from collections.abc import Collection, Iterator, Mapping

from pn_excel.cells.text import as_text, plain
from pn_excel.plan import PlanError
from pn_excel.sheets.editing.editor import Editor
from pn_excel.sheets.history import renames
from pn_excel.sheets.history.store import Store, read_store
from pn_excel.sheets.layout import BASELINE, ORDER, RISKS, Table
from pn_excel.sheets.reading.baseline import renumberings
from pn_excel.sheets.reading.finder import SPARE_ROWS, SheetFinder
from pn_excel.sheets.reading.header import find_header, is_complete
from pn_excel.sheets.reading.lookalikes import find_lookalikes
from pn_excel.sheets.reading.risks import split_ids
from pn_excel.sheets.reading.rows import Rows
from pn_excel.sheets.source import (
    CURRENT_ID_COLUMN,
    IMPORTED_ID_COLUMN,
    changed_ids,
    read_source_grid,
)

_ORDER_ID_KEYS = ("id", "giver")
_SEPARATOR = re.compile(r"[,;、]\s*")


def ids_used_elsewhere(editor: Editor) -> set[str]:
    """Collect the IDs on these sheets. New work must not take one, and with it a past."""
    ids = set()
    if risks := _risks(editor):
        for row in risks:
            ids.update(_risk_ids(editor, risks, row))
    for role, table in (("baseline", BASELINE), ("order", ORDER)):
        if rows := _stored(editor, role, table):
            ids.update(rows.code(row, key) for row in rows for key in _ORDER_ID_KEYS)
    if source := read_source_grid(editor.draft):
        ids.update(changed_ids(source))
    return ids | _closed_periods(editor).used_ids()


def rename_elsewhere(editor: Editor, new_ids: Mapping[str, str]) -> None:
    """Put new IDs, which `new_ids` gives by the old, on all these sheets."""
    _change_risks(editor, new_ids)
    _rename_in_baseline(editor, new_ids)
    _record_for_export(editor, new_ids)
    _record_for_history(editor, new_ids)
    # Rules for work that has left the plan must not bind whatever takes its ID.
    _drop_from_order(editor, set(new_ids.values()) - new_ids.keys())
    if order := _stored(editor, "order", ORDER):
        for row, key in _order_cells(order, new_ids):
            new_id = new_ids[order.code(row, key)]
            editor.draft.set_cell(order.grid.name, row, order.columns[key], new_id)


def forget_elsewhere(editor: Editor, row_ids: Collection[str]) -> None:
    """Take deleted IDs off these sheets. The baseline keeps them, as the work that was planned."""
    no_ids = dict.fromkeys(row_ids, "")
    _change_risks(editor, no_ids)
    _record_for_export(editor, no_ids)
    _drop_from_order(editor, row_ids)


def _stored(editor: Editor, role: str, table: Table) -> Rows | None:
    title = editor.draft.markers.sheet(role)
    if title is None:
        return None
    (grid,) = editor.draft.read({title: table.most_rows + SPARE_ROWS})
    header = find_header(grid, table)
    if not is_complete(header, table):
        return None
    return Rows(grid, header, editor.draft.uses_1904, [])


def _risks(editor: Editor) -> Rows | None:
    """Find the Risks sheet, or the one sheet of another name that serves as it."""
    finder = SheetFinder(editor.draft, [], (RISKS,))
    if rows := finder.later_sheet(RISKS, []):
        return rows
    lookalikes = find_lookalikes(editor.unedited, {editor.sheet})
    sheets = [sheet for sheet, table in lookalikes.items() if table is RISKS]
    if len(sheets) == 1:
        finder.adopt(RISKS, sheets[0])
    return finder.later_sheet(RISKS, [])


def _risk_ids(editor: Editor, risks: Rows, row: int) -> list[str]:
    """List the IDs that a risk hits, as they are typed."""
    return split_ids(plain(risks.text(row, "activities")), editor.table.ids)


def _change_risks(editor: Editor, new_ids: Mapping[str, str]) -> None:
    """Replace IDs in the lists of what each risk hits. A new ID of "" takes the old one out."""
    risks = _risks(editor)
    if risks is None:
        return
    emptied = []
    for row in list(risks):
        old_words = _risk_ids(editor, risks, row)
        words = [new_ids.get(editor.table.ids.find(word) or "", word) for word in old_words]
        if words == old_words:
            continue
        typed_separator = _SEPARATOR.search(as_text(risks.cell(row, "activities")))
        separator = typed_separator[0] if typed_separator else ", "
        text = separator.join(filter(None, words))
        editor.draft.set_cell(risks.grid.name, row, risks.columns["activities"], text or None)
        if not text:
            emptied.append(risks.text(row, "name"))
    if emptied:
        editor.note("edit_risk_emptied", subjects=emptied)


def _rename_in_baseline(editor: Editor, new_ids: Mapping[str, str]) -> None:
    baseline = _stored(editor, "baseline", BASELINE)
    if baseline is None:
        return
    rows_by_id = {baseline.code(row, "id"): row for row in baseline}
    stored_names = {row_id: baseline.text(row, "name") for row_id, row in rows_by_id.items()}
    entries = editor.table.entries.values()
    names = {entry.id: entry.name for entry in entries if entry.type != "summary"}
    # An activity that was renumbered by hand has its row under an earlier ID.
    stored_ids = renumberings(stored_names, names)
    given_up = set(stored_ids.values())

    ids_by_row = {}
    for old_id, new_id in new_ids.items():
        stored_id = stored_ids.get(old_id, old_id)
        is_anothers = old_id not in stored_ids and old_id in given_up
        if stored_id in rows_by_id and not is_anothers:
            ids_by_row[rows_by_id[stored_id]] = new_id
    for new_id in list(ids_by_row.values()):
        if new_id in rows_by_id:  # removed work had this ID, and gets the reader's mark for that
            ids_by_row.setdefault(rows_by_id[new_id], f"{new_id} (–)")
    for row, row_id in ids_by_row.items():
        editor.draft.set_cell(baseline.grid.name, row, baseline.columns["id"], row_id)


def _order_cells(order: Rows, row_ids: Collection[str]) -> Iterator[tuple[int, str]]:
    """Yield the row and the column key of each cell of the order that holds one of these IDs."""
    for row in list(order):
        for key in _ORDER_ID_KEYS:
            if order.code(row, key) in row_ids:
                yield row, key


def _drop_from_order(editor: Editor, row_ids: Collection[str]) -> None:
    if order := _stored(editor, "order", ORDER):
        doomed = {row for row, _ in _order_cells(order, row_ids)}
        editor.draft.delete_rows(order.grid.name, doomed)


def _record_for_export(editor: Editor, new_ids: Mapping[str, str]) -> None:
    """Write beside the imported file what its activities are called now, or "" if deleted."""
    source = read_source_grid(editor.draft)
    if source is None:
        return
    current_ids = changed_ids(source)
    recorded = set(current_ids.values())
    for imported_id, current_id in current_ids.items():
        current_ids[imported_id] = new_ids.get(current_id, current_id)
    for old_id, new_id in new_ids.items():
        if old_id not in recorded:
            current_ids.setdefault(old_id, new_id)
    for row, (imported_id, current_id) in enumerate(current_ids.items(), 1):
        editor.draft.set_cell(source.name, row, IMPORTED_ID_COLUMN, imported_id)
        editor.draft.set_cell(source.name, row, CURRENT_ID_COLUMN, current_id or None)


def _closed_periods(editor: Editor) -> Store:
    """Read the closed periods. Damage to them must not stop an edit."""
    try:
        return read_store(editor.draft)
    except PlanError:
        return Store()


def _record_for_history(editor: Editor, new_ids: Mapping[str, str]) -> None:
    """Write beside the closed periods what the activities of the last one are called now."""
    store = _closed_periods(editor)
    if not store:
        return
    current_ids = renames.chained([store.renames, new_ids])
    for row, (old_id, new_id) in enumerate(current_ids.items(), renames.FIRST_ROW):
        editor.draft.set_cell(store.sheet, row, renames.OLD_ID_COLUMN, old_id)
        editor.draft.set_cell(store.sheet, row, renames.NEW_ID_COLUMN, new_id)
