"""Knots: the activities that maximum lags tie into a loop. Any other is a knot by itself."""

from pn_excel.engine.network.longest_path import Graph
from pn_excel.engine.network.numbering import task_index


def _finishing_order(successors: list[list[int]]) -> list[int]:
    order, seen = [], [False] * len(successors)
    for root in range(len(successors)):
        stack = [] if seen[root] else [(root, iter(successors[root]))]
        seen[root] = True
        while stack:
            node, onward = stack[-1]
            if (following := next((each for each in onward if not seen[each]), None)) is None:
                order.append(node)
                stack.pop()
            else:
                seen[following] = True
                stack.append((following, iter(successors[following])))
    return order


def strong_components(successors: list[list[int]]) -> list[list[int]]:
    """By Kosaraju's two sweeps, predecessors first."""
    predecessors: list[list[int]] = [[] for _ in successors]
    for tail, heads in enumerate(successors):
        for head in heads:
            predecessors[head].append(tail)
    sets, seen = [], set()
    for root in reversed(_finishing_order(successors)):
        if root not in seen:
            seen.add(root)
            sets.append(members := [root])
            for member in members:
                fresh = [each for each in dict.fromkeys(predecessors[member]) if each not in seen]
                seen.update(fresh)
                members += fresh
    return sets


def tied_tasks(graph: Graph) -> list[list[int]]:
    """The numbers of the tasks in each knot. A knot follows only those before it."""
    successors: list[list[int]] = [[] for _ in range(task_index(len(graph.leaving)))]
    for tail, arcs in enumerate(graph.leaving):
        successors[task_index(tail)] += [task_index(graph.heads[arc]) for arc in arcs]
    return strong_components(successors)


def knots_of(graph: Graph) -> list[list[int]]:
    """The nodes of each knot, in the graph's order."""
    tied = tied_tasks(graph)
    knots: list[list[int]] = [[] for _ in tied]
    knot_of = {task: knot for knot, tasks in zip(knots, tied, strict=True) for task in tasks}
    for node in graph.order:
        knot_of[task_index(node)].append(node)
    return knots
