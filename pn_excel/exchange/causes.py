"""Explain why our dates differ from those that the source stored.

One difference usually spreads along a chain of activities, so only the root of each is reported.
Each activity that differs is scheduled once more from the source's own dates of its neighbours.
If that gives the source's date, it only follows a neighbour. If not, the difference begins here.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

from pn_excel.engine.network.late_limits import ceilings_of, last_moment
from pn_excel.engine.network.longest_path import Graph
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.numbering import is_finish
from pn_excel.engine.network.tasks import Task
from pn_excel.engine.solve import ForwardPass
from pn_excel.engine.time.clock import DAY, moment_of
from pn_excel.exchange.imported import StoredResults
from pn_excel.plan import NOWHERE, Problem
from pn_excel.sheets.results.imported import Difference, DifferenceCause

# What the import left out or changed, which explains a difference better than any guess.
_EXPLAINING_REMARKS = (
    "import_third_constraint",
    "import_external_relation",
    "import_linked_across",
    "import_constraint_dropped",
    "import_actuals_moved",
    "import_resource_calendar",
)
_FORWARD = 1
_BACKWARD = -1


class _Deviation(NamedTuple):
    """How the source's times for a task depart from those that its neighbours give it."""

    ahead: int  # working minutes by which it begins before its neighbours allow
    longer: int  # working minutes that it lasts beyond what it needs
    driver: Task | None  # the neighbour that holds it, if a neighbour does

    def days(self, task: Task) -> float:
        """The size of the deviation, in working days of `task`."""
        return abs(self.ahead or self.longer) / task.clock.day


class _Bound(NamedTuple):
    """The earliest time that a node may take, and the neighbour that sets it, if any."""

    time: int
    driver: Task | None


@dataclass
class _Replay:
    """A forward or backward pass, made again with the source's times in place of ours.

    Going backward every time is negated, so that the same code serves both directions. Words
    such as "earliest" and "begins" are then meant in the direction of the pass: a task begins at
    its finish, and its neighbours are its successors.
    """

    network: Network
    graph: Graph
    floors: list[int]
    times: list[int]
    sign: int  # _FORWARD or _BACKWARD

    @cached_property
    def _incoming_arcs(self) -> dict[int, list[int]]:
        """The arcs that stand for relations, by the node at which they arrive."""
        incoming = defaultdict(list)
        for arc, link in enumerate(self.network.arc_links):
            if link and arc not in self.graph.dropped_arcs:
                incoming[self.graph.heads[arc]].append(arc)
        return incoming

    def tasks(self) -> Iterable[Task]:
        """Every task, in the order of the pass."""
        return dict.fromkeys(map(self.network.task_at, self.graph.order))

    def neighbour_ids(self, task: Task, driver: Task | None) -> list[str]:
        """The IDs of the tasks from which a relation arrives at `task`, with its driver first."""
        ids = [driver.id] if driver else []
        for node in task.nodes:
            for arc in self._incoming_arcs[node]:
                ids.append(self.network.task_at(self.graph.tails[arc]).id)
        return ids

    def source_times(self, task: Task, stored: StoredResults) -> dict[int, int]:
        """The source's dates for this pass as working minutes, by node. Finished work has none."""
        if task.is_finished:
            return {}
        dates: tuple[date | None, date | None]
        if self.sign == _FORWARD:
            dates = stored.early_start, stored.early_finish
        else:
            dates = stored.late_start, stored.late_finish
        times = {}
        for node, when in zip(task.nodes, dates, strict=True):
            if when is None:
                continue
            end = self.network.ends[node]
            moment = moment_of(when)
            if not end.is_start and not isinstance(when, datetime):
                moment += DAY  # a finish with no time of day is the close of that day
            times[node] = self.sign * end.clock.count(moment)
        return times

    def place(self, task: Task, source: Mapping[int, int]) -> _Deviation:
        """Enter the source's times for `task`, and measure how far they deviate.

        Where the source has no time for a node, the time that follows from the others is entered.
        """
        first, second = task.nodes[:: self.sign]  # the start and finish, or going back the reverse
        first_bound, driver = self._bound(first)
        second_bound, second_driver = self._bound(second)
        if task.continuity_arc not in self.graph.dropped_arcs:
            # Work that may not pause is pulled along by whatever holds its second node.
            pulled = self.graph.reach(task.continuity_arc, second_bound)
            if pulled > first_bound:
                first_bound = pulled
                driver = second_driver

        if first in source:
            self.times[first] = source[first]
        elif second in source:
            self.times[first] = self.graph.reach(task.continuity_arc, source[second])
        else:
            self.times[first] = first_bound
        second_bound = max(second_bound, self.graph.reach(task.work_arc, self.times[first]))
        self.times[second] = source.get(second, second_bound)

        may_begin = self._worked(task, first, first_bound)
        begins = self._worked(task, first, self.times[first])
        may_end = self._worked(task, second, second_bound)
        ends = self._worked(task, second, self.times[second])
        return _Deviation(ahead=may_begin - begins, longer=ends - may_end, driver=driver)

    def _bound(self, node: int) -> _Bound:
        """The earliest time that the floor and the incoming relations allow `node`."""
        time = self.floors[node]
        driver = None
        for arc in self._incoming_arcs[node]:
            tail = self.graph.tails[arc]
            reach = self.graph.reach(arc, self.times[tail])
            if reach > time:
                time = reach
                driver = self.network.task_at(tail)
        return _Bound(time, driver)

    def _worked(self, task: Task, node: int, time: int) -> int:
        """Convert a time on the clock of `node` to one on the clock of `task`."""
        moment = self.network.ends[node].moment(self.sign * time)
        return self.sign * task.clock.count(moment)


def _why(key: str, **values: object) -> Problem:
    return Problem(key, NOWHERE, values, "note")


def _why_early(network: Network, task: Task, deviation: _Deviation) -> Problem:
    """Put a deviation in the early dates into words."""
    days = deviation.days(task)
    if deviation.ahead < 0:
        return _why("differs_unheld", days=days)
    if deviation.ahead > 0:
        driver = deviation.driver or _actual_driver(network, task)
        if driver:
            return _why("differs_against_link", days=days, other=driver.activity.label)
        return _why("differs_against_date", days=days)
    if deviation.longer > 0:
        return _why("differs_longer", days=days)
    return _why("differs_shorter", days=days)


def _actual_driver(network: Network, task: Task) -> Task | None:
    """Find a predecessor that holds `task` by an actual date, and so has no arc to it."""
    for link in network.links:
        if link.successor is task and link.min_lag and link.actual_tail:
            due = network.ends[link.head].first_count(link.min_lag.after(link.actual_tail))
            if due == network.floors[link.head]:
                return link.predecessor
    return None


def _why_late(network: Network, task: Task, deviation: _Deviation) -> Problem:
    """Put a deviation in the late dates into words."""
    days = deviation.days(task)
    if deviation.ahead <= 0:
        return _why("differs_late_unheld", days=days)
    if task.is_started and network.rules.late_finish_follows_work_done:
        return _why("differs_late_after_break")
    if deviation.driver:
        return _why("differs_late_against_link", days=days, other=deviation.driver.activity.label)
    return _why("differs_late_against_date", days=days)


class _Tracer:
    """Traces each activity that differs back to the root of its chain."""

    def __init__(
        self,
        forward_pass: ForwardPass,
        stored: Mapping[str, StoredResults],
        differences: Sequence[Difference],
    ) -> None:
        self._forward_pass = forward_pass
        self._network = forward_pass.network
        self._stored = stored
        # All three are by activity ID. Reversing keeps the first difference of each activity.
        self._differences = {
            difference.activity.id: difference for difference in reversed(differences)
        }
        self._root_of: dict[str, str] = {}
        self._reasons: dict[str, Problem] = {}  # for the roots alone

    def trace(self) -> None:
        """Give every difference a root: those in early dates, in late dates, and then the rest."""
        network = self._network
        forward = self._forward_pass.with_delays()
        early = _Replay(network, forward.graph, forward.floors, list(forward.paths.times), _FORWARD)
        self._trace_pass(early, "Early")
        # Where nothing nearer explains a late date, the project finish does.
        last_to_finish = self._last_to_finish(early.times, forward.paths.times)
        self._trace_pass(self._backward_replay(early.times), "Late", last_to_finish)
        self._trace_the_rest(last_to_finish)

    def prefer_remark(self, remark: Problem) -> None:
        """Make a remark of the import the reason for each root that it names and explains."""
        subjects = remark.values.get("subjects")
        if not isinstance(subjects, list):
            return
        for subject in subjects:
            # A subject is an ID, which details in brackets may follow.
            root = subject if subject in self._reasons else subject.partition(" (")[0]
            if root in self._reasons and _explains(remark, self._reasons[root]):
                self._reasons[root] = _why(remark.key, subjects=[subject])

    def causes(self) -> list[DifferenceCause]:
        """Each root, with its reason and the number of other activities that differ through it."""
        chain_sizes = Counter(
            root for activity_id, root in self._root_of.items() if activity_id in self._differences
        )
        return [
            DifferenceCause(self._differences[root], reason, chain_sizes[root] - 1)
            for root, reason in self._reasons.items()
        ]

    def _begin_chain(self, activity_id: str, reason: Problem) -> None:
        self._root_of[activity_id] = activity_id
        self._reasons[activity_id] = reason

    def _join_chain(self, activity_id: str, neighbour_ids: Iterable[str]) -> bool:
        """Join the chain of the first neighbour that is in one. Returns whether any was."""
        for neighbour_id in neighbour_ids:
            if neighbour_id in self._root_of:
                self._root_of[activity_id] = self._root_of[neighbour_id]
                return True
        return False

    def _trace_pass(self, replay: _Replay, kind: str, fallback_ids: Sequence[str] = ()) -> None:
        """Trace the differences whose title begins with `kind`, "Early" or "Late"."""
        explain = _why_early if kind == "Early" else _why_late
        for task in replay.tasks():
            stored = self._stored.get(task.id, StoredResults())
            deviation = replay.place(task, replay.source_times(task, stored))
            neighbour_ids = replay.neighbour_ids(task, deviation.driver)
            difference = self._differences.get(task.id)
            if difference is None:
                # Where nothing was compared, a chain may run through unseen.
                if task.id not in self._stored or task.is_finished:
                    self._join_chain(task.id, neighbour_ids)
                continue
            if not difference.title.startswith(kind):
                continue
            deviates = deviation.ahead or deviation.longer
            if deviates and not task.has_constraint("as late as possible"):
                self._begin_chain(task.id, explain(self._network, task, deviation))
            else:
                self._join_chain(task.id, [*neighbour_ids, *fallback_ids])

    def _last_to_finish(self, source_times: Sequence[int], our_times: Sequence[int]) -> list[str]:
        """The ID of the task in any chain that finishes last, here or in the source, if any."""
        network = self._network
        finishes = {}
        for node, source_time in enumerate(source_times):
            if is_finish(node) and network.task_at(node).id in self._root_of:
                finishes[node] = network.ends[node].moment(max(source_time, our_times[node]))
        if not finishes:
            return []
        last_node = max(finishes, key=finishes.__getitem__)
        return [network.task_at(last_node).id]

    def _backward_replay(self, early_times: list[int]) -> _Replay:
        """Set up the backward pass that follows from these early times."""
        network = self._network
        ceilings = ceilings_of(network, early_times, last_moment(network, early_times))
        floors = [-ceiling for ceiling in ceilings]
        graph = self._forward_pass.passes.backward_graph(
            network.continuity_arcs_to_drop(), early_times
        )
        return _Replay(network, graph, floors, list(floors), _BACKWARD)

    def _trace_the_rest(self, last_to_finish: Sequence[str]) -> None:
        """Trace the differences that neither pass explained, along relations in any direction."""
        linked = defaultdict(list)
        for relation in self._network.plan.relations:
            linked[relation.predecessor].append(relation.successor)
            linked[relation.successor].append(relation.predecessor)
        for activity_id, difference in reversed(self._differences.items()):
            if activity_id in self._root_of:
                continue
            task = self._network.by_id.get(activity_id)
            if task is None or task.has_constraint("as late as possible"):
                if not self._join_chain(activity_id, [*linked[activity_id], *last_to_finish]):
                    self._begin_chain(activity_id, _why("differs_by_neighbours"))
            elif difference.title.startswith("Total"):
                self._begin_chain(activity_id, _why("differs_in_float"))
            elif not self._join_chain(activity_id, linked[activity_id]):
                self._begin_chain(activity_id, _why("differs_in_spelling"))


def _explains(remark: Problem, reason: Problem) -> bool:
    """Whether a remark of the import can account for a difference with this reason."""
    if remark.key == "import_levelling":
        # A levelling delay can only make a date later.
        return reason.key == "differs_unheld"
    return remark.key in _EXPLAINING_REMARKS


def causes_of(
    forward_pass: ForwardPass,
    stored: Mapping[str, StoredResults],
    differences: Sequence[Difference],
    remarks: Sequence[Problem],
) -> list[DifferenceCause]:
    """Find the root causes of `differences`. Those with the most consequences come first."""
    if not differences:
        return []
    tracer = _Tracer(forward_pass, stored, differences)
    tracer.trace()
    for remark in remarks:
        tracer.prefer_remark(remark)
    return sorted(tracer.causes(), key=lambda cause: -cause.followers)
