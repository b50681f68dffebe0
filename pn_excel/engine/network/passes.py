"""The forward and backward passes of the critical path method, as longest path problems.

The backward pass is the forward pass on the reversed arcs, with every time negated.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

from pn_excel.engine.network.links import topological_order
from pn_excel.engine.network.longest_path import ArcFunction, Graph, LongestPaths, longest_paths
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.numbering import NO_ARC, interleave
from pn_excel.engine.time.lags import CalendarArc, MinLag


@dataclass
class PassResult:
    """A solved longest path problem. In a backward pass, the floors and times are negated."""

    graph: Graph
    floors: list[int]
    paths: LongestPaths


class Passes:
    """Runs passes over one network.

    In every method, `dropped_arcs` are arcs to ignore, such as the continuity arcs of work that
    may pause. `early` holds the times that the forward pass gave.
    """

    def __init__(self, network: Network) -> None:
        self.network = network

    @cached_property
    def node_order(self) -> list[int]:
        """All the nodes, in topological order of the minimum lags as far as cycles allow."""
        links = (link for link in self.network.links if link.min_arc != NO_ARC)
        tasks = topological_order(self.network.tasks, links)
        return interleave(task.nodes for task in tasks)

    def blame(self, arcs: list[int]) -> int:
        """Pick the arc to blame for a cycle: its last maximum lag, or else its last relation."""
        max_lag_arcs = []
        for arc in arcs:
            link = self.network.arc_links[arc]
            if link is not None and link.max_arc == arc:
                max_lag_arcs.append(arc)
        return max(max_lag_arcs or arcs)

    def forward_graph(self, dropped_arcs: Collection[int]) -> Graph:
        """The graph of the arcs that hold going forward."""
        network = self.network
        arc_functions: dict[int, ArcFunction] = {
            arc: calendar_arc.earliest_head for arc, calendar_arc in network.calendar_arcs.items()
        }
        dropped_arcs = {*dropped_arcs, *network.dropped_going_forward}
        return Graph(
            network.tails,
            network.heads,
            network.lengths,
            arc_functions,
            self.node_order,
            dropped_arcs,
        )

    def forward(self, dropped_arcs: Collection[int], floors: list[int] | None = None) -> PassResult:
        """Find the earliest times. `floors` are by default the network's own."""
        graph = self.forward_graph(dropped_arcs)
        floors = floors or self.network.floors
        paths = longest_paths(graph, floors, self.blame, may_stop_at_conflict=True)
        return PassResult(graph, floors, paths)

    def backward_graph(self, dropped_arcs: Collection[int], early: list[int]) -> Graph:
        """The reversed graph of the arcs that hold going back."""
        return self._reversed_graph({*dropped_arcs, *self.network.dropped_going_back}, early)

    def backward(
        self, dropped_arcs: Collection[int], early: list[int], ceilings: list[int]
    ) -> PassResult:
        """Find the latest times at or below `ceilings`. The result holds them negated."""
        return self._pass_under(ceilings, self.backward_graph(dropped_arcs, early))

    def strict_backward(
        self, dropped_arcs: Collection[int], early: list[int], ceilings: list[int]
    ) -> PassResult:
        """Like `backward`, but with times that keep every lag, whatever the rules say of days off.

        Work can be moved to these times without pushing anything past its ceiling.
        """
        dropped_arcs = {*dropped_arcs, *self.network.dropped_going_back}
        return self._pass_under(ceilings, self._reversed_graph(dropped_arcs, early, is_strict=True))

    def latest_times(
        self, dropped_arcs: Collection[int], early: list[int], ceilings: list[int]
    ) -> list[int]:
        """The latest times at or below `ceilings`, by every arc that is not in `dropped_arcs`.

        Given a forward graph's dropped arcs, this goes by just the arcs that hold going forward.
        """
        backward = self._pass_under(ceilings, self._reversed_graph(dropped_arcs, early))
        return [-time for time in backward.paths.times]

    def strict_latest_times(self, forward: PassResult, ceilings: list[int]) -> list[int]:
        """The latest floors with which the forward pass would put no node above its ceiling."""
        graph = self._reversed_graph(
            forward.graph.dropped_arcs, forward.paths.times, is_strict=True
        )
        return [-time for time in self._pass_under(ceilings, graph).paths.times]

    def _pass_under(self, ceilings: list[int], reversed_graph: Graph) -> PassResult:
        floors = [-ceiling for ceiling in ceilings]
        return PassResult(reversed_graph, floors, longest_paths(reversed_graph, floors, self.blame))

    def _reversed_graph(
        self, dropped_arcs: Collection[int], early: list[int], is_strict: bool = False
    ) -> Graph:
        network = self.network
        arc_functions = {}
        for arc, calendar_arc in network.calendar_arcs.items():
            if is_strict and isinstance(calendar_arc, MinLag):
                calendar_arc = replace(calendar_arc, ignores_days_off_going_back=False)
            early_tail = early[network.tails[arc]]
            early_head = early[network.heads[arc]]
            arc_functions[arc] = _backward_function(calendar_arc, early_tail, early_head)
        order = self.node_order[::-1]
        return Graph(
            network.heads, network.tails, network.lengths, arc_functions, order, dropped_arcs
        )


def latest_free_tail(network: Network, arc: int, early: list[int]) -> int:
    """The latest count of an arc's tail that leaves its head at its early time."""
    early_head = early[network.heads[arc]]
    calendar_arc = network.calendar_arcs.get(arc)
    if calendar_arc is None:
        return early_head - network.lengths[arc]
    early_tail = early[network.tails[arc]]
    return _latest_tail(calendar_arc, early_head, early_tail, early_head)


def _latest_tail(arc: CalendarArc, head: int, early_tail: int, early_head: int) -> int:
    """The latest count of an arc's tail with its head at `head`, but no less than is feasible.

    The early schedule is feasible, so rounding between calendars must not turn it into negative
    float.
    """
    latest = arc.latest_tail(head)
    if latest < early_tail and head >= early_head and arc.earliest_head(early_tail) <= head:
        return early_tail
    return latest


def _backward_function(arc: CalendarArc, early_tail: int, early_head: int) -> ArcFunction:
    """The arc turned round, as a function from its head's negated time to its tail's."""

    def negated_tail(negated_head: int) -> int:
        return -_latest_tail(arc, -negated_head, early_tail, early_head)

    return negated_tail
