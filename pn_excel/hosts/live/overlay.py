"""Put our columns beside the planner's table on an open sheet.

One request asks how the columns stand, and a second changes what differs, through the operations
of the add-in's PnBeside module. Nothing is copied from another workbook, since a copy onto a
filtered sheet lands on the wrong rows.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from pn_excel.hosts.excel import join_fields, split_fields
from pn_excel.hosts.live.cells import SheetService
from pn_excel.hosts.live.looks import NO_FILL, border_of, colour_number, column_width, look_of
from pn_excel.hosts.live.painting import cell_address, operation, whole_columns
from pn_excel.hosts.xlsx.addresses import range_reference
from pn_excel.sheets.overlay import GUARD_FORMULA, Highlight, Overlay, OverlayColumn
from pn_excel.sheets.page import Area, Style
from pn_excel.sheets.runs import runs_of

# In characters. Excel rounds a width to whole pixels.
_WIDTH_TOLERANCE = 0.1
_LONGEST_GUARD = 225
# What every language spells alike in a formula: texts, references and our names.
_UNTRANSLATED = re.compile(r'"[^"]*"|\$[A-Z]+(?:\$\d+)?|pn_excel_\w+')


class _ColumnState(NamedTuple):
    """A column as it is, in the add-in's words."""

    title: str
    width: str  # 0 if it is hidden
    fill: str
    left_border: str


def put_overlay(service: SheetService, overlay: Overlay, print_area: str | None) -> None:
    """Make a sheet show an overlay, and set its print area unless that is None."""
    operations = list(_Painter(service, overlay).operations())
    if print_area is not None:
        operations.append(join_fields(("PrintArea", print_area)))
    if operations:
        service("Paint", *operations)


class _Painter:
    """Works out the operations that turn a sheet's columns into those of an overlay."""

    def __init__(self, service: SheetService, overlay: Overlay) -> None:
        self._overlay = overlay
        numbers = [column.column for column in overlay.columns]
        column_list = " ".join(str(number + 1) for number in numbers)
        answer = service("State", overlay.header_row + 1, column_list)
        used_rows, hidden_rows, rules, *states = split_fields(answer)
        self._row_count = max(int(used_rows), overlay.rows.stop)
        self._hidden_runs = runs_of(int(row) - 1 for row in hidden_rows.split())
        self._rules = [rule for rule in split_fields(rules) if rule]
        self._states = {
            number: _ColumnState(*split_fields(state))
            for number, state in zip(numbers, states, strict=True)
        }

    def operations(self) -> Iterator[str]:
        """All the operations, in order. Formats come before cells, which they would make text."""
        overlay = self._overlay
        dropped = {*overlay.old_columns, *overlay.old_widths}.difference(self._states)
        restyled = [column for column in overlay.columns if not self._has_its_style(column)]
        reformatted = dropped | {column.column for column in restyled}
        renumbered = [column for column in overlay.columns if column.has_new_format]
        reformatted |= {column.column for column in renumbered}
        yield from self._spare(reformatted)
        yield from self._drop(dropped)
        yield from self._set_widths()
        yield from self._set_styles(restyled)
        yield from self._set_number_formats(renumbered)
        yield from self._set_titles(reformatted)
        yield from self._set_cells()
        yield from self._set_rules()

    def _has_its_style(self, column: OverlayColumn) -> bool:
        """Whether a column's format can stay as it is."""
        if column.formula:
            return column.is_in_place
        if column.column not in self._overlay.old_columns:
            return False
        state = self._states[column.column]
        style = column.width.style or Style()
        fill = colour_number(style.fill) if style.fill else NO_FILL
        return (state.fill, state.left_border) == (str(fill), border_of(style.left))

    def _spare(self, columns: Collection[int]) -> Iterator[str]:
        """Keep the formats of the planner's cells in these columns, and of all above the header."""
        cells = [(row, column) for row in range(self._overlay.header_row) for column in columns]
        cells += [(row, column) for row, column in self._overlay.kept if column in columns]
        yield from operation("Spare", [cell_address(row, column) for row, column in cells])

    def _drop(self, columns: Collection[int]) -> Iterator[str]:
        """Make columns that are no longer ours like the unused ones."""
        yield from operation("Width", whole_columns(columns), "", False)
        below = range(self._overlay.header_row, self._row_count)
        for run in runs_of(set(columns).intersection(self._overlay.old_columns)):
            yield from operation("Fill", self._areas_around_kept(below, run), "")
        yield from operation("Unformat", self._whole_areas(columns))

    def _set_widths(self) -> Iterator[str]:
        by_width = defaultdict(list)
        for column in self._overlay.columns:
            state = self._states[column.column]
            width = column_width(column.width.characters)
            shown_width = 0 if column.width.hidden else width
            is_right = abs(float(state.width) - shown_width) <= _WIDTH_TOLERANCE
            is_planners_choice = column.is_in_place and not (
                column.width.hidden or column.has_new_format or self._overlay.old_widths
            )
            if not is_right and not is_planners_choice:
                by_width[width, column.width.hidden].append(column.column)
        for (width, is_hidden), columns in by_width.items():
            yield from operation("Width", whole_columns(columns), width, is_hidden)

    def _set_styles(self, restyled: Collection[OverlayColumn]) -> Iterator[str]:
        # A hidden column is formatted on its own, since a filter would skip it among others.
        by_style = defaultdict(list)
        for column in restyled:
            by_style[column.width.style or Style(), column.width.hidden].append(column.column)
        for (style, _), columns in by_style.items():
            areas = self._whole_areas(columns)
            yield from operation("Format", areas, look_of(style, self._overlay.font))

    def _set_titles(self, reformatted: Collection[int]) -> Iterator[str]:
        row = self._overlay.header_row
        by_style = defaultdict(list)
        titles = []
        for column in self._overlay.columns:
            if (row, column.column) in self._overlay.kept:
                continue
            state = self._states[column.column]
            is_restyled = column.column in reformatted
            is_retitled = state.title != (column.title or "")
            if is_restyled or is_retitled:
                by_style[column.title_style, column.width.hidden].append(column.column)
            if is_retitled:
                titles.append(column)
        for (style, _), columns in by_style.items():
            areas = [range_reference(Area(row, run[0], row, run[-1])) for run in runs_of(columns)]
            yield from operation("Format", areas, look_of(style, self._overlay.font))
        for column in titles:
            content = f"s{column.title}" if column.title else ""
            yield from operation("Title", [cell_address(row, column.column)], content)

    def _set_number_formats(self, columns: Iterable[OverlayColumn]) -> Iterator[str]:
        for column in columns:
            style = column.width.style or Style()
            yield from operation("NumberFormat", self._whole_areas([column.column]), style.format)

    def _set_cells(self) -> Iterator[str]:
        """Fill each column with its formula, and empty what is left of ours from before."""
        overlay = self._overlay
        below = range(overlay.header_row + 1, self._row_count)
        after = range(max(overlay.rows.stop, below.start), self._row_count)
        for column in overlay.columns:
            if not column.formula:
                continue
            own = range(column.column, column.column + 1)
            areas = self._areas_around_kept(overlay.rows, own)
            yield from operation("Fill", areas, f"={column.formula}")
            yield from operation("Fill", self._areas_around_kept(after, own), "")
        # A column of the chart may have had formulas, if the block has moved.
        empty = [column.column for column in overlay.columns if not column.formula]
        for run in runs_of(set(empty).intersection(overlay.old_columns)):
            yield from operation("Fill", self._areas_around_kept(below, run), "")

    def _set_rules(self) -> Iterator[str]:
        """Replace our conditional formats and the guard, unless the former are all as wanted."""
        overlay = self._overlay
        wanted = [
            f"{range_reference(highlight.area, absolute=True)} ={highlight.formula}"
            for highlight in overlay.highlights
        ]
        if wanted and sorted(map(_gist, wanted)) == sorted(map(_gist, self._rules)):
            return
        yield join_fields(["DeleteRules"])
        yield join_fields(["DeleteGuard"])
        for highlight in overlay.highlights:
            yield _rule(highlight)
        if guarded := overlay.guard_area:
            rows = range(guarded.top, guarded.bottom + 1)
            areas = self._areas(rows, range(guarded.left, guarded.right + 1))
            message = overlay.guard[:_LONGEST_GUARD]
            yield from operation("Guard", areas, f"={GUARD_FORMULA}", message)

    def _areas(self, rows: range, columns: range) -> list[str]:
        """The addresses by which to reach a block: itself, and each run of hidden rows in it."""
        row_runs = [rows]
        for hidden in self._hidden_runs:
            row_runs.append(range(max(hidden.start, rows.start), min(hidden.stop, rows.stop)))
        return [
            range_reference(Area(run[0], columns[0], run[-1], columns[-1]))
            for run in row_runs
            if run
        ]

    def _areas_around_kept(self, rows: range, columns: range) -> list[str]:
        """The addresses by which to reach all cells of a block but those that must be kept."""
        kept = {(row, column) for row, column in self._overlay.kept if column in columns}
        if not kept:
            return self._areas(rows, columns)
        areas = []
        for column in columns:
            for run in runs_of(row for row in rows if (row, column) not in kept):
                areas += self._areas(run, range(column, column + 1))
        return areas

    def _whole_areas(self, columns: Collection[int]) -> list[str]:
        """The addresses by which to reach all cells of some columns."""
        areas = whole_columns(columns)
        for run in runs_of(columns):
            areas += self._areas(range(self._row_count), run)[1:]
        return areas


def _rule(highlight: Highlight) -> str:
    fill = colour_number(highlight.fill) if highlight.fill else ""
    colour = colour_number(highlight.colour) if highlight.colour else ""
    # A rule's number format is in Excel's own language, and each has its own word for General.
    number_format = (highlight.format or "").replace("General", "0")
    area = range_reference(highlight.area)
    formula = f"={highlight.formula}"
    return join_fields(("Rule", area, formula, fill, colour, highlight.bold, number_format))


def _gist(rule: str) -> list[str]:
    """What tells one of our rules from another, in whichever language Excel shows it."""
    return _UNTRANSLATED.findall(rule)
