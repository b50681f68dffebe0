"""Step 1: where the tables of a workbook are. It gives `Located`, and says nothing of roles.

sheets       loads each sheet, and leads the way
beside_bars  reads a sheet's bar chart, if it has one, and finds the table beside that
header       finds a table below its titles, under one or two rows of headers
time_scale   tells the columns of a chart from those of the table
titles       what the rows above a table say: the project's name, its start and its data date
table        the frozen `Table` and its `Column`
"""
