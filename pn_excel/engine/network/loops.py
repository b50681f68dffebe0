"""Activities that maximum lags tie into a loop. Any other is a set by itself."""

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


def tied_tasks(graph: Graph, count: int) -> list[list[int]]:
    """The numbers of `count` tasks, as Kosaraju's strong components, predecessors first."""
    successors: list[list[int]] = [[] for _ in range(count)]
    predecessors: list[list[int]] = [[] for _ in range(count)]
    for tail, arcs in enumerate(graph.leaving):
        for head in (graph.heads[arc] for arc in arcs):
            successors[task_index(tail)].append(task_index(head))
            predecessors[task_index(head)].append(task_index(tail))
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
