"""Sensitivity by rescheduling, for plans whose lags are not constants: several calendars, or percentages."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, cached_property
from operator import itemgetter

from pn_excel.engine.analysis.findings import ActivityEffect, Trend
from pn_excel.engine.analysis.margins import Margins
from pn_excel.engine.analysis.slack_paths import Tree
from pn_excel.engine.network.activities import own_calendar_arcs
from pn_excel.engine.network.links import Link
from pn_excel.engine.network.longest_path import Step, longest_paths
from pn_excel.engine.network.numbering import NO_ARC
from pn_excel.engine.network.relations import max_lag_between, min_lag_between
from pn_excel.engine.network.tasks import Task, with_work
from pn_excel.engine.results.schedule import ScheduledActivity, tidy
from pn_excel.engine.solve import Feasible, replanned
from pn_excel.engine.time.clock import End
from pn_excel.engine.time.lags import Lag
from pn_excel.plan import Length, Span

_LONGEST_TREND = 64  # days
_MOST_REPLANNED = 500  # activities. In a larger plan, work that shrinks to nothing is not made a milestone.
_FAR = 7  # days of float


class Trials:
    def __init__(self, feasible: Feasible) -> None:
        self._network, self._forward, self._blame = feasible.network, feasible.forward, feasible.passes.blame
        self._margins, self._outcomes = Margins(feasible), dict[tuple[int, ...], float | None]()
        self._duration = feasible.duration
        self._with_percent_lags = {
            each.predecessor
            for each in self._network.plan.relations
            if any(isinstance(lag, Span) and lag.unit == "%" for lag in (each.min_lag, each.max_lag))
        }

    @cached_property
    def _tree(self) -> Tree:
        return Tree(self._forward.graph, self._forward.paths.times, self._forward.floors)

    @cached_property
    def _has_waited(self) -> bool:
        """Then the tree does not explain every time, and nothing of the old pass can be kept."""
        tree = self._tree
        return any(
            arc == NO_ARC and time > floor
            for arc, time, floor in zip(tree.parents, tree.times, tree.floors, strict=True)
        )

    @cached_property
    def _finishes(self) -> list[tuple[End, Callable[[list[int]], tuple[int, ...]]]]:
        groups: dict[End, list[int]] = {}
        for task in self._network.tasks:
            if not task.is_finished:
                groups.setdefault(self._network.ends[task.finish], []).append(task.finish)
        return [(end, itemgetter(nodes[0], *nodes)) for end, nodes in groups.items()]

    @cached_property
    def _driving(self) -> set[int]:
        """Nodes that hold the finish where it is, as long as none of them comes sooner."""
        network, tree, open_tasks = (
            self._network,
            self._tree,
            (each for each in self._network.tasks if not each.is_finished),
        )
        node = max((each.finish for each in open_tasks), key=lambda each: network.ends[each].moment(tree.times[each]))
        path = {node}
        while (arc := tree.parents[node]) != NO_ARC:
            path.add(node := self._forward.graph.tails[arc])
        return path if tree.times[node] == tree.floors[node] else set(range(len(tree.times)))

    def _is_far_from_critical(self, task: Task) -> bool:
        """So that no rounding between calendars lets a day more or less of it reach the finish."""
        margins, ends = self._margins, self._network.ends
        return len(margins.knots[margins.knot(task.start)]) == len(task.nodes) and all(
            node not in self._driving and margins.latest[node] - margins.early[node] > _FAR * ends[node].clock.day
            for node in task.nodes
        )

    def _with_arcs(self, changes: Mapping[int, Step], loosened: tuple[int, ...]) -> float | None:
        margins, knot = self._margins, self._margins.knot(self._forward.graph.heads[next(iter(changes))])
        if (times := margins.settled(knot, changes)) is None:
            return None
        sooner = (node for node, time in zip(margins.knots[knot], times, strict=True) if time < margins.early[node])
        if self._driving.isdisjoint(sooner) and margins.is_in_time(knot, times):
            return self._duration
        key = knot, *times
        if key not in self._outcomes:
            self._outcomes[key] = self._rescheduled(changes, loosened)
        return self._outcomes[key]

    def _rescheduled(self, changes: Mapping[int, Step], loosened: tuple[int, ...]) -> float | None:
        """Only the times that rested on a loosened arc are found afresh."""
        tree, graph, steps = self._tree, self._forward.graph, self._forward.graph.steps
        shaken = tree.resting_on(loosened)
        nodes = tree.order if self._has_waited else tree.order[shaken.start : shaken.stop]
        times = list(tree.times)
        for node in nodes:
            times[node] = tree.floors[node]
        changed = [graph.tails[arc] for arc in changes] + [
            graph.tails[arc] for node in nodes for arc in tree.arriving[node]
        ]
        saved = {arc: steps[arc] for arc in changes if arc in steps}
        steps.update(changes)
        try:
            paths = longest_paths(graph, times, self._blame, changed + nodes)
        finally:
            for arc in changes:
                del steps[arc]
            steps.update(saved)
        if paths.loops:
            return None
        return max(self._network.days(end.moment(max(of(paths.times)))) for end, of in self._finishes)

    def _replanned(self, old: object, new: object) -> float | None:
        plan = self._network.plan
        activities, relations = (
            [new if each is old else each for each in rows] for rows in (plan.activities, plan.relations)
        )
        found = replanned(replace(plan, activities=activities, relations=relations), self._network)  # type: ignore[arg-type]
        return found.duration if found else None

    def _trend(self, after: Callable[[int], float | None], most_days: int) -> Trend:
        """A trend is followed only where there is one, and only in whole days."""
        first = after(1) if most_days >= 1 else None
        if first is None or first == self._duration:
            return Trend(None if first is None else 0)
        change, holds, beyond = first - self._duration, 1, min(most_days, _LONGEST_TREND) + 1
        while change < 0 and holds + 1 < beyond:
            days = min(2 * holds, (holds + beyond) // 2)
            duration = after(days)
            holds, beyond = (
                (days, beyond) if duration is not None and duration <= self._duration + change * days else (holds, days)
            )
        return Trend(tidy(change), holds if change < 0 else None)

    def activity(self, task: Task, each: ScheduledActivity) -> ActivityEffect:
        @cache
        def after(minutes: int) -> float | None:
            work = task.work + minutes
            is_gone = not work and len(self._network.tasks) <= _MOST_REPLANNED
            if is_gone or not task.work or each.id in self._with_percent_lags:  # more than two arcs change
                if (
                    abs(minutes) <= task.clock.day
                    and each.id not in self._with_percent_lags
                    and self._is_far_from_critical(task)
                ):
                    return self._duration
                return self._replanned(task.activity, with_work(task, work, self._network.rules))
            steps = {arc: each.earliest_head for arc, each in own_calendar_arcs(self._network, task, work).items()}
            return self._with_arcs(steps, (task.continuity_arc if minutes > 0 else task.work_arc,))

        day = task.clock.day
        shorter = self._trend(lambda days: after(-days * day), task.work // day)
        tried = [after(-task.work), after(-int(shorter.holds or 0) * day)] if (shorter.change or 0) < 0 else []
        drag = max([0, *(self._duration - duration for duration in tried if duration is not None)])
        gain = 0.0
        if (
            task.may_pause
            and not task.interruptible
            and (self._has_waited or self._tree.resting_on([task.continuity_arc]))
        ):
            gain = self._duration - (
                self._with_arcs({task.continuity_arc: lambda _: -(10**15)}, (task.continuity_arc,)) or 0
            )
        longer = self._trend(lambda days: after(days * day), _LONGEST_TREND)
        return ActivityEffect(each, longer, shorter, tidy(drag), tidy(gain))

    def lag(self, link: Link, is_max: bool) -> tuple[Trend, Trend]:
        network, arc = self._network, link.max_arc if is_max else link.min_arc
        lag, ends = link.max_lag if is_max else link.min_lag, (network.ends[link.tail], network.ends[link.head])
        assert lag is not None

        def after(days: int) -> float | None:
            changed = Lag(lag.minutes + days * lag.clock.day, lag.clock)
            least, most = (link.min_lag, changed) if is_max else (changed, link.max_lag)
            if least and most and least.clock is most.clock and least.minutes > most.minutes:
                return None
            if arc == NO_ARC or link.actual_tail is not None:
                if abs(days) == 1 and not is_max and self._is_far_from_critical(link.successor):
                    return self._duration
                length: Length = Span(changed.minutes, "min", lag.clock is network.clocks.wall)
                lags = (link.relation.least_lag, length) if is_max else (length, link.relation.max_lag)
                return self._replanned(link.relation, replace(link.relation, min_lag=lags[0], max_lag=lags[1]))
            step = (
                max_lag_between(network, *ends, changed)
                if is_max
                else min_lag_between(network, *ends, changed, link.successor)
            )
            return self._with_arcs({arc: step.earliest_head}, (arc,) if (days > 0) == is_max else ())

        return self._trend(after, _LONGEST_TREND), self._trend(lambda days: after(-days), _LONGEST_TREND)
