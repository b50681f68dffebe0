"""A Crew cell that names several crews, which only Repeat shares out."""

import re

from pn_excel.cells.text import split_list

_SEPARATOR = re.compile("[,;、，；\n]")
_COUNTED = re.compile(
    r"(?P<trade>.+?)(?:\s+[xXｘ]|\s*[×*＊]|(?<=[^\x00-\x7f])[xXｘ])\s*(?P<count>\d{1,2})"
)


def crews_named(text: str) -> list[str]:
    """List the crews of a cell: "Piling x2" and "Piling 1, Piling 2" are the same two."""
    counted = _COUNTED.fullmatch(text)
    if counted is None or not int(counted["count"]):
        return split_list(_SEPARATOR, text)
    if int(counted["count"]) == 1:
        return [counted["trade"]]
    return [f"{counted['trade']} {number + 1}" for number in range(int(counted["count"]))]
