"""The Report notes sheet of a plan, on which the planner types their own words for each month.

    Client            ...
    Contractor        ...

    Month      Remarks on this month's work   Reasons for delay, and recovery   Next month, ...
    May 2027   ...                            ...                               ...

We add the sheet and know it by its role, so a planner's own sheet of that name is never sent out.
From then on we only add rows. It is read by its labels, in either language.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from pn_excel.cells.cell import Cell, UnusableCell
from pn_excel.cells.dates import date_of
from pn_excel.cells.text import Unreadable, as_text, folded
from pn_excel.plan import Place, Problem, column_letters
from pn_excel.plan.months import month_of
from pn_excel.sheets import look
from pn_excel.sheets.grid import Cells, Grid
from pn_excel.sheets.language import Text
from pn_excel.sheets.page import Page, Row, Style
from pn_excel.sheets.reading.choices import spellings
from pn_excel.sheets.results.report import Report, finish_page, set_subtitle

ROLE = "notes"
PARTY_TITLES = {
    "client": Text("Client"),
    "contractor": Text("Contractor"),
    "contract": Text("Contract number"),
    "site": Text("Site"),
}
TOPIC_TITLES = {
    "progress": Text("Remarks on this month's work"),
    "delays": Text("Reasons for delay, and recovery"),
    "next": Text("Next month, and requests to the client"),
}

_MONTH_TITLE = Text("Month")
_LONGEST_IN_TEXT_FORMAT = 255
_MOST_ROWS = 5_000
_WIDTHS = (18, 50, 50, 50)
_HEADER_HEIGHT = 22
_LABEL = look.TEXT.but(bold=True, fill=look.PALE)
_WORDS = look.TEXT.but(wrap=True, vertical="top", left=look.LINE, right=look.LINE)


class Notes(NamedTuple):
    """The planner's words for one report, by the keys of `PARTY_TITLES` and `TOPIC_TITLES`."""

    parties: Mapping[str, str]
    words: Mapping[str, str]


@dataclass
class NotesSheet:
    """All that the sheet holds. Rows and columns count from 0, and a month is its first day."""

    title: str = ""  # "" if the plan has no such sheet
    parties: dict[str, str] = field(default_factory=dict)
    words: dict[date, dict[str, str]] = field(default_factory=dict)
    month_rows: dict[date, int] = field(default_factory=dict)
    month_column: int | None = None  # None if the header is lost
    first_free_row: int = 0
    problems: list[Problem] = field(default_factory=list)

    def of(self, month: date) -> Notes:
        """The words for one month's report."""
        return Notes(self.parties, self.words.get(month, {}))


def notes_page(
    report: Report, parties: Mapping[str, str], words_by_month: Mapping[date, Mapping[str, str]]
) -> Page:
    """Make the sheet, with a row for each month that is given, even if that has no words."""
    say = report.say
    page = report.new_page(ROLE, say("Report notes"), _WIDTHS)
    set_subtitle(page, say("What you type here goes to the client, in the report of that month."))
    for key, title in PARTY_TITLES.items():
        page.rows.append(Row([say(title), parties.get(key)], [_LABEL, _WORDS]))
    page.rows.append(Row())
    titles = [say(title) for title in (_MONTH_TITLE, *TOPIC_TITLES.values())]
    page.rows.append(Row(titles, [look.HEADER_LEFT] * len(titles), _HEADER_HEIGHT))
    month_style = _LABEL.but(format=say.dates.month_and_year, vertical="top")
    for month, words in sorted(words_by_month.items()):
        texts = [words.get(topic, "") for topic in TOPIC_TITLES]
        styles = [style_for_words(_WORDS, text) for text in texts]
        # With no height of its own, a row grows as the planner types.
        page.rows.append(Row([month, *texts], [month_style, *styles]))
    page.footer = (report.plan.name, "")
    return finish_page(page)


def style_for_words(style: Style, text: str) -> Style:
    """Give a box the Text format, which keeps a typed "- crane late" from being a formula.

    A box with a long text does without, since Excel may show that as ####.
    """
    return style.but(format="@" if len(text) <= _LONGEST_IN_TEXT_FORMAT else "General")


def read_notes(cells: Cells) -> NotesSheet:
    """Read the plan's notes. Words that no report can show get a warning."""
    title = cells.markers.sheet(ROLE)
    if title is None:
        return NotesSheet()
    (grid,) = cells.read({title: _MOST_ROWS})
    return _Reader(grid, cells.uses_1904).read()


def key_of(cell: Cell, titles: Mapping[str, str]) -> str | None:
    """The key of the title that a cell holds, in any language, if it holds one."""
    if not isinstance(cell, str):
        return None
    return next((key for key, title in titles.items() if folded(cell) in spellings(title)), None)


class _Reader:
    """Reads the parties above the header, and the months below it."""

    def __init__(self, grid: Grid, uses_1904: bool) -> None:
        self._grid = grid
        self._uses_1904 = uses_1904
        self._sheet = NotesSheet(grid.name)

    def read(self) -> NotesSheet:
        """Read the whole sheet."""
        sheet = self._sheet
        rows = self._grid.rows
        filled = [index for index, row in enumerate(rows) if any(cell != "" for cell in row)]
        sheet.first_free_row = max(filled, default=0) + 1
        header = next((index for index in filled if self._is_header(rows[index])), None)
        for index in range(len(rows) if header is None else header):
            self._read_party(index)
        if header is None:
            sheet.problems.append(Problem("notes_header_lost", Place(sheet.title), {}, "warning"))
            return sheet

        topics = dict(self._labelled_columns(rows[header], TOPIC_TITLES))
        month_column, _ = next(self._labelled_columns(rows[header], {"month": _MONTH_TITLE}))
        sheet.month_column = month_column
        month = None
        for index in range(header + 1, len(rows)):
            if rows[index][month_column] != "":  # a row with none goes on from the one above
                month = self._month_of(rows[index][month_column])
            self._read_month(index, month, topics)
        return sheet

    def _is_header(self, row: Sequence[Cell]) -> bool:
        has_month = any(self._labelled_columns(row, {"month": _MONTH_TITLE}))
        return has_month and any(self._labelled_columns(row, TOPIC_TITLES))

    @staticmethod
    def _labelled_columns(
        row: Sequence[Cell], titles: Mapping[str, str]
    ) -> Iterator[tuple[int, str]]:
        for column, cell in enumerate(row):
            if key := key_of(cell, titles):
                yield column, key

    def _read_party(self, index: int) -> None:
        row = self._grid.rows[index]
        for column, key in self._labelled_columns(row[:-1], PARTY_TITLES):
            if name := self._text_at(index, column + 1):
                self._sheet.parties[key] = name
            return

    def _read_month(self, index: int, month: date | None, topics: Mapping[int, str]) -> None:
        sheet = self._sheet
        if month:
            sheet.month_rows.setdefault(month, index)
        for column, key in topics.items():
            text = self._text_at(index, column)
            if text and month:
                words = sheet.words.setdefault(month, {})
                words[key] = f"{words[key]}\n{text}" if key in words else text
            elif text:
                self._warn("notes_no_month", index, sheet.month_column or 0)
                return

    def _month_of(self, cell: Cell) -> date | None:
        """Read a date, or a text such as "2027-05", "May 2027" or "令和9年5月"."""
        candidates = [cell]
        if isinstance(cell, str):
            text = cell.strip()
            candidates = [f"{text}-01", f"{text}/01", f"{text}1日", f"1 {text}", text]
        for candidate in candidates:
            with suppress(Unreadable):
                return month_of(date_of(candidate, "ymd", self._uses_1904))
        return None

    def _text_at(self, row: int, column: int) -> str:
        cell = self._grid.rows[row][column]
        if isinstance(cell, UnusableCell):
            self._warn("notes_unusable", row, column)
            return ""
        return as_text(cell)

    def _warn(self, key: str, row: int, column: int) -> None:
        place = Place(self._grid.name, f"{column_letters(column)}{row + 1}")
        self._sheet.problems.append(Problem(key, place, {}, "warning"))
