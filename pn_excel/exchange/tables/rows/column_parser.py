"""Parse a table a column at a time, so that each different value is parsed only once."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any, TypeVar

from pn_excel.cells.cell import Cell
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.lenient.values import (
    is_blank,
)
from pn_excel.exchange.tables.lenient.words import meaning_of
from pn_excel.exchange.tables.locate.table import Column
from pn_excel.exchange.tables.rows.years import Dates, Years

T = TypeVar("T")
Fields = dict[str, Sequence[Any]]  # by field of Row: its value at each place

_ZERO_DATE = re.compile(r"00:00:00|1899-|1900-")  # what a formula gives for an empty cell


class ColumnParser:
    """Parses whole columns, and notes by place the cells that could not be read."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.column = reading.roles.column
        self.places = range(len(reading.table.rows))
        self.years = Years(reading)
        self.unread: dict[int, list[Column]] = defaultdict(list)

    def mapped(self, column: Column | None, parse: Callable[[Cell], T]) -> list[T]:
        """Parse a column that cannot fail. A missing one has empty cells."""
        if column is None:
            return [parse("")] * len(self.places)
        return list(map(cache(parse), column.cells))

    def parsed(self, column: Column | None, parse: Callable[[Cell], T | None]) -> list[T | None]:
        """Parse a column's filled cells. One that gives None is noted as unread."""
        values = self.mapped(column, lambda cell: None if is_blank(cell) else parse(cell))
        if column is None:
            return values
        for place, cell in enumerate(column.cells):
            if values[place] is None and not _says_nothing(cell):
                self.unread[place].append(column)
        return values

    def dates(self, column: Column | None, is_finish: bool = False) -> Dates:
        """Parse a column of dates. Those with no year get that of their row."""
        dates = self.parsed(column, partial(self.reading.timeline.style.read, is_finish=is_finish))
        return self.years.settled(column, dates) if column else dates

    def ends(self, start: Column | None, finish: Column | None) -> tuple[Dates, Dates]:
        """Parse a column of starts and one of finishes."""
        starts = self.dates(start)
        finishes = self.dates(finish, is_finish=True)
        return starts, self.years.after_starts(finish, starts, finishes)


def _says_nothing(cell: Cell) -> bool:
    """Whether a cell that cannot be read only stands for an empty one, as 0 and "none" do."""
    if cell == "" or cell == 0 or is_blank(cell):
        return True
    return meaning_of(cell) == "nothing" or _ZERO_DATE.match(str(cell)) is not None
