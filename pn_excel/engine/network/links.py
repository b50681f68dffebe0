"""Relations as links between nodes, with each lag in minutes on the calendar that counts it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from pn_excel.engine.network.tasks import Task, is_elapsed
from pn_excel.engine.time.calendars import Clocks
from pn_excel.engine.time.clock import Clock
from pn_excel.engine.time.lags import Lag
from pn_excel.plan import Length, Plan, Relation, Span


@dataclass(slots=True)
class Link:
    """A relation between two nodes. An arc is -1 where the lag is absent or no longer decides anything."""

    relation: Relation
    tail: int
    head: int
    least: Lag | None
    most: Lag | None
    min_arc: int = -1
    max_arc: int = -1


def all_relations(plan: Plan) -> list[Relation]:
    """The typed relations, and those that arrows imply: an arrow follows each arrow that ends where it starts."""
    arriving = defaultdict(list)
    for activity in plan.activities:
        if activity.to_node:
            arriving[activity.to_node].append(activity.id)
    implied = [
        Relation(before, activity.id, source=activity.source)
        for activity in plan.activities
        if activity.from_node
        for before in arriving.get(activity.from_node, ())
    ]
    return [*plan.relations, *implied]


class Linker:
    def __init__(
        self, plan: Plan, clocks: Clocks, tasks: Sequence[Task], position: Mapping[str, int], relations: list[Relation]
    ) -> None:
        self.plan, self.clocks, self.tasks, self.position = plan, clocks, tasks, position
        self.lags: dict[tuple[Length, Clock], Lag] = {}
        self.links = self._links(relations)

    def _links(self, relations: list[Relation]) -> list[Link]:
        links = []
        for relation in relations:
            before, after = self.position.get(relation.predecessor), self.position.get(relation.successor)
            if before is None or after is None:
                continue  # a level of effort decides nothing
            least, most = relation.least_lag, relation.max_lag
            links.append(
                Link(
                    relation,
                    2 * before + (relation.type[0] == "F"),
                    2 * after + (relation.type[1] == "F"),
                    None if least is None else self.lag(least, self.tasks[before], self.tasks[after]),
                    None if most is None else self.lag(most, self.tasks[before], self.tasks[after]),
                )
            )
        return links

    def lag(self, length: Length, before: Task, after: Task) -> Lag:
        choice = self.plan.lag_calendar
        if choice == "24-hour" or is_elapsed(length):
            clock = self.clocks.wall
        elif choice == "project":
            clock = self.clocks.project
        else:
            task = before if choice == "predecessor" else after
            # A bare lag is working days even next to an activity whose own duration is elapsed.
            clock = task.clock if task.clock is not self.clocks.wall else self.clocks.named(task.activity.calendar)
        if isinstance(length, Span) and length.unit == "%":
            clock = self.clocks.wall if before.clock is self.clocks.wall else clock
            length = length.amount / 100 * before.duration / before.clock.day
        lag = self.lags.get((length, clock))
        if lag is None:
            lag = self.lags[length, clock] = Lag(clock.minutes(length), clock)
        return lag

    @cached_property
    def _pushes(self) -> dict[int, list[int]]:
        """The tasks that each task can move. Empty with no maximum lag, where nothing comes back."""
        pushes: dict[int, list[int]] = defaultdict(list)
        for link in self.links if any(link.most for link in self.links) else ():
            pushes[link.tail // 2] += [link.head // 2] * bool(link.least)
            pushes[link.head // 2] += [link.tail // 2] * bool(link.most)
        return pushes

    def comes_back(self, link: Link) -> bool:
        """Whether the successor can move the predecessor. A start that has happened must not close such a loop."""
        reached = [link.head // 2]
        seen = set(reached)
        for index in reached:
            reached += (fresh := set(self._pushes.get(index, ())) - seen)
            seen |= fresh
        return link.tail // 2 in seen
