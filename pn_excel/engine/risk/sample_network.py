"""The graph on which the samples are scheduled. It differs from the plan's own in two ways.

- A mandatory or manual date only holds work back, so the relations that it overrules apply.
- In a levelled plan, a task that pauses, hands over part way, or needs a resource that is sometimes
  away becomes a chain of stages (see `stages.py`). Each stage has two nodes, like a task. *Joints*
  tie it to its neighbours in both directions, and the handovers are moved to the stages.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pn_excel.engine.network.batch import Batch, Minutes, Reach, Staging, VectorisedFunction
from pn_excel.engine.network.links import Link
from pn_excel.engine.network.longest_path import Graph
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.tasks import Task
from pn_excel.engine.risk.absences import Absences, Supply
from pn_excel.engine.risk.stages import Cut, Stage, cut_for_resource, stages_of
from pn_excel.engine.solve import ForwardPass
from pn_excel.engine.time.clock import Clock, End
from pn_excel.plan.resources import Handover, WorkInterval


def sample_batch(forward_pass: ForwardPass, step: int) -> Batch:
    """Set up the `Batch` of a plan. `step` is the minutes to which sampled work is rounded."""
    network = forward_pass.network
    graph = graph_with_overruled_arcs(forward_pass)
    # A crew that waits least is booked for its late start, and comes no sooner in any sample.
    floors = forward_pass.with_crew_starts(network.floors)
    if not forward_pass.levelled_order_state:
        return Batch(network, graph, floors)
    return _StagedNetwork(network, graph, floors, forward_pass.earliest.paths.times, step).batch()


def graph_with_overruled_arcs(forward_pass: ForwardPass) -> Graph:
    """The forward graph, with the arcs restored that it ignores for the sake of a fixed date."""
    network = forward_pass.network
    dropped_arcs = set(forward_pass.earliest.graph.dropped_arcs) - _overruled_arcs(network)
    planned = forward_pass.earliest.graph
    return Graph(
        planned.tails,
        planned.heads,
        planned.lengths,
        planned.arc_functions,
        planned.order,
        dropped_arcs,
    )


def _overruled_arcs(network: Network) -> set[int]:
    """The arcs that the forward pass ignores only because they would move a fixed date."""
    arcs = set()
    for arc in network.dropped_going_forward:
        link = network.arc_links[arc]
        if link is None or not network.task_at(network.heads[arc]).is_fixed:
            continue
        # Such a lag is a floor going forward, and has its arc only for the late dates.
        counts_from_actual_start = (
            network.rules.lag_from_actual_start
            and link.actual_tail is not None
            and not link.predecessor.is_finished
        )
        if not counts_from_actual_start:
            arcs.add(arc)
    return arcs


class _PlacedStage(NamedTuple):
    """A stage with its nodes and its arcs."""

    stage: Stage
    begin_node: int
    end_node: int
    work_arc: int
    continuity_arc: int
    absences: Absences | None


class _Point(NamedTuple):
    """Where in a staged task a resource changes hands."""

    task: Task
    node: int
    cut_number: int  # among the task's cuts, of which 0 is its start
    cut: Cut  # as it moves for that resource


class _MovedHandover(NamedTuple):
    """A handover's arc, of which one end or both now lie at a stage."""

    arc: int
    given_at: _Point | None  # None is the giver's finish
    taken_at: _Point | None  # None is the taker's start
    convert: Reach | None  # from the giver's counts to the taker's, if they differ


class _StagedNetwork:
    """Adds the stages of a levelled plan to its graph, and gives their arcs' lengths in samples."""

    def __init__(
        self, network: Network, graph: Graph, floors: list[int], planned: list[int], step: int
    ) -> None:
        self._network = network
        self._graph = graph
        self._step = step
        self._supply = Supply(network, network.finish_moment(planned))
        self._absences: dict[tuple[object, ...], Absences] = {}
        # By node.
        self._planned = list(planned)
        self._ends = list(network.ends)
        self._floors = floors
        # By arc.
        self._tails = list(graph.tails)
        self._heads = list(graph.heads)
        self._lengths = list(graph.lengths)

        self._stages: dict[Task, list[_PlacedStage]] = {}
        self._pause_arcs: set[int] = set()
        self._handovers: list[_MovedHandover] = []
        handover_links = [link for link in network.links if link.relation.handover]
        offsets = _handover_offsets(handover_links)
        for task in network.tasks:
            if task.remaining and (task.activity.needs or task.work_intervals):
                self._add_task(task, stages_of(task, offsets[task]))
        for link in handover_links:
            self._move_handover(link)

    def batch(self) -> Batch:
        """The batch of the graph with its stages."""
        task_of_node = {}
        arcs_with_absences = set()
        for task, placed_stages in self._stages.items():
            for placed in placed_stages:
                task_of_node[placed.begin_node] = task_of_node[placed.end_node] = task
                if placed.absences:
                    arcs_with_absences.add(placed.work_arc)
        staging = Staging(
            task_of_node, self._pause_arcs, arcs_with_absences, self._planned, self._reaches
        )
        graph = Graph(
            self._tails,
            self._heads,
            self._lengths,
            self._graph.arc_functions,
            self._nodes_by_planned_time(),
            self._graph.dropped_arcs,
        )
        return Batch(self._network, graph, self._floors, staging)

    def _nodes_by_planned_time(self) -> list[int]:
        """All the nodes in the order of the plan. In a tie, a stage lies within its task."""
        nodes = []
        for node in self._graph.order:
            nodes.append(node)
            task = self._network.task_at(node)
            if node == task.start:
                for placed in self._stages.get(task, ()):
                    nodes += (placed.begin_node, placed.end_node)
        return sorted(nodes, key=lambda node: self._ends[node].moment(self._planned[node]))

    # Building

    def _add_task(self, task: Task, stages: list[Stage]) -> None:
        """Put a task's stages between its start and its finish, unless it needs none."""
        absences = [self._absences_of(task, stage) for stage in stages]
        if len(stages) == 1 and not any(absences):
            return
        placed_stages = list(map(partial(self._add_stage, task), stages, absences))
        self._stages[task] = placed_stages

        self._add_joint(task.start, placed_stages[0].begin_node, pause=0)
        for earlier, later in pairwise(placed_stages):
            pause = later.stage.begin - earlier.stage.end
            self._add_joint(earlier.end_node, later.begin_node, pause)
        # The task's own arcs are the last joint, since its finish may count on another clock.
        self._tails[task.work_arc] = placed_stages[-1].end_node
        self._heads[task.continuity_arc] = placed_stages[-1].end_node

    def _add_stage(self, task: Task, stage: Stage, absences: Absences | None) -> _PlacedStage:
        start = self._planned[task.start]
        begin_node = len(self._planned)
        end_node = begin_node + 1
        floor = self._floor_of(task, stage)
        self._planned += (start + stage.begin, start + stage.end)
        self._ends += (End(task.clock, is_start=True), End(task.clock, is_start=False))
        self._floors += (floor, floor)

        work = stage.end - stage.begin
        work_arc = self._add_arc(begin_node, end_node, work)
        continuity_arc = self._add_arc(end_node, begin_node, -work)
        return _PlacedStage(stage, begin_node, end_node, work_arc, continuity_arc, absences)

    def _add_joint(self, earlier_node: int, later_node: int, pause: int) -> None:
        self._add_arc(earlier_node, later_node, pause)
        arc_back = self._add_arc(later_node, earlier_node, -pause)
        if pause:
            self._pause_arcs.add(arc_back)

    def _add_arc(self, tail: int, head: int, length: int) -> int:
        self._tails.append(tail)
        self._heads.append(head)
        self._lengths.append(length)
        return len(self._tails) - 1

    def _floor_of(self, task: Task, stage: Stage) -> int:
        """The least count of a stage: not before the units arrive for which its task is held."""
        planned_begin = self._planned[task.start] + stage.begin
        awaited = {
            window.constraint.resource
            for window in self._network.windows.get(task, ())
            if window.earliest is not None
        }
        floors = [self._floors[task.start]]
        for need in stage.needs:
            if need.resource in awaited:
                rises = self._supply.rises(need.resource, task.clock)
                floors += [count for count in rises if count <= planned_begin]
        return max(floors)

    def _absences_of(self, task: Task, stage: Stage) -> Absences | None:
        """When a stage cannot work. A resource whose absence the plan itself breaks is left out."""
        begin = self._planned[task.start] + stage.begin
        end = self._planned[task.start] + stage.end
        stretches: list[WorkInterval] = []
        needs = []
        for need in stage.needs:
            absences = self._supply.absences(need, task.clock)
            if not any(first < end and begin < last for first, last in absences):
                stretches += absences
                needs.append(need)
        if not stretches:
            return None
        key = (task.clock, *needs)
        if key not in self._absences:
            self._absences[key] = Absences(stretches)
        return self._absences[key]

    def _move_handover(self, link: Link) -> None:
        """Lead a handover from the stage that gives the resource to the stage that takes it."""
        handover = link.relation.handover
        assert handover
        given_at = self._giving_point(link.predecessor, handover)
        taken_at = self._taking_point(link.successor, handover)
        # An order that is out of date may name a point that the work no longer has.
        has_giving_point = given_at is not None or handover.given_after is None
        has_taking_point = taken_at is not None or not handover.taken_after
        if not (has_giving_point and has_taking_point and (given_at or taken_at)):
            return
        arc = link.min_arc
        if given_at:
            self._tails[arc] = given_at.node
        if taken_at:
            self._heads[arc] = taken_at.node
        convert = _conversion(self._ends[self._tails[arc]], self._ends[self._heads[arc]].clock)
        self._handovers.append(_MovedHandover(arc, given_at, taken_at, convert))

    def _giving_point(self, giver: Task, handover: Handover) -> _Point | None:
        """The end of the stage after which the resource is given, if it is given part way."""
        for number, placed in enumerate(self._stages.get(giver, ()), start=1):
            if placed.stage.end == handover.given_after:
                cut = cut_for_resource(giver, placed.stage.last, handover.resource)
                return _Point(giver, placed.end_node, number, cut)
        return None

    def _taking_point(self, taker: Task, handover: Handover) -> _Point | None:
        """The beginning of the stage for which the resource is taken, if it is not the first."""
        for number, placed in enumerate(self._stages.get(taker, ())):
            if number and placed.stage.begin == handover.taken_after:
                cut = cut_for_resource(taker, placed.stage.first, handover.resource)
                return _Point(taker, placed.begin_node, number, cut)
        return None

    # The arcs in a batch of samples

    def _reaches(self, work_by_task: Mapping[Task, Minutes]) -> dict[int, Reach]:
        """The function of each stage's arcs and each moved handover, for this sampled work."""
        reaches: dict[int, Reach] = {}
        cuts = {}
        for task, placed_stages in self._stages.items():
            work = work_by_task.get(task, np.array([task.remaining]))
            cuts[task] = self._sampled_cuts(task, work)
            for placed, (first, last) in zip(placed_stages, pairwise(cuts[task]), strict=True):
                reaches |= _stage_reaches(placed, last - first)
        for moved in self._handovers:
            given_later = self._minutes_after_node(moved.given_at, cuts)
            taken_later = self._minutes_after_node(moved.taken_at, cuts)
            reaches[moved.arc] = partial(_handover_reach, moved.convert, given_later, taken_later)
        return reaches

    def _sampled_cuts(self, task: Task, work: Minutes) -> list[Minutes]:
        """The work before each of a task's cuts in each sample. No cut overtakes another."""
        cuts = [np.zeros_like(work)]
        for placed in self._stages[task]:
            sampled = placed.stage.last.sampled(task.remaining, work, self._step)
            cuts.append(np.maximum(cuts[-1], sampled))
        return cuts

    def _minutes_after_node(
        self, point: _Point | None, cuts: Mapping[Task, list[Minutes]]
    ) -> Minutes | int:
        """How far a handover lies after its stage's node, where needs overlap or draw apart."""
        if point is None:
            return 0
        sampled_cuts = cuts[point.task]
        work = sampled_cuts[-1]
        handover = point.cut.sampled(point.task.remaining, work, self._step)
        return handover - sampled_cuts[point.cut_number]


def _handover_offsets(links: list[Link]) -> defaultdict[Task, list[int]]:
    """By task, the minutes from its start at which it gives or takes a resource."""
    offsets = defaultdict(list)
    for link in links:
        handover = link.relation.handover
        assert handover
        if handover.given_after is not None:
            offsets[link.predecessor].append(handover.given_after)
        offsets[link.successor].append(handover.taken_after)
    return offsets


def _conversion(end: End, clock: Clock) -> Reach | None:
    """The function from counts on the scale `end` to counts of `clock`, if the two differ."""
    if end.clock is clock:
        return None
    return VectorisedFunction(lambda count: clock.count(end.moment(count)))


def _stage_reaches(placed: _PlacedStage, work: Minutes) -> dict[int, Reach]:
    """The functions of a stage's two arcs."""
    if placed.absences is None:
        return {
            placed.work_arc: lambda begins: begins + work,
            placed.continuity_arc: lambda ends: ends - work,
        }
    return {
        placed.work_arc: partial(placed.absences.finish_after, work=work),
        placed.continuity_arc: partial(placed.absences.start_before, work=work),
    }


def _handover_reach(
    convert: Reach | None, given_later: Minutes | int, taken_later: Minutes | int, times: Minutes
) -> Minutes:
    """The earliest counts of a handover's head, with its tail at `times`."""
    free = times + given_later
    if convert:
        free = convert(free)
    return free - taken_later
