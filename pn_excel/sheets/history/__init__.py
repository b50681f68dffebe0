"""The closed periods in a workbook.

`store.py` is the hidden sheet that holds each period's figures and plan. It spells them as JSON
through `records.py`, and keeps of most plans only what differs from the one before, through
`line_delta.py`. The visible History sheet is drawn from that store, and is never read.

Recompute loads nothing of this package.
"""
