"""The days off of a chart that is drawn in cells, and whose bars they show through."""

from collections.abc import Iterable, Sequence

from pn_excel.engine.results.schedule import Schedule, ScheduledActivity
from pn_excel.sheets.results.positions import day_off_test
from pn_excel.sheets.results.timeline import Timeline


class DaysOff:
    """The columns that a chart shades, counted from 0. It has none unless each is one day."""

    def __init__(
        self, schedule: Schedule, activities: Sequence[ScheduledActivity], timeline: Timeline
    ) -> None:
        self._schedule = schedule
        self._starts = timeline.starts
        self.columns: set[int] = set()
        if timeline.columns_are_days:
            is_day_off = day_off_test(schedule, activities)
            self.columns = {
                column for column, start in enumerate(timeline.starts) if is_day_off(int(start))
            }

    def are_kept_by(self, activity: ScheduledActivity, columns: Iterable[int]) -> bool:
        """Whether an activity's own calendar has no work on any shaded day among these columns."""
        clock = self._schedule.clocks.get(activity.id)
        if clock is None or not self.columns:
            return False
        # A clock counts days from 0, and positions from 1.
        days = (int(self._starts[column]) - 1 for column in self.columns.intersection(columns))
        return not any(map(clock.hours_on, days))
