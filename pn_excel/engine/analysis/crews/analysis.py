"""The analysis of the crews: their idle days, the trade-off, and the pace of each trade."""

from collections.abc import Mapping, Sequence

from pn_excel.engine.analysis.crews.findings import CrewAnalysis, CrewTime, Wait
from pn_excel.engine.analysis.crews.pace import paces_of
from pn_excel.engine.analysis.crews.trade_off import trade_off_of
from pn_excel.engine.crews.idle import gaps_of, tasks_by_crew
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.tasks import Task
from pn_excel.engine.results.schedule import Schedule, tidy
from pn_excel.engine.solve import run_forward_pass, with_pauses_fixed
from pn_excel.plan import Plan


def analyse_crews(
    plan: Plan, schedule: Schedule, trades: Mapping[str, str] | None = None
) -> CrewAnalysis:
    """Analyse the crews of a plan as it was typed, whose `schedule` is given.

    `trades` names the trade of each activity by its ID. By default each crew is a trade.

    With the plan's `crews` setting blank, the idle days are those of the dates as they stand. The
    trade-off is always that of crews that keep to the order of their rows.
    """
    forward_pass = run_forward_pass(plan)
    scheduled = with_pauses_fixed(forward_pass)
    network = scheduled.network
    times = scheduled.with_delays().paths.times
    crews = [
        _crew_time(network, crew, tasks, times, schedule)
        for crew, tasks in tasks_by_crew(network).items()
    ]
    if trades is None:
        trades = {activity.id: activity.crew for activity in plan.activities}
    trade_off = trade_off_of(plan, forward_pass)
    return CrewAnalysis(
        duration=schedule.duration,
        idle_days=tidy(sum(wait.days for crew in crews for wait in crew.waits)),
        crews=crews,
        trade_off=trade_off.points,
        is_exact=trade_off.is_exact,
        paces=paces_of(forward_pass, schedule, trades),
    )


def _crew_time(
    network: Network, crew: str, tasks: Sequence[Task], times: list[int], schedule: Schedule
) -> CrewTime:
    gaps = list(gaps_of(network, tasks, times))
    in_time_order = sorted(tasks, key=lambda task: (schedule[task.id].es, schedule[task.id].ef))
    return CrewTime(
        crew,
        activity_ids=[task.id for task in in_time_order],
        work_days=tidy(sum(task.duration / task.clock.day for task in tasks)),
        idle_days=tidy(sum(gap.days for gap in gaps)),
        waits=[Wait(gap.earlier.id, gap.later.id, gap.days) for gap in gaps],
    )
