"""The Schedule sheet: a table with the bar chart beside it. The look-ahead is drawn alike."""

from collections.abc import Collection, Sequence
from functools import cache, partial

from pn_excel.engine.results.outline import OutlineRow
from pn_excel.engine.results.schedule import Schedule
from pn_excel.plan import NOWHERE, Problem
from pn_excel.sheets import look
from pn_excel.sheets.markers import COLOURS_NAME
from pn_excel.sheets.page import ColumnFormat, Page, Row, Style
from pn_excel.sheets.results.bars import BarChart
from pn_excel.sheets.results.columns import ACTUAL_DATE_KEYS, INDENT_WIDTH, Columns, Fields
from pn_excel.sheets.results.report import ROW_HEIGHT, Report, add_filter, finish_page, header_row
from pn_excel.sheets.update_names import update_names

_TITLES_HEIGHT = 26  # points
_BUTTON_HEIGHT = 13  # points under the titles, which a filter's button would cover
_FROZEN_COLUMNS = 2  # the ID and the name
_DEEPEST_INDENT = 15
_MOST_TEXT_LINES = 6  # in one row
_LONGEST_UNMEASURED_NAME = 9  # letters
_LETTERS_PER_CHARACTER = 1.08  # of a column's width
_SMALL_LETTERS_PER_CHARACTER = 1.16
_ACTUAL_MARK = '" A"'  # after a number format


def schedule_page(
    report: Report, schedule: Schedule, floats: bool = True
) -> tuple[Page, list[Problem]]:
    """Make the Schedule sheet, and list what could not be shown as the settings ask."""
    columns, lines = columns_and_lines(report, schedule, floats)
    chart = BarChart(report, lines, len(columns.fields), floats, colouring=columns.colouring)
    page = report.new_page("schedule", report.say("Schedule"))
    add_chart_table(page, report, columns.fields, columns.shown, lines, chart)
    if columns.colouring:
        page.constants[COLOURS_NAME] = f'"{columns.colouring.stored}"'
    page.constants |= update_names(report.options.stored_updates.followed_by(report.plan))

    problems = list(columns.unknown)
    wanted_scale = report.options.time_scale
    if wanted_scale not in ("auto", chart.timeline.scale):
        place = report.plan.places.get("time_scale", NOWHERE)
        problems.append(Problem("scale_too_fine", place, {"scale": wanted_scale}, "note"))
    return finish_page(page), problems


def columns_and_lines(
    report: Report, schedule: Schedule, floats: bool
) -> tuple[Columns, list[OutlineRow]]:
    """Choose the table's columns, and put its rows under their WBS headings or their groups."""
    columns = Columns(report, floats)
    lines = columns.lines(schedule)
    columns.fit_names(lines)
    return columns, lines


def add_chart_table(
    page: Page,
    report: Report,
    fields: Fields,
    shown: Collection[str],
    lines: Sequence[OutlineRow],
    chart: BarChart,
) -> None:
    """Fill a sheet with a table and its chart. Columns that are not `shown` are folded away."""
    page.widths = []
    for key, field in fields.items():
        is_folded = key not in shown
        page.widths.append(ColumnFormat(field.width, hidden=is_folded, grouped=is_folded))
    page.rows += chart.hidden_rows()
    page.rows += _header_rows(fields)
    first_row = len(page.rows)
    page.rows += _body_rows(report, fields, shown, lines, chart)
    chart.draw(page, first_row)

    page.frozen = (first_row, _FROZEN_COLUMNS)
    page.repeated_rows = range(first_row)
    page.repeated_columns = range(_FROZEN_COLUMNS)
    if lines:
        add_filter(page, len(fields))


def _header_rows(fields: Fields) -> list[Row]:
    """Make a row beside each level of the chart's header. The lower one has the titles."""
    upper = Row([], [look.HEADER.but(top=look.BAR_GAP)] * len(fields), ROW_HEIGHT)
    lower = header_row(list(fields.values()))
    lower.styles = [style.but(size=9, vertical="top") for style in lower.styles if style]
    lower.height = _TITLES_HEIGHT + _BUTTON_HEIGHT
    return [upper, lower]


def _body_rows(
    report: Report,
    fields: Fields,
    shown: Collection[str],
    lines: Sequence[OutlineRow],
    chart: BarChart,
) -> list[Row]:
    # Rows that share one tuple of styles are written faster.
    styles_for = cache(partial(_row_styles, fields, report.is_dated))
    in_red = cache(_with_name_in_red)
    getters = [field.value for field in fields.values()]
    name_width = fields["Name"].width
    wrapping = [
        (index, field.width)
        for index, (key, field) in enumerate(fields.items())
        if field.style.wrap and key in shown
    ]
    rows = []
    for line in lines:
        name = line.title
        text_lines = 1
        if len(name) > _LONGEST_UNMEASURED_NAME or "\n" in name:
            text_lines = _lines_needed(name, name_width - line.depth * INDENT_WIDTH)
        activity = line.item
        styles = styles_for(
            line.depth, bool(line.members), activity.critical, text_lines > 1, activity.status
        )
        if chart.colouring and activity.critical and not line.members:
            styles = in_red(styles)
        values = [getter(line) for getter in getters]
        for index, width in wrapping:
            text_lines = max(text_lines, _lines_needed(str(values[index] or ""), width))
        height = look.row_height_for(min(text_lines, _MOST_TEXT_LINES))
        hidden_values, chart_cells = chart.row(line, is_tall=text_lines > 1)
        row = Row(values + hidden_values, styles, height, level=line.depth, extra_cells=chart_cells)
        rows.append(row)
    return rows


def _lines_needed(text: str, width: float) -> int:
    """Estimate the lines of a text in a column. Capitals and other scripts need more room."""
    is_narrow = text.isascii() and not text.isupper()
    letters = _SMALL_LETTERS_PER_CHARACTER if is_narrow else _LETTERS_PER_CHARACTER
    return look.lines_needed(text, width * letters)


def _with_name_in_red(styles: tuple[Style, ...]) -> tuple[Style, ...]:
    """Mark the ID and the name of critical work, for a chart in which its bar is not red."""
    marked = [style.but(colour=look.CRITICAL) for style in styles[:_FROZEN_COLUMNS]]
    return (*marked, *styles[_FROZEN_COLUMNS:])


def _row_styles(
    fields: Fields,
    is_dated: bool,
    depth: int,
    is_heading: bool,
    is_critical: bool,
    name_wraps: bool,
    status: str,
) -> tuple[Style, ...]:
    styles = {key: field.style for key, field in fields.items()}
    if is_heading:
        styles = {key: style.but(bold=True, fill=look.PALE) for key, style in styles.items()}
    # In the Text format, "@", Excel shows a long text as ####.
    name_format = "General" if name_wraps else "@"
    styles["Name"] = styles["Name"].but(
        indent=min(depth, _DEEPEST_INDENT), wrap=name_wraps, format=name_format
    )
    if "Critical" in styles:
        colour = look.CRITICAL if is_critical else look.MUTED
        styles["Critical"] = styles["Critical"].but(bold=is_critical, colour=colour)
    if is_dated:
        for key in ACTUAL_DATE_KEYS[status]:
            styles[key] = styles[key].but(format=styles[key].format + _ACTUAL_MARK)
    return tuple(styles.values())
