"""A plan as nodes and arcs. Each arc says `time[head] - time[tail] >= length`.

Task i starts at node 2i and finishes at node 2i + 1. Arc 2i is its work, and arc 2i + 1, back from finish to start,
keeps it continuous. Every node counts working minutes on its own calendar, so that only a relation between two
calendars is not linear. For started work the nodes stand for the part that remains.
"""

from collections.abc import Mapping
from functools import cached_property
from math import gcd

from pn_excel.engine.network.constraints import Window, window_of
from pn_excel.engine.network.links import Link, Linker, all_relations
from pn_excel.engine.network.tasks import Task, task_of
from pn_excel.engine.time.calendars import Clocks
from pn_excel.engine.time.clock import End, moment_of
from pn_excel.engine.time.lags import CalendarArc, Lag, MaxLag, MinLag, Work
from pn_excel.plan import Plan, Span


class Network:
    def __init__(self, plan: Plan, clocks: Clocks | None = None, pauses: Mapping[str, int] | None = None) -> None:
        """With `pauses`, in minutes by ID, every activity pauses just that long."""
        self.plan = plan
        self.clocks = clocks or Clocks(plan)
        self.now = moment_of(plan.data_date) if plan.data_date else self.clocks.origin
        relations = all_relations(plan)
        led = {each.successor for each in relations if each.least_lag is not None}
        working = (each for each in plan.activities if each.type != "level of effort")
        self.tasks = [task_of(each, plan, self.clocks, each.id in led) for each in working]
        for task in self.tasks if pauses is not None else ():
            task.pause = (pauses or {}).get(task.activity.id, 0)
            task.work, task.interruptible = task.work + task.pause, False
        self.position = {task.activity.id: index for index, task in enumerate(self.tasks)}
        self.linker = Linker(plan, self.clocks, self.tasks, self.position, relations)
        self.links = self.linker.links
        used = {task.clock for task in self.tasks} | {lag.clock for lag in self.linker.lags.values() if lag.minutes}
        self.mixed = bool(used - {self.clocks.project})
        self.ends = self._ends()

        self.tails = list(range(2 * len(self.tasks)))
        self.heads = [node ^ 1 for node in self.tails]
        self.lengths = [length for task in self.tasks for length in (task.work, -task.work)]
        self.arc_links: list[Link | None] = [None] * len(self.tails)
        self.calendar_arcs: dict[int, CalendarArc] = {
            2 * index + back: Work(self.ends[2 * index + 1], task.clock, task.work, bool(back))
            for index, task in enumerate(self.tasks)
            if self.mixed and task.work and self.ends[2 * index + 1].own
            for back in (0, 1)
        }
        self.floors = [end.first_count(max(self.now, self.clocks.origin)) for end in self.ends]
        self.ceilings: dict[int, int] = {}  # they bound the late times only
        self.windows: dict[int, list[Window]] = {}
        for link in self.links:
            self._add_arcs(link)
        for index, task in enumerate(self.tasks):
            if task.activity.constraints:
                self._constrain(index, task)

    def _ends(self) -> list[End]:
        """A finish milestone or finished work only passes a moment on, which may lie outside its own calendar.

        Under P6's rules so may any finish or start milestone that a relation holds, unless it has a maximum lag.
        """
        wall, held = self.clocks.wall, set()
        if self.mixed and self.plan.p6_calendar_rules:
            bounded = {node // 2 for link in self.links if link.most for node in (link.tail, link.head)}
            held = {link.head for link in self.links if link.head // 2 not in bounded}
        ends = []
        for index, task in enumerate(self.tasks):
            own, outside = End(task.clock, False), End(wall, False, None if task.done else task.clock)
            if task.work:
                ends += [End(task.clock, True), outside if 2 * index + 1 in held and task.clock is not wall else own]
            elif task.opens and not task.done:
                is_held = 2 * index in held and task.activity.type != "task"
                ends += [End(wall, True, task.clock) if is_held else End(task.clock, True)] * 2
            else:
                ends += [outside if self.mixed else own] * 2
        return ends

    def min_lag(self, before: End, after: End, lag: Lag, successor: Task) -> MinLag:
        # Project leaves a milestone wherever its predecessor ends. P6 always gives a milestone a type.
        floats_freely = successor.is_milestone and successor.activity.type == "task"
        return MinLag(before, after, lag, self.grain, self.plan.p6_calendar_rules and not floats_freely)

    @cached_property
    def grain(self) -> int | None:
        """The finest step that the plan was typed in, in minutes. None for whole days."""
        amounts = {(task.work, task.clock.day) for task in self.tasks}
        amounts |= {(lag.minutes, lag.clock.day) for lag in self.linker.lags.values()}
        if not any(minutes % day for minutes, day in amounts):
            return None
        return gcd(*(number for pair in amounts for number in pair))

    @cached_property
    def is_linear(self) -> bool:
        """Whether every duration and lag stays a constant on one calendar when any of them changes."""
        typed = (lag for link in self.links for lag in (link.relation.min_lag, link.relation.max_lag))
        on_one_calendar = not self.mixed and all(lag.clock is self.clocks.project for lag in self.linker.lags.values())
        return on_one_calendar and not any(isinstance(lag, Span) and lag.unit == "%" for lag in typed)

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
            elif not before.done and (self.plan.lag_from_actual_start or self.linker.comes_back(link)):
                floor = self.ends[link.head].first_count(lag.after(began))
                self.floors[link.head] = max(self.floors[link.head], floor)
            else:  # only what is left of the lag still runs
                spent = lag.clock.count(max(self.now, self.clocks.origin)) - lag.clock.count(began)
                self._add_min(link, Lag(0 if after.done else max(0, lag.minutes - spent), lag.clock))
        if link.most and reached is None:
            if fact := self.fact(link.tail):  # it cannot be pulled later, so the lag becomes a limit
                latest = self.max_lag(fact[0], self.ends[link.head], link.most).latest_tail(fact[1])
                self.ceilings[link.head] = min(self.ceilings.get(link.head, latest), latest)
            else:
                self._add_max(link, link.most)

    def max_lag(self, before: End, after: End, lag: Lag) -> MaxLag:
        """A lag in hours moves work by the hour, whatever the rest of the plan is typed in."""
        return MaxLag(before, after, lag, gcd(60, lag.minutes) if lag.minutes % lag.clock.day else self.grain)

    def _add_min(self, link: Link, lag: Lag) -> None:
        link.min_arc = self._add_arc(link, link.tail, link.head, lag.minutes)
        before, after = self.ends[link.tail], self.ends[link.head]
        if before.clock is not after.clock or (lag.minutes and lag.clock is not before.clock) or after.own:
            self.calendar_arcs[link.min_arc] = self.min_lag(before, after, lag, self.tasks[link.head // 2])

    def _add_max(self, link: Link, lag: Lag) -> None:
        link.max_arc = self._add_arc(link, link.head, link.tail, -lag.minutes)
        before, after = self.ends[link.tail], self.ends[link.head]
        if not (before.clock is after.clock is lag.clock):
            self.calendar_arcs[link.max_arc] = self.max_lag(before, after, lag)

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
                self.floors[node] = max(self.floors[node], self.ends[node].first_count(window.earliest))
            if window.latest is not None:
                latest = clock.count(window.latest)
                self.ceilings[node] = min(self.ceilings.get(node, latest), latest)

    def pausing(self) -> set[int]:
        """The arcs that interruption, as planned, takes away."""
        return {2 * index + 1 for index, task in enumerate(self.tasks) if task.interruptible}

    def overruled(self, forward: bool) -> set[int]:
        """The arcs that would move a mandatory date.

        A manual start is fixed going forward only. Going back, Microsoft Project ignores the links that leave it.
        """
        moved, fixed = self.heads if forward else self.tails, set()
        for index in self.windows:
            task = self.tasks[index]
            if task.mandatory or (task.manual and forward):
                fixed |= {2 * index, 2 * index + 1}
            elif task.manual:
                fixed.add(2 * index)
        return {arc for arc in range(2 * len(self.tasks), len(moved)) if moved[arc] in fixed} if fixed else set()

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

    def finish_count(self, times: list[int]) -> int:
        """Working minutes until the last activity ends, on the project calendar."""
        return self.clocks.project.count(self.finish_moment(times))

    def duration(self, times: list[int]) -> float:
        return self.days(self.finish_moment(times))

    def days(self, moment: int) -> float:
        """Working days from the project start, on the project calendar."""
        return self.clocks.project.count(moment) / self.clocks.project.day


def _resumes(window: Window, task: Task) -> bool:
    return window.constraint.type == "resume no earlier than" and not task.done
