"""The frame and the grid of a time-location chart, and the labels of its two axes."""

import math
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from pn_excel.plan.locations import Extent, Route
from pn_excel.sheets import look
from pn_excel.sheets.figure_chart import Lettering, Pen
from pn_excel.sheets.flowline.figure import (
    Figure,
    Label,
    Labels,
    Lines,
    Path,
    Plot,
    Rectangle,
    text_length,
)
from pn_excel.sheets.language import Language
from pn_excel.sheets.results.periods import Mark, periods, round_steps
from pn_excel.sheets.results.report import Report

_TEXT_SIZE = 8
_LONGEST_NAME = 24  # characters
_TIER = 14  # the height of one row of labels
_GAP = 3  # between a label and the frame
_LABEL_SPACING = 8  # between two labels in a row
_LINE_SPACING = 10  # between two labels in a column, from middle to middle
_LEAST_GRID_SPACING = 9
_ROOM_FOR_DATES = 62  # at the left, where time runs down
_SIDE_ROOM = 26  # for the half of a label that stands out past a corner
_ROOM_FOR_A_DATE = 52
_ROOM_FOR_A_DAY_NUMBER = 30
_LEAST_TIME_SPACING_DOWN = 17
_LEAST_CHAINAGE_SPACING = 58

_FRAME = Pen("7B8794", 0.75)
_GRID = Pen("DDE2E8", 0.5)
_BOUNDARY = Pen("BCC5CF", 0.5)
_SCALE = Lettering(look.MUTED, _TEXT_SIZE)
_NAMES = Lettering(look.NAVY, _TEXT_SIZE, is_bold=True)


class _DateStep(NamedTuple):
    """One way to mark dates: at the start of every `every`th period of a kind."""

    kind: str
    every: int
    days: int  # from one mark to the next, at least


_DATE_STEPS = (
    _DateStep("day", 1, 1),
    _DateStep("week", 1, 7),
    _DateStep("week", 2, 14),
    _DateStep("month", 1, 28),
    _DateStep("month", 2, 59),
    _DateStep("month", 3, 89),
    _DateStep("month", 6, 181),
    _DateStep("year", 1, 365),
    _DateStep("year", 5, 1826),
    _DateStep("year", 50, 18262),
)


def frame_within(width: float, height: float, route: Route) -> Rectangle:
    """Place the frame so as to leave room for the labels around it."""
    if route.is_measured:
        name_tiers = len({location.is_point for location in route.locations})
        top = (1 + name_tiers) * _TIER + _GAP
        return Rectangle(_ROOM_FOR_DATES, top, width - _SIDE_ROOM, height - _TIER - 2 * _GAP)
    longest = max(text_length(_shown(location.name), _TEXT_SIZE) for location in route.locations)
    left = max(_SIDE_ROOM, longest + 4 * _GAP)
    return Rectangle(left, _TIER + _GAP, width - _SIDE_ROOM, height - 2 * _TIER - _GAP)


def locations_with_room(frame: Rectangle, route: Route) -> int:
    """Count how many locations one chart can show with all their names."""
    if not route.is_measured:
        return int(frame.height // (_LINE_SPACING + _GAP))
    longest = max(
        (text_length(_shown(location.name), _TEXT_SIZE) for location in route.locations), default=0
    )
    return int(frame.width // (longest + _LABEL_SPACING))


def draw_axes(figure: Figure, route: Route, report: Report) -> None:
    """Add the grid, the frame and the labels around it."""
    _draw_time_axis(figure, report)
    if route.is_measured:
        _draw_chainages(figure, route, report.say)
        _draw_names_across(figure, route, report.say)
    else:
        _draw_names_upwards(figure, route, report.say)
    figure.under.append(Lines(report.say("Frame"), _FRAME, [figure.plot.frame.outline]))


def _shown(name: str) -> str:
    return look.shorten_to_fit(name, _LONGEST_NAME)


def _draw_time_axis(figure: Figure, report: Report) -> None:
    plot = figure.plot
    frame = plot.frame
    say = report.say
    spacing = _ROOM_FOR_A_DATE if report.is_dated else _ROOM_FOR_A_DAY_NUMBER
    if plot.is_time_down:
        spacing = _LEAST_TIME_SPACING_DOWN
    least_days = spacing / plot.points_per_day
    if report.is_dated:
        marks = _date_marks(plot.times, least_days, say)
    else:
        marks = _day_number_marks(plot.times, least_days)

    grid = [plot.line_at_time(mark.position) for mark in marks]
    labels = []
    for mark, ((x, y), _) in zip(marks, grid, strict=True):
        point = (frame.left - _GAP, y) if plot.is_time_down else (x, frame.bottom + _TIER / 2 + 1)
        labels.append(Label(point, mark.label))
    if not report.is_dated:
        labels.append(_title_of_day_numbers(plot, say))
    lettering = _SCALE._replace(side="left") if plot.is_time_down else _SCALE
    figure.under.append(Lines(say("Time scale"), _GRID, grid))
    figure.labels.append(Labels(say("Time scale"), lettering, labels))


def _title_of_day_numbers(plot: Plot, say: Language) -> Label:
    frame = plot.frame
    if plot.is_time_down:
        return Label((frame.left - _SIDE_ROOM, frame.top - _TIER), say("Day"))
    x, _ = frame.centre
    return Label((x, frame.bottom + 1.5 * _TIER), say("Working days from the start"))


def _day_number_marks(times: Extent, least_days: float) -> list[Mark]:
    step = next(step for step in round_steps() if step >= least_days)
    return [Mark(day, f"{day:.0f}") for day in _multiples(step, times)]


def _date_marks(times: Extent, least_days: float, say: Language) -> list[Mark]:
    """Mark the days, Mondays, months or years that have room."""
    step = next((step for step in _DATE_STEPS if step.days >= least_days), _DATE_STEPS[-1])
    marks = []
    for position, label in periods(times.low, times.high, step.kind, say):
        if not times.low <= position <= min(times.high, date.max.toordinal()):
            continue
        day = date.fromordinal(int(position))
        number = {"week": day.toordinal() // 7, "month": day.month - 1, "year": day.year}
        if number.get(step.kind, 0) % step.every == 0:
            marks.append(Mark(position, say.short_date(day) if step.kind == "day" else label))
    return marks


def _multiples(step: float, extent: Extent) -> list[float]:
    first = math.ceil(extent.low / step)
    return [step * count for count in range(first, math.floor(extent.high / step) + 1)]


def _draw_chainages(figure: Figure, route: Route, say: Language) -> None:
    """Write round chainages above and below the frame. Stations are marked at whole stations."""
    plot = figure.plot
    frame = plot.frame
    least = _LEAST_CHAINAGE_SPACING / plot.points_per_unit
    unit = route.notation.pitch if route.notation.prefix else None
    unit = unit or 1
    step = unit * next((step for step in round_steps() if step * unit >= least), least / unit)
    marks: list[Path] = []
    labels = []
    for chainage in _multiples(step, plot.places):
        x, _ = plot.point(plot.times.low, chainage)
        text = route.notation.text(chainage)
        labels.append(Label((x, frame.top - _TIER / 2 - 1), text))
        labels.append(Label((x, frame.bottom + _TIER / 2 + 1), text))
        if route.locations:  # their boundaries make the grid
            marks.append([(x, frame.top - _GAP), (x, frame.top)])
            marks.append([(x, frame.bottom), (x, frame.bottom + _GAP)])
        else:
            marks.append(plot.line_at_place(chainage))
    figure.under.append(Lines(say("Chainage"), _FRAME if route.locations else _GRID, marks))
    figure.labels.append(Labels(say("Chainage"), _SCALE, labels))


def _indexes_in_view(plot: Plot, route: Route) -> list[int]:
    """List the locations whose middles are on the plot, from the low end of the axis."""
    extents = route.extents
    places = plot.places
    indexes = range(len(extents))
    in_view = [index for index in indexes if places.low <= extents[index].middle <= places.high]
    return sorted(in_view, key=extents.__getitem__)


def _draw_names_across(figure: Figure, route: Route, say: Language) -> None:
    """Name the locations above the chainages. Points and lengths have a row each."""
    plot = figure.plot
    in_view = _indexes_in_view(plot, route)
    points = [index for index in in_view if route.locations[index].is_point]
    lengths = [index for index in in_view if not route.locations[index].is_point]
    labels = []
    named = []
    for tier, indexes in enumerate(filter(None, (points, lengths)), 1):
        y = plot.frame.top - (tier + 0.5) * _TIER
        spans = {}
        for index in indexes:
            x, _ = plot.point(plot.times.low, route.extents[index].middle)
            length = text_length(_shown(route.locations[index].name), _TEXT_SIZE) + _LABEL_SPACING
            spans[index] = Extent(x - length / 2, x + length / 2)
        for index in _with_room(spans):
            labels.append(Label((spans[index].middle, y), _shown(route.locations[index].name)))
            named.append(index)
    _draw_boundaries(figure, route, in_view, named, say)
    figure.labels.append(Labels(say("Locations"), _NAMES, labels))


def _draw_names_upwards(figure: Figure, route: Route, say: Language) -> None:
    """Name the locations at the left of the frame."""
    plot = figure.plot
    in_view = _indexes_in_view(plot, route)
    spans = {}
    for index in in_view:
        rise = route.extents[index].middle * plot.points_per_unit
        spans[index] = Extent(rise - _LINE_SPACING / 2, rise + _LINE_SPACING / 2)
    named = _with_room(spans)
    labels = []
    for index in named:
        _, y = plot.point(plot.times.low, route.extents[index].middle)
        labels.append(Label((plot.frame.left - _GAP, y), _shown(route.locations[index].name)))
    _draw_boundaries(figure, route, in_view, named, say)
    figure.labels.append(Labels(say("Locations"), _NAMES._replace(side="left"), labels))


def _with_room(spans: dict[int, Extent]) -> list[int]:
    """Choose the labels to show, given the room that each needs, in order along the axis.

    Where they are crowded evenly, it takes the first and then every 2nd, 5th, 10th and so on.
    """
    indexes = list(spans)
    needed = sum(span.length for span in spans.values())
    room = spans[indexes[-1]].high - spans[indexes[0]].low if indexes else 0
    step = next(step for step in round_steps() if needed <= room * step)
    chosen: list[int] = []
    for index in dict.fromkeys([*indexes[:1], *indexes[step - 1 :: step]]):
        if not chosen or spans[index].low >= spans[chosen[-1]].high:
            chosen.append(index)
    return chosen


def _draw_boundaries(
    figure: Figure, route: Route, in_view: Sequence[int], named: Sequence[int], say: Language
) -> None:
    """Draw a line between each two locations. If they are crowded, only those named have one."""
    plot = figure.plot
    places: Iterable[float]
    if len(in_view) * _LEAST_GRID_SPACING <= plot.places.length * plot.points_per_unit:
        places = {edge for index in in_view for edge in route.extents[index]}
    else:
        places = {route.extents[index].middle for index in named}
    inside = [place for place in sorted(places) if plot.places.low < place < plot.places.high]
    figure.under.append(Lines(say("Locations"), _BOUNDARY, list(map(plot.line_at_place, inside))))
