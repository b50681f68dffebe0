"""The links in a table's own columns, as relations."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from pn_excel.cells.links import Shorthand
from pn_excel.cells.text import Unreadable
from pn_excel.exchange.imported import Remarks
from pn_excel.exchange.tables.columns.keys import Key
from pn_excel.exchange.tables.columns.links import links_parser
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.columns.roles import LINK_ROLES
from pn_excel.exchange.tables.columns.weighing import is_arrow_network
from pn_excel.exchange.tables.lenient.links import LooseLinks
from pn_excel.exchange.tables.lenient.values import is_code, shown_text
from pn_excel.exchange.tables.locate.table import Column
from pn_excel.exchange.tables.rows.details import strict_reader
from pn_excel.exchange.tables.rows.listed_lags import with_listed_types_and_lags
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan import Problem, Relation, Source
from pn_excel.sheets.reading.relations import with_type_and_lags

_WORD = re.compile(r"(?<![\w#])[^\W\d_]{3,}|[^\W\d_] [^\W\d_]|\w \(|[^\x00-\u2fff]{2}")
_ARROW = re.compile(r"\(?(\d{1,4}) ?[-,→] ?(\d{1,4})\)?")
_LEAST_SHARE_IN_BOTH = 0.8  # of the links, where Predecessors and Successors both list them
_MOST_ROWS_SEARCHED = 1000
_MOST_SHARE_LOST = 0.2


class Links(NamedTuple):
    """The relations that were typed, and what became of those that could not be used."""

    relations: Sequence[Relation] = ()
    problems: Sequence[Problem] = ()
    lost: int = 0  # how many were left out


def links_in_columns(reading: Reading, rows: Sequence[Row]) -> Links:
    """Read every column of links.

    A link that cannot be read is an error, unless the row's own start keeps it in place.
    """
    if reading.key is None:
        return Links()
    reader = _ColumnReader(reading, reading.key, rows)
    by_role = {
        role: [
            reader.relations_in(column, role)
            for column in reading.roles.columns(role)
            if column.filled
        ]
        for role in LINK_ROLES
    }
    relations = _each_once([*by_role["predecessors"], *by_role["successors"]])
    if reading.key.column is None and _are_rows_missing(by_role, reader.lost):
        place = reading.table.header_cell(reading.roles.columns(*LINK_ROLES)[0])
        is_dated = all(row.is_dated for row in rows if row.is_timed)
        problem = Problem("import_rows_missing", place, severity="warning" if is_dated else "error")
        return Links((), [*reader.problems, problem], reader.lost + len(relations))
    return Links(relations, reader.problems, reader.lost)


def with_arrows_in_ids(work: Sequence[Row], remarks: Remarks) -> Sequence[Row]:
    """Give the rows their nodes, if IDs such as 1-2 and 2-4 join up as the arrows of a network."""
    found = [arrow for row in work if (arrow := _ARROW.fullmatch(row.id))]
    if len(found) < len(work) or "from_node" in work[0].details:
        return work
    if not is_arrow_network([(int(arrow[1]), int(arrow[2])) for arrow in found]):
        return work
    remarks.add("import_arrows_in_ids", work[0].id, "warning")
    return [
        row._replace(details={**row.details, "from_node": arrow[1], "to_node": arrow[2]})
        for row, arrow in zip(work, found, strict=True)
    ]


class _ColumnReader:
    """Turns cells of links into relations between rows, and gathers the problems."""

    def __init__(self, reading: Reading, key: Key, rows: Sequence[Row]) -> None:
        self._reading = reading
        self._table = reading.table
        self._key = key
        self._rows = rows
        self._strict = strict_reader(reading)
        self._strict.problems.clear()
        self._has_lag_columns = bool(reading.roles.columns("link_type", "min_lag", "max_lag"))
        self._by_name: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            self._by_name[key.names[row.place]].append(row)
        self.problems = self._strict.problems
        self.lost = 0

    def relations_in(self, column: Column, role: str) -> list[Relation]:
        """Read one column, which holds predecessors or successors."""
        parser = links_parser(column, self._key)
        columns = {"predecessors": column.index}
        relations = []
        for row in self._rows:
            for place in (row.place, *row.further_places):
                if column.cells[place] == "":
                    continue
                source = Source(self._table.grid.name, self._table.rows[place] + 1, columns)
                for link in self._links_in(parser, row, column, place):
                    other = self._row_named(link.id, row)
                    other = other or self._row_named_in_part(link.id, row, column, place)
                    if other is None:
                        self._report(row, column, place, self._why_unknown(link, row))
                        continue
                    pair = (other.id, row.id) if role == "predecessors" else (row.id, other.id)
                    relations.append(
                        Relation(*pair, link.type, link.min_lag, link.max_lag, source=source)
                    )
        return relations

    def _links_in(
        self, parser: LooseLinks, row: Row, column: Column, place: int
    ) -> Sequence[Shorthand]:
        links, warnings, fault = parser.read(column.cells[place])
        if fault:
            self._report(row, column, place, fault)
        for warning in warnings:
            cell = self._table.cell_at(column, place)
            self.problems.append(Problem(warning.key, cell, warning.values, "warning"))
        if not self._has_lag_columns:
            return links
        if listed := with_listed_types_and_lags(self._reading, place, links):
            return listed
        return [with_type_and_lags(self._strict, self._table.rows[place], link) for link in links]

    def _row_named(self, name: str, row: Row) -> Row | None:
        """Find another row with this name. Of several, take the nearest above."""
        namesakes = self._by_name.get(name, [])
        above = bisect_left(namesakes, row.place, key=lambda namesake: namesake.place)
        if above:
            return namesakes[above - 1]
        return next((namesake for namesake in namesakes[:2] if namesake is not row), None)

    def _row_named_in_part(self, words: str, row: Row, column: Column, place: int) -> Row | None:
        """Find the only other row whose name begins or ends with these words, and warn of it."""
        if not _is_prose(words) or len(self._rows) > _MOST_ROWS_SEARCHED or words in self._by_name:
            return None
        others = (other for other in self._rows if other is not row)
        found = [other for other in others if _begins_or_ends_with(words, other.name)]
        if len(found) != 1:
            return None
        values = {"text": words, "activity": found[0].label}
        self.problems.append(
            Problem("import_link_by_part", self._table.cell_at(column, place), values, "warning")
        )
        return found[0]

    def _why_unknown(self, link: Shorthand, row: Row) -> Unreadable:
        if link.id == self._key.names[row.place]:
            return Unreadable("linked_to_itself", activity=row.label)
        if self._key.column is None:
            return Unreadable("import_no_such_row", id=link.id, count=len(self._table.rows))
        return Unreadable("unknown_id", id=link.id)

    def _report(self, row: Row, column: Column, place: int, fault: Unreadable) -> None:
        """Count a link as lost. That is an error if it is a code on which the row's start hangs."""
        self.lost += 1
        cell = self._table.cell_at(column, place)
        values = {"text": shown_text(column.cells[place]), "activity": row.label}
        named = fault.values.get("id") or fault.values.get("text", "")
        if row.start or row.actual_start or row.days_to_start is not None:
            problem = Problem("import_link_left_out", cell, values, "warning")
        elif not row.is_timed or _is_prose(named):
            problem = Problem("import_link_in_words", cell, values, "warning")
        else:
            problem = Problem(fault.key, cell, fault.values)
        self.problems.append(problem)


def _is_prose(name: object) -> bool:
    """Whether a link that names no row is words, such as "the permit", and no mistyped ID."""
    return _WORD.search(str(name)) is not None and not is_code(str(name))


def _begins_or_ends_with(words: str, name: str) -> bool:
    """Whether a name begins or ends with these whole words, in any case."""
    wanted = f" {words} ".casefold()
    padded = f" {name} ".casefold()
    return padded.startswith(wanted) or padded.endswith(wanted)


def _are_rows_missing(by_role: dict[str, list[list[Relation]]], lost: int) -> bool:
    """Whether rows were filtered out of a table whose links name row numbers.

    Then Predecessors and Successors contradict each other, or many links name nothing.
    """
    backwards = _pairs_in(by_role["predecessors"])
    forwards = _pairs_in(by_role["successors"])
    most = max(1, len(backwards), len(forwards))
    if all(by_role.values()):
        return len(backwards & forwards) < _LEAST_SHARE_IN_BOTH * most
    return lost > _MOST_SHARE_LOST * most


def _pairs_in(by_column: Iterable[Sequence[Relation]]) -> set[tuple[str, str]]:
    relations = chain.from_iterable(by_column)
    return {(relation.predecessor, relation.successor) for relation in relations}


def _each_once(by_column: Iterable[Sequence[Relation]]) -> list[Relation]:
    """Merge the columns' relations. A pair of rows may have several, of different types.

    P6 lists each link twice: as a bare ID, and in another column with its type and lag. So where
    two columns name a pair, the bare ID gives way.
    """
    kept: dict[tuple[str, str], list[Relation]] = {}
    for relations in by_column:
        by_pair = defaultdict(list)
        for relation in relations:
            by_pair[relation.predecessor, relation.successor].append(relation)
        for pair, found in by_pair.items():
            earlier = kept.get(pair, [])
            if earlier and all(map(_is_bare, found)):
                continue
            if all(map(_is_bare, earlier)):
                earlier = []
            kept[pair] = [*earlier, *found]
    return [relation for same_pair in kept.values() for relation in _distinct(same_pair)]


def _is_bare(relation: Relation) -> bool:
    return relation.type == "FS" and not relation.min_lag and relation.max_lag is None


def _distinct(same_pair: Sequence[Relation]) -> Iterable[Relation]:
    """Keep the first of the relations between one pair that have the same type and lags."""
    by_meaning: dict[tuple[object, ...], Relation] = {}
    for relation in same_pair:
        by_meaning.setdefault((relation.type, relation.least_lag, relation.max_lag), relation)
    return by_meaning.values()
