"""The Locations sheet, and where along it each activity's Location lies.

Recompute reads neither. A workbook may have a sheet or a column of its own with these titles, and
only the commands that need them say what they cannot read.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from pn_excel.cells.chainages import Chainage, chainage_of, chainages_of, possible_ends, split_side
from pn_excel.cells.text import Unreadable, as_text, name_key, plain
from pn_excel.plan import Activity, Place, Problem
from pn_excel.plan.locations import Location, Route, Stretch
from pn_excel.plan.natural_order import text_key
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.layout import LOCATIONS
from pn_excel.sheets.reading.finder import SheetFinder
from pn_excel.sheets.reading.rows import Rows
from pn_excel.sheets.reading.settings import Settings
from pn_excel.sheets.reading.stations import Stations

_NUMBERED_NAME = re.compile(r"(?P<before>\D*)\d+(?P<after>\D*)")
_NUMBER_AND_REST = re.compile(r"(?P<number>\d+)(?P<rest>\D*)")


class Placing(NamedTuple):
    """The route of a job, and the stretch of each activity that has one, by its ID."""

    route: Route
    stretches: Mapping[str, Stretch]
    problems: Sequence[Problem]  # warnings and notes


class _TypedLocation(NamedTuple):
    """A row of Locations, before the pitch of its stations is known."""

    location: Location  # with no chainages yet
    ends: tuple[Chainage, Chainage] | None


class _Reading(NamedTuple):
    """What an activity's Location says. One that cannot be read has no ends of either kind."""

    named: tuple[int, int] | None = None  # the indexes of its first and its last location
    chainages: tuple[Chainage, Chainage] | None = None
    side: str = ""


def find_locations_sheet(cells: Cells) -> Rows | None:
    """Find the table of locations. Faults in its cells go to the `problems` of the result."""
    return SheetFinder(cells, [], (LOCATIONS,)).later_sheet(LOCATIONS, [])


def locations_text(cells: Cells) -> str:
    """Write out what the Locations sheet says, so that a change to it can be noticed."""
    rows = find_locations_sheet(cells)
    typed = _typed_locations(rows) if rows else []
    return repr([(row.location.name, row.ends) for row in typed])


def read_locations(cells: Cells, settings: Settings, warnings: list[Problem]) -> list[Location]:
    """List the rows of Locations in their order, or none if there is no such sheet."""
    rows = find_locations_sheet(cells)
    if rows is None:
        return []
    typed = _typed_locations(rows)
    warnings += rows.problems
    stations = Stations(_chainages_among(row.ends for row in typed), settings)
    return [_measured(row, stations, []) for row in typed]


def place_activities(cells: Cells, settings: Settings, activities: Sequence[Activity]) -> Placing:
    """Read the route, and find each activity on it.

    With no Locations sheet, the route is made of the chainages or the names that activities have.
    """
    rows = find_locations_sheet(cells)
    typed: list[_TypedLocation] = []
    problems: list[Problem] = []
    if rows:
        typed = _typed_locations(rows)
        problems += rows.problems
    texts = list(dict.fromkeys(activity.location for activity in activities if activity.location))
    if not typed and (names := _implied_names(texts)):
        typed = [_TypedLocation(Location(name), None) for name in names]
        problems.append(Problem("locations_implied", values={"subjects": names}, severity="note"))

    indexes = {name_key(row.location.name): index for index, row in enumerate(typed)}
    readings = {text: _reading_of(text, indexes) for text in texts}
    all_ends = [*(row.ends for row in typed), *(reading.chainages for reading in readings.values())]
    stations = Stations(_chainages_among(all_ends), settings)
    problems += stations.warnings()
    route = Route([_measured(row, stations, problems) for row in typed], stations.notation)

    stretches, warnings = _stretches_of(activities, readings, route, stations)
    return Placing(route, stretches, problems + warnings)


def _stretches_of(
    activities: Sequence[Activity],
    readings: Mapping[str, _Reading],
    route: Route,
    stations: Stations,
) -> tuple[dict[str, Stretch], list[Problem]]:
    """Give the stretch of each activity by its ID, and a warning for each kind that has none."""
    stretches = {}
    unplaced: dict[str, list[Activity]] = defaultdict(list)  # by the key of the warning
    for activity in activities:
        if not activity.location:
            continue
        try:
            stretches[activity.id] = _stretch_of(readings[activity.location], route, stations)
        except Unreadable as fault:
            unplaced[fault.key].append(activity)
    return stretches, [_warning_about(key, left_off) for key, left_off in unplaced.items()]


def named_range(text: str, locations: Sequence[Location]) -> range | None:
    """Give the indexes along a name or a stretch of names, in its direction. None if unknown."""
    indexes = {name_key(location.name): index for index, location in enumerate(locations)}
    ends = _named_ends(text, indexes)
    if ends is None:
        return None
    first, last = ends
    step = 1 if first <= last else -1
    return range(first, last + step, step)


def _typed_locations(rows: Rows) -> list[_TypedLocation]:
    """Read each row that has a name. Of two with one name, the second is left out."""
    typed: dict[str, _TypedLocation] = {}
    for row in rows:
        name = rows.value(row, "name", as_text, "warning")
        if not name:
            rows.report(row, "name", "location_unnamed", "warning")
        elif name_key(name) in typed:
            rows.report(row, "name", "location_doubled", "warning", name=name)
        else:
            location = Location(name, source=rows.source(row))
            typed[name_key(name)] = _TypedLocation(location, _typed_ends(rows, row))
    return list(typed.values())


def _typed_ends(rows: Rows, row: int) -> tuple[Chainage, Chainage] | None:
    """Read From and To. With only one of them, the location is a point."""
    ends = []
    for key in ("start", "end"):
        text = rows.value(row, key, as_text, "warning")
        if not text:
            continue
        chainage = chainage_of(text)
        if chainage is None:
            rows.report(row, key, "not_a_chainage", "warning", text=text)
            return None
        ends.append(chainage)
    if not ends:
        return None
    return ends[0], ends[-1]


def _chainages_among(all_ends: Iterable[tuple[Chainage, Chainage] | None]) -> list[Chainage]:
    chainages: list[Chainage] = []
    for ends in all_ends:
        chainages += ends or ()
    return chainages


def _measured(typed: _TypedLocation, stations: Stations, problems: list[Problem]) -> Location:
    """Give a location its chainages, now that the pitch is known."""
    location = typed.location
    if typed.ends is None:
        return location
    try:
        start, end = map(stations.distance, typed.ends)
    except Unreadable as fault:
        values = {"text": location.name, "subjects": [location.name]}
        problems.append(Problem.at(location.source, "start", fault.key, "warning", **values))
        return location
    return location._replace(start=start, end=end)


def _implied_names(texts: Sequence[str]) -> list[str]:
    """List the names that stand in for a Locations sheet, or none if chainages will do."""
    chainage_count = sum(map(_is_plainly_chainage, texts))
    if chainage_count * 2 >= len(texts):
        return []
    names: dict[str, str] = {}
    for text in texts:
        if not _is_plainly_chainage(text):
            names.setdefault(name_key(text), text)
    singles = [name for name in names.values() if not _is_between_names(name, names)]
    patterns = {re.sub(r"\d+", "#", name_key(name)) for name in singles}
    if len(patterns) == 1:  # they differ only in their numbers
        singles.sort(key=lambda name: text_key(plain(name)))
    return singles


def _is_plainly_chainage(text: str) -> bool:
    """Whether a text is a chainage or a stretch, and could not be a name such as 3 or No.3."""
    place, _ = split_side(text)
    ends = chainages_of(place)
    if ends is None:
        return False
    first, last = ends
    has_offset = first.stations is not None and "+" in plain(text)
    return first != last or first.has_kilometres or has_offset


def _is_between_names(text: str, names: Mapping[str, object]) -> bool:
    pairs = possible_ends(text)
    return any(name_key(first) in names and name_key(last) in names for first, last in pairs)


def _named_ends(text: str, indexes: Mapping[str, int]) -> tuple[int, int] | None:
    """Find the first and the last location that a text names, or None if it names none."""
    if name_key(text) in indexes:
        return indexes[name_key(text)], indexes[name_key(text)]
    for typed_ends in possible_ends(text):
        for first, last in (typed_ends, _written_out(*typed_ends)):
            if name_key(first) in indexes and name_key(last) in indexes:
                return indexes[name_key(first)], indexes[name_key(last)]
    return None


def _written_out(first: str, last: str) -> tuple[str, str]:
    """Give both ends the words that only one has: "Span 1 to 5", or "第1～5径間"."""
    first_parts = _NUMBERED_NAME.fullmatch(first)
    last_parts = _NUMBER_AND_REST.fullmatch(last)
    if first_parts is None or last_parts is None:
        return first, last
    if not first_parts["after"]:
        first += last_parts["rest"]
    return first, first_parts["before"] + last


def _reading_of(text: str, indexes: Mapping[str, int]) -> _Reading:
    """Read a Location as it stands, or else as one that names a side. Names win over chainages."""
    for place, side in ((text, ""), split_side(text)):
        if named := _named_ends(place, indexes):
            return _Reading(named=named, side=side)
        if chainages := chainages_of(place):
            return _Reading(chainages=chainages, side=side)
    return _Reading()


def _stretch_of(reading: _Reading, route: Route, stations: Stations) -> Stretch:
    """Place a Location on the route. Raises Unreadable if it has no place there."""
    if reading.named:
        return route.stretch_over(*reading.named)._replace(side=reading.side)
    if reading.chainages is None:
        raise Unreadable("location_unknown")
    stretch = route.stretch_between(*map(stations.distance, reading.chainages))
    if stretch is None:
        raise Unreadable("location_off_route")
    return stretch._replace(side=reading.side)


def _warning_about(key: str, activities: Sequence[Activity]) -> Problem:
    """Make one warning for activities that are left off for one reason. It quotes the first."""
    first = activities[0]
    place = first.source.place("location") if first.source else Place()
    values = {"text": first.location, "subjects": [activity.id for activity in activities]}
    return Problem(key, place, values, "warning")
