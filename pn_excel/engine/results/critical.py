"""The critical path: whatever leads to the project finish through arcs with no slack."""

from pn_excel.engine.network.network import Network
from pn_excel.engine.network.passes import Pass


def driving_nodes(network: Network, forward: Pass) -> dict[int, int]:
    """Each such node, with the fewest arcs between it and the finish."""
    times, graph = forward.paths.times, forward.graph
    finish = network.finish_moment(times)
    lengths = graph.lengths_at(times)
    arriving: dict[int, list[int]] = {}
    for arc, (tail, head) in enumerate(zip(graph.tails, graph.heads, strict=True)):
        if times[tail] + lengths[arc] == times[head] and arc not in graph.without:
            arriving.setdefault(head, []).append(tail)
    nodes = [
        node
        for node in range(1, len(times), 2)
        if not network.tasks[node // 2].done
        and times[node] == (end := network.ends[node]).clock.count(finish)
        and (not network.mixed or end.moment(times[node]) == finish)
    ]
    depth = dict.fromkeys(nodes, 0)
    for node in nodes:
        for tail in arriving.get(node, ()):
            if tail not in depth:
                depth[tail] = depth[node] + 1
                nodes.append(tail)
    return depth


def critical_path(network: Network, forward: Pass, moments: list[int]) -> list[int]:
    """The unfinished tasks on it, in order of time. Paths that run side by side are merged."""
    depth = {node // 2: steps for node, steps in driving_nodes(network, forward).items()}
    return sorted(
        (index for index in depth if not network.tasks[index].done),
        key=lambda index: (moments[2 * index], moments[2 * index + 1], -depth[index], network.tasks[index].activity.id),
    )
