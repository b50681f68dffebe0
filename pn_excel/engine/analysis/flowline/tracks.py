"""Follow each activity along its stretch, through what is done, its pauses and what is to do."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from itertools import compress, groupby, pairwise

from pn_excel.engine.analysis.flowline.findings import Leg, Track
from pn_excel.engine.results.schedule import Schedule, ScheduledActivity
from pn_excel.engine.time.clock import DAY, Clock, moment_of
from pn_excel.plan.locations import Stretch

# So many days off in a row are a shutdown, over which a line runs flat. A weekend only tilts it.
_SHUTDOWN_DAYS = 5

_Interval = tuple[int, int]  # its first and its last moment


def tracks_of(
    schedule: Schedule, stretches: Mapping[str, Stretch], trades: Mapping[str, str]
) -> list[Track]:
    """Make a track for each activity that has a stretch, in the order of the rows."""
    placed = [scheduled for scheduled in schedule.activities if scheduled.id in stretches]
    work_by_trade = defaultdict(list)
    for scheduled in placed:
        work_by_trade[trades[scheduled.id]].append(scheduled)
    has_crews = any(scheduled.activity.crew for scheduled in placed)

    tracks = {}
    for trade, work in work_by_trade.items():
        moves_on = len({stretches[scheduled.id].extent for scheduled in work}) > 1
        backwards = _ids_going_backwards(work, stretches)
        for scheduled in work:
            crew = scheduled.activity.crew
            stretch = stretches[scheduled.id]
            # In a plan with crews, work that has none, such as curing, is done by nobody who moves.
            passes_through = moves_on and (bool(crew) or not has_crews)
            is_in_one_location = len(stretch.locations) == 1
            is_block = stretch.start == stretch.end or (is_in_one_location and not passes_through)
            if is_in_one_location and scheduled.id in backwards:
                stretch = stretch._replace(start=stretch.end, end=stretch.start)
            legs = _legs_of(scheduled, stretch, schedule)
            baseline = _baseline_of(scheduled, schedule)
            tracks[scheduled.id] = Track(
                scheduled.id, trade, crew, stretch, is_block, legs, baseline
            )
    return [tracks[scheduled.id] for scheduled in placed]


def _ids_going_backwards(
    work: Sequence[ScheduledActivity], stretches: Mapping[str, Stretch]
) -> set[str]:
    """Find the activities of a trade that are done on the way down the axis.

    A name gives no direction, so each crew goes the way that most of its moves do.
    """
    work_by_crew = defaultdict(list)
    for scheduled in sorted(work, key=lambda scheduled: scheduled.es):
        work_by_crew[scheduled.activity.crew].append(scheduled.id)
    backwards: set[str] = set()
    for ids in work_by_crew.values():
        directions = _directions([stretches[activity_id].extent.middle for activity_id in ids])
        backwards.update(compress(ids, directions))
    return backwards


def _directions(places: Sequence[float]) -> list[bool]:
    """Say of each place on a crew's way whether it is passed going down.

    One move against the usual way is a location done out of turn. Two in a row are a way back.
    """
    goes_down = {}  # by the index of the place that a move leaves
    for index, (place, following) in enumerate(pairwise(places)):
        if following != place:
            goes_down[index] = following < place
    directions = [sum(goes_down.values()) * 2 > len(goes_down)] * len(places)
    for is_down, run in groupby(goes_down, goes_down.__getitem__):
        first, *others = run
        if others:
            for index in range(first, others[-1] + 2):
                directions[index] = is_down
    return directions


def _moments_of(
    days: tuple[float, float], dates: tuple[datetime | None, datetime | None], clock: Clock
) -> _Interval:
    """Give a start and a finish as moments: by their dates, or else by their day numbers."""
    start, finish = dates
    if start and finish:
        return moment_of(start), moment_of(finish)
    first, last = map(clock.minutes, days)
    return clock.start_at(first), max(clock.start_at(first), clock.finish_at(last))


def _baseline_of(scheduled: ScheduledActivity, schedule: Schedule) -> _Interval | None:
    baseline = scheduled.baseline
    if baseline is None:
        return None
    days = (baseline.es, baseline.ef)
    return _moments_of(days, (baseline.start, baseline.finish), schedule.project_clock)


def _legs_of(scheduled: ScheduledActivity, stretch: Stretch, schedule: Schedule) -> list[Leg]:
    """Cut an activity's path at the data date, and at each pause and shutdown."""
    days = (scheduled.es, scheduled.ef)
    dates = (scheduled.early_start, scheduled.early_finish)
    start, finish = _moments_of(days, dates, schedule.project_clock)
    clock = schedule.clocks.get(scheduled.id, schedule.project_clock)
    if scheduled.status == "complete":
        return [Leg("done", start, finish, stretch.start, stretch.end)]

    legs = []
    reached = stretch.start
    if scheduled.status == "in progress" and scheduled.resumes:
        resumes = max(start, moment_of(scheduled.resumes))
        stopped = resumes
        if schedule.plan.data_date:
            stopped = max(start, min(resumes, moment_of(schedule.plan.data_date)))
        reached += _share_done(scheduled) * (stretch.end - stretch.start)
        legs.append(Leg("done", start, stopped, stretch.start, reached))
        if clock.count(resumes) > clock.count(stopped):
            legs.append(Leg("pause", stopped, resumes, reached, reached))
        start = resumes
    stops = list(scheduled.pauses)
    if schedule.plan.start:
        stops += _shutdowns(clock, start, finish)
    remaining = Leg("to do", start, finish, reached, stretch.end)
    return legs + _cut_at(stops, remaining, clock)


def _share_done(scheduled: ScheduledActivity) -> float:
    """How far along its stretch started work has come: by a typed percentage, or by its days."""
    activity = scheduled.activity
    for percent in (activity.physical_percent, activity.percent_complete):
        if percent:
            return min(1, percent / 100)
    if not scheduled.duration:
        return 0
    return max(0, 1 - scheduled.remaining / scheduled.duration)


def _shutdowns(clock: Clock, start: int, finish: int) -> Iterator[_Interval]:
    """Yield each long run of days off between two moments."""
    days = range(start // DAY, (finish - 1) // DAY + 1)
    worked = [day for day in days if clock.hours_on(day)]
    for before, after in pairwise(worked):
        if after - before > _SHUTDOWN_DAYS:
            yield (before + 1) * DAY, after * DAY


def _cut_at(stops: Sequence[_Interval], whole: Leg, clock: Clock) -> list[Leg]:
    """Share a leg's distance among the times between its stops, by the working time of each."""
    intervals = []
    resumes = whole.start
    for stop, resume in sorted(stops):
        if resumes < stop < whole.finish:
            intervals.append((resumes, stop))
        resumes = max(resumes, resume)
    if resumes < whole.finish:
        intervals.append((resumes, whole.finish))
    minutes = [clock.count(last) - clock.count(first) for first, last in intervals]
    if not stops or not sum(minutes):
        return [whole]

    pace = (whole.end_place - whole.start_place) / sum(minutes)
    legs: list[Leg] = []
    place = whole.start_place
    for (first, last), worked in zip(intervals, minutes, strict=True):
        if legs:
            legs.append(Leg("pause", legs[-1].finish, first, place, place))
        legs.append(Leg("to do", first, last, place, place + pace * worked))
        place += pace * worked
    return legs
