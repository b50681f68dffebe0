"""Marking work as planned keeps every date that was planned."""

from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from pn_excel.engine.solve import solve
from pn_excel.engine.updates.as_planned import AsPlanned
from pn_excel.plan import STANDARD_DAY, Activity, Calendar, Plan, Relation, Span, SpecialDays
from pn_excel.plan.last_update import Update
from pn_excel.plan.model import Pause
from pn_excel.plan.progress import Progress, with_progress
from tests.support.seeds import seeded, sized

START = date(2027, 3, 1)  # a Monday
EASTER = (SpecialDays(date(2027, 3, 26), date(2027, 3, 29)),)
FIVE_DAYS = Calendar("Five", (STANDARD_DAY,) * 5 + ((), ()), EASTER)
SIX_DAYS = Calendar("Six", (STANDARD_DAY,) * 6 + ((),))


def march(day, *time):
    return datetime(2027, 3, day, *time) if time else date(2027, 3, day)


def marked(plan, last, ids=None):
    course = AsPlanned(plan, solve(plan), last)
    return with_progress(plan, course.progress(course.open_ids if ids is None else ids))


def progress_on(day, activities, relations=(), typed=None):
    """The progress by ID on a day of March, after `typed` has been entered for that day."""
    plan = Plan(activities, relations, start=START, data_date=march(day))
    plan = marked(with_progress(plan, typed or {}), Update.of(START, ()))
    return {activity.id: Progress.of(activity)[:3] for activity in plan.activities}


def dates(plan):
    return {work.id: (work.early_start, work.early_finish) for work in solve(plan).activities}


def test_work_milestones_hours_elapsed_time_and_pauses():
    activities = [
        Activity("Go", 0),
        Activity("Dig", 3),
        Activity("Pour", Span(4, "h")),
        Activity("Cure", Span(7, elapsed=True)),
        Activity("Fence", 6, pauses=(Pause(2, 2),)),
        Activity("Next", 1),
        Activity("Manage", 0, type="level of effort"),
    ]
    relations = [Relation("Dig", "Pour"), Relation("Pour", "Cure"), Relation("Go", "Next", "FS", 5)]
    assert progress_on(8, activities, relations) == {
        "Go": (march(1), march(1), None),
        "Dig": (march(1), march(3), None),
        "Pour": (march(4), march(4, 12), None),
        "Cure": (march(4, 12), None, Span(3.5, elapsed=True)),  # of 7 days, until Monday 00:00
        "Fence": (march(1), None, 3),  # Monday, Tuesday and Friday were worked
        "Next": (None, None, None),  # it starts on the data date
        "Manage": (None, None, None),
    }


@pytest.mark.parametrize(
    ("typed", "pour"),
    [
        (Progress(march(1), march(4)), (march(5), None, 4)),  # a day late
        (Progress(march(1), march(2)), (march(3), None, 2)),  # a day early
        (Progress(march(1), remaining=1), (None, None, None)),
    ],
)
def test_what_was_typed_stays_and_its_successors_follow_it(typed, pour):
    activities = [Activity("Dig", 3), Activity("Pour", 5)]
    progress = progress_on(8, activities, [Relation("Dig", "Pour")], {"Dig": typed})
    assert progress == {"Dig": typed[:3], "Pour": pour}


def random_plan(random):
    """Either SS and SF lags run from the actual start, or no day off can stretch what is left."""
    is_mixed = random.random() < 0.5
    # Between calendars, a lag is rounded by the finest duration that is left in the plan.
    durations = [0, 1, 2, 3, 5, 8] if is_mixed else [0, 1, 2, 3, 5, 8, 2.5]
    activities = []
    relations = []
    for number in range(10):
        activity = Activity(f"A{number}", random.choice(durations))
        if is_mixed and random.random() < 0.4:
            activity = replace(activity, calendar="Six")
        if activity.duration and random.random() < 0.3:
            activity = replace(activity, interruptible=True)
        for before in random.sample(activities, min(number, random.choice([0, 1, 1, 2]))):
            kind = random.choice(["FS", "FS", "SS", "FF"])
            relations.append(Relation(before.id, activity.id, kind, random.choice([0, 0, 1, 3])))
        activities.append(activity)
    rules = random.choice(["standard", "P6", "Microsoft Project"])
    return Plan(
        activities,
        relations,
        start=START,
        data_date=START,
        calendars=[FIVE_DAYS, SIX_DAYS],
        rules=rules,
        move_to_data_date=rules == "Microsoft Project" and random.random() < 0.5,
        lag_from_actual_start=is_mixed,
    )


@pytest.mark.parametrize("seed", range(sized(8, 300)))
def test_no_date_moves_over_three_updates_whether_marked_at_once_or_in_two_goes(seed):
    random = seeded(seed)
    plan = random_plan(random)
    planned = dates(plan)
    for _ in range(3):
        last = Update.of(plan.data_date, plan.activities)
        moved_on = replace(plan, data_date=last.data_date.date() + timedelta(random.randint(1, 9)))
        plan = marked(moved_on, last)
        assert dates(plan) == planned
    some = {activity.id for activity in plan.activities if random.random() < 0.5}
    assert marked(marked(moved_on, last, some), last) == plan
    assert marked(plan, last) == plan
