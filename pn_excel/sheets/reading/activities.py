"""The Activities and Relations sheets."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from operator import itemgetter
from typing import Any, get_args

from pn_excel.plan import RELATION_TYPES, Activity, Constraint, Heading, Relation
from pn_excel.plan.model import ConstraintType
from pn_excel.sheets.reading.links import Ids, LinkReader, Shorthand
from pn_excel.sheets.reading.numbers import decimal_mark_of
from pn_excel.sheets.reading.outline import Entry, arrange, entries_of
from pn_excel.sheets.reading.table import Rows
from pn_excel.sheets.reading.text import Unreadable, as_text, choice_of, folded, is_nothing, plain

_CONSTRAINTS = (*get_args(ConstraintType), "as soon as possible")
_BASIC = {"id", "name", "duration", "predecessors", "wbs", "type"}


@dataclass
class Activities:
    activities: list[Activity]
    relations: list[Relation]
    headings: list[Heading]
    summaries: dict[str, tuple[str, ...]]  # the branch of each summary row that has an ID
    ids: Ids
    planned: dict[str, tuple[date | None, date | None]]


def counts_rows(rows: Rows) -> bool:
    """Whether this is Microsoft Project's table, whose links name row numbers and which may have no ID column."""
    titles = rows.header.titles
    return "id" not in titles and (
        "unique_id" in titles or titles.get("name") == "taskname" or folded(rows.grid.name).startswith("tasktable")
    )


def _give_ids(rows: Rows, entries: list[Entry]) -> None:
    unique = [rows.code(entry.row, "unique_id") for entry in entries if "id" not in rows.columns]
    if unique and all(unique) and not all(map(str.isdecimal, unique)):
        for entry, code in zip(entries, unique, strict=True):
            entry.id = code
    elif entries and "from_node" not in rows.columns and "id" not in rows.columns:
        first = entries[0].row if unique[0] == "0" else rows.header.row  # row 0 is the project's own summary
        for entry in entries:
            entry.id = str(entry.row - first)
        rows.report(rows.header.row, "predecessors", "ids_are_row_numbers", "note")


def read_activities(rows: Rows, dated: bool, is_export: bool = False) -> Activities:
    rows.is_one_style = is_export
    entries = entries_of(rows)
    _give_ids(rows, entries)
    headings = arrange(rows, entries, is_export)
    activities = [_activity(rows, entry, dated) for entry in entries if entry.type != "summary"]
    activities = _with_fractions_as_percent(rows, activities)
    summaries = {entry.id: entry.wbs for entry in entries if entry.type == "summary" and entry.id}
    ids = Ids([*summaries, *(activity.id for activity in activities)])
    _explain_lost_zeros(rows, entries)
    planned = {
        entry.id: (rows.date(entry.row, "planned_start", "note"), rows.date(entry.row, "planned_finish", "note"))
        for entry in entries
        if is_export and entry.type != "summary"
    }
    return Activities(activities, list(_shorthand(rows, entries, ids)), headings, summaries, ids, planned)


def _with_fractions_as_percent(rows: Rows, activities: list[Activity]) -> list[Activity]:
    """A column of 0.5 and 1 that lost its % format means half and all."""
    typed = {each.percent_complete for each in activities if each.percent_complete}
    with_sign = any("%" in str(cell) for cell in rows.column("percent_complete"))
    if (
        not typed
        or max(typed) > 1
        or min(typed) == 1
        or with_sign
        or rows.grid.percent_rows(rows.columns["percent_complete"])
    ):
        return activities
    rows.report(rows.header.row, "percent_complete", "percent_as_fraction", "note")
    return [
        replace(each, percent_complete=each.percent_complete and each.percent_complete * 100) for each in activities
    ]


def _explain_lost_zeros(rows: Rows, entries: list[Entry]) -> None:
    seen = set()
    for entry in entries:
        if entry.id in seen and "." in entry.id and isinstance(rows.cell(entry.row, "id"), float):
            rows.report(entry.row, "id", "id_became_number", id=entry.id)
        seen.add(entry.id)


def _activity(rows: Rows, entry: Entry, dated: bool) -> Activity:
    row = entry.row
    more = _details(rows, row, dated) if rows.columns.keys() - _BASIC else {}
    if not entry.id and more.get("from_node") and more.get("to_node"):
        entry.id = f"{more['from_node']}-{more['to_node']}"
    duration = rows.length(row, "duration")
    if duration is None and is_nothing(rows.cell(row, "duration")):
        if entry.type == "task" and folded(as_text(rows.cell(row, "type"))) != "milestone":
            if entry.id:  # or else the missing ID says it all
                rows.report(row, "duration", "no_duration", activity=entry.name or entry.id)
        else:
            duration = 0
    more["type"] = entry.type
    # NaN keeps the activity known to its links, and out of the search for conflicts.
    return Activity(
        entry.id, math.nan if duration is None else duration, entry.name, wbs=entry.wbs, source=rows.source(row), **more
    )


def _details(rows: Rows, row: int, dated: bool) -> dict[str, Any]:
    constraints = []
    for column in ("constraint", "second_constraint"):
        kind: Any = rows.choice(row, column, _CONSTRAINTS)
        if kind and kind != "as soon as possible":
            when = None if kind == "as late as possible" else rows.when(row, f"{column}_date", dated)
            constraints.append(Constraint(kind, when))
        elif is_nothing(rows.cell(row, column)) and not is_nothing(rows.cell(row, f"{column}_date")):
            rows.report(row, column, "date_needs_constraint")
    return {
        "interruptible": rows.flag(row, "interruptible"),
        "from_node": rows.code(row, "from_node"),
        "to_node": rows.code(row, "to_node"),
        "calendar": plain(rows.value(row, "calendar", as_text) or ""),
        "constraints": tuple(constraints),
        "actual_start": rows.date(row, "actual_start"),
        "actual_finish": rows.date(row, "actual_finish"),
        "remaining": rows.length(row, "remaining"),
        "percent_complete": rows.number(row, "percent_complete"),
        # No date depends on a cost, so "to be quoted" must not stop the schedule.
        "cost": rows.number(row, "cost", "warning"),
        "crash_duration": rows.length(row, "crash_duration"),
        "crash_cost_per_day": rows.number(row, "crash_cost_per_day", "warning"),
    }


def _row_link(rows: Rows, row: int, link: Shorthand) -> Shorthand:
    """Some planners keep the type and lag in columns of their own, beside Predecessors."""
    if link[1:] != Shorthand("")[1:]:
        return link
    try:
        kind = choice_of(rows.cell(row, "link_type"), RELATION_TYPES)
    except Unreadable:  # a column called Type more often holds the planner's own categories
        kind = "FS"
    return Shorthand(link.id, kind, rows.length(row, "min_lag"), rows.length(row, "max_lag"))


def _shorthand(rows: Rows, entries: list[Entry], ids: Ids) -> Iterator[Relation]:
    """P6 keeps type and lag in its details column. Successors repeats Predecessors, so it counts only alone."""
    keys = [key for key in rows.columns if key.startswith("predecessor")] or ["successors"]
    if keys[0] not in rows.columns:
        return
    reader = LinkReader(ids, replace(rows.habits(keys[0]), decimal_mark=decimal_mark_of(rows.column("duration"))))
    columns = {key: {"predecessors": rows.columns[key]} for key in keys}
    has_own_columns = bool({"link_type", "min_lag", "max_lag"} & rows.columns.keys())
    for entry in entries:
        filled = [key for key in keys if entry.id and rows.cell(entry.row, key) != ""]
        for key in ["predecessor_details"] if "predecessor_details" in filled else filled:
            source = rows.source(entry.row)._replace(columns=columns[key])
            for typed in rows.read(entry.row, key, reader.read) or ():
                link = _row_link(rows, entry.row, typed) if has_own_columns else typed
                pair = (entry.id, link.id) if key == "successors" else (link.id, entry.id)
                yield Relation(*pair, link.type, link.min_lag, link.max_lag, source=source)
            for remark in reader.remarks:
                rows.report(entry.row, key, remark.key, "warning", **remark.values)
            reader.remarks = []


def read_relations(rows: Rows, ids: Ids) -> Iterator[Relation]:
    def end(row: int, key: str) -> str:
        cell = rows.cell(row, key)
        if cell in ids.exact and cell:
            return str(cell)
        text = rows.code(row, key)
        try:
            ids.check_number(cell)
        except Unreadable as fault:
            rows.report(row, key, fault.key, "error", **fault.values)
        if not text and is_nothing(cell):
            rows.report(row, key, "no_end")
        return ids.find(text) or text

    # Most rows of a large plan are plain, and need none of the care below.
    in_days = rows.is_in_days("min_lag") and rows.is_in_days("max_lag")
    columns = [rows.columns.get(key, -1) for key in ("predecessor", "successor", "type", "min_lag", "max_lag")]
    plainly, known = itemgetter(*columns), ids.exact - {""}
    for row in rows:
        first, second, ends, low, high = plainly([*rows.grid.rows[row], ""])
        are_numbers = (type(low) is float or low == "") and (type(high) is float or high == "")
        if in_days and are_numbers and first in known and second in known and ends in RELATION_TYPES:
            lags = None if low == "" else low, None if high == "" else high
            yield Relation(first, second, ends, *lags, source=rows.source(row))
            continue
        filled = [cell for key in rows.columns if not is_nothing(cell := rows.cell(row, key))]
        if len(filled) == 1 and isinstance(filled[0], str) and not ids.find(plain(filled[0])):
            if filled[0] not in RELATION_TYPES:  # a type alone is a row made ready, and other text a heading
                rows.report(row, "predecessor", "row_skipped", "note", text=filled[0])
            continue
        reported = len(rows.problems)
        kind = rows.choice(row, "type", RELATION_TYPES) or "FS"
        least, most = rows.length(row, "min_lag"), rows.length(row, "max_lag")
        is_sound = len(rows.problems) == reported
        before, after = end(row, "predecessor"), end(row, "successor")
        # A half-read relation could show a false conflict. It goes on only to have an unknown ID named.
        if before and after and (is_sound or not {before, after} <= ids.exact):
            yield Relation(before, after, kind, least, most, source=rows.source(row))
