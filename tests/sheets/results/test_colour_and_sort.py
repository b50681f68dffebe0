"""Colour by and Sort by, as they show on the sheets and in the PDF."""

import re
import zipfile
from datetime import date, timedelta

import openpyxl
import pytest

from pn_excel.sheets import look
from pn_excel.sheets.results.colouring import ALL_HUES
from tests.support.books import HEADER, edit_book, solved, succeeds, table, times, write_book

# Dig, Pour and Fill are critical.
JOB = [
    [*HEADER, "Trade", "Code"],
    ["A", "Dig", 3, None, "Earthworks", "P1-100"],
    ["B", "Pour", 4, "A", "Concrete", "P1-20"],
    ["C", "Fill", 2, "B", "earthworks ", "p1-3"],
    ["D", "Tidy", 1],
    ["E", "Trim", 2, None, "Earthworks", 7],
]
START = {"Project start": date(2027, 3, 1)}


def bar_fills(path, title="Schedule"):
    """The colour of each bar, from the conditional format that tests for its hidden kind."""
    sheet = openpyxl.load_workbook(path)[title]
    fills = {}
    for rules in sheet.conditional_formatting:
        for rule in rules.rules:
            if kind := re.search(r",\$([A-Z]+)8=(\d+)\)", rule.formula[0]):
                letter = kind[1]
                fills[int(kind[2])] = rule.dxf.fill.bgColor.rgb[2:]
    rows = range(8, sheet.max_row + 1)
    return {sheet[f"A{row}"].value: fills[sheet[f"{letter}{row}"].value] for row in rows}


def legend(path, title="Schedule"):
    """The fills of the two cells before each label above a chart in days."""
    found = {}
    for row in openpyxl.load_workbook(path)[title][1:3]:
        for index, cell in enumerate(row[2:], 2):
            if isinstance(cell.value, str):
                swatches = row[index - 2 : index]
                found[cell.value.strip()] = tuple(each.fill.fgColor.rgb[2:] for each in swatches)
    return found


def ids(path, title="Schedule"):
    return "".join(row["ID"] or "/" for row in table(path, title))


def lightness(colour):
    """CIE L*, which is all that is left of a colour in grey print."""
    red, green, blue = (((part / 255 + 0.055) / 1.055) ** 2.4 for part in bytes.fromhex(colour))
    return 116 * (0.2126 * red + 0.7152 * green + 0.0722 * blue) ** (1 / 3) - 16


def test_done_critical_other_work_and_float_differ_in_grey():
    darks = [lightness(hue.dark) for hue in ALL_HUES]
    lights = [lightness(hue.light) for hue in ALL_HUES]
    assert lightness(look.DONE) + 20 < min(darks)
    assert max(darks) + 24 < min(lights)
    assert max(lights) + 10 < lightness(look.FLOAT)


def test_bars_have_the_colours_of_the_legend(path):
    solved(write_book(path, settings={"Colour by": "trade"}, Activities=JOB))
    key = legend(path)
    assert bar_fills(path) == {
        "A": key["Earthworks"][1],
        "B": key["Concrete"][1],
        "C": key["Earthworks"][1],
        "D": key["No Trade"][0],
        "E": key["Earthworks"][0],
    }
    assert len(set(bar_fills(path).values())) == 4


def test_a_value_keeps_its_colour_when_others_are_added(path):
    solved(write_book(path, settings={"Colour by": "Trade"}, Activities=JOB))
    before = bar_fills(path)

    def add_trades(book):
        for number in range(30):
            book["Activities"].append([f"N{number}", "New", 1, None, f"Aa {number // 3}"])

    edit_book(path, add_trades)
    solved(path)
    assert bar_fills(path).items() > before.items()
    assert "Other values" in legend(path)


@pytest.mark.parametrize(
    ("cell", "labels"),
    [
        (lambda number: number * 10, {"0 to under 50", "250 to under 300"}),
        (lambda number: date(2027, 1, 1) + timedelta(4 * number), {"2027-01", "2027-04"}),
    ],
)
def test_many_numbers_or_dates_fall_into_ranges(path, cell, labels):
    rows = [[f"N{number}", "Work", 1, None, cell(number)] for number in range(30)]
    solved(write_book(path, settings={"Colour by": "Own"}, Activities=[[*HEADER, "Own"], *rows]))
    assert labels < legend(path).keys() and "Other values" not in legend(path)


@pytest.mark.parametrize(
    ("setting", "order"),
    [
        ("Code", "ECBAD"),
        ("Code descending", "ABCED"),
        ("-Duration", "BACED"),
        ("Duration（降順）, ID desc", "BAECD"),
        ("Early start, Total float", "AEDBC"),
        ("Driven by", "BCADE"),
    ],
)
def test_sort_by(path, setting, order):
    assert not solved(write_book(path, settings={"Sort by": setting}, Activities=JOB))["problems"]
    assert ids(path) == order
    assert ids(path, "Activities") == "ABCDE"


def test_sorting_stays_within_headings_and_groups(path):
    outline = [JOB[0], [None, "West"], *JOB[1:3], [None, "East"], *JOB[3:]]
    solved(write_book(path, settings={"Sort by": "ID desc"}, Activities=outline))
    assert ids(path) == "/BA/EDC"
    settings = {"Sort by": "Duration, ID desc", "Group by": "Duration"}
    solved(write_book(path, settings=settings, Activities=JOB))
    assert ids(path) == "/D/EC/A/B"


@pytest.mark.parametrize("setting", ["Colour by", "Sort by"])
def test_an_unknown_header_gets_the_choices(path, setting):
    (problem,) = solved(write_book(path, settings={setting: "Trad"}, Activities=JOB))["problems"]
    assert (problem["severity"], problem["cell"]) == ("warning", "B2")
    assert "Trade" in problem["message"] and "Total float" in problem["message"]


@pytest.mark.parametrize(
    "rows",
    [
        [["Setting", "Value"], ["Sort by", "Bob"], ["Sort by", date(2027, 1, 1)]],
        [["Setting", "Value"], ["Colour by", "#REF!"], ["Color by", True]],
        [["Sort by", "Bob"], ["Projet start", "soon"]],
    ],
)
def test_rows_of_the_planners_own_with_these_names_change_no_date(path, rows):
    expected = times(write_book(path, Activities=JOB))
    assert times(write_book(path, Activities=JOB, Settings=rows)) == expected


@pytest.mark.parametrize(
    ("command", "title"), [("publish", "Schedule"), ("lookahead", "Look-ahead")]
)
@pytest.mark.parametrize("is_sent", [True, False])
def test_a_private_column_goes_out_only_when_asked(path, command, title, is_sent):
    settings = START | {"Colour by": "Trade", "Sort by": "Code"}
    if is_sent:
        settings["Client columns"] = "Trade, Code"
    client = path.with_name("client.xlsx")
    outcome = succeeds(command, write_book(path, settings=settings, Activities=JOB), "-o", client)
    with zipfile.ZipFile(client) as archive:
        content = b"".join(map(archive.read, archive.namelist()))
    assert (b"Earthworks" in content) == is_sent == ("Client columns" not in outcome.out)
    assert ids(client, title) == ("ECBAD" if is_sent else "ABCDE")
    solved(path)
    assert (bar_fills(client, title) == bar_fills(path)) == is_sent


def test_the_planner_is_told_that_a_copy_is_not_grouped_by_a_private_column(path):
    write_book(path, settings=START | {"Group by": "Trade"}, Activities=JOB)
    outcome = succeeds("publish", path, "-o", path.with_name("client.xlsx"))
    assert "not grouped, coloured or sorted by Trade" in outcome.out


def test_a_copy_without_floats_is_not_coloured_or_sorted_by_them(path):
    settings = {"Colour by": "Total float", "Sort by": "-Total float"}
    client = path.with_name("client.xlsx")
    write_book(path, settings=settings, Activities=JOB)
    succeeds("publish", path, "-o", client, "--no-floats")
    assert ids(client) == "ABCDE"
    assert set(bar_fills(client).values()) == {look.CRITICAL, look.WORK}


def test_the_bars_beside_the_inputs_have_the_same_colours_and_a_legend(path):
    settings = START | {"Colour by": "Trade", "Bars beside inputs": "yes"}
    solved(write_book(path, settings=settings, Activities=JOB))
    assert not solved(path)["problems"]
    sheet = openpyxl.load_workbook(path, data_only=True)["Activities"]
    fills = {}
    for rules in sheet.conditional_formatting:
        for rule in rules.rules:
            if letter := re.match(r'\(MID.*="(.)"\)', rule.formula[0]):
                fills[letter[1]] = rule.dxf.fill.bgColor.rgb[2:]
    for row in sheet.iter_rows(min_row=2, values_only=True):
        bar = next(cell for cell in row[6:] if isinstance(cell, str))
        assert fills[bar[1:].strip(".o")[0]] == bar_fills(path)[row[0]]
    (concrete,) = [cell for cell in sheet[1] if str(cell.value).strip() == "Concrete"]
    assert concrete.fill.fgColor.rgb[2:] == legend(path)["Concrete"][0]
