from datetime import date

import openpyxl
import pytest

from tests.support.books import HEADER, SIMPLE, edit_book, errors, succeeds, table, write_book
from tests.support.tools import assert_valid, pdf_text

# From Monday 1 March 2027.
ROWS = [
    [*HEADER, "Trade", "Actual start", "Actual finish", "Remaining"],
    ["A", "Dig", 2, None, "Earthworks"],
    ["B", "Pour", 5, "A", "Concrete"],
    ["C", "Strip", 12, "B", "Concrete, Joiners"],
    ["D", "Fill", 3, "C", "Earthworks"],
    ["E", "Fence", 1, None, "Joiners"],
]


@pytest.fixture
def job(path):
    """On 8 March, Pour has 4 days left where the baseline had 2, and Fence is still to do."""

    def update(book):
        sheet = book["Activities"]
        sheet["F2"], sheet["G2"], sheet["F3"], sheet["H3"] = (
            date(2027, 3, 1),
            date(2027, 3, 2),
            date(2027, 3, 3),
            4,
        )
        book["Settings"].append(["Data date", date(2027, 3, 8)])

    succeeds(
        "baseline", write_book(path, settings={"Project start": date(2027, 3, 1)}, Activities=ROWS)
    )
    edit_book(path, update)
    return path


def listed(*arguments):
    found = succeeds("lookahead", *arguments, "--json").json
    return {each["id"]: (each["days_late"], each["waits_for"]) for each in found["activities"]}


def test_three_weeks_with_what_is_late_and_what_it_waits_for(job):
    assert listed(job) == {"B": (2, []), "C": (2, ["B"]), "E": (5, [])}  # Fill starts on the 30th
    waits = [row["Waits for"] for row in table(job, "Look-ahead")]
    assert waits == ["Under way", "Pour (B, 11 Mar 27)", "Free to start"]
    assert "D" in listed(job, "--weeks", "4")


def test_one_trade(job):
    assert list(listed(job, "--where", "trade=joiners")) == ["C", "E"]
    assert "Concrete, Earthworks, Joiners" in errors(job, "lookahead", "--where", "Trade=Steel")[""]
    assert '"Firm"' in errors(job, "lookahead", "--where", "Firm=Steel")[""]
    assert listed(job, "--where", "Trade=Earthworks") == {}
    assert list(listed(job, "--where", "Trade=Earthworks, Concrete")) == ["B", "C"]


def test_a_file_holds_the_look_ahead_alone_on_one_page(job, office):
    before = job.read_bytes()
    for name in ("wall.xlsx", "wall.pdf"):
        succeeds("lookahead", job, "-o", job.with_name(name))
    assert_valid(job.with_name("wall.xlsx"))
    (page,) = pdf_text(job.with_name("wall.pdf"))
    assert "08 Mar 27 to 28 Mar 27" in page and "Pour (B, 11 Mar 27)" in page
    assert openpyxl.load_workbook(job.with_name("wall.xlsx")).sheetnames == ["Look-ahead"]
    assert len(pdf_text(office.pdf(job.with_name("wall.xlsx")))) == 1 and job.read_bytes() == before


def test_it_needs_dates(path):
    assert "Project start" in errors(write_book(path, Activities=SIMPLE), "lookahead")[""]


def test_the_button(desk, job, tmp_path):
    book = desk.open(job)
    desk.app.answers = ["4, Trade=Earthworks", tmp_path / "wall"]
    desk.click("lookahead", "chosen")
    assert (book.sheets.active.name, book.sheets.active.range("A8").value) == ("Look-ahead", "D")
    desk.click("lookahead", "pdf")
    assert "Fence" in pdf_text(tmp_path / "wall.pdf")[0]
