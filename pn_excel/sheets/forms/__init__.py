"""The progress form: the page that goes out to the site, and the reading of what comes back.

    codes.py      what each row remembers of the plan that it was made from
    page.py       the form itself

A returned form is someone else's file. Only its cells are read, in these steps:

    returned.py   finds the table, and gives its rows as they were typed
    matching.py   finds each row's activity, and asks whether the form is this plan's and period's
    answers.py    reads a row's answers, with `dates.py` and `words.py`
    merging.py    merges the answers with the plan, three ways

Each step tells a `Review` what it assumed, what it could not use, and what the planner must decide.
"""
