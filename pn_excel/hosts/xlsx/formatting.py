"""Read the formatting that says something about a table, from a worksheet's XML.

That is percentages, indents, bold, row groups, merged cells, fills and shapes. Each is looked for
only when it is asked for, since most plans need none.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from pn_excel.hosts.xlsx.addresses import column_index
from pn_excel.hosts.xlsx.number_formats import shows_percent
from pn_excel.hosts.xlsx.package import Package
from pn_excel.hosts.xlsx.screening import worksheet_chunks
from pn_excel.hosts.xlsx.workbook import WorkbookPart
from pn_excel.hosts.xlsx.xmltext import Element
from pn_excel.plan import column_letters
from pn_excel.sheets.grid import Formats
from pn_excel.sheets.page import Area
from pn_excel.sheets.paint import Paint, Shape

# Only Import asks for colours and shapes, so their readers are loaded when it does.
if TYPE_CHECKING:
    from pn_excel.hosts.xlsx.colours import Palette

_BUILT_IN_PERCENT_FORMAT_IDS = ("9", "10")  # 0% and 0.00%

# The 7 of <c r="B2" s="7">.
_STYLE_INDEX = re.compile(rb' s="(\d{1,9})"')
# The 2 of <c r="B2">, with the column's letters put in for %b.
_ROW_IN_COLUMN_TEMPLATE = rb' r="%b(\d+)"'
# <row r="5" outlineLevel="2">, and then the 5 and the 2 in it.
_GROUPED_ROW_TAG = re.compile(rb'<row [^>]*outlineLevel="[1-7]"[^>]*>')
_ROW_NUMBER = re.compile(rb' r="(\d+)"')
_OUTLINE_LEVEL = re.compile(rb'outlineLevel="(\d)"')
_HIDDEN_ROW_TAG = re.compile(rb'<row [^>]*hidden="(?:1|true)"[^>]*>')
# <col min="2" max="4" style="7">, and then each name and number in it.
_COLUMN_TAG = re.compile(rb"<col [^>]*>")
_NUMBER_ATTRIBUTE = re.compile(rb' (min|max|style)="(\d{1,9})"')
# The start tags of a cell and its formula: <c r="B2"><f t="array" ref="B2:C9">
_FORMULA_CELL = re.compile(
    rb"""<c [^>]*?\br=["'](?P<letters>[A-Z]{1,3})(?P<number>\d+)[^>]*>\s*(?P<formula><f\b[^>]*>)"""
)
# The C and the 9 in that.
_FILLED_RANGE = re.compile(rb"""ref=["']\w+:([A-Z]{1,3})(\d{1,7})""")
# The B, 2, D and 3 of <mergeCell ref="B2:D3"/>.
_MERGED_RANGE = re.compile(
    rb"""<mergeCell [^>]*?ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})"""
)


class CellFormats:
    """What a workbook's cell formats look like. Each is known by the index that cells give.

    Each property maps the index of every format that has some feature to the amount of it, which is
    1 where the feature is only on or off.
    """

    def __init__(self, package: Package, workbook: WorkbookPart) -> None:
        self._package = package
        self._part = workbook.shared_parts.get("styles")
        self._theme_part = workbook.shared_parts.get("theme")

    @cached_property
    def _stylesheet(self) -> Element:
        """The parsed styles part, which many a reading never asks about."""
        if self._part is None:
            return Element("styleSheet", {}, start=0)
        with self._package.guarded():
            return self._package.xml(self._part).root

    @property
    def _cell_formats(self) -> list[Element]:
        return self._stylesheet.children_of("cellXfs")

    @cached_property
    def percent(self) -> dict[int, int]:
        """The formats that show a percentage."""
        format_ids = set(_BUILT_IN_PERCENT_FORMAT_IDS)
        for number_format in self._stylesheet.children_of("numFmts"):
            if shows_percent(number_format.get("formatCode")):
                format_ids.add(number_format.get("numFmtId"))
        return self._referring_to("numFmtId", format_ids)

    @cached_property
    def bold(self) -> dict[int, int]:
        """The formats whose font is bold."""
        return self._with_font_effect("b")

    @cached_property
    def struck(self) -> dict[int, int]:
        """The formats whose font is struck through."""
        return self._with_font_effect("strike")

    @cached_property
    def indents(self) -> dict[int, int]:
        """The indent of each format that has one."""
        indents = {}
        for index, cell_format in enumerate(self._cell_formats):
            alignment = cell_format.child("alignment")
            if alignment is None:
                continue
            indent = alignment.get("indent")
            if indent.isdecimal() and int(indent) > 0:
                indents[index] = int(indent)
        return indents

    @cached_property
    def palette(self) -> "Palette":
        """The workbook's colours."""
        from pn_excel.hosts.xlsx.colours import Palette

        if self._theme_part is None or self._theme_part not in self._package:
            return Palette(None, self._stylesheet)
        return Palette(self._package.xml(self._theme_part).root, self._stylesheet)

    @cached_property
    def paints(self) -> dict[int, Paint]:
        """The paint of each format that has a fill or a heavy border."""
        from pn_excel.hosts.xlsx.paints import paints_of_formats

        return paints_of_formats(self._stylesheet, self.palette)

    def _with_font_effect(self, element_name: str) -> dict[int, int]:
        """Map to 1 the index of each format whose font has this effect turned on."""
        font_ids = set()
        for index, font in enumerate(self._stylesheet.children_of("fonts")):
            effect = font.child(element_name)
            if effect is not None and effect.get("val") not in ("0", "false"):
                font_ids.add(str(index))
        return self._referring_to("fontId", font_ids)

    def _referring_to(self, attribute: str, ids: Collection[str]) -> dict[int, int]:
        """Map to 1 the index of each format in which this attribute is one of `ids`."""
        return {
            index: 1
            for index, cell_format in enumerate(self._cell_formats)
            if cell_format.get(attribute) in ids
        }


class SheetFormats(Formats):
    """The formatting of one worksheet in a file.

    `rows_xml` is the XML of its rows. The whole `part` is read again for what is listed before or
    after the rows, such as the merged cells.
    """

    def __init__(
        self, rows_xml: bytes, cell_formats: CellFormats, package: Package, part: str
    ) -> None:
        self._rows_xml = rows_xml
        self._cell_formats = cell_formats
        self._package = package
        self._part = part

    def percent_rows(self, column: int) -> Collection[int]:
        """The rows in which a column's number format shows a % sign."""
        return self._by_row(column, self._cell_formats.percent)

    def would_show_percent(self, row: int, column: int) -> bool:
        """Whether a number would show a % sign in a cell, which may be empty so far."""
        percent_formats = self._cell_formats.percent
        if not percent_formats:
            return False
        address = f' r="{column_letters(column)}{row + 1}"'.encode()
        if address in self._rows_xml:
            return row in self.percent_rows(column)
        return self._column_format(column) in percent_formats

    def _column_format(self, column: int) -> int:
        """The index of the format that a column gives to the cells that it does not have yet."""
        with self._package.guarded():
            first_chunk = next(iter(self._read_chunks()), b"")
        for column_tag in _COLUMN_TAG.findall(first_chunk):
            numbers = {name: int(digits) for name, digits in _NUMBER_ATTRIBUTE.findall(column_tag)}
            if numbers.get(b"min", 0) <= column + 1 <= numbers.get(b"max", 0):
                return numbers.get(b"style", 0)
        return 0

    def formula_texts(self, column: int) -> Mapping[int, str]:
        """The formulas of a column as they were typed, by row."""
        from html import unescape

        if not self.formula_rows(column):
            return {}
        # The part is read again, since screening has shortened the long formulas of `rows_xml`.
        with self._package.guarded():
            xml = b"".join(self._read_chunks())
        texts = {}
        for cell in _FORMULA_CELL.finditer(xml):
            text = xml[cell.end() : xml.find(b"<", cell.end())]
            if text and column_index(cell["letters"]) == column:
                texts[int(cell["number"]) - 1] = "=" + unescape(text.decode(errors="replace"))
        return texts

    def bold_rows(self, column: int) -> Collection[int]:
        """The rows in which a column is bold."""
        return self._by_row(column, self._cell_formats.bold)

    def struck_rows(self, column: int) -> Collection[int]:
        """The rows in which a column is struck through."""
        return self._by_row(column, self._cell_formats.struck)

    def hidden_rows(self) -> Collection[int]:
        """The rows that are hidden, filtered out or folded away."""
        numbers = map(_ROW_NUMBER.search, _HIDDEN_ROW_TAG.findall(self._rows_xml))
        return {int(number[1]) - 1 for number in numbers if number}

    def formula_rows(self, column: int) -> Collection[int]:
        """The rows in which a column holds a formula, or a part of an array formula's result."""
        rows: set[int] = set()
        for cell in _FORMULA_CELL.finditer(self._rows_xml):
            area = _FILLED_RANGE.search(cell["formula"]) if b"array" in cell["formula"] else None
            first_letters, first_number = cell["letters"], cell["number"]
            last_letters, last_number = area.groups() if area else (first_letters, first_number)
            if column_index(first_letters) <= column <= column_index(last_letters):
                rows.update(range(int(first_number) - 1, int(last_number)))
        return rows

    def indents(self, column: int) -> Mapping[int, int]:
        """The indent of each indented cell of a column, by row."""
        return self._by_row(column, self._cell_formats.indents)

    def row_groups(self) -> Mapping[int, int]:
        """The outline level of each grouped row."""
        if b"outlineLevel" not in self._rows_xml:
            return {}
        levels = {}
        for row_tag in _GROUPED_ROW_TAG.findall(self._rows_xml):
            row_number = _ROW_NUMBER.search(row_tag)
            level = _OUTLINE_LEVEL.search(row_tag)
            if row_number and level:
                levels[int(row_number[1]) - 1] = int(level[1])
        return levels

    def merged_width(self, row: int, column: int) -> int:
        """How many columns the merged range that begins at a cell spans, or 1 if there is none."""
        return self._merged_widths.get((row, column), 1)

    def merged_areas(self) -> Sequence[Area]:
        """Every merged range."""
        return self._merged_areas

    def paints(self, height: int, width: int) -> Mapping[int, Mapping[int, Paint]]:
        """The paint of each painted cell among the first rows and columns, by row and column."""
        from pn_excel.hosts.xlsx.paints import painted_cells

        with self._package.guarded():
            if not self._cell_formats.paints:
                return {}
            return painted_cells(self._read_chunks(), self._cell_formats.paints, height, width)

    def shapes(self, height: int, width: int) -> Sequence[Shape]:
        """What is drawn over the sheet. A shape is cut off where it passes that many cells."""
        from pn_excel.hosts.xlsx.shapes import rulers_of, shapes_of

        with self._package.guarded():
            for relationship in self._package.relationships(self._part).values():
                if relationship.kind == "drawing" and relationship.target in self._package:
                    drawing = self._package.xml(relationship.target).root
                    rulers = rulers_of(self._read_chunks(), height, width)
                    return list(shapes_of(drawing, rulers, self._cell_formats.palette))
        return ()

    def _read_chunks(self) -> Iterable[bytes]:
        return worksheet_chunks(self._package, self._part)

    def _by_row(self, column: int, amount_by_format: Mapping[int, int]) -> dict[int, int]:
        """Look up the format of each cell in a column, and give the amounts found by row."""
        if not amount_by_format or self._used_formats.isdisjoint(amount_by_format):
            return {}
        xml = self._rows_xml
        amount_by_row = {}
        for address in re.finditer(_ROW_IN_COLUMN_TEMPLATE % column_letters(column).encode(), xml):
            tag_start = xml.rfind(b"<", 0, address.start())
            tag_end = xml.find(b">", address.end())
            style = _STYLE_INDEX.search(xml[tag_start:tag_end])
            if style is None:
                continue
            format_index = int(style[1])
            if format_index in amount_by_format:
                amount_by_row[int(address[1]) - 1] = amount_by_format[format_index]
        return amount_by_row

    @cached_property
    def _used_formats(self) -> set[int]:
        """The index of every cell format that this sheet uses."""
        distinct_indices = set(_STYLE_INDEX.findall(self._rows_xml))
        return {int(index) for index in distinct_indices}

    @cached_property
    def _merged_widths(self) -> dict[tuple[int, int], int]:
        """The width of each merged range, by the row and column of its first cell."""
        return {(area.top, area.left): area.right - area.left + 1 for area in self._merged_areas}

    @cached_property
    def _merged_areas(self) -> list[Area]:
        areas = []
        for chunk in self._read_chunks():
            if b"<mergeCell " not in chunk:
                continue
            for left, top, right, bottom in _MERGED_RANGE.findall(chunk):
                area = Area(int(top) - 1, column_index(left), int(bottom) - 1, column_index(right))
                areas.append(area)
        return areas
