"""Pages for paper: drawn as scenes, and written as PDF.

A `Scene` is one page's boxes, lines and labels. Two modules make scenes, and `pdf.py` writes them:

    gantt.py    The bar chart. `pagination.py` splits the rows of `table.py` into pages, and
                `axis.py` its time into *tiles*, each a page wide. `links.py`, `bars.py`,
                `progress_line.py`, `bar_names.py` and `legend.py` then draw on each page, and
                `clearance.py` keeps the lines off the names.
    cells.py    A sheet of one page, such as the summary. `charts.py` draws its charts.

All use `frame.py` for the paper and the title, and `number_formats.py` to write a value as a cell
would. `title_block.py` ends each page, with the picture from `logo.py`. `fonts.py` measures and
fits a text, which `typesetting.py` turns into glyphs of the fonts in `typefaces.py`.

All measures are points, from the top left corner of the page. A *drop* is a distance down, a *rise*
a distance up, and a row's *middle* the y of its centre. A *position* is a time in days, as
`results/positions.py` defines it. A *baseline* is the line that a text stands on, except in an
activity or a bar, where it is the plan's saved dates. A *line* is a line of text, or in
`Scene.lines` a stroke. It is never a row: those of the table are *outline rows*.
"""

from pn_excel.plan.loading import without_optional_imports

# fpdf2 imports large libraries such as numpy if it finds them. This runs before any module of the
# package, so their own imports of fpdf2 find it already loaded without those.
with without_optional_imports():
    import fpdf  # noqa: F401
