"""Which columns hold dates or times of day, and in which styles those can be read."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from pn_excel.cells.cell import Cell
from pn_excel.exchange.tables.columns.roles import DATE_ROLES, Assignment, Roles
from pn_excel.exchange.tables.lenient.dates import (
    DATE_ORDERS,
    MONTH_AND_TWO_DIGITS,
    DateStyle,
    is_date_range,
    is_time_range,
    time_of,
)
from pn_excel.exchange.tables.locate.table import Column, Table
from pn_excel.exchange.tables.locate.titles import likely_year
from pn_excel.sheets.results.import_form import BY_CONTENT, BY_HEADER

_LONGEST_DAY = 12  # characters of a date such as "Mon 1 Mar"


def date_columns(roles: Roles, uses_1904: bool) -> list[Column]:
    """List the columns that hold dates, of those that are free or were chosen as dates."""
    year = likely_year(roles.table)
    styles = [DateStyle(order, uses_1904, year) for order in DATE_ORDERS]
    given = roles.columns(*DATE_ROLES, "deadline", "constraint_date", "second_constraint_date")
    eligible = {*given, *roles.free()}
    return [
        column
        for column in roles.table.columns
        if column in eligible and holds_dates(column, styles, is_given=column in given)
    ]


def holds_dates(column: Column, styles: Sequence[DateStyle], is_given: bool = False) -> bool:
    """Whether a column holds dates. A number or 3/4 is one only under a header that says so."""
    is_named = is_given or column.hints_at("start", "finish", "deadline")
    # 1.10.12 is more often a WBS code, and 10/12/14 three estimates.
    if not is_named and column.hints_at("wbs", "predecessor", "successor", "id"):
        return False
    if column.hints_at("cost") and not is_given:
        return False

    if not is_named:
        return column.share(lambda cell: _is_surely_a_date(cell, column, styles)) >= 0.7
    # Words such as "auto" or "after the permit" may stand in for most of its dates.
    share_with_digits = column.share(_has_digits) or 1
    share_of_dates = column.share(lambda cell: _first_style_for(cell, styles))
    return share_of_dates >= 0.4 * share_with_digits


def _first_style_for(cell: Cell, styles: Sequence[DateStyle]) -> DateStyle | None:
    return next((style for style in styles if style.read(cell)), None)


def _is_surely_a_date(cell: Cell, column: Column, styles: Sequence[DateStyle]) -> bool:
    """Whether a cell can only be a date, though its column's header does not call it one."""
    style = _first_style_for(cell, styles)
    is_bare_number = isinstance(cell, float) or str(cell).isdecimal()
    if style is None or is_bare_number:
        return False
    if not style.lacks_year(cell) or is_date_range(cell):
        return True
    if _has_digits(cell):
        text = str(cell)
        return len(text) <= _LONGEST_DAY and any(map(str.isalpha, text))
    return column.hints_at("days")  # "May" is a month under "Period", and elsewhere a person


def _has_digits(cell: Cell) -> bool:
    return any(map(str.isdecimal, str(cell)))


def date_styles(
    table: Table, dated: Sequence[Column], uses_1904: bool, order: str | None
) -> list[DateStyle]:
    """List the ways to read the dates that leave fewest unread, the likeliest first.

    `order` is the planner's choice among DATE_ORDERS, if they made one.
    """
    year = likely_year(table)
    styles = [DateStyle(tried, uses_1904, year) for tried in DATE_ORDERS if order in (None, tried)]
    cells = list({cell for column in dated for cell in column.filled})
    texts = [cell for cell in cells if isinstance(cell, str)]
    if _have_short_years(texts):
        return [replace(styles[0], has_short_years=True)]
    best = _styles_that_read_most(styles, texts)
    if _may_be_swapped(best, cells):
        best.append(replace(best[0], swaps_stored=True))
    # Of equals the first stays ahead. Those who write AM and PM mostly put the month first.
    if any(text.upper().endswith(("AM", "PM")) for text in texts):
        best.sort(key=lambda style: style.order != "month")
    best.sort(key=lambda style: _spread(style, cells))
    return [style for style in best if style.order != "year" or style is best[0]]


def _have_short_years(texts: Sequence[str]) -> bool:
    """Whether most texts are like Mar-27, with numbers too near each other to be days."""
    numbers = [int(found[2]) for text in texts if (found := MONTH_AND_TWO_DIGITS.fullmatch(text))]
    if len(numbers) < max(4, 0.8 * len(texts)):
        return False
    return max(numbers) - min(numbers) <= 5 and len(set(numbers)) <= len(numbers) / 2


def _styles_that_read_most(styles: Sequence[DateStyle], texts: Sequence[str]) -> list[DateStyle]:
    """Keep the styles that leave fewest texts unread. Of those that agree, keep the first."""
    by_dates: dict[tuple[date | None, ...], DateStyle] = {}
    for style in styles:
        dates = tuple(map(style.read, texts))
        by_dates.setdefault(dates, style)
    fewest_unread = min(dates.count(None) for dates in by_dates)
    return [style for dates, style in by_dates.items() if dates.count(None) == fewest_unread]


def _may_be_swapped(styles: Sequence[DateStyle], cells: Sequence[Cell]) -> bool:
    """Whether Excel stored just the dates that fit the other order, and left the rest as text."""
    if len(styles) > 1:
        return False
    stored = [cell for cell in cells if isinstance(cell, date)]
    texts = filter(_begins_with_day_or_month, cells)
    written = list(filter(None, map(styles[0].read, texts)))
    if not stored or not written:
        return False
    return all(when.day <= 12 for when in stored) and all(when.day > 12 for when in written)


def _begins_with_day_or_month(cell: Cell) -> bool:
    """Whether a cell is a text such as 3/14/27, and not one such as 2027-03-14 or Mar 14."""
    if not isinstance(cell, str):
        return False
    return cell[:2].strip("/.-").isdecimal() and not cell[:4].isdecimal()


def _spread(style: DateStyle, cells: Sequence[Cell]) -> int:
    """Count the days from first to last. Read the wrong way round, one month covers a year."""
    days = [when.toordinal() for cell in cells if (when := style.read(cell))]
    return max(days, default=0) - min(days, default=0)


def actual_dates(free: Sequence[Column]) -> Iterator[Assignment]:
    """Offer the columns of actual dates. Nothing but a header tells them from planned ones."""
    actual = [column for column in free if column.hints_at("actual")]
    for column in sorted(actual, key=lambda column: -column.fullness):
        if column.hints_at("late", "remaining"):
            continue
        if column.hints_at("start"):
            yield Assignment(column, "actual_start", BY_HEADER)
        elif column.hints_at("finish", "percent"):
            yield Assignment(column, "actual_finish", BY_HEADER)


def times_of_day(roles: Roles) -> Iterator[Assignment]:
    """Offer the columns with the times of day of the starts, which may hold the finishes' too."""
    for column in roles.free():
        are_times = column.share(lambda cell: time_of(cell) is not None) >= 0.8
        if column.hints_at("actual", "duration") or not are_times:
            continue
        if column.share(is_time_range) > 0.5:
            yield Assignment(column, "start_time", BY_CONTENT)
        elif column.hints_at("start"):
            yield Assignment(column, "start_time", BY_HEADER)
        elif column.hints_at("finish"):
            yield Assignment(column, "finish_time", BY_HEADER)
