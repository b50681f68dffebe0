"""Keep work of the highest priority in place, in a plan with work that is put off.

That is as-late-as-possible work, and the start of a crew that waits least. Levelling searches among
the earliest times, and such work is delayed only afterwards, by as much as the levelled order then
allows. It may take its successors along. So whatever must not move is tied by holds to the start
that the planner saw.
"""

from dataclasses import replace

from pn_excel.engine.levelling.storing import date_or_day
from pn_excel.engine.network.late_limits import as_late_as_possible_nodes
from pn_excel.engine.network.network import Network
from pn_excel.engine.solve import ForwardPass, run_forward_pass
from pn_excel.plan import Plan
from pn_excel.plan.model import HIGHEST_PRIORITY
from pn_excel.plan.resources import Hold, LevelledOrder

# What such a hold names in place of a resource.
_SOURCE = f"Priority {HIGHEST_PRIORITY}"


class ImmovableStarts:
    """The starts that the unfinished work of the highest priority has in the schedule `seen`.

    Attributes:
        unlevelled: The plan's forward pass with no order, in which no such work starts sooner.
        seen: The given forward pass, likewise.
    """

    def __init__(self, plan: Plan, unlevelled: ForwardPass, seen: ForwardPass) -> None:
        self._plan = plan
        self._starts = _immovable_starts(seen)
        self._holds = [
            Hold(_SOURCE, task_id, date_or_day(seen.network, moment))
            for task_id, moment in self._starts.items()
            if moment > _start_of(unlevelled.network, task_id, unlevelled.earliest.paths.times)
        ]
        self.unlevelled = unlevelled
        self.seen = seen
        if self._holds:
            order = LevelledOrder(holds=self._holds)
            self.unlevelled = run_forward_pass(replace(plan, levelled_order=order))
            self.seen = self._delayed(seen)

    def kept_by(self, order: LevelledOrder) -> LevelledOrder:
        """Copy an order that was found from `unlevelled`, with the holds that keep the starts."""
        if not self._starts:
            return order
        holds = [*order.holds, *self._holds]
        order = replace(order, holds=holds)
        levelled = run_forward_pass(replace(self._plan, levelled_order=order))
        new_starts = _immovable_starts(levelled)
        latest_holds = [
            Hold(_SOURCE, task_id, date_or_day(levelled.network, moment), is_latest=True)
            for task_id, moment in self._starts.items()
            if new_starts[task_id] > moment
        ]
        return replace(order, holds=[*holds, *latest_holds])

    def _delayed(self, forward_pass: ForwardPass) -> ForwardPass:
        network = forward_pass.network
        floors = list(forward_pass.earliest.floors)
        for task_id, moment in self._starts.items():
            node = network.by_id[task_id].start
            floors[node] = network.ends[node].clock.count(moment)
        earliest = forward_pass.passes.forward(network.continuity_arcs_to_drop(), floors)
        return replace(forward_pass, earliest=earliest)


def _immovable_starts(forward_pass: ForwardPass) -> dict[str, int]:
    """The moment of each start that must not move, by ID. Empty if no work can be delayed."""
    network = forward_pass.network
    if not as_late_as_possible_nodes(network) and network.plan.crews != "wait least":
        return {}
    times = forward_pass.with_delays().paths.times
    return {
        task.id: _start_of(network, task.id, times)
        for task in network.tasks
        if task.activity.priority == HIGHEST_PRIORITY and not task.is_finished
    }


def _start_of(network: Network, task_id: str, times: list[int]) -> int:
    node = network.by_id[task_id].start
    return network.ends[node].moment(times[node])
