"""Share out the days that progress moved the finish among the activities that drove it."""

from collections import defaultdict
from collections.abc import Collection

from pn_excel.engine.results.schedule import Schedule, ScheduledActivity
from pn_excel.engine.updates.findings import Slip
from pn_excel.engine.updates.stages import DayScale, Stage, rounded_days

_NEGLIGIBLE_DAYS = 1e-6


def slips_between(
    old: Stage, progressed: Stage, scale: DayScale, kept_ids: Collection[str]
) -> list[Slip]:
    """Find what each driving activity added to the lateness that reached it.

    `progressed` is the old plan with the new progress. Lateness that only used up float does not
    count. Say A, B and C finish 3, 7 and 7 days late, and the project 5. Float took 2 days, which
    leaves 1, 5 and 5. So A slipped by 1 day, B by 4, and C is not listed.

    Only the work in `kept_ids` is named. What was removed has no progress to answer for.
    """
    finish_moved = progressed.finish - old.finish
    if not finish_moved:
        return []
    chain = _driving_chain(old.schedule, progressed.schedule, kept_ids)
    chain = [scheduled for scheduled in chain if scheduled.id in kept_ids]
    if not chain:
        return []
    delays = [scale.finish_delay(old.schedule[scheduled.id], scheduled) for scheduled in chain]
    absorbed_by_float = delays[-1] - finish_moved

    slips = []
    counted_so_far: float = 0
    for scheduled, delay in zip(chain, delays, strict=True):
        # Only what lies on the same side as the movement of the finish is counted.
        beyond_float = delay - absorbed_by_float
        counted = max(0, beyond_float) if finish_moved > 0 else min(0, beyond_float)
        if abs(counted - counted_so_far) > _NEGLIGIBLE_DAYS:
            days = rounded_days(counted - counted_so_far)
            slips.append(Slip(scheduled, days, due=old.schedule[scheduled.id]))
        counted_so_far = counted
    return slips


def _driving_chain(
    old: Schedule, progressed: Schedule, kept_ids: Collection[str]
) -> list[ScheduledActivity]:
    """List the activities whose progress drove the finish, first to last.

    The chain ends with the front of the critical path. Before that it goes back through the work
    that was completed since `old`, taking each time the predecessor that finished last.
    """
    complete_predecessors = defaultdict(list)
    for scheduled in progressed.relations:
        predecessor = progressed[scheduled.relation.predecessor]
        if predecessor.status == "complete":
            complete_predecessors[scheduled.relation.successor].append(predecessor)

    chain = _front_of_critical_path(progressed, kept_ids)
    while True:
        in_chain = {member.id for member in chain}
        candidates = [
            predecessor
            for predecessor in complete_predecessors[chain[0].id]
            if old[predecessor.id].status != "complete" and predecessor.id not in in_chain
        ]
        if not candidates:
            return chain
        chain.insert(0, max(candidates, key=lambda predecessor: predecessor.ef))


def _front_of_critical_path(
    schedule: Schedule, kept_ids: Collection[str]
) -> list[ScheduledActivity]:
    """The critical path as far as its first kept activity that has not started.

    With no critical path, it is the activity that finishes last.
    """
    if not schedule.critical_path:
        return [max(schedule.activities, key=lambda scheduled: scheduled.ef)]
    front = []
    for activity_id in schedule.critical_path:
        front.append(schedule[activity_id])
        if schedule[activity_id].status == "not started" and activity_id in kept_ids:
            break
    return front
