"""Each month's cumulative figures, and the curves that run through them.

A month takes its figures from the last *update* that reported on it, which is a closed period or
the open one. A month with no update takes them from the first that came after it. So once a later
period is closed, nothing about a month depends on today's plan.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple

from pn_excel.engine.history.figures import baseline_fingerprint
from pn_excel.engine.history.findings import ClosedPeriod, MonthEnd
from pn_excel.engine.history.month_ends import month_ends
from pn_excel.engine.monthly.findings import CurvePoint, Curves, Month
from pn_excel.engine.results.schedule import Schedule
from pn_excel.engine.time.clock import datetime_of, moment_of
from pn_excel.engine.updates.earned import progress_curves
from pn_excel.engine.updates.s_curve import TOLERANCE, WorkCurve
from pn_excel.engine.updates.work_done import WorkDone
from pn_excel.plan.dates import day_of
from pn_excel.plan.months import month_of, months_from, next_month

# The days of each month to come at whose beginning a curve has a point.
_SAMPLED_DAYS = (6, 11, 16, 21, 26)
_MINUTE = timedelta(minutes=1)


class Update(NamedTuple):
    """The figures at one data date. The last of `month_ends` is the month that it reports on."""

    data_date: date
    planned: float | None
    earned: float
    budget: float | None
    month_ends: Sequence[MonthEnd]
    baseline_fingerprint: str
    is_closed: bool
    restated_earned: float | None  # the share of the update before, by the weights of this one

    @property
    def month(self) -> date:
        """The month that it reports on."""
        return self.month_ends[-1].month

    @property
    def is_off_month_end(self) -> bool:
        """Whether working time lies between the data date and the end of its month."""
        return self.month_ends[-1].earned is None

    @property
    def measured(self) -> datetime:
        """Its place on the time axis. Days off between it and the month's end are passed over."""
        if self.is_off_month_end:
            return datetime_of(moment_of(self.data_date))
        return _end_of(self.month)


def updates_until_now(
    schedule: Schedule,
    measure: WorkDone,
    periods: Sequence[ClosedPeriod],
    restated_earned: float | None,
) -> list[Update]:
    """List the closed periods up to the data date, and then the open one unless that is closed."""
    now = datetime_of(measure.now)
    closed = [period for period in periods if period.day <= now.date()]
    updates = [_closed_update(period) for period in closed]
    if closed and closed[-1].day == now.date():
        return updates
    open_update = Update(
        now,
        measure.planned,
        measure.earned,
        measure.budget if measure.is_by_cost else None,
        month_ends(schedule, measure, closed),
        baseline_fingerprint(schedule.plan),
        is_closed=False,
        restated_earned=restated_earned,
    )
    return [*updates, open_update]


def _closed_update(period: ClosedPeriod) -> Update:
    return Update(
        period.data_date,
        period.planned,
        period.earned,
        period.money.budget if period.money else None,
        period.month_ends or (MonthEnd(period.month, period.planned),),
        period.baseline_fingerprint,
        is_closed=True,
        restated_earned=period.restated_earned,
    )


def rebaselined_months(updates: Sequence[Update]) -> list[date]:
    """The months in which an update had another baseline than the one before it."""
    months = []
    for before, after in pairwise(updates):
        had_baseline = bool(before.baseline_fingerprint)
        if had_baseline and after.baseline_fingerprint != before.baseline_fingerprint:
            months.append(after.month)
    return sorted(set(months))


class MonthlyFigures:
    """The months of a whole job, from `updates`, of which the last is today's."""

    def __init__(self, schedule: Schedule, measure: WorkDone, updates: Sequence[Update]) -> None:
        assert schedule.finish is not None
        self._updates = updates
        self._today = updates[-1]
        self._curves: Mapping[str, WorkCurve] = progress_curves(schedule, measure)
        last_moment = max(
            moment_of(schedule.finish), *(curve.last for curve in self._curves.values())
        )
        reported = self._reported_months()
        self.current = reported[-1]
        future = months_from(next_month(self.current.month), datetime_of(last_moment - 1))
        self.months = [*reported, *map(self._future_month, future)]

    def _reported_months(self) -> list[Month]:
        """The months up to today's, in order."""
        months: dict[date, Month] = {}
        for update in self._updates:
            *passed, own = update.month_ends
            for end in passed:
                months.setdefault(end.month, _estimated_month(end, update))
            months[own.month] = _month_of_update(own, update)
        self._add_steps(months)
        current = months[self._today.month]
        if self._today.measured < _end_of(current.month):
            months[current.month] = current._replace(forecast=self._forecast_for(current.month))
        # A month is missing only if the calendar or the stored periods have been changed.
        return [
            months.get(month) or Month(month, "estimated", None)
            for month in months_from(min(months), current.month)
        ]

    def _add_steps(self, months: dict[date, Month]) -> None:
        """Note how far a revision of the plan moved the figures that a month began with."""
        for before, update in pairwise(self._updates):
            if update.restated_earned is None:
                continue
            month = months[update.month]
            step = month.actual_step + update.restated_earned - before.earned
            months[update.month] = month._replace(actual_step=step)

            first = update.month_ends[0]
            month_before = months.get(month_of(first.month - timedelta(days=1)))
            if month_before is None or month_before.planned_at_end is None:
                continue
            if first.planned_at_start is not None:
                step = first.planned_at_start - month_before.planned_at_end
                months[first.month] = months[first.month]._replace(planned_step=step)

    def _future_month(self, month: date) -> Month:
        planned = None
        if "baseline" in self._curves:
            planned = self._curves["baseline"].total_at(moment_of(_end_of(month)))
        forecast = self._forecast_for(month)
        return Month(month, "future", planned, forecast=forecast, budget=self._today.budget)

    def _forecast_for(self, month: date) -> float | None:
        curve = self._curves["forecast"]
        if curve.total_at(curve.last) - self._today.earned <= TOLERANCE:  # nothing is left to earn
            return None
        return curve.total_at(moment_of(_end_of(month)))

    def curves(self) -> Curves:
        """Make curves that pass through every month's figures, and through every update."""
        planned = {_end_of(month.month): month.planned_at_end for month in self.months}
        actual = {month.measured: month.actual for month in self.months if month.measured}
        planned_marks = _sorted(planned)
        actual_marks = _sorted(actual)
        for update in self._updates:
            planned[update.measured] = update.planned
            actual[update.measured] = update.earned
        planned.update(self._steps_of_plan())
        actual.update(self._steps_of_actual())
        if "baseline" in self._curves:
            planned = dict(self._points_to_come("baseline")) | planned

        forecast: dict[datetime, float | None] = dict(self._points_to_come("forecast"))
        if forecast:
            forecast[self._today.measured] = self._today.earned
        return Curves(
            self._from_zero(planned, "baseline"),
            self._from_zero(actual, "earned"),
            _sorted(forecast),
            planned_marks,
            actual_marks,
        )

    def _steps_of_plan(self) -> Iterator[CurvePoint]:
        """Yield the point to which the planned curve jumps as each month with a revision begins."""
        for before, month in pairwise(self.months):
            if month.planned_step and before.planned_at_end is not None:
                share = before.planned_at_end + month.planned_step
                yield CurvePoint(_end_of(before.month) + _MINUTE, share)

    def _steps_of_actual(self) -> Iterator[CurvePoint]:
        """Yield the point to which the actual curve jumps after each update that was restated."""
        for before, update in pairwise(self._updates):
            has_estimates_between = len(update.month_ends) > 1
            if update.restated_earned is not None and not has_estimates_between:
                yield CurvePoint(before.measured + _MINUTE, update.restated_earned)

    def _points_to_come(self, name: str) -> Iterator[CurvePoint]:
        """Yield the points of one of today's curves, from the data date until it ends."""
        curve = self._curves[name]
        times = [datetime_of(curve.first), datetime_of(curve.last)]
        for month in self.months:
            end = _end_of(month.month)
            times += [
                datetime.combine(month.month.replace(day=day), time()) for day in _SAMPLED_DAYS
            ]
            times.append(end)
        now = max(moment_of(self._today.measured), moment_of(self._today.data_date))
        for when in times:
            if now < moment_of(when) <= curve.last:
                yield CurvePoint(when, curve.total_at(moment_of(when)))

    def _from_zero(self, shares: Mapping[datetime, float | None], name: str) -> list[CurvePoint]:
        """Put points in order, after one at 0 where today's curve of that name begins.

        A curve whose first months have no figure, as with a baseline stored late, gets none.
        """
        points = _sorted(shares)
        if not points or name not in self._curves:
            return points
        start = datetime_of(self._curves[name].first)
        lacks_first_figures = shares[min(shares)] is None
        if lacks_first_figures or start.date() < self.months[0].month or start >= points[0].when:
            return points
        return [CurvePoint(start, 0), *points]


def _month_of_update(end: MonthEnd, update: Update) -> Month:
    return Month(
        end.month,
        "closed" if update.is_closed else "open",
        end.planned,
        update.planned,
        update.earned,
        update.measured,
        day_of(update.data_date),
        update.is_off_month_end,
        budget=update.budget,
    )


def _estimated_month(end: MonthEnd, update: Update) -> Month:
    measured = _end_of(end.month)
    return Month(
        end.month, "estimated", end.planned, end.planned, end.earned, measured, budget=update.budget
    )


def _end_of(month: date) -> datetime:
    return datetime.combine(next_month(month), time())


def _sorted(shares: Mapping[datetime, float | None]) -> list[CurvePoint]:
    return sorted(CurvePoint(when, share) for when, share in shares.items() if share is not None)
