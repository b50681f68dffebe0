"""The warnings and notes about crews that cannot do as the plan's `crews` setting asks."""

from collections.abc import Iterator, Sequence

from pn_excel.engine.crews.delays import is_exact_for
from pn_excel.engine.crews.idle import Gap, gaps_of, tasks_by_crew
from pn_excel.engine.network.links import Link
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.numbering import NO_ARC
from pn_excel.engine.network.passes import Passes
from pn_excel.engine.network.tasks import Task
from pn_excel.engine.results.schedule import ScheduledRelation, tidy
from pn_excel.plan import NOWHERE, Problem


def crew_warnings(
    passes: Passes, early: list[int], relations: Sequence[ScheduledRelation]
) -> Iterator[Problem]:
    """Yield them for a schedule with these `early` counts. `relations` has each link's result."""
    network = passes.network
    plan = network.plan
    if not plan.crews:
        return
    place = plan.places.get("crews", NOWHERE)
    crews = tasks_by_crew(network)
    if not crews:
        yield Problem("no_crews", place, {}, "note")
        return

    for link, scheduled in zip(network.links, relations, strict=True):
        if link.relation.crew and not link.predecessor.is_finished:
            yield from _out_of_turn(link, scheduled)
    if plan.crews == "never wait":
        for tasks in crews.values():
            yield from _unwanted_waits(_gaps_to_come(network, tasks, early))
        yield from _time_lost_for_nothing(passes, crews, early)
    elif plan.crews == "wait least" and _may_wait_too_long(network, crews, early):
        yield Problem("crews_wait_estimate", place, {}, "note")


def _out_of_turn(link: Link, scheduled: ScheduledRelation) -> Iterator[Problem]:
    """Warn if a crew's activity has begun, or is fixed, before the open one above it has ended."""
    later = link.successor
    if later.is_started:
        key = "crew_out_of_turn"
    elif (scheduled.min_slack or 0) < 0:
        key = "crew_in_two_places"
    else:
        return
    yield Problem.at(
        later.activity.source,
        "crew",
        key,
        "warning",
        crew=link.relation.crew,
        predecessor=link.predecessor.activity.label,
        successor=later.activity.label,
    )


def _gaps_to_come(network: Network, tasks: Sequence[Task], early: list[int]) -> list[Gap]:
    """A crew's waits before and within its open work. What is past cannot be helped."""
    return [gap for gap in gaps_of(network, tasks, early) if not gap.is_past]


def _unwanted_waits(gaps: Sequence[Gap]) -> Iterator[Problem]:
    """Warn once for a crew that is never to wait, and has these waits all the same."""
    if not gaps:
        return
    activity = gaps[0].later.activity
    days = tidy(sum(gap.days for gap in gaps))
    yield Problem.at(
        activity.source,
        "crew",
        "crew_must_wait",
        "warning",
        crew=activity.crew,
        activity=activity.label,
        days=days,
    )


def _time_lost_for_nothing(
    passes: Passes, crews: dict[str, list[Task]], early: list[int]
) -> Iterator[Problem]:
    """Warn if the job ends later because crews on site are held back, which saves no waiting."""
    network = passes.network
    on_site = {crew for crew, tasks in crews.items() if any(task.is_started for task in tasks)}
    holding_arcs = {link.max_arc for link in network.links if link.relation.crew in on_site}
    holding_arcs.discard(NO_ARC)
    if not holding_arcs:
        return
    released = passes.forward(network.continuity_arcs_to_drop() | holding_arcs).paths.times
    days = tidy(network.duration(early) - network.duration(released))
    if days > 0:
        waiting = [crew for crew in sorted(on_site) if _gaps_to_come(network, crews[crew], early)]
        place = network.plan.places.get("crews", NOWHERE)
        yield Problem(
            "crews_held_for_nothing", place, {"subjects": waiting, "days": days}, "warning"
        )


def _may_wait_too_long(network: Network, crews: dict[str, list[Task]], early: list[int]) -> bool:
    """Whether some crew still waits, in a plan for which the LP is not exact."""
    if is_exact_for(network):
        return False
    return any(_gaps_to_come(network, tasks, early) for tasks in crews.values())
