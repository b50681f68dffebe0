"""Work out all that goes beside the inputs, after a Recompute or after errors."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Protocol

from pn_excel.plan import NOWHERE, Place, Problem, column_index_of, column_letters, limits
from pn_excel.sheets.beside.chain import chain_notes
from pn_excel.sheets.beside.chart import Axis
from pn_excel.sheets.beside.columns import ERROR_BLOCK, RESULT_BLOCK, RESULT_BLOCK_WITH_DAYS, Lookup
from pn_excel.sheets.beside.keys import Keys, keys_of
from pn_excel.sheets.beside.placing import MOST_CHART_COLUMNS, Placement
from pn_excel.sheets.beside.results import OTHER_ROW, Results, results_of
from pn_excel.sheets.beside.sheet import InputSheet
from pn_excel.sheets.beside.store import (
    WATCH_COLUMN,
    RowNote,
    StoredTable,
    store_page,
    stored_results,
    table_name,
)
from pn_excel.sheets.beside.watch import Watch
from pn_excel.sheets.beside.watched import other_watched_tables, watched_activities
from pn_excel.sheets.block import MESSAGE_TITLE
from pn_excel.sheets.column_groups import ALWAYS_OPEN
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.language import Text
from pn_excel.sheets.layout import ACTIVITIES
from pn_excel.sheets.markers import PREFIX, DefinedName
from pn_excel.sheets.overlay import ROLE, Beside, Overlay, Surveyor
from pn_excel.sheets.page import Page
from pn_excel.sheets.reading.rows import Rows
from pn_excel.sheets.reading.workbook import Inputs
from pn_excel.sheets.results.report import Report

_ADDRESS = re.compile(r"([A-Z]+)(\d+)")
_MOST_MESSAGES_ON_A_ROW = 3
_GUARD = Text(
    "This is a result. To move a date, change the duration or the predecessors, or add a "
    "constraint. Then click Recompute."
)


class SurveyedCells(Cells, Surveyor, Protocol):
    """A workbook that can have results beside its inputs."""


def beside_inputs(
    cells: SurveyedCells, inputs: Inputs, report: Report | None, errors: Sequence[Problem] = ()
) -> tuple[Beside, list[Problem]]:
    """Make the columns that the settings ask for, or take them away. List what was in the way.

    They show the schedule of `report`. With none, they show the `errors` on their rows, and the
    last results as out of date.
    """
    builder = _Builder(cells, inputs, report, errors)
    return builder.build(), builder.problems


class _Builder:
    """Gathers the overlays, names and hidden tables of all the input sheets."""

    def __init__(
        self, cells: SurveyedCells, inputs: Inputs, report: Report | None, errors: Sequence[Problem]
    ) -> None:
        self._cells = cells
        self._inputs = inputs
        self._report = report
        self._errors = [problem for problem in errors if problem.severity == "error"]
        self._say = inputs.options.say
        # A plan that is still empty has nothing to be out of date.
        self._is_stale = report is None and bool(errors or inputs.plan.activities)
        self.problems: list[Problem] = []
        self._overlays: list[Overlay] = []
        self._names: list[DefinedName] = []
        self._tables: list[StoredTable] = []
        self._print_areas: dict[str, str] = {}
        self._noted: set[Place] = set()  # the cells whose problems stand on their rows

    def build(self) -> Beside:
        """Go through the sheets, Activities first."""
        rows = self._inputs.activity_rows
        markers = self._cells.markers
        is_wanted = self._is_wanted()
        if not is_wanted and not rows.grid.block and not markers.sheet(ROLE):
            return self._finished(None)  # a survey of a large sheet would be slow
        activities = self._sheet_of(rows)
        placement = self._placement_on(activities) if is_wanted else None
        if placement is None:
            self._clear(activities)
            self._add_errors_of_other_sheets(is_on=False)
            return self._finished(None)

        keys = keys_of(rows)
        results, title_count = self._add_results(activities, placement, keys)
        self._add_errors_of_other_sheets(is_on=True)
        title = markers.sheet(ROLE) or markers.free_title(f"{PREFIX}{ROLE}")
        watch = None if self._is_stale else self._watch(keys, title_count)
        page, names = store_page(title, self._tables, results, watch)
        self._names += names
        return self._finished(page)

    def _finished(self, page: Page | None) -> Beside:
        places = (error.place for error in self._errors)
        first_error = next((place for place in places if place in self._noted), None)
        return Beside(self._overlays, page, self._names, self._print_areas, first_error)

    def _is_wanted(self) -> bool:
        """Whether the settings ask for our columns, and the plan is small enough for them."""
        if not self._inputs.options.bars_beside:
            return False
        if not is_too_large(self._inputs):
            return True
        setting = self._inputs.settings.places.get("bars_beside", NOWHERE)
        most = {"limit": limits.ACTIVITIES_BESIDE_INPUTS, "others": limits.ROWS_WATCHED}
        self._note("beside_too_large", setting, **most)
        return False

    def _sheet_of(self, rows: Rows) -> InputSheet:
        block = rows.grid.block
        survey = self._cells.survey(rows.grid.name, block.columns if block else ())
        return InputSheet(rows, survey, self._cells.markers)

    def _placement_on(self, activities: InputSheet) -> Placement | None:
        """Find room for the results, or give None if they are not to be drawn, and say why."""
        if activities.survey.is_locked and not activities.rows.grid.block:
            self._note("beside_protected", Place(activities.title))
            return None
        has_days = any(work.is_duration_from_quantity for work in self._inputs.plan.activities)
        placement = activities.place(RESULT_BLOCK_WITH_DAYS if has_days else RESULT_BLOCK)
        if placement is None:
            self._note("beside_no_room", Place(activities.title))
        return placement

    def _note(self, key: str, place: Place, **values: object) -> None:
        self.problems.append(Problem(key, place, values, "note"))

    def _clear(self, sheet: InputSheet) -> None:
        """Take our columns off a sheet, if it has them."""
        if not sheet.rows.grid.block and not sheet.old_names():
            return
        if sheet.survey.is_locked:
            self._note("beside_protected", Place(sheet.title))
            self._names += sheet.old_names()
            return
        self._overlays.append(sheet.cleared(sheet.typed_cells(None)))
        if sheet.has_our_print_area:
            self._print_areas[sheet.title] = ""

    def _add_results(
        self, sheet: InputSheet, placement: Placement, keys: Keys
    ) -> tuple[Results, int]:
        """Add the overlay of Activities. Give what it shows, and how many titles it has."""
        last = None
        if self._report is None or sheet.constants() or sheet.survey.is_locked:
            last = stored_results(self._cells, keys)
        typed = sheet.typed_cells(last)
        results = self._results(sheet, placement, last)
        notes = self._notes(sheet, [*self._errors, *self._warnings_about(typed, sheet, placement)])
        table = StoredTable(keys, results.by_row, chain_notes(self._report) | notes)
        self._tables.append(table)
        if sheet.survey.is_locked:
            self._names += sheet.old_names()
            return results, _old_title_count(sheet.rows)

        lookup = Lookup(sheet.rows, placement, table_name(0), table, self._say)
        columns = lookup.result_columns(results, self._is_stale, sheet.old_time_format)
        cleared = sheet.cleared(typed)
        overlay = replace(
            cleared,
            # Our titles stay above a row of units that has since been added to the header.
            header_row=min(cleared.header_row, sheet.rows.header.row),
            rows=lookup.body,
            columns=columns,
            highlights=lookup.result_highlights(results.axis),
            font=self._say.style("font"),
            guard_area=lookup.guard_area(),
            guard=self._say(_GUARD),
        )
        self._overlays.append(overlay)
        self._names.append(sheet.widths_name(columns))
        self._names.append(sheet.time_format_name(results.time_format))
        self._set_print_area(sheet, placement)
        return results, _title_count(overlay, sheet.rows)

    def _results(self, sheet: InputSheet, placement: Placement, last: Results | None) -> Results:
        """Choose what the rows show: the schedule, or else the last results, or else nothing."""
        room = len(placement.chart)
        if self._report is None:
            results = last or Results({})
            return results if results.axis.column_count <= room else _without_bars(results, Axis())
        if not sheet.survey.is_locked:
            results = results_of(self._report, self._inputs.plan, room)
            if not results.axis.labels:
                self._note("beside_no_room_for_bars", Place(sheet.title))
            return results
        # The labels of the chart cannot be changed, so only bars that fit them can be shown.
        # Nor can its legend and its formats, so the bars have the usual colours.
        room = room or MOST_CHART_COLUMNS
        results = results_of(self._report, self._inputs.plan, room, is_coloured=False)
        old_axis = last.axis if last else Axis()
        if list(results.axis.labels[: len(old_axis.labels)]) == list(old_axis.labels):
            return results._replace(axis=old_axis)
        self._note("beside_protected", Place(sheet.title))
        return _without_bars(results, old_axis)

    def _warnings_about(
        self, typed: Sequence[tuple[int, int]], sheet: InputSheet, placement: Placement
    ) -> list[Problem]:
        """Say that cells were typed among ours. List those that pass for results."""
        if not typed:
            return []
        result_columns = placement.result_columns
        places = [Place(sheet.title, f"{column_letters(column)}{row + 1}") for row, column in typed]
        over_results = [
            place
            for place, (_, column) in zip(places, typed, strict=True)
            if column in result_columns
        ]
        subjects = [place.cell for place in places]
        if not over_results:
            self._note("beside_typed", places[0], subjects=subjects)
            return []
        self.problems.append(
            Problem("beside_typed", over_results[0], {"subjects": subjects}, "warning")
        )
        return [Problem("beside_typed_here", place) for place in over_results]

    def _notes(self, sheet: InputSheet, problems: Iterable[Problem]) -> dict[int, RowNote]:
        """Gather the problems that lie on a sheet by their rows."""
        first_row = sheet.rows.header.row + 1
        messages: defaultdict[int, list[str]] = defaultdict(list)
        columns: defaultdict[int, list[int]] = defaultdict(list)
        for problem in problems:
            address = _ADDRESS.fullmatch(problem.place.cell)
            if problem.place.sheet != sheet.title or address is None:
                continue
            row = int(address[2]) - 1
            if first_row <= row < len(sheet.rows.grid.rows):
                column = column_index_of(address[1])
                messages[row].append(_title_prefix(sheet.rows, column) + self._say.message(problem))
                columns[row].append(column)
                self._noted.add(problem.place)
        notes = {}
        for row, texts in messages.items():
            distinct = list(dict.fromkeys(texts))[:_MOST_MESSAGES_ON_A_ROW]
            notes[row] = RowNote(" ".join(" ".join(distinct).split()), columns[row])
        return notes

    def _add_errors_of_other_sheets(self, is_on: bool) -> None:
        for table, rows in self._inputs.tables.items():
            if table is not ACTIVITIES:
                self._add_errors(rows, is_on)

    def _add_errors(self, rows: Rows, is_on: bool) -> None:
        """Put the errors of another input sheet on their rows, or take old ones away."""
        has_errors = any(problem.place.sheet == rows.grid.name for problem in self._errors)
        if not rows.grid.block and not (is_on and has_errors):
            return
        sheet = self._sheet_of(rows)
        can_show = is_on and rows.header.row >= 0 and not sheet.survey.is_locked
        placement = sheet.place(ERROR_BLOCK) if can_show else None
        notes = self._notes(sheet, self._errors) if placement else {}
        if placement is None or not notes:
            self._clear(sheet)
            return
        table = StoredTable(keys_of(rows), {}, notes)
        lookup = Lookup(rows, placement, table_name(len(self._tables)), table, self._say)
        self._tables.append(table)
        overlay = replace(
            sheet.cleared(sheet.typed_cells(None)),
            rows=lookup.body,
            columns=lookup.error_columns(),
            highlights=lookup.error_highlights(),
            font=self._say.style("font"),
        )
        self._overlays.append(overlay)

    def _set_print_area(self, sheet: InputSheet, placement: Placement) -> None:
        """Print the table with its dates, and leave the chart to Schedule.

        A print area of the planner's stays, and so does the lack of one if they have cells beyond.
        """
        if sheet.survey.print_area and not sheet.has_our_print_area:
            return
        right = placement.titled[MESSAGE_TITLE]
        grid = sheet.rows.grid
        annotated = set(sheet.survey.annotated_columns).difference(
            grid.block.columns if grid.block else ()
        )
        if len(grid.rows[0]) > right or max(annotated, default=0) > right:
            if sheet.has_our_print_area:
                self._print_areas[sheet.title] = ""
            return
        last_row = max(len(sheet.rows.grid.rows), 2)
        area = f"$A$1:${column_letters(right)}${last_row}"
        self._print_areas[sheet.title] = area
        self._names.append(sheet.printed_name(area))

    def _watch(self, keys: Keys, title_count: int) -> Watch:
        watch = Watch(WATCH_COLUMN)
        watch.add(watched_activities(self._inputs, keys.findable, title_count))
        for table in other_watched_tables(self._cells, self._inputs):
            watch.add(table)
        return watch


def is_too_large(inputs: Inputs) -> bool:
    """Whether results beside the inputs would slow Recompute and Excel too much."""
    if len(inputs.plan.activities) > limits.ACTIVITIES_BESIDE_INPUTS:
        return True
    return any(len(rows.grid.rows) > limits.ROWS_WATCHED for rows in inputs.tables.values())


def _title_prefix(rows: Rows, column: int) -> str:
    """Name a column before a message about it, if it may be folded away."""
    titles = rows.grid.rows[rows.header.row]
    open_columns = [rows.columns.get(key) for key in ALWAYS_OPEN]
    if column in open_columns or column >= len(titles) or not isinstance(titles[column], str):
        return ""
    return f"{titles[column]}: " if titles[column] else ""


def _without_bars(results: Results, axis: Axis) -> Results:
    by_row = {
        row: result._replace(bar=str(result.bar or OTHER_ROW)[0])
        for row, result in results.by_row.items()
    }
    return Results(by_row, axis, results.time_format)


def _old_title_count(rows: Rows) -> int:
    """Count the texts in the header of the block that a sheet has."""
    block = rows.grid.block
    assert block is not None
    titles = block.rows[block.header_row]
    return sum(titles[column] != "" for column in block.columns)


def _title_count(overlay: Overlay, rows: Rows) -> int:
    """Count the texts of ours that the header will have, with old ones that must be kept."""
    if overlay.header_row != rows.header.row:
        return 0
    titled = {column.column for column in overlay.columns if column.title}
    if block := rows.grid.block:
        for column in block.columns:
            if (block.header_row, column) in overlay.kept:
                titled.add(column)
    return len(titled)
