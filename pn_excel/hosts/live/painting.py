"""Spell the operations of a Paint or Patch request: each is a name, some areas, and maybe more."""

from collections.abc import Collection, Iterable, Iterator

from pn_excel.hosts.excel import join_fields
from pn_excel.plan import column_letters
from pn_excel.sheets.runs import runs_of


def operation(name: str, areas: Collection[str], *arguments: object) -> Iterator[str]:
    """The operation on some areas, unless there are none."""
    if areas:
        yield join_fields((name, " ".join(areas), *arguments))


def cell_address(row: int, column: int) -> str:
    """The address of a cell whose row and column count from 0."""
    return f"{column_letters(column)}{row + 1}"


def whole_columns(columns: Iterable[int]) -> list[str]:
    """The addresses of some columns, with neighbours joined: 0, 1 and 3 give A:B and D:D."""
    return [f"{column_letters(run[0])}:{column_letters(run[-1])}" for run in runs_of(columns)]
