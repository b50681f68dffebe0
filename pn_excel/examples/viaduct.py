"""A viaduct of twelve spans, seven weeks into the work. The job is invented.

The same seven steps are repeated at each span, as Repeat would leave them. The work is going
more slowly than the baseline allowed, and the water main is in the way of one pier.
"""

from dataclasses import replace
from datetime import date, datetime, time
from typing import NamedTuple

from pn_excel.plan import Activity, Calendar, Constraint, Heading, Plan, Relation
from pn_excel.plan.locations import Location
from pn_excel.plan.quantities import days_for_quantity

_START = date(2027, 3, 1)
_DATA_DATE = date(2027, 4, 19)
_FIRST_CHAINAGE = 1200
_SPAN_LENGTH = 40
_WHOLE_LENGTH = "1+200 to 1+680"
_PLANNED_OUTPUT = 1.15  # times what is being achieved


class _Step(NamedTuple):
    """A piece of work that each span has. Several crews take the spans in turn."""

    id: str
    name: str
    crews: tuple[str, ...]
    unit: str
    output_per_day: float
    quantities: tuple[float, ...]  # at each span


# The ground is worst, and the piers are tallest, in the middle of the valley.
_PILES = (10, 10, 12, 12, 14, 14, 14, 14, 12, 12, 10, 10)
_PIER_HEIGHTS = (9, 9, 10, 11, 12, 13, 13, 12, 11, 10, 9, 9)
_STEPS = (
    _Step("PIL", "Bore piles", ("Piling 1", "Piling 2"), "piles", 1, _PILES),
    _Step("CAP", "Cast pile cap", ("Pile caps",), "m3", 20, (140,) * 12),
    _Step("PIER", "Raise pier", ("Piers",), "m", 1.25, _PIER_HEIGHTS),
    _Step("BRG", "Set bearings", ("Bearings",), "no.", 1, (4,) * 12),
    _Step("DECK", "Cast deck", ("Decks",), "m2", 48, (480,) * 12),
)
_CURING_DAYS = 5
_PARAPETS = _Step("PAR", "Fix parapets", ("Parapets",), "m", 20, (80,) * 12)


def locations() -> list[Location]:
    """The twelve spans."""
    spans = []
    for index in range(len(_PILES)):
        start = _FIRST_CHAINAGE + index * _SPAN_LENGTH
        spans.append(Location(f"Span {index + 1}", start, start + _SPAN_LENGTH))
    return spans


def _measured(step: _Step, number: int) -> Activity:
    """One step at the span with this number."""
    quantity = step.quantities[number - 1]
    return Activity(
        f"{step.id}_{number}",
        days_for_quantity(quantity, step.output_per_day, True),
        step.name,
        quantity=quantity,
        unit=step.unit,
        output_per_day=step.output_per_day,
        is_duration_from_quantity=True,
        crew=step.crews[(number - 1) % len(step.crews)],
    )


def _span(number: int) -> tuple[list[Activity], list[Relation]]:
    work = [_measured(step, number) for step in _STEPS]
    work += [Activity(f"CURE_{number}", _CURING_DAYS, "Cure deck"), _measured(_PARAPETS, number)]
    piles, cap, pier, bearings, deck, cure, parapets = (activity.id for activity in work)
    relations = [
        Relation(piles, cap),
        Relation(cap, pier, "FS", 2),
        Relation(pier, bearings, "FS", 5),
        Relation(bearings, deck),
        Relation(deck, cure, "FS", 0, 0),
        Relation(cure, parapets),
    ]
    branch = (str(number + 1),)
    placed = [replace(activity, location=f"Span {number}", wbs=branch) for activity in work]
    return placed, relations


def _planned() -> Plan:
    """The job with no progress, at the outputs that are being achieved."""
    last = len(_PILES)
    permit = (Constraint("start no earlier than", date(2027, 7, 5)),)
    activities = [
        Activity("ROAD", 12, "Build haul road", wbs=("1",), location=_WHOLE_LENGTH),
        Activity(
            "MAIN", 20, "Divert water main", wbs=("1",), location="Span 9", constraints=permit
        ),
    ]
    headings = [Heading(("1",), "Enabling works")]
    relations = [Relation("ROAD", "MAIN"), Relation("MAIN", "DECK_9")]
    relations += [Relation("ROAD", first, "SS", 4) for first in ("PIL_1", "PIL_2")]
    for number in range(1, last + 1):
        work, links = _span(number)
        activities += work
        relations += links
        headings.append(Heading((str(number + 1),), f"Span {number}"))
    finishes = (str(last + 2),)
    headings.append(Heading(finishes, "Finishes"))
    activities += [
        Activity("SURF", 12, "Lay surfacing", wbs=finishes, location="1+680 to 1+200"),
        Activity("OPEN", 0, "Open to traffic", wbs=finishes, location="1+200"),
    ]
    relations += [Relation(f"PAR_{last}", "SURF"), Relation("SURF", "OPEN")]
    return Plan(
        activities,
        relations,
        name="Holme Valley viaduct",
        start=_START,
        calendars=[Calendar()],
        headings=headings,
        crews="wait least",
        round_durations_up=True,
    )


def _with_planned_output(activity: Activity) -> Activity:
    if activity.quantity is None or activity.output_per_day is None:
        return activity
    output = activity.output_per_day * _PLANNED_OUTPUT
    duration = days_for_quantity(activity.quantity, output, True)
    return replace(activity, duration=duration, output_per_day=output)


def plan() -> Plan:
    """The job at the data date, with its baseline."""
    from pn_excel.engine.solve import solve  # Pyomo is slow to load

    job = _planned()
    hoped = solve(replace(job, activities=list(map(_with_planned_output, job.activities))))
    baseline = {}
    for scheduled in hoped.activities:
        assert scheduled.early_start and scheduled.early_finish
        baseline[scheduled.id] = (scheduled.early_start, scheduled.early_finish)

    schedule = solve(job)
    now = datetime.combine(_DATA_DATE, time.min)
    activities = []
    for activity in job.activities:
        scheduled = schedule[activity.id]
        start, finish = scheduled.early_start, scheduled.early_finish
        assert start and finish
        if finish <= now:
            activity = replace(activity, actual_start=start.date(), actual_finish=finish.date())
        elif start < now:
            remaining = scheduled.ef - schedule.day_number(_DATA_DATE)
            activity = replace(activity, actual_start=start.date(), remaining=remaining)
        activities.append(activity)
    return replace(job, activities=activities, baseline=baseline, data_date=_DATA_DATE)
