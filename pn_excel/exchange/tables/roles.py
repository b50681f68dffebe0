"""What each column is, judged by its header and by what it holds. Dates and links have files of their own."""

import re
from collections.abc import Callable, Mapping
from itertools import groupby, pairwise

from pn_excel.exchange.tables.finding import FoundTable, SourceColumn
from pn_excel.exchange.tables.values import is_blank, is_typed, loose_length, loose_number
from pn_excel.exchange.tables.words import hints_of, meaning_of
from pn_excel.plan import RELATION_TYPES, PlanError
from pn_excel.sheets.grid import Cell
from pn_excel.sheets.layout import ACTIVITIES, SUGGESTED_LINKS
from pn_excel.sheets.reading.numbers import unit_of
from pn_excel.sheets.reading.table import our_column
from pn_excel.sheets.reading.text import Unreadable, as_text, choice_of, folded, spellings
from pn_excel.sheets.results.reading import BY_CHOICE, BY_CONTENT, BY_HEADER, ROLES

STATUSES = ("complete", "in progress", "not started")
ROW_TYPES = ("summary", "milestone", "start milestone", "finish milestone", "level of effort", "task")
# Nothing but the header tells these apart, so it must be one that Recompute knows too.
_BY_OUR_HEADER = {
    *("from_node", "to_node", "interruptible", "calendar", "constraint", "second_constraint", "constraint_date"),
    *("second_constraint_date", "cost", "crash_duration", "crash_cost_per_day", "max_lag", "unique_id", "is_summary"),
}
_NOT_A_NAME = ("person", "note", "status", "predecessor", "successor", "parent", "type", "unit", "other", "wbs", "cost")


def share(column: SourceColumn, test: Callable[[Cell], object]) -> float:
    return sum(bool(test(cell)) for cell in column.sample) / max(1, len(column.sample))


def distinct_share(column: SourceColumn) -> float:
    return len(set(column.filled)) / max(1, len(column.filled))


def chosen(cell: Cell, choices: tuple[str, ...]) -> str | None:
    try:
        return choice_of(cell, choices)
    except Unreadable:
        return None


def role_named(text: str) -> str:
    """The key of the column that the planner names, or "" for one of their own."""
    for key, title in ROLES.items():
        if folded(text) in spellings(title, "own|keep|none|ignore" if not key else ""):
            return key
    key = our_column(text, ACTIVITIES) or "?"
    if key not in ROLES:
        raise PlanError.of("import_no_such_role", text=text, choices=list(ROLES.values()))
    return key


def is_suggested_links(header: str) -> bool:
    return folded(header) in spellings(SUGGESTED_LINKS)


def apply_choices(table: FoundTable, choices: Mapping[str, str]) -> None:
    """A column is named by its header or by its letter."""
    for header, wanted in choices.items():
        role = role_named(wanted)
        matches = [
            each for each in table.columns if folded(header) in (folded(each.title), folded(table.title_of(each)))
        ]
        by_letter = [each for each in table.columns if header.strip().removeprefix("$").upper() == each.letter]
        matches = by_letter if header.startswith("$") else matches if folded(header) and matches else by_letter
        if not matches and is_suggested_links(header):
            continue
        if not matches:
            raise PlanError.of("import_no_such_column", text=header, sheet=table.grid.name, found=headers_of(table))
        for column in matches if role in ("predecessors", "successors", "") else matches[:1]:
            for other in table.with_role(role) if role not in ("predecessors", "successors", "heading", "") else ():
                other.take("", BY_CHOICE)
            column.take(role, BY_CHOICE)
            column.is_chosen = True


def headers_of(table: FoundTable) -> list[str]:
    return [table.title_of(each) for each in table.columns if each.title]


def first_that(table: FoundTable, role: str, why: str, test: Callable[[SourceColumn], object]) -> None:
    """Gives the role to the first free column that passes, unless one has it."""
    if not table.column(role) and (column := next(filter(test, table.free()), None)):
        column.take(role, why)


def _holds_what_it_should(column: SourceColumn, key: str) -> bool:
    if key in ("interruptible", "is_summary"):
        return _is_flag(column)
    return key not in ("cost", "crash_duration", "crash_cost_per_day", "max_lag") or share(column, is_typed) > 0.7


def _is_flag(column: SourceColumn) -> bool:
    return share(column, lambda cell: chosen(cell, ("yes", "no"))) > 0.7


def find_ours(table: FoundTable) -> None:
    for column in table.free():
        key = our_column(column.title, ACTIVITIES) or ""
        if key in _BY_OUR_HEADER and _holds_what_it_should(column, key) and not table.column(key):
            column.take(key, BY_HEADER)
    if len(nodes := table.with_role("from_node", "to_node")) == 1 and not nodes[0].is_chosen:
        nodes[0].take("", "")


def is_link_type(column: SourceColumn) -> bool:
    """The two letters of other languages are too easily something else."""
    return (
        share(
            column,
            lambda cell: (
                (as_text(cell).upper() in RELATION_TYPES or len(as_text(cell)) > 4) and chosen(cell, RELATION_TYPES)
            ),
        )
        > 0.9
    )


def find_words(table: FoundTable) -> None:
    """The columns that hold one of a few words."""

    def says(meanings: tuple[str, ...], hint: str, least: float) -> Callable[[SourceColumn], bool]:
        return lambda each: (
            share(each, lambda cell: meaning_of(cell) in meanings) >= (least if hint in each.hints else 0.9)
        )

    def is_row_type(column: SourceColumn) -> bool:
        return (
            says(ROW_TYPES, "type", 0.3)(column)
            and not column.hints_at("name")
            and len(set(column.sample)) <= 12
            and ("type" in column.hints or len(set(column.sample)) > 1)
        )

    first_that(table, "link_type", BY_CONTENT, is_link_type)
    first_that(table, "status", BY_CONTENT, says(STATUSES, "status", 0.01))
    first_that(table, "type", BY_CONTENT, is_row_type)
    first_that(table, "milestone", BY_HEADER, lambda each: "milestone" in each.hints and _is_flag(each))
    first_that(
        table,
        "unit",
        BY_CONTENT,
        lambda each: (
            share(each, lambda cell: isinstance(cell, str) and unit_of(cell)) > 0.9
            and ("unit" in each.hints or share(each, lambda cell: len(str(cell)) > 2) > 0.9)
        ),
    )


def _is_text(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(re.search(r"[^\W\d_]", cell)) and (not is_typed(cell) or len(cell) > 14)


def is_code(cell: Cell) -> bool:
    """Such as 7, 3.2, B or A1010."""
    return bool(re.fullmatch(r"[^\W\d_]{1,2}|[\w\-./,]{0,16}\d[^\W\d_]?\.?", as_text(cell), re.ASCII))


def _as_name(table: FoundTable, column: SourceColumn) -> float:
    length = sum(len(str(cell)) for cell in column.sample) / len(column.sample)
    by_header = (
        3 * column.hints_at("task", "subtask") + 2 * column.hints_at("name") + 1.5 * column.hints_at("description")
    )
    against = (
        7 * column.hints_at(*_NOT_A_NAME) + 3 * column.hints_at("id") + column.hints_at("group") + (not column.title)
    )
    by_content = 3 * distinct_share(column) + 3 * len(column.filled) / len(table.rows) + min(length, 20) / 10
    is_unlike = 3 * (share(column, is_code) > 0.8) + 3 * (length > 70)
    return min(by_header, 4) - against + by_content - is_unlike - 0.2 * min(table.columns.index(column), 10)


def find_name(table: FoundTable) -> None:
    texts = [each for each in table.free() if share(each, _is_text) >= 0.6]
    if not table.column("name") and texts:
        best = max(texts, key=lambda each: _as_name(table, each))
        if _as_name(table, best) > 1 and not (best.hints_at("id") and share(best, is_code) > 0.8):
            best.take("name", BY_HEADER if best.hints_at("task", "name", "description", "subtask") else BY_CONTENT)


def find_headings(table: FoundTable) -> None:
    """Names that step across several columns, or a column on the left that names the phase."""
    name = table.column("name")
    if name is None:
        return

    def is_step(column: SourceColumn) -> bool:
        alone = sum(is_blank(other) for cell, other in zip(column.cells, name.cells, strict=True) if not is_blank(cell))
        return (
            (bool(column.title) or alone > 1)
            and alone >= 0.8 * len(column.filled)
            and share(column, lambda cell: len(str(cell)) > 70) < 0.3
        )

    def has_runs(column: SourceColumn) -> bool:
        runs = [text for text, _ in groupby(column.filled)]
        return len(set(runs)) == len(runs) <= 0.7 * len(table.rows) and len(runs) > 1

    for side in (-1, 1):
        beside = [each for each in table.columns if (each.index - name.index) * side > 0][::side]
        for column in (each for each in beside if each.filled and share(each, is_code) < 0.8):
            if column not in table.free() or share(column, _is_text) < 0.8 or column.hints_at(*_NOT_A_NAME):
                break
            is_named = column.hints_at("subtask") if side > 0 else column.hints_at("group", "task") and has_runs(column)
            if not is_named and not is_step(column):
                break
            column.take("heading", BY_HEADER if is_named else BY_CONTENT)


def _is_outline_code(column: SourceColumn) -> bool:
    codes = [as_text(cell).replace(",", ".").rstrip(".") for cell in column.filled[:400]]
    dotted = [code for code in codes if re.fullmatch(r"\d{1,3}(\.\d{1,3})+", code)]
    firsts = sum(code.endswith(".1") for code in dotted)
    in_order = [int(code.partition(".")[0]) for code in dotted]
    is_plain = sum(bool(re.fullmatch(r"\d{1,3}(\.\d{1,3})*", code)) for code in codes) >= 0.9 * len(codes)
    return (
        is_plain
        and firsts > 0
        and len(dotted) >= len(codes) / 2
        and in_order == sorted(in_order)
        and in_order[-1] > 0
        and distinct_share(column) > 0.7
    )


def _levels(table: FoundTable, column: SourceColumn) -> list[float]:
    """Empty unless the column's numbers start at the top and go down a level at a time."""
    levels = [level for cell in column.filled[:400] if (level := loose_number(cell, column.habits)) is not None]
    is_whole = len(levels) == len(column.filled[:400]) and len(column.filled) > 0.8 * len(table.rows)
    is_stepped = is_whole and levels[0] in (0, 1) and all(after - before <= 1 for before, after in pairwise(levels))
    return levels if is_stepped else []


def find_outline(table: FoundTable) -> None:
    def is_level(column: SourceColumn) -> bool:
        return "level" in column.hints and not column.hints_at("other", "effort") and bool(_levels(table, column))

    def looks_like_level(column: SourceColumn) -> bool:
        """A row with deeper ones below it is a heading, and has fewer cells filled than they."""
        levels = [] if column.hints or "" in column.cells else _levels(table, column)
        filled = [sum(each.cells[place] != "" for each in table.columns) for place in range(len(levels))]
        parents = [place for place, (own, below) in enumerate(pairwise(levels)) if below > own]
        is_outline = len(parents) > 1 and levels[-1] > levels[0] and len(set(levels)) < len(levels) / 2
        return is_outline and all(filled[place] < filled[place + 1] for place in parents)

    def is_wbs(column: SourceColumn) -> bool:
        return "wbs" in column.hints and not column.hints_at("predecessor", "successor", "name", "level", "parent")

    first_that(table, "outline_level", BY_HEADER, is_level)
    first_that(table, "outline_level", BY_CONTENT, looks_like_level)
    first_that(table, "wbs", BY_HEADER, is_wbs)
    unnamed = ("predecessor", "successor", "id", "duration", "days", "effort", "cost", "percent", "other")
    first_that(table, "wbs", BY_CONTENT, lambda each: not each.hints_at(*unnamed) and _is_outline_code(each))


def find_id(table: FoundTable) -> None:
    """Links may yet show that another column is the ID."""
    name = table.column("name")

    def could_be(column: SourceColumn) -> bool:
        is_other = column.hints_at(
            "predecessor", "successor", "parent", "person", "days", "duration", "cost", "start", "finish", "unique_id"
        )
        return not is_other and all(isinstance(cell, str | float) for cell in column.sample)

    def is_unique(column: SourceColumn) -> bool:
        if distinct_share(column) >= 0.9:
            return True
        pairs = {pair for pair in zip(column.cells, name.cells, strict=True) if not is_blank(pair[0])} if name else ()
        return len(set(column.filled)) >= 0.9 * len(pairs) > 1  # one row for each link

    def is_first_code(column: SourceColumn) -> bool:
        numbers = [loose_number(cell, column.habits) for cell in column.filled]
        rises = None in numbers or numbers == sorted(numbers, key=lambda each: each or 0)
        is_before = name is None or column.index < name.index
        return (
            is_before
            and rises
            and share(column, is_code) > 0.9
            and len(column.filled) > len(table.rows) / 2
            and len(column.filled) > 1
        )

    first_that(table, "id", BY_HEADER, lambda each: folded(each.title) in ("id", "activityid", "taskid"))
    first_that(table, "id", BY_HEADER, lambda each: "id" in each.hints and could_be(each) and is_unique(each))
    first_that(table, "id", BY_CONTENT, lambda each: could_be(each) and is_unique(each) and is_first_code(each))


def _add_up_to_the_whole(numbers: list[float | None]) -> bool:
    """With their subtotals and their total, they do so up to three times."""
    total = sum(number or 0 for number in numbers)
    return len(set(numbers)) > 3 and any(
        abs(total / (whole * times) - 1) < 0.005 for whole in (1, 100) for times in (1, 2, 3)
    )


def find_progress(table: FoundTable) -> None:
    def is_percentage(column: SourceColumn) -> bool:
        numbers = [loose_number(cell, column.habits) for cell in column.sample]
        in_range = sum(number is not None and 0 <= number <= 100 for number in numbers) >= 0.8 * len(numbers)
        is_other = column.hints_at("cost", "remaining", "baseline", "other", "unit", "person", "slack", "days")
        is_weight = not hints_of(column.title.replace("%", "")) and _add_up_to_the_whole(numbers)
        return (
            in_range
            and not is_other
            and not is_weight
            and not (column.hints_at("duration") and "%" not in column.title)
        )

    def shows_percent(column: SourceColumn) -> bool:
        formatted = table.grid.formats.percent_rows(column.index)
        return not column.hints and (
            share(column, lambda cell: "%" in str(cell)) > 0.8 or len(formatted) >= 0.8 * len(column.filled)
        )

    def is_length(column: SourceColumn) -> bool:
        return share(column, lambda cell: loose_length(cell, column.habits) is not None) > 0.8

    first_that(
        table,
        "percent_complete",
        BY_HEADER,
        lambda each: our_column(each.title, ACTIVITIES) == "percent_complete" and is_percentage(each),
    )
    first_that(
        table, "percent_complete", BY_HEADER, lambda each: each.hints_at("percent", "status") and is_percentage(each)
    )
    first_that(table, "percent_complete", BY_CONTENT, lambda each: is_percentage(each) and shows_percent(each))
    first_that(
        table,
        "remaining",
        BY_HEADER,
        lambda each: our_column(each.title, ACTIVITIES) == "remaining" and is_length(each),
    )
    first_that(
        table,
        "min_lag",
        BY_HEADER,
        lambda each: (
            "lag" in each.hints
            and is_length(each)
            and any(other.hints_at("predecessor", "successor") for other in table.columns)
        ),
    )
