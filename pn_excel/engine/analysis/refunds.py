"""Give back the shortening that does nothing for the finish."""

import math
from collections.abc import Mapping

from pn_excel.engine.analysis.margins import Margins
from pn_excel.engine.network.activities import own_calendar_arcs
from pn_excel.engine.network.longest_path import Step
from pn_excel.engine.solve import Feasible


def still_needed(crashed: Feasible, bought: Mapping[int, int]) -> dict[int, int]:
    """Of the minutes bought, by task. One sweep from the start gives back all that it can, the dearest first."""
    network, margins, needed = crashed.network, Margins(crashed), dict(bought)
    for knot, nodes in enumerate(margins.knots):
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
            margins.early[node] = time
    return needed
