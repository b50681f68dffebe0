"""The Changes sheet: every difference between two plans, to be filtered."""

from collections.abc import Sequence
from datetime import date
from operator import attrgetter
from typing import get_args

from pn_excel.engine.updates.findings import Change, PlanComparison, ShownValue
from pn_excel.plan.model import CrewRule, Pause
from pn_excel.plan.resources import Need
from pn_excel.sheets import look
from pn_excel.sheets.language import Language, Text
from pn_excel.sheets.layout import SETTING_ROWS
from pn_excel.sheets.page import Page, Value
from pn_excel.sheets.reading.pauses import pauses_text
from pn_excel.sheets.reading.work_parts import part_text
from pn_excel.sheets.results.report import (
    DAYS,
    Field,
    Report,
    add_filter,
    add_only_table,
    fit_width,
    rounded,
    set_subtitle,
)

SIGNED = DAYS.but(format="+0.0;-0.0;0")

_CAUSE_WIDTH = 13
_KIND_WIDTH = 22
_VALUE_WIDTH = 20
_EFFECT_WIDTH = 11
_FLAG_WIDTH = 26

CAUSE_TITLES = {
    "progress": Text("Progress"),
    "scope": Text("Scope"),
    "logic": Text("Logic"),
    "durations": Text("Durations"),
    "calendars": Text("Calendars"),
    "constraints": Text("Constraints"),
    "settings": Text("Settings"),
}
_FLAGS = {
    "actual rewritten": Text("A reported actual date was changed"),
    "actual backdated": Text("The actual date lies before the old data date"),
    "critical path cut": Text("Time was cut from the critical path"),
}
_KINDS = {
    "activity added": Text("Activity added"),
    "activity removed": Text("Activity removed"),
    "id": Text("ID changed"),
    "activity type": Text("Type"),
    "wbs": Text("WBS"),
    "relation added": Text("Relation added"),
    "relation removed": Text("Relation removed"),
    "relation type": Text("Relation changed"),
    "minimum lag": Text("Min lag"),
    "maximum lag": Text("Max lag"),
    "crew order": Text("Order of the crew's work"),
    "holiday added": Text("Holiday added"),
    "holiday removed": Text("Holiday removed"),
    "special hours": Text("Working hours"),
    "calendar added": Text("Calendar added"),
    "calendar removed": Text("Calendar removed"),
    "resource limits": Text("Resource limits"),
    "resource calendar": Text("Resource calendar"),
    "handover added": Text("Now waits for"),
    "handover removed": Text("No longer waits for"),
    "monday": Text("Mondays"),
    "tuesday": Text("Tuesdays"),
    "wednesday": Text("Wednesdays"),
    "thursday": Text("Thursdays"),
    "friday": Text("Fridays"),
    "saturday": Text("Saturdays"),
    "sunday": Text("Sundays"),
}

# A change to a constraint has the constraint's type as its kind, which begins with one of these.
_CONSTRAINT_WORDS = ("start", "finish", "mandatory", "as", "resume", "manual", "expected")
# Kinds that begin like this say it all, with no old and new value.
_KINDS_WITHOUT_VALUES = ("holiday", "activity added", "activity removed")


class ChangeWording:
    """The words for the changes between two plans. `causes` and `flags` hold titles, by key."""

    def __init__(self, say: Language, compared: PlanComparison) -> None:
        self._say = say
        activities = (*compared.old.activities, *compared.new.activities)
        self._names = {activity.id: activity.name for activity in activities}
        self.causes = {cause: say(title) for cause, title in CAUSE_TITLES.items()}
        self.flags = {flag: say(title) for flag, title in _FLAGS.items()}

    def kind(self, change: Change) -> str:
        """Name what was changed, as in "Min lag". A setting goes by its title."""
        say = self._say
        if change.kind == "setting":
            return say(next(row.title for row in SETTING_ROWS if row.key == change.id))
        if change.kind in _KINDS:
            return say(_KINDS[change.kind])
        first_word, *_ = change.kind.split()
        # A constraint's type is translated in lower case, and a column's title with its capital.
        if first_word in _CONSTRAINT_WORDS:
            return say(change.kind).capitalize()
        return say(change.kind.capitalize())

    @staticmethod
    def id(change: Change) -> str:
        """Identify the activity, relation or calendar that was changed. Empty for a setting."""
        if change.kind == "setting":
            return ""
        return change.id

    def name(self, change: Change) -> str:
        """Name the activity that was changed, or both ends of the relation. Otherwise empty."""
        if change.kind == "setting":
            return ""
        ids = [change.id] if change.id in self._names else change.id.split(" → ")
        names = [self._names.get(activity_id, "") for activity_id in ids]
        if not all(names):
            return ""
        return " → ".join(names)

    def subject(self, change: Change) -> str:
        """Say what a change is about, as in "Pour (A)", or by its ID alone if it has no name."""
        name = self.name(change)
        if name:
            return f"{name} ({change.id})"
        return self.id(change)

    def value(self, value: ShownValue) -> Value:
        """Turn an old or a new value into a cell."""
        if value is True:
            return self._say("yes")
        if value is False:
            return self._say("no")
        if isinstance(value, date):
            return self._say.format_field(value, "")
        if value in get_args(CrewRule):
            return self._say(str(value))
        if isinstance(value, tuple):
            return list_text(value, self._say.code)
        if isinstance(value, float):
            return rounded(value)
        return value

    def description(self, change: Change) -> str:
        """Tell a change in one line, as in "Duration: 5 → 8"."""
        kind = self.kind(change)
        has_no_values = change.old is change.new  # as when both are None
        if has_no_values or change.kind.startswith(_KINDS_WITHOUT_VALUES):
            return kind
        if change.kind in ("relation added", "relation removed"):
            return f"{kind}: {change.old or change.new}"
        return f"{kind}: {self._text(change.old)} → {self._text(change.new)}"

    def _text(self, value: ShownValue) -> str:
        if value is None:
            return "–"
        return self._say.format_field(self.value(value), "")


def list_text(items: Sequence[Need] | Sequence[Pause], language: str) -> str:
    """Write out an activity's needs or its pauses, as they are typed."""
    pauses = [item for item in items if isinstance(item, Pause)]
    if pauses:
        return pauses_text(pauses, language)
    return needs_text([item for item in items if isinstance(item, Need)], language)


def needs_text(needs: Sequence[Need], language: str) -> str:
    """Write out an activity's needs: "Crane x1, Pump x2 (last day)"."""
    texts = []
    for need in needs:
        text = f"{need.resource} x{need.units:g}"
        if need.part:
            text += f" ({part_text(need.part, language)})"
        texts.append(text)
    return ", ".join(texts)


def changes_page(report: Report, compared: PlanComparison) -> Page:
    """Make the Changes sheet."""
    say = report.say
    page = report.new_page("changes", say("Changes"))
    subtitle = say("Lengths are in days. An effect is worked out only near the critical path.")
    set_subtitle(page, subtitle)
    fields = _fields(say, compared)
    add_only_table(page, fields, compared.changes)
    if compared.changes:
        add_filter(page, len(fields))
    return page


def _fields(say: Language, compared: PlanComparison) -> list[Field]:
    words = ChangeWording(say, compared)
    id_width = fit_width(map(words.id, compared.changes), least=10, most=36)
    name_width = fit_width(map(words.name, compared.changes), least=20, most=50)

    def flag(change: Change) -> Value:
        return words.flags.get(change.flag)

    return [
        Field(say("Cause"), _CAUSE_WIDTH, look.TEXT, lambda change: words.causes[change.cause]),
        Field(say("Change"), _KIND_WIDTH, look.TEXT, words.kind),
        Field(say("ID"), id_width, look.PROSE, words.id),
        Field(say("Name"), name_width, look.PROSE, words.name),
        Field(say("Old"), _VALUE_WIDTH, look.PROSE, lambda change: words.value(change.old)),
        Field(say("New"), _VALUE_WIDTH, look.PROSE, lambda change: words.value(change.new)),
        Field(say("Effect on the finish"), _EFFECT_WIDTH, SIGNED, attrgetter("effect")),
        Field(say("Look at this"), _FLAG_WIDTH, look.PROSE.but(colour=look.CRITICAL), flag),
    ]
