"""Where the pages of a printed bar chart break, and how high its rows are."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pn_excel.sheets.printing.table import PrintedRow

# For a row with one line of text, from the most comfortable to the lowest that holds a bar with
# its name, float and baseline. The letters keep their size.
_ROW_HEIGHTS = (13.5, 13, 12.5, 12, 11.5)
_MOST_REPEATED_HEADINGS = 8
_SLIVER_SHARE = 0.2  # of a page
_SHORTER_PAGE_SHARES = (0.95, 0.9, 0.8, 0.7)


class Pagination(NamedTuple):
    """The rows of each page, and the height of a row with one line of text."""

    pages: list[list[PrintedRow]]
    row_height: float

    @property
    def last_page_height(self) -> float:
        """How much room the rows of the last page take."""
        return sum(row.height(self.row_height) for row in self.pages[-1])


def paginate(rows: Sequence[PrintedRow], room: float) -> Pagination:
    """Split rows into pages `room` high.

    Rows are made lower only where that saves a page. If the last page would still have a mere
    sliver, the others give it some of their rows.
    """
    if not rows:
        return Pagination([[]], _ROW_HEIGHTS[0])
    trials = [Pagination(list(_pages(rows, room, height)), height) for height in _ROW_HEIGHTS]
    best = min(trials, key=lambda trial: len(trial.pages))
    for share in _SHORTER_PAGE_SHARES:
        if len(best.pages) == 1 or best.last_page_height >= room * _SLIVER_SHARE:
            break
        pages = list(_pages(rows, room * share, best.row_height))
        if len(pages) == len(best.pages):
            best = best._replace(pages=pages)
    return best


def _pages(
    rows: Sequence[PrintedRow], room: float, row_height: float
) -> Iterator[list[PrintedRow]]:
    """Fill one page after another. Each repeats the headings that its first row is under."""
    heights = [row.height(row_height) for row in rows]
    first = 0
    headings: list[PrintedRow] = []
    while first < len(rows):
        headings = _headings_above(rows[first], headings)[-_MOST_REPEATED_HEADINGS:]
        used = sum(heading.height(row_height) for heading in headings)
        end = _page_end(rows, heights, first, used, room)
        yield [*headings, *rows[first:end]]
        for row in rows[first:end]:
            if row.outline_row.members:
                headings = [*_headings_above(row, headings), row]
        first = end


def _headings_above(row: PrintedRow, headings: Sequence[PrintedRow]) -> list[PrintedRow]:
    return [heading for heading in headings if heading.outline_row.depth < row.outline_row.depth]


def _page_end(
    rows: Sequence[PrintedRow], heights: Sequence[float], first: int, used: float, room: float
) -> int:
    """Find the row that begins the next page, when `used` of this one's room is already taken.

    If the last third of this page has headings, it is the outermost of them, and of equals the
    last. Otherwise the page takes as many rows as fit, but avoids ending on a heading.
    """
    end = first
    breaks = []  # rows that may begin the next page: in the last third, and not after a heading
    while end < len(rows):
        row = rows[end]
        if used + heights[end] > room and end > first:
            break
        used += heights[end]
        end += 1
        if used > room * 2 / 3 and not row.outline_row.members:
            breaks.append(end)
    if end == len(rows) or not breaks:
        return end
    heading_breaks = [index for index in reversed(breaks) if rows[index].outline_row.members]
    return min(heading_breaks, key=lambda index: rows[index].outline_row.depth, default=breaks[-1])
