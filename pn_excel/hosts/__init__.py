"""Where the cells are: a closed file, or a book that is open in Excel. Private."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from pn_excel.sheets.grid import Cells
from pn_excel.sheets.page import Page


class Host(Cells, Protocol):
    def write(self, pages: Sequence[Page], notices: Mapping[str, str]) -> None:
        """Put each page on our sheet of its role, adding the sheet if need be, and touch nothing of the planner's.

        `notices` gives, by role, the text for the notice cell of sheets that are not rewritten.
        """
        ...
