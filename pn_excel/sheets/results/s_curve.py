"""The Progress sheet: the S-curve, and whether the work is ahead or behind."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from pn_excel.engine.results.schedule import Schedule
from pn_excel.engine.updates.findings import EarnedValue, OutsideWork
from pn_excel.engine.updates.work_done import WorkDone, as_percent
from pn_excel.sheets import look
from pn_excel.sheets.date_styles import date_text
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import Area, Chart, Page, Row, Series, Upright, Value
from pn_excel.sheets.results.bars import DATA_DATE_COLOUR
from pn_excel.sheets.results.chart_data import DataColumn, add_chart_data, add_chart_room
from pn_excel.sheets.results.report import (
    DAYS,
    VERDICT,
    Fact,
    Field,
    Report,
    add_prose,
    finish_page,
    header_row,
)
from pn_excel.sheets.results.work_done import uncounted_work, weighting

_COLUMN_WIDTH = 15
_COLUMNS = 9  # one for each fact that there can be
_VERDICT_HEIGHT = 26
_FACTS_HEIGHT = 22
_CHART_ROWS = 14
_SHARE_DECIMALS = 3

_SHARE = DAYS.but(format="0.0%")
_INDEX = DAYS.but(format="0.00")
_MONEY = DAYS.but(format="#,##0")


class _Curve(NamedTuple):
    """One series of the chart. An area with no colour only lifts the next one."""

    title: str
    shares: Sequence[Value]
    colour: str | None
    kind: Literal["area", "line", "dashed", "points"]


def progress_page(
    report: Report, schedule: Schedule, earned_value: EarnedValue, floats: bool = True
) -> Page:
    """Make the Progress sheet. The client gets no money. Without `floats` it has no late dates."""
    say = report.say
    page = report.new_page("progress", say("Progress"), [_COLUMN_WIDTH] * _COLUMNS)
    add_prose(page, progress_verdict(say, earned_value), VERDICT)
    page.rows[-1].height = max(_VERDICT_HEIGHT, page.rows[-1].height or 0)
    chart_place = add_chart_room(page, _CHART_ROWS)
    _add_facts_across(
        page, [fact for fact in _facts(report, earned_value) if fact.value is not None]
    )
    add_prose(page, _method(say, earned_value))
    if earned_value.outside:
        add_prose(page, outside_line(say, earned_value.outside))
    if not report.is_for_client:
        for remark in remarks(say, earned_value):
            add_prose(page, remark)
    finish_page(page)
    labels = _time_labels(report, schedule, earned_value.times)
    curves = _curves(say, earned_value, floats)
    _add_chart(page, chart_place, say, labels, curves, _data_date_line(report, earned_value))
    return page


def progress_verdict(say: Language, earned_value: EarnedValue) -> str:
    """Say how much is done and, where there is a baseline, how far ahead or behind that is."""
    earned = as_percent(earned_value.earned)
    if (
        earned_value.planned is None
        or earned_value.earned_schedule is None
        or earned_value.time_spent is None
    ):
        return say(
            "{earned}% of the work is done. There is no baseline to measure it against.",
            earned=earned,
        )
    planned = as_percent(earned_value.planned)
    done = say(
        "{earned}% of the work is done, against {planned}% planned.", earned=earned, planned=planned
    )
    days_behind = round(earned_value.time_spent - earned_value.earned_schedule, 1)
    timing = _timing(say, days_behind, percent_behind=planned - earned)
    return " ".join([done, timing, *uncounted_work(say, earned_value.work_done)])


def _timing(say: Language, days_behind: float, percent_behind: float) -> str:
    """Say how far behind the work is. Work on the project's days off can be so by no days."""
    if days_behind > 0:
        return say("The work so far is {days:days} behind.", days=days_behind)
    if days_behind < 0:
        return say("The work so far is {days:days} ahead.", days=-days_behind)
    if percent_behind > 0:
        return say("The work so far is less than a working day behind.")
    if percent_behind < 0:
        return say("The work so far is less than a working day ahead.")
    return say("The work so far is on time.")


def outside_line(say: Language, outside: OutsideWork) -> str:
    """Name the work outside the baseline, and say how far it has come. It names no money."""
    return say(
        "These are not in the baseline, so they are left out of the figures above: "
        "{activities}. They are {done}% done.",
        done=as_percent(outside.done),
        activities=list(outside.ids),
    )


def remarks(say: Language, earned_value: EarnedValue) -> Iterator[str]:
    """Yield sentences, for the planner alone, on what the figures leave out."""
    if earned_value.outside:
        yield from _outside_costs(say, earned_value.outside)
    yield from _budget_remarks(say, earned_value.work_done)
    if earned_value.earning_unstarted:
        yield say(
            "These earn their Physical percent, but have no Actual start: {activities}.",
            activities=list(earned_value.earning_unstarted),
        )
    if earned_value.actual_cost is None:
        return
    if earned_value.work_done.is_by_cost:
        yield say("CPI covers the activities that have an Actual cost.")
    else:
        yield say("CPI needs Cost as well.")


def _outside_costs(say: Language, outside: OutsideWork) -> Iterator[str]:
    if outside.cost:
        yield say("Its Cost of {cost} is not in the budget.", cost=f"{outside.cost:,.0f}")
    if outside.actual_cost and outside.cpi_with_it is not None:
        yield say(
            "Its Actual cost of {cost} is not in CPI, which would be {cpi} with it.",
            cost=f"{outside.actual_cost:,.0f}",
            cpi=f"{outside.cpi_with_it:.2f}",
        )


def _budget_remarks(say: Language, work_done: WorkDone) -> Iterator[str]:
    """Name the work that has no budget, and the work that was added or removed."""
    unweighted = list(work_done.unweighted)
    if unweighted and work_done.is_budget_stored:
        yield say(
            "These have no Baseline cost, so they count for nothing: {activities}.",
            activities=unweighted,
        )
    elif unweighted:
        yield say(
            "These have no Cost, so they count for nothing: {activities}.", activities=unweighted
        )
    counted_today = [key for key in work_done.added if key in work_done.planned_times]
    if counted_today:
        yield say(
            "These are not in the baseline, and count at today's dates: {activities}.",
            activities=counted_today,
        )
    if work_done.removed_with_budget:
        yield say(
            "These have left the plan, and keep their budget until you delete their rows on "
            "Baseline: {activities}.",
            activities=work_done.removed_with_budget,
        )
    elif work_done.removed:
        yield say(
            "These have left the plan, and are not counted: {activities}.",
            activities=list(work_done.removed),
        )
    if work_done.basis == "cost" and work_done.planned_times:
        yield say("This budget changes whenever a Cost does. A new baseline would store the costs.")


def _method(say: Language, earned_value: EarnedValue) -> str:
    if "reported" in earned_value.curves:
        spreading = say("The earned curve passes through what was reported for each closed period.")
    else:
        spreading = say(
            "The earned curve assumes that each activity has progressed steadily since its "
            "actual start."
        )
    return f"{weighting(say, earned_value.work_done)} {spreading}"


def _facts(report: Report, earned_value: EarnedValue) -> Iterator[Fact]:
    say = report.say
    work_done = earned_value.work_done
    yield Fact(say("Planned"), _shown_share(earned_value.planned), _SHARE)
    yield Fact(say("Earned"), _shown_share(earned_value.earned), _SHARE)
    yield Fact("SPI", earned_value.spi, _INDEX)
    yield Fact(say("Earned schedule, days"), earned_value.earned_schedule, DAYS.but(format="0.0"))
    yield Fact("SPI(t)", earned_value.spi_t, _INDEX)
    if work_done.is_by_cost and not report.is_for_client:
        yield Fact(say("Budget"), work_done.budget, _MONEY)
        yield Fact(say("Earned value"), work_done.budget * earned_value.earned, _MONEY)
        yield Fact(say("Actual cost"), earned_value.actual_cost, _MONEY)
        yield Fact("CPI", earned_value.cpi, _INDEX)


def _shown_share(share: float | None) -> float | None:
    """Round a share as the verdict does, so that nothing short of all shows as 100%."""
    if share is None:
        return None
    return round(as_percent(share) / 100, _SHARE_DECIMALS)


def _add_facts_across(page: Page, facts: Sequence[Fact]) -> None:
    """Add a row of labels, with a row of their values under it."""
    fields = [Field(fact.label, _COLUMN_WIDTH, fact.style, str) for fact in facts]
    values = [fact.value for fact in facts]
    styles = [fact.style.but(bold=True) for fact in facts]
    page.rows.append(header_row(fields))
    page.rows.append(Row(values, styles, _FACTS_HEIGHT))


def _time_labels(report: Report, schedule: Schedule, times: Sequence[float]) -> list[str]:
    """Label each point with its day number, or with the last working day before it."""
    if not report.is_dated:
        return [f"{days:g}" for days in times]
    # The first point lies before any work, so it takes the day on which the first curve begins.
    starts = [activity.baseline.start for activity in schedule.activities if activity.baseline]
    starts += [schedule.start, schedule.counted_from]
    first_day = min(start.date() for start in starts if start)
    dates = [schedule.date_after(days) for days in times[1:]]
    first_day = min([first_day, *dates])
    return [date_text(day, report.say.dates.date) for day in (first_day, *dates)]


def _data_date_line(report: Report, earned_value: EarnedValue) -> Upright | None:
    """Mark the point of the curves that lies on the data date, if the plan has one."""
    data_date = report.plan.data_date
    if not data_date:
        return None
    say = report.say
    distances = [abs(days - earned_value.now) for days in earned_value.times]
    point = distances.index(min(distances))
    return Upright(point, date_text(data_date, say.dates.date), say("Data date"), DATA_DATE_COLOUR)


def _curves(say: Language, earned_value: EarnedValue, floats: bool) -> list[_Curve]:
    """List the curves that have values, from the back to the front."""
    shares = earned_value.curves
    curves = []
    if floats:
        band = [
            max(0, (early or 0) - (late or 0))
            for early, late in zip(shares["early"], shares["late"], strict=True)
        ]
        curves.append(_Curve(say("Late dates"), shares["late"], None, "area"))
        curves.append(_Curve(say("Early to late dates"), band, look.FLOAT, "area"))
    curves.append(_Curve(say("Baseline"), shares.get("baseline", ()), look.BASELINE, "line"))
    curves.append(_Curve(say("Forecast"), shares["forecast"], look.WORK, "dashed"))
    curves.append(_Curve(say("Earned"), shares["earned"], look.DONE, "line"))
    curves.append(_Curve(say("Reported"), shares.get("reported", ()), look.CRITICAL, "points"))
    return [curve for curve in curves if curve.shares]


def _add_chart(
    page: Page,
    place: Area,
    say: Language,
    labels: Sequence[str],
    curves: Sequence[_Curve],
    data_date: Upright | None,
) -> None:
    columns = [DataColumn(say("By"), labels, "@")]
    columns += [DataColumn(curve.title, curve.shares, "0.0%") for curve in curves]
    label_cells, *areas = add_chart_data(page, columns)
    series = [
        Series(area, curve.colour, curve.kind) for area, curve in zip(areas, curves, strict=True)
    ]
    chart = Chart(place, label_cells, series, y_range=(0, 1), y_format="0%", upright=data_date)
    page.charts.append(chart)
