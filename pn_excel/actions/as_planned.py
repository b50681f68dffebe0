"""Mark as planned: record the progress that was planned from the last update to the data date."""

from collections.abc import Collection, Mapping
from datetime import date

from pn_excel.actions.updating import Proposal, Updating, changes_of, edits_of, schedule_if_sound
from pn_excel.engine.rules import rules_of
from pn_excel.engine.updates.as_planned import AsPlanned, resuming_too_soon
from pn_excel.plan import PlanError, Problem
from pn_excel.plan.dates import day_of
from pn_excel.plan.last_update import Update, is_under_way
from pn_excel.plan.progress import Progress, resuming_at_data_date, with_progress
from pn_excel.sheets.editing.editor import Editor
from pn_excel.sheets.editing.recording import Record, resumption_key


def needs_last_data_date(updating: Updating) -> bool:
    """Whether the last update is not remembered, and some Remaining could be from then or now."""
    plan = updating.plan
    if updating.updates.previous or not rules_of(plan).data_date_moves_work:
        return False
    return any(
        activity.remaining is not None or activity.percent_complete is not None
        for activity in filter(is_under_way, plan.activities)
    )


def mark_as_planned(
    updating: Updating, rows: Collection[int] | None, since: date | None = None
) -> Proposal:
    """Propose the planned progress for the work in these rows and under them, or for all work.

    `since` is the data date of the last update, if it is not the one that the workbook remembers.
    """
    is_guessed = since is None and updating.updates.previous is None
    ids = _ids_in(updating, rows)
    last = _last_update(updating, since)
    if (
        rows is not None and len(ids) == 1
    ):  # the planner means this very row, whatever the site said
        (activity_id,) = ids
        last = last.releasing(updating.run.schedule[activity_id].activity)
    updating.updates = updating.updates._replace(previous=last)
    try:
        course = AsPlanned(updating.plan, updating.run.schedule, last)
    except PlanError:
        raise PlanError.of("as_planned_conflict", date=day_of(last.data_date)) from None

    progress = course.progress(ids)
    proposal = _proposal(updating, progress, last)
    _note(proposal, "as_planned_left_as_typed", _left_as_typed(course, ids))
    _note(proposal, "as_planned_physical", _with_physical_percent(progress))
    # Work that is left unmarked moves to the data date, as it should.
    if proposal.schedule and progress == course.progress(course.open_ids):
        _note(proposal, "as_planned_moved", course.moved_ids(proposal.schedule))
    if is_guessed and progress and updating.plan.actual_dates:
        values = {"date": day_of(last.data_date)}
        proposal.problems.append(Problem("as_planned_guessed", values=values, severity="note"))
    return proposal


def _proposal(updating: Updating, progress: Mapping[str, Progress], last: Update) -> Proposal:
    """Propose this progress, with a constraint on any work that would go on too soon."""
    plan = with_progress(updating.plan, progress)
    schedule = schedule_if_sound(plan)
    too_soon = resuming_too_soon(schedule, progress) if schedule else []
    rows = updating.inputs.activity_rows
    held = [
        work.id for work in plan.activities if work.id in too_soon and resumption_key(rows, work)
    ]
    if held:
        schedule = schedule_if_sound(resuming_at_data_date(plan, held))

    changes = changes_of(updating.plan, progress, remarks={})
    summary = updating.run.say(
        "As planned from {first} up to {last}: {count:activities}.",
        first=day_of(last.data_date),
        last=day_of(updating.data_date),
        count=len(changes),
    )
    record = Record(progress, resumptions=dict.fromkeys(held, updating.data_date))
    proposal = Proposal(updating, summary, changes, edits_of(updating, record), schedule)
    _note(proposal, "as_planned_held", held)
    return proposal


def _last_update(updating: Updating, since: date | None) -> Update:
    remembered = updating.updates.previous
    if since is None:
        if needs_last_data_date(updating):
            raise PlanError.of("as_planned_needs_last_date")
        return remembered or updating.guessed_update()
    if remembered and day_of(remembered.data_date) == since:
        return remembered
    if since >= day_of(updating.data_date):
        raise PlanError.of("as_planned_no_days", first=since, last=day_of(updating.data_date))
    begun = [
        activity
        for activity in updating.plan.activities
        if activity.actual_start and day_of(activity.actual_start) < since
    ]
    return Update.of(since, begun)


def _ids_in(updating: Updating, rows: Collection[int] | None) -> set[str]:
    """The IDs in these rows, and in those under any heading among them. None means all rows."""
    if rows is None:
        return {activity.id for activity in updating.plan.activities}
    editor = Editor(updating.cells)
    entries = map(editor.entry, editor.with_members(editor.selected(rows)))
    return {entry.id for entry in entries if entry.type != "summary"}


def _left_as_typed(course: AsPlanned, ids: Collection[str]) -> list[str]:
    """List the unfinished work among `ids` that has been updated for this data date already."""
    return [work.id for work in course.updated if work.id in ids and work.status != "complete"]


def _with_physical_percent(progress_by_id: Mapping[str, Progress]) -> list[str]:
    """List the work under way that earns by a measure that no plan can tell."""
    return [
        activity_id
        for activity_id, progress in progress_by_id.items()
        if progress.physical_percent is not None and not progress.actual_finish
    ]


def _note(proposal: Proposal, key: str, ids: Collection[str]) -> None:
    if ids:
        proposal.problems.append(Problem(key, values={"subjects": list(ids)}, severity="note"))
