"""The Resources column of Activities, which says what each activity needs: Crane, Fixers x4.

A need may end with a part of the work in brackets, which work_parts.py reads: Pump (last day).
A workbook may use a column of this name for its own ends, so nothing here is an error.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from itertools import islice

from pn_excel.cells.text import as_text, is_nothing, plain, split_list
from pn_excel.plan import Activity, Place, Problem
from pn_excel.plan.resources import Need, Resource, WorkPart
from pn_excel.sheets.reading.later_columns import find_later_column
from pn_excel.sheets.reading.resources import resource_key
from pn_excel.sheets.reading.rows import Rows
from pn_excel.sheets.reading.work_parts import part_text, parts_of, resembles_part

_UNITS = r"(?P<units>\d{1,6}(?:,\d{1,3}|\.\d{1,9})?|\.\d{1,3})"  # 4, 0.5, 0,5, .5
# In these forms the number is surely an amount.
_SURE_AMOUNTS = (
    # Fixers[400%], Fixers (4)
    re.compile(rf"(?P<name>.+?) ?[\[(] ?{_UNITS} ?(?P<percent>%)? ?[\])]", re.IGNORECASE),
    # Fixers x4, Fixers: 400%, 鉄筋工×4人
    re.compile(rf"(?P<name>.+?)(?: x| ?[×*:=]) ?{_UNITS}(?P<percent>%)?[人名台]?", re.IGNORECASE),
    # 4 x Fixers
    re.compile(rf"{_UNITS}(?: ?[×*] ?| ?x )(?P<name>.+)", re.IGNORECASE),
    # 鉄筋工4人
    re.compile(rf"(?P<name>.+?) ?{_UNITS}[人名台]", re.IGNORECASE),
)
# In these it is one only for a resource on the sheet, since "Gang 2" may be a name.
_POSSIBLE_AMOUNTS = (
    re.compile(rf"{_UNITS} (?P<name>.+)", re.IGNORECASE),  # 4 Fixers
    re.compile(rf"(?P<name>.+?) ?x?{_UNITS}", re.IGNORECASE),  # Fixers 4
)
_SEPARATOR = re.compile(
    r"""
      [;、\n]
    | ,(?!\d)
    | ,(?!\d+\ ?[%\])]) (?<!x\d,)       # before a digit too, but not in [0,5], 12,5% or x0,5
    """,
    re.VERBOSE,
)
_CONJUNCTION = re.compile(r"[+/&・]| and ", re.IGNORECASE)  # as in "Crane + Pump"
_NUMBERED_NAME = re.compile(r"(?P<name>.+?) ?\d+")  # Crane 2
_BRACKETS = re.compile(r"\((?P<inside>[^()]{1,200})\)")
# Pump x2 (last day), Pump (last day) x2, Pump [last day]
_WITH_BRACKETS = re.compile(
    r"(?P<name>.+?) ?[(\[](?P<inside>[^()\[\]]{1,200})[)\]](?P<amount> ?[x×*] ?[\d.,]+[%人名台]?)?",
    re.IGNORECASE,
)

_MOST_NAMES_CHECKED = 200
_LEAST_LIKENESS = 0.75  # of a misspelt name to the right one, by difflib's measure


def with_needs(
    activities: Sequence[Activity], rows: Rows, resources: Sequence[Resource]
) -> list[Activity]:
    """Give each activity its needs, and warn of the names that may be slips."""
    column = find_later_column(rows, "needs")
    if column is None:
        return list(activities)
    reader = _NeedsReader(resources)
    completed = []
    for activity in activities:
        source = activity.source
        cell = rows.grid.rows[source.row - 1][column] if source else ""
        if source and isinstance(cell, str) and not is_nothing(cell):
            source = source._replace(columns={**source.columns, "needs": column})
            needs = reader.read(cell, source.place("needs"))
            activity = replace(activity, needs=needs, source=source)
        completed.append(activity)
    rows.problems += reader.problems()
    return completed


def _without_separators(brackets: re.Match[str]) -> str:
    """Rewrite "(days 1, 5)" with no comma, at which the list of needs would be split."""
    inside = brackets["inside"]
    parts = parts_of(inside) if _SEPARATOR.search(inside) else ()
    if not parts:
        return brackets.group()
    texts = [part_text(part, "en") for part in parts]
    return f"({'|'.join(texts)})"


class _NeedsReader:
    """A parser for the column's cells, which remembers what it found doubtful."""

    def __init__(self, resources: Sequence[Resource]) -> None:
        # Names by their key: those on the Resources sheet, and the first spelling of every name.
        self._listed = {resource_key(resource.name): resource.name for resource in resources}
        self._spellings = dict(self._listed)
        self._unlisted: dict[str, Place] = {}  # where each name that is not listed first comes
        self._numbered_warning: Problem | None = None  # one is enough
        self._cached_needs = cache(self._parse_cell)

    def read(self, cell: str, place: Place) -> tuple[Need, ...]:
        """Read the needs in one cell. `place` is for any warning about it."""
        needs = self._cached_needs(cell)
        for need in needs:
            if resource_key(need.resource) not in self._listed:
                self._unlisted.setdefault(need.resource, place)
        if self._numbered_warning is None:
            self._numbered_warning = self._warning_if_numbered(cell, place)
        return needs

    def problems(self) -> Iterator[Problem]:
        """Yield the warnings and notes about all the cells read so far."""
        if self._listed:
            yield from self._problems_of_unlisted_names()
        if self._numbered_warning:
            yield self._numbered_warning

    def _parse_cell(self, cell: str) -> tuple[Need, ...]:
        """Read a list of needs, adding up those for the same resource in the same part."""
        totals: dict[tuple[str, WorkPart | None], float] = {}
        text = plain(as_text(cell).replace("\n", ";"))
        text = _BRACKETS.sub(_without_separators, text)
        for item in split_list(_SEPARATOR, text):
            for name, units, part in self._parse_item(item):
                name = self._spellings.setdefault(resource_key(name), name)
                totals[name, part] = totals.get((name, part), 0) + units
        return tuple(Need(name, units, part) for (name, part), units in totals.items() if units)

    def _parse_item(self, text: str) -> list[Need]:
        """Read "Crane + Pump" as two needs if the sheet lists either, and not the whole."""
        whole = self._parse_with_parts(text)
        if any(self._is_listed(need.resource) for need in whole):
            return whole
        joined = []
        for piece in split_list(_CONJUNCTION, text):
            joined += self._parse_with_parts(piece)
        if any(self._is_listed(need.resource) for need in joined):
            return joined
        return whole

    def _parse_with_parts(self, text: str) -> list[Need]:
        """Read one resource's need in each part that its brackets name, or else throughout.

        Brackets that belong to a listed name are no part.
        """
        throughout = self._parse_need(text)
        match = _WITH_BRACKETS.fullmatch(text)
        if match is None or self._is_listed(throughout.resource):
            return [throughout]
        parts = parts_of(match["inside"])
        if not parts:
            return [throughout]
        amount = (match["amount"] or "").strip()
        need = self._parse_need(f"{match['name']} {amount}".strip())
        return [need._replace(part=part) for part in parts]

    def _parse_need(self, text: str) -> Need:
        """Read one name, with its amount if it has one."""
        if self._is_listed(text):
            return Need(self._listed[resource_key(text)])
        for pattern in _SURE_AMOUNTS:
            if match := pattern.fullmatch(text):
                return self._need_of(match)
        for pattern in _POSSIBLE_AMOUNTS:
            match = pattern.fullmatch(text)
            if match and self._is_listed(match["name"]):
                return self._need_of(match)
        return Need(text)

    def _need_of(self, match: re.Match[str]) -> Need:
        name = self._listed.get(resource_key(match["name"]), match["name"].strip())
        units = float(match["units"].replace(",", "."))
        if match.groupdict().get("percent"):
            units /= 100
        if units.is_integer():
            return Need(name, int(units))
        return Need(name, units)

    def _is_listed(self, name: str) -> bool:
        return resource_key(name) in self._listed

    def _warning_if_numbered(self, cell: str, place: Place) -> Problem | None:
        """Warn that "Crane 2" is read as two cranes, though it may be the second crane."""
        for item in split_list(_SEPARATOR, plain(cell)):
            match = _NUMBERED_NAME.fullmatch(item)
            if match and not self._is_listed(item) and self._is_listed(match["name"]):
                return Problem("resource_numbered", place, {"text": item}, "warning")
        return None

    def _has_mistyped_part(self, name: str) -> bool:
        """Whether an unlisted name is a listed one, and then brackets that speak of time."""
        before, bracket, after = name.replace("[", "(").rpartition("(")
        if not bracket or not resembles_part(after):
            return False
        return self._is_listed(self._parse_need(before.strip()).resource)

    def _problems_of_unlisted_names(self) -> Iterator[Problem]:
        """Name what the sheet lacks, since a slip would take work out from under its limit."""
        unknown_names = []
        for name, place in islice(self._unlisted.items(), _MOST_NAMES_CHECKED):
            near_keys = get_close_matches(resource_key(name), self._listed, 1, _LEAST_LIKENESS)
            if self._has_mistyped_part(name):
                yield Problem("need_part_unreadable", place, {"text": name}, "warning")
            elif near_keys:
                values = {"text": name, "title": self._listed[near_keys[0]]}
                yield Problem("resource_misspelt", place, values, "warning")
            else:
                unknown_names.append(name)
        if unknown_names:
            first_place = self._unlisted[unknown_names[0]]
            yield Problem("resource_unlisted", first_place, {"subjects": unknown_names}, "note")
