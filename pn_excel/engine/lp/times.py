"""Early and late times: each pass gives GLPK its starting basis, and the answer is read from GLPK."""

from contextlib import ExitStack
from dataclasses import dataclass

from pn_excel.engine.lp.basis import StartingBasis
from pn_excel.engine.lp.glpk import Glpk
from pn_excel.engine.lp.model import Model
from pn_excel.engine.network.late_limits import ceilings_of, last_moment
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.passes import Pass, Passes


@dataclass
class Times:
    early: list[int]  # counts, by node
    late: list[int]
    finish: int  # a moment
    pivots: int


def early_model(network: Network, forward: Pass) -> tuple[Model, StartingBasis]:
    basis = StartingBasis.of(network, forward)
    model = Model(network, basis.lengths, forward.graph.dropped_arcs)
    model.ask_for_early_times(basis.bounds)
    return model, basis


def late_model(passes: Passes, early: list[int], model: Model | None = None) -> tuple[Model, StartingBasis]:
    """`model` is used again if its constraints are the same, as they are on one calendar with no fixed date."""
    network = passes.network
    backward = passes.backward(network.pausing(), early, ceilings_of(network, early, last_moment(network, early)))
    basis = StartingBasis.of(network, backward)
    dropped_arcs = {*backward.graph.dropped_arcs, *(loop.arcs[0] for loop in backward.paths.loops)}
    if model is None or (basis.lengths, dropped_arcs) != (model.lengths, model.dropped_arcs):
        model = Model(network, basis.lengths, dropped_arcs)
    model.ask_for_late_times([-bound for bound in basis.bounds])
    return model, basis


def solve_times(passes: Passes, forward: Pass, warm: bool = True) -> Times:
    def optimum(solver: Glpk, model: Model, basis: StartingBasis) -> list[int]:
        if warm:
            basis.give_to(solver, model)
        solver.solve()
        return [round(value) for value in solver.values(model.times)]

    with ExitStack() as stack:
        first, basis = early_model(passes.network, forward)
        solvers = [stack.enter_context(Glpk(first.pyomo))]
        early = optimum(solvers[0], first, basis)
        second, basis = late_model(passes, early, first)
        if second is first:
            solvers[0].refresh()
        else:
            solvers.append(stack.enter_context(Glpk(second.pyomo)))
        late = optimum(solvers[-1], second, basis)
        return Times(early, late, passes.network.finish_moment(early), sum(solver.pivots for solver in solvers))
