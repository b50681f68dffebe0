"""The program that a schedule is restated for, and the substitutions that it has needed so far."""

from collections import defaultdict

from pn_excel.engine.network.network import Network
from pn_excel.engine.network.tasks import Task
from pn_excel.engine.results.schedule import Schedule
from pn_excel.engine.solve import ForwardPass
from pn_excel.exchange.imported import Remarks
from pn_excel.exchange.origin import Program
from pn_excel.plan import NOWHERE, Problem


class Target:
    """What the steps of one restatement share. If it is not for P6, it is for Microsoft Project.

    `network` and `schedule` are those of the original plan.
    """

    def __init__(self, forward_pass: ForwardPass, schedule: Schedule, program: Program) -> None:
        self.network = forward_pass.network
        self.schedule = schedule
        self._done_out_of_sequence = _done_out_of_sequence(self.network)
        self.is_p6 = program == "p6"

        # Whether "as late as possible" is written as it is. Once maximum lags are taken out, such
        # work could go later still, so in a plan that has any it is pinned instead.
        has_max_lags = any(link.max_lag for link in self.network.links)
        self.keeps_as_late_as_possible = self.is_p6 and not has_max_lags

        # Whether Project's option "Tasks will always honor their constraint dates" is needed. It
        # keeps mandatory dates, but also enforces every missed "no later than".
        has_mandatory_dates = any(task.is_mandatory for task in self.network.tasks)
        self.honours_constraint_dates = not self.is_p6 and has_mandatory_dates

        self.notes: list[Problem] = []
        self.remarks = Remarks()  # for the notes that name many activities at once
        # The IDs of the activities that are pinned whether or not they seem to need it.
        self.always_pinned: set[str] = set()

    def is_done_out_of_sequence(self, task: Task) -> bool:
        """Whether finished work follows open work, directly or through other finished work."""
        return task in self._done_out_of_sequence

    def note(self, key: str, **values: object) -> None:
        """Record a substitution for the planner, by its message key."""
        self.notes.append(Problem(key, NOWHERE, values, "note"))


def _done_out_of_sequence(network: Network) -> set[Task]:
    """Find the finished tasks that typed relations put after open work, by breadth-first search."""
    finished_successors = defaultdict(list)
    for link in network.links:
        if link.successor.is_finished and link.relation.is_typed:
            finished_successors[link.predecessor].append(link.successor)
    queue = [task for task in finished_successors if not task.is_finished]
    reached: set[Task] = set()
    for task in queue:  # it grows as we go
        newly_reached = set(finished_successors.get(task, ())) - reached
        queue += newly_reached
        reached |= newly_reached
    return reached
