"""Early and late times: each pass gives GLPK its starting basis, and the answer is read from GLPK."""

from contextlib import ExitStack
from dataclasses import dataclass

from pn_excel.engine.lp.basis import StartingBasis
from pn_excel.engine.lp.glpk import Glpk
from pn_excel.engine.lp.model import Model
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.passes import Pass, Passes


@dataclass
class Times:
    early: list[int]
    late: list[int]
    finish: int  # a moment
    pivots: int


def early_model(network: Network, forward: Pass) -> tuple[Model, StartingBasis]:
    linear = StartingBasis.of(forward)
    model = Model(network, linear.lengths, forward.graph.without)
    model.ask_for_early_times(linear.bounds)
    return model, linear


def late_model(
    passes: Passes, early: list[int], pausing: set[int], model: Model | None = None
) -> tuple[Model, StartingBasis]:
    """`model` is used again if its constraints are the same, as they are on one calendar with no fixed date."""
    network, deadline = passes.network, passes.network.plan.deadline
    last = network.finish_moment(early) if deadline is None else network.clocks.last_moment(deadline)
    backward = passes.backward(pausing, early, passes.ceilings(early, last))
    linear = StartingBasis.of(backward)
    without = {*backward.graph.without, *(loop.arcs[0] for loop in backward.paths.loops)}
    if model is None or (linear.lengths, without) != (model.lengths, model.without):
        model = Model(network, linear.lengths, without)
    model.ask_for_late_times([-bound for bound in linear.bounds])
    return model, linear


def solve_times(passes: Passes, forward: Pass, pausing: set[int], warm: bool = True) -> Times:
    def optimum(solver: Glpk, model: Model, linear: StartingBasis) -> list[int]:
        if warm:
            linear.start(solver, model)
        solver.solve()
        return [round(value) for value in solver.values(model.nodes)]

    with ExitStack() as stack:
        first, linear = early_model(passes.network, forward)
        solvers = [stack.enter_context(Glpk(first.pyomo))]
        early = optimum(solvers[0], first, linear)
        second, linear = late_model(passes, early, pausing, first)
        if second is first:
            solvers[0].refresh()
        else:
            solvers.append(stack.enter_context(Glpk(second.pyomo)))
        late = optimum(solvers[-1], second, linear)
        return Times(early, late, passes.network.finish_moment(early), sum(solver.pivots for solver in solvers))
