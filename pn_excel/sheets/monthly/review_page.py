"""The second page: what was finished, what comes next, what slipped, and the planner's words."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

from pn_excel.engine.monthly.findings import ListedWork, SlippedWork
from pn_excel.engine.updates.findings import PlanComparison
from pn_excel.sheets.date_styles import widest_date_text
from pn_excel.sheets.monthly import wording
from pn_excel.sheets.monthly.heading import Content, new_sheet
from pn_excel.sheets.monthly.movement import movement_paragraphs
from pn_excel.sheets.monthly.notes import TOPIC_TITLES, style_for_words
from pn_excel.sheets.monthly.ruled_sheet import (
    BOX,
    INDENT_WIDTH,
    REMARK,
    SECTION,
    TEXT_SIZE,
    TITLE_BOX,
    WORDS,
    Canvas,
    RuledSheet,
    fitted_width,
    lines_for,
)
from pn_excel.sheets.page import Page, Style, Value
from pn_excel.sheets.results.paper import TITLE_ROWS

ROLE = "monthly_review"

# How many activities each of the two lists shows. It is as many as leave the page one page.
_MOST_LISTED = 40
_FEWEST_LISTED = 12
_ALWAYS_LISTED_FINISHED = 24  # a list of finished work as short as this is never cut
_MOST_SLIPS = {"A4": 12, "A3": 16}  # by paper
_DENSE = 1.07  # times the usual canvas, at which the text still prints at 7 points

_ID_WIDTHS = (56, 130)
_DATE_WIDTHS = (82, 120)
_GUTTER_WIDTH = 14
_SECTION_HEIGHT = 22
_LIST_ROW_HEIGHT = 14
# By paper, the least and the greatest height of a box that has little in it.
_WORDS_HEIGHTS = {"A4": (27, 80), "A3": (45, 120)}
_MOST_LINES_IN_A_CELL = 28  # a taller row Excel cannot show

_VERDICT = SECTION.but(vertical="center", wrap=True)
_PLAIN = Style(size=TEXT_SIZE, align="left", wrap=True)
_LEFT_TITLE = TITLE_BOX.but(align="left", indent=1)
_OWN_WORDS = WORDS.but(vertical="top")

# The columns: ID, name and two dates, then a gutter, and then the same again.
_LEFT = range(4)
_RIGHT = range(5, 9)
_DAYS_COLUMNS = range(4, 6)
_REASON_COLUMNS = range(6, 9)


class _List(NamedTuple):
    """One of the two lists that stand side by side."""

    title: str
    columns: range
    date_titles: tuple[str, str]
    dates: Callable[[ListedWork], tuple[Value, Value]]
    works: Sequence[ListedWork]


def review_page(content: Content, compared: PlanComparison | None) -> Page:
    """Make the page. `compared` is the plan of the previous report against today's."""
    usual = content.canvas
    dense = Canvas(usual.width * _DENSE, usual.height * _DENSE)

    def overflows(canvas: Canvas, most_listed: int) -> bool:
        sheet = _filled_sheet(content, compared, canvas, most_listed)
        return round(sheet.height_from(TITLE_ROWS)) > round(canvas.height)

    lengths = range(_FEWEST_LISTED, _MOST_LISTED + 1)
    if not overflows(usual, _MOST_LISTED):
        page = _filled_sheet(content, compared, usual, _MOST_LISTED).finish()
    elif fitting := lengths[: bisect_left(lengths, True, key=partial(overflows, dense))]:
        page = _filled_sheet(content, compared, dense, fitting[-1]).finish()
    else:  # it takes another page in any case, so there is room for long lists
        return _filled_sheet(content, compared, usual, _MOST_LISTED).finish()
    page.one_page = True
    return page


def _filled_sheet(
    content: Content, compared: PlanComparison | None, canvas: Canvas, most_listed: int
) -> RuledSheet:
    sheet = new_sheet(content, ROLE, content.say("Monthly report"), _widths(content, canvas))
    verdict = [wording.progress_sentence(content), wording.finish_sentence(content)]
    verdict += wording.revision_remarks(content.say, content.monthly)
    sheet.add_paragraph(wording.paragraph(verdict), _VERDICT)
    _add_lists(sheet, content, most_listed)
    _add_slips(sheet, content, compared)
    _add_words(sheet, content, canvas)
    return sheet


def _widths(content: Content, canvas: Canvas) -> list[float]:
    review = content.monthly.review
    works = [*review.finished, *review.upcoming, *(slipped.work for slipped in review.slipped)]
    id_width = fitted_width([work.id for work in works], _ID_WIDTHS)
    date_width = fitted_width([widest_date_text(content.say.dates.date)], _DATE_WIDTHS)
    name_width = (canvas.width - _GUTTER_WIDTH) / 2 - id_width - 2 * date_width
    half = [id_width, name_width, date_width, date_width]
    return [*half, _GUTTER_WIDTH, *half]


def _add_lists(sheet: RuledSheet, content: Content, most: int) -> None:
    say = content.say
    review = content.monthly.review
    finished = _List(
        say("Finished since {date}", date=review.since),
        _LEFT,
        (say("Planned finish"), say("Finished on")),
        lambda work: (work.planned_finish, work.finish),
        review.finished,
    )
    upcoming = _List(
        say("Coming next, until {date}", date=review.upcoming_until),
        _RIGHT,
        (say("Start"), say("Finish")),
        lambda work: (
            say("under way") if work.status == "in progress" else work.start,
            work.finish,
        ),
        review.upcoming,
    )
    if len(review.finished) <= _ALWAYS_LISTED_FINISHED:
        most = max(most, len(review.finished))
    title_row = sheet.add_row(_SECTION_HEIGHT)
    for listed in (finished, upcoming):
        sheet.put(title_row, listed.columns, listed.title, SECTION)
        _put_list(sheet, content, listed, title_row + 1, most)


def _put_list(
    sheet: RuledSheet, content: Content, listed: _List, first_row: int, most: int
) -> None:
    """Put a header and a row for each activity. Of too many, the lightest are only counted."""
    say = content.say
    shown = _heaviest(listed.works, most)
    rows = _rows_from(sheet, first_row)
    _put_titles(sheet, next(rows), listed.columns, [say("ID"), say("Name"), *listed.date_titles])
    for work in shown:
        _put_work(sheet, content, next(rows), listed.columns, work, listed.dates(work))
    if not shown:
        sheet.put(next(rows), listed.columns, say("None."), WORDS)
    if len(shown) < len(listed.works):
        more = say("{count} more are not listed.", count=len(listed.works) - len(shown))
        sheet.put(next(rows), listed.columns, more, REMARK)


def _rows_from(sheet: RuledSheet, first_row: int) -> Iterator[int]:
    """Yield the rows from one on, adding each that the sheet lacks."""
    yield from range(first_row, len(sheet.page.rows))
    while True:
        yield sheet.add_row(_LIST_ROW_HEIGHT)


def _heaviest(works: Sequence[ListedWork], most: int) -> list[ListedWork]:
    """Keep the order, but only the first few milestones and then the work with the most weight."""
    milestone_ids = [work.id for work in works if work.is_milestone][: most // 3]
    ranked = sorted(works, key=lambda work: (work.id not in milestone_ids, -work.weight))
    kept = {work.id for work in ranked[:most]}
    return [work for work in works if work.id in kept]


def _put_titles(sheet: RuledSheet, row: int, columns: range, titles: Sequence[str]) -> None:
    styles = (_LEFT_TITLE, _LEFT_TITLE)
    for column, title, style in zip_longest(columns, titles, styles):
        sheet.put_text(row, column, title, style or TITLE_BOX)


def _put_work(
    sheet: RuledSheet,
    content: Content,
    row: int,
    columns: range,
    work: ListedWork,
    dates: tuple[Value, Value],
) -> None:
    id_column, name_column, *date_columns = columns
    sheet.put_text(row, id_column, work.id)
    sheet.put_text(row, name_column, " ".join(work.name.split()), WORDS.but(bold=work.is_milestone))
    for column, day in zip(date_columns, dates, strict=True):
        sheet.put(row, column, day or "–", BOX.but(format=content.say.dates.date))


def _add_slips(sheet: RuledSheet, content: Content, compared: PlanComparison | None) -> None:
    say = content.say
    monthly = content.monthly
    review = monthly.review
    if review.is_against_previous:
        title = say("Slipped since the report of {date}, and why", date=review.since)
    else:
        title = say("Slipped against the plan, and why")
    sheet.put(sheet.add_row(_SECTION_HEIGHT), sheet.columns, title, SECTION)
    if compared:
        sheet.add_paragraph("\n".join(movement_paragraphs(say, compared)), _PLAIN)

    if review.slipped:
        _add_slip_table(sheet, content, review.slipped)
    elif review.is_against_previous or monthly.planned_period:
        sheet.add_paragraph(say("No work that was due has slipped."), _PLAIN)
    else:
        sheet.add_paragraph(
            say("There is no baseline or earlier report to measure against."), _PLAIN
        )


def _add_slip_table(sheet: RuledSheet, content: Content, slips: Sequence[SlippedWork]) -> None:
    say = content.say
    row = sheet.add_row(_LIST_ROW_HEIGHT)
    _put_titles(sheet, row, _LEFT, [say("ID"), say("Name"), say("Was due"), say("Finish now")])
    sheet.put_text(row, _DAYS_COLUMNS, say("Working days lost"), TITLE_BOX)
    sheet.put(row, _REASON_COLUMNS, say("Why"), _LEFT_TITLE)
    most = _MOST_SLIPS[content.paper]
    for slipped in sorted(slips[:most], key=lambda slipped: -slipped.days):
        row = sheet.add_row(_LIST_ROW_HEIGHT)
        work = slipped.work
        _put_work(sheet, content, row, _LEFT, work, (slipped.was_due, work.finish))
        sheet.put(row, _DAYS_COLUMNS, slipped.days, BOX)
        sheet.put_text(row, _REASON_COLUMNS, wording.reason(say, slipped))
    if len(slips) > most:
        sheet.add_paragraph(say("{count} more are not listed.", count=len(slips) - most))


def _add_words(sheet: RuledSheet, content: Content, canvas: Canvas) -> None:
    """Add a box for each topic. Together they take what room the page has left."""
    sheet.add_row(_LIST_ROW_HEIGHT / 2)
    least, most = _WORDS_HEIGHTS[content.paper]
    room = canvas.height - sheet.height_from(TITLE_ROWS)
    height = max(least, min(most, room / len(TOPIC_TITLES) - _LIST_ROW_HEIGHT))
    width = sheet.width_of(sheet.columns) - INDENT_WIDTH
    for key, title in TOPIC_TITLES.items():
        sheet.put(sheet.add_row(_LIST_ROW_HEIGHT), sheet.columns, content.say(title), _LEFT_TITLE)
        for piece in _pieces(content.notes.words.get(key, ""), width):
            style = style_for_words(_OWN_WORDS, piece)
            sheet.put_text(sheet.add_row(height), sheet.columns, piece, style)


def _pieces(text: str, width: float) -> list[str]:
    """Cut a text that is too long for one cell, at a line break or a space where there is one."""
    pieces = []
    while lines_for(text, width) > _MOST_LINES_IN_A_CELL:
        length = len(text)
        while lines_for(text[:length], width) > _MOST_LINES_IN_A_CELL:
            length = length * 9 // 10
        breaks = [text.rfind(mark, length // 2, length) for mark in ("\n", " ", "。")]
        cut = next((position + 1 for position in breaks if position > 0), length)
        pieces.append(text[:cut].rstrip())
        text = text[cut:]
    return [*pieces, text]
