"""Add up the work of assignments into their tasks, summaries and resources, and the costs too.

This is done on the file itself, since an imported one holds work that the plan does not show.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pn_excel.exchange.msproject.elements import (
    by_uid,
    duration_text,
    percent_done,
    remove_fields,
    set_values,
    update_values,
)
from pn_excel.exchange.msproject.mspdi import (
    is_work_resource,
    read_int,
    read_minutes,
)
from pn_excel.exchange.msproject.rows import summaries_above


class Work(NamedTuple):
    """Minutes of work. The overtime is a part of the actual and the remaining work."""

    actual: float
    remaining: float
    overtime: float = 0

    @property
    def total(self) -> float:
        """The actual and the remaining work together."""
        return self.actual + self.remaining


def work_of(record: Element) -> Work:
    """Read the work of an assignment. MPXJ leaves out what is 0, and others what follows."""
    actual = read_minutes(record, "ActualWork") or 0
    remaining = read_minutes(record, "RemainingWork")
    if remaining is None:
        remaining = max(0, (read_minutes(record, "Work") or 0) - actual)
    return Work(actual, remaining, read_minutes(record, "OvertimeWork") or 0)


def set_work(record: Element, work: Work, is_finished: bool) -> None:
    """Write all the figures of a record's work, so that they agree with each other."""
    actual = round(work.actual)
    remaining = round(work.remaining)
    total = actual + remaining
    overtime = min(total, round(work.overtime))
    set_values(
        record,
        PercentWorkComplete=percent_done(actual, total, is_finished),
        Work=duration_text(total),
        RegularWork=duration_text(total - overtime),
        ActualWork=duration_text(actual),
        RemainingWork=duration_text(remaining),
    )
    update_values(record, OvertimeWork=duration_text(overtime))
    remove_fields(record, ["WorkVariance"])  # from the baseline's work, which Project works out


def add_up_work(root: Element, task_uids: Collection[int], resource_uids: Collection[int]) -> None:
    """Give these tasks and resources the sums of their assignments. Materials are no work."""
    tasks = by_uid(root, "Tasks")
    resources = by_uid(root, "Resources")
    summaries = summaries_above(tasks)
    by_task = defaultdict(list)
    by_resource = defaultdict(list)
    for assignment in root.iterfind("Assignments/Assignment"):
        task_uid = read_int(assignment, "TaskUID")
        resource_uid = read_int(assignment, "ResourceUID")
        if task_uid not in tasks or not read_int(tasks[task_uid], "Active", 1):
            continue
        by_resource[resource_uid].append(assignment)
        if resource_uid > 0 and is_work_resource(resources.get(resource_uid)):
            for uid in (*summaries[task_uid], task_uid):
                by_task[uid].append(work_of(assignment))

    for uid in tasks.keys() & task_uids:
        _set_task_work(tasks[uid], _sum_of(by_task[uid]))
    for uid in resources.keys() & resource_uids:
        if is_work_resource(resources[uid]):
            _set_resource_work(resources[uid], by_resource[uid])


def _sum_of(works: Sequence[Work]) -> Work:
    return Work(
        sum(work.actual for work in works),
        sum(work.remaining for work in works),
        sum(work.overtime for work in works),
    )


def _set_task_work(task: Element, work: Work) -> None:
    set_work(task, work, is_finished=bool(work.actual) and not work.remaining)
    if not work.total:
        set_values(task, PercentWorkComplete=read_int(task, "PercentComplete"))


def _set_resource_work(resource: Element, assignments: Sequence[Element]) -> None:
    work = _sum_of([work_of(assignment) for assignment in assignments])
    set_work(resource, work, is_finished=bool(work.actual) and not work.remaining)
    # ISO dates sort as text.
    starts = filter(None, (assignment.findtext("Start") for assignment in assignments))
    finishes = filter(None, (assignment.findtext("Finish") for assignment in assignments))
    update_values(resource, Start=min(starts, default=None), Finish=max(finishes, default=None))


class Costs(NamedTuple):
    """What a record costs in all and has cost so far, in hundredths of the currency."""

    total: int
    actual: int


def costs_under_summaries(root: Element) -> dict[int, Costs]:
    """By a summary's UID, the costs of the plain tasks under it."""
    tasks = by_uid(root, "Tasks")
    summaries = summaries_above(tasks)
    summary_uids = {uid for path in summaries.values() for uid in path}
    costs = dict.fromkeys(summary_uids, Costs(0, 0))
    for task_uid, task in tasks.items():
        if task_uid in summary_uids or not read_int(task, "Active", 1):
            continue
        for uid in summaries[task_uid]:
            total = costs[uid].total + read_int(task, "Cost")
            actual = costs[uid].actual + read_int(task, "ActualCost")
            costs[uid] = Costs(total, actual)
    return costs


def follow_costs(root: Element, old_costs: dict[int, Costs]) -> None:
    """Change each summary's costs by as much as those under it differ from `old_costs`.

    A summary thus keeps any cost of its own.
    """
    tasks = by_uid(root, "Tasks")
    for uid, new in costs_under_summaries(root).items():
        old = old_costs.get(uid, Costs(0, 0))
        if new == old:
            continue
        summary = tasks[uid]
        total = read_int(summary, "Cost", old.total) + new.total - old.total
        actual = read_int(summary, "ActualCost", old.actual) + new.actual - old.actual
        set_values(summary, Cost=total, ActualCost=actual)
        set_remaining_cost(summary)


def set_remaining_cost(record: Element) -> None:
    """Bring a record's RemainingCost, if it has one, into line with its Cost and ActualCost."""
    remaining = read_int(record, "Cost") - read_int(record, "ActualCost")
    update_values(record, RemainingCost=max(0, remaining))
