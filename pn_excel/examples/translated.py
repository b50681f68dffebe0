"""Adapt an example, or the blank plan, for a planner in Japan.

The translations are model-written.
"""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from importlib.resources import files

from pn_excel.plan import Activity, Calendar, Plan
from pn_excel.plan.locations import KILOMETRE, Location, Notation, Route
from pn_excel.plan.resources import Resource
from pn_excel.plan.uncertainty import Uncertainty


@cache
def _japanese_names() -> dict[str, str]:
    return tomllib.loads((files("pn_excel.examples") / "ja.toml").read_text("utf-8"))


def _translate(name: str) -> str:
    """Look a name up in ja.toml. If it is not there, translate just the word "Activity"."""
    return _japanese_names().get(name, name.replace("Activity", "作業"))


def own_title_in_language(title: str, language: str) -> str:
    """Give the title that `in_language` gives a column of the planner's own."""
    if language == "en":
        return title
    return _translate(title)


def texts_in_language(texts: Mapping[str, str], language: str) -> dict[str, str]:
    """Translate the values of a mapping, such as the notes for a report."""
    return {key: own_title_in_language(text, language) for key, text in texts.items()}


def events_in_language(uncertainty: Uncertainty, language: str) -> Uncertainty:
    """Give the risk events Japanese names, if `language` is "ja"."""
    if language != "ja":
        return uncertainty
    events = [event._replace(name=_translate(event.name)) for event in uncertainty.events]
    return replace(uncertainty, events=events)


def route_in_language(locations: Sequence[Location], language: str) -> Route:
    """Make an example's route. In Japan its chainages are stations, 20 m apart."""
    if language != "ja":
        return Route(locations, Notation(KILOMETRE))
    translated = [location._replace(name=_translate(location.name)) for location in locations]
    return Route(translated, Notation(20, "No."))


def in_language(plan: Plan, language: str) -> Plan:
    """For "ja", give a plan Japanese names and, unless it is under way, Japan's holidays."""
    if language != "ja":
        return plan
    resources = [_japanese_resource(resource) for resource in plan.resources]
    headings = [replace(heading, name=_translate(heading.name)) for heading in plan.headings]
    # Recorded progress belongs to the holidays that it was recorded with.
    keeps_holidays = plan.data_date is not None
    return replace(
        plan,
        name=_translate(plan.name),
        activities=[_japanese_activity(activity) for activity in plan.activities],
        resources=resources,
        headings=headings,
        calendars=[_japanese_calendar(calendar, keeps_holidays) for calendar in plan.calendars],
    )


def _japanese_activity(activity: Activity) -> Activity:
    own_cells = activity.own_cells or {}
    return replace(
        activity,
        name=_translate(activity.name),
        calendar=_translate(activity.calendar),
        unit=_translate(activity.unit),
        location=_translate(activity.location),
        crew=_translate(activity.crew),
        own_cells={_translate(title): _translate(str(cell)) for title, cell in own_cells.items()},
        needs=tuple(need._replace(resource=_translate(need.resource)) for need in activity.needs),
    )


def _japanese_resource(resource: Resource) -> Resource:
    return replace(resource, name=_translate(resource.name), calendar=_translate(resource.calendar))


def _japanese_calendar(calendar: Calendar, keeps_holidays: bool) -> Calendar:
    renamed = replace(calendar, name=_translate(calendar.name))
    if keeps_holidays:
        return renamed
    return replace(renamed, special_days=(), country="JP")
