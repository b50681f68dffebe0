"""Work that was due between two data dates, and that the new plan no longer has.

Progress is counted before scope, so such *dropped* work is still there when the data date moves on.
With no progress of its own it would be pushed along, and be blamed for a delay that never happened.
So it is taken as done, as soon as its predecessors allowed.

Time that nobody waited for it is not progress, but scope. That part is *cut* from the old plan
first: what lies after the actual start of a successor, or after the new data date. The latter stays
if added work has taken its place, since the successors then still wait.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from pn_excel.engine.results.schedule import Schedule, ScheduledActivity, ScheduledRelation
from pn_excel.engine.time.clock import Clock, datetime_of, moment_of
from pn_excel.engine.updates.draft import Draft, EarlyScope, Edit
from pn_excel.engine.updates.findings import Change
from pn_excel.plan import Span

# The fields of an activity that could contradict the progress that it is given.
_CLEARED: dict[str, Any] = {
    "constraints": (),
    "pauses": (),
    "remaining": None,
    "percent_complete": None,
}


class _Actuals(NamedTuple):
    """The moments at which an activity started and finished, as far as it has."""

    start: int | None = None
    finish: int | None = None

    def at(self, end: str) -> int | None:
        """The moment of the end that a letter of a relation's type names, S or F."""
        return self.start if end == "S" else self.finish


def dropped_work(old: Schedule, new: Schedule) -> EarlyScope:
    """Make the edits for the dropped work of two schedules that share their IDs."""
    dropped = EarlyScope([], [])
    if not new.plan.data_date:
        return dropped
    interval = _Interval(old, new, moment_of(new.plan.data_date))
    for scheduled in interval.removed_open_work():
        interval.take_as_done(scheduled, dropped)
    return dropped


class _Interval:
    """The time between the two plans, and what happened in it or is taken to have."""

    def __init__(self, old: Schedule, new: Schedule, now: int) -> None:
        self._old = old
        self._now = now
        self._actuals = {scheduled.id: _actuals_of(scheduled) for scheduled in old.activities}
        old_ids = set(self._actuals)
        self._removed_ids = old_ids - {scheduled.id for scheduled in new.activities}
        self._actuals |= {scheduled.id: _actuals_of(scheduled) for scheduled in new.activities}
        self._follows_added_work = {
            relation.successor
            for relation in new.plan.relations
            if relation.predecessor not in old_ids
        }
        self._incoming: dict[str, list[ScheduledRelation]] = defaultdict(list)
        self._outgoing: dict[str, list[ScheduledRelation]] = defaultdict(list)
        for scheduled in old.relations:
            if scheduled.min_slack is not None:
                self._incoming[scheduled.relation.successor].append(scheduled)
                self._outgoing[scheduled.relation.predecessor].append(scheduled)

    def removed_open_work(self) -> list[ScheduledActivity]:
        """List the unfinished work that was removed, each after its predecessors."""
        work = {
            scheduled.id: scheduled
            for scheduled in self._old.activities
            if scheduled.id in self._removed_ids
            and scheduled.status != "complete"
            and scheduled.activity.type != "level of effort"
        }
        predecessors = {
            key: [link.relation.predecessor for link in self._incoming[key]] for key in work
        }
        try:
            order = list(TopologicalSorter(predecessors).static_order())
        except CycleError:  # negative lags allow one
            order = sorted(work, key=lambda key: work[key].es)
        return [work[key] for key in order if key in work]

    def take_as_done(self, scheduled: ScheduledActivity, dropped: EarlyScope) -> None:
        """Add the edits of one removed activity to `dropped`, unless it is not yet due."""
        clock = self._old.clocks[scheduled.id]
        now = clock.count(self._now)
        assert scheduled.early_start and scheduled.early_finish
        was_due = clock.count(moment_of(scheduled.resumes or scheduled.early_start))
        begins = self._first_chance(scheduled, was_due, clock)
        if begins is None or begins >= now:
            return

        whole = max(0, clock.count(moment_of(scheduled.early_finish)) - was_due)
        waited = min([whole, *(end - begins for end in self._ends_of_waiting(scheduled, clock))])
        waited = max(0, waited)
        is_started = scheduled.status == "in progress"
        if waited < whole:
            field = "remaining" if is_started else "duration"
            cut = {field: _length(scheduled, waited), "pauses": ()}
            dropped.edits.append(_edit(Change("scope", "duration", scheduled.id), cut))

        start = moment_of(scheduled.early_start) if is_started else clock.start_at(begins)
        values = {**_CLEARED, "actual_start": datetime_of(start)}
        left = max(0, begins + waited - now)
        if left or not self._may_finish(scheduled):
            self._actuals[scheduled.id] = _Actuals(start)
            values["remaining"] = _length(scheduled, left)
        else:
            finish = max(start, clock.finish_at(begins + waited))
            self._actuals[scheduled.id] = _Actuals(start, finish)
            values["actual_finish"] = datetime_of(finish)
        dropped.progress.append(_edit(Change("progress", "", scheduled.id), values))

    def _first_chance(self, scheduled: ScheduledActivity, was_due: int, clock: Clock) -> int | None:
        """The count at which the work could have gone on. None if it must still wait to start."""
        if scheduled.status == "in progress":
            return was_due
        links = [link for link in self._incoming[scheduled.id] if link.relation.type[1] == "S"]
        shifts = []
        for link in links:
            shift = self._shift_by(link, clock)
            if shift is None:
                return None
            shifts.append(shift)
        if not any(link.driving for link in links):
            shifts.append(0)  # a date held it, and would have gone on doing so
        return was_due + max(shifts)

    def _shift_by(self, link: ScheduledRelation, clock: Clock) -> int | None:
        """The minutes by which a predecessor's actual date moves a start. None if it has none."""
        end = link.relation.type[0]
        actual = self._actuals[link.relation.predecessor].at(end)
        if actual is None:
            return None
        predecessor = self._old[link.relation.predecessor]
        planned = predecessor.early_start if end == "S" else predecessor.early_finish
        assert planned is not None
        lateness = clock.count(actual) - clock.count(moment_of(planned))
        return lateness - clock.minutes(link.min_slack or 0)

    def _may_finish(self, scheduled: ScheduledActivity) -> bool:
        """Whether every relation into the work is met."""
        return all(
            self._actuals[link.relation.predecessor].at(link.relation.type[0]) is not None
            for link in self._incoming[scheduled.id]
        )

    def _ends_of_waiting(self, scheduled: ScheduledActivity, clock: Clock) -> Iterator[int]:
        """Yield each count after which something no longer waited for the work to finish."""
        links = list(self._links_to_kept_work(scheduled.id))
        if not any(link.relation.successor in self._follows_added_work for link in links):
            yield clock.count(self._now)
        for link in links:
            successor = link.relation.successor
            start = self._actuals[successor].start
            has_begun_since = self._old[successor].status == "not started"
            if link.relation.type == "FS" and start is not None and has_begun_since:
                yield clock.count(start)

    def _links_to_kept_work(self, activity_id: str) -> Iterator[ScheduledRelation]:
        """Yield the relations by which the new plan's work follows, perhaps after more removed."""
        seen = {activity_id}
        stack = [activity_id]
        while stack:
            for link in self._outgoing[stack.pop()]:
                successor = link.relation.successor
                if successor not in self._removed_ids:
                    yield link
                elif successor not in seen:
                    seen.add(successor)
                    stack.append(successor)


def _actuals_of(scheduled: ScheduledActivity) -> _Actuals:
    if scheduled.status == "not started" or not scheduled.early_start or not scheduled.early_finish:
        return _Actuals()
    start = moment_of(scheduled.early_start)
    if scheduled.status == "complete":
        return _Actuals(start, moment_of(scheduled.early_finish))
    return _Actuals(start)


def _length(scheduled: ScheduledActivity, minutes: int) -> Span:
    """So many minutes of an activity's own kind of time, working or elapsed."""
    typed = scheduled.activity.duration
    return Span(minutes, "min", elapsed=isinstance(typed, Span) and typed.elapsed)


def _edit(change: Change, values: dict[str, Any]) -> Edit:
    change.activities = [change.id]
    return Edit(change, partial(_set_fields, change.id, values), shortens_or_loosens=True)


def _set_fields(activity_id: str, values: dict[str, Any], draft: Draft) -> None:
    draft.change_activity(activity_id, **values)
