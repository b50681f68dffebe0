"""The optimum of an LP as a function of one of its bounds, which is in whole minutes.

That function is convex and piecewise linear, and each solve gives a point of it and a tangent
there. The breakpoints between two points are found by solving where their tangents cross, which is
known as the Eisner-Severance method.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

# Two tangents whose slopes differ by less than this share are taken as one.
_PARALLEL_TOLERANCE = 1e-9
# A point is a breakpoint if the slope grows there by more than this share, plus this amount.
_BEND_RELATIVE_TOLERANCE = 1e-7
_BEND_ABSOLUTE_TOLERANCE = 1e-12


class Tangent(NamedTuple):
    """The optimum for one value of the bound, and its change for each minute more."""

    cost: float
    slope: float


def add_breakpoints_between(
    least: int, most: int, tangents: dict[int, Tangent], solve_at: Callable[[int], Tangent]
) -> None:
    """Add to `tangents` every breakpoint between two values of the bound that it holds.

    Where two tangents cross is either a breakpoint, or gives a new tangent.
    """
    intervals = [(least, most)]
    while intervals:
        left, right = intervals.pop()
        left_cost, left_slope = tangents[left]
        right_cost, right_slope = tangents[right]
        if right_slope - left_slope <= _PARALLEL_TOLERANCE * abs(left_slope):
            continue
        # The right tangent lies this far above the left at 0. They cross where the difference of
        # their slopes has closed that gap.
        gap_at_zero = right_cost - left_cost + left_slope * left - right_slope * right
        # All durations and lags are whole minutes, so every breakpoint is at a whole minute.
        crossing = round(gap_at_zero / (left_slope - right_slope))
        if left < crossing < right:
            tangents[crossing] = solve_at(crossing)
            intervals += [(left, crossing), (crossing, right)]


def breakpoints(tangents: dict[int, Tangent]) -> dict[int, float]:
    """The optimum at the curve's ends and bends, by the value of the bound, the greatest first."""
    bounds = sorted(tangents, reverse=True)
    costs = {bound: tangents[bound].cost for bound in bounds}
    slopes = [
        (costs[shorter] - costs[longer]) / (longer - shorter)
        for longer, shorter in pairwise(bounds)
    ]
    for bound, (before, after) in zip(bounds[1:-1], pairwise(slopes), strict=True):
        tolerance = _BEND_RELATIVE_TOLERANCE * abs(after) + _BEND_ABSOLUTE_TOLERANCE
        if after - before <= tolerance:
            del costs[bound]
    return costs
