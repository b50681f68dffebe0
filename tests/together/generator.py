"""Makes a small plan with every feature at once, and then its state at a later update."""

import copy
from datetime import date, timedelta
from random import Random

from tests.together.typed import (
    DO_NOT_MOVE,
    WEEKS,
    Activity,
    Day,
    Holiday,
    Link,
    Need,
    Part,
    Pause,
    Resource,
    Shortage,
    TypedPlan,
)
from tests.together.working_time import is_working_day

_MONDAY = date(2027, 3, 1)
_CONSTRAINTS = (
    "start no earlier than",
    "start no earlier than",
    "finish no earlier than",
    "start no later than",
    "finish no later than",
    "start on",
    "finish on",
    "mandatory start",
    "mandatory finish",
    "manual start",
    "as late as possible",
)


def new_plan(random: Random) -> TypedPlan:
    """A plan on which no work has been done. One in ten has no dates."""
    plan = TypedPlan([], rules=random.choice(["standard", "standard", "P6", "Microsoft Project"]))
    if random.random() < 0.9:
        _add_calendars(plan, random)
    _add_resources(plan, random)
    count = random.randint(5, 13)
    has_headings = random.random() < 0.5
    for number in range(count):
        activity = _new_activity(plan, f"A{number + 11}", random)
        if has_headings:
            activity.heading = f"H{1 + 2 * number // count}"
        plan.activities.append(activity)
    _add_links(plan, random)
    if random.random() < 0.8:
        _add_costs(plan, random)
    if random.random() < 0.1:
        _add_level_of_effort(plan)
    if random.random() < 0.15:
        plan.deadline = _day(plan, random.randint(20, 50))
    return plan


def add_crews(plan: TypedPlan, random: Random) -> None:
    """Give most work a crew and some a quantity. In a few plans the crews are only labels."""
    plan.crews = random.choice([None, "may wait", "never wait", "wait least", "wait least"])
    crews = ["Pilers", "Fixers", "Joiners"][: random.randint(2, 3)]
    for activity in plan.activities:
        if activity.is_level_of_effort:
            continue
        if random.random() < 0.7:
            activity.crew = random.choice(crews)
        if activity.duration and random.random() < 0.3:
            activity.output_per_day = random.choice([4, 25, 90])


def updated(first_plan: TypedPlan, random: Random) -> TypedPlan:
    """The plan some days on: with progress, and perhaps with other costs and added work."""
    plan = copy.deepcopy(first_plan)
    plan.data_date = plan.start + timedelta(random.randint(3, 11))
    plan.moves_work_to_data_date = plan.rules == "Microsoft Project" and random.random() < 0.7
    plan.has_progress_override = random.random() < 0.15
    plan.has_bars_beside = len(plan.activities) % 2 == 0
    if random.random() < 0.3:
        last = plan.activities[-1]
        plan.activities.append(Activity("A90", 4, last.heading, cost=last.cost))
    for activity in plan.activities:
        if activity.cost and random.random() < 0.2:
            activity.cost += 500
        if _may_have_started(plan, activity, random):
            _add_progress(plan, activity, random)
    return plan


def _day(plan: TypedPlan, offset: int) -> Day:
    if plan.start is None:
        return offset + 1
    return plan.start + timedelta(offset)


def _add_calendars(plan: TypedPlan, random: Random) -> None:
    plan.start = _MONDAY + timedelta(random.choice([0, 0, 2, 3]))
    project_calendar = random.choice(["Office", "Office", "Office", "Six", "Early"])
    others = [name for name in WEEKS if name != project_calendar]
    plan.calendars = [project_calendar, *random.sample(others, random.choice([0, 1, 1, 2]))]
    plan.lag_calendar = random.choice(["predecessor", "predecessor", "successor", "project"])
    for offset in random.sample(range(1, 25), random.randint(0, 3)):
        calendar = random.choice([None, *plan.calendars])
        plan.holidays.append(Holiday(plan.start + timedelta(offset), calendar))


def _add_resources(plan: TypedPlan, random: Random) -> None:
    plan.resources = [Resource("Crane", 1), Resource("Gang", random.randint(2, 4))]
    for resource in plan.resources:
        resource.cost_per_day = random.choice([None, 300, 1400])
        if random.random() < 0.3:
            first = random.randint(2, 14)
            last = first + random.randint(0, 4)
            resource.shortage = Shortage(_day(plan, first), _day(plan, last), resource.units - 1)
        elif random.random() < 0.1:
            resource.arrives = _day(plan, random.randint(1, 6))
        if plan.calendars and random.random() < 0.2:
            resource.calendar = random.choice(plan.calendars)


def _new_activity(plan: TypedPlan, activity_id: str, random: Random) -> Activity:
    activity = Activity(activity_id, random.choice([0, 1, 2, 2, 3, 3, 4, 5, 6, 8]))
    if activity.duration and random.random() < 0.03:
        activity.duration += 0.5
    if plan.calendars and random.random() < 0.4:
        activity.calendar = random.choice(plan.calendars)
    if random.random() < 0.13:
        activity.constraint = random.choice(_CONSTRAINTS)
        if activity.constraint != "as late as possible":
            activity.constraint_day = _day(plan, random.randint(8, 24))
    if activity.duration:
        activity.is_interruptible = random.random() < 0.35
        _add_needs(plan, activity, random)
    if activity.duration >= 2 and random.random() < 0.2:
        _add_pauses(plan, activity, random)
    return activity


def _add_pauses(plan: TypedPlan, activity: Activity, random: Random) -> None:
    """Add one pause or two, unless a resource's week might then have no room for the work."""
    with_calendar = {resource.name for resource in plan.resources if resource.calendar}
    if any(need.resource in with_calendar for need in activity.needs):
        return
    days_of_work = random.sample(range(int(activity.duration)), random.choice([1, 1, 2]))
    activity.pauses = [Pause(after, random.randint(1, 3)) for after in sorted(days_of_work)]


def _add_needs(plan: TypedPlan, activity: Activity, random: Random) -> None:
    for resource in plan.resources:
        if random.random() > 0.4 or not _can_serve(plan, resource, activity):
            continue
        part = None
        if activity.duration >= 2 and random.random() < 0.25:
            days = random.randint(1, int(activity.duration) - 1)
            part = Part(random.choice(["first", "last", "day"]), days)
        activity.needs.append(Need(resource.name, random.randint(1, resource.units), part))
    if activity.needs and random.random() < 0.2:
        activity.priority = random.choice([100, 300, 700, 900, DO_NOT_MOVE])


def _can_serve(plan: TypedPlan, resource: Resource, activity: Activity) -> bool:
    """Whether the resource works the activity's hours, and enough days on end for it."""
    if resource.calendar is None:
        return True
    resource_week = WEEKS[resource.calendar]
    activity_week = WEEKS[activity.calendar or plan.calendars[0]]
    if resource_week.shifts != activity_week.shifts:
        return False
    has_every_day = set(activity_week.weekdays) <= set(resource_week.weekdays)
    return has_every_day or activity.duration <= len(resource_week.weekdays)


def _add_links(plan: TypedPlan, random: Random) -> None:
    for position, successor in enumerate(plan.activities):
        count = min(position, random.choice([0, 1, 1, 1, 2]))
        for predecessor in random.sample(plan.activities[:position], count):
            link = _new_link(plan, predecessor, successor, random)
            # With two predecessors, most maximum lags would be conflicts.
            if count == 1 and not link.is_elapsed and random.random() < 0.25:
                link.max_lag = max(link.min_lag, 0) + random.choice([0, 1, 2, 4, 6])
            plan.links.append(link)
    last = plan.activities[-1]
    if last.heading and random.random() < 0.3:
        plan.links.append(Link("H1", last.id))


def _new_link(plan: TypedPlan, predecessor: Activity, successor: Activity, random: Random) -> Link:
    link = Link(predecessor.id, successor.id)
    link.type = random.choice(["FS", "FS", "FS", "FS", "SS", "SS", "FF", "FF", "SF"])
    link.min_lag = random.choice([0, 0, 0, 1, 2, 3, -1])
    link.is_elapsed = bool(plan.start) and link.min_lag > 0 and random.random() < 0.15
    link.is_on_relations_sheet = random.random() < 0.5
    return link


def _add_costs(plan: TypedPlan, random: Random) -> None:
    for activity in plan.activities:
        if activity.duration and random.random() < 0.9:
            activity.cost = 100 * random.randint(1, 40)
        if activity.cost and activity.duration > 2 and random.random() < 0.4:
            activity.crash_duration = activity.duration - 1


def _add_level_of_effort(plan: TypedPlan) -> None:
    first = plan.activities[0]
    last = plan.activities[-1]
    heading = "H3" if last.heading else None
    plan.activities.append(Activity("A80", 1, heading, is_level_of_effort=True))
    plan.links += [Link(first.id, "A80", "SS"), Link(last.id, "A80", "FF")]


def _may_have_started(plan: TypedPlan, activity: Activity, random: Random) -> bool:
    """Most work that waits for nothing has started, and a little has out of sequence."""
    if activity.is_level_of_effort:
        return False
    predecessors = []
    for link in plan.links:
        if link.successor == activity.id:
            predecessors += plan.members(link.predecessor)
    is_free = all(predecessor.actual_finish for predecessor in predecessors)
    return random.random() < (0.6 if is_free else 0.08)


def _add_progress(plan: TypedPlan, activity: Activity, random: Random) -> None:
    # The eve of the data date is left out, since its night shift ends on the data date.
    past = [plan.start + timedelta(day) for day in range((plan.data_date - plan.start).days - 1)]
    days = [day for day in past if is_working_day(plan, activity.calendar, day)]
    if not days:
        return
    activity.actual_start = random.choice(days)
    if activity.cost and random.random() < 0.6:
        activity.actual_cost = 100 * random.randint(1, 30)
    if not activity.duration:
        activity.actual_finish = activity.actual_start
        return
    if random.random() < 0.4:
        activity.actual_finish = random.choice(days[days.index(activity.actual_start) :])
        return
    # Only a percentage that leaves whole days, since Recompute may round the rest up.
    if activity.duration % 2 == 0 and random.random() < 0.4:
        activity.percent_complete = 50
    else:
        activity.remaining = random.randint(1, int(activity.duration))
    if random.random() < 0.4:
        activity.physical_percent = random.choice([0, 10, 40, 90])
    if activity.constraint is None and random.random() < 0.1:
        activity.constraint = "resume no earlier than"
        activity.constraint_day = plan.data_date + timedelta(random.randint(1, 5))
