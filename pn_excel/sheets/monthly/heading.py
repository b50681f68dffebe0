"""The top of each page: its title, the parties, the main figures, and boxes to sign."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from pn_excel.engine.monthly.findings import MonthlyReport
from pn_excel.engine.updates.work_done import WorkDone
from pn_excel.plan.dates import day_of
from pn_excel.sheets import look
from pn_excel.sheets.date_styles import date_text
from pn_excel.sheets.language import Language
from pn_excel.sheets.monthly.notes import PARTY_TITLES, Notes
from pn_excel.sheets.monthly.percentages import percent, points_ahead
from pn_excel.sheets.monthly.ruled_sheet import (
    BOX,
    CANVASES,
    SMALL_SIZE,
    TEXT_SIZE,
    TITLE_BOX,
    Canvas,
    RuledSheet,
    width_for,
)
from pn_excel.sheets.page import NOTICE_ROW, Style, Value
from pn_excel.sheets.results.report import Report, set_subtitle

GAP_HEIGHT = 6
SIGNED_PERCENT = "+0.0;-0.0;0.0"

_LABEL_HEIGHT = 14
_VALUE_HEIGHT = 26
_VALUE = BOX.but(size=10.5, bold=True, wrap=True)
_LABEL = TITLE_BOX.but(size=SMALL_SIZE, bold=False)
_PARTIES = Style(size=TEXT_SIZE, align="left", wrap=True)
_LEAST_BOX_WIDTH = 70
_SIGNATURE_WIDTH = 100
_POINTS_PER_NAME_LETTER = 15  # of the page's width, which leaves the title its part
_SEPARATOR = "   ·   "


@dataclass(frozen=True)
class Content:
    """All that the pages are made from. `report` is the client's, and gives the language."""

    report: Report
    monthly: MonthlyReport
    work_done: WorkDone  # with no budget
    notes: Notes
    paper: str  # "A4" or "A3"

    @property
    def say(self) -> Language:
        """The translator, with the workbook's style of dates."""
        return self.report.say

    @property
    def canvas(self) -> Canvas:
        """The room on one page."""
        return CANVASES[self.paper]

    @property
    def month_name(self) -> str:
        """The month that is reported on, as in "May 2027"."""
        return date_text(self.monthly.current.month, self.say.dates.month_and_year)

    @property
    def is_tracked(self) -> bool:
        """Whether there is a data date or any progress, and so an actual figure."""
        return self.report.shows_work_done

    def with_date_format(self, pattern: str) -> "Content":
        """The same content with another style of dates."""
        return replace(self, report=self.report.with_date_format(pattern))


class _Box(NamedTuple):
    label: str
    value: Value
    style: Style = _VALUE


def page_heading(content: Content, title: str) -> str:
    """Put the month after a page's title."""
    return content.say("{title}, {month}", title=title, month=content.month_name)


def new_sheet(content: Content, role: str, title: str, widths: Sequence[float]) -> RuledSheet:
    """Begin a page with its title and month, and with the parties if the planner has named any."""
    say = content.say
    # A long name would push the title off the page.
    name = look.shorten_to_fit(
        content.report.plan.name, content.canvas.width / _POINTS_PER_NAME_LETTER
    )
    report = replace(content.report, plan=replace(content.report.plan, name=name))
    page = report.new_page(role, title, heading=page_heading(content, title))
    set_subtitle(page, _subtitle(content))
    page.paper = content.paper
    page.rows[NOTICE_ROW].height = GAP_HEIGHT
    sheet = RuledSheet(page, widths)
    parties = [
        say("{title}: {name}", title=say(PARTY_TITLES[key]), name=" ".join(name.split()))
        for key, name in content.notes.parties.items()
    ]
    if parties:
        sheet.add_paragraph(_SEPARATOR.join(parties), _PARTIES)
        sheet.add_row(GAP_HEIGHT / 2)
    return sheet


def _subtitle(content: Content) -> str:
    say = content.say
    report = content.report
    parts = []
    if report.plan.data_date:
        parts.append(say("As at the data date, {date}", date=day_of(report.plan.data_date)))
    if report.options.revision:
        parts.append(say("Revision {revision}", revision=report.options.revision))
    return _SEPARATOR.join(parts)


def add_main_figures(sheet: RuledSheet, content: Content) -> None:
    """Add a band of boxes with the job's dates and how far it has come, and boxes to sign."""
    say = content.say
    boxes = [*_date_boxes(content), *_progress_boxes(content)]
    signers = [say("Site manager"), say("Chief engineer"), say("Supervisor")]
    columns = sheet.columns
    signature_spans: list[range] = []
    for _ in signers:  # from the right, so that they come out about equally wide
        choices = [columns[start:] for start in range(len(boxes), len(columns))]
        wide_enough = [span for span in choices if sheet.width_of(span) >= _LEAST_BOX_WIDTH]
        signature_spans.insert(0, sheet.nearest_in_width(wide_enough or choices, _SIGNATURE_WIDTH))
        columns = columns[: signature_spans[0].start]
    spans = [*sheet.spans_for([_width_of(box) for box in boxes], columns), *signature_spans]
    boxes += [_Box(signer, None) for signer in signers]

    label_row = sheet.add_row(_LABEL_HEIGHT)
    value_row = sheet.add_row(_VALUE_HEIGHT)
    for box, span in zip(boxes, spans, strict=True):
        sheet.put_text(label_row, span, box.label, _LABEL)
        sheet.put(value_row, span, box.value, box.style)
    sheet.add_row(GAP_HEIGHT)


def _date_boxes(content: Content) -> list[_Box]:
    say = content.say
    monthly = content.monthly
    start, finish = monthly.forecast_period
    finish_label = say("Completed") if monthly.is_complete else say("Forecast completion")
    finish_box = _Box(finish_label, say.full_date(finish))
    if monthly.planned_period is None:
        return [_Box(say("Start"), say.full_date(start)), finish_box]
    planned_start, planned_finish = monthly.planned_period
    period = say("{start} to {finish}", start=planned_start, finish=planned_finish)
    return [_Box(say("Planned period"), period), finish_box]


def _progress_boxes(content: Content) -> list[_Box]:
    say = content.say
    month = content.monthly.current
    if not content.is_tracked:
        return []
    percent_style = _VALUE.but(format='0.0"%"')
    actual = _Box(say("Actual progress"), percent(month.actual), percent_style)
    if month.planned is None:
        return [actual]
    return [
        _Box(say("Planned progress"), percent(month.planned), percent_style),
        actual,
        _Box(say("Difference"), points_ahead(month), _VALUE.but(format=SIGNED_PERCENT)),
    ]


def _width_of(box: _Box) -> float:
    text = box.value if isinstance(box.value, str) else ""
    return max(_LEAST_BOX_WIDTH, width_for(box.label), width_for(text, box.style.size))
