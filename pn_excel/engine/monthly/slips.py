"""The work that is later than it was due, and why.

A slip is measured against the previous report's forecast or, with none, against the baseline. Its
cause is read from the dates alone: a late start, a predecessor that was late or was added since, or
work that took longer.
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple, get_args

from pn_excel.engine.monthly.findings import HoldUp, ListedWork, SlippedWork
from pn_excel.engine.results.schedule import (
    Schedule,
    ScheduledActivity,
    ScheduledRelation,
    Status,
    last_day,
    tidy,
)
from pn_excel.engine.time.clock import moment_of
from pn_excel.engine.updates.findings import PlanComparison

_STATUSES = get_args(Status)  # in the order in which work goes through them
# In days.
_LEAST_SLIP = 0.5
_LEAST_WITHOUT_DECIMAL = 2


class _Due(NamedTuple):
    """When an activity was to start and finish, and how far it had come when that was said."""

    start: datetime
    finish: datetime
    status: Status


class _Delay(NamedTuple):
    """The working days by which an activity's two ends are later than they were due."""

    start: float
    finish: float


class Slips:
    """Measures a schedule against the previous report, which is `compared`, or its baseline."""

    def __init__(self, schedule: Schedule, compared: PlanComparison | None) -> None:
        self._schedule = schedule
        self._due = _due_in_report(compared.old) if compared else _due_in_baseline(schedule)
        self._delays = {
            scheduled.id: self._delay(scheduled)
            for scheduled in schedule.activities
            if scheduled.id in self._due
        }
        slips = compared.slips if compared else ()
        self._days_on_finish = {slip.activity.id: max(0, _rounded(slip.days)) for slip in slips}
        self._links_into: dict[str, list[ScheduledRelation]] = defaultdict(list)
        for link in schedule.relations:
            if link.relation.handover is None:  # levelling's links would give the resources away
                self._links_into[link.relation.successor].append(link)

    def among(self, works: Iterable[ListedWork], now: datetime) -> list[SlippedWork]:
        """List the late work that has begun, or should have. Later work only follows from it."""
        slipped = []
        for work in works:
            if work.id not in self._due or self._delays[work.id].finish < _LEAST_SLIP:
                continue
            if work.status != "not started" or self._due[work.id].start < now:
                slipped.append(self._slip_of(work))
        return sorted(slipped, key=_most_telling_first)

    def _slip_of(self, work: ListedWork) -> SlippedWork:
        due = self._due[work.id]
        delay = self._delays[work.id]
        if work.is_milestone:
            start_hold_up = self._hold_up(work.id, "SF", delay.finish)
        else:
            start_hold_up = self._hold_up(work.id, "S", delay.start)
        return SlippedWork(
            work,
            was_due=last_day(due.finish, due.start),
            days=delay.finish,
            start_delay=delay.finish if work.is_milestone else delay.start,
            start_hold_up=start_hold_up,
            finish_hold_up=self._hold_up(work.id, "F", delay.finish, most_slack=_LEAST_SLIP),
            is_reopened=_STATUSES.index(work.status) < _STATUSES.index(due.status),
            days_on_finish=self._days_on_finish.get(work.id, 0),
        )

    def _delay(self, scheduled: ScheduledActivity) -> _Delay:
        due = self._due[scheduled.id]
        clock = self._schedule.clocks.get(scheduled.id, self._schedule.project_clock)

        def days_from(was: datetime, now: datetime | None) -> float:
            minutes = clock.count(moment_of(now or was)) - clock.count(moment_of(was))
            return _rounded(minutes / clock.day)

        start = days_from(due.start, scheduled.early_start)
        return _Delay(start, days_from(due.finish, scheduled.early_finish))

    def _hold_up(
        self, activity_id: str, ends: str, delay: float, most_slack: float | None = None
    ) -> HoldUp | None:
        """Find what held up these `ends` of an activity, "S" or "F", which are `delay` days late.

        A milestone only passes a delay on, so the search goes back through it to the work behind.
        """
        found = self._tightest(activity_id, ends, delay, most_slack)
        passed = set()
        while found:
            predecessor, days = found
            passed.add(predecessor.id)
            behind = (
                self._tightest(predecessor.id, "SF", days) if predecessor.is_milestone else None
            )
            if behind is None or behind[0].id in passed:
                name = predecessor.name or predecessor.id
                return HoldUp(name, days, is_added=predecessor.id not in self._due)
            found = behind
        return None

    def _tightest(
        self, activity_id: str, ends: str, delay: float, most_slack: float | None = None
    ) -> tuple[ScheduledActivity, float] | None:
        """The late or added predecessor that accounts for most of a delay, and for how much."""
        days_by_id: dict[str, float] = {}
        for link in self._links_into[activity_id]:
            relation = link.relation
            slack = link.min_slack
            if relation.type[1] not in ends or slack is None:
                continue
            if most_slack is not None and slack >= most_slack:
                continue
            days = delay - max(0, slack)
            if late := self._delays.get(relation.predecessor):
                days = min(days, late.start if relation.type[0] == "S" else late.finish)
            days_by_id[relation.predecessor] = _rounded(days)
        tightest = max(days_by_id, key=days_by_id.__getitem__, default=None)
        if tightest is None or days_by_id[tightest] <= 0:
            return None
        return self._schedule[tightest], days_by_id[tightest]


def _due_in_report(previous: Schedule) -> dict[str, _Due]:
    return {
        scheduled.id: _Due(scheduled.early_start, scheduled.early_finish, scheduled.status)
        for scheduled in previous.activities
        if scheduled.early_start and scheduled.early_finish
    }


def _due_in_baseline(schedule: Schedule) -> dict[str, _Due]:
    due = {}
    for scheduled in schedule.activities:
        baseline = scheduled.baseline
        if baseline and baseline.start and baseline.finish:
            due[scheduled.id] = _Due(baseline.start, baseline.finish, "not started")
    return due


def _rounded(days: float) -> float:
    """Round to whole days, but a short time to a tenth."""
    if abs(days) >= _LEAST_WITHOUT_DECIMAL:
        return round(days)
    return tidy(round(days, 1))


def _most_telling_first(slipped: SlippedWork) -> tuple[float, float, float]:
    """Rank by the days added to the finish, by those that the work lost itself, and by all."""
    own_days = slipped.start_delay if slipped.finish_hold_up else slipped.days
    if slipped.start_hold_up and not slipped.start_hold_up.is_added:
        own_days -= slipped.start_hold_up.days
    return -slipped.days_on_finish, -max(0, own_days), -slipped.days
