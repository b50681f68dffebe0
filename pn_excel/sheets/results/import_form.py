"""The part of the Import sheet that shows how a table was read.

The planner can change its drop-downs and have the table read again. This module writes that form,
and reads the corrections back from it.

Three hidden columns follow the visible ones. The first remembers what each drop-down said when it
was written, and a drop-down that now differs from it is a correction. The other two hold the lists
of roles and of sheets, from which drop-downs take their choices.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from pn_excel.cells.text import as_text, folded
from pn_excel.plan import column_letters
from pn_excel.sheets import look
from pn_excel.sheets.grid import Cells, Grid
from pn_excel.sheets.language import Language, Text
from pn_excel.sheets.layout import ACTIVITIES, SUGGESTED_LINKS
from pn_excel.sheets.page import Area, ColumnFormat, Hint, Page, Row
from pn_excel.sheets.reading.choices import spellings
from pn_excel.sheets.results.report import (
    ROW_HEIGHT,
    SPACER_HEIGHT,
    Field,
    add_prose,
    add_section,
    add_table,
    blank_field,
    ensure_rows,
)

# So many of the Activities sheet's columns head the list of roles. The others end it.
_LEADING_COLUMNS = 4

# What a column can be read as, by key.
ROLES: dict[str, str] = {
    "": Text("Own column"),
    **{column.key: column.title for column in ACTIVITIES.columns[:_LEADING_COLUMNS]},
    "planned_start": Text("Start"),
    "planned_finish": Text("Finish"),
    "date_range": Text("Start and finish"),
    "start_time": Text("Start time"),
    "finish_time": Text("Finish time"),
    "forecast_finish": Text("Forecast finish"),
    "successors": Text("Successors"),
    "link_type": Text("Relation type"),
    "min_lag": Text("Min lag"),
    "max_lag": Text("Max lag"),
    "unit": Text("Unit"),
    "heading": Text("Heading"),
    "outline_level": Text("Outline level"),
    "is_summary": Text("Is summary"),
    "milestone": Text("Milestone"),
    "status": Text("Status"),
    "deadline": Text("Deadline"),
    "unique_id": Text("Unique ID"),
    **{column.key: column.title for column in ACTIVITIES.columns[_LEADING_COLUMNS:]},
    **{column.key: column.title for column in ACTIVITIES.later_columns},
}

# Why a column was given its role.
BY_HEADER = Text("Its header says so.")
BY_CONTENT = Text("What it holds shows it.")
BY_DATES = Text("The starts and finishes confirm it.")
BY_BARS = Text("The bars show it.")
BY_BARS_TOO = Text("The bars confirm it.")
BY_BARS_INSTEAD = Text("The bars give the length.")
BY_CHOICE = Text("You chose it.")
EMPTY = Text("It is empty.")
CERTAINTIES = {"confirmed": Text("Confirmed"), "guess": Text("Guess")}

# What a sheet of the source can be read as, by key.
SHEET_USES = {
    "activities": Text("Activities"),
    "relations": Text("Relations"),
    "settings": Text("Settings"),
    "calendars": Text("Calendars"),
    "holidays": Text("Holidays"),
    "rival": Text("Another schedule, not read"),
    "unread": Text("Not read"),
    "empty": Text("Empty"),
}
DATE_ORDER_NAMES = {
    "day": Text("day first"),
    "month": Text("month first"),
    "year": Text("year first"),
}
UNIT_NAMES = {"w": Text("weeks"), "h": Text("hours"), "d": Text("days"), "mo": Text("months")}

# The labels in the form's first column, by which its rows are found again.
_FILE_LABEL = Text("Source file")
_SHEET_LABEL = Text("Sheet to read")
_DATE_ORDER_LABEL = Text("Order in dates")
_COLUMN_LABEL = Text("Column")
_SUGGESTIONS_LETTER = "+"  # for the column of suggested links, which the source does not have

_CHOICE_COLUMN = 2  # the drop-downs
_HIDDEN_COLUMNS = 3  # what each drop-down said at first, the list of roles, the list of sheets
_HIDDEN_WIDTH = 9
_LONGEST_EXAMPLE = 32
_MOST_ROWS_READ = 10_000
_CHOICE = look.TEXT.but(fill="FFFBEB")


class ColumnReading(NamedTuple):
    """The role that one column of the source was given, and why."""

    letter: str
    header: str
    role: str  # a key of ROLES
    why: str
    example: str | float | date
    is_chosen: bool = False  # by the planner
    is_also_kept: bool = False  # as one of the planner's own columns
    is_guess: bool = False  # no separate evidence agrees with its role
    rival: str = ""  # the header of the column that came nearest to having the role

    @property
    def certainty(self) -> str:
        """How sure its role is: a key of CERTAINTIES, or "" if it has no role."""
        if not self.role:
            return ""
        return "guess" if self.is_guess else "confirmed"


class Tally(NamedTuple):
    """How many values of one kind the source has, and how many of them the plan has unchanged."""

    kind: str
    typed: int
    same: int


class SheetReading(NamedTuple):
    """What one sheet of the source was used for: a key of `SHEET_USES`, and its words."""

    title: str
    use: str
    text: str


@dataclass(frozen=True)
class TableReading:
    """How a table was read: which sheet held the activities, and the role of each column."""

    file: str
    sheet: str
    columns: Sequence[ColumnReading]
    sheets: Sequence[SheetReading]
    date_order: str | None  # where it was in doubt
    has_suggestions: bool
    adopts_suggestions: bool
    tallies: Sequence[Tally] = ()

    def tally_lines(self, say: Language) -> list[str]:
        """Say in one line how many of the source's values, other than dates, came through."""
        counts = [
            say("{kind:label}: {same} of {count}", kind=kind, same=same, count=typed)
            for kind, typed, same in self.tallies
        ]
        if not counts:
            return []
        return [say("Values that came through unchanged. {counts}.", counts=counts)]

    def why(self, column: ColumnReading, say: Language) -> str:
        """Explain a column's role, and say whether it is kept as one of the planner's own."""
        explanation = say(column.why)
        if column.rival:
            explanation += " " + say('It could also be "{other}".', other=column.rival)
        if column.is_also_kept or (not column.role and column.why != EMPTY):
            explanation += " " + say("Kept as a column of your own.")
        return explanation.strip()

    def lines(self, say: Language) -> Iterator[str]:
        """Describe the roles for the command line, leaving out empty columns."""
        yield say("Read the sheet {sheet} as:", sheet=self.sheet)
        for column in self.columns:
            if column.why == EMPTY:
                continue
            line = f"  {column.letter} {column.header} → {say(ROLES[column.role])}"
            yield f"{line} ({say(CERTAINTIES['guess'])})" if column.is_guess else line


@dataclass
class Corrections:
    """What the planner chose on the form.

    `columns` has the role for each column that they chose one for, by "$" and its letter. The
    column of suggested links goes by its header.
    """

    file: str = ""
    sheet: str | None = None
    date_order: str | None = None
    columns: dict[str, str] = field(default_factory=dict)


class _LongLists(NamedTuple):
    """The choices that drop-downs take from hidden columns, in the order of those columns."""

    roles: list[str]
    sheets: list[str]


def _long_lists(reading: TableReading, say: Language) -> _LongLists:
    roles = [say(title) for title in ROLES.values()]
    return _LongLists(roles, [sheet.title for sheet in reading.sheets])


def add_reading(page: Page, reading: TableReading, say: Language) -> None:
    """Add the form. `add_hidden_lists` must follow, once the rest of the sheet is filled."""
    add_section(page, say("How the table was read"))
    add_prose(
        page,
        say("To correct it, change a yellow cell and click Read again. That makes a new plan."),
    )
    form = _Form(page, reading, say)
    form.add_source()
    page.rows.append(Row(height=SPACER_HEIGHT))
    form.add_columns()
    if len(reading.sheets) > 1:
        page.rows.append(Row(height=SPACER_HEIGHT))
        form.add_sheets()


def add_hidden_lists(page: Page, reading: TableReading, say: Language) -> None:
    """Add the form's hidden columns. They run down beside whatever the sheet holds."""
    first_hidden = len(page.widths)
    for column, choices in enumerate(_long_lists(reading, say), first_hidden + 1):
        ensure_rows(page, len(choices), height=None)
        for row, choice in zip(page.rows, choices, strict=False):
            row.put(column, choice, look.TEXT)
    page.widths += [ColumnFormat(_HIDDEN_WIDTH, hidden=True)] * _HIDDEN_COLUMNS


class _Form:
    """Writes the rows and the drop-downs of the form."""

    def __init__(self, page: Page, reading: TableReading, say: Language) -> None:
        self._page = page
        self._reading = reading
        self._say = say
        self._lists = _long_lists(reading, say)
        self._widths = [width.characters for width in page.widths]

    def add_source(self) -> None:
        """Add the file, the sheet and, where it was in doubt, the order in dates."""
        say = self._say
        reading = self._reading
        self._add_setting(say(_FILE_LABEL), reading.file, choices=[])
        self._add_setting(say(_SHEET_LABEL), reading.sheet, self._lists.sheets)
        if reading.date_order:
            chosen = say(DATE_ORDER_NAMES[reading.date_order])
            orders = [say(name) for name in DATE_ORDER_NAMES.values()]
            self._add_setting(say(_DATE_ORDER_LABEL), chosen, orders)

    def _add_setting(self, label: str, value: str, choices: list[str]) -> None:
        style = _CHOICE if choices else look.SUBTITLE.but(format="@")
        self._page.rows.append(Row([label, None, value], [look.SUBTITLE, None, style], ROW_HEIGHT))
        if choices:
            self._add_drop_down(len(self._page.rows) - 1, label, choices, value)

    def add_columns(self) -> None:
        """Add the table of the source's columns, each with a drop-down for its role."""
        say = self._say
        columns = list(self._reading.columns)
        if self._reading.has_suggestions:
            columns.append(self._suggested_links())
        first_row = len(self._page.rows) + 1
        add_table(self._page, self._column_fields(), columns)
        for row, column in enumerate(columns, first_row):
            # An earlier choice must count as a correction the next time too.
            remembered = "" if column.is_chosen else self._role_name(column)
            self._add_drop_down(row, say("Read as"), self._lists.roles, remembered)

    def _suggested_links(self) -> ColumnReading:
        is_adopted = self._reading.adopts_suggestions
        role = "predecessors" if is_adopted else ""
        why = Text("Made from the dates. Read it as Predecessors to adopt them.")
        header = self._say(SUGGESTED_LINKS)
        return ColumnReading(_SUGGESTIONS_LETTER, header, role, why, "", is_chosen=is_adopted)

    def _column_fields(self) -> list[Field]:
        say = self._say
        letter_width, header_width, role_width, example_width, sure_width, why_width, *_ = (
            self._widths
        )
        return [
            Field(say(_COLUMN_LABEL), letter_width, look.TEXT, attrgetter("letter")),
            Field(say("Header"), header_width, look.PROSE, attrgetter("header")),
            Field(say("Read as"), role_width, _CHOICE, self._role_name),
            Field(say("First value"), example_width, look.TEXT, self._example),
            Field(say("How sure"), sure_width, look.TEXT, self._certainty),
            Field(say("Why"), why_width, look.PROSE, lambda column: self._reading.why(column, say)),
        ]

    def _role_name(self, column: ColumnReading) -> str:
        return self._say(ROLES[column.role])

    def _certainty(self, column: ColumnReading) -> str:
        return self._say(CERTAINTIES.get(column.certainty, ""))

    def _example(self, column: ColumnReading) -> str:
        words = self._say.format_field(column.example, "").split()
        return " ".join(words)[:_LONGEST_EXAMPLE]

    def add_sheets(self) -> None:
        """Add the table of what each of the source's sheets was read as."""
        say = self._say
        gap_width, title_width, use_width, *_ = self._widths
        fields = [
            blank_field(gap_width, look.TEXT),
            Field(say("Sheet"), title_width, look.PROSE, attrgetter("title")),
            Field(say("Read as"), use_width, look.PROSE, lambda sheet: say(sheet.text)),
        ]
        add_table(self._page, fields, self._reading.sheets)

    def _add_drop_down(self, row: int, title: str, choices: list[str], remembered: str) -> None:
        """Offer choices in a row. The first hidden column remembers what it said at first."""
        first_hidden = len(self._page.widths)
        source = ""
        if choices in self._lists:  # the roles or the sheets, which each have a hidden column
            letter = column_letters(first_hidden + 1 + self._lists.index(choices))
            source = f"${letter}$1:${letter}${len(choices)}"
        cell = Area(row, _CHOICE_COLUMN, row, _CHOICE_COLUMN)
        advice = self._say(Text("Then click Read again."))
        self._page.hints.append(Hint(cell, title, advice, choices, source))
        self._page.rows[row].extra_cells = {first_hidden: (remembered, look.TEXT)}


def read_corrections(cells: Cells, first_hidden: int) -> Corrections | None:
    """Read the planner's choices from the Import sheet. None if the workbook has no such form."""
    titles = [title for title in cells.markers.planners_sheets if _means(title, "Import")]
    for grid in cells.read(dict.fromkeys(titles, _MOST_ROWS_READ)):
        if not grid.rows or len(grid.rows[0]) <= first_hidden:
            continue
        corrections = _corrections_on(grid, first_hidden)
        if corrections.file:
            return corrections
    return None


def _corrections_on(grid: Grid, first_hidden: int) -> Corrections:
    corrections = Corrections(columns=_corrected_roles(grid, first_hidden))
    is_other_sheet = False
    for row in grid.rows:
        label = as_text(row[0])
        choice = as_text(row[_CHOICE_COLUMN])
        if _means(label, _FILE_LABEL):
            corrections.file = choice
        elif _means(label, _SHEET_LABEL):
            corrections.sheet = choice
            is_other_sheet = choice != as_text(row[first_hidden])
        elif _means(label, _DATE_ORDER_LABEL):
            corrections.date_order = _date_order_named(choice)
    if is_other_sheet:  # the choices for one sheet's columns do not apply to another's
        return Corrections(corrections.file, corrections.sheet)
    return corrections


def _corrected_roles(grid: Grid, first_hidden: int) -> dict[str, str]:
    """Read the drop-downs in the table of columns that differ from what is remembered."""
    roles = {}
    is_in_table = False
    for row in grid.rows:
        letter, header, choice = (as_text(cell) for cell in row[: _CHOICE_COLUMN + 1])
        if not letter:
            is_in_table = False
        if is_in_table and choice and choice != as_text(row[first_hidden]):
            column = header if letter == _SUGGESTIONS_LETTER else f"${letter}"
            roles[column] = choice
        if _means(letter, _COLUMN_LABEL):
            is_in_table = True
    return roles


def _date_order_named(text: str) -> str | None:
    return next((key for key, name in DATE_ORDER_NAMES.items() if _means(text, name)), None)


def _means(text: str, label: str) -> bool:
    """Whether a cell's text is this label, in any language."""
    return folded(text) in spellings(label)
