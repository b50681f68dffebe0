"""`wait least` against trying every start of every crew, with progress, dates and calendars."""

from dataclasses import replace
from datetime import date, timedelta
from itertools import count, pairwise, product, takewhile

from pn_excel.engine.solve import solve
from pn_excel.plan import STANDARD_DAY, Calendar, Constraint
from tests.support.flowline import changed, rows_by_crew, table_plan
from tests.support.seeds import seeded, sized

MONDAY = date(2027, 3, 1)
CALENDARS = [Calendar("Five"), Calendar("Six", (STANDARD_DAY,) * 6 + ((),))]
CONSTRAINTS = ["start no earlier than", "finish no later than", "start on", "mandatory start"]


def random_plan(rng):
    """Three trades over three locations. The first is under way, and may work six days a week."""
    durations = [[rng.randint(1, most) for _ in range(3)] for most in (7, 2, rng.choice([2, 5]))]
    plan = table_plan(
        durations,
        start=MONDAY,
        data_date=MONDAY + timedelta(2),
        rules=rng.choice(["standard", "P6", "Microsoft Project"]),
        move_to_data_date=True,
        calendars=CALENDARS,
    )
    plan = changed(plan, "T0L0", actual_start=MONDAY, remaining=rng.randint(1, 3))
    if rng.random() < 0.3:
        for location in range(3):
            plan = changed(plan, f"T0L{location}", calendar="Six")
    constraint = Constraint(rng.choice(CONSTRAINTS), MONDAY + timedelta(rng.randint(8, 24)))
    return changed(plan, rng.choice(["T1L1", "T2L1", "T1L2"]), constraints=(constraint,))


def idle_days(plan, schedule):
    """The days between the activities of the two crews that have not begun."""
    idle = 0
    for rows in list(rows_by_crew(plan).values())[1:]:
        for earlier, later in pairwise(rows):
            idle += max(0, schedule[later.id].es - schedule[earlier.id].ef)
    return idle


def warnings(schedule):
    found = [problem for problem in schedule.problems if problem.severity == "warning"]
    return [(problem.key, problem.values) for problem in found]


def overlap_with_fixed_dates(schedule):
    return sum(min(0, link.min_slack) for link in schedule.relations)


def least_idle_by_trying(plan, may_wait):
    """Hold the two crews back by every number of days that costs no time and misses no date."""

    def held(days_by_id):
        held_plan = plan
        for activity_id, days in days_by_id.items():
            hold = Constraint("start no earlier than", may_wait[activity_id].es + days)
            held_plan = changed(held_plan, activity_id, constraints=(hold,))
        return solve(held_plan)

    def is_harmless(schedule):
        return (
            schedule.finish == may_wait.finish
            and warnings(schedule) == warnings(may_wait)
            and overlap_with_fixed_dates(schedule) == overlap_with_fixed_dates(may_wait)
        )

    def harmless_days(activity_id):
        return takewhile(lambda days: is_harmless(held({activity_id: days})), count())

    choices = product(harmless_days("T1L0"), harmless_days("T2L0"))
    return min(idle_days(plan, held({"T1L0": one, "T2L0": other})) for one, other in choices)


def test_no_other_starts_give_less_waiting():
    helped = 0
    for seed in range(sized(5, 100)):
        plan = random_plan(seeded(seed))
        may_wait = solve(plan)
        schedule = solve(replace(plan, crews="wait least"))
        assert (schedule.finish, warnings(schedule)) == (may_wait.finish, warnings(may_wait)), seed
        assert idle_days(plan, schedule) == least_idle_by_trying(plan, may_wait), seed
        helped += idle_days(plan, schedule) < idle_days(plan, may_wait)
    assert helped
