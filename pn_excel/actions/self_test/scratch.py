"""The self-test's scratch workbook, and its steps on the result sheets."""

import re
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from pn_excel.actions.crash import crash
from pn_excel.actions.diagram import diagram
from pn_excel.actions.live import change_setting, show_errors
from pn_excel.actions.recompute import compute, recompute, write_results
from pn_excel.hosts.excel import Excel
from pn_excel.hosts.file import FileHost
from pn_excel.hosts.live.host import LiveHost
from pn_excel.hosts.live.page_writer import CHART_CARRIER
from pn_excel.hosts.xlsx.package import Package, open_package
from pn_excel.hosts.xlsx.workbook import WorkbookPart
from pn_excel.plan import PlanError, column_letters, limits
from pn_excel.sheets.diagram.selection import NetworkPart
from pn_excel.sheets.grid import Grid
from pn_excel.sheets.page import Page, Row

_COMPARED_ROLES = ("schedule", "summary", "links", "problems")
_COMPARED_DECIMALS = 8
DURATION_CELL = "C4"  # on Activities
ACTIVITIES_SHEET = "Activities"
_CHART_COUNT = 2  # on Time and cost


class StepFailed(Exception):
    """Excel gave something other than what a step expects."""


def expect(actual: object, expected: object, what: str) -> None:
    """Fail the step unless `what` is as expected."""
    if actual != expected:
        raise StepFailed(f"{what}: {actual!r}, not {expected!r}")


def _rounded(cell: object) -> object:
    if isinstance(cell, int | float):
        return round(cell, _COMPARED_DECIMALS)
    return cell


def expect_same_cells(live: Grid, saved: Grid) -> None:
    """Fail the step at the first cell in which two sheets differ."""
    row_pairs = zip_longest(live.rows, saved.rows, fillvalue=())
    for row_number, (live_row, saved_row) in enumerate(row_pairs, 1):
        cell_pairs = zip_longest(live_row, saved_row, fillvalue="")
        for column, (live_cell, saved_cell) in enumerate(cell_pairs):
            address = f"{live.name}!{column_letters(column)}{row_number}"
            expect(_rounded(live_cell), _rounded(saved_cell), address)


def _joined_parts(package: Package, pattern: str) -> bytes:
    """The contents of all the parts whose name matches `pattern`, one after another."""
    return b"".join(package.read(name) for name in package.names if re.search(pattern, name))


class _DrawingCounts(NamedTuple):
    charts: int
    pictures: int


class ScratchBook:
    """The workbook under test. Each `check_` method is a step, and builds on those before it."""

    def __init__(self, excel: Excel, name: str) -> None:
        self.excel = excel
        self.name = name
        self.book = excel.app.books[name]
        self.copied_roles: list[str] = []  # of the sheets that the last Recompute did not patch

    def check_recompute(self, *input_sheets: str) -> None:
        """Recompute in Excel and in a saved copy, and expect the same cells from both.

        The result sheets are compared, and any `input_sheets` too.
        """
        host = self.host()
        with self.excel.updates_suspended():
            run = compute(host)
            write_results(host, run)
        self.copied_roles = host.copied_roles
        with self.excel.copy_of(self.name) as copy:
            file_host = FileHost(copy)
            file_run = compute(file_host)
            same_time = replace(file_run.report, computed=run.report.computed)
            write_results(file_host, replace(file_run, report=same_time))
            titles = [host.markers.sheet(role) or role for role in _COMPARED_ROLES]
            titles += input_sheets
            row_limits = dict.fromkeys(titles, limits.ACTIVITIES)
            live_grids = host.read(row_limits)
            saved_grids = FileHost(copy).read(row_limits)
            for live, saved in zip(live_grids, saved_grids, strict=True):
                expect_same_cells(live, saved)

    def check_refill(self) -> None:
        """Change a duration, and expect that refilling neither adds nor loses a format rule."""
        rule_count = self.sheet_xml("schedule").count("<cfRule")
        self.type_into(DURATION_CELL, 12)
        self.excel.service("ForgetImprints")  # or the sheets would be patched
        self.check_recompute()
        expect(self.sheet_xml("schedule").count("<cfRule"), rule_count, "conditional formats")

    def check_odd_cells(self) -> None:
        """Recompute with an error value and an impossible date in a column of the planner's."""
        (grid,) = self.host().read({ACTIVITIES_SHEET: limits.ACTIVITIES})
        free_column = column_letters(len(grid.rows[0]))
        self.type_into(f"{free_column}1", "Mine")
        self.type_into(f"{free_column}2", "=NA()")
        date_cell = self.book.sheets[ACTIVITIES_SHEET].range(f"{free_column}3")
        date_cell.value = 20270304
        date_cell.number_format = "yyyy-mm-dd"
        self.check_recompute()

    def check_time_scale(self) -> None:
        """Recompute with a wide chart, and then with a narrow one."""
        for scale in ("day", "month"):
            change_setting(self.host(), "time_scale", scale)
            self.check_recompute()

    def check_filter(self) -> None:
        """Filter out every link, and expect Recompute to keep the filter and show the rows."""
        area = self._filter_area()
        self.excel.service("Filter", self.name, "Links", area, "no such ID")
        self.check_recompute()
        expect(self._filter_area(), area, "filter")
        hidden_rows = re.findall(r'<row [^>]*hidden="(?:1|true)"', self.sheet_xml("links"))
        expect(hidden_rows, [], "hidden rows")

    def check_errors(self) -> None:
        """Spoil a duration, and expect one link to its cell and a notice on the old results."""
        self.type_into(DURATION_CELL, "many")
        try:
            with self.excel.updates_suspended():
                compute(self.host())
        except PlanError as error:
            show_errors(self.host(), error)
        self.type_into(DURATION_CELL, 5)
        links = re.findall(r"<hyperlink [^>]*>", self.sheet_xml("problems"))
        # A link with an r:id leads out of the workbook.
        targets = [(DURATION_CELL in link, "r:id" in link) for link in links]
        expect(targets, [(True, False)], "link to the cell")
        notice = str(self.book.sheets["Schedule"].range("A3").value)
        expect("OUT OF DATE" in notice, True, "notice")

    def check_protection(self) -> None:
        """Protect a result sheet, and expect Recompute to refuse."""
        self.excel.service("Protect", self.name, "Links")
        problem_keys = []
        try:
            recompute(self.host())
        except PlanError as error:
            problem_keys = [problem.key for problem in error.problems]
        finally:
            self.excel.service("Unprotect", self.name, "Links")
        expect(problem_keys, ["sheet_protected"], "refusal")

    def check_renamed_sheets(self) -> None:
        """Rename one result sheet and delete another, and expect Recompute to write both."""
        new_title = "Bar's 工程"
        self.book.sheets["Schedule"].name = new_title
        self.book.sheets["Summary"].delete()
        self.check_recompute()
        titles = [self.host().markers.sheet(role) for role in ("schedule", "summary")]
        expect(titles, [new_title, "Summary"], "sheets")

    def check_modes(self) -> None:
        """Recompute under manual calculation, and expect Excel's modes to be as they were."""
        app = self.excel.app
        calculation = app.calculation
        app.calculation = "manual"
        try:
            self.check_recompute()
            expect((app.calculation, app.enable_events), ("manual", True), "modes")
        finally:
            app.calculation = calculation

    def check_drawings(self) -> None:
        """Draw the charts and the diagram twice, and expect the second time to add nothing."""
        first = self._draw()
        second = self._draw()
        expected = _CHART_COUNT, max(1, first.pictures)
        expect([tuple(first), tuple(second)], [expected, expected], "charts and pictures")

    def check_leftovers(self) -> None:
        """Write Time and cost with no chart, beside a sheet such as a killed click leaves."""
        self.host().write([Page(CHART_CARRIER, rows=[Row(["-"], [None])])], {})
        self.host().write([Page("Time and cost", role="crash", rows=[Row(["-"], [None])])], {})
        expect(CHART_CARRIER in self.host().markers.sheets, False, "temporary sheet")
        drawings = _joined_parts(self._saved_package(), r"/drawing\d*\.xml$")
        expect(drawings.count(b":chart "), 0, "charts")

    def check_new_settings(self) -> None:
        """Delete Settings, and expect a setting's button to add it with its list of calendars."""
        self.book.sheets["Settings"].delete()
        change_setting(self.host(), "time_scale", "week")
        self._expect_no_external_link()
        expect("INDIRECT(" in self.sheet_xml("Settings"), True, "list of calendars")

    def _expect_no_external_link(self) -> None:
        external_links = [name for name in self._saved_package().names if "externalLink" in name]
        expect(external_links, [], "links to other files")

    def _draw(self) -> _DrawingCounts:
        """Run Time and cost and Diagram, check where the charts get their cells, and count."""
        with self.excel.updates_suspended():
            crash(self.host(), None, lambda done, whole: None)
            diagram(self.host(), NetworkPart(critical=True))
        package = self._saved_package()
        self._expect_no_external_link()
        charts = _joined_parts(package, r"/chart\d*\.xml$").replace(b"&apos;", b"'")
        # A chart names its cells as <c:f>'Sheet'!$A$1:$A$9</c:f>.
        charted_sheets = set(re.findall(rb"f>([^<>!]*)!", charts))
        expect(charted_sheets, {b"'Time and cost'"}, "chart's cells")
        drawings = _joined_parts(package, r"/drawing\d*\.xml$")
        return _DrawingCounts(drawings.count(b":chart "), drawings.count(b":blip "))

    def host(self) -> LiveHost:
        """A host that knows the book as it is now."""
        return LiveHost(self.excel, self.book)

    def type_into(self, cell: str, value: object) -> None:
        """Enter a value on Activities, as the planner would."""
        self.book.sheets[ACTIVITIES_SHEET].range(cell).value = value

    def _saved_package(self) -> Package:
        with self.excel.copy_of(self.name) as copy:
            return open_package(copy)

    def sheet_xml(self, role: str) -> str:
        """The sheet with this role, as Excel saves it."""
        package = self._saved_package()
        workbook = WorkbookPart(package)
        sheet = workbook.sheet(workbook.markers.sheet(role) or role)
        return package.read(sheet.part).decode()

    def _filter_area(self) -> str:
        """The range of the filter on the Links sheet, or "" if it has none."""
        return "".join(re.findall(r'<autoFilter ref="([^"]+)"', self.sheet_xml("links")))
