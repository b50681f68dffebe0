"""The input sheets of a Plan, as pages. An empty plan gives the blank template."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict
from datetime import date, datetime

from pn_excel.cells.text import folded
from pn_excel.plan import Calendar, Plan
from pn_excel.plan.locations import Route
from pn_excel.plan.uncertainty import Uncertainty
from pn_excel.sheets import input_records, look
from pn_excel.sheets.block import GROUP_PREFIX
from pn_excel.sheets.column_groups import ALWAYS_OPEN, OWN_GROUP, ColumnGroup, grouped
from pn_excel.sheets.date_styles import widest_date_text
from pn_excel.sheets.help import help_page
from pn_excel.sheets.input_records import OWN_KEY_PREFIX, Record
from pn_excel.sheets.language import Language, Text
from pn_excel.sheets.layout import (
    ACTIVITIES,
    CALENDARS,
    HOLIDAYS,
    LOCATIONS,
    RELATIONS,
    RESOURCES,
    RISKS,
    SETTING_ROWS,
    SETTINGS,
    Column,
    Kind,
    Table,
)
from pn_excel.sheets.link_cells import links_in_cells, links_on_sheet
from pn_excel.sheets.markers import quote_sheet_title
from pn_excel.sheets.options import Options
from pn_excel.sheets.page import Area, ColumnFormat, Hint, Page, Row, Style, Value
from pn_excel.sheets.reading.choices import spellings
from pn_excel.sheets.setting_topics import TOPICS

WEEKDAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

_LAST_ROW = 1_048_575  # Excel's, counting from 0
_DEEPEST_INDENT = 15
_NAME_COLUMN = 1  # of Activities, where the indent shows the outline
_VALUE_COLUMN = 1  # of Settings
_CALENDAR_NAMES = "$A$2:$A$200"  # the cells of Calendars that a drop-down offers
_TAB_COLOUR = "E8A317"
_ENTRY_FILL = "FFFBEB"
_FONT_SIZE = 11
_TOPIC = Style(size=_FONT_SIZE, bold=True, colour=look.NAVY, fill="DCE4EE")

# Heights, in points.
_TABLE_HEADER_HEIGHT = 32
_ACTIVITIES_HEADER_HEIGHT = 50  # for the names of the groups, which stand upright
_SETTINGS_HEADER_HEIGHT = 24
_LOGO_HEIGHT = 54
_SETTING_HEIGHT = 20
_TOPIC_HEIGHT = 24
# Widths, in characters.
_CELL_PADDING = 3
_WIDEST_COLUMN = 60
_TITLE_PADDING = 2
_NARROWEST_OWN_COLUMN = 12
_WIDEST_OWN_TITLE = 30
_GROUP_BUTTON_WIDTH = 9
_SETTING_HINT_WIDTH = 100
_GROUP_NAME_WIDTH = 3.7
# On a screen of 1366 pixels, these leave room for the dates and two months of bars.
_ROOM_BESIDE_BARS = 64
_WIDEST_ID_BESIDE_BARS = 14
_DURATION_WIDTH_BESIDE_BARS = 9
_PREDECESSORS_WIDTH_BESIDE_BARS = 15

_NODE_KEYS = ("from_node", "to_node")
_GROUP_NAME_KEY = "group name"
_GROUP_HINT = Text(
    "Click the + above this column to show these inputs, and the − to fold them away."
)
_GROUP_NAME = Style(
    size=8,
    colour=look.NAVY,
    fill="DCE4EE",
    align="center",
    vertical="bottom",
    wrap=True,
    rotation=90,
    left=("thin", look.WHITE),
)
_GROUP_NAME_BODY = Style(fill=look.PALE, left=("thin", look.WHITE))


def input_pages(
    plan: Plan,
    options: Options,
    inline: bool = False,
    own_titles: Sequence[str] = (),
    uncertainty: Uncertainty | None = None,
    route: Route | None = None,
) -> list[Page]:
    """Lay out all the input sheets, and Help.

    With `inline` the relations go into the Predecessors column, wherever they fit a cell.
    `own_titles` are those of the planner's own columns, which go at the end of Activities.
    """
    say = options.say
    calendars = plan.calendars or [Calendar()]
    uncertainty = uncertainty or Uncertainty()
    day_names = [say(name) for name in WEEKDAY_NAMES]
    links = links_in_cells(plan) if inline else links_on_sheet(plan)
    activities = input_records.activity_records(plan, uncertainty, links.cells, say.code)
    relations = input_records.relation_records(links.on_sheet)
    return [
        _activities_page(activities, say, own_titles, options.bars_beside),
        _table_page(RELATIONS, relations, say),
        settings_page(plan, options, say),
        _table_page(CALENDARS, input_records.calendar_records(calendars, day_names), say),
        _table_page(HOLIDAYS, input_records.holiday_records(calendars), say),
        _table_page(RESOURCES, input_records.resource_records(plan), say),
        _table_page(RISKS, input_records.risk_records(uncertainty), say),
        _table_page(LOCATIONS, input_records.location_records(route) if route else [], say),
        help_page(say),
    ]


def blank_table_page(table: Table, plan: Plan, say: Language) -> Page:
    """Lay out an input sheet that a workbook lacks. Calendars lists the one that is in force."""
    records: list[Record] = []
    if table is CALENDARS:
        day_names = [say(name) for name in WEEKDAY_NAMES]
        records = input_records.calendar_records([plan.project_calendar], day_names)
    return _table_page(table, records, say)


def settings_page(plan: Plan, options: Options, say: Language) -> Page:
    """Lay out Settings by topic, with a name, a value and a hint on each row."""
    page = _input_page(SETTINGS.title, say)
    page.gridlines = False
    page.widths = [ColumnFormat(column.width) for column in SETTINGS.columns]
    page.widths.append(ColumnFormat(_SETTING_HINT_WIDTH))
    titles = [say(column.title) for column in SETTINGS.columns]
    titles.append(say("What it does. More settings are under each + at the left."))
    page.rows.append(Row(titles, [look.HEADER_LEFT] * len(titles), _SETTINGS_HEADER_HEIGHT))

    values = _setting_values(plan, options)
    usual_values = _setting_values(Plan([]), Options())
    for topic in TOPICS:
        if topic.title:
            page.rows.append(Row([say(topic.title)], [_TOPIC] * len(titles), _TOPIC_HEIGHT))
        is_usual = all(
            values[setting.key] == usual_values[setting.key] for setting in topic.settings
        )
        for setting in topic.settings:
            row = _setting_row(setting, values[setting.key], say)
            if topic.is_for_few:
                row.hidden = is_usual
                row.level = 1
            if setting.key == "logo":
                row.height = _LOGO_HEIGHT
            index = len(page.rows)
            page.hints.append(_hint(setting, Area(index, _VALUE_COLUMN, index, _VALUE_COLUMN), say))
            page.rows.append(row)
    return page


def _setting_values(plan: Plan, options: Options) -> dict[str, object]:
    """Give the value of each setting by its key, from the options or else from the plan."""
    values = {setting.key: getattr(plan, setting.key, None) for setting in SETTING_ROWS}
    values |= asdict(options) | asdict(options.thresholds)
    if len(plan.calendars) > 1:  # it is named, so that sorting Calendars cannot change it
        values["calendar"] = plan.calendar or plan.project_calendar.name
    return values


def _setting_row(setting: Column, value: object, say: Language) -> Row:
    values = [say(setting.title), _cell_value(setting, value, say), say(setting.hint)]
    styles = [
        look.TEXT.but(size=_FONT_SIZE, bold=not setting.advanced),
        _cell_style(setting, say, value).but(align="left", fill=_ENTRY_FILL, bottom=look.LINE),
        look.TEXT.but(colour=look.MUTED, indent=1),
    ]
    return Row(values, styles, _SETTING_HEIGHT)


def _input_page(title: str, say: Language) -> Page:
    """Start an input sheet, whose first row stays in view and is printed on every page."""
    return Page(
        say(title),
        font=say.style("font"),
        frozen=(1, 0),
        gridlines=True,
        tab_colour=_TAB_COLOUR,
        repeated_rows=range(1),
    )


def _table_page(table: Table, records: Sequence[Record], say: Language) -> Page:
    """Lay out a table, with a row for each record."""
    records = [_without_empty_cells(record) for record in records]
    values_by_key = _distinct_values(records)
    columns = [*table.columns, *table.later_columns]
    page = _page_of_columns(table, columns, records, say)
    page.widths = [_column_format(column, values_by_key[column.key], say) for column in columns]
    if columns[-1].advanced:
        # Excel puts the + that opens a group over the column after it.
        page.widths.append(ColumnFormat(_GROUP_BUTTON_WIDTH))
    return page


def _page_of_columns(
    table: Table, columns: Sequence[Column], records: Sequence[Record], say: Language
) -> Page:
    """Lay out a table's header, hints and rows. Its widths are left to the caller."""
    page = _input_page(table.title, say)
    titles = []
    for index, column in enumerate(columns):
        is_own = column.key.startswith(OWN_KEY_PREFIX)
        titles.append(column.title if is_own else column.title_in(say))
        if column.hint:
            page.hints.append(_hint(column, Area(0, index, _LAST_ROW, index), say))
    header_styles = [_header_style(column, say) for column in columns]
    page.rows.append(Row(titles, header_styles, _TABLE_HEADER_HEIGHT))
    page.rows += _record_rows(columns, records, say)
    return page


def _activities_page(
    records: Sequence[Record], say: Language, own_titles: Sequence[str], has_bars: bool
) -> Page:
    """Lay out Activities: four columns, then the others in groups, with the planner's own last.

    With `has_bars`, it leaves room for those on a small screen.
    """
    records = [_without_empty_cells(record) for record in records]
    values_by_key = _distinct_values(records)
    ours = [*ACTIVITIES.columns, *_later_columns(ACTIVITIES, own_titles)]
    own = [_own_column(title, values_by_key[OWN_KEY_PREFIX + title]) for title in own_titles]
    groups = grouped(ours)
    if own and has_bars:
        groups.append(ColumnGroup(OWN_GROUP, own))
        own = []

    columns = [column for column in ours if column.key in ALWAYS_OPEN]
    widths = [_column_format(column, values_by_key[column.key], say) for column in columns]
    if has_bars:
        widths = _narrowed(widths)
    for group in groups:
        for column in group.columns:
            values = values_by_key[column.key]
            # In an arrow network the nodes are the links.
            is_open = bool(values) and (not has_bars or column.key in _NODE_KEYS)
            width = _column_format(column, values, say)
            widths.append(width._replace(hidden=not is_open, grouped=True))
        columns += [*group.columns, _group_name_column(group, say)]
        widths.append(ColumnFormat(_GROUP_NAME_WIDTH, _GROUP_NAME_BODY))
    columns += own
    widths += [_column_format(column, values_by_key[column.key], say) for column in own]

    page = _page_of_columns(ACTIVITIES, columns, records, say)
    page.widths = widths
    page.frozen = (1, _NAME_COLUMN + 1)  # they stay in view beside the bars and the groups
    page.rows[0].height = _ACTIVITIES_HEADER_HEIGHT
    return page


def _group_name_column(group: ColumnGroup, say: Language) -> Column:
    title = GROUP_PREFIX + say(group.title)
    return Column(_GROUP_NAME_KEY, title, hint=_GROUP_HINT)


def _narrowed(widths: Sequence[ColumnFormat]) -> list[ColumnFormat]:
    """Fit ID, Name, Duration and Predecessors into the room that the dates and bars leave."""
    id_format, name, duration, predecessors = widths
    id_width = min(id_format.characters, _WIDEST_ID_BESIDE_BARS)
    others = id_width + _DURATION_WIDTH_BESIDE_BARS + _PREDECESSORS_WIDTH_BESIDE_BARS
    return [
        id_format._replace(characters=id_width),
        name._replace(characters=_ROOM_BESIDE_BARS - others),
        duration._replace(characters=_DURATION_WIDTH_BESIDE_BARS),
        predecessors._replace(characters=_PREDECESSORS_WIDTH_BESIDE_BARS),
    ]


def _without_empty_cells(record: Record) -> Record:
    """Drop a record's empty cells, which are most of them."""
    return {key: value for key, value in record.items() if value is not None and value != ""}


def _distinct_values(records: Sequence[Record]) -> defaultdict[str, set[object]]:
    values_by_key: defaultdict[str, set[object]] = defaultdict(set)
    for record in records:
        for key, value in record.items():
            values_by_key[key].add(value)
    return values_by_key


def _later_columns(table: Table, own_titles: Sequence[str]) -> list[Column]:
    """List the table's later columns, except any whose title the planner's own use."""
    taken = {folded(title) for title in own_titles}
    columns = []
    for column in table.later_columns:
        if taken.isdisjoint(spellings(column.title, column.synonyms)):
            columns.append(column)
    return columns


def _own_column(title: str, values: Collection[object]) -> Column:
    """Declare a column of the planner's own, of the kind that its values show."""
    kind: Kind = "number"
    if any(isinstance(value, str) for value in values):
        kind = "text"
    elif any(isinstance(value, date) for value in values):
        kind = "date"
    title_width = look.text_width(title) + _TITLE_PADDING
    width = min(_WIDEST_OWN_TITLE, max(_NARROWEST_OWN_COLUMN, title_width))
    return Column(OWN_KEY_PREFIX + title, title, kind=kind, width=width)


def _column_format(column: Column, values: Collection[object], say: Language) -> ColumnFormat:
    """Widen a column to fit its values, and fold it away if it is advanced and has none."""
    width = column.width
    if column.kind == "date":
        has_times = any(isinstance(value, datetime) for value in values)
        number_format = say.dates.date_and_time if has_times else say.dates.date
        width = max(width, look.text_width(widest_date_text(number_format)) + _CELL_PADDING)
    else:
        longest = max((look.text_width(str(value or "")) for value in values), default=0)
        width = max(width, min(longest + _CELL_PADDING, _WIDEST_COLUMN))
    is_hidden = column.advanced and not values
    return ColumnFormat(width, _cell_style(column, say), is_hidden, grouped=column.advanced)


def _hint(column: Column, area: Area, say: Language) -> Hint:
    """Make the tip that a column's cells show, with the drop-down if they have one."""
    choices = [say(choice) for choice in column.choices]
    choices_range = ""
    if column.key == "calendar":
        choices_range = f"{quote_sheet_title(say(CALENDARS.title))}!{_CALENDAR_NAMES}"
    return Hint(area, column.title_in(say), say(column.hint), choices, choices_range)


def _record_rows(
    columns: Sequence[Column], records: Sequence[Record], say: Language
) -> Iterator[Row]:
    """Make a row of each record. Rows of one shape share their styles, which is faster to write."""
    indexes = {column.key: index for index, column in enumerate(columns)}
    styles_by_shape: dict[object, tuple[Style | None, ...]] = {}
    for record in records:
        values: list[Value] = [None] * len(columns)
        for key, value in record.items():
            if key in indexes:
                index = indexes[key]
                values[index] = _cell_value(columns[index], value, say)
        # All that the styles depend on: the filled columns, their types of value, and the indent.
        shape = (*record, *map(type, record.values()), record.get("depth"))
        if shape not in styles_by_shape:
            styles_by_shape[shape] = _row_styles(columns, values, record, say)
        yield Row(values, styles_by_shape[shape])


def _row_styles(
    columns: Sequence[Column], values: Sequence[Value], record: Record, say: Language
) -> tuple[Style | None, ...]:
    styles = [
        _cell_style(column, say, value) for column, value in zip(columns, values, strict=True)
    ]
    depth = int(str(record.get("depth", 0)))
    styles[_NAME_COLUMN] = styles[_NAME_COLUMN].but(indent=min(_DEEPEST_INDENT, depth))
    if record.get("is_heading"):
        return tuple(style.but(bold=True, fill=look.PALE) for style in styles)
    row_styles: list[Style | None] = list(styles)
    for index, value in enumerate(values):
        if value is None:  # an empty cell takes its column's style
            row_styles[index] = None
    return tuple(row_styles)


def _header_style(column: Column, say: Language) -> Style:
    if column.key == _GROUP_NAME_KEY:
        return _GROUP_NAME
    if _cell_style(column, say).align == "left":
        return look.HEADER_LEFT
    return look.HEADER


def _cell_style(column: Column, say: Language, value: object = None) -> Style:
    """Choose the style for a value in this column, or with no value for the column itself."""
    if isinstance(value, datetime):
        return Style(size=_FONT_SIZE, format=say.dates.date_and_time, align="center")
    is_day_number = isinstance(value, int | float)
    if isinstance(value, date) or (column.kind == "date" and not is_day_number):
        return Style(size=_FONT_SIZE, format=say.dates.date, align="center")
    if column.kind in ("id", "text") and not isinstance(value, float):
        return Style(size=_FONT_SIZE, format="@", align="left")
    number_format = "0%" if column.key == "probability" else "General"
    return Style(size=_FONT_SIZE, format=number_format, align="center")


def _cell_value(column: Column, value: object, say: Language) -> Value:
    """Turn a value of the plan into what its cell holds, with a choice in the user's language."""
    if isinstance(value, str):
        text = say(value) if column.choices else value
        return text or None
    if value is True:
        return say("yes")
    if value is False:
        return say("no")
    if value is None or isinstance(value, int | float | date):
        return value
    return str(value)
