"""When each crew should start, so that all together wait least and the job takes no longer.

It is enough to hold each crew's first start. All else then goes as early as it can.

On one calendar the LP's answer is exact. Between calendars it is a proposal, which is scheduled to
confirm it, and then improved by a local search.
"""

from collections.abc import Iterator, Mapping
from operator import attrgetter, gt
from typing import NamedTuple

from pn_excel.engine.crews.delays import CrewDelays
from pn_excel.engine.crews.idle import idle_days
from pn_excel.engine.crews.program import waiting_program
from pn_excel.engine.network.longest_path import longest_paths
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.passes import Passes, PassResult

# The count at which each crew that is put off begins, by the node of its first start.
CrewStarts = Mapping[int, int]

# The local search tries at most as many moves as this divided by the number of tasks.
SEARCHED_ACTIVITIES = 10_000
# The days by which it moves one crew. The LP cannot see a weekend, so it may be out by that much.
_MOVES = (1, -1, 2, -2, 3, -3)
_LEAST_GAIN = 1e-6  # in days. Less is the noise of adding fractions.


class Trial(NamedTuple):
    """Some starts of the crews, and the schedule that follows from them."""

    starts: CrewStarts
    times: list[int]  # by node
    idle_days: float


def least_waiting(passes: Passes, forward: PassResult) -> Trial:
    """Find the starts with which the crews wait least, and the job ends as it does in `forward`."""
    delays = CrewDelays(passes, forward)
    if not delays.first_starts:
        return _as_early_as_possible(passes.network, forward.paths.times)
    with waiting_program(delays) as program:
        proposed = program.best_delays(extension=0)
    return StartSearch(passes, forward, delays).best_near(proposed)


def _as_early_as_possible(network: Network, early: list[int]) -> Trial:
    return Trial({}, early, idle_days(network, early))


class StartSearch:
    """Turns the LP's delays into starts that hold on the plan's calendars.

    The job may take `extension` minutes longer than it does in `forward`.
    """

    def __init__(
        self, passes: Passes, forward: PassResult, delays: CrewDelays, extension: int = 0
    ) -> None:
        self._passes = passes
        self._network = passes.network
        self._graph = forward.graph
        self._early = forward.paths.times
        self._delays = delays
        self._ceilings = delays.ceilings(extension)

    def best_near(self, proposed: Mapping[int, int], effort: int = SEARCHED_ACTIVITIES) -> Trial:
        """Find the best starts at or near these delays, which are by node."""
        starts = {node: self._delays.count_after(node, delay) for node, delay in proposed.items()}
        if self._delays.is_linear and (exact := self._scheduled(starts)):
            return exact

        latest = self._delays.latest_under(self._ceilings)
        trials = [self._closed_up(_as_early_as_possible(self._network, self._early))]
        if confirmed := self._scheduled(self._on_grain(starts, latest)):
            trials.append(self._closed_up(confirmed))
        best = min(trials, key=attrgetter("idle_days"))
        return self._searched(best, latest, most_moves=effort // len(self._network.tasks))

    def _searched(self, best: Trial, latest: list[int], most_moves: int) -> Trial:
        """Move one crew at a time for as long as that shortens the waiting."""
        tried: list[CrewStarts] = [best.starts]
        untried = self._neighbours(best, latest)
        while best.idle_days and len(tried) <= most_moves:
            starts = next(untried, None)
            if starts is None:
                break
            if starts in tried:
                continue
            tried.append(starts)
            moved = self._scheduled(starts)
            trial = self._closed_up(moved) if moved else best
            if trial.idle_days < best.idle_days - _LEAST_GAIN:
                best = trial
                untried = self._neighbours(best, latest)
        return best

    def _neighbours(self, trial: Trial, latest: list[int]) -> Iterator[CrewStarts]:
        """Yield the starts of a trial with one crew moved by a few days."""
        for days in _MOVES:
            for node in self._delays.first_starts:
                count = trial.times[node] + days * self._network.ends[node].clock.day
                yield self._on_grain({**trial.starts, node: count}, latest)

    def _closed_up(self, trial: Trial) -> Trial:
        """Put every crew's start off as far as moves no crew's finish. That can only do good."""
        ceilings = list(self._ceilings)
        for node in self._delays.last_finishes:
            ceilings[node] = trial.times[node]
        latest = self._delays.latest_under(ceilings)
        starts = {node: latest[node] for node in self._delays.first_starts}
        closed_up = self._scheduled(self._on_grain(starts, latest))
        if closed_up and closed_up.idle_days < trial.idle_days - _LEAST_GAIN:
            return closed_up
        return trial

    def _scheduled(self, starts: CrewStarts) -> Trial | None:
        """Schedule the plan with these starts. None if that puts any node above its ceiling."""
        later_starts = {node: count for node, count in starts.items() if count > self._early[node]}
        floors = list(self._early)
        for node, count in later_starts.items():
            floors[node] = count
        paths = longest_paths(self._graph, floors, self._passes.blame, changed=later_starts)
        if paths.positive_cycles or any(map(gt, paths.times, self._ceilings)):
            return None
        return Trial(later_starts, paths.times, idle_days(self._network, paths.times))

    def _on_grain(self, starts: CrewStarts, latest: list[int]) -> CrewStarts:
        """Bring starts within their `latest` counts, and back to the plan's finest step.

        So a plan of whole days gets no start in the afternoon. A start with no delay is left out.
        """
        network = self._network
        rounded = {}
        for node, count in starts.items():
            clock = network.ends[node].clock
            early = self._early[node]
            count = min(count, latest[node])
            if network.grain or clock is network.clocks.wall:
                count -= (count - early) % (network.grain or clock.day)
            else:
                count = clock.day_opening(count)
            if count > early:
                rounded[node] = count
        return rounded
