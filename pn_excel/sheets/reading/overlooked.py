"""Columns and sheets that we take for the planner's own, though they look meant for the schedule."""

import re
from collections.abc import Callable, Iterable, Iterator
from datetime import date

from pn_excel.plan import RELATION_TYPES, Place, Problem, column_letters
from pn_excel.sheets.grid import Cell
from pn_excel.sheets.layout import HOLIDAYS, RELATIONS
from pn_excel.sheets.reading.links import Ids
from pn_excel.sheets.reading.table import Rows
from pn_excel.sheets.reading.text import as_text, folded, is_nothing, plain

_SAMPLE = 200  # rows


def _warn(rows: Rows, title: str, looks_like: Callable[[str, list[Cell]], bool]) -> None:
    headers, used = rows.grid.rows[rows.header.row], set(rows.columns.values())
    sample = rows.grid.rows[rows.header.row + 1 : rows.header.row + _SAMPLE]
    for index, header in enumerate(headers[:300]):
        if index in used or not isinstance(header, str):
            continue
        cells = [row[index] for row in sample if not is_nothing(row[index])]
        if cells and looks_like(folded(header[:80]), cells):
            place = Place(rows.grid.name, f"{column_letters(index)}{rows.header.row + 1}")
            rows.problems.append(Problem("column_overlooked", place, {"text": header, "title": title}, "warning"))


def in_activities(rows: Rows, ids: Ids, has_relations: bool) -> None:
    def holds_links(header: str, cells: list[Cell]) -> bool:
        if re.match("pre[cd]e[cd]|先行", header) and not re.search("name|名", header):
            return True
        firsts = [re.split(r"[,;+]|FS|SS|FF|SF", plain(as_text(cell)))[0].strip() for cell in cells]
        is_sparse = len(cells) < min(_SAMPLE - 1, len(ids.exact))  # the first activity has no predecessor
        return not has_relations and is_sparse and all(map(ids.find, firsts))

    if "from_node" not in rows.columns or not any(cell != "" for cell in rows.column("from_node")):
        _warn(rows, "Predecessors", holds_links)


def in_relations(rows: Rows) -> None:
    def holds_lags(header: str, cells: list[Cell]) -> bool:
        is_named = re.search("lead|lag|delay|overlap|gap|wait", header) is not None
        return is_named and all(isinstance(cell, float) for cell in cells)

    if "type" not in rows.columns:
        _warn(rows, "Type", lambda _, cells: all(as_text(cell).upper() in RELATION_TYPES for cell in cells))
    _warn(rows, "Min lag", holds_lags)


def in_holidays(rows: Rows) -> None:
    if "last" not in rows.columns:
        _warn(rows, "Until", lambda _, cells: all(isinstance(cell, date) for cell in cells))


def sheets(unread: Iterable[str]) -> Iterator[Problem]:
    for sheet in unread:
        for table, words in ((HOLIDAYS, "holiday|shutdown|休日|祝日"), (RELATIONS, r"(?<!cor)relation|dependenc")):
            if re.search(words, folded(sheet)):
                yield Problem("sheet_overlooked", Place(sheet), {"title": table.title}, "warning")
