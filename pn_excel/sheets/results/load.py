"""The Load sheet: a histogram of each resource, and the work behind each overload.

The histograms are drawn in cells, on the bar chart's time scale.
"""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cache

from pn_excel.engine.results.schedule import Load, Overload, Schedule, last_day
from pn_excel.sheets import look
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import Border, ColumnFormat, Page, Row, Style
from pn_excel.sheets.results.bars import add_time_header, timeline_for
from pn_excel.sheets.results.periods import round_steps
from pn_excel.sheets.results.positions import position_of_moment
from pn_excel.sheets.results.report import (
    ROW_HEIGHT,
    Report,
    add_count_of_unlisted,
    add_prose,
    add_section,
    finish_page,
)
from pn_excel.sheets.results.timeline import Timeline

_RESOURCE_WIDTH = 26
_UNITS_WIDTH = 7
_LEFT_WIDTHS = (_RESOURCE_WIDTH, _UNITS_WIDTH)
_HEADING_HEIGHT = 28
_GAP_UNDER_HEADING = 5
_HISTOGRAM_HEIGHT = 84
_LEAST_LEVEL_HEIGHT = 12
_MOST_LEVEL_HEIGHT = 28

_MOST_HISTOGRAMS = 40
_MOST_OVERLOADS = 200
_MOST_LEVELS = 12  # rows in one histogram
_MOST_LEVELS_ALL_LABELLED = 6
_HIGHEST_LIMIT_DRAWN = 3  # times the peak
_FRACTIONAL_STEPS = (0.1, 0.2, 0.5)  # units per level
_HALF_A_DAY = 0.5
_TOLERANCE = 1e-9

_LIMIT_LINE = ("medium", look.CRITICAL)
_LATE_LINE = ("medium", look.NAVY)
_BASE_LINE = ("thin", look.MUTED)
_LABEL = Style(size=9, colour=look.MUTED, align="right", vertical="top")


def load_page(report: Report, schedule: Schedule) -> Page:
    """Make the Load sheet, with the overloaded resources first."""
    say = report.say
    timeline = timeline_for(report, schedule.activities, floats=True)
    loads = [load for load in schedule.loads if load.early]  # those with work left to do
    loads.sort(key=lambda load: not load.overloads)

    page = report.new_page("load", say("Load"), _LEFT_WIDTHS)
    page.widths += [ColumnFormat(timeline.characters)] * len(timeline.starts)
    explanation = say(
        "Each bar is the peak need on the early dates, and is red where that exceeds the "
        "limit. The dark line is the peak need on the late dates. The red line is the "
        "limit."
    )
    add_prose(page, explanation)
    _add_header(page, say, timeline)
    for load in loads[:_MOST_HISTOGRAMS]:
        page.rows.append(Row([_heading(say, load)], [look.SECTION], _HEADING_HEIGHT))
        page.rows.append(Row(height=_GAP_UNDER_HEADING))
        page.rows += _Histogram(schedule, timeline, load).rows()
    add_count_of_unlisted(page, say, len(loads), _MOST_HISTOGRAMS)
    _add_overloads(page, say, schedule, loads)
    return finish_page(page)


def _add_header(page: Page, say: Language, timeline: Timeline) -> None:
    top = len(page.rows)
    left = len(_LEFT_WIDTHS)
    page.rows.append(Row([], [look.HEADER] * left, ROW_HEIGHT))
    page.rows.append(Row([say("Resource"), say("Units")], [look.HEADER_LEFT] * left, ROW_HEIGHT))
    add_time_header(page, top, left, timeline)
    page.frozen = (len(page.rows), 0)
    page.repeated_rows = range(len(page.rows))


def _heading(say: Language, load: Load) -> str:
    peak = say("peak {units}", units=float(load.peak))
    limits = sorted({units for _, units in load.limits if 0 < units < math.inf})
    limit = say("limit {units}", units=limits) if limits else say("no limit")
    facts = [peak, limit]
    if load.resource.calendar:
        facts.append(say("calendar {name}", name=load.resource.calendar))
    return f"{load.resource.name}:  {', '.join(facts)}"


class _Histogram:
    """The load of one resource. Each row of cells is a level, counted from 1 at the bottom."""

    def __init__(self, schedule: Schedule, timeline: Timeline, load: Load) -> None:
        self._schedule = schedule
        self._timeline = timeline
        # Each of these four has an entry for each column. `_overloaded` holds 1 or 0.
        self._early = self._peaks(load.early)
        self._late = self._peaks(load.late)
        self._overloaded = self._peaks((over.start, over.finish, 1) for over in load.overloads)
        self._limits = self._limits_by_column(load)

        peaks = self._early + self._late
        peak = max(peaks) or 1
        limits_drawn = [limit for limit in self._limits if limit <= _HIGHEST_LIMIT_DRAWN * peak]
        highest = max([peak, *limits_drawn])
        is_whole = all(units % 1 == 0 for units in peaks)
        self._units_per_level = _units_per_level(highest, is_whole)
        self._level_count = math.ceil(highest / self._units_per_level - _TOLERANCE)

    def _peaks(self, stretches: Iterable[tuple[int, int, float]]) -> list[float]:
        """Find the most units in each column, from stretches between two moments."""
        timeline = self._timeline
        peaks = [0.0] * len(timeline.starts)
        for start, finish, units in stretches:
            first = timeline.start_column(position_of_moment(start, self._schedule))
            last = timeline.finish_column(position_of_moment(finish, self._schedule))
            for column in range(first, last + 1):
                peaks[column] = max(peaks[column], units)
        return peaks

    def _limits_by_column(self, load: Load) -> list[float]:
        """Find the limit that holds half a day into each column."""
        (_, first_limit), *later_limits = load.limits
        changes = [(-math.inf, first_limit)]
        for moment, units in later_limits:
            changes.append((position_of_moment(moment, self._schedule), units))
        limits = []
        for start in self._timeline.starts:
            in_force = (units for since, units in reversed(changes) if since <= start + _HALF_A_DAY)
            limits.append(next(in_force))
        return limits

    def rows(self) -> list[Row]:
        """Draw the levels from the top down. Where they are many, every other has a label."""
        count = self._level_count
        height = max(_LEAST_LEVEL_HEIGHT, min(_MOST_LEVEL_HEIGHT, _HISTOGRAM_HEIGHT / count))
        rows = []
        for level in range(count, 0, -1):
            is_labelled = count <= _MOST_LEVELS_ALL_LABELLED or (count - level) % 2 == 0
            label = level * self._units_per_level if is_labelled else None
            styles = [self._style(column, level) for column in range(len(self._early))]
            rows.append(Row([None, label], [None, _LABEL, *styles], height))
        return rows

    def _level_of(self, units: float) -> float:
        if units == math.inf:
            return units
        return math.ceil(units / self._units_per_level - _TOLERANCE)

    def _style(self, column: int, level: int) -> Style | None:
        early_level = self._level_of(self._early[column])
        limit_level = self._level_of(self._limits[column])

        fill = None
        if level <= early_level:
            # The top of an overloaded bar is red even where it shares a level with the limit.
            is_excess = self._overloaded[column] and (level > limit_level or level == early_level)
            fill = look.CRITICAL if is_excess else look.WORK

        top = None
        if level == limit_level:
            top = _LIMIT_LINE
        elif level == self._level_of(self._late[column]):
            top = _LATE_LINE

        bottom = None
        if level == 1:
            bottom = _LIMIT_LINE if limit_level == 0 else _BASE_LINE
        return _cell_style(fill, top, bottom)


def _units_per_level(highest: float, is_whole: bool) -> float:
    """Choose the smallest round step that needs few enough levels. Whole units get whole steps."""
    steps = [float(step) for step in round_steps()]
    if not is_whole:
        steps = [*_FRACTIONAL_STEPS, *steps]
    return next(step for step in steps if highest / step <= _MOST_LEVELS)


@cache
def _cell_style(fill: str | None, top: Border | None, bottom: Border | None) -> Style | None:
    if fill or top or bottom:
        return Style(fill=fill, top=top, bottom=bottom)
    return None


def _add_overloads(page: Page, say: Language, schedule: Schedule, loads: Sequence[Load]) -> None:
    overloads = []
    for load in loads:
        overloads += [(load.resource.name, overload) for overload in load.overloads]
    add_section(page, say("Overloads"))
    if not overloads:
        add_prose(page, say("There are none."))
        return
    for resource, overload in overloads[:_MOST_OVERLOADS]:
        add_prose(page, _overload_line(say, schedule, resource, overload), look.PROSE)
    add_count_of_unlisted(page, say, len(overloads), _MOST_OVERLOADS)


def _overload_line(say: Language, schedule: Schedule, resource: str, overload: Overload) -> str:
    start = schedule.date_or_day_number(overload.start)
    finish = schedule.date_or_day_number(overload.finish)
    first = start.date() if isinstance(start, datetime) else start
    last = last_day(finish) if isinstance(finish, datetime) else finish
    values = {
        "resource": resource,
        "first": first,
        "last": last,
        "need": float(overload.units),
        "subjects": [schedule[activity_id].activity.label for activity_id in overload.activities],
    }
    if overload.is_day_off:
        return say(
            "{resource}, {first} to {last}: {need} needed on its days off. {subjects}", **values
        )
    return say(
        "{resource}, {first} to {last}: {need} needed, {limit} available. {subjects}",
        limit=float(overload.limit),
        **values,
    )
