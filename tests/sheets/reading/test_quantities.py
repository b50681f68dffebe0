"""Durations from quantities, and workbooks that have columns of their own with those titles."""

import shutil
import zipfile
from datetime import date
from pathlib import Path

import pytest

from pn_excel.plan.fingerprint import fingerprint
from pn_excel.sheets.editing.arranging import indent, move_down, outdent
from pn_excel.sheets.editing.inserting import insert
from pn_excel.sheets.reading.workbook import read_inputs
from tests.support.beside import book_with_bars, stored_rows, titles
from tests.support.books import edit_book, errors, solved, succeeds, write_book
from tests.support.memory_book import MemoryBook

HEADER = ["ID", "Name", "Duration", "Predecessors", "Quantity", "Unit", "Output per day", "Crew"]
DIG = ["A", "Dig", None, None, 250, "m3", 100, "Diggers"]
POUR = ["B", "Pour", 4, "A", 60, "m3", 30, "Diggers"]
CASES = Path(__file__).parents[2] / "cases"


def durations(book):
    return {activity.id: activity.duration for activity in read_inputs(book).plan.activities}


def memory_book(*rows, header=HEADER, **settings):
    return MemoryBook(
        Activities=[header, *rows], Settings=[["Setting", "Value"], *map(list, settings.items())]
    )


def test_a_typed_duration_wins_and_rounding_is_chosen():
    exact = ["C", "Trim", None, None, 1.1, "m", 0.1]
    assert durations(memory_book(DIG, POUR, exact)) == {"A": 2.5, "B": 4, "C": 11}
    rounded = memory_book(DIG, POUR, exact, **{"Round durations up": "yes"})
    assert durations(rounded) == {"A": 3, "B": 4, "C": 11}


def test_a_table_of_quantities_needs_no_duration_column():
    book = memory_book(
        ["A", "Dig", "１２５０", 100], header=["ID", "Name", "数量", "日当たり施工量"]
    )
    assert durations(book) == {"A": 12.5}
    book.make(insert(book, [1]))
    assert list(durations(book).values()) == [12.5, 1]


@pytest.mark.parametrize(
    ("quantity", "output", "cell", "words"),
    [
        ("lots", 5, "E2", "is not a number"),
        (-10, 5, "E2", "gives no duration"),
        (10, 0, "G2", "would never end"),
        (10, None, "C2", "has no duration"),
        (1e300, 1e-300, "C2", "inf"),
    ],
)
def test_a_quantity_that_gives_no_duration_is_one_error(path, quantity, output, cell, words):
    write_book(path, Activities=[HEADER, ["A", "Dig", None, None, quantity, "m3", output], POUR])
    ((place, message),) = errors(path).items()
    assert place == f"Activities!{cell}" and words in message


def test_headings_and_milestones_stay_what_they_were():
    header = [*HEADER, "Activity type"]
    inputs = read_inputs(
        memory_book(
            [None, "Earthworks", None, None, 900, "m3", 100],
            ["G", "Footings", None, None, 80, "m3", 10],
            ["G1", "Dig", 2],
            ["M", "Done", None, "G1", 1, "lot", 1, None, "finish milestone"],
            header=header,
        )
    )
    assert [activity.duration for activity in inputs.plan.activities] == [2, 0]
    assert [(heading.quantity, heading.unit) for heading in inputs.plan.headings] == [
        (900, "m3"),
        (80, "m3"),
    ]
    assert ("quantity_on_heading", "G3") in [
        (note.key, note.place.cell) for note in inputs.problems
    ]


def test_a_row_keeps_its_quantity_through_the_editing_buttons():
    book = memory_book(DIG, ["B", "Pour", 4])
    book.make(move_down(book, [1]))
    assert durations(book) == {"B": 4, "A": 2.5}
    book.make(insert(book, [2]))
    change = book.make(indent(book, [3]))
    assert "edit_quantity_on_heading" in [note.key for note in change.notes]
    assert "A" not in durations(book)
    book.make(outdent(book, [3]))
    assert durations(book)["A"] == 2.5


def test_the_days_stand_beside_the_inputs_while_there_are_any(path):
    book_with_bars(path, Activities=[HEADER, DIG, POUR])
    solved(path)
    assert [row.get("Days from quantity") for row in stored_rows(path)] == [2.5, None]
    early_start = titles(path).index("Early start")
    assert (solved(path)["problems"], titles(path).count("Days from quantity")) == ([], 1)

    edit_book(path, lambda book: book["Activities"].cell(2, 3, 7))
    assert solved(path)["problems"] == []
    assert "Days from quantity" not in titles(path)
    assert titles(path).index("Early start") == early_start


def test_only_a_crews_own_order_counts_in_the_fingerprint():
    other = ["C", "Fence", 1, None, None, None, None, "Fencers"]

    def of(*rows, **settings):
        return fingerprint(read_inputs(memory_book(*rows, **settings)).plan)

    assert of(DIG, POUR, other) == of(POUR, other, DIG)
    assert of(DIG, POUR, other, Crews="may wait") == of(other, DIG, POUR, Crews="may wait")
    assert of(DIG, POUR, other, Crews="may wait") != of(POUR, DIG, other, Crews="may wait")


ANYTHING = ["Secret gang", -3, date(2027, 3, 1), "=1/0", "Secret " * 4000, True, 12, "n/a"]


@pytest.mark.parametrize("name", ["format-3.xlsx", "levelled-by-0.1.xlsx"])
def test_a_released_workbook_with_these_titles_of_its_own_solves_as_before(tmp_path, name):
    def add_own_cells(book):
        sheet = book["Activities"]
        first_free = sheet.max_column + 1
        for offset, title in enumerate(["Crew", "Location", "Quantity", "Unit", "Output per day"]):
            sheet.cell(1, first_free + offset, title)
            for row in range(2, sheet.max_row + 1):
                sheet.cell(row, first_free + offset, ANYTHING[(row + offset) % len(ANYTHING)])
        book["Settings"].append(["Crews", 3])
        book["Settings"].append(["Crews", "Secret and sons"])
        book["Settings"].append(["Crew", "J. Smith"])

    def faults(answer):
        return [problem for problem in answer["problems"] if problem["severity"] != "note"]

    plain = Path(shutil.copy(CASES / name, tmp_path / "plain.xlsx"))
    own = Path(shutil.copy(CASES / name, tmp_path / "own.xlsx"))
    edit_book(plain, lambda _: None)
    edit_book(own, add_own_cells)
    before, after = solved(plain), solved(own)
    assert (after["activities"], faults(after)) == (before["activities"], faults(before))

    succeeds("publish", own, "-o", tmp_path / "client.xlsx")
    with zipfile.ZipFile(tmp_path / "client.xlsx") as client:
        assert not any(b"Secret" in client.read(part) for part in client.namelist())


def test_a_slip_in_the_setting_is_a_warning(path):
    write_book(path, settings={"Crews": "never waits"}, Activities=[HEADER, DIG, POUR])
    assert [problem["severity"] for problem in solved(path)["problems"]] == ["warning"]


def test_a_title_may_stand_above_a_table_that_has_no_duration_column(path):
    rows = [["Sewer"], ["ID", "Name", "Quantity", "Output per day"], ["A", "Dig", 100, 25]]
    assert solved(write_book(path, Activities=rows))["duration"] == 4
