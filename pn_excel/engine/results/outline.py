"""Activities under their WBS headings, each heading with its dates rolled up."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pn_excel.engine.results.schedule import Baseline, Schedule, ScheduledActivity
from pn_excel.plan import Activity


class Line(NamedTuple):
    """A row of the schedule. A heading has `members`, and a made-up activity that spans them."""

    item: ScheduledActivity
    depth: int = 0
    members: Sequence[ScheduledActivity] = ()
    code: str = ""  # a heading's, where it is a number

    @property
    def title(self) -> str:
        return f"{self.code}  {self.item.name}" if self.code else self.item.name


@dataclass
class _Branch:
    wbs: tuple[str, ...]
    children: list["_Branch | ScheduledActivity"] = field(default_factory=list)
    members: list[ScheduledActivity] = field(default_factory=list)


def _rolled_up_baseline(stored: Sequence[Baseline], es: float, ef: float) -> Baseline | None:
    if not stored:
        return None
    first, start = min((each.es, each.start) for each in stored)
    last, finish = max((each.ef, each.finish) for each in stored)
    return Baseline(first, last, start, finish, es - first, ef - last)


def _rolled_up(members: Sequence[ScheduledActivity], name: str) -> ScheduledActivity:
    es, early_start = min((each.es, each.early_start) for each in members)
    ef, early_finish = max((each.ef, each.early_finish) for each in members)
    ls, late_start = min((each.ls, each.late_start) for each in members)
    lf, late_finish = max((each.lf, each.late_finish) for each in members)
    statuses = {each.status for each in members}
    return ScheduledActivity(
        Activity("", ef - es, name),
        ef - es,
        es,
        ef,
        ls,
        lf,
        total_float=min((each.total_float for each in members if each.total_float is not None), default=None),
        early_start=early_start,
        early_finish=early_finish,
        late_start=late_start,
        late_finish=late_finish,
        baseline=_rolled_up_baseline([each.baseline for each in members if each.baseline], es, ef),
        status=statuses.pop() if len(statuses) == 1 else "in progress",
    )


def lines_of(schedule: Schedule) -> list[Line]:
    """In the planner's order, with each branch gathered where it first appears."""
    branches: dict[tuple[str, ...], _Branch] = {(): _Branch(())}
    for each in schedule.activities:
        parent = branches[()]
        for depth in range(len(each.activity.wbs)):
            wbs = each.activity.wbs[: depth + 1]
            if wbs not in branches:
                branches[wbs] = _Branch(wbs)
                parent.children.append(branches[wbs])
            parent = branches[wbs]
            parent.members.append(each)
        parent.children.append(each)
    names = {heading.wbs: heading.name for heading in schedule.plan.headings}

    def lines(branch: _Branch) -> Iterator[Line]:
        for child in branch.children:
            if isinstance(child, ScheduledActivity):
                yield Line(child, len(branch.wbs))
                continue
            # The ID column holds activities alone, so that a lookup by ID never finds a heading.
            code, name = child.wbs[-1], names.get(child.wbs)
            heading = _rolled_up(child.members, name or code.rpartition(" / ")[2])
            yield Line(heading, len(branch.wbs), child.members, code if name and code[0].isdecimal() else "")
            yield from lines(child)

    return list(lines(branches[()]))
