"""The month that a data date reports on, and the figures at the month ends that lead up to it.

A closed period stores these, so that no later baseline or corrected date changes a past month.
"""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from pn_excel.engine.history.findings import ClosedPeriod, MonthEnd
from pn_excel.engine.results.schedule import Schedule
from pn_excel.engine.time.clock import datetime_of, moment_of
from pn_excel.engine.updates.earned import progress_curves
from pn_excel.engine.updates.findings import ReportedPoint
from pn_excel.engine.updates.reported_curve import ReportedCurve
from pn_excel.engine.updates.s_curve import WorkCurve
from pn_excel.engine.updates.work_done import WorkDone
from pn_excel.plan.months import month_of, months_from, next_month

_FIRST_WEEK = timedelta(days=7)


def reported_month(schedule: Schedule, now: int, periods: Sequence[ClosedPeriod]) -> date:
    """The month that an update at the moment `now` reports on.

    That is the month of the last working time before it, so 1 June reports on May. A job that is
    updated once a month, say on each first Monday, reports on May all through June's first week.
    """
    clock = schedule.project_clock
    today = datetime_of(now).date()
    count = clock.count(clock.first_moment(now))
    if count <= 0:  # the project has yet to start
        return month_of(today)
    month = month_of(datetime_of(min(now, clock.finish_at(count)) - 1))

    month_before = month_of(month - _FIRST_WEEK)
    had_begun = clock.count(moment_of(month)) > 0
    is_covered = any(month_before + _FIRST_WEEK <= period.day < today for period in periods)
    if today < month + _FIRST_WEEK and had_begun and not is_covered:
        return month_before
    return month


def month_ends(
    schedule: Schedule, measure: WorkDone, earlier: Sequence[ClosedPeriod]
) -> tuple[MonthEnd, ...]:
    """Give the month that is reported on, after any months since the `earlier` periods' last.

    The plan must have dates, and `measure` is that of `schedule`.
    """
    curves = progress_curves(schedule, measure)
    month = reported_month(schedule, measure.now, earlier)
    reported = [ReportedPoint(period.data_date, period.earned) for period in earlier]
    earned = ReportedCurve(curves["earned"], reported, schedule.project_clock, measure.now)
    if earlier:
        first = next_month(earlier[-1].month)
    else:
        first = datetime_of(min(curve.first for curve in curves.values()))

    ends = []
    for passed in months_from(first, month)[:-1]:
        moment = _end_of(passed)
        ends.append(MonthEnd(passed, _planned_by(curves, moment), earned.total_at(moment)))
    if _is_at_end_of(month, schedule, measure.now):
        ends.append(MonthEnd(month, measure.planned, measure.earned))
    else:
        ends.append(MonthEnd(month, _planned_by(curves, _end_of(month))))
    return tuple(
        end._replace(planned_at_start=_planned_by(curves, moment_of(end.month))) for end in ends
    )


def _end_of(month: date) -> int:
    return moment_of(next_month(month))


def _is_at_end_of(month: date, schedule: Schedule, now: int) -> bool:
    """Whether there is no working time between the moment `now` and the month's end."""
    clock = schedule.project_clock
    count = clock.count(clock.first_moment(now))
    end = _end_of(month)
    return count in (clock.count(end), clock.count(clock.first_moment(end)))  # after a night shift


def _planned_by(curves: Mapping[str, WorkCurve], moment: int) -> float | None:
    if "baseline" not in curves:
        return None
    return curves["baseline"].total_at(moment)
