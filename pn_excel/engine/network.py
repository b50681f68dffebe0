"""A plan as nodes and arcs. Each arc says `time[head] - time[tail] >= length`.

Task i starts at node 2i and finishes at node 2i + 1. Arc 2i is its work, and arc 2i + 1, back from finish to start,
keeps it continuous. Every node counts working minutes on its own calendar, so that only a relation between two
calendars is not linear. For started work the nodes stand for the part that remains.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from math import gcd

from pn_excel.engine.calendars import Clocks
from pn_excel.engine.clock import Clock, End, moment_of
from pn_excel.engine.constraints import Window, window_of
from pn_excel.engine.lags import Lag, MaxLag, MinLag
from pn_excel.engine.tasks import Task, is_elapsed, task_of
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


class Network:
    def __init__(self, plan: Plan, clocks: Clocks | None = None) -> None:
        self.plan = plan
        self.clocks = clocks or Clocks(plan)
        self.now = moment_of(plan.data_date) if plan.data_date else self.clocks.origin
        relations = all_relations(plan)
        led = {each.successor for each in relations if each.min_lag is not None or each.max_lag is None}
        working = (each for each in plan.activities if each.type != "level of effort")
        self.tasks = [task_of(each, plan, self.clocks, each.id in led) for each in working]
        self.position = {task.activity.id: index for index, task in enumerate(self.tasks)}
        self._lags: dict[tuple[Length, Clock], Lag] = {}
        self.links = self._links(relations)
        used = {task.clock for task in self.tasks} | {lag.clock for lag in self._lags.values() if lag.minutes}
        self.mixed = bool(used - {self.clocks.project})
        self.ends = self._ends()

        self.tails = list(range(2 * len(self.tasks)))
        self.heads = [node ^ 1 for node in self.tails]
        self.lengths = [length for task in self.tasks for length in (task.work, -task.work)]
        self.arc_links: list[Link | None] = [None] * len(self.tails)
        self.calendar_arcs: dict[int, MinLag | MaxLag] = {}
        self.floors = [end.clock.count(max(self.now, self.clocks.origin)) for end in self.ends]
        self.ceilings: dict[int, int] = {}  # they bound the late times only
        self.windows: dict[int, list[Window]] = {}
        for link in self.links:
            self._add_arcs(link)
        for index, task in enumerate(self.tasks):
            if task.activity.constraints:
                self._constrain(index, task)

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
        lag = self._lags.get((length, clock))
        if lag is None:
            lag = self._lags[length, clock] = Lag(clock.minutes(length), clock)
        return lag

    def _ends(self) -> list[End]:
        """A finish milestone or finished work only passes a moment on, which may lie outside its own calendar."""
        ends = []
        for task in self.tasks:
            if task.work:
                ends += [End(task.clock, True), End(task.clock, False)]
            elif task.opens and not task.done:
                ends += [End(task.clock, True)] * 2
            else:
                ends += [End(self.clocks.wall if self.mixed else task.clock, False)] * 2
        return ends

    @cached_property
    def grain(self) -> int | None:
        """The finest step that the plan was typed in, in minutes. None for whole days."""
        amounts = {(task.work, task.clock.day) for task in self.tasks}
        amounts |= {(lag.minutes, lag.clock.day) for lag in self._lags.values()}
        if not any(minutes % day for minutes, day in amounts):
            return None
        return gcd(*(number for pair in amounts for number in pair))

    def fact(self, node: int) -> tuple[End, int] | None:
        """Where this node's actual date lies, if it has one."""
        task = self.tasks[node // 2]
        moment = task.actual(node)
        if moment is None:
            return None
        for is_start in (node % 2 == 0, node % 2 == 1):
            end = End(task.clock, is_start)
            if end.moment(task.clock.count(moment)) == moment:
                return end, task.clock.count(moment)
        return End(self.clocks.wall, True), self.clocks.wall.count(moment)

    def _add_arcs(self, link: Link) -> None:
        tail, head = link.tail, link.head
        before, after = self.tasks[tail // 2], self.tasks[head // 2]
        if before.actual_start is not None or after.actual_start is not None:
            self._add_arcs_after_progress(link, before, after)
            return
        if link.least:
            self._add_min(link, link.least)
        if link.most:
            self._add_max(link, link.most)

    def _add_arcs_after_progress(self, link: Link, before: Task, after: Task) -> None:
        began, reached = before.actual(link.tail), after.actual(link.head)
        if link.least and not (reached is not None and self.plan.progress_override):
            lag = link.least
            if began is None:
                self._add_min(link, lag)
            elif self.plan.lag_from_actual_start and not before.done:
                floor = self.ends[link.head].clock.count(lag.after(began))
                self.floors[link.head] = max(self.floors[link.head], floor)
            else:  # only what is left of the lag still runs
                spent = lag.clock.count(max(self.now, self.clocks.origin)) - lag.clock.count(began)
                self._add_min(link, Lag(0 if after.done else max(0, lag.minutes - spent), lag.clock))
        if link.most and reached is None:
            if fact := self.fact(link.tail):  # it cannot be pulled later, so the lag becomes a limit
                latest = MaxLag(fact[0], self.ends[link.head], link.most, self.grain).latest_tail(fact[1])
                self.ceilings[link.head] = min(self.ceilings.get(link.head, latest), latest)
            else:
                self._add_max(link, link.most)

    def _add_min(self, link: Link, lag: Lag) -> None:
        link.min_arc = self._add_arc(link, link.tail, link.head, lag.minutes)
        before, after = self.ends[link.tail], self.ends[link.head]
        if before.clock is not after.clock or (lag.minutes and lag.clock is not before.clock):
            self.calendar_arcs[link.min_arc] = MinLag(before, after, lag)

    def _add_max(self, link: Link, lag: Lag) -> None:
        link.max_arc = self._add_arc(link, link.head, link.tail, -lag.minutes)
        before, after = self.ends[link.tail], self.ends[link.head]
        if not (before.clock is after.clock is lag.clock):
            self.calendar_arcs[link.max_arc] = MaxLag(before, after, lag, self.grain)

    def _add_arc(self, link: Link, tail: int, head: int, length: int) -> int:
        self.tails.append(tail)
        self.heads.append(head)
        self.lengths.append(length)
        self.arc_links.append(link)
        return len(self.tails) - 1

    def _constrain(self, index: int, task: Task) -> None:
        closes = task.is_milestone and not self.ends[2 * index].is_start
        windows = [window_of(each, task, closes, self.clocks) for each in task.activity.constraints]
        self.windows[index] = [
            each for each in windows if each and (task.actual(each.end) is None or _resumes(each, task))
        ]
        for window in self.windows[index]:
            node = 2 * index + window.end
            clock = self.ends[node].clock
            if window.earliest is not None:
                self.floors[node] = max(self.floors[node], clock.count(window.earliest))
            if window.latest is not None:
                latest = clock.count(window.latest)
                self.ceilings[node] = min(self.ceilings.get(node, latest), latest)

    def pausing(self) -> set[int]:
        """The arcs that interruption, as planned, takes away."""
        return {2 * index + 1 for index, task in enumerate(self.tasks) if task.interruptible}

    def overruled(self, moved: list[int]) -> set[int]:
        """The arcs that would move a mandatory date. `moved` is `heads` going forward and `tails` going back."""
        fixed = {index for index, task in enumerate(self.tasks) if task.mandatory}
        if not fixed:
            return set()
        return {arc for arc in range(2 * len(self.tasks), len(moved)) if moved[arc] // 2 in fixed}

    def finish_moment(self, times: list[int]) -> int:
        """When the last activity ends."""
        latest: dict[End, int] = {}
        moments = [self.clocks.origin]
        for task, end, count in zip(self.tasks, self.ends[1::2], times[1::2], strict=True):
            if task.actual_finish is not None:
                moments.append(task.actual_finish)
            elif count >= latest.get(end, count):
                latest[end] = count
        return max(moments + [end.moment(count) for end, count in latest.items()])

    def days(self, moment: int) -> float:
        """Working days from the project start, on the project calendar."""
        return self.clocks.project.count(moment) / self.clocks.project.day


def _resumes(window: Window, task: Task) -> bool:
    return window.constraint.type == "resume no earlier than" and not task.done
