"""A small job with closed periods, typed as a planner would.

Dig, Pour and Cure take 5, 10 and 5 days from Monday 4 January 2027, and each day costs 100.
"""

from datetime import date

from tests.support.books import edit_book, succeeds, write_book

HEADER = [
    *("ID", "Name", "Duration", "Predecessors", "WBS", "Cost"),
    *("Actual start", "Actual finish", "Remaining"),
]
ROWS = [
    ["A", "Dig", 5, None, "1", 500],
    ["B", "Pour", 10, "A", "2", 1000],
    ["M", "Poured", 0, "B", "2"],
    ["C", "Cure", 5, "M", "2", 500],
]


def january(day):
    return date(2027, 1, day)


# The data date of each update, and what is typed in it.
UPDATES = [
    # Dig is 2 days late: 40% of it remains, so 300 of 2,000 is earned, against 500.
    (january(11), {"A": {"Actual start": january(4), "Remaining": 2}}),
    # Pour has lost a day more, and Cure is cut by 2: 500 + 200 is earned, against 1,000.
    (
        january(18),
        {
            "A": {"Actual finish": january(12), "Remaining": None},
            "B": {"Actual start": january(13), "Remaining": 8},
            "C": {"Duration": 3},
        },
    ),
    # Pour has lost 2 days more: 500 + 500 is earned, against 1,500.
    (january(25), {"B": {"Remaining": 5}}),
]


def type_in(path, data_date=None, changes=(), **settings):
    """Type a data date, other settings, and cells of Activities by ID and header."""
    if data_date:
        settings["Data date"] = data_date

    def change(book):
        sheet = book["Settings"]
        for title, value in settings.items():
            rows = [row for row in sheet.iter_rows(max_col=2) if row[0].value == title]
            if rows:
                rows[0][1].value = value
            else:
                sheet.append([title, value])
        for row in book["Activities"].iter_rows(min_row=2):
            for title, value in dict(changes).get(row[0].value, {}).items():
                row[HEADER.index(title)].value = value

    edit_book(path, change)
    return path


def job(path, closed=0, baseline=True, **sheets):
    """Write the job, with its first `closed` updates typed and closed."""
    write_book(path, settings={"Project start": january(4)}, Activities=[HEADER, *ROWS], **sheets)
    if baseline:
        succeeds("baseline", path)
    for update in UPDATES[:closed]:
        succeeds("close", type_in(path, *update))
    return path


def history(path):
    return succeeds("progress", path, "--json").json["history"]
