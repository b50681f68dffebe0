"""Read sheets with calamine, which is fast, after looking for what it would miss or choke on.

It gives an error value and a formula with no stored value as empty, and allocates the whole rectangle around a
sheet's cells. It sees only bytes that were checked here.
"""

import re
import zipfile
from collections.abc import Iterator, Mapping
from functools import partial
from io import BytesIO
from typing import Any

from pn_excel.hosts.xlsx.formats import CellStyles, SheetFormats, column_index
from pn_excel.hosts.xlsx.package import Package, relationships_part
from pn_excel.hosts.xlsx.structure import Structure
from pn_excel.hosts.xlsx.xmltext import MAIN, UnsafeXml, as_utf8
from pn_excel.plan import Place, PlanError, column_letters, limits
from pn_excel.sheets.grid import Cell, Grid, Unusable

_CHUNK = 2_000_000
_LONGEST_ROW = 20_000_000
_LARGEST_STRINGS = 150_000_000
_EMPTY_CELL = re.compile(rb"<c [^>]*/>")
_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,7})["']""")
_FAR_RIGHT = re.compile(rb"""<c [^>]*?\br=["']([A-Z]{2,})(\d+)["'][^>]*(?<!/)>""")
_CELL = re.compile(rb"<c(\s[^>]*|)(?<!/)>(.*?)</c>", re.S)


def _position(attributes: bytes) -> tuple[int, int] | None:
    match = _ADDRESS.search(attributes)
    return (int(match[2]) - 1, column_index(match[1])) if match else None


def _checked(data: bytes) -> bytes:
    if b"<!DOCTYPE" in data:
        raise UnsafeXml
    return data


def _chunks(package: Package, part: str) -> Iterator[bytes]:
    """The sheet's XML with no namespace prefix, cut between rows."""
    with package.open(part) as file:
        pending = file.read(_CHUNK)
        if pending[:2] in (b"\xff\xfe", b"\xfe\xff"):
            pending = as_utf8(pending + file.read(_LONGEST_ROW))
        prefix = b"".join(re.findall(rb"<([\w.-]+:)worksheet", pending[:2000])[:1])
        while pending:
            more = file.read(_CHUNK)
            cut = max(0, pending.rfind(b"<" + prefix + b"row")) if more else len(pending)
            chunk, pending = _checked(pending[:cut]), pending[cut:] + more
            if len(pending) > _LONGEST_ROW + _CHUNK:
                raise PlanError.of("unpacks_too_large", file=package.name, megabytes=_LONGEST_ROW // 10**6)
            yield chunk.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</") if prefix else chunk


def _has_values(xml: bytes) -> bool:
    return b"<v" in xml or b"<is" in xml or b"<f" in xml


def _sheet_data(package: Package, part: str, title: str, most_rows: int) -> tuple[bytes, str]:
    """The rows, without the stretches that are only formatted, and the first cell that lies too far right."""
    kept, filled, last_row, is_inside, is_whole = [], 0, 0, False, False
    for chunk in _chunks(package, part):
        if not is_inside:
            if not (opening := re.search(rb"<sheetData\s*(/?)>", chunk)):
                continue
            if opening[1]:
                return b"", ""
            chunk, is_inside = chunk[opening.end() :], True
        chunk, closing, _ = chunk.partition(b"</sheetData>")
        if _has_values(chunk) or b' r="' not in chunk:
            rows = [row for row in chunk.split(b"</row>") if b"<v" in row or b"<is" in row or b"<f" in row]
            filled += len(rows)
            last_row = max([last_row, filled, *(int(row) for _, row in _ADDRESS.findall(b"".join(rows[-1:])))])
            if filled > most_rows:
                raise PlanError.of("too_many_rows", Place(title), limit=most_rows // 10_000 * 10_000 or most_rows)
            kept.append(chunk)
        if is_whole := bool(closing):
            break
    if not is_whole:
        raise ValueError("the sheet is cut short")
    return _within_columns(b"".join(kept), title, last_row)


def _within_columns(data: bytes, title: str, last_row: int) -> tuple[bytes, str]:
    """Without the cells that lie far to the right, for which calamine would allocate all between. Names the first."""
    far = _FAR_RIGHT.findall(data) if re.search(rb"""r=["'][A-Z]{2}""", data) else []
    beyond = [(letters, row) for letters, row in far if column_index(letters) >= limits.COLUMNS]
    letters, row = max(far, key=lambda cell: (len(cell[0]), cell[0]), default=(b"Z", b"1"))
    beyond_excel = re.search(rb"""r=["'][A-Z]*(?:\d{8}|[2-9]\d{6})""", data)
    if (
        min(limits.COLUMNS, column_index(letters) + 1) * last_row > limits.SHEET_CELLS
        or beyond_excel
        or len(letters) > 3
    ):
        raise PlanError.of("stray_cell", Place(title, (letters + row).decode()))
    if far and re.search(rb"""r=["'][A-Z]+\d{%d}""" % (len(str(last_row)) + 1), _EMPTY_CELL.sub(b"", data)):
        raise ValueError("the rows are out of order")
    if not beyond:
        return data, ""

    def if_near(cell: re.Match[bytes]) -> bytes:
        position = _position(cell[1])
        return b"" if position and position[1] >= limits.COLUMNS else cell[0]

    return _CELL.sub(if_near, data), b"".join(beyond[0]).decode()


def _unusable(data: bytes, placeholders: bool) -> Iterator[tuple[tuple[int, int], Unusable]]:
    if b"<f" not in data and b't="e"' not in data and b"t='e'" not in data:
        return
    for match in _CELL.finditer(data):
        attributes, content = match[1].replace(b"'", b'"'), match[2]
        is_error = b't="e"' in attributes
        if is_error or b"<f" in content:
            value = b"".join(re.findall(rb"<v[^>]*>([^<]*)</v>", content))
            is_stored = (
                (value and not (placeholders and value == b"0")) or b"<is" in content or b't="str"' in attributes
            )
            if is_error or not is_stored:
                position = _position(attributes) or _counted_position(data, match.start())
                yield position, Unusable(value.decode(errors="replace") or "#N/A" if is_error else "")


def _counted_position(data: bytes, offset: int) -> tuple[int, int]:
    """For the rare writer that gives cells no address."""
    row_start = data.rindex(b"<row", 0, offset)
    number = re.match(rb"""<row[^>]*\br=["'](\d+)""", data[row_start:offset])
    row = int(number[1]) - 1 if number else data.count(b"<row", 0, row_start)
    return row, len(re.findall(rb"<c[\s>/]", data[row_start:offset]))


def _calamine(package: Package, structure: Structure, sheets: dict[str, bytes]) -> Any:
    from python_calamine import CalamineWorkbook  # here, so that doctor can run where it does not load

    file = BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for part in ("_rels/.rels", structure.part, relationships_part(structure.part)):
            archive.writestr(part, as_utf8(package.read(part)))
        folder = structure.part.rpartition("/")[0]
        for kind in ("styles", "sharedStrings"):
            if structure.shared.get(kind, "?") in package:
                data = _checked(as_utf8(package.read(structure.shared[kind], _LARGEST_STRINGS)))
                # It would reserve memory for as many strings as the file claims.
                archive.writestr(
                    f"{folder}/{kind}.xml".lstrip("/"), re.sub(rb'\suniqueCount="\d+"', b"", data, count=1)
                )
        for title, rows in sheets.items():
            opening = f'<worksheet xmlns="{MAIN}"><sheetData>'.encode()
            archive.writestr(structure.sheet(title).part, opening + rows + b"</sheetData></worksheet>")
    file.seek(0)
    return CalamineWorkbook.from_filelike(file)


def read_grids(package: Package, structure: Structure, most_rows: Mapping[str, int]) -> list[Grid]:
    data = {
        title: _sheet_data(package, sheet.part, title, limit)
        if (sheet := structure.sheet(title)).kind == "worksheet"
        else (b"", "")
        for title, limit in most_rows.items()
    }
    filled = {title: rows for title, (rows, _) in data.items() if rows}
    try:
        book = _calamine(package, structure, filled) if filled else None
        values = {title: book.get_sheet_by_name(title).to_python(skip_empty_area=False) for title in filled if book}
    except (PlanError, UnsafeXml, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in Rust is not an Exception
        raise ValueError("calamine could not read it") from error
    styles = CellStyles(package, structure)
    return [
        Grid(
            title,
            _with_unusable(title, values.get(title, []), rows, structure),
            SheetFormats(rows, styles, partial(_chunks, package, structure.sheet(title).part)),
            beyond,
        )
        for title, (rows, beyond) in data.items()
    ]


def _with_unusable(title: str, rows: list[list[Cell]], data: bytes, structure: Structure) -> list[list[Cell]]:
    unusable = dict(_unusable(data, structure.has_placeholder_values))
    if unusable:
        height = max(len(rows), max(row for row, _ in unusable) + 1)
        width = max(len(rows[0]) if rows else 0, max(column for _, column in unusable) + 1)
        if height * width > limits.SHEET_CELLS:
            raise PlanError.of("stray_cell", Place(title, f"{column_letters(width - 1)}{height}"))
        rows = [row + [""] * (width - len(row)) for row in rows + [[]] * (height - len(rows))]
        for (row, column), cell in unusable.items():
            rows[row][column] = cell
    return rows
