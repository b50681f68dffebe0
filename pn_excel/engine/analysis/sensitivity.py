"""What a day more or less of each duration and lag does to the project."""

from dataclasses import replace

from pn_excel.engine.analysis.exact import Exact
from pn_excel.engine.analysis.findings import ActivityEffect, Analysis, LagEffect, Progress
from pn_excel.engine.analysis.trials import Trials
from pn_excel.engine.results.schedule import Schedule
from pn_excel.engine.solve import Feasible, solve


def analyse(feasible: Feasible, schedule: Schedule, progress: Progress) -> Analysis:
    network, trials = feasible.network, Trials(feasible)
    exact = Exact(feasible) if network.is_linear else None
    steps, activities, lags = len(schedule.activities) + len(network.links), [], []
    for done, each in enumerate(schedule.activities):
        progress(done, steps)
        index = network.position.get(each.id)
        activities.append(
            (exact or trials).activity(index, each)
            if index is not None and each.status != "complete"
            else ActivityEffect(each)
        )
    for done, link in enumerate(network.links, len(activities)):
        progress(done, steps)
        if network.tasks[link.head // 2].actual(link.head) is not None:
            continue  # it has happened
        for is_max, lag in ((False, link.least), (True, link.most)):
            if lag:
                trends = (exact and exact.lag(link, is_max)) or trials.lag(link, is_max)
                lags.append(LagEffect(link.relation, "max" if is_max else "min", lag.days, *trends))
    paused = schedule if schedule.plan.least_interruption else solve(replace(schedule.plan, least_interruption=True))
    return Analysis(activities, lags, paused, exact is not None)
