"""The Activities sheet: its rows as activities and headings, with the relations between them."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from pn_excel.cells.links import IdIndex
from pn_excel.cells.text import as_text, folded, is_nothing, plain
from pn_excel.plan import Activity, Heading, Length, Problem, Relation, column_letters
from pn_excel.plan.problem import Severity
from pn_excel.sheets.layout import ACTIVITIES, CONSTRAINT_KEYS, OUTLINE_KEYS
from pn_excel.sheets.reading.details import DetailReader, read_constraint
from pn_excel.sheets.reading.entries import Entry, read_entries
from pn_excel.sheets.reading.outline import build_outline
from pn_excel.sheets.reading.production import ProductionReader
from pn_excel.sheets.reading.relations import read_link_columns, read_relations
from pn_excel.sheets.reading.rows import Rows
from pn_excel.sheets.reading.settings import Settings

_WORK_ONLY_COLUMNS = tuple(column for column in ACTIVITIES.columns if column.for_work_only)
# We have read the wrong one of two Duration columns if, in more than this share of the rows, it
# holds 0 where the other does not.
_MOST_ZERO_DURATIONS = 0.25


@dataclass
class ActivityTable:
    """What the Activities and Relations sheets say, with the IDs of all the rows."""

    activities: list[Activity]
    relations: list[Relation]
    headings: list[Heading]
    ids: IdIndex
    # Only a command that uses the quantities gives these.
    quantity_warnings: list[Problem] = field(default_factory=list)


class Outline(NamedTuple):
    """The rows of Activities with their IDs and branches, and the relations between them."""

    entries: list[Entry]
    ids: IdIndex
    relations: list[Relation]


def read_outline(rows: Rows, relation_rows: Rows | None) -> Outline:
    """Read what the rows are called, how they are linked, and which heading each lies under."""
    entries = read_entries(rows)
    _supply_missing_ids(rows, entries)
    _name_arrows(rows, entries)
    ids = IdIndex(entry.id for entry in entries)
    relations = list(read_link_columns(rows, entries, ids))
    if relation_rows:
        relations += read_relations(relation_rows, ids)
    build_outline(rows, entries, relations)
    return Outline(entries, ids, relations)


def read_activities(rows: Rows, relation_rows: Rows | None, settings: Settings) -> ActivityTable:
    """Read Activities, and Relations if there is such a sheet."""
    dated = "start" in settings.values
    production = ProductionReader(rows, settings)
    entries, ids, relations = read_outline(rows, relation_rows)
    activities = _read_work(rows, entries, production, dated)
    heading_entries = [entry for entry in entries if entry.type == "summary"]
    headings = [
        production.with_quantity(read_heading(rows, entry, dated), entry.row)
        for entry in heading_entries
    ]
    rows.problems += production.problems_of_headings(heading_entries)
    rows.problems += production.crew_warnings(activities)
    _report_lost_zeros(rows, entries)
    _report_rival_duration(rows, entries)
    percents = {activity.percent_complete for activity in activities if activity.percent_complete}
    if are_fractions(rows, "percent_complete", percents):
        rows.report(rows.header.row, "percent_complete", "percent_as_fraction", "note")
        activities = [_with_fraction_as_percent(activity) for activity in activities]
    return ActivityTable(activities, relations, headings, ids, production.quantity_warnings())


def links_by_row_number(rows: Rows) -> bool:
    """Whether this is Microsoft Project's table with no ID column, whose links name row numbers."""
    titles = rows.header.titles
    if "id" in titles:
        return False
    if "unique_id" in titles or titles.get("name") == "taskname":
        return True
    return folded(rows.grid.name).startswith("tasktable")


def read_heading(rows: Rows, entry: Entry, dated: bool) -> Heading:
    """Read the row of a heading, with its constraints."""
    if entry.days is None:  # beside a duration, such values are only sums
        _report_unused_values(rows, entry)
    constraints = []
    for key in CONSTRAINT_KEYS:
        constraint = read_constraint(rows, entry.row, key, dated)
        if constraint is None:
            continue
        if constraint.when is None and constraint.type != "as late as possible":
            rows.report(entry.row, f"{key}_date", "constraint_needs_date", activity=entry.name)
        else:
            constraints.append(constraint)
    return Heading(entry.wbs, entry.name, entry.id, tuple(constraints), rows.source(entry.row))


def _supply_missing_ids(rows: Rows, entries: Sequence[Entry]) -> None:
    """With no ID column, use the unique IDs unless they are mere numbers, or else row numbers."""
    if "id" in rows.columns or not entries:
        return
    unique_ids = [rows.code(entry.row, "unique_id") for entry in entries]
    if all(unique_ids) and not all(map(str.isdecimal, unique_ids)):
        for entry, unique_id in zip(entries, unique_ids, strict=True):
            entry.id = unique_id
        return
    if "from_node" in rows.columns:
        return
    # In Microsoft Project, task 0 is the summary of the whole project.
    row_zero = entries[0].row if unique_ids[0] == "0" else rows.header.row
    for entry in entries:
        entry.id = str(entry.row - row_zero)
    rows.report(rows.header.row, "predecessors", "ids_are_row_numbers", "note")


def _name_arrows(rows: Rows, entries: Sequence[Entry]) -> None:
    """Give each arrow that has no ID one made of its nodes, such as 1-2."""
    if "to_node" not in rows.columns:
        return
    for entry in entries:
        if entry.id:
            continue
        from_node = plain(as_text(rows.cell(entry.row, "from_node")))
        to_node = plain(as_text(rows.cell(entry.row, "to_node")))
        if from_node and to_node:
            entry.id = f"{from_node}-{to_node}"


def _read_work(
    rows: Rows, entries: Sequence[Entry], production: ProductionReader, dated: bool
) -> list[Activity]:
    """Make an activity of each entry that is not a heading."""
    has_details = not OUTLINE_KEYS.issuperset(rows.columns)
    detail_reader = DetailReader(rows, dated)
    activities = []
    for entry in entries:
        if entry.type == "summary":
            continue
        fields: dict[str, Any] = detail_reader.read(entry.row) if has_details else {}
        fields["type"] = entry.type
        fields |= production.fields(entry.row)
        duration = rows.length(entry.row, "duration")
        if duration is None and _lacks_duration(rows, entry):
            fields["is_duration_from_quantity"] = production.gives_duration(entry.row)
            duration = _duration_from_quantity(rows, entry, production)
        elif duration is None:
            duration = _stand_in_duration(rows, entry)
        source = production.source(entry.row)
        activities.append(
            Activity(entry.id, duration, entry.name, wbs=entry.wbs, source=source, **fields)
        )
    return activities


def _lacks_duration(rows: Rows, entry: Entry) -> bool:
    """Whether a row is work that needs a duration, and has nothing in that cell."""
    if not is_nothing(rows.cell(entry.row, "duration")):
        return False
    says_milestone = folded(as_text(rows.cell(entry.row, "type"))) == "milestone"
    # A missing ID is reported, and one error is enough.
    return entry.type == "task" and not says_milestone and bool(entry.id)


def _duration_from_quantity(rows: Rows, entry: Entry, production: ProductionReader) -> float:
    """Divide a row's quantity by its output, or else report the row and give NaN.

    NaN keeps the activity known to its links, and out of the search for conflicts.
    """
    if not production.gives_duration(entry.row):
        rows.report(entry.row, "duration", "no_duration", activity=entry.label)
        return math.nan
    days = production.duration(entry.row)
    return math.nan if days is None else days


def _stand_in_duration(rows: Rows, entry: Entry) -> Length:
    """Give 0 to a row that needs no duration, and NaN to one whose duration is unreadable."""
    if is_nothing(rows.cell(entry.row, "duration")):
        return 0
    return math.nan  # which is reported already


def _report_unused_values(rows: Rows, heading: Entry) -> None:
    """Warn of the cells on a heading's row that mean something only for work."""
    titles = []
    for column in _WORK_ONLY_COLUMNS:
        if not is_nothing(rows.cell(heading.row, column.key)):
            titles.append(column.title)
    if titles:
        rows.report(
            heading.row,
            "name",
            "heading_values_unused",
            "warning",
            heading=heading.name,
            titles=titles,
        )


def _report_lost_zeros(rows: Rows, entries: Sequence[Entry]) -> None:
    """Explain an ID that comes twice because Excel has stored 1.10 as the number 1.1."""
    seen = set()
    for entry in entries:
        if entry.id in seen and "." in entry.id and isinstance(rows.cell(entry.row, "id"), float):
            rows.report(entry.row, "id", "id_became_number", id=entry.id)
        seen.add(entry.id)


def _report_rival_duration(rows: Rows, entries: Sequence[Entry]) -> None:
    """Report a second column headed Duration that disagrees with the one that is read.

    One of the two may only serve a chart. It then holds 0 where the other does not.
    """
    rival_column = rows.header.rivals.get("duration")
    if rival_column is None:
        return
    disputed = []
    for entry in entries:
        duration = rows.cell(entry.row, "duration")
        rival = rows.grid.rows[entry.row][rival_column]
        if isinstance(rival, float) and rival not in (0, duration):
            disputed.append(duration)
    if not disputed:
        return
    is_wrong_column = disputed.count(0) > _MOST_ZERO_DURATIONS * len(entries)
    severity: Severity = "error" if is_wrong_column else "warning"
    letters = column_letters(rival_column)
    rows.report(rows.header.row, "duration", "rival_column", severity, other=letters)


def are_fractions(rows: Rows, key: str, values: Collection[float]) -> bool:
    """Whether a column of percentages has lost its % format, so that 0.5 and 1 mean half and all.

    `values` are its numbers other than 0.
    """
    if not values or min(values) >= 1 or max(values) > 1:
        return False
    if any("%" in str(cell) for cell in rows.column(key)):
        return False
    return not rows.percent_rows(key)


def _with_fraction_as_percent(activity: Activity) -> Activity:
    if not activity.percent_complete:
        return activity
    return replace(activity, percent_complete=activity.percent_complete * 100)
