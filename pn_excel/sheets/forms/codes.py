"""The code on each row of a form, by which the form remembers what it was made from.

It is plain text in a visible cell, since that alone survives sorting and every program's saving.
It holds digests, and so gives nothing away. A stamp is the part that all rows of a form share.
"""

import re
from datetime import date
from typing import NamedTuple

from pn_excel.plan import Activity, Plan, as_span
from pn_excel.plan.dates import day_of
from pn_excel.plan.fingerprint import hash_of
from pn_excel.plan.progress import Progress

_CODE = re.compile(
    r"""
    pn1 - (?P<day>[12]\d{7}) - (?P<weeks>\d{1,2}) (?P<state>[co]) - (?P<plan>[0-9a-f]{6})
    - (?P<id>[0-9a-f]{10}) (?P<name>[0-9a-f]{8}) (?P<start>[0-9a-f]{5}) (?P<left>[0-9a-f]{5})
    """,
    re.VERBOSE,
)


class Stamp(NamedTuple):
    """Which plan a form was made from, and when."""

    day: date  # the plan's data date, or with none its start
    weeks: int
    was_closed: bool  # whether the period that ends on that day had been closed
    plan: str  # a digest


class Code(NamedTuple):
    """What one row remembers, as digests."""

    stamp: Stamp
    id: str
    name: str
    start: str  # of the day of the actual start
    left: str  # of Remaining and the percentages

    @classmethod
    def of(cls, stamp: Stamp, activity: Activity, shown_name: str) -> "Code":
        """Make the code for an activity, which the form calls `shown_name`."""
        return cls(
            stamp,
            id_digest(activity.id),
            name_digest(shown_name),
            start_digest(activity.actual_start),
            left_digest(Progress.of(activity)),
        )

    @classmethod
    def from_text(cls, text: str) -> "Code | None":
        """Read what `to_text` wrote, or give None for any other text."""
        parts = _CODE.fullmatch(text.strip().lower())
        if parts is None:
            return None
        try:
            day = date.fromisoformat(parts["day"])
        except ValueError:
            return None
        stamp = Stamp(day, int(parts["weeks"]), parts["state"] == "c", parts["plan"])
        return cls(stamp, parts["id"], parts["name"], parts["start"], parts["left"])

    def to_text(self) -> str:
        """Write the code so that no spreadsheet takes it for a number or a date."""
        day, weeks, was_closed, plan = self.stamp
        state = "c" if was_closed else "o"
        return f"pn1-{day:%Y%m%d}-{weeks}{state}-{plan}-{self.id}{self.name}{self.start}{self.left}"


def plan_digest(plan: Plan) -> str:
    """Digest what tells one job from another with the same activities: its name and its start."""
    start = day_of(plan.start) if plan.start else None
    return hash_of(f"{plan.name}|{start}")[:6]


def id_digest(activity_id: str) -> str:
    """Digest an ID."""
    return hash_of(activity_id)[:10]


def name_digest(name: str) -> str:
    """Digest a name, whatever its case and spacing."""
    return hash_of("".join(name.casefold().split()))[:8]


def start_digest(actual_start: date | None) -> str:
    """Digest the day of an actual start, or the lack of one."""
    day = day_of(actual_start) if actual_start else None
    return hash_of(str(day))[:5]


def left_digest(progress: Progress) -> str:
    """Digest the cells that say how much work is left."""
    remaining = None if progress.remaining is None else as_span(progress.remaining)
    percents = [f"{progress.percent_complete or 0:g}", f"{progress.physical_percent or 0:g}"]
    return hash_of(f"{remaining}|{percents}")[:5]
