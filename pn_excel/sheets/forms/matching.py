"""Find the activity of each row of a form, and check that the form belongs to this plan and period.

A row is known by its ID and its name together, since either may have changed in the plan.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from difflib import SequenceMatcher
from typing import NamedTuple

from pn_excel.cells.text import as_text, is_nothing
from pn_excel.plan import Activity, Place, Plan
from pn_excel.plan.dates import day_of
from pn_excel.sheets.forms.codes import (
    Code,
    Stamp,
    id_digest,
    name_digest,
    plan_digest,
    start_digest,
)
from pn_excel.sheets.forms.columns import ANSWER_KEYS, shown_names
from pn_excel.sheets.forms.returned import Form, Line
from pn_excel.sheets.forms.review import Review

# A form is another plan's unless more than this share of its rows name work of this one.
_LEAST_SHARE_KNOWN = 1 / 3
_LEAST_LIKENESS = 0.7  # of a reworded name to the old one, by difflib's measure
_LONGEST_PERIOD_WEEKS = 7  # between two updates, of which the later may be a late monthly one
# The keys of the doubts about a form that is of an earlier period.
OLD_FORM_KEYS = ("form_older", "form_period_closed")
_LONGEST_NAME = 200  # characters that are compared


class Timeline(NamedTuple):
    """How far a plan has come. The last two are None if there is none, or it is not known."""

    data_date: date  # or the project start, if it has none
    last_update: date | None  # the data date before that
    last_closed: date | None  # the data date of the last closed period


class Match(NamedTuple):
    """A row of a form, what it remembers, and its activity if the plan has it."""

    line: Line
    code: Code | None
    activity: Activity | None

    @property
    def has_news(self) -> bool:
        """Whether anything was filled in. The actual start of work under way came with the form."""
        came_with_start = self.code is not None and self.code.start != start_digest(None)
        filled = [key for key in ANSWER_KEYS if not is_nothing(self.line.cell(key))]
        return bool(filled) and not (came_with_start and filled == ["actual_start"])


class Matcher:
    """The activities of a plan, by the digests that a form knows them by."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        names = shown_names(plan)
        self._name_digests = {key: name_digest(name) for key, name in names.items()}
        self._by_id = {id_digest(activity.id): activity for activity in plan.activities}
        self._by_name = defaultdict(list)
        for activity in plan.activities:
            if activity.name:
                self._by_name[self._name_digests[activity.id]].append(activity)

    def matches(self, form: Form) -> list[Match]:
        """Match each row of a form."""
        codes = {code.id: code for line in form.lines if (code := line.code)}
        matches = []
        for line in form.lines:
            # By ID, since a sort of some columns alone leaves the codes in their old rows.
            code = line.code if self._is_own_code(line) else codes.get(id_digest(line.id))
            activity = self._activity_of(code) if code else self._by_id.get(id_digest(line.id))
            matches.append(Match(line, code, activity))
        return matches

    def _is_own_code(self, line: Line) -> bool:
        """Whether a row's code is for its ID, which may have become a number or a date."""
        code = line.code
        if code is None:
            return False
        if code.id == id_digest(line.id) or not line.id or isinstance(line.cell("id"), date):
            return True
        activity = self._by_id.get(code.id)
        return activity is not None and _is_same_number(activity.id, line.id)

    def _activity_of(self, code: Code) -> Activity | None:
        """Find a code's activity. The name wins, since IDs shift when rows are renumbered."""
        same_id = self._by_id.get(code.id)
        same_name = self._by_name.get(code.name, [])
        if not same_name or same_id in same_name:
            return same_id
        if len(same_name) == 1:
            return same_name[0]
        return None

    def has_same_name(self, match: Match) -> bool:
        """Whether a row's activity is still called what the form called it."""
        if match.code is None or match.activity is None:
            return False
        return self._name_digests[match.activity.id] == match.code.name

    def has_like_name(self, match: Match) -> bool:
        """Whether a row's activity is called the same as on the form, or was merely reworded."""
        if match.activity is None:
            return False
        if self.has_same_name(match):
            return True
        then = as_text(match.line.cell("name"))[:_LONGEST_NAME].casefold()
        now = match.activity.name[:_LONGEST_NAME].casefold()
        if then and now and (then in now or now in then):
            return True
        return SequenceMatcher(a=then, b=now).ratio() >= _LEAST_LIKENESS

    def is_unchanged(self, match: Match) -> bool:
        """Whether a row's activity still has both the ID and the name that the form gave it."""
        if match.code is None or match.activity is None:
            return False
        return self.has_same_name(match) and match.code.id == id_digest(match.activity.id)

    def is_this_plans(self, stamp: Stamp, matches: Sequence[Match]) -> bool:
        """Whether the rows with one stamp were made from this plan."""
        known = sum(map(self.has_same_name, matches))
        return stamp.plan == plan_digest(self._plan) and known > _LEAST_SHARE_KNOWN * len(matches)


def _is_same_number(first: str, second: str) -> bool:
    try:
        return float(first) == float(second.replace(",", "."))
    except ValueError:
        return False


def allows_period(
    place: Place, stamp: Stamp, reported: Sequence[date], timeline: Timeline, review: Review
) -> bool:
    """Ask about a form that is not of the plan's period. `reported` are its new actual dates."""
    made = stamp.day
    data_date = day_of(timeline.data_date)
    if made > data_date:
        return review.allows("form_newer", place, made=made, date=data_date)
    if _is_of_closed_period(stamp, reported, timeline):
        return review.allows("form_period_closed", place, made=made, date=timeline.last_closed)
    if _is_older(stamp, reported, timeline):
        return review.allows("form_older", place, made=made, date=data_date)
    return True


def _is_of_closed_period(stamp: Stamp, reported: Sequence[date], timeline: Timeline) -> bool:
    """Whether the period that a form reports has been closed since the form was made."""
    if timeline.last_closed is None or timeline.last_closed < stamp.day:
        return False
    if timeline.last_closed > stamp.day:
        return True
    # The form's own data date was closed. It may have gone out just before, for the next period.
    is_for_next = stamp.was_closed or any(day_of(when) >= stamp.day for when in reported)
    return not is_for_next


def _is_older(stamp: Stamp, reported: Sequence[date], timeline: Timeline) -> bool:
    """Whether a form was filled in for an earlier data date than the plan's.

    A form goes out at one data date and comes back for the next, so one move of it is usual.
    """
    data_date = day_of(timeline.data_date)
    if data_date == stamp.day:
        return False
    if timeline.last_update and day_of(timeline.last_update) > stamp.day:
        return True
    latest = max([stamp.day, *map(day_of, reported)])
    return data_date - latest > timedelta(weeks=max(stamp.weeks, _LONGEST_PERIOD_WEEKS))
