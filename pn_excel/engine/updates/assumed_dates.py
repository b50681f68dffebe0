"""The actual dates to assume for work that is reported as started or done, with no day given."""

from datetime import date

from pn_excel.engine.results.schedule import Schedule, last_day
from pn_excel.engine.time.clock import DAY, datetime_of, moment_of
from pn_excel.engine.updates.work_times import WorkTimes, count_at_data_date
from pn_excel.plan.dates import day_of


def assumed_dates(
    planned: Schedule, data_date: date, activity_id: str, start: date | None, finish: date | None
) -> tuple[date, date]:
    """Fill in whichever of an actual start and finish is None, keeping as near to the plan as can.

    Neither is put after the last working day before the data date, unless the other one is.
    """
    assert planned.plan.start is not None
    scheduled = planned[activity_id]
    times = WorkTimes(planned)
    clock = times.clock_of(scheduled)
    planned_start, planned_finish = times.early_moments(scheduled)
    span = clock.count(planned_finish) - clock.count(planned_start)

    stopped = clock.finish_at(count_at_data_date(clock, moment_of(data_date)))
    first_possible = day_of(planned.plan.start)
    last_possible = min(max(last_day(datetime_of(stopped)), first_possible), day_of(data_date))
    start_day = datetime_of(planned_start).date()
    finish_day = last_day(datetime_of(planned_finish), datetime_of(planned_start))

    if start and span and day_of(start) != start_day:
        # It began on another day, and is taken to have lasted as long as was planned.
        opening = clock.opening_on(moment_of(start) // DAY)
        finish_day = last_day(datetime_of(clock.finish_at(clock.count(opening) + span)))
    if finish and span and day_of(finish) < start_day:
        close = clock.close_on(moment_of(finish) // DAY)
        start_day = datetime_of(clock.start_at(clock.count(close) - span)).date()
        start_day = max(start_day, first_possible)

    start = start or min(start_day, last_possible, day_of(finish or last_possible))
    finish = finish or max(min(finish_day, last_possible), day_of(start))
    return start, finish
