"""Step 3: which rows are work, which are headings, and what they say."""

from datetime import date, datetime

import pytest

from pn_excel import PlanError
from pn_excel.plan import Span
from tests.support.table_steps import built, times, typed


def names(rows):
    return [row.name for row in rows]


@pytest.mark.parametrize(
    "text",
    [
        "ID,Task,Days|A1,Dig,3|A2,Pour,|A3,Cap,2",
        "Task,Days,Owner|Dig,3,Al|Pour,TBD,Bo|Cap,2,Al",
        "WBS,Task,Days|1,Site,|1.1,Dig,3|1.2,Pour,|1.3,Cap,2",
        "Task,Days,Status|Dig,3,Open|Pour,4,Open|Cap,,Open|Add rows above,,",
    ],
)
def test_work_with_no_duration_yet_is_kept(text):
    assert names(typed(text).work) == ["Dig", "Pour", "Cap"]


def test_a_list_with_one_duration_is_refused_until_the_planner_insists():
    text = "Task,Duration|Survey,2|Dig,|Pour,|Frame,|Roof,|Paint,"
    with pytest.raises(PlanError, match="import_lacks_duration"):
        typed(text)
    assert len(typed(text, columns={"Duration": "Duration"}).work) == 6


@pytest.mark.parametrize(
    "text",
    [
        "No,Task,Days|A,Site,7|1,Dig,3|2,Pour,4|B,Shell,9|1,Frame,5|2,Roof,4",
        "Task,Days|SITE,7|Dig,3|Pour,4|SHELL,9|Frame,5|Roof,4",
        "Task,Level,Days|Site,0,7|Dig,1,3|Pour,1,4|Shell,0,9|Frame,1,5|Roof,1,4",
        "Phase,Task,Days|Site,Dig,3|Site,Pour,4|Shell,Frame,5|Shell,Roof,4",
    ],
)
def test_headings(text):
    rows = typed(text)
    assert [heading.name.title() for heading in rows.headings] == ["Site", "Shell"]
    assert [row.wbs for row in rows.work] == [("1",), ("1",), ("2",), ("2",)]


def test_capitals_alone_make_no_heading():
    assert len(typed("Task,Days|HVAC,20|Dig,3|Pour,4|CCTV,6|Frame,5|Roof,4").work) == 6


def test_subtotals_and_the_projects_own_row_are_not_work_but_supervision_is():
    chain = "1,Dig,3,|2,Pour,4,1|3,Cap,2,2|4,Fill,3,3"
    assert typed(f"ID,Task,Days,After|0,Mill Lane,12,|{chain}").project_row.name == "Mill Lane"
    assert len(typed(f"ID,Task,Days,After|9,Supervise,12,|{chain}").work) == 5
    rows = typed("Task,Days|Dig,3|Pour,4|Total for site,7|Total station survey,2|Roof,4")
    assert names(rows.left_out) == ["Total for site"]


def test_a_pair_keeps_two_links_and_a_bare_repeat_adds_none():
    rows = typed(
        "ID,Task,Days,Predecessors,Predecessor Details|A1,Dig,5"
        '|A2,Pour,3,"A1, A1","A1: FF, A1: FS"|A3,Cap,1,A2,A2: SS 2'
    )
    assert [(link.successor, link.type, link.least_lag) for link in rows.relations] == [
        ("A2", "FF", 0),
        ("A2", "FS", 0),
        ("A3", "SS", 2),
    ]


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("Task,Start day,End day|Dig,1,10|Pour,11,15", [(0, 10), (10, 15)]),
        ("Task,Start day,End day|Dig,0,10|Pour,10,15", [(0, 10), (10, 15)]),
        ("Task,Start day,End day,Days|Dig,1,11,10|Pour,11,16,5", [(0, 10), (10, 15)]),
        ("Task,When|Dig,Week 1-2|Pour,Week 3", [(0, 10), (10, 15)]),
        ("Task,Start,End|Dig,M1,M2|Pour,M3,M3", [(0, 40), (40, 60)]),
    ],
)
def test_numbered_periods(text, ends):
    assert [(row.days_to_start, row.days_to_finish) for row in typed(text).work] == ends


def test_dates_with_no_year_run_into_the_next():
    work = typed("Job of 2027,,|Task,Start,End|Dig,20-Dec,4-Jan|Pour,5-Jan,8-Jan").work
    assert [(row.start, row.finish) for row in work] == [
        (date(2027, 12, 20), date(2028, 1, 4)),
        (date(2028, 1, 5), date(2028, 1, 8)),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Task,Dates|Dig,1 Dec - 18 Dec 2026|Pour,21 Dec - 8 Jan 2027|Roof,11 Jan - 15 Jan 2027",
        "Task,Dates|Dig,1 Dec 2026 - 18 Dec|Pour,21 Dec 2026 - 8 Jan|Roof,11 Jan 2027 - 15 Jan",
        "Task,Start,Finish|Dig,1 Dec 2026,18 Dec|Pour,21 Dec,8 Jan|Roof,11 Jan,15 Jan",
    ],
)
def test_a_year_that_is_typed_once_counts_on_over_new_year(text):
    assert [(row.start, row.finish) for row in typed(text).work] == [
        (date(2026, 12, 1), date(2026, 12, 18)),
        (date(2026, 12, 21), date(2027, 1, 8)),
        (date(2027, 1, 11), date(2027, 1, 15)),
    ]


def test_actual_dates_and_deadlines_with_no_year_take_that_of_their_row():
    pour, roof = typed(
        "Job of 2026|Task,Start,Finish,Actual start,Actual finish,Deadline"
        "|Pour,21 Dec,8 Jan,21 Dec,7 Jan,11 Jan|Roof,11 Jan,15 Jan,8 Jan,,29 Jan"
    ).work
    assert (pour.actual_start, pour.actual_finish) == (date(2026, 12, 21), date(2027, 1, 7))
    assert (roof.actual_start, roof.deadline) == (date(2027, 1, 8), date(2027, 1, 29))


def test_finishes_alone_run_into_the_next_year():
    work = typed("Job of 2026|Task,Days,Finish|Dig,5,18 Dec|Pour,3,8 Jan").work
    assert [row.finish for row in work] == [date(2026, 12, 18), date(2027, 1, 8)]


@pytest.mark.parametrize(
    "text",
    [
        "Task,Date,Start time,End time|Pour,03-01,16:00,00:00|Cure,03-02,00:00,08:00",
        "Task,Date,Start time,End time|Pour,03-01,16:00,24:00|Cure,03-02,00:00,08:00",
        "Task,Start,Start time,End,End time"
        "|Pour,03-01,16:00,03-01,24:00|Cure,03-02,00:00,03-02,08:00",
    ],
)
def test_a_shift_may_end_or_begin_at_midnight(text):
    assert times(built(text).plan) == ["03-01 16:00 03-02 00:00", "03-02 00:00 03-02 08:00"]


@pytest.mark.parametrize("ends", ["00:00,03-02,23:59", "00:00,03-02,17:00", "08:00,03-02,00:00"])
def test_a_column_of_nothing_but_midnights_gives_whole_days(ends):
    plan = built(f"Task,Start,Start time,End,End time|Dig,03-01,{ends}|Pour,03-01,{ends}").plan
    assert times(plan) == ["03-01 08:00 03-02 17:00"] * 2


def test_a_column_of_units_holds_for_all_three_estimates():
    dig, pour = typed(
        "Task,Optimistic,Most likely,Pessimistic,Unit,Predecessors"
        "|Dig,1,2,9,weeks,|Pour,1,2,9,days,Dig"
    ).work
    assert (dig.duration, pour.duration) == (Span(3, "w"), 3)  # (1 + 4 * 2 + 9) / 6


def test_times_in_columns_of_their_own_and_times_that_say_nothing():
    night, _ = typed(
        "Task,Date,Start time,End time|Pave,2027-03-01,22:00,02:00|Line,2027-03-02,9:00,10:00"
    ).work
    assert (night.start, night.finish) == (datetime(2027, 3, 1, 22), datetime(2027, 3, 2, 2))
    assert typed("Task,Start,End|Dig,03-01 00:00,03-03 23:59").work[0].finish == date(2027, 3, 3)


def test_times_with_no_date_follow_each_other_through_midnight():
    work = typed(
        "Start,2027-03-01|,|Time,Item|21:00 - 23:30,Shut|23:30 - 02:00,Lift|02:00 - 03:00,Open"
    ).work
    assert [f"{row.start:%d %H:%M} {row.finish:%d %H:%M}" for row in work] == [
        "01 21:00 01 23:30",
        "01 23:30 02 02:00",
        "02 02:00 02 03:00",
    ]


def test_begun_work_ends_on_its_forecast():
    header = "Task,Planned start,Planned finish,Actual start,Forecast finish"
    work = typed(f"{header}|Dig,03-01,03-05,03-02,03-09|Pour,03-10,03-12,,03-16").work
    assert [row.finish for row in work] == [date(2027, 3, 9), date(2027, 3, 12)]


def test_a_summarys_links_to_its_first_and_last_row_are_its_extent():
    summary = '1,Summary,Site,0,"2SS, 3FF"'
    rows = typed(
        f"ID,Type,Task,Days,Predecessors|{summary}|2,Task,Dig,3,|3,Task,Pour,4,2|4,Task,Roof,2,3"
    )
    assert ([row.wbs for row in rows.work], len(rows.relations)) == ([("1",), ("1",), ()], 2)


def test_one_date_among_words_is_still_the_start():
    work = typed("Task,Start,Days,After|Dig,03-01,3,|Pour,auto,4,Dig|Cap,auto,2,Pour").work
    assert [row.start for row in work] == [date(2027, 3, 1), None, None]


def test_the_actual_row_of_a_pair_has_the_progress():
    rows = "Dig,Plan,03-01,03-05,100%|,Actual,03-02,,50%|Pour,Plan,03-08,03-12,40%|,Actual,,,"
    assert [row.percent for row in typed(f"Task,Row,Start,End,Progress|{rows}").work] == [50, None]


@pytest.mark.parametrize(
    "text",
    [
        "ID,Task,Days,Predecessors,Owner|A1,Dig,3,,Al|A2,Pour,4,A1,Al|A3,Cap,2,A1,A2,Bo",
        'Task,Days,After|Dig pit,3,|Pour slab,4,Dig pit|Cap,2,"Dig pit, slab"',
        "ID,Task,Days,After|A,Dig,3,|B,Pour,4,|C,Cap,2,|D,End,0,A-C",
    ],
)
def test_links_unquoted_by_part_of_a_name_and_as_a_run(text):
    assert len(typed(text).relations) == 3


def test_a_network_with_no_durations_yet_is_kept():
    rows = typed("ID,Task,Predecessors|A,Dig,|B,Pour,A|C,Cap,B")
    assert (names(rows.work), len(rows.relations)) == (["Dig", "Pour", "Cap"], 2)


def test_a_comma_in_the_last_note_moves_nothing_but_one_in_a_name_does():
    assert len(typed("Task,Days,Notes|Dig,3,deep, wet|Pour,4,|Cap,2,").work) == 3
    with pytest.raises(PlanError, match="import_ragged"):
        typed("Task,Days,Notes|Dig, deep,3,wet|Pour,4,|Cap,2,")


def test_bare_codes_with_no_headers_and_a_longest_first_row():
    rows = typed('A,9,-|B,2,A|C,1,A|D,4,"B,C"')
    assert ([row.id for row in rows.work], len(rows.relations)) == (["A", "B", "C", "D"], 4)
    assert len(typed("No,Duration|1,8|2,8|3,2|4,5|5,7").work) == 5


@pytest.mark.parametrize(
    "text",
    [
        "Task,Days,Status|Dig,3,Done|Pour,4,75% done|Cap,2,Not started",
        "Vorgang,Dauer,Fertig|Dig,3,100 %|Pour,4,75 %|Cap,2,0 %",
    ],
)
def test_a_percentage_in_words_is_not_finished(text):
    pour = typed(text).work[1]
    assert (pour.percent, pour.is_complete) == (75, False)


def test_a_date_holds_for_the_times_below_it():
    rows = "Shut,03-06,8:00,9:00|Cool,,9:00,11:00|Lift,,11:00,15:00|Open,,15:00,16:00"
    assert typed(f"Task,Date,From,To|{rows}").work[3].start == datetime(2027, 3, 6, 15)
