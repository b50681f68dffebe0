"""Relations as links between nodes, with each lag in minutes on the calendar that counts it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from pn_excel.engine.network.numbering import NO_ARC
from pn_excel.engine.network.tasks import Task, is_elapsed
from pn_excel.engine.time.calendars import Clocks
from pn_excel.engine.time.clock import Clock
from pn_excel.engine.time.lags import Lag
from pn_excel.plan import Length, Plan, Relation, Span
from pn_excel.plan.resources import Handover


@dataclass(slots=True)
class Link:
    """A relation as the network holds it: its tasks, nodes, lags and arcs."""

    relation: Relation
    predecessor: Task
    successor: Task
    tail: int  # the predecessor's node
    head: int  # the successor's node
    min_lag: Lag | None
    max_lag: Lag | None
    # A lag that no longer decides anything has no arc.
    min_arc: int = NO_ARC
    max_arc: int = NO_ARC
    # The moment at which a minimum lag from an actual date runs out, where that is a floor.
    due: int | None = None

    @property
    def is_from_planner(self) -> bool:
        """Whether the planner gave the relation, as a link or by a crew, and not levelling.

        One that levelling added joins the work that remains, and ignores actual dates.
        """
        return self.relation.handover is None

    @property
    def leaves_heading(self) -> bool:
        """Whether the relation was typed with a heading as its predecessor."""
        original = self.relation.heading_relation
        return original is not None and original.predecessor != self.relation.predecessor

    @property
    def enters_heading(self) -> bool:
        """Whether the relation was typed with a heading as its successor."""
        original = self.relation.heading_relation
        return original is not None and original.successor != self.relation.successor

    @property
    def actual_tail(self) -> int | None:
        """The actual moment of the predecessor's end, if there is one that the link heeds."""
        if not self.is_from_planner:
            return None
        return self.predecessor.actual(self.tail)

    @property
    def actual_head(self) -> int | None:
        """The actual moment of the successor's end, if there is one that the link heeds."""
        if not self.is_from_planner:
            return None
        return self.successor.actual(self.head)


def has_percent_lag(relation: Relation) -> bool:
    """Whether either of a relation's lags is a percentage of its predecessor's duration."""
    lags = (relation.min_lag, relation.max_lag)
    return any(isinstance(lag, Span) and lag.unit == "%" for lag in lags)


def all_relations(plan: Plan) -> list[Relation]:
    """The plan's relations, followed by those that its arrows imply.

    In an arrow network, an arrow follows each arrow that ends where it starts.
    """
    arrows_into = defaultdict(list)
    for activity in plan.activities:
        if activity.to_node:
            arrows_into[activity.to_node].append(activity.id)

    relations = list(plan.relations)
    for activity in plan.activities:
        if activity.from_node:
            for predecessor_id in arrows_into[activity.from_node]:
                relations.append(Relation(predecessor_id, activity.id, source=activity.source))
    return relations


class LagCounter:
    """Turns typed lags into minutes, on the calendar that the plan chooses for lags.

    Attributes:
        counted: Each distinct lag so far, by its length and clock.
    """

    def __init__(self, plan: Plan, clocks: Clocks) -> None:
        self._lag_calendar = plan.lag_calendar
        self._clocks = clocks
        self.counted: dict[tuple[Length, Clock], Lag] = {}

    def lag(self, length: Length, predecessor: Task, successor: Task) -> Lag:
        """The Lag that a typed length means between these two tasks."""
        clocks = self._clocks
        if self._lag_calendar == "24-hour" or is_elapsed(length):
            clock = clocks.wall
        elif self._lag_calendar == "project":
            clock = clocks.project
        else:
            task = predecessor if self._lag_calendar == "predecessor" else successor
            clock = task.clock
            if clock is clocks.wall:
                # A bare lag is working days even next to an activity whose duration is elapsed.
                clock = clocks.named(task.activity.calendar)

        if isinstance(length, Span) and length.unit == "%":
            if predecessor.clock is clocks.wall:
                clock = clocks.wall
            length = length.amount / 100 * predecessor.duration / predecessor.clock.day

        return self._counted(length, clock)

    def no_wait(self, successor: Task) -> Lag:
        """The lag of 0 before a crew's next activity. It counts that activity's working time."""
        return self._counted(0, self._clocks.named(successor.activity.calendar))

    def _counted(self, length: Length, clock: Clock) -> Lag:
        lag = self.counted.get((length, clock))
        if lag is None:
            lag = Lag(clock.minutes(length), clock)
            self.counted[length, clock] = lag
        return lag


def links_of(
    relations: Iterable[Relation], tasks: Mapping[str, Task], lags: LagCounter
) -> list[Link]:
    """A link, with no arcs yet, for each relation between two of the tasks, which are by ID."""
    links = []
    for relation in relations:
        predecessor = tasks.get(relation.predecessor)
        successor = tasks.get(relation.successor)
        if predecessor is None or successor is None:
            continue  # a level of effort decides nothing
        if relation.handover:
            links.append(_handover_link(relation, relation.handover, predecessor, successor))
            continue
        if relation.crew:
            links.append(_crew_link(relation, predecessor, successor, lags.no_wait(successor)))
            continue

        tail = predecessor.finish if relation.type[0] == "F" else predecessor.start
        head = successor.finish if relation.type[1] == "F" else successor.start
        min_lag = max_lag = None
        least_lag = relation.least_lag
        if least_lag is not None:
            min_lag = lags.lag(least_lag, predecessor, successor)
        if relation.max_lag is not None:
            max_lag = lags.lag(relation.max_lag, predecessor, successor)
        links.append(Link(relation, predecessor, successor, tail, head, min_lag, max_lag))
    return links


def _crew_link(relation: Relation, earlier: Task, later: Task, no_wait: Lag) -> Link:
    """The link from one of a crew's activities to its next, whatever the plan's lag calendar."""
    max_lag = None if relation.max_lag is None else no_wait
    return Link(relation, earlier, later, earlier.finish, later.start, no_wait, max_lag)


def _handover_link(relation: Relation, handover: Handover, giver: Task, taker: Task) -> Link:
    """The link for a handover. Its lag is on the giver's clock, whatever the plan's choice."""
    tail = giver.finish if handover.given_after is None else giver.start
    lag = Lag(handover.given_after or 0, giver.clock)
    return Link(relation, giver, taker, tail, taker.start, min_lag=lag, max_lag=None)


def topological_order(tasks: Sequence[Task], links: Iterable[Link]) -> list[Task]:
    """Sort the tasks topologically, as far as any cycles among the links allow.

    This is Kahn's algorithm ("Topological sorting of large networks", 1962). When a cycle leaves
    no task ready, the first one that is still waiting goes next.
    """
    successors: list[list[int]] = [[] for _ in tasks]
    in_degree = [0] * len(tasks)
    for link in links:
        successors[link.predecessor.index].append(link.successor.index)
        in_degree[link.successor.index] += 1

    order = [index for index in range(len(tasks)) if not in_degree[index]]
    # This is lazy, so it sees the degrees as they are when a cycle has to be broken.
    still_waiting = (index for index in range(len(tasks)) if in_degree[index] > 0)
    for position in range(len(tasks)):
        if position == len(order):
            forced = next(still_waiting)
            in_degree[forced] = 0
            order.append(forced)
        for successor in successors[order[position]]:
            in_degree[successor] -= 1
            if in_degree[successor] == 0:
                order.append(successor)
    return [tasks[index] for index in order]
