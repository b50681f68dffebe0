"""The rivals for the percentage complete, weighed against statuses, actual dates and starts."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from pn_excel.cells.cell import Cell
from pn_excel.exchange.tables.columns.roles import Assignment, Roles
from pn_excel.exchange.tables.columns.timelines import Timeline
from pn_excel.exchange.tables.lenient.values import (
    is_blank,
    length_in_any_unit,
    listed_items,
    loose_number,
)
from pn_excel.exchange.tables.lenient.words import hints_of, meaning_of
from pn_excel.exchange.tables.locate.table import Column, Table
from pn_excel.sheets.layout import ACTIVITIES
from pn_excel.sheets.reading.header import column_key_of
from pn_excel.sheets.results.import_form import BY_CONTENT, BY_HEADER

_NEVER_PROGRESS = (
    *("cost", "remaining", "other", "unit", "person", "slack", "days", "weight", "quantity"),
    *("workers", "start"),
)
# The evidence for a column of percentages.
_OUR_TITLE = 3.5
_NAMED = 3.0
_SHOWN_AS_PERCENT = 1.0
_NAMED_ACTUAL = 2.0
_NAMED_PLANNED = -8.0
_BORNE_OUT = 3.0  # and as much against, if the statuses and actual dates contradict it
_FALLS_WITH_TIME = 0.5
_CLOSE_MERIT = 1.0
_AGREEING = 0.8  # of the rows


class ProgressChoice(NamedTuple):
    """The column of progress beside one timeline, if there is one."""

    assignment: Assignment | None = None
    merit: float = 0  # what it adds to the evidence for the timeline


class ProgressCandidate(NamedTuple):
    """A column of percentages, with the evidence that does not depend on the timeline."""

    column: Column
    percents: dict[int, float]  # of the sampled rows, by place
    merit: float
    is_borne_out: bool


def percent_factor(table: Table, column: Column) -> float:
    """Give 100 if a column's bare numbers are fractions, as Excel stores 50%, and otherwise 1."""
    bare = (cell for cell in set(column.filled) if "%" not in str(cell))
    numbers = [loose_number(cell, column.style) or 0 for cell in bare]
    over_one = sum(number > 1 for number in numbers)
    under_one = sum(0 < number < 1 for number in numbers)
    are_fractions = over_one <= under_one / 5
    return 100 if are_fractions or table.grid.formats.percent_rows(column.index) else 1


def looks_like_progress(table: Table, column: Column) -> bool:
    """Whether a column holds percentages that are neither weights nor shares of something else."""
    is_a_duration = column.hints_at("duration") and "%" not in column.title
    if is_a_duration or column.hints_at(*_NEVER_PROGRESS):
        return False
    numbers = [loose_number(cell, column.style) for cell in column.sample]
    in_range = [number for number in numbers if number is not None and 0 <= number <= 100]
    if len(in_range) < 0.8 * len(numbers):
        return False
    if not _hints_in_words(column) and _add_up_to_the_whole(in_range):
        return False
    if column.hints_at("percent", "status"):
        return True
    return column.hints <= {"actual", "planned", "finish"} and _is_shown_as_percent(table, column)


def _hints_in_words(column: Column) -> frozenset[str]:
    """Give the hints of a column's title without its % sign, which weights have too."""
    return hints_of(column.title.replace("%", ""))


def _is_shown_as_percent(table: Table, column: Column) -> bool:
    if column.share(lambda cell: "%" in str(cell)) > 0.8:
        return True
    return len(table.grid.formats.percent_rows(column.index)) >= 0.8 * len(column.filled)


def _add_up_to_the_whole(numbers: Sequence[float]) -> bool:
    """Whether they are weights. With their subtotals and total, they add up to three times 100%."""
    wholes = (whole * times for whole in (1, 100) for times in (1, 2, 3))
    return len(set(numbers)) > 3 and any(abs(sum(numbers) / whole - 1) < 0.005 for whole in wholes)


def progress_candidates(roles: Roles, free: Sequence[Column]) -> list[ProgressCandidate]:
    """Weigh each column of percentages by its header, and by the statuses and actual dates."""
    table = roles.table
    candidates = []
    for column in free:
        if not looks_like_progress(table, column):
            continue
        percents = _percents(table, column)
        agreement = _agreement(roles, percents)
        merit = _header_merit(column)
        if agreement is not None:
            merit += _BORNE_OUT * (agreement - 0.5)
        candidates.append(ProgressCandidate(column, percents, merit, (agreement or 0) >= _AGREEING))
    return candidates


def best_progress(candidates: Sequence[ProgressCandidate], timeline: Timeline) -> ProgressChoice:
    """Choose the percentages that suit a timeline. Earlier work is mostly further on."""
    by_time = {
        candidate.column: _FALLS_WITH_TIME * _share_falling(candidate, timeline)
        for candidate in candidates
    }
    ranked = sorted(candidates, key=lambda candidate: -candidate.merit - by_time[candidate.column])
    if not ranked or ranked[0].merit <= 0:
        return ProgressChoice()
    best, *others = ranked
    rivals = (
        other.column
        for other in others
        if best.merit - other.merit < _CLOSE_MERIT and other.percents != best.percents
    )
    rival = next(rivals, None)
    column = best.column
    is_named = bool(_hints_in_words(column) & {"percent", "status", "actual"})
    is_confirmed = rival is None and (best.is_borne_out or is_named)
    why = BY_HEADER if is_named else BY_CONTENT
    assignment = Assignment(column, "percent_complete", why, is_confirmed, rival)
    return ProgressChoice(assignment, by_time[column])


def lengths_beside_the_duration(roles: Roles) -> Iterator[Assignment]:
    """Offer the columns for what remains of a duration, and for the lags of the links."""
    free = [column for column in roles.free() if holds_lengths(column)]
    for column in free:
        is_p6_short = column.title == "RD"
        if is_p6_short or column_key_of(column.title, ACTIVITIES) == "remaining":
            yield Assignment(column, "remaining", BY_HEADER)
    links = roles.columns("predecessors", "successors")
    if not links:
        return
    delays = [column for column in free if column.hints_at("lag")]
    lags = [column for column in delays if not column.hints_at("actual", "slack")]
    for column in lags:
        if column_key_of(column.title, ACTIVITIES) == "min_lag":
            yield Assignment(column, "min_lag", BY_HEADER)
    # A "delay" may as well be a risk or a slip, so it must stand alone, and only beside links.
    if len(lags) == 1 and is_only_beside(lags[0], links):
        yield Assignment(lags[0], "min_lag", BY_CONTENT, is_confirmed=False)


def is_only_beside(lengths: Column, links: Sequence[Column]) -> bool:
    """Whether every row with a length other than 0 has a link."""
    return all(
        any(not is_blank(column.cells[place]) for column in links)
        for place, cell in enumerate(lengths.cells)
        if cell != "" and length_in_any_unit(cell, lengths.style)
    )


def holds_lengths(column: Column) -> bool:
    """Whether most of a column's cells are durations or lags. Lags may be lists, such as 3;5."""

    def is_length(cell: Cell) -> bool:
        items = listed_items(cell) if column.hints_at("lag") else [cell]
        return all(length_in_any_unit(item, column.style) is not None for item in items)

    return column.share(is_length) > 0.8


def _percents(table: Table, column: Column) -> dict[int, float]:
    factor = percent_factor(table, column)
    percents = {}
    for place in table.sampled_places:
        cell = column.cells[place]
        if (number := loose_number(cell, column.style)) is not None:
            percents[place] = number if "%" in str(cell) else number * factor
    return percents


def _header_merit(column: Column) -> float:
    if column_key_of(column.title, ACTIVITIES) == "percent_complete":
        merit = _OUR_TITLE
    elif _hints_in_words(column) & {"percent", "status"}:
        merit = _NAMED
    else:
        merit = _SHOWN_AS_PERCENT
    if column.hints_at("actual"):
        return merit + _NAMED_ACTUAL
    if column.hints_at("planned", "baseline", "expected"):
        return merit + _NAMED_PLANNED
    return merit


def _agreement(roles: Roles, percents: dict[int, float]) -> float | None:
    """Give the share of rows whose percentage suits their status or their actual dates."""
    status, started, finished = map(roles.column, ("status", "actual_start", "actual_finish"))
    agreeing = []
    for place, percent in percents.items():
        said = meaning_of(status.cells[place]) if status else ""
        if said == "complete" or (finished and not is_blank(finished.cells[place])):
            agreeing.append(percent == 100)
        elif said == "in progress" or (started and not is_blank(started.cells[place])):
            agreeing.append(percent < 100)
        elif said == "not started" or started:
            agreeing.append(percent == 0)
    return sum(agreeing) / len(agreeing) if agreeing else None


def _share_falling(candidate: ProgressCandidate, timeline: Timeline) -> float:
    """In the order of the starts, give the share of steps at which the percentage does not rise."""
    starts = {place: timeline.numbers(place)[0] for place in candidate.percents}
    in_order = sorted(
        (start, -candidate.percents[place]) for place, start in starts.items() if start
    )
    steps = [later >= earlier for (_, earlier), (_, later) in pairwise(in_order)]
    return sum(steps) / max(1, len(steps))
