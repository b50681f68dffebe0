"""From a reading of the columns to all that the table and its neighbouring sheets say."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from pn_excel.cells.cell import UnusableCell
from pn_excel.cells.numbers import length_of
from pn_excel.cells.text import Unreadable
from pn_excel.exchange.imported import Remarks
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.columns.roles import DATE_ROLES, LINK_ROLES
from pn_excel.exchange.tables.locate.sheets import Located
from pn_excel.exchange.tables.locate.table import Column
from pn_excel.exchange.tables.rows.details import Details, read_details
from pn_excel.exchange.tables.rows.from_bars import with_bars_added
from pn_excel.exchange.tables.rows.ids import with_ids
from pn_excel.exchange.tables.rows.link_sheets import links_on_sheets
from pn_excel.exchange.tables.rows.other_sheets import OtherSheets, read_other_sheets
from pn_excel.exchange.tables.rows.outline import Outline, outline_of
from pn_excel.exchange.tables.rows.parsing import parse_rows
from pn_excel.exchange.tables.rows.relations import Links, links_in_columns, with_arrows_in_ids
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.exchange.tables.rows.selection import named_rows
from pn_excel.exchange.tables.rows.spanning_links import with_spans_as_levels
from pn_excel.exchange.tables.sources import TextFile
from pn_excel.plan import Heading, Place, PlanError, Problem, Relation

# A list of this many rows with one time among them is no schedule, unless the planner says so.
_LEAST_ROWS_OF_A_LIST = 6


@dataclass(frozen=True)
class TypedRows:
    """A table's content as it was typed."""

    work: Sequence[Row]
    heading_rows: Sequence[Row]
    headings: Sequence[Heading]  # one for each of those rows
    project_row: Row | None  # the project's own summary
    left_out: Sequence[Row]
    relations: Sequence[Relation]
    lost_links: int
    other_sheets: OtherSheets
    sheet_uses: Mapping[str, str]  # by the title of each other sheet that was read
    incomplete: Collection[Column]  # the columns with cells that were not understood
    problems: Sequence[Problem]


def read_rows(located: Located, reading: Reading) -> TypedRows:
    """Read the rows, their links and their outline. Raises PlanError if they hold no work."""
    remarks = Remarks()
    every_row = _parsed_rows(located, reading, remarks)
    named = with_ids(reading, named_rows(reading, every_row), remarks)

    grids = [grid for grid in located.grids if grid.name != reading.table.grid.name]
    others = read_other_sheets(located.book, grids)
    unread = [grid for grid in grids if grid.name not in (*others.uses, *reading.rival_sheets)]
    own_links = links_in_columns(reading, named)
    link_sheets = links_on_sheets(reading, named, unread)
    links = _joined([own_links, *link_sheets.values()])

    spanned, relations = with_spans_as_levels(named, links.relations, remarks)
    outline = outline_of(reading, spanned, relations)
    is_dated = any(row.is_dated or row.deadline for row in outline.rows)
    details = read_details(reading, outline.rows, dated=is_dated or _states_a_date(reading, others))
    work = details.work
    if not _is_a_schedule(reading, work, len(named)):
        raise _lack_error(located, reading, "duration")
    if not relations and not is_dated:
        work = with_arrows_in_ids(work, remarks)

    return TypedRows(
        work=work,
        heading_rows=[row for row in outline.rows if row.is_heading],
        headings=details.headings,
        project_row=outline.project_row,
        left_out=_left_out(every_row, outline),
        relations=relations,
        lost_links=links.lost,
        other_sheets=others,
        sheet_uses={**others.uses, **dict.fromkeys(link_sheets, "relations")},
        incomplete=_incomplete_columns(reading, details, own_links),
        problems=[
            *links.problems,
            *outline.problems,
            *details.problems,
            *_unreadable_durations(reading, work),
            *remarks.problems(),
        ],
    )


def _parsed_rows(located: Located, reading: Reading, remarks: Remarks) -> Sequence[Row]:
    """Parse every row, and complete it from its bar. Raises PlanError if they are no schedule."""
    rows = parse_rows(reading)
    if isinstance(located.book, TextFile):
        _check_shape(located.book, reading, rows, remarks)
    if reading.lack:
        raise _lack_error(located, reading, reading.lack)
    return with_bars_added(reading, rows, remarks)


def _joined(sources: Sequence[Links]) -> Links:
    return Links(
        relations=[relation for links in sources for relation in links.relations],
        problems=[problem for links in sources for problem in links.problems],
        lost=sum(links.lost for links in sources),
    )


def _states_a_date(reading: Reading, others: OtherSheets) -> bool:
    """Whether the settings give a project start, or the table has dates of constraints."""
    return "start" in others.settings.values or reading.roles.column("constraint_date") is not None


def _left_out(every_row: Sequence[Row], outline: Outline) -> list[Row]:
    """List the rows that are no work, no heading, and no part of either."""
    used = {place for row in outline.rows for place in (row.place, *row.further_places)}
    if outline.project_row:
        used.add(outline.project_row.place)
    return [row for row in every_row if row.place not in used]


def _incomplete_columns(reading: Reading, details: Details, own_links: Links) -> set[Column]:
    """Find the columns with a cell that was not understood."""
    incomplete = set(details.incomplete)
    for row in details.work:
        incomplete.update(row.unread)
    if own_links.lost:
        incomplete.update(reading.roles.columns(*LINK_ROLES))
    return incomplete


def _check_shape(file: TextFile, reading: Reading, rows: Sequence[Row], remarks: Remarks) -> None:
    """Refuse a row with too many values, if a typed time or link could have moved with them."""
    timed = reading.roles.columns("duration", *DATE_ROLES, *LINK_ROLES)
    are_only_bars = bool(timed) and all(column.index in reading.table.fixed for column in timed)
    titled = [column for column in reading.table.columns if column.title]
    ends_in_prose = bool(titled) and titled[-1].hints_at("note", "description")
    unread = {reading.table.rows[row.place] for row in rows if row.unread}
    for row in file.overlong_rows(reading.table):
        if not are_only_bars and (row in unread or not ends_in_prose):
            raise PlanError.of(
                "import_ragged", file=file.name, row=row + 1, separator=file.separator
            )
        remarks.add("import_rows_too_long", str(row + 1), "warning")


def _is_a_schedule(reading: Reading, work: Sequence[Row], named_count: int) -> bool:
    """Whether enough of the work has a time. `named_count` counts the headings and notes too."""
    if reading.needs_no_durations:
        return bool(work)
    timed_count = sum(row.is_timed or bool(row.unread) for row in work)
    if timed_count != 1 or named_count < _LEAST_ROWS_OF_A_LIST:
        return timed_count > 0
    timed_columns = [*reading.roles.columns("duration"), *reading.timeline.columns]
    return any(map(reading.roles.is_chosen, timed_columns))


def _lack_error(located: Located, reading: Reading, lack: str) -> PlanError:
    """Say what a table lacks, after any column of formulas whose values were never stored."""
    table = reading.table
    problems = [
        Problem("no_stored_value", table.header_cell(column), {"text": table.label_of(column)})
        for column in table.columns
        if column.filled and set(column.filled) == {UnusableCell()}
    ]
    key = "import_lacks_name" if lack == "name" else "import_lacks_duration"
    place = Place(table.grid.name, f"A{max(1, table.header + 1)}")
    problems.append(Problem(key, place, {"file": located.file, "found": table.headers() or "–"}))
    return PlanError(problems)


def _unreadable_durations(reading: Reading, work: Sequence[Row]) -> Iterator[Problem]:
    """Make an error of each duration that looks like one and cannot be read, if no dates stand in.

    Words such as "ongoing" only leave the row with no duration yet.
    """
    column = reading.roles.column("duration")
    if column is None:
        return
    for row in work:
        if column not in row.unread or (row.start and row.finish):
            continue
        cell = column.cells[row.place]
        place = reading.table.cell_at(column, row.place)
        if isinstance(cell, UnusableCell):
            key = "error_value" if cell.error else "no_stored_value"
            yield Problem(key, place, {"text": cell.error})
        elif any(character.isdecimal() for character in str(cell)):
            try:
                length_of(cell, column.style)
                yield Problem("not_a_length", place, {"text": cell})
            except Unreadable as fault:
                yield Problem(fault.key, place, fault.values)
