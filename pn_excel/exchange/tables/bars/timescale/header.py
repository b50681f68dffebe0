"""Find the header of a bar chart: the tiers that stand over one another, and their columns."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from pn_excel.cells.cell import Cell
from pn_excel.exchange.tables.bars.sheet import Sheet
from pn_excel.exchange.tables.bars.timescale.labels import Kind, labels_of
from pn_excel.exchange.tables.bars.timescale.tiers import DATE_KINDS, Tier, tiers_in
from pn_excel.exchange.tables.bars.vocabulary import listed, unit_named, words_of
from pn_excel.exchange.tables.lenient.words import hints_of

_HEADER_WITHIN = 60  # rows
_MOST_ROWS = 6  # of one timescale
_ROWS_ABOVE = 3  # that are searched for a caption, or for a tier with few labels
_LEAST_OVERLAP = 0.7
# How many labels make a timescale, with no other tier to bear them out.
_LEAST_LABELS = {
    Kind.MONTH: 3,
    Kind.YEAR: 3,
    Kind.COUNT: 3,
    Kind.DAY_FIRST: 4,
    Kind.MONTH_FIRST: 4,
    Kind.TIME: 4,
    Kind.NUMBER: 4,
    Kind.WEEKDAY: 5,
}
_LEAST_WITH_UNKNOWN_UNIT = 5
_WIDE_LABEL = 3  # columns. Two months or weeks that are so wide are enough.
# Numbered columns under such a header are a list, as in "Predecessor 1, Predecessor 2".
_HINTS_OF_LISTS = frozenset({"predecessor", "successor", "level", "person", "task", "wbs"})


@dataclass(frozen=True)
class Timescale:
    """The header of a bar chart."""

    rows: range
    columns: range
    tiers: tuple[Tier, ...]  # the one with the most labels comes first
    # By the row of each tier, the words around it such as "week", with the nearest first.
    captions: dict[int, tuple[str, ...]]
    # By column, a header within a period, such as the % and the R$ under each month.
    subheaders: dict[int, Cell]
    # A column next to it with a label that is out of sequence, where more of the chart may lie.
    broken_at: int | None = None
    # Whether each column under a label is a part of its period, and not all of it again.
    is_divided: bool = True
    empty_columns: frozenset[int] = frozenset()  # with nothing in any of its rows

    def tier(self, *kinds: Kind) -> Tier | None:
        """Give the finest tier of any of these kinds."""
        return next((tier for tier in self.tiers if tier.kind in kinds), None)

    def without_padding(self, idle_columns: Collection[int]) -> "Timescale":
        """Stop dividing the periods if no column with an empty header holds a bar.

        Such columns are what is left of merged cells, as in a text file.
        """
        finest = self.tiers[0]
        is_narrow = finest.usual_width <= _WIDE_LABEL and finest.kind is not Kind.NUMBER
        if is_narrow and self.empty_columns and self.empty_columns.issubset(idle_columns):
            return replace(self, is_divided=False)
        return self

    def unit_of(self, tier: Tier) -> str:
        """Give the unit that a tier's labels name, or for bare numbers that of the captions."""
        if tier.kind is not Kind.NUMBER:
            return tier.unit
        taken = {other.unit for other in self.tiers}
        words = self.captions[tier.row]
        # A single letter is a unit only before a number.
        units = [unit_named(word) for word in words if len(word) > 1 or not word.isascii()]
        return next((unit for unit in units if unit and unit not in taken), "")


def timescales_of(sheet: Sheet, uses_1904: bool) -> Iterator[Timescale]:
    """Yield what may be the header of a bar chart, from the top of the sheet down.

    It looks only at values until it has found a run of labels, so a plain table costs little.
    """
    searched_to = 0
    for row in range(min(sheet.height, _HEADER_WITHIN)):
        if row < searched_to:
            continue
        leading = leading_tier(sheet, row, uses_1904)
        if leading and not _is_under_headers(sheet, leading, uses_1904):
            timescale = _timescale_from(sheet, leading, uses_1904)
            searched_to = timescale.rows.stop
            yield timescale


def leading_tier(sheet: Sheet, row: int, uses_1904: bool) -> Tier | None:
    """Give the longest tier of a row, if it has enough labels to be a timescale by itself."""
    tiers = tiers_in(row, sheet.filled(row, range(1, sheet.width)), uses_1904)
    return max(filter(_stands_alone, tiers), key=lambda tier: len(tier.ticks), default=None)


def _stands_alone(tier: Tier) -> bool:
    """Whether a tier has enough labels to be a timescale with no other to bear it out."""
    if tier.kind is Kind.COUNT and not tier.unit:
        is_list = not _HINTS_OF_LISTS.isdisjoint(hints_of(tier.ticks[0].label.word))
        return len(tier.ticks) >= _LEAST_WITH_UNKNOWN_UNIT and not is_list
    if tier.unit and tier.numbers == [1, 2] and len(tier.ticks[0].label.word) > 2:  # Week 1, Week 2
        return True
    if tier.usual_width >= _WIDE_LABEL and tier.kind in (Kind.MONTH, Kind.COUNT, Kind.YEAR):
        return True
    return len(tier.ticks) >= _LEAST_LABELS[tier.kind]


def _is_under_headers(sheet: Sheet, tier: Tier, uses_1904: bool) -> bool:
    """Whether the labels are values in an ordinary table, or number the items of a list."""
    for row in range(tier.row):
        cells = (sheet.cell(row, tick.column) for tick in tier.ticks)
        headers = {cell for cell in cells if cell != "" and not labels_of(cell, uses_1904)}
        if len(headers) < _LEAST_OVERLAP * len(tier.ticks):
            continue
        # Over months or weeks, such words may be the names of phases.
        is_plain = tier.kind not in (Kind.MONTH, Kind.COUNT) and len(headers) > 2
        hints = {hint for header in headers for hint in hints_of(str(header))}
        if is_plain or {"start", "finish"} <= hints:
            return True
    return _numbers_a_list(sheet, tier)


def _numbers_a_list(sheet: Sheet, tier: Tier) -> bool:
    """Whether a tier is the 1, 2, 3 under a header such as "Predecessors"."""
    caption = sheet.cell(tier.row - 1, tier.first_column)
    if tier.kind is not Kind.NUMBER or not isinstance(caption, str):
        return False
    names_unit = any(map(unit_named, words_of(caption)))
    return not names_unit and not hints_of(caption).isdisjoint(_HINTS_OF_LISTS - {"task"})


def _timescale_from(sheet: Sheet, leading: Tier, uses_1904: bool) -> Timescale:
    """Gather the tiers under and over a leading one, with their columns and captions."""
    tiers = [leading, *_tiers_below(sheet, leading, uses_1904)]
    finest = max(reversed(tiers), key=lambda tier: len(tier.ticks))
    columns = _columns_of(sheet, finest, tiers)
    last_row = tiers[-1].row

    tiers = []
    for row in range(max(0, leading.row - _ROWS_ABOVE), last_row + 1):
        tiers += _tiers_over(sheet, row, columns, uses_1904)
    if not any(tier.row == finest.row and tier.kind is finest.kind for tier in tiers):
        tiers.append(finest)
    # Of two rows of dates, the upper says when each period begins.
    tiers.sort(key=lambda tier: (-len(tier.ticks), tier.row))

    subheaders = _words_between(sheet, finest, columns, uses_1904)
    below = sheet.filled(last_row + 1, columns)
    if _heads_every_period(below, finest, columns):
        subheaders = below
        last_row += 1
    rows = range(min(tier.row for tier in tiers), last_row + 1)
    captions = {tier.row: _captions(sheet, tier.row, columns, uses_1904) for tier in tiers}
    empty = frozenset(columns).difference(*(sheet.filled(row, columns) for row in rows))
    broken_at = _break_in(sheet, finest, columns, uses_1904)
    return Timescale(
        rows,
        columns,
        tuple(tiers),
        captions,
        subheaders,
        broken_at,
        is_divided=not subheaders,
        empty_columns=empty,
    )


def _tiers_below(sheet: Sheet, leading: Tier, uses_1904: bool) -> Iterator[Tier]:
    """Yield the longest tier of each following row, for as long as they lie under `leading`."""
    under = range(leading.first_column, leading.last_column + 1)
    empty_rows = 0
    for row in range(leading.row + 1, leading.row + _MOST_ROWS):
        cells = sheet.filled(row, range(1, sheet.width))
        tiers = [tier for tier in tiers_in(row, cells, uses_1904) if _lies_under(tier, leading)]
        if tiers and not _numbers_every_column(sheet, tiers[0], leading):
            yield max(tiers, key=lambda tier: len(tier.ticks))
            continue
        empty_rows += 1
        holds_words = any(words_of(cell) for cell in sheet.filled(row, under).values())
        if empty_rows > 1 or (sheet.filled(row, under) and not holds_words):
            return


def _lies_under(tier: Tier, leading: Tier) -> bool:
    """Whether a tier reaches along most of `leading`, which a row of amounts seldom does."""
    first = max(tier.first_column, leading.first_column)
    last = min(tier.last_column + tier.usual_width - 1, leading.last_column)
    length = leading.last_column - leading.first_column + 1
    has_enough = len(tier.ticks) >= 3 or (len(tier.ticks) == 2 and tier.kind is not Kind.NUMBER)
    return has_enough and last - first + 1 >= _LEAST_OVERLAP * length


def _numbers_every_column(sheet: Sheet, tier: Tier, leading: Tier) -> bool:
    """Whether a tier is the 1, 2, 3 with which official forms number all their columns.

    That begins under the table's own headers, with no header of its own before it.
    """
    if tier.kind is not Kind.NUMBER or tier.numbers != sorted(tier.numbers):
        return False
    to_the_left = range(tier.first_column, leading.first_column)
    rows_above = range(leading.row - 1, tier.row)
    has_own_header = any(map(words_of, sheet.filled(tier.row, range(tier.first_column)).values()))
    return not has_own_header and any(sheet.filled(row, to_the_left) for row in rows_above)


def _columns_of(sheet: Sheet, finest: Tier, tiers: Sequence[Tier]) -> range:
    """Give the chart's columns. The last label is as wide as it is merged, or as the others."""
    stop = _end_of(sheet, finest)
    is_even = finest.last_column - finest.first_column == len(finest.ticks) - 1
    start = finest.first_column
    if not is_even:  # such as the 10 and 20 of each month, which leave its last third unlabelled
        stop = max(_end_of(sheet, tier) for tier in tiers)
        start = min(tier.first_column for tier in tiers)
    last_label = max(tier.last_column for tier in tiers)
    for tier in tiers:
        chart_cells = set(sheet.filled(tier.row, range(start, tier.last_column)).values())
        for column, cell in sheet.filled(tier.row, range(last_label + 1, stop)).items():
            if cell not in chart_cells:  # another header, such as Total
                stop = min(stop, column)
    return range(start, stop)


def _end_of(sheet: Sheet, tier: Tier) -> int:
    """Give the column after those of a tier's last label."""
    merged = sheet.merged_from(tier.row, tier.last_column)
    if merged.right > merged.left or tier.last_column > tier.ticks[-1].column:
        return merged.right + 1
    return tier.last_column + tier.usual_width


def _tiers_over(sheet: Sheet, row: int, columns: range, uses_1904: bool) -> Iterator[Tier]:
    """Yield each tier that takes in most of what a row holds over the chart."""
    cells = sheet.filled(row, columns)
    for tier in tiers_in(row, cells, uses_1904):
        covered = sum(tier.first_column <= column <= tier.last_column for column in cells)
        # One date or number over a chart is more often part of its title.
        is_single = len(tier.ticks) == 1 and tier.kind not in (Kind.MONTH, Kind.YEAR)
        is_first_day = tier.kind in DATE_KINDS and tier.first_column == columns.start
        if tier.kind is Kind.WEEKDAY and not _stands_alone(tier):
            continue  # S1, S2 are no Saturday and Sunday
        if covered >= _LEAST_OVERLAP * len(cells) and (not is_single or is_first_day):
            yield tier


def _words_between(sheet: Sheet, tier: Tier, columns: range, uses_1904: bool) -> dict[int, Cell]:
    """Give the words that are repeated between the labels of a tier."""
    ticks = {tick.column for tick in tier.ticks}
    words = {
        column: cell
        for column, cell in sheet.filled(tier.row, columns).items()
        if column not in ticks and not labels_of(cell, uses_1904)
    }
    return words if len(words) > 1 else {}


def _heads_every_period(cells: dict[int, Cell], finest: Tier, columns: range) -> bool:
    """Whether the same two or more headers stand under each label."""
    groups = set()
    for span in finest.spans(columns):
        groups.add(tuple(cells[column] for column in span if column in cells))
    are_words = all(isinstance(cell, str) for cell in cells.values())
    return are_words and len(groups) == 1 and len(set(groups.pop())) > 1


def _captions(sheet: Sheet, tier_row: int, columns: range, uses_1904: bool) -> tuple[str, ...]:
    """List the telling words in the cell to the left of a tier, and then those over it."""
    cells: list[Cell] = []
    # A header on the left with numbers under it, such as Days, is a column's and no caption.
    left = columns.start - 1
    below = [sheet.cell(row, left) for row in range(tier_row + 1, tier_row + _MOST_ROWS)]
    if not any(isinstance(cell, float) or str(cell).isdecimal() for cell in below):
        cells.append(sheet.cell(tier_row, left))
    for row in range(tier_row - 1, tier_row - _ROWS_ABOVE - 1, -1):
        cells += sheet.filled(row, columns).values()
    words: list[str] = []
    for cell in cells:
        # "Time allowed: 60 days" says nothing of what the columns count.
        if labels_of(cell, uses_1904).keys() - {Kind.WEEKDAY} or re.search(r"\d", str(cell)):
            continue
        # In "Month / Week", the last word is for the lowest tier.
        words += reversed(words_of(re.sub("(?i)w/e", "we", str(cell))))
    return tuple(word for word in words if unit_named(word) or word in listed("week_ending"))


def _break_in(sheet: Sheet, finest: Tier, columns: range, uses_1904: bool) -> int | None:
    """Find a label of the same kind just beyond either end, or one cell further."""
    kinds = set(DATE_KINDS) if finest.kind in DATE_KINDS else {finest.kind}
    reach = 2 * finest.usual_width
    before = range(max(1, columns.start - reach), columns.start)
    after = range(columns.stop, columns.stop + reach)
    for column in (*after, *reversed(before)):
        if not kinds.isdisjoint(labels_of(sheet.cell(finest.row, column), uses_1904)):
            return column
    return None
