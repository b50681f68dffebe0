"""Activities, relations and the plan that holds them."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date, datetime
from typing import Literal

from pn_excel.plan.calendar import Calendar
from pn_excel.plan.problem import Place, Source
from pn_excel.plan.resources import Handover, Need, Order, Resource, Spell
from pn_excel.plan.span import Length

RELATION_TYPES = ("FS", "SS", "FF", "SF")

ActivityType = Literal["task", "start milestone", "finish milestone", "level of effort"]
LagCalendar = Literal["predecessor", "successor", "project", "24-hour"]
RuleSet = Literal["standard", "P6", "Microsoft Project"]
ConstraintType = Literal[
    "start on",
    "start no earlier than",
    "start no later than",
    "finish on",
    "finish no earlier than",
    "finish no later than",
    "mandatory start",
    "mandatory finish",
    "as late as possible",
    "resume no earlier than",
    "manual start",
    "expected finish",
]

# A date means that whole day, a datetime that minute, and a number working days from the project start.
When = date | datetime | float
# A row's cells in the planner's own columns, by title. No date depends on them.
Own = Mapping[str, str | float | date]


@dataclass(frozen=True, slots=True)
class Constraint:
    type: ConstraintType
    when: When | None = None
    _on_heading: bool = field(default=False, kw_only=True, compare=False, repr=False)  # where it was typed
    _resource: str = field(default="", kw_only=True, compare=False, repr=False)  # for which levelling set it


@dataclass(frozen=True, slots=True)
class Activity:
    """Continuous: finish - start = duration. Interruptible: finish - start >= duration."""

    id: str
    duration: Length
    name: str = ""
    _: KW_ONLY
    interruptible: bool | None = None  # None follows the plan
    from_node: str = ""
    to_node: str = ""
    type: ActivityType = "task"
    wbs: tuple[str, ...] = ()  # the codes of its headings, outermost first
    calendar: str = ""
    constraints: tuple[Constraint, ...] = ()
    actual_start: date | None = None
    actual_finish: date | None = None
    remaining: Length | None = None
    percent_complete: float | None = None
    cost: float | None = None
    crash_duration: Length | None = None
    crash_cost_per_day: float | None = None
    source: Source | None = field(default=None, compare=False, repr=False)
    _own: Own | None = field(default=None, compare=False, repr=False)
    _needs: tuple[Need, ...] = field(default=(), compare=False, repr=False)
    _spells: tuple[Spell, ...] = field(default=(), compare=False, repr=False)  # where levelling has placed its pauses

    @property
    def label(self) -> str:
        """How a message names it."""
        return f"{self.name} ({self.id})" if self.name and self.name != self.id else self.id


@dataclass(frozen=True, slots=True)
class Relation:
    """min_lag <= gap <= max_lag, where the gap runs from the end of the predecessor that the type's first letter
    names to the end of the successor that its second names.

    A maximum alone implies no minimum. With neither, the minimum is 0.
    """

    predecessor: str
    successor: str
    type: str = "FS"
    min_lag: Length | None = None
    max_lag: Length | None = None
    source: Source | None = field(default=None, kw_only=True, compare=False, repr=False)
    # The relation as it was typed, where that was on a heading and this is its share for two activities.
    _on_heading: "Relation | None" = field(default=None, kw_only=True, compare=False, repr=False)
    _handover: Handover | None = field(default=None, kw_only=True, compare=False, repr=False)  # if levelling set it

    @property
    def least_lag(self) -> Length | None:
        """The minimum that applies."""
        return 0 if self.min_lag is None and self.max_lag is None else self.min_lag

    @property
    def label(self) -> str:
        return f"{self.predecessor} → {self.successor} {self.type}"


@dataclass(frozen=True, slots=True)
class Heading:
    """The name of a WBS branch. Its constraints, and relations typed on its `id`, apply to all under it."""

    wbs: tuple[str, ...]
    name: str
    id: str = field(default="", compare=False, repr=False)
    constraints: tuple[Constraint, ...] = field(default=(), compare=False, repr=False)
    source: Source | None = field(default=None, compare=False, repr=False)
    own: Own = field(default_factory=dict, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Plan:
    """Everything that decides a schedule. With no `start`, results are day numbers."""

    activities: Sequence[Activity]
    relations: Sequence[Relation] = ()
    _: KW_ONLY
    name: str = ""
    start: date | None = None
    interruption: bool = False
    least_interruption: bool = False  # any activity that is not marked continuous pauses, but only where that helps
    calendars: Sequence[Calendar] = ()
    calendar: str = ""  # the project calendar's name; by default the first
    lag_calendar: LagCalendar = "predecessor"
    data_date: date | None = None
    rules: RuleSet = "standard"
    move_to_data_date: bool = False  # this and the next four switch a rule on, whatever the set
    open_ends_critical: bool = False
    progress_override: bool = False
    lag_from_actual_start: bool = False
    p6_calendar_rules: bool = False
    deadline: When | None = None
    headings: Sequence[Heading] = ()
    baseline: Mapping[str, tuple[When, When]] = field(default_factory=dict)  # start and finish, by ID
    indirect_cost_per_day: float | None = None
    places: Mapping[str, Place] = field(default_factory=dict, compare=False, repr=False)  # of the settings
    _resources: Sequence[Resource] = field(default=(), compare=False, repr=False)
    _order: Order | None = field(default=None, compare=False, repr=False)  # as levelled

    @property
    def actual_dates(self) -> list[date]:
        return [when for each in self.activities for when in (each.actual_start, each.actual_finish) if when]

    @property
    def project_calendar(self) -> Calendar:
        named = (calendar for calendar in self.calendars if calendar.name == self.calendar)
        return next(named, self.calendars[0] if self.calendars else Calendar())
