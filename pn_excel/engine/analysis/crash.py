"""The time-cost curve, by parametric LP: the cheapest shortening is convex and piecewise linear in the duration."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from pyomo.core import Constraint, Var, quicksum

from pn_excel.engine.analysis.findings import CostPoint, CrashPlan, Progress, TimeCost
from pn_excel.engine.analysis.refunds import still_needed
from pn_excel.engine.analysis.trials import replanned
from pn_excel.engine.lp.basis import StartingBasis
from pn_excel.engine.lp.glpk import Glpk
from pn_excel.engine.lp.model import Model
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.tasks import Task, with_work
from pn_excel.engine.results.schedule import tidy
from pn_excel.engine.solve import Feasible
from pn_excel.plan import PlanError, Problem, When

_RELATIVE_ERROR = 1e-9
_MOST_TRIES, _MOST_SWEEPS, _SPREAD = 15, 4, 40
_RETRIED_ACTIVITIES = 1_000  # in the plans that one plan is tried against, each with a day given back
_PROPOSED_ACTIVITIES = 60_000  # in all the plans that the LP proposes
_SEARCHED_ACTIVITIES = 100_000  # in all the plans that the search reschedules, which bounds its time

# The minutes taken off each activity that can be shortened.
Bought = tuple[int, ...]


def _room(network: Network, problems: list[Problem]) -> dict[int, int]:
    """The minutes by which each activity can be shortened."""
    room = {}
    for index, task in enumerate(network.tasks):
        activity = task.activity
        if activity.crash_duration is None:
            if activity.crash_cost_per_day:
                problems.append(
                    Problem.at(
                        activity.source, "crash_duration", "crash_half_given", "warning", activity=activity.label
                    )
                )
            continue
        minutes = task.duration - task.minutes(activity.crash_duration, network.clocks)
        if minutes < 0:
            problems.append(
                Problem.at(activity.source, "crash_duration", "crash_above_duration", activity=activity.label)
            )
        elif minutes and activity.crash_cost_per_day is None:
            problems.append(
                Problem.at(
                    activity.source, "crash_cost_per_day", "crash_half_given", "warning", activity=activity.label
                )
            )
        elif min(minutes, task.work):
            room[index] = min(minutes, task.work)
    if any(problem.severity == "error" for problem in problems):
        raise PlanError(problems)
    if not room:
        problems.append(Problem("nothing_to_crash", severity="warning"))
    return room


class _CrashModel(Model):
    """The early-time constraints, with each duration less what is bought, and every finish within `horizon`."""

    def __init__(
        self, network: Network, basis: StartingBasis, dropped_arcs: Collection[int], room: Mapping[int, int]
    ) -> None:
        self._room = room
        super().__init__(network, basis.lengths, dropped_arcs)
        model = self.pyomo
        model.horizon = Var()
        unfinished = [index for index, task in enumerate(network.tasks) if not task.is_finished]
        model.within = Constraint(unfinished, rule=lambda _, index: model.horizon - model.finish[index] >= 0)
        self.ask_for_early_times(basis.bounds)

    def _add_durations(self) -> None:
        self.pyomo.shorten = Var(list(self._room), bounds=lambda _, index: (0, self._room[index]))
        super()._add_durations()

    def _duration(self, task: Task) -> Any:
        return super()._duration(task) - (self.pyomo.shorten[task.index] if task.index in self._room else 0)


class _Crasher:
    def __init__(self, feasible: Feasible, room: dict[int, int], model: _CrashModel, solver: Glpk) -> None:
        self._network, self._room, self._model, self._solver = feasible.network, room, model.pyomo, solver
        self.day = feasible.network.clocks.project.day
        self._rates = {index: self._network.tasks[index].activity.crash_cost_per_day or 0 for index in room}
        self._days = {index: self._network.tasks[index].clock.day for index in room}
        self._normal = sum(each.cost or 0 for each in feasible.network.plan.activities)

    def _minimise(self, objective: Any) -> None:
        self._model.sum_of_times.expr = objective
        self._solver.refresh()

    def shortest(self) -> int:
        self._minimise(self._model.horizon)
        return round(self._solver.solve())

    def price(self, free_costs: float = 0) -> None:
        """`free_costs` keeps work that is free to shorten from being shortened for nothing."""
        rates = {index: (rate or free_costs) * self.day / self._days[index] for index, rate in self._rates.items()}
        self._minimise(quicksum(rate * self._model.shorten[index] for index, rate in rates.items()))

    def cost_and_slope(self, horizon: int) -> tuple[float, float]:
        self._model.horizon.bounds = (horizon, horizon)
        self._solver.refresh_bounds(self._model.horizon)
        return self._solver.solve(dual=True) / self.day, self._solver.reduced_cost(self._model.horizon) / self.day

    def breakpoints(self, shortest: int, longest: int, progress: Progress) -> dict[int, float]:
        """Where the tangents at two durations cross is either a breakpoint, or gives a new tangent."""
        known = {horizon: self.cost_and_slope(horizon) for horizon in (shortest, longest)}
        pending = [(shortest, longest)]
        while pending:
            left, right = pending.pop()
            progress(longest - right, longest - shortest)
            (cost, slope), (last_cost, last_slope) = known[left], known[right]
            if last_slope - slope > _RELATIVE_ERROR * abs(slope):
                # Whole minutes in give whole minutes out.
                middle = round((last_cost - cost + slope * left - last_slope * right) / (slope - last_slope))
                if left < middle < right:
                    known[middle] = self.cost_and_slope(middle)
                    pending += [(left, middle), (middle, right)]
        return _corners({horizon: known[horizon][0] for horizon in sorted(known, reverse=True)})

    def point(self, duration: float, extra: float) -> CostPoint:
        indirect = (self._network.plan.indirect_cost_per_day or 0) * duration
        return CostPoint(tidy(duration), tidy(round(self._normal + extra, 6)), tidy(round(indirect, 6)))

    def proposal(self, horizon: int) -> Bought:
        self.cost_and_slope(horizon)
        return tuple(map(round, self._solver.values(self._model.shorten.values())))

    def extremes(self) -> list[Bought]:
        return [(0,) * len(self._room), tuple(self._room.values())]

    def _bought(self, minutes: Bought) -> dict[int, int]:
        return {index: each for index, each in zip(self._room, minutes, strict=True) if each}

    def _rescheduled(self, minutes: Bought) -> Feasible | None:
        network = self._network
        tasks = {network.tasks[index]: each for index, each in self._bought(minutes).items()}
        changed = {task.id: with_work(task, task.work - each, network.rules) for task, each in tasks.items()}
        activities = [changed.get(each.id, each) for each in network.plan.activities]
        return replanned(replace(network.plan, activities=activities), network)

    def without_waste(self, minutes: Bought) -> Bought:
        for _ in range(_MOST_SWEEPS):
            crashed = self._rescheduled(minutes) if any(minutes) else None
            needed = still_needed(crashed, self._bought(minutes)) if crashed else self._bought(minutes)
            if (fewer := tuple(needed.get(index, 0) for index in self._room)) == minutes:
                break
            minutes = fewer
        is_small = len(self._network.tasks) * sum(map(bool, minutes)) <= _RETRIED_ACTIVITIES
        while is_small and (plan := self.confirmed(minutes)):  # the sweep errs on the safe side of a weekend
            less = (each for each in self._neighbours(minutes) if each < minutes)
            same = (
                each for each in less if (other := self.confirmed(each)) and other.point.duration <= plan.point.duration
            )
            if (found := next(same, None)) is None:
                break
            minutes = found
        return minutes

    @property
    def most_proposals(self) -> int:
        return max(4, _PROPOSED_ACTIVITIES // len(self._network.tasks))

    def confirmed(self, minutes: Bought) -> CrashPlan | None:
        """With the duration that rescheduling gives it. None if that is a conflict."""
        if (crashed := self._rescheduled(minutes)) is None:
            return None
        bought, duration = self._bought(minutes), crashed.network.duration(crashed.forward.paths.times)
        ids = {index: self._network.tasks[index].activity.id for index in bought}
        extra = sum(self._rates[index] * each / self._days[index] for index, each in bought.items())
        shorten = {ids[index]: tidy(each / self._days[index]) for index, each in bought.items()}
        return CrashPlan(self.point(duration, extra), tidy(round(extra, 6)), shorten)

    def _neighbours(self, minutes: Bought) -> Iterator[Bought]:
        for place, (index, room) in enumerate(self._room.items()):
            for step in (-self._days[index], self._days[index]):
                yield (*minutes[:place], max(0, min(room, minutes[place] + step)), *minutes[place + 1 :])

    def improved(self, tried: dict[Bought, CrashPlan | None]) -> None:
        """The LP cannot see a weekend. So try a day more and less of each activity around the best plans so far."""
        explored: set[Bought] = set()
        allowance = _SEARCHED_ACTIVITIES // len(self._network.tasks)
        allowance *= allowance >= len(self._room) / 10  # too little to get anywhere
        while allowance > 0:
            best = set(map(id, _frontier(list(filter(None, tried.values())))))
            fresh = [minutes for minutes, plan in tried.items() if id(plan) in best and minutes not in explored]
            if not fresh:
                return
            explored.update(fresh)
            for neighbour in (each for minutes in fresh for each in self._neighbours(minutes)):
                if neighbour not in tried and (allowance := allowance - 1) >= 0:
                    tried[neighbour] = self.confirmed(neighbour)


def _corners(costs: dict[int, float]) -> dict[int, float]:
    points = list(costs.items())
    slopes = [(later - cost) / (horizon - sooner) for (horizon, cost), (sooner, later) in pairwise(points)]
    bends = [True, *(after - before > 1e-7 * abs(after) + 1e-12 for before, after in pairwise(slopes)), True]
    return dict(point for point, is_bend in zip(points, bends, strict=False) if is_bend)


def _frontier(plans: list[CrashPlan]) -> Iterator[CrashPlan]:
    """Shortest first, those that no other beats in both time and money."""
    least = float("inf")
    for plan in sorted(plans, key=lambda each: (each.point.duration, each.extra_cost)):
        if plan.extra_cost < least:
            least = plan.extra_cost
            yield plan


class _Curve(NamedTuple):
    """The LP's answer. Horizons are minutes on the project calendar."""

    costs: dict[int, float]  # at each breakpoint, longest first
    goal: int | None
    as_typed: CrashPlan


def _exact(crasher: _Crasher, lp: _Curve) -> tuple[list[CostPoint], list[CrashPlan]]:
    """On one calendar the LP's curve is the answer, and only the plans that are shown are worked out."""
    curve = [crasher.point(horizon / crasher.day, cost) for horizon, cost in lp.costs.items()]
    horizons = [min(zip(curve, lp.costs, strict=True), key=lambda pair: (pair[0].total_cost, pair[1]))[1]]
    if lp.goal is not None:
        horizons.append(max(min(lp.costs), min(lp.goal, max(lp.costs))))
    plans = map(crasher.confirmed, dict.fromkeys(map(crasher.proposal, horizons)))
    return curve, list(_frontier([lp.as_typed, *filter(None, plans)]))


def _by_rescheduling(crasher: _Crasher, lp: _Curve) -> tuple[list[CostPoint], list[CrashPlan]]:
    """With several calendars the LP only proposes, so more is tried than its breakpoints."""
    day, shortest, longest = crasher.day, min(lp.costs), max(lp.costs)
    near_goal = range(lp.goal, lp.goal - _MOST_TRIES * day, -day) if lp.goal is not None else ()
    spread = range(longest, shortest, -day * (1 + (longest - shortest) // day // _SPREAD))
    horizons = sorted({*lp.costs, *spread})
    horizons = horizons[:: math.ceil(len(horizons) / crasher.most_proposals)]
    horizons = sorted(
        {*horizons, *[each for each in near_goal if shortest <= each <= longest][: crasher.most_proposals]}
    )
    proposals = [*crasher.extremes(), *map(crasher.proposal, reversed(horizons))]
    tried = {minutes: crasher.confirmed(minutes) for minutes in dict.fromkeys(proposals)}
    crasher.improved(tried)
    best = set(map(id, _frontier(list(filter(None, tried.values())))))
    leaner = [crasher.without_waste(minutes) for minutes, plan in tried.items() if id(plan) in best]
    lean = (tried.get(minutes) or crasher.confirmed(minutes) for minutes in leaner)
    # Of two that cost the same, the first is kept.
    plans = list(_frontier([lp.as_typed, *filter(None, [*lean, *tried.values()])]))
    curve = [plan.point for plan in reversed(plans)]
    return curve if curve[0] == lp.as_typed.point else [lp.as_typed.point, *curve], plans


def time_cost(feasible: Feasible, target: When | None, progress: Progress) -> TimeCost:
    network, problems = feasible.network, list[Problem]()
    room, basis = _room(network, problems), StartingBasis.in_project_time(network, feasible.forward)
    longest = network.finish_count(feasible.forward.paths.times)
    goal = None if target is None else network.clocks.project.count(network.clocks.last_moment(target))
    model = _CrashModel(network, basis, feasible.forward.graph.dropped_arcs, room)
    with Glpk(model.pyomo) as solver:
        crasher = _Crasher(feasible, room, model, solver)
        model.pyomo.horizon.bounds = (0 if room else longest, None)
        basis.give_to(solver, model, [model.pyomo.horizon, *model.pyomo.shorten.values()])
        shortest = min(longest, crasher.shortest())
        crasher.price()
        needs_corners = network.is_linear or crasher.most_proposals > _SPREAD  # else few of them would be tried
        costs = (
            crasher.breakpoints(shortest, longest, progress)
            if needs_corners
            else dict.fromkeys((longest, shortest), 0.0)
        )
        rates = [network.tasks[index].activity.crash_cost_per_day or 0 for index in room]
        crasher.price(free_costs=1e-5 * min(filter(None, rates), default=1))
        lp = _Curve(costs, goal, CrashPlan(crasher.point(longest / crasher.day, 0), 0, {}))
        curve, plans = (_exact if network.is_linear else _by_rescheduling)(crasher, lp)
    days = None if goal is None else tidy(goal / crasher.day)
    in_time = [plan for plan in plans if days is not None and plan.point.duration <= days]
    cheapest = min(plans, key=lambda plan: plan.point.total_cost)
    for_target = None if days is None else (in_time or plans[:1])[-1]
    return TimeCost(curve, cheapest, days, for_target, network.is_linear, problems)
