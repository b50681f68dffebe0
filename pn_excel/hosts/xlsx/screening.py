"""Look through a worksheet's XML for what calamine would miss or choke on.

calamine gives an error value, and a formula with no stored value, as an empty cell. It also
allocates the whole rectangle around a sheet's cells, however few they are.

A sheet can be very large, so its XML is searched as bytes and never parsed. In it, <c> is a cell,
which holds a value <v>, an inline string <is> or a formula <f>.

To judge a sheet's width, only the cells past column Z are looked at. Their addresses have two
letters or more, which is quick to search for. A sheet with none is taken to reach column Z. So is
one that is plainly within all the limits.
"""

import re
from collections.abc import Generator, Iterator, Sequence
from typing import NamedTuple

from pn_excel.cells.cell import UnusableCell
from pn_excel.hosts.xlsx.addresses import column_index
from pn_excel.hosts.xlsx.package import Package, too_large_error
from pn_excel.hosts.xlsx.xmltext import UTF16_BYTE_ORDER_MARKS, UnsafeXml, as_utf8
from pn_excel.plan import Place, PlanError, limits

_CHUNK_BYTES = 2_000_000
_MOST_BYTES_IN_A_ROW = 20_000_000
_HEAD_BYTES = 2000  # searched for the <worksheet> tag
_ROW_LIMIT_ROUNDING = 10_000  # a message rounds a larger limit down to a multiple of this
_MOST_COLUMN_LETTERS = 3  # Excel's last column is XFD

# The "x:" of <x:worksheet>.
_WORKSHEET_PREFIX = re.compile(rb"<([\w.-]+:)worksheet")
# <sheetData>, or <sheetData/> for a sheet with no rows.
_SHEET_DATA_TAG = re.compile(rb"<sheetData\s*(?P<slash>/?)>")
# The 5 of <row r="5">.
_ROW_NUMBER = re.compile(rb"""<row[^>]*\br=["'](\d+)""")
# The start of a cell: <c r="A1">, <c> or <c/>, and not <col>.
_CELL_START = re.compile(rb"<c[\s>/]")
# The start of a value, an inline string or a formula.
_CONTENT_START = re.compile(rb"<(?:v|is|f)")
# <c r="A1" s="3"/>
_EMPTY_CELL = re.compile(rb"<c [^>]*/>")
# <c r="A1"><v>5</v></c>
_FILLED_CELL = re.compile(rb"<c(?P<attributes>\s[^>]*|)(?<!/)>(?P<content>.*?)</c>", re.DOTALL)
# The end of a formula, or a shared one such as <f t="shared" si="0"/>, that no value follows. A
# stand-in whose result is a text is passed over, since an empty text is a value.
_FORMULAS_WITH_NO_VALUE = (
    re.compile(rb'</f(?<! t="str"><f>0</f)\s*>(?!<v>[^<])'),
    re.compile(rb"<f[^<>]*/>(?!<v>[^<])"),
)
# The end of a formula whose stored value is 0.
_FORMULAS_WITH_ZERO = (re.compile(rb"</f\s*><v>0<"), re.compile(rb"<f[^<>]*/><v>0<"))
# The type of a cell that holds an error value.
_ERROR_TYPES = (re.compile(rb't="e"'), re.compile(rb"t='e'"))
# calamine needs no formula's text. Those beside the inputs are most of the sheet, and would slow
# every search that follows.
_LONG_FORMULA = re.compile(rb"<f>[^<]{40,}</f>")
_STAND_IN_FORMULA = b"<f>0</f>"
# The 5 of <v>5</v>.
_STORED_VALUE = re.compile(rb"<v[^>]*>([^<]*)</v>")
# The B and the 12 of r="B12".
_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,7})["']""")
# The start of any address to the right of column Z, or from row 1,000,000 on: r="AA or r="A1000000
_FAR_ADDRESS = re.compile(rb"""r=["'](?:[A-Z][A-Z]|[A-Z]?\d{7})""")
# The start of any address from column KA or from row 100,000 on. Short of those, no sheet has too
# many columns or cells.
_ADDRESS_NEAR_LIMITS = re.compile(rb"""r=["'](?:[K-Z][A-Z]|[A-Z]{3}|[A-Z]*+\d{6})""")
# The AB and the 12 of <c r="AB12">, for a cell to the right of column Z that is not empty.
_FILLED_CELL_PAST_Z = re.compile(
    rb"""<c (?!r="[A-Z]\d)[^>]*?\br=["']([A-Z]{2,})(\d++)["'][^>]*+(?<!/)>"""
)
# A row from 2,000,000 on, well past Excel's last: r="A2000000" or r="10000000".
_ROW_PAST_EXCELS_LAST = re.compile(rb"""r=["'][A-Z]*+(?:\d{8}|[2-9]\d{6})""")
# The A2000000 of a cell in such a row.
_CELL_PAST_EXCELS_LAST = re.compile(rb"""r=["']([A-Z]+(?:\d{8,}|[2-9]\d{6}))""")
# An address whose row has at least %d digits. For 3, r="A100".
_LONG_ROW_NUMBER_TEMPLATE = rb"""r=["'][A-Z]++\d{%d}"""

# A cell's row and column, counted from 0.
Position = tuple[int, int]
# A cell's column letters and row number, as the XML spells them: (b"AB", b"12").
_Address = tuple[bytes, bytes]


class SheetData(NamedTuple):
    """The content of a worksheet's <sheetData>, made safe for calamine."""

    rows_xml: bytes = b""
    first_unread_cell: str = ""  # the address of the first that lies too far right to be read


def check_no_doctype(xml: bytes) -> None:
    """Raise UnsafeXml if there is a document type declaration, which could define entities."""
    if b"<!DOCTYPE" in xml:
        raise UnsafeXml


def worksheet_chunks(package: Package, part: str) -> Generator[bytes, None, None]:
    """Yield a worksheet's XML in pieces that are cut between rows, with no namespace prefix."""
    with package.open(part) as file:
        pending = file.read(_CHUNK_BYTES)
        if pending.startswith(UTF16_BYTE_ORDER_MARKS):
            pending = as_utf8(pending + file.read(_MOST_BYTES_IN_A_ROW))
        prefix_match = _WORKSHEET_PREFIX.search(pending[:_HEAD_BYTES])
        prefix = prefix_match[1] if prefix_match else b""

        while pending:
            following = file.read(_CHUNK_BYTES)
            cut = len(pending)
            if following:
                # The last row may be incomplete, so it waits for the next chunk.
                cut = max(0, pending.rfind(b"<" + prefix + b"row"))
            chunk = pending[:cut]
            check_no_doctype(chunk)
            pending = pending[cut:] + following
            if len(pending) > _MOST_BYTES_IN_A_ROW + _CHUNK_BYTES:
                raise too_large_error(package.name, _MOST_BYTES_IN_A_ROW)
            if prefix:
                chunk = chunk.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
            yield chunk


def read_sheet_data(
    package: Package, part: str, title: str, most_rows: int, most_columns: int = limits.COLUMNS
) -> SheetData:
    """Read a worksheet's rows, without the stretches that are only formatted.

    Raises PlanError if more than `most_rows` are filled, or if a stray cell makes the sheet too
    large.
    """
    kept_chunks = []
    filled_row_count = 0
    last_row_number = 0
    for chunk in _sheet_data_chunks(package, part):
        # Rows with no addresses are placed by counting, so even the empty ones must stay.
        if not _CONTENT_START.search(chunk) and b' r="' in chunk:
            continue
        chunk = _LONG_FORMULA.sub(_STAND_IN_FORMULA, chunk)
        kept_chunks.append(chunk)
        filled_rows = _filled_rows(chunk)
        filled_row_count += len(filled_rows)
        if filled_row_count > most_rows:
            stated_limit = most_rows // _ROW_LIMIT_ROUNDING * _ROW_LIMIT_ROUNDING
            raise PlanError.of("too_many_rows", Place(title), limit=stated_limit or most_rows)
        last_row_number = max(last_row_number, filled_row_count, _last_row_number(filled_rows))

    rows_xml = b"".join(kept_chunks)
    cells_past_z: list[_Address] = []
    if _may_reach_too_far(rows_xml, last_row_number):
        if _ROW_PAST_EXCELS_LAST.search(rows_xml):
            raise PlanError.of("stray_cell", Place(title, _cell_past_excels_last_row(rows_xml)))
        cells_past_z = _first_of_each_column(_FILLED_CELL_PAST_Z.findall(rows_xml))
    _check_extent(rows_xml, cells_past_z, last_row_number, filled_row_count, title, most_columns)
    return _without_unread_columns(rows_xml, cells_past_z, most_columns)


def _may_reach_too_far(rows_xml: bytes, last_row_number: int) -> bool:
    """Whether a sheet's extent needs a closer look. This one search spares most sheets several."""
    fits_at_any_width = last_row_number * limits.COLUMNS <= limits.SHEET_CELLS
    telltale = _ADDRESS_NEAR_LIMITS if fits_at_any_width else _FAR_ADDRESS
    return telltale.search(rows_xml) is not None


def _first_of_each_column(addresses: Sequence[_Address]) -> list[_Address]:
    """Keep only the first address in each column, in their order."""
    first_rows = dict(reversed(addresses))
    return [(letters, first_rows[letters]) for letters in dict(addresses)]


def _sheet_data_chunks(package: Package, part: str) -> Iterator[bytes]:
    """Yield what lies between <sheetData> and </sheetData>, in pieces cut between rows."""
    is_inside = False
    for chunk in worksheet_chunks(package, part):
        if not is_inside:
            start_tag = _SHEET_DATA_TAG.search(chunk)
            if start_tag is None:
                continue
            if start_tag["slash"]:
                return
            chunk = chunk[start_tag.end() :]
            is_inside = True
        rows_xml, end_tag, _ = chunk.partition(b"</sheetData>")
        yield rows_xml
        if end_tag:
            return
    raise ValueError("the sheet is cut short")


def _filled_rows(chunk: bytes) -> list[bytes]:
    """The XML of each row that has a value or a formula."""
    return list(filter(_CONTENT_START.search, chunk.split(b"</row>")))


def _last_row_number(rows: Sequence[bytes]) -> int:
    """The row number that the cells of the last row give, or 0 if there is none."""
    if not rows:
        return 0
    return max((int(row_number) for _, row_number in _ADDRESS.findall(rows[-1])), default=0)


def _check_extent(
    rows_xml: bytes,
    cells_past_z: Sequence[_Address],
    last_row_number: int,
    filled_row_count: int,
    title: str,
    most_columns: int,
) -> None:
    """Refuse a sheet for which calamine would allocate too large a rectangle.

    Raises PlanError for a stray cell. Raises ValueError, which `Package.guarded` reports as a
    damaged file, if the rows are so far out of order that the height cannot be trusted.
    """
    letters, row_number = max(cells_past_z, key=_column_order, default=(b"Z", b"1"))
    width = min(most_columns, column_index(letters) + 1)
    if len(letters) > _MOST_COLUMN_LETTERS or width * filled_row_count > limits.SHEET_CELLS:
        raise PlanError.of("stray_cell", Place(title, (letters + row_number).decode()))
    if width * last_row_number > limits.SHEET_CELLS:  # only the empty rows make it so large
        raise PlanError.of("stray_cell", Place(title, _last_filled_cell(rows_xml)))

    if not cells_past_z:
        return
    # The height was taken from the last row, so no cell may lie far below it.
    too_many_digits = len(str(last_row_number)) + 1
    far_below = re.compile(_LONG_ROW_NUMBER_TEMPLATE % too_many_digits)
    if far_below.search(rows_xml) and far_below.search(_EMPTY_CELL.sub(b"", rows_xml)):
        raise ValueError("the rows are out of order")


def _cell_past_excels_last_row(rows_xml: bytes) -> str:
    """The address of the first cell that lies lower than Excel allows, or "" if none states one."""
    cell = _CELL_PAST_EXCELS_LAST.search(rows_xml)
    if cell is None:
        return ""
    return cell[1].decode()


def _last_filled_cell(rows_xml: bytes) -> str:
    """The address of the last cell that is filled, or "" if it states none."""
    last_row = _filled_rows(rows_xml)[-1]
    addresses = _ADDRESS.findall(_EMPTY_CELL.sub(b"", last_row))
    if not addresses:
        return ""
    return b"".join(addresses[-1]).decode()


def _column_order(address: _Address) -> tuple[int, bytes]:
    """A sort key that puts cells from left to right."""
    letters, _ = address
    return len(letters), letters


def _without_unread_columns(
    rows_xml: bytes, cells_past_z: Sequence[_Address], most_columns: int
) -> SheetData:
    """Drop the cells that lie far to the right, for which calamine would allocate all between."""

    def unless_too_far_right(cell: re.Match[bytes]) -> bytes:
        position = _stated_position(cell["attributes"])
        if position is not None:
            _, column = position
            if column >= most_columns:
                return b""
        return cell.group()

    for letters, row_number in cells_past_z:
        if column_index(letters) >= most_columns:
            first_unread_cell = (letters + row_number).decode()
            return SheetData(_FILLED_CELL.sub(unless_too_far_right, rows_xml), first_unread_cell)
    return SheetData(rows_xml)


def unusable_cells(rows_xml: bytes, has_placeholders: bool) -> dict[Position, UnusableCell]:
    """Find the error values, and the formulas that have no stored value.

    With `has_placeholders`, a formula whose stored value is 0 counts as having none.
    """
    unusable = {}
    for cell in _suspect_cells(rows_xml, has_placeholders):
        attributes, content = cell.groups()
        attributes = attributes.replace(b"'", b'"')
        if b't="e"' in attributes:
            error = b"".join(_STORED_VALUE.findall(content)).decode(errors="replace")
            unusable[_position_of(cell, attributes)] = UnusableCell(error or "#N/A")
        elif b"<f" in content and not _has_result(attributes, content, has_placeholders):
            unusable[_position_of(cell, attributes)] = UnusableCell()
    return unusable


def _suspect_cells(rows_xml: bytes, has_placeholders: bool) -> Iterator[re.Match[bytes]]:
    """Yield the filled cells, passing over most of those that are sure to be usable."""
    signs = list(_ERROR_TYPES)
    if b"<f" in rows_xml:
        signs += _FORMULAS_WITH_NO_VALUE
        if has_placeholders:
            signs += _FORMULAS_WITH_ZERO
    for pattern in signs:
        for sign in pattern.finditer(rows_xml):
            start = rows_xml.rfind(b"<c", 0, sign.start())
            if cell := _FILLED_CELL.match(rows_xml, start):
                yield cell


def _has_result(attributes: bytes, content: bytes, has_placeholders: bool) -> bool:
    """Whether a formula's cell stores what it came to. A text counts even if it is empty."""
    if b"<is" in content or b't="str"' in attributes:
        return True
    value = b"".join(_STORED_VALUE.findall(content))
    if has_placeholders and value == b"0":
        return False
    return value != b""


def _position_of(cell: re.Match[bytes], attributes: bytes) -> Position:
    return _stated_position(attributes) or _counted_position(cell.string, cell.start())


def _stated_position(attributes: bytes) -> Position | None:
    """The position that a cell's attributes give, if they give one."""
    address = _ADDRESS.search(attributes)
    if address is None:
        return None
    letters, row_number = address.groups()
    return int(row_number) - 1, column_index(letters)


def _counted_position(rows_xml: bytes, cell_offset: int) -> Position:
    """Place a cell by counting those before it, for the rare writer that gives no addresses."""
    row_offset = rows_xml.rindex(b"<row", 0, cell_offset)
    row_so_far = rows_xml[row_offset:cell_offset]
    column = len(_CELL_START.findall(row_so_far))
    row_number = _ROW_NUMBER.match(row_so_far)
    if row_number:
        return int(row_number[1]) - 1, column
    return rows_xml.count(b"<row", 0, row_offset), column
