"""Find the rows that are the same work at different locations."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from pn_excel.cells.text import as_text, name_key
from pn_excel.plan.locations import Location, without_location
from pn_excel.sheets.editing.draft import RowKey
from pn_excel.sheets.editing.editor import Editor
from pn_excel.sheets.reading.later_columns import later_rows

# A word, a number with perhaps a letter, and perhaps a Japanese word: Span 3, P3a, 第3径間.
_NUMBERED_NAME = re.compile(r"[^\W\d]*[\s.#-]*(?P<number>\d+[A-Za-z]?)[^\x00-\x7f\d]*")
_LONGEST_MARK = 12


@dataclass(eq=False)
class Series:
    """One activity or heading, and the row that it has at each location, by the location."""

    model: RowKey
    home: int  # the model's location
    rows: dict[int, RowKey]
    starts_backwards: bool = False  # the way in which it is to go, while it has only its model

    def before(self, location: int) -> RowKey | None:
        """Its row at the nearest earlier location, if it has one."""
        earlier = [index for index in self.rows if index < location]
        return self.rows[max(earlier)] if earlier else None

    def after(self, location: int) -> RowKey | None:
        """Its row at the nearest later location, if it has one."""
        later = [index for index in self.rows if index > location]
        return self.rows[min(later)] if later else None

    def nearest(self, location: int) -> RowKey:
        """Its row at the nearest earlier location, or with none its first."""
        before = self.before(location)
        return self.rows[min(self.rows)] if before is None else before


def id_mark(location: Location) -> str:
    """What a copy's ID has of its location: the 3 of PILE_3, at Span 3."""
    name = unicodedata.normalize("NFKC", location.name)
    if numbered := _NUMBERED_NAME.fullmatch(name):
        return numbered["number"][:_LONGEST_MARK]
    return "".join(filter(str.isalnum, name))[:_LONGEST_MARK]


def id_stem(row_id: str, location: Location) -> str:
    """An ID without the mark of its location, and without any number that kept it unique."""
    mark = re.escape(id_mark(location))
    return re.sub(rf"(?<=.)_{mark}(_\d+)?$|^{mark}_(?=.)", "", row_id, count=1)


class SeriesFinder:
    """Knows where each row is, and which rows belong together.

    Attributes:
        typed: The text of each activity's Location cell, if it has any.
        location_of: The location of each activity that names one. That of a heading is the one
            that all its located activities share.
    """

    def __init__(self, editor: Editor, locations: Sequence[Location]) -> None:
        self._editor = editor
        self._locations = locations
        self.typed: dict[RowKey, str] = {}
        self.location_of: dict[RowKey, int] = {}
        self._series: dict[RowKey, Series] = {}
        self._by_stem: dict[str, list[RowKey]] = defaultdict(list)
        self._by_name: dict[tuple[str, int], list[RowKey]] = defaultdict(list)
        self._name_of: dict[RowKey, tuple[str, int]] = {}
        self._name_counts: Counter[tuple[str, int]] = Counter()

        rows = later_rows(editor.table.rows, ("location",), [])
        indexes = {name_key(location.name): index for index, location in enumerate(locations)}
        for key, entry in editor.table.entries.items():
            text = rows.value(entry.row, "location", as_text)
            if text and entry.type != "summary":
                self.typed[key] = text
                if name_key(text) in indexes:
                    self.locate(key, indexes[name_key(text)])

    def locate(self, key: RowKey, location: int) -> None:
        """Record the location of an activity."""
        self.location_of[key] = location
        self._by_stem[self.stem_of(key)].append(key)
        name = without_location(self._editor.entry(key).name, self._locations[location].name)
        if name:
            # A location may have two activities of one name, which are then told by their order.
            name = name.casefold()
            self._name_counts[name, location] += 1
            self._name_of[key] = (name, self._name_counts[name, location])
            self._by_name[self._name_of[key]].append(key)

    def locate_headings(self) -> None:
        """Work out the headings' locations, once those of all the activities are known."""
        found: dict[RowKey, set[int]] = defaultdict(set)
        for key, location in self.location_of.items():
            for heading in self._editor.ancestors(key):
                found[heading].add(location)
        for heading, locations in found.items():
            if len(locations) == 1:
                self.location_of[heading] = locations.pop()

    def stem_of(self, key: RowKey) -> str:
        """The part of a row's ID that its copies' IDs begin with."""
        return id_stem(self._editor.entry(key).id, self._locations[self.location_of[key]])

    def recurs(self, key: RowKey) -> bool:
        """Whether a row is a located activity that has a counterpart elsewhere."""
        is_heading = self._editor.positions[key].is_heading
        return key in self.location_of and not is_heading and len(self._counterparts(key)) > 1

    def series_of(self, key: RowKey) -> Series:
        """Give the series of a located row. The first row that is asked about is its model."""
        if key not in self._series:
            is_heading = self._editor.positions[key].is_heading
            rows = self._heading_counterparts(key) if is_heading else self._counterparts(key)
            series = Series(key, self.location_of[key], rows)
            self._series.update(dict.fromkeys(rows.values(), series))
        return self._series[key]

    def _counterparts(self, key: RowKey) -> dict[int, RowKey]:
        """Find an activity's rows by their IDs, and by their names where the IDs do not tell."""
        stem = self.stem_of(key)
        rows = {self.location_of[key]: key}
        candidates = list(self._by_stem[stem]) if stem else []
        for other in self._by_name.get(self._name_of.get(key, ("", 0)), ()):
            if not self._is_another_rows_copy(other, self.location_of[key]):
                candidates.append(other)
        for other in candidates:
            if other not in self._series:
                rows.setdefault(self.location_of[other], other)
        return rows

    def _is_another_rows_copy(self, key: RowKey, home: int) -> bool:
        relatives = self._by_stem[self.stem_of(key)]
        return any(self.location_of[relative] == home for relative in relatives)

    def _heading_counterparts(self, heading: RowKey) -> dict[int, RowKey]:
        """Find the headings that hold the counterparts of this one's activities, and no others."""
        editor = self._editor
        rows = {self.location_of[heading]: heading}
        for member in editor.with_members([heading]):
            if member not in self.location_of or editor.positions[member].is_heading:
                continue
            level = list(editor.ancestors(member)).index(heading)
            for location, row in self.series_of(member).rows.items():
                for other in list(editor.ancestors(row))[level : level + 1]:
                    if self.location_of.get(other) == location and other not in self._series:
                        rows.setdefault(location, other)
        return rows
