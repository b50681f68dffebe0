"""Find every error in a plan.

The valid part of the plan is kept, so that its conflicts can be reported in the same run.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import chain, pairwise
from typing import get_args

from pn_excel.engine.nearest_id import NearestIds
from pn_excel.engine.network.tasks import is_elapsed
from pn_excel.engine.rules import Rules, rules_of
from pn_excel.engine.time.calendars import ANY_MONDAY, public_holidays
from pn_excel.engine.time.clock import DAY
from pn_excel.plan import (
    NOWHERE,
    RELATION_TYPES,
    Activity,
    Calendar,
    Hours,
    Length,
    Plan,
    Problem,
    Relation,
    Span,
    as_span,
    limits,
)
from pn_excel.plan.dates import is_after, is_on_later_day
from pn_excel.plan.model import (
    HIGHEST_PRIORITY,
    ActivityType,
    ConstraintType,
    CrewRule,
    LagCalendar,
    RuleSet,
)
from pn_excel.plan.resources import WorkPart

_ACTIVITY_TYPES = get_args(ActivityType)
_CONSTRAINT_TYPES = get_args(ConstraintType)
_CREW_RULES = get_args(CrewRule)
_LAG_CALENDARS = get_args(LagCalendar)
_RULE_SETS = get_args(RuleSet)

_NUMBER = (int, float)
_CONSTRAINT_COLUMNS = ("constraint", "second_constraint")


def validate_plan(plan: Plan, reading_problems: Sequence[Problem]) -> tuple[Plan, list[Problem]]:
    """Return the valid part of the plan, and `reading_problems` followed by its own errors."""
    valid_part, errors = _validated(plan)
    # Where a cell could not be read, the reader has already said why. An unknown ID is still
    # reported, since one Predecessors cell can hold several relations.
    reported_cells = {
        problem.place
        for problem in reading_problems
        if problem.severity == "error" and problem.place.cell
    }
    problems = list(reading_problems)
    for error in errors:
        if reported_cells and _is_about_stand_in(error):
            continue
        if error.place not in reported_cells or error.key.startswith("unknown_id"):
            problems.append(error)
    return valid_part, problems


def _is_about_stand_in(error: Problem) -> bool:
    """Whether an error is about the NaN that the reader puts for a duration that it cannot find.

    The reader has said why, though perhaps at another cell, such as the quantity.
    """
    length = error.values.get("text")
    return error.key == "not_a_length" and isinstance(length, float) and math.isnan(length)


def _validated(plan: Plan) -> tuple[Plan, list[Problem]]:
    """Return the valid part of the plan, and its errors."""
    plan_errors = [*_size_errors(plan), *_setting_errors(plan)]
    if any(error.key.startswith("too_many") for error in plan_errors):
        return replace(plan, activities=(), relations=()), plan_errors
    for calendar in plan.calendars:
        plan_errors += _calendar_errors(calendar, plan)
    plan_errors += _resource_calendar_errors(plan)

    activity_errors, by_id, invalid_ids = _check_activities(plan)
    relation_errors, valid_relations = _check_relations(plan, by_id, invalid_ids)
    errors = plan_errors + activity_errors + relation_errors
    if not errors:
        return plan, errors

    # With an error in the settings or the calendars, nothing can be scheduled.
    valid_activities = []
    if not plan_errors:
        valid_activities = [
            activity for activity in plan.activities if activity.id not in invalid_ids
        ]
    valid_part = replace(plan, activities=valid_activities, relations=valid_relations)
    if invalid_ids and plan.crews == "never wait":
        # A crew would seem to wait where its invalid work is left out.
        valid_part = replace(valid_part, crews="may wait")
    return valid_part, errors


# The plan as a whole


def _setting_error(plan: Plan, setting: str, key: str, **values: object) -> Problem:
    return Problem(key, plan.places.get(setting, NOWHERE), values)


def _size_errors(plan: Plan) -> Iterator[Problem]:
    """Check that the plan is neither empty nor too large."""
    if all(activity.type == "level of effort" for activity in plan.activities):
        yield _setting_error(plan, "activities", "no_activities")
    if len(plan.activities) > limits.ACTIVITIES:
        yield _setting_error(plan, "activities", "too_many_activities", limit=limits.ACTIVITIES)

    # In an arrow network, an arrow follows each arrow that ends where it starts.
    arrows_into = Counter(activity.to_node for activity in plan.activities if activity.to_node)
    implied_relations = sum(arrows_into[activity.from_node] for activity in plan.activities)
    if len(plan.relations) + implied_relations > limits.RELATIONS:
        yield _setting_error(plan, "activities", "too_many_relations", limit=limits.RELATIONS)


def _setting_errors(plan: Plan) -> Iterator[Problem]:
    names = [calendar.name for calendar in plan.calendars or [Calendar()]]
    if plan.calendar and plan.calendar not in names:
        yield _setting_error(
            plan, "calendar", "unknown_calendar", name=plan.calendar, choices=names
        )
    if plan.lag_calendar not in _LAG_CALENDARS:
        yield _setting_error(
            plan, "lag_calendar", "not_a_choice", text=plan.lag_calendar, choices=_LAG_CALENDARS
        )
    if plan.rules not in _RULE_SETS:
        yield _setting_error(plan, "rules", "not_a_choice", text=plan.rules, choices=_RULE_SETS)
    if plan.crews and plan.crews not in _CREW_RULES:
        yield _setting_error(plan, "crews", "not_a_choice", text=plan.crews, choices=_CREW_RULES)
    if plan.move_to_data_date and plan.data_date is None:
        yield _setting_error(plan, "move_to_data_date", "nowhere_to_move")
    yield from _missing_start_errors(plan)
    if _is_negative(plan.indirect_cost_per_day):
        yield _setting_error(
            plan, "indirect_cost_per_day", "negative", text=plan.indirect_cost_per_day
        )


def _missing_start_errors(plan: Plan) -> Iterator[Problem]:
    """In a plan with no start date, report each setting that needs one."""
    if plan.start is not None:
        return
    if plan.data_date:
        yield _setting_error(plan, "data_date", "needs_start")
    if isinstance(plan.deadline, date):
        yield _setting_error(plan, "deadline", "needs_start")
    if any(isinstance(when, date) for when in chain.from_iterable(plan.baseline.values())):
        yield _setting_error(plan, "baseline", "needs_start")
    if plan.lag_calendar == "24-hour":
        yield _setting_error(plan, "lag_calendar", "needs_start")


def _is_negative(cost: float | None) -> bool:
    return (cost or 0) < 0


# Calendars


def _calendar_errors(calendar: Calendar, plan: Plan) -> Iterator[Problem]:
    first_of_name = next(listed for listed in plan.calendars if listed.name == calendar.name)
    if first_of_name is not calendar:
        yield Problem.at(calendar.source, "name", "duplicate_calendar", name=calendar.name)

    for hours in {*calendar.week, *(days.hours for days in calendar.special_days)}:
        if len(calendar.week) != 7 or not _are_in_order(hours):
            yield Problem.at(calendar.source, "hours", "hours_overlap", name=calendar.name)
            return
    if not any(calendar.week) or calendar.minutes_per_day <= 0:
        yield Problem.at(calendar.source, "days", "no_working_time", name=calendar.name)
    if not _is_country_known(calendar, plan):
        yield Problem.at(calendar.source, "country", "unknown_country", text=calendar.country)


def _resource_calendar_errors(plan: Plan) -> Iterator[Problem]:
    """Check the calendar of each resource that names one."""
    names = [calendar.name for calendar in plan.calendars or [Calendar()]]
    for resource in plan.resources:
        if resource.calendar in ("", plan.project_calendar.name):
            continue
        if resource.calendar not in names:
            yield Problem.at(
                resource.source, "name", "unknown_calendar", name=resource.calendar, choices=names
            )
        elif plan.start is None:
            yield Problem.at(resource.source, "name", "needs_start")


def _are_in_order(hours: Hours) -> bool:
    """Whether the periods follow one another within one day, and none of them is empty."""
    if any(begin == end for begin, end in hours):
        return False
    edges = [0, *chain.from_iterable(hours), DAY]
    return all(earlier <= later for earlier, later in pairwise(edges))


def _is_country_known(calendar: Calendar, plan: Plan) -> bool:
    """Whether we have the public holidays that the calendar asks for, if it asks for any."""
    if not calendar.country:
        return True
    start = plan.start or ANY_MONDAY
    try:
        public_holidays(calendar.country, start.year)
    except LookupError:
        return False
    return True


# Durations and lags


def _is_plain_days(length: Length) -> bool:
    """Whether a length is a bare number of days that is sound anywhere, as nearly all are."""
    return isinstance(length, _NUMBER) and 0 <= length <= limits.LONGEST_SPAN


def _length_error_key(length: Length, plan: Plan, is_lag: bool) -> str | None:
    """The key of the error in a duration or a lag, or None if it is sound."""
    amount = length.amount if isinstance(length, Span) else length
    if not isinstance(amount, int | float) or not math.isfinite(amount):
        return "not_a_length"
    if abs(amount) > _limit_for(length):
        return "too_long"
    if amount < 0 and not is_lag:
        return "negative"
    if isinstance(length, Span):
        return _unit_error_key(length, plan, is_lag)
    return None


def _limit_for(length: Length) -> int:
    """The most that a duration or a lag may be, in its own unit."""
    if isinstance(length, Span) and length.unit == "min":
        return limits.LONGEST_SPAN_IN_MINUTES
    return limits.LONGEST_SPAN


def _unit_error_key(span: Span, plan: Plan, is_lag: bool) -> str | None:
    if span.unit == "%" and not is_lag:
        return "not_a_length"
    if span.elapsed and plan.start is None:
        return "needs_start"
    return None


def _is_positive(length: Length) -> bool:
    amount = as_span(length).amount
    return isinstance(amount, int | float) and amount > 0


# Activities


def _check_activities(plan: Plan) -> tuple[list[Problem], dict[str, Activity], set[str]]:
    """Return the activities' errors, the first activity with each ID, and the IDs in error."""
    rules = rules_of(plan)
    calendar_names = {calendar.name for calendar in plan.calendars}
    calendar_names |= {"", plan.project_calendar.name}

    errors: list[Problem] = []
    by_id: dict[str, Activity] = {}
    invalid_ids: set[str] = set()
    for activity in plan.activities:
        activity_errors = list(_activity_errors(activity, plan, rules, calendar_names))
        if activity.id and activity.id in by_id:
            activity_errors.append(_duplicate_id_error(activity, by_id[activity.id]))
        by_id.setdefault(activity.id, activity)
        if activity_errors:
            errors += activity_errors
            invalid_ids.add(activity.id)
    return errors, by_id, invalid_ids


def _duplicate_id_error(activity: Activity, first: Activity) -> Problem:
    where = str(first.source.place("id")) if first.source else first.label
    return Problem.at(activity.source, "id", "duplicate_id", id=activity.id, first=where)


def _activity_error(activity: Activity, column: str, key: str, **values: object) -> Problem:
    return Problem.at(activity.source, column, key, "error", activity=activity.label, **values)


def _activity_errors(
    activity: Activity, plan: Plan, rules: Rules, calendar_names: set[str]
) -> Iterator[Problem]:
    """Check one activity. Most rows leave most columns blank, and those checks are skipped."""
    if not isinstance(activity.id, str) or not activity.id:
        yield _activity_error(activity, "id", "no_id")
    has_other_durations = activity.remaining is not None or activity.crash_duration is not None
    if has_other_durations or not _is_plain_days(activity.duration):
        yield from _duration_errors(activity, plan)
    if activity.from_node or activity.to_node:
        yield from _arrow_errors(activity)
    if activity.type != "task":
        yield from _type_errors(activity)
    if activity.calendar != "":
        yield from _activity_calendar_errors(activity, plan, calendar_names)
    if activity.constraints:
        yield from _constraint_errors(activity, plan)
    if _is_negative(activity.crash_cost_per_day):
        yield _activity_error(
            activity, "crash_cost_per_day", "negative", text=activity.crash_cost_per_day
        )
    if activity.actual_start or activity.actual_finish or activity.percent_complete:
        yield from _progress_errors(activity)
        yield from _actual_date_errors(activity, plan, rules)
    if activity.needs or activity.priority or activity.physical_percent or activity.pauses:
        yield from _later_column_errors(activity, plan)


def _later_column_errors(activity: Activity, plan: Plan) -> Iterator[Problem]:
    """Check the pauses, the priority, the physical percent and the parts of the needs."""
    for pause in activity.pauses:
        if not _is_working_time(WorkPart(pause.after, pause.length), plan):
            yield _activity_error(activity, "pauses", "not_a_pause")
    if not 0 <= (activity.priority or 0) <= HIGHEST_PRIORITY:
        yield _activity_error(activity, "priority", "not_a_priority", text=activity.priority)
    percent = activity.physical_percent
    if not 0 <= (percent or 0) <= 100:
        yield _activity_error(activity, "physical_percent", "not_a_percentage", text=percent)
    for need in activity.needs:
        if need.part is not None and not _is_working_time(need.part, plan):
            yield _activity_error(activity, "needs", "not_a_work_part", resource=need.resource)


def _is_working_time(part: WorkPart, plan: Plan) -> bool:
    """Whether a part's offset and length are sound working time, and the length is not 0."""
    lengths = [part.offset] if part.length is None else [part.offset, part.length]
    for length in lengths:
        if _length_error_key(length, plan, is_lag=False) or as_span(length).elapsed:
            return False
    return part.length is None or _is_positive(part.length)


def _duration_errors(activity: Activity, plan: Plan) -> Iterator[Problem]:
    """Check the duration, and the remaining and crash durations if they are given."""
    lengths = {"duration": activity.duration}
    if activity.remaining is not None:
        lengths["remaining"] = activity.remaining
    if activity.crash_duration is not None:
        lengths["crash_duration"] = activity.crash_duration
    for column, length in lengths.items():
        key = _length_error_key(length, plan, is_lag=False)
        if key:
            yield _activity_error(activity, column, key, text=length, limit=_limit_for(length))


def _arrow_errors(activity: Activity) -> Iterator[Problem]:
    """Check an activity that names at least one node of an arrow network."""
    if not activity.to_node:
        yield _activity_error(activity, "to_node", "half_an_arrow")
    elif not activity.from_node:
        yield _activity_error(activity, "from_node", "half_an_arrow")
    elif activity.from_node == activity.to_node:
        yield _activity_error(activity, "to_node", "linked_to_itself")


def _type_errors(activity: Activity) -> Iterator[Problem]:
    if activity.type not in _ACTIVITY_TYPES:
        yield _activity_error(
            activity, "type", "not_a_choice", text=activity.type, choices=_ACTIVITY_TYPES
        )
    elif "milestone" in activity.type and _is_positive(activity.duration):
        yield _activity_error(activity, "duration", "milestone_with_duration")


def _activity_calendar_errors(
    activity: Activity, plan: Plan, calendar_names: set[str]
) -> Iterator[Problem]:
    """Check an activity that names a calendar."""
    if activity.calendar not in calendar_names:
        choices = sorted(calendar_names - {""})
        yield _activity_error(
            activity, "calendar", "unknown_calendar", name=activity.calendar, choices=choices
        )
    elif plan.start is None and activity.calendar != plan.project_calendar.name:
        yield _activity_error(activity, "calendar", "needs_start")


def _constraint_errors(activity: Activity, plan: Plan) -> Iterator[Problem]:
    """Check the first two constraints, which are as many as a row has columns for."""
    for constraint, column in zip(activity.constraints, _CONSTRAINT_COLUMNS, strict=False):
        if constraint.type not in _CONSTRAINT_TYPES:
            yield _activity_error(
                activity, column, "not_a_choice", text=constraint.type, choices=_CONSTRAINT_TYPES
            )
        elif constraint.when is None and constraint.type != "as late as possible":
            yield _activity_error(activity, f"{column}_date", "constraint_needs_date")
        elif isinstance(constraint.when, date) and plan.start is None:
            yield _activity_error(activity, f"{column}_date", "needs_start")


def _progress_errors(activity: Activity) -> Iterator[Problem]:
    """Check that the actual dates and the percent complete agree with one another."""
    start = activity.actual_start
    finish = activity.actual_finish
    percent = activity.percent_complete
    has_duration = bool(as_span(activity.duration).amount)
    is_said_to_be_done = percent == 100 and activity.remaining is None

    if percent is not None and not 0 <= percent <= 100:
        yield _activity_error(activity, "percent_complete", "not_a_percentage", text=percent)
    elif has_duration and finish and not start:
        yield _activity_error(activity, "actual_start", "needs_actual_start")
    elif has_duration and is_said_to_be_done and start and not finish:
        yield _activity_error(activity, "actual_finish", "needs_actual_finish")
    if start and finish and is_after(start, finish):
        yield _activity_error(activity, "actual_finish", "finish_before_start")


def _actual_date_errors(activity: Activity, plan: Plan, rules: Rules) -> Iterator[Problem]:
    """Check the actual dates against the plan's data date and start."""
    actuals = {"actual_start": activity.actual_start, "actual_finish": activity.actual_finish}
    for column, actual in actuals.items():
        if not actual:
            continue
        if plan.data_date is None:
            if rules.data_date_moves_work:
                yield _activity_error(activity, column, "needs_data_date")
            elif plan.start is None:
                yield _activity_error(activity, column, "needs_start")
            return  # once for the row is enough
        if is_on_later_day(actual, plan.data_date) and not rules.allows_future_actuals:
            yield _activity_error(activity, column, "actual_after_data_date", date=plan.data_date)


# Relations


def _check_relations(
    plan: Plan, by_id: Mapping[str, Activity], invalid_ids: set[str]
) -> tuple[list[Problem], list[Relation]]:
    """Return the relations' errors, and the valid relations that join valid activities."""
    nearest_ids = NearestIds(by_id)
    errors: list[Problem] = []
    valid_relations = []
    for relation in plan.relations:
        relation_errors = list(_relation_errors(relation, plan, by_id, nearest_ids))
        if relation_errors:
            errors += relation_errors
        elif relation.predecessor not in invalid_ids and relation.successor not in invalid_ids:
            valid_relations.append(relation)
    return errors, valid_relations


def _relation_error(relation: Relation, column: str, key: str, **values: object) -> Problem:
    """An error in a relation's column, or in the Predecessors cell if it was typed there."""
    place = relation.source.place(column, "predecessors") if relation.source else NOWHERE
    return Problem(key, place, values)


def _relation_errors(
    relation: Relation, plan: Plan, by_id: Mapping[str, Activity], nearest_ids: NearestIds
) -> Iterator[Problem]:
    if relation.predecessor not in by_id:
        yield _unknown_id_error(relation, "predecessor", relation.predecessor, nearest_ids)
    if relation.successor not in by_id:
        yield _unknown_id_error(relation, "successor", relation.successor, nearest_ids)
    elif relation.predecessor == relation.successor:
        label = by_id[relation.successor].label
        yield _relation_error(relation, "successor", "linked_to_itself", activity=label)
    if relation.type not in RELATION_TYPES:
        yield _relation_error(
            relation, "type", "not_a_choice", text=relation.type, choices=RELATION_TYPES
        )
    has_plain_minimum = relation.min_lag is None or _is_plain_days(relation.min_lag)
    if relation.max_lag is not None or not has_plain_minimum:
        yield from _lag_errors(relation, plan)


def _unknown_id_error(
    relation: Relation, column: str, unknown_id: str, nearest_ids: NearestIds
) -> Problem:
    nearest = nearest_ids.nearest_to(str(unknown_id))
    if nearest:
        return _relation_error(relation, column, "unknown_id_near", id=unknown_id, nearest=nearest)
    return _relation_error(relation, column, "unknown_id", id=unknown_id)


def _lag_errors(relation: Relation, plan: Plan) -> Iterator[Problem]:
    min_lag = relation.min_lag
    max_lag = relation.max_lag
    are_sound = True
    for column, lag in (("min_lag", min_lag), ("max_lag", max_lag)):
        if lag is None:
            continue
        key = _length_error_key(lag, plan, is_lag=True)
        if key:
            are_sound = False
            yield _relation_error(relation, column, key, text=lag, limit=_limit_for(lag))
    if not are_sound or min_lag is None or max_lag is None:
        return
    if _is_plainly_longer(min_lag, max_lag):
        yield _relation_error(relation, "max_lag", "min_above_max", least=min_lag, most=max_lag)


def _is_plainly_longer(length: Length, reference: Length) -> bool:
    """Whether `length` is the longer of two in the same unit. Other pairs depend on a calendar."""
    span = as_span(length)
    reference_span = as_span(reference)
    if span.unit != reference_span.unit or is_elapsed(length) != is_elapsed(reference):
        return False
    return span.amount > reference_span.amount
