"""The Links sheet: each relation with its lags, its slack and whether it drives."""

from collections.abc import Callable
from operator import attrgetter

from pn_excel.engine.results.schedule import Schedule, ScheduledRelation
from pn_excel.plan import Length, Span
from pn_excel.sheets import look
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import Page, Value
from pn_excel.sheets.results.report import (
    DAYS,
    Field,
    Report,
    add_filter,
    add_only_table,
    fit_width,
    rounded_days,
)

_WIDEST_NAME = 44
_NARROW_WIDTH = 9
_FIGURE_WIDTH = 11
_RESOURCE_WIDTH = 18


def links_page(report: Report, schedule: Schedule, floats: bool = True) -> Page:
    """Make the Links sheet. Without `floats` it has no gaps and no slack."""
    say = report.say
    links = schedule.shown_relations
    answers = {True: say("yes"), False: say("no")}

    fields = _end_fields(say, schedule) + _lag_fields(say)
    if floats:
        fields += _slack_fields(say)
    fields.append(Field(say("Driving"), _FIGURE_WIDTH, DAYS, lambda link: answers[link.driving]))
    if any(map(_resource_or_crew, links)):
        fields.append(Field(say("Waits for"), _RESOURCE_WIDTH, look.TEXT, _resource_or_crew))

    page = add_only_table(report.new_page("links", say("Links")), fields, links)
    if links:
        add_filter(page, len(fields))
    return page


def _end_fields(say: Language, schedule: Schedule) -> list[Field]:
    """Make the columns that name the predecessor and the successor."""
    names = {activity.id: activity.name for activity in schedule.activities}
    id_width = fit_width(names, least=13, most=30)
    name_width = fit_width(names.values(), least=12, most=_WIDEST_NAME)
    name_style = look.PROSE if name_width == _WIDEST_NAME else look.TEXT

    def predecessor_name(link: ScheduledRelation) -> str:
        return names[link.relation.predecessor]

    def successor_name(link: ScheduledRelation) -> str:
        return names[link.relation.successor]

    return [
        Field(say("Predecessor"), id_width + 1, look.TEXT, attrgetter("relation.predecessor")),
        Field(say("Predecessor name"), name_width, name_style, predecessor_name),
        Field(say("Successor"), id_width, look.TEXT, attrgetter("relation.successor")),
        Field(say("Successor name"), name_width, name_style, successor_name),
    ]


def _lag_fields(say: Language) -> list[Field]:
    return [
        Field(say("Type"), _NARROW_WIDTH, DAYS, attrgetter("relation.type")),
        Field(say("Min lag"), _FIGURE_WIDTH, DAYS, _shown_lag("least_lag")),
        Field(say("Max lag"), _FIGURE_WIDTH, DAYS, _shown_lag("max_lag")),
    ]


def _slack_fields(say: Language) -> list[Field]:
    return [
        Field(say("Gap"), _NARROW_WIDTH, DAYS, rounded_days("gap")),
        Field(say("Slack to min"), _FIGURE_WIDTH, DAYS, rounded_days("min_slack")),
        Field(say("Slack to max"), _FIGURE_WIDTH, DAYS, rounded_days("max_slack")),
    ]


def _shown_lag(attribute: str) -> Callable[[ScheduledRelation], Value]:
    """Make a getter for a lag as it was entered: a number of days, or a text with its unit."""
    lag_of = attrgetter(f"relation.{attribute}")

    def cell(link: ScheduledRelation) -> Value:
        lag: Length | None = lag_of(link)
        if isinstance(lag, Span):
            return str(lag)
        return lag

    return cell


def _resource_or_crew(link: ScheduledRelation) -> Value:
    """Name what passes along a link that the planner did not type."""
    handover = link.relation.handover
    if handover is None:
        return link.relation.crew or None
    return handover.resource
