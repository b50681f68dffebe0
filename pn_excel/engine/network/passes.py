"""The forward and backward passes over a network.

The backward pass is the forward pass on the reversed arcs with every time negated.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from pn_excel.engine.network.longest_path import Graph, Paths, Step, longest_paths
from pn_excel.engine.network.network import Network
from pn_excel.engine.time.lags import CalendarArc


@dataclass
class Pass:
    graph: Graph
    floors: list[int]
    paths: Paths


class Passes:
    def __init__(self, network: Network) -> None:
        self.network = network

    @cached_property
    def order(self) -> list[int]:
        """Nodes with predecessors first, as far as minimum lags that form loops allow."""
        count = len(self.network.tasks)
        successors: list[list[int]] = [[] for _ in range(count)]
        waiting = [0] * count
        for link in self.network.links:
            if link.min_arc >= 0:
                successors[link.tail // 2].append(link.head // 2)
                waiting[link.head // 2] += 1
        ranked = [index for index in range(count) if not waiting[index]]
        stuck = (index for index in range(count) if waiting[index] > 0)
        for place in range(count):
            if place == len(ranked):
                ranked.append(next(stuck))
                waiting[ranked[-1]] = 0
            for successor in successors[ranked[place]]:
                waiting[successor] -= 1
                if waiting[successor] == 0:
                    ranked.append(successor)
        return [node for index in ranked for node in (2 * index, 2 * index + 1)]

    def blame(self, arcs: list[int]) -> int:
        """A conflict is laid at a maximum lag if it has one, and else at its last relation."""
        links = self.network.arc_links
        return max(arcs, key=lambda arc: ((link := links[arc]) is not None and link.max_arc == arc, arc))

    def forward_graph(self, without: Collection[int]) -> Graph:
        network = self.network
        steps: dict[int, Step] = {arc: lag.earliest_head for arc, lag in network.calendar_arcs.items()}
        without = {*without, *network.overruled(forward=True)}
        return Graph(network.tails, network.heads, network.lengths, steps, self.order, without)

    def forward(self, without: Collection[int], floors: list[int] | None = None) -> Pass:
        graph, floors = self.forward_graph(without), floors or self.network.floors
        return Pass(graph, floors, longest_paths(graph, floors, self.blame))

    def backward(self, without: Collection[int], early: list[int], ceilings: list[int]) -> Pass:
        network = self.network
        steps = {
            arc: _backward_step(lag, early[network.tails[arc]], early[network.heads[arc]])
            for arc, lag in network.calendar_arcs.items()
        }
        without = {*without, *network.overruled(forward=False)}
        graph = Graph(network.heads, network.tails, network.lengths, steps, self.order[::-1], without)
        floors = [-ceiling for ceiling in ceilings]
        return Pass(graph, floors, longest_paths(graph, floors, self.blame))

    def ceilings(self, early: list[int], last: int) -> list[int]:
        """The latest that each node may be if all is to end by the moment `last`."""
        network = self.network
        ceilings = [end.clock.count(last) for end in network.ends]
        for index, task in enumerate(network.tasks):
            if task.done:  # it only passes logic on, and cannot itself be late
                ceilings[2 * index] = ceilings[2 * index + 1] = max(ceilings[2 * index], early[2 * index])
        for node, ceiling in network.ceilings.items():
            ceilings[node] = min(ceilings[node], ceiling)
        for index in network.windows:
            if network.tasks[index].mandatory:
                ceilings[2 * index : 2 * index + 2] = early[2 * index : 2 * index + 2]
        return ceilings

    def with_late_starts(self, first: Pass, without: Collection[int]) -> Pass:
        """Delay each as-late-as-possible activity until it would delay something else, as P6 does."""
        network, early = self.network, first.paths.times
        nodes = [
            node
            for index in network.windows
            if (task := network.tasks[index]).actual_start is None
            and any(each.type == "as late as possible" for each in task.activity.constraints)
            for node in (2 * index, 2 * index + 1)
        ]
        if not nodes:
            return first
        ceilings, limits = list(early), self.ceilings(early, network.finish_moment(early))
        for node in nodes:
            ceilings[node] = max(early[node], limits[node])
        latest = self.backward({*without, *first.graph.without}, early, ceilings).paths.times
        floors = list(first.floors)
        for node in nodes:
            end = network.ends[node]
            floors[node] = max(floors[node], end.clock.count(end.last_worked(-latest[node])))
        return self.forward(without, floors)


def latest_tail(lag: CalendarArc, head: int, early_tail: int, early_head: int) -> int:
    """The early schedule is feasible, so rounding between calendars must not turn it into negative float."""
    latest = lag.latest_tail(head)
    if latest < early_tail and head >= early_head and lag.earliest_head(early_tail) <= head:
        return early_tail
    return latest


def _backward_step(lag: CalendarArc, early_tail: int, early_head: int) -> Step:
    return lambda negated: -latest_tail(lag, -negated, early_tail, early_head)
