"""What Project demands of a new file: assignments, actual durations, and its limits."""

from datetime import date, datetime

import pytest

import pn_excel
from pn_excel import Activity, Calendar, Plan, Relation, Span
from pn_excel.plan import SpecialDays
from pn_excel.plan.resources import Availability, Need, Resource
from tests.exchange.test_export import saved
from tests.support.books import succeeds
from tests.support.project_rules import contradictions, project_file

MONDAY = date(2027, 3, 1)


def export(path, activities, relations=(), **settings):
    """Export a plan. Gives the file's root, the printed notes, and the schedule that comes back."""
    plan = Plan(activities, list(relations), **{"start": MONDAY, **settings})
    file = path.with_suffix(".xml")
    printed = succeeds("export", saved(plan, path), "-o", file).out
    back = path.with_name("back.xlsx")
    succeeds("import", file, "-o", back)
    root = project_file(file)
    assert not contradictions(root)
    return root, printed, pn_excel.solve(pn_excel.read_plan(back))


def values(root, path, *tags):
    return [tuple(record.findtext(tag) for tag in tags) for record in root.iterfind(path)]


def test_progress_with_no_resource_has_an_assignment_to_nobody(path):
    activities = [
        Activity("A", 0, actual_start=MONDAY, actual_finish=MONDAY),
        Activity("B", 5, actual_start=MONDAY, remaining=3),
    ]
    root, _, _ = export(path, activities, data_date=date(2027, 3, 3))
    tags = "ResourceUID", "PercentWorkComplete", "ActualWork", "RemainingWork"
    assert values(root, "Assignments/*", *tags) == [
        ("-65535", "100", "PT0H0M0S", "PT0H0M0S"),
        ("-65535", "40", "PT16H0M0S", "PT24H0M0S"),
    ]
    milestone, under_way = values(root, "Assignments/*", "ActualFinish", "Stop", "Resume")
    assert milestone[0].startswith("2027-03-01")
    assert under_way == (None, "2027-03-02T17:00:00", "2027-03-03T08:00:00")


@pytest.mark.parametrize(("last_day", "hours"), [(2, 16), (9, 56)])
def test_finished_work_lasts_from_its_actual_start_to_its_actual_finish(path, last_day, hours):
    finish = date(2027, 3, last_day)
    done = Activity("A", 5, needs=(Need("Gang", 2),), actual_start=MONDAY, actual_finish=finish)
    root, printed, _ = export(path, [done], data_date=date(2027, 3, 11))
    assert values(root, "Tasks/*", "Duration", "ActualDuration", "ActualWork") == [
        (f"PT{hours}H0M0S", f"PT{hours}H0M0S", f"PT{2 * hours}H0M0S")
    ]
    assert "between their actual dates: A" in printed


def test_a_lag_in_percent_stays_that_of_the_planned_duration(path):
    late = Activity("A", 4, actual_start=MONDAY, actual_finish=date(2027, 3, 10))
    relation = Relation("A", "B", "FS", Span(50, "%"))
    _, _, back = export(path, [late, Activity("B", 1)], [relation], data_date=date(2027, 3, 11))
    assert back["B"].early_start == datetime(2027, 3, 15, 8)  # 2 days after Wednesday, and not 4


def test_work_that_was_done_on_a_day_off_keeps_its_dates_and_is_no_milestone(path):
    start, finish = datetime(2027, 3, 6, 9), datetime(2027, 3, 6, 15)
    root, _, back = export(
        path, [Activity("A", 1, actual_start=start, actual_finish=finish)], data_date=finish
    )
    assert values(root, "Tasks/*", "Milestone", "Duration") == [("0", "PT0H0M0S")]
    assert (back["A"].early_start, back["A"].early_finish) == (start, finish)


def test_a_summary_has_the_progress_and_work_of_its_tasks(path):
    wbs = ("Piers",)
    activities = [
        Activity("A", 2, wbs=wbs, actual_start=MONDAY, actual_finish=date(2027, 3, 2)),
        Activity("B", 6, wbs=wbs, needs=(Need("Gang", 2),)),
    ]
    root, _, _ = export(path, activities, [Relation("A", "B")], data_date=date(2027, 3, 3))
    summary, *_ = values(root, "Tasks/*", "ActualStart", "PercentComplete", "Work")
    assert summary == ("2027-03-01T08:00:00", "25", "PT96H0M0S")  # 2 of 8 days, and 6 * 8 * 2


def test_resources_lose_list_punctuation_and_stay_apart(path):
    names = ["Crane, 50t", "Crane; 50t", "Crane 50t"]
    resources = [Resource(name, calendar="Standard") for name in names]
    root, printed, back = export(path, [Activity("A", 1)], resources=resources)
    written = ["Crane 50t~2", "Crane 50t~3", "Crane 50t"]
    assert [name.text for name in root.iterfind("Resources/*/Name")] == written
    assert [resource.name for resource in back.plan.resources] == written
    assert '"Crane, 50t" → "Crane 50t~2"' in printed


def test_long_names_are_cut_and_calendars_stay_apart(path):
    stem = "Tidal working on the north bank of the estuary, during "
    six_days = (*Calendar().week[:5], Calendar().week[0], ())
    calendars = [Calendar(stem + "summer"), Calendar(stem + "winter", six_days)]
    crane = Resource("Crane " * 12 + "A", calendar=stem + "winter")
    activities = [Activity("A", 6, "𠮷" * 200), Activity("B", 6, calendar=stem + "winter")]
    root, printed, back = export(path, activities, calendars=calendars, resources=[crane])
    names = [name.text for name in root.iterfind("Calendars/*/Name")]
    assert names == [stem[:51], stem[:49] + "~2", crane.name[:51]]
    assert back["A"].name == "𠮷" * 127  # each takes two of the 255 places
    assert (back["A"].early_finish.day, back["B"].early_finish.day) == (8, 6)
    assert "were renamed" in printed and "were cut" in printed


def test_a_day_of_six_periods_keeps_its_hours_in_five(path):
    hours = ((420, 480), (495, 555), (565, 625), (640, 700), (760, 820), (835, 895))
    calendar = Calendar("Heat", (*[hours] * 5, (), ()))
    root, printed, back = export(path, [Activity("A", 2)], calendars=[calendar])
    assert {len(periods) for periods in root.iter("WorkingTimes")} == {5}
    assert back["A"].early_finish == datetime(2027, 3, 2, 14, 55)
    assert "warning" in printed and "Heat" in printed


def test_dates_that_project_does_not_know_get_a_warning(path):
    _, printed, _ = export(path, [Activity("A", 1, "Survey")], start=date(1983, 3, 1))
    assert "1984 to 2149" in printed and "Survey" in printed


def test_holidays_are_written_in_both_forms_and_in_order(path):
    days = SpecialDays(date(2027, 5, 3)), SpecialDays(date(2027, 3, 2))
    root, _, _ = export(path, [Activity("A", 3)], calendars=[Calendar(special_days=days)])
    in_order = [("2027-03-02T00:00:00",), ("2027-05-03T00:00:00",)]
    assert values(root, ".//Exception/TimePeriod", "FromDate") == in_order
    assert values(root, ".//WeekDay[DayType='0']/TimePeriod", "FromDate") == in_order


def test_no_limit_beside_a_limit_is_enough_for_all(path):
    day_off = date(2027, 4, 1)
    mason = Resource("Mason", (Availability(None), Availability(0, day_off, day_off)))
    activities = [
        Activity("A", 5, needs=(Need("Mason", 2),)),
        Activity("B", 5, needs=(Need("Mason", 1),)),
    ]
    root, _, _ = export(path, activities, resources=[mason])
    periods = values(root, "Resources/*/AvailabilityPeriods/*", "AvailableUnits")
    assert [float(units) for (units,) in periods] == [3, 3]  # before that day, and after it
