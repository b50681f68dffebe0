"""Schedule the samples, a batch at a time, and keep only what the answers need."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from pn_excel.engine.analysis.findings import Progress
from pn_excel.engine.analysis.risk_findings import ActivityRisk, LagRisk, Outcomes, RiskFindings, Threat
from pn_excel.engine.network.batch import Batch, Minutes, Variants
from pn_excel.engine.network.build import network_of
from pn_excel.engine.network.links import Link
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.numbering import NO_ARC
from pn_excel.engine.network.passes import Passes
from pn_excel.engine.network.relations import max_lag_between
from pn_excel.engine.network.tasks import Task
from pn_excel.engine.results.schedule import Schedule
from pn_excel.engine.risk.sampling import Draw, Numbers, Sampler
from pn_excel.engine.solve import Feasible
from pn_excel.plan.uncertainty import Uncertainty

_MOST_TIMES, _MOST_AT_ONCE = 24_000_000, 10_000  # in a batch: nodes times variants, and variants
_MOST_MILESTONES, _MOST_THREATS = 30, 8


def batch_for(feasible: Feasible, varies: bool) -> tuple[Batch, int]:
    """And the step in minutes to which work is rounded. Between calendars it is an hour, so that times recur."""
    network = feasible.network
    if not (network.calendar_arcs and varies):
        return Batch(network, feasible.forward.graph, network.floors), 1
    step = math.gcd(60, network.grain or 0, *(task.clock.day for task in network.tasks))
    network = network_of(network.plan, network.clocks, grain=step)
    return Batch(network, Passes(network).forward_graph(network.pausing()), network.floors), step


class _Tally:
    """Sums over all batches."""

    def __init__(self, batch: Batch, milestones: Sequence[Task]) -> None:
        self._batch, self._network = batch, batch.network
        self.finishes: list[Minutes] = []
        self.milestones: dict[Task, list[Minutes]] = {task: [] for task in milestones}
        self.critical: dict[Task, int] = defaultdict(int)
        self.moments: dict[Task | int, list[float]] = defaultdict(lambda: [0.0, 0.0, 0.0])  # of x, x² and x times y
        self.limited = [link for link in self._network.links if link.max_lag and link.actual_head is None]
        self.excess = [[0, 0.0, 0.0] for _ in self.limited]  # count, sum and most

    def days(self, moments: Minutes) -> Numbers:
        project = self._network.clocks.project
        return self._batch.each("count", project.count)(moments) / project.day

    def _excess(self, variants: Variants, link: Link) -> Numbers:
        network = self._network
        if link.max_arc != NO_ARC:
            over = variants.reach(link.max_arc) - variants.times[link.tail]
            return np.asarray(over / network.ends[link.tail].clock.day)
        actual = network.actual_time(link.tail)
        assert actual and link.max_lag
        latest = max_lag_between(network, actual[0], network.ends[link.head], link.max_lag).latest_tail(actual[1])
        return np.asarray((variants.times[link.head] - latest) / network.ends[link.head].clock.day)

    def add(self, variants: Variants, work: dict[Task, Minutes], draw: Draw) -> None:
        self.finishes.append(finishes := variants.finishes())
        days, on_path = self.days(finishes), variants.on_critical_path()
        for task, found in self.milestones.items():
            found.append(self._batch.moments(self._network.ends[task.finish], variants.times[task.finish]))
        for task in {self._network.task_at(node) for node in on_path}:
            self.critical[task] += int(np.sum(on_path.get(task.start, False) | on_path.get(task.finish, False)))
        effects = {number: sum(hit.values()) for number, hit in enumerate(draw.added) if hit}
        varied: list[tuple[Task | int, object]] = [*work.items(), *effects.items()]
        for key, minutes in varied:
            values = np.asarray(minutes, float)
            sums = self.moments[key]
            sums[:] = sums[0] + values.sum(), sums[1] + (values * values).sum(), sums[2] + (values * days).sum()
        for link, sums in zip(self.limited, self.excess, strict=True):
            over = np.maximum(0, self._excess(variants, link))
            sums[:] = sums[0] + np.count_nonzero(over), sums[1] + float(over.sum()), max(sums[2], float(over.max()))

    def correlation(self, key: Task | int, days: Numbers) -> float | None:
        total, squares, products = (each / len(days) for each in self.moments.get(key, (0, 0, 0)))
        spread = math.sqrt(max(0, squares - total**2))
        if spread < 1e-3 or days.std() < 1e-9:
            return None
        return float(np.clip((products - total * days.mean()) / spread / days.std(), -1, 1))


def _threats(batch: Batch, sampler: Sampler, draw: Draw, step: int, tally: _Tally, days: Numbers) -> Iterator[Threat]:
    """The same samples again, without each of the events and ranges that go most with the finish."""

    def strength(key: Task | int) -> float:
        return -abs(tally.correlation(key, days) or 0)

    events = sorted((number for number, hit in enumerate(draw.added) if hit), key=strength)[:_MOST_THREATS]
    ranges = sorted((task for task in sampler.ranges if tally.critical.get(task)), key=strength)
    left_out: list[Task | int | None] = [None, *events, *ranges[: max(3, _MOST_THREATS - len(events))]]
    size = min(draw.size, max(200, _MOST_TIMES // 4 // len(batch.floors) // len(left_out)))
    work = {task: np.concatenate([draw.work(task, step, size=size)] * len(left_out)) for task in sampler.tasks}
    for part, key in enumerate(left_out):
        for task in [key] if isinstance(key, Task) else draw.added[key] if key is not None else ():
            work[task][part * size : (part + 1) * size] = draw.work(task, step, key, size)
    finishes = Variants(batch, work, size * len(left_out)).finishes()
    usual, *without = np.quantile(tally.days(finishes).reshape(len(left_out), size), 0.8, axis=1)
    for key, p80 in zip(left_out[1:], without, strict=True):
        name = key.activity.label if isinstance(key, Task) else sampler.effects[key or 0][0].name
        yield Threat(name, isinstance(key, int), float(usual - p80))


def _outcomes(moments: Minutes, days: Numbers, planned: float, limit: int | None) -> Outcomes:
    order = np.argsort(moments, kind="stable")
    chance = None if limit is None else float(np.mean(moments <= limit))
    return Outcomes(days[order].tolist(), moments[order].tolist(), planned, chance)


def _finish_limit(task: Task, network: Network) -> int | None:
    windows = (each for each in network.windows.get(task, ()) if not each.constraint._resource)
    return min((each.latest for each in windows if each.latest is not None), default=None)


def simulate(
    feasible: Feasible, schedule: Schedule, uncertainty: Uncertainty, iterations: int, seed: int, progress: Progress
) -> RiskFindings:
    """Raises PlanError for estimates that are out of order."""
    batch, step = batch_for(feasible, bool(Sampler(feasible.network, uncertainty).tasks))
    network, random = batch.network, np.random.default_rng(seed)
    sampler = Sampler(network, uncertainty)
    open_tasks = [task for task in network.tasks if not task.is_finished]
    milestones = sorted((task for task in open_tasks if task.is_milestone), key=lambda task: schedule[task.id].ef)
    tally = _Tally(batch, milestones[-_MOST_MILESTONES:])
    batches = math.ceil(iterations / max(1, min(_MOST_AT_ONCE, _MOST_TIMES // len(batch.floors))))
    for number in range(batches):
        progress(number, batches + 1)
        draw = sampler.draw(random, (iterations + number) // batches)
        work = {task: draw.work(task, step) for task in sampler.tasks}
        tally.add(Variants(batch, work, draw.size), work, draw)
        del work
    finishes = np.concatenate(tally.finishes)
    days, deadline = tally.days(finishes), network.plan.deadline
    reached = {task: np.concatenate(each) for task, each in tally.milestones.items()}
    return RiskFindings(
        iterations,
        seed,
        _outcomes(
            finishes, days, schedule.duration, None if deadline is None else network.clocks.last_moment(deadline)
        ),
        {
            task.id: _outcomes(each, tally.days(each), schedule[task.id].ef, _finish_limit(task, network))
            for task, each in reached.items()
        },
        [
            ActivityRisk(task.id, tally.critical.get(task, 0) / iterations, tally.correlation(task, days))
            for task in open_tasks
        ],
        [
            LagRisk(link.relation, count / iterations, total / count if count else 0, most)
            for link, (count, total, most) in zip(tally.limited, tally.excess, strict=True)
        ],
        sorted(_threats(batch, sampler, draw, step, tally, days), key=lambda each: -each.days_gained),
    )
