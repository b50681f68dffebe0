"""The chart as LibreOffice draws it."""

from datetime import date
from itertools import combinations, groupby

import openpyxl
import pytest

from pn_excel.sheets import look
from tests.support.books import HEADER, edit_book, solved, succeeds, write_book

LETTERS = {
    look.CRITICAL: "C",
    look.WORK: "w",
    look.PAUSE: "p",
    look.FLOAT: "-",
    look.DAY_OFF: ":",
    look.WHITE: ".",
}
LETTERS |= {look.DONE: "D", look.HEADING_BAR: "H", "D69698": "c", "A0C4E5": "v"}


def drawn(office, path):
    """A string for each row of the chart, a letter for each column, from the rendered pixels."""
    solved(path)
    sheet = openpyxl.load_workbook(path)["Schedule"]
    (area,) = (each.sqref.ranges for each in sheet.conditional_formatting)
    size = next(iter(area)).size
    picture = office.pictures(path, "Schedule", 200)[0]
    pixels = picture.load()

    def colour(x, y):
        return "{:02X}{:02X}{:02X}".format(*pixels[x, y])

    # The timeline's lower header gives the chart's left, right and top. The table's last rule gives
    # its bottom.
    header = [
        (x, y)
        for y in range(picture.height // 3)
        for x in range(picture.width)
        if colour(x, y) == "DCE4EE"
    ]
    rows = [y for y, run in groupby(y for _, y in header) if len(list(run)) > 200]
    across = [x for x, y in header if y == rows[-2]]
    left, right, top = across[0], across[-1], rows[-1]
    bottom = max(
        y for y in range(top, picture.height * 9 // 10) if pixels[left - 8, y] != (255, 255, 255)
    )
    xs = [
        int(left + (right - left) * (column + 0.5) / size["columns"])
        for column in range(size["columns"])
    ]
    ys = [int(top + (bottom - top) * (row + 0.5) / size["rows"]) for row in range(size["rows"])]
    return ["".join(LETTERS.get(colour(x, y), "?") for x in xs).rstrip(".") for y in ys]


def test_the_papers_bars_are_in_the_right_cells(office, path):
    succeeds("new", path, "--example", "paper")
    edit_book(path, lambda book: book["Settings"].cell(4, 2, "yes"))
    assert drawn(office, path) == [
        "CCC",  # 0-3
        "...CCCC------",  # 3-7, late finish 13
        ".......wwwww------",  # 7-12, late finish 18
        "........CppC------",  # 8-12 with 2 days paused, late finish 18
        "............CCCCCC",  # 12-18
    ]


def test_days_off_and_milestones(office, path):
    rows = [HEADER, ["A", "", 5], ["M", "", 0, "A"], ["B", "", 2, "M"]]
    write_book(path, settings={"Project start": date(2027, 1, 4)}, Activities=rows)
    assert [row[:14] for row in drawn(office, path)] == [
        "CCCCC::.....::",
        "....C::.....::",
        ".....::CC...::",
    ]
    sheet = openpyxl.load_workbook(path)["Schedule"]
    (diamond,) = (cell for cell in sheet[9] if cell.value == "◆")
    assert sheet.cell(7, diamond.column).value.date() == date(2027, 1, 8)


@pytest.mark.parametrize("start", [None, date(2027, 1, 4)])
def test_an_hour_is_visible_in_ten_years(office, path, start):
    write_book(
        path,
        settings={"Project start": start},
        Activities=[HEADER, ["A", "", 2500], ["B", "", "1h", "A"]],
    )
    assert drawn(office, path)[1].count("C") == 1


@pytest.mark.parametrize("scale", ["auto", "day", "week", "month", "quarter"])
@pytest.mark.parametrize("start", [None, date(2027, 1, 4)])
def test_the_rules_do_not_grow_with_the_plan(path, scale, start):
    counts = set()
    for size in (1, 150):
        rows = [[number, "", 9, number - 1 or None] for number in range(1, size + 1)]
        solved(
            write_book(
                path,
                settings={"Time scale": scale, "Project start": start},
                Activities=[HEADER, *rows],
            )
        )
        counts.add(
            sum(
                len(each.rules)
                for each in openpyxl.load_workbook(path)["Schedule"].conditional_formatting
            )
        )
    assert len(counts) == 1 and counts.pop() <= 8


def test_a_scale_that_cannot_fit_gets_a_note(path):
    write_book(path, settings={"Time scale": "day"}, Activities=[HEADER, ["A", "", 20_000]])
    assert [(each["severity"], each["cell"]) for each in solved(path)["problems"]] == [
        ("note", "B2")
    ]


def test_bar_colours_differ_in_grey():
    def luminance(rgb):
        return sum(
            weight * (int(rgb[at : at + 2], 16) / 255) ** 2.2
            for at, weight in ((0, 0.2126), (2, 0.7152), (4, 0.0722))
        )

    greys = sorted(
        map(luminance, (look.DONE, look.CRITICAL, look.WORK, look.PAUSE, look.FLOAT, look.DAY_OFF))
    )
    assert all((light + 0.05) / (dark + 0.05) > 1.2 for dark, light in combinations(greys, 2))


@pytest.mark.parametrize("scale", ["day", "week", "month", "quarter"])
def test_each_stretch_of_day_numbers_is_named_once(path, scale):
    solved(
        write_book(
            path, settings={"Time scale": scale}, Activities=[HEADER, ["A", "Long haul", 150]]
        )
    )
    cells = [cell for row in openpyxl.load_workbook(path)["Schedule"].values for cell in row]
    labels = [cell for cell in cells if isinstance(cell, str) and cell.startswith("Days ")]
    assert labels[0].startswith("Days 1–")
    assert len(labels) == len(set(labels))


def test_days_off_show_through_the_work_that_keeps_them(office, path):
    rows = [[*HEADER, "Calendar"], ["A", "", 7], ["B", "", 8, None, "Always"], ["C", "", 6]]
    calendars = [["Calendar", "Working days"], ["Standard", "Mon-Fri"], ["Always", "Mon-Sun"]]
    settings = {"Project start": date(2027, 1, 4)}
    write_book(path, settings=settings, Activities=rows, Calendars=calendars)
    assert [row[:8] for row in drawn(office, path)] == ["CCCCCccC", "wwwwwwww", "wwwwwvvw"]


def test_the_bar_of_a_wrapped_row_is_no_higher_than_others(office, path):
    rows = [HEADER, ["A", "Dig", 5], ["B", "Pour the long wall " * 9, 5, "A"]]
    solved(write_book(path, Activities=rows))
    picture = office.pictures(path, "Schedule", 100)[0].convert("RGB")
    red = tuple(bytes.fromhex(look.CRITICAL))
    bars = {}
    for x in range(0, picture.width, 3):
        ys = [y for y in range(picture.height // 2) if picture.getpixel((x, y)) == red]
        # The lowest run, since the legend's swatch lies above.
        run = [y for index, y in enumerate(ys) if ys[-1] - y == len(ys) - 1 - index]
        if run:
            bars.setdefault((run[0], len(run)), []).append(x)
    *_, one, other = sorted(bars, key=lambda bar: len(bars[bar]))
    dig, pour = sorted([one, other])
    assert pour[1] == pytest.approx(dig[1], rel=0.25)
    assert len(bars[pour]) == pytest.approx(len(bars[dig]), rel=0.2)
    assert bars[pour][0] == pytest.approx(bars[dig][-1], abs=8)


def test_the_legend_lists_only_what_is_drawn(path):
    rows = [HEADER, [None, "Groundwork"], ["A", "Dig", 5]]
    write_book(path, settings={"Project start": date(2027, 1, 4)}, Activities=rows)
    succeeds("lookahead", path)
    book = openpyxl.load_workbook(path)

    def legend(title):
        cells = [cell for row in book[title].iter_rows(1, 3, values_only=True) for cell in row[1:]]
        return {cell.strip() for cell in cells if cell}

    assert legend("Schedule") == {"Critical work", "Day off", "Heading"}
    assert legend("Look-ahead") == {"Critical work", "Day off"}
