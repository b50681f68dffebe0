"""The review that a client's scheduler will run: the DCMA 14-point assessment, and four more.

DCMA is the US Defense Contract Management Agency. The four more are those that this model needs:
dangling starts, dangling finishes, redundant relations, and maximum lags with no slack.

Most checks look only at *open work*, which is the activities that are not complete, and at *open
links*, the minimum lags that lead to them. Milestones are counted, and levels of effort are not.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date
from operator import attrgetter

from pn_excel.engine.analysis.dcma.findings import CheckResult, Items
from pn_excel.engine.analysis.dcma.redundancy import redundant_links
from pn_excel.engine.network.links import Link
from pn_excel.engine.results.schedule import Schedule, ScheduledActivity
from pn_excel.engine.rules import rules_of
from pn_excel.engine.solve import ForwardPass
from pn_excel.plan import Activity, Plan
from pn_excel.plan.dates import is_on_later_day
from pn_excel.plan.natural_order import id_key
from pn_excel.plan.thresholds import Thresholds

# The critical path test delays one activity by so many days.
_TEST_DELAY_DAYS = 600
# So much of that delay must reach the end. Calendars and a little float may absorb the rest.
_LEAST_PERCENT_PASSED_ON = 90

_FIXED_DATE_CONSTRAINTS = (
    "start on",
    "finish on",
    "mandatory start",
    "mandatory finish",
    "manual start",
)
_HARD_CONSTRAINTS = (*_FIXED_DATE_CONSTRAINTS, "start no later than", "finish no later than")


def run_checks(
    forward_pass: ForwardPass,
    schedule: Schedule,
    limits: Thresholds,
    future_actuals: Collection[str] = (),
) -> list[CheckResult]:
    """Run every check: the DCMA's 14 in their order, and then the other four.

    `future_actuals` holds the IDs that `without_future_actuals` found.
    """
    checks = _Checks(forward_pass, schedule, limits)
    return [
        checks.missing_logic(),
        checks.leads(),
        checks.lags(),
        checks.finish_to_start(),
        checks.hard_constraints(),
        checks.high_float(),
        checks.negative_float(),
        checks.high_duration(),
        checks.invalid_dates(set(future_actuals)),
        checks.resources(),
        checks.missed_finishes(),
        checks.critical_path_test(),
        checks.critical_path_length_index(),
        checks.baseline_execution_index(),
        checks.dangling_starts(),
        checks.dangling_finishes(),
        checks.redundant_relations(),
        checks.tight_maximum_lags(),
    ]


def without_future_actuals(plan: Plan) -> tuple[Plan, list[str]]:
    """Take out the actual dates after the data date, and list the IDs of the activities with one.

    Such dates stop a schedule, but must not stop the check that is meant to find them. Under rules
    that allow them, they are listed and stay in the plan.
    """
    activity_ids = []
    for activity in plan.activities:
        starts_in_future = is_on_later_day(activity.actual_start, plan.data_date)
        if starts_in_future or is_on_later_day(activity.actual_finish, plan.data_date):
            activity_ids.append(activity.id)
    if not activity_ids or rules_of(plan).allows_future_actuals:
        return plan, activity_ids

    to_undo = set(activity_ids)
    activities = []
    for activity in plan.activities:
        if activity.id in to_undo:
            activity = _without_future_progress(activity, plan.data_date)
        activities.append(activity)
    return replace(plan, activities=activities), activity_ids


def _without_future_progress(activity: Activity, data_date: date | None) -> Activity:
    """Clear the actual finish and percent complete, and the actual start if it lies ahead."""
    start = activity.actual_start
    if is_on_later_day(start, data_date):
        start = None
    return replace(activity, actual_start=start, actual_finish=None, percent_complete=None)


def _activity_items(activities: Iterable[ScheduledActivity]) -> Items:
    return [(scheduled.id,) for scheduled in activities]


def _link_items(links: Iterable[Link]) -> Items:
    return [(link.relation.predecessor, link.relation.successor) for link in links]


def _percent(part: int, whole: int) -> float | None:
    if not whole:
        return None
    return 100 * part / whole


def _percent_result(key: str, items: Items, whole: int, limit: float) -> CheckResult:
    """Make the result of a check that allows `limit` percent of `whole` to be among the items."""
    return CheckResult(key, _percent(len(items), whole), limit, items, is_percent=True)


def _count_result(key: str, items: Items, applies: bool) -> CheckResult:
    """Make the result of a check that allows no item at all."""
    if not applies:
        return CheckResult(key, None, 0)
    return CheckResult(key, len(items), 0, items)


def _has_hard_constraint(activity: Activity) -> bool:
    return any(constraint.type in _HARD_CONSTRAINTS for constraint in activity.constraints)


def _is_overdue(scheduled: ScheduledActivity, data_date: date | None) -> bool:
    """Whether open work is forecast before the data date, or should have an actual start.

    It should have one if a constraint fixes it to a day that has passed, or if it shows progress.
    """
    if scheduled.status == "complete":
        return False
    remaining_start = scheduled.resumes
    if is_on_later_day(data_date, remaining_start):
        return True
    if scheduled.status != "not started":
        return False
    for constraint in scheduled.activity.constraints:
        when = constraint.when
        if constraint.type not in _FIXED_DATE_CONSTRAINTS:
            continue
        if isinstance(when, date) and is_on_later_day(data_date, when):
            return True
    return bool(scheduled.activity.percent_complete)


def _dangles(scheduled: ScheduledActivity, linked_ends: dict[str, set[str]], end: str) -> bool:
    """Whether an activity with a duration is linked, but not at `end`, which is "S" or "F".

    `linked_ends` gives, by ID, the ends that have a predecessor, or else those with a successor.
    """
    if scheduled.duration <= 0 or scheduled.id not in linked_ends:
        return False
    return end not in linked_ends[scheduled.id]


def _by_id(activities: Iterable[ScheduledActivity]) -> list[ScheduledActivity]:
    """Sort activities by ID, so that the order of the rows breaks no tie."""
    return sorted(activities, key=lambda scheduled: id_key(scheduled.id))


def _most_critical_first(scheduled: ScheduledActivity) -> tuple[bool, float, float, bool]:
    """Sort critical work first, then by float, by early start, and work before milestones."""
    total_float = scheduled.total_float or 0
    return not scheduled.critical, total_float, scheduled.es, scheduled.is_milestone


def _first_activity(activities: Iterable[ScheduledActivity]) -> ScheduledActivity | None:
    """Return the one that starts first. In a tie, a milestone wins and then critical work."""

    def order(scheduled: ScheduledActivity) -> tuple[float, bool, bool]:
        return scheduled.es, not scheduled.is_milestone, not scheduled.critical

    return min(_by_id(activities), key=order, default=None)


def _last_activity(activities: Iterable[ScheduledActivity]) -> ScheduledActivity | None:
    """Return the one that finishes last. In a tie, a milestone wins."""
    return max(_by_id(activities), key=attrgetter("ef", "is_milestone"), default=None)


class _Checks:
    """One method for each check, over the activities and links that they share."""

    def __init__(self, forward_pass: ForwardPass, schedule: Schedule, limits: Thresholds) -> None:
        self._forward_pass = forward_pass
        self._network = network = forward_pass.network
        self._schedule = schedule
        self._limits = limits
        self._today = max(0, network.days(network.data_date))  # as a day number

        # The network has every activity but the levels of effort.
        self._activities = [work for work in schedule.activities if work.id in network.by_id]
        self._open = [work for work in self._activities if work.status != "complete"]

        # A maximum lag alone holds nothing back, so it is no logic. Nor is what levelling added.
        logic = [
            link for link in network.links if link.min_lag is not None and link.is_from_planner
        ]
        self._open_links = [link for link in logic if not link.successor.is_finished]
        # By activity ID: "S" or "F" for each of its ends that has such a link.
        self._ends_with_predecessor: dict[str, set[str]] = defaultdict(set)
        self._ends_with_successor: dict[str, set[str]] = defaultdict(set)
        for link in logic:
            relation = link.relation
            predecessor_end, successor_end = relation.type[0], relation.type[1]
            self._ends_with_successor[relation.predecessor].add(predecessor_end)
            self._ends_with_predecessor[relation.successor].add(successor_end)

    def _share_of_open(
        self, key: str, faulty: list[ScheduledActivity], limit: float
    ) -> CheckResult:
        return _percent_result(key, _activity_items(faulty), len(self._open), limit)

    def _share_of_links(self, key: str, faulty: list[Link], limit: float) -> CheckResult:
        return _percent_result(key, _link_items(faulty), len(self._open_links), limit)

    # Logic

    def missing_logic(self) -> CheckResult:
        """Find open work with no predecessor or no successor, but for one first and one last."""
        activities = self._activities
        no_predecessor = [work for work in activities if work.id not in self._ends_with_predecessor]
        no_successor = [work for work in activities if work.id not in self._ends_with_successor]
        first = _first_activity(no_predecessor)
        last = _last_activity(no_successor)
        unlinked = {work.id for work in no_predecessor if work is not first}
        unlinked |= {work.id for work in no_successor if work is not last}
        faulty = [work for work in self._open if work.id in unlinked]
        return self._share_of_open("missing_logic", faulty, self._limits.missing_logic_limit)

    def leads(self) -> CheckResult:
        """Find the relations whose minimum lag is negative."""
        faulty = [link for link in self._open_links if link.min_lag and link.min_lag.minutes < 0]
        return self._share_of_links("leads", faulty, self._limits.leads_limit)

    def lags(self) -> CheckResult:
        """Find the relations whose minimum lag is positive."""
        faulty = [link for link in self._open_links if link.min_lag and link.min_lag.minutes > 0]
        return self._share_of_links("lags", faulty, self._limits.lags_limit)

    def finish_to_start(self) -> CheckResult:
        """Measure the share of the relations that are FS, and list the others."""
        links = self._open_links
        others = [link for link in links if link.relation.type != "FS"]
        return CheckResult(
            "finish_to_start",
            _percent(len(links) - len(others), len(links)),
            self._limits.finish_to_start_limit,
            _link_items(others),
            is_percent=True,
            is_minimum=True,
        )

    # Dates, floats and resources

    def hard_constraints(self) -> CheckResult:
        """Find open work with a constraint that fixes a date or limits how late it may be."""
        faulty = [work for work in self._open if _has_hard_constraint(work.activity)]
        return self._share_of_open("hard_constraints", faulty, self._limits.hard_constraints_limit)

    def high_float(self) -> CheckResult:
        """Find open work with more total float than the threshold."""
        most_days = self._limits.high_float_days
        faulty = [work for work in self._open if (work.total_float or 0) > most_days]
        return self._share_of_open("high_float", faulty, self._limits.high_float_limit)

    def negative_float(self) -> CheckResult:
        """Find open work whose total float is below 0."""
        faulty = [work for work in self._open if (work.total_float or 0) < 0]
        return self._share_of_open("negative_float", faulty, self._limits.negative_float_limit)

    def high_duration(self) -> CheckResult:
        """Find open work with a longer remaining duration than the threshold."""
        most_days = self._limits.high_duration_days
        faulty = [work for work in self._open if work.remaining > most_days]
        return self._share_of_open("high_duration", faulty, self._limits.high_duration_limit)

    def invalid_dates(self, future_actuals: Collection[str]) -> CheckResult:
        """Find actual dates after the data date, and forecast dates before it."""
        data_date = self._network.plan.data_date
        faulty = [
            work
            for work in self._activities
            if work.id in future_actuals or _is_overdue(work, data_date)
        ]
        return _count_result(
            "invalid_dates", _activity_items(faulty), applies=data_date is not None
        )

    def resources(self) -> CheckResult:
        """Find open work that has neither resources nor a cost, or that overloads a resource."""
        loads = self._schedule.loads
        overloading: set[str] = set()
        for load in loads:
            for overload in load.overloads:
                overloading.update(overload.activities)

        faulty = []
        for work in self._open:
            is_resourced = work.activity.needs or work.activity.cost
            if work.id in overloading or (work.duration and not is_resourced):
                faulty.append(work)
        has_costs = any(work.activity.cost is not None for work in self._activities)
        return _count_result("resources", _activity_items(faulty), applies=has_costs or bool(loads))

    # Performance

    def _due_by_baseline(self) -> list[ScheduledActivity]:
        """Return the activities that the baseline wanted finished by the data date."""
        if not self._network.plan.data_date:
            return []
        today = self._today
        return [work for work in self._activities if work.baseline and work.baseline.ef <= today]

    def missed_finishes(self) -> CheckResult:
        """Find, among the work that is due, that which finishes later than its baseline."""
        due = self._due_by_baseline()
        late = [work for work in due if work.baseline and work.baseline.finish_variance > 0]
        limit = self._limits.missed_finishes_limit
        return _percent_result("missed_finishes", _activity_items(late), len(due), limit)

    def critical_path_test(self) -> CheckResult:
        """Delay the most critical activity, and measure how much of that reaches the last one."""
        movable = [work for work in self._open if not self._network.by_id[work.id].is_fixed]
        last = _last_activity(self._open)
        if not movable or last is None:
            return CheckResult("critical_path_test", None, None)
        candidates = [work for work in movable if work is not last] or movable
        delayed = min(_by_id(candidates), key=_most_critical_first)

        delay, passed_on = self._delay_passed_on(delayed.id, last.id)
        items = []
        if passed_on < _LEAST_PERCENT_PASSED_ON / 100 * delay:
            items.append((delayed.id, last.id))
        return CheckResult(
            "critical_path_test",
            min(100, 100 * passed_on / delay),
            _LEAST_PERCENT_PASSED_ON,
            items,
            is_percent=True,
            is_minimum=True,
        )

    def _delay_passed_on(self, delayed_id: str, watched_id: str) -> tuple[int, int]:
        """Run the forward pass again with one activity's finish delayed by the test delay.

        Returns the elapsed minutes by which that finish moves, and then the watched activity's.
        """
        network = self._network
        forward = self._forward_pass.earliest
        delayed = network.by_id[delayed_id].finish
        watched = network.by_id[watched_id].finish
        before = forward.paths.times
        floors = list(forward.floors)
        floors[delayed] = before[delayed] + _TEST_DELAY_DAYS * network.ends[delayed].clock.day
        delayed_pass = self._forward_pass.passes.forward(network.continuity_arcs_to_drop(), floors)
        after = delayed_pass.paths.times

        def minutes_moved(node: int) -> int:
            end = network.ends[node]
            return end.moment(after[node]) - end.moment(before[node])

        return minutes_moved(delayed), minutes_moved(watched)

    def critical_path_length_index(self) -> CheckResult:
        """Measure the CPLI: the days left to the target finish, over the days still needed."""
        limit = self._limits.cpli_limit
        target = self._target_finish()
        days_needed = self._schedule.duration - self._today
        if target is None or days_needed <= 0:
            return CheckResult("cpli", None, limit, [], is_minimum=True)
        index = (target - self._today) / days_needed
        items = []
        if index < limit:
            items = [(activity_id,) for activity_id in self._schedule.critical_path]
        return CheckResult("cpli", index, limit, items, is_minimum=True)

    def _target_finish(self) -> float | None:
        """Return the day number of the deadline, or else of the baseline's finish."""
        network = self._network
        if network.plan.deadline is not None:
            return network.days(network.clocks.last_moment(network.plan.deadline))
        return max((work.baseline.ef for work in self._activities if work.baseline), default=None)

    def baseline_execution_index(self) -> CheckResult:
        """Measure the BEI: how many activities are complete, over how many are due."""
        due = self._due_by_baseline()
        completed = len(self._activities) - len(self._open)
        index = completed / len(due) if due else None
        unfinished = _activity_items(work for work in due if work.status != "complete")
        return CheckResult("bei", index, self._limits.bei_limit, unfinished, is_minimum=True)

    # Beyond the 14 points

    def dangling_starts(self) -> CheckResult:
        """Find work yet to start whose predecessors are all tied to its finish."""
        not_started = [work for work in self._open if work.status == "not started"]
        faulty = [work for work in not_started if _dangles(work, self._ends_with_predecessor, "S")]
        return _count_result(
            "dangling_start", _activity_items(faulty), applies=bool(self._open_links)
        )

    def dangling_finishes(self) -> CheckResult:
        """Find open work whose successors are all tied to its start."""
        faulty = [work for work in self._open if _dangles(work, self._ends_with_successor, "F")]
        return _count_result(
            "dangling_finish", _activity_items(faulty), applies=bool(self._open_links)
        )

    def redundant_relations(self) -> CheckResult:
        """Find the relations that the rest of the logic implies."""
        typed = [link for link in self._open_links if link.relation.is_typed]
        faulty = redundant_links(self._forward_pass, typed)
        return _count_result(
            "redundant_relations", _link_items(faulty), applies=bool(self._open_links)
        )

    def tight_maximum_lags(self) -> CheckResult:
        """Find the typed maximum lags that still lie ahead and have no slack."""
        any_ahead = False
        faulty = []
        # The schedule lists the relations of levels of effort too, after those of the links.
        for link, scheduled in zip(self._network.links, self._schedule.relations, strict=False):
            if link.max_lag is None or link.relation.crew:
                continue
            if link.actual_head is not None:  # the successor's end has already happened
                continue
            any_ahead = True
            if (scheduled.max_slack or 0) <= 0:
                faulty.append(link)
        return _count_result("tight_maximum_lags", _link_items(faulty), applies=any_ahead)
