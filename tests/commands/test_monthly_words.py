"""The planner's own words in the monthly report survive the next click, wherever typed."""

import openpyxl
import pytest

from tests.support.books import edit_book, succeeds
from tests.support.monthly_job import day, messages, printed_rows, report, update, write_job
from tests.together.check_pages import pdf_text

TITLE = "Reasons for delay, and recovery"


@pytest.fixture
def target(tmp_path):
    return tmp_path / "report.xlsx"


@pytest.fixture
def plan(path):
    """A plan whose report is on March."""
    return write_job(path, **{"Data date": day(4, 1), "Bars beside inputs": "no"})


def type_text(cell, text):
    cell.value = text
    cell.data_type = "s"


def type_in_plan(path, text):
    """Type under the second topic, in the row that `notes` points to."""
    place = succeeds("notes", path, "--json").json
    edit_book(path, lambda book: type_text(book[place["sheet"]][place["cell"]].offset(0, 1), text))


def box(book):
    (title,) = [cell for cell in book["Monthly report"]["A"] if cell.value == TITLE]
    return title.offset(1, 0)


def type_in_report(target, text):
    edit_book(target, lambda book: type_text(box(book), text))


def words_in(target):
    return box(openpyxl.load_workbook(target)).value


def test_words_in_the_plan_stay_text_and_stay_in_their_month(plan, target):
    words = '=HYPERLINK("x") {days}\n- rain & <wind>'
    type_in_plan(plan, words)
    edit_book(plan, lambda book: type_text(book["Report notes"]["B4"], "Town Council"))
    succeeds("solve", plan)
    report(plan, target)
    assert (words_in(target), box(openpyxl.load_workbook(target)).data_type) == (words, "s")
    assert ["Client: Town Council"] in printed_rows(target)

    update(plan, day(5, 1))
    report(plan, target)
    assert words_in(target) is None
    assert sorted(file.name for file in target.parent.glob("report*")) == ["report.xlsx"]


def test_words_in_the_report_survive_and_reach_the_pdf(plan, target):
    words = "\n".join(f"Day {number}: " + "rain again, " * 30 + "all day." for number in range(30))
    report(plan, target)
    type_in_report(target, words)
    for _ in range(2):
        assert report(plan, target)["notes"]["delays"] == words
    report(plan, target.with_suffix(".pdf"))
    text = pdf_text(target.with_suffix(".pdf"))
    assert (text.count("again,"), text.count("Day ")) == (900, 30)


def test_the_side_that_was_changed_wins_and_nothing_is_lost_if_both_were(plan, target):
    type_in_plan(plan, "Rain.")
    report(plan, target)
    type_in_plan(plan, "Snow.")
    assert report(plan, target)["notes"]["delays"] == "Snow."
    type_in_report(target, "Hail.")
    assert report(plan, target)["notes"]["delays"] == "Hail."
    type_in_plan(plan, "Fog.")
    answer = report(plan, target)
    assert words_in(target) == "Fog.\nHail." and "changed both" in messages(answer)
    assert "changed both" not in messages(report(plan, target))


def test_last_months_words_are_kept_aside_and_not_passed_on(plan, target):
    report(plan, target)
    type_in_report(target, "Rain in March.")
    update(plan, day(5, 1))
    assert report(plan, target.with_suffix(".pdf"))["notes"]["delays"] == ""
    assert "report 2027-03.xlsx" in messages(report(plan, target))
    assert words_in(target) is None
    assert words_in(target.with_stem("report 2027-03")) == "Rain in March."


@pytest.mark.long
def test_text_that_was_typed_outside_the_boxes_is_kept_aside(plan, target):
    report(plan, target)
    edit_book(target, lambda book: type_text(book["Progress chart"]["A60"], "Seen by JB"))
    assert "report 2027-03.xlsx" in messages(report(plan, target))
    kept = openpyxl.load_workbook(target.with_stem("report 2027-03"))
    assert kept["Progress chart"]["A60"].value == "Seen by JB"


def test_a_planners_own_sheet_of_that_name_is_never_sent(plan, target):
    def add_own_sheet(book):
        sheet = book.create_sheet("Report notes")
        sheet.append(["Month", TITLE])
        sheet.append([day(3, 1), "SECRET"])

    edit_book(plan, add_own_sheet)
    assert "SECRET" not in str(report(plan, target))
    assert succeeds("notes", plan, "--json").json["sheet"] == "Report notes (pn)"


@pytest.mark.long
def test_a_month_is_added_and_one_that_was_typed_is_read_or_named(plan, target):
    def add_rows(book):
        book["Report notes"].append(["令和9年8月", None, "Heat."])
        book["Report notes"].append(["soon", None, "Lost?"])

    update(plan, day(8, 1))
    type_in_plan(plan, "Storms.")
    edit_book(plan, add_rows)
    update(plan, day(9, 1))
    answer = report(plan, target)
    assert answer["notes"]["delays"] == "Heat." and "cannot be read" in messages(answer)
    update(plan, day(10, 1))
    type_in_plan(plan, "Floods.")
    assert report(plan, target)["notes"]["delays"] == "Floods."


@pytest.mark.long
def test_taking_over_a_history_brings_the_notes(plan, target):
    newer = write_job(plan.with_stem("newer"), **{"Data date": day(4, 1)})
    type_in_plan(plan, "Rain.")
    succeeds("close", plan)
    succeeds("close", newer, "--take-over", plan)
    assert report(newer, target)["notes"]["delays"] == "Rain."


def test_the_buttons(desk, office, plan, target):
    book = desk.open(plan)
    desk.click("publish", "monthly_notes")
    assert book.sheets.active.name == "Report notes"
    desk.sheet("Report notes").getCellRangeByName("B10").String = "Digging."
    desk.app.answers = [target, target.with_suffix(".pdf")]
    desk.click("publish", "monthly")

    address = box(openpyxl.load_workbook(target)).coordinate
    with office.opened(target) as document:
        document.Sheets.getByName("Monthly report").getCellRangeByName(address).String = "Rain."
        office.store(document, target.with_stem("saved"))
    target.with_stem("saved").replace(target)
    desk.click("publish", "monthly_pdf_money")
    text = pdf_text(target.with_suffix(".pdf"))
    assert all(words in text for words in ("Digging.", "Rain.", "1,234,500"))
    assert "words that you typed into report.xlsx" in desk.app.alerts[-1]
    # Saving it in another program is no change that needs a copy.
    assert "kept as" not in messages(report(plan, target))
