"""The workbook's layout: cells to Plan, and results to pages.

    host -> Grid (grid.py) -> reading/ -> Plan and Options (options.py)
    Schedule -> results/ -> Page (page.py) -> host
    Plan -> input_records.py -> template.py, help.py -> the Pages of the input sheets
    Schedule -> diagram/, printing/ -> Scene (scene.py) -> a picture or a PDF

`layout.py` declares the input sheets and their columns. `markers.py` tells our sheets from the
planner's, and `source.py` is the hidden one that keeps an imported file. `language.py` has the
words, and `look.py` the colours and styles.

Nothing here knows a file or Excel. The package is private.
"""
