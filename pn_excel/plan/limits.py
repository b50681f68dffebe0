"""The largest plan and files that we accept. docs/reference.md states the same figures."""

# The plan
ACTIVITIES = 150_000
RELATIONS = 600_000
LONGEST_SPAN = 1_000_000  # of one duration or lag, in its own unit
# An export restates every length in minutes, so as many are allowed as the longest in months has.
LONGEST_SPAN_IN_MINUTES = LONGEST_SPAN * 31 * 24 * 60

# Dates
FIRST_YEAR = 1905  # both of Excel's date systems are sound from here
LAST_YEAR = 9998
# The years that get public holidays and recurring days off, counted from the project start.
HOLIDAY_YEARS = range(-5, 41)

# Sheets
CELL_CHARACTERS = 32_767  # Excel's own limit
COLUMNS = 300  # cells further right are not read
CHART_COLUMNS = 2_000  # but a bar chart that is imported may reach this far
CHART_ROWS = 5_000  # on a longer sheet, bars are not looked for
SHEET_CELLS = 30_000_000  # in the rectangle around a sheet's filled cells
# Beyond these, results are not shown beside the inputs: activities, and rows of any sheet.
ACTIVITIES_BESIDE_INPUTS = 600
ROWS_WATCHED = 4_000

# Files
UNPACKED_BYTES = 1_000_000_000
UNPACKED_PART_BYTES = 400_000_000
# Unpacked: the plan of one closed period, and the figures of all of them.
STORED_PLAN_BYTES = 200_000_000
STORED_FIGURES_BYTES = 100_000_000
TEXT_FILE_BYTES = 200_000_000  # an .xer, .xml or .csv file
