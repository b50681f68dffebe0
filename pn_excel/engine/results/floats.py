"""Times at nodes become each activity's dates and floats."""

from dataclasses import replace
from datetime import datetime
from functools import cache

from pn_excel.engine.lp.times import Times
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.passes import latest_tail
from pn_excel.engine.network.tasks import Task
from pn_excel.engine.results.schedule import ScheduledActivity
from pn_excel.engine.time.clock import DAY, datetime_of
from pn_excel.plan import PlanError, limits


def tidy(days: float) -> float:
    """Whole days as integers, and the rest without binary noise."""
    whole = int(days)
    return whole if whole == days else round(days, 6)


def _slips_by_day(network: Network, task: Task) -> bool:
    """A night is no float: in a plan of whole days, an elapsed duration can slip by whole days only."""
    return task.clock is network.clocks.wall and not network.grain and not network.plan.p6_calendar_rules


def _on_whole_days(network: Network, times: Times) -> Times:
    late = list(times.late)
    for node, early in enumerate(times.early if network.mixed else ()):
        if _slips_by_day(network, network.tasks[node // 2]):
            late[node] = early + (late[node] - early) // DAY * DAY
    return replace(times, late=late)


class Results:
    def __init__(self, network: Network, times: Times) -> None:
        self._network, self._times = network, _on_whole_days(network, times)
        times = self._times
        self._dated = network.plan.start is not None
        self.date = cache(self._date)
        self.days = cache(lambda moment: tidy(network.days(moment)))
        self.early_moments = [end.moment(count) for end, count in zip(network.ends, times.early, strict=True)]
        self.late_moments = [end.moment(count) for end, count in zip(network.ends, times.late, strict=True)]
        self._place_finishes()

    def _date(self, moment: int) -> datetime | None:
        if not self._dated:
            return None
        if not limits.FIRST_YEAR - 1 < moment / 1440 / 365.2425 + 1 < limits.LAST_YEAR + 1:
            raise PlanError.of("beyond_horizon", first=limits.FIRST_YEAR, last=limits.LAST_YEAR)
        return datetime_of(moment)

    def _place_finishes(self) -> None:
        """A milestone lies at the close of the work before it, but never before what it waits for.

        Under P6's rules the same goes for any finish.
        """
        network, early, late = self._network, self.early_moments, self.late_moments
        closing = [
            index for index, task in enumerate(network.tasks) if not task.work and not network.ends[2 * index].is_start
        ]
        movable = {node: (2 * index, 2 * index + 1) for index in closing for node in (2 * index, 2 * index + 1)}
        if network.plan.p6_calendar_rules:
            movable = {
                node: (node, node) for node in range(1, len(early), 2) if not network.ends[node].is_start
            } | movable
        followers: dict[int, list[int]] = {}
        for link in network.links if movable else ():
            if link.head in movable and link.min_arc >= 0 and network.lengths[link.min_arc] == 0:
                followers.setdefault(link.tail, []).append(link.head)
        pending = list(followers)

        def move(node: int, moment: int) -> None:
            for each in movable[node]:
                early[each] = moment
                pending.append(each)

        def no_earlier(node: int, moment: int) -> None:
            if moment > early[node] and network.ends[node].clock.count(moment) == self._times.early[node]:
                move(node, moment)

        for index in closing:
            clock, opening = network.tasks[index].clock, max(network.now, network.clocks.origin)
            if early[2 * index] <= opening:
                move(2 * index, clock.start_at(clock.count(opening)))
            for window in network.windows.get(index, ()):
                if window.earliest is not None:
                    no_earlier(2 * index, window.earliest)
        for cause in pending:
            for node in followers.get(cause, ()):
                no_earlier(node, early[cause])
        for node, end in enumerate(network.ends if network.mixed else ()):
            if end.own and end.is_start:  # both nodes of a start milestone
                late[node] = end.last_worked(self._times.late[node | 1])
        for node in movable:
            clock = network.tasks[node // 2].clock
            count = clock.count(late[node])
            late[node] = early[node] if count == clock.count(early[node]) else clock.finish_at(count)

    def _own_minutes(self, node: int, first: int, second: int) -> int:
        """From one time of a node to another, on its activity's own calendar."""
        end, clock = self._network.ends[node], self._network.tasks[node // 2].clock
        if end.clock is clock:
            return second - first
        return clock.count(end.moment(second)) - clock.count(end.moment(first))

    def _free_minutes(self) -> list[int]:
        """The least slack over the arcs that leave each activity, and to the project finish."""
        network, early = self._network, self._times.early
        free = [
            self._own_minutes(node, early[node], network.ends[node].clock.count(self._times.finish))
            for node in range(1, len(early), 2)
        ]
        for arc in range(len(early), len(network.tails)):
            tail, head = network.tails[arc], network.heads[arc]
            if network.tasks[head // 2].done and early[head] > early[tail]:
                continue
            if lag := network.calendar_arcs.get(arc):
                latest = latest_tail(lag, early[head], early[tail], early[head])
            else:
                latest = early[head] - network.lengths[arc]
            free[tail // 2] = min(free[tail // 2], self._own_minutes(tail, early[tail], latest))
        return free

    def activities(self, on_longest_path: set[int]) -> list[ScheduledActivity]:
        early, late, days, date = self._times.early, self._times.late, self.days, self.date
        results = []
        for index, (task, free) in enumerate(zip(self._network.tasks, self._free_minutes(), strict=True)):
            start, finish, day = 2 * index, 2 * index + 1, task.clock.day
            es, ef = self.early_moments[start], self.early_moments[finish]
            ls, lf = self.late_moments[start], self.late_moments[finish]
            resumes, resumes_late, work = es, ls, task.work - task.pause
            if task.actual_start is not None:
                es = ls = task.actual_start
            if task.actual_finish is not None:
                ef = lf = task.actual_finish
            each = ScheduledActivity(task.activity, tidy(task.duration / day), days(es), days(ef), days(ls), days(lf))
            each.early_start, each.early_finish, each.late_start, each.late_finish = map(date, (es, ef, ls, lf))
            if task.done:
                each.status = "complete"
            else:
                each.status = "not started" if task.actual_start is None else "in progress"
                each.remaining, each.resumes, each.resumes_late = (
                    tidy(work / day),
                    date(resumes),
                    date(resumes_late),
                )
                each.start_float = tidy(self._own_minutes(start, early[start], late[start]) / day)
                each.finish_float = tidy(self._own_minutes(finish, early[finish], late[finish]) / day)
                each.total_float = min(each.start_float, each.finish_float)
                each.free_float = tidy(max(0, free - free % DAY * _slips_by_day(self._network, task)) / day)
                if task.interruptible or task.pause:
                    each.interruption = tidy((task.clock.count(ef) - task.clock.count(resumes) - work) / day)
                each.critical = each.total_float <= 0 or index in on_longest_path
            results.append(each)
        return results
