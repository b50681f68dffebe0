"""A small job, and a foreman who fills in its progress form by the headers."""

from datetime import date, datetime

import openpyxl

from tests.support.books import HEADER, edit_book, succeeds, table, write_book

START = date(2027, 3, 1)  # a Monday
PROGRESS = ["Actual start", "Actual finish", "Remaining", "Percent complete"]
# Dig takes 1-3 March, Pour 4-10, Strip 11-12, Fence 1-12, and Open is at the close of the 12th.
ROWS = [
    [*HEADER, "Trade", *PROGRESS],
    ["A", "Dig", 3, None, "Earth"],
    ["B", "Pour", 5, "A", "Concrete"],
    ["C", "Strip", 2, "B", "Concrete"],
    ["D", "Fence", 10, None, "Joiners"],
    ["M", "Open", 0, "C"],
]


def march(day):
    return datetime(2027, 3, day)


def job(path, rows=ROWS, change=None, **settings):
    settings = {"Project start": START, "Data date": START} | {
        name.replace("_", " "): value for name, value in settings.items()
    }
    return write_book(path, change, settings=settings, Activities=rows)


def set_setting(path, name, value):
    def change(book):
        (row,) = [row for row in book["Settings"].rows if row[0].value == name]
        row[1].value = value

    edit_book(path, change)


def _type(sheet, values_by_id):
    header = next(row for row in sheet.rows if "ID" in [cell.value for cell in row])
    columns = {cell.value: cell.column for cell in header}
    rows = {row[columns["ID"] - 1].value: row[0].row for row in sheet.rows}
    for activity_id, values in values_by_id.items():
        for title, value in values.items():
            sheet.cell(rows[activity_id], columns[title]).value = value


def fill(form, answers):
    """Type into a form. `answers` holds the values by ID and then by header."""
    edit_book(form, lambda book: _type(book.active, answers))
    return form


def type_into(plan, values_by_id):
    edit_book(plan, lambda book: _type(book["Activities"], values_by_id))


def sent(plan, answers=None, *flags, name="form.xlsx"):
    """Write a plan's form, and fill it in."""
    form = plan.with_name(name)
    succeeds("lookahead", plan, "--form", "-o", form, "--force", *flags)
    return fill(form, answers) if answers else form


def retyped(form, change):
    """Copy a form's values alone into a new workbook, after `change` has had its rows."""
    rows = [list(row) for row in openpyxl.load_workbook(form).active.values]
    return write_book(form, Sheet1=change(rows))


def progress(plan):
    """The progress cells of each row that has any."""
    cells = {row["ID"]: tuple(map(row.get, PROGRESS)) for row in table(plan, "Activities")}
    return {key: values for key, values in cells.items() if values != (None,) * len(PROGRESS)}
