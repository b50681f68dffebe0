"""A sheet that is built as a form: ruled boxes, each of one cell or of several merged."""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from pn_excel.sheets import look
from pn_excel.sheets.page import Area, Border, ColumnFormat, Page, Row, Style, Value


class Canvas(NamedTuple):
    """The room under a sheet's title that fills one printed page."""

    width: float
    height: float


CANVASES = {"A4": Canvas(980, 585), "A3": Canvas(1400, 880)}

RULE: Border = ("thin", "7B8794")
FAINT_RULE: Border = ("thin", "D9DEE5")
PLANNED = look.NAVY
ACTUAL = "C1121F"  # by custom the plan is drawn dark, and what happened in red

TEXT_SIZE = 9.5
SMALL_SIZE = 9
LINE_HEIGHT = 12.5
ROW_HEIGHT = 16

BOX = Style(size=TEXT_SIZE, align="center", left=RULE, right=RULE, top=RULE, bottom=RULE)
WORDS = BOX.but(align="left", wrap=True, indent=1)
TITLE_BOX = BOX.but(bold=True, fill=look.PALE, colour=look.NAVY, wrap=True)
PERCENT = BOX.but(format="0.0")
AMOUNT = BOX.but(format="#,##0", align="right", indent=1)
SECTION = Style(size=11, bold=True, colour=look.NAVY, align="left", vertical="bottom")
REMARK = Style(size=SMALL_SIZE, colour=look.MUTED, align="left", wrap=True)

_POINTS_PER_CHARACTER = 5.25  # of a column's width
# The widths of letters in ems, on the safe side for both the workbook's fonts and the PDF's.
_FULL_WIDTH_LETTER = 1.02
_CAPITAL_OR_DIGIT = 0.62
_OTHER_LETTER = 0.49
_LINE_FILL = 0.94  # of each line of a text that wraps, since words move down whole
_PADDING = 6
INDENT_WIDTH = 7
_ROW_PADDING = 1.5
_TOLERANCE = 0.01
_TALLEST_ROW = 409  # Excel's limit


def width_for(text: str, size: float = TEXT_SIZE) -> float:
    """Estimate the width of a box that holds a text on one line."""
    return size * sum(map(_ems, text)) + _PADDING


def fitted_width(texts: Iterable[str], limits: tuple[float, float]) -> float:
    """The width of a column for the longest of some indented texts, within the two limits."""
    least, most = limits
    longest = max(map(width_for, texts), default=0)
    return max(least, min(most, longest + INDENT_WIDTH))


@cache
def _ems(letter: str) -> float:
    if look.text_width(letter) > 1:
        return _FULL_WIDTH_LETTER
    if letter.isupper() or letter.isdigit():
        return _CAPITAL_OR_DIGIT
    return _OTHER_LETTER


def lines_for(text: str, width: float, size: float = TEXT_SIZE) -> int:
    """Estimate how many lines a text takes in a box of this width."""
    line_count = 0
    for paragraph in text.split("\n"):
        needed = width_for(paragraph, size)
        line_count += 1 if needed <= width + _TOLERANCE else math.ceil(needed / width / _LINE_FILL)
    return line_count


class RuledSheet:
    """Adds boxes to a page that has its title. A span is a range of rows or of columns."""

    def __init__(self, page: Page, widths: Sequence[float]) -> None:
        self.page = page
        self.columns = range(len(widths))
        self._lefts = list(accumulate(widths, initial=0.0))
        page.widths = [ColumnFormat(width / _POINTS_PER_CHARACTER) for width in widths]

    def width_of(self, columns: range) -> float:
        """The width of some columns together."""
        return self._lefts[columns.stop] - self._lefts[columns.start]

    def height_from(self, first_row: int) -> float:
        """The height of this row and all below it."""
        return sum(row.height or 0 for row in self.page.rows[first_row:])

    def add_row(self, height: float = ROW_HEIGHT) -> int:
        """Add an empty row, and return its index."""
        self.page.rows.append(Row(height=height))
        return len(self.page.rows) - 1

    def put(self, rows: int | range, columns: int | range, value: Value, style: Style) -> None:
        """Put a value in a box. Every cell of it gets the style, or Excel would omit its rules."""
        row_span = _as_span(rows)
        column_span = _as_span(columns)
        for row in self.page.rows[row_span.start : row_span.stop]:
            row.extra_cells = row.extra_cells or {}
            row.extra_cells.update(dict.fromkeys(column_span, (None, style)))
        self.page.rows[row_span.start].put(column_span.start, value, style)
        if len(row_span) * len(column_span) > 1:
            area = Area(row_span[0], column_span[0], row_span[-1], column_span[-1])
            self.page.merged.append(area)

    def put_text(self, row: int, columns: int | range, text: str, style: Style = WORDS) -> None:
        """Put a text that wraps in a box, and make its row as tall as it needs."""
        self.put(row, columns, text or None, style)
        width = self.width_of(_as_span(columns)) - style.indent * INDENT_WIDTH
        line_count = lines_for(text, width, style.size)
        needed = min(_TALLEST_ROW, line_count * LINE_HEIGHT + _ROW_PADDING)
        self.page.rows[row].height = max(self.page.rows[row].height or 0, needed)

    def add_paragraph(self, text: str, style: Style = REMARK) -> None:
        """Add a text across the whole sheet."""
        self.put_text(self.add_row(LINE_HEIGHT), self.columns, text, style)

    def spans_for(self, widths: Sequence[float], columns: range) -> list[range]:
        """Divide some columns into runs, as nearly as may be in the proportions of `widths`."""
        spans = []
        for index, width in enumerate(widths):
            wanted = self.width_of(columns) * width / sum(widths[index:])
            most = len(columns) - len(widths[index + 1 :])
            span = self.nearest_in_width([columns[:count] for count in range(1, most + 1)], wanted)
            spans.append(span)
            columns = columns[len(span) :]
        return spans

    def nearest_in_width(self, spans: Sequence[range], width: float) -> range:
        """Choose the run of columns whose width is nearest to `width`."""
        return min(spans, key=lambda span: abs(self.width_of(span) - width))

    def finish(self) -> Page:
        """Fix the print area, and return the page. Whatever is added later is not printed."""
        self.page.print_area = Area(0, 0, len(self.page.rows) - 1, self.columns[-1])
        return self.page


def _as_span(indexes: int | range) -> range:
    if isinstance(indexes, range):
        return indexes
    return range(indexes, indexes + 1)
