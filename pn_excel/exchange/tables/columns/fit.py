"""How well a column of durations reaches from the starts to the finishes.

That agreement also shows the unit of the durations, and the working week.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import product
from typing import NamedTuple

from pn_excel.cells.numbers import WORKING_DAYS, TimeUnit
from pn_excel.exchange.tables.columns.timelines import Extent, Timeline
from pn_excel.exchange.tables.lenient.values import (
    length_in_any_unit,
)
from pn_excel.exchange.tables.lenient.weeks import (
    FIVE_DAYS,
    SEVEN_DAYS,
    SIX_DAYS,
    WEEKS,
    Week,
    days_touched,
    in_days,
    working_days,
)
from pn_excel.exchange.tables.locate.table import Column
from pn_excel.plan import Length, Span, as_span
from pn_excel.plan.span import Unit

_CONFIRMING_SHARE = 0.6  # of the rows
_SHARE_FOR_A_UNIT = 0.75  # of the rows, to overrule the unit that a header implies
MOST_ON_DAYS_OFF = 0.1  # the share of rows that may have a calendar of their own
_LEAST_FOR_ANY_WEEK = 5  # rows
_SHARE_FOR_HOLIDAYS = 0.6  # of its worth, for a row whose dates are a day or two too far apart


class Fit(NamedTuple):
    """One way in which a column's numbers may follow from the dates."""

    week: Week = FIVE_DAYS
    unit: Unit | None = None  # of bare numbers, where the dates show one that the header does not
    ends_day_after: bool = False  # finish = start + duration
    share: float = 0  # of the rows, that bear it out


class _Case(NamedTuple):
    """A row that has a length, a start and a finish."""

    length: Length
    start: date
    finish: date


def best_fit(column: Column, timeline: Timeline) -> Fit:
    """Find how a column follows from a timeline. The fit is empty if too few rows bear it out."""
    if not timeline.pairs:
        return Fit()
    if timeline.is_numbered:
        best = max(_fits_to_periods(column, timeline), key=lambda fit: fit.share)
    else:
        off = {week: share_on_days_off(week, timeline) for week in WEEKS}

        def merit(fit: Fit) -> float:
            """Of equals, prefer the week on which the dates lie, and then the plainest reading."""
            oddness = (
                0.15 * bool(fit.unit) + 0.01 * fit.ends_day_after + 0.002 * WEEKS.index(fit.week)
            )
            return fit.share - 0.1 * off[fit.week] - oddness

        best = max(_fits_to_dates(column, timeline), key=merit, default=Fit())
    return best if best.share >= _CONFIRMING_SHARE else Fit()


def _fits_to_periods(column: Column, timeline: Timeline) -> Iterator[Fit]:
    """Try the durations on numbered periods, with the last period worked and then not worked."""
    overshoots = []  # by how much each finish exceeds start + duration
    for place, (first, last) in timeline.pairs.items():
        if length := length_in_any_unit(column.cells[place], column.style):
            overshoots.append(last - first - as_span(length).amount)
    for ends_day_after, expected in ((False, -1), (True, 0)):
        agreeing = sum(abs(overshoot - expected) < 0.01 for overshoot in overshoots)
        yield Fit(ends_day_after=ends_day_after, share=agreeing / max(1, len(overshoots)))


def _fits_to_dates(column: Column, timeline: Timeline) -> Iterator[Fit]:
    """Try the durations in their header's unit, and then in others until one nearly always fits."""
    units: list[Unit | None] = [None, "d"]
    if column.style.unit == WORKING_DAYS:
        units = [None, "w", "h", "mo"]
    for unit in units:
        fits = _fits_in_unit(column, timeline, unit)
        yield from (fit for fit in fits if unit is None or fit.share >= _SHARE_FOR_A_UNIT)
        if any(fit.share > 0.9 for fit in fits):
            return


def _fits_in_unit(column: Column, timeline: Timeline, unit: Unit | None) -> list[Fit]:
    """Try each week and each meaning of a finish. With no `unit`, the header's holds."""
    style = replace(column.style, unit=TimeUnit(unit)) if unit else column.style
    cases: Counter[_Case] = Counter()
    for place, (start, finish) in timeline.extents.items():
        if start and finish and (length := length_in_any_unit(column.cells[place], style)):
            cases[_Case(length, start, finish)] += 1
    if not cases:
        return []
    weeks = WEEKS if len(cases) >= _LEAST_FOR_ANY_WEEK else possible_weeks(timeline)
    return [
        Fit(week, unit, ends_day_after, _share_borne_out(cases, week, ends_day_after))
        for week, ends_day_after in product(weeks, (False, True))
    ]


def _share_borne_out(cases: Counter[_Case], week: Week, ends_day_after: bool) -> float:
    """Give the share of rows whose length fills their dates. Holidays count in part."""
    exact = near = 0
    for case, count in cases.items():
        if _fills_by_the_clock(case):
            exact += count
            continue
        days = days_touched(case.length, week)
        spare = working_days(week, case.start, case.finish) - days
        if ends_day_after and case.finish.weekday() in week:
            spare -= 1
        if spare == 0:
            exact += count
        elif 0 < spare <= 1 + days / 10:
            near += count
    for_holidays = 0 if week == SEVEN_DAYS else min(near, exact) * _SHARE_FOR_HOLIDAYS
    return (exact + for_holidays) / cases.total()


def _fills_by_the_clock(case: _Case) -> bool:
    """Whether hours run on without a break from start to finish, or months are the calendar's."""
    length, start, finish = case
    if not isinstance(length, Span):
        return False
    if length.unit == "mo":
        return abs(finish.toordinal() - start.toordinal() - 30.4 * length.amount) <= 3
    if not isinstance(start, datetime) or not isinstance(finish, datetime):
        return False
    hours = (finish - start) / timedelta(hours=1)
    return length.unit in ("h", "min") and abs(hours - 8 * in_days(length)) < 0.01


def share_on_days_off(week: Week, timeline: Timeline) -> float:
    """Of the dated rows, give the share that start or finish on a day off."""

    def is_off(extent: Extent) -> bool:
        return any(when.weekday() not in week for when in extent if when)

    return sum(map(is_off, timeline.extents.values())) / max(1, len(timeline.extents))


def ends_on_sundays(timeline: Timeline) -> bool:
    """Whether every row runs from a Monday to a Sunday."""
    both = [(start, finish) for start, finish in timeline.extents.values() if start and finish]
    return bool(both) and all((start.weekday(), end.weekday()) == (0, 6) for start, end in both)


def possible_weeks(timeline: Timeline) -> Sequence[Week]:
    """List the weeks that the dates could show. A few dates avoid Fridays by chance."""
    days = {when.toordinal() for extent in timeline.extents.values() for when in extent if when}
    if len(days) >= 15 and max(days) - min(days) >= 28:
        return WEEKS
    return (FIVE_DAYS, SIX_DAYS, SEVEN_DAYS)


def working_week(duration: Column | None, fit: Fit, timeline: Timeline) -> Week:
    """Find the week that most rows work: by their durations, or by the days that they avoid."""
    if fit.share:
        is_whole_weeks = fit.week == FIVE_DAYS and ends_on_sundays(timeline)
        if is_whole_weeks or share_on_days_off(fit.week, timeline) <= 2 * MOST_ON_DAYS_OFF:
            return fit.week
    if duration and not timeline.has_both_ends and (week := _week_by_handovers(duration, timeline)):
        return week
    for week in possible_weeks(timeline):
        # Only the usual week is allowed a few dates on its days off.
        allowed = MOST_ON_DAYS_OFF if week == FIVE_DAYS else 0
        if share_on_days_off(week, timeline) <= allowed:
            return week
    return SEVEN_DAYS


def _week_by_handovers(duration: Column, timeline: Timeline) -> Week | None:
    """Find a week on which clearly the most work ends just before other work starts."""
    starts = {place: start.toordinal() for place, (start, _) in timeline.extents.items() if start}
    lengths = {place: length_in_any_unit(duration.cells[place], duration.style) for place in starts}
    counts = {}
    for week in possible_weeks(timeline):
        if share_on_days_off(week, timeline) > MOST_ON_DAYS_OFF:
            continue
        free_days = {
            _working_day_after(week, starts[place], days_touched(length, week))
            for place, length in lengths.items()
            if length
        }
        counts[week] = len(free_days.intersection(starts.values()))
    best = max(counts, key=lambda week: counts[week])
    is_clear = counts[best] >= max(len(set(starts.values())) / 2, counts.get(FIVE_DAYS, 0) + 2)
    return best if is_clear else None


def _working_day_after(week: Week, first: int, days: int) -> int:
    """Give the first free day after so many of work. Days are ordinals, and 1 is a Monday."""
    weeks, rest = divmod(days, len(week))
    last_week = range(first + 7 * weeks, first + 7 * weeks + 7)
    return [day for day in last_week if (day - 1) % 7 in week][rest]
