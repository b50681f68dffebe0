"""A cell of links, in the spellings of other programs and of people."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pn_excel.cells.cell import Cell, UnusableCell
from pn_excel.cells.links import IdIndex, LinkReader, Shorthand
from pn_excel.cells.numbers import NumberStyle
from pn_excel.cells.text import Unreadable, as_text, plain
from pn_excel.exchange.tables.lenient.values import is_blank
from pn_excel.exchange.tables.lenient.words import meaning_of, unit_named

_LIST_OF_CODES = re.compile(r"[A-Z]?\d+(?:, [A-Z]?\d+)*")
_TYPE_FIRST = re.compile(r"\b(FS|SS|FF|SF)[ :]?([^\s,;+]+?)(?=[+\-]\d|[,;\s]|$)")  # FS:A1+2
_GANTTPROJECT_ENDING = re.compile(r"-(FS|SS|FF|SF)(?:[=>]P(-?\d+)D)?")  # 3-SS=P2D
# The types as Microsoft Project writes them in Russian, Italian and Polish.
_OTHER_TYPES = {
    letters: link_type
    for spelling in ("ОН НН ОО НО", "FI II FF IF", "ZR RR ZZ RZ")
    for letters, link_type in zip(spelling.split(), ("FS", "SS", "FF", "SF"), strict=True)
}
_OTHER_TYPE = re.compile(rf"(?<=\d)({'|'.join(_OTHER_TYPES)})\b")
_LAG_WITH_WORD = re.compile(r"([+\-] ?[\d.,]*\d) ?([^\W\d_]+)\.?")
_DECORATION = re.compile(r"""[\[\]{}"'#]|(?i:\b(?:task|activity|row|id|after)\s+)""")
_REMARK = re.compile(r"\s*\([^()\d]*\)")
_TYPE_OR_LAG = re.compile(r"\b(?:FS|SS|FF|SF)|[+\-] ?\d")
_CONJUNCTION = re.compile(r"(?i)\s+(?:and|und|et|y|e|dan|и)\s+|\s*[&/|・]\s*")
_ANY_JOINT = re.compile(r"\s*[-+.\s]\s*")
_DOT_BETWEEN_DIGITS = re.compile(r"\d\.(?=\d)")
_DASH_BETWEEN_DIGITS = re.compile(r"\d\s*-\s*\d")
_WORD_BEFORE_NUMBER = re.compile(r"([^\W\d_]+) (?=\d)")
_LETTER_BETWEEN_NUMBERS = re.compile(r"(?<=\d)[a-z_:](?=\d)")
_RUN_OF_LETTERS = re.compile(r"([A-Z])\s*(?:[-~]| to )\s*([A-Z])")
_RUN_OF_NUMBERS = re.compile(r"([A-Za-z]{0,3})(\d{1,4})\s*(?:[-~]|to)\s*\1(\d{1,4})")


class CellLinks(NamedTuple):
    """The links in one cell. Each warning holds the key and the values of a Problem."""

    links: Sequence[Shorthand] = ()
    warnings: Sequence[Unreadable] = ()
    fault: Unreadable | None = None  # why some of it could not be read


class LooseLinks:
    """Reads a cell as Recompute would, or else as other programs and people write links."""

    def __init__(self, ids: IdIndex, style: NumberStyle, titles: Sequence[str] = ()) -> None:
        self._titles = {title.casefold() for title in titles}
        self._ids = ids
        self._reader = LinkReader(ids, style)

    def read(self, cell: Cell) -> CellLinks:
        """Read what can be read of a cell. An ID that does not exist is passed on."""
        if isinstance(cell, UnusableCell):
            key = "error_value" if cell.error else "no_stored_value"
            return CellLinks(fault=Unreadable(key, text=cell.error))
        if links := self._plain_list(cell):
            return CellLinks(links)
        text = plain(as_text(cell))
        if not self._ids.find(text) and _says_none(text):
            return CellLinks()
        strict = self._read_strictly(cell)
        if self._is_whole(strict):
            return strict
        is_cut_off = strict.fault is not None and strict.fault.key == "links_cut_off"
        if not is_cut_off and (found := self._read_respelled(text, isinstance(cell, float))):
            return found
        if strict.fault:
            return strict._replace(links=self._readable_part(text))
        return strict

    def _plain_list(self, cell: Cell) -> list[Shorthand]:
        """Read known IDs such as "3, 7" without the parser, for speed. Any other cell gives []."""
        if not isinstance(cell, str) or not _LIST_OF_CODES.fullmatch(cell):
            return []
        names = cell.split(", ")
        is_one_id_with_commas = len(names) > 1 and cell in self._ids.exact
        if is_one_id_with_commas or not self._ids.exact.issuperset(names):
            return []
        return [Shorthand(name) for name in names]

    def _read_respelled(self, text: str, is_number: bool) -> CellLinks | None:
        """Read the first respelling of a cell in which every link names a known row."""
        respellings = _respelled_numbers(text) if is_number else _respellings(self._untitled(text))
        for respelled in respellings:
            if respelled == text:
                continue
            found = self._read_strictly(respelled)
            if self._is_whole(found):
                return CellLinks(found.links, _warnings_about(text, respelled, is_number))
        return None

    def _untitled(self, text: str) -> str:
        """Drop each word before a number that is one of the table's titles, as in "Week 3"."""
        return _WORD_BEFORE_NUMBER.sub(
            lambda word: "" if word[1].casefold() in self._titles else word[0], text
        )

    def _read_strictly(self, cell: Cell) -> CellLinks:
        try:
            return CellLinks(self._reader.read(cell), self._reader.remarks)
        except Unreadable as fault:
            return CellLinks(fault=fault)

    def _is_whole(self, found: CellLinks) -> bool:
        """Whether all of a cell was read, and each of its links names a known row."""
        return not found.fault and all(link.id in self._ids.exact for link in found.links)

    def _readable_part(self, text: str) -> list[Shorthand]:
        """Give the good links of a list that was cut off, or is partly unreadable."""
        pieces = text.replace(";", ",").split(",")
        if text.endswith(("...", "…")):
            pieces.pop()
        links = (link for piece in pieces for link in self._read_strictly(piece).links)
        return [link for link in links if link.id in self._ids.exact]


def _says_none(text: str) -> bool:
    return is_blank(text) or text in ("-1", "[]") or meaning_of(text) == "nothing"


def _warnings_about(text: str, respelled: str, is_number: bool) -> list[Unreadable]:
    """Warn of a respelling that may be wrong: one that split a number, or filled in a run."""
    if is_number or _splits_at_a_dot(text, respelled):
        return [Unreadable("import_links_respelled", text=text, meant=respelled)]
    is_run = _RUN_OF_NUMBERS.fullmatch(text) or _RUN_OF_LETTERS.fullmatch(text)
    if is_run and respelled.count(";") > 1:
        return [Unreadable("import_links_run", text=text, meant=respelled)]
    return []


def _splits_at_a_dot(text: str, respelled: str) -> bool:
    """Whether 1.2 became the links 1 and 2, though it may be a code that we have not found."""
    return len(_DOT_BETWEEN_DIGITS.findall(text)) > len(_DOT_BETWEEN_DIGITS.findall(respelled))


def _respelled_numbers(text: str) -> Iterator[str]:
    """Yield what a number may have been before Excel stored it: 1.10 for 1.1, or 1,2 for 1.2."""
    yield text + "0"
    yield text.replace(".", "; ")


def _respellings(text: str) -> Iterator[str]:
    """Yield what the text would be in our shorthand, under each habit that others have."""
    yield _TYPE_FIRST.sub(r"\2\1", text)
    yield _GANTTPROJECT_ENDING.sub(lambda found: f"{found[1]}{int(found[2] or 0):+}", text)
    with_our_types = _OTHER_TYPE.sub(lambda found: _OTHER_TYPES[found[1]], text)
    yield _LAG_WITH_WORD.sub(_lag_in_our_unit, with_our_types)
    if not _TYPE_OR_LAG.search(text):
        yield _REMARK.sub("", text)  # "3 (Dig)"
    text = _DECORATION.sub("", text)
    yield _CONJUNCTION.sub("; ", text).rstrip(".")
    if run := _run_in(text):
        yield "; ".join(run)
    if _may_split_at_any_joint(text):
        yield _ANY_JOINT.sub("; ", text)
    yield _LETTER_BETWEEN_NUMBERS.sub("; ", text)
    if text.isalpha():  # BD is B and D
        yield "; ".join(text)


def _run_in(text: str) -> list[str]:
    """List the IDs of a run: B-D is B, C and D, and 3-5 is 3, 4 and 5. Any other text gives []."""
    if letters := _RUN_OF_LETTERS.fullmatch(text):
        first, last = letters.groups()
        return [chr(code) for code in range(ord(first), ord(last) + 1)]
    if numbers := _RUN_OF_NUMBERS.fullmatch(text):
        prefix, first, last = numbers.groups()
        run = range(int(first), int(last) + 1)
        return [prefix + str(number).zfill(len(first)) for number in run]
    return []


def _may_split_at_any_joint(text: str) -> bool:
    """Whether a dash in the text may part two IDs. In A3-A5 it may, but 3-5 is only a run."""
    if run := _RUN_OF_NUMBERS.fullmatch(text):
        prefix = run[1]
        return bool(prefix)
    return not _DASH_BETWEEN_DIGITS.search(text)


def _lag_in_our_unit(found: re.Match[str]) -> str:
    unit = unit_named(found[2])
    if unit is None or unit.elapsed:
        return found[0]
    return found[1] + unit.symbol
