"""The time-location chart, which the Flowline sheet and the PDF both show.

`drawing.py` makes a `Figure` of lines, blocks and labels, measured in points. `page.py` turns that
into the series of an Excel chart, and `printing/flowline.py` into a scene.

    figure.py       what a figure is made of, and the `Plot` that places times and locations on it
    axes.py         the frame, the grid, and the labels of both axes
    work.py         the lines and blocks of the trades, with the baseline and the waits
    smoothing.py    takes the smallest steps out of crowded lines
    clash_marks.py  places the circles
    captions.py     finds room for each trade's name beside its line
    parts.py        cuts a long route into parts, for pages of their own
    lists.py        the tables under the chart

A measured route runs across the page with time going down, as on a road or a railway's chart. A
list of names runs up the page with time going across, as on a building's.
"""
