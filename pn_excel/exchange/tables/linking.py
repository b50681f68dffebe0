"""The columns of links, and what their values name: IDs, WBS codes, names or row numbers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pn_excel.exchange.tables.finding import FoundTable, SourceColumn
from pn_excel.exchange.tables.roles import distinct_share, is_code, share
from pn_excel.exchange.tables.values import is_blank
from pn_excel.exchange.tables.weeks import Dates
from pn_excel.exchange.tables.words import meaning_of
from pn_excel.sheets.grid import Cell
from pn_excel.sheets.reading.links import Ids, LinkReader, Shorthand
from pn_excel.sheets.reading.numbers import Habits
from pn_excel.sheets.reading.text import Unreadable, as_text, plain
from pn_excel.sheets.results.reading import BY_CONTENT, BY_HEADER

_SAMPLE = 300
_NEVER_LINKS = (
    "parent",
    "person",
    "cost",
    "duration",
    "days",
    "effort",
    "percent",
    "level",
    "slack",
    "other",
    "start",
    "finish",
    "expected",
    "optimistic",
    "likely",
    "pessimistic",
    "crash",
    "group",
    "wbs",
    "remaining",
    "late",
)


def codes_of(column: SourceColumn) -> list[str]:
    """By row. Excel turns the code 3.10 into 3.1, which shows where it follows 3.9."""
    codes: list[str] = []
    seen: set[str] = set()
    is_numbered = share(column, lambda cell: re.fullmatch(r"[\d.,]+", as_text(cell))) > 0.9
    for cell in column.cells:
        code = plain(as_text(cell)) if isinstance(cell, str | float) and not is_blank(cell) else ""
        if is_numbered:
            code = code.replace(",", ".").rstrip(".")
        whole, _, tail = code.partition(".")
        if isinstance(cell, float) and len(tail) == 1 and code in seen and f"{whole}.{int(tail) * 10 - 1}" in seen:
            code += "0"
        codes.append(code)
        seen.add(code)
    return codes


@dataclass(eq=False)
class Key:
    """One way to name the rows. With no `column`, by their numbers."""

    column: SourceColumn | None
    names: list[str]  # by row

    @cached_property
    def places(self) -> dict[str, int]:
        return {name: place for place, name in reversed(list(enumerate(self.names))) if name}

    @cached_property
    def ids(self) -> Ids:
        return Ids(self.places)


class LooseLinks:
    """Reads a cell as Recompute would, and failing that as other programs and people write links."""

    def __init__(self, ids: Ids, habits: Habits) -> None:
        self._ids, self._reader = ids, LinkReader(ids, habits)
        self.remarks: list[Unreadable] = []

    def read(self, cell: Cell) -> list[Shorthand]:
        """Raises Unreadable. An ID that does not exist is passed on."""
        self.remarks, text = [], plain(as_text(cell))
        if not self._ids.find(text) and (is_blank(cell) or meaning_of(text) == "nothing"):
            return []
        strict: list[Shorthand] | Unreadable
        try:
            strict = self._reader.read(cell)
            self.remarks = self._reader.remarks
            if self._are_known(strict):
                return strict
        except Unreadable as fault:
            strict = fault
        for respelled in self._respellings(text, isinstance(cell, float)):
            try:
                if respelled != text and self._are_known(links := self._reader.read(respelled)):
                    self.remarks = [Unreadable("import_links_respelled", text=text, meant=respelled)] * isinstance(
                        cell, float
                    )
                    return links
            except Unreadable:
                continue
        if isinstance(strict, Unreadable):
            raise strict
        return strict

    def _are_known(self, links: Sequence[Shorthand]) -> bool:
        return all(link.id in self._ids.exact for link in links)

    def _respellings(self, text: str, is_number: bool) -> Iterator[str]:
        if is_number:  # Excel took 1,2 for a number
            yield from (text + "0", text.replace(".", "; "))
            return
        yield re.sub(r"\b(FS|SS|FF|SF)[ :]?([^\s,;+]+?)(?=[+\-]\d|[,;\s]|$)", r"\2\1", text)
        yield re.sub(
            r"-(FS|SS|FF|SF)(?:[=>]P(-?\d+)D)?", lambda found: f"{found[1]}{int(found[2] or 0):+}", text
        )  # GanttProject
        text = re.sub(r"""[\[\]{}"'#]|(?i:\b(?:task|activity|row|id|after)\s+)""", "", text)
        yield re.sub(r"(?i)\s+(?:and|und|et|y|e)\s+|\s*[&/|・]\s*", "; ", text)
        yield re.sub(r"\s*[-+.\s]\s*", "; ", text) if not re.search(r"\d\s*-\s*\d", text) else text
        if found := re.fullmatch(r"(\d{1,4})\s*[-~]\s*(\d{1,4})", text):
            yield "; ".join(map(str, range(int(found[1]), int(found[2]) + 1))) or text
        if text.isalpha():  # BD is B and D
            yield "; ".join(text)


class _Evidence(NamedTuple):
    """Shares of a column's links, if they name this key."""

    links: int
    known: float
    to_itself: float
    backwards: float
    agree_with_dates: float | None
    distinct: float
    has_lists: bool

    @property
    def merit(self) -> float:
        return self.known - 2 * self.to_itself + (self.agree_with_dates or 0) / 2


def _evidence(column: SourceColumn, key: Key, dates: Sequence[Dates], points_back: bool | None) -> _Evidence:
    reader, pairs, count, has_lists = LooseLinks(key.ids, column.habits), [], 0, False
    for place, cell in [(place, cell) for place, cell in enumerate(column.cells) if cell != ""][:_SAMPLE]:
        try:
            links = reader.read(cell)
        except Unreadable:
            count += 1
            continue
        count += len(links)
        known = [link for link in links if link.id in key.places]
        has_lists |= isinstance(cell, str) and (len(known) > 1 or any(link[1:] != Shorthand("")[1:] for link in known))
        pairs += [(key.places[link.id], place, link) for link in known]
    whole = max(1, len(pairs))
    backwards = sum(target < place for target, place, _ in pairs) / whole
    is_back = backwards >= 0.5 if points_back is None else points_back
    gaps = [
        (dates[target][1], dates[place][0]) if is_back else (dates[place][1], dates[target][0])
        for target, place, link in pairs
        if link.type == "FS" and not link.min_lag
    ]
    agree = [0 <= start.toordinal() - finish.toordinal() <= 60 for finish, start in gaps if finish and start]
    return _Evidence(
        count,
        len(pairs) / max(1, count),
        sum(key.names[target] == key.names[place] for target, place, _ in pairs) / whole,
        backwards,
        sum(agree) / len(agree) if agree else None,
        len({target for target, _, _ in pairs}) / whole,
        has_lists,
    )


def _keys(table: FoundTable) -> list[Key]:
    """The likeliest first."""

    def of(columns: Sequence[SourceColumn]) -> list[Key]:
        return [Key(each, codes_of(each)) for each in columns]

    if (chosen := table.column("id")) and chosen.is_chosen:
        return of([chosen])
    unique = table.column("unique_id")
    from_zero = bool(unique and as_text(unique.cells[0]) == "0")  # Project's own summary row
    firsts = [table.rows[0] if from_zero else table.header, table.header if from_zero else table.rows[0], -1]
    numbered = [Key(None, [str(row - first) for row in table.rows]) for first in firsts]
    codes = [
        each
        for each in table.free()
        if distinct_share(each) > 0.95
        and len(each.filled) > 0.6 * len(table.rows)
        and share(each, is_code) > 0.8
        and not each.hints_at(*_NEVER_LINKS, "predecessor", "successor")
    ]
    named = of([*table.with_role("id"), *table.with_role("wbs"), *table.with_role("name")])
    return [
        *named,
        *of([each for each in codes if share(each, lambda cell: isinstance(cell, str) and not cell.isdecimal())]),
        numbered[0],
        *of(table.with_role("unique_id")),
        *numbered[1:],
        *of(codes),
    ]


def _is_convincing(column: SourceColumn, key: Key, found: _Evidence, rows: int) -> bool:
    """With no header to say so. Small numbers name some row or other by chance, so they must also look like logic."""
    if found.known < 0.9 or found.to_itself > 0.02 or found.links < 2 or 0.15 < found.backwards < 0.7:
        return False
    if found.has_lists or share(column, lambda cell: re.fullmatch(r"[\d.,]+", as_text(cell))) < 0.5:
        return found.distinct > 0.15
    is_open = is_blank(column.cells[0 if found.backwards > 0.5 else -1]) or len(column.filled) < rows
    is_one_way = found.backwards in (0, 1) or (found.agree_with_dates or 0) > 0.9
    agrees = found.agree_with_dates is None or found.agree_with_dates >= 0.75
    return (
        is_open
        and is_one_way
        and agrees
        and found.distinct >= 0.4
        and (found.backwards > 0.5 or bool(found.agree_with_dates))
        and (key.column is not None or found.links >= 4)
    )


def _best_key(
    column: SourceColumn, keys: Sequence[Key], dates: Sequence[Dates], points_back: bool | None
) -> tuple[Key, _Evidence]:
    judged = [(key, _evidence(column, key, dates, points_back)) for key in keys if key.column is not column]
    if "unique_id" in column.hints:
        judged.sort(key=lambda pair: pair[0].column is None or pair[0].column.role != "unique_id")
    best = max(found.merit for _, found in judged)
    return next(pair for pair in judged if pair[1].merit >= best - 0.15 and (pair[1].known or not best))


def _direction(column: SourceColumn) -> bool | None:
    if column.role:
        return column.role == "predecessors"
    return False if "successor" in column.hints else True if "predecessor" in column.hints else None


def _starts_with_code(cell: Cell) -> bool:
    text = as_text(cell)
    return len(text.split()) <= 3 and is_code(re.split(r"[,;+ :]", text)[0][:12].rstrip("FS"))


def find_links(table: FoundTable, dates: Sequence[Dates]) -> Key | None:
    """Gives the columns their roles. All of them name rows in the same way."""
    keys = _keys(table)
    key = _links_by_content(table, keys, dates, _links_by_header(table, keys, dates))
    if key and key.column and not key.column.role:
        for other in table.with_role("id"):
            other.take("", "")
        key.column.take("id", BY_CONTENT)
    return key


def _is_named_for_links(column: SourceColumn) -> bool:
    return _direction(column) is not None and not column.hints_at("type", "lag", "days")


def _links_by_header(table: FoundTable, keys: Sequence[Key], dates: Sequence[Dates]) -> Key | None:
    def rank(column: SourceColumn) -> tuple[object, ...]:
        is_doubtful = _best_key(column, keys, dates, _direction(column))[1].known < 0.5
        return not _direction(column), is_doubtful, column.hints_at("name", "description"), -len(column.filled)

    key = None
    named = sorted(filter(_is_named_for_links, table.free()), key=rank)
    for column in table.with_role("predecessors", "successors") or named:
        role = "predecessors" if _direction(column) else "successors"
        best, found = _best_key(column, [key] if key else keys, dates, _direction(column))
        is_further = bool(table.with_role(role)) and "details" not in column.hints
        # Codes that name no row are an error to report, which they would not be in a column of the planner's own.
        is_plainly_named = not key or column.hints <= {"successor", "id", "task"}
        is_broken = is_plainly_named and not is_further and found.links and share(column, _starts_with_code) > 0.5
        if column.is_chosen or found.known >= (0.9 if is_further else 0.5) or is_broken:
            key = best
            if not column.is_chosen:
                column.take(role, BY_HEADER)
    return key


def _links_by_content(table: FoundTable, keys: Sequence[Key], dates: Sequence[Dates], key: Key | None) -> Key | None:
    for column in table.free():
        is_plain = all(isinstance(cell, str | float) for cell in column.sample)
        if column.hints_at(*_NEVER_LINKS) or _is_named_for_links(column) or not is_plain:
            continue
        left = next((each for each in table.columns if each.index == column.index - 1), None)
        if key and left and left.role in ("predecessors", "successors") and _goes_on(left, column, key, dates):
            column.take(left.role, BY_CONTENT)
        elif not key and (
            column.title or column.index > min((each.index for each in table.with_role("name")), default=-1)
        ):
            best, found = _best_key(column, keys, dates, None)
            if _is_convincing(column, best, found, len(table.rows)):
                key = best
                column.take("predecessors" if found.backwards > 0.5 else "successors", BY_CONTENT)
    return key


def _goes_on(left: SourceColumn, column: SourceColumn, key: Key, dates: Sequence[Dates]) -> bool:
    """Whether this column holds the further links of rows that have more than one."""
    found = _evidence(column, key, dates, left.role == "predecessors")
    only_beside = all(
        is_blank(cell) or not is_blank(other) for cell, other in zip(column.cells, left.cells, strict=True)
    )
    is_alike = not column.title or re.sub(r"\d", "", column.title) == re.sub(r"\d", "", left.title)
    return (
        found.known >= 0.9
        and not found.to_itself
        and only_beside
        and (is_alike or (len(column.filled) < len(left.filled) and found.backwards == (left.role == "predecessors")))
    )
