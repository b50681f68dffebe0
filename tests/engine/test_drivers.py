"""What is named as driving a date, judged by changing the plan and scheduling it again."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

import pn_excel
from pn_excel.engine.results.drivers import Event, chain_from
from pn_excel.engine.results.outline import OutlineRow
from pn_excel.engine.solve import rerun_forward_pass, run_forward_pass, schedule_of
from pn_excel.plan import Activity, Constraint, Plan, PlanError, Relation, Span, as_span
from pn_excel.plan.model import Pause
from pn_excel.plan.resources import Handover, Hold, LevelledOrder
from pn_excel.sheets.language import Language
from pn_excel.sheets.results.driven_by import driven_by
from tests.support.seeds import seeded
from tests.together import generator, workbook

MONDAY = date(2027, 3, 1)
A, B, C = Activity("A", 3), Activity("B", 4), Activity("C", 2)
DONE = replace(A, actual_start=MONDAY, actual_finish=date(2027, 3, 3))
TRACKED = {"start": MONDAY, "data_date": date(2027, 3, 8)}
EASED_DAYS = 70


def held(activity, kind, when=None):
    return replace(activity, constraints=(Constraint(kind, when),))


def texts(activities, links=(), **settings):
    schedule = pn_excel.solve(Plan(activities, [Relation(*link) for link in links], **settings))
    return [driven_by(schedule, OutlineRow(row), Language()) for row in schedule.activities]


def test_only_the_links_with_no_slack_are_named():
    # A ends on day 3, and B on day 4, which is also a day after A.
    assert texts([A, B, C], [("A", "C"), ("B", "C")])[2] == "B"
    assert texts([A, B, C], [("B", "C"), ("A", "C", "FS", 1)])[2] == "A FS+1, B"
    assert texts([A, B], [("A", "B", "FF", 2)]) == ["Project start", "A FF+2"]


def test_a_maximum_lag_drives_only_where_it_pulls():
    exact = ("A", "C", "FS", 0, 0)
    assert texts([held(A, "start on", 1), C], [exact]) == ["Constraint", "A"]
    assert texts([A, B, C], [exact, ("B", "C")]) == ["Max lag to C", "Project start", "B"]


def test_work_that_is_as_late_as_possible_does_not_drive_what_it_closes_up_to():
    late = held(A, "as late as possible")
    assert texts([late, B, C], [("A", "C"), ("B", "C")])[::2] == ["As late as possible", "B"]


def test_an_interruption_has_a_driver_of_its_own():
    paused = replace(C, interruptible=True)
    assert (
        texts([B, paused], [("B", "C", "SS", 1), ("B", "C", "FF")])[1] == "B SS+1; pauses for B FF"
    )


@pytest.mark.parametrize(
    ("rules", "lag", "text"),
    [
        ("standard", 0, "Data date"),
        ("P6", 2, "A FS+2, Data date"),  # Thursday and Friday
        ("P6", 3, "A FS+3"),
        ("Microsoft Project", 0, "A"),
    ],
)
def test_a_finished_predecessor_drives_while_its_lag_runs(rules, lag, text):
    assert texts([DONE, B], [("A", "B", "FS", lag)], rules=rules, **TRACKED) == [
        "Actual finish",
        text,
    ]


def test_the_rest_of_work_under_way():
    begun = replace(B, actual_start=MONDAY, remaining=2)
    assert texts([begun], **TRACKED) == ["Rest: Data date"]
    assert texts([A, begun], [("A", "B")], **TRACKED)[1] == "Rest: A"
    assert texts([begun], rules="Microsoft Project", **TRACKED) == ["Rest: Work done"]
    paused = replace(begun, pauses=(Pause(2, 9),))
    assert texts([paused], **TRACKED) == ["Rest: Stated pause"]


def test_an_expected_finish_drives_the_finish_alone():
    expected = held(B, "expected finish", date(2027, 3, 19))
    assert (
        texts([A, expected], [("A", "B")], start=MONDAY, rules="P6")[1] == "A; finish: Constraint"
    )


def test_levelling():
    order = LevelledOrder([Handover("Crane", "A", "B")], [Hold("Gang", "C", 5)])
    assert texts([A, B, C], levelled_order=order)[1:] == ["Crane after A", "Gang"]
    delays = LevelledOrder(delays={"B": 2, "C": 1})
    found = texts([A, B, C], [("A", "B")], levelled_order=delays)
    assert found[1:] == ["Levelling delay after A", "Levelling delay"]


def test_a_level_of_effort_is_driven_by_what_it_spans():
    effort = Activity("L", 0, type="level of effort")
    links = [("A", "B"), ("A", "L", "SS"), ("B", "L", "SS"), ("A", "L", "FF"), ("B", "L", "FF")]
    assert texts([A, B, effort], links)[2] == "A SS; finish: B FF"


def shifted(lag, days):
    span = as_span(lag or 0)
    return Span(span.amount + days, span.unit, span.elapsed)


def eased_relation(relation, minimum, maximum):
    if relation.handover and minimum:
        return replace(relation, handover=relation.handover._replace(taken_after=100_000))
    if minimum and relation.least_lag is not None:
        relation = replace(relation, min_lag=shifted(relation.min_lag, -EASED_DAYS))
    if maximum and relation.max_lag is not None:
        relation = replace(relation, max_lag=shifted(relation.max_lag, EASED_DAYS))
    return relation


def eased_constraint(constraint):
    if isinstance(constraint.when, date):
        return replace(constraint, when=constraint.when - timedelta(EASED_DAYS))
    if constraint.when is None:
        return constraint
    return replace(constraint, when=constraint.when - EASED_DAYS)


def start_after_easing(forward_pass, activity_id, drivers, eases_named):
    """Ease what is named, or else all else that acts on the activity. Give its start."""
    network = forward_pass.network
    plan = network.plan
    minimums = [driver.relation for driver in drivers if driver.kind != "maximum lag"]
    maximums = [driver.relation for driver in drivers if driver.kind == "maximum lag"]
    relations = []
    for relation in plan.relations:
        minimum = relation.successor == activity_id and (relation in minimums) == eases_named
        maximum = relation.predecessor == activity_id and (relation in maximums) == eases_named
        predecessor = network.by_id.get(relation.predecessor)
        # A lead from an actual date counts as 0, so such a link must go.
        if not (minimum and predecessor and predecessor.is_started):
            relations.append(eased_relation(relation, minimum, maximum))

    def is_named(constraint):
        if constraint.resource:
            return any(not d.source and d.resource == constraint.resource for d in drivers)
        return any(driver.constraint == constraint for driver in drivers)

    task = network.by_id[activity_id]
    constraints = tuple(
        eased_constraint(constraint) if is_named(constraint) == eases_named else constraint
        for constraint in task.activity.constraints
    )
    activities = [
        replace(activity, constraints=constraints) if activity.id == activity_id else activity
        for activity in plan.activities
    ]
    eased = rerun_forward_pass(replace(plan, activities=activities, relations=relations), network)
    return start_moment(eased, activity_id)


def start_moment(forward_pass, activity_id):
    task = forward_pass.network.by_id[activity_id]
    end = forward_pass.network.ends[task.start]
    return end.moment(forward_pass.earliest.paths.times[task.start])


def generated_plan(seed, path):
    """A plan with every feature, and an order in which its resources pass from row to row."""
    random = seeded(seed)
    typed = generator.new_plan(random)
    if typed.start and seed % 2:
        typed = generator.updated(typed, random)
    workbook.write(path, typed)
    plan = pn_excel.read_plan(path)
    users = [activity.id for activity in plan.activities if activity.needs]
    handovers = [Handover("Crane", *pair) for pair in zip(users[::3], users[1::3], strict=False)]
    return replace(plan, levelled_order=LevelledOrder(handovers) or None)


@pytest.mark.parametrize("seed", range(12))
def test_the_named_drivers_are_all_needed_to_move_a_start_and_each_holds_it(seed, path):
    try:
        forward_pass = run_forward_pass(generated_plan(seed, path))
    except PlanError as error:
        pytest.skip(f"a conflict: {error.problems[0].key}")
    schedule = schedule_of(forward_pass)
    undelayed = forward_pass.earliest.paths.times
    delayed = forward_pass.with_delays().paths.times
    for task in forward_pass.network.tasks:
        drivers = schedule.drivers.of(Event(task.id, "start"))
        assert drivers, task.id
        is_delayed = delayed[task.start] != undelayed[task.start]
        if task.is_finished or is_delayed or task.has_constraint("expected finish"):
            continue
        start = start_moment(forward_pass, task.id)
        chain = chain_from(schedule.drivers, Event(task.id, "start"))
        sources = [step.driver.source.id for step in chain if step.driver.source]
        # Where the chain comes back to the activity, its first link needs the others too.
        for driver in drivers if task.id not in sources else ():
            alone = start_after_easing(forward_pass, task.id, [driver], False)
            assert task.clock.count(alone) == task.clock.count(start), (task.id, driver)
        if all(driver.relation or driver.constraint or driver.resource for driver in drivers):
            assert start_after_easing(forward_pass, task.id, drivers, True) < start, (
                task.id,
                drivers,
            )
