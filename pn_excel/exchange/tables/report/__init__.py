"""Step 5: what the planner must be told. It gives `Imported`, as every importer does.

`summary.py` gathers it all:

    guesses     the roles and readings that nothing confirms, each with its rival
    about_bars  what was read from a chart, and where it disputes the typed times
    checks      the plan against the source: durations, day numbers, percentages and links
    leftovers   the columns, rows and sheets that went unused
    form        the reading of each column, for the Import sheet
    folding     many like warnings as one

The dates are compared once the plan has been scheduled, by `exchange/comparison.py`.
"""
