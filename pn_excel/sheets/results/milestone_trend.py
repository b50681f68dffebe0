"""The milestone trend chart: each milestone's forecast, at one data date after another.

A level line is a date that has held, and a rising one a date that slips.
"""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from pn_excel.engine.history.findings import ClosedPeriod, MilestoneForecast
from pn_excel.sheets import look
from pn_excel.sheets.date_styles import date_text
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import Area, Chart, Page, Series
from pn_excel.sheets.results.chart_data import DataColumn, add_chart_data

# Besides that of the finish. More lines than this cannot be told apart.
_COLOURS = (look.WORK, "D9822B", look.BASELINE, look.GOOD, "0E9AA7", "8C564B", look.HEADING_BAR)
_LEGEND_WIDTH = 36
_AXIS_MARGIN = timedelta(days=7)


class Trend(NamedTuple):
    """One milestone through the periods, whatever its ID and name were in each."""

    forecasts: list[MilestoneForecast | None]  # one for each period, or None where it was not there

    @property
    def known(self) -> list[MilestoneForecast]:
        """The forecasts that there are, oldest first."""
        return [forecast for forecast in self.forecasts if forecast]

    @property
    def label(self) -> str:
        """Its latest name and ID, as in "Road open (R80)"."""
        latest = self.known[-1]
        if latest.name and latest.name != latest.id:
            return f"{latest.name} ({latest.id})"
        return latest.id

    @property
    def days_moved(self) -> int:
        """The calendar days from its first forecast to its latest."""
        return (self.known[-1].day - self.known[0].day).days


def milestone_trends(periods: Sequence[ClosedPeriod]) -> list[Trend]:
    """Follow each milestone through the periods. They come in the order of their latest dates."""
    trends = []
    trends_by_id: dict[str, Trend] = {}
    for index, period in enumerate(periods):
        previous, trends_by_id = trends_by_id, {}
        for forecast in period.milestones:
            previous_id = forecast.id if forecast.previous_id is None else forecast.previous_id
            trend = previous.pop(previous_id, None)
            if trend is None:
                trend = Trend([None] * len(periods))
                trends.append(trend)
            trend.forecasts[index] = forecast
            trends_by_id[forecast.id] = trend
    return sorted(trends, key=lambda trend: trend.known[-1].day)


def most_telling(trends: Sequence[Trend], count: int) -> list[Trend]:
    """Keep `count` of the trends, in their order. Open ones win, then those that moved most."""

    def rank(index: int) -> tuple[bool, int]:
        latest = trends[index].forecasts[-1]
        is_over = latest is None or latest.is_reached
        return is_over, -abs(trends[index].days_moved)

    kept = sorted(range(len(trends)), key=rank)[:count]
    return [trends[index] for index in sorted(kept)]


def add_trend_chart(
    page: Page, place: Area, say: Language, periods: Sequence[ClosedPeriod], trends: Sequence[Trend]
) -> None:
    """Draw the finish and the most telling milestones on a finished page.

    A milestone that was past before the first period has no trend.
    """
    date_format = say.dates.date
    finishes = [period.finish_day for period in periods]
    # The job's last milestone would lie hidden under the line of the finish.
    others = [trend for trend in trends if _days_of(trend) != finishes]
    others = [trend for trend in others if trend.known[-1].day > periods[0].day]
    charted = most_telling(others, len(_COLOURS))

    labels = [date_text(period.day, date_format) for period in periods]
    columns = [DataColumn(say("Finish"), finishes, date_format)]
    for trend in charted:
        title = look.shorten_to_fit(trend.label, _LEGEND_WIDTH)
        columns.append(DataColumn(title, _days_until_reached(trend), date_format))
    label_cells, *areas = add_chart_data(
        page, [DataColumn(say("Data date"), labels, "@"), *columns]
    )

    colours = (look.CRITICAL, *_COLOURS)
    series = [Series(area, colour, "marked") for area, colour in zip(areas, colours, strict=False)]
    days = [day for column in columns for day in column.values if isinstance(day, date)]
    chart = Chart(
        place,
        label_cells,
        series,
        y_title=say("Forecast"),
        y_range=(min(days) - _AXIS_MARGIN, max(days) + _AXIS_MARGIN),
        y_format=date_format,
    )
    page.charts.append(chart)


def _days_of(trend: Trend) -> list[date | None]:
    return [forecast.day if forecast else None for forecast in trend.forecasts]


def _days_until_reached(trend: Trend) -> list[date | None]:
    """The points of a line, which ends in the period in which the milestone was reached."""
    days = _days_of(trend)
    for index, (earlier, later) in enumerate(pairwise(trend.forecasts), start=1):
        if (
            earlier
            and later
            and earlier.is_reached
            and later.is_reached
            and earlier.day == later.day
        ):
            days[index] = None
    return days
