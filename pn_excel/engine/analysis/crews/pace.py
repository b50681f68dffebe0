"""Which trade's pace holds the job back: each is tried with a higher output, and the plan solved.

Where crews never wait, a trade that is faster than the one before it must start later. So a faster
pace can lengthen the job, and counting critical days would name the wrong trade.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from pn_excel.engine.analysis.crews.findings import Pace
from pn_excel.engine.network.tasks import Task, with_work
from pn_excel.engine.results.schedule import Schedule, tidy
from pn_excel.engine.solve import ForwardPass, rerun_forward_pass

PERCENT_FASTER = 10
_MOST_TRADES_TRIED = 30  # those with the most critical work


def paces_of(
    forward_pass: ForwardPass, schedule: Schedule, trades: Mapping[str, str]
) -> list[Pace]:
    """Try each trade that has critical work, the greatest gain first. `trades` is by activity ID.

    A trade whose faster pace would be a conflict is left out.
    """
    critical_minutes: Counter[str] = Counter()
    for task in _open_work_of_crews(forward_pass.network.tasks):
        if trades.get(task.id) and schedule[task.id].critical:
            critical_minutes[trades[task.id]] += task.remaining

    paces = []
    for trade, _ in critical_minutes.most_common(_MOST_TRADES_TRIED):
        faster = _with_faster_trade(forward_pass, trade, trades)
        if faster:
            paces.append(Pace(trade, PERCENT_FASTER, tidy(forward_pass.duration - faster.duration)))
    return sorted(paces, key=lambda pace: -pace.days_gained)


def _open_work_of_crews(tasks: Sequence[Task]) -> list[Task]:
    """The tasks with work left that a crew does. In a plan that names no crew, any task may be."""
    has_crews = any(task.activity.crew for task in tasks)
    return [task for task in tasks if task.remaining and (task.activity.crew or not has_crews)]


def _with_faster_trade(
    forward_pass: ForwardPass, trade: str, trades: Mapping[str, str]
) -> ForwardPass | None:
    """The forward pass with one trade's remaining work done faster. None for a conflict."""
    network = forward_pass.network
    activities = []
    for activity in network.plan.activities:
        task = network.by_id.get(activity.id)
        if task and task.remaining and trades.get(task.id) == trade:
            minutes = round(task.remaining * 100 / (100 + PERCENT_FASTER))
            activity = with_work(task, minutes, network.rules)
        activities.append(activity)
    return rerun_forward_pass(replace(network.plan, activities=activities), network)
