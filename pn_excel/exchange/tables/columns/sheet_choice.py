"""Which of a workbook's tables is its schedule."""

import math
from collections.abc import Sequence
from dataclasses import replace

from pn_excel.exchange.imported import Choices
from pn_excel.exchange.tables.columns.durations import is_effort
from pn_excel.exchange.tables.columns.last_resort import without_durations
from pn_excel.exchange.tables.columns.reading import Reading, reading_of
from pn_excel.exchange.tables.columns.with_bars import weighed_with_bars
from pn_excel.exchange.tables.lenient.words import hints_of
from pn_excel.exchange.tables.locate.sheets import Located
from pn_excel.exchange.tables.locate.table import Column, Table
from pn_excel.plan import PlanError
from pn_excel.sheets.language import Language

# The evidence for a sheet. Doubling its rows adds 1.
_MERIT_BY_ROLE = {"planned_start": 2, "planned_finish": 2, "duration": 2, "name": 2}
_HAS_LINKS = 4
_IS_FIRST = 1.5
_NAMED_FOR_TASKS = 1
_IS_HIDDEN = -6
_IS_NO_SCHEDULE = -100


def choose_columns(located: Located, choices: Choices, say: Language) -> Reading:
    """Read the table on each sheet, and give the reading of the one that is the schedule.

    The planner's choices of columns apply to the sheet that wins without them.
    """
    best = _best_reading(located, choices, say)
    return without_durations(best, located.book.uses_1904, choices)


def _best_reading(located: Located, choices: Choices, say: Language) -> Reading:
    """Read every sheet, and keep the one that is most like a schedule, with its rivals' titles."""
    uses_1904 = located.book.uses_1904
    if len(located.tables) == 1:
        return _read_sheet(located.tables[0], uses_1904, choices, say)
    unchosen = replace(choices, columns={})
    readings = [_read_sheet(tables, uses_1904, unchosen, say) for tables in located.tables]
    schedules = [
        reading
        for reading in readings
        if not reading.lack and not any(_lists_links_of(reading, other) for other in readings)
    ]

    def merit(reading: Reading) -> float:
        if reading not in schedules:
            return _content_merit(reading) + _IS_NO_SCHEDULE
        is_hidden = reading.table.grid.name in located.book.hidden_sheets
        is_first = reading is schedules[0]
        return _content_merit(reading) + _IS_FIRST * is_first + _IS_HIDDEN * is_hidden

    best = max(readings, key=merit)
    rivals = [other for other in schedules if other is not best and not _is_only_effort(other)]
    if choices.columns and best.bars:
        best = _read_sheet(located.tables[readings.index(best)], uses_1904, choices, say)
    elif choices.columns:
        best = reading_of(best.table, uses_1904, choices)
    return replace(best, rival_sheets=[other.table.grid.name for other in rivals])


def _read_sheet(
    tables: Sequence[Table], uses_1904: bool, choices: Choices, say: Language
) -> Reading:
    """Read a sheet's table, and weigh it with its bars if it has any."""
    chart = tables[0].bars
    if chart is None:
        return _first_schedule(tables, uses_1904, choices)
    try:
        typed = _first_schedule(tables, uses_1904, choices)
    except PlanError:  # a choice may name one of the columns that state the bars
        typed = _first_schedule(tables, uses_1904, replace(choices, columns={}))
        reading = weighed_with_bars(typed, chart, uses_1904, choices, say)
        if reading.bars and reading.bars.use == "check":
            raise
        return reading
    return weighed_with_bars(typed, chart, uses_1904, choices, say)


def _first_schedule(tables: Sequence[Table], uses_1904: bool, choices: Choices) -> Reading:
    """Read a sheet under its likeliest header, or under another if only that gives a schedule."""
    likeliest = reading_of(tables[0], uses_1904, choices)
    if not likeliest.lack or choices.columns:
        return likeliest
    others = (reading_of(table, uses_1904, choices) for table in tables[1:])
    return next((reading for reading in others if not reading.lack), likeliest)


def _content_merit(reading: Reading) -> float:
    """Weigh a sheet by its links and dates. Of sheets that are alike, much the largest wins."""
    timed = [*reading.roles.columns("duration"), *reading.timeline.columns]
    row_count = max((len(column.filled) for column in timed), default=0)
    merit = math.log2(1 + row_count)
    merit += sum(_MERIT_BY_ROLE.get(role, 0) for role in reading.filled_roles)
    if reading.key:
        merit += _HAS_LINKS
    if "task" in hints_of(reading.table.grid.name):
        merit += _NAMED_FOR_TASKS
    return merit


def _lists_links_of(reading: Reading, other: Reading) -> bool:
    """Whether a table has no names of its own, and two columns that name the other's rows."""
    name = reading.roles.column("name")
    if other is reading or other.lack or (name and name.distinct_share > 0.5):
        return False
    if not any(column.hints_at("predecessor", "successor") for column in reading.table.columns):
        return False
    keys = [key for key in other.table.columns if key.distinct_share == 1 and key.fullness >= 0.9]
    return any(_has_two_ends_in(reading.table, key) for key in keys)


def _has_two_ends_in(table: Table, key: Column) -> bool:
    """Whether two columns of a table hold values of `key`, as the ends of a list of links do."""
    known = set(key.filled)
    ends = [column for column in table.columns if column.share(lambda cell: cell in known) > 0.9]
    return len(ends) > 1 and any(end.distinct_share < 1 or end.fullness == 1 for end in ends)


def _is_only_effort(reading: Reading) -> bool:
    """Whether it is a mere list of estimates, such as a backlog."""
    duration = reading.roles.column("duration")
    is_placed = reading.key is not None or reading.timeline.start is not None
    return duration is not None and is_effort(duration) and not is_placed
