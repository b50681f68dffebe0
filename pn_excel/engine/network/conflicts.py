"""Explain the forward pass's positive cycles to the planner, in terms of their relations."""

from pn_excel.engine.network.links import Link
from pn_excel.engine.network.longest_path import Graph, PositiveCycle, longest_paths
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.passes import Passes, PassResult
from pn_excel.plan import NOWHERE, Place, Problem, as_span
from pn_excel.plan.problem import Severity

_UNREACHED = -(10**18)  # a floor that is lower than any path
_MOST_CYCLES_TO_MAXIMISE = 20  # each takes a pass over the network
_LONG_WAIT_DAYS = 10  # a wait of this many days is a warning, and a shorter one a note


def conflicts(passes: Passes, forward: PassResult) -> list[Problem]:
    """An error for each positive cycle that the forward pass found."""
    cycles = forward.paths.positive_cycles
    has_constant_lengths = not forward.graph.arc_functions
    if has_constant_lengths and len(cycles) <= _MOST_CYCLES_TO_MAXIMISE:
        blamed_arcs = {cycle.blamed_arc for cycle in cycles}
        graph = passes.forward_graph({*forward.graph.dropped_arcs, *blamed_arcs})
        cycles = [_longest_cycle_like(cycle, graph) for cycle in cycles]
    cycles = sorted(cycles, key=lambda cycle: cycle.blamed_arc)
    return [_conflict_error(passes.network, cycle) for cycle in cycles]


def _longest_cycle_like(cycle: PositiveCycle, graph: Graph) -> PositiveCycle:
    """The longest cycle through the same blamed arc. `graph` must lack every blamed arc.

    The pass reports the first cycle that it meets, but a longer one may share its blamed arc. The
    planner is told by how much to relax that arc, which must be enough for the longest.
    """
    blamed_arc = cycle.blamed_arc
    source = graph.heads[blamed_arc]
    target = graph.tails[blamed_arc]
    floors = [_UNREACHED] * len(graph.order)
    floors[source] = 0
    paths = longest_paths(graph, floors, changed=[source])
    overshoot = paths.times[target] + graph.lengths[blamed_arc]
    if overshoot <= cycle.overshoot or target == source:
        return cycle

    arcs_backwards = []
    node = target
    while node != source:
        arc = paths.parents[node]
        arcs_backwards.append(arc)
        node = graph.tails[arc]
    return PositiveCycle([blamed_arc, *reversed(arcs_backwards)], overshoot)


def _conflict_error(network: Network, cycle: PositiveCycle) -> Problem:
    """The error for one cycle, which points to the cell of its first relation."""
    relation_arcs = _relation_arcs(network, cycle)
    (link, arc), *others = relation_arcs
    if any(cycle_link.relation.crew for cycle_link, _ in relation_arcs):
        return _crew_conflict(relation_arcs, _days_at_tail(network, arc, cycle.overshoot))
    place = _lag_cell(link, arc)
    # A link is against itself if the cycle is just its own minimum and maximum lag.
    is_against_itself = [other_link for other_link, _ in others] == [link]
    if is_against_itself and _has_lags_on_two_clocks(link):
        lags = {"least": link.relation.min_lag, "most": link.relation.max_lag}
        return Problem("min_above_max", place, lags)

    days = _days_at_tail(network, arc, cycle.overshoot)
    values: dict[str, object] = {
        "predecessor": link.predecessor.activity.label,
        "successor": link.successor.activity.label,
        "relation": _citation(link, arc),
        "others": [_citation(other_link, other_arc) for other_link, other_arc in others],
        "days": days,
    }
    if arc != link.max_arc:
        return Problem("conflict_loop", place, values)
    if any(cycle_arc in network.calendar_arcs for cycle_arc in cycle.arcs):
        key = "conflict_calendars" if cycle.overshoot else "conflict_never_together"
        return Problem(key, place, values)
    assert link.max_lag is not None
    values["allowed"] = link.max_lag.days
    values["needed"] = link.max_lag.days + days
    return Problem("conflict", place, values)


def _crew_conflict(relation_arcs: list[tuple[Link, int]], days: float) -> Problem:
    """The error for a cycle that runs through a crew's work, which points to a Crew cell.

    It blames a crew that may not wait if there is one, and else the order of a crew's rows.
    """
    in_order = [link for link, arc in relation_arcs if link.relation.crew and arc == link.min_arc]
    unwaiting = [link for link, arc in relation_arcs if link.relation.crew and arc == link.max_arc]
    blamed = unwaiting or in_order
    crew = blamed[0].relation.crew
    of_crew = [link for link in blamed if link.relation.crew == crew]
    of_crew.sort(key=lambda link: link.successor.index)
    first, last = of_crew[0], of_crew[-1]
    others = []
    for link, arc in relation_arcs:
        if not link.relation.crew:
            others.append(_citation_with_maximum(link, arc))
    other_crews = {link.relation.crew for link in [*unwaiting, *in_order]} - {crew}
    values = {
        "crew": crew,
        "predecessor": first.predecessor.activity.label,
        "successor": last.successor.activity.label,
        "others": others,
        "crews": sorted(other_crews),
        "days": days,
    }
    if unwaiting:
        key = "crew_cannot_keep_working_with_others" if other_crews else "crew_cannot_keep_working"
    else:
        key = "crew_order_conflict_with_others" if other_crews else "crew_order_conflict"
    return Problem(key, _lag_cell(last, last.min_arc), values)


def _relation_arcs(network: Network, cycle: PositiveCycle) -> list[tuple[Link, int]]:
    """The arcs of a cycle that come from relations, in order, each after its link."""
    relation_arcs = []
    for arc in cycle.arcs:
        link = network.arc_links[arc]
        if link:
            relation_arcs.append((link, arc))
    return relation_arcs


def _has_lags_on_two_clocks(link: Link) -> bool:
    if not link.min_lag or not link.max_lag:
        return False
    return link.min_lag.clock is not link.max_lag.clock


def long_waits(network: Network, forward: PassResult) -> list[Problem]:
    """Say where work waits for a time at which a maximum lag fits.

    That time may be as far off as the next holiday.
    """
    problems = []
    for arc, minutes in forward.paths.waits.items():
        link = network.arc_links[arc]
        if not link or not minutes:
            continue
        days = _days_at_tail(network, arc, minutes)
        values = {"relation": link.relation.label, "crew": link.relation.crew, "days": days}
        severity: Severity = "warning" if days >= _LONG_WAIT_DAYS else "note"
        key = "crew_long_wait" if link.relation.crew else "long_wait"
        problems.append(Problem(key, _lag_cell(link, arc), values, severity))
    return problems


def _days_at_tail(network: Network, arc: int, minutes: int) -> float:
    """Convert minutes to days on the clock of the arc's tail."""
    return minutes / network.ends[network.tails[arc]].clock.day


def _lag_cell(link: Link, arc: int) -> Place:
    """The cell of the lag behind one of a link's arcs, or else the cell that implies the link."""
    source = link.relation.source
    if not source:
        return NOWHERE
    if link.relation.crew:
        return source.place("crew")
    column = "max_lag" if arc == link.max_arc else "min_lag"
    return source.place(column, "predecessors", "from_node")


def _citation(link: Link, arc: int) -> str:
    """How a message names the relation and its cell: "A → B FS (Relations!E2)"."""
    if not link.relation.source:
        return link.relation.label
    return f"{link.relation.label} ({_lag_cell(link, arc)})"


def _citation_with_maximum(link: Link, arc: int) -> str:
    """Cite a relation, with its maximum lag if that is the arc: "A → B FS ≤1d (Relations!E2)"."""
    max_lag = link.relation.max_lag
    if arc != link.max_arc or max_lag is None:
        return _citation(link, arc)
    label = link.relation.label
    return _citation(link, arc).replace(label, f"{label} ≤{as_span(max_lag)}", 1)
