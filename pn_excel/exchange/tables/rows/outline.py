"""Which rows are headings, which are work, and the branch of each.

Recompute's own rule for headings does most of it. All that it leaves in doubt is guessed here.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.lenient.weeks import Week, in_days, working_days
from pn_excel.exchange.tables.rows.details import strict_reader
from pn_excel.exchange.tables.rows.parsing import names_by_depth
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.exchange.tables.rows.summaries import (
    Summary,
    likely_summaries,
    project_summary,
    summaries_by_looks,
    unmarked_summaries,
)
from pn_excel.exchange.tables.rows.untimed import Kind, kinds_of_untimed, shapes_of_ids
from pn_excel.plan import Problem, Relation
from pn_excel.plan.problem import Severity
from pn_excel.sheets.reading.depths import Depths, depths_of
from pn_excel.sheets.reading.entries import DateRange, Entry, add_indents
from pn_excel.sheets.reading.link_index import LinkIndex
from pn_excel.sheets.reading.outline import build_outline
from pn_excel.sheets.reading.rows import Rows

T = TypeVar("T")

_LEAST_ROWS_OF_A_PROJECT = 6


class Outline(NamedTuple):
    """The work and the headings in their order, each with its branch."""

    rows: Sequence[Row]
    project_row: Row | None  # the project's own summary, which is not among them
    problems: Sequence[Problem]


def outline_of(reading: Reading, named: Sequence[Row], relations: Sequence[Relation]) -> Outline:
    """Sort rows into headings and work. Those that are neither are left out."""
    reader = strict_reader(reading)
    links = LinkIndex(relations)
    rows = list(_with_phase_headings(reading, named))
    entries = _entries_of(reading, reader, rows)
    depths = depths_of(entries, links)

    kinds = kinds_of_untimed(reading, rows, entries, depths, links)
    _mark_untimed(entries, kinds)
    dropped = {position for position, kind in kinds.items() if kind == "nothing"}
    project_row = None
    if _is_first_above_all_by_dates(entries, depths, links):
        project_row = rows[0]
        dropped.add(0)
    if len(dropped) == len(rows):
        return Outline([], None, [])
    if dropped:
        rows = _without(dropped, rows)
        entries = _without(dropped, entries)
        depths = depths_of(entries, links)

    _make_empty_summaries_work(rows, entries, depths)
    summaries = list(likely_summaries(entries, depths, links)) if depths else []
    has_headings_with_depth = depths is not None and "heading" in kinds.values()
    if not summaries and not has_headings_with_depth:
        summaries = summaries_by_looks(entries, shapes_of_ids(reading, rows), links)
    problems = _mark_summaries(reader, summaries)
    build_outline(reader, entries, relations)
    problems += [problem for problem in reader.problems if problem.key != "heading_is_empty"]

    whole = None if project_row else project_summary(entries, links)
    if whole is not None:
        project_row = rows.pop(whole)
        del entries[whole]
    if not depths and (unmarked := list(unmarked_summaries(entries, links))):
        problems.append(_about(reader, unmarked, "import_may_be_summaries", "warning"))
    outlined = list(map(_as_outlined, rows, entries))
    return Outline(_without_empty_headings(outlined, links), project_row, problems)


def _without(positions: Collection[int], items: Sequence[T]) -> list[T]:
    return [item for position, item in enumerate(items) if position not in positions]


def _as_outlined(row: Row, entry: Entry) -> Row:
    """Give a row the ID, name, type and branch that Recompute's rule has given its entry."""
    return row._replace(id=entry.id, name=entry.name, type=entry.type, wbs=entry.wbs)


def _mark_untimed(entries: Sequence[Entry], kinds: Mapping[int, Kind]) -> None:
    for position, kind in kinds.items():
        entry = entries[position]
        if kind == "heading":
            entry.type = "summary"
            entry.name = entry.name or entry.id
        elif kind == "work":
            entry.days = 0


def _is_first_above_all_by_dates(
    entries: Sequence[Entry], depths: Depths | None, links: LinkIndex
) -> bool:
    """Whether the first row only spans all others. It is then the project, and shows no outline."""
    if depths is None or depths.evidence != "dates" or len(entries) < _LEAST_ROWS_OF_A_PROJECT:
        return False
    return all(depths.levels[1:]) and not entries[0].is_bold and not links.count_linked()


def _about(reader: Rows, entries: Sequence[Entry], key: str, severity: Severity) -> Problem:
    """Make a problem that names these entries, at the first of them."""
    place = reader.source(entries[0].row).place("duration", "name")
    return Problem(key, place, {"subjects": [entry.label for entry in entries]}, severity)


def _with_phase_headings(reading: Reading, rows: Sequence[Row]) -> Iterator[Row]:
    """Yield the rows, with a heading before each new phase, if names step across columns.

    The column in which a name stands gives its level.
    """
    roles = reading.roles
    if not roles.column("heading") or roles.columns("outline_level", "wbs"):
        yield from rows
        return
    deepest = len(roles.columns("heading"))
    current: dict[int, str] = {}  # by depth
    for row in rows:
        *phases, (own_depth, own_name) = names_by_depth(reading, row.place) or [(deepest, "")]
        for depth, name in phases:
            if current.get(depth) != name:
                current = _entered(current, depth, name)
                yield Row(row.place, name=name, type="summary", level=depth, is_implied=True)
        current = _entered(current, own_depth, own_name)
        yield row._replace(level=own_depth)


def _entered(current: dict[int, str], depth: int, name: str) -> dict[int, str]:
    """Give the names by depth after a new one. It ends those at its own depth and below."""
    outer = {above: text for above, text in current.items() if above < depth}
    return {**outer, depth: name}


def _entries_of(reading: Reading, reader: Rows, rows: Sequence[Row]) -> list[Entry]:
    """Restate the rows as Recompute's rule takes them, with their indents and bold type."""
    entries = [_entry_of(row, reading.table.rows[row.place], reading.week) for row in rows]
    typed = [entry for entry, row in zip(entries, rows, strict=True) if not row.is_implied]
    add_indents(reader, typed)
    bold = reading.table.bold_rows(reading.roles.column("name"))
    for entry in typed:
        entry.is_bold = entry.row in bold
    if any(entry.level is not None for entry in entries):
        level = 0.0
        for entry in entries:
            if entry.level is None:  # it is level with the row above
                entry.level = level
            level = entry.level
    return entries


def _entry_of(row: Row, on_sheet: int, week: Week) -> Entry:
    entry = Entry(on_sheet, row.id, row.name, row.type, code=row.code, level=row.level)
    first = row.start or row.actual_start
    last = row.finish or row.actual_finish
    if row.is_timed:
        entry.days = 0
    if first and last and first.toordinal() <= last.toordinal():
        entry.dates = DateRange(first.toordinal(), last.toordinal())
        if row.duration is None:
            entry.days = max(1, working_days(week, first, last))
    elif row.days_to_start is not None and row.days_to_finish is not None:
        entry.dates = DateRange(round(row.days_to_start), round(row.days_to_finish))
        entry.days = max(0, row.days_to_finish - row.days_to_start)
    if row.duration is not None:
        entry.days = in_days(row.duration, week)
    return entry


def _make_empty_summaries_work(
    rows: Sequence[Row], entries: Sequence[Entry], depths: Depths | None
) -> None:
    """Turn into work each row that is called a summary, but has a time and nothing under it."""
    empty = {len(entries) - 1}
    if depths and depths.evidence == "levels":
        steps = enumerate(pairwise(depths.levels))
        empty.update(position for position, (own, below) in steps if below <= own)
    for position in empty:
        if entries[position].type == "summary" and rows[position].is_timed:
            entries[position].type = "task"


def _mark_summaries(reader: Rows, found: Sequence[Summary]) -> list[Problem]:
    """Turn the likely summaries into headings. Those that are only guesses get a warning."""
    by_key = defaultdict(list)
    for entry, is_borne_out, is_marked in found:
        entry.type = "summary"
        entry.name = entry.name or entry.id
        if not is_borne_out:
            by_key["import_summary_guessed"].append(entry)
        else:
            by_key["taken_as_summary" if is_marked else "import_summary_by_dates"].append(entry)
    return [
        _about(reader, entries, key, "note" if key == "taken_as_summary" else "warning")
        for key, entries in by_key.items()
    ]


def _without_empty_headings(rows: Sequence[Row], links: LinkIndex) -> list[Row]:
    filled = _branches_with_work(rows)
    return [
        row for row in rows if not row.is_heading or row.wbs in filled or links.is_linked(row.id)
    ]


def _branches_with_work(rows: Sequence[Row]) -> Collection[tuple[str, ...]]:
    innermost = {row.wbs for row in rows if not row.is_heading}
    return {branch[: depth + 1] for branch in innermost for depth in range(len(branch))}
