"""Put the monthly report together."""

from collections.abc import Sequence
from datetime import date

from pn_excel.engine.history.findings import ClosedPeriod
from pn_excel.engine.history.month_ends import reported_month
from pn_excel.engine.monthly.findings import MonthlyReport
from pn_excel.engine.monthly.months import MonthlyFigures, rebaselined_months, updates_until_now
from pn_excel.engine.monthly.review import review
from pn_excel.engine.monthly.work_items import Wishes, work_items
from pn_excel.engine.results.schedule import Schedule, last_day
from pn_excel.engine.time.clock import datetime_of
from pn_excel.engine.updates.findings import PlanComparison
from pn_excel.engine.updates.work_done import WorkDone


def previous_report(
    schedule: Schedule, measure: WorkDone, periods: Sequence[ClosedPeriod]
) -> ClosedPeriod | None:
    """The last period that was closed for an earlier month. Weekly ones since are passed over."""
    month = reported_month(schedule, measure.now, periods)
    today = datetime_of(measure.now).date()
    earlier = [period for period in periods if period.month < month and period.day < today]
    return earlier[-1] if earlier else None


def monthly_report(
    schedule: Schedule,
    measure: WorkDone,
    periods: Sequence[ClosedPeriod],
    compared: PlanComparison | None,
    wishes: Wishes,
) -> MonthlyReport:
    """Report on the month of the data date. The plan must have dates.

    `measure` is that of `schedule`. `compared` is the plan of `previous_report` against today's.
    """
    assert schedule.start is not None and schedule.finish is not None
    updates = updates_until_now(schedule, measure, periods)
    if not wishes.money:
        updates = [update._replace(budget=None) for update in updates]
    figures = MonthlyFigures(schedule, measure, updates)
    return MonthlyReport(
        figures.current,
        figures.months,
        figures.curves(),
        work_items(schedule, measure, updates[-1].measured, wishes),
        review(schedule, measure, figures.current, compared),
        planned_period=_planned_period(schedule),
        forecast_period=(schedule.start.date(), last_day(schedule.finish, schedule.start)),
        is_complete=all(scheduled.status == "complete" for scheduled in schedule.activities),
        rebaselined=rebaselined_months(updates),
    )


def _planned_period(schedule: Schedule) -> tuple[date, date] | None:
    """The first and the last day of the baseline."""
    baselines = [scheduled.baseline for scheduled in schedule.activities if scheduled.baseline]
    starts = [baseline.start for baseline in baselines if baseline.start]
    finishes = [baseline.finish for baseline in baselines if baseline.finish]
    if not starts or not finishes:
        return None
    return min(starts).date(), last_day(max(finishes), min(starts))
