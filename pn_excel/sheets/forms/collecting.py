"""Collect returned forms: from their cells to the progress and the remarks that the plan gets."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from pn_excel.cells.text import as_text
from pn_excel.plan import Activity, Place, Plan, limits
from pn_excel.plan.dates import day_of, latest
from pn_excel.plan.progress import Progress
from pn_excel.sheets.forms.answers import Answer, AnswerReader
from pn_excel.sheets.forms.codes import Stamp
from pn_excel.sheets.forms.dates import Period
from pn_excel.sheets.forms.matching import Match, Matcher, Timeline, allows_period
from pn_excel.sheets.forms.merging import Assume, Claim, claim_of, merged
from pn_excel.sheets.forms.returned import Form
from pn_excel.sheets.forms.review import Review
from pn_excel.sheets.forms.words import speaks_of_progress

# Is given the progress that is known so far, by ID, and tells which dates to assume for other work.
Planned = Callable[[Mapping[str, Progress]], Assume]

# A date may be reported this long after the plan should have had it.
_BELATED = timedelta(days=14)
# A form whose last date is no longer ago than this is taken to be up to date.
_FRESH = timedelta(days=7)
_LONGEST_REMARK = 2_000  # characters
# One line of a cell of remarks: "2027-03-08: No crane".
_DATED_REMARK = re.compile(r"^(\d{4}-\d\d-\d\d): (.*?)\r?$", re.MULTILINE)


@dataclass
class Collection:
    """What some forms bring to a plan, by activity ID."""

    progress: dict[str, Progress] = field(default_factory=dict)
    # The work that must not be taken to have gone as planned, though its cells may be as before:
    # the site has said how much of it is left, or has said something that was left out.
    held: set[str] = field(default_factory=set)
    remarks: dict[str, list[str]] = field(default_factory=dict)  # the new ones
    remark_cells: dict[str, str] = field(default_factory=dict)  # with those that were there


class Collector:
    """Takes forms into a dated plan, and tells `review` its findings."""

    def __init__(self, plan: Plan, timeline: Timeline, review: Review) -> None:
        self._plan = plan
        self._timeline = timeline
        self._review = review
        self._matcher = Matcher(plan)
        self._answers: dict[str, list[Answer]] = defaultdict(list)  # by activity ID
        self.listed_ids: set[str] = set()  # of the work on the forms that were taken
        self.reach: date | None = None  # the day after the last of their weeks
        self._held_ids: set[str] = set()  # of the work whose rows were not allowed

    def read(self, form: Form) -> None:
        """Read a form's answers, unless it belongs to another plan or period."""
        matches_by_stamp: dict[Stamp, list[Match]] = defaultdict(list)
        without_code = []
        for match in self._matcher.matches(form):
            if match.code:
                matches_by_stamp[match.code.stamp].append(match)
            else:
                without_code.append(match)
        if not matches_by_stamp and not self._allows_no_codes(form):
            return
        for place in form.unread_columns():
            self._review.note("form_column_unread", place)
        # There is more than one stamp if rows were pasted in from another form.
        for stamp, matches in matches_by_stamp.items():
            if not self._read_stamped(form, stamp, matches):
                return
        reader = AnswerReader(form, self._period(next(iter(matches_by_stamp), None)))
        answers = self._answers_in(without_code, reader)
        self._take(without_code, answers, is_on_form=not matches_by_stamp)

    def _allows_no_codes(self, form: Form) -> bool:
        """Ask about a table with no codes, unless it is the empty form of weeks with no work."""
        if not any(line.is_answered for line in form.lines):
            return True
        return self._review.allows("form_has_no_codes", Place(form.name))

    def _read_stamped(self, form: Form, stamp: Stamp, matches: Sequence[Match]) -> bool:
        """Read the rows that were made together. Returns whether they could be taken."""
        place = Place(form.name)
        is_ours = self._matcher.is_this_plans(stamp, matches)
        if not is_ours and not self._review.allows("form_of_other_plan", place):
            return False
        answers = self._answers_in(matches, AnswerReader(form, self._period(stamp)))
        reported = [when for answer in answers.values() for when in answer.dates]
        if not allows_period(place, stamp, reported, self._timeline, self._review):
            return False
        self._take(matches, answers, is_on_form=True)
        self.listed_ids.update(match.activity.id for match in matches if match.activity)
        self.reach = latest([self.reach, stamp.day + timedelta(weeks=stamp.weeks)])
        self._note_old_amounts(place, answers.values(), latest(reported))
        return True

    def _note_old_amounts(self, place: Place, answers: Iterable[Answer], last: date | None) -> None:
        """Point out amounts from a form whose `last` date shows that it was filled in long ago."""
        data_date = day_of(self._timeline.data_date)
        if last is None or data_date - day_of(last) <= _FRESH:
            return
        ids = [answer.activity.id for answer in answers if answer.gives_amount]
        if ids:
            self._review.note("form_amounts_old", place, last=last, date=data_date, subjects=ids)

    def _period(self, stamp: Stamp | None) -> Period:
        """The days from before the plan's last news to the end of the form's weeks."""
        assert self._plan.start is not None
        last = day_of(self._timeline.data_date)
        first = day_of(latest(self._plan.actual_dates) or self._plan.start)
        if stamp:
            first = min(first, stamp.day)
            last = max(last, stamp.day + timedelta(weeks=stamp.weeks))
        return Period(first - _BELATED, last)

    @staticmethod
    def _answers_in(matches: Sequence[Match], reader: AnswerReader) -> dict[int, Answer]:
        """Read the filled rows that have an activity, by row."""
        return {
            match.line.row: reader.read(match)
            for match in matches
            if match.activity and match.line.is_answered
        }

    def _take(
        self, matches: Sequence[Match], answers: Mapping[int, Answer], is_on_form: bool
    ) -> None:
        """Keep each answer that says something. Unless `is_on_form`, the site added these rows."""
        for match in matches:
            answer = answers.get(match.line.row)
            if answer is None:
                self._mention(match)
            elif answer.reports_progress or answer.remark:
                if self._allows_row(match, answer.activity, is_on_form):
                    self._answers[answer.activity.id].append(answer)
                else:
                    self._held_ids.add(answer.activity.id)

    def _mention(self, match: Match) -> None:
        """Quote a row that has no activity, if the site wrote anything in it."""
        line = match.line
        if match.activity:
            return
        if match.has_news and (line.id or line.reports_progress):
            self._review.fault("form_unknown_row", line.place("id"), texts=line.texts)
        elif match.code is None:
            self._review.note("form_loose_text", line.place("id"), texts=line.texts)

    def _allows_row(self, match: Match, activity: Activity, is_on_form: bool) -> bool:
        """Ask about a row that was added, or whose ID now stands for quite other work."""
        place = match.line.place("id")
        values = {"id": match.line.id, "activity": activity.label}
        if not is_on_form:
            return self._review.allows("form_row_added", place, **values)
        if match.code is None or self._matcher.is_unchanged(match):
            return True
        if not self._matcher.has_like_name(match):
            name = as_text(match.line.cell("name"))
            return self._review.allows("form_row_other_work", place, **values, name=name)
        self._review.note("form_row_matched", place, **values)
        return True

    def latest_reported(self) -> date | None:
        """The latest new actual date that has been read, of those within their forms' weeks."""
        dates: list[date] = []
        for answers in self._answers.values():
            for answer in answers:
                period = self._period(answer.code.stamp if answer.code else None)
                dates += filter(period.holds, answer.dates)
        return latest(dates)

    def collection(self, planned: Planned, remarks_of: Callable[[Activity], str]) -> Collection:
        """Merge the answers that were read with the plan, which must have a data date.

        `remarks_of` gives an activity's remarks so far.
        """
        collection = Collection(held=set(self._held_ids))
        claims = []
        for answers in self._answers.values():
            self._add_remarks(collection, answers, remarks_of(answers[0].activity))
            reporting = [answer for answer in answers if answer.reports_progress]
            if not reporting:
                continue
            if claim := claim_of(reporting, self._review):
                claims.append(claim)
            else:
                collection.held.add(reporting[0].activity.id)

        # A date that must be assumed depends on the dates that were given for other work.
        undated = [claim for claim in claims if claim.missing_dates]
        self._merge([claim for claim in claims if not claim.missing_dates], None, collection)
        if undated:
            self._merge(undated, planned(collection.progress), collection)
        return collection

    def _merge(
        self, claims: Sequence[Claim], assume: Assume | None, collection: Collection
    ) -> None:
        for claim in claims:
            activity_id = claim.activity.id
            progress = merged(claim, self._plan, assume, self._review)
            if progress is not None:
                collection.progress[activity_id] = progress
            if progress is None or claim.says_what_is_left:
                collection.held.add(activity_id)

    def _add_remarks(self, collection: Collection, answers: Sequence[Answer], cell: str) -> None:
        """Put each new remark at the top of an activity's cell, with the data date before it."""
        activity = answers[0].activity
        today = day_of(self._timeline.data_date)
        for answer in answers:
            remark = answer.remark[:_LONGEST_REMARK].strip()
            made = answer.code.stamp.day if answer.code else today
            if not remark or _has_remark(cell, remark, made, today):
                continue
            place = answer.line.place("remarks")
            longer_cell = f"{today}: {remark}\n{cell}".strip()
            if len(longer_cell) > limits.CELL_CHARACTERS:
                self._review.fault("form_remarks_full", place, activity=activity.label)
                continue
            if len(answer.remark) > _LONGEST_REMARK:
                self._review.note("form_remark_cut", place, limit=_LONGEST_REMARK)
            if not answer.reports_progress and speaks_of_progress(remark):
                self._review.note("form_remark_only", place, activity=activity.label)
                collection.held.add(activity.id)
            cell = longer_cell
            collection.remarks.setdefault(activity.id, []).append(remark)
            collection.remark_cells[activity.id] = cell


def _has_remark(cell: str, remark: str, made: date, today: date) -> bool:
    """Whether a remark was taken in since its form was made. The same words before that are not."""
    for day, text in _DATED_REMARK.findall(cell):
        if text == remark and (day == str(today) or day > str(made)):
            return True
    return False
