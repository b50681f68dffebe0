"""Collect: work out what returned progress forms would change in a plan."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from pn_excel.actions.forms import last_closed_day, notes_on_work_left_off
from pn_excel.actions.updating import (
    Proposal,
    Updating,
    changes_of,
    edits_of,
    present_data_date,
    schedule_if_sound,
)
from pn_excel.engine.solve import solve
from pn_excel.engine.updates.as_planned import AsPlanned
from pn_excel.engine.updates.assumed_dates import assumed_dates
from pn_excel.plan import PlanError, Problem
from pn_excel.plan.dates import day_of
from pn_excel.plan.progress import Progress, with_progress
from pn_excel.sheets.editing.recording import REMARKS_TITLE, Record, remarks_of
from pn_excel.sheets.forms.collecting import Collection, Collector
from pn_excel.sheets.forms.matching import OLD_FORM_KEYS, Timeline
from pn_excel.sheets.forms.merging import Assume
from pn_excel.sheets.forms.returned import Form
from pn_excel.sheets.forms.review import Decide, Review
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.options import titles_in
from pn_excel.sheets.reading.choices import spellings
from pn_excel.sheets.reading.own_columns import is_same_title
from pn_excel.sheets.reading.workbook import read_inputs

_WEEK = timedelta(weeks=1)


class Collected(NamedTuple):
    """What the forms would change, and what was found in them."""

    proposal: Proposal
    review: Review


def likely_data_date(cells: Cells, forms: Sequence[Form]) -> date:
    """Suggest the data date for these forms: the plan's, or whole weeks on if they report later."""
    plan = read_inputs(cells).plan
    present = present_data_date(plan)
    collector = Collector(plan, Timeline(present, None, None), Review(decide=lambda _: True))
    for form in forms:
        collector.read(form)
    reported = collector.latest_reported()
    if reported is None or day_of(reported) < present:
        # A closed period takes no more progress, so the forms must be for the next.
        return present + _WEEK if last_closed_day(cells) == present else present
    weeks = (day_of(reported) - present) // _WEEK + 1
    return present + weeks * _WEEK


def collect(updating: Updating, forms: Sequence[Form], decide: Decide) -> Collected:
    """Propose the changes that these forms bring. `decide` is asked about each doubt."""
    trusting = _collect(updating, forms, decide=lambda _: True)
    proposal, review = trusting
    if not review.doubts:
        return trusting
    is_only_old = all(doubt.key in OLD_FORM_KEYS for doubt in review.doubts)
    if is_only_old and not proposal.changes and not review.left_out:
        # The plan has all that these forms say, so their period does not matter.
        return _collect(updating, [], decide)
    return _collect(updating, forms, decide)


def _collect(updating: Updating, forms: Sequence[Form], decide: Decide) -> Collected:
    review = Review(decide)
    previous = updating.updates.previous
    last_update = previous.data_date if previous else None
    timeline = Timeline(updating.data_date, last_update, last_closed_day(updating.cells))
    collector = Collector(updating.plan, timeline, review)
    for form in forms:
        collector.read(form)
    collection = collector.collection(
        partial(_assumptions, updating), partial(remarks_of, updating.inputs.activity_rows)
    )

    changes = changes_of(updating.plan, collection.progress, collection.remarks)
    summary = updating.run.say("Collected from the forms: {count:activities}.", count=len(changes))
    edits = edits_of(updating, Record(collection.progress, collection.remark_cells))
    schedule = schedule_if_sound(with_progress(updating.plan, collection.progress))
    proposal = Proposal(updating, summary, changes, edits, schedule, list(review.notes))
    _remember_held(proposal, collection)
    proposal.problems += _notes_on_unlisted_work(updating, collector)
    if collection.remarks and _sends_remarks_out(updating):
        proposal.problems.append(Problem("form_remarks_go_out", severity="warning"))
    return Collected(proposal, review)


def _notes_on_unlisted_work(updating: Updating, collector: Collector) -> list[Problem]:
    """Name the work that fell due after the forms' weeks, of which the site was never asked."""
    if collector.reach is None or day_of(updating.data_date) <= collector.reach:
        return []
    last = updating.updates.previous or updating.guessed_update()
    run = updating.run
    return notes_on_work_left_off(run, last, collector.listed_ids, collector.reach)


def _remember_held(proposal: Proposal, collection: Collection) -> None:
    """Note in the last update which work Mark as planned must not advance."""
    updating = proposal.updating
    previous = updating.updates.previous
    if previous is None:
        return
    activities = with_progress(updating.plan, collection.progress).activities
    updated = previous.holding(work for work in activities if work.id in collection.held)
    if updated != previous:
        proposal.new_updates = updating.updates._replace(previous=updated)


def _sends_remarks_out(updating: Updating) -> bool:
    """Whether Client columns names the column of remarks."""
    titles = titles_in(updating.inputs.options.client_columns)
    return any(is_same_title(title, ours) for title in titles for ours in spellings(REMARKS_TITLE))


def _assumptions(updating: Updating, known: Mapping[str, Progress]) -> Assume:
    """Assume dates from the course that was planned, given the `known` progress of other work."""
    plan = with_progress(updating.plan, known)
    last = updating.updates.previous or updating.guessed_update()
    try:
        planned = AsPlanned(plan, solve(plan), last).schedule
    except PlanError:  # what is known conflicts with that course, so today's dates must do
        planned = updating.run.schedule
    return partial(assumed_dates, planned, updating.data_date)
