"""Tracks, trades and clashes."""

from datetime import date
from itertools import combinations

import pytest

from pn_excel.engine.analysis.flowline.clashes import clashes_of
from pn_excel.engine.analysis.flowline.tracks import tracks_of
from pn_excel.engine.analysis.flowline.trades import trades_of
from pn_excel.engine.solve import solve
from pn_excel.engine.time.clock import datetime_of
from pn_excel.plan import Activity, Calendar, Constraint, Plan, SpecialDays
from pn_excel.plan.locations import Location, Notation, Route, Stretch
from pn_excel.plan.model import Pause
from tests.support.seeds import seeded

MONDAY = date(2027, 3, 1)
ROUTE = Route([Location(f"S{n + 1}", 100 * n, 100 * n + 100) for n in range(4)], Notation(1000))


def work(name, first_day, days, **fields):
    constraints = (Constraint("start no earlier than", first_day),)
    return Activity(name, days, constraints=constraints, **fields)


def worked_out(stretches, **settings):
    """The tracks by ID, and the clashes, of activities that each have a stretch."""
    schedule = solve(Plan(list(stretches), **settings))
    by_id = {activity.id: stretch for activity, stretch in stretches.items()}
    tracks = tracks_of(schedule, by_id, trades_of(list(stretches)))
    return {track.id: track for track in tracks}, clashes_of(schedule, ROUTE, tracks)


def at(index):
    return ROUTE.stretch_over(index, index)


@pytest.mark.parametrize(
    ("other", "stretch", "locations"),
    [
        (work("B", 2, 8), Stretch(0, 400), []),  # follows at the same pace
        (work("B", 2, 4), Stretch(0, 400), ["0+200"]),  # 50 t = 100 (t - 2) on day 4
        (work("B", 0, 8), Stretch(400, 0), ["0+200"]),  # head on
        (work("B", 0, 8), Stretch(800, 400), []),  # they meet as both finish
        (work("B", 0, 4), at(2), []),  # gone when A comes to S3 on day 4
        (work("B", 0, 5), at(2), ["S3"]),
        (work("B", 4, 2), Stretch(250, 250), ["S3"]),  # A passes on day 5
        (work("B", 4, 0), at(2), []),  # a milestone
    ],
)
def test_moving_work_clashes_only_where_it_meets_other_work(other, stretch, locations):
    _, clashes = worked_out({work("A", 0, 8): Stretch(0, 400), other: stretch})
    assert [clash.location for clash in clashes] == locations


def test_named_locations_clash_as_a_count_of_each_day_says():
    random = seeded(1)
    for _ in range(10):
        stretches = {}
        visits = {}
        for name in "ABCDEFG":
            first, last = random.randrange(4), random.randrange(4)
            step = 1 if first <= last else -1
            places = [place for place in range(first, last + step, step) for _ in range(2)]
            day = random.randrange(10)
            stretches[work(name, day, len(places))] = ROUTE.stretch_over(first, last)
            visits[name] = set(enumerate(places, day))
        expected = {pair for pair in combinations(visits, 2) if visits[pair[0]] & visits[pair[1]]}
        _, clashes = worked_out(stretches, start=MONDAY)
        assert {tuple(sorted(clash.ids)) for clash in clashes} == expected


def test_work_in_a_pause_or_on_another_shift_does_not_clash():
    paused = work("A", 0, 4, pauses=(Pause(1, 2),))
    tracks, clashes = worked_out({paused: Stretch(0, 100), work("B", 1, 2): at(0)})
    assert [(leg.kind, leg.end_place) for leg in tracks["A"].legs] == [
        ("to do", 25),
        ("pause", 25),
        ("to do", 100),
    ]
    assert clashes == []
    evenings = Calendar("Evenings", week=(((18 * 60, 23 * 60),),) * 5 + ((),) * 2)
    both = {work("A", 0, 4): at(0), work("B", 0, 4, calendar="Evenings"): at(0)}
    assert worked_out(both, start=MONDAY, calendars=[Calendar(), evenings])[1] == []


def test_a_line_stops_at_the_data_date_and_over_a_shutdown():
    shutdown = Calendar(special_days=(SpecialDays(date(2027, 3, 15), date(2027, 3, 19)),))
    started = Activity("A", 20, actual_start=MONDAY, remaining=15, physical_percent=10)
    settings = {"start": MONDAY, "data_date": date(2027, 3, 8), "calendars": [shutdown]}
    tracks, _ = worked_out({started: Stretch(400, 0)}, **settings)
    legs = [(leg.kind, datetime_of(leg.start).day, leg.end_place) for leg in tracks["A"].legs]
    # The 360 that remain take 15 days, 5 of them before the shutdown.
    assert legs == [("done", 1, 360), ("to do", 8, 240), ("pause", 13, 240), ("to do", 22, 0)]


def test_a_crew_gives_its_locations_their_direction_and_other_work_is_a_block():
    stretches = {
        work("A", 0, 1, crew="Rig"): at(1),
        work("B", 1, 1, crew="Rig"): at(0),
        work("C", 3, 1, crew="Crane"): at(0),
    }
    tracks, _ = worked_out(stretches)
    assert [track.stretch[:2] for track in tracks.values()] == [(200, 100), (100, 0), (0, 100)]
    assert [track.is_block for track in tracks.values()] == [False, False, True]


@pytest.mark.parametrize(
    ("rows", "trades"),
    [
        ([("Bore", "S1", "Rig 1"), ("Drill", "S2", "Rig 2")], ["Rig", "Rig"]),
        ([("杭", "S1", "杭打ちA班"), ("杭", "S2", "杭打ちB班")], ["杭打ち班", "杭打ち班"]),
        ([("Bore", "S1", "Ann"), ("Bore", "S2", "Bo")], ["Bore", "Bore"]),
        ([("Dig", "S1", "Fix 1"), ("Lay", "S1", "Fix 2")], ["Fix 1", "Fix 2"]),
        ([("Dig", "S1", "Gang 1"), ("Lay", "S2", "Gang 2")], ["Gang 1", "Gang 2"]),
        ([("Cure (S1)", "S1", ""), ("cure at S12", "S12", "")], ["Cure", "Cure"]),
    ],
)
def test_crews_that_take_turns_are_one_trade(rows, trades):
    activities = [
        Activity(str(number), 1, name, location=location, crew=crew)
        for number, (name, location, crew) in enumerate(rows)
    ]
    assert list(trades_of(activities).values()) == trades


@pytest.mark.parametrize(
    ("route", "directions"), [("1023", "++++"), ("2310", "----"), ("012210", "+++---")]
)
def test_one_location_out_of_turn_does_not_turn_a_crew_round(route, directions):
    stretches = {work(str(day), day, 1, crew="Rig"): at(int(bay)) for day, bay in enumerate(route)}
    tracks, _ = worked_out(stretches)
    ends = [track.stretch[:2] for track in tracks.values()]
    assert "".join("+" if start < end else "-" for start, end in ends) == directions


@pytest.mark.parametrize(("side", "count"), [("right", 0), ("left", 1), ("", 1)])
def test_opposite_sides_do_not_clash(side, count):
    left = Stretch(0, 400, side="left")
    _, clashes = worked_out({work("A", 0, 8): left, work("B", 0, 8): Stretch(400, 0, side=side)})
    assert len(clashes) == count
