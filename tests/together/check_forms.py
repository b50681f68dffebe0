"""Checks Mark as planned against the schedule before it, and Collect against Mark as planned."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl

from tests.together.answers import Finding

_DATES = ("Actual start", "Actual finish")
_ANSWERS = (*_DATES, "Remaining")
_HEADER_ROW = 3
_LEVEL_OF_EFFORT = "A80"
# A cell cannot hold midnight as a time, so that is written a minute off.
_TOLERANCE = timedelta(minutes=1)


def check_dates_kept(before: dict, marking: dict, after: dict) -> Iterator[Finding]:
    """No date may have moved, unless the command said that some would."""
    if any("quite as planned" in problem["message"] for problem in marking["problems"]):
        return
    for old, new in zip(before["activities"], after["activities"], strict=True):
        for key in ("early_start", "early_finish"):
            shift = datetime.fromisoformat(new[key]) - datetime.fromisoformat(old[key])
            if abs(shift) > _TOLERANCE and old["id"] != _LEVEL_OF_EFFORT:
                yield Finding("marking moves a date unsaid", f"{old['id']} {key} by {shift}")


def _answers(changes: list[dict]) -> dict[tuple[str, str], object]:
    return {
        (change["id"], change["column"]): change["new"]
        for change in changes
        if change["column"] in _ANSWERS and change["new"] is not None
    }


def report_on(form: Path, changes: list[dict]) -> None:
    """Fill in a form with these changes, as text."""
    book = openpyxl.load_workbook(form)
    sheet = book.active
    columns = {cell.value: cell.column for cell in sheet[_HEADER_ROW]}
    rows = {cell.value: cell.row for cell in sheet["A"]}
    for (activity_id, title), value in _answers(changes).items():
        sheet.cell(rows[activity_id], columns[title], str(value))
    book.save(form)


def check_same_changes(marking: dict, collecting: dict) -> Iterator[Finding]:
    """What the form reported must be what is collected."""
    differences = _answers(marking["changes"]).items() ^ _answers(collecting["changes"]).items()
    if differences:
        yield Finding("a form is not collected as it was filled in", str(differences))
