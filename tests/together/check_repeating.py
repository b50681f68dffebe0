"""Checks that Repeat copies work and links but no progress, and that Flowline finds the clashes.

The plan's own rows are at the first of three bays. A copy's ID ends in _2 or _3.
"""

from collections.abc import Collection, Iterator
from itertools import combinations

from tests.together.answers import Finding
from tests.together.typed import TypedPlan

BAYS = ("Bay 1", "Bay 2", "Bay 3")
_SUFFIXES = ("_2", "_3")


def check_copies(plan: TypedPlan, ids: Collection[str], answer: dict) -> Iterator[Finding]:
    """Each copy has its model's days, none of its progress, and its links to the other models."""
    rows = {row["id"]: row for row in answer["activities"]}
    links = {
        (link["predecessor"], link["successor"], link["type"], link["min_lag"], link["max_lag"])
        for link in answer["relations"]
    }
    for suffix in _SUFFIXES:
        for activity in plan.activities:
            if activity.id not in ids or activity.is_level_of_effort:
                continue
            copy = rows.get(_copy_id(activity.id, suffix, rows))
            if not copy or (copy["duration"], copy["status"]) != (activity.duration, "not started"):
                yield Finding("a copy is not its model afresh", f"{activity.id}: {copy}")
        for link in plan.links:
            if link.predecessor not in ids or link.successor not in ids:
                continue
            lag = f"{link.min_lag}ed" if link.is_elapsed else link.min_lag
            ends = (
                _copy_id(link.predecessor, suffix, rows),
                _copy_id(link.successor, suffix, rows),
            )
            if (*ends, link.type, lag, link.max_lag) not in links:
                yield Finding("a link is not copied", str(link))


def check_clashes(plan: TypedPlan, answer: dict, flowline: dict) -> Iterator[Finding]:
    """Unbroken copies on the project's calendar clash if they share a bay and overlap in time."""
    if flowline["duration"] != answer["duration"]:
        yield Finding("flowline has another duration", str(flowline["duration"]))
    plain = {row.id for row in plan.activities if not row.calendar and not row.is_level_of_effort}
    found = {frozenset(clash["ids"]): clash["location"] for clash in flowline["clashes"]}
    for suffix, bay in zip(_SUFFIXES, BAYS[1:], strict=True):
        copies = [
            row
            for row in answer["activities"]
            if row["id"].endswith(suffix) and row["id"].removesuffix(suffix) in plain
        ]
        for one, other in combinations([row for row in copies if not row["pauses"]], 2):
            overlaps = max(one["es"], other["es"]) < min(one["ef"], other["ef"])
            if found.get(frozenset([one["id"], other["id"]])) != (bay if overlaps else None):
                yield Finding("a clash is wrong", f"{one['id']} and {other['id']}")


def _copy_id(model_id: str, suffix: str, known_ids: Collection[str]) -> str:
    """A_2, or 2_A where A has no typed duration and A_2 would make a heading of it."""
    prefixed = f"{suffix.removeprefix('_')}_{model_id}"
    return prefixed if prefixed in known_ids else model_id + suffix
