"""The rows of the chart: which branches are shown, and each one's quantity, share and bars.

Every activity that is work belongs to exactly one row, so the shares add up to the whole.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple
from unicodedata import normalize

from pn_excel.engine.monthly.findings import Bar, ItemKind, Quantity, WorkItem
from pn_excel.engine.results.outline import WbsPath, outline_rows
from pn_excel.engine.results.schedule import Schedule, ScheduledActivity, tidy
from pn_excel.engine.time.clock import datetime_of
from pn_excel.engine.updates.s_curve import TOLERANCE
from pn_excel.engine.updates.work_done import WorkDone
from pn_excel.engine.updates.work_times import WorkTime, WorkTimes
from pn_excel.plan import Activity, Heading

# A bar runs on over a break as long as this, such as a weekend with its holidays.
_LONGEST_UNSHOWN_BREAK = timedelta(days=6)
# Two lump sums make one lump sum, and numbers with no unit may count different things.
_UNITS_THAT_DO_NOT_ADD = {"", "式", "一式", "ls", "l.s.", "lump sum", "sum", "item", "lot"}

Grouping = Callable[[ScheduledActivity], WbsPath]


class RowLimits(NamedTuple):
    """How many rows a page has room for."""

    comfortable: int  # no branch is shown in parts beyond this
    most: int  # beyond this the smallest are gathered in one row


class Wishes(NamedTuple):
    """What the page has room for, and what the planner wants the client to see."""

    limits: RowLimits
    grouping: Grouping | None = None  # stands in for the WBS
    money: bool = False
    withheld: Collection[str] = ()  # "quantity" or "unit", where that column is private


@dataclass(eq=False)
class _Node:
    """A branch with all the work under it, or a single activity, which has no children."""

    name: str
    members: Sequence[ScheduledActivity]
    typed_quantity: Quantity | None = None
    children: list["_Node"] = field(default_factory=list)
    kind: ItemKind = "work"


class _Row(NamedTuple):
    node: _Node
    group: str = ""


def work_items(
    schedule: Schedule, measure: WorkDone, measured: datetime, wishes: Wishes
) -> list[WorkItem]:
    """Make the rows. Actual bars end at `measured`, where those of the forecast begin."""
    limits = wishes.limits
    removed = _removed_item(measure)
    if removed:
        limits = RowLimits(limits.comfortable - 1, limits.most - 1)
    root = _tree(schedule, measure, wishes)
    rows = _chosen_rows(root, measure, limits)
    times = WorkTimes(schedule)
    items = [_item(row, measure, times, measured) for row in rows]
    return [*items, removed] if removed else items


# Choosing the rows


def _tree(schedule: Schedule, measure: WorkDone, wishes: Wishes) -> _Node:
    """Hang the work under its branches. Milestones that weigh nothing are left out."""
    grouping = wishes.grouping
    headings = {} if grouping else {heading.wbs: heading for heading in schedule.plan.headings}
    root = _Node("", schedule.activities)
    path = [root]
    for line in outline_rows(schedule, grouping):
        members = [
            scheduled
            for scheduled in line.members or [line.item]
            if scheduled.duration or scheduled.id in measure.weights
        ]
        if not members:
            continue
        typed: Activity | Heading | None = line.item.activity
        if line.members:
            typed = headings.get(members[0].activity.wbs[: line.depth + 1])
        node = _Node(line.item.name or line.item.id, members, _quantity_on(typed, wishes.withheld))
        del path[line.depth + 1 :]
        path[-1].children.append(node)
        path.append(node)
    return root


def _quantity_on(typed: Activity | Heading | None, withheld: Collection[str]) -> Quantity | None:
    if typed is None or typed.quantity is None or "quantity" in withheld:
        return None
    return Quantity(typed.quantity, "" if "unit" in withheld else typed.unit)


def _chosen_rows(root: _Node, measure: WorkDone, limits: RowLimits) -> list[_Row]:
    """Take the top branches, and show the heaviest of them in parts while there is room."""
    while len(root.children) == 1 and root.children[0].children:
        root = root.children[0]  # one heading over the whole job says nothing
    top_nodes = _gathered(root.children, measure, limits.most)

    parts_of: dict[_Node, list[_Node]] = {}
    row_count = len(top_nodes)
    for node in sorted(top_nodes, key=lambda node: -_weight(node.members, measure)):
        parts = _parts(node)
        if parts and row_count + len(parts) - 1 <= limits.comfortable:
            parts_of[node] = parts
            row_count += len(parts) - 1

    rows = []
    for node in top_nodes:
        if node in parts_of:
            rows += [_Row(part, node.name) for part in parts_of[node]]
        else:
            rows.append(_Row(node))
    return rows


def _parts(node: _Node) -> list[_Node]:
    """The branches under a branch, and one row for its own activities. Empty if it stays whole."""
    branches = [child for child in node.children if child.children]
    if node.kind == "other" or node.typed_quantity or len(branches) <= 1:
        return []
    activities = [child for child in node.children if not child.children]
    if len(activities) <= 1:
        return node.children
    return [*branches, _other_work(activities)]


def _gathered(nodes: Sequence[_Node], measure: WorkDone, most: int) -> list[_Node]:
    """Keep the order, but of too many nodes put the lightest together at the end."""
    if len(nodes) <= most:
        return list(nodes)
    branches_first = sorted(
        nodes, key=lambda node: (not node.children, -_weight(node.members, measure))
    )
    kept = set(branches_first[: most - 1])
    rest = [node for node in nodes if node not in kept]
    return [*(node for node in nodes if node in kept), _other_work(rest)]


def _other_work(nodes: Sequence[_Node]) -> _Node:
    members = [member for node in nodes for member in node.members]
    return _Node("", members, children=list(nodes), kind="other")


# A row's figures


def _item(row: _Row, measure: WorkDone, times: WorkTimes, measured: datetime) -> WorkItem:
    node = row.node
    drawn = _drawn_work(node.members, measure)
    planned_times = [times.stored(scheduled) for scheduled in drawn if scheduled.baseline]
    return WorkItem(
        node.kind,
        node.name,
        row.group,
        activity_count=len(node.members),
        quantity=_quantity(node, measure),
        weight=_weight(node.members, measure),
        planned=_planned_share([scheduled.id for scheduled in node.members], measure),
        actual=measure.share_of(node.members),
        planned_bars=_joined(_bars_of(planned_times)),
        actual_bars=_joined(_actual_bars(drawn, times, measured)),
        forecast_bars=_joined(_forecast_bars(drawn, times, measured)),
    )


def _removed_item(measure: WorkDone) -> WorkItem | None:
    """Make a row for the baseline's work that has left the plan, if that keeps a share."""
    ids = measure.removed_with_budget
    if not ids:
        return None
    return WorkItem(
        "removed",
        name="",
        group="",
        activity_count=len(ids),
        quantity=None,
        weight=sum(measure.weights[activity_id] for activity_id in ids),
        planned=_planned_share(ids, measure),
        actual=0,
        planned_bars=_joined(_bars_of(measure.planned_times[key] for key in ids)),
        actual_bars=(),
        forecast_bars=(),
    )


def _weight(members: Iterable[ScheduledActivity], measure: WorkDone) -> float:
    return sum(measure.weights.get(scheduled.id, 0) for scheduled in members)


def _planned_share(ids: Iterable[str], measure: WorkDone) -> float | None:
    """How much of these activities' weight the baseline has done by now. None if they have none."""
    weights = {key: measure.weights[key] for key in ids if key in measure.planned_times}
    if not weights:
        return None
    planned = sum(
        weight * measure.planned_times[key].share_by(measure.now) for key, weight in weights.items()
    )
    return planned / sum(weights.values())


def _quantity(node: _Node, measure: WorkDone) -> Quantity | None:
    """The quantity typed on a row, or else the sum of those under it.

    They must be of one unit, and stand for at least half of the row's work.
    """
    if node.typed_quantity:
        return node.typed_quantity
    measured = list(_with_quantities(node))
    quantities = [part.typed_quantity for part in measured if part.typed_quantity]
    units = {normalize("NFKC", quantity.unit).casefold() for quantity in quantities}
    if len(units) != 1 or (len(quantities) > 1 and units <= _UNITS_THAT_DO_NOT_ADD):
        return None
    members = [member for part in measured for member in part.members]
    if _weight(members, measure) < _weight(node.members, measure) / 2 - TOLERANCE:
        return None
    return Quantity(tidy(sum(quantity.amount for quantity in quantities)), quantities[0].unit)


def _with_quantities(node: _Node) -> Iterator[_Node]:
    """Yield the highest nodes under a node that have a quantity typed on them."""
    for child in node.children:
        if child.typed_quantity:
            yield child
        else:
            yield from _with_quantities(child)


# A row's bars


def _drawn_work(
    members: Sequence[ScheduledActivity], measure: WorkDone
) -> Sequence[ScheduledActivity]:
    """Leave out any level of effort that weighs nothing, whose bar would hide the real work."""
    drawn = [
        scheduled
        for scheduled in members
        if scheduled.activity.type != "level of effort" or scheduled.id in measure.weights
    ]
    return drawn or members


def _bars_of(work_times: Iterable[WorkTime]) -> Iterator[Bar]:
    """Yield a bar for each interval of work. What takes no time gets a bar of no length."""
    for work_time in work_times:
        clock = work_time.clock
        if not work_time.intervals:
            yield Bar(datetime_of(work_time.start), datetime_of(work_time.start))
        for begin, end in work_time.intervals:
            yield Bar(datetime_of(clock.start_at(begin)), datetime_of(clock.finish_at(end)))


def _actual_bars(
    members: Sequence[ScheduledActivity], times: WorkTimes, measured: datetime
) -> Iterator[Bar]:
    for scheduled in members:
        if scheduled.status == "not started":
            continue
        start, finish = map(datetime_of, times.early_moments(scheduled))
        if scheduled.status == "in progress":
            finish = measured
        yield Bar(min(start, measured), min(finish, measured))


def _forecast_bars(
    members: Sequence[ScheduledActivity], times: WorkTimes, measured: datetime
) -> Iterator[Bar]:
    open_work = [times.early(scheduled) for scheduled in members if scheduled.status != "complete"]
    for start, finish in _bars_of(open_work):
        if finish >= measured:
            yield Bar(max(start, measured), finish)


def _joined(bars: Iterable[Bar]) -> list[Bar]:
    """Join the bars that overlap, or that have only a short break between them."""
    joined: list[Bar] = []
    for bar in sorted(bars):
        if joined and bar.start - joined[-1].finish <= _LONGEST_UNSHOWN_BREAK:
            joined[-1] = Bar(joined[-1].start, max(joined[-1].finish, bar.finish))
        else:
            joined.append(bar)
    return joined
