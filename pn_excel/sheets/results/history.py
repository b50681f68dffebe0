"""The History sheet: what was reported for each closed period. It is only a view of the store."""

from collections.abc import Iterator, Sequence
from operator import attrgetter

from pn_excel.engine.history.findings import CausesByPeriod, ClosedPeriod, Money
from pn_excel.engine.updates.work_done import as_percent
from pn_excel.sheets import look
from pn_excel.sheets.date_styles import date_text
from pn_excel.sheets.history.store import HISTORY_ROLE
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import Area, Page, Row, Style, Value
from pn_excel.sheets.results.changes import SIGNED
from pn_excel.sheets.results.chart_data import add_chart_room
from pn_excel.sheets.results.milestone_trend import (
    Trend,
    add_trend_chart,
    milestone_trends,
    most_telling,
)
from pn_excel.sheets.results.period_causes import LABEL_WIDTH, add_period_causes
from pn_excel.sheets.results.report import (
    DAYS,
    ROW_HEIGHT,
    VERDICT,
    Field,
    Report,
    add_count_of_unlisted,
    add_prose,
    add_section,
    add_table,
    date_width,
    finish_page,
    fit_width,
    header_row,
    set_subtitle,
)

_COLUMNS = 8  # besides the first
_LEAST_WIDTH = 14
_MOST_WIDTH = 24
_VERDICT_HEIGHT = 26
_CHART_ROWS = 15
_MOST_MILESTONES = 100
_SHARE_DECIMALS = 3

_SHARE = DAYS.but(format="0.0%")
_MONEY = DAYS.but(format="#,##0", align="right")
_CALENDAR_DAYS = DAYS.but(format="+0;-0;0")


def history_page(
    report: Report, periods: Sequence[ClosedPeriod], causes: CausesByPeriod | None
) -> Page:
    """Make the History sheet. `causes` is None if there is no period."""
    say = report.say
    width = max(date_width(say.dates.date, say), _money_width(periods))
    page = report.new_page(HISTORY_ROLE, say("History"), [LABEL_WIDTH, *[width] * _COLUMNS])
    page.footer = (report.plan.name, "")  # today's data date would soon be out of date
    set_subtitle(page, say("The figures as they were reported. Later changes do not alter them."))
    page.guard = say(
        "This sheet only shows the closed periods, and what is typed here is lost. "
        "To correct the last one, click Close period again."
    )
    add_prose(page, history_verdict(say, periods), VERDICT)
    page.rows[-1].height = max(_VERDICT_HEIGHT, page.rows[-1].height or 0)
    if causes is None:
        return finish_page(page)

    trends = milestone_trends(periods)
    chart_place: Area | None = None
    if len(periods) > 1:  # at the top, where no page break can cut it
        add_section(page, say("Milestone trend"))
        chart_place = add_chart_room(page, _CHART_ROWS)
    add_section(page, say("Closed periods"))
    add_table(page, _period_fields(say, periods, width), periods)
    if causes.rows:
        add_section(page, say("Why the finish moved"))
        add_period_causes(page, say, causes)
    if trends:
        add_section(page, say("Milestones"))
        _add_milestones(page, say, periods, trends, width)
    finish_page(page)
    if chart_place:
        add_trend_chart(page, chart_place, say, periods, trends)
    return page


def history_verdict(say: Language, periods: Sequence[ClosedPeriod]) -> str:
    """Say what was reported for the last period."""
    if not periods:
        return say("No period is closed.")
    last = periods[-1]
    closed = say(
        "Period {number} is closed at {date}, with the finish on {finish}.",
        number=last.number,
        date=last.day,
        finish=last.finish_day,
    )
    earned = as_percent(last.earned)
    if last.planned is None:
        done = say(
            "{earned}% of the work is done. There is no baseline to measure it against.",
            earned=earned,
        )
    else:
        done = say(
            "{earned}% of the work is done, against {planned}% planned.",
            earned=earned,
            planned=as_percent(last.planned),
        )
    return f"{closed} {done}"


def _money_width(periods: Sequence[ClosedPeriod]) -> float:
    amounts = [amount for period in periods for amount in period.money or () if amount]
    return fit_width((f"{amount:,.0f}" for amount in amounts), _LEAST_WIDTH, _MOST_WIDTH)


def _period_fields(say: Language, periods: Sequence[ClosedPeriod], width: float) -> list[Field]:
    """The columns of the table of periods. Money has some only if a period has any."""
    date_style = DAYS.but(format=say.dates.date)

    def label(period: ClosedPeriod) -> str:
        return "   ·   ".join([str(period.number), *_remarks(say, period, periods)])

    def days_moved(period: ClosedPeriod) -> Value:
        return period.movement.days if period.movement else None

    fields = [
        Field(say("Period"), LABEL_WIDTH, look.PROSE, label),
        Field(say("Data date"), width, date_style, attrgetter("day")),
        Field(say("Finish"), width, date_style, attrgetter("finish_day")),
        Field(say("Finish moved"), width, SIGNED, days_moved),
        Field(say("Planned"), width, _SHARE, lambda period: _shown_share(period.planned)),
        Field(say("Earned"), width, _SHARE, lambda period: _shown_share(period.earned)),
    ]
    money_fields = [
        Field(say("Planned value"), width, _MONEY, lambda period: _money(period).planned_value),
        Field(say("Earned value"), width, _MONEY, lambda period: _money(period).earned_value),
        Field(say("Actual cost"), width, _MONEY, lambda period: _money(period).actual_cost),
    ]
    for field in money_fields:
        if any(field.value(period) is not None for period in periods):
            fields.append(field)
    return fields


def _money(period: ClosedPeriod) -> Money:
    return period.money or Money()


def _shown_share(share: float | None) -> float | None:
    """Round a share as the verdict does."""
    if share is None:
        return None
    return round(as_percent(share) / 100, _SHARE_DECIMALS)


def _remarks(say: Language, period: ClosedPeriod, periods: Sequence[ClosedPeriod]) -> Iterator[str]:
    """Yield a period's revision, and why its percentages may not follow on from those before."""
    if period.revision:
        yield say("Revision {revision}", revision=period.revision)
    if period.number == 1:
        return
    previous = periods[period.number - 2]
    if period.baseline_fingerprint != previous.baseline_fingerprint:
        yield say("The baseline changed")
    elif period.basis != previous.basis:
        yield say("The weighting changed")


def _add_milestones(
    page: Page,
    say: Language,
    periods: Sequence[ClosedPeriod],
    trends: Sequence[Trend],
    width: float,
) -> None:
    """Add each milestone's forecast in the first period and the latest few, and its movement."""
    indices = list(range(len(periods)))
    room = _COLUMNS - 1
    if len(indices) > room:
        indices = [0, *indices[1 - room :]]
    date_style = DAYS.but(format=say.dates.date)
    reached_style = date_style.but(bold=True, fill=look.PALE)
    titles = [date_text(periods[index].day, say.dates.date) for index in indices]
    fields = [Field(say("Data date"), LABEL_WIDTH, look.PROSE, str)]
    fields += [Field(title, width, DAYS, str) for title in (*titles, say("Calendar days moved"))]
    page.rows.append(header_row(fields))

    for trend in most_telling(trends, len(periods), _MOST_MILESTONES):
        values: list[Value] = [trend.label]
        styles: list[Style] = [look.PROSE]
        for index in indices:
            forecast = trend.forecasts.get(index)
            values.append(forecast.day if forecast else None)
            styles.append(reached_style if forecast and forecast.is_reached else date_style)
        height = max(ROW_HEIGHT, look.row_height_for(look.lines_needed(trend.label, LABEL_WIDTH)))
        page.rows.append(Row([*values, trend.days_moved], [*styles, _CALENDAR_DAYS], height))
    add_count_of_unlisted(page, say, len(trends), _MOST_MILESTONES)
    add_prose(page, say("A date in bold had been reached."))
