"""The rivals for the columns of links and for the key that they name, weighed against the dates."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice
from typing import NamedTuple

from pn_excel.cells.cell import Cell
from pn_excel.cells.links import Shorthand
from pn_excel.cells.text import as_text
from pn_excel.exchange.tables.columns.keys import NEVER_LINKS, Key, possible_keys
from pn_excel.exchange.tables.columns.roles import LINK_ROLES, Assignment, Roles
from pn_excel.exchange.tables.columns.timelines import Timeline
from pn_excel.exchange.tables.lenient.links import LooseLinks
from pn_excel.exchange.tables.lenient.values import is_blank, is_code
from pn_excel.exchange.tables.locate.table import Column
from pn_excel.sheets.results.import_form import BY_CONTENT, BY_HEADER

_CELLS_SAMPLED = 300
_CELLS_TRIED_FIRST = 20  # if none of these names a row, the rest will not either
_LONGEST_WAIT = 60  # days from a finish to its successor's start that still speak for the link
_NEARLY_AS_GOOD = 0.15  # a likelier key wins if it is no further behind
_AGREEING = 0.75  # of the links
_LEAST_TO_BEAR_OUT = 5  # links
_BORNE_OUT = 2.0  # the merit of a timeline that agrees with all the links
_NUMBERS = re.compile(r"[\d.,]+")


class _Mention(NamedTuple):
    """A link in the row at `place`, which names the row at `target`."""

    place: int
    target: int
    link: Shorthand


@dataclass(frozen=True, eq=False)
class LinkEvidence:
    """What the first cells of a column would say, if they were links that name this key."""

    column: Column
    key: Key
    count: int  # of the links, whether they name a row or not
    mentions: Sequence[_Mention]
    respelled: int  # the cells that had to be respelled in a way that may be wrong
    has_lists: bool  # some cell holds several links, or a type or a lag

    def _share(self, count: int) -> float:
        return count / max(1, len(self.mentions))

    @property
    def known(self) -> float:
        """The share of the links that name a row."""
        return len(self.mentions) / max(1, self.count)

    @cached_property
    def to_itself(self) -> float:
        """The share of those that name their own row."""
        names = self.key.names
        return self._share(sum(names[place] == names[target] for place, target, _ in self.mentions))

    @property
    def soundness(self) -> float:
        """How well the links fit the key. A link to its own row speaks strongly against that."""
        return self.known - 2 * self.to_itself

    @cached_property
    def upwards(self) -> float:
        """The share that name a row above."""
        return self._share(sum(target < place for place, target, _ in self.mentions))

    @cached_property
    def distinct(self) -> float:
        """How many different rows are named, for each link."""
        return self._share(len({mention.target for mention in self.mentions}))

    def agreement(self, timeline: Timeline, role: str) -> float | None:
        """Give the share of plain links whose successor starts soon after its predecessor ends."""
        agreeing = []
        for place, target, link in self.mentions:
            before, after = (target, place) if role == "predecessors" else (place, target)
            _, finish = timeline.numbers(before)
            start, _ = timeline.numbers(after)
            if link.type == "FS" and not link.min_lag and finish is not None and start is not None:
                agreeing.append(0 <= start - finish <= _LONGEST_WAIT)
        return sum(agreeing) / len(agreeing) if agreeing else None

    def share_starting_in_order(self, timeline: Timeline, role: str) -> float:
        """Give the share of links whose successor does not start before its predecessor."""
        gaps = []
        for place, target, _ in self.mentions:
            own, other = timeline.numbers(place)[0], timeline.numbers(target)[0]
            if own is not None and other is not None:
                gaps.append(own - other if role == "predecessors" else other - own)
        return sum(gap >= 0 for gap in gaps) / len(gaps) if gaps else 1

    def likely_role(self, timeline: Timeline) -> str:
        """Give the role that the dates bear out, or else the one that its direction suggests."""
        by_direction = LINK_ROLES if self.upwards >= 0.5 else LINK_ROLES[::-1]
        usual, other = (self.agreement(timeline, role) or 0 for role in by_direction)
        return by_direction[1] if other >= _AGREEING > usual else by_direction[0]


class LinkChoice(NamedTuple):
    """The columns of links beside one timeline. All of them name rows by the same key."""

    assignments: Sequence[Assignment] = ()
    key: Key | None = None
    agreement: float | None = None

    @property
    def merit(self) -> float:
        """What the links add to the evidence for the timeline."""
        return _BORNE_OUT * (self.agreement or 0)


def links_parser(column: Column, key: Key) -> LooseLinks:
    """Make the parser for a column. One that is headed as links may put a title before each ID."""
    is_named = column.hints_at("predecessor", "successor")
    return LooseLinks(key.ids, column.style, key.titles if is_named else ())


def evidence_of(column: Column, key: Key) -> LinkEvidence:
    """Read the first cells of a column as links that name this key."""
    reader = links_parser(column, key)
    filled = ((place, cell) for place, cell in enumerate(column.cells) if cell != "")
    mentions: list[_Mention] = []
    count = respelled = 0
    has_lists = False
    for place, cell in islice(filled, _CELLS_SAMPLED):
        found = reader.read(cell)
        known = [link for link in found.links if link.id in key.places]
        respelled += bool(found.warnings)
        count += len(found.links) + bool(found.fault)
        if isinstance(cell, str) and (len(known) > 1 or not all(link.is_bare for link in known)):
            has_lists = True
        mentions += [_Mention(place, key.places[link.id], link) for link in known]
        if count >= _CELLS_TRIED_FIRST and not mentions:
            break
    return LinkEvidence(column, key, count, mentions, respelled, has_lists)


class LinkCandidates:
    """A table's possible links. Each column is parsed once for each key, whatever the timeline."""

    def __init__(self, roles: Roles, set_aside: Sequence[Column]) -> None:
        self._roles = roles
        self._free = [column for column in roles.free() if column not in set_aside]
        self._keys = possible_keys(roles)
        self._evidence = cache(evidence_of)

    def best(self, timeline: Timeline, taken: Sequence[Column]) -> LinkChoice:
        """Choose the links that suit a timeline. The `taken` columns are something else."""
        free = [column for column in self._free if column not in taken]
        choice = self._by_header(free, timeline)
        unnamed = [column for column in free if _may_be_unnamed_links(column)]
        if choice.key is None:
            choice = self._by_content(unnamed, timeline)
        further = self._further_columns(choice, unnamed)
        return choice._replace(assignments=[*choice.assignments, *further])

    def denies_starts(self, choice: LinkChoice, timeline: Timeline) -> bool:
        """Whether many successors would start before their predecessors."""
        if choice.key is None:
            return False
        first = choice.assignments[0]
        found = self._evidence(first.column, choice.key)
        return found.share_starting_in_order(timeline, first.role) < 0.9

    def _best_key(
        self, column: Column, keys: Sequence[Key], timeline: Timeline, role: str
    ) -> LinkEvidence:
        """Take the likeliest key that the links name, unless only another agrees with the dates."""
        if column.hints_at("unique_id"):
            keys = sorted(keys, key=lambda key: self._roles.role_of(key.column) != "unique_id")
        evidence = [self._evidence(column, key) for key in keys if key.column is not column]
        best = max(found.soundness for found in evidence)
        good = [found for found in evidence if found.soundness >= best - _NEARLY_AS_GOOD]
        likeliest = next((found for found in good if found.known), good[0])

        def agreement(found: LinkEvidence) -> float:
            return found.agreement(timeline, role or found.likely_role(timeline)) or 0

        if agreement(likeliest) >= _AGREEING or len(likeliest.mentions) < _LEAST_TO_BEAR_OUT:
            return likeliest
        as_sound = (found for found in good if found.soundness >= likeliest.soundness)
        return next((found for found in as_sound if agreement(found) > 0.9), likeliest)

    def _by_header(self, free: Sequence[Column], timeline: Timeline) -> LinkChoice:
        """Take the columns that the planner chose, or else those whose headers speak of links."""
        given = self._roles.columns(*LINK_ROLES)
        named = {column: self._roles.role_of(column) for column in given}
        if not given:
            named = {column: role for column in free if (role := _role_by_header(column))}

        def rank(column: Column) -> tuple[object, ...]:
            """Sort the likeliest column first, since it chooses the key for the others."""
            found = self._best_key(column, self._keys, timeline, named[column])
            # A flag of 0 and 1 names one row again and again.
            is_doubtful = found.known < 0.5 or set(map(as_text, column.sample)) <= {"0", "1"}
            is_names = column.hints_at("name", "description")
            return named[column] != "predecessors", is_doubtful, is_names, -len(column.filled)

        choice = LinkChoice()
        for column in sorted(named, key=rank):
            role = named[column]
            keys = [choice.key] if choice.key else self._keys
            found = self._best_key(column, keys, timeline, role)
            if not given and not _suits_its_header(found, role, choice):
                continue
            assignment = Assignment(column, role, BY_HEADER, is_confirmed=found.known >= 0.5)
            if not given and len(named) == 1 and _runs_against_its_header(found, role, timeline):
                role = _opposite(role)
                assignment = Assignment(column, role, BY_CONTENT, is_confirmed=False)
            agreement = choice.agreement if choice.key else found.agreement(timeline, role)
            choice = LinkChoice([*choice.assignments, assignment], found.key, agreement)
        return choice

    def _by_content(self, unnamed: Sequence[Column], timeline: Timeline) -> LinkChoice:
        """Take the first column whose cells look like logic, though no header says so."""
        name = self._roles.column("name")
        for column in unnamed:
            if not column.title and name and column.index < name.index:
                continue
            found = self._best_key(column, self._keys, timeline, "")
            role = found.likely_role(timeline)
            agreement = found.agreement(timeline, role)
            if _looks_like_logic(found, agreement):
                is_confirmed = (agreement or 0) >= _AGREEING or column.hints_at("link")
                assignment = Assignment(column, role, BY_CONTENT, is_confirmed)
                return LinkChoice([assignment], found.key, agreement)
        return LinkChoice()

    def _further_columns(
        self, choice: LinkChoice, unnamed: Sequence[Column]
    ) -> Iterator[Assignment]:
        """Yield the columns that continue one of links, for rows that have more than one."""
        by_index = {given.column.index: given for given in choice.assignments}
        for column in unnamed:
            left = by_index.get(column.index - 1)
            if column.index in by_index or left is None or choice.key is None:
                continue
            if _continues(left, self._evidence(column, choice.key)):
                by_index[column.index] = Assignment(column, left.role, BY_CONTENT)
                yield by_index[column.index]


def _role_by_header(column: Column) -> str:
    if column.hints_at("type", "days") or (column.hints_at("lag") and not _has_types(column)):
        return ""
    if column.hints_at("successor"):
        return "successors"
    return "predecessors" if column.hints_at("predecessor") else ""


def _has_types(column: Column) -> bool:
    return column.share(lambda cell: re.search("FS|SS|FF|SF", as_text(cell))) > 0


def _may_be_unnamed_links(column: Column) -> bool:
    is_plain = all(isinstance(cell, str | float) for cell in column.sample)
    return is_plain and not column.hints_at(*NEVER_LINKS, "lag") and not _role_by_header(column)


def _suits_its_header(found: LinkEvidence, role: str, so_far: LinkChoice) -> bool:
    """Whether a column that is headed as links is to be read as links."""
    column = found.column
    has_role = any(given.role == role for given in so_far.assignments)
    if has_role and not column.hints_at("details"):
        return found.known >= 0.9
    if found.known >= 0.5:
        return True
    # Codes that name no row are a fault to report, which they would not be in an own column.
    is_plainly_named = so_far.key is None or column.hints <= {"successor", "id", "task"}
    return is_plainly_named and found.count > 0 and column.share(_starts_with_code) > 0.5


def _opposite(role: str) -> str:
    return "successors" if role == "predecessors" else "predecessors"


def _runs_against_its_header(found: LinkEvidence, role: str, timeline: Timeline) -> bool:
    """Whether the dates deny every link, and bear them out the other way round."""
    other = _opposite(role)
    if len(found.mentions) < _LEAST_TO_BEAR_OUT:
        return False
    if found.agreement(timeline, role) is None:  # there are no finishes
        if found.share_starting_in_order(timeline, role) > 0:
            return False
        return found.share_starting_in_order(timeline, other) == 1
    return found.agreement(timeline, role) == 0 and (found.agreement(timeline, other) or 0) > 0.9


def _starts_with_code(cell: Cell) -> bool:
    text = as_text(cell)
    first = re.split(r"[,;+ :]", text)[0][:12].rstrip("FS")
    return len(text.split()) <= 3 and is_code(first)


def _looks_like_logic(found: LinkEvidence, agreement: float | None) -> bool:
    """Whether a column holds links, though its header does not say so.

    `agreement` is the share of them that the dates bear out, if there are dates.
    """
    column = found.column
    if found.count < 2 or found.known < 0.9 or found.to_itself > 0.02:
        return False
    runs_both_ways = 0.15 < found.upwards < 0.7
    if runs_both_ways and (agreement or 0) <= 0.9:
        return False
    if found.respelled > len(column.sample) / 2:
        return False
    if found.has_lists or column.share(lambda cell: _NUMBERS.fullmatch(as_text(cell))) < 0.5:
        return found.distinct > 0.15
    return _are_numbers_links(found, agreement)


def _are_numbers_links(found: LinkEvidence, agreement: float | None) -> bool:
    """Whether single numbers are links. Small ones name some row or other by chance."""
    is_on_every_row = found.column.fullness == 1  # some work has no predecessor
    are_few_row_numbers = found.key.column is None and found.count < 4
    if found.distinct < 0.4 or is_on_every_row or are_few_row_numbers:
        return False
    if agreement is None:
        return found.upwards == 1
    runs_one_way = found.upwards in (0, 1)
    return agreement > 0.9 or (agreement >= _AGREEING and runs_one_way)


def _continues(left: Assignment, found: LinkEvidence) -> bool:
    """Whether a column holds further links of the one on its left, as "Predecessor 2" does."""
    column = found.column
    pairs = zip(column.cells, left.column.cells, strict=True)
    if found.known < 0.9 or found.to_itself:
        return False
    if any(not is_blank(cell) and is_blank(beside) for cell, beside in pairs):
        return False
    if not column.title or re.sub(r"\d", "", column.title) == re.sub(r"\d", "", left.column.title):
        return True
    runs_the_same_way = found.upwards == (left.role == "predecessors")
    return runs_the_same_way and len(column.filled) < len(left.column.filled)
