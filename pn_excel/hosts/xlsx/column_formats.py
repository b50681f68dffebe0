"""The widths and formats of an existing worksheet's columns, which its <cols> lists in runs."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pn_excel.hosts.xlsx.xmltext import Element, list_element, tag

Attributes = Mapping[str, str]  # of a <col>, without its min and max

# A run that reaches this column is meant for all the rest. Older LibreOffice has no more columns.
FAR_COLUMN = 1023


class _Run(NamedTuple):
    first: int
    last: int
    attributes: Attributes


class ColumnFormats:
    """The <col> elements of a worksheet. Columns count from 0."""

    def __init__(self, worksheet: Element) -> None:
        self._runs = []
        for element in worksheet.children_of("cols"):
            attributes = dict(element.attributes)
            first = int(attributes.pop("min")) - 1
            last = int(attributes.pop("max")) - 1
            self._runs.append(_Run(first, last, attributes))
        far_runs = [run for run in self._runs if run.first <= FAR_COLUMN <= run.last]
        # What a column has that the planner does not use.
        self.unused: Attributes = far_runs[0].attributes if far_runs else {}

    def of(self, column: int) -> Attributes:
        """The attributes of one column."""
        for run in self._runs:
            if run.first <= column <= run.last:
                return run.attributes
        return {}

    def formatted(self) -> Iterator[int]:
        """Yield the columns that differ from the unused ones."""
        for run in self._runs:
            if run.last < FAR_COLUMN and run.attributes != self.unused:
                yield from range(run.first, run.last + 1)

    def xml_with(self, changes: Mapping[int, Attributes]) -> str:
        """Write <cols> with some columns changed. Only runs that touch a change are joined."""
        runs = [_Run(column, column, attributes) for column, attributes in changes.items()]
        runs += self._runs_around(sorted(changes))
        elements = [
            tag("col", min=run.first + 1, max=run.last + 1, **run.attributes)
            for run in _joined_at_changes(runs, changes)
        ]
        return list_element("cols", elements, counted=False)

    def _runs_around(self, columns: list[int]) -> list[_Run]:
        """Cut these sorted columns out of the runs. Some of the pieces may be empty."""
        pieces = []
        for run in self._runs:
            first = run.first
            for column in columns:
                if first <= column <= run.last:
                    pieces.append(_Run(first, column - 1, run.attributes))
                    first = column + 1
            pieces.append(_Run(first, run.last, run.attributes))
        return pieces


def _joined_at_changes(runs: list[_Run], changes: Mapping[int, Attributes]) -> list[_Run]:
    """Sort the runs, drop the empty ones, and join equal neighbours where they touch a change."""
    joined: list[_Run] = []
    for run in sorted(runs, key=lambda run: run.first):
        if run.first > run.last or not run.attributes:
            continue
        if joined and _continues(joined[-1], run) and _touches(run.first, changes):
            joined[-1] = joined[-1]._replace(last=run.last)
        else:
            joined.append(run)
    return joined


def _continues(before: _Run, run: _Run) -> bool:
    return before.last + 1 == run.first and before.attributes == run.attributes


def _touches(column: int, changes: Mapping[int, Attributes]) -> bool:
    return column in changes or column - 1 in changes
