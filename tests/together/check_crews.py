"""Checks that each crew does one thing at a time, and waits only as its rule allows."""

from collections.abc import Iterator
from itertools import pairwise

from tests.together.answers import Finding, dates_by_id, is_named, warnings
from tests.together.typed import TypedPlan
from tests.together.working_time import shown, working_minutes


def check_order(plan: TypedPlan, answer: dict) -> Iterator[Finding]:
    """A crew's open work follows its rows, with no gap if it never waits, or a warning says why."""
    if not plan.crews:
        return
    dates = dates_by_id(plan, answer)
    messages = warnings(answer)
    for crew in {activity.crew for activity in plan.activities} - {None}:
        work = [row for row in plan.activities if row.crew == crew and not row.actual_finish]
        # A crew that a fixed date takes out of turn may be at that work during a gap.
        may_have_gaps = is_named(messages, crew, "waits") or is_named(messages, crew, "fixed date")
        for earlier, later in pairwise(work):
            finish = dates[earlier.id].finish
            start = dates[later.id].resumes
            gap = working_minutes(plan, later.calendar, finish, start)
            detail = f"{earlier.id} ends {shown(plan, finish)}"
            detail += f", and {later.id} starts {shown(plan, start)}"
            if gap < 0 and not is_named(messages, crew, earlier.id, later.id):
                yield Finding("a crew is in two places", detail)
            if gap > 0 and plan.crews == "never wait" and not may_have_gaps:
                yield Finding("a crew that never waits does", detail)


def check_waiting_least(may_wait: dict, wait_least: dict) -> Iterator[Finding]:
    """Putting crews off costs no time, and misses no more dates."""
    if wait_least["duration"] != may_wait["duration"]:
        detail = f"{wait_least['duration']} days, against {may_wait['duration']}"
        yield Finding("waiting least moves the finish", detail)
    if added := set(warnings(wait_least)) - set(warnings(may_wait)):
        # Work that is put off may meet other work, and need levelling.
        unfair = [message for message in added if "Crane" not in message and "Gang" not in message]
        if unfair:
            yield Finding("waiting least brings a warning", " ".join(unfair))
