"""Restates the relations as links that the target program can take.

Maximum lags go, and so does any relation that closes a loop. Each minimum lag is converted to the
calendar on which that program will count it.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pn_excel.engine.network.links import Link, topological_order
from pn_excel.engine.network.numbering import is_finish
from pn_excel.engine.time.clock import Clock, moment_of
from pn_excel.engine.time.lags import Lag
from pn_excel.exchange.restate.activities import written_duration
from pn_excel.exchange.restate.target import Target
from pn_excel.plan import Relation, Span, as_span


class _Restated(NamedTuple):
    """A restated relation, and the slack that its minimum lag had in the original schedule."""

    relation: Relation
    slack: float


def restated_relations(target: Target) -> list[Relation]:
    """Return the relations to write, those of each pair together and the tightest first."""
    links = [link for link in target.network.links if _can_be_written(target, link)]
    handovers = [link for link in links if not link.is_from_planner]
    if handovers:
        target.note("export_levelling", count=len(handovers))
    _note_crews(target, links)

    by_pair = _tightest_of_each_type(target, _acyclic_minimum_lags(target, links))
    relations = []
    for by_type in by_pair.values():
        tightest_first = sorted(by_type.values(), key=lambda restated: restated.slack)
        relations += [restated.relation for restated in tightest_first]
        if len(tightest_first) > 1 and not target.is_p6:
            _guard_against_lost_links(target, tightest_first)
    if target.is_p6:
        relations += _level_of_effort_relations(target)
    return relations


def _note_crews(target: Target, links: list[Link]) -> None:
    """Say that the crews' order became relations, and what the other program cannot keep."""
    crew_links = [link for link in links if link.relation.crew]
    if not crew_links:
        return
    crews = list(dict.fromkeys(link.relation.crew for link in crew_links))
    target.note("export_crews", count=len(crew_links), subjects=crews)
    rule = target.network.plan.crews
    if rule != "may wait":
        target.note("export_crew_rule", rule=rule)


def _can_be_written(target: Target, link: Link) -> bool:
    """Whether a link is typed, a crew's, or a plain handover to work that has not started.

    For a handover around a pause, or to work under way, a constraint pins that work instead.
    A crew's link is left out where retained logic would carry a delay along it.
    """
    if link.relation.crew and link.predecessor.is_finished:
        return not target.is_done_out_of_sequence(link.predecessor)
    if link.is_from_planner:
        return True
    return link.relation.min_lag is None and not link.successor.is_started


def _acyclic_minimum_lags(target: Target, links: list[Link]) -> Iterator[Link]:
    """Yield the links with a minimum lag that close no loop, and note all that is left out.

    It yields them one by one, so that all the notes about one link stay together.
    """
    # A Link's minimum of 0 is a Lag too, and so is true. Only a maximum alone leaves it None.
    with_minimum = [link for link in links if link.min_lag]
    tasks = topological_order(target.network.tasks, with_minimum)
    rank = {task: position for position, task in enumerate(tasks)}
    for link in links:
        relation = link.relation
        if link.max_lag and not relation.crew:
            lag = as_span(relation.max_lag or 0)
            target.note("export_max_lag", relation=relation.label, lag=lag)
        if not link.min_lag:
            continue
        if rank[link.predecessor] > rank[link.successor]:
            target.note("export_loop", relation=relation.label)
        else:
            yield link


def _tightest_of_each_type(
    target: Target, links: Iterator[Link]
) -> dict[tuple[str, str], dict[str, _Restated]]:
    """Of the links with the same ends and type, restate the one with the least slack.

    The result is by the IDs of predecessor and successor, and then by type.
    """
    # By `id`, since two relations may be equal.
    slacks = {id(result.relation): result.min_slack for result in target.schedule.relations}
    by_pair: dict[tuple[str, str], dict[str, _Restated]] = {}
    for link in links:
        relation = link.relation
        slack = slacks[id(relation)] or 0
        by_type = by_pair.setdefault((relation.predecessor, relation.successor), {})
        if relation.type in by_type and by_type[relation.type].slack <= slack:
            continue
        lag = _restated_lag(target, link)
        restated = Relation(relation.predecessor, relation.successor, relation.type, lag)
        by_type[relation.type] = _Restated(restated, slack)
    return by_pair


def _guard_against_lost_links(target: Target, tightest_first: list[_Restated]) -> None:
    """Note that Project may keep only one link of a pair, and pin the successor if one drives."""
    labels = [restated.relation.label for restated in tightest_first]
    target.note("export_one_link", relations=labels)
    tightest = tightest_first[0]
    if tightest.slack <= 0:
        target.always_pinned.add(tightest.relation.successor)


def _restated_lag(target: Target, link: Link) -> Span:
    """Return the minimum lag to write for a link.

    A lag that the target program counts as we do keeps its length. Any other is converted.
    """
    lag = link.min_lag
    assert lag is not None
    if not target.is_p6 and lag.clock is target.network.clocks.wall:
        return Span(lag.minutes, "min", elapsed=lag.minutes != 0)

    typed = link.relation.min_lag
    clock = _lag_clock_in_target(target, link)
    if isinstance(typed, Span) and typed.unit == "%":
        if _keeps_percent_lag(target, link, typed):
            return typed
    elif lag.clock is clock or not lag.minutes:
        return Span(lag.minutes, "min")
    return _converted_lag(target, link, lag, clock)


def _keeps_percent_lag(target: Target, link: Link, percent: Span) -> bool:
    """Whether a lag in percent means the same there.

    It does in Project, as a whole number, on one calendar, after work that keeps its duration.
    """
    if target.is_p6 or target.network.has_several_calendars:
        return False
    predecessor = target.schedule[link.relation.predecessor]
    if written_duration(target, link.predecessor, predecessor) != link.predecessor.duration:
        return False
    return not predecessor.interruption and percent.amount % 1 == 0


def _converted_lag(target: Target, link: Link, lag: Lag, clock: Clock) -> Span:
    """Count on `clock` the time that the lag takes at today's early dates, and note it."""
    relation = link.relation
    predecessor = target.schedule[relation.predecessor]
    counts_from = predecessor.early_finish if is_finish(link.tail) else predecessor.early_start
    assert counts_from is not None
    moment = moment_of(counts_from)
    minutes = clock.count(lag.after(moment)) - clock.count(moment)
    target.note(
        "export_lag_converted",
        relation=relation.label,
        lag=as_span(relation.min_lag or 0),
        days=minutes / clock.day,
    )
    return Span(minutes, "min")


def _lag_clock_in_target(target: Target, link: Link) -> Clock:
    """Return the calendar on which the target program will count this link's lag."""
    clocks = target.network.clocks
    if not target.is_p6:
        return clocks.named(link.successor.activity.calendar)
    lag_calendar = target.network.plan.lag_calendar
    if lag_calendar == "project":
        return clocks.project
    if lag_calendar == "24-hour":
        return clocks.wall
    if lag_calendar == "predecessor":
        return link.predecessor.clock
    return link.successor.clock


def _level_of_effort_relations(target: Target) -> Iterator[Relation]:
    """Yield the relations that touch a level of effort. A lag in percent becomes 0."""
    network = target.network
    for relation in network.plan.relations:
        # The network holds every activity but the levels of effort.
        if relation.predecessor in network.by_id and relation.successor in network.by_id:
            continue
        lag = relation.least_lag or 0
        is_percent = isinstance(lag, Span) and lag.unit == "%"
        minutes = 0 if is_percent else network.clocks.project.minutes(lag)
        restated_lag = Span(minutes, "min")
        yield Relation(relation.predecessor, relation.successor, relation.type, restated_lag)
