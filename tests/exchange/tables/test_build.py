"""Step 4: the first schedule shows what was typed, with no more constraints than that takes."""

from datetime import date, timedelta

import pytest

from pn_excel import PlanError
from pn_excel.plan.calendar import hours_text
from tests.support.seeds import seeded
from tests.support.table_steps import built, days, times

LINKED = "ID,Task,Days,Start,Finish,After"


def constraints(plan):
    return [[each.type for each in activity.constraints] for activity in plan.activities]


def test_only_a_start_that_no_link_explains_is_held():
    rows = (
        "1,Dig,2,03-01,03-02,|2,Pour,2,03-04,03-05,1|3,Cap,2,03-08,03-09,2|4,Fill,5,03-04,03-10,3"
    )
    plan = built(f"{LINKED}|{rows}").plan
    assert constraints(plan) == [[], ["start no earlier than"], [], ["manual start"]]
    assert days(plan) == ["03-01 03-02", "03-04 03-05", "03-08 03-09", "03-04 03-10"]


def test_half_days_follow_each_other_within_their_typed_days():
    rows = "1,Dig,0.5,03-01,03-01,|2,Pour,1,03-01,03-02,1|3,Cap,0.5,03-02,03-02,2"
    rows += "|4,Fill,2,03-03,03-04,3"
    plan = built(f"{LINKED}|{rows}").plan
    assert [activity.duration for activity in plan.activities] == [0.5, 1, 0.5, 2]
    assert times(plan)[1] == "03-01 13:00 03-02 12:00" and not any(constraints(plan))


@pytest.mark.parametrize(
    ("rows", "hours"),
    [
        ("2,03-01 09:00,03-02 18:00|0.5,03-03 09:00,03-03 13:00", "09:00-13:00, 14:00-18:00"),
        ("2,03-01 07:00,03-02 15:00|1,03-04 07:00,03-04 15:00", "07:00-15:00"),
        ("1,03-01 13:00,03-02 12:00|0,03-05 17:00,03-05 17:00", "08:00-12:00, 13:00-17:00"),
        ("6h,03-01 18:00,03-02 00:00|7h,03-02 00:00,03-02 07:00", "00:00-24:00"),
    ],
)
def test_typed_times_come_back_to_the_minute(rows, hours):
    plan = built("Task,Duration,Start,Finish|Dig," + rows.replace("|", "|Pour,")).plan
    assert times(plan) == [" ".join(row.split(",")[1:]) for row in rows.split("|")]
    assert hours_text(plan.project_calendar.usual_hours) == hours


def test_a_day_that_every_row_across_it_leaves_out_is_a_holiday():
    rows = "Dig,4,03-01,03-05|Pour,5,03-02,03-09|Cap,3,03-10,03-12|Fill,2,03-15,03-16"
    rows += "|Seed,1,03-17,03-17|Fence,3,03-01,03-03|Mark,1,03-01,03-01"
    (holiday,) = built(f"Task,Days,Start,Finish|{rows}").plan.project_calendar.special_days
    assert holiday.first == date(2027, 3, 4)


@pytest.mark.parametrize(
    ("first", "last", "today"),
    [
        (",", "2028-03-15,", date(2027, 3, 1)),
        ("03-01,03-05", "2028-03-15,", date(2027, 3, 8)),
        ("03-01,03-05", "03-04,2072-03-19", date(2027, 3, 8)),
    ],
)
def test_one_stray_actual_date_does_not_set_the_data_date(first, last, today):
    rows = f"Dig,5,03-01,{first}|Pour,5,03-08,,|Cap,5,03-15,{last}"
    assert built(f"Task,Days,Start,Actual start,Actual finish|{rows}").plan.data_date == today


def test_three_estimates_in_a_cell_get_their_columns():
    activity = built('Task,Durations|Dig,"(1, 2, 9)"|Pour,"(2, 4, 6)"').plan.activities[0]
    assert (activity.duration, activity.own_cells) == (
        3,
        {"Optimistic": 1, "Most likely": 2, "Pessimistic": 9},
    )


def test_costs_are_read_and_quantities_are_kept():
    plan = built("Mill Lane,,,,|Task,Days,Qty,Unit price,Amount|Dig,3,10,5,50|Pour,4,2,9,18").plan
    assert (plan.name, plan.activities[0].cost) == ("Mill Lane", 50)
    assert plan.activities[0].own_cells == {"Qty": "10", "Unit price": "5"}


def test_a_milestone_is_shown_on_the_friday_or_the_monday_as_typed():
    rows = "1,Dig,5,03-01,03-05,|2,Dug,0,03-05,03-05,1|3,Go,0,03-08,03-08,1|4,Due,0,03-10,03-10,1"
    plan = built(f"{LINKED}|{rows}").plan
    assert days(plan)[1:] == ["03-05 03-05", "03-08 03-08", "03-10 03-10"]
    assert constraints(plan) == [[], [], [], ["start no earlier than"]]


@pytest.mark.parametrize("seed", range(25))
def test_any_dates_stand_whatever_the_links_and_the_progress(seed):
    rng = seeded(seed)
    lines = ["ID,Level,Task,Start,Finish,Status,Predecessors"]
    wanted = []
    link_count = 0
    for number in range(1, 13):
        start = date(2027, 3, 1) + timedelta(rng.randrange(30))
        finish = start + timedelta(rng.randrange(8))
        status = rng.choice(["Not started", "Done", "In progress"][: 1 + seed % 3])
        endings = ["", "", "SS", "FF", "FS+2", "SS+1"]
        links = [
            f"{other}{rng.choice(endings)}" for other in range(1, number) if rng.random() < 0.2
        ]
        lines.append(f"{number},1,Job {number},{start},{finish},{status},{'; '.join(links)}")
        link_count += len(links)
        wanted.append(f"{start:%m-%d} {finish:%m-%d}")
    plan = built("|".join(lines)).plan
    assert days(plan) == wanted
    assert len(plan.relations) == link_count


@pytest.mark.parametrize(
    ("second", "first_days"), [("03-03,03-05", "03-01 03-02"), ("03-04,03-06", "03-01 03-03")]
)
def test_a_finish_is_the_day_after_only_if_successors_start_on_it(second, first_days):
    assert days(built(f"{LINKED}|1,Dig,2,03-01,03-03,|2,Pour,2,{second},1").plan)[0] == first_days


def test_a_shutdown_in_hours_runs_from_its_stated_time_round_the_clock():
    plan = built("Start,03-05 18:00,,|,,,|ID,Task,Duration,After|1,Cool,10h,|2,Open,30h,1").plan
    assert times(plan) == ["03-05 18:00 03-06 04:00", "03-06 04:00 03-07 10:00"]


def test_a_short_saturday_keeps_the_durations():
    rows = "Dig,5.5,03-01 08:00,03-06 12:00|Pour,1.5,03-13 08:00,03-15 17:00"
    rows += "|Cap,1,03-16 08:00,03-16 17:00"
    assert [each.duration for each in built(f"Task,Days,Start,End|{rows}").plan.activities] == [
        5.5,
        1.5,
        1,
    ]


def test_an_absurd_duration_is_an_error():
    with pytest.raises(PlanError, match="beyond_horizon"):
        built("Task,Start,Days,Status|Dig,03-01,1e9,Done|Pour,03-08,2,")


def test_a_row_in_the_lunch_hour_keeps_its_times():
    rows = ["03-01 09:00,03-01 12:00", "03-01 12:00,03-01 13:00", "03-01 13:00,03-01 17:00"]
    plan = built("Task,Start,End|Talk,{}|Lunch,{}|Lab,{}".format(*rows)).plan
    assert times(plan) == [row.replace(",", " ") for row in rows]


def test_work_that_finished_at_midnight_leaves_the_next_day_open():
    plan = built(
        "Task,Date,Start time,End time,Status"
        "|Pour,03-01,16:00,00:00,Done|Cure,03-02,00:00,08:00,Not started"
    ).plan
    assert plan.data_date == date(2027, 3, 2)
