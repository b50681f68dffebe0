"""One cell of links, cut up so that some can be changed while the rest keep their spelling."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from pn_excel.cells.cell import Cell
from pn_excel.cells.links import IdIndex, LinkReader, Shorthand
from pn_excel.cells.text import Unreadable, as_text, is_nothing, plain
from pn_excel.plan import Relation
from pn_excel.plan.span import as_span
from pn_excel.sheets.input_records import shorthand_text

_USUAL_SEPARATOR = ", "
_SURE_SEPARATOR = "; "  # cannot be taken for a decimal comma
_DECIMAL_POINT = re.compile(r"(?<=\d)\.(?=\d)")
# What follows the ID in a link whose lag cannot be read, such as the FS+x of "A1FS+x".
_START_OF_ENDING = re.compile(r"[\s:(]*(?:FS|SS|FF|SF|\+|-|\.\.)", re.IGNORECASE)


class TypedLink(NamedTuple):
    """One link of a cell, in the planner's own characters."""

    separator: str  # what stands between it and the link before
    typed_id: str
    ending: str  # the type and the lags
    id: str  # that of the row that it names, or as typed if there is no such row


def typed_links(cell: Cell, reader: LinkReader, ids: IdIndex) -> list[TypedLink]:
    """Cut a cell into its links, as the reader does. One that cannot be read is kept too."""
    if not isinstance(cell, str | float):
        return []
    text = as_text(cell)
    if is_nothing(cell) and not ids.find(plain(text)):
        return []
    plain_text, offsets = _plain_with_offsets(text)
    links = []
    plain_end = 0
    for token in reader.split(plain_text):
        plain_start = plain_text.index(token, plain_end)
        row_id, id_length = _leading_id(token, reader, ids)
        separator = text[offsets[plain_end] : offsets[plain_start]]
        plain_end = plain_start + len(token)
        id_end = offsets[plain_start + id_length]
        typed_id = text[offsets[plain_start] : id_end]
        links.append(TypedLink(separator, typed_id, text[id_end : offsets[plain_end]], row_id))
    return links


def text_of(links: Sequence[TypedLink], reader: LinkReader) -> str:
    """Join links with their own separators, unless two would then run together."""
    if not links:
        return ""
    pieces = [link.typed_id + link.ending for link in links]
    as_typed = pieces[0]
    for link, piece in zip(links[1:], pieces[1:], strict=True):
        as_typed += link.separator + piece
    for text in (as_typed, _USUAL_SEPARATOR.join(pieces)):
        if len(list(reader.split(plain(text)))) == len(links):
            return text
    return _SURE_SEPARATOR.join(pieces)


def renamed(links: Sequence[TypedLink], new_ids: Mapping[str, str]) -> list[TypedLink]:
    """Put the new IDs into some links. `new_ids` gives them by the old."""
    changed = []
    for link in links:
        if link.id in new_ids:
            link = link._replace(typed_id=new_ids[link.id], id=new_ids[link.id])
        changed.append(link)
    return changed


def with_link(links: Sequence[TypedLink], row_id: str, ending: str) -> list[TypedLink]:
    """Add a link at the end, with the separator that the others have."""
    separator = links[-1].separator if len(links) > 1 else _USUAL_SEPARATOR
    return [*links, TypedLink(separator, row_id, ending, row_id)]


def ending_for(link: Shorthand, reader: LinkReader) -> str | None:
    """Spell a link's type and lag so that the reader gets them back, or give None."""
    for ending in _spellings(link):
        reader.remarks = []
        try:
            (read,) = reader.read(link.id + ending)
        except (Unreadable, ValueError):
            continue
        if _meaning(read) == _meaning(link) and not reader.remarks:
            return ending
    return None


def link_label(link: Relation) -> str:
    """Name a link for a message, with its type and lags: "A → B", or "A → B SS+2"."""
    ending = shorthand_text(replace(link, predecessor=""))
    return f"{link.predecessor} → {link.successor} {ending}".strip()


def _spellings(link: Shorthand) -> Iterator[str]:
    """Yield the endings that may do for a link, the plainest first."""
    usual = shorthand_text(Relation("", "", link.type, link.min_lag, link.max_lag))
    if usual or link.min_lag is None:
        yield usual
    lag = str(as_span(link.min_lag or 0))
    if not lag.startswith("-"):
        lag = "+" + lag
    if link.max_lag is not None:
        least = "" if link.min_lag is None else lag
        lag = f"{least}..{as_span(link.max_lag)}"
    yield link.type + lag  # with its unit, for a column that counts in weeks
    yield _DECIMAL_POINT.sub(",", link.type + lag)
    yield f" ({link.type}{lag})"  # where the ID and the type together are another ID


def _meaning(link: Shorthand) -> Shorthand:
    """Spell a link in one way, whether a lag is 2 or 2d, and whether one of 0 is typed at all."""
    least = Relation("", "", link.type, link.min_lag, link.max_lag).least_lag
    min_lag, max_lag = (None if lag is None else as_span(lag) for lag in (least, link.max_lag))
    return link._replace(min_lag=min_lag, max_lag=max_lag)


def _plain_with_offsets(text: str) -> tuple[str, Sequence[int]]:
    """Give the text that the reader sees, and where each character of it, and its end, lies."""
    if text.isascii():
        return text, range(len(text) + 1)
    plain_text = ""
    offsets = []
    for offset, character in enumerate(text):
        # The brackets keep a space from being trimmed.
        seen = plain(f"[{character}]")[1:-1].replace("…", "..")
        plain_text += seen
        offsets += [offset] * len(seen)
    return plain_text, [*offsets, len(text)]


def _leading_id(token: str, reader: LinkReader, ids: IdIndex) -> tuple[str, int]:
    """Find the ID that a link names, and how many of its characters spell that."""
    try:
        row_id = reader.read_link(token).id
    except Unreadable:
        row_id = None
    for length in range(len(token), 0, -1):
        found = ids.find(token[:length])
        if not found or token[length - 1].isspace():
            continue
        if found == row_id or (row_id is None and _START_OF_ENDING.match(token, length)):
            return found, length
    unknown_id = row_id or token
    return unknown_id, len(unknown_id)
