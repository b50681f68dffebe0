"""Every difference between the activities and the relations of two plans that share their IDs."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from functools import partial

from pn_excel.engine.analysis.update_findings import Cause, Change, Flag, Shown
from pn_excel.engine.results.schedule import Schedule, ScheduledActivity, tidy
from pn_excel.engine.updates.draft import Draft, Edit, RelationKey, keyed
from pn_excel.plan import Activity, Constraint, Length, Plan, Relation, Span
from pn_excel.plan.dates import day_of

_PLAIN: tuple[tuple[str, Cause, str], ...] = (
    ("name", "scope", "name"),
    ("type", "scope", "activity type"),
    ("cost", "scope", "cost"),
    ("from_node", "logic", "from node"),
    ("to_node", "logic", "to node"),
    ("interruptible", "durations", "interruptible"),
    ("percent_complete", "progress", "percent complete"),
)
_OF_PROGRESS = ("resume no earlier than", "expected finish")


def _in_days(length: Length | None, plan: Plan) -> Shown:
    if not isinstance(length, Span):
        return length
    per_day = {"d": 1, "h": plan.project_calendar.minutes_per_day / 60, "min": plan.project_calendar.minutes_per_day}
    return tidy(length.amount / per_day[length.unit]) if length.unit in per_day and not length.elapsed else str(length)


def _is_less(new: Shown, old: Shown) -> bool:
    return isinstance(new, int | float) and isinstance(old, int | float) and new < old


def _flag_of_actual(before: date | None, after: date | None, old: Plan) -> Flag:
    if before:
        is_retyped = after and isinstance(before, datetime) != isinstance(after, datetime)
        return "" if after and is_retyped and day_of(before) == day_of(after) else "actual rewritten"
    return "actual backdated" if after and old.data_date and day_of(after) < day_of(old.data_date) else ""


def _dates(activity: Activity, of_progress: bool) -> tuple[Constraint, ...]:
    return tuple(each for each in activity.constraints if (each.type in _OF_PROGRESS) == of_progress)


def _set_dates(after: Activity, of_progress: bool, draft: Draft) -> None:
    if now := draft.activities.get(after.id):
        draft.change(after.id, constraints=(*_dates(now, not of_progress), *_dates(after, of_progress)))


def _constraint_edits(before: Activity, after: Activity) -> Iterator[Edit]:
    for of_progress in (True, False):
        old, new = ({each.type: each.when for each in _dates(side, of_progress)} for side in (before, after))
        cause: Cause = "progress" if of_progress else "constraints"
        apply = partial(_set_dates, after, of_progress)
        if _dates(before, of_progress) != _dates(after, of_progress):
            yield Edit(Change(cause, "", after.id), apply)
        for kind in (each for each in old | new if old.get(each, "") != new.get(each, "")):
            shown = (True if kind in side and side[kind] is None else side.get(kind) for side in (old, new))
            change = Change(cause, kind, after.id, next(shown), next(shown), [after.id])
            yield Edit(change, apply, is_cut=not of_progress and kind in old)


def _activity_edits(was: ScheduledActivity, now: ScheduledActivity, old: Plan, new: Plan) -> Iterator[Edit]:
    before, after = was.activity, now.activity

    def edit(key: str, cause: Cause, kind: str, shown: tuple[Shown, Shown], flag: Flag = "") -> Iterator[Edit]:
        if getattr(before, key) != (value := getattr(after, key)):
            change = Change(cause, kind * (shown[0] != shown[1]), after.id, *shown, [after.id], flag=flag)
            is_cut = cause == "durations" and _is_less(shown[1], shown[0])
            values = {key: value} | ({"remaining": after.remaining} if key == "duration" else {})
            yield Edit(change, lambda draft: draft.change(after.id, **values), is_cut)

    def length(each: ScheduledActivity) -> Shown:
        typed = each.activity.duration
        return str(typed) if isinstance(typed, Span) and typed.elapsed else each.duration

    for key, cause, kind in _PLAIN:
        yield from edit(key, cause, kind, (getattr(before, key), getattr(after, key)))
    for key in ("actual_start", "actual_finish"):
        dates = getattr(before, key), getattr(after, key)
        moments = {getattr(each, key.replace("actual", "early")) for each in (was, now)}
        is_retyped = all(dates) and len(moments) == 1
        yield from edit(key, "progress", key.replace("_", " ") * (not is_retyped), dates, _flag_of_actual(*dates, old))
    is_started = now.status != "not started"
    is_record = now.status == "complete" or (is_started and after.remaining is not None)  # which moves no date
    yield from edit("duration", "progress" if is_record else "durations", "duration", (length(was), length(now)))
    left = was.remaining, now.remaining
    is_told = is_started or was.duration == now.duration
    is_cut = was.critical and now.status == "in progress" and old.data_date == new.data_date and left[1] < left[0]
    has_progress = is_started or was.status != "not started"
    yield from edit(
        "remaining",
        "progress" if has_progress else "durations",
        "remaining" * is_told,
        left,
        "critical path cut" if is_cut else "",
    )
    names = before.calendar or old.project_calendar.name, after.calendar or new.project_calendar.name
    yield from edit("calendar", "calendars", "calendar", names)
    yield from edit("wbs", "scope", "wbs", (".".join(before.wbs), ".".join(after.wbs)))
    needs = (", ".join(f"{each.resource} x{each.units:g}" for each in side._needs) for side in (before, after))
    yield from edit("_needs", "constraints", "resources", (next(needs), next(needs)))
    yield from _constraint_edits(before, after) if before.constraints != after.constraints else ()


def _put(name: str, activity: Activity | None, draft: Draft) -> None:
    draft.activities.pop(name, None)
    draft.activities |= {name: activity} if activity else {}


def activity_edits(was: Schedule, schedule: Schedule, old: Plan, new: Plan) -> Iterator[Edit]:
    """From the plans as typed, since a schedule's own activities bear what levelling added."""
    before, after = (
        {each.id: replace(side[each.id], activity=each) for each in plan.activities}
        for side, plan in ((was, old), (schedule, new))
    )
    for name, now in after.items():
        if name not in before:
            change = Change("scope", "activity added", name, None, now.duration, [name])
            yield Edit(change, partial(_put, name, now.activity))
        elif before[name].activity != now.activity or before[name].activity._needs != now.activity._needs:
            yield from _activity_edits(before[name], now, old, new)
    for name in (each for each in before if each not in after):
        change = Change("scope", "activity removed", name, before[name].duration, None, [name])
        yield Edit(change, partial(_put, name, None), is_cut=True)


def _relink(gone: RelationKey | None, key: RelationKey | None, relation: Relation | None, draft: Draft) -> None:
    if gone:
        draft.relations.pop(gone, None)
    if key and relation:
        draft.relations[key] = relation


def _set_lag(key: RelationKey, lag: str, value: Length | None, draft: Draft) -> None:
    now = draft.relations[key]
    lags = {"min_lag": now.least_lag, "max_lag": now.max_lag, lag: value}
    draft.relations[key] = Relation(*key[:3], lags["min_lag"], lags["max_lag"])


def _described(relation: Relation, plan: Plan) -> str:
    least, most = _in_days(relation.least_lag, plan), _in_days(relation.max_lag, plan)
    lag = f"{'' if str(least).startswith('-') else '+'}{least}".removesuffix(".0") if least else ""
    return relation.type + lag + ("" if most is None else f" ≤{most}".removesuffix(".0"))


def _bridged(plan: Plan, removed: set[str]) -> set[tuple[str, str]]:
    """The pairs that this work stands between. A relation that joins them in its place comes and goes with it."""
    onward = defaultdict(list)
    for each in plan.relations:
        onward[each.predecessor].append(each.successor)
    pairs = set()
    for first in {each.predecessor for each in plan.relations if each.successor in removed} - removed:
        passed, waiting = set[str](), [each for each in onward[first] if each in removed]
        while waiting:
            passed.add(name := waiting.pop())
            pairs |= {(first, each) for each in onward[name]}
            waiting += [each for each in onward[name] if each in removed and each not in passed]
    return pairs


def relation_edits(old: Plan, new: Plan) -> Iterator[Edit]:
    """Those of work that is added or removed are listed under scope, and come and go with it."""
    before, after = keyed(old.relations), keyed(new.relations)
    was, now = ({each.id for each in plan.activities} for plan in (old, new))
    kept, bridged, parted = was & now, _bridged(old, was - now), _bridged(new, now - was)
    gone = {key: each for key, each in before.items() if key not in after}
    by_ends = {key[:2]: key for key in gone}

    def change(cause: Cause, kind: str, key: RelationKey, first: Shown, second: Shown) -> Change:
        is_own = cause == "logic"
        return Change(cause, kind, f"{key[0]} → {key[1]}", first, second, key[:2] if is_own else ())

    for key, each in after.items():
        if key in before:
            for lag, kind, name in (("min_lag", "minimum lag", "least_lag"), ("max_lag", "maximum lag", "max_lag")):
                if getattr(before[key], name) != (value := getattr(each, name)):
                    first, second = _in_days(getattr(before[key], name), old), _in_days(value, new)
                    found = change("logic", kind * (first != second), key, first, second)
                    yield Edit(found, partial(_set_lag, key, lag, value), _is_less(second, first))
        elif other := by_ends.pop(key[:2], None):
            found = change("logic", "relation type", key, _described(gone.pop(other), old), _described(each, new))
            yield Edit(found, partial(_relink, other, key, each), is_cut=True)
        else:
            cause: Cause = "logic" if {*key[:2]} <= kept and key[:2] not in bridged else "scope"
            yield Edit(
                change(cause, "relation added", key, None, _described(each, new)), partial(_relink, None, key, each)
            )
    for key, each in gone.items():
        cause = "logic" if {*key[:2]} <= kept and key[:2] not in parted else "scope"
        found = change(cause, "relation removed", key, _described(each, old), None)
        yield Edit(found, partial(_relink, key, None, None), is_cut=cause == "logic")
