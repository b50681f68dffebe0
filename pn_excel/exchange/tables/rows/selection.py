"""Which rows may belong to the schedule."""

from collections.abc import Sequence

from pn_excel.cells.text import as_text, folded
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.columns.roles import LINK_ROLES
from pn_excel.exchange.tables.lenient.values import is_blank, is_code
from pn_excel.exchange.tables.lenient.weeks import in_days
from pn_excel.exchange.tables.lenient.words import hints_of
from pn_excel.exchange.tables.locate.table import Column
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.sheets.reading.entries import is_total

_SAME_DAYS_WITHIN = 0.01
_LONGEST_MARK = 12  # characters of a cell that says "Actual"
_ROWS_COMPARED = 200  # above a block that may be a legend


def named_rows(reading: Reading, rows: Sequence[Row]) -> list[Row]:
    """Keep the rows that have a name or an ID, but for totals and a legend.

    A row that only adds a link or actual dates joins the row that it belongs to.
    """
    links = reading.roles.columns(*LINK_ROLES)
    arrows = reading.roles.columns("from_node")
    has_names = reading.roles.column("name") is not None
    kept: list[Row] = []
    positions: dict[str, int] = {}  # in `kept`, by ID
    for row in rows:
        has_links = _fills_any(row, links)
        position = positions.get(row.id, -1) if _code_of(row) else len(kept) - 1
        is_namesake = position >= 0 and row.name in ("", kept[position].name)
        if is_namesake and (joined := _joined(reading, kept[position], row, has_links)):
            kept[position] = joined
            continue
        if not has_links and _only_adds_up(row, kept):
            continue
        if not row.is_timed and _repeats_the_header(reading, row):
            continue
        if _fills_any(row, arrows) or _is_named(row, has_names):
            if row.id:
                positions.setdefault(row.id, len(kept))
            kept.append(row)
    return _without_legends(reading, kept)


def _fills_any(row: Row, columns: Sequence[Column]) -> bool:
    return any(not is_blank(column.cells[row.place]) for column in columns)


def _code_of(row: Row) -> str:
    return row.id or (row.code[-1] if row.code else "")


def _joined(reading: Reading, earlier: Row, row: Row, has_links: bool) -> Row | None:
    """Add a row to the earlier one that it continues. None if it is a row of its own."""
    places = (*earlier.further_places, row.place)
    if _is_marked_actual(reading, row):
        return earlier._replace(
            further_places=places,
            actual_start=row.start,
            actual_finish=row.finish,
            percent=earlier.percent if _has_one_percentage(earlier, row) else row.percent,
            status=row.status or earlier.status,
        )
    has_same_time = row.duration == earlier.duration and row.start == earlier.start
    if has_links and (has_same_time or not row.is_timed):
        return earlier._replace(further_places=places)
    return None


def _has_one_percentage(planned: Row, actual: Row) -> bool:
    """Whether the planned row's percentage is that of the pair, as in merged cells."""
    return actual.percent is None and actual.start is not None


def _is_marked_actual(reading: Reading, row: Row) -> bool:
    """Whether a short cell says "Actual", as in tables that give each activity two rows."""
    cells = (column.cells[row.place] for column in reading.table.columns)
    marks = (cell for cell in cells if isinstance(cell, str) and 0 < len(cell) < _LONGEST_MARK)
    return any(hints_of(mark) == {"actual"} for mark in marks if mark.strip() != row.name)


def is_total_row(row: Row) -> bool:
    """Whether a row is called "Total" or the like, and nothing else."""
    texts = [text for text in (row.name, _code_of(row)) if text]
    return bool(texts) and all(is_total(text.strip("*")) for text in texts)


def _only_adds_up(row: Row, above: Sequence[Row]) -> bool:
    """Whether a row is a total or a subtotal, by its name and by the durations above it."""
    if is_total_row(row) or _is_subtotal(row, above):
        return True
    first_word, _, _ = row.name.partition(" ")
    return not row.id and not row.is_timed and is_total(first_word)


def _is_subtotal(row: Row, above: Sequence[Row]) -> bool:
    """Whether a row such as "Total for phase 1" has the sum of the durations just above it."""
    if row.is_dated or not row.duration or row.id or "total" not in hints_of(row.name):
        return False
    days = 0.0
    for earlier in reversed(above):
        days += in_days(earlier.duration or 0)
        if days >= in_days(row.duration) - _SAME_DAYS_WITHIN:
            break
    return abs(days - in_days(row.duration)) < _SAME_DAYS_WITHIN


def _repeats_the_header(reading: Reading, row: Row) -> bool:
    """Whether a row is the header of a further section, with at least two of the table's titles."""
    repeat_count = 0
    for column in reading.table.columns:
        title = folded(column.title)
        if title and folded(as_text(column.cells[row.place])) == title:
            repeat_count += 1
    return repeat_count > 1


def _is_named(row: Row, has_names: bool) -> bool:
    """Whether a row has a name or a code. Beside names, a bare code needs a time too.

    Otherwise it is only a row that was numbered in advance.
    """
    if row.name:
        return True
    code = _code_of(row)
    is_spare = has_names and is_code(code) and not row.is_dated and not row.duration
    return bool(code) and not is_spare


def _without_legends(reading: Reading, rows: Sequence[Row]) -> list[Row]:
    """Drop the blocks at the end, each below a gap, that are a legend or notes."""
    blocks = _blocks_of(rows, reading.table.rows)
    timed = [row for row in rows if row.is_timed]
    while len(blocks) > 1:
        while timed and timed[-1].place >= blocks[-1][0].place:
            timed.pop()
        if not _is_legend(blocks[-1], timed[-_ROWS_COMPARED:]):
            break
        blocks.pop()
    return [row for block in blocks for row in block]


def _blocks_of(rows: Sequence[Row], on_sheet: Sequence[int]) -> list[list[Row]]:
    """Split the rows wherever two are not neighbours on the sheet. `on_sheet` is by place."""
    blocks: list[list[Row]] = []
    for row in rows:
        if blocks and on_sheet[row.place] == on_sheet[blocks[-1][-1].place] + 1:
            blocks[-1].append(row)
        else:
            blocks.append([row])
    return blocks


def _is_legend(block: Sequence[Row], timed_above: Sequence[Row]) -> bool:
    """Whether a block lacks the dates, or the IDs, that the timed rows above it have."""
    if not timed_above or any(row.is_dated for row in block):
        return False
    if not any(row.is_timed or is_code(row.id or row.name) or row.code for row in block):
        return True
    if sum(row.is_dated for row in timed_above) >= 0.9 * len(timed_above):
        return not any(row.duration and row.id for row in block)
    has_ids = any(is_code(row.id) for row in block)
    return not has_ids and all(is_code(row.id) for row in timed_above)
