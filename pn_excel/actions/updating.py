"""What Collect and Mark as planned share: a plan at its new data date, and making the changes.

Each works out a `Proposal`, which changes nothing and can be shown. `make` then applies it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from pn_excel.actions.editing import Edited, recomputed
from pn_excel.actions.recompute import Run, run_inputs
from pn_excel.engine.results.schedule import Schedule
from pn_excel.engine.solve import solve
from pn_excel.hosts import Host
from pn_excel.plan import NOWHERE, Activity, Length, Plan, PlanError, Problem
from pn_excel.plan.dates import day_of, latest
from pn_excel.plan.last_update import Update, Updates
from pn_excel.plan.progress import Progress
from pn_excel.sheets.editing.recording import Record, edits_for
from pn_excel.sheets.edits import Edit
from pn_excel.sheets.grid import Cells
from pn_excel.sheets.reading.workbook import Inputs, read_inputs


@dataclass
class Updating:
    """A dated plan that is about to get progress.

    `inputs` is the workbook as it stands, and `run` has the data date that it is to have.
    """

    cells: Cells
    inputs: Inputs
    run: Run
    updates: Updates

    @property
    def plan(self) -> Plan:
        """The plan at the data date of this update."""
        return self.run.report.plan

    @property
    def data_date(self) -> date:
        """The data date of this update."""
        assert self.plan.data_date is not None
        return self.plan.data_date

    @property
    def new_data_date(self) -> date | None:
        """The data date, if it has yet to be typed into the workbook."""
        if self.data_date == self.inputs.plan.data_date:
            return None
        return self.data_date

    def guessed_update(self) -> Update:
        """Take the last update to have been on the day after the last actual date."""
        assert self.plan.start is not None
        last_actual = latest(self.plan.actual_dates)
        day = day_of(last_actual) + timedelta(1) if last_actual else self.plan.start
        update = Update.of(day, self.plan.activities)
        return min(update, Update.of(self.data_date, self.plan.activities))


def schedule_if_sound(plan: Plan) -> Schedule | None:
    """Schedule a plan, or give None if it has errors."""
    try:
        return solve(plan)
    except PlanError:
        return None


def present_data_date(plan: Plan) -> date:
    """The day of a plan's data date, or else of its start. Raises PlanError if it has neither."""
    if plan.start is None:
        raise PlanError.of("update_needs_start")
    return day_of(plan.data_date or plan.start)


def begin_update(cells: Cells, data_date: date | None) -> Updating:
    """Read and schedule a plan at `data_date`, or by default at its own. Raises PlanError."""
    inputs = read_inputs(cells)
    plan = inputs.plan
    place = plan.places.get("data_date", NOWHERE)
    earliest = present_data_date(plan)
    if data_date is None or (plan.data_date and data_date == day_of(plan.data_date)):
        data_date = plan.data_date  # with any time of day that it has
    if data_date is None:
        raise PlanError.of("update_needs_data_date", place)
    if data_date != plan.data_date and day_of(data_date) < earliest:
        raise PlanError.of("update_goes_back", place, date=data_date, earliest=earliest)
    run = run_inputs(inputs, data_date=data_date)
    return Updating(cells, inputs, run, _updates_until(inputs).followed_by(run.report.plan))


def _updates_until(inputs: Inputs) -> Updates:
    """The updates up to the workbook's own data date.

    What has been typed since it was last computed at that date is for the update to come.
    """
    stored = inputs.options.stored_updates
    present = stored.followed_by(inputs.plan)
    if stored.current and present.current and stored.current.data_date == present.current.data_date:
        return stored
    return present


class CellChange(NamedTuple):
    """One cell of progress that changes. `key` is its column's."""

    key: str
    old: date | Length | None
    new: date | Length | None


class ActivityChange(NamedTuple):
    """All that changes in the row of one activity."""

    activity: Activity
    cells: Sequence[CellChange]
    remarks: Sequence[str]


@dataclass
class Proposal:
    """The changes that a command would make, and what the planner should know of them."""

    updating: Updating
    summary: str  # one sentence, which also names the step for Undo
    changes: Sequence[ActivityChange]
    edits: Sequence[Edit]
    schedule: Schedule | None  # with the changes made, unless the plan then has errors
    problems: list[Problem] = field(default_factory=list)
    # What the workbook must remember in place of `updating.updates`, even if no cell changes.
    new_updates: Updates | None = None

    @property
    def changes_anything(self) -> bool:
        """Whether there is any reason to write to the workbook."""
        return bool(self.edits) or self.new_updates is not None


def changes_of(
    plan: Plan, progress_by_id: Mapping[str, Progress], remarks: Mapping[str, Sequence[str]]
) -> list[ActivityChange]:
    """List what differs from the plan, in the order of its rows."""
    changes = []
    for activity in plan.activities:
        old = Progress.of(activity)
        new = progress_by_id.get(activity.id, old)
        cells = [CellChange(*cell) for cell in zip(Progress._fields, old, new, strict=True)]
        changed_cells = [cell for cell in cells if cell.old != cell.new]
        if changed_cells or activity.id in remarks:
            changes.append(ActivityChange(activity, changed_cells, remarks.get(activity.id, ())))
    return changes


def edits_of(updating: Updating, record: Record) -> list[Edit]:
    """Work out the edits that make a record, and move the data date if it is new."""
    record = record._replace(data_date=updating.new_data_date)
    return edits_for(updating.cells, updating.inputs, record)


def make(host: Host, proposal: Proposal) -> Edited:
    """Make the changes as one step that can be undone, and recompute."""
    if proposal.edits:
        host.apply(proposal.edits, proposal.summary)
    return recomputed(host, proposal.summary, proposal.new_updates or proposal.updating.updates)
