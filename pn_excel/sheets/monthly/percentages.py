"""Shares as the report prints them: percentages with one decimal, whose sums come out as shown."""

import math
from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import NamedTuple

from pn_excel.engine.monthly.findings import Month
from pn_excel.engine.updates.work_done import as_percent

_TENTHS_IN_WHOLE = 1000
_DECIMALS_KEPT = 6  # of a tenth, so that binary noise decides no tie

# Turns a share into the figure that is printed for it in a month: a percentage, or an amount.
Printer = Callable[[float | None, Month], float | None]


def percent(share: float | None) -> float | None:
    """Round a share as Progress does. None stays None."""
    if share is None:
        return None
    return as_percent(share)


def difference(later: float | None, earlier: float | None) -> float | None:
    """Subtract two printed figures, so that a reader's own subtraction agrees."""
    if later is None or earlier is None:
        return None
    return round(later - earlier, 1) + 0  # adding 0 turns -0.0 into 0.0


def points_ahead(month: Month) -> float | None:
    """The actual percentage less the planned one."""
    return difference(percent(month.actual), percent(month.planned))


class Increases(NamedTuple):
    """What each month adds to a running total: by a revision of the plan, and then by work."""

    by_revision: list[float | None]  # None where there was none
    by_work: list[float | None]


def _increases(
    months: Sequence[Month],
    share_of: Callable[[Month], float | None],
    step_of: Callable[[Month], float],
    printed: Printer,
) -> Increases:
    """Split the rise of a cumulative share."""
    rises = Increases([], [])
    share_before: float | None = 0
    figure_before: float | None = 0
    for month in months:
        restated = None if share_before is None else printed(share_before + step_of(month), month)
        figure = printed(share_of(month), month)
        rises.by_revision.append(difference(restated, figure_before) or None)
        rises.by_work.append(difference(figure, restated))
        share_before = share_of(month)
        figure_before = figure
    return rises


def planned_increases(months: Sequence[Month], printed: Printer) -> Increases:
    """The increases of the planned figures, from one month's end to the next."""
    return _increases(months, attrgetter("planned_at_end"), attrgetter("planned_step"), printed)


def actual_increases(months: Sequence[Month], printed: Printer) -> Increases:
    """The increases of the actual figures."""
    return _increases(months, attrgetter("actual"), attrgetter("actual_step"), printed)


def apportioned(shares: Sequence[float], whole: int) -> list[int]:
    """Split a whole number by shares that sum to 1, by the largest remainder method."""
    exact = [round(share * whole, _DECIMALS_KEPT) for share in shares]
    parts = [math.floor(value) for value in exact]
    by_remainder = sorted(range(len(parts)), key=lambda index: parts[index] - exact[index])
    for index in by_remainder[: whole - sum(parts)]:
        parts[index] += 1
    return parts


def percentages_of_whole(shares: Sequence[float]) -> list[float]:
    """Round shares that sum to 1 to percentages that sum to exactly 100."""
    return [tenths / 10 for tenths in apportioned(shares, _TENTHS_IN_WHOLE)]
