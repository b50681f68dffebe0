"""The pages of the manual, and the small examples that they ask the planner to type."""

import re
from datetime import date
from itertools import groupby
from pathlib import Path

from pn_excel.sheets.language import Language
from tests.support.books import edit_book, succeeds

DOCS = Path(__file__).parents[2] / "docs"
# An example's table goes to the sheet whose first header it has.
_SHEETS_BY_FIRST_HEADER = {
    "ID": "Activities",
    "Setting": "Settings",
    "Calendar": "Calendars",
    "Date": "Holidays",
    "Resource": "Resources",
    "Risk": "Risks",
    "Location": "Locations",
}


def assert_is_whole_manual(folder):
    """Check a built manual: it has every page, and loads nothing from outside its folder."""
    sources = [page.relative_to(DOCS) for page in DOCS.rglob("*.md")]
    pages = [folder / source.with_suffix(".html") for source in sources]
    assert [page for page in pages if not page.is_file()] == []
    for page in [*pages, folder / "search.html"]:
        html = page.read_text("utf-8")
        assert 'class="xref myst"' not in html, f"Sphinx could not follow a link in {page.name}"
        # A link that the reader may choose to follow asks nothing of the network.
        html = re.sub(r'<a [^<>]*href="https://', "<a ", html)
        for address in re.findall(r'<[^<>]* (?:src|href)="([^"#?]+)', html):
            assert (page.parent / address).is_file(), (page.name, address)
    for style_sheet in folder.rglob("*.css"):
        assert not re.search(
            r"""(@import|url\()\s*["']?(https?:)?//""", style_sheet.read_text("utf-8")
        )
    assert "look-ahead" in (folder / "searchindex.js").read_text("utf-8").lower()
    assert 'lang="ja"' in (folder / "getting-started-ja.html").read_text("utf-8")
    assert "Sphinx" in (folder / "LICENSES.txt").read_text("utf-8")


def tables(page):
    """Each Markdown table of a page, as rows of texts with the header first."""
    lines = [line.strip() for line in (DOCS / page).read_text("utf-8").splitlines()]
    for is_table, block in groupby(lines, key=lambda line: line.startswith("|")):
        if is_table:
            header, _rule, *rows = [_cells(line) for line in block]
            yield [header, *rows]


def _cells(line):
    return [cell.strip() for cell in line.split("|")[1:-1]]


def example_tables(page):
    """The page's first table for each input sheet, by the sheet's English title."""
    say = language_of(page)
    sheets = {say(header): sheet for header, sheet in _SHEETS_BY_FIRST_HEADER.items()}
    found = {}
    for table in tables(page):
        first_header = table[0][0]
        if first_header in sheets:
            found.setdefault(sheets[first_header], table)
    return found


def language_of(page):
    """Japanese for a page whose name ends in -ja, and otherwise English."""
    return Language("ja" if page.endswith("-ja.md") else "en")


def type_example(page, path):
    """Make a new plan at `path`, in the page's language, and type the page's example into it."""
    say = language_of(page)
    succeeds("new", path, "--language", say.code)
    type_tables(path, example_tables(page), say.code)
    return path


def type_tables(path, tables_by_sheet, language="en"):
    """Type each table into its sheet: settings beside their names, the rest under the headers."""
    say = Language(language)

    def type_all(book):
        for title, (header, *rows) in tables_by_sheet.items():
            if title == "Settings":
                _type_settings(book[say(title)], rows)
            else:
                _type_rows(book[say(title)], header, rows)

    edit_book(path, type_all)


def _type_settings(sheet, rows):
    row_numbers = {cell.value: cell.row for cell in sheet["A"]}
    for name, text in rows:
        sheet.cell(row_numbers[name], 2).value = _as_typed(text)


def _type_rows(sheet, header, rows):
    # Reversed, so that an input wins over a result column with the same title.
    column_numbers = {cell.value: cell.column for cell in reversed(sheet[1])}
    for row_number, row in enumerate(rows, 2):
        for title, text in zip(header, row, strict=True):
            sheet.cell(row_number, column_numbers[title]).value = _as_typed(text)


def _as_typed(text):
    """What Excel stores for this text: a date, a number, nothing, or the text."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return date.fromisoformat(text)
    if re.fullmatch(r"\d+", text):
        return int(text)
    return text or None
