"""A workbook's zip, which the Open Packaging Conventions call a package.

This module tells what a file really is, reads parts within our limits, and saves the package.
"""

import contextlib
import copy
import posixpath
import shutil
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from functools import lru_cache
from io import BytesIO
from pathlib import Path
from typing import IO, BinaryIO, NamedTuple
from xml.parsers.expat import ExpatError

from pn_excel.hosts.saving import is_held
from pn_excel.hosts.xlsx.xmltext import UnsafeXml, XmlPart
from pn_excel.plan import PlanError, limits

CONTENT_TYPES_PART = "[Content_Types].xml"
# Stands for the package itself as the source of a relationship.
PACKAGE_ROOT = ""

# The first bytes of an OLE compound file, such as an .xls, an .mpp or an encrypted .xlsx.
COMPOUND_FILE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED_STREAM_NAME = "EncryptedPackage"
_ZIP_SIGNATURE = b"PK"
_ENCRYPTED_ENTRY_FLAG = 0x1
_ALLOWED_COMPRESSION = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_ERRORS_OF_A_DAMAGED_FILE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    ExpatError,
    LookupError,
    ValueError,
    NotImplementedError,
)

_MOST_PARTS = 20_000
MOST_PARSED_BYTES = 40_000_000  # of styles and the like, which become objects
_MOST_PARSED_PARTS_KEPT = 16
_MEGABYTE = 10**6

# Every entry is saved with this, and with no timestamp, so the same content gives the same bytes.
_MADE_ON_MS_DOS = 0
_USUAL_COMPRESSION = 6
_FASTEST_COMPRESSION = 1  # for a large part
_NO_COMPRESSION = 0  # for one that was found to keep more than this share of its size:
_HARDLY_COMPRESSED = 0.5
_LARGE_PART_BYTES = 300_000


class Relationship(NamedTuple):
    """A link from one part to another."""

    kind: str  # the last word of its type, such as "worksheet"
    target: str  # the name of the part that it leads to


class _Part(NamedTuple):
    name: str  # as it is spelled in the zip
    # Its entry in the original zip, until it is replaced. Then its bytes, in one or more pieces.
    content: zipfile.ZipInfo | list[bytes]

    @property
    def size(self) -> int:
        """How many bytes it has when unpacked."""
        if isinstance(self.content, list):
            return sum(map(len, self.content))
        return self.content.file_size


def read_file(path: Path, most_bytes: int) -> bytes:
    """Read a whole file. Raises PlanError if it is missing, unreadable, empty or too large."""
    try:
        if path.stat().st_size > most_bytes:
            raise too_large_error(path.name, most_bytes)
        data = path.read_bytes()
    except FileNotFoundError:
        raise PlanError.of("no_such_file", file=str(path)) from None
    except OSError as error:
        if is_held(path):
            raise PlanError.of("file_held", file=path.name) from None
        reason = error.strerror or str(error)
        raise PlanError.of("cannot_read", file=path.name, reason=reason) from None
    if not data:
        raise PlanError.of("empty_file", file=path.name)
    return data


def too_large_error(file_name: str, most_bytes: int) -> PlanError:
    """The error for a file that, or a piece of which, is larger than a limit."""
    return PlanError.of("unpacks_too_large", file=file_name, megabytes=most_bytes // _MEGABYTE)


def open_package(path: Path) -> "Package":
    """Open an Open XML package. For any other file, raise a PlanError that says what it is."""
    name = path.name
    data = read_file(path, limits.UNPACKED_PART_BYTES)
    if data.startswith(COMPOUND_FILE_SIGNATURE):
        raise _compound_file_error(path, data)
    if not data.startswith(_ZIP_SIGNATURE):
        raise PlanError.of("not_a_workbook", file=name)

    package = Package(name, data)
    if "xl/workbook.bin" in package:
        raise PlanError.of("old_format", file=name, kind="Excel binary (.xlsb)")
    if "mimetype" in package and "content.xml" in package:
        raise PlanError.of("old_format", file=name, kind="OpenDocument (.ods)")
    if CONTENT_TYPES_PART not in package:
        raise PlanError.of("not_a_workbook", file=name)
    return package


def _compound_file_error(path: Path, data: bytes) -> PlanError:
    if _ENCRYPTED_STREAM_NAME.encode("utf-16-le") in data:
        return PlanError.of("encrypted", file=path.name)
    if path.suffix.lower() == ".mpp":
        return PlanError.of("not_a_workbook", file=path.name)
    return PlanError.of("old_format", file=path.name, kind="Excel 97-2003 (.xls)")


def relationships_part(source: str) -> str:
    """Name the part that lists a part's relationships: xl/a.xml has xl/_rels/a.xml.rels."""
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _compression_level(part: _Part) -> int:
    """Choose how hard to compress a part.

    Pictures and the closed periods are compressed already. A second time is slow, and gains little.
    """
    if part.size < _LARGE_PART_BYTES:
        return _USUAL_COMPRESSION
    original = part.content
    if isinstance(original, list) or original.compress_type != zipfile.ZIP_DEFLATED:
        return _FASTEST_COMPRESSION
    if original.compress_size > _HARDLY_COMPRESSED * original.file_size:
        return _NO_COMPRESSION
    return _FASTEST_COMPRESSION


class Package:
    """The parts of a zip, held in memory, which can be read, replaced, added and removed.

    Part names ignore case, as in Excel. `name` is the file's, for messages. With no `data`, the
    package begins empty.
    """

    def __init__(self, name: str, data: bytes | None = None) -> None:
        self.name = name
        self.original_bytes = data or b""
        self._parts: dict[str, _Part] = {}  # by their names in lower case
        self._parsed = lru_cache(_MOST_PARSED_PARTS_KEPT)(XmlPart)  # a few are asked for often
        if data is None:
            return
        with self.guarded():
            self._zip = zipfile.ZipFile(BytesIO(data))
        entries = self._zip.infolist()
        self._check_entries(entries)
        for entry in entries:
            key = entry.filename.replace("\\", "/").lower()
            self._parts[key] = _Part(entry.filename, entry)

    def _check_entries(self, entries: Sequence[zipfile.ZipInfo]) -> None:
        """Refuse a zip that unpacks too large, is encrypted, or has an unusual compression."""
        sizes = [entry.file_size for entry in entries]
        if sum(sizes) > limits.UNPACKED_BYTES or len(entries) > _MOST_PARTS:
            raise too_large_error(self.name, limits.UNPACKED_BYTES)
        if max(sizes, default=0) > limits.UNPACKED_PART_BYTES:
            raise too_large_error(self.name, limits.UNPACKED_PART_BYTES)
        if any(entry.flag_bits & _ENCRYPTED_ENTRY_FLAG for entry in entries):
            raise PlanError.of("encrypted", file=self.name)
        if any(entry.compress_type not in _ALLOWED_COMPRESSION for entry in entries):
            raise PlanError.of("damaged", file=self.name)

    @contextlib.contextmanager
    def guarded(self) -> Iterator[None]:
        """Turn whatever a broken file raises inside the block into a PlanError."""
        try:
            yield
        except UnsafeXml:
            raise PlanError.of("unsafe_xml", file=self.name) from None
        except _ERRORS_OF_A_DAMAGED_FILE as error:
            raise PlanError.of("damaged", file=self.name) from error

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def __setitem__(self, part: str, data: bytes) -> None:
        """Add a part, or replace one, which keeps the spelling of its name."""
        self.put_in_pieces(part, [data])

    def put_in_pieces(self, part: str, pieces: list[bytes]) -> None:
        """Add or replace a part that may be too large to be joined. It is saved piece by piece."""
        key = part.lower()
        name = self._parts[key].name if key in self._parts else part
        self._parts[key] = _Part(name, pieces)

    @property
    def names(self) -> list[str]:
        """The names of all the parts, as they are spelled in the zip."""
        return [part.name for part in self._parts.values()]

    def copy(self) -> "Package":
        """Make a package that has the same parts, and can be changed without changing this one."""
        other = copy.copy(self)
        other._parts = dict(self._parts)
        return other

    def parts_changed_since(self, earlier: "Package") -> list[str]:
        """Name the parts that have been replaced in this copy of `earlier`."""
        return [
            part.name
            for key, part in self._parts.items()
            if key in earlier._parts and part is not earlier._parts[key]
        ]

    def remove(self, part: str) -> None:
        """Remove a part if it is there. Its content type and relationships are left as they are."""
        self._parts.pop(part.lower(), None)

    def open(self, part: str) -> IO[bytes]:
        """Open a part as a stream, to read it a piece at a time."""
        content = self._parts[part.lower()].content
        if isinstance(content, list):
            return BytesIO(b"".join(content))
        return self._zip.open(content)

    def read(self, part: str, most_bytes: int = limits.UNPACKED_PART_BYTES) -> bytes:
        """Read a whole part. One from the original zip must unpack to at most `most_bytes`."""
        content = self._parts[part.lower()].content
        if isinstance(content, list):
            return b"".join(content)
        if content.file_size > most_bytes:
            raise too_large_error(self.name, most_bytes)
        with self.open(part) as file:
            # A bounded read, in case the stated size is a lie.
            return file.read(content.file_size + 1)

    def xml(self, part: str) -> XmlPart:
        """Parse a part. Edits reach the package only when the edited bytes are stored back."""
        return self._parsed(self.read(part, MOST_PARSED_BYTES)).unedited()

    def relationships(self, source: str) -> dict[str, Relationship]:
        """The relationships that lead from a part, by their IDs."""
        listing = relationships_part(source)
        if listing not in self:
            return {}
        folder = posixpath.dirname(source)
        relationships = {}
        for element in self.xml(listing).root.children:
            _, _, kind = element["Type"].rpartition("/")
            # A target is relative to its source's folder, unless it begins with "/".
            path = posixpath.normpath(posixpath.join("/", folder, element["Target"]))
            relationships[element["Id"]] = Relationship(kind, path.lstrip("/"))
        return relationships

    def is_referred_to(self, part: str) -> bool:
        """Whether any relationship in the package leads to this part."""
        for source in [PACKAGE_ROOT, *self._parts]:
            for relationship in self.relationships(source).values():
                if relationship.target.lower() == part.lower():
                    return True
        return False

    def free_name(self, template: str) -> str:
        """Fill a template such as "xl/charts/chart{}.xml" with the first number not in use."""
        number = 1
        while template.format(number) in self:
            number += 1
        return template.format(number)

    def save(self, file: BinaryIO) -> None:
        """Write the package as a zip."""
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for part in self._parts.values():
                archive.compresslevel = _compression_level(part)
                with archive.open(part.name, "w") as entry:
                    self._write_content(part, entry)
            for saved in archive.infolist():
                saved.create_system = _MADE_ON_MS_DOS

    def _write_content(self, part: _Part, target: IO[bytes]) -> None:
        if isinstance(part.content, list):
            target.writelines(part.content)
            return
        with self._zip.open(part.content) as original:
            shutil.copyfileobj(original, target)
