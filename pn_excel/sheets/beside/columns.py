"""Our columns on a planner's sheet, and the conditional formats that go with them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from pn_excel.sheets import look
from pn_excel.sheets.beside import chart
from pn_excel.sheets.beside.formulas import on_own_row, quoted, whole_column
from pn_excel.sheets.beside.placing import Placement
from pn_excel.sheets.beside.results import CRITICAL_ROW, HEADING_ROW, Results, RowResult
from pn_excel.sheets.beside.store import CHAIN_MARK, STALE_NAME, TABLE_COLUMNS, StoredTable, mark_of
from pn_excel.sheets.block import (
    BAR_TITLE,
    DAYS_TITLE,
    END_TITLE,
    LABEL_PREFIX,
    LONGEST_LABEL,
    MESSAGE_TITLE,
    RESULT_TITLES,
    ROW_TITLE,
)
from pn_excel.sheets.date_styles import widest_date_text
from pn_excel.sheets.language import Language
from pn_excel.sheets.look import BAR_GAP
from pn_excel.sheets.overlay import Highlight, OverlayColumn
from pn_excel.sheets.page import Area, ColumnFormat, Style, Value
from pn_excel.sheets.reading.rows import Rows
from pn_excel.sheets.results.bars import DATA_DATE_COLOUR
from pn_excel.sheets.results.timeline import PIXELS_PER_CHARACTER
from pn_excel.sheets.runs import runs_of

RESULT_BLOCK = (ROW_TITLE, BAR_TITLE, *RESULT_TITLES, MESSAGE_TITLE)
RESULT_BLOCK_WITH_DAYS = (ROW_TITLE, BAR_TITLE, *RESULT_TITLES, DAYS_TITLE, MESSAGE_TITLE)
ERROR_BLOCK = (ROW_TITLE, MESSAGE_TITLE)  # for a sheet that only shows its errors
_EARLY_START, _EARLY_FINISH, _TOTAL_FLOAT, _DRIVEN_BY = RESULT_TITLES

# It also holds if the hidden sheet is emptied or deleted.
_IS_STALE = f'IFERROR({STALE_NAME}&""<>"0",TRUE)'
_IS_CURRENT = f"({STALE_NAME}=0)"
_NO_ROW = -1  # which INDEX refuses

_RESULT_FILL = "F6F8FB"
_HEADER_FILL = "3D5A80"
_STALE_TEXT = "A7AEB8"
_STALE_BAR = "D5D9DF"
_ERROR_FILL = "FFC7CE"
_CHAIN_FILL = "FFF3C4"
_ASKED_BAR = "FFD24D"

_RESULT = Style(fill=_RESULT_FILL, align="center", bottom=look.LINE)
_DRIVER = _RESULT.but(size=9, colour=look.MUTED, align="left")
_MESSAGE = Style(size=9, bold=True, colour=look.CRITICAL, align="left")
_HIDDEN = ColumnFormat(4, Style(), hidden=True)
_TITLE = look.HEADER.but(size=9, fill=_HEADER_FILL)
_UNSEEN_TITLE = _TITLE.but(format=";;;", wrap=False)
_LABEL = Style(size=8, colour=look.WHITE, fill=_HEADER_FILL, align="left", vertical="bottom")
_CHART = Style(fill=look.WHITE, top=BAR_GAP, bottom=BAR_GAP)
_KEY = Style(size=9, align="center", wrap=True, left=BAR_GAP)
_LABEL_LINE = ("thin", "E3E7ED")

# In characters.
_TIME_PADDING = 1
_LEAST_TIME_WIDTH = 10
_JAPANESE_EXTRA_WIDTH = 1.5
_FLOAT_WIDTH = 8.6
_DRIVER_WIDTH = 15
_KEY_WIDTH = 11
_MESSAGE_WIDTH = 0.6  # its text runs on over the chart


@dataclass
class Lookup:
    """Makes the columns of one sheet, which look up a table of the hidden sheet by its `name`."""

    rows: Rows
    placement: Placement
    name: str
    table: StoredTable
    say: Language

    @property
    def body(self) -> range:
        """The rows that get formulas."""
        return range(self.rows.header.row + 1, len(self.rows.grid.rows))

    def error_columns(self) -> list[OverlayColumn]:
        """Make the columns of `ERROR_BLOCK`."""
        keys = self.table.keys
        is_in_place = f"IFERROR(EXACT({keys.formula},INDEX({self.name},ROW(),1)),TRUE)"
        moved_to = f"IFERROR(MATCH({keys.sought},INDEX({self.name},0,2),0),{_NO_ROW})"
        row_formula = f"IF({is_in_place},ROW(),{moved_to})"
        numbers = [row + 1 for row in self.body]

        notes = self.table.notes
        messages = [notes[row].message or None if row in notes else None for row in self.body]
        message_width = ColumnFormat(_MESSAGE_WIDTH, _MESSAGE)
        return [
            self._column(ROW_TITLE, _HIDDEN, row_formula, numbers),
            self._column(MESSAGE_TITLE, message_width, self._text("message"), messages),
        ]

    def result_columns(
        self, results: Results, is_stale: bool, old_format: str
    ) -> list[OverlayColumn]:
        """Make the columns of `RESULT_BLOCK` and of the chart. Dates had `old_format` so far."""
        no_result = RowResult()
        shown = [results.by_row.get(row, no_result) for row in self.body]
        starts = [result.early_start for result in shown]
        finishes = [result.early_finish for result in shown]
        floats = [result.total_float for result in shown]
        # An error's message takes the place of the bar.
        error_rows = {row for row, note in self.table.notes.items() if not note.is_on_chain}
        bars = [
            None if row in error_rows else result.bar
            for row, result in zip(self.body, shown, strict=True)
        ]
        has_no_error = f'({self._at(MESSAGE_TITLE)}="")+{self._is_on_chain()}'
        bar_formula = f'IF({has_no_error},{self._text("bar")},"")'
        mark = self.say("OUT OF DATE")
        drivers = [mark if is_stale else result.driven_by for result in shown]
        driver_formula = f"IF({_IS_STALE},{quoted(mark)},{self._text('driven_by')})"

        time_style = _RESULT.but(format=results.time_format)
        time = ColumnFormat(self._time_width(results.time_format), time_style)
        days = ColumnFormat(_FLOAT_WIDTH, _RESULT)
        has_new_format = results.time_format != old_format
        start = self._column(_EARLY_START, time, self._number("early_start"), starts)
        finish = self._column(_EARLY_FINISH, time, self._number("early_finish"), finishes)
        columns = [
            *self.error_columns(),
            self._column(BAR_TITLE, _HIDDEN, bar_formula, bars),
            start._replace(has_new_format=has_new_format),
            finish._replace(has_new_format=has_new_format),
            self._column(_TOTAL_FLOAT, days, self._number("total_float"), floats),
            self._column(_DRIVEN_BY, ColumnFormat(_DRIVER_WIDTH, _DRIVER), driver_formula, drivers),
            *self._chart_columns(results.axis),
        ]
        if DAYS_TITLE in self.placement.titled:
            durations = [result.days_from_quantity for result in shown]
            formula = self._number("days_from_quantity")
            columns.append(self._column(DAYS_TITLE, days, formula, durations))
        return sorted(columns, key=lambda column: column.column)

    def _column(
        self, title: str, width: ColumnFormat, formula: str, values: Sequence[Value]
    ) -> OverlayColumn:
        column = self.placement.titled[title]
        block = self.rows.grid.block
        is_in_place = block is not None and block.titled.get(title) == column
        if title not in (*RESULT_TITLES, DAYS_TITLE):
            return OverlayColumn(column, width, title, _UNSEEN_TITLE, formula, values, is_in_place)
        style = _TITLE.but(align="left") if title == _DRIVEN_BY else _TITLE
        return OverlayColumn(column, width, self.say(title), style, formula, values, is_in_place)

    def _chart_columns(self, axis: chart.Axis) -> Iterator[OverlayColumn]:
        """Make the chart's columns, which have only a header, and the hidden one that ends them."""
        if not axis.labels:
            return
        characters = axis.pixels / PIXELS_PER_CHARACTER
        plain = ColumnFormat(characters, _CHART)
        label_style = _LABEL.but(left=_LABEL_LINE)
        on_data_date = ColumnFormat(characters, _CHART.but(left=("medium", DATA_DATE_COLOUR)))
        left = self.placement.chart.start
        for index, label in enumerate(axis.labels):
            if label:
                column = OverlayColumn(left + index, plain, LABEL_PREFIX + label, label_style)
            else:
                column = OverlayColumn(left + index, plain, None, _LABEL)
            if index == axis.data_date_column:
                column = column._replace(width=on_data_date)
            yield column
        yield from _legend_columns(axis, left + len(axis.labels))
        yield OverlayColumn(left + axis.column_count, _HIDDEN, END_TITLE, _UNSEEN_TITLE)

    def _time_width(self, time_format: str) -> float:
        width = max(
            _LEAST_TIME_WIDTH, look.text_width(widest_date_text(time_format)) + _TIME_PADDING
        )
        if self.say.code == "en":
            return width
        return width + _JAPANESE_EXTRA_WIDTH

    def _at(self, title: str) -> str:
        return on_own_row(self.placement.titled[title])

    def _stored(self, field: str) -> str:
        return f"INDEX({self.name},{self._at(ROW_TITLE)},{TABLE_COLUMNS.index(field) + 1})"

    def _text(self, field: str) -> str:
        return f'IFERROR({self._stored(field)}&"","")'

    def _number(self, field: str) -> str:
        """Look up a number. An empty cell must not become 0."""
        stored = self._stored(field)
        return f'IFERROR(IF({stored}="","",{stored}),"")'

    def _is_on_chain(self) -> str:
        return f'({self._text("marks")}="{CHAIN_MARK}")'

    def _chain_highlights(self) -> list[Highlight]:
        """Tint the ID, the name and the results of each row on the chain, and calm its message."""
        titled = self.placement.titled
        columns = [self.rows.columns[key] for key in ("id", "name") if key in self.rows.columns]
        is_marked = f"{self._is_on_chain()}*{_IS_CURRENT}"
        runs = [*runs_of(columns), *runs_of(self.placement.result_columns)]
        highlights = [Highlight(self._area(run), is_marked, _CHAIN_FILL) for run in runs]
        message = self._area(range(titled[MESSAGE_TITLE], titled[MESSAGE_TITLE] + 1))
        highlights.append(Highlight(message, is_marked, _CHAIN_FILL, look.NAVY))
        highlights.append(Highlight(message, self._is_on_chain(), colour=_STALE_TEXT))
        return highlights

    def error_highlights(self) -> list[Highlight]:
        """Mark the cells that the rows' messages are about."""
        columns = {column for note in self.table.notes.values() for column in note.columns}
        highlights = []
        for column in sorted(columns):
            is_marked = f'ISNUMBER(FIND("{mark_of(column)}",{self._stored("marks")}))'
            area = self._area(range(column, column + 1))
            highlights.append(Highlight(area, is_marked, _ERROR_FILL, look.CRITICAL))
        return highlights

    def result_highlights(self, axis: chart.Axis) -> list[Highlight]:
        """Mark errors, show when results are out of date, and paint the bars."""
        highlights = self._banners()
        if not self.body:
            return highlights
        highlights += self.error_highlights()
        titled = self.placement.titled
        kind = f"LEFT({self._at(BAR_TITLE)})"
        for run in runs_of(self.placement.result_columns):
            is_heading = f'({kind}="{HEADING_ROW}")*{_IS_CURRENT}'
            highlights.append(Highlight(self._area(run), _IS_STALE, colour=_STALE_TEXT))
            highlights.append(Highlight(self._area(run), is_heading, bold=True))
        is_critical = f'({kind}="{CRITICAL_ROW}")*{_IS_CURRENT}'
        floats = self._area(range(titled[_TOTAL_FLOAT], titled[_TOTAL_FLOAT] + 1))
        highlights.append(Highlight(floats, is_critical, colour=look.CRITICAL, bold=True))
        highlights += self._chain_highlights()
        if axis.labels:
            highlights += self._bar_highlights(len(axis.labels), axis.fills)
        return highlights

    def _banners(self) -> list[Highlight]:
        """Turn titles red while the results are out of date. That of Name says so."""
        row = self.rows.header.row
        columns = self.rows.columns
        name = columns.get("name", min(columns.values()))
        warning = quoted("  –  " + self.say("OUT OF DATE: click Recompute"))
        banner = Highlight(Area(row, name, row, name), _IS_STALE, look.CRITICAL, look.WHITE)
        banners = [banner._replace(bold=True, format=f"General;General;General;@{warning}")]
        for run in runs_of(self.placement.result_columns):
            banners.append(banner._replace(area=Area(row, run[0], row, run[-1])))
        return banners

    def _bar_highlights(self, column_count: int, fills: Mapping[str, str]) -> list[Highlight]:
        """Paint each letter of the bars. While they are out of date, all work is one pale grey."""
        columns = self.placement.chart[:column_count]
        area = self._area(columns)
        # The first letter of the text is the row's kind.
        letter = f"MID({self._at(BAR_TITLE)},COLUMN()-COLUMN({whole_column(columns[0])})+2,1)"
        # A row with no bar has no letter, and then the first of these stands in.
        idle = f'"{chart.NOTHING}{chart.DAY_OFF}{chart.FLOAT}"'
        is_work = f"ISERROR(FIND(LEFT({letter}&{idle}),{idle}))"
        # Only the row that was asked about has both a bar and a text, which must be read over it.
        has_text = f'({self._at(MESSAGE_TITLE)}<>"")'
        highlights = [Highlight(area, f"{is_work}*{has_text}*{_IS_CURRENT}", _ASKED_BAR)]
        highlights += [
            Highlight(area, f'({letter}="{code}")*{_IS_CURRENT}', fill)
            for code, fill in fills.items()
        ]
        highlights.append(Highlight(area, f"{is_work}*{_IS_STALE}", _STALE_BAR))
        highlights.append(Highlight(area, f"{self._is_on_chain()}*{_IS_CURRENT}", _CHAIN_FILL))
        is_day_off = f'({letter}="{chart.DAY_OFF}")*{_IS_CURRENT}'
        highlights.append(Highlight(area, is_day_off, look.DAY_OFF))
        return highlights

    def guard_area(self) -> Area | None:
        """The dates and the float, where typing is stopped."""
        if not self.body:
            return None
        titles = (_EARLY_START, _EARLY_FINISH, _TOTAL_FLOAT)
        return self._area(runs_of(self.placement.titled[title] for title in titles)[0])

    def _area(self, columns: range) -> Area:
        return Area(self.body[0], columns[0], self.body[-1], columns[-1])


def _legend_columns(axis: chart.Axis, left: int) -> Iterator[OverlayColumn]:
    """Make the legend of Colour by: a header for each value, in its light shade."""
    if not axis.caption:
        return
    entries = [(axis.caption, _KEY.but(bold=True, fill=look.WHITE))]
    for label, (light, _) in axis.key:
        entries.append((label, _KEY.but(fill=light)))
    for column, (label, style) in enumerate(entries, left):
        title = (LABEL_PREFIX + label)[:LONGEST_LABEL]
        yield OverlayColumn(column, ColumnFormat(_KEY_WIDTH, _CHART), title, style)
