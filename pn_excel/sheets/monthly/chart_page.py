"""The main page: each branch's planned and actual bars, with the S-curves over them.

Japanese public clients know it as 実施工程表. Each item has two lines, the plan above the actual.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from pn_excel.engine.monthly.findings import MonthlyReport, WorkItem
from pn_excel.sheets import look
from pn_excel.sheets.language import Language, format_number
from pn_excel.sheets.monthly import wording
from pn_excel.sheets.monthly.figure_rows import add_figure_row, figure_rows
from pn_excel.sheets.monthly.heading import GAP_HEIGHT, Content, add_main_figures, new_sheet
from pn_excel.sheets.monthly.percentages import apportioned, percent, percentages_of_whole
from pn_excel.sheets.monthly.ruled_sheet import (
    ACTUAL,
    AMOUNT,
    BOX,
    CANVASES,
    FAINT_RULE,
    INDENT_WIDTH,
    LINE_HEIGHT,
    PERCENT,
    PLANNED,
    SMALL_SIZE,
    TITLE_BOX,
    WORDS,
    RuledSheet,
    fitted_width,
    lines_for,
)
from pn_excel.sheets.monthly.time_axis import UPRIGHT_WIDTH, TimeAxis, time_axes
from pn_excel.sheets.monthly.traces import Tracer, has_planned_bars
from pn_excel.sheets.page import Area, Page, Style, Value
from pn_excel.sheets.results.paper import TITLE_ROWS

ROLE = "monthly_chart"

# The least and the greatest width of the columns that are sized by their texts.
_GROUP_WIDTHS = (60, 110)
_NAME_WIDTHS = (130, 190)
_QUANTITY_WIDTHS = (50, 90)
_UNIT_WIDTHS = (36, 70)
_AMOUNT_WIDTHS = (60, 130)
_PERCENT_WIDTH = 50
_LINE_LABEL_WIDTH = 50
_SCALE_WIDTH = 32

_HEADER_ROW_HEIGHT = 15
_DAY_ROW_HEIGHT = 12
_LOWEST_LINE = 11.5
_MOST_ITEMS_ON_A4 = 10

_TOTAL = TITLE_BOX.but(colour=BOX.colour, wrap=False)


class _Column(NamedTuple):
    """A column with one box for each item, and one for the total."""

    title: str
    width: float
    cells: Sequence[tuple[Value, Style]]
    total: tuple[Value, Style] = (None, _TOTAL)


def smallest_paper(say: Language, monthly: MonthlyReport) -> str:
    """Choose A4 if the chart has room to spare there, and otherwise A3."""
    room = CANVASES["A4"].width - sum(_table_widths(say, monthly)) - _SCALE_WIDTH
    is_small = len(monthly.items) <= _MOST_ITEMS_ON_A4
    return "A4" if is_small and len(monthly.months) * UPRIGHT_WIDTH <= room else "A3"


def chart_pages(content: Content) -> list[Page]:
    """Make the chart, on one page unless the job has more months than fit."""
    say = content.say
    table_widths = _table_widths(say, content.monthly)
    room = content.canvas.width - sum(table_widths) - _SCALE_WIDTH
    axes = time_axes(content.monthly.months, room, first_column=len(table_widths))
    pages = []
    for number, axis in enumerate(axes, start=1):
        title = say("Progress chart")
        if len(axes) > 1:
            title = say("{title} {number}", title=title, number=number)
        role = ROLE if number == 1 else f"{ROLE}_{number}"
        sheet = new_sheet(content, role, title, [*table_widths, *axis.widths, _SCALE_WIDTH])
        pages.append(_ChartPage(sheet, content, axis).build())
    return pages


def _table_widths(say: Language, monthly: MonthlyReport) -> list[float]:
    """The widths of all the columns to the left of the months."""
    groups = [item.group for item in monthly.items if item.group]
    names = [wording.item_name(say, item) for item in monthly.items]
    widths = [fitted_width(groups, _GROUP_WIDTHS)] if groups else []
    widths.append(fitted_width(names, _NAME_WIDTHS))
    widths += [column.width for column in _item_columns(say, monthly)]
    return [*widths, _LINE_LABEL_WIDTH, _PERCENT_WIDTH]


def _item_columns(say: Language, monthly: MonthlyReport) -> list[_Column]:
    """Quantity, unit, the amount if money is shown, and the share."""
    weights = [item.weight for item in monthly.items]
    columns = _quantity_columns(say, monthly.items)
    if monthly.current.budget is not None:
        columns.append(_amount_column(say, weights, round(monthly.current.budget)))
    shares = [(share, PERCENT) for share in percentages_of_whole(weights)]
    whole = (100, _TOTAL.but(format=PERCENT.format))
    return [*columns, _Column(say("Share (%)"), _PERCENT_WIDTH, shares, whole)]


def _quantity_columns(say: Language, items: Sequence[WorkItem]) -> list[_Column]:
    amounts, units = zip(*(wording.shown_quantity(say, item) for item in items), strict=True)
    amount_cells = [(amount, _quantity_style(amount)) for amount in amounts]
    unit_cells = [(unit, BOX.but(wrap=True)) for unit in units]
    amount_width = fitted_width(map(format_number, amounts), _QUANTITY_WIDTHS)
    return [
        _Column(say("Quantity"), amount_width, amount_cells),
        _Column(say("Unit"), fitted_width(units, _UNIT_WIDTHS), unit_cells),
    ]


def _amount_column(say: Language, weights: Sequence[float], budget: int) -> _Column:
    cells = [(part, AMOUNT) for part in apportioned(weights, budget)]
    width = fitted_width([f"{budget:,}"], _AMOUNT_WIDTHS)
    total = (budget, AMOUNT.but(bold=True, fill=_TOTAL.fill))
    return _Column(say("Amount"), width, cells, total)


def _quantity_style(amount: float) -> Style:
    """Show as many decimals as a quantity has, up to three."""
    _, _, decimals = f"{amount:.3f}".rstrip("0").partition(".")
    if not decimals:
        return AMOUNT.but(format="#,##0")
    return AMOUNT.but(format="#,##0." + "0" * len(decimals))


class _ChartPage:
    """Fills one page of the chart."""

    def __init__(self, sheet: RuledSheet, content: Content, axis: TimeAxis) -> None:
        self._sheet = sheet
        self._content = content
        self._say = content.say
        self._axis = axis
        self._items = content.monthly.items
        self._columns = _item_columns(content.say, content.monthly)
        self._name_columns = range(2 if any(item.group for item in self._items) else 1)
        self._label_column = axis.first_column - 2
        self._percent_column = axis.first_column - 1

    def build(self) -> Page:
        """Lay the page out, and draw over it."""
        sheet = self._sheet
        add_main_figures(sheet, self._content)
        self._add_header()
        first_line = len(sheet.page.rows)
        for _ in range(2 * (len(self._items) + 1)):  # the total has two lines too
            sheet.add_row(0)
        lines = range(first_line, len(sheet.page.rows))
        for figures in figure_rows(self._content, self._axis):
            add_figure_row(sheet, self._content, self._axis, figures)
        sheet.add_row(GAP_HEIGHT / 2)
        sheet.add_paragraph(wording.paragraph(wording.chart_remarks(self._content)))

        # The items get whatever height the rest has left.
        room = self._content.canvas.height - sheet.height_from(TITLE_ROWS)
        line_height = max(_LOWEST_LINE, room / len(lines))
        for row in sheet.page.rows[lines.start : lines.stop]:
            row.height = line_height
        self._put_items(lines, line_height)

        page = sheet.finish()
        page.one_page = True
        columns = self._axis.columns
        place = Area(lines[0], columns[0], lines[-1], columns[-1])
        Tracer(page, place, self._axis, self._content).draw()
        return page

    def _add_header(self) -> None:
        sheet = self._sheet
        say = self._say
        first = sheet.add_row(_HEADER_ROW_HEIGHT)
        sheet.add_row(_HEADER_ROW_HEIGHT)
        if self._axis.parts > 1:
            sheet.add_row(_DAY_ROW_HEIGHT)
        rows = range(first, len(sheet.page.rows))
        sheet.put(rows, self._name_columns, say("Work item"), TITLE_BOX)
        for index, column in enumerate(self._columns, start=self._name_columns.stop):
            sheet.put(rows, index, column.title, TITLE_BOX)
        progress_columns = range(self._label_column, self._percent_column + 1)
        sheet.put(rows, progress_columns, say("Progress (%)"), TITLE_BOX)
        self._axis.put_header(sheet, rows, say)
        sheet.put(rows, self._axis.columns.stop, "%", TITLE_BOX)

    def _put_items(self, lines: range, line_height: float) -> None:
        sheet = self._sheet
        say = self._say
        *item_rows, total_rows = [lines[first : first + 2] for first in range(0, len(lines), 2)]
        self._put_groups(item_rows, line_height)
        for index, (item, rows) in enumerate(zip(self._items, item_rows, strict=True)):
            name_columns = self._name_columns[1:] if item.group else self._name_columns
            self._put_name(rows, name_columns, wording.item_name(say, item), line_height)
            for column_index, column in enumerate(self._columns, start=self._name_columns.stop):
                sheet.put(rows, column_index, *column.cells[index])
            self._put_lines(rows, item.planned, item.actual, BOX)

        sheet.put(
            total_rows,
            self._name_columns,
            say("Whole job"),
            _TOTAL.but(align="left", indent=1),
        )
        for column_index, column in enumerate(self._columns, start=self._name_columns.stop):
            sheet.put(total_rows, column_index, *column.total)
        month = self._content.monthly.current
        self._put_lines(total_rows, month.planned, month.actual, _TOTAL)
        sheet.put(lines, self._axis.columns.stop, None, BOX)

    def _put_groups(self, item_rows: Sequence[range], line_height: float) -> None:
        """Name each branch that is shown in parts once, beside all of them."""
        pairs: Sequence[tuple[WorkItem, range]] = list(zip(self._items, item_rows, strict=True))
        for group, run in groupby(pairs, key=lambda pair: pair[0].group):
            spans = [rows for _, rows in run]
            if group:
                self._put_name(range(spans[0].start, spans[-1].stop), range(1), group, line_height)

    def _put_name(self, rows: range, columns: range, name: str, line_height: float) -> None:
        """Put a name in its box, cut short only if it cannot be wrapped into it."""
        most_lines = max(2, int(len(rows) * line_height / LINE_HEIGHT))
        width = self._sheet.width_of(columns) - INDENT_WIDTH
        text = " ".join(name.split())
        while lines_for(text, width) > most_lines:
            text = text[: min(len(text) - 2, int(width * most_lines))] + "…"
        self._sheet.put(rows, columns, text, WORDS)

    def _put_lines(
        self, rows: range, planned: float | None, actual: float | None, style: Style
    ) -> None:
        """Label an item's two lines, give each its percentage, and rule them across the months."""
        say = self._say
        upper, lower = rows
        upper_label = say("Plan") if has_planned_bars(self._items) else say("Forecast")
        if not self._content.is_tracked:
            planned = actual = None
        upper_style = style.but(size=SMALL_SIZE, colour=PLANNED, bottom=FAINT_RULE)
        lower_style = style.but(size=SMALL_SIZE, colour=ACTUAL, top=None)
        for row, label, share, line_style in (
            (upper, upper_label, planned, upper_style),
            (lower, say("Actual"), actual, lower_style),
        ):
            self._sheet.put(row, self._label_column, label, line_style)
            percent_style = line_style.but(format=PERCENT.format)
            self._sheet.put(
                row, self._percent_column, "–" if share is None else percent(share), percent_style
            )
        self._axis.put_ruling(self._sheet, upper, BOX.but(bottom=None, colour=look.MUTED))
        self._axis.put_ruling(self._sheet, lower, BOX.but(top=None, colour=look.MUTED))
