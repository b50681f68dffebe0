"""Choose among the placements that finish equally soon.

Work of the highest priority is delayed least, then that of the next, and so on. After that come
the fewest pauses, and then the least delay to all the work.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

from pn_excel.engine.levelling.cp_sat.builder import TooLarge
from pn_excel.engine.levelling.cp_sat.model import ConstraintModel, whole_model
from pn_excel.engine.levelling.instance import Instance, Placement
from pn_excel.engine.levelling.search import Search

# With more ranks than this, CP-SAT takes several of the lower ones at a time.
_MOST_SOLVES_BY_RANK = 12
# The shares of the seconds, where there are priorities. The rest is for the pauses and the delay.
_HEURISTIC_SHARE = 0.2
_RANKS_SHARE = 0.6


def least_disruptive(
    search: Search, placement: Placement, seconds: float, finish: int
) -> Placement:
    """Look for the least disruption, with all work over by the moment `finish`."""
    instance = search.instance
    if instance.disruption(placement).is_none:
        return placement
    if search.is_large:
        return _with_promotions(search, placement, seconds, finish)

    if instance.ranks:
        placement = _with_promotions(search, placement, seconds * _HEURISTIC_SHARE, finish)
    try:
        return _by_cp_sat(search, placement, seconds, finish)
    except TooLarge:
        return placement


def _with_promotions(
    search: Search, placement: Placement, seconds: float, finish: int
) -> Placement:
    """Try placing ranked work first: all of it, then a rank at a time, then a task at a time."""
    instance = search.instance
    if not instance.ranks:
        return placement
    until = search.budget.spent + seconds
    for ranks in _promotions_to_try(instance.ranks):
        if not any(instance.delay_of(nodes, placement) for nodes in ranks):
            continue
        promoted = search.heuristic.promoted(placement, ranks)
        if promoted and instance.finish(promoted) <= finish:
            placement = min(placement, promoted, key=instance.disruption)
        if search.budget.spent >= until or search.budget.has_timed_out:
            break
    return placement


def _promotions_to_try(ranks: list[list[int]]) -> list[list[list[int]]]:
    """List the ranks to place first in each try: all, then fewer and fewer, then single tasks."""
    fewer_counts = range(min(len(ranks) - 1, _MOST_SOLVES_BY_RANK), 0, -1)
    tries = [ranks, *(ranks[:count] for count in fewer_counts)]
    for nodes in ranks:
        tries += [[[node]] for node in nodes]
    return tries


def _by_cp_sat(search: Search, placement: Placement, seconds: float, finish: int) -> Placement:
    """Solve for one rank after another, each within what those above it reached."""
    instance = search.instance
    groups = _grouped(instance.ranks)
    for ranks in groups:
        nodes = [node for rank in ranks for node in rank]
        if instance.delay_of(nodes, placement):
            model = whole_model(instance, finish, placement)
            model.minimise_delay_of(ranks)
            placement = _better(search, model, placement, seconds * _RANKS_SHARE / len(groups))
        instance = _no_later(instance, nodes, placement)

    if groups:
        seconds *= 1 - _HEURISTIC_SHARE - _RANKS_SHARE
    model = whole_model(instance, finish, placement)
    model.minimise_disruption()
    return _better(search, model, placement, seconds)


def _grouped(ranks: Sequence[list[int]]) -> list[Sequence[list[int]]]:
    """Give each of the top ranks a group of its own, and put any others together in the last."""
    alone = _MOST_SOLVES_BY_RANK - 1
    groups: list[Sequence[list[int]]] = [[rank] for rank in ranks[:alone]]
    if ranks[alone:]:
        groups.append(ranks[alone:])
    return groups


def _no_later(instance: Instance, nodes: Collection[int], placement: Placement) -> Instance:
    """Copy an instance, with the times that `nodes` have in `placement` as their deadlines."""
    reached = {node: placement.times[node] for node in nodes}
    return replace(instance, deadlines={**instance.deadlines, **reached})


def _better(
    search: Search, model: ConstraintModel, placement: Placement, seconds: float
) -> Placement:
    """Solve a model, and return its placement if that is less disruptive than `placement`."""
    answer = search.solver.solve(model.builder, seconds)
    if not answer.values:
        return placement
    return min(placement, model.placement(answer.values), key=search.instance.disruption)
