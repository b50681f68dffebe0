"""How far each crew's start can be put off, and how that delay passes on to the crews' finishes.

A crew's idle time is its last finish, less its first start and its work. So only those two nodes
of each crew matter. A *delay* is the minutes by which a node lies after its earliest time.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from pn_excel.engine.crews.idle import tasks_by_crew
from pn_excel.engine.network.late_limits import as_late_as_possible_nodes, lower_before_fixed_dates
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.passes import Passes, PassResult
from pn_excel.engine.network.tasks import Task
from pn_excel.engine.time.clock import DAY, Clock
from pn_excel.plan.loading import without_optional_imports

_MOST_PATHS_PER_ARC = 1  # beyond that, the LP is smaller with the arcs themselves
_NO_LIMIT = 100 * 366 * DAY  # a delay that is longer than any job


class Slack(NamedTuple):
    """The delay of `tail` that `head` does not feel: delay[head] >= delay[tail] - minutes."""

    tail: int
    head: int
    minutes: int


def is_linear_for(network: Network) -> bool:
    """Whether all the crews' work is on one calendar, and no relation joins two calendars."""
    clocks = {task.clock for task in network.tasks if task.activity.crew}
    return len(clocks) <= 1 and not network.calendar_arcs


def is_exact_for(network: Network) -> bool:
    """Whether the LP gives the least waiting.

    It may not where pauses are fixed before it, or as-late-as-possible work is put off after it.
    """
    if network.plan.least_interruption or as_late_as_possible_nodes(network):
        return False
    return is_linear_for(network)


class CrewDelays:
    """The delays of one forward pass, all in minutes of one `clock`.

    Attributes:
        first_starts: The node at which each crew that is not on site begins.
        last_finishes: The node at which each crew with open work ends.
        clock: The calendar that most of the crews' open work is on.
        is_linear: Whether a delay passes on minute for minute.
    """

    def __init__(self, passes: Passes, forward: PassResult) -> None:
        self._passes = passes
        self._forward = forward
        self._early = forward.paths.times
        self._network = network = passes.network
        self.first_starts: list[int] = []
        self.last_finishes: list[int] = []

        open_links = [link for link in network.links if not link.predecessor.is_finished]
        with_next = {link.predecessor for link in open_links if link.relation.crew}
        with_previous = {link.successor for link in open_links if link.relation.crew}
        clocks: Counter[Clock] = Counter()
        # They are sorted, so that nothing depends on which crew has the first row.
        for _, tasks in sorted(tasks_by_crew(network).items()):
            open_tasks = [task for task in tasks if not task.is_finished]
            clocks.update(task.clock for task in open_tasks)
            self.last_finishes += [task.finish for task in open_tasks if task not in with_next]
            if not any(task.is_started for task in tasks):
                self.first_starts += [task.start for task in tasks if task not in with_previous]
        self.clock = max(clocks, key=clocks.__getitem__, default=network.clocks.project)
        self.is_linear = is_linear_for(network)

    # Between counts and delays

    def delay_at(self, node: int, count: int) -> int:
        """The delay of a node that lies at `count`."""
        end = self._network.ends[node]
        if end.clock is self.clock:
            return count - self._early[node]
        return self.clock.count(end.moment(count)) - self.clock.count(end.moment(self._early[node]))

    def count_after(self, node: int, delay: int) -> int:
        """The count of a start with this delay."""
        end = self._network.ends[node]
        if end.clock is self.clock or not delay:
            return self._early[node] + delay
        early = self.clock.count(end.moment(self._early[node]))
        return end.first_count(self.clock.start_at(early + delay))

    # How far a start may be put off

    def ceilings(self, extension: int) -> list[int]:
        """By node, the latest count that it may have by itself.

        The job may end `extension` minutes later than it could, and a date such as "finish no later
        than" gives way by as much. A date that is missed already is missed by no more than that.
        """
        network = self._network
        limits = dict(network.ceilings)
        finish = network.finish_moment(self._early)
        for end, nodes in network.open_finishes.items():
            finish_count = end.clock.count(finish)
            for node in nodes:
                limits[node] = min(limits.get(node, finish_count), finish_count)

        ceilings = list(self.fixed_ceilings)
        for node, limit in limits.items():
            extended = self._extended(node, max(limit, self._early[node]), extension)
            ceilings[node] = min(ceilings[node], extended)
        return ceilings

    def _extended(self, node: int, count: int, minutes: int) -> int:
        """The count of a node that lies so many minutes of `clock` after this one."""
        end = self._network.ends[node]
        if end.clock is self.clock or not minutes:
            return count + minutes
        moment = self.clock.finish_at(self.clock.count(end.moment(count)) + minutes)
        return end.clock.count(moment)

    def latest_under(self, ceilings: list[int]) -> list[int]:
        """By node, the latest count that puts no node above its ceiling. None is below its time."""
        latest = self._passes.strict_latest_times(self._forward, ceilings)
        return list(map(max, latest, self._early))

    @cached_property
    def fixed_ceilings(self) -> list[int]:
        """The ceilings that fixed dates, expected finishes and the absences of resources set."""
        network = self._network
        early = self._early
        ceilings = [time + _NO_LIMIT for time in early]
        for task, windows in network.windows.items():
            if _keeps_its_dates(task):
                ceilings[task.start] = early[task.start]
                ceilings[task.finish] = early[task.finish]
            for window in windows:
                if window.constraint.resource and window.latest is not None:
                    latest = network.ends[window.node].clock.count(window.latest)
                    ceilings[window.node] = min(ceilings[window.node], latest)
        lower_before_fixed_dates(network, early, ceilings)
        return list(map(max, ceilings, early))

    # How a delay passes on

    def slacks(self, most_delays: Mapping[int, int]) -> list[Slack]:
        """Say how delays pass on from the first starts, whose longest delays are given by node.

        Usually that is by the least slack over all paths from a start to a last finish, which
        makes a small LP. If there are more such pairs than arcs, it is by the arcs themselves.
        """
        # Its shortest paths are many times quicker than a pass for each crew.
        with without_optional_imports():
            import igraph

        of_arcs = list(self._slacks_of_arcs())
        graph = igraph.Graph(len(self._early), [slack[:2] for slack in of_arcs], directed=True)
        graph.es["minutes"] = [slack.minutes for slack in of_arcs]
        starts = [start for start, delay in most_delays.items() if delay > 0]
        distances = graph.distances(starts, self.last_finishes, "minutes")
        of_paths = []
        for start, to_finishes in zip(starts, distances, strict=True):
            for finish, minutes in zip(self.last_finishes, to_finishes, strict=True):
                if minutes < most_delays[start]:
                    of_paths.append(Slack(start, finish, round(minutes)))
            if len(of_paths) > _MOST_PATHS_PER_ARC * len(of_arcs):
                return of_arcs
        return of_paths

    def _slacks_of_arcs(self) -> Iterator[Slack]:
        """Yield each arc's slack at the earliest times. Between calendars it would change later."""
        graph = self._forward.graph
        for tail, arcs in enumerate(graph.leaving):
            for arc in arcs:
                head = graph.heads[arc]
                reach = graph.reach(arc, self._early[tail])
                yield Slack(tail, head, max(0, -self.delay_at(head, reach)))


def _keeps_its_dates(task: Task) -> bool:
    return task.is_fixed or (task.has_constraint("expected finish") and not task.is_finished)
