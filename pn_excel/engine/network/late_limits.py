"""The ceilings that the backward pass starts from, and the delay of as-late-as-possible work."""

from collections.abc import Collection, Iterator, Sequence

from pn_excel.engine.network.network import Network
from pn_excel.engine.network.passes import Passes, PassResult, latest_free_tail
from pn_excel.engine.network.tasks import Task


def last_moment(network: Network, early: list[int]) -> int:
    """The moment to which floats are counted: the deadline, or with none the early finish."""
    deadline = network.plan.deadline
    if deadline is None:
        return network.finish_moment(early)
    return network.clocks.last_moment(deadline)


def ceilings_of(network: Network, early: list[int], last: int) -> list[int]:
    """The latest count that each node may have by itself, if all is to end by the moment `last`."""
    ceilings = [end.clock.count(last) for end in network.ends]
    if network.has_progress:
        _make_room_for_finished_work(network, early, ceilings)
    for node, limit in _node_limits(network, early):
        ceilings[node] = min(ceilings[node], limit)
    for task in network.windows:
        if task.is_mandatory:
            _pin_mandatory_task(network, task, early, ceilings)
    return ceilings


def _make_room_for_finished_work(network: Network, early: list[int], ceilings: list[int]) -> None:
    """Raise the ceilings of finished work to its early time.

    Retained logic may carry its nodes past the project's finish, but it cannot itself be late.
    """
    for task in network.tasks:
        if task.is_finished:
            ceiling = max(ceilings[task.start], early[task.start])
            ceilings[task.start] = ceilings[task.finish] = ceiling


def _node_limits(network: Network, early: list[int]) -> Iterator[tuple[int, int]]:
    """Each node that constraints, progress or the rules limit, with its latest count."""
    yield from network.ceilings.items()
    for arc in network.held_to_early_head:
        yield network.tails[arc], latest_free_tail(network, arc, early)
    for task in _tasks_without_float(network):
        yield task.finish, early[task.finish]


def _tasks_without_float(network: Network) -> Iterator[Task]:
    """The tasks whose late finish the rules set to their early finish."""
    if network.rules.fixed_start_outlasts_actual_start:
        for task in network.windows:
            if task.is_started and task.has_constraint("mandatory start"):
                yield task
    if network.rules.open_ends_critical:
        yield from _open_ends(network)


def _open_ends(network: Network) -> list[Task]:
    """The unfinished tasks that neither a typed minimum lag nor a crew's link leaves."""
    with_successor = {
        link.predecessor for link in network.links if link.min_lag and link.is_from_planner
    }
    return [task for task in network.tasks if task not in with_successor and not task.is_finished]


def _pin_mandatory_task(
    network: Network, task: Task, early: list[int], ceilings: list[int]
) -> None:
    """Set the ceilings of a task with a mandatory date to its early times.

    Where the rules say so, a date that the data date has passed still counts as its ceiling.
    """
    ceilings[task.start] = early[task.start]
    ceilings[task.finish] = early[task.finish]
    if not network.rules.overdue_mandatory_date_stays_late:
        return
    for window in network.windows[task]:
        if window.constraint.type.startswith("mandatory") and window.latest is not None:
            due = network.ends[window.node].clock.count(window.latest)
            ceilings[window.node] = min(ceilings[window.node], due)


def delay_alap_activities(
    passes: Passes, forward: PassResult, dropped_arcs: Collection[int]
) -> PassResult:
    """Run the forward pass again, with each as-late-as-possible activity delayed by its float."""
    network = passes.network
    delayed_nodes = as_late_as_possible_nodes(network)
    if not delayed_nodes:
        return forward

    early = forward.paths.times
    ceilings = _ceilings_for_delay(network, early, delayed_nodes)
    ignored_arcs = {*dropped_arcs, *forward.graph.dropped_arcs}
    if network.rules.late_as_possible_uses_total_float:
        # The successors move too, so a late date that breaks a lag would delay the finish.
        backward = passes.strict_backward(ignored_arcs, early, ceilings)
    else:
        backward = passes.backward(ignored_arcs, early, ceilings)
    floors = list(forward.floors)
    for node in delayed_nodes:
        end = network.ends[node]
        late_count = -backward.paths.times[node]
        floors[node] = max(floors[node], end.clock.count(end.last_worked(late_count)))
    if network.rules.late_as_possible_uses_total_float:
        return passes.forward(dropped_arcs, floors)

    pushing_arcs = _arcs_that_would_push(network, forward, floors)
    for arc in pushing_arcs:
        head = network.heads[arc]
        if forward.paths.parents[head] == arc:
            floors[head] = max(floors[head], early[head])
    return passes.forward({*dropped_arcs, *pushing_arcs}, floors)


def _arcs_that_would_push(network: Network, forward: PassResult, floors: list[int]) -> list[int]:
    """The relations by which work that is delayed to `floors` would delay its successors.

    By P6's calendar rules, a start before a successor on Sunday may be as late as Monday's opening,
    since none of its own working time lies between the two. P6 leaves the successor on Sunday.
    """
    early = forward.paths.times
    pushing_arcs = []
    for link in network.links:
        is_delayed = floors[link.tail] > early[link.tail]
        if not is_delayed or not link.is_from_planner or link.min_arc not in network.calendar_arcs:
            continue
        if link.min_arc in forward.graph.dropped_arcs:
            continue
        earliest_head = forward.graph.reach(link.min_arc, floors[link.tail])
        if earliest_head > max(early[link.head], floors[link.head]):
            pushing_arcs.append(link.min_arc)
    return pushing_arcs


def as_late_as_possible_nodes(network: Network) -> list[int]:
    """The nodes of the work that has not started and is to be as late as possible."""
    nodes: list[int] = []
    for task in network.windows:
        if not task.is_started and task.has_constraint("as late as possible"):
            nodes += task.nodes
    return nodes


def _ceilings_for_delay(network: Network, early: list[int], delayed_nodes: list[int]) -> list[int]:
    """Ceilings under which a backward pass gives the delayed nodes their free or total float.

    A node that keeps its early time as its ceiling does not move.
    """
    movable_nodes: Sequence[int] = delayed_nodes
    if network.rules.late_as_possible_uses_total_float:
        movable_nodes = range(len(early))
    limits = ceilings_of(network, early, network.finish_moment(early))
    lower_before_fixed_dates(network, early, limits)
    ceilings = list(early)
    for node in movable_nodes:
        ceilings[node] = max(early[node], limits[node])
    return ceilings


def lower_before_fixed_dates(network: Network, early: list[int], ceilings: list[int]) -> None:
    """Lower the ceilings of the nodes that lead into a fixed date, so that no delay runs past it.

    The passes leave those arcs out.
    """
    for arc in network.dropped_going_forward:
        if network.task_at(network.heads[arc]).is_fixed:
            tail = network.tails[arc]
            ceilings[tail] = min(ceilings[tail], latest_free_tail(network, arc, early))
