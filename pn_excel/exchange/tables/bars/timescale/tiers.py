"""Find the *tiers* of a timescale: runs of labels along one row that follow each other in time."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from pn_excel.cells.cell import Cell
from pn_excel.exchange.tables.bars.timescale.labels import Kind, Label, Labels, labels_of
from pn_excel.exchange.tables.bars.vocabulary import first_month_of, unit_named, weekday_names
from pn_excel.exchange.tables.lenient.weeks import FIVE_DAYS, SEVEN_DAYS, SIX_DAYS

DATE_KINDS = (Kind.DAY_FIRST, Kind.MONTH_FIRST)
MINUTES_IN_DAY = 24 * 60
DAYS_IN_SHORTEST_MONTH = 28

_LEAP_YEAR = 2000
_LONGEST_DATE_STEP = 95  # days
_LONGEST_STEP_WITHOUT_YEAR = 35
_LONGEST_NUMBER_STEP = 31
_LEAST_USUAL_SHARE = 0.6  # of the steps in a tier, those that must be its usual one
_LEAST_REPEATS = 3  # of a word between the labels, for it to be a header within each period
_LEAST_INITIALS = 6
_WIDEST_LABEL = 370  # columns

_Reading = tuple[int, Label | None]  # a column, and its label if it has one of the kind


class Tick(NamedTuple):
    """A label, and the first column in which it stands."""

    column: int
    label: Label


@dataclass(frozen=True)
class Tier:
    """One row of a timescale. A label that is repeated in the next cells is one tick."""

    row: int
    kind: Kind
    ticks: tuple[Tick, ...]
    last_column: int  # the last that holds one of its labels

    @property
    def first_column(self) -> int:
        """The first column that holds one of its labels."""
        return self.ticks[0].column

    @property
    def numbers(self) -> list[int]:
        """The number of each label."""
        return [tick.label.number for tick in self.ticks]

    @property
    def differences(self) -> list[int]:
        """By how much each label's number exceeds the one before."""
        return [after - before for before, after in pairwise(self.numbers)]

    @property
    def unit(self) -> str:
        """The unit that its labels name, such as "week", or ""."""
        return unit_named(self.ticks[0].label.word) if self.kind is Kind.COUNT else ""

    @property
    def usual_width(self) -> int:
        """The commonest number of columns from one label to the next."""
        widths = [second.column - first.column for first, second in pairwise(self.ticks)]
        return commonest(widths[::-1]) if widths else 1

    def count_in(self, columns: range) -> int:
        """Count its labels that begin in these columns."""
        return sum(tick.column in columns for tick in self.ticks)

    def spans(self, columns: range) -> list[range]:
        """Share out a chart's columns among the labels. Each has those up to the next."""
        inner_edges = [tick.column for tick in self.ticks[1:]]
        return [range(*edges) for edges in pairwise([columns.start, *inner_edges, columns.stop])]


def commonest(values: Sequence[int]) -> int:
    """Give the value that occurs most often, and of several such the first."""
    return Counter(values).most_common(1)[0][0]


def tiers_in(row: int, cells: Mapping[int, Cell], uses_1904: bool) -> list[Tier]:
    """Give the longest regular run of each kind among a row's filled cells, likeliest first."""
    labels = {column: labels_of(cell, uses_1904) for column, cell in cells.items()}
    labels |= _month_initials(cells)
    for kind in DATE_KINDS:
        labels |= _days_after_dates(kind, labels)
    kinds = {kind for readings in labels.values() for kind in readings}
    if not kinds:
        return []
    # In "Day 1, Hours, Crew, Day 2, Hours, Crew", the words between do not end the run.
    repeats = Counter(cells.values())
    columns = [
        column for column, cell in cells.items() if labels[column] or repeats[cell] < _LEAST_REPEATS
    ]
    tiers = []
    for kind in sorted(kinds, key=lambda kind: kind.value):
        readings = [(column, labels[column].get(kind)) for column in columns]
        if tier := _longest_regular_run(row, kind, readings):
            tiers.append(tier)
    return _without_worse_order(tiers)


def _longest_regular_run(row: int, kind: Kind, readings: Sequence[_Reading]) -> Tier | None:
    if kind in (*DATE_KINDS, Kind.MONTH):
        readings = _without_slips(kind, readings)
    runs = filter(_is_regular, _runs(row, kind, readings))
    return max(runs, key=lambda run: len(run.ticks), default=None)


def weekdays_of(tier: Tier) -> list[int]:
    """Number the days of a row of weekdays, with Monday as 0. A row that is none gives []."""
    words = [tick.label.word for tick in tier.ticks]
    for week in (SEVEN_DAYS, FIVE_DAYS, SIX_DAYS, (6, 0, 1, 2, 3)):
        for offset in range(len(week)):
            days = [week[(offset + place) % len(week)] for place in range(len(words))]
            for names in weekday_names():
                if all(names[day].startswith(word) for day, word in zip(days, words, strict=True)):
                    return days
    return []


def step_between(kind: Kind, first: Label, second: Label) -> float | None:
    """Measure from one label to the next, in days, months or whatever else they count.

    The result is 0 where a count begins again, and None where `second` cannot follow `first`.
    """
    if kind in DATE_KINDS:
        return _date_step(first, second)
    if kind is Kind.MONTH:
        return _month_step(first, second)
    if kind is Kind.YEAR:
        return 1 if second.year == first.year + 1 else None
    if kind is Kind.TIME:
        return max(0, second.number - first.number)
    if kind is Kind.WEEKDAY:
        return 1
    return _count_step(first, second)


def _month_step(first: Label, second: Label) -> int | None:
    """Count the months from one label to the next. More than a quarter gives None."""
    if first.year and second.year and second.year - first.year not in (0, 1):
        return None
    months = (second.month - first.month) % 12
    return months if 1 <= months <= 3 else None


def _count_step(first: Label, second: Label) -> int | None:
    """Give the rise from one number to the next, if both count the same thing."""
    if (unit_named(first.word) or first.word) != (unit_named(second.word) or second.word):
        return None
    step = second.number - first.number
    return max(0, step) if step <= _LONGEST_NUMBER_STEP else None


def _month_initials(cells: Mapping[int, Cell]) -> dict[int, Labels]:
    """Read J, F, M, A and so on, which say nothing one at a time."""
    letters = {
        column: cell for column, cell in cells.items() if isinstance(cell, str) and len(cell) == 1
    }
    if len(letters) < _LEAST_INITIALS:
        return {}
    first = first_month_of("".join(letters.values()).casefold())
    if not first:
        return {}
    return {
        column: {Kind.MONTH: Label(month=(first + place - 1) % 12 + 1)}
        for place, column in enumerate(letters)
    }


def _days_after_dates(kind: Kind, labels: Mapping[int, Labels]) -> dict[int, Labels]:
    """In "29 Mar, 30, 31, 1 Apr, 2", also read each bare number as a day of the month before it."""
    as_days: dict[int, Labels] = {}
    last = None
    for column, readings in labels.items():
        number = readings.get(Kind.NUMBER, Label()).number
        if kind not in readings and last and last.day < number <= min(31, last.day + 7):
            as_days[column] = {**readings, kind: last._replace(day=number)}
        last = as_days.get(column, readings).get(kind)
    # In a row of an ordinary table, a duration may follow a date by chance.
    dates = sum(kind in readings for readings in labels.values())
    return as_days if len(as_days) > dates else {}


def _date_step(first: Label, second: Label) -> float | None:
    """Count the days without regard to the years, which are often mistyped after New Year."""
    days = (_day_of_year(second) - _day_of_year(first)) % 366
    step = days + (second.number - first.number) / MINUTES_IN_DAY
    # With no years, "Week 1-2" and "Week 3-4" would pass for days two months apart.
    longest = _LONGEST_DATE_STEP if first.year else _LONGEST_STEP_WITHOUT_YEAR
    return step if 0 < step <= longest else None


def _day_of_year(label: Label) -> int:
    return (date(_LEAP_YEAR, label.month, 1) + timedelta(label.day - 1)).toordinal()


def _without_slips(kind: Kind, readings: Sequence[_Reading]) -> list[_Reading]:
    """Leave out a mistyped label, whose neighbours are just two usual steps apart."""

    def step(first: int, second: int) -> float | None:
        (_, before), (_, after) = readings[first], readings[second]
        return step_between(kind, before, after) if before and after else None

    kept = list(readings[:2])
    for place in range(2, len(readings)):
        usual = step(place - 2, place - 1)
        is_last = place + 1 == len(readings)
        is_bridged = usual and not is_last and step(place - 1, place + 1) == 2 * usual
        if not is_bridged or step(place - 1, place) == usual:
            kept.append(readings[place])
    return kept


def _runs(row: int, kind: Kind, readings: Sequence[_Reading]) -> Iterator[Tier]:
    """Split a row wherever a cell is no label of this kind, or cannot follow the one before."""
    ticks: list[Tick] = []
    last_column = 0
    for column, label in readings:
        if ticks and label == ticks[-1].label and kind is not Kind.WEEKDAY:
            last_column = column
            continue
        if ticks and (label is None or not _follows(kind, ticks[-1], Tick(column, label))):
            yield _trimmed(Tier(row, kind, tuple(ticks), last_column))
            ticks = []
        if label is not None:
            ticks.append(Tick(column, label))
            last_column = column
    if ticks:
        yield _trimmed(Tier(row, kind, tuple(ticks), last_column))


def _follows(kind: Kind, before: Tick, tick: Tick) -> bool:
    is_near = tick.column - before.column <= _WIDEST_LABEL
    return is_near and step_between(kind, before.label, tick.label) is not None


def _trimmed(tier: Tier) -> Tier:
    """Drop a first or last label that only happens to stand beside a row of weekdays."""
    if tier.kind is not Kind.WEEKDAY:
        return tier
    for ticks in (tier.ticks, tier.ticks[1:], tier.ticks[:-1], tier.ticks[1:-1]):
        if ticks and weekdays_of(trimmed := Tier(tier.row, tier.kind, ticks, ticks[-1].column)):
            return trimmed
    return tier


def _steps(tier: Tier) -> list[float]:
    pairs = pairwise(tick.label for tick in tier.ticks)
    return [step_between(tier.kind, first, second) or 0 for first, second in pairs]


def _is_regular(tier: Tier) -> bool:
    """Whether most steps are alike, and any count that begins again does so as calendars do."""
    if tier.kind is Kind.WEEKDAY:
        return bool(weekdays_of(tier))
    steps = _steps(tier)
    forward = [round(step, 3) for step in steps if step]
    if not steps:
        return True
    if 2 * len(forward) < len(steps):
        return False
    usual, _ = Counter(forward).most_common(1)[0]
    # Months and thirds of months differ a little in length.
    alike = sum(abs(step - usual) <= usual / 5 for step in forward)
    if alike < _LEAST_USUAL_SHARE * len(forward):
        return False
    return tier.kind not in (Kind.COUNT, Kind.NUMBER) or _restarts_well(tier.numbers, usual)


def _restarts_well(numbers: Sequence[int], usual_step: float) -> bool:
    """Whether the numbers fall back only to their lowest, or as the days do at a month's end."""
    for before, after in pairwise(numbers):
        ends_month = before + max(usual_step, 3) >= DAYS_IN_SHORTEST_MONTH and after <= 10
        if after < before and after > max(1, min(numbers)) and not ends_month:
            return False
    return True


def _without_worse_order(tiers: Sequence[Tier]) -> list[Tier]:
    """Keep one order of day and month: that which reads more labels, or else in shorter steps.

    Of 1/3, 2/3, 3/3 either order makes sense, but a chart of the third of each month is unlikely.
    The first of each month, as in 1/1, 2/1, 3/1, is not.
    """

    def merit(tier: Tier) -> tuple[int, bool, float]:
        is_monthly = all(tick.label.day == 1 for tick in tier.ticks)
        return len(tier.ticks), is_monthly, -sum(_steps(tier))

    best = max((tier for tier in tiers if tier.kind in DATE_KINDS), key=merit, default=None)
    return [tier for tier in tiers if tier.kind not in DATE_KINDS or tier is best]
