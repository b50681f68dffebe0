"""A pass as a linear problem, with the longest-path tree that is its optimal basis."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pn_excel.engine.lp.glpk import Glpk
from pn_excel.engine.lp.model import Model
from pn_excel.engine.network.longest_path import supporting_tree
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.passes import Pass


@dataclass
class StartingBasis:
    lengths: list[int]
    bounds: list[int]
    parents: list[int]

    @classmethod
    def _supported(cls, done: Pass, lengths: list[int], times: list[int], floors: list[int]) -> "StartingBasis":
        parents = supporting_tree(done.graph, lengths, times, floors)
        if done.graph.steps:  # a node that waited for a week that fits rests where it stopped
            floors = [time if parent < 0 else floor for time, parent, floor in zip(times, parents, floors, strict=True)]
        return cls(lengths, floors, parents)

    @classmethod
    def of(cls, done: Pass) -> "StartingBasis":
        """Each calendar arc is fixed at its length in this pass, so that the LP's optimum is this pass."""
        graph, times = done.graph, done.paths.times
        lengths = graph.lengths_at(times)
        for arc in graph.steps:  # a continuous activity's two arcs are one row, so they must agree
            if arc < len(times) and arc | 1 not in graph.without:
                lengths[arc] = times[graph.heads[arc]] - times[graph.tails[arc]]
        return cls._supported(done, lengths, times, done.floors)

    @classmethod
    def in_project_time(cls, network: Network, forward: Pass) -> "StartingBasis":
        """With every node on the project calendar, for LPs that move many nodes. An estimate if calendars differ."""
        own, graph, project = cls.of(forward), forward.graph, network.clocks.project
        if not network.mixed:
            return own

        def counted(node: int, time: int) -> int:
            return project.count(network.ends[node].moment(time))

        early = forward.paths.times
        times = [counted(node, time) for node, time in enumerate(early)]
        lengths = [
            counted(head, early[tail] + length) - times[tail]
            for tail, head, length in zip(graph.tails, graph.heads, own.lengths, strict=True)
        ]
        return cls._supported(forward, lengths, times, [counted(node, floor) for node, floor in enumerate(own.bounds)])

    def start(self, solver: Glpk, model: Model, also_resting: Sequence[Any] = ()) -> None:
        resting = [node for node, arc in zip(model.nodes, self.parents, strict=True) if arc < 0]
        solver.start_from(model.rows([arc for arc in self.parents if arc >= 0]), [*resting, *also_resting])
