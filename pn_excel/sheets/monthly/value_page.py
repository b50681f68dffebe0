"""The value by month: each month's percentages as money. It is made only on request."""

from collections.abc import Sequence
from typing import NamedTuple

from pn_excel.engine.monthly.findings import Month
from pn_excel.sheets.date_styles import date_text
from pn_excel.sheets.monthly.heading import GAP_HEIGHT, Content, new_sheet
from pn_excel.sheets.monthly.percentages import actual_increases, percent, planned_increases
from pn_excel.sheets.monthly.ruled_sheet import (
    ACTUAL,
    AMOUNT,
    BOX,
    PERCENT,
    PLANNED,
    TITLE_BOX,
)
from pn_excel.sheets.monthly.wording import ESTIMATE_REMARK, paragraph, revision_remarks
from pn_excel.sheets.page import Page, Style, Value
from pn_excel.sheets.results.paper import TITLE_ROWS

ROLE = "monthly_value"

_MONTH_HEIGHTS = (14, 22)  # the least and the greatest
_REMARK_ROOM = 25


class _Column(NamedTuple):
    title: str
    values: Sequence[Value]  # one for each month
    style: Style


def value_page(content: Content) -> Page:
    """Make a table with a row for each month."""
    say = content.say
    months = content.monthly.months
    columns = _columns(content)
    widths = [content.canvas.width / len(columns)] * len(columns)
    sheet = new_sheet(content, ROLE, say("Value by month"), widths)
    header = sheet.add_row()
    for index, column in enumerate(columns):
        sheet.put_text(header, index, column.title, TITLE_BOX)
    least, most = _MONTH_HEIGHTS
    room = content.canvas.height - sheet.height_from(TITLE_ROWS) - _REMARK_ROOM
    height = max(least, min(most, room / len(months)))
    for month_index, month in enumerate(months):
        row = sheet.add_row(height)
        for index, column in enumerate(columns):
            style = column.style.but(bold=month == content.monthly.current)
            sheet.put(row, index, column.values[month_index], style)

    sheet.add_row(GAP_HEIGHT)
    total = f"{content.monthly.current.budget:,.0f}"
    remarks = [say("Each value is that share of the whole amount, which is {total}.", total=total)]
    if any(month.budget not in (None, content.monthly.current.budget) for month in months):
        remarks.append(say("Earlier months are valued at the amount that applied then."))
    if any(month.status == "estimated" for month in months):
        remarks.append(say(ESTIMATE_REMARK))
    remarks += revision_remarks(say, content.monthly)
    sheet.add_paragraph(paragraph(remarks))
    page = sheet.finish()
    page.repeated_rows = range(header + 1)
    page.one_page = sheet.height_from(TITLE_ROWS) <= content.canvas.height
    return page


def value_of(share: float | None, month: Month) -> int | None:
    """A share as a whole amount of money, at the budget that applied in a month."""
    if share is None or month.budget is None:
        return None
    return round(share * month.budget)


def _columns(content: Content) -> list[_Column]:
    """List the columns that have a value in some month."""
    say = content.say
    months = content.monthly.months
    names = [date_text(month.month, say.dates.month_and_year) for month in months]
    planned = [value_of(month.planned_at_end, month) for month in months]
    rises = planned_increases(months, value_of)
    planned_style = AMOUNT.but(colour=PLANNED)
    columns = [
        _Column(say("Month"), names, BOX),
        _Column(say("Planned value: effect of revision"), rises.by_revision, planned_style),
        _Column(say("Planned value in the month"), rises.by_work, planned_style),
        _Column(say("Planned value, cumulative"), planned, planned_style),
        _Column(
            say("Planned, cumulative (%)"),
            [percent(month.planned_at_end) for month in months],
            PERCENT.but(colour=PLANNED),
        ),
    ]
    if content.is_tracked:
        columns += _actual_columns(content)
    forecast = [value_of(month.forecast, month) for month in months]
    columns.append(_Column(say("Forecast value, cumulative"), forecast, AMOUNT))
    return [column for column in columns if any(value is not None for value in column.values)]


def _actual_columns(content: Content) -> list[_Column]:
    say = content.say
    months = content.monthly.months
    data_dates = ["*" if month.status == "estimated" else month.data_date for month in months]
    earned = [value_of(month.actual, month) for month in months]
    rises = actual_increases(months, value_of)
    style = AMOUNT.but(colour=ACTUAL)
    return [
        _Column(say("Data date"), data_dates, BOX.but(format=say.dates.date)),
        _Column(say("Value done: effect of revision"), rises.by_revision, style),
        _Column(say("Value done in the month"), rises.by_work, style),
        _Column(say("Value done, cumulative"), earned, style),
        _Column(
            say("Actual, cumulative (%)"),
            [percent(month.actual) for month in months],
            PERCENT.but(colour=ACTUAL),
        ),
    ]
