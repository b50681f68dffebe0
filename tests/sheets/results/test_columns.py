"""What stands beside the bars, and what leads back from them to the inputs."""

from datetime import date

import openpyxl
import pytest
from openpyxl.utils import get_column_letter

from tests.support.books import HEADER, facts, solved, succeeds, table, write_book

TRADES = [
    [*HEADER, "Trade", "Note"],
    ["A", "Dig", 3, None, "Earthworks", "wet"],
    ["B", "Pour", 4, "A", "Concrete", "x"],
    ["C", "Fill", 2, "B", "Earthworks"],
    ["D", "Tidy", 1],
]
USUAL = ["ID", "Name", "Duration", "Early start", "Early finish", "Total float", "Free float"]


def shown(path):
    """The titles of the columns that show, and how many pixels they take."""
    sheet = openpyxl.load_workbook(path)["Schedule"]
    widths = {
        at: each.width * (not each.hidden)
        for each in sheet.column_dimensions.values()
        for at in range(each.min, each.max + 1)
    }
    first_bar = next(cell.column for cell in sheet[4] if cell.value == 1)
    titles = [cell.value for cell in sheet[7][: first_bar - 1] if widths[cell.column]]
    return titles, 7 * sum(widths[at] for at in range(1, first_bar))


@pytest.mark.parametrize("language", ["en", "ja"])
@pytest.mark.parametrize("example", ["paper", "civil", "progress", "status"])
def test_the_bars_begin_within_700_pixels(path, example, language):
    succeeds("new", path, "--example", example, "--language", language)
    succeeds("solve", path)
    book = openpyxl.load_workbook(path)
    book["Schedule" if language == "en" else "工程表"].title = "Schedule"
    book.save(path)
    titles, pixels = shown(path)
    assert len(titles) >= 7 and pixels + 40 <= 700  # the row numbers take 40


def test_folded_columns_stay_where_the_first_release_had_them(path):
    succeeds("new", path, "--example", "progress")
    solved(path)
    released = (
        "ID|Name|Duration|Early start|Early finish|Late start|"
        "Late finish|Total float|Free float|Start float"
    )
    released += (
        "|Finish float|Interruption|Critical|Calendar|Status|"
        "Remaining|Baseline start|Baseline finish"
    )
    rows = table(path, "Schedule")
    assert list(rows[0])[:21] == [
        *released.split("|"),
        "Start variance",
        "Finish variance",
        "Percent complete",
    ]
    assert shown(path)[0] == [*USUAL, "Percent complete"]
    sheet = openpyxl.load_workbook(path)["Schedule"]
    assert sheet.auto_filter.ref == f"A7:{get_column_letter(21)}{7 + len(rows)}"
    marked = {
        row[0].value: [cell.number_format.endswith('" A"') for cell in row[3:5]]
        for row in sheet.iter_rows(min_row=8)
    }
    assert [marked[each] for each in ("W40", "W50", "W60")] == [
        [True, True],
        [True, False],
        [False, False],
    ]


def test_percent_complete_rolls_up_by_duration(path):
    rows = [[*HEADER, "Actual start", "Actual finish", "Remaining"], [None, "Site"]]
    rows += [
        ["A", "", 2, None, date(2027, 3, 1), date(2027, 3, 2)],
        ["B", "", 4, "A", date(2027, 3, 3), None, 3],
        ["C", "", 4, "B"],
    ]
    solved(
        write_book(
            path,
            settings={"Project start": date(2027, 3, 1), "Data date": date(2027, 3, 4)},
            Activities=rows,
        )
    )
    assert [row["Percent complete"] for row in table(path, "Schedule")] == [30, 100, 25, 0]
    assert facts(path)["Work done, by duration"] == 30


@pytest.mark.parametrize(
    ("setting", "titles"),
    [("trade", [*USUAL, "Trade"]), ("Late finish, Note", ["ID", "Name", "Late finish", "Note"])],
)
def test_show_columns(path, setting, titles):
    assert (
        solved(write_book(path, settings={"Show columns": setting}, Activities=TRADES))["problems"]
        == []
    )
    assert "warning" not in succeeds("baseline", path).out
    assert (
        shown(path)[0] == titles
        and table(path, "Schedule")[0][titles[-1]] == TRADES[1][TRADES[0].index(titles[-1])]
    )


@pytest.mark.parametrize("setting", ["Show columns", "Group by", "Client columns"])
def test_an_unknown_column_is_named_and_stops_nothing(path, setting):
    (problem,) = solved(write_book(path, settings={setting: "Trad"}, Activities=TRADES))["problems"]
    assert (problem["severity"], problem["cell"]) == ("warning", "B2") and '"Trad"' in problem[
        "message"
    ]


def test_group_by(path):
    solved(write_book(path, settings={"Group by": "Trade"}, Activities=TRADES))
    rows = [
        (row["Name"], row["Early start"], row["Early finish"]) for row in table(path, "Schedule")
    ]
    assert [name for name, *_ in rows] == [
        "Earthworks",
        "Dig",
        "Fill",
        "Concrete",
        "Pour",
        "No Trade",
        "Tidy",
    ]
    assert rows[0] == ("Earthworks", 0, 9)


@pytest.mark.parametrize("command", ["solve", "import"])
def test_typing_is_stopped_and_each_id_leads_to_its_row(path, command):
    out = path.with_name("out.xlsx")
    succeeds(
        command, write_book(path, Activities=[TRADES[0], [None, "Site"], *TRADES[1:]]), "-o", out
    )
    book = openpyxl.load_workbook(out)
    linked = [
        cell
        for title in ("Schedule", "Links")
        for row in book[title]
        for cell in row
        if cell.hyperlink
    ]
    assert [
        book["Activities"][cell.hyperlink.location.partition("!")[2]].value for cell in linked
    ] == list("ABCDABBC")
    for title in ("Schedule", "Summary", "Links", "Problems"):
        (rule,) = book[title].data_validations.dataValidation
        assert (rule.type, rule.formula1, rule.showErrorMessage) == (
            "custom",
            "0",
            True,
        ) and "Activities" in rule.error
    assert command == "solve" or book.active.title == "Activities"


def test_the_summary_says_how_the_finish_stands(path):
    write_book(
        path,
        settings={"Project start": date(2027, 3, 1), "Deadline": date(2027, 3, 12)},
        Activities=TRADES,
    )
    succeeds("baseline", path)
    book = openpyxl.load_workbook(path)
    book["Activities"]["C2"] = 6
    book.save(path)
    solved(path)
    assert openpyxl.load_workbook(path)["Summary"]["A4"].value == (
        "The job finishes on 16 Mar 27. That is 3 days behind "
        "the baseline. The deadline is missed by 2 days."
    )
