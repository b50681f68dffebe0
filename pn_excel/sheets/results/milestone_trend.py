"""The milestone trend chart: each milestone's forecast, at one data date after another.

A level line is a date that has held, and a rising one a date that slips.
"""

from collections.abc import Sequence
from datetime import date, timedelta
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

    forecasts: dict[int, MilestoneForecast]  # by the index of each period that has it, in order

    @property
    def first(self) -> MilestoneForecast:
        """Its forecast in the first period that has it."""
        return self.forecasts[min(self.forecasts)]

    @property
    def latest(self) -> MilestoneForecast:
        """Its forecast in the last period that has it."""
        return self.forecasts[max(self.forecasts)]

    @property
    def label(self) -> str:
        """Its latest name and ID, as in "Road open (R80)"."""
        latest = self.latest
        if latest.name and latest.name != latest.id:
            return f"{latest.name} ({latest.id})"
        return latest.id

    @property
    def days_moved(self) -> int:
        """The calendar days from its first forecast to its latest."""
        return (self.latest.day - self.first.day).days


def milestone_trends(periods: Sequence[ClosedPeriod]) -> list[Trend]:
    """Follow each milestone through the periods. They come in the order of their latest dates."""
    trends = []
    trends_by_id: dict[str, Trend] = {}
    for index, period in enumerate(periods):
        previous_trends = trends_by_id
        trends_by_id = {}
        for forecast in period.milestones:
            previous_id = forecast.id if forecast.previous_id is None else forecast.previous_id
            trend = previous_trends.pop(previous_id, None)
            if trend is None:
                trend = Trend({})
                trends.append(trend)
            trend.forecasts[index] = forecast
            trends_by_id[forecast.id] = trend
    return sorted(trends, key=lambda trend: trend.latest.day)


def most_telling(trends: Sequence[Trend], period_count: int, most: int) -> list[Trend]:
    """Keep `most` of the trends, by date. Those still to come win, and then those that moved."""

    def rank(trend: Trend) -> tuple[bool, int]:
        is_removed = period_count - 1 not in trend.forecasts
        return is_removed or trend.latest.is_reached, -abs(trend.days_moved)

    kept = sorted(trends, key=rank)[:most]
    return sorted(kept, key=lambda trend: trend.latest.day)


def add_trend_chart(
    page: Page, place: Area, say: Language, periods: Sequence[ClosedPeriod], trends: Sequence[Trend]
) -> None:
    """Draw the finish and the most telling milestones on a finished page.

    A milestone that was past before the first period has no trend.
    """
    date_format = say.dates.date
    finishes = [period.finish_day for period in periods]
    others = [
        trend
        for trend in trends
        if trend.latest.day > periods[0].day and not _is_the_finish(trend, periods)
    ]
    charted = most_telling(others, len(periods), len(_COLOURS))

    labels = [date_text(period.day, date_format) for period in periods]
    columns = [DataColumn(say("Finish"), finishes, date_format)]
    for trend in charted:
        title = look.shorten_to_fit(trend.label, _LEGEND_WIDTH)
        columns.append(DataColumn(title, _days_until_reached(trend, len(periods)), date_format))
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


def _is_the_finish(trend: Trend, periods: Sequence[ClosedPeriod]) -> bool:
    """Whether a milestone's line would lie hidden under that of the job's finish."""
    return all(
        forecast.day == periods[index].finish_day for index, forecast in trend.forecasts.items()
    )


def _days_until_reached(trend: Trend, period_count: int) -> list[date | None]:
    """The points of a line, which ends once its milestone is reached, unless that is corrected."""
    days: list[date | None] = [None] * period_count
    reached_on = None
    for index, forecast in trend.forecasts.items():
        if forecast.day != reached_on:
            days[index] = forecast.day
        reached_on = forecast.day if forecast.is_reached else None
    return days
