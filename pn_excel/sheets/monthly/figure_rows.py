"""The rows of percentages under the chart, with a figure for each month."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from pn_excel.engine.monthly.findings import Month
from pn_excel.plan.months import month_of
from pn_excel.sheets import look
from pn_excel.sheets.monthly.heading import SIGNED_PERCENT, Content
from pn_excel.sheets.monthly.percentages import (
    Increases,
    actual_increases,
    percent,
    planned_increases,
    points_ahead,
)
from pn_excel.sheets.monthly.ruled_sheet import (
    ACTUAL,
    BOX,
    PERCENT,
    PLANNED,
    SMALL_SIZE,
    RuledSheet,
)
from pn_excel.sheets.monthly.time_axis import TimeAxis
from pn_excel.sheets.page import Style, Value

ESTIMATED_PERCENT = '0.0"*"'

_UPRIGHT_HEIGHT = 14
_SIDEWAYS_HEIGHT = 33
_CURRENT_MONTH_FILL = "FFF6DD"
# Samples of the curves, in letters that every font has.
_SOLID_SAMPLE = "—•—"
_DASHED_SAMPLE = "– – –"

_FIGURE = PERCENT.but(size=SMALL_SIZE)
_LABEL = BOX.but(align="left", indent=1, fill=look.PALE, right=None)
_SAMPLE = BOX.but(fill=look.PALE, bold=True, left=None)


class FigureRow(NamedTuple):
    """A label, and a value for each month of the job."""

    label: str
    values: Sequence[Value]
    style: Style = _FIGURE
    curve_sample: str | None = None
    marks_estimates: bool = False
    is_increase: bool = False  # whether it follows from a cumulative row


def figure_rows(content: Content, axis: TimeAxis) -> list[FigureRow]:
    """List the rows that have a figure in some month. Fewer are shown sideways, being tall."""
    rows = list(_planned_rows(content))
    if content.is_tracked:
        rows += _actual_rows(content)
    forecast = [percent(month.forecast) for month in content.monthly.months]
    label = content.say("Forecast, cumulative (%)")
    rows.append(FigureRow(label, forecast, _FIGURE.but(colour=ACTUAL), _DASHED_SAMPLE))
    if axis.is_narrow:
        rows = [row for row in rows if not row.is_increase]
    return [row for row in rows if any(value is not None for value in row.values)]


def _planned_rows(content: Content) -> Iterator[FigureRow]:
    say = content.say
    planned = [percent(month.planned_at_end) for month in content.monthly.months]
    style = _FIGURE.but(colour=PLANNED)
    rises = planned_increases(content.monthly.months, _percent_in)
    labels = (say("Planned: effect of revising the plan (%)"), say("Planned in the month (%)"))
    yield from _increase_rows(rises, labels, style)
    label = say("Planned, cumulative (%)")
    if _is_measured_off_month_ends(content):
        label = say("Planned by the month's end (%)")
    yield FigureRow(label, planned, style.but(bold=True), _SOLID_SAMPLE)


def _actual_rows(content: Content) -> Iterator[FigureRow]:
    say = content.say
    months = content.monthly.months
    if _is_measured_off_month_ends(content):
        days = [_day_measured(content, month) for month in months]
        yield FigureRow(say("Measured on day"), days, _FIGURE.but(format="General"))
        planned = [percent(month.planned) for month in months]
        yield FigureRow(say("Planned by that day (%)"), planned, _FIGURE.but(colour=PLANNED))

    actual = [percent(month.actual) for month in months]
    style = _FIGURE.but(colour=ACTUAL)
    labels = (say("Actual: effect of revising the plan (%)"), say("Actual in the month (%)"))
    yield from _increase_rows(actual_increases(months, _percent_in), labels, style)
    label = say("Actual, cumulative (%)")
    yield FigureRow(label, actual, style.but(bold=True), _SOLID_SAMPLE, marks_estimates=True)
    ahead = [points_ahead(month) for month in months]
    yield FigureRow(say("Ahead (+) or behind (-)"), ahead, _FIGURE.but(format=SIGNED_PERCENT))


def _percent_in(share: float | None, _month: Month) -> float | None:
    return percent(share)


def _increase_rows(rises: Increases, labels: tuple[str, str], style: Style) -> Iterator[FigureRow]:
    revision_label, work_label = labels
    yield FigureRow(revision_label, rises.by_revision, style.but(format=SIGNED_PERCENT))
    yield FigureRow(work_label, rises.by_work, style, is_increase=True)


def _is_measured_off_month_ends(content: Content) -> bool:
    """Whether some month was measured on another day than its last."""
    return content.is_tracked and any(month.is_off_month_end for month in content.monthly.months)


def _day_measured(content: Content, month: Month) -> Value:
    if month.is_off_month_end and month.data_date:
        if month_of(month.data_date) != month.month:
            return content.say.short_date(month.data_date)
        return month.data_date.day
    if month.actual is None:
        return None
    return content.say("end")


def row_height(axis: TimeAxis) -> float:
    """The height of each row of figures."""
    return _SIDEWAYS_HEIGHT if axis.is_narrow else _UPRIGHT_HEIGHT


def add_figure_row(sheet: RuledSheet, content: Content, axis: TimeAxis, figures: FigureRow) -> None:
    """Add one row, with the months that `axis` has. The month of the report is shaded."""
    row = sheet.add_row(row_height(axis))
    sample_column = axis.first_column - 1
    sheet.put(row, range(sample_column), figures.label, _LABEL.but(bold=figures.style.bold))
    sheet.put(row, sample_column, figures.curve_sample, _SAMPLE.but(colour=figures.style.colour))

    all_months = [month.month for month in content.monthly.months]
    values: dict[date, Value] = dict(zip(all_months, figures.values, strict=True))
    for index, month in enumerate(axis.months):
        style = figures.style.but(rotation=90 if axis.is_narrow else 0)
        if figures.marks_estimates and month.status == "estimated":
            style = style.but(format=ESTIMATED_PERCENT, bold=False)
        if month.month == content.monthly.current.month:
            style = style.but(fill=_CURRENT_MONTH_FILL)
        sheet.put(row, axis.columns_of(index), values[month.month], style)
    sheet.put(row, axis.columns.stop, None, BOX.but(fill=look.PALE))
