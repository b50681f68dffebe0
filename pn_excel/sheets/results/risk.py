"""The Risk sheet: one page of answers, and below it what threatens the finish."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from pn_excel.engine.results.schedule import Schedule, last_day
from pn_excel.engine.risk.findings import (
    PERCENTILES,
    ActivityRisk,
    DateRisk,
    LagRisk,
    Outcomes,
    RiskFindings,
    Threat,
)
from pn_excel.plan.uncertainty import Uncertainty
from pn_excel.sheets import look
from pn_excel.sheets.language import Language, Text
from pn_excel.sheets.page import Area, Chart, Page, Row, Series, Style, Value
from pn_excel.sheets.results.chart_data import DataColumn, add_chart_data, add_chart_room
from pn_excel.sheets.results.periods import round_steps
from pn_excel.sheets.results.report import (
    DAYS,
    ROW_HEIGHT,
    VERDICT,
    Field,
    Report,
    add_long_table,
    add_prose,
    add_section,
    add_table,
    blank_field,
    finish_page,
)

_NAME_WIDTH = 40
_FIGURE_WIDTH = 13
_FIGURE_COLUMNS = 7
_VERDICT_HEIGHT = 36
_HISTOGRAM_ROWS = 11
_HISTOGRAM_GAP = 10  # between its bars, in percent of one
_MOST_HISTOGRAM_BARS = 30
_TORNADO_EXTRA_ROWS = 4  # besides one for each threat
_TORNADO_LABEL_WIDTH = 50
_MILESTONES_ON_FIRST_PAGE = 6

_MEDIAN = 50
_SAFE_PERCENTILE = 80
_TOLERANCE = 1e-6

_CHANCE = DAYS.but(format="0%")
_TENTHS = DAYS.but(format="0.0")
_CORRELATION = DAYS.but(format="+0.00;-0.00;0")


class _Forecast(NamedTuple):
    """The finish or a milestone: when the plan reaches it, and when the samples do."""

    name: str
    planned: Value
    outcomes: Outcomes


def risk_page(
    report: Report, schedule: Schedule, findings: RiskFindings, uncertainty: Uncertainty
) -> Page:
    """Make the Risk sheet. The client gets its first page alone."""
    say = report.say
    page = report.new_page("risk", say("Risk"), (_NAME_WIDTH, *[_FIGURE_WIDTH] * _FIGURE_COLUMNS))
    add_prose(page, " ".join(risk_verdict(say, schedule, findings)), VERDICT)
    page.rows[-1].height = _VERDICT_HEIGHT
    histogram = add_chart_room(page, _HISTOGRAM_ROWS)

    finish = _Forecast(say("Finish"), report.project_finish(schedule), findings.finish)
    milestones = _milestone_forecasts(report, schedule, findings)
    last_milestones = milestones[-_MILESTONES_ON_FIRST_PAGE:]
    earlier_milestones = milestones[:-_MILESTONES_ON_FIRST_PAGE]
    add_table(page, _forecast_fields(report, schedule), [finish, *last_milestones])
    below_finish = len(page.rows) - len(last_milestones)
    page.rows[below_finish:below_finish] = _finish_in_days(say, findings.finish)  # inserts them
    if findings.hard_dates and findings.hard_dates[0].chance_missed and not report.is_for_client:
        add_prose(page, hard_date_sentence(say, schedule, findings.hard_dates[0]))
    add_prose(page, _assumptions(say, findings, uncertainty))

    tornado = None
    if not report.is_for_client:
        page.breaks.append(len(page.rows))
        if findings.threats:
            add_section(page, say("Days that P80 gains without each main risk"))
            tornado = add_chart_room(page, _TORNADO_EXTRA_ROWS + len(findings.threats))
        if earlier_milestones:
            add_section(page, say("Earlier milestones"))
            add_table(page, _forecast_fields(report, schedule), earlier_milestones)
        if findings.hard_dates:
            _add_hard_dates(page, report, schedule, findings.hard_dates)
        if findings.max_lags:
            _add_max_lags(page, say, findings.max_lags)
        _add_activities(page, say, schedule, findings.activities)

    finish_page(page)
    _add_histogram(page, histogram, report, schedule, findings.finish)
    if tornado:
        _add_tornado(page, tornado, say, findings.threats)
    return page


def when_reached(schedule: Schedule, outcomes: Outcomes, percent: float) -> Value:
    """The date, or the day number, by which `percent` of the samples have got there."""
    when = schedule.date_or_day_number(outcomes.moments[outcomes.percentile_index(percent)])
    if isinstance(when, datetime):
        return last_day(when)
    return round(when, 1)


def risk_verdict(say: Language, schedule: Schedule, findings: RiskFindings) -> Iterator[str]:
    """Yield sentences on P80 and P50, and on the chances of the planned finish and the deadline."""
    finish = findings.finish
    if schedule.finish is None:
        text = Text("It is 80% likely to take at most {safe:days}, and 50% at most {middle:days}.")
    else:
        text = Text("It is 80% likely to finish by {safe}, and 50% by {middle}.")
    safe = when_reached(schedule, finish, _SAFE_PERCENTILE)
    middle = when_reached(schedule, finish, _MEDIAN)
    yield say(text, safe=safe, middle=middle)

    chance = round(100 * finish.chance_by(finish.planned))
    yield say("The chance of the planned finish is {chance}%.", chance=chance)
    if finish.chance_of_deadline is not None and schedule.plan.deadline is not None:
        chance = round(100 * finish.chance_of_deadline)
        yield say("The chance of the deadline is {chance}%.", chance=chance)


def hard_date_sentence(say: Language, schedule: Schedule, risk: DateRisk) -> str:
    """Say how often one hard date is missed."""
    return say(
        "{activity} misses its {constraint:label} in {chance}% of the samples.",
        activity=schedule[risk.id].activity.label,
        constraint=risk.constraint.type,
        chance=round(100 * risk.chance_missed),
    )


def _assumptions(say: Language, findings: RiskFindings, uncertainty: Uncertainty) -> str:
    low, high = uncertainty.default
    if low == high == 100:
        other_work = say("Other open work keeps its duration.")
    else:
        other_work = say(
            "Other open work takes {low}% to {high}% of its duration.",
            low=float(low),
            high=float(high),
        )
    return say(
        "{iterations} samples, seed {seed}. Activities with estimates: {estimates}. {other_work} "
        "Risks: {events}. Correlation of ranges: {correlation}%.",
        iterations=findings.iterations,
        seed=findings.seed,
        estimates=len(uncertainty.estimates),
        other_work=other_work,
        events=len(uncertainty.events),
        correlation=round(100 * uncertainty.correlation),
    )


def _milestone_forecasts(
    report: Report, schedule: Schedule, findings: RiskFindings
) -> list[_Forecast]:
    forecasts = []
    for activity_id, outcomes in findings.milestones.items():
        milestone = schedule[activity_id]
        name = milestone.name or activity_id
        forecasts.append(_Forecast(name, report.early_finish(milestone), outcomes))
    return forecasts


def _forecast_fields(report: Report, schedule: Schedule) -> list[Field]:
    say = report.say
    time_style = DAYS.but(format=say.dates.date) if report.is_dated else _TENTHS

    def chance_of_plan(forecast: _Forecast) -> float:
        return forecast.outcomes.chance_by(forecast.outcomes.planned)

    fields = [
        Field(say("Reached by"), _NAME_WIDTH, look.PROSE, attrgetter("name")),
        Field(say("Planned"), _FIGURE_WIDTH, time_style, attrgetter("planned")),
        *(_percentile_field(schedule, percent, time_style) for percent in PERCENTILES),
        Field(say("Chance of the plan"), _FIGURE_WIDTH, _CHANCE, chance_of_plan),
    ]
    if report.is_for_client and report.plan.deadline is None:
        fields.append(blank_field(_FIGURE_WIDTH, _CHANCE))
    else:
        chance = attrgetter("outcomes.chance_of_deadline")
        fields.append(Field(say("Chance of the deadline"), _FIGURE_WIDTH, _CHANCE, chance))
    return fields


def _percentile_field(schedule: Schedule, percent: int, style: Style) -> Field:
    def cell(forecast: _Forecast) -> Value:
        return when_reached(schedule, forecast.outcomes, percent)

    return Field(f"P{percent}", _FIGURE_WIDTH, style.but(bold=percent == _SAFE_PERCENTILE), cell)


def _finish_in_days(say: Language, finish: Outcomes) -> list[Row]:
    """Make the two rows under the finish: its percentiles in days, and their sampling error."""
    styles = [look.TEXT.but(colour=look.MUTED, indent=1)]
    styles += [_TENTHS.but(colour=look.MUTED)] * _FIGURE_COLUMNS
    percentiles = [finish.percentile(percent) for percent in PERCENTILES]
    errors = [finish.margin_of_error(percent) for percent in PERCENTILES]
    return [
        Row([say("In working days"), finish.planned, *percentiles], styles, ROW_HEIGHT),
        Row([say("Sampling error, ± days"), None, *errors], styles, ROW_HEIGHT),
    ]


def _add_hard_dates(
    page: Page, report: Report, schedule: Schedule, risks: Sequence[DateRisk]
) -> None:
    say = report.say
    time_style = DAYS.but(format=say.dates.date) if report.is_dated else _TENTHS

    def activity(risk: DateRisk) -> str:
        return schedule[risk.id].activity.label + ", " + say(risk.constraint.type)

    def when(risk: DateRisk) -> Value:
        typed = risk.constraint.when
        if report.is_dated and isinstance(typed, int | float):
            return schedule.date_after(typed)
        return typed

    fields = [
        Field(say("Constraint"), _NAME_WIDTH, look.PROSE, activity),
        Field(say("Constraint date"), _FIGURE_WIDTH, time_style, when),
        Field(say("Chance missed"), _FIGURE_WIDTH, _CHANCE, attrgetter("chance_missed")),
        Field(
            say("Then by days, on average"),
            _FIGURE_WIDTH,
            _TENTHS,
            lambda risk: risk.mean_days_late or None,
        ),
        Field(say("At worst"), _FIGURE_WIDTH, _TENTHS, lambda risk: risk.most_days_late or None),
    ]
    add_section(page, say("Hard dates"))
    add_prose(
        page,
        say(
            "In each sample, work that is ready early waits for its date. Work that is ready "
            "late misses it."
        ),
    )
    add_table(page, fields, risks)


def _add_max_lags(page: Page, say: Language, risks: Sequence[LagRisk]) -> None:
    def relation(risk: LagRisk) -> str:
        return risk.relation.label + ", " + say("max {lag}", lag=risk.relation.max_lag)

    def mean_excess(risk: LagRisk) -> Value:
        return risk.mean_excess or None

    fields = [
        Field(say("Relation"), _NAME_WIDTH, look.PROSE, relation),
        Field(say("Chance broken"), _FIGURE_WIDTH, _CHANCE, attrgetter("chance_broken")),
        Field(say("Then by days, on average"), _FIGURE_WIDTH, _TENTHS, mean_excess),
        Field(say("At worst"), _FIGURE_WIDTH, _TENTHS, lambda risk: risk.most_excess or None),
    ]
    explanation = say(
        "Each sample assumes that you see delays coming, and start the earlier work later "
        "to keep the lag. On site the chance of breaking it may be higher."
    )
    add_section(page, say("Maximum lags"))
    add_prose(page, explanation)
    add_table(page, fields, sorted(risks, key=lambda risk: -risk.chance_broken))


def _add_activities(
    page: Page, say: Language, schedule: Schedule, risks: Sequence[ActivityRisk]
) -> None:
    fields = [
        Field(say("Name"), _NAME_WIDTH, look.PROSE, lambda risk: schedule[risk.id].name),
        Field(say("ID"), _FIGURE_WIDTH, look.PROSE, attrgetter("id")),
        Field(say("Criticality"), _FIGURE_WIDTH, _CHANCE, attrgetter("criticality")),
        Field(say("Correlation"), _FIGURE_WIDTH, _CORRELATION, _correlation),
    ]
    explanation = say(
        "Criticality is how often the activity is on the critical path. Correlation is how "
        "closely the finish follows its duration. If that is negative, the job finishes "
        "sooner when the activity takes longer."
    )
    ranked = sorted(risks, key=lambda risk: (-risk.criticality, -abs(risk.correlation or 0)))
    add_section(page, say("Activities"))
    add_prose(page, explanation)
    add_long_table(page, fields, ranked)


def _correlation(risk: ActivityRisk) -> Value:
    if risk.correlation is None:
        return None
    return round(risk.correlation, 2)


def _add_histogram(
    page: Page, place: Area, report: Report, schedule: Schedule, finish: Outcomes
) -> None:
    """Chart the share of samples that finish in each bin, and the cumulative chance."""
    say = report.say
    edges = _bin_edges(min(finish.days), max(finish.days))
    bin_ends = edges[1:]
    if report.is_dated:
        labels = [say.short_date(schedule.date_after(days)) for days in bin_ends]
    else:
        labels = [str(days) for days in bin_ends]
    chances = [finish.chance_by(days) for days in edges]
    shares = [after - before for before, after in pairwise(chances)]
    columns = [
        DataColumn(say("Finish by"), labels, "@"),
        DataColumn(say("Share of samples"), shares, "0.0%"),
        DataColumn(say("Chance by then"), chances[1:], "0%"),
    ]
    label_cells, share_cells, chance_cells = add_chart_data(page, columns)
    series = [
        Series(share_cells, look.WORK, "column"),
        Series(chance_cells, look.CRITICAL, is_share=True),
    ]
    page.charts.append(Chart(place, label_cells, series, y_format="0%", gap=_HISTOGRAM_GAP))


def _bin_edges(soonest: float, latest: float) -> list[int]:
    """Choose round numbers of days, from just below `soonest` up to `latest` or just above."""
    step = next(days for days in round_steps() if (latest - soonest) / days < _MOST_HISTOGRAM_BARS)
    first = math.ceil(soonest / step - _TOLERANCE) - 1
    last = math.ceil(latest / step - _TOLERANCE)
    return [step * multiple for multiple in range(first, last + 1)]


def _add_tornado(page: Page, place: Area, say: Language, threats: Sequence[Threat]) -> None:
    labels = []
    for threat in threats:
        name = threat.name if threat.is_event else say("Range of {activity}", activity=threat.name)
        labels.append(look.shorten_to_fit(name, _TORNADO_LABEL_WIDTH))
    days = [round(threat.days_gained, 2) for threat in threats]
    columns = [DataColumn(say("Risk"), labels, "@"), DataColumn(say("Days gained"), days, "0.0")]
    label_cells, day_cells = add_chart_data(page, columns)
    series = [Series(day_cells, look.CRITICAL, "column")]
    page.charts.append(Chart(place, label_cells, series, y_format="0.0", is_sideways=True))
