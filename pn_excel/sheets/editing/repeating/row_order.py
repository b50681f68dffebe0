"""Insert the rows of the copies. A crew works in row order, so their places decide its route.

A copy stands among its location's rows as its model stands among its own. The first row of a
location follows the rows of the location before. A table that is sorted by trade stays so.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pn_excel.sheets.editing.draft import RowKey
from pn_excel.sheets.editing.editor import Editor
from pn_excel.sheets.editing.repeating.series import Series, SeriesFinder
from pn_excel.sheets.editing.table import Position
from pn_excel.sheets.edits import InsertRow


class Copy(NamedTuple):
    """A new row."""

    key: RowKey
    series: Series
    location: int


class _Neighbours(NamedTuple):
    """The series of the rows above and below a model that share its location, nearest first."""

    above: Sequence[Series]
    below: Sequence[Series]


class RowInserter:
    """Inserts empty rows into the draft, and records each in its series and in the outline."""

    def __init__(self, editor: Editor, finder: SeriesFinder, repeated: Sequence[Series]) -> None:
        self._editor = editor
        self._location_of = finder.location_of
        self._order = list(range(len(editor.table.rows.grid.rows)))  # the key of each row
        self._headings: dict[RowKey | None, Series] = {}
        self._neighbours = {}
        for series in repeated:
            self._headings.update(dict.fromkeys(series.rows.values(), series))
            above, below = (self._fellows(series.model, step) for step in (-1, 1))
            self._neighbours[series] = _Neighbours(
                list(map(finder.series_of, above)), list(map(finder.series_of, below))
            )

    def insert(self, series: Series, location: int) -> Copy:
        """Insert the row of one copy. That of its heading, if it is repeated, must be there."""
        editor = self._editor
        parent = self._parent_of(series, location)
        row = self._row_for(series, location, parent)
        editor.draft.apply(InsertRow(editor.sheet, row, self._order.index(series.model)))
        key = editor.draft.key_of(editor.sheet, row)
        self._order.insert(row, key)
        editor.positions[key] = Position(parent, editor.positions[series.model].is_heading)
        self._location_of[key] = location
        series.rows[location] = key
        return Copy(key, series, location)

    def _parent_of(self, series: Series, location: int) -> RowKey | None:
        """A copy lies under its location's heading, or under that of its nearest counterpart."""
        positions = self._editor.positions
        if headings := self._headings.get(positions[series.model].parent):
            return headings.rows[location]
        return positions[series.nearest(location)].parent

    def _row_for(self, series: Series, location: int, parent: RowKey | None) -> int:
        has_own_heading = self._editor.positions[series.model].parent in self._headings
        row = self._row_among_fellows(series, location, parent)
        if has_own_heading:
            assert parent is not None
            return self._row_after(parent) if row is None else row
        if row is not None and self._keeps_order(series, location, row):
            return row
        return self._row_beside_next_location(series, location)

    def _row_among_fellows(
        self, series: Series, location: int, parent: RowKey | None
    ) -> int | None:
        """Find a place beside a row that the location has already, if it has one."""
        positions = self._editor.positions
        above, below = self._neighbours[series]
        for neighbour in (*above, *below):
            key = neighbour.rows.get(location)
            if key is not None and positions[key].parent == parent:
                return self._row_after(key) if neighbour in above else self._order.index(key)
        return None

    def _runs_upwards(self, series: Series) -> bool:
        """Whether the series' later locations are in the higher rows: it is worked backwards."""
        if len(series.rows) == 1:
            return series.starts_backwards
        first = self._order.index(series.rows[min(series.rows)])
        return self._order.index(series.rows[max(series.rows)]) < first

    def _rows_around(self, series: Series, location: int) -> tuple[RowKey | None, RowKey | None]:
        """The counterparts that belong above and below a copy."""
        if self._runs_upwards(series):
            return series.after(location), series.before(location)
        return series.before(location), series.after(location)

    def _keeps_order(self, series: Series, location: int, row: int) -> bool:
        upper, lower = self._rows_around(series, location)
        if upper is not None and row <= self._order.index(upper):
            return False
        return lower is None or row <= self._order.index(lower)

    def _row_beside_next_location(self, series: Series, location: int) -> int:
        """Find the place between the rows of the locations on either side."""
        upper, _ = self._rows_around(series, location)
        anchor = series.nearest(location)
        if anchor == upper:
            *_, last = anchor, *self._fellows(anchor, 1)
            return self._row_after(last)
        *_, first = anchor, *self._fellows(anchor, -1)
        return self._order.index(first)

    def _fellows(self, key: RowKey, step: int) -> Iterator[RowKey]:
        """Yield a row's siblings in its location, going up or down until another location's."""
        positions = self._editor.positions
        parent = positions[key].parent
        start = self._order.index(key) + step
        for index in range(start, len(self._order) if step > 0 else -1, step):
            other = self._order[index]
            if other not in self._location_of or positions[other].parent != parent:
                continue
            if self._location_of[other] != self._location_of[key]:
                return
            yield other

    def _row_after(self, key: RowKey) -> int:
        """The index of the row just below this one and all that lie under it."""
        editor = self._editor
        last = self._order.index(key)
        for index in range(last + 1, len(self._order)):
            other = self._order[index]
            if other not in editor.positions:
                continue
            if key not in editor.ancestors(other):
                break
            last = index
        return last + 1
