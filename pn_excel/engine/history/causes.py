"""Why the finish moved period by period, with sums that agree across and down."""

from collections.abc import Sequence
from itertools import pairwise

from pn_excel.engine.history.findings import CausesByPeriod, ClosedPeriod, Movement, PeriodCauses
from pn_excel.engine.results.schedule import Schedule
from pn_excel.engine.updates.findings import CAUSES, BridgeStep
from pn_excel.engine.updates.stages import rounded_days
from pn_excel.plan.dates import day_of

# Less than this is the noise of rounding each period's days.
_NEGLIGIBLE_DAYS = 1e-4


def causes_by_period(
    periods: Sequence[ClosedPeriod], today: Schedule, since_last: Movement | None = None
) -> CausesByPeriod:
    """Add up the movements from the first of `periods` to the last, or with `since_last` to today.

    Each period keeps the days that were reported, on the calendar of its time. The total is
    measured from end to end on today's calendar, as a direct comparison would be.
    """
    rows = [
        PeriodCauses(later.number, earlier.day, later.day, later.movement)
        for earlier, later in pairwise(periods)
    ]
    last_finish = periods[-1].finish
    if since_last and today.finish:
        data_date = today.plan.data_date
        today_day = day_of(data_date) if data_date else None
        rows.append(PeriodCauses(None, periods[-1].day, today_day, since_last))
        last_finish = today.finish
    total_days = rounded_days(today.day_number(last_finish) - today.day_number(periods[0].finish))

    movements = [row.movement for row in rows if row.movement]
    remainder = rounded_days(total_days - sum(movement.days for movement in movements))
    recounted: float = 0
    unexplained: float = 0
    if len(movements) < len(rows):
        unexplained = remainder
    elif abs(remainder) > _NEGLIGIBLE_DAYS:
        recounted = remainder

    totals = dict.fromkeys(CAUSES, 0.0)
    totals["calendars"] = recounted
    for movement in movements:
        for step in movement.steps:
            totals[step.cause] += step.days
    steps = tuple(BridgeStep(cause, rounded_days(days)) for cause, days in totals.items())
    return CausesByPeriod(rows, recounted, unexplained, Movement(total_days, steps))
