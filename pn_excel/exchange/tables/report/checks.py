"""The plan against its source. Every typed value is reproduced, or is counted and named."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from pn_excel.engine.solve import run_forward_pass
from pn_excel.exchange.imported import StoredResults
from pn_excel.exchange.tables.build.own_columns import roles_not_reproduced
from pn_excel.exchange.tables.build.plan import Built
from pn_excel.exchange.tables.rows.read import TypedRows
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan import NOWHERE, Plan, Problem
from pn_excel.plan.dates import day_of
from pn_excel.sheets.language import Text
from pn_excel.sheets.results.import_form import Tally

_SAME_DAY_NUMBER_WITHIN = 0.01


class Checks(NamedTuple):
    """How many values of each kind came through, and a problem that names those that did not."""

    tallies: Sequence[Tally]
    problems: Sequence[Problem]


def check_plan(typed: TypedRows, built: Built) -> Checks:
    """Compare all but the dates. Raises PlanError if a plan of day numbers is in conflict."""
    differing = defaultdict(list)
    for row, activity in zip(typed.work, built.plan.activities, strict=True):
        for role in roles_not_reproduced(row, activity):
            differing[role].append(row.label)
    numbered = [row for row in typed.work if row.days_to_start is not None]
    moved = list(_moved_day_numbers(built.plan, numbered)) if numbered else []

    durations = sum(row.duration is not None for row in typed.work)
    percents = sum(row.percent is not None for row in typed.work)
    links = len(typed.relations) + typed.lost_links
    changed_links = _count_changed_links(typed, built.plan) + typed.lost_links
    tallies = [
        Tally(Text("Typed durations"), durations, durations - len(differing["duration"])),
        Tally(Text("Day numbers"), len(numbered), len(numbered) - len(moved)),
        Tally(Text("Percentages"), percents, percents - len(differing["percent_complete"])),
        Tally(Text("Links"), links, links - changed_links),
    ]
    # The steps that change a duration or a link name it themselves.
    subjects_by_key = {
        "import_day_numbers_differ": moved,
        "import_percents_differ": differing["percent_complete"],
        "import_planned_replaced": _replaced_by_actual_dates(typed.work, built.settled),
    }
    problems = [
        Problem(key, NOWHERE, {"subjects": subjects, "count": len(subjects)}, "warning")
        for key, subjects in subjects_by_key.items()
        if subjects
    ]
    return Checks([tally for tally in tallies if tally.typed], problems)


def typed_dates(settled: Sequence[Row]) -> dict[str, StoredResults]:
    """Give the dates that the schedule is compared with, by ID. Actual starts are copies."""
    return {
        row.id: StoredResults(None if row.actual_start else row.start, row.finish)
        for row in settled
    }


def _moved_day_numbers(plan: Plan, rows: Sequence[Row]) -> Iterator[str]:
    """Yield the label of each row that the plan does not schedule on its typed day numbers."""
    forward = run_forward_pass(plan)
    network = forward.network
    times = forward.with_delays().paths.times
    for row in rows:
        task = network.by_id.get(row.id)
        if task is None or row.days_to_start is None:
            continue
        start, finish = (
            network.days(network.ends[node].moment(times[node])) for node in task.nodes
        )
        if not task.span:  # a milestone may lie at either end of its day
            is_same = 0 <= start - row.days_to_start <= 1
        else:
            late = finish - (row.days_to_finish or finish)  # it may end within its last day
            is_same = (
                abs(start - row.days_to_start) < _SAME_DAY_NUMBER_WITHIN
                and -1 < late <= _SAME_DAY_NUMBER_WITHIN
            )
        if not is_same:
            yield row.label


def _count_changed_links(typed: TypedRows, plan: Plan) -> int:
    kept = {id(relation.heading_relation or relation) for relation in plan.relations}
    return sum(id(relation) not in kept for relation in typed.relations)


def _replaced_by_actual_dates(typed: Sequence[Row], settled: Sequence[Row]) -> list[str]:
    """Name the rows whose planned days the schedule does not show, since they went otherwise."""
    labels = []
    for before, after in zip(typed, settled, strict=True):
        if not before.actual_start and not before.actual_finish:
            continue
        if _is_moved(before.start, after.actual_start) or _is_moved(before.finish, after.finish):
            labels.append(before.label)
    return labels


def _is_moved(planned: date | None, shown: date | None) -> bool:
    if planned is None:
        return False
    return shown is None or day_of(shown) != day_of(planned)
