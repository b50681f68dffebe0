"""The columns that say what each row is: its name, its ID, and its place in the outline."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from pn_excel.cells.text import as_text, folded
from pn_excel.exchange.tables.columns.roles import Assignment, Roles
from pn_excel.exchange.tables.lenient.values import is_blank, is_code, is_text, loose_number
from pn_excel.exchange.tables.locate.table import SAMPLE_SIZE, Column, Table
from pn_excel.sheets.results.import_form import BY_CONTENT, BY_HEADER

_NOT_A_NAME = (
    *("person", "note", "status", "predecessor", "successor", "parent", "type", "unit"),
    *("other", "wbs", "cost", "quantity", "weight"),
)
_NEVER_A_NAME = ("person", "status", "predecessor", "successor", "parent", "unit", "other", "wbs")
_NOT_AN_ID = (
    *("predecessor", "successor", "parent", "person", "days", "duration", "cost"),
    *("start", "finish", "unique_id", "quantity", "workers", "percent"),
)
_NOT_A_WBS = (
    *("predecessor", "successor", "id", "duration", "days", "effort", "cost", "percent"),
    *("other", "quantity", "weight", "rate"),
)
_NAME_MERIT_BY_HINT = {"task": 3, "subtask": 3, "name": 2, "description": 1.5}
_MOST_BY_HEADER = 4
_LEAST_NAME_MERIT = 1
_CLOSE_MERIT = 1  # a rival that is no further behind leaves the name a guess
_LONGEST_NAME = 70  # characters, on average
_OUR_ID_TITLES = ("id", "activityid", "taskid")
_DOTTED = re.compile(r"\d{1,3}(\.\d{1,3})+")
_PLAIN_OR_DOTTED = re.compile(r"\d{1,3}(\.\d{1,3})*")


def with_labels(roles: Roles, set_aside: Sequence[Column]) -> Roles:
    """Add the outline's columns, the name and the ID. Those `set_aside` hold dates."""

    def free(roles: Roles) -> list[Column]:
        return [column for column in roles.free() if column not in set_aside]

    roles = roles.plus(_outline_columns(roles.table, free(roles)))
    roles = roles.plus(_name_column(roles.table, free(roles)))
    return roles.plus(_id_columns(free(roles), roles.column("name")))


# The name


def _name_column(table: Table, free: Sequence[Column]) -> Iterator[Assignment]:
    """Offer the column that is most like names, or if none is much like them, any with words."""
    merits = {column: _name_merit(table, column) for column in free if _holds_words(table, column)}
    ranked = sorted(merits, key=lambda column: -merits[column])
    if not ranked or merits[ranked[0]] <= _LEAST_NAME_MERIT:
        for column in filter(_may_stand_in_for_names, ranked):
            yield Assignment(column, "name", BY_CONTENT, is_confirmed=False)
        return
    best, *others = ranked
    rival = None
    if others and merits[best] - merits[others[0]] < _CLOSE_MERIT:
        rival = others[0]
    why = BY_HEADER if best.hints_at(*_NAME_MERIT_BY_HINT) else BY_CONTENT
    is_borne_out = why == BY_HEADER or best.distinct_share >= 0.8
    yield Assignment(best, "name", why, is_borne_out and rival is None, rival)


def _holds_words(table: Table, column: Column) -> bool:
    """Whether a column mostly holds text that is neither IDs nor lists of them."""
    if column.share(is_text) < 0.6:
        return False
    return not _holds_ids(column) and not _lists_codes(table, column)


def _may_stand_in_for_names(column: Column) -> bool:
    """Whether it holds a kind of work, a trade or the like, which is better than no name."""
    if column.hints_at(*_NEVER_A_NAME):
        return False
    return column.share(is_code) < 0.5 and column.fullness > 0.5


def _lists_codes(table: Table, column: Column) -> bool:
    """Whether its cells only list the codes of the first column, as links do."""
    first = table.columns[0]
    if column is first or first.share(is_code) < 0.9 or column.cells == first.cells:
        return False
    codes = set(first.codes)
    return column.share(lambda cell: codes.issuperset(re.split(r"[,; ]+", as_text(cell)))) > 0.9


def _holds_ids(column: Column) -> bool:
    return column.hints_at("id") and column.share(is_code) > 0.8


def _name_merit(table: Table, column: Column) -> float:
    """Weigh a column as the names. Those are words, on every row, all different, to the left."""
    length = sum(len(str(cell)) for cell in column.sample) / len(column.sample)
    by_header = sum(merit for hint, merit in _NAME_MERIT_BY_HINT.items() if hint in column.hints)
    merit = min(by_header, _MOST_BY_HEADER)
    merit += 3 * column.distinct_share + 3 * column.fullness + min(length, 20) / 10
    merit -= 0.2 * min(table.columns.index(column), 10)
    repeats = sum(earlier == later for earlier, later in pairwise(column.filled[:SAMPLE_SIZE]))
    merit -= 2 * repeats / min(len(column.filled), SAMPLE_SIZE)  # as a site or a phase does
    if column.hints_at(*_NOT_A_NAME):
        merit -= 7
    if column.hints_at("id") or (column.hints_at("start", "finish", "duration") and not by_header):
        merit -= 3
    is_beside_names = any(other.hints_at(*_NAME_MERIT_BY_HINT) for other in table.columns)
    if (column.hints_at("group") and is_beside_names) or not column.title:
        merit -= 1
    if column.share(is_code) > 0.8 or length > _LONGEST_NAME:
        merit -= 3
    return merit


# The ID


def _id_columns(free: Sequence[Column], name: Column | None) -> Iterator[Assignment]:
    """Offer the columns that could be the ID, the best first. Links may yet show another."""
    possible = [column for column in free if _could_be_id(column) and _is_unique(column, name)]
    named = [column for column in possible if column.hints_at("id")]
    # Beside a database's own numbers, the planner knows the activities by their codes.
    coded = [column for column in named if column.hints_at("task") and _has_lettered_codes(column)]
    ours = [column for column in free if folded(column.title) in _OUR_ID_TITLES]
    for column in (*coded, *ours, *named):
        yield Assignment(column, "id", BY_HEADER)
    for column in possible:
        if _is_leading_code(column, name):
            yield Assignment(column, "id", BY_CONTENT)


def _could_be_id(column: Column) -> bool:
    is_plain = all(isinstance(cell, str | float) for cell in column.sample)
    return is_plain and not column.hints_at(*_NOT_AN_ID)


def _has_lettered_codes(column: Column) -> bool:
    return column.share(lambda cell: is_code(cell) and as_text(cell)[0].isalpha()) > 0.9


def _is_unique(column: Column, name: Column | None) -> bool:
    """Whether each value has one row, or at least one name where each link has a row."""
    if column.distinct_share >= 0.9:
        return True
    if name is None:
        return False
    pairs = {pair for pair in zip(column.cells, name.cells, strict=True) if pair[0] != ""}
    return len(set(column.filled)) >= 0.9 * len(pairs) > 1


def _is_leading_code(column: Column, name: Column | None) -> bool:
    """Whether it holds codes, or rising numbers, to the left of the names."""
    if name and column.index > name.index:
        return False
    if column.share(is_code) <= 0.9 or column.fullness <= 0.5 or len(column.filled) < 2:
        return False
    numbers = [loose_number(cell, column.style) for cell in column.sample]
    return None in numbers or numbers == sorted(numbers, key=lambda number: number or 0)


# The outline


def _outline_columns(table: Table, free: Sequence[Column]) -> Iterator[Assignment]:
    """Offer the columns of outline levels and then those of WBS codes, each first by its header."""
    for column in free:
        is_named = column.hints_at("level") and not column.hints_at("other", "effort")
        if is_named and _levels(column):
            yield Assignment(column, "outline_level", BY_HEADER)
    for column in free:
        if _shows_levels(table, column):
            yield Assignment(column, "outline_level", BY_CONTENT)
    for column in free:
        is_other = column.hints_at("predecessor", "successor", "name", "level", "parent")
        if column.hints_at("wbs") and not is_other and not _are_only_names(column, free):
            yield Assignment(column, "wbs", BY_HEADER)
    for column in free:
        if not column.hints_at(*_NOT_A_WBS) and _is_outline_code(column):
            yield Assignment(column, "wbs", BY_CONTENT)


def _are_only_names(column: Column, free: Sequence[Column]) -> bool:
    """Whether a column headed "WBS" holds the names of the work, there being no others."""
    if column.distinct_share < 0.8 or column.share(is_code) > 0.2:
        return False
    return not any(other.hints_at(*_NAME_MERIT_BY_HINT) for other in free if other is not column)


def _levels(column: Column) -> list[float]:
    """Give its first numbers, if they start at the top and go down a level at a time."""
    cells = column.filled[:SAMPLE_SIZE]
    numbers = (loose_number(cell, column.style) for cell in cells)
    levels = [number for number in numbers if number is not None]
    if len(levels) < len(cells) or column.fullness <= 0.8 or levels[0] not in (0, 1):
        return []
    is_stepped = all(after - before <= 1 for before, after in pairwise(levels))
    return levels if is_stepped and all(level % 1 == 0 for level in levels) else []


def _shows_levels(table: Table, column: Column) -> bool:
    """Whether each row with deeper ones below it has fewer cells filled, as a heading does."""
    if column.hints - {"task"} or column.fullness < 1:
        return False
    levels = _levels(column)
    parents = [place for place, (own, below) in enumerate(pairwise(levels)) if below > own]
    if len(parents) < 2 or levels[-1] <= levels[0] or len(set(levels)) >= len(levels) / 2:
        return False

    def count_filled(place: int) -> int:
        return sum(other.cells[place] != "" for other in table.columns)

    leaves = [place + 1 for place in parents if place + 1 not in parents]
    if max(map(count_filled, parents)) >= max(map(count_filled, leaves)):
        return False
    return all(count_filled(leaf - 1) < count_filled(leaf) for leaf in leaves)


def _is_outline_code(column: Column) -> bool:
    """Whether it runs 1, 1.1, 1.2, 2 and so on."""
    codes = [as_text(cell).replace(",", ".").rstrip(".") for cell in column.filled[:SAMPLE_SIZE]]
    dotted = [code for code in codes if _DOTTED.fullmatch(code)]
    plain_count = sum(bool(_PLAIN_OR_DOTTED.fullmatch(code)) for code in codes)
    if plain_count < 0.9 * len(codes) or len(dotted) < len(codes) / 2:
        return False
    chapters = [int(code.partition(".")[0]) for code in dotted]
    has_a_first = any(code.endswith(".1") for code in dotted)
    is_rising = chapters == sorted(chapters) and chapters[-1] > 0
    return has_a_first and is_rising and column.distinct_share > 0.7


def heading_columns(roles: Roles) -> Iterator[Assignment]:
    """Offer the columns beside the name across which names step, or that name the phase."""
    name = roles.column("name")
    if name is None:
        return
    free = roles.free()
    worded = [
        column for column in roles.table.columns if column.filled and column.share(is_code) < 0.8
    ]
    to_the_left = [column for column in reversed(worded) if column.index < name.index]
    to_the_right = [column for column in worded if column.index > name.index]
    for side, is_named in ((to_the_left, _names_phases), (to_the_right, _names_subtasks)):
        for column in side:
            if column not in free or column.share(is_text) < 0.8 or column.hints_at(*_NOT_A_NAME):
                break
            if is_named(column):
                yield Assignment(column, "heading", BY_HEADER)
            elif _is_a_step(column, name):
                yield Assignment(column, "heading", BY_CONTENT)
            else:
                break


def _names_phases(column: Column) -> bool:
    return column.hints_at("group", "task") and _has_runs(column)


def _names_subtasks(column: Column) -> bool:
    return column.hints_at("subtask")


def _is_a_step(column: Column, name: Column) -> bool:
    """Whether a column is filled where the name is not, as a level of an outline is."""
    pairs = zip(column.cells, name.cells, strict=True)
    alone = sum(not is_blank(cell) and is_blank(own_name) for cell, own_name in pairs)
    is_prose = column.share(lambda cell: len(str(cell)) > _LONGEST_NAME) >= 0.3
    return (bool(column.title) or alone > 1) and alone >= 0.8 * len(column.filled) and not is_prose


def _has_runs(column: Column) -> bool:
    """Whether each of its values covers one run of rows."""
    runs = [text for text, _ in groupby(column.filled)]
    return 1 < len(set(runs)) == len(runs) <= 0.7 * len(column.cells)
