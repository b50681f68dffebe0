"""Work out a *patch*: the operations that turn a result sheet into a new page, in place.

They are those of the add-in's PnBeside and PnPatching modules. A patch must give just what a refill
would. Where that is in doubt, or a refill would be quicker, there is no patch.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby, zip_longest
from typing import NamedTuple

from pn_excel.hosts.excel import join_fields
from pn_excel.hosts.live.imprint import Columns, Content, Imprint
from pn_excel.hosts.live.looks import column_width, has_look, look_of
from pn_excel.hosts.live.painting import cell_address, operation, whole_columns
from pn_excel.hosts.xlsx.addresses import range_reference
from pn_excel.hosts.xlsx.worksheet import LONGEST_ERROR_MESSAGE
from pn_excel.sheets.page import Area, Border, Page, Style, Truth
from pn_excel.sheets.runs import runs_of

# Formatting one area takes some thirty calls to Excel, and writing one takes three to eight.
_MOST_RESTYLED_AREAS = 150
_MOST_WRITTEN_AREAS = 1_500
# So many unchanged cells between two changed ones are written too, which saves an area.
_LONGEST_GAP = 4
_TEXT_FORMAT = "@"
_LONGEST_TEXT = 8_000  # characters. Some versions of Excel refuse more in an array.
_NUMBER = re.compile(r"[-+]?[\d.,]+")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x09\x0b-\x1f]")  # but for a line break


class _Edge(NamedTuple):
    """One side of a cell, and the way to the neighbour that shares it."""

    side: str  # a field of Style
    number: int  # Excel's
    down: int
    right: int
    facing: str  # the neighbour's side


_EDGES = (
    _Edge("left", 7, 0, -1, "right"),
    _Edge("top", 8, -1, 0, "bottom"),
    _Edge("bottom", 9, 1, 0, "top"),
    _Edge("right", 10, 0, 1, "left"),
)


class _Writing(NamedTuple):
    """How a cell is written. Neighbours that are alike in this are written as one area."""

    operation: str
    text_format: str | None = None
    lone_row: int | None = None  # set for a cell that must be written on its own


class NeedsRefill(Exception):
    """The change cannot be made in place."""


class Patch:
    """The way from a sheet with the imprint `old` to `page`, whose imprint is `new`.

    Raises NeedsRefill if the formats alone rule it out, so that no cell need be read to learn that.
    """

    def __init__(self, old: Imprint, new: Imprint, page: Page) -> None:
        if old.frame != new.frame:
            raise NeedsRefill
        self._old = old
        self._new = new
        self._page = page
        column_count = max(len(old.widths), len(new.widths))
        self._restyled_columns = [
            column
            for column in range(column_count)
            if old.column_style(column) != new.column_style(column)
        ]
        self._restyled_cells = self._find_restyled_cells()
        self._kept_merges = self._find_kept_merges()
        self._formatting = [
            *self._unmerge(),
            *self._set_widths(),
            *self._set_heights(),
            *self._set_column_styles(),
            *self._remove_lines(),
            *self._set_cell_styles(),
            *self._stretch_rules_and_guard(),
        ]

    def operations(self, old_contents: Columns, new_contents: Columns) -> list[str]:
        """All the operations, in order. Raises NeedsRefill if the contents rule a patch out.

        Merging comes last, since Excel asks a question if more than one of the cells is filled.
        """
        merged_cells = _cells_of(self._kept_merges)
        writing: list[str] = []
        empty_column: list[Content] = []
        pairs = zip_longest(old_contents, new_contents, fillvalue=empty_column)
        for column, (old, new) in enumerate(pairs):
            if old != new:
                writing += self._write_column(column, old, new, merged_cells)
        if len(writing) > _MOST_WRITTEN_AREAS:
            raise NeedsRefill
        merges = [area for area in self._new.merged if area not in self._kept_merges]
        return [*self._formatting, *writing, *operation("Merge", _addresses(merges))]

    def _find_restyled_cells(self) -> list[tuple[int, int]]:
        """List the cells whose style is wrong once the whole columns have theirs, row by row."""
        old, new = self._old, self._new
        old_sequences = {id(row.styles): row.styles for row in old.rows}
        new_sequences = {id(row.styles): row.styles for row in new.rows}

        @cache  # since most rows share their styles with many others
        def differing_columns(old_key: int, new_key: int) -> list[int]:
            pairs = zip_longest(old_sequences[old_key], new_sequences[new_key])
            return [column for column, (one, other) in enumerate(pairs) if one != other]

        cells = []
        for row, (old_row, new_row) in enumerate(zip(old.rows, new.rows, strict=True)):
            candidates = set(differing_columns(id(old_row.styles), id(new_row.styles)))
            if old_row.extra_styles != new_row.extra_styles:
                candidates.update(old_row.extra_styles, new_row.extra_styles)
            for column in sorted(candidates.union(self._restyled_columns)):
                if self._style_to_replace(row, column) != new.style_at(row, column):
                    cells.append((row, column))
        return cells

    def _style_to_replace(self, row: int, column: int) -> Style | None:
        """The style that a cell has once the whole columns have theirs."""
        if column in self._restyled_columns:
            return self._new.column_style(column)
        return self._old.style_at(row, column)

    def _find_kept_merges(self) -> set[Area]:
        """The merged areas that stay merged throughout. Part of one cannot be formatted alone."""
        restyled = set(self._restyled_cells)
        return {
            area
            for area in set(self._old.merged).intersection(self._new.merged)
            if restyled.isdisjoint(_cells_of([area]))
            and not any(area.left <= column <= area.right for column in self._restyled_columns)
        }

    def _unmerge(self) -> Iterator[str]:
        areas = [area for area in self._old.merged if area not in self._kept_merges]
        return operation("Unmerge", _addresses(areas))

    def _set_widths(self) -> Iterator[str]:
        """Size each run of equal columns that has a changed one, so that they stay equal."""
        old_sizes = [(width.characters, width.hidden) for width in self._old.widths]
        new_sizes = [(width.characters, width.hidden) for width in self._new.widths]
        first = 0
        for (characters, is_hidden), run in groupby(new_sizes):
            stop = first + len(list(run))
            if old_sizes[first:stop] != new_sizes[first:stop]:
                columns = whole_columns(range(first, stop))
                yield from operation("Width", columns, column_width(characters), is_hidden)
            first = stop
        as_unused = ""
        dropped = range(len(new_sizes), len(old_sizes))
        yield from operation("Width", whole_columns(dropped), as_unused, False)

    def _set_heights(self) -> Iterator[str]:
        for row, (old, new) in enumerate(zip(self._old.rows, self._new.rows, strict=True)):
            if old.height == new.height:
                continue
            if self._page.rows[row].hidden:  # a height would show it
                raise NeedsRefill
            yield from operation("Height", [cell_address(row, 0)], new.height)

    def _remove_lines(self) -> Iterator[str]:
        """Take away the borders that are to go. A new style would leave them on the neighbour."""
        by_edge = defaultdict(list)
        for row, column in self._restyled_cells:
            old = self._style_to_replace(row, column)
            new = self._new.style_at(row, column)
            for edge in _EDGES:
                old_line = _border(old, edge.side)
                new_line = _border(new, edge.side)
                neighbour = self._new.style_at(row + edge.down, column + edge.right)
                neighbours_line = _border(neighbour, edge.facing)
                if neighbours_line:
                    # Excel has one line between two cells, so it would change theirs too.
                    if not {old_line, new_line} <= {neighbours_line, None}:
                        raise NeedsRefill
                elif old_line and not new_line:
                    by_edge[edge.number].append(cell_address(row, column))
        for number, addresses in by_edge.items():
            yield from operation("Unline", addresses, number)

    def _set_column_styles(self) -> Iterator[str]:
        for style, columns in groupby(self._restyled_columns, self._new.column_style):
            yield from self._format(whole_columns(columns), style)

    def _set_cell_styles(self) -> Iterator[str]:
        by_style: defaultdict[Style | None, list[str]] = defaultdict(list)
        for row, cells in groupby(self._restyled_cells, lambda cell: cell[0]):
            columns_by_style = defaultdict(list)
            for _, column in cells:
                columns_by_style[self._new.style_at(row, column)].append(column)
            for style, columns in columns_by_style.items():
                runs = runs_of(columns)
                if style and style.right:  # an area gets that border only at its end
                    runs = [range(column, column + 1) for column in columns]
                by_style[style] += _addresses(Area(row, run[0], row, run[-1]) for run in runs)
        if sum(map(len, by_style.values())) > _MOST_RESTYLED_AREAS:
            raise NeedsRefill
        for style, areas in by_style.items():
            yield from self._format(areas, style)

    def _format(self, areas: list[str], style: Style | None) -> Iterator[str]:
        if style is None:
            return operation("Normal", areas)
        if not has_look(style):
            raise NeedsRefill
        return operation("Format", areas, look_of(style, self._page.font))

    def _stretch_rules_and_guard(self) -> Iterator[str]:
        old, new = self._old, self._new
        if new.rules_area and new.rules_area != old.rules_area:
            yield from operation("StretchRules", _addresses([new.rules_area]))
        if old.guard_area and new.guard_area and new.guard_area != old.guard_area:
            never = "=0"
            message = self._page.guard[:LONGEST_ERROR_MESSAGE]
            yield from operation("Unguard", _addresses([old.guard_area]))
            yield from operation("Guard", _addresses([new.guard_area]), never, message)

    def _write_column(
        self, column: int, old: list[Content], new: list[Content], merged: set[tuple[int, int]]
    ) -> Iterator[str]:
        """Write the changed cells of one column, in as few areas as their kinds allow."""
        length = max(len(old), len(new))
        old = old + [""] * (length - len(old))
        new = new + [""] * (length - len(new))
        changed_rows = {row for row in range(length) if old[row] != new[row]}

        def writing_of(row: int) -> _Writing:
            return self._writing_of(new[row], row, column, is_merged=(row, column) in merged)

        for span in runs_of(changed_rows, _LONGEST_GAP):
            for writing, run in groupby(span, writing_of):
                rows = list(run)
                if changed_rows.isdisjoint(rows):
                    continue
                contents = [self._written(new[row], row, column) for row in rows]
                area = Area(rows[0], column, rows[-1], column)
                yield from operation(writing.operation, _addresses([area]), join_fields(contents))

    def _writing_of(self, content: Content, row: int, column: int, is_merged: bool) -> _Writing:
        """Work out how a cell is written, and with which of its neighbours."""
        style = self._new.style_at(row, column) or Style()
        is_text = isinstance(content, str) and (content != "" or style.format == _TEXT_FORMAT)
        writing = _Writing("Texts", style.format) if is_text else _Writing("Numbers")
        has_formula = column in (self._page.rows[row].formulas or ())
        if is_merged or has_formula:
            return writing._replace(lone_row=row)
        return writing

    def _written(self, content: Content, row: int, column: int) -> str:
        """Spell a cell's content for the add-in, unless Excel would make something else of it."""
        style = self._new.style_at(row, column) or Style()
        if content == "":
            return ""
        if isinstance(content, Truth):
            raise NeedsRefill
        if isinstance(content, float):
            if style.format == _TEXT_FORMAT:
                raise NeedsRefill
            return f"n{content!r}"
        # Excel drops a first apostrophe, wraps a cell for a line break, and puts a green corner on
        # a text that looks like a number.
        gets_wrapped = "\n" in content and not style.wrap
        gets_corner = bool(_NUMBER.fullmatch(content)) and not self._page.is_hidden
        is_unusual = len(content) > _LONGEST_TEXT or _CONTROL_CHARACTER.search(content)
        if content.startswith("'") or gets_wrapped or gets_corner or is_unusual:
            raise NeedsRefill
        return f"s{content}"


def _border(style: Style | None, side: str) -> Border | None:
    return getattr(style, side) if style else None


def _cells_of(areas: Iterable[Area]) -> set[tuple[int, int]]:
    return {
        (row, column)
        for area in areas
        for row in range(area.top, area.bottom + 1)
        for column in range(area.left, area.right + 1)
    }


def _addresses(areas: Iterable[Area]) -> list[str]:
    return [range_reference(area) for area in areas]
