"""Summaries whose links say which rows they span: SS from the first, and FF from the last."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from pn_excel.exchange.imported import Remarks
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan import Relation


class Spanned(NamedTuple):
    """The rows with the levels that such links give them, and the relations that are left."""

    rows: Sequence[Row]
    relations: Sequence[Relation]


def with_spans_as_levels(
    rows: Sequence[Row], relations: Sequence[Relation], remarks: Remarks
) -> Spanned:
    """Turn the links that span headings into an outline. As relations they would close a loop."""
    positions = {row.id: position for position, row in enumerate(rows)}
    spanning = _spanning_links(rows, relations, positions)
    if not spanning:
        return Spanned(rows, relations)

    last_members = {}
    for row in rows:
        if links := spanning.get(row.id):
            last_members[row.id] = max(positions[link.predecessor] for link in links)
            remarks.add("import_links_span_headings", row.label)
    used = {id(link) for link in chain.from_iterable(spanning.values())}
    others = [relation for relation in relations if id(relation) not in used]
    return Spanned(list(_with_levels(rows, last_members)), others)


def _spanning_links(
    rows: Sequence[Row], relations: Sequence[Relation], positions: Mapping[str, int]
) -> dict[str, list[Relation]]:
    """Give, by its ID, the links of each heading that has just SS and FF ones from rows below."""
    headings = {row.id for row in rows if row.is_heading}
    from_below = defaultdict(list)
    for relation in relations:
        heading = relation.successor
        if heading in headings and positions.get(relation.predecessor, 0) > positions[heading]:
            from_below[heading].append(relation)
    return {
        heading: links
        for heading, links in from_below.items()
        if {link.type for link in links} == {"SS", "FF"}
    }


def _with_levels(rows: Sequence[Row], last_members: Mapping[str, int]) -> Iterator[Row]:
    """Give a row with no depth of its own a level for each heading that spans it.

    `last_members` has the position of each such heading's last row, by the heading's ID.
    """
    open_until: list[int] = []
    for position, row in enumerate(rows):
        open_until = [last for last in open_until if last >= position]
        if row.level is None and not row.code:
            yield row._replace(level=len(open_until))
        else:
            yield row
        if row.id in last_members:
            open_until.append(last_members[row.id])
