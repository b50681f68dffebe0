"""Pages for paper: drawn as scenes, and written as PDF."""

from pn_excel.sheets.loading import without_extras

with without_extras():
    import fpdf  # noqa: F401
