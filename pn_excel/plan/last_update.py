"""What a workbook remembers of its last update, once the data date has been moved on.

A `Remaining` of 5 does not say whether it is last week's or this week's, and the old data date is
typed over. Mark as planned needs both. So each Recompute notes the data date and a digest of each
activity under way, and keeps the note of the data date before.
"""

import re
from collections.abc import Iterable
from datetime import date, datetime, time
from typing import NamedTuple
from zlib import crc32

from pn_excel.plan.dates import is_on_later_day
from pn_excel.plan.model import Activity, Plan
from pn_excel.plan.span import as_span

# A data date to the minute, and then digests with nothing between them.
_UPDATE = re.compile(r"(?P<when>\d{4}-\d\d-\d\dT\d\d:\d\d) (?P<digests>[0-9a-f]*)")
_DIGEST = re.compile(r"[0-9a-f]{8}")
_HELD = "held|"


class Update(NamedTuple):
    """A data date, and the digests of the activities that were under way at it.

    It also has a mark for each activity that is *held*: its cells are as they were, but the site
    has reported on it since, so it must not be taken to have gone as planned.
    """

    data_date: datetime
    digests: frozenset[str]

    @classmethod
    def of(cls, data_date: date, activities: Iterable[Activity]) -> "Update":
        """Note that the progress of these activities is as at `data_date`."""
        if not isinstance(data_date, datetime):
            data_date = datetime.combine(data_date, time.min)
        digests = [
            _digest(activity)
            for activity in activities
            if is_under_way(activity) and not is_on_later_day(activity.actual_start, data_date)
        ]
        return cls(data_date, frozenset(digests))

    @property
    def typed_date(self) -> date:
        """The data date as it was read from its cell, in which midnight is a bare date."""
        if self.data_date.time() == time.min:
            return self.data_date.date()
        return self.data_date

    def has_progress_of(self, activity: Activity) -> bool:
        """Whether an activity under way still has the progress that it had at this update."""
        return _digest(activity) in self.digests

    def holds(self, activity: Activity) -> bool:
        """Whether an activity is held. A change of its progress ends that."""
        return _digest(activity, _HELD) in self.digests

    def holding(self, activities: Iterable[Activity]) -> "Update":
        """The same update, with these activities held too."""
        marks = {_digest(activity, _HELD) for activity in activities}
        return self._replace(digests=self.digests | marks)

    def releasing(self, activity: Activity) -> "Update":
        """The same update, in which this activity is not held."""
        return self._replace(digests=self.digests - {_digest(activity, _HELD)})

    def __str__(self) -> str:
        return f"{self.data_date.isoformat(timespec='minutes')} {''.join(sorted(self.digests))}"


class Updates(NamedTuple):
    """The update that was last computed, and the one before it. Either may be unknown."""

    current: Update | None = None
    previous: Update | None = None

    @classmethod
    def from_text(cls, text: str) -> "Updates":
        """Read what `to_text` wrote. Any other text is taken as nothing known."""
        try:
            updates = [
                Update(datetime.fromisoformat(when), frozenset(_DIGEST.findall(digests)))
                for when, digests in _UPDATE.findall(text)
            ]
        except ValueError:
            return cls()
        return cls(*updates[:2])

    def to_text(self) -> str:
        """Write both updates in ASCII."""
        return ";".join(str(update) for update in self if update)

    def followed_by(self, plan: Plan) -> "Updates":
        """What is known once `plan` has been computed. With no data date, its start stands in."""
        data_date = plan.data_date or plan.start
        if data_date is None:
            return Updates()
        current = Update.of(data_date, plan.activities)
        earlier = [update for update in self if update and update.data_date < current.data_date]
        return Updates(current, *earlier[:1])


def is_under_way(activity: Activity) -> bool:
    """Whether an activity has an actual start and no finish. One date completes a milestone."""
    if not activity.actual_start or activity.actual_finish:
        return False
    return bool(as_span(activity.duration).amount or activity.remaining)


def _digest(activity: Activity, prefix: str = "") -> str:
    remaining = "" if activity.remaining is None else as_span(activity.remaining)
    text = f"{activity.id}|{activity.actual_start}|{remaining}|{activity.percent_complete or 0:g}"
    return f"{crc32((prefix + text).encode(errors='replace')):08x}"
