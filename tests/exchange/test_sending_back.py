"""A P6 or Project file goes back whole, with the planner's edits. MPXJ reads both ends."""

from datetime import date, timedelta

import openpyxl
import pytest

import pn_excel
from tests.exchange.test_export import assert_same_work
from tests.support.books import HEADER, edit_book, run, succeeds, table, write_book
from tests.support.mpxj_fields import as_p6_xml, fields_of

FILES = [
    ("p6/airport.xer", None),
    ("p6/ozbuild_workshops.xer", "10096"),
    ("p6/ozbuild_workshops.xer", "9033"),
    ("updates/p6_a_4.xer", None),
    ("msproject/residential_construction.xml", None),
    ("msproject/mpxj_sample.xml", None),
    ("updates/project_a_2.xml", None),
]


def imported(source, project, path):
    succeeds("import", source, "-o", path, "--force", *(["--project", project] if project else []))
    return path


def scheduled(path):
    return pn_excel.solve(pn_excel.read_plan(path))


def differences(source, sent, project=None):
    """By list and key, the fields that differ. A thing that only one has differs in all."""
    theirs = source[project] if project else next(iter(source.values()))
    (ours,) = sent.values()
    found = {}
    for name in theirs:
        for key in theirs[name].keys() | ours[name].keys():
            one, other = theirs[name].get(key, {}), ours[name].get(key, {})
            if fields := {each for each in one | other if one.get(each) != other.get(each)} - {"current_date"}:
                found[name, key] = fields
    return found


def edit_everything(book):
    """A duration, a link, an actual date, a code, and an activity added and deleted. Returns what to look for."""
    sheet, links = book["Activities"], book["Relations"]
    at = {cell.value: cell.column - 1 for cell in sheet[1]}
    rows = [row for row in sheet.iter_rows(min_row=2) if row[0].value and row[at["Duration"]].value]
    rows = [row for row in rows if row[at["Activity type"]].value is None]
    waiting = [row for row in rows if not row[at["Actual start"]].value]
    longer, gone = waiting[0], waiting[-1]
    longer[at["Duration"]].value, name = 33, gone[0].value
    for row in [row for row in rows if row[at["Actual finish"]].value][:1]:
        row[at["Actual start"]].value -= timedelta(7)
    for row in reversed(list(links.iter_rows(min_row=2))):
        if name in (row[0].value, row[1].value):
            links.delete_rows(row[0].row)
    links.cell(links.max_row, 4).value = 3
    links.append([rows[0][0].value, "NEW1", "SS"])
    last = sheet.max_column - 1
    has_own = sheet.cell(1, last + 1).value not in ("Actual cost", "Distribution")
    longer[last].value = "Edited" if has_own else longer[last].value
    gone[0].value, gone[1].value, gone[at["Duration"]].value = "NEW1", "Added work", 2
    return has_own


def test_real_files_go_back_field_by_field(data, tmp_path):
    paths, edits = [], []
    for number, (name, project) in enumerate(FILES):
        source, plan = data / name, imported(data / name, project, tmp_path / "plan.xlsx")
        same, edited = (tmp_path / f"{number}{word}{source.suffix}" for word in ("same", "edited"))
        assert "written anew" not in succeeds("export", plan, "-o", same).out
        edit_book(plan, lambda book: edits.append(edit_everything(book)))
        assert "written anew" not in succeeds("export", plan, "-o", edited).out, name
        ours, back = scheduled(plan), scheduled(imported(edited, None, tmp_path / "back.xlsx"))
        assert sorted((each.name, each.es, each.ef) for each in back.activities) == sorted(
            (each.name, each.es, each.ef) for each in ours.activities
        ), name
        paths += [source, same, edited]
    read = fields_of(*paths)
    for number, (name, project) in enumerate(FILES):
        source, same, edited = read[3 * number : 3 * number + 3]
        # The file's other projects have calendars, and a share in each resource's totals.
        assert {
            key: each
            for key, each in differences(source, same, project).items()
            if key[0] not in ("calendars", "resources") or not project
        } == {}, name
        tasks = next(iter(edited.values()))["tasks"].values()
        assert "Added work" in [each.get("name") for each in tasks] and ("Edited" in str(tasks)) == edits[number], name
        lost = {"name", "guid", "activity_id", "duration_type", "type", "cost", "notes"}
        changed = [
            key for key, fields in differences(source, edited, project).items() if key[0] == "tasks" and fields & lost
        ]
        assert len(changed) <= 3 + 8 * name.endswith(".xml"), (name, changed)


def test_resources_costs_codes_and_notes_come_over(data, path):
    imported(data / "p6" / "ozbuild_workshops.xer", "9033", path)
    (source,) = fields_of(data / "p6" / "ozbuild_workshops.xer")
    theirs = {each["activity_id"]: each for each in source["9033"]["tasks"].values() if each.get("activity_type")}
    rows = [each for each in table(path, "Activities") if each["ID"]]
    assert {each["ID"]: each["Cost"] or 0 for each in rows} == {
        key: each.get("planned_cost", 0) for key, each in theirs.items()
    }
    assert any(each["Resources"] for each in rows) and table(path, "Resources", "Resource")
    for row in rows:
        assert {title: row[title] for title in theirs[row["ID"]]["codes"]} == theirs[row["ID"]]["codes"]
    assert openpyxl.load_workbook(path)["Imported file"].sheet_state == "hidden"
    succeeds("publish", path, "-o", path.with_name("client.xlsx"))
    assert "Imported file" not in openpyxl.load_workbook(path.with_name("client.xlsx"))


@pytest.mark.parametrize("name", ["p6/airport.xer", "updates/p6_a_3.xer"])
def test_p6_xml_comes_in_and_goes_out(data, tmp_path, name):
    expected = scheduled(plan := imported(data / name, None, tmp_path / "plan.xlsx"))
    theirs = imported(as_p6_xml(data / name, tmp_path / "mpxj.xml"), None, tmp_path / "theirs.xlsx")
    assert_same_work(expected, scheduled(theirs), ("early_start", "early_finish", "late_finish"))
    succeeds("export", plan, "-o", tmp_path / "ours.xml", "--p6")
    source, ours = (next(iter(each.values()))["tasks"] for each in fields_of(data / name, tmp_path / "ours.xml"))
    wanted = (
        "name",
        "activity_type",
        "planned_duration",
        "actual_start",
        "constraint_date",
        "codes",
        "calendar_unique_id",
    )
    for key, task in ((key, task) for key, task in source.items() if task.get("activity_type")):
        assert [ours[key].get(each) for each in wanted] == [task.get(each) for each in wanted], key
        assert ours[key].get("predecessors") == task.get("predecessors")


def test_projects_own_format_is_read_through_mpxj(data, path):
    found = succeeds("import", data / "tables" / "msproject_english.mpx", "-o", path, "--json").json
    assert found["rules"] == "Microsoft Project" and found["compared"] > 5


def test_a_damaged_copy_of_the_file_is_named_and_the_schedule_still_goes(data, path):
    edit_book(imported(data / "p6" / "airport.xer", None, path), lambda book: book["Imported file"].delete_rows(3))
    assert "is damaged" in succeeds("export", path, "-o", path.with_suffix(".xer")).out


def test_what_is_too_long_for_p6_is_shortened_and_stays_unique(path):
    branch = "Substructure works to the north abutment "
    rows = [
        [*HEADER, "WBS"],
        ["A" * 41, "Word " * 26, 1, None, branch + "east"],
        ["A" * 42, "Dig", 1, None, branch + "west"],
    ]
    write_book(path, settings={"Project start": date(2027, 3, 1)}, Activities=rows)
    assert "too long for P6" in succeeds("export", path, "-o", path.with_suffix(".xer")).out
    (read,) = fields_of(path.with_suffix(".xer"))
    tasks = [each for each in next(iter(read.values()))["tasks"].values() if each.get("activity_type")]
    assert len({each["activity_id"] for each in tasks}) == len({each["wbs"] for each in tasks}) == 2
    assert max(len(each["activity_id"]) for each in tasks) == 40 and max(len(each["name"]) for each in tasks) <= 120


def test_projects_resume_is_no_suspension_in_p6(data, path):
    before = scheduled(imported(data / "updates" / "project_a_2.xml", None, path))
    assert any(each.type == "resume no earlier than" for one in before.plan.activities for each in one.constraints)
    assert run("export", path, "-o", path.with_suffix(".xer")).code == 0
    (read,) = fields_of(path.with_suffix(".xer"))
    assert not any(each.get("suspend_date") for each in next(iter(read.values()))["tasks"].values())


def test_finished_work_keeps_its_constraint_and_materials_follow_their_activity(data, path):
    def update(book):
        sheet = book["Activities"]
        at = {cell.value: cell.column - 1 for cell in sheet[1]}
        for row in (row for row in sheet.rows if row[0].value in ("A1010", "BA-P1-10")):
            row[at["Actual start"]].value = row[at["Actual finish"]].value = date(2012, 5, 1)
        next(row for row in book["Settings"].rows if row[0].value == "Data date")[1].value = date(2012, 5, 2)

    edit_book(imported(data / "p6" / "airport.xer", None, path), update)
    succeeds("export", path, "-o", path.with_suffix(".xer"))
    (sent,) = next(iter(fields_of(path.with_suffix(".xer")))).values()
    tasks = {each.get("activity_id"): each for each in sent["tasks"].values()}
    assert tasks["A1010"]["constraint_date"].startswith("2012-05-01")
    for each in sent["assignments"].values():
        assert each["finish"] == sent["tasks"][str(each["task_unique_id"])]["finish"]


def test_a_named_holiday_comes_and_goes_and_makes_no_second_calendar(data, path):
    imported(data / "msproject" / "residential_construction.xml", None, path)
    edit_book(path, lambda book: book["Holidays"].append([date(2013, 12, 25), None, "Christmas"]))
    succeeds("export", path, "-o", path.with_suffix(".xml"))
    (calendar,) = pn_excel.read_plan(imported(path.with_suffix(".xml"), None, path)).calendars
    assert [each.name for each in calendar.special_days] == ["Christmas"]
