"""Add the effects of actual dates to a network: on relations, and on the work that remains.

The nodes of a started task stand for its remaining work. A lag from an actual date therefore
becomes a floor or a ceiling, or an arc with only what is left of the lag.
"""

from pn_excel.engine.network.links import Link
from pn_excel.engine.network.network import Network
from pn_excel.engine.network.relations import add_max_arc, add_min_arc, max_lag_between
from pn_excel.engine.network.tasks import Task
from pn_excel.engine.time.lags import Lag


def add_arcs(network: Network, link: Link) -> None:
    """Add what still applies of a relation of which either activity has started."""
    if link.relation.crew:
        _add_crew_order(network, link)
        return
    if link.min_lag and _minimum_still_holds(network, link):
        actual_tail = link.actual_tail
        if actual_tail is None:
            _add_minimum_without_actual(network, link, link.min_lag)
        else:
            _add_minimum_from_actual(network, link, link.min_lag, actual_tail)
    if link.max_lag and link.actual_head is None:
        _add_maximum(network, link, link.max_lag)


def _add_crew_order(network: Network, link: Link) -> None:
    """Keep a crew's open work behind the work before it, under any rules.

    A crew is free once its work has finished, even where retained logic carries that work on.
    """
    assert link.min_lag is not None
    if link.successor.is_finished:
        return
    if link.actual_tail is None:
        add_min_arc(network, link, link.min_lag)
    else:
        _add_floor_from_actual(network, link, link.min_lag, link.actual_tail)


def _minimum_still_holds(network: Network, link: Link) -> bool:
    """Whether the rules keep a minimum lag, given how far its successor has come."""
    if link.successor.is_finished and not network.rules.finished_work_passes_logic:
        return False
    return link.actual_head is None or not network.rules.progress_override


def _add_minimum_without_actual(network: Network, link: Link, lag: Lag) -> None:
    """Add a minimum lag from an end that has no actual date."""
    add_min_arc(network, link, lag)
    if network.rules.started_work_has_no_late_start and link.actual_head is not None:
        network.held_to_early_head.append(link.min_arc)
        network.dropped_going_back.add(link.min_arc)


def _add_minimum_from_actual(network: Network, link: Link, lag: Lag, actual_tail: int) -> None:
    """Add a minimum lag from an end that happened at the moment `actual_tail`.

    Either the lag counts from that moment alone, as a floor. Or what is left of it follows the
    predecessor's remaining work, as an arc.
    """
    rules = network.rules
    if link.predecessor.is_finished:
        closes_cycle = False
        counts_from_actual = not rules.finished_work_passes_logic
    else:
        closes_cycle = network.can_move(link.successor, link.predecessor)
        counts_from_actual = rules.lag_from_actual_start or closes_cycle
    if not counts_from_actual:
        add_min_arc(network, link, _remaining_lag(network, link, lag, actual_tail))
        return

    _add_floor_from_actual(network, link, lag, actual_tail)
    if rules.late_dates_through_actual_start and not closes_cycle:
        add_min_arc(network, link, _remaining_lag(network, link, lag, actual_tail))
        network.dropped_going_forward.add(link.min_arc)


def _add_floor_from_actual(network: Network, link: Link, lag: Lag, actual_tail: int) -> None:
    """Keep a link's head from lying before the end of a lag that counts from an actual date."""
    lag_begins = actual_tail
    if network.rules.actuals_end_at_data_date:
        lag_begins = min(actual_tail, network.work_begins)
    link.due = lag.after(lag_begins)
    network.not_before(link.head, link.due)


def _remaining_lag(network: Network, link: Link, lag: Lag, actual_tail: int) -> Lag:
    """The part of a lag from `actual_tail` that has not run by the time that open work begins."""
    clock = lag.clock
    if link.successor.is_finished:
        return Lag(0, clock)
    spent = clock.count(clock.first_moment(network.work_begins)) - clock.count(actual_tail)
    if network.rules.actuals_end_at_data_date:
        spent = max(0, spent)
    return Lag(max(0, lag.minutes - spent), clock)


def _add_maximum(network: Network, link: Link, lag: Lag) -> None:
    """Add a maximum lag to an end that has no actual date.

    An actual date cannot be pulled later, so a maximum lag from one only limits the late dates.
    """
    actual = network.actual_time(link.tail)
    if actual is None:
        add_max_arc(network, link, lag)
        return
    arc = max_lag_between(network, actual.end, network.ends[link.head], lag)
    network.late_time_at_most(link.head, arc.latest_tail(actual.minutes))


def hold_remaining_work(network: Network) -> None:
    """Keep the remaining work of each started task after the part that is done."""
    for task in network.tasks:
        resumes = resumption_of(network, task)
        if resumes is not None:
            network.not_before(task.start, resumes)


def resumption_of(network: Network, task: Task) -> int | None:
    """The moment before which the part of a task that is done holds back the rest, if it does.

    It does under rules by which work goes on where it stopped. Under any rules, work that has just
    reached a stated pause waits for its end.
    """
    if task.actual_start is None or task.is_finished:
        return None
    if not (network.rules.work_goes_on_where_it_stopped or task.is_in_pause):
        return None
    if task.span:
        return task.clock.start_at(task.worked_until)
    return task.clock.finish_at(task.worked_until)


def limit_links_to_started_headings(network: Network) -> None:
    """Make the open predecessors of a heading that is under way due by its actual dates.

    Under rules by which started work has no late start, such a heading has its actual start as its
    late start. Its open predecessors are therefore late.
    """
    if not (network.rules.started_work_has_no_late_start and network.has_progress):
        return
    for link in _links_into_open_headings(network):
        if link.min_lag and link.actual_head and not link.actual_tail:
            latest = link.min_lag.before(link.actual_head)
            network.late_time_at_most(link.tail, network.ends[link.tail].clock.count(latest))


def _links_into_open_headings(network: Network) -> list[Link]:
    """The links of each relation into a heading that still has an unfinished successor."""
    entering = [link for link in network.links if link.enters_heading]
    open_relations = {
        id(link.relation.heading_relation) for link in entering if not link.successor.is_finished
    }
    return [link for link in entering if id(link.relation.heading_relation) in open_relations]
