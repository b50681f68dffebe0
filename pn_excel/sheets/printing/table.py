"""The table beside a printed bar chart."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from pn_excel.engine.results.outline import OutlineRow
from pn_excel.sheets import look
from pn_excel.sheets.printing.fonts import printable, width_of, wrapped
from pn_excel.sheets.printing.frame import CONTENT_TOP, MARGIN, SMALL_TEXT, SMALL_TEXT_DROP
from pn_excel.sheets.printing.number_formats import formatted
from pn_excel.sheets.printing.typesetting import is_right_to_left, with_number_first
from pn_excel.sheets.results.columns import ACTUAL_DATE_KEYS, Fields
from pn_excel.sheets.results.report import Field
from pn_excel.sheets.scene import Box, Scene, TextLabel

HEADER_HEIGHT = 28
BODY_TOP = CONTENT_TOP + HEADER_HEIGHT

_TEXT_LINE_HEIGHT = 8.6
_MOST_TEXT_LINES = 6
_MOST_TITLE_LINES = 3
_INDENT = 6  # for each level of the outline
_PADDING = 3  # on each side of a cell
_TITLE_PADDING = 1
_SPARE_WIDTH = 1
_MOST_WIDTH_FOR_TITLE = 46
_NARROWEST_WRAPPED_COLUMN = 70
_NARROWING_STEP = 5


class PrintedRow(NamedTuple):
    """A row of the outline, with its texts wrapped to their columns."""

    outline_row: OutlineRow  # a heading if it has members, and otherwise an activity
    texts: Sequence[Sequence[str]]  # the lines of text in each cell

    def height(self, least_height: float) -> float:
        """How high it is, where a row with one line of text has `least_height`."""
        extra_lines = max(map(len, self.texts)) - 1
        return least_height + _TEXT_LINE_HEIGHT * extra_lines


class _Column(NamedTuple):
    key: str
    field: Field
    left: float
    width: float


class Table:
    """The rows of all pages, in columns that try to fit `room` and end at `right`."""

    def __init__(self, fields: Fields, outline: Sequence[OutlineRow], room: float) -> None:
        texts = {key: self._texts(key, field, outline) for key, field in fields.items()}
        natural = [_natural_width(key, field, texts[key], outline) for key, field in fields.items()]
        widths = _narrowed(natural, room)
        *lefts, self.right = accumulate(widths, initial=float(MARGIN))
        self._columns = [
            _Column(key, field, left, width)
            for (key, field), left, width in zip(fields.items(), lefts, widths, strict=True)
        ]
        texts_by_row = zip(*texts.values(), strict=True)
        self.rows = [
            self._row(outline_row, cells)
            for outline_row, cells in zip(outline, texts_by_row, strict=True)
        ]

    def _texts(self, key: str, field: Field, outline: Sequence[OutlineRow]) -> list[str]:
        """Write out the cells of one column, with an A after each actual date."""
        texts = []
        for outline_row in outline:
            text = formatted(field.value(outline_row), field.style.format)
            text = printable(with_number_first(text))
            if text and key in ACTUAL_DATE_KEYS[outline_row.item.status]:
                text += " A"
            texts.append(text)
        return texts

    def _row(self, outline_row: OutlineRow, cells: Sequence[str]) -> PrintedRow:
        is_bold = bool(outline_row.members)
        texts = []
        for column, text in zip(self._columns, cells, strict=True):
            room = column.width - 2 * _PADDING - _indent(column.key, outline_row)
            texts.append(wrapped(text, SMALL_TEXT, room, _MOST_TEXT_LINES, is_bold))
        return PrintedRow(outline_row, texts)

    def has_actual_dates(self, rows: Sequence[PrintedRow]) -> bool:
        """Whether any of these rows shows a date with an A."""
        keys = {column.key for column in self._columns}
        return any(keys.intersection(ACTUAL_DATE_KEYS[row.outline_row.item.status]) for row in rows)

    def draw_header(self, scene: Scene) -> None:
        """Draw the titles of the columns."""
        scene.boxes.append(Box(MARGIN, CONTENT_TOP, self.right - MARGIN, HEADER_HEIGHT, look.NAVY))
        middle = CONTENT_TOP + HEADER_HEIGHT / 2
        for column in self._columns:
            room = column.width - 2 * _TITLE_PADDING
            texts = wrapped(column.field.title, SMALL_TEXT, room, _MOST_TITLE_LINES, is_bold=True)
            scene.labels += _cell_labels(column, texts, middle, look.WHITE, is_bold=True)

    def draw_row(self, scene: Scene, row: PrintedRow, top: float, height: float) -> None:
        """Draw the cells of one row. A heading is bold, on a pale ground."""
        is_heading = bool(row.outline_row.members)
        if is_heading:
            scene.boxes.append(Box(MARGIN, top, self.right - MARGIN, height, look.PALE))
        middle = top + height / 2
        for column, texts in zip(self._columns, row.texts, strict=True):
            colour = column.field.style.colour
            indent = _indent(column.key, row.outline_row)
            scene.labels += _cell_labels(column, texts, middle, colour, is_heading, indent)


def _indent(key: str, outline_row: OutlineRow) -> int:
    if key == "Name":
        return outline_row.depth * _INDENT
    return 0


def _natural_width(
    key: str, field: Field, texts: Sequence[str], outline: Sequence[OutlineRow]
) -> float:
    """The width that a column needs for its cells on one line, and for its title's longest word."""
    word_widths = [width_of(word, SMALL_TEXT, is_bold=True) for word in field.title.split()]
    widest = min(_MOST_WIDTH_FOR_TITLE, max(word_widths, default=0))
    distinct_cells = {
        (text, _indent(key, outline_row), bool(outline_row.members))
        for text, outline_row in zip(texts, outline, strict=True)
    }
    for text, indent, is_bold in distinct_cells:
        widest = max(widest, width_of(text, SMALL_TEXT, is_bold) + indent)
    return 2 * _PADDING + _SPARE_WIDTH + widest


def _narrowed(widths: Sequence[float], room: float) -> list[float]:
    """Make the widest columns give way, and so wrap, until all fit or none may narrow further."""
    most = max(widths)
    while sum(min(width, most) for width in widths) > room and most > _NARROWEST_WRAPPED_COLUMN:
        most -= _NARROWING_STEP
    return [min(width, most) for width in widths]


def _cell_labels(
    column: _Column,
    texts: Sequence[str],
    middle: float,
    colour: str,
    is_bold: bool,
    indent: float = 0,
) -> Iterator[TextLabel]:
    """Place the lines of one cell, centred on the height `middle`."""
    if column.field.style.align == "left":
        x = column.left + (_PADDING + indent)
        anchor = "start"
        if len(texts) > 1 and is_right_to_left(texts[0]):  # its lines begin under each other
            x += max(width_of(text, SMALL_TEXT, is_bold) for text in texts)
            anchor = "end"
    else:
        x = column.left + column.width / 2
        anchor = "middle"
    for index, text in enumerate(texts):
        lines_below_middle = index - (len(texts) - 1) / 2
        y = middle + SMALL_TEXT_DROP + _TEXT_LINE_HEIGHT * lines_below_middle
        yield TextLabel(x, y, text, SMALL_TEXT, colour, anchor, is_bold)
