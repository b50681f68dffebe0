"""What a new plan shows at first, and when its other sheets appear."""

from datetime import date

import openpyxl
import pytest

from pn_excel.plan import Plan
from pn_excel.sheets.language import LANGUAGES, Language
from pn_excel.sheets.layout import SETTING_ROWS
from pn_excel.sheets.options import Options
from pn_excel.sheets.reading.settings import is_setting_name
from pn_excel.sheets.setting_topics import TOPICS
from pn_excel.sheets.template import settings_page
from tests.support.books import SIMPLE, edit_book, solved, succeeds, write_book

AT_FIRST = ["Activities", "Schedule", "Summary", "Settings", "Help"]


def tabs(path):
    return [sheet.title for sheet in openpyxl.load_workbook(path) if sheet.sheet_state == "visible"]


def type_row(path, title, row, values):
    def change(book):
        for column, value in enumerate(values, 1):
            book[title].cell(row, column, value)

    edit_book(path, change)


@pytest.fixture
def plan(path):
    succeeds("new", path)
    type_row(path, "Activities", 2, ["A", "Dig", 3])
    type_row(path, "Settings", 3, [None, date(2027, 3, 1)])
    return path


def test_a_new_plan_shows_only_what_it_uses(plan):
    assert tabs(plan) == AT_FIRST
    assert solved(plan)["problems"] == []
    assert tabs(plan) == [*AT_FIRST, "Links"]


def test_an_imported_plan_opens_on_activities(path):
    source = path.with_name("table.csv")
    source.write_text("ID,Name,Duration,Predecessors\nA,Dig,3,\nB,Pour,2,A\n")
    succeeds("import", source, "-o", path)
    assert tabs(path)[:5] == ["Activities", "Schedule", "Summary", "Import", "Settings"]
    assert "Risks" not in tabs(path) and openpyxl.load_workbook(path).active.title == "Activities"


@pytest.mark.parametrize(
    ("title", "values"),
    [("Holidays", [date(2027, 3, 2)]), ("Calendars", [None, "Mon-Sat"]), ("Risks", ["Flood"])],
)
def test_a_sheet_that_gets_content_shows_once_and_is_then_the_planners(plan, title, values):
    type_row(plan, title, 2, values)
    solved(plan)
    assert set(tabs(plan)) == {*AT_FIRST, "Links", title}
    edit_book(plan, lambda book: setattr(book[title], "sheet_state", "hidden"))
    solved(plan)
    assert title not in tabs(plan)


def test_problems_shows_when_it_has_something_to_say(plan):
    type_row(plan, "Settings", 60, ["Weather", "fine"])
    solved(plan)
    assert "Problems" in tabs(plan)


def test_risk_and_the_sheets_command_show_their_sheets(plan):
    succeeds("risk", plan, "--iterations", 100)
    assert "Risks" in tabs(plan) and "Holidays" not in tabs(plan)
    assert succeeds("sheets", plan, "--show", "Holidays", "--json").json["sheets"] == ["Holidays"]
    assert "Holidays" in tabs(plan) and "Resources" not in tabs(plan)


def test_the_sheets_that_a_workbook_lacks_are_added_and_change_nothing(path):
    before = solved(write_book(path, settings={"Project start": "2027-03-04"}, Activities=SIMPLE))
    succeeds("sheets", path)
    assert tabs(path)[-6:] == [
        "Relations",
        "Calendars",
        "Holidays",
        "Resources",
        "Risks",
        "Locations",
    ]
    assert solved(path) == before


def test_each_setting_is_under_one_topic_and_no_topic_is_a_setting():
    listed = [setting.key for topic in TOPICS for setting in topic.settings]
    assert sorted(listed) == sorted(setting.key for setting in SETTING_ROWS)
    assert listed[:4] == ["name", "start", "interruption", "calendar"]
    for code in LANGUAGES:
        assert not any(is_setting_name(Language(code)(topic.title)) for topic in TOPICS)


@pytest.mark.parametrize("overrides", [False, True])
def test_the_finer_rules_are_folded_away_unless_one_is_in_use(overrides):
    page = settings_page(Plan([], progress_override=overrides), Options(), Language())
    is_hidden = {row.values[0]: row.hidden for row in page.rows}
    assert is_hidden["Progress override"] == is_hidden["Lag calendar"] == (not overrides)
    assert is_hidden["CPLI limit"] and not is_hidden["Rules"]
