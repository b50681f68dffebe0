"""The Help sheet: the first steps, and the eight relations drawn in cells.

Each type of relation has two panels side by side, for its minimum and its maximum lag. A panel
takes five rows: a title, an example, the bar of A, the lag, and the bar of B.
"""

from typing import NamedTuple

from pn_excel.sheets import look
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import Area, Border, ColumnFormat, Page, Row, Style

_PANEL_COLUMNS = 23
_COLUMN_WIDTH = 2.6  # in characters
# In points.
_HEADING_HEIGHT = 30
_TEXT_HEIGHT = 17
_PANEL_ROW_HEIGHTS = (24, 16, 14, 14, 14)

_PANEL_TITLE = Style(bold=True, vertical="bottom")
_BAR = Style(bold=True, colour=look.WHITE, align="center")
_LAG_END: Border = ("medium", look.CRITICAL)
_LAG = Style(size=9, colour=look.CRITICAL, align="center", left=_LAG_END, right=_LAG_END)


class _Strip(NamedTuple):
    """The first and last column of a bar or a lag, counted from the left of its panel."""

    first: int
    last: int


# The bars of A and of B. The gap between the linked ends is always seven columns.
_BARS = {
    "FS": (_Strip(0, 5), _Strip(13, 18)),
    "SS": (_Strip(0, 10), _Strip(7, 18)),
    "FF": (_Strip(0, 11), _Strip(7, 18)),
    "SF": (_Strip(6, 18), _Strip(1, 12)),
}


class _Captions(NamedTuple):
    """The name of a type of relation, and an example of each of its lags."""

    name: str
    minimum_example: str
    maximum_example: str


class _Panel(NamedTuple):
    """The texts of one picture."""

    title: str
    notation: str  # as in the Predecessors column: "A FS+2"
    example: str
    lag_label: str


def help_page(say: Language) -> Page:
    """Build the Help sheet, which prints on one page."""
    widths = [ColumnFormat(_COLUMN_WIDTH)] * (2 * _PANEL_COLUMNS)
    page = Page(say("Help"), font=say.style("font"), widths=widths, one_page=True)

    page.rows.append(Row([say("How to use this workbook")], [look.TITLE], _HEADING_HEIGHT))
    for step in _first_steps(say):
        page.rows.append(Row([step], [Style()], _TEXT_HEIGHT))

    page.rows.append(Row([say("The eight relations")], [look.SECTION], _HEADING_HEIGHT))
    introduction = say(
        "Each is typed in the Predecessors of B. "
        "A maximum alone sets no minimum: A FS+0..2 sets both."
    )
    page.rows.append(Row([introduction], [look.SUBTITLE], _TEXT_HEIGHT))
    for relation_type, captions in _captions_by_type(say).items():
        _add_panels(page, relation_type, captions, say)

    page.print_area = Area(0, 0, len(page.rows) - 1, len(page.widths) - 1)
    return page


def _first_steps(say: Language) -> list[str]:
    return [
        say("1. On Activities, give each activity an ID, a name and a duration in working days."),
        say(
            "2. Link them in Predecessors, or on Relations. "
            "For dates, type a Project start on Settings."
        ),
        say("3. Click Recompute on the ribbon. Read Schedule, Summary, Links and Problems."),
        say("View > Sheets shows Relations, Calendars, Holidays, Resources, Risks and Locations."),
        say(
            "Result sheets are rewritten each time, "
            "so keep your own notes and formulas on other sheets."
        ),
        say(
            "Click a column header for a hint. "
            "The + above the Activities columns opens calendars, progress and costs."
        ),
    ]


def _captions_by_type(say: Language) -> dict[str, _Captions]:
    return {
        "FS": _Captions(
            say("Finish to start"),
            say("Strip at least 2 days after the pour ends."),
            say("Backfill within 2 days of laying the pipe."),
        ),
        "SS": _Captions(
            say("Start to start"),
            say("Start laying at least 2 days after digging starts."),
            say("Start lifting within 2 days of the crane's first day."),
        ),
        "FF": _Captions(
            say("Finish to finish"),
            say("Finish laying at least 2 days after digging ends."),
            say("Finish sealing within 2 days of the last planing."),
        ),
        "SF": _Captions(
            say("Start to finish"),
            say("Keep the old pump at least 2 days after the new one starts."),
            say("Close the trench within 2 days of opening it."),
        ),
    }


def _add_panels(page: Page, relation_type: str, captions: _Captions, say: Language) -> None:
    """Add five rows that show one type of relation, with a minimum lag and with a maximum."""
    minimum = _Panel(
        title=say("{name}, minimum lag", name=captions.name),
        notation=f"A {relation_type}+2",
        example=captions.minimum_example,
        lag_label=say("at least 2 →"),
    )
    maximum = _Panel(
        title=say("{name}, maximum lag", name=captions.name),
        notation=f"A {relation_type}..2",
        example=captions.maximum_example,
        lag_label=say("at most 2 →"),
    )
    bar_a, bar_b = _BARS[relation_type]
    lag = _lag_between(bar_a, bar_b, relation_type)

    top = len(page.rows)
    page.rows += [Row(height=height) for height in _PANEL_ROW_HEIGHTS]
    for left, panel in ((0, minimum), (_PANEL_COLUMNS, maximum)):
        page.rows[top].put(left, f"{panel.title}:   {panel.notation}", _PANEL_TITLE)
        page.rows[top + 1].put(left, panel.example, look.SUBTITLE)
        _draw_strip(page, top + 2, left, bar_a, "A", _BAR.but(fill=look.NAVY))
        _draw_strip(page, top + 3, left, lag, panel.lag_label, _LAG)
        _draw_strip(page, top + 4, left, bar_b, "B", _BAR.but(fill=look.WORK))


def _lag_between(bar_a: _Strip, bar_b: _Strip, relation_type: str) -> _Strip:
    """The columns between the two ends that the relation links."""
    first = bar_a.last + 1 if relation_type.startswith("F") else bar_a.first
    last = bar_b.last if relation_type.endswith("F") else bar_b.first - 1
    return _Strip(first, last)


def _draw_strip(page: Page, row: int, left: int, strip: _Strip, text: str, style: Style) -> None:
    """Merge and style a run of cells in the panel that begins at column `left`."""
    area = Area(row, left + strip.first, row, left + strip.last)
    page.rows[row].put(area.left, text, style)
    for column in range(area.left + 1, area.right + 1):
        page.rows[row].put(column, None, style)
    page.merged.append(area)
