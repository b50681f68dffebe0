"""Restate a schedule for a program that has no maximum lags and no interruption, so that it gives the same dates.

What that program lacks is taken out. Every activity that would then start sooner is held by a constraint.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from typing import Literal

from pn_excel.engine.network.links import Link, predecessors_first
from pn_excel.engine.network.longest_path import supporting_tree
from pn_excel.engine.network.numbering import NO_ARC, is_finish
from pn_excel.engine.network.tasks import Task, is_elapsed
from pn_excel.engine.results.schedule import Schedule, ScheduledActivity, last_day
from pn_excel.engine.solve import Feasible, feasible_plan, solve
from pn_excel.engine.time.calendars import special_hours
from pn_excel.engine.time.clock import DAY, Clock, datetime_of, moment_of
from pn_excel.engine.time.lags import Lag
from pn_excel.exchange.origin import Program
from pn_excel.exchange.outgoing import Outgoing
from pn_excel.plan import NOWHERE, Activity, Constraint, Plan, Problem, Relation, Span, as_span
from pn_excel.plan.calendar import ALWAYS
from pn_excel.plan.dates import latest
from pn_excel.plan.resources import Resource
from pn_excel.plan.wbs import tightest

_MANY_DAYS = 400  # so many come from a rule that runs on for decades


def _can_be_a_link(link: Link) -> bool:
    """A handover around a pause, or to work under way, cannot. A constraint holds that work instead."""
    return link.is_typed or (link.relation.min_lag is None and not link.successor.is_started)


class _Restater:
    def __init__(self, feasible: Feasible, schedule: Schedule, program: Program) -> None:
        self.network, self.schedule, self.is_p6 = feasible.network, schedule, program == "p6"
        # With its maximum lags gone, an activity could be later still. So then it is held instead.
        self.keeps_late_starts = self.is_p6 and not any(link.max_lag for link in self.network.links)
        # Project keeps mandatory dates only by an option that also enforces every missed "no later than".
        self.honours = not self.is_p6 and any(task.is_mandatory for task in self.network.tasks)
        self.notes: list[Problem] = []
        self.doubtful: set[str] = set()  # activities that are held whether or not they need it

    def note(self, key: str, **values: object) -> None:
        self.notes.append(Problem(key, NOWHERE, values, "note"))

    def _constraints(self, task: Task, each: ScheduledActivity) -> Iterator[Constraint]:
        if self.keeps_late_starts and any(limit.type == "as late as possible" for limit in each.activity.constraints):
            yield Constraint("as late as possible")
        windows = [each for each in self.network.windows.get(task, []) if not each.constraint._resource]
        clock = task.clock
        expected = [limit.when for limit in each.activity.constraints if limit.type == "expected finish"]
        if expected and self.is_p6 and task.work and not each.interruption:
            yield Constraint("expected finish", each.early_finish)
            windows = [window for window in windows if window.constraint.when not in expected]
        elif expected and not task.is_finished:
            self.note("export_constraint_dropped", activity=each.activity.label, old="expected finish")
        for window in windows:
            kind, moment = window.constraint.type, window.latest if window.earliest is None else window.earliest
            assert moment is not None
            ours = each.early_finish if is_finish(window.node) else each.early_start
            assert ours is not None
            if kind.startswith(("mandatory", "manual")):  # the data date may have moved it
                if clock.count(moment) != clock.count(moment_of(ours)):
                    self.note("export_constraint_moved", activity=each.activity.label, old=kind, date=ours)
                moment = moment_of(ours)
            elif self.honours and kind == "start no later than" and clock.count(moment_of(ours)) > clock.count(moment):
                self.note("export_constraint_dropped", activity=each.activity.label, old=kind)
                continue
            elif self.is_p6 and kind == "resume no earlier than" and self.network.plan.rules == "Microsoft Project":
                continue  # Project's Resume is no suspension. If it matters, the work is held.
            if is_finish(window.node) and moment % DAY == 0:
                moment = clock.finish_at(clock.count(moment))
            if not self.is_p6 and kind.endswith(" on"):  # Project's "must" would overrule the relations
                kind = "finish no earlier than" if is_finish(window.node) else "start no earlier than"
                self.note(
                    "export_constraint_changed", activity=each.activity.label, old=window.constraint.type, new=kind
                )
            elif self.is_p6 and kind == "manual start":
                kind = "mandatory start"
                self.note("export_constraint_changed", activity=each.activity.label, old="manual start", new=kind)
            yield Constraint(kind, datetime_of(moment))

    def activity(self, each: ScheduledActivity) -> Activity:
        activity = replace(
            each.activity, interruptible=False, from_node="", to_node="", crash_duration=None, _spells=()
        )
        if activity.type == "level of effort":
            return self._level_of_effort(activity, each)
        task = self.network.by_id[each.id]
        elapsed, pause = is_elapsed(activity.duration), round(each.interruption * task.clock.day)
        if pause:
            self.note("export_stretched", activity=activity.label, days=each.interruption)
        if elapsed and self.is_p6:
            self.note("export_elapsed_duration", activity=activity.label, calendar=ALWAYS.name)
            activity, elapsed = replace(activity, calendar=ALWAYS.name), False
        activity = replace(activity, type=self._milestone_type(task, each) if task.is_milestone else "task")
        whole = task.duration if task.is_started else task.work
        if not self.is_p6 and task.actual_start is not None and each.resumes and not task.is_milestone:
            # Project ends a fixed duration at its actual start plus that duration, so it must span any break.
            whole = max(0, task.clock.count(moment_of(each.resumes)) - task.clock.count(task.actual_start)) + task.work
        return replace(
            activity,
            duration=Span(whole + pause, "min", elapsed),
            constraints=tightest(self._constraints(task, each)),
            actual_start=None if task.actual_start is None else datetime_of(task.actual_start),
            actual_finish=None if task.actual_finish is None else datetime_of(task.actual_finish),
            remaining=Span(task.work + pause, "min", elapsed) if each.status == "in progress" else None,
            percent_complete=activity.percent_complete if each.status == "in progress" else None,
        )

    def _milestone_type(
        self, task: Task, each: ScheduledActivity
    ) -> Literal["task", "start milestone", "finish milestone"]:
        if not self.is_p6:
            return "task"
        assert each.early_start is not None
        moment = moment_of(each.early_start)
        is_closing = task.activity.type == "finish milestone" or moment != task.clock.start_at(task.clock.count(moment))
        return (
            "finish milestone"
            if is_closing or (not task.marks_start and self.network.has_several_calendars)
            else "start milestone"
        )

    def _level_of_effort(self, activity: Activity, each: ScheduledActivity) -> Activity:
        activity = replace(activity, constraints=(), remaining=None, percent_complete=None)
        day = self.network.clocks.named(activity.calendar).day
        if self.is_p6:
            return replace(activity, duration=Span(round(each.duration * day), "min"))
        self.note("export_level_of_effort", activity=activity.label)
        return replace(
            activity,
            type="task",
            duration=Span(round(each.duration * day), "min"),
            actual_start=each.early_start if each.status != "not started" else None,
            actual_finish=each.early_finish if each.status == "complete" else None,
            remaining=Span(round(each.remaining * day), "min") if each.status == "in progress" else None,
        )

    def _their_clock(self, link: Link) -> Clock:
        """The calendar on which the other program will count this lag."""
        choice, clocks = self.network.plan.lag_calendar if self.is_p6 else "successor", self.network.clocks
        if choice in ("project", "24-hour"):
            return clocks.project if choice == "project" else clocks.wall
        task = link.predecessor if choice == "predecessor" else link.successor
        return task.clock if self.is_p6 else clocks.named(task.activity.calendar)

    def _lag(self, link: Link, lag: Lag) -> Span:
        typed, clock = link.relation.min_lag, self._their_clock(link)
        before = self.schedule[link.relation.predecessor]
        if not self.is_p6 and lag.clock is self.network.clocks.wall:
            return Span(lag.minutes, "min", elapsed=lag.minutes != 0)
        if isinstance(typed, Span) and typed.unit == "%":
            if (
                not self.is_p6
                and not self.network.has_several_calendars
                and not before.interruption
                and typed.amount % 1 == 0
            ):
                return typed
        elif lag.clock is clock or not lag.minutes:
            return Span(lag.minutes, "min")
        since = before.early_finish if is_finish(link.tail) else before.early_start
        assert since is not None
        minutes = clock.count(lag.after(moment_of(since))) - clock.count(moment_of(since))
        self.note(
            "export_lag_converted", relation=link.relation.label, lag=as_span(typed or 0), days=minutes / clock.day
        )
        return Span(minutes, "min")

    def relations(self) -> list[Relation]:
        links = list(filter(_can_be_a_link, self.network.links))
        logic = (link for link in links if link.min_lag)
        rank = {task: place for place, task in enumerate(predecessors_first(self.network.tasks, logic))}
        slacks = {id(each.relation): each.min_slack for each in self.schedule.relations}
        kept: dict[tuple[str, str], dict[str, tuple[float, Relation]]] = {}
        if handovers := sum(not link.is_typed for link in links):
            self.note("export_levelling", count=handovers)
        for link in links:
            relation = link.relation
            if link.max_lag:
                self.note("export_max_lag", relation=relation.label, lag=as_span(relation.max_lag or 0))
            if link.min_lag and rank[link.predecessor] > rank[link.successor]:
                self.note("export_loop", relation=relation.label)
            elif link.min_lag:
                same_pair = kept.setdefault((relation.predecessor, relation.successor), {})
                slack = slacks[id(relation)] or 0
                if relation.type not in same_pair or slack < same_pair[relation.type][0]:
                    restated = Relation(
                        relation.predecessor, relation.successor, relation.type, self._lag(link, link.min_lag)
                    )
                    same_pair[relation.type] = slack, restated
        relations = []
        for same_pair in kept.values():
            tightest_first = sorted(same_pair.values(), key=lambda pair: pair[0])
            relations += [relation for _, relation in tightest_first]
            if len(same_pair) > 1 and not self.is_p6:
                self.note("export_one_link", relations=[relation.label for _, relation in tightest_first])
                if tightest_first[0][0] <= 0:
                    self.doubtful.add(relations[-1].successor)
        return relations + (list(self._effort_relations()) if self.is_p6 else [])

    def _effort_relations(self) -> Iterator[Relation]:
        clocks, tasks = self.network.clocks, self.network.by_id
        for relation in self.network.plan.relations:
            if relation.predecessor not in tasks or relation.successor not in tasks:
                lag = relation.least_lag or 0
                minutes = 0 if isinstance(lag, Span) and lag.unit == "%" else clocks.project.minutes(lag)
                yield Relation(relation.predecessor, relation.successor, relation.type, Span(minutes, "min"))

    def held(self, plan: Plan) -> Plan:
        """With a constraint on each activity that its relations no longer keep where it is."""
        feasible = feasible_plan(plan)
        network, floors = feasible.network, list(feasible.network.floors)
        for task in network.tasks:
            if (start := self.schedule[task.id].resumes) is not None:
                floors[task.start] = max(floors[task.start], network.ends[task.start].first_count(moment_of(start)))
        wanted = feasible.passes.forward((), floors)
        times = wanted.paths.times
        parents = supporting_tree(wanted.graph, wanted.graph.lengths_at(times), times, network.floors)
        loose = {
            task.id
            for task in network.tasks
            if parents[task.start] == NO_ARC
            and times[task.start] > network.floors[task.start]
            and not task.has_constraint("as late as possible")
        }
        loose |= self.doubtful
        return replace(plan, activities=[self._fitted(each, each.id in loose) for each in plan.activities])

    def _fitted(self, activity: Activity, hold: bool) -> Activity:
        limits, each = list(activity.constraints), self.schedule[activity.id]
        if each.is_milestone and each.resumes and moment_of(each.resumes) % DAY == 0:
            hold = False  # midnight would be read as the next opening
        if hold and each.resumes and not any(limit.type.startswith(("mandatory", "manual")) for limit in limits):
            kind: Literal["resume no earlier than", "finish no earlier than", "start no earlier than"] = (
                "resume no earlier than"
                if activity.actual_start and not self.is_p6  # there it would need a suspension
                else "finish no earlier than"
                if activity.type == "finish milestone" or activity.actual_start
                else "start no earlier than"
            )
            when = each.early_finish if kind == "finish no earlier than" else each.resumes
            self.note("export_held", activity=activity.label, constraint=kind, date=when)
            limits = [Constraint(kind, when), *(limit for limit in limits if "no earlier" not in limit.type)]
        kept = limits[:1] + [limit for limit in limits[1:] if self.is_p6 or limit.type == "finish no later than"][:1]
        for limit in limits:
            if limit not in kept:
                self.note("export_constraint_dropped", activity=activity.label, old=limit.type)
        return replace(activity, constraints=tuple(kept))


def restate(feasible: Feasible, schedule: Schedule, program: Program, now: datetime) -> Outgoing:
    """`schedule` must have dates."""
    restater, plan, clocks = _Restater(feasible, schedule, program), feasible.network.plan, feasible.network.clocks
    assert plan.start is not None
    activities = [restater.activity(each) for each in schedule.activities]
    calendars = list(plan.calendars or [plan.project_calendar])
    calendars += [ALWAYS] if any(each.calendar == ALWAYS.name for each in activities) else []
    deadline: datetime | None = None
    if plan.deadline is not None and restater.is_p6:
        last = clocks.last_moment(plan.deadline)
        deadline = datetime_of(
            last if feasible.network.has_several_calendars else clocks.project.finish_at(clocks.project.count(last))
        )
    elif plan.deadline is not None:
        restater.note("export_deadline")
    today = datetime_of(feasible.network.data_date) if plan.data_date else None
    last_actual = latest(when for each in activities for when in (each.actual_start, each.actual_finish))
    if restater.is_p6 and last_actual and not today:
        today = datetime_of(moment_of(last_actual))
        restater.note("export_data_date", date=today)
    rules = feasible.network.rules
    opening = clocks.project.start_at(0) if not feasible.network.has_several_calendars else clocks.origin
    restated = Plan(
        activities,
        restater.relations(),
        name=plan.name,
        start=datetime_of(opening),
        calendars=calendars,
        calendar=plan.project_calendar.name,
        lag_calendar=plan.lag_calendar if restater.is_p6 else "successor",
        data_date=today,
        rules="P6" if restater.is_p6 else "Microsoft Project",
        open_ends_critical=rules.open_ends_critical,
        progress_override=rules.progress_override,
        lag_from_actual_start=rules.lag_from_actual_start,
        deadline=deadline,
        headings=plan.headings,
    )
    theirs = solve(restater.held(restated))
    for each in theirs.activities:
        ours = schedule[each.id]
        if (
            each.early_finish
            and ours.early_finish
            and theirs.working_minutes(each.id, each.early_finish, ours.early_finish)
        ):
            values = {"activity": each.activity.label, "date": each.early_finish, "ours": ours.early_finish}
            restater.notes.append(Problem("export_moved", NOWHERE, values, "warning"))
        elif (
            each.early_finish
            and ours.early_finish
            and last_day(each.early_finish) > last_day(ours.early_finish)
            and each.duration
        ):
            restater.note("export_next_morning", activity=each.activity.label, date=each.early_finish)
    last_year = (schedule.finish or plan.start).year + 5
    days = {
        calendar.name: {
            day: hours
            for number, hours in special_hours(calendar, plan.start.year).items()
            if (day := date.fromordinal(number + 1)).year <= last_year
            or (not calendar.country and len(calendar.special_days) < _MANY_DAYS)
        }
        for calendar in calendars
    }
    needed = (need.resource for each in activities for need in each._needs)
    resources = {name: Resource(name) for name in needed} | {each.name: each for each in plan._resources}
    baseline = {each.id: each.baseline for each in schedule.activities if each.baseline}
    return Outgoing(theirs, schedule, days, now, restater.notes, list(resources.values()), baseline)
