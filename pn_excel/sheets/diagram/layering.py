"""Cycle removal and layer assignment, the first two phases of a Sugiyama layout.

Cycles are removed by reversing a feedback arc set, which igraph finds. Longest-path layering then
puts each vertex one layer to the right of its furthest predecessor.
"""

from collections.abc import Sequence
from typing import NamedTuple

from pn_excel.plan.loading import without_optional_imports

with without_optional_imports():
    import igraph

# What it costs to reverse an edge. So a cycle is cut where it runs back in time, if it has such a
# place.
_FORWARD_IN_TIME_WEIGHT = 10
_BACK_IN_TIME_WEIGHT = 1
# Vertices with no edges go side by side in this many layers, and not into one tall column.
_LAYERS_FOR_ISOLATED_VERTICES = 6


class Arc(NamedTuple):
    """A directed pair of vertices, by their numbers."""

    source: int
    target: int


def assign_layers(arcs: Sequence[Arc], early_starts: Sequence[float]) -> list[int]:
    """Give each vertex a layer, numbered from 0 with none left empty.

    `early_starts` has the time of each vertex. Every arc leads to a later layer, except those that
    had to be reversed.
    """
    graph = _acyclic_graph(arcs, early_starts)
    order = graph.topological_sorting()

    layers = [0] * len(early_starts)
    for vertex in order:
        for predecessor in graph.predecessors(vertex):
            layers[vertex] = max(layers[vertex], layers[predecessor] + 1)

    # A vertex with more arcs out than in moves right, to the layer before its nearest successor.
    # That shortens more arcs than it lengthens.
    for vertex in reversed(order):
        if graph.outdegree(vertex) > graph.indegree(vertex):
            layers[vertex] = min(layers[successor] for successor in graph.successors(vertex)) - 1

    isolated = [vertex for vertex in order if graph.degree(vertex) == 0]
    for position, vertex in enumerate(isolated):
        layers[vertex] = position % _LAYERS_FOR_ISOLATED_VERTICES

    return _without_empty_layers(layers)


def _acyclic_graph(arcs: Sequence[Arc], early_starts: Sequence[float]) -> igraph.Graph:
    """Build the graph with a feedback arc set reversed, so that it has no cycle."""
    acyclic_arcs = list(arcs)
    for index in _feedback_arc_set(arcs, early_starts):
        acyclic_arcs[index] = Arc(arcs[index].target, arcs[index].source)
    return igraph.Graph(n=len(early_starts), edges=acyclic_arcs, directed=True)


def _feedback_arc_set(arcs: Sequence[Arc], early_starts: Sequence[float]) -> list[int]:
    """The indices of some arcs that between them break every cycle."""
    if not arcs:
        return []
    weights = []
    for arc in arcs:
        if early_starts[arc.source] <= early_starts[arc.target]:
            weights.append(_FORWARD_IN_TIME_WEIGHT)
        else:
            weights.append(_BACK_IN_TIME_WEIGHT)
    graph = igraph.Graph(n=len(early_starts), edges=arcs, directed=True)
    return list(graph.feedback_arc_set(weights))


def _without_empty_layers(layers: list[int]) -> list[int]:
    """Renumber the layers to close any gaps: [0, 3, 3, 5] becomes [0, 1, 1, 2]."""
    new_numbers = {layer: number for number, layer in enumerate(sorted(set(layers)))}
    return [new_numbers[layer] for layer in layers]
