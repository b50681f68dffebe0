"""How Sphinx builds the HTML manual, which must work from a folder with no network."""

from pathlib import Path

project = "pn_excel"
extensions = ["myst_parser"]
myst_heading_anchors = 3  # so that a link to a heading is written as on GitHub
highlight_language = "none"
smartquotes = False  # they would turn the .. of a lag, or the -- of a flag, into other signs

html_theme = "furo"
html_title = "pn_excel manual"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_theme_options = {"top_of_page_buttons": []}
html_copy_source = False
html_show_copyright = False
html_show_sphinx = False
html_use_index = False

html_search_scorer = str(Path(__file__).with_name("search_ranking.js"))
# An excerpt under each result would have to be fetched, which browsers refuse for a file.
html_show_search_summary = False


def _mark_japanese(app, page_name, template, context, document):
    """Declare a Japanese page as such, or a browser may draw its letters in Chinese shapes."""
    if page_name.endswith("-ja"):
        context["language"] = "ja"


def setup(app):
    """Sphinx calls this once, as it does for an extension."""
    app.connect("html-page-context", _mark_japanese)
