"""Give back the shortening that does nothing for the finish."""

import math
from collections.abc import Mapping

from pn_excel.engine.analysis.crash.offers import Bought, Offers
from pn_excel.engine.analysis.margins import Margins
from pn_excel.engine.network.activities import own_calendar_arcs
from pn_excel.engine.network.longest_path import Step
from pn_excel.engine.solve import Feasible

_MOST_SWEEPS = 4
_RETRIED_ACTIVITIES = 1_000  # in the plans that one plan is tried against, each with a day given back


def _still_needed(crashed: Feasible, bought: Mapping[int, int]) -> dict[int, int]:
    """Of the minutes bought, by task. One sweep from the start gives back all that it can, the dearest first."""
    network, graph, margins, needed = crashed.network, crashed.forward.graph, Margins(crashed), dict(bought)
    affected = {margins.knot(network.tasks[index].start) for index in bought}
    for knot, nodes in enumerate(margins.knots):
        if knot not in affected:
            continue
        tasks = [task for task in dict.fromkeys(map(network.task_at, nodes)) if task.index in bought and task.work]
        changes: dict[int, Step] = {}
        times: list[int] | None = None
        for task in sorted(tasks, key=lambda each: -(each.activity.crash_cost_per_day or 0)):
            step = math.gcd(bought[task.index], task.clock.day)
            for back in range(bought[task.index], 0, -max(step, bought[task.index] // 20)):
                arcs = own_calendar_arcs(network, task, task.work + back)
                tried = changes | {arc: each.earliest_head for arc, each in arcs.items()}
                if (found := margins.settled(knot, tried)) and margins.is_in_time(knot, found):
                    changes, times, needed[task.index] = tried, found, bought[task.index] - back
                    break
        for node, time in zip(nodes, times or margins.settled(knot, changes) or (), strict=False):
            if time != margins.early[node]:
                margins.early[node] = time
                affected.update(margins.knot(graph.heads[arc]) for arc in graph.leaving[node])
    return needed


def _with_a_day_less(offers: Offers, minutes: Bought) -> Bought | None:
    """One that is as short. The sweep errs on the safe side of a weekend, and rescheduling does not."""
    if (plan := offers.confirmed(minutes)) is None:
        return None
    for fewer in (each for each in offers.neighbours(minutes) if each < minutes):
        if (other := offers.confirmed(fewer)) and other.point.duration <= plan.point.duration:
            return fewer
    return None


def without_waste(offers: Offers, minutes: Bought) -> Bought:
    for _ in range(_MOST_SWEEPS):
        if not any(minutes) or (crashed := offers.rescheduled(minutes)) is None:
            break
        needed = _still_needed(crashed, {task.index: each for task, each in offers.by_task(minutes).items()})
        if (fewer := tuple(needed.get(task.index, 0) for task in offers.room)) == minutes:
            break
        minutes = fewer
    if 0 < len(offers.network.tasks) * sum(map(bool, minutes)) <= _RETRIED_ACTIVITIES:
        while (less := _with_a_day_less(offers, minutes)) is not None:
            minutes = less
    return minutes
