"""Group the rows under a timescale into *lanes*, each holding the bars of one piece of work.

A lane is a row with a name, and any rows right under it that have none or are marked "Actual".
Totals, a legend and a repeated header are no lanes.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from pn_excel.cells.cell import Cell
from pn_excel.exchange.tables.bars.sheet import Sheet
from pn_excel.exchange.tables.bars.timescale.header import Timescale, leading_tier
from pn_excel.exchange.tables.bars.timescale.labels import Kind, labels_of
from pn_excel.exchange.tables.bars.totals import TotalFinder
from pn_excel.exchange.tables.bars.vocabulary import listed, says_only, words_of

_MOST_ROWS_IN_LANE = 4  # unless its name is merged over more
_LEAST_MARKER_SHARE = 0.7
_LEAST_DISTINCT_SHARE = 0.6  # of the texts in a column of names

_Texts = Mapping[int, str]  # by column


class Lane(NamedTuple):
    """The rows of one piece of work. The first has its name."""

    rows: tuple[int, ...]
    actual_rows: tuple[int, ...] = ()  # those of them that are marked as showing what was done


@dataclass
class Body:
    """The rows under a timescale, by what they are."""

    lanes: list[Lane] = field(default_factory=list)
    unnamed_rows: list[int] = field(default_factory=list)  # between lanes, and part of none
    total_rows: list[int] = field(default_factory=list)
    header_rows: list[int] = field(default_factory=list)  # the header again, as on a new page
    marker_column: int | None = None  # says Plan or Actual, or % or R$
    end: int = 0  # the first row of a legend or of another chart, or else the sheet's height
    has_second_chart: bool = False


def body_under(sheet: Sheet, timescale: Timescale, uses_1904: bool) -> Body:
    """Sort the rows under a timescale into lanes, totals and repeated headers, up to a legend."""
    left = range(timescale.columns.start)
    texts = {row: _texts(sheet, row, left) for row in range(timescale.rows.stop, sheet.height)}
    body = Body(marker_column=_marker_column(texts), end=sheet.height)
    name_columns = _name_columns(texts, body.marker_column)
    header = [sheet.filled(row, range(timescale.columns.stop)) for row in timescale.rows]
    totals = TotalFinder()
    for row, row_texts in texts.items():
        names = {column: text for column, text in row_texts.items() if column in name_columns}
        cells = sheet.filled(row, range(timescale.columns.stop))
        if cells and cells in header:
            body.header_rows.append(row)
        elif body.lanes and says_only(next(iter(cells.values()), ""), "legend"):
            body.end = row
            break
        elif body.lanes and _begins_chart(sheet, row, timescale, uses_1904):
            body.end, body.has_second_chart = row, True
            break
        elif totals.is_total(list(names.values()), sheet.filled(row, timescale.columns)):
            body.total_rows.append(row)
        else:
            _add_row(sheet, body, row, names)
    if body.lanes:
        _fit_last_lane(sheet, body, name_columns)
    return body


def _texts(sheet: Sheet, row: int, columns: range) -> dict[int, str]:
    """Give a row's cells that could be names: words, but no date or duration."""
    cells = sheet.filled(row, columns).items()
    return {
        column: cell.strip() for column, cell in cells if isinstance(cell, str) and _is_text(cell)
    }


def _is_text(cell: str) -> bool:
    is_wordy = any(character.isalpha() for character in cell) or cell.strip() == "%"
    return is_wordy and not (cell.strip()[0].isdigit() and Kind.DAY_FIRST in labels_of(cell))


def _is_marker(cell: Cell) -> bool:
    """Whether a cell only says which line of a pair its row is."""
    words = set(words_of(cell)) - listed("summing")
    markers = listed("plan") | listed("actual") | listed("measure") | listed("cumulative")
    return cell == "%" or (bool(words) and words <= markers)


def _says_actual(cell: Cell) -> bool:
    words = set(words_of(cell)) - listed("measure") - listed("summing")
    return cell == "R" or (bool(words) and words <= listed("actual"))


def _by_column(texts: Mapping[int, _Texts]) -> dict[int, list[str]]:
    by_column = defaultdict(list)
    for row_texts in texts.values():
        for column, text in row_texts.items():
            by_column[column].append(text)
    return by_column


def _marker_column(texts: Mapping[int, _Texts]) -> int | None:
    """Find the column whose few words take turns, as Plan and Actual do."""
    for column, cells in sorted(_by_column(texts).items(), reverse=True):
        markers = [cell for cell in cells if _is_marker(cell)]
        changes = sum(before != after for before, after in pairwise(markers))
        takes_turns = len(markers) > 2 and changes >= _LEAST_MARKER_SHARE * (len(markers) - 1)
        is_paired = len(set(markers)) <= len(markers) / 2
        if takes_turns and is_paired and len(markers) >= _LEAST_MARKER_SHARE * len(cells):
            return column
    return None


def _name_columns(texts: Mapping[int, _Texts], marker_column: int | None) -> set[int]:
    """Find the column with the most to say, those to its left, and any more with varied texts."""
    by_column = _by_column(texts)
    if marker_column is not None:
        del by_column[marker_column]
    if not by_column:
        return set()
    main = max(by_column, key=lambda column: sum(map(len, set(by_column[column]))))
    return {
        column
        for column, cells in by_column.items()
        if column <= main or len(set(cells)) >= _LEAST_DISTINCT_SHARE * len(cells)
    }


def _begins_chart(sheet: Sheet, row: int, timescale: Timescale, uses_1904: bool) -> bool:
    """Whether a row holds another timescale like the first. Bare numbers may be amounts."""
    first_label = sheet.cell(row, timescale.columns.start)
    kinds = {tier.kind for tier in timescale.tiers} - {Kind.NUMBER}
    if kinds.isdisjoint(labels_of(first_label, uses_1904)):
        return False
    tier = leading_tier(sheet, row, uses_1904)
    return tier is not None and tier.kind in kinds


def _add_row(sheet: Sheet, body: Body, row: int, names: _Texts) -> None:
    """Begin a lane with a row, or add it to the one above."""
    above = None
    if body.lanes and body.lanes[-1].rows[-1] == row - 1:
        above = body.lanes[-1]
    is_actual = _says_actual(_marker_of(sheet, body, row))
    if above and names and not is_actual:
        # "Actual" may also stand in place of the name, or after the same name again.
        is_actual = all(_repeats_as_actual(sheet, above, *name) for name in names.items())

    actual_rows = (row,) if is_actual else ()
    if _begins_lane(sheet, body, row, names, above, is_actual):
        body.lanes.append(Lane((row,), actual_rows))
    elif above and len(above.rows) < _most_rows(sheet, above):
        body.lanes[-1] = Lane((*above.rows, row), (*above.actual_rows, *actual_rows))
    else:
        body.unnamed_rows.append(row)


def _begins_lane(
    sheet: Sheet, body: Body, row: int, names: _Texts, above: Lane | None, is_actual: bool
) -> bool:
    """Whether a row names a new piece of work. `above` is the lane that ends right over it."""
    if not names:
        return False
    if above is None:
        return True
    marker = _marker_of(sheet, body, row)
    if not marker:
        return not is_actual
    if marker == _marker_of(sheet, body, above.rows[0]):  # "Plan" again
        return True
    return any(text != _name(sheet, above, column) for column, text in names.items())


def _marker_of(sheet: Sheet, body: Body, row: int) -> Cell:
    """Give a row's cell in the column that says Plan or Actual, or "" if there is none."""
    if body.marker_column is None:
        return ""
    return sheet.cell(row, body.marker_column)


def _name(sheet: Sheet, lane: Lane, column: int) -> Cell:
    return sheet.cell(lane.rows[0], column)


def _repeats_as_actual(sheet: Sheet, lane: Lane, column: int, text: str) -> bool:
    """Whether a text is "Actual", or a lane's name with that word added."""
    added = set(words_of(text)) - set(words_of(_name(sheet, lane, column)))
    return bool(added) and added <= listed("actual") and all(len(word) > 1 for word in added)


def _merged_height(sheet: Sheet, lane: Lane, columns: Sequence[int]) -> int:
    """Count the rows over which a lane's name is merged. A group's name may take in more lanes."""
    row = lane.rows[0]
    named = [column for column in columns if sheet.cell(row, column) != ""]
    return min((sheet.merged_from(row, column).bottom - row + 1 for column in named), default=1)


def _most_rows(sheet: Sheet, lane: Lane) -> int:
    if len(lane.rows) < _MOST_ROWS_IN_LANE:
        return _MOST_ROWS_IN_LANE
    return _merged_height(sheet, lane, range(sheet.width))


def _fit_last_lane(sheet: Sheet, body: Body, name_columns: set[int]) -> None:
    """Make the last lane as high as the others, since no name shows where it ends.

    It may have rows that hold only paint, past the sheet's last value, and a legend may follow it.
    """
    *others, lane = body.lanes
    heights = sorted(len(other.rows) for other in others)
    usual_height = heights[len(heights) * 2 // 3] if heights else 1
    stop = lane.rows[0] + max(usual_height, _merged_height(sheet, lane, sorted(name_columns)))
    stop = max(stop, *(row + 1 for row in (lane.rows[0], *lane.actual_rows)))
    if lane.rows[-1] < sheet.height - 1:
        stop = min(stop, lane.rows[-1] + 1)
    body.lanes[-1] = lane._replace(rows=tuple(range(lane.rows[0], stop)))
    body.unnamed_rows += [row for row in lane.rows if row >= stop]
