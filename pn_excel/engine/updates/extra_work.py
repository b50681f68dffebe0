"""Work that was added between two data dates, and has already been started.

The actual dates of what followed it already include its time. Counted after progress, it would move
nothing, and its days would be blamed on the work that waited for it. So such *extra* work is put
into the old plan first, as yet to be done, like the fragnet of a time impact analysis (AACE
International's Recommended Practice 52R-06). That counts as scope, and any overrun as progress.
"""

from collections import defaultdict
from dataclasses import replace
from functools import partial

from pn_excel.engine.results.schedule import Schedule, ScheduledActivity
from pn_excel.engine.time.clock import moment_of
from pn_excel.engine.updates.activity_edits import without_progress
from pn_excel.engine.updates.draft import Draft, EarlyScope, Edit
from pn_excel.engine.updates.findings import Change
from pn_excel.plan import Activity, Constraint, Plan, Span


def extra_work(old: Schedule, new: Schedule, typed: Plan) -> EarlyScope:
    """Make the edits for the extra work of two schedules. `typed` is the new plan as typed."""
    old_ids = {scheduled.id for scheduled in old.activities}
    added = {
        activity.id: activity
        for activity in typed.activities
        if activity.id not in old_ids and activity.type != "level of effort"
    }
    finished_before = {
        scheduled.id for scheduled in old.activities if scheduled.status == "complete"
    }
    waiting_ids = {
        relation.successor
        for relation in typed.relations
        if relation.predecessor not in finished_before
    }

    early = EarlyScope([], [])
    extra_ids = _started_with_linked(set(added), new, typed)
    for activity in added.values():
        if activity.id not in extra_ids:
            continue
        planned = _as_it_stood(activity, old, new, activity.id in waiting_ids)
        addition = Change("scope", "activity added", activity.id, activities=[activity.id])
        early.edits.append(Edit(addition, partial(_put, planned)))
        early.progress.append(Edit(Change("progress", "", activity.id), partial(_put, activity)))
    return early


def _started_with_linked(added_ids: set[str], new: Schedule, typed: Plan) -> set[str]:
    """Find the added work that has started, and all added work that is linked with it."""
    neighbours = defaultdict(list)
    for relation in typed.relations:
        if relation.predecessor in added_ids and relation.successor in added_ids:
            neighbours[relation.predecessor].append(relation.successor)
            neighbours[relation.successor].append(relation.predecessor)
    found = {key for key in added_ids if new[key].status != "not started"}
    stack = list(found)
    while stack:
        for neighbour in neighbours[stack.pop()]:
            if neighbour not in found:
                found.add(neighbour)
                stack.append(neighbour)
    return found


def _as_it_stood(activity: Activity, old: Schedule, new: Schedule, waits: bool) -> Activity:
    """An added activity as the old plan would have had it.

    `waits` says whether it has a predecessor that was not finished then.
    """
    scheduled = new[activity.id]
    if scheduled.status == "not started" or scheduled.early_start is None:
        return activity
    then = moment_of(old.plan.data_date) if old.plan.data_date else None
    if then is not None and moment_of(scheduled.early_start) < then:
        return _under_way_at(then, activity, scheduled, new)
    unstarted = without_progress(activity)
    if waits:
        return unstarted
    # Nothing in the plan says when it could begin, so it was due when it did.
    held = Constraint("start no earlier than", scheduled.early_start)
    return replace(unstarted, constraints=(held,))


def _under_way_at(
    then: int, activity: Activity, scheduled: ScheduledActivity, new: Schedule
) -> Activity:
    """Work that had begun by the moment `then`, with what lay after that still to do."""
    assert scheduled.early_finish is not None
    finish = moment_of(scheduled.early_finish)
    if scheduled.status == "complete" and finish <= then:
        return activity
    clock = new.clocks[activity.id]
    is_elapsed = isinstance(activity.duration, Span) and activity.duration.elapsed
    remaining = Span(max(0, clock.count(finish) - clock.count(then)), "min", is_elapsed)
    return replace(
        without_progress(activity), actual_start=activity.actual_start, remaining=remaining
    )


def _put(activity: Activity, draft: Draft) -> None:
    draft.activities[activity.id] = activity
