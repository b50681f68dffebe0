"""Compare two versions of a plan, and build the bridge from the old finish to the new.

The changes of one cause after another are made in the old plan, which is rescheduled after each.
The steps then sum exactly to the movement of the finish. Progress comes first, which makes that
step the half-step of AACE International's Recommended Practice 29R-03, method 3.4. Only the
scope that the new actual dates already reflect comes before it.
"""

from collections.abc import Mapping, Sequence

from pn_excel.engine.long_runs import ProgressCallback
from pn_excel.engine.results.schedule import Schedule
from pn_excel.engine.solve import ForwardPass, run_forward_pass, schedule_of
from pn_excel.engine.updates.activity_edits import activity_edits
from pn_excel.engine.updates.crew_edits import crew_edits
from pn_excel.engine.updates.draft import Draft, EarlyScope, Edit, with_current_order
from pn_excel.engine.updates.dropped_work import dropped_work
from pn_excel.engine.updates.effects import add_effects
from pn_excel.engine.updates.extra_work import extra_work
from pn_excel.engine.updates.findings import CAUSES, BridgeStep, Cause, Change, PlanComparison, Slip
from pn_excel.engine.updates.matching import are_related, matched_ids, with_new_ids
from pn_excel.engine.updates.relation_edits import relation_edits
from pn_excel.engine.updates.setting_edits import plan_wide_edits
from pn_excel.engine.updates.slips import slips_between
from pn_excel.engine.updates.stages import (
    DECIMALS,
    DayScale,
    Stage,
    rounded_days,
    try_forward_pass,
)
from pn_excel.plan import Plan, PlanError, Problem
from pn_excel.plan.dates import day_of
from pn_excel.plan.staleness import is_order_current

_CAUSES_BEFORE_CALENDARS = CAUSES[: CAUSES.index("calendars")]


def compare(
    old: Plan,
    new_pass: ForwardPass,
    new_schedule: Schedule,
    new: Plan,
    progress: ProgressCallback,
    renamed: Mapping[str, str] | None = None,
) -> PlanComparison:
    """List what differs between two plans as typed, and say what moved the finish.

    `new_pass` and `new_schedule` are those of `new`. `renamed` gives the new IDs that are known, by
    the old. Raises PlanError if the two plans cannot be compared.
    """
    pairs = matched_ids(old, new, renamed)
    if not are_related(old, new, pairs):
        raise PlanError.of("compare_unrelated")
    if bool(old.start) != bool(new.start):
        raise PlanError.of("compare_undated")
    old = with_new_ids(old, new, pairs)

    bridge = _Bridge(old, new, new_pass, new_schedule)
    edits = [
        *activity_edits(bridge.first.schedule, new_schedule, old, new),
        *relation_edits(old, new),
        *crew_edits(old, new),
        *plan_wide_edits(old, new),
    ]
    dropped = dropped_work(bridge.first.schedule, new_schedule)
    extra = extra_work(bridge.first.schedule, new_schedule, new)
    early = bridge.take_early_scope(dropped, extra)
    bridge.cross([*edits, *early.progress], progress)
    _credit_early_scope(edits, early.edits)
    return PlanComparison(
        old=bridge.first.schedule,
        new=new_schedule,
        finish_moved=rounded_days(bridge.current.finish - bridge.first.finish),
        steps=list(bridge.steps.values()),
        changes=_listed_changes(pairs, edits),
        slips=bridge.slips,
        milestone_moves=bridge.milestone_moves(),
        problems=_warnings(old, new),
    )


class _Bridge:
    """The way from the old plan to the new, and the steps that have been taken along it."""

    def __init__(self, old: Plan, new: Plan, new_pass: ForwardPass, new_schedule: Schedule) -> None:
        self._new_pass = new_pass
        self._new_schedule = new_schedule
        self._new_ids = {activity.id for activity in new.activities}
        self._new_scale = DayScale(new_pass.network.clocks.project)

        old_pass = run_forward_pass(old)
        old_finish = self._new_scale.project_finish(old_pass)
        # Until the calendars change, days are those of the old one. Otherwise a new holiday would
        # hide a delay. The two scales agree at the old finish.
        old_clock = old_pass.network.clocks.project
        offset = old_finish - DayScale(old_clock).project_finish(old_pass)
        self._old_scale = DayScale(old_clock, offset)

        self.first = Stage(Draft.between(old, new), schedule_of(old_pass), old_finish)
        self.current = self.first
        self.steps = {cause: BridgeStep(cause, 0) for cause in CAUSES}
        self.slips: list[Slip] = []

    def take_early_scope(self, dropped: EarlyScope, extra: EarlyScope) -> EarlyScope:
        """Count the dropped and the extra work as scope, and give the edits that were taken.

        Extra work may not fit the old plan's logic. It then waits for the usual step of scope.
        """
        both = EarlyScope(dropped.edits + extra.edits, dropped.progress + extra.progress)
        if self._try_early_step(both.edits):
            return both
        self._try_early_step(dropped.edits)
        return dropped

    def _try_early_step(self, edits: Sequence[Edit]) -> bool:
        """Go on to the stage with these edits of scope made, unless that has no schedule."""
        if not edits:
            return True
        draft = self.current.draft.edited(edits)
        if is_order_current(self.current.draft.plan()):
            draft.settings["levelled_order"] = with_current_order(draft.plan()).levelled_order
        forward_pass = try_forward_pass(draft)
        if forward_pass is None:
            return False
        scale = self._old_scale
        stage = Stage(draft, schedule_of(forward_pass), scale.project_finish(forward_pass))
        self.steps["scope"] = BridgeStep("scope", self._days_to(stage))
        if stage.finish != self.current.finish:
            add_effects(edits, self.current, stage, scale)
        self.current = stage
        return True

    def cross(self, edits: Sequence[Edit], progress: ProgressCallback) -> None:
        """Make the edits of each cause in turn. Those that leave no schedule wait for the next."""
        causes_present = {edit.change.cause for edit in edits}
        causes = [cause for cause in CAUSES if cause in causes_present]
        pending: list[Edit] = []
        for number, cause in enumerate(causes):
            progress(number, len(causes))
            pending += [edit for edit in edits if edit.change.cause == cause]
            if self._take_step(cause, pending, is_last=cause == causes[-1]):
                pending = []

    def milestone_moves(self) -> dict[str, float]:
        """Measure how far each milestone of the new plan has moved, if the old plan had it."""
        moves = {}
        for scheduled in self._new_schedule.activities:
            if scheduled.is_milestone and scheduled.id in self.first.draft.activities:
                delay = self._new_scale.finish_delay(self.first.schedule[scheduled.id], scheduled)
                moves[scheduled.id] = rounded_days(delay)
        return moves

    def _take_step(self, cause: Cause, edits: Sequence[Edit], is_last: bool) -> bool:
        """Go on to the stage with these edits made. Returns False if that has no schedule."""
        draft = self.current.draft.edited(edits)
        if is_last:
            scale = self._new_scale
            stage = Stage(draft, self._new_schedule, scale.project_finish(self._new_pass))
        else:
            forward_pass = try_forward_pass(draft)
            if forward_pass is None:
                return False
            scale = self._old_scale if cause in _CAUSES_BEFORE_CALENDARS else self._new_scale
            stage = Stage(draft, schedule_of(forward_pass), scale.project_finish(forward_pass))

        earlier_causes = {edit.change.cause for edit in edits} - {cause}
        for earlier_cause in earlier_causes:
            self.steps[earlier_cause] = self.steps[earlier_cause]._replace(counted_with=cause)
        days_from_cuts = self.steps[cause].days
        self.steps[cause] = BridgeStep(cause, rounded_days(days_from_cuts + self._days_to(stage)))

        if cause == "progress":
            self.slips = slips_between(self.current, stage, scale, self._new_ids)
        elif not earlier_causes:
            add_effects(edits, self.current, stage, scale)
        self.current = stage
        return True

    def _days_to(self, stage: Stage) -> float:
        """The days from the current stage to the next, rounded so that the steps still add up."""
        moved_before = round(self.current.finish - self.first.finish, DECIMALS)
        moved_after = round(stage.finish - self.first.finish, DECIMALS)
        return rounded_days(moved_after - moved_before)


def _credit_early_scope(edits: Sequence[Edit], early_edits: Sequence[Edit]) -> None:
    """Add the effect of each early edit, and its flag, to the listed addition or removal."""
    early_by_id = {edit.change.id: edit.change for edit in early_edits if edit.change.effect}
    for edit in edits:
        listed = edit.change
        if listed.kind in ("activity added", "activity removed") and listed.id in early_by_id:
            early = early_by_id[listed.id]
            listed.effect = rounded_days((early.effect or 0) + (listed.effect or 0))
            listed.flag = early.flag or listed.flag


def _listed_changes(pairs: Mapping[str, str], edits: Sequence[Edit]) -> list[Change]:
    """The new IDs and the changes that the planner is shown, in the order of their causes."""
    changes = [
        Change("scope", "id", new_id, old_id, new_id)
        for old_id, new_id in pairs.items()
        if old_id != new_id
    ]
    changes += [edit.change for edit in edits if edit.change.kind]
    changes.sort(key=lambda change: CAUSES.index(change.cause))
    return changes


def _warnings(old: Plan, new: Plan) -> list[Problem]:
    """Say if the two plans seem to be the wrong way round, or count days by different weeks."""
    problems = []
    new_date = new.data_date or new.start
    if old.data_date and new_date and day_of(old.data_date) > day_of(new_date):
        dates = {"old": day_of(old.data_date), "new": day_of(new_date)}
        problems.append(Problem("compare_reversed", values=dates, severity="warning"))
    if old.project_calendar.week != new.project_calendar.week:
        values = {"calendar": new.project_calendar.name}
        problems.append(Problem("compare_other_week", values=values, severity="note"))
    return problems
