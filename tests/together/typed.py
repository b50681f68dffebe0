"""A plan as its planner typed it. The generator makes one, and the checkers judge by it."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

# A date, or in a plan with no dates a day number.
Day = date | int

HARD_DATES = ("mandatory start", "mandatory finish", "manual start")
DO_NOT_MOVE = 1000


class Week(NamedTuple):
    """A calendar's usual week. A shift's hours count from the midnight before it begins."""

    days_text: str
    hours_text: str
    weekdays: tuple[int, ...]
    shifts: tuple[tuple[int, int], ...]


_OFFICE_TEXT = "08:00-12:00, 13:00-17:00"
_OFFICE_HOURS = ((8, 12), (13, 17))
WEEKS = {
    "Office": Week("Mon-Fri", _OFFICE_TEXT, (0, 1, 2, 3, 4), _OFFICE_HOURS),
    "Six": Week("Mon-Sat", _OFFICE_TEXT, (0, 1, 2, 3, 4, 5), _OFFICE_HOURS),
    "Seven": Week("Mon-Sun", _OFFICE_TEXT, (0, 1, 2, 3, 4, 5, 6), _OFFICE_HOURS),
    "Early": Week("Mon-Fri", "06:00-14:00", (0, 1, 2, 3, 4), ((6, 14),)),
    "Night": Week("Mon-Fri", "22:00-06:00", (0, 1, 2, 3, 4), ((22, 30),)),
    "Long": Week("Mon-Thu", "07:00-17:00", (0, 1, 2, 3), ((7, 17),)),
}


class Holiday(NamedTuple):
    """A day off on one calendar, or with no calendar on all."""

    day: date
    calendar: str | None


class Part(NamedTuple):
    """The days of an activity's work on which it needs a resource."""

    kind: str  # "first", "last" or "day"
    days: int  # how many, or for "day" which one


class Need(NamedTuple):
    """The units of a resource that an activity needs, throughout or for a part."""

    resource: str
    units: int
    part: Part | None = None


class Pause(NamedTuple):
    """A stated pause of so many working days, after so many days of work."""

    after: int
    days: int


class Shortage(NamedTuple):
    """Days on which there are fewer units of a resource than usual."""

    first: Day
    last: Day
    units: int


@dataclass
class Resource:
    """A resource with its limit."""

    name: str
    units: int
    calendar: str | None = None
    shortage: Shortage | None = None
    arrives: Day | None = None  # there is none of it before this day
    cost_per_day: int | None = None


@dataclass
class Link:
    """A relation, whose lags are working days. An elapsed one has only a minimum."""

    predecessor: str
    successor: str
    type: str = "FS"
    min_lag: int = 0
    max_lag: int | None = None
    is_elapsed: bool = False
    is_on_relations_sheet: bool = False


@dataclass
class Activity:
    """A row of the Activities sheet that is not a heading."""

    id: str
    duration: float
    heading: str | None = None
    calendar: str | None = None
    is_interruptible: bool = False
    is_level_of_effort: bool = False
    constraint: str | None = None
    constraint_day: Day | None = None
    needs: list[Need] = field(default_factory=list)
    pauses: list[Pause] = field(default_factory=list)
    priority: int | None = None
    cost: int | None = None
    crash_duration: float | None = None
    actual_start: date | None = None
    actual_finish: date | None = None
    remaining: float | None = None
    percent_complete: int | None = None
    physical_percent: int | None = None
    actual_cost: int | None = None
    estimate: float | None = None  # all three estimates, so a range of no width
    crew: str | None = None
    output_per_day: int | None = None  # if given, a quantity is typed in place of the duration

    @property
    def days_left(self) -> float:
        """The working days that are still to do."""
        if self.actual_finish:
            return 0
        if self.remaining is not None:
            return self.remaining
        return self.duration * (1 - (self.percent_complete or 0) / 100)

    @property
    def pauses_to_come(self) -> list[Pause]:
        """The pauses in what is left, each after so much of that. The last may be at its end."""
        done = self.duration - self.days_left
        return [
            Pause(min(after - done, self.days_left), days)
            for after, days in self.pauses
            if after > done or not self.actual_start
        ]


@dataclass
class TypedPlan:
    """Everything on the input sheets. The first calendar is the project's."""

    activities: list[Activity]
    links: list[Link] = field(default_factory=list)
    resources: list[Resource] = field(default_factory=list)
    calendars: list[str] = field(default_factory=list)
    holidays: list[Holiday] = field(default_factory=list)
    start: date | None = None
    data_date: date | None = None
    deadline: Day | None = None
    rules: str = "standard"
    lag_calendar: str = "predecessor"
    moves_work_to_data_date: bool = False
    has_progress_override: bool = False
    has_bars_beside: bool = False
    default_range: str | None = "none"
    crews: str | None = None

    def members(self, name: str) -> list[Activity]:
        """The activity with this ID, or those under the heading with it."""
        return [activity for activity in self.activities if name in (activity.id, activity.heading)]
