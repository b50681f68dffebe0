"""The periods that a planner has closed, and what was reported for each.

`findings.py` has the records, and `figures.py` takes them from a schedule. `sheets/history` keeps
them in the workbook.
"""
