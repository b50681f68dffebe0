"""The rivals for the duration, weighed by their headers and by their fit to the dates."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise
from typing import NamedTuple

from pn_excel.cells.cell import Cell
from pn_excel.exchange.tables.columns.fit import (
    MOST_ON_DAYS_OFF,
    Fit,
    best_fit,
    ends_on_sundays,
    share_on_days_off,
)
from pn_excel.exchange.tables.columns.timelines import Timeline
from pn_excel.exchange.tables.lenient.values import (
    amount_and_word,
    length_in_any_unit,
    loose_length,
    loose_number,
)
from pn_excel.exchange.tables.lenient.weeks import (
    FIVE_DAYS,
    SEVEN_DAYS,
    in_days,
)
from pn_excel.exchange.tables.locate.table import Column
from pn_excel.sheets.layout import ACTIVITIES
from pn_excel.sheets.reading.header import column_key_of

_NEVER_A_DURATION = (
    *("percent", "cost", "slack", "crash", "lag", "level", "other", "late"),
    *("predecessor", "successor", "weight"),
)
_CLOSE_MERIT = 1  # a rival that is no further behind leaves the duration a guess
_LEAST_SHARE_ROUNDED = 0.75  # not all, since a total of rounded days is no rounded total
_ROWS_COUNTED = 50
_LEAST_FOR_A_COUNT = 5  # different numbers
_LONGEST_UNNAMED = 2000  # days

# The evidence for a duration.
_MERIT_BY_HINT = {"duration": 4.0, "working": 3.0, "days": 2.5, "expected": 2.0}
_OUR_TITLE = 0.4
_NAMED_EXPECTED = 0.3
_NAMED_BASELINE = -0.2
_LIKELIEST_ESTIMATE = 1.5
PLAINLY_NAMED = 1.0  # any more than this
_ONLY_REMAINING = 0.6
_ONLY_EFFORT = 0.5
_ONLY_A_UNIT = 0.3
_ONLY_ACTUAL = 0.1
_ONLY_NUMBERS = 0.05
_BORNE_OUT = 8.0
_ON_DAYS_OFF = -3.5
_EVERY_DAY = -0.8  # a count of calendar days often stands beside the real duration


class DurationChoice(NamedTuple):
    """A column as the duration beside one timeline. The fit is empty unless it confirms that."""

    column: Column | None = None
    fit: Fit = Fit()
    merit: float = 0
    rival: Column | None = None


@dataclass(frozen=True, eq=False)
class DurationCandidate:
    """A column that holds lengths."""

    column: Column

    @cached_property
    def days(self) -> list[float]:
        """Its sampled lengths, in days."""
        lengths = (length_in_any_unit(cell, self.column.style) for cell in self.column.sample)
        return [in_days(length) for length in lengths if length is not None]

    @property
    def _counts_up(self) -> bool:
        """Whether it runs 1, 2, 2, 3 and so on, as the numbers of rows or of weeks do."""
        numbers = []
        for cell in self.column.filled[:_ROWS_COUNTED]:
            number = loose_number(cell, self.column.style)
            if number is None:
                return False
            numbers.append(number)
        is_long = len(numbers) >= 2 * _LEAST_FOR_A_COUNT
        least_distinct = 3 if is_long else _LEAST_FOR_A_COUNT
        if len(set(numbers)) < least_distinct:
            return False
        return all(later - earlier in (0, 1) for earlier, later in pairwise(numbers))

    @property
    def is_possible(self) -> bool:
        """Whether neither its header nor its cells rule it out."""
        column = self.column
        is_named = column.hints_at("duration")
        ruled_out_by = set(_NEVER_A_DURATION)
        if is_named and "%" not in column.title:  # "At completion duration" is no percentage
            ruled_out_by.remove("percent")
        if column.hints_at(*ruled_out_by):
            return False
        least_share = 0.3 if is_named else 0.6
        if len(self.days) < least_share * len(column.sample):
            return False
        if self._counts_up and not is_named:
            return False
        negative_count = sum(days < 0 for days in self.days)
        return max(self.days) > 0 and negative_count <= len(self.days) / 5


def is_effort(column: Column) -> bool:
    """Whether its header speaks of hours of work, which several people may share."""
    return column.hints_at("effort") and not column.hints_at("duration", "working")


def header_merit(column: Column) -> float:
    """Say how strongly a column's header says that it is the duration."""
    if _is_named_otherwise(column):
        return 0
    if column.hints_at("remaining"):
        return _ONLY_REMAINING
    if column.hints_at("actual"):
        return _ONLY_ACTUAL
    if column.hints_at("optimistic", "pessimistic") and column.style.unit.symbol != "min":
        return 0
    if is_effort(column):
        return _ONLY_EFFORT
    # "Week" says when, and "Weeks" how long.
    if column.hints_at("which_period") and column.title.isalpha():
        return _ONLY_A_UNIT
    if column.hints_at("likely"):
        return _LIKELIEST_ESTIMATE
    return _merit_of_words_for_duration(column)


def _is_named_otherwise(column: Column) -> bool:
    """Whether a header lacks the word "duration", and speaks of a date, an ID or a quantity."""
    if column.hints_at("duration"):
        return False
    if column.hints_at("start", "finish", "remaining", "rate", "workers"):
        return True
    if column.hints_at("quantity") and not column.hints_at("days", "working"):
        return True
    return column.hints_at("id", "actual") and not column.hints_at("days")


def _merit_of_words_for_duration(column: Column) -> float:
    """Weigh a header by its strongest word for a duration. Other words only break ties."""
    merits = [merit for hint, merit in _MERIT_BY_HINT.items() if column.hints_at(hint)]
    if not merits:
        return 0
    merit = max(merits)
    if column_key_of(column.title, ACTIVITIES) == "duration":
        merit += _OUR_TITLE
    if column.hints_at("expected"):
        merit += _NAMED_EXPECTED
    if column.hints_at("baseline"):
        merit += _NAMED_BASELINE
    return merit


def best_duration(
    candidates: Sequence[DurationCandidate], timeline: Timeline, has_logic: bool
) -> DurationChoice:
    """Choose the duration that suits a timeline. `has_logic` says that links or starts exist."""
    present = [candidate for candidate in candidates if not candidate.column.hints_at("baseline")]
    if any(header_merit(candidate.column) >= _MERIT_BY_HINT["duration"] for candidate in present):
        candidates = present
    choices = [_weighed(candidate, timeline, has_logic) for candidate in candidates]
    ranked = [choice for choice in choices if choice.merit > 0]
    ranked.sort(key=lambda choice: -choice.merit)
    if not ranked:
        return DurationChoice()
    best, *others = ranked
    if best.column is None or best.fit.share:  # the dates bear it out, so it has no rival
        return best
    if middle := _middle_of_three(ranked[:3]):
        runner_up = others[0] if middle is best else best
        return middle._replace(rival=runner_up.column)
    close = [other.column for other in others if best.merit - other.merit < _CLOSE_MERIT]
    rival = _first_rival(best.column, close) or _rounded_copy_of(best.column, candidates)
    return best._replace(rival=rival)


def _first_rival(chosen: Column, close: Sequence[Column | None]) -> Column | None:
    """Find a column that is neither a copy of the chosen one nor the estimate behind it."""
    for column in close:
        if column and not column.hints_at("likely") and column.cells != chosen.cells:
            return column
    return None


def _rounded_copy_of(column: Column, candidates: Sequence[DurationCandidate]) -> Column | None:
    """Find the whole days that a planner has typed beside worked-out ones: 5 beside 4.44."""
    exact = next(candidate.days for candidate in candidates if candidate.column is column)
    if all(days % 1 == 0 for days in exact):
        return None
    for candidate in candidates:
        if candidate.column is column or len(candidate.days) != len(exact):
            continue
        pairs = zip(candidate.days, exact, strict=True)
        fitting = sum(days % 1 == 0 and abs(days - unrounded) < 1 for days, unrounded in pairs)
        if fitting >= _LEAST_SHARE_ROUNDED * len(exact):
            return candidate.column
    return None


def _middle_of_three(choices: Sequence[DurationChoice]) -> DurationChoice | None:
    """Find the likeliest of three estimates by their numbers, where the headers do not say."""
    columns = [choice.column for choice in choices if choice.column]
    if len(columns) < 3:
        return None
    columns.sort(key=lambda column: column.index)
    are_side_by_side = columns[2].index - columns[0].index == 2
    are_named_alike = choices[0].merit - choices[2].merit <= 0.5
    if not (are_side_by_side and are_named_alike):
        return None
    for cells in islice(zip(*(column.cells for column in columns), strict=True), _ROWS_COUNTED):
        numbers = [loose_number(cell, columns[0].style) or 0 for cell in cells]
        if numbers != sorted(numbers):
            return None
    return next(choice for choice in choices if choice.column is columns[1])


def given_duration(column: Column, timeline: Timeline) -> DurationChoice:
    """Weigh a column that is known to be the duration against a timeline."""
    fit = best_fit(column, timeline)
    return DurationChoice(column, fit, _MERIT_BY_HINT["duration"] + _BORNE_OUT * fit.share)


def _weighed(candidate: DurationCandidate, timeline: Timeline, has_logic: bool) -> DurationChoice:
    """Weigh one column as the duration, by its header and by how well it fills the dates."""
    column = candidate.column
    by_header = header_merit(column)
    is_named = by_header > PLAINLY_NAMED
    if timeline.has_both_ends and (is_effort(column) or column.hints_at("remaining")):
        return DurationChoice()
    merit = by_header if is_named or not timeline.has_both_ends else 0
    fit = Fit()
    if is_named or len(set(candidate.days)) > 1:
        fit = best_fit(column, timeline)
    if fit.share:
        merit += _BORNE_OUT * fit.share + _calendar_merit(fit, timeline)
    elif timeline.has_both_ends and not column.hints_at("duration", "days", "working"):
        merit = 0  # an estimate of something else
    elif not merit and has_logic and not timeline.has_both_ends:
        merit = _merit_of_bare_numbers(candidate)
    # A chart's helper column is mostly 0, and a real one mostly filled.
    in_use = column.fullness * (1 - candidate.days.count(0) / len(candidate.days))
    merit *= 0.5 + min(in_use, 0.5)
    merit *= 1 - column.index / 10_000  # of equals, the one on the left wins
    return DurationChoice(column, fit, merit)


def _calendar_merit(fit: Fit, timeline: Timeline) -> float:
    """Count against a fit that needs work on every day, or has many dates on its days off."""
    if timeline.is_numbered:
        return 0
    if fit.week == SEVEN_DAYS:
        return _EVERY_DAY
    is_whole_weeks = fit.week == FIVE_DAYS and ends_on_sundays(timeline)
    if share_on_days_off(fit.week, timeline) > MOST_ON_DAYS_OFF and not is_whole_weeks:
        return _ON_DAYS_OFF
    return 0


def _merit_of_bare_numbers(candidate: DurationCandidate) -> float:
    """Weigh a column whose header says nothing. A rank takes fewer values than a duration does."""
    column = candidate.column
    if column.hints - {"task", "planned"} or column.fullness < 0.5:
        return 0
    if max(candidate.days) >= _LONGEST_UNNAMED:
        return 0
    variety = min(len(set(column.sample)), 5) / 5
    has_units = any(map(amount_and_word, column.sample))
    return _ONLY_NUMBERS * (variety + has_units)


def states_its_units(column: Column) -> bool:
    """Whether most of its cells name a unit of time that we know, as "5 days" does."""

    def has_known_unit(cell: Cell) -> bool:
        return amount_and_word(cell) is not None and loose_length(cell, column.style) is not None

    return column.share(has_known_unit) > 0.5
