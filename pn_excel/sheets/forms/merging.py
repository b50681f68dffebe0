"""Merge what the forms say of one activity with its cells in the plan.

The merge is three-way. A row's code tells what the plan said when the form went out, so a cell
that the planner has changed since is never overwritten unasked. An activity's answers are taken or
left out together, since half of them could mean something else.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from pn_excel.plan import Activity, Length, Place, Plan, as_span
from pn_excel.plan.dates import day_of, is_after, is_on_later_day
from pn_excel.plan.progress import Progress
from pn_excel.sheets.forms.answers import Answer
from pn_excel.sheets.forms.codes import left_digest, start_digest
from pn_excel.sheets.forms.columns import PROGRESS_KEYS, TITLES
from pn_excel.sheets.forms.review import Review

# Is given an ID, an actual start and an actual finish, and fills in whichever of the two is None.
Assume = Callable[[str, date | None, date | None], tuple[date, date]]

_NOTHING = "–"


class Said(NamedTuple):
    """One value, and the row that gave it."""

    value: date | Length
    answer: Answer


@dataclass
class Claim:
    """All that the forms say of one activity, in which they agree."""

    activity: Activity
    answers: Sequence[Answer]
    values: dict[str, Said]  # by column key

    @property
    def is_milestone(self) -> bool:
        """Whether a single date says all there is to say of the activity."""
        return not as_span(self.activity.duration).amount and not self.activity.remaining

    @property
    def says_finished(self) -> bool:
        """Whether the work is reported as done, with or without a date."""
        return any(answer.says_finished for answer in self.answers)

    @property
    def says_started(self) -> bool:
        """Whether the answers show that the work has begun."""
        if self.says_finished or "percent_complete" in self.values:
            return True
        return any(answer.says_started for answer in self.answers)

    @property
    def says_what_is_left(self) -> bool:
        """Whether the answers give an amount, or say that all of the work is still to do."""
        return any(answer.gives_amount or answer.says_not_started for answer in self.answers)

    @property
    def remaining(self) -> Length | None:
        """The Remaining that is reported, if any."""
        said = self.values.get("remaining")
        return said.value if said and not isinstance(said.value, date) else None

    @property
    def percent(self) -> float | None:
        """The percentage that is reported, if any."""
        said = self.values.get("percent_complete")
        return said.value if said and isinstance(said.value, int | float) else None

    def actual(self, key: str) -> date | None:
        """The actual date that is reported, or else the one in the plan."""
        value = self.values[key].value if key in self.values else getattr(self.activity, key)
        return value if isinstance(value, date) else None

    @property
    def missing_dates(self) -> list[str]:
        """The keys of the actual dates that the answers imply, and that nobody has given."""
        start = self.actual("actual_start")
        finish = self.actual("actual_finish")
        if self.is_milestone:
            is_missing = self.says_started and not start and not finish
            return ["actual_finish"] if is_missing else []
        missing = []
        if self.says_started and not start:
            missing.append("actual_start")
        if self.says_finished and not finish:
            missing.append("actual_finish")
        return missing

    def place(self, key: str) -> Place:
        """Say where a value was given, or else where it could have been."""
        answer = self.values[key].answer if key in self.values else self.answers[0]
        return answer.line.place(key)


def claim_of(answers: Sequence[Answer], review: Review) -> Claim | None:
    """Put together the answers for one activity. Gives None if they are faulty or disagree."""
    faults = [fault for answer in answers for fault in answer.faults]
    if faults:
        review.left_out += faults
        return None
    claim = Claim(answers[0].activity, answers, {})
    for key in PROGRESS_KEYS:
        sayings = [Said(answer.values[key], answer) for answer in answers if key in answer.values]
        if not sayings:
            continue
        claim.values[key] = sayings[0]
        for other in sayings[1:]:
            if not _is_same(other.value, sayings[0].value):
                _report_disagreement(key, sayings[0], other, review)
                return None
    if _denies_start(claim, review) or _contradicts_itself(claim, review):
        return None
    return claim


def _is_same(first: date | Length | None, second: date | Length | None) -> bool:
    """Whether two values agree. Dates do if they are on one day, and 2 agrees with 2d."""
    if first is None or second is None:
        return first is second
    if isinstance(first, date) and isinstance(second, date):
        return day_of(first) == day_of(second)
    if isinstance(first, date) or isinstance(second, date):
        return False
    return as_span(first) == as_span(second)


def _report_disagreement(key: str, first: Said, second: Said, review: Review) -> None:
    review.fault(
        "forms_disagree",
        second.answer.line.place(key),
        activity=first.answer.activity.label,
        title=TITLES[key],
        value=second.value,
        other=first.value,
        where=str(first.answer.line.place(key)),
    )


def _denies_start(claim: Claim, review: Review) -> bool:
    """Report an answer that work has not started, where the plan or another answer says it has."""
    denials = [answer for answer in claim.answers if answer.says_not_started]
    if not denials or not (claim.says_started or claim.actual("actual_start")):
        return False
    place = denials[0].line.place("actual_start")
    review.fault("form_started_and_not", place, activity=claim.activity.label)
    return True


def _contradicts_itself(claim: Claim, review: Review) -> bool:
    """Report work that is said to be finished, or is a milestone, and yet to have some left."""
    key = next((key for key in ("remaining", "percent_complete") if key in claim.values), None)
    if key is None:
        return False
    label = claim.activity.label
    if claim.is_milestone:
        review.fault("form_milestone_in_part", claim.place(key), activity=label)
        return True
    finished = [answer for answer in claim.answers if answer.says_finished]
    if finished:
        where = str(finished[0].line.place("actual_finish"))
        review.fault("form_finished_and_not", claim.place(key), activity=label, where=where)
    return bool(finished)


def merged(claim: Claim, plan: Plan, assume: Assume | None, review: Review) -> Progress | None:
    """Give an activity's progress with a claim taken in, or None if that is left out.

    `assume` is needed if the claim has `missing_dates`.
    """
    if not _allows_dates(claim, plan, review):
        return None
    present = Progress.of(claim.activity)
    start, finish = _dates(claim, assume)
    progress = _with_amounts(claim, present._replace(actual_start=start, actual_finish=finish))
    if progress == present:
        return present

    if start and progress.actual_finish and is_after(start, progress.actual_finish):
        place = claim.place("actual_finish")
        review.fault("finish_before_start", place, activity=claim.activity.label)
        return None
    if not _allows_changes(claim, progress, review):
        return None
    _note_assumptions(claim, progress, review)
    return progress


def _note_assumptions(claim: Claim, progress: Progress, review: Review) -> None:
    """Say how the answers were read, now that they are known to change something."""
    label = claim.activity.label
    for answer in claim.answers:
        review.notes += answer.notes
    for key in claim.missing_dates:
        values = {"activity": label, "title": TITLES[key], "date": getattr(progress, key)}
        review.note("form_date_assumed", claim.place(key), **values)
    if claim.remaining and not progress.actual_start:
        review.note("form_remaining_unstarted", claim.place("remaining"), activity=label)


def _allows_dates(claim: Claim, plan: Plan, review: Review) -> bool:
    """Check each new actual date against the data date and the project start."""
    assert plan.data_date is not None and plan.start is not None
    for key, (when, answer) in claim.values.items():
        if not isinstance(when, date) or _is_same(when, getattr(claim.activity, key)):
            continue
        place = claim.place(key)
        values = {"activity": claim.activity.label, "value": when}
        other = answer.swaps.get(key)
        if is_on_later_day(when, plan.data_date):
            problem_key = "form_swapped_after_data_date" if other else "form_after_data_date"
            review.fault(problem_key, place, **values, date=day_of(plan.data_date), other=other)
            return False
        if other:
            is_allowed = review.allows("form_date_swapped", place, **values, other=other)
        elif is_on_later_day(plan.start, when):
            is_allowed = review.allows("form_before_start", place, **values, date=plan.start)
        else:
            is_allowed = True
        if not is_allowed:
            return False
    return True


def _dates(claim: Claim, assume: Assume | None) -> tuple[date | None, date | None]:
    """The actual start and finish: as reported, or as in the plan, or else as assumed."""
    start = claim.actual("actual_start")
    finish = claim.actual("actual_finish")
    if assume and claim.missing_dates:
        assumed_start, assumed_finish = assume(claim.activity.id, start, finish)
        if "actual_start" in claim.missing_dates:
            start = assumed_start
        if "actual_finish" in claim.missing_dates:
            finish = assumed_finish
    if claim.is_milestone and start and finish and len(claim.values) == 1:
        (key,) = claim.values
        start = finish = claim.actual(key)  # a milestone's two dates must go on being one
    return start, finish


def _with_amounts(claim: Claim, progress: Progress) -> Progress:
    """Put in what is left of the work, and clear what would overrule or contradict that."""
    activity = claim.activity
    if progress.actual_finish and not activity.actual_finish:
        return progress.finished_on(progress.actual_finish)
    if claim.remaining is not None or claim.percent is not None:
        return _with_work_left(claim, progress)
    # An import fills in Remaining for all work. Once work has begun that is out of date.
    has_just_begun = progress.actual_start and not activity.actual_start
    if has_just_begun and _is_same(activity.remaining, activity.duration):
        return progress._replace(remaining=None)
    return progress


def _with_work_left(claim: Claim, progress: Progress) -> Progress:
    """Put in the Remaining or the percentage that is reported, or both."""
    remaining = claim.remaining
    if _is_same(remaining, progress.remaining):
        remaining = progress.remaining  # as the planner spelled it
    percent = claim.percent
    progress = progress._replace(actual_finish=None, remaining=remaining, percent_complete=percent)
    if percent is None or progress.physical_percent is None:
        return progress
    # This work earns by what is really done, which is what the site's percentage measures.
    progress = progress._replace(physical_percent=percent)
    if remaining is None:
        return progress
    return progress._replace(percent_complete=None)


def _allows_changes(claim: Claim, progress: Progress, review: Review) -> bool:
    """Ask before an actual date is changed, or anything that the planner has typed since."""
    activity = claim.activity
    present = Progress.of(activity)
    for key in ("actual_start", "actual_finish"):
        old = getattr(present, key)
        new = getattr(progress, key)
        if old and new != old:
            values = {"title": TITLES[key], "value": new or _NOTHING, "other": old}
            return review.allows(
                "form_changes_actual", claim.place(key), activity=activity.label, **values
            )
    if _overwrites_edit(claim, progress):
        key = next(iter(claim.values), "actual_finish")
        return review.allows("form_edited_since", claim.place(key), activity=activity.label)
    return True


def _overwrites_edit(claim: Claim, progress: Progress) -> bool:
    """Whether new progress would change a cell that is no longer as it was when a form went out.

    A row with no code remembers nothing, and is taken to have gone out with all cells empty.
    """
    present = Progress.of(claim.activity)
    changes_start = progress.actual_start != present.actual_start
    changes_left = left_digest(progress) != left_digest(present)
    for answer in claim.answers:
        start_then = answer.code.start if answer.code else start_digest(None)
        left_then = answer.code.left if answer.code else left_digest(Progress())
        if changes_start and start_then != start_digest(present.actual_start):
            return True
        if changes_left and left_then != left_digest(present):
            return True
    return False
