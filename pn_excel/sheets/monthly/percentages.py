"""Shares as the report prints them: percentages with one decimal, whose sums come out as shown."""

import math
from collections.abc import Sequence

from pn_excel.engine.monthly.findings import Month
from pn_excel.engine.updates.work_done import as_percent

_TENTHS_IN_WHOLE = 1000
_DECIMALS_KEPT = 6  # of a tenth, so that binary noise decides no tie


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


def increases(cumulative: Sequence[float | None]) -> list[float | None]:
    """What each of a row of running totals adds to the one before."""
    return [
        difference(total, before)
        for total, before in zip(cumulative, [0, *cumulative], strict=False)
    ]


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
