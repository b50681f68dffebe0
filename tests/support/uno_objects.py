"""Excel's object model on LibreOffice, so that the add-in's own VBA runs against a real document.

pyOpenVBA interprets the VBA. Only the members that the add-in uses are here, and those of a range
are in `uno_ranges.py`.
"""

import re
import tempfile
import uuid
from pathlib import Path
from types import SimpleNamespace

import openpyxl
from pyopenvba.apps.excel._bridge import ExcelBridge
from pyopenvba.interpreter._runtime import UNRESOLVED
from pyopenvba.interpreter._values import MISSING, NOTHING, VBAArray, error

from pn_excel.sheets.markers import split_reference
from tests.support.office import uno_module
from tests.support.uno_members import Listed, Plain, Shown
from tests.support.uno_ranges import COLUMN_COUNT, ROW_COUNT, Areas, Range, Table, intersect, union
from tests.support.uno_rules import Rules, has_validation
from tests.support.uno_spelling import excel_formula, local_formula, office_formula

CALCULATION = {"automatic": -4105, "manual": -4135}
ROWS_IN_SIGHT, COLUMNS_IN_SIGHT = 25, 20


def _alias(name, holder="app"):
    return property(
        lambda self: getattr(getattr(self, holder), name),
        lambda self, new: setattr(getattr(self, holder), name, new),
    )


class TranslatingCell(Shown):
    Formula = ""
    FormulaLocal = property(lambda self: local_formula(self.Formula))

    def ClearContents(self):
        self.Formula = ""


class Application(Shown):
    Hwnd, Version, OperatingSystem, EnableCancelKey, Cursor = 1, "16.0", "LibreOffice", 1, -4143
    ScreenUpdating, EnableEvents = _alias("screen_updating"), _alias("enable_events")
    DisplayAlerts, StatusBar = _alias("display_alerts"), _alias("status_bar")

    CutCopyMode, ReferenceStyle, undo_command = False, 1, None
    Union, Intersect = staticmethod(union), staticmethod(intersect)

    def __init__(self, app, settings):
        app.application = self
        self.app, self.timers, self.keys = app, [], {}

        def cell(row, column):
            return Plain(Value=settings[row - 1][column - 1] if row <= len(settings) else None)

        own_sheet = Plain(Cells=cell, Range=lambda _: TranslatingCell())
        self.ThisWorkbook = Plain(Name="pn_excel.xlam", Saved=True, Worksheets=lambda _: own_sheet)
        self.Workbooks = Plain(Item=self._book, Add=self._add)
        self.WorksheetFunction = Plain(CountA=lambda cells: cells.filled_count)

    ActiveWorkbook = property(
        lambda self: Workbook(self.app._active) if self.app._active else NOTHING
    )
    ActiveWindow = property(lambda self: Window(self.app._active))

    @property
    def Calculation(self):
        return CALCULATION[self.app.calculation]

    @Calculation.setter
    def Calculation(self, number):
        self.app.calculation = next(name for name, value in CALCULATION.items() if value == number)

    def _book(self, name):
        if not (found := [book for book in self.app._open if book._name == name]):
            raise error(9)
        return Workbook(found[-1])

    def _add(self, template):
        return Workbook(self.app._load(template, f"{Path(template).stem}1"))

    message_pumps = 0

    def PumpMessages(self):
        """Stands for DoEvents, which the interpreter lacks."""
        self.message_pumps += 1

    def OnUndo(self, text, macro):
        self.undo_command = text, macro

    def OnKey(self, key, macro=None):
        self.keys[key] = macro

    def OnTime(self, due, macro, latest=MISSING, wanted=True):
        if wanted:
            self.timers.append(macro)
        elif macro in self.timers:
            self.timers.remove(macro)
        else:
            raise error(1004)

    def GetOpenFilename(self, *_):
        answer = self.app.answers.pop(0)
        if isinstance(answer, list):  # several files
            return VBAArray([(1, len(answer))], items=list(map(str, answer)))
        return str(answer)

    GetSaveAsFilename = GetOpenFilename


class Window(Shown):
    def __init__(self, book):
        self._view = view = book.document.CurrentController
        view.setActiveSheet(book._active)
        self.SplitRow, self.SplitColumn = view.SplitRow, view.SplitColumn
        self.sheet = Workbook(book).ActiveSheet
        self.view = self.sheet.view

    ScrollRow, ScrollColumn = _alias("first_row", "view"), _alias("first_column", "view")
    RangeSelection = property(lambda self: union(*map(self.sheet.Range, self.view.areas)))
    Selection = property(lambda self: Plain() if self.view.selects_shape else self.RangeSelection)
    ActiveCell = property(lambda self: self.sheet.Range(self.view.active_cell))

    @property
    def Panes(self):
        top, left = int(self.ScrollRow) - 1, int(self.ScrollColumn) - 1
        seen = self.sheet.block(top, left, ROWS_IN_SIGHT, COLUMNS_IN_SIGHT)
        return Listed([Plain(VisibleRange=seen)])

    FreezePanes = property(
        lambda self: self._view.hasFrozenPanes(),
        lambda self, on: self._view.freezeAtPosition(
            *(int(each) * on for each in (self.SplitColumn, self.SplitRow))
        ),
    )


class Workbook(Shown):
    def __new__(cls, book):
        """As in Excel, an open book is one object, and another when it is opened again."""
        return vars(book).setdefault("_for_vba", super().__new__(cls))

    def __init__(self, book):
        self.book, self.Name, self.Activate = book, book._name, book.activate

    Date1904 = property(lambda self: self.book.document.NullDate.Year == 1904)
    ProtectStructure = property(lambda self: self.book.document.isProtected())

    def Worksheets(self, title=None):
        if title is None:
            return Listed([Worksheet(self, each) for each in self.book.document.Sheets])
        if not self.book.document.Sheets.hasByName(title):
            raise error(9)
        return Worksheet(self, self.book.document.Sheets.getByName(title))

    Sheets = Worksheets
    ActiveSheet = property(lambda self: Worksheet(self, self.book._active))
    Names = property(lambda self: Names(self.book))

    Windows = property(
        lambda self: Plain(Count=self.book._window_count, Item=lambda _: Window(self.book))
    )

    def SaveCopyAs(self, file):
        self.book._app._office.store(self.book.document, file)

    def Close(self, save):
        self.book.close()


class Name(Shown):
    Visible = True

    def __init__(self, full_name, uno):
        self.Name, self.uno = full_name, uno

    RefersTo = property(
        lambda self: excel_formula(f"={self.uno.Content}").replace("#REF!.", "#REF!"),
        lambda self, formula: self.uno.setContent(office_formula(formula[1:])),
    )


class Names(Listed):
    def __init__(self, book):
        super().__init__([Name(name, each._uno) for name, each in book.names.snapshot()])

    def Item(self, full_name):
        wanted = split_reference(full_name)
        return next(each for each in self.items if split_reference(each.Name) == wanted)


class Worksheet(Shown):
    def __init__(self, book, uno):
        self.Parent, self.uno, self.document = book, uno, book.book.document
        self.Name = uno.Name
        self.HPageBreaks = Plain(
            Add=lambda row: row.line.setPropertyValue("IsStartOfNewPage", True)
        )
        self.ResetAllPageBreaks = uno.removeAllManualPageBreaks

    application = property(lambda self: self.Parent.book._app.application)
    view = property(lambda self: self.Parent.book.views[self.Name])
    Hyperlinks = property(lambda self: Plain(Count=0, Add=self._add_link))
    Cells = property(lambda self: Cells(self))
    cell_styles = property(lambda self: self.document.StyleFamilies.getByName("CellStyles"))
    Rows = property(lambda self: Plain(Count=ROW_COUNT, Item=self._row))
    Columns = property(lambda self: Plain(Count=COLUMN_COUNT, Item=self._column))

    @property
    def UsedRange(self):
        cursor = self.uno.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return Range(self, cursor)

    @property
    def Shapes(self):
        def cell_at(x):
            columns = enumerate(self.uno.Columns, 1)
            return Plain(Column=next(n for n, each in columns if each.Position.X + each.Width > x))

        pictures = [each for each in self.uno.DrawPage if "Caption" not in each.ShapeType]
        return Listed(
            [
                Plain(
                    Type=13,
                    TopLeftCell=cell_at(each.Position.X),
                    BottomRightCell=cell_at(each.Position.X + each.Size.Width),
                )
                for each in pictures
            ]
        )

    @property
    def Comments(self):
        return Listed(
            [
                Plain(Text=note.String, Parent=Range(self, note.Parent))
                for note in self.uno.Annotations
            ]
        )

    @property
    def ListObjects(self):
        index = self.uno.RangeAddress.Sheet
        tables = [each for each in self.document.DatabaseRanges if each.DataArea.Sheet == index]
        return Listed([Table(self, each) for each in tables])

    @property
    def has_criteria(self):
        unnamed = self.document.getPropertyValue("UnnamedDatabaseRanges")
        index = self.uno.RangeAddress.Sheet
        filters = [table.uno for table in self.ListObjects.items]
        if unnamed.hasByTable(index):
            filters.append(unnamed.getByTable(index))
        return any(each.FilterDescriptor.FilterFields for each in filters)

    def _add_link(self, cell, file, place):
        link = self.document.createInstance("com.sun.star.text.TextField.URL")
        link.URL, link.Representation = f"{file}#{place}".rstrip("#"), cell.first.String
        cell.first.String = ""
        cell.first.insertTextContent(cell.first.createTextCursor(), link, False)

    def _column(self, number):
        return self.block(0, int(number) - 1, ROW_COUNT, 1)

    def block(self, top, left, height, width):
        cells = self.uno.getCellRangeByPosition(left, top, left + width - 1, top + height - 1)
        return Range(self, cells)

    def areas(self, rectangles):
        return Areas([Range(self, each) for each in rectangles])

    def key_of(self, code):
        formats = self.document.NumberFormats
        locale = uno_module().createUnoStruct("com.sun.star.lang.Locale")
        keys = [formats.queryKey(spelling, locale, False) for spelling in (code, code.upper())]
        return max(keys) if max(keys) >= 0 else formats.addNew(code, locale)

    def select(self, ranges):
        assert self.Parent.book._active.Name == self.Name, "Excel selects on the active sheet only"
        self.view.select([each.Address(False) for each in ranges])

    @property
    def Names(self):
        """Excel has the print area among them."""
        formulas = [each.Content for each in self.uno.NamedRanges] + [PageSetup(self).PrintArea]
        return Listed([Plain(RefersTo=formula) for formula in formulas])

    Visible = property(lambda self: -1 if self.uno.IsVisible else 0)
    ProtectContents = property(lambda self: self.uno.isProtected())
    FilterMode = property(lambda self: bool(self.uno.queryVisibleCells().Count > 1))
    PageSetup = property(lambda self: PageSetup(self))

    def _unfilter(self, _):
        unnamed, index = (
            self.document.getPropertyValue("UnnamedDatabaseRanges"),
            self.uno.RangeAddress.Sheet,
        )
        if unnamed.hasByTable(index):
            unnamed.getByTable(index).AutoFilter = False

    def _has_filter(self):
        unnamed = self.document.getPropertyValue("UnnamedDatabaseRanges")
        index = self.uno.RangeAddress.Sheet
        return unnamed.hasByTable(index) and unnamed.getByTable(index).AutoFilter

    AutoFilterMode = property(_has_filter, _unfilter)

    def Activate(self):
        self.Parent.book._active = self.uno

    def Protect(self):
        self.uno.protect("")

    def Unprotect(self):
        self.uno.unprotect("")

    def ShowAllData(self):
        self.uno.filter(self.uno.createFilterDescriptor(True))
        self.uno.Rows.IsVisible = True

    def Range(self, address):
        return Range(self, self.uno.getCellRangeByName(address))

    def _row(self, number):
        return self.block(int(number) - 1, 0, 1, COLUMN_COUNT)

    @property
    def ChartObjects(self):
        charts = self.uno.Charts
        return Plain(
            Count=charts.Count,
            Item=lambda number: ChartObject(self, charts.getByIndex(int(number) - 1)),
        )

    @property
    def groups(self):
        """The level of each grouped row. LibreOffice cannot be asked, but it saves them."""
        known = self.Parent.book.row_groups
        if self.Name not in known:
            with tempfile.TemporaryDirectory() as folder:
                self.Parent.SaveCopyAs(file := f"{folder}/copy.xlsx")
                rows = openpyxl.load_workbook(file)[self.Name].row_dimensions
            known[self.Name] = {row: rows[row].outlineLevel for row in rows}
        return known[self.Name]

    def group_of(self, row):
        return self.groups.get(row, 0)

    def _set_groups(self, levels):
        """LibreOffice has groups where Excel has a level for each row, so all are made anew."""
        old = self.groups
        self.Parent.book.row_groups[self.Name] = levels
        if not any(old.values()) and not any(levels.values()):
            return
        rows = [self.uno.Rows.getByIndex(row) for row in range(max([*old, *levels]) + 1)]
        hidden = [row for row in rows if not row.IsVisible and not row.IsFiltered]
        by_rows = uno_module().Enum("com.sun.star.table.TableOrientation", "ROWS")
        for _ in range(max(old.values(), default=0)):
            self.uno.ungroup(self.block(0, 0, len(rows) + 1, 1).at, by_rows)
        for level in range(1, max(levels.values()) + 1):
            flags = "".join(
                "x" if levels.get(row + 1, 0) >= level else " " for row in range(len(rows))
            )
            for run in re.finditer("x+", flags):
                self.uno.group(self.block(run.start(), 0, len(run[0]), 1).at, by_rows)
        for row in hidden:
            row.IsVisible = False

    def regroup(self, row, level):
        self._set_groups(self.groups | {row: level})

    def insert_row(self, number, like):
        """`like` is counted as after the insertion."""
        levels = {row + (row >= number): level for row, level in self.groups.items()}
        self.uno.Rows.insertByIndex(number - 1, 1)
        self._set_groups(levels | {number: levels.get(like, 0)})

    def delete_row(self, number):
        kept = {row: level for row, level in self.groups.items() if row != number}
        self.uno.Rows.removeByIndex(number - 1, 1)
        self._forget_broken_references()
        self._set_groups(
            {row - (row > number): level for row, level in kept.items()} | {1: kept.get(1, 0)}
        )

    def _forget_broken_references(self):
        """LibreOffice would revive them when a row is inserted there. In Excel they are lost."""
        broken = re.compile(r"(\$[\w']+\.)?\$?[A-Z]*\$?#REF!")
        for sheet in self.document.Sheets:
            for cell in sheet.queryFormulaCells(4).Cells:
                if "#REF!" in cell.Formula:
                    cell.Formula = broken.sub("#REF!", cell.Formula)
        for name in self.document.NamedRanges:
            if "#REF!" in name.Content:
                name.Content = broken.sub("#REF!", name.Content)

    def take_formats(self, new, model):
        was_hidden = model.Hidden
        if was_hidden:
            model.Hidden = False
        self.uno.copyRange(new.first.CellAddress, model.at)
        new.uno.clearContents(1 | 2 | 4 | 8 | 16)  # all but formats
        new.uno.merge(False)
        if was_hidden:
            model.Hidden = True


class Cells(Shown):
    def __init__(self, sheet):
        self.sheet = sheet

    FormatConditions = property(lambda self: Rules(self.sheet))

    def SpecialCells(self, kind):
        assert kind == -4174  # xlCellTypeAllValidation
        alike = [each for each in self.sheet.uno.UniqueCellFormatRanges if has_validation(each)]
        if not alike:
            raise error(1004)
        return self.sheet.areas(area for each in alike for area in each)

    def Item(self, row, column):
        return self.sheet.block(int(row) - 1, int(column) - 1, 1, 1)

    def ClearOutline(self):
        self.sheet.uno.clearOutline()
        self.sheet.Parent.book.row_groups.pop(self.sheet.Name, None)


class ChartObject(Shown):
    """LibreOffice cannot move a chart, so a plain one of the same cells stands for it."""

    Name, Left, Top, Width, Height = "pn_excel chart", 0, 0, 400, 300

    def __init__(self, sheet, uno):
        self.sheet, self.uno = sheet, uno

    Chart = property(
        lambda self: Plain(
            Location=self._moved, Parent=self, SeriesCollection=Listed([Series(self)])
        )
    )

    def Delete(self):
        # Through its shape, since Charts.removeByName crashes LibreOffice while undo is off.
        page = self.sheet.uno.DrawPage
        (shape,) = [each for each in page if getattr(each, "PersistName", "") == self.uno.Name]
        page.remove(shape)

    def _moved(self, _, title):
        target, name = self.sheet.Parent.Worksheets(title), f"moved {uuid.uuid4()}"
        place = uno_module().createUnoStruct("com.sun.star.awt.Rectangle", 0, 5000, 16000, 9000)
        target.uno.Charts.addNewByName(name, place, self.uno.Ranges, True, False)
        self.Delete()
        return ChartObject(target, target.uno.Charts.getByName(name)).Chart


class Series(Shown):
    def __init__(self, frame):
        self.uno, self.sheets = frame.uno, frame.sheet.document.Sheets

    @property
    def Formula(self):
        return f"=SERIES({self.sheets.getByIndex(self.uno.Ranges[0].Sheet).Name}!$A$1)"

    @Formula.setter
    def Formula(self, formula):
        ranges = self.uno.Ranges
        for each in ranges:
            each.Sheet = self.sheets.ElementNames.index(
                re.search(r"\('?(.*?)'?!", formula)[1].replace("''", "'")
            )
        self.uno.setRanges(ranges)


def _corners(at):
    return at.StartColumn, at.StartRow, at.EndColumn, at.EndRow


class PageSetup(Shown):
    """It shows only the print area as set, so the VBA sets all the rest."""

    LeftFooter = CenterFooter = PrintTitleColumns = ""
    PaperSize = FitToPagesWide = 0

    def __init__(self, sheet):
        self.uno = sheet.uno
        self.style = sheet.document.StyleFamilies.getByName("PageStyles").getByName(
            sheet.uno.PageStyle
        )
        if not sheet.Parent.book._app.has_printer:
            self.vba_set = self._refuse

    def _refuse(self, *_, **__):
        raise error(1004)

    def _at(self, address):
        return self.uno.getCellRangeByName(re.sub(r"^\$(\d+):\$", r"A\1:A", address)).RangeAddress

    @property
    def PrintArea(self):
        areas = [self.uno.getCellRangeByPosition(*_corners(at)) for at in self.uno.PrintAreas]
        return ",".join(area.AbsoluteName.rpartition(".")[2] for area in areas)

    @PrintArea.setter
    def PrintArea(self, address):
        self.uno.setPrintAreas((self._at(address),) if address else ())
        # LibreOffice also keeps the name that it loaded, and would save that.
        for name in self.uno.NamedRanges.ElementNames:
            if name.endswith("Print_Area"):
                self.uno.NamedRanges.removeByName(name)

    PrintTitleRows = property(
        lambda _: "", lambda self, rows: self.uno.setTitleRows(self._at(rows))
    )
    FitToPagesTall = property(
        lambda self: self.style.ScaleToPagesY or False,
        lambda self, pages: self.style.setPropertyValue("ScaleToPagesY", int(pages)),
    )


class Bridge(ExcelBridge):
    def __init__(self, application, **functions):
        super().__init__(application)
        self.functions = SimpleNamespace(**{name.lower(): each for name, each in functions.items()})

    def global_object(self, name):
        return self.application if name == "application" else UNRESOLVED

    def has_global_member(self, name):
        return hasattr(self.functions, name.lower()) or super().has_global_member(name)

    def call_global(self, name, args, named):
        function = getattr(self.functions, name.lower(), None)
        return function(*args) if function else super().call_global(name, args, named)
