"""The holidays that a table's dates imply.

If every task that spans 3 May is a day shorter than its dates suggest, 3 May is a holiday.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

from pn_excel.exchange.tables.lenient import weeks
from pn_excel.exchange.tables.lenient.weeks import Week
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan.dates import day_of

_LONGEST_SEARCHED = 400  # days of one row that are searched for holidays


class _Stretch(NamedTuple):
    """A row's first and last day, and by how many working days they exceed its duration."""

    first: date
    last: date
    spare: int

    def days_inside(self, week: Week) -> list[date]:
        """List the days of the working week between its first and its last."""
        length = (self.last - self.first).days
        days = (self.first + timedelta(step) for step in range(1, length))
        return [day for day in days if day.weekday() in week]


def implied_holidays(work: Sequence[Row], week: Week, known: set[date]) -> list[date]:
    """Find the days on which nothing starts or ends, and that every row across them leaves out.

    The days that most rows cross are tried first. `known` holidays explain a row's spare days too.
    """
    stretches = Counter(filter(None, (_stretch_of(row, week) for row in work)))
    if all(stretch.spare <= 0 for stretch in stretches):
        return []
    worked = {day_of(when) for row in work for when in (row.start, row.finish) if when}
    spare = {}  # by stretch: the days that no holiday explains yet
    across = defaultdict(list)  # by day: the stretches that run across it
    row_counts: Counter[date] = Counter()
    for stretch, count in stretches.items():
        inside = stretch.days_inside(week)
        spare[stretch] = stretch.spare - len(known.intersection(inside))
        for day in inside:
            if day not in worked and day not in known:
                across[day].append(stretch)
                row_counts[day] += count

    holidays = []
    for day, row_count in row_counts.most_common():
        if row_count > 1 and all(spare[stretch] > 0 for stretch in across[day]):
            holidays.append(day)
            for stretch in across[day]:
                spare[stretch] -= 1
    return sorted(holidays)


def _stretch_of(row: Row, week: Week) -> _Stretch | None:
    if not (row.start and row.finish and row.duration) or row.pauses:
        return None
    if not 0 < row.finish.toordinal() - row.start.toordinal() < _LONGEST_SEARCHED:
        return None
    spare = weeks.working_days(week, row.start, row.finish) - weeks.days_touched(row.duration, week)
    starts_after_noon = isinstance(row.start, datetime) and row.start.hour >= 12
    return _Stretch(day_of(row.start), day_of(row.finish), spare - starts_after_noon)
