"""The year of each date that is typed without one.

All are first read in one year. Where January follows December, they then move into the next.
"""

from datetime import date
from functools import cached_property

from pn_excel.cells.cell import Cell
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.lenient.dates import in_year
from pn_excel.exchange.tables.locate.table import Column

Dates = list[date | None]  # by place

_HALF_A_YEAR = 183  # days


class Years:
    """Moves a table's dates that have no year into the year of their row."""

    def __init__(self, reading: Reading) -> None:
        self._style = reading.timeline.style
        self._reading = reading

    def settled(self, column: Column, dates: Dates) -> Dates:
        """Move each such date on, if it lies over half a year before its row's own date."""
        if not column.share(self._style.lacks_year):
            return dates
        by_place = zip(column.cells, dates, self._row_dates, strict=True)
        return [self._not_long_before(row_date, cell, when) for cell, when, row_date in by_place]

    def after_starts(self, column: Column | None, starts: Dates, finishes: Dates) -> Dates:
        """Move each such finish on a year, if its month lies before that of its start."""
        moved = list(finishes)
        for place, (start, finish) in enumerate(zip(starts, finishes, strict=True)):
            if column is None or start is None or finish is None:
                continue
            is_earlier = (finish.year, finish.month) < (start.year, start.month)
            if is_earlier and self._style.lacks_year(column.cells[place]):
                moved[place] = in_year(finish, finish.year + 1)
        return moved

    @cached_property
    def _row_dates(self) -> Dates:
        """Each row's start, or else its finish, or else the date of the row above."""
        reading = self._reading
        columns = [
            reading.timeline.start,
            reading.roles.column("actual_start"),
            reading.timeline.finish,
            reading.roles.column("actual_finish"),
        ]
        row_dates: Dates = []
        row_date = None
        for place in range(len(reading.table.rows)):
            cells = (column.cells[place] for column in columns if column)
            if cell := next(filter(self._style.read, cells), None):
                row_date = self._not_long_before(row_date, cell, self._style.read(cell))
            row_dates.append(row_date)
        return row_dates

    def _not_long_before(self, known: date | None, cell: Cell, when: date | None) -> date | None:
        """Give the date in a cell, in a later year if it has none and lies long before `known`."""
        if known is None or when is None or not self._style.lacks_year(cell):
            return when
        while known.toordinal() - when.toordinal() > _HALF_A_YEAR:
            when = in_year(when, when.year + 1)
        return when
