"""The earned curve as it was reported, so that its past does not change from month to month."""

from bisect import bisect_left
from collections.abc import Sequence

from pn_excel.engine.time.clock import Clock, moment_of
from pn_excel.engine.updates.findings import ReportedPoint
from pn_excel.engine.updates.s_curve import WorkCurve


class ReportedCurve:
    """A curve through the points that were reported before `now`, and on to today's share.

    Between two points it is straight in working time, so no later update can bend it. Before the
    first nothing was reported, and it has the shape that the actual dates give `earned`. With no
    point it is `earned` itself.
    """

    def __init__(
        self, earned: WorkCurve, reported: Sequence[ReportedPoint], clock: Clock, now: int
    ) -> None:
        self._earned = earned
        self._clock = clock
        past = [point for point in reported if moment_of(point.data_date) < now]
        self._moments = [*(moment_of(point.data_date) for point in past), now]
        self._totals = [*(point.earned for point in past), earned.total_at(now)]

    def total_at(self, moment: int) -> float:
        """The share that was earned by a moment."""
        index = bisect_left(self._moments, moment)
        if index == len(self._moments):
            return self._totals[-1]
        if moment == self._moments[index]:
            return self._totals[index]
        if index == 0:
            return self._total_before_first(moment)

        begin = self._clock.count(self._moments[index - 1])
        length = self._clock.count(self._moments[index]) - begin
        if not length:
            return self._totals[index - 1]
        rise = self._totals[index] - self._totals[index - 1]
        return self._totals[index - 1] + rise * (self._clock.count(moment) - begin) / length

    def _total_before_first(self, moment: int) -> float:
        at_first = self._earned.total_at(self._moments[0])
        if not at_first:
            return 0
        return self._earned.total_at(moment) * (self._totals[0] / at_first)
