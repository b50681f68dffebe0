"""A book that is open in Excel: its sheets, its defined names, and requests about it.

Books, sheets and names are xlwings' objects, which are `Any` here.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from pn_excel.hosts.excel import Excel, split_fields
from pn_excel.sheets.markers import (
    DefinedName,
    Markers,
    quote_sheet_title,
    split_reference,
)


class OpenBook:
    """An open book, and its `markers` as they were last read."""

    def __init__(self, excel: Excel, book: Any) -> None:
        self._excel = excel
        self._book = book
        self.name: str = book.name
        # xlwings' object for each of our defined names, by name and scope, once one is needed.
        self._name_objects: dict[tuple[str, str | None], Any] | None = None
        self.markers = self._read_markers()

    @property
    def sheets(self) -> Any:
        """xlwings' collection of the book's sheets."""
        return self._book.sheets

    def ask_sheet(self, title: str, request: str, *arguments: object) -> str:
        """Send the add-in a request about one sheet of this book."""
        return self._excel.service(request, self.name, title, *arguments)

    def sheet_service(self, title: str) -> Callable[..., str]:
        """Give a function that sends requests about this one sheet."""
        return partial(self.ask_sheet, title)

    def is_structure_protected(self) -> bool:
        """Whether protection forbids adding, deleting, renaming and unhiding sheets."""
        return bool(self._excel.service("StructureLocked", self.name))

    def read_markers_again(self) -> None:
        """Bring `markers` up to date, after sheets or names have changed."""
        self._name_objects = None
        self.markers = self._read_markers()

    def define(self, defined: DefinedName) -> None:
        """Add a defined name to the book or change it, unless it is already as wanted."""
        if any(_is_same_name(defined, other) for other in self.markers.names):
            return
        formula = f"={defined.formula}"
        is_defined = any(
            (other.name, other.sheet) == (defined.name, defined.sheet)
            for other in self.markers.names
        )
        if is_defined:
            self._name_object(defined.name, defined.sheet).refers_to = formula
        elif defined.sheet:
            self._book.names.add(f"{quote_sheet_title(defined.sheet)}!{defined.name}", formula)
        else:
            self._book.names.add(defined.name, formula)

    def delete_name(self, name: str, sheet: str | None) -> None:
        """Delete a defined name. `sheet` is its scope, or None for the whole workbook."""
        self._name_object(name, sheet).delete()

    def _read_markers(self) -> Markers:
        """Read the sheet titles and our defined names, in one request."""
        title_list, name_list = split_fields(self._excel.service("Markers", self.name))
        # Each list ends with a tab.
        titles = split_fields(title_list)[:-1]
        name_fields = split_fields(name_list)[:-1]
        names = []
        for full_name, formula in zip(name_fields[::2], name_fields[1::2], strict=True):
            scope, name = split_reference(full_name)
            names.append(DefinedName(name, formula.removeprefix("="), scope))
        return Markers(titles, names)

    def _name_object(self, name: str, sheet: str | None) -> Any:
        """xlwings' object for a defined name. Finding the first takes a call for each name."""
        if self._name_objects is None:
            self._name_objects = {}
            for name_object in self._book.names:
                scope, own_name = split_reference(name_object.name)
                self._name_objects[own_name, scope] = name_object
        return self._name_objects[name, sheet]


def _is_same_name(one: DefinedName, other: DefinedName) -> bool:
    """Whether two names are alike. Excel drops the quotes from a title that needs none."""
    if (one.name, one.sheet) != (other.name, other.sheet):
        return False
    return split_reference(one.formula) == split_reference(other.formula)
