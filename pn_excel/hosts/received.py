"""Refuse a small file from someone else that would grow huge when it is read."""

import re
import zipfile
from io import BytesIO

from pn_excel.hosts.xlsx.package import too_large_error
from pn_excel.plan import PlanError, limits

# Pasted photographs are never unpacked, so they do not count.
_PICTURE_FOLDERS = ("xl/media/", "pictures/")
_ODS_CELLS = "content.xml"
# The start tag of a row or a cell of an .ods, and how often it says that it is repeated.
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(?=[\s/>])([^<>]*)>")
_REPEATS = re.compile(rb"""-repeated\s*=\s*["']\+?0*(\d{1,12})""")


def check_small(data: bytes, name: str, most_bytes: int, most_rows: int) -> None:
    """Raise PlanError if a zipped workbook unpacks too large, or an .ods repeats a cell too far.

    A file that is no sound zip passes, and its reader says what is wrong with it.
    """
    try:
        archive = zipfile.ZipFile(BytesIO(data))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return
    entries = archive.infolist()
    unpacked = [
        entry for entry in entries if not entry.filename.lower().startswith(_PICTURE_FOLDERS)
    ]
    if sum(entry.file_size for entry in unpacked) > most_bytes:
        raise too_large_error(name, most_bytes)
    if _ODS_CELLS not in archive.namelist():
        return
    try:
        content = archive.read(_ODS_CELLS)
    except Exception as error:  # each kind of compression has errors of its own
        raise PlanError.of("damaged", file=name) from error
    if _reaches_too_far(content, most_rows):
        raise too_large_error(name, most_bytes)


def _reaches_too_far(content: bytes, most_rows: int) -> bool:
    """Whether an .ods has a filled cell beyond the limits. The rows of all its sheets add up."""
    rows_of_other_sheets = 0
    filled_rows = 0
    row = 0
    column = 0
    for tag in _ODS_TAG.finditer(content):
        kind, attributes = tag.groups()
        repeats = _REPEATS.search(attributes)
        count = int(repeats[1]) if repeats else 1
        if kind == b"":
            rows_of_other_sheets += filled_rows
            filled_rows = row = 0
        elif kind == b"-row":
            row += count
            column = 0
        else:
            column += count
            if b"value" in attributes or b"formula" in attributes:
                filled_rows = row
                if rows_of_other_sheets + row > most_rows or column > limits.COLUMNS:
                    return True
    return False
