"""Tables of trades over locations, and an LP of their crews that shares no code with the engine.

The LP has a variable for every start and finish, and OR-Tools' GLOP solves it.
"""

from dataclasses import replace
from itertools import pairwise

from ortools.linear_solver import pywraplp

from pn_excel.plan import Activity, Plan, Relation, Span

_SLIGHTLY = 1e-7


def table_plan(durations, lags=None, crews=None, rule="may wait", **settings):
    """A row of `durations` is a trade, and a column a location. T1L2 is trade 1 at location 2.

    A trade enters a location when the one before has left it, plus its lag. Its crews, called
    "Trade 1" or "Trade 1b", take the locations in turn.
    """
    activities = []
    relations = []
    for trade, row in enumerate(durations):
        crew_count = crews[trade] if crews else 1
        for location, days in enumerate(row):
            letter = "abcdef"[location % crew_count] if crew_count > 1 else ""
            activity_id = f"T{trade}L{location}"
            activities.append(Activity(activity_id, days, crew=f"Trade {trade}{letter}"))
            if trade:
                lag = lags[trade - 1] if lags else 0
                relations.append(Relation(f"T{trade - 1}L{location}", activity_id, "FS", lag))
    return Plan(activities, relations, crews=rule, **settings)


def random_table(rng, most_trades=5, most_locations=6, **settings):
    """A table with waits, overlaps, a few maximum lags, and perhaps several crews to a trade."""
    trades = rng.randint(2, most_trades)
    locations = rng.randint(2, most_locations)
    durations = [[rng.randint(1, 9) for _ in range(locations)] for _ in range(trades)]
    lags = [rng.choice([0, 0, 1, 3, -1]) for _ in range(trades)]
    crews = [rng.choice([1, 1, 1, 2]) for _ in range(trades)]
    plan = table_plan(durations, lags, crews, **settings)
    relations = [
        replace(relation, max_lag=relation.min_lag + rng.randint(2, 12))
        if rng.random() < 0.1
        else relation
        for relation in plan.relations
    ]
    return replace(plan, relations=relations)


def changed(plan, activity_id, **fields):
    """The plan with other values in one activity."""
    activities = [
        replace(activity, **fields) if activity.id == activity_id else activity
        for activity in plan.activities
    ]
    return replace(plan, activities=activities)


def rows_by_crew(plan):
    crews = {}
    for activity in plan.activities:
        if activity.crew:
            crews.setdefault(activity.crew, []).append(activity)
    return crews


def with_typed_links(plan):
    """The plan with the order of its crews typed as relations, as a planner had to before."""
    max_lag = Span(0, "d") if plan.crews == "never wait" else None
    relations = list(plan.relations)
    for rows in rows_by_crew(plan).values():
        relations += [Relation(one.id, other.id, "FS", 0, max_lag) for one, other in pairwise(rows)]
    return replace(plan, relations=relations, crews=None)


def idle_in(plan, schedule):
    """The crews' idle days in a schedule on one calendar, with no progress."""
    idle = 0
    for rows in rows_by_crew(plan).values():
        span = schedule[rows[-1].id].ef - schedule[rows[0].id].es
        idle += span - sum(schedule[row.id].duration for row in rows)
    return idle


class CrewLp:
    """The LP of a plan in day numbers. Each method gives None where there is no solution."""

    def __init__(self, plan):
        self._solver = solver = pywraplp.Solver.CreateSolver("GLOP")
        self._end = solver.NumVar(0, solver.infinity(), "end")
        self._starts = {}
        finishes = {}
        for activity in plan.activities:
            start = self._starts[activity.id] = solver.NumVar(0, solver.infinity(), "")
            finish = finishes[activity.id] = solver.NumVar(0, solver.infinity(), "")
            solver.Add(finish <= self._end)
            solver.Add(finish - start >= activity.duration)
            if not activity.interruptible:
                solver.Add(finish - start <= activity.duration)
            for constraint in activity.constraints:
                assert constraint.type == "start no earlier than"
                solver.Add(start >= constraint.when)
        ends = {"S": self._starts, "F": finishes}
        for link in plan.relations:
            gap = ends[link.type[1]][link.successor] - ends[link.type[0]][link.predecessor]
            solver.Add(gap >= link.min_lag)
            if link.max_lag is not None:
                solver.Add(gap <= link.max_lag)
        idle = 0
        for rows in rows_by_crew(plan).values():
            for one, other in pairwise(rows):
                solver.Add(self._starts[other.id] >= finishes[one.id])
            idle += finishes[rows[-1].id] - self._starts[rows[0].id]
            idle -= sum(row.duration for row in rows)
        self._idle = solver.NumVar(0, solver.infinity(), "idle")
        solver.Add(self._idle == idle)

    def shortest(self, most_idle=None):
        return self._least(self._end, None, most_idle)

    def least_idle(self, duration=None):
        return self._least(self._idle, duration, None)

    def earliest_starts(self, duration, most_idle):
        self._least(sum(self._starts.values()), duration, most_idle)
        return {key: start.solution_value() for key, start in self._starts.items()}

    def _least(self, objective, duration, most_idle):
        solver = self._solver
        self._end.SetUb(solver.infinity() if duration is None else duration + _SLIGHTLY)
        self._idle.SetUb(solver.infinity() if most_idle is None else most_idle + _SLIGHTLY)
        solver.Minimize(objective)
        if solver.Solve() != solver.OPTIMAL:
            return None
        return solver.Objective().Value()
