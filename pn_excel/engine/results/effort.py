"""A level of effort, such as site management, spans its neighbours and never drives them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from pn_excel.engine.network.network import Network
from pn_excel.engine.network.tasks import Task, task_of
from pn_excel.engine.results.floats import Results, tidy
from pn_excel.engine.results.schedule import ScheduledActivity
from pn_excel.plan import Plan, Problem, Relation


def levels_of_effort(network: Network, results: Results) -> list[ScheduledActivity]:
    plan = network.plan
    tasks = {each.id: task_of(each, plan, network.clocks) for each in plan.activities if each.type == "level of effort"}
    relations = defaultdict(list)
    for relation in plan.relations if tasks else ():
        relations[relation.predecessor].append(relation)
        relations[relation.successor].append(relation)
    scheduled, days = [], results.days
    for name, task in tasks.items():
        es, ef = _span(network, task, relations[name], results.early_moments)
        ls, lf = _span(network, task, relations[name], results.late_moments)
        clock, moments = task.clock, (es, ef, ls, lf)
        duration = tidy((clock.count(ef) - clock.count(es)) / clock.day)
        each = ScheduledActivity(task.activity, duration, days(es), days(ef), days(ls), days(lf))
        each.early_start, each.early_finish, each.late_start, each.late_finish = map(results.date, moments)
        if task.done or (plan.data_date and ef <= network.now):
            each.status = "complete"
        else:
            each.status = "in progress" if plan.data_date and es < network.now else "not started"
            each.remaining = tidy((clock.count(ef) - clock.count(max(es, network.now))) / clock.day)
            each.resumes, each.resumes_late = (
                results.date(max(start, clock.start_at(clock.count(network.now)))) for start in (es, ls)
            )
        scheduled.append(each)
    return scheduled


def _span(network: Network, task: Task, relations: list[Relation], moments: list[int]) -> tuple[int, int]:
    """From the first thing tied to its start to the last thing tied to its finish."""
    tied: dict[str, list[int]] = {"S": [], "F": []}
    for relation in relations:
        follows = relation.successor == task.activity.id
        index = network.position.get(relation.predecessor if follows else relation.successor)
        if index is None:
            continue
        other = network.tasks[index]
        its_end, own_end = relation.type[not follows], relation.type[follows]
        node = 2 * index + (its_end == "F")
        moment = other.actual(node) or moments[node]
        lag = network.linker.lag(relation.least_lag or 0, *((other, task) if follows else (task, other)))
        tied[own_end].append(lag.after(moment) if follows else lag.before(moment))
    clock, opening = task.clock, max(network.now, network.clocks.origin)
    start = task.actual_start or clock.start_at(clock.count(min(tied["S"], default=opening)))
    finish = task.actual_finish or clock.finish_at(clock.count(max(tied["F"], default=start)))
    return start, max(start, finish)


def overtaken(plan: Plan, by_id: Mapping[str, ScheduledActivity]) -> Iterator[Problem]:
    """Warn where a planner may have expected a level of effort to hold something back."""
    for relation in plan.relations:
        before, after = by_id[relation.predecessor], by_id[relation.successor]
        if before.activity.type == "level of effort" and relation.type == "FS" and after.es < before.ef:
            values = {"predecessor": before.activity.label, "successor": after.activity.label}
            yield Problem.at(relation.source, "predecessors", "effort_drives_nothing", "warning", **values)
