"""A table in the planner's own layout, as a plan. All guessing about tables is here, and is shown.

`read.py` calls the five steps: `locate`, `columns`, `rows`, `build` and `report`. Each may import
only those before it. `lenient` has their parsers, and `bars` reads a chart that is drawn in cells.
`sources.py` opens text files and older workbooks, and `painted` reads the formatting of the latter.
"""
