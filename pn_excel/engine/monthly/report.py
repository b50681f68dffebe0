"""Put the monthly report together."""

from collections.abc import Sequence
from typing import NamedTuple

from pn_excel.engine.history.figures import planned_period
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


class Past(NamedTuple):
    """What a report builds on."""

    periods: Sequence[ClosedPeriod]
    compared: PlanComparison | None  # the plan of `previous_report` against today's
    restated_earned: float | None  # as a closed period would store it


def previous_report(
    schedule: Schedule, measure: WorkDone, periods: Sequence[ClosedPeriod]
) -> ClosedPeriod | None:
    """The last period that was closed for an earlier month. Weekly ones since are passed over."""
    month = reported_month(schedule, measure.now, periods)
    today = datetime_of(measure.now).date()
    earlier = [period for period in periods if period.month < month and period.day < today]
    return earlier[-1] if earlier else None


def monthly_report(
    schedule: Schedule, measure: WorkDone, past: Past, wishes: Wishes
) -> MonthlyReport:
    """Report on the month of the data date. The plan must have dates."""
    assert schedule.start is not None and schedule.finish is not None
    updates = updates_until_now(schedule, measure, past.periods, past.restated_earned)
    if not wishes.money:
        updates = [update._replace(budget=None) for update in updates]
    figures = MonthlyFigures(schedule, measure, updates)
    planned_finishes = [period.planned_finish for period in past.periods]
    return MonthlyReport(
        figures.current,
        figures.months,
        figures.curves(),
        work_items(schedule, measure, updates[-1].measured, wishes),
        review(schedule, measure, figures.current, past.compared),
        planned_period=planned_period(schedule),
        forecast_period=(schedule.start.date(), last_day(schedule.finish, schedule.start)),
        is_complete=all(scheduled.status == "complete" for scheduled in schedule.activities),
        rebaselined=rebaselined_months(updates),
        first_planned_finish=next(filter(None, planned_finishes), None),
    )
