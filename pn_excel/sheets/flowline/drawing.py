"""Draw a time-location chart as a `Figure`."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import median

from pn_excel.engine.analysis.flowline.findings import Flowlines, Track
from pn_excel.engine.results.schedule import Schedule
from pn_excel.plan.locations import Extent
from pn_excel.sheets import look
from pn_excel.sheets.figure_chart import Lettering, Pen
from pn_excel.sheets.flowline.axes import draw_axes, frame_within
from pn_excel.sheets.flowline.captions import CAPTION_SIZE, CaptionPlacer
from pn_excel.sheets.flowline.clash_marks import spot_of
from pn_excel.sheets.flowline.figure import (
    Figure,
    Fills,
    Label,
    Labels,
    Lines,
    Path,
    Plot,
    text_length,
)
from pn_excel.sheets.flowline.parts import tracks_within
from pn_excel.sheets.flowline.smoothing import SMALLEST_GAP
from pn_excel.sheets.flowline.work import TradeShapes, WorkShapes, time_of
from pn_excel.sheets.results.positions import position
from pn_excel.sheets.results.report import Report

# Each is dark enough to write a name in, and unlike its neighbours. Red is kept for the critical
# work. A trade needs up to ten series of an Excel chart, which may have 255.
_COLOURS = (
    *("1465B0", "D9730D", "1F8A3B", "8E44AD", "0B8F99", "8A5A2B", "2D2F92"),
    *("3F8FE0", "A0306A", "7A8A00", "00695C", "B8860B", "D1368A", "37474F"),
    *("58A038", "6444C0", "B5470A", "1B7FA6", "E0607E", "4E6B1F", "9C6ADE"),
)
_OTHER_COLOUR = "6B7480"
_BLOCK_TINT = 0.2  # the share of a trade's colour in the fill of its blocks
_DONE_BLOCK_TINT = 0.55
_BASELINE_TINT = 0.6
_BLOCK_KEY_TINT = 0.35
_BLOCK_KEY_WEIGHT = 7
_LONGEST_TRADE = 26  # characters
_MOST_CAPTIONS = 60
_MOST_CREWS_NAMED = 24
_LEGEND_TEXT_SIZE = 9
_LEGEND_KEY_WIDTH = 48
_LEAST_LEGEND_WIDTH = 125

_WEIGHT = 1.75
_CROWDED_WEIGHT = 1.25
_MOST_TRADES_UNCROWDED = 12
_DONE_FACTOR = 2.2
_CRITICAL_FACTOR = 3.6
_THIN_FACTOR = 0.45
_CRITICAL_COLOUR = "FBC4BE"
_BASELINE = Pen("9AA5B1", 0.75, "dashed")
_WAIT = Pen(_OTHER_COLOUR, 1.75, "dotted")
_DATA_DATE = Pen(look.NAVY, 1.25, "dashed")
_MILESTONE = Pen(look.DONE, 7, marker="diamond")
_CLASH = Pen("E01B24", 9, marker="ring")
_DATA_DATE_LETTERING = Lettering(look.NAVY, CAPTION_SIZE, is_bold=True)
_DATA_DATE_RISE = 8
_TIME_MARGIN = 0.015  # of the time shown, after the last finish
_PLACE_MARGIN = 0.015  # of the route, beyond work that stands at one of its ends


class ChartMaker:
    """Draws a job's chart, or parts of it. A trade has the same colour on each."""

    def __init__(self, report: Report, schedule: Schedule, flowlines: Flowlines) -> None:
        self._report = report
        self._schedule = schedule
        self._flowlines = flowlines
        work = [track for track in flowlines.tracks if not schedule[track.id].is_milestone]
        counts = Counter(track.trade for track in work)
        coloured = dict(counts.most_common(len(_COLOURS)))
        in_order = [trade for trade in counts if trade in coloured]
        other = report.say("Other work")
        self._colours = dict(zip(in_order, _COLOURS, strict=False))
        self._colours.setdefault(other, _OTHER_COLOUR)
        self._tracks = _named_by_crew(flowlines.tracks)
        self._groups = {}  # the title in the legend, by the name on the chart
        for named, track in zip(self._tracks, flowlines.tracks, strict=True):
            self._groups[named.trade] = track.trade if track.trade in coloured else other
        self._weight = _WEIGHT if len(counts) <= _MOST_TRADES_UNCROWDED else _CROWDED_WEIGHT

    @property
    def legend_width(self) -> float:
        """The room that the legend needs."""
        longest = max(text_length(_shown(trade), _LEGEND_TEXT_SIZE) for trade in self._colours)
        return max(_LEAST_LEGEND_WIDTH, longest + _LEGEND_KEY_WIDTH)

    def figure(self, width: float, height: float, part: Extent | None = None) -> Figure:
        """Draw the whole job at this size, or the work that lies within a `part` of the route."""
        route = self._flowlines.route
        tracks = self._tracks
        if part:
            tracks = tracks_within(tracks, part)
        frame = frame_within(width - self.legend_width, height, route)
        places = _with_margins(part or self._whole_route(), tracks)
        plot = Plot(frame, self._times_of(tracks), places, is_time_down=route.is_measured)
        figure = Figure(width, height, self.legend_width, plot)
        lengths = [track.stretch.extent.length for track in tracks if not track.is_block]
        is_crowded = bool(lengths) and median(lengths) * plot.points_per_unit < SMALLEST_GAP
        shapes = WorkShapes(tracks, self._schedule, plot, is_crowded)
        draw_axes(figure, route, self._report)
        data_date = self._draw_data_date(figure)
        self._draw_captions(figure, shapes, data_date)
        self._draw_work(figure, shapes)
        return figure

    def _draw_work(self, figure: Figure, shapes: WorkShapes) -> None:
        say = self._report.say
        groups = {title: TradeShapes() for title in self._colours}
        for trade, trades_shapes in shapes.trades.items():
            groups[self._groups[trade]].add(trades_shapes)
        for title, group in groups.items():
            if group.paths:
                self._draw_trade(figure, title, group)

        halo = Pen(_CRITICAL_COLOUR, self._weight * _CRITICAL_FACTOR)
        if shapes.critical or shapes.critical_blocks:
            rim = halo._replace(weight=halo.weight / 2)
            rims = [block.grown(rim.weight / 2).outline for block in shapes.critical_blocks]
            figure.under.append(Lines(say("Critical work"), rim, rims))
            figure.under.append(Lines(say("Critical work"), halo, shapes.critical, True))
        # These three are drawn in each trade's colour, and explained once in grey.
        if any(group.done or group.done_blocks for group in groups.values()):
            done = Pen(_OTHER_COLOUR, self._weight * _DONE_FACTOR)
            figure.over.append(Lines(say("Work done"), done, [], is_in_legend=True))
        if any(group.waits for group in groups.values()):
            figure.over.append(Lines(say("Wait or pause"), _WAIT, [], is_in_legend=True))
        if figure.behind:
            figure.over.append(Lines(say("Baseline"), _BASELINE, [], is_in_legend=True))
        _add_key(figure.over, say("Milestone"), _MILESTONE, shapes.milestones)
        _add_key(figure.over, say("Clash"), _CLASH, self._clash_marks(figure.plot))

    def _whole_route(self) -> Extent:
        extents = [*self._flowlines.route.extents]
        extents += [track.stretch.extent for track in self._flowlines.tracks]
        return Extent(min(low for low, _ in extents), max(high for _, high in extents))

    def _times_of(self, tracks: Sequence[Track]) -> Extent:
        """The time from the first start to the last finish, also in the baseline, in whole days."""
        moments = []
        for track in tracks:
            moments += [track.start, track.finish, *(track.baseline or ())]
        first = time_of(min(moments), self._schedule)
        last = time_of(max(moments), self._schedule)
        margin = (last - first) * _TIME_MARGIN
        if self._report.is_dated:
            first -= margin
        return Extent(math.floor(first), max(math.floor(first) + 1, math.ceil(last + margin)))

    def _draw_trade(self, figure: Figure, trade: str, shapes: TradeShapes) -> None:
        colour = self._colours[trade]
        title = _shown(trade)
        pen = Pen(colour, self._weight)
        outlines = [block.outline for block in (*shapes.blocks, *shapes.done_blocks)]
        figure.fills.append(Fills(title, _tint(colour, _BLOCK_TINT), shapes.blocks))
        figure.fills.append(Fills(title, _tint(colour, _DONE_BLOCK_TINT), shapes.done_blocks))
        if shapes.baseline:
            pale = _BASELINE._replace(colour=_tint(colour, _BASELINE_TINT))
            figure.behind.append(Lines(title, pale, shapes.baseline))
        if not shapes.to_do and not shapes.done:  # the legend shows a block
            pen = Pen(_tint(colour, _BLOCK_KEY_TINT), _BLOCK_KEY_WEIGHT)
        figure.work += [
            Lines(title, Pen(colour, self._weight * _THIN_FACTOR), [*outlines, *shapes.leaders]),
            Lines(title, _WAIT._replace(colour=colour), shapes.waits),
            Lines(title, pen, shapes.to_do, is_in_legend=True),
            Lines(title, Pen(colour, self._weight * _DONE_FACTOR), shapes.done),
        ]

    def _clash_marks(self, plot: Plot) -> list[Path]:
        marks: dict[tuple[int, int], Path] = {}  # one for each spot, however many clash there
        tracks = {track.id: track for track in self._tracks}
        for clash in self._flowlines.clashes:
            time, place = spot_of(clash, tracks, self._schedule)
            if plot.places.low <= place <= plot.places.high:
                x, y = plot.point(time, place)
                marks.setdefault((int(x // _CLASH.weight), int(y // _CLASH.weight)), [(x, y)])
        return list(marks.values())

    def _draw_data_date(self, figure: Figure) -> list[Path]:
        """Draw a line at the data date, if that is in view, and return it."""
        data_date = self._schedule.plan.data_date
        plot = figure.plot
        if data_date is None or not plot.times.low <= position(data_date) <= plot.times.high:
            return []
        line = plot.line_at_time(position(data_date))
        title = self._report.say("Data date")
        _add_key(figure.over, title, _DATA_DATE, [line])
        x, y = line[-1]
        if plot.is_time_down:
            x -= text_length(title, CAPTION_SIZE) / 2 + _DATA_DATE_RISE
        label = Label((x, y - _DATA_DATE_RISE), title)
        figure.labels.append(Labels(title, _DATA_DATE_LETTERING, [label]))
        return [line]

    def _draw_captions(self, figure: Figure, shapes: WorkShapes, data_date: Sequence[Path]) -> None:
        """Name each trade that has a colour, and then as many of the others as is readable."""
        placer = CaptionPlacer(figure.plot.frame, shapes, data_date)
        for labels in figure.labels:
            if labels.lettering.side == "centre":
                placer.keep_clear(labels.labels)
        trades = sorted(
            shapes.trades, key=lambda trade: self._colours[self._groups[trade]] == _OTHER_COLOUR
        )
        by_look: dict[tuple[str, bool], list[Label]] = defaultdict(list)
        for trade in trades[:_MOST_CAPTIONS]:
            if caption := placer.place(_shown(trade), trade):
                shapes.trades[trade].leaders += caption.leader
                by_look[self._groups[trade], caption.covers_ink].append(caption.label)
        for (title, covers_ink), captions in by_look.items():
            fill = look.WHITE if covers_ink else None
            lettering = Lettering(self._colours[title], CAPTION_SIZE, is_bold=True, fill=fill)
            figure.labels.append(Labels(_shown(title), lettering, captions))


def _named_by_crew(tracks: Sequence[Track]) -> Sequence[Track]:
    """Name each of a trade's several crews on the chart, unless that makes too many names."""
    named = [track._replace(trade=track.crew or track.trade) for track in tracks]
    if len({track.trade for track in named}) > _MOST_CREWS_NAMED:
        return tracks
    return named


def _add_key(layer: list[Lines], title: str, pen: Pen, paths: Sequence[Path]) -> None:
    """Add lines that the legend explains, unless there are none."""
    if paths:
        layer.append(Lines(title, pen, paths, is_in_legend=True))


def _with_margins(places: Extent, tracks: Sequence[Track]) -> Extent:
    """Widen the location axis where work at a single point would lie on the frame."""
    points = {track.stretch.start for track in tracks if not track.stretch.extent.length}
    margin = places.length * _PLACE_MARGIN or 1
    low = places.low - margin if places.low in points else places.low
    high = places.high + margin if places.high in points else places.high
    return Extent(low, high)


def _shown(trade: str) -> str:
    return look.shorten_to_fit(trade, _LONGEST_TRADE)


def _tint(colour: str, share: float) -> str:
    """Mix a colour with white."""
    parts = [round(255 - (255 - part) * share) for part in bytes.fromhex(colour)]
    return bytes(parts).hex().upper()
