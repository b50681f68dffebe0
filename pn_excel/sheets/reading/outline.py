"""Which rows of Activities are work, which are headings or totals, and which WBS branch each belongs to."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate

from pn_excel.plan import Heading
from pn_excel.sheets.layout import ACTIVITIES
from pn_excel.sheets.reading.table import Rows
from pn_excel.sheets.reading.text import as_text, choice_of, folded, is_nothing, plain

_TOTAL = re.compile(r"(grand|sub)?totals?(duration|days)?|sum|summe|gesamt|合計|小計|総計|計|集計")
_TYPES = next(column.choices for column in ACTIVITIES.columns if column.key == "type")

Path = tuple[str, ...]


@dataclass(slots=True)
class Entry:
    row: int
    id: str
    name: str
    type: str = "task"  # or "summary"
    wbs: Path = ()


def wbs_path(code: str) -> Path:
    """1.2 is ("1", "1.2"), and Bridge / Deck is ("Bridge", "Bridge / Deck")."""
    by_dots = not re.search(r"[\s/>\\]", code)
    parts = [part.strip() for part in re.split(r"\." if by_dots else r"[/>\\]", code) if part.strip()]
    return tuple(accumulate(parts[:50], lambda path, part: f"{path}{'.' if by_dots else ' / '}{part}"))


def _is_total(rows: Rows, row: int, sum_so_far: float) -> bool:
    """Or a row of units under the header, which is no more an activity."""
    code, name = (folded(as_text(rows.cell(row, key))[:30]) for key in ("id", "name"))
    if not is_nothing(rows.cell(row, "predecessors")) or rows.cell(row, "from_node") != "":
        return False
    if code or name:
        return bool(_TOTAL.fullmatch(code or name)) and (not code or not name or bool(_TOTAL.fullmatch(name)))
    labelled = any(isinstance(cell, str) and _TOTAL.fullmatch(folded(cell[:30])) for cell in rows.grid.rows[row])
    only_units = row == rows.header.row + 1 and all(
        isinstance(cell := rows.cell(row, key), str) and not re.search(r"\d", cell) for key in rows.columns
    )
    return labelled or only_units or rows.cell(row, "duration") == sum_so_far


def entries_of(rows: Rows) -> list[Entry]:
    entries, days = [], 0.0
    for row in rows:
        if (rows.cell(row, "id") == "" or rows.cell(row, "name") == "") and _is_total(rows, row, days):
            continue
        duration = rows.cell(row, "duration")
        days += duration if isinstance(duration, float) else 0
        entry = Entry(row, rows.code(row, "id"), rows.text(row, "name"))
        if "type" in rows.columns:
            # Planners often have a column of this name for their own categories.
            entry.type = rows.value(row, "type", lambda cell: choice_of(cell, _TYPES), "warning") or "task"
        if "wbs" in rows.columns:
            entry.wbs = wbs_path(rows.code(row, "wbs"))
        if "is_summary" in rows.columns and folded(as_text(rows.cell(row, "is_summary"))) in (
            "yes",
            "true",
            "ja",
            "はい",
        ):
            entry.type = "summary"
        entries.append(entry)
    return entries


def _looks_like_heading(rows: Rows, entry: Entry, following: Entry | None) -> bool:
    """A heading has no duration. A row with an ID of its own is more likely work whose duration was forgotten."""
    if not is_nothing(rows.cell(entry.row, "duration")):
        return False
    if following and entry.wbs and following.wbs[:-1][: len(entry.wbs)] == entry.wbs:
        return True
    if following and entry.id and following.id.startswith(entry.id) and following.id != entry.id:
        joint = following.id[len(entry.id)]
        if not joint.isalnum() or joint.isdecimal() != entry.id[-1].isdecimal():
            return True
    if not is_nothing(rows.cell(entry.row, "predecessors")) or rows.cell(entry.row, "from_node") != "":
        return False
    if "id" not in rows.columns or not entry.id:
        return bool(entry.name or entry.wbs)
    is_words = " " in entry.id or (not re.search(r"\d", entry.id) and (len(entry.id) > 3 or not entry.id.isascii()))
    return not entry.name and is_words and ("name" in rows.columns or " " in entry.id)


def _levels(rows: Rows, entries: list[Entry], is_export: bool) -> list[float] | None:
    """Each row's depth, where the table is an outline whose summary rows carry durations of their own."""
    if "outline_level" in rows.columns:
        return [rows.number(entry.row, "outline_level") or 0 for entry in entries]
    if not is_export:
        return None
    if all(entry.wbs for entry in entries) and len({entry.wbs for entry in entries}) == len(entries):
        return [len(entry.wbs) for entry in entries]
    for key in ("name", "id"):
        texts = [str(rows.cell(entry.row, key)).replace("\u3000", " ").replace("\u00a0", " ") for entry in entries]
        indents: list[float] = [len(text) - len(text.lstrip(" ")) for text in texts]
        if sum(map(bool, indents)) > len(entries) / 2 and indents[0] == min(indents) < max(indents):
            return indents
    return None


def arrange(rows: Rows, entries: list[Entry], is_export: bool) -> list[Heading]:
    """Mark the summary rows, and give every entry its branch."""
    levels, parents = _levels(rows, entries, is_export), []
    for index, entry in enumerate(entries):
        following = entries[index + 1] if index + 1 < len(entries) else None
        if levels and following and levels[index + 1] > levels[index]:
            entry.type, entry.name = "summary", entry.name or entry.id
            parents.append(entry)
        elif entry.type == "task" and _looks_like_heading(rows, entry, following):
            entry.type = "summary"
            if not entry.name:
                entry.name, entry.id = entry.id, ""
    if is_export and parents:
        rows.report(parents[0].row, "duration", "taken_as_summary", "note", subjects=[each.name for each in parents])
    if any(entry.wbs for entry in entries) and not levels:
        _fold_own_codes(rows, entries)
    elif any(entry.type == "summary" for entry in entries):
        _branch_by_position(entries, levels)
    else:
        for entry in entries:
            entry.wbs = ()
    return [Heading(entry.wbs, entry.name, entry.id) for entry in entries if entry.type == "summary" and entry.wbs]


def _fold_own_codes(rows: Rows, entries: list[Entry]) -> None:
    """Where every activity has a code of its own, as in Microsoft Project, that code is not a branch."""
    uses = Counter(entry.wbs for entry in entries if entry.wbs)
    if max(uses.values()) == 1 and all(plain(path[-1])[-1:].isdecimal() for path in uses):
        parents = {path[:-1] for path in uses}
        for entry in entries:
            if entry.type != "summary" and entry.wbs and entry.wbs in parents:
                rows.report(entry.row, "duration", "may_be_summary", "warning", activity=entry.name or entry.id)
            elif entry.type != "summary":
                entry.wbs = entry.wbs[:-1]


def _branch_by_position(entries: list[Entry], levels: list[float] | None) -> None:
    """A heading holds the rows below it, up to the next row that is no deeper."""
    open_branches: list[tuple[float, Entry]] = []
    children: Counter[Path] = Counter()
    for index, entry in enumerate(entries):
        is_summary = entry.type == "summary"
        while open_branches:
            level, heading = open_branches[-1]
            if levels:
                is_inside = levels[index] > level
            else:
                is_inside = entry.id.startswith(heading.id) if heading.id else not is_summary or bool(entry.id)
            if is_inside:
                break
            open_branches.pop()
        entry.wbs = parent = open_branches[-1][1].wbs if open_branches else ()
        if is_summary:
            children[parent] += 1
            entry.wbs = (*parent, f"{parent[-1]}.{children[parent]}" if parent else str(children[parent]))
            open_branches.append((levels[index] if levels else 0, entry))
