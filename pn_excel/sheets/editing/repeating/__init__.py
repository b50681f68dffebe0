"""Repeat: copy the selected activities over the locations, and add only what is missing.

A *model* is a selected row. Its *series* is that row and its counterparts at other locations,
whether an earlier Repeat made them or the planner typed them. `repeat.py` has the steps:

    series.py       finds each model's counterparts, by their IDs or their names
    models.py       settles which activities and headings are to be repeated, and where
    row_order.py    inserts a row for each copy, where its crew will come to it in turn
    copying.py      fills those rows
    crews.py        shares the locations among a trade's crews
    links.py        copies the links

A location is known by its index on the Locations sheet.
"""
