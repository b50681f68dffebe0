"""Rows that have a duration or dates, and yet only sum up other rows."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from pn_excel.exchange.tables.lenient.words import hints_of, is_generic_title
from pn_excel.sheets.reading.depths import Depths
from pn_excel.sheets.reading.entries import DateRange, Entry
from pn_excel.sheets.reading.headings import deeper_rows
from pn_excel.sheets.reading.link_index import LinkIndex

_SAME_DURATION_WITHIN = 0.01  # days
_SAME_DATES_WITHIN = 3  # days, for a summary that runs to the end of a weekend
_LEAST_MEMBERS = 3
_ROWS_SEARCHED = 50
_GROUPS_SEARCHED = 50


class Summary(NamedTuple):
    """A row that is taken for a heading, and whether the rows under it add up to its time."""

    entry: Entry
    is_borne_out: bool
    is_marked: bool = True  # by something more than its dates


class _Group(NamedTuple):
    """A row that may be a summary, and the rows that it would sum up."""

    head: Entry
    members: Sequence[Entry]


def likely_summaries(
    entries: Sequence[Entry], depths: Depths, links: LinkIndex
) -> Iterator[Summary]:
    """Find the timed rows that have deeper rows below them, and are long enough to hold those."""
    for position, entry in enumerate(entries):
        if entry.type != "task" or entry.days is None:
            continue
        members = deeper_rows(entries, depths, position)
        if not members:
            continue
        if not _may_head(entry, members, depths, links):
            continue
        is_borne_out = not entry.days or _is_sum_of(entry, members, links)
        is_marked = depths.evidence != "dates" or entry.is_bold or links.is_linked(members[-1].id)
        yield Summary(entry, is_borne_out, is_marked)


def _may_head(entry: Entry, members: Sequence[Entry], depths: Depths, links: LinkIndex) -> bool:
    """Whether a row heads the deeper ones below it. Weaker evidence of depth needs more support."""
    if depths.evidence == "levels":
        return True
    is_joined = links.joins(entry, members)
    can_contain = _can_contain(entry, members)
    if depths.evidence == "codes":
        return not is_joined or (len(members) > 1 and can_contain)
    return not is_joined and can_contain  # indents and groups are often only for looks


def summaries_by_looks(
    entries: Sequence[Entry], shapes_of_ids: Sequence[str], links: LinkIndex
) -> list[Summary]:
    """In a flat table, find the rows that stand out and add up the rows down to the next such.

    A row stands out by bold type, by capitals, or by an ID of another shape than most have.
    """
    usual_shape, _ = Counter(shapes_of_ids).most_common(1)[0]
    looks = (
        [entry.is_bold for entry in entries],
        [entry.name.isupper() for entry in entries],
        [shape != usual_shape for shape in shapes_of_ids],
    )
    for stands_out in looks:
        groups = _groups_under(stands_out, entries, links)
        if summaries := _summaries_if_most_add_up(groups, links):
            return summaries
    return []


def _groups_under(
    stands_out: Sequence[bool], entries: Sequence[Entry], links: LinkIndex
) -> list[_Group]:
    """Pair each timed row that stands out with the rows down to the next that does."""
    marked = [position for position, is_marked in enumerate(stands_out) if is_marked]
    if len(marked) > len(entries) / 2:  # then it is the others that stand out
        return []
    groups = []
    for first, end in pairwise([*marked, len(entries)]):
        head = entries[first]
        members = entries[first + 1 : end]
        if members and head.type == "task" and head.days and not links.joins(head, members):
            groups.append(_Group(head, members))
    return groups


def _summaries_if_most_add_up(groups: Sequence[_Group], links: LinkIndex) -> list[Summary]:
    """Take the heads as summaries if half of them add up their members, and one has several."""
    rows_of_sums = {head.row for head, members in groups if _is_sum_of(head, members, links)}
    first_groups = groups[:_GROUPS_SEARCHED]
    has_proof = any(len(members) > 1 and head.row in rows_of_sums for head, members in first_groups)
    if not has_proof or len(rows_of_sums) < len(groups) / 2:
        return []
    summaries = []
    for head, members in groups:
        is_sum = head.row in rows_of_sums
        if is_sum or _can_contain(head, members):
            summaries.append(Summary(head, is_borne_out=is_sum))
    return summaries


def unmarked_summaries(entries: Sequence[Entry], links: LinkIndex) -> Iterator[Entry]:
    """Find the unlinked work that runs just as long as a chain of rows right below it."""
    for position, entry in enumerate(entries):
        if entry.type != "task" or entry.dates is None or links.is_linked(entry.id):
            continue
        start, finish = entry.dates
        members = []
        for below in entries[position + 1 : position + _ROWS_SEARCHED]:
            if (
                below.type == "summary"
                or not below.dates
                or not _encloses(entry.dates, below.dates)
            ):
                break
            members.append(below.dates)
        if len(members) < _LEAST_MEMBERS or entry.dates in members:
            continue
        if members[0].start == start and members[-1].finish == finish:
            yield entry


def project_summary(entries: Sequence[Entry], links: LinkIndex) -> int | None:
    """Find a first or last row of work that stands for the whole project, and give its position.

    Real work, such as supervision, may last as long. So the row must also stand out from the rest.
    """
    work = [entry for entry in entries if entry.type != "summary"]
    if len(work) <= _LEAST_MEMBERS:
        return None
    for position in (0, len(entries) - 1):
        entry = entries[position]
        if entry.type != "task" or links.is_linked(entry.id) or not entry.days:
            continue
        if entry.dates and entry.dates.start == entry.dates.finish:
            continue  # within a day, all rows span all
        others = [other for other in work if other is not entry]
        is_called_total = "total" in hints_of(entry.name)
        if is_called_total and position > 0 and not entry.dates and _can_contain(entry, others):
            return position
        stands_out = is_called_total or (position == 0 and _stands_out(entry, others, entries))
        if stands_out and _is_sum_of(entry, others, links):
            return position
    return None


def _stands_out(entry: Entry, others: Sequence[Entry], entries: Sequence[Entry]) -> bool:
    """Whether the first row differs from the `others` of work, as a project's own summary does."""
    is_zero = entry.id == "0" or entry.code == ("0",) or entry.level == 0
    lacks_code = not entry.code and all(other.code for other in others)
    is_bolder = entry.is_bold and not any(other.is_bold for other in others)
    is_titled = "project" in hints_of(entry.name) and is_generic_title(entry.name)
    is_above_headings = entries[1].type == "summary"
    return is_zero or lacks_code or is_bolder or is_above_headings or is_titled


def _is_sum_of(entry: Entry, members: Sequence[Entry], links: LinkIndex) -> bool:
    """Whether a row runs from its members' start to their finish, or lasts as long as they take."""
    ranges = [member.dates for member in members if member.dates]
    if entry.dates and ranges:
        starts_apart = abs(entry.dates.start - min(dates.start for dates in ranges))
        finishes_apart = abs(entry.dates.finish - max(dates.finish for dates in ranges))
        length = entry.dates.finish - entry.dates.start
        return max(starts_apart, finishes_apart) <= min(_SAME_DATES_WITHIN, length / 2)
    leaves = [member for member in members if member.type != "summary"] or members
    lengths = [sum(leaf.days or 0 for leaf in leaves)]
    if any(links.is_linked(leaf.id) for leaf in leaves):
        lengths.append(links.makespan(leaves))
    return any(abs(length - (entry.days or 0)) < _SAME_DURATION_WITHIN for length in lengths)


def _can_contain(entry: Entry, members: Sequence[Entry]) -> bool:
    """Whether a row's dates enclose half of its members, or else it is as long as the longest."""
    ranges = [member.dates for member in members if member.dates]
    if entry.dates is None or not ranges:
        return (entry.days or 0) >= max(member.days or 0 for member in members)
    enclosed_count = sum(_encloses(entry.dates, dates) for dates in ranges)
    return enclosed_count >= len(ranges) / 2


def _encloses(outer: DateRange, inner: DateRange) -> bool:
    return outer.start <= inner.start and inner.finish <= outer.finish
