"""What ties an imported plan to its file, so that an export can send that file back, edited."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import count
from typing import Literal, NamedTuple, TypeVar

from pn_excel.cells.text import folded, plain
from pn_excel.plan import Activity, Plan
from pn_excel.plan.resources import Need, WorkPart
from pn_excel.sheets.language import Language
from pn_excel.sheets.layout import ACTIVITIES, RESERVED_LATER_COLUMNS, SOURCE_PREFIX
from pn_excel.sheets.reading.choices import spellings
from pn_excel.sheets.reading.header import column_key_of
from pn_excel.sheets.reading.overlooked import resembles_input_title

Program = Literal["p6", "msproject"]
# The file's own key for each thing, by its kind and our name for it: ("task", ID), ("wbs", path).
# The entry ("id field",) is the field in which a Project file keeps activity IDs, if it has one.
FileKeys = dict[tuple[Hashable, ...], str]
Name = TypeVar("Name", bound=Hashable)

ACTUAL_COST = "Actual cost"
_LONGEST_TITLE = 100
_LEAST_UNITS = 0.001  # so that rounding to three places leaves no need of 0
# These have a meaning in a cell that lists an activity's needs.
_NEEDS_PUNCTUATION = r"[,;、\[\]()]"


class SourceField(NamedTuple):
    """The field of the file from which one of the planner's columns came."""

    kind: str  # "code", "field" or "note"
    key: str  # the file's key for the definition of that code, field or note
    data_type: str  # for a field alone: its data type in P6, or its name in Project


@dataclass
class Origin:
    """The P6 or Project file that a plan came from, and the file's key for each part of it."""

    program: Program
    text: str
    language: str
    project: str = ""
    file_keys: FileKeys = field(default_factory=dict)
    columns: dict[str, SourceField] = field(default_factory=dict)  # by title
    # For Project, by a task's key: the part of its cost that comes from resources.
    resource_costs: dict[str, float] = field(default_factory=dict)
    has_actual_costs: bool = True
    p6_xml: str = ""  # the file as it came, if `text` holds its tables
    encoding: str = ""  # of an .xer that was not plain ASCII
    # By a task's key, the units of each resource that its assignments state, whatever their dates.
    stated_units: dict[str, dict[str, float]] = field(default_factory=dict)
    shows_parts: bool = True  # False if the workbook was imported before needs had parts
    resource_only_calendars: set[str] = field(default_factory=set)  # that no activity works to
    # What Rename ID has called activities since, by their IDs at the import.
    current_ids: Mapping[str, str] = field(default_factory=dict)

    @property
    def titles(self) -> list[str]:
        """The titles of the planner's columns that go back into the file."""
        if self.has_actual_costs:
            return [ACTUAL_COST, *self.columns]
        return list(self.columns)

    @property
    def holds_ids(self) -> bool:
        """Whether the file keeps activity IDs. Project numbers by row, unless a field has IDs."""
        return self.program == "p6" or ("id field",) in self.file_keys

    def ids_by_task_key(self) -> dict[str, str]:
        """Our activity ID for each of the file's task keys."""
        ids = {}
        for (kind, *name), key in self.file_keys.items():
            if kind == "task":
                ids[key] = str(name[0])
        return ids

    def keep_columns(self, titles: Sequence[str]) -> None:
        """Forget the columns that are not in `titles`, which are those that the sheet still has.

        Deleting a column thus deletes nothing from the file.
        """
        kept = set(self.titles) & set(titles)
        self.has_actual_costs = ACTUAL_COST in kept
        self.columns = {title: source for title, source in self.columns.items() if title in kept}

    def add_column(self, title: str, kind: str, key: str, data_type: str) -> str:
        """Record a field of the file as a column of the planner's, and return the column's title.

        The title is unique, and Recompute will not take it for one of ours.
        """
        words = plain(title).replace(",", " ").split()
        title = " ".join(words)[:_LONGEST_TITLE] or "?"
        if _is_reserved(title):
            prefix = Language(self.language)(SOURCE_PREFIX)
            title = f"{prefix}: {title}"
        title = _numbered_apart(title, set(map(folded, self.columns)))
        self.columns[title] = SourceField(kind, key, data_type)
        return title

    def add_stated_units(self, task_key: str, resource: str, units: float) -> None:
        """Record the units that one assignment states."""
        by_resource = self.stated_units.setdefault(task_key, {})
        by_resource[resource] = by_resource.get(resource, 0) + units

    def add_resource(self, name: str, key: str) -> str:
        """Record a resource of the file, and return a unique name that a list of needs can hold."""
        taken = set()
        for kind, *known_name in self.file_keys:
            if kind == "resource":
                taken.add(folded(str(known_name[0])))
        words = re.sub(_NEEDS_PUNCTUATION, " ", plain(name)).split()
        name = _numbered_apart(" ".join(words) or f"R{key}", taken)
        self.file_keys["resource", name] = key
        return name


def _is_reserved(title: str) -> bool:
    """Whether the reader would take `title` for one of our columns, or for no title at all."""
    if column_key_of(title, ACTIVITIES) or resembles_input_title(title) or not folded(title):
        return True
    return any(
        folded(title) in spellings(column.title, column.synonyms)
        for column in RESERVED_LATER_COLUMNS
    )


def _numbered_apart(wanted: str, taken: set[str]) -> str:
    """Add " #2", " #3" and so on to `wanted`, until its folded form is not in `taken`."""
    name = wanted
    number = 1
    while folded(name) in taken:
        number += 1
        name = f"{wanted} #{number}"
    return name


@dataclass
class ExtraFields:
    """What an imported activity brings besides its dates: resources, costs and own cells.

    Own cells are those in the planner's own columns, which the layout does not declare.
    """

    # Units, by resource and by the part of the activity.
    needs: dict[tuple[str, WorkPart | None], float] = field(default_factory=dict)
    own_cells: dict[str, str | float | date] = field(default_factory=dict)  # cells, by title
    cost: float = 0
    actual_cost: float = 0
    priority: float | None = None
    physical_percent: float | None = None

    def add_need(self, need: Need) -> int:
        """Add a need to any for the same resource and part. Gives its rank among the resource's."""
        key = (need.resource, need.part)
        self.needs[key] = self.needs.get(key, 0) + need.units
        parts = [part for resource, part in self.needs if resource == need.resource]
        return parts.index(need.part)

    def applied_to(self, activity: Activity) -> Activity:
        """Return a copy of `activity` with these fields, rounded."""
        needs = tuple(
            Need(resource, rounded_units(units), part)
            for (resource, part), units in self.needs.items()
            if units > 0
        )
        own_cells = dict(self.own_cells)
        if self.actual_cost:
            own_cells[ACTUAL_COST] = round(self.actual_cost, 2)
        cost = round(self.cost, 2) if self.cost > 0 else None
        return replace(
            activity,
            needs=needs,
            own_cells=own_cells or None,
            cost=cost,
            priority=self.priority,
            physical_percent=self.physical_percent,
        )


def rounded_units(units: float) -> float:
    """Round the units of a need to three places, but not to 0."""
    return max(_LEAST_UNITS, round(units, 3))


def shown_percent(percent: float, activity: Activity) -> float | None:
    """The Physical percent to show. Finished work needs none, nor does work that has not begun."""
    if activity.actual_finish or not (activity.actual_start or percent > 0):
        return None
    return round(min(100.0, max(0.0, percent)), 2)


def own_titles(origin: Origin, plan: Plan) -> list[str]:
    """The titles of the file's columns in which at least one activity has a value."""
    filled: set[str] = set()
    for activity in plan.activities:
        filled.update(activity.own_cells or ())
    return [title for title in origin.titles if title in filled]


class Keys:
    """Gives an export the file's key for a thing that came from it, and a new key for any other.

    New keys are numbers above all those in `used`. With no `origin`, every key is new.

    Attributes:
        columns: The file's field for each of the planner's columns that goes back, by title.
        is_imported: Whether the plan came from a file. Only then are costs written.
        holds_ids: Whether the file keeps activity IDs.
    """

    def __init__(self, origin: Origin | None = None, used: Iterable[str] = ()) -> None:
        highest = max((int(key) for key in used if key.isdecimal()), default=0)
        self._numbers = count(highest + 1)
        self._known = dict(origin.file_keys) if origin else {}
        self._resource_costs = origin.resource_costs if origin else {}
        self._has_actual_costs = origin is not None and origin.has_actual_costs
        self.columns: Mapping[str, SourceField] = origin.columns if origin else {}
        self.is_imported = origin is not None
        self.holds_ids = origin is None or origin.holds_ids

    def __call__(self, *name: Hashable) -> str:
        """The key of a thing, as in keys("task", "A10"). It is made on first use."""
        key = self._known.get(name)
        if key:
            return key
        return self._known.setdefault(name, str(next(self._numbers)))

    def get(self, otherwise: str, *name: Hashable) -> str:
        """The key of a thing if it has one, or else `otherwise`. No key is made."""
        return self._known.get(name, otherwise)

    def rename(self, kind: str, old_names: Iterable[Name], pairs: Mapping[Name, Name]) -> None:
        """Move the keys of one kind of thing from old names to new, as `pairs` says.

        The other `old_names` lose their keys, so whatever bears one from now on is a new thing.
        """
        moved: FileKeys = {(kind, new): self(kind, old) for old, new in pairs.items()}
        for name in old_names:
            self._known.pop((kind, name), None)
        self._known |= moved

    def actual_cost(self, activity: Activity) -> float | None:
        """The actual cost to write, or None if its column is gone or its cell holds no number."""
        cell = (activity.own_cells or {}).get(ACTUAL_COST, 0)
        if self._has_actual_costs and isinstance(cell, int | float):
            return cell
        return None

    def fixed_cost(self, activity: Activity) -> float | None:
        """The part of the cost that does not come from resources. None if no costs are written."""
        if not self.is_imported:
            return None
        from_resources = self._resource_costs.get(self("task", activity.id), 0)
        return round((activity.cost or 0) - from_resources, 2)
