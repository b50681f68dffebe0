"""Collect: work out what returned progress forms would change in a plan."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from pn_excel.actions.forms import last_closed_day
from pn_excel.actions.updating import Proposal, Updating, changes_of, edits_of, present_data_date
from pn_excel.engine.results.schedule import last_day
from pn_excel.engine.time.clock import datetime_of, moment_of
from pn_excel.engine.updates.as_planned import AsPlanned
from pn_excel.engine.updates.work_times import WorkTimes, count_at_data_date
from pn_excel.plan import PlanError, Problem
from pn_excel.plan.dates import day_of
from pn_excel.plan.progress import Progress
from pn_excel.sheets.editing.recording import REMARKS_TITLE, remarks_of
from pn_excel.sheets.forms.collecting import Collection, Collector
from pn_excel.sheets.forms.matching import Timeline
from pn_excel.sheets.forms.merging import PlannedDays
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
        return present
    weeks = (day_of(reported) - present) // _WEEK + 1
    return present + weeks * _WEEK


def collect(updating: Updating, forms: Sequence[Form], decide: Decide) -> Collected:
    """Propose the changes that these forms bring. `decide` is asked about each doubt."""
    review = Review(decide)
    previous = updating.updates.previous
    last_update = previous.data_date if previous else None
    timeline = Timeline(updating.data_date, last_update, last_closed_day(updating.cells))
    collector = Collector(updating.plan, timeline, review)
    for form in forms:
        collector.read(form)
    collection = collector.collection(
        partial(_planned_days, updating), partial(remarks_of, updating.inputs.activity_rows)
    )

    changes = changes_of(updating.plan, collection.progress, collection.remarks)
    summary = updating.run.say("Collected from the forms: {count:activities}.", count=len(changes))
    edits = edits_of(updating, collection.progress, collection.remark_cells)
    schedule = updating.schedule_with(collection.progress)
    proposal = Proposal(updating, summary, changes, edits, schedule, list(review.notes))
    _remember_confirmed(proposal, collection)
    if collection.remarks and _sends_remarks_out(updating):
        proposal.problems.append(Problem("form_remarks_go_out", severity="warning"))
    return Collected(proposal, review)


def _remember_confirmed(proposal: Proposal, collection: Collection) -> None:
    """Note the work that has as much left as last time, which Mark as planned must not advance."""
    updating = proposal.updating
    previous = updating.updates.previous
    if previous is None:
        return
    activities = updating.plan.activities
    updated = previous.without(work for work in activities if work.id in collection.estimated)
    updating.updates = updating.updates._replace(previous=updated)
    proposal.changes_updates = updated != previous


def _sends_remarks_out(updating: Updating) -> bool:
    """Whether Client columns names the column of remarks."""
    titles = titles_in(updating.inputs.options.client_columns)
    return any(is_same_title(title, ours) for title in titles for ours in spellings(REMARKS_TITLE))


def _planned_days(updating: Updating, known: Mapping[str, Progress]) -> dict[str, PlannedDays]:
    """Give each activity's days as planned, given the `known` progress of other work.

    Work that was to come after the data date gets its last working day before that.
    """
    schedule = updating.schedule_with(known) or updating.run.schedule
    times = WorkTimes(schedule)
    planned = schedule
    with suppress(PlanError):
        last = updating.updates.previous or updating.guessed_update()
        planned = AsPlanned(schedule, last).schedule

    assert updating.plan.start is not None
    days = {}
    for scheduled in planned.activities:
        assert scheduled.early_start is not None and scheduled.early_finish is not None
        clock = times.clock_of(scheduled)
        stopped = clock.finish_at(count_at_data_date(clock, moment_of(updating.data_date)))
        latest: date = max(last_day(datetime_of(stopped)), day_of(updating.plan.start))
        latest = min(latest, day_of(updating.data_date))
        finish = last_day(scheduled.early_finish, scheduled.early_start)
        start = scheduled.early_start.date()
        days[scheduled.id] = PlannedDays(min(start, latest), min(finish, latest))
    return days
