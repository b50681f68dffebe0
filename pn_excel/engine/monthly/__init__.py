"""What the monthly report says, apart from how it looks.

`report.py` puts it together from three parts:

    months.py      Each month's figures, and the curves through them
    work_items.py  The branches of work, with their quantities, shares and bars
    review.py      What was finished, what comes next, and by `slips.py` what slipped and why

`findings.py` has the result types. They hold only what a client may see.
"""
