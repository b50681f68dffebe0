"""Checks the answer of `why` against what was typed, and against the dates of `solve`."""

from collections.abc import Iterator
from itertools import pairwise

from tests.together.answers import Dates, Finding, dates_by_id
from tests.together.typed import Activity, Link, TypedPlan
from tests.together.working_time import day_minutes, midnight, working_minutes


def check_chains(plan: TypedPlan, answer: dict, why: dict) -> Iterator[Finding]:
    """Each chain is unbroken, and all that it names was typed and leaves no slack."""
    dates = dates_by_id(plan, answer)
    if not why["chain"]:
        yield Finding("nothing drives an activity", why["id"])
    for chain in (why["chain"], why["finish_chain"]):
        for step, earlier in pairwise(chain):
            if step["drivers"][0]["from"] != earlier["id"]:
                yield Finding("a chain is broken", why["sentence"])
        for step in chain:
            (activity,) = plan.members(step["id"])
            for driver in step["drivers"]:
                if fault := _fault_of(plan, activity, driver, dates):
                    yield Finding(fault, f"{activity.id}: {driver}")


def _fault_of(
    plan: TypedPlan, activity: Activity, driver: dict, dates: dict[str, Dates]
) -> str | None:
    kind = driver["kind"]
    if driver["crew"]:
        return None if driver["crew"] == activity.crew else "another crew drives an activity"
    if kind in ("link", "maximum lag"):
        return _fault_of_link(plan, driver, dates)
    if kind == "resource" and all(need.resource != driver["resource"] for need in activity.needs):
        return "work waits for a resource that it does not need"
    if kind.startswith("actual") and not (activity.actual_start or activity.actual_finish):
        return "an actual date that was not typed drives"
    if kind == "data date" and not (activity.actual_finish or activity.is_level_of_effort):
        resumes = dates[activity.id].resumes
        if working_minutes(plan, activity.calendar, midnight(plan.data_date), resumes) > 0:
            return "work that the data date drives starts after it"
    return None


def _fault_of_link(plan: TypedPlan, driver: dict, dates: dict[str, Dates]) -> str | None:
    relation = driver["relation"]
    (predecessor,) = plan.members(relation["predecessor"])
    (successor,) = plan.members(relation["successor"])
    links = [
        link
        for link in plan.links
        if link.type == relation["type"]
        and predecessor in plan.members(link.predecessor)
        and successor in plan.members(link.successor)
    ]
    if not links:
        return "a link that was not typed drives"
    if not _is_simple(plan, predecessor, successor, links):
        return None
    before, after = dates[predecessor.id], dates[successor.id]
    since = before.start if relation["type"][0] == "S" else before.finish
    until = after.start if relation["type"][1] == "S" else after.finish
    days = working_minutes(plan, successor.calendar, since, until) / day_minutes(
        plan, successor.calendar
    )
    lag = relation["min_lag" if driver["kind"] == "link" else "max_lag"]
    if abs(days - lag) > 0.01:
        return "a link that drives has slack"
    return None


def _is_simple(
    plan: TypedPlan, predecessor: Activity, successor: Activity, links: list[Link]
) -> bool:
    """Whether a gap is plain subtraction: between work to come, all on the project's calendar."""
    for activity in (predecessor, successor):
        if activity.actual_start or activity.actual_finish or activity.is_level_of_effort:
            return False
        if activity.calendar not in (None, *plan.calendars[:1]):
            return False
    return not any(link.is_elapsed for link in links)
