"""A job of three months, for the tests of the monthly report.

Dig takes all of March 2027, Fill all of April, and Build all of May. They are 20%, 30% and 50% of
the cost.
"""

from datetime import date

import openpyxl

from tests.support.books import edit_book, succeeds, write_book

COSTS = {"A": 246_900, "B": 370_350, "C": 617_250}
BUDGET = 1_234_500
HEADER = ["WBS", "ID", "Name", "Duration", "Predecessors", "Cost", "Quantity", "Unit"]
HEADER += ["Actual start", "Actual finish", "Percent complete", "Margin"]
ROWS = [
    ["1", None, "Earthworks"],
    ["1.1", "A", "Dig", 23, None, COSTS["A"], 120, "m3", None, None, None, "SECRET"],
    ["1.2", "B", "Fill", 22, "A", COSTS["B"], 80.5, "m³"],
    ["2", None, "Structure"],
    ["2.1", "C", "Build", 21, "B", COSTS["C"]],
]


def day(month, number):
    return date(2027, month, number)


def write_job(path, rows=ROWS, **settings):
    usual = {"Project name": "Depot", "Project start": day(3, 1), "Data date": None}
    return write_book(path, settings=usual | settings, Activities=[HEADER, *rows])


def update(path, data_date, **cells_by_id):
    """Move the data date, and type cells, which are given by ID and then by header."""

    def change(book):
        for name, value, *_ in book["Settings"].rows:
            if name.value == "Data date":
                value.value = data_date
        for row in book["Activities"].rows:
            for header, cell in cells_by_id.get(row[1].value, {}).items():
                row[HEADER.index(header)].value = cell

    edit_book(path, change)


def under_way(start, percent):
    return {"Actual start": start, "Percent complete": percent}


def done(start, finish):
    return {"Actual start": start, "Actual finish": finish, "Percent complete": None}


def report(path, target, *flags):
    return succeeds("publish", path, "--monthly", "-o", target, "--force", "--json", *flags).json


def messages(answer):
    return " ".join(problem["message"] for problem in answer["problems"])


def printed_rows(target, sheet="Progress chart"):
    """The filled cells of each row of a sheet, without the hidden columns."""
    cells = openpyxl.load_workbook(target)[sheet]
    return [
        [cell.value for cell in row if cell.value is not None]
        for row in cells[cells.print_area.partition("!")[2].replace("$", "")]
    ]


def figures(target, label):
    """A row of figures under the chart, without its label and its sample of a curve."""
    (row,) = [row for row in printed_rows(target) if row[:1] == [label]]
    return [value for value in row[1:] if not set(str(value)) <= set("—•– ")]
