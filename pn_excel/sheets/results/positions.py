"""Where things lie on a chart's time axis.

A position is a day number or, in a plan with dates, a date's ordinal: days since year 1. Its
fraction is the time of day.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from datetime import date, datetime
from functools import lru_cache

from pn_excel.engine.results.schedule import Baseline, Schedule, ScheduledActivity

Extent = tuple[float, float]  # the positions of a start and a finish

_MINUTES_PER_DAY = 24 * 60


@lru_cache(maxsize=4096)  # many activities share a date
def position(when: date) -> float:
    """Place a date on the axis. One with no time of day lies at the midnight that begins it."""
    minutes = 0
    if isinstance(when, datetime):
        minutes = when.hour * 60 + when.minute
    return when.toordinal() + minutes / _MINUTES_PER_DAY


def position_of_moment(moment: int, schedule: Schedule) -> float:
    """Place one of the engine's moments on the axis."""
    when = schedule.date_or_day_number(moment)
    if isinstance(when, datetime):
        return position(when)
    return when


def early_extent(activity: ScheduledActivity) -> Extent:
    """The positions of an activity's early start and early finish."""
    if activity.early_start and activity.early_finish:
        return position(activity.early_start), position(activity.early_finish)
    return activity.es, activity.ef


def baseline_extent(baseline: Baseline) -> Extent:
    """The positions of the start and the finish that the baseline stores."""
    if baseline.start and baseline.finish:
        return position(baseline.start), position(baseline.finish)
    return baseline.es, baseline.ef


def deadline_position(deadline: date | float, schedule: Schedule) -> float:
    """Place a deadline on the axis. One with no time of day lies at the end of its day."""
    if isinstance(deadline, datetime):
        return position(deadline)
    if isinstance(deadline, date):
        return position(deadline) + 1
    if schedule.start:
        return position(schedule.date_after(deadline)) + 1
    return deadline


def day_off_test(
    schedule: Schedule, activities: Iterable[ScheduledActivity]
) -> Callable[[int], bool]:
    """Make a function that tells from a date's ordinal whether a chart shades it as a day off.

    It follows the calendar that most of `activities` work on, so that a six-day gang sees its
    Saturdays. The project's calendar wins a tie.
    """
    activities_on = Counter(
        schedule.clocks[activity.id]
        for activity in activities
        if activity.id in schedule.clocks and activity.duration
    )
    if not activities_on:
        return schedule.is_day_off
    commonest = max(
        activities_on, key=lambda clock: (activities_on[clock], clock is schedule.project_clock)
    )

    def is_day_off(ordinal: int) -> bool:
        return not commonest.hours_on(ordinal - 1)  # a clock counts days from 0, ordinals from 1

    return is_day_off
