"""The rivals for the start and the finish: which columns, and how their cells are read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

from pn_excel.cells.cell import Cell
from pn_excel.exchange.tables.columns.roles import Roles
from pn_excel.exchange.tables.lenient.dates import (
    DateStyle,
    is_date_range,
    time_of,
)
from pn_excel.exchange.tables.lenient.values import period_of
from pn_excel.exchange.tables.locate.table import Column, Table

_MOST_RIVALS = 4  # for each end
_HIGHEST_PERIOD = 10_000
_NEVER_PLANNED = ("actual", "late", "other", "remaining")
_NEVER_A_PERIOD = (
    *_NEVER_PLANNED,
    "slack",
    "percent",
    "cost",
    "quantity",
    "rate",
    "lag",
)

# The evidence for a timeline.
_NAMED = 3.0
_NAMED_AS_DEADLINE = 1.5
_UNNAMED = 0.5
_BASELINE = -1.0
_FULL = 2.0
_IN_ORDER = 3.0
_OUT_OF_ORDER = -8.0
_NAMED_ALIKE = 1.0
_SIDE_BY_SIDE = 0.3
_PER_COLUMN_FROM_LEFT = -0.01


class Extent(NamedTuple):
    """The start and the finish of one row, as far as they are typed."""

    start: date | None
    finish: date | None


class _GivenEnds(NamedTuple):
    """The columns that the planner, or a chart's bars, have already made the start and finish."""

    start: Column | None
    finish: Column | None

    @property
    def filled(self) -> list[Column]:
        """Those of the two that hold anything."""
        return [column for column in self if column and column.filled]


@dataclass(frozen=True, eq=False)
class Timeline:
    """One reading of when the rows start and finish. One column may be both, or neither."""

    table: Table
    style: DateStyle
    start: Column | None = None
    finish: Column | None = None
    is_numbered: bool = False  # it holds the numbers of days, weeks or months, and not dates

    def extent(self, place: int) -> Extent:
        """Read a row's dates."""
        if self.is_numbered:
            return Extent(None, None)
        start, finish = self._cells(place)
        return Extent(self.style.read(start), self.style.read(finish, is_finish=True))

    def numbers(self, place: int) -> tuple[float | None, float | None]:
        """Give a row's start and finish as numbers that can be compared: periods, or ordinals."""
        if self.is_numbered:
            start_cell, finish_cell = self._cells(place)
            first = period_of(start_cell)
            last = period_of(finish_cell, is_finish=True)
            return first.number if first else None, last.number if last else None
        start, finish = self.extent(place)
        return start.toordinal() if start else None, finish.toordinal() if finish else None

    def _cells(self, place: int) -> tuple[Cell, Cell]:
        start = self.start.cells[place] if self.start else ""
        finish = self.finish.cells[place] if self.finish else ""
        return start, finish

    @cached_property
    def extents(self) -> dict[int, Extent]:
        """The dates of the sampled rows that have any, by place."""
        found = {place: self.extent(place) for place in self.table.sampled_places}
        return {place: extent for place, extent in found.items() if any(extent)}

    @cached_property
    def pairs(self) -> dict[int, tuple[float, float]]:
        """The `numbers` of the sampled rows that have both, by place."""
        pairs = {}
        for place in self.table.sampled_places:
            first, last = self.numbers(place)
            if first is not None and last is not None:
                pairs[place] = (first, last)
        return pairs

    @cached_property
    def has_both_ends(self) -> bool:
        """Whether most rows that have a start or a finish have both."""
        if self.is_numbered:
            return bool(self.pairs)
        return len(self.pairs) > len(self.extents) / 2

    @cached_property
    def share_in_order(self) -> float:
        """Of the rows with both ends, the share that do not finish before they start."""
        in_order = sum(first <= last for first, last in self.pairs.values())
        return in_order / max(1, len(self.pairs))

    @property
    def columns(self) -> list[Column]:
        """The columns that it reads."""
        return list(dict.fromkeys(column for column in (self.start, self.finish) if column))

    @cached_property
    def merit(self) -> float:
        """The evidence of its headers, its fullness, and the order of its starts and finishes."""
        merit = _end_merit(self.start, "start") + _end_merit(self.finish, "finish")
        if not self.start or not self.finish or not self.pairs:
            return merit
        is_named = self.start.hints_at("start") and self.finish.hints_at("finish")
        if self.share_in_order < (0.5 if is_named else 0.9):
            return merit + _OUT_OF_ORDER
        merit += _IN_ORDER * self.share_in_order
        if self.start.hints - {"start"} == self.finish.hints - {"finish"}:
            merit += _NAMED_ALIKE
        if 0 <= self.finish.index - self.start.index <= 2:
            merit += _SIDE_BY_SIDE
        return merit


def _end_merit(column: Column | None, end: str) -> float:
    """Weigh a column as the "start" or the "finish", by its header, fullness and position."""
    if column is None:
        return 0
    merit = _FULL * column.fullness + _PER_COLUMN_FROM_LEFT * column.index
    if column.hints_at("baseline"):
        merit += _BASELINE
    elif column.hints_at("original"):
        merit += _BASELINE / 2
    if column.hints_at(end):
        return merit + _NAMED
    if end == "finish" and column.hints_at("deadline", "percent"):  # "Date completed"
        return merit + _NAMED_AS_DEADLINE
    return merit + _UNNAMED


def rival_timelines(
    roles: Roles, dated: Sequence[Column], styles: Sequence[DateStyle]
) -> Iterator[Timeline]:
    """Yield every timeline that is worth weighing. One that has no columns is among them."""
    given = _GivenEnds(
        roles.column("planned_start") or roles.column("date_range"),
        roles.column("planned_finish") or roles.column("date_range"),
    )
    free = [column for column in roles.free() if not column.hints_at(*_NEVER_PLANNED)]

    if all(column in dated for column in given.filled):
        yield from _dated_timelines(roles.table, given, free, dated, styles)
        if given.filled:
            return
    numbered = [column for column in free if column not in dated and holds_periods(column)]
    yield from _numbered_timelines(roles.table, given, numbered, styles[0])


def _dated_timelines(
    table: Table,
    given: _GivenEnds,
    free: Sequence[Column],
    dated: Sequence[Column],
    styles: Sequence[DateStyle],
) -> Iterator[Timeline]:
    """Pair each likely column of start dates with each of finish dates, in every style."""
    candidates = _planned_date_columns(free, dated)
    starts = [given.start] if given.start else _rivals_for("start", candidates)
    finishes = [given.finish] if given.finish else _rivals_for("finish", candidates)
    # Beside times of day, a date may be typed only where the day changes.
    has_times = any(column.share(time_of) > 0.5 for column in free)
    for style, start, finish in product(styles, starts, finishes):
        is_lone_start = start is not None and finish is None
        if _go_together(start, finish) or (is_lone_start and has_times):
            yield Timeline(table, style, start, finish)


def _planned_date_columns(free: Sequence[Column], dated: Sequence[Column]) -> list[Column]:
    """List the free columns of dates, less the baseline's if the present plan has its own starts.

    A baseline agrees with the durations as well as the present plan does, or better.
    """
    with_dates = [column for column in free if column in dated and not column.hints_at("note")]
    present = [column for column in with_dates if not column.hints_at("baseline")]
    if any(map(_is_plainly_the_start, present)):
        return present
    return with_dates


def _is_plainly_the_start(column: Column) -> bool:
    return column.hints_at("start") and column.fullness > 0.5


def _numbered_timelines(
    table: Table, given: _GivenEnds, numbered: Sequence[Column], style: DateStyle
) -> Iterator[Timeline]:
    """Yield the timelines of numbered periods: "Week 1-2" in one column, or each end in its own."""
    if not given.filled:
        for column in filter(_holds_runs_of_periods, numbered):
            yield Timeline(table, style, column, column, is_numbered=True)

    starts = [column for column in numbered if column.hints_at("start")]
    if given.start:
        starts = [given.start]
    ends = [column for column in numbered if column.hints_at("finish") and column not in starts]
    finishes = [*ends[:_MOST_RIVALS], None]
    if given.finish:
        finishes = [given.finish]
    for start, finish in product(starts[:_MOST_RIVALS], finishes):
        yield Timeline(table, style, start, finish, is_numbered=True)


def _mostly_begins_with_a_word(column: Column) -> bool:
    """Whether its cells are like "Week 3", which says when, and not like "3 weeks"."""
    return column.share(lambda cell: str(cell)[0].isalpha()) > 0.8


def holds_periods(column: Column) -> bool:
    """Whether a column may hold the numbers of days, weeks or months."""
    if column.hints_at(*_NEVER_A_PERIOD):
        return False
    if column.hints_at("duration") and not _mostly_begins_with_a_word(column):
        return False
    periods = [period for cell in column.sample if (period := period_of(cell))]
    if len(periods) <= 0.8 * len(column.sample):
        return False
    return all(abs(period.number) < _HIGHEST_PERIOD for period in periods)


def _holds_runs_of_periods(column: Column) -> bool:
    """Whether a column holds "Week 1-2" and the like. Unlike ranges of durations, these move on."""
    firsts = [period for cell in column.sample if (period := period_of(cell))]
    share_of_runs = column.share(lambda cell: period_of(cell) != period_of(cell, is_finish=True))
    has_unit = column.unit is not None or all(period.unit for period in firsts)
    if not has_unit or not share_of_runs:
        return False
    if _mostly_begins_with_a_word(column):
        return True
    rises = [later.number >= earlier.number for earlier, later in pairwise(firsts)]
    moves_on = sum(rises) >= 0.7 * len(rises) and firsts[-1].number > firsts[0].number
    return share_of_runs >= 0.2 and moves_on


def _rivals_for(end: str, dated: Sequence[Column]) -> list[Column | None]:
    """List the likeliest columns for the "start" or the "finish", and then None for no column."""
    fullest = max((column.fullness for column in dated), default=0)
    rivals = []
    for column in dated:
        is_full_enough = column.hints_at(end) or column.fullness >= 0.3 * fullest
        if _may_be_end(column, end) and is_full_enough:
            rivals.append(column)
    if end == "start" and any(map(_is_plainly_the_start, rivals)):
        rivals = [column for column in rivals if column.hints_at(end) or _holds_ranges(column)]
    rivals.sort(key=lambda column: -_end_merit(column, end))
    return [*rivals[:_MOST_RIVALS], None]


def _may_be_end(column: Column, end: str) -> bool:
    """Whether a column's header allows it as this end. One with both words means a start."""
    if _holds_ranges(column):
        return True
    if end == "finish":
        return not column.hints_at("start")
    return column.hints_at("start") or not column.hints_at("finish", "deadline")


def _holds_ranges(column: Column | None) -> bool:
    return column is not None and column.share(is_date_range) > 0.4


def _go_together(start: Column | None, finish: Column | None) -> bool:
    """Whether two columns make a timeline. Either may be missing, and both may be the same."""
    if start and start is finish:
        return _holds_ranges(start)
    if start and finish:
        return True
    if finish:
        return finish.hints_at("finish")
    return start is None or start.hints_at("start") or start.fullness >= 0.5
