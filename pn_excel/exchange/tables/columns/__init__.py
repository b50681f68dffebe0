"""Step 2: the role of each column, and which sheet is the schedule. It gives a `Reading`.

`reading.py` leads the way. Roles are settled from the surest to the least sure:

1. `corrections`: those that the planner gave.
2. `evident`: columns under one of our own titles, or that hold a few known words.
3. `labels`: the names, the IDs and the outline.
4. `weighing`: all that bears on time. Each `timelines.Timeline` is one rival for the start and the
   finish. `durations`, `links` and `progress` say how well their own best candidate agrees with
   it, and the timeline with the greatest total wins.

`sheet_choice` then picks among the sheets, and `last_resort` tries a table with no durations.
`with_bars` chooses between typed times and a chart's bars, which `bar_evidence` compares.

`roles` has the frozen records, `dates` finds the columns of dates, `fit` tries durations on those
dates, and `keys` has the ways in which a link may name a row.

*Merit* is a sum of evidence. A header that plainly names a role is worth about 3, and agreement
throughout the table about twice that.
"""
