"""The three rules and the trade-off, against published answers and against a separate LP."""

from dataclasses import replace
from itertools import pairwise

import pytest
from pytest import approx

from pn_excel.engine.analysis.crews.analysis import analyse_crews
from pn_excel.engine.crews import delays
from pn_excel.engine.solve import solve
from pn_excel.plan import Constraint, PlanError
from tests.support.flowline import CrewLp, changed, idle_in, random_table, table_plan
from tests.support.seeds import seeded, sized

# Exercises on flow construction, from China's examinations for cost engineers and their textbooks.
PUBLISHED = [
    ([[2, 3, 4, 3], [4, 2, 3, 5], [3, 2, 2, 4]], None, None, 21),
    ([[3, 5, 4, 4], [4, 4, 3, 4], [3, 4, 2, 3]], None, None, 23),
    ([[3, 4, 2], [4, 3, 2], [2, 4, 3]], None, None, 17),
    ([[3] * 4, [3] * 4, [6] * 4], None, [1, 1, 2], 21),
    ([[1] * 6, [2] * 6, [3] * 6], None, [1, 2, 3], 11),
    ([[6] * 5] * 4, [2, 2, -3], None, 49),
]
# Five trades over six sections, after Altuwaim and El-Rayes (2018). The answers are by another LP.
QUANTITIES = [
    [1090, 1816, 1204, 1204, 1266, 1681],
    [917, 983, 1163, 1109, 714, 1189],
    [88, 110, 118, 84, 139, 84],
    [107, 144, 107, 169, 107, 180],
    [126, 177, 158, 153, 179, 97],
]
OUTPUTS = [92, 94.2, 8.6, 9.9, 8.7]
CLOSE = 1e-4


@pytest.mark.parametrize(("durations", "lags", "crews", "days"), PUBLISHED)
def test_published_durations(durations, lags, crews, days):
    plan = table_plan(durations, lags, crews, "never wait")
    schedule = solve(plan)
    assert (schedule.duration, idle_in(plan, schedule)) == (days, 0)


@pytest.mark.parametrize(
    ("rule", "days", "idle"),
    [("never wait", 173.25, 0), ("may wait", 157.17, 72.82), ("wait least", 157.17, 28.16)],
)
def test_five_trades_over_six_sections(rule, days, idle):
    durations = [
        [quantity / output for quantity in row]
        for row, output in zip(QUANTITIES, OUTPUTS, strict=True)
    ]
    plan = table_plan(durations, rule=rule)
    analysis = analyse_crews(plan, solve(plan))
    # Each duration is rounded to a whole minute, which is 0.002 days.
    assert (analysis.duration, analysis.idle_days) == approx((days, idle), abs=0.02)
    assert analysis.trade_off[0] == approx((157.17, 28.16), abs=0.02)
    assert analysis.trade_off[-1] == approx((173.25, 0), abs=0.02)


def random_plan(seed):
    """A random table with an activity that may pause, a late start, and work with no crew."""
    rng = seeded(seed)
    plan = random_table(rng)
    ids = [activity.id for activity in plan.activities]
    plan = changed(plan, rng.choice(ids), interruptible=True)
    plan = changed(plan, rng.choice(ids), crew="")
    late_start = Constraint("start no earlier than", rng.randint(0, 25))
    return changed(plan, rng.choice(ids), constraints=(late_start,))


@pytest.mark.parametrize("most_paths", [100, 0], ids=["by paths", "by arcs"])
def test_random_tables_wait_least_and_as_early_as_that_allows(most_paths, monkeypatch):
    monkeypatch.setattr(delays, "_MOST_PATHS_PER_ARC", most_paths)
    helped = 0
    for seed in range(sized(30, 1500)):
        plan = random_plan(seed)
        lp = CrewLp(plan)
        shortest = lp.shortest()
        if shortest is None:
            with pytest.raises(PlanError):
                solve(plan)
            continue
        least_idle = lp.least_idle(shortest)
        schedule = solve(replace(plan, crews="wait least"))
        starts = {scheduled.id: scheduled.es for scheduled in schedule.activities}
        assert schedule.duration == approx(shortest, abs=CLOSE), seed
        assert idle_in(plan, schedule) == approx(least_idle, abs=CLOSE), seed
        assert starts == approx(lp.earliest_starts(shortest, least_idle), abs=CLOSE), seed
        assert min(scheduled.total_float for scheduled in schedule.activities) == 0
        helped += least_idle < idle_in(plan, solve(plan)) - CLOSE
    assert helped > 3


def test_random_tables_never_wait_or_are_in_conflict():
    for seed in range(sized(30, 1500)):
        plan = random_table(seeded(seed), rule="never wait")
        shortest = CrewLp(plan).shortest(most_idle=0)
        if shortest is not None:
            assert solve(plan).duration == approx(shortest, abs=CLOSE), seed
            continue
        with pytest.raises(PlanError) as raised:
            solve(plan)
        assert all(problem.values["crew"].startswith("Trade") for problem in raised.value.problems)


def test_the_trade_off_has_every_breakpoint_and_no_other_point():
    bends = 0
    for seed in range(sized(30, 1500)):
        plan = random_plan(seed)
        lp = CrewLp(plan)
        if lp.shortest() is None:
            continue
        analysis = analyse_crews(plan, solve(plan))
        points = analysis.trade_off
        assert analysis.is_exact
        assert points[0].duration == approx(lp.shortest(), abs=CLOSE), seed
        assert points[-1].idle_days == approx(lp.least_idle(), abs=CLOSE), seed
        for duration, idle in points:
            assert idle == approx(lp.least_idle(duration), abs=CLOSE), seed
        slopes = []
        for left, right in pairwise(points):
            # A convex curve that meets a chord half way is that chord.
            half_way = lp.least_idle((left.duration + right.duration) / 2)
            assert half_way == approx((left.idle_days + right.idle_days) / 2, abs=CLOSE), seed
            slopes.append((right.idle_days - left.idle_days) / (right.duration - left.duration))
        assert all(steeper < flatter < 0 for steeper, flatter in pairwise(slopes)), seed
        bends += len(slopes)
    assert bends > 1
