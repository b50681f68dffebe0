"""Where each activity is at each time, for the time-location chart.

`tracks.py` follows each activity along its stretch, and `clashes.py` finds those that meet.
`trades.py` says which activities are of one trade, and `findings.py` has the results.
"""
