"""A workbook of format version 1 opens, whole, in every release. Never regenerate the fixture."""

import shutil
from pathlib import Path

import openpyxl

from tests.support.books import solved, table
from tests.support.tools import assert_valid, parts

FIXTURE = Path(__file__).parent / "cases" / "format-1.xlsx"
COLUMNS = (
    "ID",
    "Early start",
    "Early finish",
    "Late start",
    "Late finish",
    "Total float",
    "Interruption",
    "Finish variance",
)


def test_it_gives_the_dates_that_it_was_saved_with_on_the_same_sheets(path):
    def dates(file):
        return [[row[key] for key in COLUMNS] for row in table(file, "Schedule")]

    shutil.copy(FIXTURE, path)
    assert [each for each in solved(path)["problems"] if each["severity"] == "error"] == []
    assert dates(path) == dates(FIXTURE) and len(dates(path)) > 50
    assert openpyxl.load_workbook(path).sheetnames == openpyxl.load_workbook(FIXTURE).sheetnames
    inputs = [f"xl/worksheets/sheet{number}.xml" for number in range(1, 8)]
    assert [parts(path)[name] for name in inputs] == [parts(FIXTURE)[name] for name in inputs]
    assert_valid(path)
