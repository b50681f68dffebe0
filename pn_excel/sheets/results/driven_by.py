"""The Driven by column: what decides each row's early dates, in a few words."""

from collections.abc import Sequence
from functools import lru_cache

from pn_excel.engine.results.drivers import Driver, DriverKind
from pn_excel.engine.results.explanation import first_event, first_of
from pn_excel.engine.results.outline import OutlineRow
from pn_excel.engine.results.schedule import Schedule, ScheduledActivity
from pn_excel.plan import Length, Relation
from pn_excel.sheets.input_records import shorthand_text
from pn_excel.sheets.language import Language, Text

_MOST_NAMED = 4
_WORDS: dict[DriverKind, Text] = {
    "levelling delay": Text("Levelling delay"),
    "constraint": Text("Constraint"),
    "as late as possible": Text("As late as possible"),
    "crew start": Text("Crews wait least"),
    "work done": Text("Work done"),
    "pause": Text("Stated pause"),
    "data date": Text("Data date"),
    "project start": Text("Project start"),
    "actual start": Text("Actual start"),
    "actual finish": Text("Actual finish"),
}


def driven_by(schedule: Schedule, line: OutlineRow, say: Language) -> str:
    """Say what drives an activity, or for a heading which activity under it comes first."""
    if line.members:
        return say("First: {id}", id=first_of(line.members).id)
    activity = line.item
    event = first_event(activity)
    text = _listed(schedule.drivers.of(event), say)
    if activity.status == "in progress" and activity.activity.type != "level of effort":
        text = say("Rest: {drivers:whole}", drivers=text)
    return _with_finish(text, activity, schedule.drivers.of_finish_alone(activity.id), say)


def heading_of(relation: Relation) -> str:
    """Give the ID of the heading on which a relation was typed, or "" if it was on none."""
    typed = relation.heading_relation
    if typed is None:
        return ""
    if typed.successor != relation.successor:
        return typed.successor
    return typed.predecessor


def _with_finish(
    text: str, activity: ScheduledActivity, drivers: Sequence[Driver], say: Language
) -> str:
    if not drivers:
        return text
    finish = _listed(drivers, say)
    if activity.interruption and drivers[0].source:
        return say("{start:whole}; pauses for {finish:whole}", start=text, finish=finish)
    return say("{start:whole}; finish: {finish:whole}", start=text, finish=finish)


def _listed(drivers: Sequence[Driver], say: Language) -> str:
    if len(drivers) == 1:
        return _text_of(drivers[0], say)
    texts = list(dict.fromkeys(_text_of(driver, say) for driver in drivers))
    listed = ", ".join(texts[:_MOST_NAMED])
    if len(texts) <= _MOST_NAMED:
        return listed
    return say("{listed:whole} and {count} more", listed=listed, count=len(texts) - _MOST_NAMED)


def _text_of(driver: Driver, say: Language) -> str:
    if driver.source is None or driver.relation is None:
        if driver.constraint and driver.constraint.from_heading:
            return say("Heading's constraint")
        return driver.resource or say(_WORDS[driver.kind])
    other = driver.source.id
    if driver.kind == "crew":
        return say("{resource} after {id}", resource=driver.crew, id=other)
    if driver.crew:
        return say("{crew} goes on to {id}", crew=driver.crew, id=other)
    if driver.kind == "maximum lag":
        return say("Max lag to {id}", id=other)
    if driver.kind == "resource":
        return say("{resource} after {id}", resource=driver.resource, id=other)
    if driver.kind == "levelling delay":
        return say("Levelling delay after {id}", id=other)
    link = _link_text(other, driver.relation)
    if heading := heading_of(driver.relation):
        return say("{link} via {heading}", link=link, heading=heading)
    return link


def _link_text(other: str, relation: Relation) -> str:
    """Write a link with its type and its minimum lag, unless those are the usual: "A SS+2"."""
    if relation.type == "FS" and not relation.min_lag:
        return other
    return f"{other} {_type_and_lag(relation.type, relation.min_lag)}"


@lru_cache(maxsize=256)
def _type_and_lag(link_type: str, min_lag: Length | None) -> str:
    return shorthand_text(Relation("", "", link_type, min_lag))
