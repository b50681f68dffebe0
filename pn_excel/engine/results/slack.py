"""Each relation's gap and slack in the early schedule."""

from pn_excel.engine.network.links import Link
from pn_excel.engine.network.network import Network
from pn_excel.engine.results.floats import tidy
from pn_excel.engine.results.schedule import ScheduledRelation
from pn_excel.engine.time.clock import End


def slack_of(network: Network, early: list[int], link: Link) -> ScheduledRelation:
    if (
        network.mixed
        or network.plan.data_date
        or network.plan.lag_calendar == "24-hour"
        or link.max_arc in network.calendar_arcs
    ):
        return _by_calendar(network, early, link)
    gap, day = early[link.head] - early[link.tail], network.clocks.project.day
    min_slack = tidy((gap - link.least.minutes) / day) if link.least else None
    max_slack = tidy((link.most.minutes - gap) / day) if link.most else None
    return ScheduledRelation(link.relation, tidy(gap / day), min_slack, max_slack, 0 in (min_slack, max_slack))


def _by_calendar(network: Network, early: list[int], link: Link) -> ScheduledRelation:
    """The gap is on the lag's calendar. Slack is on the successor's, since that is how far it could move."""
    facts = network.fact(link.tail), network.fact(link.head)
    before, at_tail = facts[0] or (network.ends[link.tail], early[link.tail])
    after, at_head = facts[1] or (network.ends[link.head], early[link.head])
    own = network.tasks[link.head // 2].clock

    def days_to(count: int) -> float:
        minutes = count - at_head
        if after.clock is not own:
            minutes = own.count(after.moment(count)) - own.count(after.moment(at_head))
        return minutes / own.day

    min_slack = max_slack = None
    if link.least:
        min_slack = tidy(
            -days_to(network.min_lag(before, after, link.least, network.tasks[link.head // 2]).earliest_head(at_tail))
        )
    if link.most:
        limit = network.max_lag(before, after, link.most)
        latest = limit.latest_unrounded(at_tail)
        rounded = limit.latest_tail(at_tail)
        max_slack = tidy(days_to(max(rounded, at_head) if latest >= at_head else rounded))
        if link.most.minutes % link.most.clock.day:  # a lag in hours is read by the clock
            spare = link.most.clock.count(before.moment(at_tail)) - link.most.clock.count(after.moment(at_head))
            max_slack = tidy((link.most.minutes + spare) / link.most.clock.day)
    lag = link.least if link.least and (link.least.minutes or not link.most) else link.most
    assert lag is not None
    read = End.moment if network.grain or lag.clock is not network.clocks.wall else End.by_day
    gap = (lag.clock.count(read(after, at_head)) - lag.clock.count(read(before, at_tail))) / lag.clock.day
    tight = any(slack is not None and slack <= 0 for slack in (min_slack, max_slack))
    settled = all(facts) or network.tasks[link.head // 2].done or (link.min_arc == link.max_arc == -1 and facts[1])
    return ScheduledRelation(link.relation, tidy(gap), min_slack, max_slack, tight and not settled)
