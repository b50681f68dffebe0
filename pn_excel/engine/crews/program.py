"""The LP of the least waiting.

Variables
    delay[n] >= 0     the minutes by which node n lies after its earliest time
    extension         the minutes by which the job may take longer than its shortest duration

Constraints
    delay[head] - delay[tail] >= -slack           for each `Slack`
    delay[s] - extension <= float of s            for each crew's first start s
    delay[s] <= the room before any fixed date

Objective
    minimise the sum of delay[last finish] - delay[first start], over the crews

That sum is what the delays add to the crews' idle time, so it is 0 or less. All constraints are
differences of two variables. So the optimum is in whole minutes, and among the optimal solutions
one is the earliest in every variable. No delay at all is feasible, and GLPK starts from there.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager

from pyomo.core import ConcreteModel, Constraint, Objective, Var, quicksum

from pn_excel.engine.crews.delays import CrewDelays, Slack
from pn_excel.engine.lp.glpk import Expression, GlpkSolver
from pn_excel.engine.lp.parametric import Tangent


class WaitingModel:
    """The LP in Pyomo. `floats` and `most_delays` are by the node of each first start."""

    def __init__(
        self,
        slacks: Sequence[Slack],
        last_finishes: Sequence[int],
        floats: Mapping[int, int],
        most_delays: Mapping[int, int],
    ) -> None:
        self.first_starts = list(floats)
        self.pyomo = model = ConcreteModel()
        nodes = {*floats, *last_finishes}
        nodes.update(node for slack in slacks for node in (slack.tail, slack.head))
        model.delay = Var(sorted(nodes), bounds=lambda _, node: (0, most_delays.get(node)))
        model.extension = Var(bounds=(0, 0))

        def passes_on(_: object, index: int) -> Expression:
            tail, head, minutes = slacks[index]
            return model.delay[head] - model.delay[tail] >= -minutes

        def within_float(_: object, start: int) -> Expression:
            return model.delay[start] - model.extension <= floats[start]

        model.passes_on = Constraint(range(len(slacks)), rule=passes_on)
        model.within_float = Constraint(self.first_starts, rule=within_float)
        self.start_delays = quicksum(model.delay[start] for start in self.first_starts)
        finish_delays = quicksum(model.delay[finish] for finish in last_finishes)
        self.added_waiting = finish_delays - self.start_delays
        model.waiting = Objective(expr=self.added_waiting)

    def close(self) -> None:
        """Empty the model. It refers to itself, so only a garbage collection would free it."""
        self.pyomo.clear()


class WaitingProgram:
    """The LP, held in GLPK. Each solve starts from the basis of the last."""

    def __init__(self, model: WaitingModel, solver: GlpkSolver) -> None:
        self._model = model
        self._solver = solver

    def tangent_at(self, extension: int) -> Tangent:
        """The least added waiting with this extension, and its change for each minute more."""
        waiting = self._solve(self._model.added_waiting, extension)
        return Tangent(waiting, self._solver.reduced_cost(self._model.pyomo.extension))

    def best_delays(self, extension: int) -> dict[int, int]:
        """The least delay of each first start that gives the least waiting, by its node."""
        model = self._model
        # A minute of waiting outweighs a minute's delay of every crew.
        weight = len(model.first_starts) + 1
        self._solve(weight * model.added_waiting + model.start_delays, extension)
        delays = self._solver.values(model.pyomo.delay[start] for start in model.first_starts)
        return dict(zip(model.first_starts, map(round, delays), strict=True))

    def _solve(self, objective: Expression, extension: int) -> float:
        self._model.pyomo.waiting.expr = objective
        self._model.pyomo.extension.bounds = (extension, extension)
        self._solver.refresh()
        return self._solver.solve()


@contextmanager
def waiting_program(delays: CrewDelays, most_extension: int = 0) -> Iterator[WaitingProgram]:
    """Load the LP into GLPK, and free it after. It holds for extensions up to the one given.

    At least one crew must have a first start.
    """
    floats = _most_delays(delays, delays.ceilings(extension=0))
    most_delays = floats
    if most_extension:
        room = _most_delays(delays, delays.fixed_ceilings)
        most_delays = {node: min(room[node], floats[node] + most_extension) for node in floats}
    model = WaitingModel(delays.slacks(most_delays), delays.last_finishes, floats, most_delays)
    with closing(model), GlpkSolver(model.pyomo) as solver:
        yield WaitingProgram(model, solver)


def _most_delays(delays: CrewDelays, ceilings: list[int]) -> dict[int, int]:
    """The longest delay of each first start that keeps every node under its ceiling."""
    latest = delays.latest_under(ceilings)
    return {start: delays.delay_at(start, latest[start]) for start in delays.first_starts}
