"""A table as it stands on its sheet. A row's *place* is its position in the table, from 0."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from pn_excel.cells.cell import Cell
from pn_excel.cells.numbers import WORKING_DAYS, NumberStyle, TimeUnit, decimal_mark_of
from pn_excel.cells.text import as_text, plain
from pn_excel.exchange.tables.bars.chart import BarChart
from pn_excel.exchange.tables.lenient.values import is_blank
from pn_excel.exchange.tables.lenient.words import CAMEL_CASE_JOINT, hints_of, unit_named
from pn_excel.plan import Place, column_letters
from pn_excel.sheets.grid import Grid

# The hints by which a row of headers is known for a schedule's.
MAIN_HINTS = frozenset(
    {"id", "wbs", "task", "name", "description", "start", "finish", "duration", "days"}
    | {"predecessor", "successor", "percent", "status", "person"}
)
# What an upper header adds to a lower one that has a meaning of its own.
_QUALIFIERS = frozenset({"actual", "planned", "baseline", "early", "late", "remaining", "crash"})
# In a header these more often mean something else than a unit.
_NO_UNITS = ("min", "m", "j", "mon", "sem", "wo", "at", "den", "д", "ч", "kw", "ora", "pv", "일")
_WORD = re.compile(r"[^\W\d_]+")
_PER_SOMETHING = re.compile(r"(?:/|\b(?:per|pro|por|par|в)\s)\s*([^\W\d_]+)", re.IGNORECASE)
_NUMBERED = re.compile(r"[\d.,]+")
SAMPLE_SIZE = 400


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table, with a cell for each place."""

    index: int  # on the sheet
    title: str
    above: str  # the upper of two header rows
    cells: Sequence[Cell]

    @property
    def letter(self) -> str:
        """Its name in Excel, such as "C"."""
        return column_letters(self.index)

    @cached_property
    def hints(self) -> frozenset[str]:
        """What its headers hint at, as keys of words.toml. "m2/day" hints at a rate."""
        own = hints_of(self.title)
        upper = hints_of(self.above)
        if own & (MAIN_HINTS - {"days"}):
            upper &= _QUALIFIERS
        is_per_time = any(map(unit_named, _PER_SOMETHING.findall(self.title)))
        if is_per_time and own.isdisjoint(("duration", "calendar", "start", "finish")):
            own |= {"rate"}
        return own | upper

    def hints_at(self, *hints: str) -> bool:
        """Whether its headers have any of these hints."""
        return not self.hints.isdisjoint(hints)

    @cached_property
    def filled(self) -> list[Cell]:
        """Its cells that hold something."""
        blanks = {cell for cell in set(self.cells) if is_blank(cell)}
        return [cell for cell in self.cells if cell not in blanks]

    @cached_property
    def sample(self) -> list[Cell]:
        """A few hundred of its filled cells, evenly spread."""
        return self.filled[:: 1 + len(self.filled) // SAMPLE_SIZE]

    def share(self, test: Callable[[Cell], object]) -> float:
        """The share of the sampled cells that pass a test."""
        return sum(bool(test(cell)) for cell in self.sample) / max(1, len(self.sample))

    @property
    def fullness(self) -> float:
        """The share of its cells that are filled."""
        return len(self.filled) / len(self.cells)

    @cached_property
    def distinct_share(self) -> float:
        """How many different values it has, for each filled cell."""
        return len(set(self.filled)) / max(1, len(self.filled))

    @cached_property
    def _words(self) -> list[str]:
        spaced = CAMEL_CASE_JOINT.sub(" ", f"{self.above} {self.title}")
        return _WORD.findall(spaced.casefold())

    @property
    def _is_german(self) -> bool:
        return "dauer" in self._words or "vorgänger" in self._words

    @cached_property
    def unit(self) -> TimeUnit | None:
        """The unit of time that its header names, if any."""
        for word in reversed(self._words):
            if word not in _NO_UNITS and (unit := unit_named(word, self._is_german)):
                return unit
        if "(min)" in self.title and "duration" in self.hints:
            return TimeUnit("min")
        return None

    @cached_property
    def style(self) -> NumberStyle:
        """How its numbers are spelled."""
        return NumberStyle(decimal_mark_of(self.sample), self._is_german, self.unit or WORKING_DAYS)

    @cached_property
    def codes(self) -> list[str]:
        """Its cells as IDs. Excel turns 3.10 into 3.1, which shows where that follows 3.9."""
        is_numbered = self.share(lambda cell: _NUMBERED.fullmatch(as_text(cell))) > 0.9
        codes = []
        seen: set[str] = set()
        for cell in self.cells:
            is_usable = isinstance(cell, str | float) and not is_blank(cell)
            code = plain(as_text(cell)) if is_usable else ""
            if is_numbered:
                code = code.replace(",", ".").rstrip(".")
            if isinstance(cell, float) and code in seen and _has_lost_a_zero(code, seen):
                code += "0"
            codes.append(code)
            seen.add(code)
        return codes


def _has_lost_a_zero(code: str, earlier: set[str]) -> bool:
    """Whether a code such as 3.1 was typed as 3.10, since 3.9 is among the earlier ones."""
    whole, _, decimals = code.partition(".")
    return len(decimals) == 1 and f"{whole}.{int(decimals) * 10 - 1}" in earlier


class FixedRole(NamedTuple):
    """The role of a column that needs no guessing, and the reason to show for it."""

    role: str
    why: str


@dataclass(frozen=True, eq=False)
class Table:
    """A header and the rows under it. Rows and columns of the sheet count from 0."""

    grid: Grid
    top: int  # its first header row
    header: int  # its last header row
    rows: Sequence[int]  # by place: the row on the sheet
    columns: Sequence[Column]
    chart: Sequence[int] = ()  # the columns of a bar chart that is drawn in cells
    footnotes: Sequence[int] = ()  # the rows of single lines below it, after a gap
    fixed: Mapping[int, FixedRole] = field(default_factory=dict)  # by column index
    bars: BarChart | None = None  # the sheet's chart, if its bars could be read

    @cached_property
    def sampled_places(self) -> Sequence[int]:
        """A few hundred places by which to weigh a reading: the first, and some of the rest."""
        count = len(self.rows)
        if count <= SAMPLE_SIZE:
            return range(count)
        half = SAMPLE_SIZE // 2
        return [*range(half), *range(half, count, count // half)]

    def header_cell(self, column: Column) -> Place:
        """Say where a column's header is, or its first cell if there are no headers."""
        return Place(self.grid.name, f"{column.letter}{max(1, self.header + 1)}")

    def cell_at(self, column: Column, place: int) -> Place:
        """Say where one of a column's cells is."""
        return Place(self.grid.name, f"{column.letter}{self.rows[place] + 1}")

    def headers(self) -> list[str]:
        """List the titles of the columns that have one."""
        return [self.title_of(column) for column in self.columns if column.title]

    def bold_rows(self, column: Column | None) -> Collection[int]:
        """Give the rows of the sheet that have bold type in a column. A missing column has none."""
        if column is None:
            return ()
        return self.grid.formats.bold_rows(column.index)

    def title_of(self, column: Column) -> str:
        """Give a column's title, after its upper header if another has the same title."""
        is_shared = sum(other.title == column.title for other in self.columns) > 1
        if is_shared and column.above != column.title:
            return f"{column.above} {column.title}".strip()
        return column.title

    def label_of(self, column: Column) -> str:
        """Name a column for a message: by its title, or else by its letter."""
        return self.title_of(column) or column.letter
