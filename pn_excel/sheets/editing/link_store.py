"""Adding, removing and renaming links, in cells of Activities and on the Relations sheet.

A *mirror* is a column of links that the reader does not use, such as Successors beside
Predecessors. It is kept in step, unless it holds formulas.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from pn_excel.cells.links import IdIndex, LinkReader, Shorthand
from pn_excel.cells.text import Unreadable, as_text, folded, is_nothing
from pn_excel.plan import Length, PlanError, Problem, Relation
from pn_excel.sheets.editing import link_text
from pn_excel.sheets.editing.draft import RowKey
from pn_excel.sheets.editing.editor import Editor
from pn_excel.sheets.editing.link_text import TypedLink
from pn_excel.sheets.editing.table import EditedTable
from pn_excel.sheets.edits import InsertRow
from pn_excel.sheets.layout import RELATIONS, SUGGESTED_LINKS
from pn_excel.sheets.page import Value
from pn_excel.sheets.reading.choices import spellings
from pn_excel.sheets.reading.relations import link_column_keys, link_reader, with_type_and_lags
from pn_excel.sheets.reading.rows import Rows

_END_KEYS = ("predecessor", "successor")


class _LinkColumn(NamedTuple):
    """A column of Activities that holds links."""

    position: int  # its index on the sheet
    names_successors: bool
    is_mirror: bool


class _LinkCell(NamedTuple):
    """A filled cell of such a column."""

    key: RowKey
    column: _LinkColumn
    links: list[TypedLink]


def ids_in_links(table: EditedTable) -> set[str]:
    """Collect every ID that a link names, whether or not a row has it."""
    ids = {link.id for cell in _link_cells(table) for link in cell.links}
    for relation in table.relations:
        ids.update((relation.predecessor, relation.successor))
    return ids


def remove_links(
    editor: Editor, is_removed: Callable[[str, str], bool], doomed_rows: Collection[RowKey] = ()
) -> list[Relation]:
    """Remove the links for whose predecessor and successor `is_removed` holds, and return them.

    The cells of `doomed_rows`, which are about to be deleted, are left as they are.
    """
    table = editor.table
    reader = link_reader(table.rows, table.ids)
    for cell in _link_cells(table):
        if cell.key in doomed_rows:
            continue
        own_id = editor.entry(cell.key).id
        kept = [link for link in cell.links if not is_removed(*_ends(own_id, link, cell.column))]
        if len(kept) < len(cell.links):
            _write(editor, cell.key, cell.column, link_text.text_of(kept, reader))
    if table.relation_rows:
        _remove_relation_rows(editor, table.relation_rows, is_removed)

    removed = [link for link in table.relations if is_removed(link.predecessor, link.successor)]
    for link in removed:
        del editor.links[link]
    editor.removed_links += removed
    editor.reread()
    return removed


def rename_in_links(editor: Editor, new_ids: Mapping[str, str]) -> None:
    """Put new IDs, which `new_ids` gives by the old, into every link. The rows keep theirs."""
    table = editor.table
    ids_after = IdIndex(new_ids.get(row_id, row_id) for row_id in table.ids.exact)
    reader = link_reader(table.rows, ids_after)
    for cell in _link_cells(table):
        if any(link.id in new_ids for link in cell.links):
            links = link_text.renamed(cell.links, new_ids)
            _write(editor, cell.key, cell.column, link_text.text_of(links, reader))
    if rows := table.relation_rows:
        for row in rows:
            for key, row_id in zip(_END_KEYS, _relation_ends(table, rows, row), strict=True):
                if row_id in new_ids:
                    value = table.id_value(new_ids[row_id])
                    editor.draft.set_cell(rows.grid.name, row, rows.columns[key], value)

    editor.links = Counter(_renamed(link, new_ids) for link in editor.links.elements())


def check_ids_in_links(editor: Editor, row_ids: Collection[str]) -> None:
    """Raise PlanError if Excel has made a number of a link that may have named one of these."""
    table = editor.table
    cells = [
        (table.rows, column.position) for column in _link_columns(table) if not column.is_mirror
    ]
    if table.relation_rows:
        cells += [(table.relation_rows, table.relation_rows.columns[key]) for key in _END_KEYS]
    for rows, column in cells:
        for row in range(rows.header.row + 1, len(rows.grid.rows)):
            try:
                table.ids.check_number(rows.grid.rows[row][column])
            except Unreadable as fault:
                candidates = {fault.values["text"], *str(fault.values["meant"]).split(", ")}
                if not candidates.isdisjoint(row_ids):
                    place = editor.draft.place_before(rows.grid.name, row, column)
                    raise PlanError([Problem(fault.key, place, fault.values)]) from None


def add_links(editor: Editor, links: Sequence[Relation], like_source: bool = False) -> None:
    """Add links, each where the plan keeps those of its successor.

    With `like_source`, a link that is a copy goes on the sheet that its original was read from.
    """
    if not links:
        return
    home = _Home(editor.before, like_source)
    for_cells = [link for link in links if not home.is_relations_sheet(link)]
    if for_cells and not link_column_keys(editor.table.rows):
        editor.add_column(editor.table.rows, "predecessors")
        editor.reread()
    table = editor.table
    reader = link_reader(table.rows, table.ids)
    for_sheet = []
    for link in links:
        if home.is_relations_sheet(link):
            for_sheet.append(link)
            continue
        try:
            _add_to_cell(editor, link, reader)
        except PlanError:
            if table.relation_rows is None:
                raise
            for_sheet.append(link)
    _add_relation_rows(editor, for_sheet)
    editor.links.update(links)
    editor.added_links += links
    editor.reread()


class _Home:
    """Where a plan keeps its links."""

    def __init__(self, table: EditedTable, like_source: bool) -> None:
        self._like_source = like_source
        self._activities_sheet = table.sheet
        self._on_sheet: Counter[str] = Counter()  # by successor
        self._in_cells: Counter[str] = Counter()
        for link in table.relations:
            is_in_cell = link.source is not None and link.source.sheet == table.sheet
            counts = self._in_cells if is_in_cell else self._on_sheet
            counts[link.successor] += 1
        has_only_the_sheet = table.relation_rows is not None and not link_column_keys(table.rows)
        self._prefers_sheet = has_only_the_sheet or self._on_sheet.total() > self._in_cells.total()

    def is_relations_sheet(self, link: Relation) -> bool:
        """Whether a new link belongs on Relations: with its successor's others, or with most."""
        if self._like_source and link.source:
            return link.source.sheet != self._activities_sheet
        if link.successor in self._in_cells:
            return False
        return link.successor in self._on_sheet or self._prefers_sheet


def _link_columns(table: EditedTable) -> list[_LinkColumn]:
    rows = table.rows
    read_keys = link_column_keys(rows)
    columns = [_LinkColumn(rows.columns[key], key == "successors", False) for key in read_keys]
    if "successors" in rows.columns and "successors" not in read_keys:
        columns.append(_LinkColumn(rows.columns["successors"], True, True))
    suggested = spellings(SUGGESTED_LINKS)
    for index, title in enumerate(rows.grid.rows[rows.header.row]):
        if folded(as_text(title)) in suggested:
            columns.append(_LinkColumn(index, False, True))
    return columns


def _link_cells(table: EditedTable) -> Iterator[_LinkCell]:
    """Yield each filled cell of links, even on a row that has no ID yet."""
    reader = link_reader(table.rows, table.ids)
    for column in _link_columns(table):
        for key, entry in table.entries.items():
            cell = table.rows.grid.rows[entry.row][column.position]
            if cell != "":
                yield _LinkCell(key, column, link_text.typed_links(cell, reader, table.ids))


def _ends(own_id: str, link: TypedLink, column: _LinkColumn) -> tuple[str, str]:
    """Give the predecessor and the successor of a link that is typed on the row `own_id`."""
    if column.names_successors:
        return own_id, link.id
    return link.id, own_id


def _renamed(link: Relation, new_ids: Mapping[str, str]) -> Relation:
    predecessor = new_ids.get(link.predecessor, link.predecessor)
    successor = new_ids.get(link.successor, link.successor)
    return replace(link, predecessor=predecessor, successor=successor)


def _write(editor: Editor, key: RowKey, column: _LinkColumn, text: str) -> None:
    row = editor.entry(key).row
    if column.is_mirror and editor.draft.has_formula(editor.sheet, row, column.position):
        return
    value = editor.table.id_value(text) if text else None
    editor.draft.set_cell(editor.sheet, row, column.position, value)


def _add_to_cell(editor: Editor, link: Relation, reader: LinkReader) -> None:
    """Type a link on Activities. Raises PlanError, with nothing changed, if no cell can take it."""
    table = editor.table
    rows = table.rows
    keys = link_column_keys(rows)
    predecessor = table.keys_by_id[link.predecessor]
    successor = table.keys_by_id[link.successor]
    forwards = Shorthand(link.successor, link.type, link.min_lag, link.max_lag)
    backwards = Shorthand(link.predecessor, link.type, link.min_lag, link.max_lag)
    if keys == ["successors"]:
        _append(editor, predecessor, "successors", forwards, reader)
        return

    row = editor.entry(successor).row
    column_key = _free_predecessor_key(rows, row, keys)
    _append(editor, successor, column_key, backwards, reader)
    if column_key == "predecessor_details" and "predecessors" in keys:
        _append_to_mirror(editor, successor, "predecessors", link.predecessor, reader)
    if any(cell != "" for cell in rows.column("successors")):
        _append_to_mirror(editor, predecessor, "successors", link.successor, reader)


def _free_predecessor_key(rows: Rows, row: int, keys: Sequence[str]) -> str:
    """Choose the column for a row's next predecessor: the first that is empty, or else the last."""
    plain_keys = [key for key in keys if key != "predecessor_details"]
    if rows.cell(row, "predecessor_details") != "" or not plain_keys:
        return "predecessor_details"
    for key in plain_keys:
        if is_nothing(rows.cell(row, key)):
            return key
    return plain_keys[-1]


def _append(
    editor: Editor, key: RowKey, column_key: str, link: Shorthand, reader: LinkReader
) -> None:
    rows = editor.table.rows
    row = editor.entry(key).row
    cell = rows.cell(row, column_key)
    if link.max_lag is None and not with_type_and_lags(rows, row, link).is_bare:
        # Without a lag of its own, it would take the type and lag of the columns beside it.
        link = link._replace(min_lag=link.min_lag or 0)
    ending = link_text.ending_for(link, reader)
    if ending is None or not _is_readable(rows, row, column_key, reader):
        raise PlanError.of("edit_link_unwritable", editor.place(key, column_key), id=link.id)
    links = link_text.typed_links(cell, reader, editor.table.ids)
    text = link_text.text_of(link_text.with_link(links, link.id, ending), reader)
    editor.set_cell(key, column_key, editor.table.id_value(text))


def _is_readable(rows: Rows, row: int, column_key: str, reader: LinkReader) -> bool:
    return rows.cell(row, column_key) == "" or rows.read(row, column_key, reader.read) is not None


def _append_to_mirror(
    editor: Editor, key: RowKey, column_key: str, row_id: str, reader: LinkReader
) -> None:
    rows = editor.table.rows
    row = editor.entry(key).row
    if not _is_readable(rows, row, column_key, reader):
        return
    links = link_text.typed_links(rows.cell(row, column_key), reader, editor.table.ids)
    if all(link.id != row_id for link in links):
        mirror = _LinkColumn(rows.columns[column_key], column_key == "successors", True)
        text = link_text.text_of(link_text.with_link(links, row_id, ""), reader)
        _write(editor, key, mirror, text)


def _relation_ends(table: EditedTable, rows: Rows, row: int) -> tuple[str, str]:
    predecessor, successor = (rows.code(row, key) for key in _END_KEYS)
    return table.ids.find(predecessor) or predecessor, table.ids.find(successor) or successor


def _remove_relation_rows(
    editor: Editor, rows: Rows, is_removed: Callable[[str, str], bool]
) -> None:
    """Delete rows of Relations. Of one with more typed on it, only the link's cells are emptied."""
    sheet = rows.grid.name
    ours = set(rows.columns.values())
    doomed = []
    for row in list(rows):
        if not is_removed(*_relation_ends(editor.table, rows, row)):
            continue
        filled = {column for column, cell in enumerate(rows.grid.rows[row]) if cell != ""}
        if all(editor.draft.has_formula(sheet, row, column) for column in filled - ours):
            doomed.append(row)
            continue
        for column in sorted(ours):
            editor.draft.set_cell(sheet, row, column, None)
    editor.draft.delete_rows(sheet, doomed)


def _add_relation_rows(editor: Editor, links: Sequence[Relation]) -> None:
    if not links:
        return
    needed_columns = {
        "type": any(link.type != "FS" for link in links),
        "min_lag": any(_typed_min_lag(link) is not None for link in links),
        "max_lag": any(link.max_lag is not None for link in links),
    }
    for key, is_needed in needed_columns.items():
        rows = editor.table.relation_rows
        if rows and is_needed and key not in rows.columns:
            editor.add_column(rows, key, RELATIONS)
            editor.reread()
    rows = editor.table.relation_rows
    assert rows
    sheet = rows.grid.name
    like_row = max(rows, default=None)
    first_row = (like_row or rows.header.row) + 1
    counts_days = rows.is_in_days("min_lag") and rows.is_in_days("max_lag")
    for row in range(first_row, first_row + len(links)):
        editor.draft.apply(InsertRow(sheet, row, like_row))
    for row, link in enumerate(links, first_row):
        values = {
            "predecessor": editor.table.id_value(link.predecessor),
            "successor": editor.table.id_value(link.successor),
            "type": link.type,
            "min_lag": _lag_value(_typed_min_lag(link), counts_days),
            "max_lag": _lag_value(link.max_lag, counts_days),
        }
        for key, value in values.items():
            if key in rows.columns:
                editor.draft.set_cell(sheet, row, rows.columns[key], value)


def _typed_min_lag(link: Relation) -> Length | None:
    """A minimum of 0 goes without saying, except beside a maximum."""
    if link.max_lag is None:
        return link.min_lag or None
    return link.min_lag


def _lag_value(lag: Length | None, counts_days: bool) -> Value:
    """Give what a cell of a lag holds. A bare number needs a column that counts in days."""
    if lag is None:
        return None
    if not isinstance(lag, int | float):
        return str(lag)
    if counts_days:
        return lag
    return f"{lag:g}d"
