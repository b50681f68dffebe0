"""The two LPs of docs/method.md, as a Pyomo model."""

from collections.abc import Collection
from typing import Any

from pyomo.core import ConcreteModel, Constraint, Objective, Var, maximize, minimize, quicksum

from pn_excel.engine.network.network import Network


class Model:
    """Times are minutes. `lengths` holds each arc's length, and `without` the arcs that do not apply."""

    def __init__(self, network: Network, lengths: list[int], without: Collection[int]) -> None:
        self.network, self.lengths, self.without = network, lengths, without
        self.pyomo = model = ConcreteModel()
        activities = range(len(network.tasks))
        model.start = Var(activities)
        model.finish = Var(activities)
        self.nodes: list[Any] = [
            each for pair in zip(model.start.values(), model.finish.values(), strict=True) for each in pair
        ]
        self._add_durations()
        self._add_lags()
        model.sum_of_times = Objective(expr=quicksum(self.nodes))

    def _work(self, activity: int) -> Any:
        return self.lengths[2 * activity]

    def _add_durations(self) -> None:
        def duration(_: Any, activity: int) -> Any:
            start, finish = self.nodes[2 * activity], self.nodes[2 * activity + 1]
            interruptible = 2 * activity + 1 in self.without
            return finish - start >= self._work(activity) if interruptible else finish - start == self._work(activity)

        self.pyomo.duration = Constraint(range(len(self.network.tasks)), rule=duration)

    def _add_lags(self) -> None:
        nodes, lengths, tails, heads = self.nodes, self.lengths, self.network.tails, self.network.heads

        def min_lag(_: Any, arc: int) -> Any:
            gap = nodes[heads[arc]] - nodes[tails[arc]]
            return gap >= lengths[arc]

        def max_lag(_: Any, arc: int) -> Any:
            gap = nodes[tails[arc]] - nodes[heads[arc]]  # its arc runs from successor to predecessor
            return gap <= -lengths[arc]

        def applying(arcs: list[int]) -> list[int]:
            return [arc for arc in arcs if arc >= 0 and arc not in self.without]

        self.pyomo.min_lag = Constraint(applying([link.min_arc for link in self.network.links]), rule=min_lag)
        self.pyomo.max_lag = Constraint(applying([link.max_arc for link in self.network.links]), rule=max_lag)

    def ask_for_early_times(self, floors: list[int]) -> None:
        """Minimise the sum of all starts and finishes, with none before the project start."""
        for node, floor in zip(self.nodes, floors, strict=True):
            node.bounds = (floor, None)
        self.pyomo.sum_of_times.sense = minimize

    def ask_for_late_times(self, ceilings: list[int]) -> None:
        """Maximise that sum, with none after the project finish."""
        for node, ceiling in zip(self.nodes, ceilings, strict=True):
            node.bounds = (None, ceiling)
        self.pyomo.sum_of_times.sense = maximize

    def rows(self, arcs: Collection[int]) -> list[Any]:
        """The constraints that these arcs stand for."""
        by_arc = {**dict(self.pyomo.min_lag.items()), **dict(self.pyomo.max_lag.items())}
        durations = list(self.pyomo.duration.values())
        return [by_arc[arc] if arc in by_arc else durations[arc // 2] for arc in arcs]
