"""The time-cost curve by parametric LP.

The LP finds the cheapest crashing that ends all work within a horizon, which is a project duration
in minutes on the project calendar. `lp/parametric.py` finds the breakpoints of that cost.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from pyomo.core import Constraint, Var, quicksum

from pn_excel.engine.analysis.crash.options import CrashOptions, Reductions, cost_per_day
from pn_excel.engine.long_runs import ProgressCallback
from pn_excel.engine.lp.basis import StartingBasis
from pn_excel.engine.lp.glpk import GlpkSolver, Infeasible
from pn_excel.engine.lp.model import NetworkModel
from pn_excel.engine.lp.parametric import Tangent, add_breakpoints_between, breakpoints
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.tasks import Task
from pn_excel.engine.solve import ForwardPass

# The walk down the curve would cover the whole duration in at most about this many strides.
_STRIDES = 400
# Work that is free to crash is priced at this share of the lowest cost slope, so that no proposal
# shortens it for nothing.
_TOKEN_PRICE_SHARE = 1e-5


class _CrashModel(NetworkModel):
    """The constraints of the early times, with a variable `shorten` taken off each duration.

    Every open finish lies within the variable `horizon`.
    """

    def __init__(
        self,
        network: Network,
        basis: StartingBasis,
        dropped_arcs: Collection[int],
        most_minutes: Mapping[Task, int],
    ) -> None:
        # Set first, since the base class adds the durations.
        self._most_minutes = {task.index: minutes for task, minutes in most_minutes.items()}
        super().__init__(network, basis.lengths, dropped_arcs)
        model = self.pyomo
        model.horizon = Var()

        def ends_within_horizon(_: object, index: int) -> Any:
            return model.horizon - model.finish[index] >= 0

        unfinished = [task.index for task in network.tasks if not task.is_finished]
        model.within = Constraint(unfinished, rule=ends_within_horizon)
        self.ask_for_early_times(basis.bounds)

    def _add_durations(self) -> None:
        most_minutes = self._most_minutes
        self.pyomo.shorten = Var(
            list(most_minutes), bounds=lambda _, index: (0, most_minutes[index])
        )
        super()._add_durations()

    def _duration(self, task: Task) -> Any:
        normal_duration = super()._duration(task)
        if task.index not in self._most_minutes:
            return normal_duration
        return normal_duration - self.pyomo.shorten[task.index]


class CrashProgram:
    """The crashing LP, held in GLPK.

    Each solve starts from the last basis, so it is quick only if the horizon moves little. `day` is
    the minutes in a project day, and `normal_horizon` the duration with nothing crashed.
    """

    def __init__(
        self,
        forward_pass: ForwardPass,
        options: CrashOptions,
        model: _CrashModel,
        solver: GlpkSolver,
    ) -> None:
        network = forward_pass.network
        self._tasks = list(options.most_minutes)
        self._model = model.pyomo
        self._solver = solver
        self.day = network.clocks.project.day
        self.normal_horizon = network.finish_count(forward_pass.earliest.paths.times)

    def trace_curve(
        self, with_every_breakpoint: bool, progress: ProgressCallback
    ) -> dict[int, float]:
        """Return the cost of crashing by horizon, longest first, at the curve's ends and bends.

        It walks down in strides from the normal horizon to the shortest that crashing can reach.
        Without `with_every_breakpoint`, it does not look between two strides.

        Call this before `cheapest_reductions`, since its last step sets the objective for that.
        """
        self._set_objective()
        normal = self.normal_horizon
        stride = self.day * (1 + normal // self.day // _STRIDES)
        tangents = {normal: self._solve_at(normal)}
        previous = normal
        is_shortest = not self._tasks
        while not is_shortest:
            progress(normal - previous, normal)
            horizon = max(0, previous - stride)
            try:
                tangents[horizon] = self._solve_at(horizon)
                is_shortest = horizon == 0
            except Infeasible:
                horizon = self._shortest_horizon(too_short=horizon)
                tangents[horizon] = self._solve_at(horizon)
                is_shortest = True
            if with_every_breakpoint:
                add_breakpoints_between(horizon, previous, tangents, self._solve_at)
            previous = horizon

        self._set_objective(price_of_free_work=self._token_price())
        return breakpoints(tangents)

    def cheapest_reductions(self, horizon: int) -> Reductions:
        """Return what the LP takes off each task to end within a horizon that is in reach."""
        self._solve_at(horizon)
        return tuple(map(round, self._solver.values(self._model.shorten.values())))

    def _token_price(self) -> float:
        cost_slopes = [cost_per_day(task) for task in self._tasks if cost_per_day(task)]
        return _TOKEN_PRICE_SHARE * min(cost_slopes, default=1)

    def _cost_slope(self, task: Task, price_of_free_work: float = 0) -> float:
        """Return the cost of taking as many minutes off a task as a project day has."""
        price = cost_per_day(task) or price_of_free_work
        return price * self.day / task.clock.day

    def _set_objective(self, price_of_free_work: float = 0, price_of_horizon: float = 0) -> None:
        """Minimise the cost of crashing.

        Prices are for a day and variables are minutes, so the objective is `day` times the cost.
        """
        model = self._model
        cost = quicksum(
            self._cost_slope(task, price_of_free_work) * model.shorten[task.index]
            for task in self._tasks
        )
        if price_of_horizon:
            cost = cost + price_of_horizon * model.horizon
        model.sum_of_times.expr = cost  # the base model's objective, under its name there
        self._solver.refresh()

    def _solve_at(self, horizon: int) -> Tangent:
        """Solve by the dual simplex for a fixed horizon. Raises Infeasible if it is too short."""
        variable = self._model.horizon
        variable.bounds = (horizon, horizon)
        self._solver.refresh_bounds(variable)
        objective = self._solver.solve(dual=True)
        return Tangent(objective / self.day, self._solver.reduced_cost(variable) / self.day)

    def _shortest_horizon(self, too_short: int) -> int:
        """Find the least horizon that any crashing can reach."""
        self._model.horizon.bounds = (too_short, None)
        # A day of the project is priced above all that a day of every activity would cost.
        day_of_every_task = sum(self._cost_slope(task) for task in self._tasks)
        self._set_objective(price_of_horizon=1 + 2 * day_of_every_task)
        self._solver.solve(dual=True)
        (shortest,) = self._solver.values([self._model.horizon])
        self._set_objective()
        return min(self.normal_horizon, round(shortest))


@contextmanager
def crash_program(forward_pass: ForwardPass, options: CrashOptions) -> Iterator[CrashProgram]:
    """Load the LP into GLPK, with the early schedule as its starting basis, and free it after."""
    network = forward_pass.network
    forward = forward_pass.earliest
    basis = StartingBasis.in_project_time(network, forward)
    model = _CrashModel(network, basis, forward.graph.dropped_arcs, options.most_minutes)
    model.pyomo.horizon.bounds = (0, None)
    with GlpkSolver(model.pyomo) as solver:
        basis.give_to(solver, model, [model.pyomo.horizon, *model.pyomo.shorten.values()])
        yield CrashProgram(forward_pass, options, model, solver)
