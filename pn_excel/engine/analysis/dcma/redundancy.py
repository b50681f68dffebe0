"""Finds redundant relations: minimum lags that other minimum lags and durations already imply.

This is a transitive reduction that takes lengths into account. A lag is redundant if another path
between its ends is at least as long, which is to say that it has no more slack in the early
schedule. No arc has negative slack, so Dijkstra's algorithm can look for that path.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from heapq import heappop, heappush

from pn_excel.engine.id_order import relation_key
from pn_excel.engine.network.links import Link
from pn_excel.engine.network.longest_path import Graph
from pn_excel.engine.network.numbering import NO_ARC
from pn_excel.engine.solve import ForwardPass


def redundant_links(forward_pass: ForwardPass, links: Sequence[Link]) -> list[Link]:
    """Pick out the redundant `links`, which must all be typed: not a crew's, nor levelling's.

    They are tried from the last ID to the first, so that of two links that imply each other only
    the later is redundant.
    """
    logic = _Logic(forward_pass)
    redundant_arcs: set[int] = set()
    links_by_id = sorted(links, key=lambda link: relation_key(link.relation))
    for link in reversed(links_by_id):
        if link.min_arc != NO_ARC and logic.has_detour(link, redundant_arcs):
            redundant_arcs.add(link.min_arc)
    return [link for link in links if link.min_arc in redundant_arcs]


def _lowest_ranks_reached(graph: Graph, arcs: Sequence[int]) -> list[int]:
    """For each rank, one below which no path from there can go. Without loops it is the same."""
    lowest = list(range(len(graph.order)))
    for arc in arcs:
        tail_rank = graph.rank[graph.tails[arc]]
        lowest[tail_rank] = min(lowest[tail_rank], graph.rank[graph.heads[arc]])
    # A path may first go up to any higher rank, and then come down by one arc.
    for rank in reversed(range(len(lowest) - 1)):
        lowest[rank] = min(lowest[rank], lowest[rank + 1])
    # From there it may do the same again.
    for rank in range(len(lowest)):
        lowest[rank] = lowest[lowest[rank]]
    return lowest


class _Logic:
    """The arcs of the durations and the typed minimum lags, with their slack.

    A crew's order is not among them. A relation that only that implies is needed once a row moves.
    """

    def __init__(self, forward_pass: ForwardPass) -> None:
        network = forward_pass.network
        self._graph = graph = forward_pass.earliest.graph
        times = forward_pass.earliest.paths.times
        lengths = graph.lengths_at(times)

        arcs = [task.work_arc for task in network.tasks]
        arcs += [
            link.min_arc
            for link in network.links
            if link.min_arc != NO_ARC and link.relation.is_typed
        ]
        self._slack: dict[int, int] = {}
        self._arriving: dict[int, list[int]] = defaultdict(list)
        for arc in arcs:
            head = graph.heads[arc]
            self._slack[arc] = times[head] - times[graph.tails[arc]] - lengths[arc]
            self._arriving[head].append(arc)
        for task in network.tasks:
            self._slack[task.work_arc] += task.pause  # a pause is no part of the logic
        self._lowest_rank_reached = _lowest_ranks_reached(graph, arcs)

    def has_detour(self, link: Link, removed_arcs: Collection[int]) -> bool:
        """Whether another path joins a link's ends with no more slack than its minimum lag has.

        The search goes back from the head, least slack first. It skips the nodes that come too
        early in the graph's roughly topological order for any path from the tail to reach them.
        """
        graph = self._graph
        most_slack = self._slack[link.min_arc]
        first_rank = self._lowest_rank_reached[graph.rank[link.tail]]
        heap = [(0, graph.rank[link.head], link.head)]
        visited = set()
        while heap:
            slack_so_far, _, node = heappop(heap)
            if node == link.tail:
                return True
            if node in visited:
                continue
            visited.add(node)
            for arc in self._arriving[node]:
                if arc == link.min_arc or arc in removed_arcs:
                    continue
                tail = graph.tails[arc]
                slack = slack_so_far + self._slack[arc]
                if slack <= most_slack and graph.rank[tail] >= first_rank:
                    heappush(heap, (slack, graph.rank[tail], tail))
        return False
