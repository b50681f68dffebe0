"""Writing rows' places in the outline in the way that the sheet shows it.

That is by levels, WBS codes, dotted IDs, row groups or indents. Where a sheet has several of these,
they are kept in step. A sheet that has none gets indents.
"""

from collections.abc import Callable, Collection, Mapping
from functools import cached_property
from itertools import pairwise

from pn_excel.sheets.editing.draft import RowKey
from pn_excel.sheets.editing.editor import Editor
from pn_excel.sheets.editing.ids import IdSupply, codes_under, set_ids
from pn_excel.sheets.editing.table import EditedTable
from pn_excel.sheets.edits import SetIndent, SetRowGroup
from pn_excel.sheets.reading.depths import depths_of, has_code_per_row, without_zeros
from pn_excel.sheets.reading.entries import SPACES_PER_EXCEL_INDENT, Entry, leading_spaces, wbs_path
from pn_excel.sheets.reading.link_index import LinkIndex

_DEEPEST_ROW_GROUP = 7  # Excel's limit
_WIDE_SPACE = "\u3000"  # counts as two


class OutlineStyle:
    """The ways in which a table shows its outline."""

    def __init__(self, table: EditedTable) -> None:
        entries = list(table.entries.values())
        depths = depths_of(entries, LinkIndex(table.relations))
        evidence = depths.evidence if depths else None
        has_codes = any(entry.code for entry in entries)
        self.has_levels = "outline_level" in table.rows.columns
        self.has_wbs_codes = has_codes and evidence in (None, "codes", "levels")
        self.has_code_per_row = has_code_per_row(entries)
        self.has_dotted_ids = not has_codes and evidence == "codes"
        self.has_groups = any(entry.group for entry in entries)
        is_shown_otherwise = self.has_levels or self.has_dotted_ids or self.has_groups
        self.has_indents = any(entry.indent for entry in entries) or not is_shown_otherwise


class OutlineWriter:
    """Writes the outline that an editor means to leave."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._style = OutlineStyle(editor.before)

    def place(self, keys: Collection[RowKey]) -> None:
        """Mark where these rows stand, and with them those under them. No other row changes."""
        editor = self._editor
        if not keys:
            return
        moved = editor.with_members(keys)
        if self._style.has_wbs_codes:
            self._write_wbs_codes(moved)
        if self._style.has_dotted_ids:
            self._write_dotted_ids(moved)
        self._write_depths(moved, self._style.has_indents)
        editor.reread()

    def restate(self) -> None:
        """Mark the depth of every row, for a table whose marks were too loose to hold a change."""
        editor = self._editor
        needs_indents = not self._style.has_levels
        self._write_depths(list(editor.table.entries), self._style.has_indents or needs_indents)
        editor.reread()

    def _write_depths(self, keys: Collection[RowKey], with_indents: bool) -> None:
        editor = self._editor
        if self._style.has_levels:
            for key, level in self._depths(keys, lambda entry: int(entry.level or 0), 1).items():
                editor.set_cell(key, "outline_level", level)
        if self._style.has_groups:
            for key, level in self._depths(keys, lambda entry: entry.group, 1).items():
                entry = editor.entry(key)
                if level != entry.group or key not in editor.before.entries:
                    level = min(level, _DEEPEST_ROW_GROUP)
                    editor.draft.apply(SetRowGroup(editor.sheet, entry.row, level))
        if with_indents:
            self._write_indents(keys)

    def _depths(
        self, keys: Collection[RowKey], depth_of: Callable[[Entry], int], step: int
    ) -> dict[RowKey, int]:
        """Give each row the depth of a sibling that stays, or else a step more than its parent."""
        editor = self._editor
        moved = set(keys)
        staying = {
            editor.positions[key].parent: depth_of(entry)
            for key, entry in editor.table.entries.items()
            if key not in moved
        }
        top = min(map(depth_of, editor.before.entries.values()), default=0)
        depths: dict[RowKey, int] = {}
        for key in sorted(keys, key=lambda key: len(list(editor.ancestors(key)))):
            parent = editor.positions[key].parent
            if parent in staying:
                depths[key] = staying[parent]
            elif parent is None:
                depths[key] = top
            else:
                depths[key] = depths.get(parent, depth_of(editor.entry(parent))) + step
        return depths

    @cached_property
    def _indented_key(self) -> str:
        """The key of the column whose indents the reader goes by."""
        rows = self._editor.table.rows
        for key in ("name", "id"):
            if key in rows.columns:
                has_spaces = any(map(leading_spaces, rows.column(key)))
                indented_rows = rows.grid.formats.indents(rows.columns[key]).keys()
                has_indents = any(row != rows.header.row for row in indented_rows)
                if has_spaces or has_indents:
                    return key
        return "name" if "name" in rows.columns else "id"

    def _write_indents(self, keys: Collection[RowKey]) -> None:
        editor = self._editor
        rows = editor.table.rows
        column_key = self._indented_key
        if column_key not in rows.columns:
            return
        column = rows.columns[column_key]
        excel_indents = rows.grid.formats.indents(column)
        spaced_cells = [str(cell) for cell in rows.column(column_key) if leading_spaces(cell)]

        indents = self._depths(keys, lambda entry: entry.indent, self._indent_step())
        for key, spaces in indents.items():
            entry = editor.entry(key)
            is_new = key not in editor.before.entries
            if spaces == entry.indent and not is_new:
                continue
            cell = rows.cell(entry.row, column_key)
            indent = round(spaces / SPACES_PER_EXCEL_INDENT)
            if spaced_cells and isinstance(cell, str) and cell:
                editor.set_cell(key, column_key, _spaces(spaces, spaced_cells[0]) + cell.lstrip())
                indent = 0
            if indent != excel_indents.get(entry.row, 0):
                editor.draft.apply(SetIndent(editor.sheet, entry.row, column, indent))

    def _indent_step(self) -> int:
        """Find how many spaces one level takes in this table."""
        indents = sorted({entry.indent for entry in self._editor.before.entries.values()})
        steps = [deeper - shallower for shallower, deeper in pairwise(indents)]
        return max(2, min(steps, default=SPACES_PER_EXCEL_INDENT))

    def _write_wbs_codes(self, keys: Collection[RowKey]) -> None:
        editor = self._editor
        entries = editor.table.entries
        old_codes = {key: entry.code[-1] if entry.code else "" for key, entry in entries.items()}
        codes = dict(old_codes)
        for key in keys:
            parent = editor.positions[key].parent
            carried = self._carried_code(key, old_codes, codes)
            if carried is not None:
                codes[key] = carried
            elif parent is not None and not codes[parent]:
                codes[key] = ""  # the rows of a heading with no code are known by their place
            elif editor.positions[key].is_heading or self._style.has_code_per_row:
                codes[key] = self._new_code(key, codes)
            else:
                codes[key] = self._branch_code(key, codes)
            if codes[key] != old_codes[key]:
                editor.set_cell(key, "wbs", codes[key] or None)

    def _carried_code(
        self, key: RowKey, old_codes: Mapping[RowKey, str], codes: Mapping[RowKey, str]
    ) -> str | None:
        """Give the code of a row that only goes along with its heading: 1.3.2 becomes 4.2."""
        position = self._editor.positions[key]
        if position != self._editor.before.positions.get(key) or not old_codes[key]:
            return None
        if position.parent is None:
            return old_codes[key]
        old_branch = branch_of(old_codes[position.parent])
        if not old_branch or not old_codes[key].startswith(old_branch):
            return None
        branch = branch_of(codes[position.parent])
        return branch + old_codes[key].removeprefix(old_branch) if branch else ""

    def _new_code(self, key: RowKey, codes: Mapping[RowKey, str]) -> str:
        """Make a code of its own for a row, under that of its heading."""
        editor = self._editor
        position = editor.positions[key]
        branch = "" if position.parent is None else branch_of(codes[position.parent])
        was = editor.before.positions.get(key)
        if was and was.parent == position.parent and codes[key]:
            # It has become a heading, or ceased to be one, where it stands.
            if self._style.has_code_per_row:
                return codes[key]
            branch = codes[key]
        is_named = " " in "".join(codes.values())
        if not is_named:
            return next(codes_under(branch, codes.values()))
        name = " ".join(wbs_path(editor.label(key))[-1].split(" / "))
        return f"{branch} / {name}" if branch else name

    def _branch_code(self, key: RowKey, codes: Mapping[RowKey, str]) -> str:
        """Give an activity its heading's code, or if new that of the activity above it."""
        editor = self._editor
        position = editor.positions[key]
        if key not in editor.before.entries:  # its neighbour's branch may have no heading
            order = list(editor.table.entries)
            above = order[: order.index(key)]
            if above and editor.positions[above[-1]] == position:
                return codes[above[-1]]
        return "" if position.parent is None else codes[position.parent]

    def _write_dotted_ids(self, keys: Collection[RowKey]) -> None:
        """Renumber the rows whose heading has changed, since their IDs are the outline."""
        editor = self._editor
        old_ids = {key: entry.id for key, entry in editor.table.entries.items()}
        ids = dict(old_ids)
        supply = IdSupply(editor)
        for key in keys:
            was = editor.before.positions.get(key)
            parent = editor.positions[key].parent
            if was is None or not old_ids[key]:
                continue
            if parent is None:
                if was.parent is not None:
                    ids[key] = supply.under("")
            elif was.parent != parent or ids[parent] != old_ids[parent]:
                ids[key] = supply.under(branch_of(ids[parent]))
        new_ids = {key: ids[key] for key in keys if ids[key] != old_ids[key]}
        if new_ids:
            set_ids(editor, new_ids)
            editor.note(
                "edit_renumbered", subjects=[f"{old_ids[key]} → {ids[key]}" for key in new_ids]
            )


def new_id_for(
    editor: Editor, supply: IdSupply, style: OutlineStyle, row: int, parent: RowKey | None
) -> str:
    """Give a row the next free ID. Where the IDs are the outline, it extends its heading's."""
    if not style.has_dotted_ids:
        return supply.like_neighbours(row, parent)
    return supply.under("" if parent is None else branch_of(editor.entry(parent).id))


def branch_of(code: str) -> str:
    """Give the branch that a heading's code stands for: 1 for 1.0."""
    path = without_zeros(wbs_path(code))
    return path[-1] if path else ""


def _spaces(count: int, example: str) -> str:
    """Make an indent of `count` spaces, of the width that the example begins with."""
    if example.startswith(_WIDE_SPACE):
        return _WIDE_SPACE * (count // 2)
    return " " * count
