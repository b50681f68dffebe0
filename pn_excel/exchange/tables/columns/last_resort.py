"""Tables with no duration and no finish that are schedules all the same.

They are tried only when nothing better is found, since a ledger or a log looks much like one.
"""

from dataclasses import replace

from pn_excel.exchange.imported import Choices
from pn_excel.exchange.tables.columns.reading import Reading, reading_of
from pn_excel.exchange.tables.lenient.values import is_quantity, period_of
from pn_excel.exchange.tables.locate.table import Column, FixedRole
from pn_excel.sheets.results.import_form import BY_CONTENT, BY_HEADER

_LEAST_ROWS = 3
_MOST_OTHER_COLUMNS = 3  # in a list of events, beside the name and the date


def without_durations(reading: Reading, uses_1904: bool, choices: Choices) -> Reading:
    """Accept a list of dated events, of work with a numbered period each, or of linked work."""
    name = reading.roles.column("name")
    if reading.lack != "duration" or name is None:
        return reading
    deadlines = reading.roles.column("deadline")
    if deadlines and not reading.timeline.columns:
        as_finishes = {deadlines.index: FixedRole("planned_finish", BY_HEADER)}
        reading = reading_of(replace(reading.table, fixed=as_finishes), uses_1904, choices)

    if reading.timeline.columns:
        dates = reading.timeline.columns[0]
        is_accepted = reading.roles.is_chosen(dates) or _lists_events(reading, name, dates)
        return replace(reading, needs_no_durations=is_accepted)
    if _is_a_bare_network(reading):
        return replace(reading, needs_no_durations=True)

    periods = next(filter(_numbers_periods, reading.roles.free()), None)
    if periods is None or not name.hints_at("task"):
        return reading
    as_ranges = {periods.index: FixedRole("date_range", BY_CONTENT)}
    reading = reading_of(replace(reading.table, fixed=as_ranges), uses_1904, choices)
    return replace(reading, needs_no_durations=True)


def _is_a_bare_network(reading: Reading) -> bool:
    """Whether a table has links and no unread numbers, so that its durations are yet to come."""
    has_numbers = any(column.share(is_quantity) for column in reading.roles.free())
    return reading.key is not None and not has_numbers


def _lists_events(reading: Reading, name: Column, dates: Column) -> bool:
    """Whether its rows are milestones or things to do, and not the entries of a ledger."""
    if reading.timeline.is_numbered or len(dates.filled) < _LEAST_ROWS or dates.fullness < 0.5:
        return False
    if name.hints_at("milestone", "task") or dates.hints_at("finish", "deadline"):
        return True
    used = (name, dates, reading.roles.column("id"))
    others = [column for column in reading.table.columns if column.filled and column not in used]
    has_amounts = any(column.share(is_quantity) for column in others)
    return name.distinct_share >= 0.8 and len(others) <= _MOST_OTHER_COLUMNS and not has_amounts


def _numbers_periods(column: Column) -> bool:
    """Whether a column counts up in days, weeks or months, which it or its header names."""
    periods = [period for cell in column.sample if (period := period_of(cell))]
    if len(periods) < max(_LEAST_ROWS, 0.8 * len(column.sample)):
        return False
    numbers = [period.number for period in periods]
    has_unit = column.unit is not None or all(period.unit for period in periods)
    return has_unit and numbers == sorted(numbers) and numbers[0] < numbers[-1]
