"""The setting Date format: one style for every date of a workbook or a PDF."""

import re
from datetime import date, datetime

import openpyxl
import pypdfium2
import pytest

from pn_excel.sheets.date_styles import DATE_FORMAT_CHOICES, date_pattern, date_style, date_text
from tests.support.books import HEADER, SIMPLE, edit_book, solved, succeeds, write_book
from tests.support.tools import pdf_text

MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
# A day with its month and year, in any style that we know or once had.
ANY_DATE = re.compile(
    rf"\d+([-/.])\d+\1\d{{2,}}|\b\d\d? {MONTH} \d\d(?:\d\d)?\b|(?:令和)?\d+年\d+月\d+日"
)
INPUT_SHEETS = {"Settings", "Holidays", "Calendars", "Resources", "Risks", "Activities", "Help"}


@pytest.mark.parametrize(
    ("setting", "language", "text"),
    [
        ("auto", "en", "04 Mar 27"),
        ("自動", "ja", "2027/03/04"),
        ("DD/MM/YYYY", "en", "04/03/2027"),
        ("m/d/yy", "en", "3/4/27"),
        ("d-mmm-yy", "ja", "4-Mar-27"),
        ("mmmm d, yyyy", "en", "March 4, 2027"),
        ("ＩＳＯ", "en", "2027-03-04"),
        ('yyyy"年"m"月"d"日"', "ja", "2027年3月4日"),
        ("和暦", "ja", "令和9年3月4日"),
    ],
)
def test_a_setting_gives_a_style(setting, language, text):
    style = date_style(date_pattern(setting), language)
    assert date_text(date(2027, 3, 4), style.date) == text
    assert date_text(datetime(2027, 3, 4, 8, 5), style.date_and_time) == f"{text} 08:05"


def test_an_era_begins_on_its_day():
    era = date_style("令和", "ja")
    assert date_text(date(2019, 4, 30), era.date) == "平成31年4月30日"
    assert date_text(date(2019, 5, 1), era.month_and_year) == "令和1年5月"


@pytest.mark.parametrize("value", ["British", "dd/mm", "dd/dd/yyyy", "ddmmyy", 5, date(2027, 3, 4)])
def test_what_is_no_format_gets_a_warning_and_the_usual_style(path, value):
    settings = {"Project start": date(2027, 3, 1), "Date format": value}
    (problem,) = solved(write_book(path, settings=settings, Activities=SIMPLE))["problems"]
    assert (problem["severity"], problem["cell"]) == ("warning", "B3")
    assert "dd/mm/yyyy" in problem["message"]
    assert openpyxl.load_workbook(path)["Schedule"]["A2"].value.startswith("01 Mar 27 to")


def choose(path, date_format):
    def change(book):
        (row,) = [row for row in book["Settings"].rows if row[0].value == "Date format"]
        row[1].value = date_format

    edit_book(path, change)


def dates_in(workbook):
    """Yield each date in a text or a footer, and each number format of a whole date."""
    for sheet in openpyxl.load_workbook(workbook, data_only=True):
        if sheet.title in INPUT_SHEETS or sheet.sheet_state != "visible":
            continue
        texts = [sheet.oddFooter.center.text or ""]
        for cell in sheet._cells.values():
            if isinstance(cell.value, str):
                texts.append(cell.value)
            elif isinstance(cell.value, date) and {"d", "m"} <= set(cell.number_format):
                yield sheet.title, re.sub(' hh:mm|" A"', "", cell.number_format)
        for match in ANY_DATE.finditer("\n".join(texts)):
            yield sheet.title, match.group()


@pytest.mark.slow
def test_no_sheet_and_no_page_has_a_second_style(path):
    succeeds("new", path, "--example", "update")
    choose(path, "dd.mm.yyyy")
    old = path.with_name("old.xlsx")
    succeeds("new", old, "--example", "progress")
    for command in ("lookahead", "progress"):
        succeeds(command, path)
    succeeds("why", path, "D20")
    succeeds("risk", path, "--iterations", 100)
    succeeds("compare", old, path, "--add")
    succeeds("publish", path, "-o", client := path.with_name("client.pdf"), "--progress")

    found = set(dates_in(path))
    with pypdfium2.PdfDocument(client.read_bytes()) as document:
        for page in document:
            text = page.get_textpage().get_text_range()
            found |= {("PDF", match.group()) for match in ANY_DATE.finditer(text)}
    # The stored baseline is not written again, so it keeps the style that it was stored in.
    found = {(place, text) for place, text in found if place != "Baseline"}
    assert {"PDF", "Summary", "Look-ahead", "Why", "Risk", "Comparison"} <= dict(found).keys()
    is_ours = re.compile(r"\d\d\.\d\d\.\d{4}|dd\.mm\.yyyy").fullmatch
    assert [(place, text) for place, text in found if not is_ours(text)] == []


def test_a_new_plan_has_its_inputs_in_the_style_of_its_results(path):
    succeeds("new", path, "--language", "ja")
    formats = {
        cell.number_format
        for sheet in openpyxl.load_workbook(path)
        for cell in sheet._cells.values()
        if "yy" in cell.number_format
    }
    assert formats == {"yyyy/mm/dd"}


def test_json_and_the_terminal_do_not_follow_the_setting(path):
    rows = [[*HEADER, "Constraint", "Constraint date"], ["A", "Dig", 9]]
    rows.append(["B", "Pour", 2, "A", "mandatory start", date(2027, 3, 3)])
    answers = []
    for date_format in ("auto", "令和"):
        settings = {"Project start": date(2027, 3, 1), "Date format": date_format}
        write_book(path, settings=settings, Activities=rows)
        why = succeeds("why", path, "B", "--json").json
        answers.append((solved(path), why, succeeds("solve", path).out))
    assert answers[0] == answers[1] and "Finish: 2027-03-11" in answers[1][2]


@pytest.mark.slow
def test_libreoffice_shows_each_choice_as_we_write_it(office, path):
    styles = [date_style(choice, "ja") for choice in DATE_FORMAT_CHOICES]
    formats = sorted({number_format for style in styles for number_format in style})
    when = date(2027, 3, 4)

    def fill(book):
        book["Dates"].column_dimensions["A"].width = 30
        for (cell,), number_format in zip(book["Dates"].rows, formats, strict=True):
            cell.number_format = number_format

    (page,) = pdf_text(office.pdf(write_book(path, fill, Dates=[[when]] * len(formats))))
    shown = [line.replace(" ", "") for line in page.splitlines() if line.strip()]
    assert shown == [date_text(when, number_format).replace(" ", "") for number_format in formats]


@pytest.mark.slow
def test_the_menu_adds_the_setting_and_restyles_the_open_sheets(desk, path):
    rows = [HEADER, ["A", "Dig", 3], ["B", "Pour the long wall " * 9, 9, "A"]]
    desk.open(write_book(path, settings={"Project start": date(2027, 3, 1)}, Activities=rows))
    desk.click("recompute")
    desk.click("date_format", f"style{DATE_FORMAT_CHOICES.index('dd.mm.yyyy')}")
    desk.saved(saved := path.with_name("saved.xlsx"))
    texts = {text.replace("\\", "") for _, text in dates_in(saved)}
    assert texts - {"dd.mm.yyyy"} == {"01.03.2027", "16.03.2027"}
