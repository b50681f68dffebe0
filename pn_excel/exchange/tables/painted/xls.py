"""Read the fills, heavy borders and shapes of a sheet in an Excel 97-2003 file.

The file's Workbook stream is a list of records, which [MS-XLS] specifies. Its shapes are OfficeArt
records, which [MS-ODRAW] specifies, cut up and stored within those.
"""

import struct
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from openpyxl.styles.colors import COLOR_INDEX
from pyopenvba.cfb import CFB

from pn_excel.sheets.paint import WHITE, Paint, Shape, ShapeKind

_BIFF8 = b"\x00\x06"
_BEGIN, _END, _CONTINUE = 0x809, 0x0A, 0x3C
_SHEET, _FORMAT, _PALETTE = 0x85, 0xE0, 0x92
_DRAWING, _OBJECT = 0xEC, 0x5D
_BLANKS, _NUMBERS = 0xBE, 0xBD
_SINGLE_CELLS = (0x201, 0x203, 0x204, 0x205, 0x27E, 0xFD, 0xD6, 0x06)

_FIRST_OWN_COLOUR = 8
_SOLID = 1
_HEAVY_BORDERS = (2, 5, 6, 8, 10, 12, 13)  # medium, thick, double, and medium with dashes
_BLACK = "000000"

_CONTAINER = 0xF
_SHAPE_CONTAINER, _SHAPE_TYPE, _PROPERTIES, _ANCHOR = 0xF004, 0xF00A, 0xF00B, 0xF010
_FILL_COLOUR, _FILL_FLAGS, _LINE_COLOUR = 0x181, 0x1BF, 0x1C0
_IS_FILLED, _STATES_IS_FILLED = 0x10, 0x10_0000
_IS_GROUP = 0x1
_IN_PALETTE = 0x0800_0000
_COLUMN_PARTS, _ROW_PARTS = 1024, 256
_KIND_BY_TYPE: dict[int, ShapeKind] = {
    **dict.fromkeys((20, 32), "line"),  # a line, a straight connector
    **dict.fromkeys((1, 2, 13, 15, 55, 66, 69, 109), "box"),  # rectangles and arrows
    **dict.fromkeys((0, 0xFFF), "box"),  # any shape that Excel 97 did not have
    **dict.fromkeys((3, 4, 5, 12, 110, 127, 128), "symbol"),  # ovals, diamonds, triangles, a star
}


class _Record(NamedTuple):
    kind: int
    data: bytes


class _ShapePart(NamedTuple):
    """One OfficeArt record of a shape."""

    instance: int  # the shape's type, or the number of its properties
    data: bytes


class XlsPaint:
    """The paint of one file. Raises the errors of `struct` and `pyopenvba` if that is damaged."""

    def __init__(self, data: bytes) -> None:
        file = CFB.from_bytes(data)
        # The files of Excel 95 have a stream called Book, with other records.
        self._stream = file.get_stream("Workbook") if "Workbook" in file.list_streams() else b""
        self._colours = [colour[2:] for colour in COLOR_INDEX]
        self._sheet_offsets: dict[str, int] = {}
        formats = []
        is_biff8 = self._stream[4:6] == _BIFF8
        records = self._records(0) if is_biff8 else ()
        for kind, record in records:
            if kind == _SHEET:
                self._sheet_offsets[_sheet_title(record)] = int.from_bytes(record[:4], "little")
            elif kind == _FORMAT:
                formats.append(record)
            elif kind == _PALETTE:
                own = [record[at : at + 3].hex().upper() for at in range(2, len(record), 4)]
                self._colours[_FIRST_OWN_COLOUR : _FIRST_OWN_COLOUR + len(own)] = own
        self._paints = [self._paint_of(record) for record in formats]

    def paints(self, title: str, height: int, width: int) -> dict[int, dict[int, Paint]]:
        """Give the paint of each painted cell in the top left of a sheet, by row and column."""
        by_row: dict[int, dict[int, Paint]] = {}
        for record in self._sheet_records(title):
            for row, column, format_index in _cells_in(record):
                paint = self._paints[format_index]
                if row < height and column < width and any(paint):
                    by_row.setdefault(row, {})[column] = paint
        return by_row

    def shapes(self, title: str) -> list[Shape]:
        """Give the lines, filled boxes and symbols of a sheet. Those in groups are passed over."""
        drawing = b""
        continues_drawing = False
        for kind, record in self._sheet_records(title):
            if kind != _CONTINUE:
                continues_drawing = kind in (_DRAWING, _OBJECT)
            if continues_drawing and kind != _OBJECT:
                drawing += record
        shapes = map(self._shape_of, _shape_containers(drawing))
        return [shape for shape in shapes if shape]

    def _records(self, offset: int) -> Iterator[_Record]:
        """Yield the records of the part that begins at `offset`, less those of charts within it."""
        depth = 0
        while offset < len(self._stream):
            kind, length = struct.unpack_from("<HH", self._stream, offset)
            depth += (kind == _BEGIN) - (kind == _END)
            if depth < 1:
                return
            if depth == 1:
                yield _Record(kind, self._stream[offset + 4 : offset + 4 + length])
            offset += 4 + length

    def _sheet_records(self, title: str) -> Iterator[_Record]:
        return self._records(self._sheet_offsets.get(title, len(self._stream)))

    def _colour(self, index: int, automatic: str) -> str:
        return self._colours[index] if index < len(self._colours) else automatic

    def _paint_of(self, cell_format: bytes) -> Paint:
        """Read the fill and the heavy top and bottom borders of an XF record."""
        styles, colours, fill_colours = struct.unpack_from("<IIH", cell_format, 10)
        pattern = colours >> 26
        fill = self._colour(fill_colours & 0x7F, WHITE if pattern == _SOLID else _BLACK)
        if not pattern or fill == WHITE:
            fill = ""
        elif pattern != _SOLID:
            fill += f" {pattern}"
        borders = []
        for style, colour in ((styles >> 8, colours), (styles >> 12, colours >> 7)):
            look = f"{self._colour(colour & 0x7F, _BLACK)} {style & 0xF}"
            borders.append(look if style & 0xF in _HEAVY_BORDERS else "")
        return Paint(fill, *borders)

    def _shape_of(self, parts: dict[int, _ShapePart]) -> Shape | None:
        if _ANCHOR not in parts or _SHAPE_TYPE not in parts:
            return None
        shape_type, identity = parts[_SHAPE_TYPE]
        kind = _KIND_BY_TYPE.get(shape_type)
        if kind is None or identity[4] & _IS_GROUP:
            return None
        count, table = parts.get(_PROPERTIES, (0, b""))
        properties = dict(struct.iter_unpack("<HI", table[: 6 * count]))
        look = self._drawn_colour(properties.get(_LINE_COLOUR), _BLACK)
        if kind == "box":
            flags = properties.get(_FILL_FLAGS, 0)
            look = self._drawn_colour(properties.get(_FILL_COLOUR), WHITE)
            if look == WHITE or (flags & _STATES_IS_FILLED and not flags & _IS_FILLED):
                return None
        left, top, right, bottom = _edges(parts[_ANCHOR].data)
        return Shape(kind, top, left, bottom, right, look)

    def _drawn_colour(self, value: int | None, automatic: str) -> str:
        """Read a shape's colour, which is an index into the palette or else red, green and blue."""
        if value is None:
            return automatic
        if value & _IN_PALETTE:
            return self._colour(value & 0xFF, automatic)
        return value.to_bytes(4, "little")[:3].hex().upper()


def _sheet_title(record: bytes) -> str:
    length, is_wide = record[6], record[7] & 1
    if is_wide:
        return record[8 : 8 + 2 * length].decode("utf-16-le", "replace")
    return record[8 : 8 + length].decode("latin-1")


def _cells_in(record: _Record) -> Iterator[tuple[int, int, int]]:
    """Yield the row, column and format of each cell in a record."""
    if record.kind in _SINGLE_CELLS:
        yield struct.unpack_from("<HHH", record.data)
    elif record.kind in (_BLANKS, _NUMBERS):
        row, first_column = struct.unpack_from("<HH", record.data)
        cells = struct.iter_unpack("<H" if record.kind == _BLANKS else "<H4x", record.data[4:-2])
        for column, (format_index,) in enumerate(cells, first_column):
            yield row, column, format_index


def _shape_containers(drawing: bytes) -> list[dict[int, _ShapePart]]:
    """List the parts of each shape in a sheet's drawing, by their kind."""
    shapes: list[dict[int, _ShapePart]] = []
    offset = 0
    while offset + 8 <= len(drawing):
        header, kind, length = struct.unpack_from("<HHI", drawing, offset)
        offset += 8
        if kind == _SHAPE_CONTAINER:
            shapes.append({})
        if header & 0xF == _CONTAINER:  # what it holds follows as records of their own
            continue
        if shapes:
            shapes[-1].setdefault(kind, _ShapePart(header >> 4, drawing[offset : offset + length]))
        offset += length
    return shapes


def _edges(anchor: bytes) -> Sequence[float]:
    """Give the left, top, right and bottom of an anchor, in columns and rows."""
    numbers = struct.unpack_from("<8H", anchor, 2)
    parts = (_COLUMN_PARTS, _ROW_PARTS) * 2
    pairs = zip(numbers[::2], numbers[1::2], parts, strict=True)
    return [index + min(1.0, offset / part_count) for index, offset, part_count in pairs]
