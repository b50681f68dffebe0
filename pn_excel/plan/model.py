"""Activities, relations and the plan that holds them.

Two of these records are equal when they say the same thing. Only the cells that they were read
from, `source` and `places`, are left out of the comparison.
"""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date, datetime
from typing import Literal, NamedTuple

from pn_excel.plan.calendar import Calendar
from pn_excel.plan.problem import Place, Source
from pn_excel.plan.resources import Handover, LevelledOrder, Need, Resource, WorkInterval
from pn_excel.plan.span import Length

RELATION_TYPES = ("FS", "SS", "FF", "SF")
# Priorities run from 0 up, as in Microsoft Project. Levelling does not move work of the highest.
USUAL_PRIORITY = 500
HIGHEST_PRIORITY = 1000

ActivityType = Literal["task", "start milestone", "finish milestone", "level of effort"]
LagCalendar = Literal["predecessor", "successor", "project", "24-hour"]
RuleSet = Literal["standard", "P6", "Microsoft Project"]
CrewRule = Literal["may wait", "wait least", "never wait"]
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

# A date means that whole day, a datetime that minute, and a number working days from the project
# start.
When = date | datetime | float
# A row's cells in the planner's own columns, by title. No date depends on them.
OwnCells = Mapping[str, str | float | date]


@dataclass(frozen=True, slots=True)
class Constraint:
    """A limit on the dates of one activity. `when` is None for "as late as possible"."""

    type: ConstraintType
    when: When | None = None
    _: KW_ONLY
    # Whether it was typed on a heading above the activity, and not on the activity's own row.
    from_heading: bool = False
    # If levelling set it, the resource whose availability it respects.
    resource: str = ""


class Pause(NamedTuple):
    """A stated break in an activity, which Microsoft Project calls a split.

    It moves with the activity, and is no part of its duration. Both lengths count on the activity's
    calendar, so `Pause(2, 3)` is three days off after two days of work.
    """

    after: Length  # the work before it, from the activity's start
    length: Length


@dataclass(frozen=True, slots=True)
class Activity:
    """A piece of work or a milestone.

    Continuous work keeps finish - start = duration. Interruptible work keeps
    finish - start >= duration.
    """

    id: str
    duration: Length
    name: str = ""
    _: KW_ONLY
    interruptible: bool | None = None  # None follows the plan
    # The events that it runs between, in a plan that is typed as an arrow (PERT) network.
    from_node: str = ""
    to_node: str = ""
    type: ActivityType = "task"
    wbs: tuple[str, ...] = ()  # the codes of its headings, outermost first
    calendar: str = ""  # its name, or "" for the project calendar
    constraints: tuple[Constraint, ...] = ()
    actual_start: date | None = None
    actual_finish: date | None = None
    remaining: Length | None = None
    percent_complete: float | None = None
    # The share of the work that is done, for earned value. No date depends on it.
    physical_percent: float | None = None
    cost: float | None = None
    crash_duration: Length | None = None
    crash_cost_per_day: float | None = None
    needs: tuple[Need, ...] = ()
    priority: float | None = None  # for levelling. None is USUAL_PRIORITY.
    pauses: tuple[Pause, ...] = ()  # with any still to come, it pauses nowhere else
    # If levelling has placed pauses in it, the intervals in which it works.
    work_intervals: tuple[WorkInterval, ...] = ()
    quantity: float | None = None  # of work, counted in `unit`
    unit: str = ""
    output_per_day: float | None = None
    # Whether Duration was blank, so that `duration` is the quantity over the output per day.
    is_duration_from_quantity: bool = False
    location: str = ""  # as typed: a place, or a stretch between two chainages
    crew: str = ""  # it moves dates only if the plan's `crews` is set
    # A mapping has no hash, and an activity must be able to go into a set.
    own_cells: OwnCells | None = field(default=None, hash=False)
    source: Source | None = field(default=None, compare=False, repr=False)

    @property
    def label(self) -> str:
        """How a message names the activity: "Pour (A)", or just "A"."""
        if self.name and self.name != self.id:
            return f"{self.name} ({self.id})"
        return self.id


@dataclass(frozen=True, slots=True)
class Relation:
    """A link between two activities, which keeps min_lag <= gap <= max_lag.

    The type's letters say where the gap is measured. For FS it runs from the predecessor's finish
    to the successor's start.

    A maximum alone implies no minimum. With neither, the minimum is 0.
    """

    predecessor: str
    successor: str
    type: str = "FS"
    min_lag: Length | None = None
    max_lag: Length | None = None
    _: KW_ONLY
    # A relation typed on a heading becomes one for each activity under it. Those hold the original.
    heading_relation: "Relation | None" = None
    # If levelling added the relation, the handover that it enforces.
    handover: Handover | None = None
    # If it stands for a crew going on to its next activity, that crew. Only the engine adds these.
    crew: str = ""
    source: Source | None = field(default=None, compare=False, repr=False)

    @property
    def is_typed(self) -> bool:
        """Whether the planner stated it as a relation. Levelling and crews add others."""
        return self.handover is None and not self.crew

    @property
    def least_lag(self) -> Length | None:
        """The minimum lag that applies: 0 with no lag at all, and None with a maximum alone."""
        if self.min_lag is None and self.max_lag is None:
            return 0
        return self.min_lag

    @property
    def label(self) -> str:
        """How a message names the relation: "A → B FS"."""
        return f"{self.predecessor} → {self.successor} {self.type}"


@dataclass(frozen=True, slots=True)
class Heading:
    """The row that names a WBS branch.

    Its constraints, and the relations typed on its `id`, apply to the activities under it.
    """

    wbs: tuple[str, ...]
    name: str
    id: str = ""
    constraints: tuple[Constraint, ...] = ()
    source: Source | None = field(default=None, compare=False, repr=False)
    own_cells: OwnCells = field(default_factory=dict, hash=False)
    quantity: float | None = None  # of the whole branch, counted in `unit`
    unit: str = ""


@dataclass(frozen=True, slots=True)
class Plan:
    """Everything that decides a schedule. With no `start`, results are day numbers."""

    activities: Sequence[Activity]
    relations: Sequence[Relation] = ()
    _: KW_ONLY
    name: str = ""
    start: date | None = None
    interruption: bool = False  # whether an activity may pause if its own row does not say
    # Any activity that is not marked continuous may pause, but only where that shortens the job.
    least_interruption: bool = False
    # If set, each crew does its activities one at a time, in the order of their rows.
    crews: CrewRule | None = None
    round_durations_up: bool = False  # whether those from quantities were rounded to whole days
    calendars: Sequence[Calendar] = ()
    calendar: str = ""  # the project calendar's name; by default the first
    lag_calendar: LagCalendar = "predecessor"
    data_date: date | None = None
    rules: RuleSet = "standard"
    # Each of these five switches one rule on, whatever the rule set.
    move_to_data_date: bool = False
    open_ends_critical: bool = False
    progress_override: bool = False
    lag_from_actual_start: bool = False
    p6_calendar_rules: bool = False
    deadline: When | None = None
    headings: Sequence[Heading] = ()
    # The stored start and finish, by activity ID.
    baseline: Mapping[str, tuple[When, When]] = field(default_factory=dict)
    # The costs stored with the baseline, by activity ID. An older baseline has none.
    baseline_costs: Mapping[str, float] = field(default_factory=dict)
    # The pauses in the baseline's work, by activity ID. Each has its beginning and its end, in days
    # of the activity's calendar from its stored start.
    baseline_pauses: Mapping[str, Sequence[tuple[float, float]]] = field(default_factory=dict)
    indirect_cost_per_day: float | None = None
    resources: Sequence[Resource] = ()
    levelled_order: LevelledOrder | None = None
    # The cell of each setting, by its key.
    places: Mapping[str, Place] = field(default_factory=dict, compare=False, repr=False)

    @property
    def actual_dates(self) -> list[date]:
        """Every actual start and actual finish that is recorded."""
        dates = []
        for activity in self.activities:
            if activity.actual_start:
                dates.append(activity.actual_start)
            if activity.actual_finish:
                dates.append(activity.actual_finish)
        return dates

    @property
    def project_calendar(self) -> Calendar:
        """The calendar that `calendar` names, or else the first, or else the standard one."""
        for calendar in self.calendars:
            if calendar.name == self.calendar:
                return calendar
        if self.calendars:
            return self.calendars[0]
        return Calendar()
