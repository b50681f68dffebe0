"""The Analysis sheet: what would shorten the job, where to pause, and what a day more does."""

import math
from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from pn_excel.engine.analysis.sensitivity.findings import (
    ActivityEffect,
    LagEffect,
    Sensitivity,
    Trend,
)
from pn_excel.engine.results.schedule import Schedule
from pn_excel.sheets import look
from pn_excel.sheets.language import Language, Text
from pn_excel.sheets.page import Page, Value
from pn_excel.sheets.results.report import (
    DAYS,
    Field,
    Report,
    add_prose,
    add_section,
    add_table,
    finish_long_tables,
    fit_width,
    rounded,
)

_MOST_LEVERS = 12
_FIGURE_WIDTH = 12
_TIME_COLUMNS = 2  # after the ID and the name
_FIGURE_COLUMNS = 5  # after those
_SIGNED = DAYS.but(format="+General;-General;0")


class _Lever(NamedTuple):
    """One change that would shorten the project: the days that it gains, and its description."""

    gain: float
    sentence: str


class _Reach(NamedTuple):
    """By how many days to change a duration or a lag, and how many days that gains."""

    days: float
    gain: float


class _NameWidths(NamedTuple):
    """The widths of the two columns with which every table begins."""

    id: float
    name: float


def analysis_page(report: Report, schedule: Schedule, analysis: Sensitivity) -> Page:
    """Make the Analysis sheet."""
    say = report.say
    name_widths = _NameWidths(
        id=fit_width((activity.id for activity in schedule.activities), least=13, most=30),
        name=fit_width((activity.name for activity in schedule.activities), least=30, most=50),
    )
    widths = list(name_widths)
    widths += [max(_FIGURE_WIDTH, report.time_width)] * _TIME_COLUMNS
    widths += [_FIGURE_WIDTH] * _FIGURE_COLUMNS
    page = report.new_page("analysis", say("Analysis"), widths)

    add_section(page, say("What would shorten the project most, one change at a time"))
    for number, sentence in enumerate(ranked_levers(say, schedule, analysis), 1):
        add_prose(page, f"{number}.  {sentence}", look.PROSE)
    _add_pauses(page, report, analysis.least_paused, name_widths)
    _add_explanation_of_effects(page, say, analysis)

    # Each table has its title, and then its header.
    headers = [len(page.rows) + 1]
    _add_duration_effects(page, report, analysis, name_widths)
    if analysis.lags:
        headers.append(len(page.rows) + 1)
        _add_lag_effects(page, say, analysis, name_widths)
    return finish_long_tables(page, headers)


def ranked_levers(say: Language, schedule: Schedule, analysis: Sensitivity) -> list[str]:
    """Describe the single changes that gain most, best first, or say that there are none."""
    levers: list[_Lever] = []
    for activity_effect in analysis.activities:
        levers += _activity_levers(say, activity_effect, analysis.is_exact)
    for lag_effect in analysis.lags:
        levers += _lag_levers(say, schedule, lag_effect)
    if not levers:
        return [say("No single change of a duration or a lag shortens the project.")]
    levers.sort(key=attrgetter("sentence"))  # so that ties do not follow the order of the rows
    levers.sort(key=attrgetter("gain"), reverse=True)
    return [lever.sentence for lever in levers[:_MOST_LEVERS]]


def _reach(trend: Trend) -> _Reach:
    """Find the gain from following a trend to its end, or for a day if no end is known.

    A trend that holds for less than a day still gains its whole `change`.
    """
    if trend.change is None or trend.change >= 0:
        return _Reach(0, 0)
    days = trend.holds if trend.holds and trend.holds != math.inf else 1
    return _Reach(days, -trend.change * max(1, days))


def _trend_levers(say: Language, trend: Trend, text: Text, **values: object) -> Iterator[_Lever]:
    """Yield the lever that follows a trend, if that gains anything."""
    reach = _reach(trend)
    if reach.gain:
        yield _Lever(reach.gain, say(text, days=reach.days, gain=reach.gain, **values))


def _activity_levers(say: Language, effect: ActivityEffect, is_exact: bool) -> Iterator[_Lever]:
    name = effect.activity.activity.label
    # A trend found by rescheduling can end at a weekend, though shortening further gains more.
    # The drag then says more than the trend.
    if not is_exact and effect.drag > _reach(effect.shorter).gain:
        text = Text("Shortening {name} can finish the project up to {gain:days} sooner.")
        yield _Lever(effect.drag, say(text, name=name, gain=effect.drag))
    else:
        text = Text("Shortening {name} by {days:days} finishes the project {gain:days} sooner.")
        yield from _trend_levers(say, effect.shorter, text, name=name)

    text = Text("Taking {days:days} longer over {name} finishes the project {gain:days} sooner.")
    yield from _trend_levers(say, effect.longer, text, name=name)

    gain = effect.gain_if_interruptible
    if gain:
        text = Text("Letting {name} pause finishes the project {gain:days} sooner.")
        yield _Lever(gain, say(text, name=name, gain=gain))


def _lag_levers(say: Language, schedule: Schedule, effect: LagEffect) -> Iterator[_Lever]:
    if effect.lag == "max":
        trend = effect.longer
        text = Text(
            "Allowing {days:days} more between {first} and {second} ({type}) finishes the project "
            "{gain:days} sooner."
        )
    elif effect.days >= 1:
        days_to_cut = min(effect.shorter.holds or 1, effect.days)  # the lag stops at zero
        trend = effect.shorter._replace(holds=days_to_cut)
        text = Text(
            "Waiting {days:days} less between {first} and {second} ({type}) finishes the project "
            "{gain:days} sooner."
        )
    else:
        # A day less would make the lag negative. Every critical relation could gain in that way,
        # and those would crowd the useful changes off the list.
        return
    relation = effect.relation
    first = schedule[relation.predecessor].activity.label
    second = schedule[relation.successor].activity.label
    yield from _trend_levers(say, trend, text, type=relation.type, first=first, second=second)


def _name_fields(say: Language, widths: _NameWidths) -> list[Field]:
    return [
        Field(say("ID"), widths.id, look.TEXT, attrgetter("activity.id")),
        Field(say("Name"), widths.name, look.PROSE, attrgetter("activity.name")),
    ]


def _add_pauses(page: Page, report: Report, least_paused: Schedule, widths: _NameWidths) -> None:
    say = report.say
    add_section(page, say("Where to pause"))
    pausing = [activity for activity in least_paused.activities if activity.interruption]
    if not pausing:
        text = say(
            "No pause would shorten the project. Activities whose Interruptible is no were not "
            "tried."
        )
        add_prose(page, text, look.PROSE)
        return
    text = say(
        "The shortest duration, {duration:days}, needs {paused:days} of pauses in all. "
        "Set Least interruption to yes on Settings to draw this plan.",
        duration=least_paused.duration,
        paused=sum(activity.interruption for activity in pausing),
    )
    add_prose(page, text, look.PROSE)
    fields = [
        *_name_fields(say, widths),
        Field(say("Start"), _FIGURE_WIDTH, report.time_style, report.early_start),
        Field(say("Finish"), _FIGURE_WIDTH, report.time_style, report.early_finish),
        Field(say("Pause"), _FIGURE_WIDTH, DAYS, lambda activity: rounded(activity.interruption)),
    ]
    add_table(page, fields, pausing)


def _add_explanation_of_effects(page: Page, say: Language, analysis: Sensitivity) -> None:
    add_section(page, say("What a day more or less does"))
    explanation = say(
        "Each figure is the change in project duration, in days, "
        "and for how many days that rate holds. A dash means that the change is impossible. "
        "Drag is the most that the project can gain by shortening that activity alone."
    )
    add_prose(page, explanation)
    if not analysis.is_exact:
        caveat = say(
            "Each figure was found by rescheduling the plan with that change. Holds for is "
            "filled in only where the change shortens the project."
        )
        add_prose(page, caveat)


def _trend_fields(say: Language) -> list[Field]:
    """Make the columns for a day more and a day less, of a duration or of a lag."""

    def change(trend: Trend) -> Value:
        if trend.change is None:
            return "–"
        return rounded(trend.change)

    def holds(trend: Trend) -> Value:
        if trend.holds == math.inf:
            return say("no limit")
        return rounded(trend.holds)

    width = _FIGURE_WIDTH
    return [
        Field(say("If a day longer"), width, _SIGNED, lambda effect: change(effect.longer)),
        Field(say("Holds for"), width, DAYS, lambda effect: holds(effect.longer)),
        Field(say("If a day shorter"), width, _SIGNED, lambda effect: change(effect.shorter)),
        Field(say("Holds for"), width, DAYS, lambda effect: holds(effect.shorter)),
    ]


def _add_duration_effects(
    page: Page, report: Report, analysis: Sensitivity, widths: _NameWidths
) -> None:
    say = report.say

    def reverse_critical(effect: ActivityEffect) -> Value:
        return report.yes_or_blank(effect.reverse_critical)

    def gain_from_pausing(effect: ActivityEffect) -> Value:
        return rounded(effect.gain_if_interruptible)

    alarming = DAYS.but(bold=True, colour=look.CRITICAL)
    fields = [
        *_name_fields(say, widths),
        *_trend_fields(say),
        Field(say("Drag"), _FIGURE_WIDTH, DAYS, lambda effect: rounded(effect.drag)),
        Field(say("Reverse critical"), _FIGURE_WIDTH, alarming, reverse_critical),
        Field(say("Gain if it may pause"), _FIGURE_WIDTH, DAYS, gain_from_pausing),
    ]
    add_section(page, say("Durations"))
    add_table(page, fields, analysis.activities)


def _add_lag_effects(page: Page, say: Language, analysis: Sensitivity, widths: _NameWidths) -> None:
    def description(effect: LagEffect) -> str:
        relation = effect.relation
        if effect.lag == "min":
            lag = say("min {lag}", lag=relation.least_lag)
        else:
            lag = say("max {lag}", lag=relation.max_lag)
        return f"{relation.predecessor} → {relation.successor}   {relation.type}, {lag}"

    # A very long sheet repeats the header of the durations in print, so the columns are the same.
    fields = [
        Field(say("ID"), widths.id, look.TEXT, attrgetter("relation.successor")),
        Field(say("Name"), widths.name, look.PROSE, description),
        *_trend_fields(say),
    ]
    add_section(page, say("Lags"))
    add_table(page, fields, analysis.lags)
