from datetime import date, datetime

import pytest

import pn_excel
from tests.support.books import SIMPLE_TIMES, run, solved, succeeds, table, times, write_book
from tests.support.seeds import seeded, sized
from tests.support.sources import element, imported, mspdi, option, task, xer
from tests.support.tools import assert_valid
from tools.agreement import WORKSHOPS, agreement


@pytest.mark.parametrize(
    ("file", "project", "count"), [("airport.xer", None, 66), ("hotel.xer", "HBTF-2", 4217)]
)
def test_every_date_and_float_that_p6_stored(data, file, project, count):
    comparison = agreement(data / "p6" / file, project)
    assert (comparison.compared, comparison.differences) == (count, [])


def test_the_workshops_agree_but_for_one_project(data):
    found = {
        project: agreement(data / "p6" / "ozbuild_workshops.xer", project)
        for project in WORKSHOPS.split()
    }
    assert sum(each.compared for each in found.values()) == 152
    assert [project for project, each in found.items() if each.differences] == ["9033"]


@pytest.mark.parametrize(
    "file",
    [
        "aspose_lags",
        "mpxj_sample",
        "residential_construction",
        "slack9",
        "software_development",
        "task_links_2019",
    ],
)
def test_every_date_that_project_stored(data, file):
    comparison = agreement(data / "msproject" / f"{file}.xml")
    assert comparison.compared >= 15 and comparison.differences == []


def test_jobs_in_progress_get_their_sources_dates(data):
    found = {file.name: agreement(file) for file in sorted((data / "updates").iterdir())}
    assert sum(each.compared for each in found.values()) == 1982
    differing = {
        (name, each.activity.id, each.title) for name in found for each in found[name].differences
    }
    # tests/README.md explains both.
    assert differing == {
        ("project_a_4.xml", "135", "Late finish"),
        ("project_b_1.xml", "318", "Late start"),
        ("project_b_1.xml", "318", "Late finish"),
    }


def test_a_resume_that_a_link_explains_holds_nothing_by_itself(path):
    started = {
        "ActualStart": "2027-01-04T08:00:00",
        "RemainingDuration": "PT8H",
        "Resume": "2027-01-06T08:00:00",
    }
    imported(mspdi(A, task(2, "Linked", 1, **started), task(3, "Paused", **started)), path)
    assert [len(each.constraints) for each in pn_excel.read_plan(path).activities] == [0, 0, 1]


def test_a_link_on_a_summary_stays_on_its_heading(path):
    imported(
        mspdi(
            task(1, "S"),
            task(2, "X", OutlineLevel=2),
            task(3, "Y", OutlineLevel=2),
            task(4, "B", 1),
        ),
        path,
    )
    links = {row["ID"]: row["Predecessors"] for row in table(path, "Activities")}
    assert {row_id: text for row_id, text in links.items() if text} == {"4": "1"}


def test_the_import_is_an_ordinary_valid_plan_and_ends_with_the_comparison(data, path):
    report = succeeds("import", data / "p6" / "airport.xer", "-o", path).out
    assert report.splitlines()[-1].startswith("66 of 66") and "materials" in report
    assert solved(path)["finish"] == "2013-02-27T17:00"
    assert_valid(path)
    assert "already exists" in run("import", data / "p6" / "airport.xer", "-o", path).err


def test_several_projects_are_listed_and_differences_too(data, path):
    source = data / "p6" / "ozbuild_workshops.xer"
    outcome = run("import", source, "-o", path)
    assert outcome.code == 1 and "9033 = OZB-16 (14)" in outcome.err and not path.exists()
    assert "0 of 14" in succeeds("import", source, "-o", path, "--project", "ozb-16").out
    assert {
        "ID": "OZ1060",
        "What differs": "Early start",
        "In the source": "06 Jan 25 08:00",
    }.items() <= next(row for row in table(path, "Import") if row["ID"] == "OZ1060").items()


def test_a_macros_export_with_its_outline(data, path):
    succeeds("import", data / "tables" / "msproject_macro_export_semicolons.xlsx", "-o", path)
    plan = pn_excel.read_plan(path)
    assert (len(plan.activities), plan.start, plan.headings[1].name) == (
        34,
        date(2022, 1, 1),
        "Initiating",
    )


STARTED = {"act_start_date": "2027-01-04 08:00", "target_drtn_hr_cnt": 40}
P6_CASES = {
    "an inherited calendar": (xer({"B": {"clndr_id": 3}}), "01-07T16:00"),
    "a lag on the predecessor's calendar": (
        xer({"A": {}, "B": {"clndr_id": 2}}, [("A", "B", "PR_FS", 32)]),
        "01-13T16:00",
    ),
    "a lag on the successor's": (
        xer(
            {"A": {}, "B": {"clndr_id": 2}},
            [("A", "B", "PR_FS", 32)],
            **option(sched_calendar_on_relationship_lag="rcal_Successor"),
        ),
        "01-11T16:00",
    ),
    "a 24-hour lag": (
        xer(
            {"A": {}, "B": {}},
            [("A", "B", "PR_FS", 24)],
            **option(sched_calendar_on_relationship_lag="rcal_24Hour"),
        ),
        "01-08T16:00",
    ),
    "a mandatory start": (
        xer(
            {"A": {}, "B": {"cstr_type": "CS_MANDSTART", "cstr_date": "2027-01-05 08:00"}},
            [("A", "B", "PR_FS", 0)],
        ),
        "01-06T16:00",
    ),
    "a finish constraint at midnight": (
        xer({"B": {"cstr_type": "CS_MEOA", "cstr_date": "2027-01-11 00:00"}}),
        "01-08T16:00",
    ),
    "retained logic": (
        xer({"A": {}, "B": STARTED}, [("A", "B", "PR_FS", 0)], "2027-01-11 08:00"),
        "01-14T16:00",
    ),
    "progress override": (
        xer(
            {"A": {}, "B": STARTED},
            [("A", "B", "PR_FS", 0)],
            "2027-01-11 08:00",
            **option(sched_progress_override="Y"),
        ),
        "01-12T16:00",
    ),
    "suspended work": (
        xer({"B": STARTED | {"resume_date": "2027-01-18 08:00"}}, today="2027-01-11 08:00"),
        "01-19T16:00",
    ),
    "an actual in the future": (
        xer({"B": STARTED | {"act_start_date": "2027-02-01 08:00"}}),
        "01-05T16:00",
    ),
    "a level of effort": (
        xer(
            {"A": {"remain_drtn_hr_cnt": 40}, "B": {"task_type": "TT_LOE"}},
            [("A", "B", "PR_SS", 0), ("A", "B", "PR_FF", 0)],
        ),
        "01-08T16:00",
    ),
    "a WBS summary": (
        xer({"A": {"remain_drtn_hr_cnt": 40}, "B": {"task_type": "TT_WBS"}}),
        "01-08T16:00",
    ),
    "a resource's calendar": (
        xer(
            {"B": {"task_type": "TT_Rsrc"}},
            RSRC=[{"rsrc_id": 5, "clndr_id": 2}],
            TASKRSRC=[{"task_id": "B", "rsrc_id": 5}],
        ),
        "01-06T16:00",
    ),
    "a link to another project": (xer({"B": {}}, [("elsewhere", "B", "PR_FS", 0)]), "01-05T16:00"),
}


def finish_of_b(content, path):
    outcome = imported(content, path)
    assert outcome.code == 0, outcome.err
    return next(each for each in solved(path)["activities"] if "B" in (each["id"], each["name"]))[
        "early_finish"
    ][5:]


@pytest.mark.parametrize("case", P6_CASES)
def test_p6(case, path):
    assert finish_of_b(P6_CASES[case][0], path) == P6_CASES[case][1]


def days_off(**values):
    period = element("TimePeriod", FromDate="2026-01-01T00:00:00", ToDate="2028-12-31T23:59:00")
    return element("Exceptions", element("Exception", period, DayWorking=0, **values))


A, FIFTH = task(1, "A"), "2027-01-05T08:00:00"
PROJECT_CASES = {
    "a link to a summary": (mspdi(A, task(2, "S", 1), task(3, "B", OutlineLevel=2)), "01-07T17:00"),
    "a link from a summary": (
        mspdi(
            task(1, "S"),
            task(2, "X", OutlineLevel=2),
            task(3, "Y", 2, OutlineLevel=2),
            task(4, "B", 1),
        ),
        "01-11T17:00",
    ),
    "a summary's constraint": (
        mspdi(task(1, "S", ConstraintType=4, ConstraintDate=FIFTH), task(2, "B", OutlineLevel=2)),
        "01-06T17:00",
    ),
    "a manual task against its link": (
        mspdi(A, task(2, "B", 1, Manual=1, Start=FIFTH)),
        "01-06T17:00",
    ),
    "an honoured limit": (
        mspdi(A, task(2, "B", 1, ConstraintType=5, ConstraintDate=FIFTH)),
        "01-06T17:00",
    ),
    "a limit that is not honoured": (
        mspdi(A, task(2, "B", 1, ConstraintType=2, ConstraintDate=FIFTH), HonorConstraints=0),
        "01-07T17:00",
    ),
    "an inactive predecessor": (mspdi(task(1, "A", Active=0), task(2, "B", 1)), "01-05T17:00"),
    "a link across an inactive task": (
        mspdi(A, task(2, "X", 1, Active=0), task(3, "B", 2)),
        "01-07T17:00",
    ),
    "a link from the start of a summary whose second task starts first": (
        mspdi(
            task(1, "S"),
            task(2, "X", 3, OutlineLevel=2),
            task(3, "Y", OutlineLevel=2),
            task(4, "B", {"PredecessorUID": 1, "Type": 3}),
        ),
        "01-05T17:00",
    ),
    "a manual summary's start": (
        mspdi(task(1, "S", Manual=1, ManualStart=FIFTH), task(2, "B", OutlineLevel=2)),
        "01-06T17:00",
    ),
    "as late as possible": (
        mspdi(task(1, "X", ConstraintType=1), task(2, "B", 1), task(3, "Z", Duration="PT80H")),
        "01-15T17:00",
    ),
    "started work that may not be split": (
        mspdi(A, task(2, "B", 1, ActualStart="2027-01-04T08:00:00"), SplitsInProgressTasks=0),
        "01-05T17:00",
    ),
    "an elapsed lag": (
        mspdi(A, task(2, "B", {"PredecessorUID": 1, "LinkLag": 57600, "LagFormat": 8})),
        "01-12T17:00",
    ),
    "an elapsed duration": (
        mspdi(task(1, "B", Duration="PT144H0M0S", DurationFormat=8)),
        "01-10T08:00",
    ),
    "progress": (
        mspdi(
            task(
                1,
                "B",
                ActualStart=FIFTH,
                RemainingDuration="PT8H0M0S",
                Resume="2027-01-12T08:00:00",
            )
        ),
        "01-12T17:00",
    ),
    "every 5 January off": (
        mspdi(task(1, "B"), calendar=days_off(Type=2, Month=0, MonthDay=5)),
        "01-06T17:00",
    ),
    "every first Monday off": (
        mspdi(task(1, "B"), calendar=days_off(Type=5, MonthItem=4, MonthPosition=0)),
        "01-06T17:00",
    ),
    "every Tuesday and Wednesday off": (
        mspdi(task(1, "B"), calendar=days_off(Type=6, DaysOfWeek=12)),
        "01-07T17:00",
    ),
}


@pytest.mark.parametrize("case", PROJECT_CASES)
def test_microsoft_project(case, path):
    assert finish_of_b(PROJECT_CASES[case][0], path) == PROJECT_CASES[case][1]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932", "cp1252"]
)
@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_csv(encoding, separator, path):
    name = "Béton, coulé" if encoding == "cp1252" else "掘削, 床付け"
    rows = [
        ["Site plan"],
        ["ID", "Name", "Duration", "Predecessors"],
        ["A", f'"{name}"', "3"],
        ["B", "", "4 days", "A"],
        ["C", "", "2", '"BSS+2, A"'],
    ]
    assert (
        imported("\r\n".join(map(separator.join, rows)).encode(encoding), path, "plan.csv").code
        == 0
    )
    assert (times(path), pn_excel.read_plan(path).activities[0].name) == (SIMPLE_TIMES, name)


def test_p6s_csv_with_its_wbs_rows_dates_and_calendars(path):
    text = (
        "Activity ID,Activity Name,Original Duration(d),Start,Finish,Calendar,Primary Constraint,"
    )
    text += """Predecessors,Predecessor Details
Tower,,7,01/09/2027 08:00,14/09/2027 17:00,,,,
  A100,Dig,3,01/09/2027 08:00,03/09/2027 17:00,5 day,Start On,,
  A110,Pour,4,06/09/2027 08:00,14/09/2027 17:00,5 day,,A100,A100: FF 4
"""
    report = imported(text, path, "p6.csv").out
    assert "2 of 2" in report and "5 day" in report and "A100" in report
    assert solved(path)["activities"][1]["early_start"] == "2027-09-06T08:00"
    assert pn_excel.read_plan(path).headings[0].name == "Tower"


def test_an_exported_sheet_with_actuals(path):
    rows = [
        ["ID", "Task Name", "Duration", "Actual_Start", "Actual_Finish"],
        [1, "Dig", "2 days", "April 1, 2021 8:00 AM", "April 2, 2021 5:00 PM"],
        [2, "Pour", "1 day", "NA", "NA"],
    ]
    succeeds("import", write_book(path.with_name("export.xlsx"), Task_Table1=rows), "-o", path)
    assert pn_excel.solve(pn_excel.read_plan(path))["1"].early_finish == datetime(2021, 4, 2, 17)


@pytest.mark.parametrize(
    ("name", "content", "remedy"),
    [
        ("a.xer", xer({"B": {}})[:-30], "cut off"),
        ("a.xer", xer({"B": {}}, PROJECT=[{"proj_id": 1, "proj_short_name": "P"}]), "damaged"),
        ("a.xer", "ERMHDR\t8\r\n%E", "no activities"),
        ("a.xml", mspdi(A)[:-30], "cut off"),
        ("a.xml", "<html/>", "not a schedule"),
        ("a.xml", "<APIBusinessObjects/>", "no activities"),
        ("a.xml", "<!DOCTYPE x [<!ENTITY a 'b'>]>" + mspdi(A), "entity"),
        ("a.mpp", b"\xd0\xcf\x11\xe0", "Save As, XML"),
        ("a.pdf", b"%PDF-1.4\n\x80\x81", "not a schedule"),
        ("a.csv", b"", "is empty"),
        ("a.csv", "ID,Duration,Predecessors\nA,1\nB,1\nC,1,A,X", "Row 4"),
        ("a.csv", "ID,Duration,Predecessors\nA,1,Z", 'a.csv!C2: There is no activity "Z"'),
    ],
)
def test_a_file_that_is_refused(name, content, remedy, path):
    outcome = imported(content, path, name)
    assert (outcome.code, path.exists()) == (1, False) and remedy in outcome.err


@pytest.mark.slow
def test_random_damage_never_gives_a_traceback(path):
    sources, refused = [content for content, _ in (*P6_CASES.values(), *PROJECT_CASES.values())], 0
    count = sized(100, 500)
    for seed in range(count):
        rng = seeded(seed)
        content = rng.choice(sources)
        at = rng.choice(
            [index for index, each in enumerate(content) if each.isdigit() or seed % 4 == 0]
        )
        refused += imported(
            content[:at]
            + rng.choice(["", "9", "0", "-", "\t", "99999999999", "nan", "x"])
            + content[at + 1 :],
            path,
        ).code
    assert 0 < refused < count / 2  # only damage to the file as a whole refuses it


def test_the_button_asks_which_project(desk, data, path):
    desk.open(write_book(path, Sheet1=[]))
    desk.app.answers = [data / "p6" / "ozbuild_workshops.xer", "9040", "https://example.org/a.xer"]
    desk.click("import_file"), desk.click("import_file")
    assert desk.app._active.name == "Imported1"
    assert desk.app.alerts[0].startswith("14 of 14") and "online address" in desk.app.alerts[1]


@pytest.mark.parametrize(
    "text",
    [
        (
            "ID, Name, Duration, Predecessors\nA, Dig, 3,\n"
            'B,"Pour, cure", 4, A\nC, Strip, 2, "BSS+2, A"'
        ),
        "ID,Name,Duration,Predecessors,Cost\n,,-,,$\nA,,3\nB,,4,A\nC,,2,BSS+2",
        "sep=;\nID;Duration;Predecessors\nA;3,0\nB;4;A\nC;2;BSS+2",
    ],
)
def test_untidy_csv(text, path):
    assert imported(text, path, "plan.csv").code == 0
    assert times(path) == SIMPLE_TIMES


def test_a_missing_end_mark_is_noted_in_another_tools_file_and_refused_in_p6s(data, path):
    report = succeeds(
        "import", data / "p6" / "captured" / "cases-import.xer", "--project", "XV01", "-o", path
    ).out
    assert "end mark" in report and solved(path)["finish"] == "2026-01-16T17:00"
    lines = (data / "p6" / "airport.xer").read_bytes().splitlines(keepends=True)
    assert "cut off" in imported(b"".join(lines[: len(lines) // 2]), path).err


@pytest.mark.parametrize("limit", ["ACTIVITIES", "RELATIONS"])
@pytest.mark.parametrize(
    "damaged",
    [
        xer({"A": {}, "B": {"remain_drtn_hr_cnt": "many"}}, [("A", "B", "PR_FS", 0)]),
        mspdi(A, task(2, "B", 1))[:-9],
    ],
    ids=["xer", "xml"],
)
def test_too_large_a_file_is_refused_before_it_is_parsed(limit, damaged, path, monkeypatch):
    assert limit.lower() not in imported(damaged, path).err
    monkeypatch.setattr(f"pn_excel.plan.limits.{limit}", 0)
    assert limit.lower() in imported(damaged, path).err
