"""A sheet's cells as any host reads them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Protocol

from pn_excel.sheets.markers import Markers


@dataclass(frozen=True, slots=True)
class Unusable:
    """An error value such as #REF!, or with no `error` a formula whose value was never stored."""

    error: str = ""


# An empty cell is "".
Cell = str | float | bool | date | time | timedelta | Unusable


def epoch_of(uses_1904: bool) -> datetime:
    return datetime(1904, 1, 1) if uses_1904 else datetime(1899, 12, 30)


class Formats:
    """What a sheet's formatting says about its table. Rows count from 0. This base is for a sheet that has none."""

    def percent_rows(self, column: int) -> Collection[int]:
        """Those that show a % sign."""
        return ()

    def bold_rows(self, column: int) -> Collection[int]:
        return ()

    def indents(self, column: int) -> Mapping[int, int]:
        return {}

    def row_groups(self) -> Mapping[int, int]:
        """The outline level of each grouped row."""
        return {}

    def merged_width(self, row: int, column: int) -> int:
        """Of the merged cells that begin here."""
        return 1


@dataclass
class Grid:
    """`rows[0][0]` is A1, and all rows are equally long."""

    name: str
    rows: list[list[Cell]]
    formats: Formats = field(default_factory=Formats)
    beyond: str = ""  # the first filled cell to the right of the columns that are read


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
