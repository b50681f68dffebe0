"""The least that the crews can wait, for each duration from the shortest on.

The LP of `engine/crews` is solved with a longer and longer extension of the job. Each breakpoint is
then scheduled, so that every point that is shown is a real schedule.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from pn_excel.engine.analysis.crews.findings import TradeOffPoint
from pn_excel.engine.crews.delays import CrewDelays, is_exact_for
from pn_excel.engine.crews.idle import idle_days
from pn_excel.engine.crews.least_waiting import StartSearch, least_waiting
from pn_excel.engine.crews.program import WaitingProgram, waiting_program
from pn_excel.engine.lp.parametric import add_breakpoints_between, breakpoints
from pn_excel.engine.results.schedule import tidy
from pn_excel.engine.solve import ForwardPass, run_forward_pass
from pn_excel.plan import Plan, PlanError
from pn_excel.plan.model import CrewRule

# Between calendars a day of the crews' may be more than a day of the LP's. This many days more are
# allowed for that.
_SPARE_DAYS = 7


class TradeOff(NamedTuple):
    """The points of the curve, shortest first, and whether no schedule lies below it."""

    points: list[TradeOffPoint]
    is_exact: bool


def trade_off_of(plan: Plan, forward_pass: ForwardPass) -> TradeOff:
    """Trace the curve of a plan whose `forward_pass` is given, whatever its `crews` setting."""
    may_wait = forward_pass
    if plan.crews not in ("may wait", "wait least"):
        tried = _forward_pass_under(plan, "may wait")
        if tried is None:
            return TradeOff([], is_exact=True)
        may_wait = tried

    network = may_wait.network
    delays = CrewDelays(may_wait.passes, may_wait.earliest)
    earliest = _point_at(may_wait, may_wait.earliest.paths.times)
    if not delays.first_starts or not earliest.idle_days:
        return TradeOff([earliest], is_exact_for(network))

    points_by_extension = _scheduled_breakpoints(may_wait, delays, earliest.idle_days)
    # Where a date and not the finish held a crew back, an extension may leave the duration behind.
    shortest = network.finish_count(may_wait.earliest.paths.times)
    is_exact = is_exact_for(network) and all(
        point.duration == tidy((shortest + extension) / network.clocks.project.day)
        for extension, point in points_by_extension.items()
    )
    points = list(points_by_extension.values())
    if not is_exact and (never_wait := _forward_pass_under(plan, "never wait")):
        points.append(_point_at(never_wait, never_wait.earliest.paths.times))
    return TradeOff(_pareto_front(points), is_exact)


def _forward_pass_under(plan: Plan, rule: CrewRule) -> ForwardPass | None:
    """The forward pass of the plan with another rule for its crews. None for a conflict."""
    try:
        return run_forward_pass(replace(plan, crews=rule))
    except PlanError:
        return None


def _point_at(forward_pass: ForwardPass, times: list[int]) -> TradeOffPoint:
    network = forward_pass.network
    return TradeOffPoint(tidy(network.duration(times)), tidy(idle_days(network, times)))


def _scheduled_breakpoints(
    may_wait: ForwardPass, delays: CrewDelays, most_idle_days: float
) -> dict[int, TradeOffPoint]:
    """Schedule each breakpoint of the LP. They are by the minutes of their extension."""
    passes = may_wait.passes
    earliest = may_wait.earliest
    # The first point is the very schedule that `wait least` gives.
    points = {0: _point_at(may_wait, least_waiting(passes, earliest).times)}
    # Each minute of extension that helps at all saves at least a minute of waiting.
    most_extension = delays.clock.minutes(most_idle_days + _SPARE_DAYS)
    with waiting_program(delays, most_extension) as program:
        for extension in _helpful_extensions(program, most_extension):
            search = StartSearch(passes, earliest, delays, extension)
            trial = search.best_near(program.best_delays(extension), effort=0)
            points[extension] = _point_at(may_wait, trial.times)
    return points


def _helpful_extensions(program: WaitingProgram, most_extension: int) -> list[int]:
    """The extensions above 0 at which the curve bends, up to where it becomes flat."""
    tangents = {extension: program.tangent_at(extension) for extension in (0, most_extension)}
    add_breakpoints_between(0, most_extension, tangents, program.tangent_at)
    return sorted(breakpoints(tangents).keys() - {0, most_extension})


def _pareto_front(points: Iterable[TradeOffPoint]) -> list[TradeOffPoint]:
    """The points for which no other is as short and has as little waiting, shortest first."""
    front: list[TradeOffPoint] = []
    for point in sorted(points):
        if not front or point.idle_days < front[-1].idle_days:
            front.append(point)
    return front
