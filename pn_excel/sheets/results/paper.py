"""How a sheet is printed: on which paper, over how many pages, and where they break.

Lengths are in points.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pn_excel.sheets import look
from pn_excel.sheets.page import Page


class _PrintableArea(NamedTuple):
    """The room within the margins of a landscape page."""

    width: float
    height: float


# Every result sheet begins with a title, a subtitle and a row for a notice.
TITLE_ROWS = 3
DEFAULT_ROW_HEIGHT = 15

_PRINTABLE_AREAS = {"A4": _PrintableArea(784, 516), "A3": _PrintableArea(1133, 762)}
_POINTS_PER_CHARACTER = 5.7  # 5.25 on the screen, and printers make columns a little wider
_SMALLEST_PRINTED_TEXT = 7
_FOOTER_TEXT_SIZE = 9
_ROWS_SAMPLED_FOR_TEXT_SIZE = 60
_LEAST_WIDTH_BESIDE_REPEATED_COLUMNS = 100
MOST_ROWS_TO_PAGINATE = 3000
_ROWS_KEPT_TOGETHER = 5  # a section's heading, and the rows after it
# Our page breaks must come a little before those that the spreadsheet program would set.
_SHARE_OF_PAGE_FILLED = 0.94


def lay_on_paper(page: Page, spare_height: float = 0) -> None:
    """Choose the paper, the number of pages across and the page breaks for `page.print_area`.

    No text prints below 7 points: a sheet takes A3 if it may, and after that more pages.
    The breaks leave `spare_height` free on each page.
    """
    assert page.print_area is not None
    least_scale = _least_scale(page)
    row_count = page.print_area.bottom + 1
    column_widths = _column_widths(page, page.print_area.right + 1)
    width = sum(column_widths)
    height = _height(page, range(row_count)) if page.one_page else 0

    if page.paper == "auto":
        page.paper = _smallest_paper(width * least_scale, height * least_scale)
    area = _PRINTABLE_AREAS[page.paper]

    repeated_width = sum(column_widths[: len(page.repeated_columns)])
    width_per_page = area.width / least_scale - repeated_width
    width_per_page = max(_LEAST_WIDTH_BESIDE_REPEATED_COLUMNS, width_per_page)
    page.pages_wide = max(1, math.ceil((width - repeated_width) / width_per_page))
    if page.pages_wide > 1 or height * least_scale > area.height:
        page.one_page = False

    if _needs_page_breaks(page, row_count):
        scale = min(1, area.width / width)
        _set_page_breaks(
            page, _SHARE_OF_PAGE_FILLED * area.height / scale - spare_height, row_count
        )


def _least_scale(page: Page) -> float:
    """How far the sheet may shrink before its smallest text becomes too small."""
    sizes: list[float] = [_FOOTER_TEXT_SIZE]
    for row in page.rows[:_ROWS_SAMPLED_FOR_TEXT_SIZE]:
        if row.hidden:
            continue
        cells = list(zip(row.values, row.styles, strict=False))
        if row.extra_cells:
            cells.extend(row.extra_cells.values())
        sizes += [style.size for value, style in cells if value and style]
    return _SMALLEST_PRINTED_TEXT / min(sizes)


def _column_widths(page: Page, count: int) -> list[float]:
    """The printed width of each of the first `count` columns. A hidden one has none."""
    widths: list[float] = []
    for column in page.widths[:count]:
        if column.hidden:
            widths.append(0)
        else:
            widths.append(column.characters * _POINTS_PER_CHARACTER)
    return widths


def _height(page: Page, rows: range) -> float:
    """The printed height of these rows together."""
    chosen = page.rows[rows.start : rows.stop]
    return sum(row.height or DEFAULT_ROW_HEIGHT for row in chosen if not row.hidden)


def _smallest_paper(width: float, height: float) -> str:
    a4 = _PRINTABLE_AREAS["A4"]
    if width <= a4.width and height <= a4.height:
        return "A4"
    return "A3"


def _needs_page_breaks(page: Page, row_count: int) -> bool:
    """Whether the sheet runs down several pages, with headings that a break could strand."""
    if page.one_page or page.pages_wide > 1 or row_count > MOST_ROWS_TO_PAGINATE:
        return False
    later_rows = page.rows[TITLE_ROWS + 1 : row_count]
    return any(row.styles[:1] == [look.SECTION] for row in later_rows)


def repeat_headers_at_breaks(page: Page, headers: Sequence[int]) -> None:
    """Copy a table's header to the top of each printed page that the table runs on to.

    Excel repeats only one range of rows, so this is for a sheet with several long tables. `headers`
    are the rows of theirs. Each table ends at the next section, and has no merged cells below it.
    The page breaks must be set, and leave room for a header.
    """
    assert page.print_area is not None
    added = 0
    header_rows = {index: page.rows[index] for index in headers}
    for number, first_row in enumerate(page.breaks):
        position = first_row + added
        page.breaks[number] = position
        above = [index for index in headers if index < first_row]
        if above and page.rows[position].styles[:1] != [look.SECTION]:
            page.rows.insert(position, replace(header_rows[above[-1]]))
            added += 1
    page.print_area = page.print_area._replace(bottom=page.print_area.bottom + added)


def _set_page_breaks(page: Page, page_height: float, row_count: int) -> None:
    """Set every page break, so that each section's heading stays with its first rows."""
    fixed_breaks = set(page.breaks)
    page.breaks = []
    used = 0.0
    for index, row in enumerate(page.rows[:row_count]):
        is_heading = bool(row.styles) and row.styles[0] == look.SECTION
        rows_together = _ROWS_KEPT_TOGETHER if is_heading else 1
        needed = _height(page, range(index, index + rows_together))
        overflows = used + needed > page_height and index > TITLE_ROWS
        if index in fixed_breaks or overflows:
            page.breaks.append(index)
            used = _height(page, page.repeated_rows) if index >= page.repeated_rows.stop else 0
        used += _height(page, range(index, index + 1))
