"""What returned forms bring to a plan, from their cells alone."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from pn_excel.cells.cell import UnusableCell
from pn_excel.cells.text import Unreadable
from pn_excel.plan import Activity, Heading, Plan, PlanError, Span
from pn_excel.plan.progress import Progress, with_progress
from pn_excel.sheets.forms.codes import Code, Stamp, plan_digest
from pn_excel.sheets.forms.collecting import Collector
from pn_excel.sheets.forms.columns import TITLES, shown_names
from pn_excel.sheets.forms.dates import Period, readings_of
from pn_excel.sheets.forms.matching import Timeline
from pn_excel.sheets.forms.returned import find_forms
from pn_excel.sheets.forms.review import Review
from pn_excel.sheets.grid import Grid
from pn_excel.sheets.language import Language


def may(day):
    return date(2027, 5, day)


# The form goes out on Monday 3 May, and is collected on the 10th.
SENT = Plan(
    [
        Activity("A", 5, "Dig"),
        Activity("B", 20, "Pour", actual_start=date(2027, 4, 29), remaining=18),
        Activity("M", 0, "Open"),
    ],
    name="Bridge",
    start=date(2027, 3, 1),
    data_date=may(3),
)
ASSUMED_START = date(2000, 1, 1)
ASSUMED_FINISH = date(2027, 5, 9)


def form(plan=SENT, language="en", was_closed=False, **answers):
    """A form's rows. Each keyword is an ID, with the cells by their columns' keys."""
    stamp = Stamp(plan.data_date, 3, was_closed, plan_digest(plan))
    names = shown_names(plan)
    rows = [list(map(Language(language), TITLES.values()))]
    for activity in plan.activities:
        code = Code.of(stamp, activity, names[activity.id]).to_text()
        cells = {"id": activity.id, "name": names[activity.id], "code": code}
        cells |= {"actual_start": activity.actual_start or "", **answers.get(activity.id, {})}
        rows.append([cells.get(key, "") for key in TITLES])
    return rows


def collected(*forms, plan=SENT, today=None, last_update=None, closed=None, says_yes=False):
    """The progress by ID, the keys of what was left out, and the keys of the notes."""
    plan = replace(plan, data_date=today or may(10))
    review = Review(lambda _: says_yes)
    collector = Collector(plan, Timeline(plan.data_date, last_update, closed), review)
    for number, rows in enumerate(forms):
        (found,) = find_forms(f"form{number}", [Grid("Sheet", rows)], uses_1904=False)
        collector.read(found)

    def assume(_id, start, finish):
        return start or ASSUMED_START, finish or ASSUMED_FINISH

    collection = collector.collection(lambda _: assume, lambda _: "")
    for problem in (*review.left_out, *review.notes):
        assert Language("en").line(problem) != Language("ja").line(problem)
    keys = [[problem.key for problem in found] for found in (review.left_out, review.notes)]
    return collection.progress, *keys


@pytest.mark.parametrize(
    "cell",
    [
        may(5),
        46512.0,
        "2027-05-05",
        "5 May",
        "May 5th",
        "Wed 5/5",
        "５月５日",
        "R9.5.5",
        "5.5.",
        "started on 5 May",
        "5/5(水) 着手",
        "05 May 27",
        "the 5th",
    ],
)
def test_a_date_as_people_write_it(cell):
    assert collected(form(A={"actual_start": cell})) == ({"A": Progress(may(5))}, [], [])


@pytest.mark.parametrize("cell", ["3/5", "5/3", "3/5/2027", "5/3/27"])
def test_the_period_tells_day_from_month_and_the_planner_is_told(cell):
    expected = ({"A": Progress(may(3))}, [], ["form_date_read"])
    assert collected(form(A={"actual_start": cell})) == expected


def test_where_both_readings_are_possible_only_other_dates_or_the_language_decide():
    first = replace(SENT, activities=[Activity("A", 5), Activity("B", 5)])  # nothing since March

    def started(language="en", **others):
        rows = form(first, language, A={"actual_start": "3/5"}, **others)
        progress, left_out, _ = collected(rows, plan=first, today=may(3))
        return progress["A"].actual_start if "A" in progress else left_out

    assert started() == ["ambiguous_date"]
    assert started(B={"actual_start": "26/4"}) == may(3)
    assert started(B={"actual_start": "4/26"}) == started("ja") == date(2027, 3, 5)


def test_a_date_with_no_year_may_be_last_years():
    plan = replace(SENT, activities=[Activity("A", 5)], data_date=date(2027, 12, 27))
    rows = form(plan, A={"actual_start": "28 Dec", "actual_finish": "2 Jan"})
    progress, _, _ = collected(rows, plan=plan, today=date(2028, 1, 3))
    assert progress == {"A": Progress(date(2027, 12, 28), date(2028, 1, 2))}


@pytest.mark.parametrize(
    "cells",
    [{"actual_finish": word} for word in ("Done!", "完了", "済", "✔️", "yes", True)]
    + [{"percent_complete": cell} for cell in (100.0, "100%", "done")]
    + [{"remaining": 0.0}, {"actual_finish": "done", "percent_complete": 1.0}],
)
def test_done_with_no_date(cells):
    progress, left_out, notes = collected(form(B=cells))
    assert progress == {"B": Progress(date(2027, 4, 29), ASSUMED_FINISH)}
    assert not left_out and "form_date_assumed" in notes


@pytest.mark.parametrize(
    ("key", "cell", "value"),
    [("percent_complete", cell, 50) for cell in (50.0, "50 %", 0.5, "0,5", "1/2", "5割", "約５０")]
    + [("percent_complete", "3/5", 60), ("remaining", "4h", Span(4, "h"))]
    + [("remaining", cell, 2) for cell in (2.0, "2d", "２日", "あと2日", "2 days left")],
)
def test_an_amount_replaces_the_other_kind(key, cell, value):
    progress, left_out, _ = collected(form(B={key: cell}))
    assert (progress, left_out) == ({"B": Progress(date(2027, 4, 29), **{key: value})}, [])


def test_the_sites_percentage_is_the_physical_one_where_the_plan_has_that():
    plan = with_progress(SENT, {"B": Progress(date(2027, 4, 29), None, 18, None, 5)})
    progress, _, _ = collected(
        form(plan, B={"remaining": 9.0, "percent_complete": 20.0}), plan=plan
    )
    assert progress == {"B": Progress(date(2027, 4, 29), None, 9, None, 20)}


@pytest.mark.parametrize(
    ("activity", "cells", "key"),
    [
        ("A", {"actual_start": "Tuesday"}, "form_not_a_date"),
        ("A", {"actual_start": "Tue 5 May"}, "form_not_a_date"),  # it is a Wednesday
        ("A", {"actual_start": 5.0}, "form_not_a_date"),
        ("A", {"actual_start": "=cmd|' /c calc'!A1"}, "form_not_a_date"),
        ("A", {"actual_start": UnusableCell()}, "form_formula"),
        ("A", {"actual_start": may(11)}, "form_after_data_date"),
        ("A", {"actual_start": date(2027, 6, 5)}, "form_swapped_after_data_date"),
        ("A", {"actual_start": may(6), "actual_finish": may(4)}, "finish_before_start"),
        ("B", {"actual_start": "not started"}, "form_started_and_not"),
        ("B", {"actual_finish": may(6), "remaining": 2.0}, "form_finished_and_not"),
        ("B", {"remaining": -1.0}, "form_not_remaining"),
        ("B", {"remaining": float("nan")}, "form_not_remaining"),
        ("B", {"remaining": "50%"}, "form_not_remaining"),
        ("B", {"remaining": may(6)}, "form_not_remaining"),
        ("B", {"percent_complete": 120.0}, "not_a_percentage"),
        ("B", {"percent_complete": "1/0"}, "not_a_percentage"),
        ("B", {"percent_complete": 1.0}, "form_one_percent"),
        ("M", {"percent_complete": 50.0}, "form_milestone_in_part"),
    ],
)
def test_an_answer_that_cannot_be_used_is_left_out_whatever_the_planner_says(activity, cells, key):
    assert collected(form(**{activity: cells}), says_yes=True)[:2] == ({}, [key])


EDITED = with_progress(SENT, {"B": Progress(date(2027, 4, 29), remaining=30)})
RENAMED = replace(SENT, activities=[Activity("A", 5, "Paint the rails"), *SENT.activities[1:]])
STARTED = {"actual_start": may(4)}


@pytest.mark.parametrize(
    ("rows", "situation", "key"),
    [
        (form(B=STARTED), {}, "form_changes_actual"),
        (form(B={"remaining": 9.0}), {"plan": EDITED}, "form_edited_since"),
        (form(B={"actual_finish": may(7)}), {"plan": EDITED}, "form_edited_since"),
        (form(A={"actual_start": date(2027, 3, 5)}, M=STARTED), {}, "form_date_swapped"),
        (form(A={"actual_start": date(2026, 5, 4)}, M=STARTED), {}, "form_before_start"),
        (form(A=STARTED), {"plan": RENAMED}, "form_row_other_work"),
        (form(A=STARTED), {"plan": replace(SENT, name="Tunnel")}, "form_of_other_plan"),
        (form(A=STARTED), {"closed": may(10)}, "form_period_closed"),
        (form(B={"remaining": 9.0}), {"closed": may(3)}, "form_period_closed"),
        (form(A=STARTED), {"today": may(17), "last_update": may(10)}, "form_older"),
        (form(A=STARTED), {"today": date(2027, 7, 1)}, "form_older"),
        (form(B={"actual_start": date(2027, 4, 30)}), {}, "form_changes_actual"),
        (form(B={"remaining": 9.0}), {"today": date(2027, 4, 30)}, "form_newer"),
        ([row[:-1] for row in form(A=STARTED)[:2]], {}, "form_has_no_codes"),
        (form(A=STARTED | {"code": ""}), {}, "form_row_added"),
    ],
)
def test_a_doubtful_answer_is_used_only_if_the_planner_says_so(rows, situation, key):
    refused, left_out, _ = collected(rows, **situation)
    accepted, still_left_out, _ = collected(rows, **situation, says_yes=True)
    assert (left_out, still_left_out) == ([key], [])
    assert len(accepted) == len(refused) + 1


def test_what_is_no_cause_for_doubt():
    assert collected(form(A=STARTED), plan=EDITED) == ({"A": Progress(may(4))}, [], [])
    assert collected(form(B={"remaining": 30.0}), plan=EDITED)[1] == []
    assert collected(form(A=STARTED), closed=may(3), last_update=may(3))[1] == []
    assert collected(form(was_closed=True, B={"remaining": 9.0}), closed=may(3))[1] == []
    assert collected(form(B={"remaining": 9.0}), today=date(2027, 6, 14))[1] == []
    # The form still shows the start that the planner has corrected since.
    corrected = with_progress(SENT, {"B": Progress(date(2027, 4, 28), remaining=18)})
    assert collected(form(), plan=corrected) == ({}, [], [])


def test_a_time_of_day_in_the_plan_is_kept():
    start = datetime(2027, 4, 29, 13)
    plan = with_progress(SENT, {"B": Progress(start, remaining=18)})
    rows = form(plan, B={"actual_start": "29/04/2027", "remaining": 9.0})
    assert collected(rows, plan=plan) == ({"B": Progress(start, remaining=9)}, [], [])


def test_another_job_of_the_same_name_is_known_by_its_activities():
    other = replace(SENT, activities=[Activity("A", 5, "Survey"), Activity("B", 5, "Bore")])
    assert collected(form(A=STARTED), plan=other)[:2] == ({}, ["form_of_other_plan"])


def test_two_forms_add_up_or_disagree():
    dated = form(A={"actual_start": "4 May", "actual_finish": may(6)})
    agreeing = form(A=STARTED | {"actual_finish": "done"})
    assert collected(dated, agreeing) == ({"A": Progress(may(4), may(6))}, [], [])
    assert collected(dated, form(A={"actual_start": may(5)}))[:2] == ({}, ["forms_disagree"])
    assert collected(dated, form(A={"remaining": 1.0}))[:2] == ({}, ["form_finished_and_not"])


def test_rows_and_columns_may_be_moved_and_deleted():
    header, first, second, third = form(A=STARTED, M={"actual_finish": may(7)})
    expected = ({"A": Progress(may(4)), "M": Progress(None, may(7))}, [], [])
    assert collected([row[::-1] for row in (header, third, first)]) == expected
    first[-1], third[-1] = third[-1], first[-1]  # sorted without the codes
    assert collected([header, first, second, third]) == expected
    with pytest.raises(PlanError, match="form_header_sorted"):
        collected([first, header, third])
    with pytest.raises(PlanError, match="form_header"):
        collected([[title.replace("Remaining", "Left") for title in header], first])


def test_ids_that_a_spreadsheet_has_made_numbers_or_dates():
    cells = {"007": 7.0, "7": 7.0, "1.10": "1.1", "1.1": 1.1, "3-1": date(2027, 3, 1)}
    plan = replace(SENT, activities=[Activity(text, 5) for text in cells])
    days = dict(zip(cells, range(3, 8), strict=True))
    answers = {key: {"id": cells[key], "actual_start": may(days[key])} for key in cells}
    progress, _, _ = collected(form(plan, **answers), plan=plan)
    assert progress == {key: Progress(may(day)) for key, day in days.items()}


def test_work_is_found_again_after_it_was_renumbered_or_reworded():
    headings = [Heading(("W",), "West"), Heading(("E",), "East")]
    west, east = (Activity(key, 5, "Pour", wbs=(side,)) for key, side in ("1W", "2E"))
    plan = replace(SENT, activities=[west, east, Activity("3", 5, "Strip")], headings=headings)
    rows = form(plan, **{"2": STARTED, "3": {"actual_start": may(5)}})
    now = [Activity("3", 5, "Strip forms"), replace(east, id="1"), replace(west, id="2")]
    progress, _, notes = collected(rows, plan=replace(plan, activities=now))
    assert progress == {"1": Progress(may(4)), "3": Progress(may(5))}
    assert notes == ["form_row_matched"] * 2


def test_nothing_that_was_written_goes_unmentioned():
    without_b = replace(SENT, activities=SENT.activities[::2])
    assert collected(form(), plan=without_b) == ({}, [], [])
    assert collected(form(B={"remarks": "Rain"}), plan=without_b)[1] == ["form_unknown_row"]
    loose = ["", "No concrete next week", *[""] * 7]
    extra = ["", "Break out tank", "", may(4), *[""] * 5]
    assert collected([*form(), loose, extra])[1:] == (["form_unknown_row"], ["form_loose_text"])
    assert collected([[*row, "Ring me"] for row in form()])[2] == ["form_column_unread"]


def test_a_refusal_quotes_what_was_typed():
    # A cell for dates shows the number 8.3 as 8 January 1900, 07:12.
    for cell, text in ((datetime(1900, 1, 8, 7, 12), "8.3"), ("nearly done", "nearly done")):
        with pytest.raises(Unreadable) as refusal:
            readings_of(cell, Period(may(3), may(24)), uses_1904=False)
        assert refusal.value.values == {"text": text}


def test_an_amount_that_may_be_old_and_progress_in_a_remark_are_pointed_out():
    rows = form(A=STARTED | {"remaining": 4.0}, B={"remarks": "Finished on Friday"})
    assert collected(rows, today=may(17))[2] == ["form_amounts_old", "form_remark_only"]
