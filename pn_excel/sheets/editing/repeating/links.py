"""Copy the links of the repeated work.

A link between two series is a *pattern*, which is repeated with its lags. It may reach from one
location to another, as when digging must wait for the backfill two lengths behind.

A link to work outside, which is done once, is copied so that the outside work comes before every
copy or after every copy.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from pn_excel.plan import Relation
from pn_excel.sheets.editing.draft import RowKey
from pn_excel.sheets.editing.editor import Editor
from pn_excel.sheets.editing.link_store import add_links, remove_links
from pn_excel.sheets.editing.link_text import link_label
from pn_excel.sheets.editing.repeating.series import Series, SeriesFinder


class _Link(NamedTuple):
    """A relation that the plan had before, with the rows at its ends."""

    relation: Relation
    predecessor: RowKey
    successor: RowKey

    @property
    def ends(self) -> tuple[RowKey, RowKey]:
        """Its two rows."""
        return self.predecessor, self.successor


class _Pattern(NamedTuple):
    """The links of one type from one series to another, which is `offset` locations further on."""

    predecessors: Series
    successors: Series
    offset: int
    type: str


class _OutsideTie(NamedTuple):
    """The links of one type between a series and one row that is not repeated."""

    series: Series
    outsider: RowKey
    leads_in: bool
    type: str


class LinkCopier:
    """Reads the links before any row is inserted, and copies them once the rows are there."""

    def __init__(self, editor: Editor, finder: SeriesFinder, repeated: Sequence[Series]) -> None:
        self._editor = editor
        self._location_of = finder.location_of
        self._between: dict[tuple[Series, Series], list[_Link]] = defaultdict(list)
        self._ties: dict[_OutsideTie, list[_Link]] = defaultdict(list)
        self._successors: dict[RowKey, set[RowKey]] = defaultdict(set)
        self._is_chained = False
        self._left_out: list[Relation] = []

        series_of = {key: series for series in repeated for key in series.rows.values()}
        self._repeated_keys = set(series_of)
        keys = editor.table.keys_by_id
        for relation in editor.table.sound_links:
            link = _Link(relation, keys[relation.predecessor], keys[relation.successor])
            self._successors[link.predecessor].add(link.successor)
            if link.predecessor in self._repeated_keys or link.successor in self._repeated_keys:
                self._sort(link, series_of, finder)

    def _sort(self, link: _Link, series_of: dict[RowKey, Series], finder: SeriesFinder) -> None:
        """File a link as one between two series, or as a tie to the outside."""
        for key in (link.predecessor, link.successor):
            if key not in series_of and key in finder.location_of:
                series = finder.series_of(key)
                if len(series.rows) > 1:  # work that was repeated at another time
                    series_of[key] = series
        before = series_of.get(link.predecessor)
        after = series_of.get(link.successor)
        if before and after:
            self._between[before, after].append(link)
        elif after:
            self._ties[_OutsideTie(after, link.predecessor, True, link.relation.type)].append(link)
        elif before:
            self._ties[_OutsideTie(before, link.successor, False, link.relation.type)].append(link)

    @property
    def is_chained(self) -> bool:
        """Whether the links that were copied lead from one location to another."""
        return self._is_chained

    def copy(self, new_keys: Collection[RowKey], selected: Collection[RowKey]) -> None:
        """Link the new rows. With none, spread any link that only the selected rows have."""
        editor = self._editor
        added: list[Relation] = []
        stale: list[Relation] = []
        for (before, after), links in self._between.items():
            ranks = _Ranks(before, after, new_keys)
            for pattern, alike in self._patterns(before, after, links, ranks).items():
                copies = self._copies_of(pattern, alike, ranks, new_keys, selected)
                added += copies
                if copies:
                    stale += self._stretched(pattern, alike, ranks)
        for tie, links in self._ties.items():
            added += self._copies_of_tie(tie, links, new_keys)

        if stale:
            pairs = {(link.predecessor, link.successor) for link in stale}
            removed = remove_links(editor, lambda *pair: pair in pairs)
            editor.note("edit_repeat_links_moved", subjects=list(map(link_label, removed)))
        add_links(editor, added, like_source=True)
        if self._left_out:
            editor.note("edit_repeat_links_kept", subjects=list(map(link_label, self._left_out)))

    def _patterns(
        self, before: Series, after: Series, links: Sequence[_Link], ranks: "_Ranks"
    ) -> Mapping[_Pattern, Sequence[_Link]]:
        patterns = defaultdict(list)
        for link in links:
            offset = self._offset_of(link, ranks.old)
            patterns[_Pattern(before, after, offset, link.relation.type)].append(link)
        return patterns

    def _offset_of(self, link: _Link, ranks: Mapping[int, int]) -> int:
        return ranks[self._location_of[link.successor]] - ranks[self._location_of[link.predecessor]]

    def _copies_of(
        self,
        pattern: _Pattern,
        links: Sequence[_Link],
        ranks: "_Ranks",
        new_keys: Collection[RowKey],
        selected: Collection[RowKey],
    ) -> list[Relation]:
        """Make the links that a pattern lacks. One that the planner has deleted stays deleted."""
        at_model = _links_at_model(pattern, links)
        example = (at_model or links)[0]
        old_pairs = [pair for pair in _pairs(pattern, ranks.old) if _are_old(pair, new_keys)]
        linked_count = len({link.ends for link in links})
        is_usual = linked_count * 2 > len(old_pairs)
        if is_usual and pattern.offset != 0:
            self._is_chained = True

        if not new_keys:
            is_asked_for = linked_count == 1 and set(example.ends).issubset(selected)
            return self._copies_between(old_pairs, example, links) if is_asked_for else []
        if is_usual or (at_model and pattern.offset == 0):
            return self._copies_between(self._new_pairs(pattern, ranks, new_keys), example, links)
        return []

    def _copies_between(
        self, pairs: Sequence[tuple[RowKey, RowKey]], example: _Link, links: Sequence[_Link]
    ) -> list[Relation]:
        """Link each pair of rows like `example`, unless it is linked or its successor has begun."""
        # A minimum and a maximum may be typed as two links between the same rows.
        relations = [link.relation for link in links if link.ends == example.ends]
        copies = []
        for predecessor, successor in pairs:
            if successor in self._successors[predecessor] or self._has_started(successor):
                continue
            for relation in relations:
                copies.append(self._between_rows(relation, predecessor, successor))
        return copies

    def _new_pairs(
        self, pattern: _Pattern, ranks: "_Ranks", new_keys: Collection[RowKey]
    ) -> list[tuple[RowKey, RowKey]]:
        """List the pairs of rows that a pattern could not have linked before this Repeat."""
        return [pair for pair in _pairs(pattern, ranks.new) if self._is_new(pair, ranks, new_keys)]

    def _is_new(
        self, pair: tuple[RowKey, RowKey], ranks: "_Ranks", new_keys: Collection[RowKey]
    ) -> bool:
        """Whether one of two rows is new, or a new location has come between them."""
        if not _are_old(pair, new_keys):
            return True
        first, last = (self._location_of[key] for key in pair)
        return ranks.old[last] - ranks.old[first] != ranks.new[last] - ranks.new[first]

    def _stretched(
        self, pattern: _Pattern, links: Sequence[_Link], ranks: "_Ranks"
    ) -> list[Relation]:
        """List the links with a maximum lag that a new location has come between.

        They would leave no time for the work there. Links with only a minimum do no harm.
        """
        return [
            link.relation
            for link in links
            if link.relation.max_lag is not None
            and self._offset_of(link, ranks.new) != pattern.offset
        ]

    def _copies_of_tie(
        self, tie: _OutsideTie, links: Sequence[_Link], new_keys: Collection[RowKey]
    ) -> Iterator[Relation]:
        """Tie the new rows to an outsider that most of the series is tied to, or that ends it."""
        tied = {link.successor if tie.leads_in else link.predecessor for link in links}
        rows_to_tie = _new_rows_to_tie(tie, tied, new_keys)
        if not rows_to_tie:
            return
        relation = links[0].relation
        is_copied = self._applies_everywhere(tie, tied) and relation.least_lag is not None
        if not is_copied or any(link.relation.max_lag is not None for link in links):
            self._left_out.append(relation)
        if not is_copied:
            return
        relation = replace(relation, max_lag=None)
        for key in rows_to_tie:
            if tie.leads_in:
                yield self._between_rows(relation, tie.outsider, key)
            else:
                yield self._between_rows(relation, key, tie.outsider)

    def _applies_everywhere(self, tie: _OutsideTie, tied: Collection[RowKey]) -> bool:
        """Whether a tie to an outsider is one that all the copies should have."""
        locations = {self._location_of[key] for key in tied}
        if locations == {self._location_of.get(tie.outsider)}:
            return False  # it belongs to that location
        if tie.leads_in:
            return True
        # What follows a start needs only the first. What leads back in is a check on the first.
        follows_a_start = tie.type.startswith("S")
        return not (
            follows_a_start or self._has_started(tie.outsider) or self._leads_back(tie.outsider)
        )

    def _leads_back(self, outsider: RowKey) -> bool:
        """Whether some of the repeated work waits for this row."""
        reached = {outsider}
        waiting = [outsider]
        while waiting:
            successors = self._successors[waiting.pop()] - reached
            reached |= successors
            waiting += successors
        return not reached.isdisjoint(self._repeated_keys)

    def _has_started(self, key: RowKey) -> bool:
        row = self._editor.entry(key).row
        rows = self._editor.table.rows
        return any(rows.cell(row, column) != "" for column in ("actual_start", "actual_finish"))

    def _between_rows(self, relation: Relation, predecessor: RowKey, successor: RowKey) -> Relation:
        entry = self._editor.entry
        return replace(relation, predecessor=entry(predecessor).id, successor=entry(successor).id)


class _Ranks:
    """The order of the locations of two series, counted from 0.

    `new` has them all. `old` leaves out those that have come in between since the last Repeat.
    """

    def __init__(self, one: Series, other: Series, new_keys: Collection[RowKey]) -> None:
        locations = sorted({*one.rows, *other.rows})
        had_rows: set[int] = set()
        spanned: set[int] = set()
        for series in (one, other):
            old = [location for location, key in series.rows.items() if key not in new_keys]
            had_rows.update(old)
            spanned.update(range(min(old), max(old)))
        known = [
            location for location in locations if location in had_rows or location not in spanned
        ]
        self.new = {location: rank for rank, location in enumerate(locations)}
        self.old = {location: rank for rank, location in enumerate(known)}


def _links_at_model(pattern: _Pattern, links: Sequence[_Link]) -> list[_Link]:
    """Pick out the links at either of the two rows from which the others are copied."""
    models = {pattern.predecessors.model, pattern.successors.model}
    return [link for link in links if not models.isdisjoint(link.ends)]


def _new_rows_to_tie(
    tie: _OutsideTie, tied: Collection[RowKey], new_keys: Collection[RowKey]
) -> list[RowKey]:
    """Choose the new rows of a series that get a tie, given the old rows that are `tied`.

    All do if most old rows have it. If it only follows the last, so do those beyond that.
    """
    rows = tie.series.rows
    new_locations = [location for location in sorted(rows) if rows[location] in new_keys]
    old_locations = sorted(rows.keys() - new_locations)
    if len(tied) * 2 > len(old_locations):
        return [rows[location] for location in new_locations]
    last = old_locations[-1]
    if tie.leads_in or rows[last] not in tied:
        return []
    return [rows[location] for location in new_locations if location > last]


def _pairs(pattern: _Pattern, ranks: Mapping[int, int]) -> Iterator[tuple[RowKey, RowKey]]:
    """Yield the predecessor and the successor of each link that a pattern could have."""
    locations = list(ranks)
    for rank, location in enumerate(locations):
        if not 0 <= rank + pattern.offset < len(locations):
            continue
        predecessor = pattern.predecessors.rows.get(location)
        successor = pattern.successors.rows.get(locations[rank + pattern.offset])
        if predecessor is not None and successor is not None:
            yield predecessor, successor


def _are_old(pair: tuple[RowKey, RowKey], new_keys: Collection[RowKey]) -> bool:
    return pair[0] not in new_keys and pair[1] not in new_keys
