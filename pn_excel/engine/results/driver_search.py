"""Finds the `Drivers` of a schedule, by naming the arcs and floors that leave a node no slack."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from pn_excel.engine.network.links import Link
from pn_excel.engine.network.network import Network, Window
from pn_excel.engine.network.numbering import is_finish
from pn_excel.engine.network.passes import PassResult
from pn_excel.engine.network.progress import resumption_of
from pn_excel.engine.network.tasks import Task
from pn_excel.engine.results.drivers import Driver, DriverKind, Event, EventKind
from pn_excel.engine.results.level_of_effort import effort_drivers
from pn_excel.engine.results.tight_arcs import TightArcs
from pn_excel.plan import Constraint
from pn_excel.plan.resources import IMPORTED_DELAY


class DriverSearch:
    """The drivers of one network, whose nodes have the early `moments`.

    `earliest` is its forward pass, and `delayed` the same with as-late-as-possible work delayed.
    Such work closes up to its successors without driving them. So a node that it has not moved is
    explained by `earliest`. `crew_starts` has the count of each first start that `delayed` puts
    off so that a crew waits least.
    """

    def __init__(
        self,
        network: Network,
        earliest: PassResult,
        delayed: PassResult,
        moments: list[int],
        crew_starts: Mapping[int, int],
    ) -> None:
        self._network = network
        self._earliest = earliest
        self._delayed = delayed
        self._moments = moments
        self._crew_starts = crew_starts
        self._found: dict[Event, Sequence[Driver]] = {}

    def of(self, event: Event) -> Sequence[Driver]:
        """List what holds an event where it is, with links first."""
        drivers = self._found.get(event)
        if drivers is None:
            drivers = self._search(event)
            if len(drivers) > 1:
                drivers = sorted(dict.fromkeys(drivers), key=_order_of)
            self._found[event] = drivers
        return drivers

    def of_finish_alone(self, activity_id: str) -> Sequence[Driver]:
        """List what holds a finish later than the start and the work would put it, if anything."""
        task = self._network.by_id.get(activity_id)
        if task is None:
            return self._of_efforts.get(Event(activity_id, "finish"), ())
        if task.is_finished or self._finish_follows_start(task):
            return ()
        return self.of(Event(activity_id, "finish"))

    def _search(self, event: Event) -> Sequence[Driver]:
        if event.kind == "actual start" or event.kind == "actual finish":
            return [Driver(event.kind)]
        task = self._network.by_id.get(event.id)
        if task is None:
            return self._of_efforts.get(event) or [Driver(self._origin())]
        if event.kind == "start":
            return self._of_node(task, task.start, task.finish, task.continuity_arc)
        if expected := self._expected_finish(task):
            constraint = Constraint("expected finish", expected.constraint.when)
            return [Driver("constraint", holds_finish=True, constraint=constraint)]
        if self._is_rigid(task):
            return self.of(Event(task.id, "start"))
        return self._of_node(task, task.finish, task.start, task.work_arc)

    def _is_rigid(self, task: Task) -> bool:
        """Whether each of a task's two nodes holds the other."""
        by_work = task.work_arc in self._tight_at(task.finish).into(task.finish)
        return by_work and task.continuity_arc in self._tight_at(task.start).into(task.start)

    def _finish_follows_start(self, task: Task) -> bool:
        if self._expected_finish(task):
            return False
        if not task.interruptible:
            return True
        return task.work_arc in self._tight_at(task.finish).into(task.finish)

    def _of_node(self, task: Task, node: int, sibling: int, own_arc: int) -> list[Driver]:
        """List what holds a node, and what holds the task's other one if `own_arc` passes it on."""
        tight = self._tight_at(node)
        nodes = [node, sibling] if own_arc in tight.into(node) else [node]
        was_delayed = tight.times is not self._earliest.paths.times
        is_crew_start = any(self._crew_starts.get(held) == tight.times[held] for held in nodes)
        if was_delayed and not is_crew_start and any(map(tight.is_at_floor, nodes)):
            return [Driver("as late as possible")]

        drivers: list[Driver] = []
        for held in nodes:
            if tight.times[held] == self._network.floors[held]:
                drivers += self._of_floor(task, held, tight.times[held])
        links = self._tight_links(tight, nodes)
        is_only_candidate = len(links) == 1 and not drivers and not is_crew_start
        for arc, link in links:
            if self._is_spent(arc, link, tight.times):
                drivers.append(Driver(self._origin()))
            elif is_only_candidate or tight.is_held_without(arc, nodes):
                drivers.append(self._of_arc(arc, link, tight.times))
        if is_crew_start and not drivers:
            return [Driver("crew start", crew=task.activity.crew)]
        # Lags between calendars may hold each other in a week in which they fit, with no floor.
        return drivers or [self._of_arc(arc, link, tight.times) for arc, link in links]

    def _tight_links(self, tight: TightArcs, nodes: Sequence[int]) -> list[tuple[int, Link]]:
        """List the tight arcs into these nodes that stand for a link, each with that link."""
        links = []
        for node in nodes:
            for arc in tight.into(node):
                if link := self._network.arc_links[arc]:
                    links.append((arc, link))
        return links

    def _tight_at(self, node: int) -> TightArcs:
        if self._delayed.paths.times[node] == self._earliest.paths.times[node]:
            return self._tight_earliest
        return self._tight_delayed

    @cached_property
    def _tight_earliest(self) -> TightArcs:
        return TightArcs(self._earliest)

    @cached_property
    def _tight_delayed(self) -> TightArcs:
        return TightArcs(self._delayed)

    # Arcs

    def _of_arc(self, arc: int, link: Link, times: list[int]) -> Driver:
        relation = link.relation
        if arc == link.max_arc:
            source = _event_at(link.successor, link.head)
            return Driver("maximum lag", is_finish(link.tail), source, relation, crew=relation.crew)
        source = _event_at(link.predecessor, link.tail)
        if relation.handover:
            return _by_levelling(relation.handover.resource)._replace(
                source=source, relation=relation
            )
        if self._leaves_actual_date(link, times):
            source = _actual_event_at(link.predecessor, link.tail)
        return _by_link(link, source)

    def _leaves_actual_date(self, link: Link, times: list[int]) -> bool:
        """Whether a link leaves an actual date, and passes on no wait by retained logic."""
        if not self._network.has_progress:
            return False
        is_waiting = times[link.tail] > self._network.first_floors[link.tail]
        return link.actual_tail is not None and not is_waiting

    def _is_spent(self, arc: int, link: Link, times: list[int]) -> bool:
        """Whether an arc is tight only because both its ends lie at the data date."""
        network = self._network
        if arc == link.max_arc or not self._leaves_actual_date(link, times):
            return False
        count = link.successor.clock.count
        head = count(network.ends[link.head].moment(times[link.head]))
        if head > count(network.work_begins):
            return False
        assert link.min_lag and link.actual_tail is not None
        return count(link.min_lag.after(link.actual_tail)) < head

    # Floors

    def _of_floor(self, task: Task, node: int, time: int) -> Iterator[Driver]:
        """Yield each of a node's floors that lies at `time`, which is the highest of them."""
        network = self._network
        first_count = network.ends[node].first_count
        for link in self._links_from_actual_dates.get(node, ()):
            assert link.due is not None
            if first_count(link.due) == time:
                source = _actual_event_at(link.predecessor, link.tail)
                yield _by_link(link, source)
        for window in network.windows.get(task, ()):
            if window.node != node or window.earliest is None:
                continue
            if first_count(window.earliest) == time and window != self._expected_finish(task):
                yield _by_window(window)
        resumes = resumption_of(network, task)
        if node == task.start and resumes is not None and first_count(resumes) == time:
            yield Driver("pause" if task.is_in_pause else "work done")
        if network.first_floors[node] == time:
            is_before_start = time < first_count(network.clocks.origin)
            yield Driver("data date" if is_before_start else self._origin())

    def _origin(self) -> DriverKind:
        """Name the moment at which open work starts if nothing else holds it."""
        network = self._network
        if network.plan.data_date and network.work_begins == network.data_date:
            return "data date"
        return "project start"

    def _expected_finish(self, task: Task) -> Window | None:
        """The window that stands for a task's expected finish, if that has set its work."""
        if task not in self._network.windows or not task.has_constraint("expected finish"):
            return None
        constraints = task.activity.constraints
        dates = [typed.when for typed in constraints if typed.type == "expected finish"]
        for window in self._network.windows[task]:
            constraint = window.constraint
            if constraint.type == "finish no earlier than" and constraint.when in dates:
                return window
        return None

    @cached_property
    def _links_from_actual_dates(self) -> dict[int, list[Link]]:
        """The links that are floors and not arcs, by their head."""
        links = defaultdict(list)
        for link in self._network.links:
            if link.due is not None:
                links[link.head].append(link)
        return links

    @cached_property
    def _of_efforts(self) -> dict[Event, list[Driver]]:
        return effort_drivers(self._network, self._moments)


def _event_at(task: Task, node: int) -> Event:
    return Event(task.id, "finish" if is_finish(node) else "start")


def _actual_event_at(task: Task, node: int) -> Event:
    kind: EventKind = "actual finish" if is_finish(node) else "actual start"
    return Event(task.id, kind)


def _by_link(link: Link, source: Event) -> Driver:
    """The driver for a link's minimum lag."""
    relation = link.relation
    kind: DriverKind = "crew" if relation.crew else "link"
    return Driver(kind, is_finish(link.head), source, relation, crew=relation.crew)


def _by_levelling(resource: str) -> Driver:
    if resource == IMPORTED_DELAY:
        return Driver("levelling delay")
    return Driver("resource", resource=resource)


def _by_window(window: Window) -> Driver:
    constraint = window.constraint
    if constraint.resource:
        return _by_levelling(constraint.resource)
    return Driver("constraint", is_finish(window.node), constraint=constraint)


def _order_of(driver: Driver) -> tuple[bool, bool, str, str]:
    """Put links first, and what has no source last, whatever the order of the plan's rows."""
    if driver.source is None or driver.relation is None:
        return True, True, "", ""
    return False, driver.kind != "link", driver.source.id, driver.relation.type
