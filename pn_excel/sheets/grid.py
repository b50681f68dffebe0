"""A sheet's cells as any host reads them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import Protocol

from pn_excel.sheets.markers import Markers


@dataclass(frozen=True, slots=True)
class Unusable:
    """An error value such as #REF!, or with no `error` a formula whose value was never stored."""

    error: str = ""


# An empty cell is "".
Cell = str | float | bool | date | time | timedelta | Unusable


def _none(column: int) -> Collection[int]:
    return ()


@dataclass
class Grid:
    """`rows[0][0]` is A1, and all rows are equally long. `percent_rows` tells which of a column show a % sign."""

    name: str
    rows: list[list[Cell]]
    percent_rows: Callable[[int], Collection[int]] = _none


class Cells(Protocol):
    """The reading half of a host."""

    @property
    def markers(self) -> Markers: ...

    @property
    def uses_1904(self) -> bool: ...

    @property
    def language(self) -> str | None:
        """One that was asked for, whatever the workbook's setting."""
        ...

    def read(self, most_rows: Mapping[str, int]) -> Sequence[Grid]:
        """The named sheets, in that order. One with more filled rows than its limit may be refused."""
        ...
