"""What every result sheet shares: the title block, tables, and how times and days are shown.

Heights are in points, and widths in characters.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cache, cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from pn_excel.engine.results.schedule import Schedule, ScheduledActivity, last_day
from pn_excel.engine.updates.work_done import WorkDone, work_done
from pn_excel.plan import Plan
from pn_excel.plan.dates import day_of
from pn_excel.sheets import look
from pn_excel.sheets.date_styles import is_date_format, widest_date_text
from pn_excel.sheets.language import Language
from pn_excel.sheets.options import Options
from pn_excel.sheets.page import Area, ColumnFormat, Page, Row, Style, Value
from pn_excel.sheets.results.paper import (
    MOST_ROWS_TO_PAGINATE,
    TITLE_ROWS,
    lay_on_paper,
    repeat_headers_at_breaks,
)

DAYS = look.CENTRED  # for a number of days, and for any other short value
VERDICT = look.SECTION.but(vertical="center")  # for the answer with which a sheet opens

ROW_HEIGHT = 18
SPACER_HEIGHT = 8
_TITLE_HEIGHT = 27
_SUBTITLE_HEIGHT = 16
_FIRST_SECTION_HEIGHT = 20
_SECTION_HEIGHT = 30
_HEADER_PADDING = 2

_TITLE_ROW = 0
_SUBTITLE_ROW = 1
# The width of a letter in each of those rows, in characters of a column's width.
_TITLE_LETTER_WIDTH = 1.55
_SUBTITLE_LETTER_WIDTH = 0.85
_WIDEST_TITLE = 170
_COLUMN_PADDING = 2

_DAY_NUMBER_WIDTH = 7.5
_LEAST_DATE_WIDTH = 10
_DATE_PADDING = 0.5
_ACTUAL_MARK_WIDTH = 1.5  # the A after an actual date
# Japanese fonts have wider digits.
_JAPANESE_EXTRA_WIDTH = 2.5
_JAPANESE_LEAST_WIDTH = 12

_DECIMALS_OF_DAYS = 3


class Field(NamedTuple):
    """A column of a result table. `value` takes the item of a row and gives its cell."""

    title: str
    width: float
    style: Style
    value: Callable[[Any], Value]


class Fact(NamedTuple):
    """A single figure with its label, such as the finish date."""

    label: str
    value: Value
    style: Style


class MarkedChain(NamedTuple):
    """What "Why this date?" shows on Activities. Rows count from 0."""

    asked_row: int
    sentence: str
    rows: Sequence[int]  # those of the activities that drive it


@dataclass
class Report:
    """The plan, options and language of one run, and how its sheets show times and titles."""

    plan: Plan
    options: Options
    computed: datetime
    schedule: Schedule | None = None
    own_titles: Sequence[str] = ()  # of the planner's columns that its activities carry
    input_titles: Sequence[str] = ()  # the headers of Activities, for a list of choices
    is_for_client: bool = False
    # The client's schedule has no costs to measure progress by, so its report is given the result.
    given_work_done: WorkDone | None = None
    marked_chain: MarkedChain | None = None
    say: Language = field(init=False)

    def __post_init__(self) -> None:
        self.say = self.options.say

    def with_date_format(self, pattern: str) -> "Report":
        """The same report with another date style, for what programs read and so cannot vary."""
        return replace(self, options=replace(self.options, date_format=pattern))

    @property
    def is_dated(self) -> bool:
        """Whether times are dates. In a plan with no start they are day numbers."""
        return self.plan.start is not None

    @cached_property
    def work_done(self) -> WorkDone:
        """How much is done and planned. Every page takes its percentages from this."""
        if self.given_work_done:
            return self.given_work_done
        assert self.schedule is not None
        return work_done(self.schedule)

    @cached_property
    def shows_work_done(self) -> bool:
        """Whether the job is being tracked, if only by a physical percent."""
        if self.given_work_done:
            return True
        if self.schedule is None:
            return False
        if self.schedule.has_progress:
            return True
        return any(activity.physical_percent for activity in self.plan.activities)

    @cached_property
    def with_times(self) -> bool:
        """Whether to show the time of day: only if a start or finish to come splits a day."""
        if not self.schedule:
            return False
        for activity in self.schedule.activities:
            if activity.ef % 1 and activity.status != "complete":
                return True
            if activity.es % 1 and activity.status == "not started":
                return True
        return False

    @cached_property
    def time_style(self) -> Style:
        """The style of a start or a finish in a table."""
        if self.with_times:
            return self.exact_time_style
        return self._time_style(self.say.dates.date)

    @property
    def exact_time_style(self) -> Style:
        """The style of a time on a sheet that is read again, and so shows the minute."""
        return self._time_style(self.say.dates.date_and_time)

    def _time_style(self, number_format: str) -> Style:
        if not self.is_dated:
            return DAYS
        return DAYS.but(format=number_format)

    @property
    def time_width(self) -> float:
        """The width of a column of starts or finishes."""
        if not self.is_dated:
            return _DAY_NUMBER_WIDTH if self.say.code == "en" else _JAPANESE_LEAST_WIDTH
        width = date_width(self.time_style.format, self.say)
        if self.schedule and self.schedule.has_progress:
            width += _ACTUAL_MARK_WIDTH
        return width

    def start_value(self, days: float, when: datetime | None) -> date | float | None:
        """Show a start as its date, with the time if need be, or else as its day number."""
        if when is None:
            return rounded(days)
        if self.with_times:
            return when
        return when.date()

    def finish_value(
        self, days: float, when: datetime | None, start: datetime | None = None
    ) -> date | float | None:
        """Show a finish as the last day worked, or as its exact time, or as its day number."""
        if when is None:
            return rounded(days)
        if self.with_times:
            return when
        return last_day(when, start)

    def early_start(self, activity: ScheduledActivity) -> Value:
        """The cell that shows when an activity starts at the earliest."""
        return self.start_value(activity.es, activity.early_start)

    def early_finish(self, activity: ScheduledActivity) -> Value:
        """The cell that shows when an activity finishes at the earliest."""
        return self.finish_value(activity.ef, activity.early_finish, activity.early_start)

    def project_finish(self, schedule: Schedule) -> date | float | None:
        """The cell that shows when the whole job finishes."""
        return self.finish_value(schedule.duration, schedule.finish, schedule.start)

    def time_field(self, title: str, value: Callable[[Any], Value]) -> Field:
        """Make a column of starts or finishes."""
        return Field(title, self.time_width, self.time_style, value)

    def yes_or_blank(self, flag: bool) -> str | None:
        """The cell of a column that marks some rows with "yes", and leaves the rest empty."""
        if flag:
            return self.say("yes")
        return None

    def subtitle(self) -> str:
        """The line under a sheet's title: the job's dates, duration, data date and revision."""
        schedule = self.schedule
        parts = []
        if schedule and schedule.start and schedule.finish:
            start = schedule.counted_from or schedule.start
            finish = last_day(schedule.finish, schedule.start)
            parts.append(self.say("{start} to {finish}", start=start.date(), finish=finish))
        if schedule:
            parts.append(self.say("Duration: {days:days}", days=schedule.duration))
        return "   ·   ".join(parts + self._version_labels())

    def footer(self) -> str:
        """The text in the middle of a printed page's footer: the data date and the revision."""
        return "   ".join(self._version_labels())

    def _version_labels(self) -> list[str]:
        """Name the data date and the revision, as far as the plan has them."""
        labels = []
        if self.plan.data_date:
            labels.append(self.say("Data date {date}", date=day_of(self.plan.data_date)))
        if self.options.revision:
            labels.append(self.say("Revision {revision}", revision=self.options.revision))
        return labels

    def paper(self, needed: str) -> str:
        """The paper for a sheet: the planner's choice up to A3, or `needed` if they made none."""
        if self.options.paper == "auto":
            return needed
        if self.options.paper == "A1":
            return "A3"
        return self.options.paper

    def heading(self, title: str) -> str:
        """Put the project's name, if it has one, before a title."""
        if self.plan.name:
            return f"{self.plan.name} – {title}"
        return title

    def new_page(
        self, role: str, title: str, widths: Iterable[float] = (), heading: str = ""
    ) -> Page:
        """Begin a sheet with its title block. Once it is filled, pass it to `finish_page`.

        `title` names the tab, and is also the heading unless another is given.
        """
        return Page(
            title,
            role,
            rows=[
                Row([self.heading(heading or title)], [look.TITLE], _TITLE_HEIGHT),
                Row([self.subtitle()], [look.SUBTITLE], _SUBTITLE_HEIGHT),
                Row([None], [look.NOTICE], _SUBTITLE_HEIGHT),
            ],
            widths=[ColumnFormat(width) for width in widths],
            font=self.say.style("font"),
            tab_colour=look.NAVY,
            paper=self.paper("auto"),
            repeated_rows=range(_SUBTITLE_ROW + 1),
            footer=(self.plan.name, self.footer()),
        )


def date_width(number_format: str, say: Language) -> float:
    """The width of a column in which any date of this format fits. Excel shows #### otherwise."""
    return _date_width(number_format, say.style("font"))


@cache
def _date_width(number_format: str, font: str) -> float:
    width = look.text_width(widest_date_text(number_format)) + _DATE_PADDING
    if font == Language("en").style("font"):
        return max(_LEAST_DATE_WIDTH, width)
    return max(_LEAST_DATE_WIDTH, width) + _JAPANESE_EXTRA_WIDTH


def rounded(days: float | None) -> float | None:
    """Round a number of days for a cell."""
    if days is None or type(days) is int:
        return days
    return round(days, _DECIMALS_OF_DAYS)


def rounded_days(attribute: str) -> Callable[[Any], Value]:
    """Make the `value` of a Field that shows an item's days. `attribute` may be a dotted path."""
    days_of = attrgetter(attribute)

    def cell(item: Any) -> Value:
        days: float | None = days_of(item)
        if type(days) is float:
            return round(days, _DECIMALS_OF_DAYS)
        return days

    return cell


def fit_width(texts: Iterable[str], least: float, most: float) -> float:
    """The width of a column that holds the longest of `texts`, kept within the two limits."""
    longest = max(map(look.text_width, texts), default=0)
    return max(least, min(most, longest + _COLUMN_PADDING))


def blank_field(width: float, style: Style) -> Field:
    """Make a column with no title and no values, for a table that skips one of the sheet's."""
    return Field("", width, style, lambda _: None)


def set_subtitle(page: Page, text: str) -> None:
    """Replace the usual line under a sheet's title."""
    page.rows[_SUBTITLE_ROW].values = [text]


def subtitle_of(page: Page) -> str:
    """The line under a sheet's title."""
    return str(page.rows[_SUBTITLE_ROW].values[0])


def ensure_rows(page: Page, count: int, height: float | None = ROW_HEIGHT) -> None:
    """Add empty rows until the sheet has at least `count`."""
    while len(page.rows) < count:
        page.rows.append(Row(height=height))


def header_row(fields: Sequence[Field]) -> Row:
    """Make the row of a table's titles, tall enough for the one that wraps most."""
    styles = []
    for column in fields:
        style = look.HEADER_LEFT if column.style.align == "left" else look.HEADER
        styles.append(style)
    titles = [column.title for column in fields]
    line_count = max(look.lines_needed(column.title, column.width) for column in fields)
    return Row(titles, styles, look.row_height_for(line_count) + _HEADER_PADDING)


def add_section(page: Page, title: str) -> None:
    """Add the heading of a section, with space above it unless it is the first row."""
    height = _SECTION_HEIGHT if len(page.rows) > TITLE_ROWS else _FIRST_SECTION_HEIGHT
    page.rows.append(Row([title], [look.SECTION], height))


def add_table(page: Page, fields: Sequence[Field], items: Iterable[Any]) -> None:
    """Add a header and a row for each item. A row grows to hold its wrapped text."""
    page.rows.append(header_row(fields))
    styles = tuple(column.style for column in fields)
    getters = [column.value for column in fields]
    wrapping = [(index, column.width) for index, column in enumerate(fields) if column.style.wrap]
    for item in items:
        values = [getter(item) for getter in getters]
        height: float = ROW_HEIGHT
        for index, width in wrapping:
            text = str(values[index] or "")
            # No letter is wider than two characters, so a shorter text needs no measuring.
            if len(text) * 2 > width or "\n" in text:
                height = max(height, look.row_height_for(look.lines_needed(text, width)))
        page.rows.append(Row(tuple(values), styles, height))  # a tuple takes less memory


def add_long_table(page: Page, fields: Sequence[Field], items: Iterable[Any]) -> None:
    """Add a table whose header repeats on the printed pages that it runs on to.

    Only one range of rows can repeat, so the title no longer does. The footer still names the
    project, the data date and the revision.
    """
    header = len(page.rows)
    page.repeated_rows = range(header, header + 1)
    add_table(page, fields, items)


def add_only_table(page: Page, fields: Sequence[Field], items: Iterable[Any]) -> Page:
    """Fill and finish a sheet that is one list. Its header is frozen, and repeats in print."""
    first_item_row = len(page.rows) + 1
    page.widths = [ColumnFormat(column.width) for column in fields]
    page.repeated_rows = range(first_item_row)
    page.frozen = (first_item_row, 0)
    add_table(page, fields, items)
    return finish_page(page)


def add_filter(page: Page, column_count: int) -> None:
    """Put filter buttons on a table that runs from the last repeated row to the sheet's end."""
    header = page.repeated_rows.stop - 1
    page.filter_area = Area(header, 0, len(page.rows) - 1, column_count - 1)


def add_facts(page: Page, facts: Iterable[Fact]) -> None:
    """Add a row for each fact: its label, and its value in bold."""
    label_style = look.TEXT.but(colour=look.MUTED)
    for fact in facts:
        value_style = fact.style.but(align="left", bold=True)
        page.rows.append(Row([fact.label, fact.value], [label_style, value_style], ROW_HEIGHT))


def add_prose(
    page: Page, text: str, style: Style = look.SUBTITLE, columns: int | None = None
) -> None:
    """Add a paragraph across the whole sheet, or across its first `columns`."""
    widths = page.widths[:columns]
    line_count = look.lines_needed(text, sum(width.characters for width in widths))
    row = len(page.rows)
    page.merged.append(Area(row, 0, row, len(widths) - 1))
    page.rows.append(
        Row([text], [style.but(wrap=True, align="left")], look.row_height_for(line_count))
    )


def add_count_of_unlisted(page: Page, say: Language, count: int, most: int) -> None:
    """Say how many of `count` items were left off a list that stops at `most`, if any were."""
    if count > most:
        add_prose(page, say("{count} more are not listed.", count=count - most))


def finish_long_tables(page: Page, headers: Sequence[int]) -> Page:
    """Finish a sheet that ends in long tables, so that each printed page has its table's header.

    `headers` are the rows of theirs. A sheet too long to be given page breaks repeats the first.
    """
    header_height = max(page.rows[header].height or 0 for header in headers)
    finish_page(page, spare_height=header_height)
    if page.breaks:
        repeat_headers_at_breaks(page, headers)
    elif len(page.rows) > MOST_ROWS_TO_PAGINATE or page.pages_wide > 1:
        page.repeated_rows = range(headers[0], headers[0] + 1)
    return page


def _widen_for_dates(page: Page) -> None:
    """Widen each column that is too narrow for its dates, which Excel would show as ####."""
    for styles in {id(row.styles): row.styles for row in page.rows}.values():
        for column, style in enumerate(styles[: len(page.widths)]):
            if style and is_date_format(style.format):
                width = max(page.widths[column].characters, _date_width(style.format, page.font))
                page.widths[column] = page.widths[column]._replace(characters=width)


def finish_page(page: Page, spare_height: float = 0) -> Page:
    """Set a filled sheet up for printing, widened if need be to hold its title, and return it.

    Rows and columns that are added after this lie outside the print area. Each printed page
    keeps `spare_height` free.
    """
    _widen_for_dates(page)
    title = str(page.rows[_TITLE_ROW].values[0])
    subtitle = str(page.rows[_SUBTITLE_ROW].values[0])
    title_width = max(
        look.text_width(title) * _TITLE_LETTER_WIDTH,
        look.text_width(subtitle) * _SUBTITLE_LETTER_WIDTH,
    )
    sheet_width = sum(width.characters for width in page.widths if not width.hidden)
    shortfall = min(title_width, _WIDEST_TITLE) - sheet_width
    if shortfall > 0:
        page.widths.append(ColumnFormat(shortfall))
    page.print_area = Area(0, 0, len(page.rows) - 1, len(page.widths) - 1)
    lay_on_paper(page, spare_height)
    return page
