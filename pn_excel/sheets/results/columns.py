"""The columns beside the bar chart: ours, the planner's own, and which of them show.

Widths are in characters. The value of each column is taken from a line of the outline.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property, partial
from operator import attrgetter

from pn_excel.cells.text import folded
from pn_excel.engine.results.outline import OutlineRow, WbsPath, outline_rows
from pn_excel.engine.results.schedule import Schedule, ScheduledActivity
from pn_excel.engine.updates.work_done import as_percent
from pn_excel.plan import NOWHERE, Problem, Span
from pn_excel.sheets import look
from pn_excel.sheets.date_styles import AUTO
from pn_excel.sheets.language import Text
from pn_excel.sheets.options import SortOrder, sort_orders_in, titles_in
from pn_excel.sheets.page import Value
from pn_excel.sheets.reading.choices import spellings
from pn_excel.sheets.reading.own_columns import is_same_title
from pn_excel.sheets.results.colouring import Colouring, colouring_by
from pn_excel.sheets.results.driven_by import driven_by
from pn_excel.sheets.results.report import DAYS, Field, Report, fit_width, rounded, rounded_days
from pn_excel.sheets.results.sorting import SortKey, sorted_within

# Our columns by their English title, and the planner's own by theirs after OWN_PREFIX.
Fields = dict[str, Field]
OWN_PREFIX = "own "

# The columns whose date is an actual one, and is marked with an A, by the status of the row.
ACTUAL_DATE_KEYS = {
    "not started": (),
    "in progress": ("Early start",),
    "complete": ("Early start", "Early finish"),
}

_DRIVEN_BY = Text("Driven by")
_ALWAYS_SHOWN = ("ID", "Name")
_USUALLY_SHOWN = (
    *_ALWAYS_SHOWN,
    "Duration",
    "Early start",
    "Early finish",
    "Total float",
    "Free float",
    "Percent complete",
)
# The title of each column of float, by the attribute that it shows.
_FLOAT_TITLES = {
    "total_float": Text("Total float"),
    "free_float": Text("Free float"),
    "start_float": Text("Start float"),
    "finish_float": Text("Finish float"),
}
# Only some plans have these, so it is no mistake to ask for one that is not there.
_OPTIONAL = (
    "Late start",
    "Late finish",
    *_FLOAT_TITLES.values(),
    "Status",
    "Remaining",
    "Baseline start",
    "Baseline finish",
    "Start variance",
    "Finish variance",
    "Percent complete",
)

INDENT_WIDTH = 1.3  # for each level of the outline
_TABLE_WIDTH = 93  # so that the bars begin within 700 pixels of the window's edge
_DATES_SHOWN = 2  # the early start and finish
_MOST_ROOM_FOR_NAMES = 48
_LEAST_NAME_WIDTH = 12
_LEAST_ROOM_FOR_NAMES = 18
_HEADING_EXTRA_WIDTH = 2
_DURATION_WIDTH = 8.5
_INTERRUPTION_WIDTH = 12
_CRITICAL_WIDTH = 9
_DRIVER_WIDTH = 22
_STATUS_WIDTH = 11
_REMAINING_WIDTH = 11
_VARIANCE_WIDTH = 9
_PERCENT_WIDTH = 9
_LEAST_FLOAT_WIDTH = 6
_MOST_FLOAT_WIDTH = 10
_MOST_VALUES_MEASURED = 2000


class Columns:
    """The columns of the Schedule sheet, as the settings ask for them.

    `fields` has every column that the sheet holds, and `shown` the keys of those that are not
    folded away. `groups` are the columns to group by. `unknown` has a warning for each title in
    the settings that names no column. `lines` gives the rows in the order of Sort by, and
    `colouring` the colours of Colour by.
    """

    def __init__(self, report: Report, floats: bool = True) -> None:
        self._report = report
        # Our columns. Each `_look_up` adds the planner's own that its setting names.
        self.fields = _built_in_fields(report, floats)
        if _asks_for_drivers(report):
            self.fields[_DRIVEN_BY] = _driver_field(report)
        self.unknown: list[Problem] = []
        self.shown = self._shown_keys()
        self.groups = [self.fields[key] for key in self._look_up("group_by")]
        # The titles that were found, by the key of the setting that arranges the rows by them.
        self.used_titles: dict[str, list[str]] = {
            "group_by": [group.title for group in self.groups],
            "colour_by": [],
            "sort_by": [],
        }
        self._colour_field = self._field_for("colour_by", report.options.colour_by)
        sort_keys = map(self._sort_key, sort_orders_in(report.options.sort_by))
        self._sort_keys = [key for key in sort_keys if key]
        if report.is_for_client:
            self.fields = {key: self.fields[key] for key in self.shown}
        else:
            self._look_up("client_columns", adds_own=False)  # only to find its mistakes

    def _shown_keys(self) -> list[str]:
        is_for_client = self._report.is_for_client
        setting = "client_columns" if is_for_client else "show_columns"
        asked = self._look_up(setting)
        wanted = {*_ALWAYS_SHOWN, *asked}
        # A list that names only the planner's own columns adds them to the usual ones.
        if is_for_client or all(key.startswith(OWN_PREFIX) for key in asked):
            wanted.update(_USUALLY_SHOWN)
            if self._shows_interruption():
                wanted.add("Interruption")
        return [key for key in self.fields if key in wanted]

    def _shows_interruption(self) -> bool:
        """Whether work pauses in a job that has not begun.

        A job under way has no room for the column. Its bars show the pauses.
        """
        schedule = self._report.schedule
        if not schedule or schedule.has_progress:
            return False
        return any(activity.interruption for activity in schedule.activities)

    def _look_up(self, setting: str, adds_own: bool = True) -> list[str]:
        """Find the keys of the columns that a setting lists, and note each title that is unknown.

        The planner's own columns are added to `fields`, or without `adds_own` passed over.
        """
        report = self._report
        keys = []
        for title in titles_in(getattr(report.options, setting)):
            key = _key_named(title, self.fields)
            own_title = _own_title_named(title, report)
            if key:
                keys.append(key)
            elif own_title and adds_own:
                self.fields.setdefault(OWN_PREFIX + own_title, own_field(report, own_title))
                keys.append(OWN_PREFIX + own_title)
            elif not own_title and not _key_named(title, _OPTIONAL):
                place = report.plan.places.get(setting, NOWHERE)
                self.unknown.append(Problem("no_column_to_show", place, {"text": title}, "warning"))
        return keys

    def _sort_key(self, order: SortOrder) -> SortKey | None:
        """Find the column of one item of Sort by. A header that is spelled just so comes first."""
        own_titles = [title.casefold() for title in self._report.own_titles]
        if order.text.casefold() in own_titles:
            order = SortOrder(order.text, order.text, is_descending=False)
        field = self._field_for("sort_by", order.title)
        if field is None:
            return None
        is_group = any(group.title == field.title for group in self.groups)
        return SortKey(field, order.is_descending, is_group)

    def _field_for(self, setting: str, title: str) -> Field | None:
        """Find a column to colour or sort by, which need not be on the sheet. Warn if none is."""
        if not title:
            return None
        report = self._report
        field = _field_to_compare(report, self.fields, title, is_for_colour=setting == "colour_by")
        if field:
            self.used_titles[setting].append(field.title)
        elif not _key_named(title, _OPTIONAL):
            ours = [self.fields[key].title for key in self.fields if not key.startswith(OWN_PREFIX)]
            choices = dict.fromkeys([*report.input_titles, *ours, report.say(_DRIVEN_BY)])
            values = {"text": title, "choices": ", ".join(choices)}
            place = report.plan.places.get(setting, NOWHERE)
            self.unknown.append(Problem("no_column_to_arrange_by", place, values, "warning"))
        return field

    @cached_property
    def colouring(self) -> Colouring | None:
        """The colours of the bars, or None for the usual ones."""
        if self._colour_field is None:
            return None
        return colouring_by(self._report, self._colour_field)

    def lines(
        self, schedule: Schedule, headings: Callable[[ScheduledActivity], WbsPath] | None = None
    ) -> list[OutlineRow]:
        """Put the activities in order under their groups, or else `headings`, or else the WBS."""
        path_of = self.group_path if self.groups else headings
        if self._sort_keys:
            activities = sorted_within(
                schedule.activities, self._sort_keys, path_of or attrgetter("activity.wbs")
            )
            schedule = replace(schedule, activities=activities)
        return outline_rows(schedule, path_of)

    def fit_names(self, lines: Sequence[OutlineRow]) -> None:
        """Give the names what room the usual columns leave. They wrap if that is too little.

        If more than a third of them would wrap, the table grows.
        """
        usual = {*_USUALLY_SHOWN, "Interruption"} - {"Name"}
        taken = sum(self.fields[key].width for key in self.shown if key in usual)
        indented_names = []
        for line in lines:
            indent = line.depth * INDENT_WIDTH
            if line.members:
                indent += _HEADING_EXTRA_WIDTH
            indented_names.append(" " * round(indent) + line.title)
        # A wider date style widens the table, and takes no room from the names.
        extra_per_date = self._report.time_width - self._report.with_date_format(AUTO).time_width
        taken -= _DATES_SHOWN * extra_per_date
        room = max(_LEAST_ROOM_FOR_NAMES, _TABLE_WIDTH - taken)
        room = max(room, _room_for_most(indented_names))
        width = fit_width(indented_names, least=_LEAST_NAME_WIDTH, most=room)
        self.fields["Name"] = self.fields["Name"]._replace(width=width)

    def group_path(self, activity: ScheduledActivity) -> tuple[str, ...]:
        """Name the groups that an activity falls in, outermost first."""
        line = OutlineRow(activity)
        return tuple(self._group_name(field.title, field.value(line)) for field in self.groups)

    def _group_name(self, title: str, value: Value) -> str:
        """Name a group. Steel speaks for itself, but yes or 3 needs its column's title."""
        say = self._report.say
        if value in (None, ""):
            return say("No {title}", title=title)
        text = say.format_field(value, "").strip()
        if isinstance(value, str) and value not in (say("yes"), say("no")):
            return text
        return f"{title}: {text}"


def withheld_settings(report: Report, client: Report, floats: bool) -> list[Problem]:
    """Note each column that the planner's pages are arranged by, and the client's are not."""
    options = report.options
    if not (options.group_by or options.colour_by or options.sort_by):
        return []
    used_for_client = Columns(client, floats).used_titles
    notes = []
    for setting, titles in Columns(report).used_titles.items():
        place = report.plan.places.get(setting, NOWHERE)
        for title in titles:
            if title not in used_for_client[setting]:
                notes.append(Problem("column_withheld", place, {"title": title}, "note"))
    return notes


def _field_to_compare(
    report: Report, fields: Fields, title: str, is_for_colour: bool
) -> Field | None:
    """Find a column among `fields`, or else on Activities, with values that can be compared."""
    say = report.say
    key = _key_named(title, fields)
    if key == "Duration":  # its cell is a text for elapsed days
        return fields[key]._replace(value=lambda line: rounded(line.item.duration))
    if key == "Status":  # its cell is empty for work that has not started
        status = fields[key].value
        return fields[key]._replace(value=lambda line: status(line) or say("not started"))
    if key:
        return fields[key]
    own_title = _own_title_named(title, report)
    if names_column(title, "WBS") and (is_for_colour or not own_title):
        return _top_heading_field(report)
    if own_title:
        return own_field(report, own_title)._replace(value=partial(_own_cell, own_title))
    # What drives a date may be a constraint or a resource, which the client is not shown unasked.
    if names_column(title, _DRIVEN_BY) and not report.is_for_client:
        return _driver_field(report)
    return None


def _own_cell(title: str, line: OutlineRow) -> Value:
    own_cells = line.item.activity.own_cells or {}
    return own_cells.get(title)


def _top_heading_field(report: Report) -> Field:
    """Make a column of the outermost heading over each activity, below any that holds them all."""
    names = {heading.wbs: heading.name for heading in report.plan.headings}
    paths = {activity.wbs for activity in report.plan.activities}
    depth = 1
    while len({path[:depth] for path in paths}) == 1 < len(paths):
        depth += 1

    def cell(line: OutlineRow) -> Value:
        path = line.item.activity.wbs[:depth]
        if not path:
            return None
        return names.get(path) or path[-1]

    return Field(report.say("WBS"), _LEAST_NAME_WIDTH, look.TEXT, cell)


def names_column(title: str, key: str) -> bool:
    """Whether a title that the planner typed, in any language, names the column with this key."""
    other_spelling = "% complete" if key == "Percent complete" else ""
    return folded(title) in spellings(key, other_spelling)


def _key_named(title: str, keys: Iterable[str]) -> str | None:
    return next((key for key in keys if names_column(title, key)), None)


def _own_title_named(title: str, report: Report) -> str | None:
    return next((header for header in report.own_titles if is_same_title(header, title)), None)


def own_field(report: Report, title: str) -> Field:
    """Make a column that repeats one of the planner's own. Dates among other values become text."""
    say = report.say
    values = []
    for activity in report.plan.activities:
        if activity.own_cells and title in activity.own_cells:
            values.append(activity.own_cells[title])
    are_dates = bool(values) and all(isinstance(value, date) for value in values)
    texts = [say.format_field(value, "") for value in values[:_MOST_VALUES_MEASURED]]
    style = DAYS.but(format=say.dates.date) if are_dates else look.PROSE

    def cell(line: OutlineRow) -> Value:
        own_cells = line.item.activity.own_cells or {}
        value = own_cells.get(title)
        if isinstance(value, date) and not are_dates:
            return say.format_field(value, "")
        return value

    return Field(title, fit_width([title, *texts], least=8, most=28), style, cell)


def _built_in_fields(report: Report, floats: bool) -> Fields:
    """Make our columns, in the order that planners' formulas rely on. A new one goes last."""
    say = report.say
    plan = report.plan
    has_progress = report.schedule is not None and report.schedule.has_progress
    project_calendar_names = ("", plan.project_calendar.name)

    fields = _basic_fields(report)
    if floats:
        fields |= _float_fields(report)
    fields |= _interruption_and_critical_fields(report)
    if any(activity.calendar not in project_calendar_names for activity in plan.activities):
        width = fit_width((activity.calendar for activity in plan.activities), least=10, most=22)
        calendar = attrgetter("item.activity.calendar")
        fields["Calendar"] = Field(say("Calendar"), width, look.TEXT, calendar)
    if has_progress:
        fields |= _progress_fields(report)
    if plan.baseline:
        fields |= _baseline_fields(report)
    if report.shows_work_done:
        style = DAYS.but(format='0"%";;')  # zero shows as an empty cell
        fields["Percent complete"] = Field(
            say("Percent complete"), _PERCENT_WIDTH, style, partial(percent_complete_of, report)
        )
    return fields


def _asks_for_drivers(report: Report) -> bool:
    """Whether a setting names Driven by, and means no column of the planner's own by that."""
    options = report.options
    settings = [options.show_columns, options.client_columns, options.group_by]
    titles = [title for title in titles_in(",".join(settings)) if names_column(title, _DRIVEN_BY)]
    return bool(titles) and not any(_own_title_named(title, report) for title in titles)


def _driver_field(report: Report) -> Field:
    def cell(line: OutlineRow) -> Value:
        assert report.schedule is not None
        return driven_by(report.schedule, line, report.say)

    return Field(report.say(_DRIVEN_BY), _DRIVER_WIDTH, look.PROSE, cell)


def percent_complete_of(report: Report, line: OutlineRow) -> int:
    """How much of an activity is done, or of all the work under a heading, in percent."""
    share = report.work_done.share_of(line.members or [line.item])
    return round(as_percent(share, decimals=0))


def _basic_fields(report: Report) -> Fields:
    say = report.say
    id_width = fit_width((activity.id for activity in report.plan.activities), least=5, most=20)

    def early_start(line: OutlineRow) -> Value:
        return report.early_start(line.item)

    def early_finish(line: OutlineRow) -> Value:
        return report.early_finish(line.item)

    return {
        "ID": Field(say("ID"), id_width, look.TEXT, attrgetter("item.activity.id")),
        "Name": Field(say("Name"), _LEAST_NAME_WIDTH, look.TEXT, attrgetter("title")),
        "Duration": Field(say("Duration"), _DURATION_WIDTH, DAYS, _duration),
        "Early start": report.time_field(say("Early start"), early_start),
        "Early finish": report.time_field(say("Early finish"), early_finish),
    }


def _duration(line: OutlineRow) -> Value:
    """Working days are a number. Elapsed days keep their unit, so that the two are not confused."""
    entered = line.item.activity.duration
    if isinstance(entered, Span) and entered.elapsed:
        return str(entered)
    return rounded(line.item.duration)


def _float_fields(report: Report) -> Fields:
    say = report.say

    def late_start(line: OutlineRow) -> Value:
        return report.start_value(line.item.ls, line.item.late_start)

    def late_finish(line: OutlineRow) -> Value:
        return report.finish_value(line.item.lf, line.item.late_finish, line.item.late_start)

    fields = {
        "Late start": report.time_field(say("Late start"), late_start),
        "Late finish": report.time_field(say("Late finish"), late_finish),
    }
    for attribute, key in _FLOAT_TITLES.items():
        fields[key] = _float_field(say(key), attribute)
    return fields


def _float_field(title: str, attribute: str) -> Field:
    width_on_two_lines = look.text_width(title) / 2 + 0.5
    width = max(_LEAST_FLOAT_WIDTH, min(_MOST_FLOAT_WIDTH, width_on_two_lines))
    return Field(title, width, DAYS, rounded_days(f"item.{attribute}"))


def _days_of_work(attribute: str) -> Callable[[OutlineRow], Value]:
    """Make a getter for some days of an activity. A heading's cell stays empty."""
    days = attrgetter(f"item.{attribute}")

    def cell(line: OutlineRow) -> Value:
        if line.members:
            return None
        return rounded(days(line))

    return cell


def _interruption_and_critical_fields(report: Report) -> Fields:
    say = report.say
    answers = {True: say("yes"), False: say("no")}

    def critical(line: OutlineRow) -> Value:
        if line.members:
            return None
        return answers[line.item.critical]

    interruption = _days_of_work("interruption")
    return {
        "Interruption": Field(say("Interruption"), _INTERRUPTION_WIDTH, DAYS, interruption),
        "Critical": Field(say("Critical"), _CRITICAL_WIDTH, DAYS, critical),
    }


def _progress_fields(report: Report) -> Fields:
    say = report.say
    statuses = {"not started": None, "in progress": say("in progress"), "complete": say("complete")}
    return {
        "Status": Field(
            say("Status"), _STATUS_WIDTH, DAYS, lambda line: statuses[line.item.status]
        ),
        "Remaining": Field(say("Remaining"), _REMAINING_WIDTH, DAYS, _days_of_work("remaining")),
    }


def _baseline_fields(report: Report) -> Fields:
    """Make the baseline's columns, which are empty for work that was added since."""
    say = report.say

    def start(line: OutlineRow) -> Value:
        baseline = line.item.baseline
        if baseline is None:
            return None
        return report.start_value(baseline.es, baseline.start)

    def finish(line: OutlineRow) -> Value:
        baseline = line.item.baseline
        if baseline is None:
            return None
        return report.finish_value(baseline.ef, baseline.finish, baseline.start)

    return {
        "Baseline start": report.time_field(say("Baseline start"), start),
        "Baseline finish": report.time_field(say("Baseline finish"), finish),
        "Start variance": _variance_field(say("Start variance"), "start_variance"),
        "Finish variance": _variance_field(say("Finish variance"), "finish_variance"),
    }


def _variance_field(title: str, attribute: str) -> Field:
    days = attrgetter(f"item.baseline.{attribute}")

    def cell(line: OutlineRow) -> Value:
        if line.item.baseline is None:
            return None
        return rounded(days(line))

    return Field(title, _VARIANCE_WIDTH, DAYS, cell)


def _room_for_most(names: Sequence[str]) -> float:
    """The width in which two thirds of these names fit on one line, up to a limit."""
    widths = sorted(map(look.text_width, names))
    if not widths:
        return 0
    return min(_MOST_ROOM_FOR_NAMES, widths[len(widths) * 2 // 3])
