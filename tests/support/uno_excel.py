"""An xlwings engine on LibreOffice, so that real xlwings code drives a real document.

It offers only the members that the product uses, and keeps the habits of Excel that matter: a
filter spoils clearing, a protected sheet refuses writing, and error values read as empty.
`uno_objects.py` is the same Excel as VBA sees it.
"""

import datetime as dt
from collections import Counter, defaultdict
from pathlib import Path

from pn_excel.hosts.connection import load_xlwings
from pn_excel.plan import column_letters
from pn_excel.sheets.markers import quote_sheet_title, split_reference
from tests.support.office import uno_module
from tests.support.uno_spelling import excel_formula, office_formula

xlwings = load_xlwings()
base_classes = xlwings.base_classes
_DATE, _TIME = 2, 4  # com.sun.star.util.NumberFormat


class Engine:
    name, type, apps = "uno", "desktop", ()

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None else value

    @staticmethod
    def clean_value_data(rows, dates, empty, numbers, errors_as_text):
        assert not errors_as_text, "fails on macOS"
        return [[empty if value in ("", None) else value for value in row] for row in rows]


class Counted:
    """Each use of a public member stands for a call to Excel."""

    def __getattribute__(self, name):
        if not name.startswith("_") and hasattr(type(self), name):
            App.calls[f"{type(self).__name__}.{name}"] += 1
        return super().__getattribute__(name)


class App(Counted, base_classes.App):
    calls = Counter()  # noqa: RUF012
    engine, pid = Engine(), 1
    screen_updating = enable_events = display_alerts = has_printer = True
    calculation, status_bar = "automatic", False

    def __init__(self, office):
        self._office, self._open, self._active = office, [], None
        self.alerts, self.answers, self.statuses, self.vba = [], [], [], None

    books = property(lambda self: Books(self))
    _view = property(lambda self: self._active.views[self._active._active.Name])

    def activate(self, steal_focus=False):
        pass

    def calculate(self):
        for book in self._open:
            book.document.calculateAll()

    def alert(self, prompt, title, buttons, mode, callback):
        assert self.screen_updating, "the planner would face a frozen window"
        self.alerts.append(prompt)
        return self.answers.pop(0) if buttons == "yes_no" else "ok"

    def run(self, macro, arguments):
        addin, _, name = macro.partition("!")
        assert addin == "'pn_excel.xlam'"
        return self.vba.run(name, arguments)

    def _load(self, file, name=None):
        self._active = Book(self, self._office.load(file), name or Path(file).name)
        self._open.append(self._active)
        return self._active


class Books(Counted, base_classes.Books):
    def __init__(self, app):
        self._app = app

    app = property(lambda self: self._app)
    active = property(lambda self: self._app._active)

    def __call__(self, name):
        return {book.name: book for book in self._app._open}[name]

    def __iter__(self):
        return iter(self._app._open)

    def open(self, fullname, *options):
        return self._app._load(fullname)


class View:
    """What Excel remembers of a sheet's window."""

    def __init__(self):
        self.first_row = self.first_column = 1
        self.select(["A1"])

    def select(self, areas):
        self.areas, self.active_cell = areas, areas[0].partition(":")[0]
        self.selects_shape = False


class Book(Counted, base_classes.Book):
    _window_count = 1

    def __init__(self, app, document, name):
        self._app, self.document, self._name, self._active = (
            app,
            document,
            name,
            document.Sheets.getByIndex(0),
        )
        document.IsUndoEnabled = False  # for speed
        self.views, self.row_groups = defaultdict(View), {}

    app = property(lambda self: self._app)
    name = property(lambda self: self._name)
    sheets = property(lambda self: Sheets(self))
    names = property(lambda self: Names(self))

    def activate(self):
        self._app._active = self

    def close(self):
        self._app._open.remove(self)
        self.document.close(True)
        self._app._active = self._app._open[-1] if self._app._open else None


class Sheets(Counted, base_classes.Sheets):
    def __init__(self, book):
        self._book, self._all = book, book.document.Sheets

    active = property(lambda self: Sheet(self._book, self._book._active))

    def __len__(self):
        return self._all.Count

    def __iter__(self):
        return (Sheet(self._book, each) for each in self._all)

    def __call__(self, key):
        return Sheet(
            self._book,
            self._all.getByName(key) if isinstance(key, str) else self._all.getByIndex(key - 1),
        )


class Sheet(Counted, base_classes.Sheet):
    def __init__(self, book, uno):
        self._book, self.uno = book, uno

    book = property(lambda self: self._book)
    name = property(lambda self: self.uno.Name, lambda self, name: self.uno.setName(name))
    visible = property(
        lambda self: self.uno.IsVisible,
        lambda self, shown: self.uno.setPropertyValue("IsVisible", shown),
    )
    cells = property(lambda self: Range(self, self.uno))
    pictures = property(lambda self: Pictures(self))

    @property
    def used_range(self):
        cursor = self.uno.createCursor()
        cursor.gotoEndOfUsedArea(True)
        return Range(self, cursor)

    def range(self, first, last=None):
        if isinstance(first, str):
            return Range(self, self.uno.getCellRangeByName(first))
        first, last = (
            (each.row, each.column) if isinstance(each, Range) else each
            for each in (first, last or first)
        )
        return Range(
            self,
            self.uno.getCellRangeByPosition(first[1] - 1, first[0] - 1, last[1] - 1, last[0] - 1),
        )

    def activate(self):
        self._book._active = self.uno

    def delete(self):
        self._book._active = self._book.document.Sheets.getByIndex(0)
        self._book.document.Sheets.removeByName(self.name)

    def copy(self, before, after):
        document = after._book.document
        assert not document.isProtected()
        title = f"{self.name} (2)" if document.Sheets.hasByName(self.name) else self.name
        if title != self.name:
            self.uno.Name = title
        index = document.Sheets.importSheet(
            self._book.document, title, after.uno.RangeAddress.Sheet + 1
        )
        after._book._active = document.Sheets.getByIndex(index)


def _copy_properties(source, target, *names):
    """Set only those that differ, since LibreOffice lays the sheet out anew after each."""
    for name in names:
        value = source.getPropertyValue(name)
        if target.getPropertyValue(name) != value:
            target.setPropertyValue(name, value)


class Range(Counted, base_classes.Range):
    def __init__(self, sheet, cells):
        self._sheet, self.cells, self._at = sheet, cells, cells.RangeAddress

    api = property(lambda self: self.cells)  # xlwings itself asks whether the range exists
    sheet = property(lambda self: self._sheet)
    row = property(lambda self: self._at.StartRow + 1)
    column = property(lambda self: self._at.StartColumn + 1)
    shape = property(
        lambda self: (self._at.EndRow + 2 - self.row, self._at.EndColumn + 2 - self.column)
    )

    @property
    def address(self):
        at = self._at
        first = f"${column_letters(at.StartColumn)}${at.StartRow + 1}"
        return f"{first}:${column_letters(at.EndColumn)}${at.EndRow + 1}"

    def __call__(self, row, column=None):
        return self._sheet.range((self.row + row - 1, self.column + column - 1))

    def __len__(self):
        return self.shape[0] * self.shape[1]

    def _formatted(self, kind):
        formats = self._sheet._book.document.NumberFormats
        for part in self.cells.CellFormatRanges:
            if formats.getByKey(part.NumberFormat).Type & kind:
                at = part.RangeAddress
                yield from (
                    (r, c)
                    for r in range(at.StartRow, at.EndRow + 1)
                    for c in range(at.StartColumn, at.EndColumn + 1)
                )

    @property
    def raw_value(self):
        rows, null = (
            [list(row) for row in self.cells.DataArray],
            self._sheet._book.document.NullDate,
        )
        for row, column in self._formatted(_DATE | _TIME):
            values, column = rows[row - self._at.StartRow], column - self._at.StartColumn
            if isinstance(values[column], float):
                values[column] = dt.datetime(null.Year, null.Month, null.Day) + dt.timedelta(
                    values[column]
                )
        return rows[0][0] if len(self) == 1 else rows

    @raw_value.setter
    def raw_value(self, value):
        assert not self._sheet.uno.isProtected()
        self.cells.getCellByPosition(0, 0).Formula = str(
            value
        )  # Excel too reads text as if it were typed

    def _format(self, code):
        formats, locale = self._sheet._book.document.NumberFormats, self.cells.CharLocale
        key = formats.queryKey(code.upper(), locale, False)
        self.cells.NumberFormat = key if key >= 0 else formats.addNew(code, locale)

    number_format = property(None, _format)

    def clear(self):
        sheet = self._sheet.uno
        assert not sheet.isProtected()
        used = self._sheet.used_range.shape[0]
        assert not any(sheet.Rows.getByIndex(row).IsFiltered for row in range(used)), (
            "Excel would skip filtered rows"
        )
        self.cells.merge(False)
        self.cells.clearContents(1023 - 128)  # all but drawings
        for rule in sheet.ConditionalFormats.ConditionalFormats:
            sheet.ConditionalFormats.removeByID(rule.ID)

    def copy(self, destination):
        destination = destination.impl
        source, target = self._sheet, destination._sheet
        assert self.cells is source.uno and (destination.row, destination.column) == (1, 1)
        sheets = target._book.document.Sheets
        source.uno.Name = "being copied"
        spare = sheets.getByIndex(
            sheets.importSheet(source._book.document, source.uno.Name, sheets.Count)
        )
        cursor = spare.createCursor()
        cursor.gotoEndOfUsedArea(True)
        used = cursor.RangeAddress
        used.StartRow = used.StartColumn = 0
        target.uno.copyRange(destination.cells.getCellByPosition(0, 0).CellAddress, used)
        for index in range(used.EndColumn + 1):
            old, new = spare.Columns.getByIndex(index), target.uno.Columns.getByIndex(index)
            _copy_properties(old, new, "Width", "IsVisible")
        for index in range(min(used.EndRow, 100) + 1):
            old, new = spare.Rows.getByIndex(index), target.uno.Rows.getByIndex(index)
            _copy_properties(old, new, "Height", "IsVisible")
        sheets.removeByName(spare.Name)
        source.uno.Name = f"copied {source.uno.RangeAddress.Sheet}"

    def select(self):
        assert self._sheet._book._active.Name == self._sheet.uno.Name, (
            "Excel selects on the active sheet only"
        )
        self._sheet._book.views[self._sheet.uno.Name].select(
            [":".join(dict.fromkeys(self.address.replace("$", "").split(":")))]
        )


class Name(Counted):
    def __init__(self, names, name, sheet):
        self._names, self._uno, self._sheet = names, names.getByName(name), sheet

    name = property(
        lambda self: (
            f"{quote_sheet_title(self._sheet)}!{self._uno.Name}" if self._sheet else self._uno.Name
        )
    )

    @property
    def refers_to(self):
        return excel_formula(f"={self._uno.Content}").replace("#REF!.", "#REF!")

    @refers_to.setter
    def refers_to(self, formula):
        self._uno.Content = office_formula(formula[1:])

    def delete(self):
        self._names.removeByName(self._uno.Name)


class Names(Counted):
    def __init__(self, book):
        self._document = book.document

    def snapshot(self):
        scopes = [(self._document, None), *((sheet, sheet.Name) for sheet in self._document.Sheets)]
        names = [
            Name(scope.NamedRanges, each, title)
            for scope, title in scopes
            for each in scope.NamedRanges.ElementNames
        ]
        return [(each.name, each) for each in names]

    def add(self, name, refers_to):
        sheet, name = split_reference(name)
        names = (self._document.Sheets.getByName(sheet) if sheet else self._document).NamedRanges
        if names.hasByName(name):
            names.removeByName(name)
        names.addNewByName(
            name,
            office_formula(refers_to[1:]),
            uno_module().createUnoStruct("com.sun.star.table.CellAddress"),
            0,
        )
        return Name(names, name, sheet)


class Picture(Counted):
    def __init__(self, sheet, shape):
        self._sheet, self._page, self._shape = sheet, sheet.uno.DrawPage, shape

    parent = property(lambda self: self._sheet)
    name = property(lambda self: self._shape.Name, lambda self, name: self._shape.setName(name))

    def delete(self):
        self._page.remove(self._shape)


class Pictures(Counted):
    def __init__(self, sheet):
        self._sheet, self._page = sheet, sheet.uno.DrawPage

    parent = property(lambda self: self._sheet)

    def __iter__(self):
        return iter([Picture(self._sheet, shape) for shape in self._page])

    def __len__(self):
        return self._page.Count

    def __contains__(self, name):
        return any(each.name == name for each in self)

    def add(self, filename, link_to_file, save_with_document, left, top, width, height, anchor):
        shape = self._sheet._book.document.createInstance("com.sun.star.drawing.GraphicObjectShape")
        shape.GraphicURL = Path(filename).as_uri()
        self._page.add(shape)
        shape.Size = uno_module().createUnoStruct(
            "com.sun.star.awt.Size", int(width * 35.28), int(height * 35.28)
        )
        shape.Position = anchor.impl.cells.Position
        return Picture(self._sheet, shape)
