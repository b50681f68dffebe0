"""The effect of single changes on the finish, found by rescheduling with and without each one.

Effects on parallel paths do not add up, so these need not sum to their step of the bridge.
"""

from collections.abc import Iterable, Sequence

from pn_excel.engine.results.schedule import Schedule, tidy
from pn_excel.engine.updates.draft import Edit
from pn_excel.engine.updates.findings import Change
from pn_excel.engine.updates.stages import DayScale, Stage, rounded_days, try_forward_pass

# A trial is one forward pass. Each cause gets this budget divided by the number of activities,
# within the two limits below.
_ACTIVITIES_RESCHEDULED = 25_000
_FEWEST_TRIALS = 6
_MOST_TRIALS = 100
# Larger changes are tried first. One that is not between two numbers ranks as this many days.
_SIZE_IF_NOT_NUMERIC = 5

_KINDS_THAT_MOVE_NOTHING = (
    "name",
    "cost",
    "wbs",
    "baseline",
    "baseline cost",
    "resources",
    "resource calendar",
    "priority",
    "quantity",
    "output per day",
    "calendar added",
    "calendar removed",
    "handover added",
    "handover removed",
)


def add_effects(edits: Sequence[Edit], before: Stage, after: Stage, scale: DayScale) -> None:
    """Set the effect of each change near the critical path, and flag those that cut that path.

    `edits` are all of one cause, and lead from `before` to `after`.
    """
    candidates = [edit for edit in edits if _may_move_finish(edit.change)]
    trials = _Trials(edits, before, after, scale)
    old_critical_path = set(before.schedule.critical_path)
    for edit in _near_critical(candidates, before.schedule, after.schedule):
        change = edit.change
        if len(candidates) == 1:
            change.effect = tidy(after.finish - before.finish)
        elif trials.left > 0:
            change.effect = trials.effect_of(edit)
        if _saves_time(edit) and old_critical_path.issuperset(change.activities):
            change.flag = "critical path cut"


class _Trials:
    """Reschedules the earlier of two stages with some of the edits, a limited number of times."""

    def __init__(self, edits: Sequence[Edit], before: Stage, after: Stage, scale: DayScale) -> None:
        self._edits = edits
        self._before = before
        self._after = after
        self._scale = scale
        # An added activity has no effect without the relations that come with it.
        self._relations_of_added_work = [
            edit
            for edit in edits
            if edit.change.cause == "scope" and edit.change.kind == "relation added"
        ]
        affordable = _ACTIVITIES_RESCHEDULED // len(after.draft.activities)
        self.left = max(_FEWEST_TRIALS, min(_MOST_TRIALS, affordable))

    def effect_of(self, edit: Edit) -> float | None:
        """Find the days that an edit adds if made alone or, where that moves nothing, made last.

        Returns None if the plan that is tried has no schedule.
        """
        effect = self._effect_if_alone(edit)
        has_finish_moved = self._before.finish != self._after.finish
        # A calendar's edit cannot be left out, since a later one sets that calendar as a whole.
        if not effect and has_finish_moved and edit.change.cause != "calendars":
            return self._effect_if_last(edit)
        return effect

    def _effect_if_alone(self, edit: Edit) -> float | None:
        finish = self._finish_with([*self._relations_of_added_work, edit])
        if finish is None:
            return None
        return rounded_days(finish - self._before.finish)

    def _effect_if_last(self, last: Edit) -> float | None:
        # Edits that share one function are made together, so all of them must be left out.
        finish = self._finish_with(edit for edit in self._edits if edit.apply is not last.apply)
        if finish is None:
            return None
        return rounded_days(self._after.finish - finish)

    def _finish_with(self, edits: Iterable[Edit]) -> float | None:
        self.left -= 1
        forward_pass = try_forward_pass(self._before.draft.edited(edits))
        if forward_pass is None:
            return None
        return self._scale.project_finish(forward_pass)


def _may_move_finish(change: Change) -> bool:
    """Whether a change is listed, and could have an effect of its own."""
    if not change.kind or change.kind in _KINDS_THAT_MOVE_NOTHING:
        return False
    # A relation that is listed under scope touches no activity, and counts with its work.
    return change.cause != "scope" or bool(change.activities)


def _near_critical(edits: Sequence[Edit], before: Schedule, after: Schedule) -> list[Edit]:
    """Choose the edits on either critical path, largest first, and then on other critical work.

    An edit that names no activity, such as one of a calendar, counts as on the path.
    """
    old_path = set(before.critical_path)
    new_path = set(after.critical_path)
    critical_ids = {
        scheduled.id for scheduled in (*before.activities, *after.activities) if scheduled.critical
    }
    critical_off_path = critical_ids - old_path - new_path

    on_path = []
    off_path = []
    for edit in edits:
        touched = set(edit.change.activities)
        if touched <= old_path or touched <= new_path:
            on_path.append(edit)
        elif touched & critical_off_path:
            off_path.append(edit)
    on_path.sort(key=lambda edit: -_size(edit.change))
    return on_path + off_path


def _size(change: Change) -> float:
    """How far a change moves its number. A blank counts as 0."""
    old = change.old or 0
    new = change.new or 0
    if isinstance(old, int | float) and isinstance(new, int | float):
        return abs(new - old)
    return _SIZE_IF_NOT_NUMERIC


def _saves_time(edit: Edit) -> bool:
    """Whether an edit takes time out of the plan. With no measured effect, its sort decides."""
    change = edit.change
    if not change.effect:
        return edit.shortens_or_loosens and change.cause in ("durations", "scope")
    return change.effect < 0 and (
        edit.shortens_or_loosens or change.cause in ("durations", "logic")
    )
