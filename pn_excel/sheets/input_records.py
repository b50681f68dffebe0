"""A Plan as the rows of its input sheets, each a mapping from column key to value.

This is the reverse of sheets/reading. template.py lays the rows out on pages.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from pn_excel.plan import (
    Activity,
    Calendar,
    Constraint,
    Heading,
    Length,
    Plan,
    Relation,
    Span,
    SpecialDays,
)
from pn_excel.plan.calendar import hours_text
from pn_excel.plan.locations import Route
from pn_excel.plan.model import OwnCells
from pn_excel.plan.resources import Need
from pn_excel.plan.uncertainty import Uncertainty
from pn_excel.sheets.layout import CONSTRAINT_KEYS, PLAIN_COLUMNS, PRODUCTION_KEYS, RELATIONS
from pn_excel.sheets.reading.pauses import pauses_text
from pn_excel.sheets.reading.work_parts import part_text

# A row of Activities also has the keys "depth" and, for a heading, "is_heading".
Record = dict[str, object]

# The key of a column of the planner's own is this, and then its title.
OWN_KEY_PREFIX = "own "


def shorthand_text(relation: Relation) -> str:
    """Write a relation as its successor's Predecessors cell would have it: 3, 3SS+2, 3FS+1..4."""
    min_lag, max_lag = relation.min_lag, relation.max_lag
    lags = ""
    goes_without_saying = min_lag == 0 and max_lag is None
    if min_lag is not None and not goes_without_saying:
        lags = _lag_text(min_lag)
        if not lags.startswith("-"):
            lags = "+" + lags
    if max_lag is not None:
        lags += ".." + _lag_text(max_lag)
    if relation.type == "FS" and not lags:
        return relation.predecessor
    return relation.predecessor + relation.type + lags


def activity_records(
    plan: Plan, uncertainty: Uncertainty, predecessors: Mapping[str, str], language: str = "en"
) -> list[Record]:
    """List the rows of Activities, with each heading above the first activity under it.

    `predecessors` has the text of each Predecessors cell, by the ID of its row.
    """
    linked_ids = ids_in_heading_relations(plan)
    unwritten_headings = {heading.wbs: heading for heading in plan.headings}
    records = []
    for activity in plan.activities:
        for depth in range(1, len(activity.wbs) + 1):
            if heading := unwritten_headings.pop(activity.wbs[:depth], None):
                records.append(_heading_record(heading, heading.id in linked_ids, predecessors))
        records.append(_activity_record(activity, predecessors, language))
    for record in records:
        if estimate := uncertainty.estimates.get(str(record.get("id"))):
            record.update(estimate._asdict())
    return records


def relation_records(relations: Sequence[Relation]) -> list[Record]:
    """List the rows of Relations."""
    records = []
    for relation in relations:
        records.append({column.key: getattr(relation, column.key) for column in RELATIONS.columns})
    return records


def calendar_records(calendars: Sequence[Calendar], day_names: Sequence[str]) -> list[Record]:
    """List the rows of Calendars: for each calendar, one for each different working day."""
    records = []
    for calendar in calendars:
        days_by_hours = defaultdict(list)
        for day, hours in enumerate(calendar.week):
            if hours:
                days_by_hours[hours].append(day)
        for position, (hours, days) in enumerate(days_by_hours.items()):
            record: Record = {
                "name": calendar.name,
                "days": _days_text(days, day_names),
                "hours": hours_text(hours),
            }
            if position == 0:
                record["country"] = calendar.country
                record["hours_per_day"] = calendar.hours_per_day
            records.append(record)
    return records


def holiday_records(calendars: Sequence[Calendar]) -> list[Record]:
    """List the rows of Holidays. The days that all calendars share come first, and only once."""
    first, *others = calendars
    shared = set(first.special_days)
    for calendar in others:
        shared.intersection_update(calendar.special_days)
    records = [_holiday_record(days, "") for days in first.special_days if days in shared]
    for calendar in calendars:
        for days in calendar.special_days:
            if days not in shared:
                records.append(_holiday_record(days, calendar.name))
    return records


def resource_records(plan: Plan) -> list[Record]:
    """List the rows of Resources: one for each period, with cost and calendar on the first."""
    records = []
    for resource in plan.resources:
        for position, period in enumerate(resource.periods):
            record: Record = {
                "name": resource.name,
                "available": period.units,
                "first": period.first,
                "last": period.last,
            }
            if position == 0:
                record["cost"] = resource.cost_per_day
                record["calendar"] = resource.calendar
            records.append(record)
    return records


def risk_records(uncertainty: Uncertainty) -> list[Record]:
    """List the rows of Risks."""
    records = []
    for event in uncertainty.events:
        record = event._asdict() | event.effect._asdict()
        record["activities"] = ", ".join(event.activities)
        records.append(record)
    return records


def location_records(route: Route) -> list[Record]:
    """List the rows of Locations."""
    records = []
    for name, start, end, _ in route.locations:
        record: Record = {"name": name}
        if start is not None and end is not None:
            record["start"] = route.notation.text(start)
            record["end"] = route.notation.text(end)
        records.append(record)
    return records


def _lag_text(lag: Length) -> str:
    if isinstance(lag, Span):
        return str(lag)
    return str(Span(lag)).removesuffix("d")


def ids_in_heading_relations(plan: Plan) -> set[str]:
    """Gather the IDs at both ends of every relation that was typed on a heading."""
    ids = set()
    for relation in plan.relations:
        if original := relation.heading_relation:
            ids.add(original.predecessor)
            ids.add(original.successor)
    return ids


def _heading_record(heading: Heading, is_linked: bool, predecessors: Mapping[str, str]) -> Record:
    code = heading.wbs[-1]
    record: Record = {
        "name": heading.name or code,
        "wbs": code,
        "depth": len(heading.wbs) - 1,
        "is_heading": True,
        "quantity": heading.quantity,
        "unit": heading.unit,
    }
    if is_linked:
        record["id"] = heading.id
        record["type"] = "summary"
        record["predecessors"] = predecessors.get(heading.id)
    return record | _constraint_cells(heading.constraints) | _own_cells(heading.own_cells)


def _activity_record(activity: Activity, predecessors: Mapping[str, str], language: str) -> Record:
    record: Record = {
        "id": activity.id,
        "name": activity.name,
        "duration": activity.duration,
        "predecessors": predecessors.get(activity.id),
        "needs": ", ".join(_need_text(need, language) for need in activity.needs),
        "priority": activity.priority,
        "pauses": pauses_text(activity.pauses, language),
        "physical_percent": activity.physical_percent,
        "depth": len(activity.wbs),
    }
    if activity.wbs:
        record["wbs"] = activity.wbs[-1]
    if activity.type != "task":
        record["type"] = activity.type
    for column in PLAIN_COLUMNS:
        record[column.key] = getattr(activity, column.key)
    for key in PRODUCTION_KEYS:
        record[key] = getattr(activity, key)
    if activity.is_duration_from_quantity:
        record["duration"] = None
    on_this_row = [constraint for constraint in activity.constraints if not constraint.from_heading]
    return record | _constraint_cells(on_this_row) | _own_cells(activity.own_cells)


def _constraint_cells(constraints: Sequence[Constraint]) -> Record:
    cells: Record = {}
    for key, constraint in zip(CONSTRAINT_KEYS, constraints, strict=False):
        cells[key] = constraint.type
        cells[f"{key}_date"] = constraint.when
    return cells


def _own_cells(cells: OwnCells | None) -> Record:
    if not cells:
        return {}
    return {OWN_KEY_PREFIX + title: value for title, value in cells.items()}


def _need_text(need: Need, language: str) -> str:
    """Write a need. One unit of "Gang 2" is "Gang 2 x1", lest it be read as two of "Gang"."""
    text = need.resource
    if need.units != 1 or need.resource[-1].isdecimal():
        text += f" x{need.units:g}"
    if need.part is not None:
        text += f" ({part_text(need.part, language)})"
    return text


def _days_text(days: Sequence[int], day_names: Sequence[str]) -> str:
    """Write sorted weekdays with each run as a range: "Mon-Wed, Fri"."""
    firsts = [day for day in days if day - 1 not in days]
    lasts = [day for day in days if day + 1 not in days]
    ranges = []
    for first, last in zip(firsts, lasts, strict=True):
        if first == last:
            ranges.append(day_names[first])
        else:
            ranges.append(f"{day_names[first]}-{day_names[last]}")
    return ", ".join(ranges)


def _holiday_record(days: SpecialDays, calendar_name: str) -> Record:
    return {
        "first": days.first,
        "last": days.last,
        "name": days.name,
        "calendar": calendar_name,
        "hours": hours_text(days.hours),
    }
