"""The pages of the monthly report, and the planner's words for it.

Each page is laid out once, as a sheet. `printing/ruled_page.py` draws that same sheet for the PDF.

    chart_page.py   The bar chart with its S-curves. `time_axis.py` sizes its months, `traces.py`
                    draws the bars and curves, and `figure_rows.py` has the percentages below.
    review_page.py  What was finished, what slipped and why, what comes next, and the words
    value_page.py   The value by month, on request

All three are built on `ruled_sheet.py`, begin with `heading.py`, and take sentences from
`wording.py` and `movement.py`.
Lengths are in points as the sheet has them, which prints at about four fifths.

The planner's words are typed in the plan, on the sheet of `notes.py`, or into the last report,
from which `earlier_report.py` reads them back.
"""
