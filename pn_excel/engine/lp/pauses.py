"""Where to pause: the shortest duration, with the least total interruption."""

from pyomo.core import quicksum

from pn_excel.engine.lp.basis import StartingBasis
from pn_excel.engine.lp.glpk import Glpk
from pn_excel.engine.lp.model import Model
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.passes import Pass, Passes

_MOST_TRIED = 100


def _by_lp(network: Network, forward: Pass) -> dict[str, int]:
    """Minimise the sum of finish - start over the interruptible activities, with every finish by the shortest one."""
    linear = StartingBasis.in_project_time(network, forward)
    model = Model(network, linear.lengths, forward.graph.without)
    model.ask_for_early_times(linear.bounds)
    shortest = network.finish_count(forward.paths.times)
    for index, task in enumerate(network.tasks):
        if not task.done:
            model.pyomo.finish[index].setub(shortest)
        if task.is_fixed:
            for node in (2 * index, 2 * index + 1):
                model.nodes[node].setub(
                    network.clocks.project.count(network.ends[node].moment(forward.paths.times[node]))
                )
    free = [index for index, task in enumerate(network.tasks) if task.interruptible]
    model.pyomo.sum_of_times.expr = quicksum(model.pyomo.finish[index] - model.pyomo.start[index] for index in free)
    with Glpk(model.pyomo) as solver:
        linear.start(solver, model)
        solver.solve()
        times = solver.values(model.nodes)
    return {
        network.tasks[index].activity.id: round(times[2 * index + 1] - times[2 * index]) - linear.lengths[2 * index]
        for index in free
    }


def _pauses_in(network: Network, times: list[int]) -> dict[str, int]:
    return {
        task.activity.id: task.clock.count(network.ends[2 * index + 1].moment(times[2 * index + 1]))
        - times[2 * index]
        - task.work
        for index, task in enumerate(network.tasks)
        if task.interruptible
    }


def with_least_pauses(passes: Passes, forward: Pass) -> tuple[Passes, Pass]:
    """The same plan with every activity continuous, and the pauses that are needed made part of their work.

    With several calendars the LP only proposes. If rescheduling refutes it, pauses are given up one by one instead.
    """
    network = passes.network
    shortest = network.finish_moment(forward.paths.times)

    def rescheduled(pauses: dict[str, int]) -> tuple[Passes, Pass] | None:
        fixed = Passes(Network(network.plan, network.clocks, pauses))
        done = fixed.forward(())
        is_as_short = fixed.network.duration(done.paths.times) <= network.days(shortest)
        return (fixed, done) if is_as_short and not done.paths.loops else None

    if found := rescheduled({}) or rescheduled(_by_lp(network, forward)):
        return found
    pausing, best = network.pausing(), forward
    pauses = _pauses_in(network, forward.paths.times)
    for name in sorted(filter(pauses.get, pauses), key=pauses.__getitem__, reverse=True)[:_MOST_TRIED]:
        fewer = pausing - {2 * network.position[name] + 1}
        tried = passes.forward(fewer)
        if not tried.paths.loops and network.finish_moment(tried.paths.times) <= shortest:
            pausing, best = fewer, tried
    return rescheduled(_pauses_in(network, best.paths.times)) or (passes, forward)
