"""What the formulas beside the inputs come to when LibreOffice works them out, after edits."""

from datetime import date, datetime, time

import pytest

from pn_excel.sheets import look
from tests.support.beside import (
    book_with_bars,
    is_marked_stale,
    results_by,
    shown_rows,
    stored_rows,
)
from tests.support.books import HEADER, RELATIONS, edit_book, solved, succeeds
from tests.support.office import properties, uno_module
from tests.support.tools import parts, write_parts

# A takes days 0-3, B 3-7, C 3-5 with 2 days of float, and 10 follows B and C.
ACTIVITIES = [
    [*HEADER, "Calendar", "Notes"],
    ["A", "Dig ~ *all*?", 3, None, None, "wet"],
    ["B", "Pour", 4, "A"],
    ["C?", "Strip", 2],
    [10, "Fill", 1],
]
RESULTS = {"A": (0, 3, 0), "B": (3, 7, 0), "C?": (3, 5, 2), 10: (7, 8, 0)}
SHEETS = {
    "Activities": ACTIVITIES,
    "Relations": [RELATIONS, ["A", "C?"], ["B", 10], ["C?", 10, "FS", 0]],
    "Calendars": [["Calendar", "Working days"], ["Standard", "Mon-Fri"]],
    "Holidays": [["Date", "Name"]],
    "Resources": [["Resource", "Available"], ["Crane", 1]],
    "Risks": [["Risk", "Probability", "Activities", "Most likely"], ["Rain", 0.3, "A", 2]],
}


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    path = tmp_path_factory.mktemp("beside") / "plan.xlsx"
    solved(book_with_bars(path, settings={"Interruption": "no"}, **SHEETS))
    return path


@pytest.fixture
def document(office, plan):
    with office.opened(plan) as opened:
        opened.calculateAll()
        yield opened


def cells(document, address):
    sheet, _, address = address.rpartition("!")
    return document.Sheets.getByName(sheet or "Activities").getCellRangeByName(address)


def sort(area, column=0):
    """Sort the rows of a range, descending."""
    field = uno_module().createUnoStruct("com.sun.star.table.TableSortField")
    field.Field = column
    fields = uno_module().Any("[]com.sun.star.table.TableSortField", (field,))
    area.sort(properties(SortFields=fields, ContainsHeader=False))


def move(document, source, target):
    cells(document, source).Spreadsheet.moveRange(
        cells(document, target).CellAddress, cells(document, source).RangeAddress
    )


def test_a_recalculation_gives_what_was_stored(document, plan):
    assert results_by(shown_rows(document)) == RESULTS
    assert shown_rows(document) == stored_rows(plan)
    assert not is_marked_stale(document)


def test_each_edit_of_an_input_is_noticed_and_so_is_its_undoing(document):
    edits = {
        "C2": "4",
        "B3": "pour",  # only its case
        "D3": "",
        "E4": "Standard",  # in a column that was empty
        "A500": "Far below",
        "C1": "Duration (weeks)",
        "HZ1": "Constraint",  # a new column
        "Relations!D4": "1",
        "Relations!A5": "A",
        "Settings!B3": "yes",
        "Calendars!B2": "Mon-Sat",
        "Holidays!A2": "46500",
        "Resources!B2": "2",
        "Risks!B2": "0.31",
    }
    for address, text in edits.items():
        cell = cells(document, address)
        before = cell.Formula
        cell.Formula = text
        assert is_marked_stale(document), address
        cell.Formula = before
        assert not is_marked_stale(document), address


def test_a_note_of_the_planners_is_no_input(document):
    cells(document, "F3").String = "ask Bob"
    assert not is_marked_stale(document)


@pytest.mark.parametrize(("first", "second"), [("C2", "C3"), ("Relations!B2", "Relations!B3")])
def test_two_swapped_values_are_noticed(document, first, second):
    one, other = cells(document, first), cells(document, second)
    one.Formula, other.Formula = other.Formula, one.Formula
    assert is_marked_stale(document)


@pytest.mark.parametrize("area", ["A2:F5", "A2:CZ5"], ids=["the inputs alone", "whole rows"])
def test_results_follow_a_sort_which_changes_nothing(document, area):
    sort(cells(document, area))
    sort(cells(document, "Relations!A2:E4"))
    rows = shown_rows(document)
    assert [row["ID"] for row in rows] == ["C?", "B", "A", 10]
    assert results_by(rows) == RESULTS
    assert not is_marked_stale(document)


def test_a_sort_of_one_column_is_an_edit(document):
    sort(cells(document, "C2:C5"))
    assert is_marked_stale(document)


def test_results_stay_with_their_rows_when_rows_come_and_go(document):
    rows = document.Sheets.getByName("Activities").Rows
    rows.insertByIndex(2, 1)
    cells(document, "A3").String = "New"
    assert results_by(shown_rows(document)) == RESULTS | {"New": (None, None, None)}
    assert is_marked_stale(document)
    rows.removeByIndex(2, 1)
    assert not is_marked_stale(document)
    rows.removeByIndex(1, 1)
    assert results_by(shown_rows(document)) == {key: RESULTS[key] for key in ("B", "C?", 10)}
    assert is_marked_stale(document)


@pytest.mark.parametrize("last", ["F", "CZ"], ids=["part of a row", "a whole row"])
def test_results_follow_cut_and_paste(document, last):
    move(document, f"A2:{last}2", "A9")
    move(document, f"A4:{last}4", "A2")
    move(document, f"A9:{last}9", "A4")
    rows = shown_rows(document)
    assert [row["ID"] for row in rows[:4]] == ["C?", "B", "A", 10]
    assert results_by(rows) == RESULTS
    assert not is_marked_stale(document)


def test_a_changed_id_shows_no_results(document):
    cells(document, "A3").String = "B2"
    assert results_by(shown_rows(document))["B2"] == (None, None, None)


def test_a_filter_changes_nothing(document):
    area = cells(document, "A1:F5")
    field = uno_module().createUnoStruct("com.sun.star.sheet.TableFilterField")
    field.Field, field.IsNumeric, field.NumericValue = 2, True, 2
    field.Operator = uno_module().Enum("com.sun.star.sheet.FilterOperator", "GREATER")
    descriptor = area.createFilterDescriptor(True)
    descriptor.FilterFields, descriptor.ContainsHeader = (field,), True
    area.filter(descriptor)
    assert not cells(document, "A4").Rows.getByIndex(0).IsVisible
    assert results_by(shown_rows(document)) == RESULTS
    assert not is_marked_stale(document)


def test_without_the_hidden_sheet_nothing_looks_current(document):
    document.Sheets.removeByName("pn_excel_beside")
    assert set(results_by(shown_rows(document)).values()) == {(None, None, None)}
    assert is_marked_stale(document)


def test_a_sort_under_one_heading_is_harmless_and_one_across_headings_is_not(office, path):
    rows = [HEADER, [None, "West"], ["A", "a", 3], ["B", "b", 4], [None, "East"], ["C", "c", 1]]
    solved(book_with_bars(path, Activities=rows))
    with office.opened(path) as document:
        sort(cells(document, "A3:D4"))
        assert not is_marked_stale(document)
        by_name = results_by(shown_rows(document), "Name")
        assert (by_name["West"], by_name["East"]) == ((0, 4, 0), (0, 1, 3))
        sort(cells(document, "A2:D6"))
        assert is_marked_stale(document)


def test_a_sort_is_an_edit_where_crews_follow_the_rows(office, path):
    rows = [["ID", "Quantity", "Output per day", "Crew"], ["A", 9, 2, "X"], ["B", 8, 4, "X"]]
    solved(book_with_bars(path, settings={"Crews": "may wait"}, Activities=rows))
    with office.opened(path) as document:
        document.calculateAll()
        assert not is_marked_stale(document)
        sort(cells(document, "A2:D3"))
        assert is_marked_stale(document)
        days = [(row["ID"], row["Days from quantity"]) for row in shown_rows(document)]
        assert days == [("B", 2), ("A", 4.5)]


def test_bars_are_painted_and_go_grey_once_they_are_out_of_date(office, plan, path):
    def colours(duration):
        def change(book):
            book["Activities"].print_area = "N2:AZ5"  # the chart
            book["Activities"]["C2"] = duration

        path.write_bytes(plan.read_bytes())
        edit_book(path, change)
        page, *_ = office.pictures(path, "Activities", dpi=100)
        large_areas = [colour for count, colour in page.getcolors(2**24) if count > 20]
        return {"{:02X}{:02X}{:02X}".format(*colour) for colour in large_areas}

    bars = {look.CRITICAL, look.WORK, look.FLOAT}
    assert bars <= colours(duration=3)
    stale = colours(duration=4)
    assert "D5D9DF" in stale and bars.isdisjoint(stale)


def awkward_book(path):
    """Cells whose copy could differ from them: times, booleans, line breaks, formulas, errors."""
    start = datetime(2027, 3, 1, 8, 20)
    rows = [
        ["Job 7"],
        [],
        [*HEADER, "Interruptible", "Constraint", "Constraint date", "Cost", "Resources"],
        [1.5, "Two\r\nlines ", 1 / 3, None, True, "start on or after", start, "#N/A", "EMPTY"],
        [],
        ["a", "x" * 300, 0.1 + 0.2, None, False, None, None, 5],
        ["橋", "  床版", "4h", "a"],
    ]
    settings = {"Project start": date(2027, 3, 1), "Revision": time(8, 30)}
    book_with_bars(path, settings=settings, Activities=rows)
    write_parts(path, {name: part.replace(b"EMPTY", b"") for name, part in parts(path).items()})
    return path


@pytest.mark.parametrize("language", ["en", "de", "ja"])
def test_awkward_cells_raise_no_mark_in_any_locale(office, path, language):
    solved(awkward_book(path))
    with office.locale(language), office.opened(path) as document:
        document.calculateAll()
        assert cells(document, "A4").String == ("1,5" if language == "de" else "1.5")
        assert not is_marked_stale(document)
        assert all("Early start" in row for row in shown_rows(document) if "ID" in row)
        cells(document, "G4").Value += 1 / 1440
        assert is_marked_stale(document)


@pytest.mark.parametrize("example", ["arrow", "progress", "crane", "risks"])
@pytest.mark.long
def test_an_example_is_current_and_stays_so_through_libreoffice(office, path, example):
    succeeds("new", path, "--example", example)
    solved(path)
    before = stored_rows(path)
    office.resave(path)
    assert stored_rows(path) == before
    solved(path)
    assert stored_rows(path) == before
    office.resave(path)
    assert stored_rows(path) == before


def test_a_blank_plan_is_current_until_something_is_typed(office, path):
    succeeds("new", path)
    with office.opened(path) as document:
        document.calculateAll()
        verdict = document.NamedRanges.getByName("pn_excel_beside_stale").ReferredCells
        assert verdict.DataArray == ((0,),)
        cells(document, "B2").String = "Dig"
        assert verdict.DataArray == ((1,),)
