"""Early and late times: each pass gives GLPK its starting basis, and the answer is read from GLPK."""

from contextlib import ExitStack
from dataclasses import dataclass

from pn_excel.engine.glpk import Glpk
from pn_excel.engine.longest_path import supporting_tree
from pn_excel.engine.model import Model
from pn_excel.engine.passes import Pass, Passes


@dataclass
class Times:
    early: list[int]
    late: list[int]
    finish: int  # a moment
    pivots: int


@dataclass
class Linear:
    """A pass as a linear problem: calendar arcs fixed at their length in it, and its longest-path tree."""

    lengths: list[int]
    bounds: list[int]
    parents: list[int]

    @classmethod
    def of(cls, done: Pass) -> "Linear":
        times = done.paths.times
        lengths = done.graph.lengths_at(times)
        for arc in done.graph.steps:  # a continuous activity's two arcs are one row, so they must agree
            if arc < len(times) and arc | 1 not in done.graph.without:
                lengths[arc] = times[done.graph.heads[arc]] - times[done.graph.tails[arc]]
        parents = supporting_tree(done.graph, lengths, times, done.floors)
        bounds = done.floors
        if done.graph.steps:  # a node that waited for a week that fits rests where it stopped
            bounds = [time if parent < 0 else floor for time, parent, floor in zip(times, parents, bounds, strict=True)]
        return cls(lengths, bounds, parents)

    def start(self, solver: Glpk, model: Model) -> None:
        resting = [node for node, arc in zip(model.nodes, self.parents, strict=True) if arc < 0]
        solver.start_from(model.rows([arc for arc in self.parents if arc >= 0]), resting)


def backward_pass(passes: Passes, early: list[int], pausing: set[int]) -> Pass:
    network = passes.network
    deadline = network.plan.deadline
    last = network.finish_moment(early) if deadline is None else network.clocks.last_moment(deadline)
    return passes.backward(pausing, early, passes.ceilings(early, last))


def solve_times(passes: Passes, forward: Pass, pausing: set[int], warm: bool = True) -> Times:
    network = passes.network

    def optimum(linear: Linear) -> list[int]:
        if warm:
            linear.start(solver, model)
        solver.solve()
        return [round(value) for value in solver.values(model.nodes)]

    with ExitStack() as stack:
        linear = Linear.of(forward)
        model = Model(network, linear.lengths, forward.graph.without)
        model.ask_for_early_times(linear.bounds)
        solver = stack.enter_context(Glpk(model.pyomo))
        early = optimum(linear)

        backward = backward_pass(passes, early, pausing)
        linear = Linear.of(backward)
        ceilings = [-bound for bound in linear.bounds]
        without = {*backward.graph.without, *(loop.arcs[0] for loop in backward.paths.loops)}
        pivots = 0
        if linear.lengths == model.lengths and without == model.without:
            model.ask_for_late_times(ceilings)
            solver.refresh()
        else:
            pivots = solver.pivots
            model = Model(network, linear.lengths, without)
            model.ask_for_late_times(ceilings)
            solver = stack.enter_context(Glpk(model.pyomo))
        late = optimum(linear)
        return Times(early, late, network.finish_moment(early), pivots + solver.pivots)
