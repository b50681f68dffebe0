"""Why the finish has moved since the previous report, in words that a client can follow."""

from collections.abc import Iterator

from pn_excel.engine.updates.findings import Cause, Change, PlanComparison
from pn_excel.sheets.language import Language, Text
from pn_excel.sheets.monthly.wording import paragraph
from pn_excel.sheets.results.changes import ChangeWording

_CAUSES: dict[Cause, Text] = {
    "progress": Text("The pace of work on site"),
    "scope": Text("Work that was added or removed"),
    "logic": Text("A new order of work"),
    "durations": Text("New estimates of durations"),
    "calendars": Text("Changes to the working days"),
    "constraints": Text("Changes to when work may be done"),
    "settings": Text("Changes to how dates are worked out"),
}
# By kind. Only these changes are named. The rest are the planner's own business, and are counted.
_CHANGES = {
    "activity added": Text("“{name}” was added."),
    "activity removed": Text("“{name}” was removed."),
    "duration": Text("The duration of “{name}” went from {old} to {new}."),
}
_MOST_CHANGES = 4
_LEAST_DAYS = 0.1


def movement_paragraphs(say: Language, compared: PlanComparison) -> Iterator[str]:
    """Yield how far the finish has moved and from what causes, and then the chief changes."""
    yield paragraph([_how_far(say, compared.finish_moved), *_causes(say, compared)])

    words = ChangeWording(say, compared)
    changes = [
        change
        for change in compared.changes
        if change.kind in _CHANGES and abs(change.effect or 0) >= _LEAST_DAYS
    ]
    changes.sort(key=lambda change: -abs(change.effect or 0))
    for change in changes[:_MOST_CHANGES]:
        yield paragraph([_what_changed(say, words, change), _effect(say, change.effect or 0)])


def _how_far(say: Language, moved: float) -> str:
    days = round(abs(moved), 1)
    if not days:
        return say("Completion has not moved since the previous report.")
    span = say("1 working day") if days == 1 else say("{count} working days", count=days)
    if moved > 0:
        return say("Completion is {span} later than in the previous report.", span=span)
    return say("Completion is {span} earlier than in the previous report.", span=span)


def _causes(say: Language, compared: PlanComparison) -> Iterator[str]:
    for step in compared.steps:
        cause = say(_CAUSES[step.cause])
        days = round(step.days, 1)
        if days > 0:
            yield say("{cause} cost {days:days}.", cause=cause, days=days)
        elif days < 0:
            yield say("{cause} won back {days:days}.", cause=cause, days=-days)


def _what_changed(say: Language, words: ChangeWording, change: Change) -> str:
    def length(value: object) -> object:
        if isinstance(value, int | float):
            return say.format_field(round(value, 1), "days")
        return value  # an elapsed time, as it was typed

    name = words.name(change) or change.id
    return say(_CHANGES[change.kind], name=name, old=length(change.old), new=length(change.new))


def _effect(say: Language, effect: float) -> str:
    days = round(abs(effect), 1)
    if effect > 0:
        return say("This put the finish back {days:days}.", days=days)
    return say("This brought the finish forward {days:days}.", days=days)
