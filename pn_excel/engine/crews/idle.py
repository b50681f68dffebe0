"""How long each crew stands idle, between its first start and its last finish.

That is the time between two of its activities, on the calendar of the later one, and any pause that
the schedule puts into an activity. A pause that the planner stated is part of the work.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pn_excel.engine.network.network import Network
from pn_excel.engine.network.progress import resumption_of
from pn_excel.engine.network.tasks import Task


class Gap(NamedTuple):
    """The working days from one piece of a crew's work to its next.

    `earlier` and `later` are the same task where it pauses.
    """

    earlier: Task
    later: Task
    days: float
    is_past: bool = False  # whether it ended at an actual start


class _Spell(NamedTuple):
    """The two moments between which a task keeps its crew."""

    begins: int
    ends: int
    task: Task
    is_past: bool = False


def tasks_by_crew(network: Network) -> dict[str, list[Task]]:
    """The tasks of each crew in the network's order, by the crew's name."""
    tasks: dict[str, list[Task]] = {}
    for task in network.tasks:
        if task.activity.crew:
            tasks.setdefault(task.activity.crew, []).append(task)
    return tasks


def idle_days(network: Network, times: list[int]) -> float:
    """The days for which all the crews together wait, with the nodes at these `times`."""
    crews = tasks_by_crew(network).values()
    return sum(gap.days for tasks in crews for gap in gaps_of(network, tasks, times))


def gaps_of(network: Network, tasks: Sequence[Task], times: list[int]) -> Iterator[Gap]:
    """Yield each wait of the crew that does these tasks, with the pauses last."""
    spells = [spell for task in tasks for spell in _spells_of(network, task, times)]
    spells.sort(key=lambda spell: (spell.begins, spell.ends))
    busiest = spells[0]  # the one that ends last so far, since actual dates may overlap
    for spell in spells:
        clock = network.clocks.named(spell.task.activity.calendar)
        minutes = clock.count(spell.begins) - clock.count(busiest.ends)
        if minutes > 0:
            yield Gap(busiest.task, spell.task, minutes / clock.day, spell.is_past)
        if spell.ends >= busiest.ends:
            busiest = spell
    for task in tasks:
        if pause := _scheduled_pause(network, task, times):
            yield Gap(task, task, pause / task.clock.day)


def _spells_of(network: Network, task: Task, times: list[int]) -> Iterator[_Spell]:
    """Yield the part of a task that is done, if any, and the part that remains, if any."""
    if task.actual_finish is not None:
        yield _Spell(
            task.actual_start or task.actual_finish, task.actual_finish, task, is_past=True
        )
        return
    if task.actual_start is not None:
        reached = max(task.actual_start, network.work_begins, resumption_of(network, task) or 0)
        yield _Spell(task.actual_start, reached, task, is_past=True)
    start, finish = (network.ends[node].moment(times[node]) for node in task.nodes)
    yield _Spell(start, finish, task)


def _scheduled_pause(network: Network, task: Task, times: list[int]) -> int:
    """The minutes for which the work that remains of a task pauses, other than as stated."""
    if task.is_finished or task.has_stated_pauses:
        return 0
    if not task.interruptible:
        return task.pause
    finish = network.ends[task.finish].moment(times[task.finish])
    return task.clock.count(finish) - times[task.start] - task.remaining
