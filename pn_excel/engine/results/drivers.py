"""What decides an activity's early dates, and the chains that such drivers form.

A driver leaves the activity no slack. Where there are several, all must give way for it to move.
The sheets import this module.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple, Protocol

from pn_excel.plan import Constraint, Relation

# Of work under way, "start" is where the rest of it begins.
EventKind = Literal["start", "finish", "actual start", "actual finish"]
DriverKind = Literal[
    "link",
    "maximum lag",
    "resource",
    "crew",  # it does another activity first
    "crew start",  # the crew starts late, so as to wait least
    "levelling delay",
    "constraint",
    "as late as possible",
    "work done",  # the rest of the work follows the part that is done
    "pause",  # the rest of the work waits for the end of a stated pause
    "data date",
    "project start",
    "actual start",
    "actual finish",
]


class Event(NamedTuple):
    """One end of one activity."""

    id: str
    kind: EventKind


class Driver(NamedTuple):
    """One reason why an event is no earlier. A chain goes on from its `source`, if it has one."""

    kind: DriverKind
    # Whether it acts on the finish, which continuous work passes back to its start.
    holds_finish: bool = False
    source: Event | None = None
    relation: Relation | None = None
    constraint: Constraint | None = None
    resource: str = ""
    crew: str = ""  # also for the maximum lag of a crew that never waits


class Drivers(Protocol):
    """The drivers of a schedule, which are worked out only when they are asked for."""

    def of(self, event: Event) -> Sequence[Driver]:
        """List what holds an event where it is, with links first."""
        ...

    def of_finish_alone(self, activity_id: str) -> Sequence[Driver]:
        """List what holds a finish later than the start and the work would put it, if anything."""
        ...


class Step(NamedTuple):
    """An event on a chain, the driver by which the chain goes on, and any that tie with it."""

    event: Event
    driver: Driver
    ties: Sequence[Driver]


def chain_from(drivers: Drivers, first: Event) -> list[Step]:
    """Follow drivers back from an event, depth first, to one that has no source.

    If there is none, as in a loop of lags that fits only certain weeks, give the first dead end.
    """
    seen = {first}
    events = [first]
    untried = [list(drivers.of(first))]
    chain: list[Step] = []
    dead_end: list[Step] = []
    while events:
        if not untried[-1]:
            events.pop()
            untried.pop()
            del chain[-1:]
            continue
        driver = untried[-1].pop(0)
        ties = [other for other in drivers.of(events[-1]) if other != driver]
        step = Step(events[-1], driver, ties)
        source = driver.source
        if source is None:
            return [*chain, step]
        if source in seen:
            dead_end = dead_end or [*chain, step]
            continue
        seen.add(source)
        chain.append(step)
        events.append(source)
        untried.append(list(drivers.of(source)))
    return dead_end


def ids_behind(drivers: Drivers, events: Sequence[Event]) -> set[str]:
    """Gather the IDs on every chain that leads to these events, their own among them."""
    queue = list(events)
    seen = set(queue)
    for event in queue:  # it grows as we go
        for driver in drivers.of(event):
            if driver.source and driver.source not in seen:
                seen.add(driver.source)
                queue.append(driver.source)
    return {event.id for event in seen}
