"""Step 3: what the table says, row by row. It gives `TypedRows`, and settles no date.

`read.py` leads the way:

    parsing         reads each role's cells into a `row.Row`, through `column_parser`
    dates           the planned and actual dates, with `years` for those typed without one
    from_bars       pauses and missing dates, from a chart beside the table
    selection       which rows belong to the schedule, and `ids` the ID of each
    relations       the links in its columns, with `listed_lags` for types and lags beside them
    link_sheets     the links on another sheet
    spanning_links  links that only say which rows a summary spans
    outline         headings, work and branches, with `untimed` and `summaries` for rows in doubt
    details         constraints and the like, read by Recompute's own reader
    other_sheets    settings, calendars and a baseline, where the workbook has sheets like ours
"""
