"""Draw the network as scenes: a key, and then bands of a few layers each.

The bands go one below another, so that a long network wraps like text. An edge that leaves its band
ends in an off-page connector, which gives the ID of the activity at its other end.

Sizes are in pixels.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from pn_excel.engine.results.schedule import Schedule, ScheduledActivity
from pn_excel.plan import Length, Relation, Span
from pn_excel.sheets import look
from pn_excel.sheets.date_styles import date_text
from pn_excel.sheets.diagram.boxes import BOX_WIDTH, BoxText, draw_box, least_box_height
from pn_excel.sheets.diagram.lettering import INK, width_in_pixels, wrap
from pn_excel.sheets.diagram.placement import Edge, Port, Vertex, assign_coordinates, layered_graph
from pn_excel.sheets.diagram.routing import (
    Segment,
    assign_ports,
    assign_tracks,
    segments_by_channel,
)
from pn_excel.sheets.language import format_number
from pn_excel.sheets.page import Value
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.scene import Point, Polyline, Scene, TextLabel

_MOST_LAYERS_IN_A_BAND = 6
_MARGIN = 14
_TRACK_SPACING = 7

_EDGE_COLOUR = "52606D"
_EDGE_WEIGHT = 1.1
_CRITICAL_EDGE_WEIGHT = 2.2

# An edge's label, such as "FS+2", stands above its line and behind its arrowhead.
_LABEL_FONT_SIZE = 10
_LONGEST_CREW_NAME = 16  # characters
_LABEL_GAP = 10  # from the box
_LABEL_RISE = 3  # above the line
_LABEL_PADDING = 14  # the room that it takes beyond its own width
_ROOM_WITHOUT_LABELS = 12  # between a channel's wall and its tracks

_CONNECTOR_FONT_SIZE = 10
_WIDEST_CONNECTOR = 110
_CONNECTOR_GAP = 4  # from the end of the line
_CONNECTOR_DROP = 3.5  # from the line to the baseline
_CONNECTOR_PADDING = 6  # the room that it takes beyond its own width

# The key has a box on the left, and beside it a list of sample edges with captions.
_KEY_WIDTH = 720
_KEY_FONT_SIZE = 11
_SAMPLE_LEFT = BOX_WIDTH + 40
_SAMPLE_RIGHT = _SAMPLE_LEFT + 50
_SAMPLE_TOP = _MARGIN + 12
_SAMPLE_SPACING = 20
_SAMPLE_WEIGHT = 1.2
_CRITICAL_SAMPLE_WEIGHT = 2.5
_CAPTION_LEFT = _SAMPLE_RIGHT + 8
_CAPTION_DROP = 4  # from the line to the baseline


class _Sample(NamedTuple):
    """One kind of edge, as the key explains it."""

    caption: str
    colour: str = _EDGE_COLOUR
    weight: float = _SAMPLE_WEIGHT
    dashed: bool = False


class _Channel(NamedTuple):
    """The gap between two layers, once its segments are routed and its width is known."""

    segments: list[Segment]
    tracks: dict[Segment, int]
    left: float  # the x of its left wall
    first_track: float  # the x of track 0
    width: float

    @property
    def right(self) -> float:
        """The x of its right wall."""
        return self.left + self.width

    @property
    def next_left(self) -> float:
        """The x of the next channel's left wall, beyond one layer of boxes."""
        return self.left + (self.width + BOX_WIDTH)

    def point_at(self, port: Port) -> Point:
        """Where a port lies on this channel's walls."""
        x = self.left if port.is_right else self.right
        return x, port.y

    def point_opposite(self, port: Port) -> Point:
        """The point straight across this channel from a port."""
        x = self.right if port.is_right else self.left
        return x, port.y

    def route(self, segment: Segment) -> list[Point]:
        """The corners of a segment's line: out to its track, along it, and on to its target."""
        start = self.point_at(segment.source)
        end = self.point_at(segment.target)
        if segment not in self.tracks:
            return [start, end]
        x = self.first_track + _TRACK_SPACING * self.tracks[segment]
        return [start, (x, segment.source.y), (x, segment.target.y), end]


class NetworkDiagram:
    """Draws the network of one schedule. With `floats`, the boxes show late times and float too."""

    def __init__(self, report: Report, schedule: Schedule, floats: bool) -> None:
        self._report = report
        self._schedule = schedule
        self._shows_floats = floats
        table_rows = 2 if floats else 1
        self._box_height = least_box_height(table_rows)

    def key(self) -> Scene:
        """Draw the key, which names the parts of a box and explains the kinds of edge."""
        say = self._report.say
        scene = Scene(_KEY_WIDTH, self._box_height + 2 * _MARGIN)

        table = [[say("Early start"), say("Days"), say("Early finish")]]
        if self._shows_floats:
            table.append([say("Late start"), say("Float"), say("Late finish")])
        text = BoxText(say("ID"), say("Name"), table)
        draw_box(scene, _MARGIN, _MARGIN, self._box_height, text, is_critical=False)

        samples = (
            _Sample(say("Minimum lag. The left side of a box is its start, the right its finish.")),
            _Sample(say("Maximum lag: FS 1..4 is from 1 to 4 days, FS ≤4 at most 4."), dashed=True),
            _Sample(say("Critical path"), look.CRITICAL, _CRITICAL_SAMPLE_WEIGHT),
        )
        for row, sample in enumerate(samples):
            y = _SAMPLE_TOP + _SAMPLE_SPACING * row
            points = [(_SAMPLE_LEFT, y), (_SAMPLE_RIGHT, y)]
            line = Polyline(points, sample.colour, sample.weight, sample.dashed, has_arrowhead=True)
            caption = TextLabel(
                _CAPTION_LEFT, y + _CAPTION_DROP, sample.caption, _KEY_FONT_SIZE, INK
            )
            scene.lines.append(line)
            scene.labels.append(caption)
        return scene

    def bands(self, activities: Sequence[ScheduledActivity]) -> Iterator[Scene]:
        """Draw these activities and the relations between them, as one scene for each band."""
        graph = layered_graph(activities, self._schedule.shown_relations)
        segments = segments_by_channel(graph.edges)
        layer_count = max(vertex.layer for vertex in graph.vertices) + 1
        band_count = math.ceil(layer_count / _MOST_LAYERS_IN_A_BAND)
        connector_room = _room_for_connectors(activities) if band_count > 1 else 0

        for band in range(band_count):
            # The layers are shared out as evenly as they can be.
            layers = range(layer_count * band // band_count, layer_count * (band + 1) // band_count)
            vertices = [vertex for vertex in graph.vertices if vertex.layer in layers]
            yield self._draw_band(vertices, segments, layers, connector_room)

    def _draw_band(
        self,
        vertices: Sequence[Vertex],
        segments: Mapping[int, list[Segment]],
        layers: range,
        connector_room: float,
    ) -> Scene:
        """Draw some consecutive layers, with a channel on either side of each."""
        height = assign_coordinates(vertices, self._box_height)

        left: float = _MARGIN
        if layers.start > 0:
            left += connector_room
        channels = {}
        for channel_number in range(layers.start, layers.stop + 1):
            channels[channel_number] = _route_channel(segments[channel_number], layers, left)
            left = channels[channel_number].next_left

        width = channels[layers.stop].next_left - BOX_WIDTH + connector_room + _MARGIN
        scene = Scene(width, height + _MARGIN)
        for channel in channels.values():
            for segment in channel.segments:
                self._draw_segment(scene, segment, channel, layers)
        for vertex in vertices:
            if vertex.activity:
                box_left = channels[vertex.layer].next_left - BOX_WIDTH
                box_top = vertex.y - vertex.height / 2
                text = self._box_text(vertex.activity)
                draw_box(scene, box_left, box_top, vertex.height, text, vertex.activity.critical)
        return scene

    def _draw_segment(
        self, scene: Scene, segment: Segment, channel: _Channel, layers: range
    ) -> None:
        """Draw as much of a segment as belongs to this band, and what follows at its target."""
        edge, source, target = segment
        relation = edge.scheduled.relation

        if target.vertex.layer not in layers:
            if source.vertex.layer in layers:
                # The edge leaves the band here.
                points = [channel.point_at(source), channel.point_opposite(source)]
                self._draw_line(scene, edge, points, has_arrowhead=True)
                _draw_connector(scene, channel, source, relation.successor)
            return

        if source.vertex.layer in layers:
            self._draw_line(scene, edge, channel.route(segment), has_arrowhead=segment.is_last)
        else:
            # The edge enters the band here.
            points = [channel.point_opposite(target), channel.point_at(target)]
            self._draw_line(scene, edge, points, has_arrowhead=segment.is_last)
            _draw_connector(scene, channel, target, relation.predecessor)

        if segment.is_last:
            _draw_label(scene, channel, target, _edge_label(relation))
        else:
            # The target is a dummy vertex, so the edge goes straight on through its layer.
            x, y = channel.point_at(target)
            far_x = x - BOX_WIDTH if target.is_right else x + BOX_WIDTH
            self._draw_line(scene, edge, [(x, y), (far_x, y)], has_arrowhead=False)

    def _draw_line(
        self, scene: Scene, edge: Edge, points: list[Point], has_arrowhead: bool
    ) -> None:
        """Draw a piece of an edge, marked if it is critical, and dashed if it has a maximum lag."""
        dashed = edge.scheduled.relation.max_lag is not None
        if self._is_critical(edge):
            line = Polyline(points, look.CRITICAL, _CRITICAL_EDGE_WEIGHT, dashed, has_arrowhead)
        else:
            line = Polyline(points, _EDGE_COLOUR, _EDGE_WEIGHT, dashed, has_arrowhead)
        scene.lines.append(line)

    def _is_critical(self, edge: Edge) -> bool:
        """Whether an edge is a driving relation between two critical activities."""
        if not edge.scheduled.driving:
            return False
        predecessor = self._schedule[edge.scheduled.relation.predecessor]
        successor = self._schedule[edge.scheduled.relation.successor]
        return predecessor.critical and successor.critical

    def _box_text(self, activity: ScheduledActivity) -> BoxText:
        report = self._report
        rows: list[list[Value]] = [
            [report.early_start(activity), activity.duration, report.early_finish(activity)]
        ]
        if self._shows_floats:
            late_start = report.start_value(activity.ls, activity.late_start)
            late_finish = report.finish_value(
                activity.lf, activity.late_finish, activity.late_start
            )
            rows.append([late_start, activity.total_float, late_finish])

        table = []
        for row in rows:
            table.append([self._cell_text(value) for value in row])
        return BoxText(activity.id, activity.name, table)

    def _cell_text(self, value: Value) -> str:
        """Write a number of days, or a date without its time."""
        if isinstance(value, int | float):
            return format_number(value)
        if not isinstance(value, date):
            return ""
        return date_text(value, self._report.say.dates.date)


def _route_channel(segments: list[Segment], layers: range, left: float) -> _Channel:
    """Assign the ports and tracks of a channel whose left wall is at `left`.

    It is made wide enough for its tracks, and on either side for the labels of the edges that end
    there.
    """
    touching_band = []
    within_band = []
    ending_in_band = []
    for segment in segments:
        has_source = segment.source.vertex.layer in layers
        has_target = segment.target.vertex.layer in layers
        if has_source or has_target:
            touching_band.append(segment)
        if has_source and has_target:
            within_band.append(segment)
        if has_target and segment.is_last:
            ending_in_band.append(segment)

    assign_ports(touching_band, layers)
    tracks = assign_tracks(within_band)

    track_count = max(tracks.values(), default=0) + 1
    left_room = _room_for_labels(ending_in_band, on_left_wall=True)
    right_room = _room_for_labels(ending_in_band, on_left_wall=False)
    width = left_room + _TRACK_SPACING * track_count + right_room
    return _Channel(segments, tracks, left, left + left_room, width)


def _room_for_labels(last_segments: Sequence[Segment], on_left_wall: bool) -> float:
    """The width to keep free of tracks beside one wall, for the edges that end on it."""
    widths = []
    for segment in last_segments:
        ends_on_left_wall = segment.target.is_right  # that wall is the right side of a layer
        if ends_on_left_wall == on_left_wall:
            label = _edge_label(segment.edge.scheduled.relation)
            widths.append(width_in_pixels(label, _LABEL_FONT_SIZE) + _LABEL_PADDING)
    return max(widths, default=_ROOM_WITHOUT_LABELS)


def _room_for_connectors(activities: Sequence[ScheduledActivity]) -> float:
    """The width to keep free at the end of a band, so that any of these IDs fits there."""
    widest_id = max(width_in_pixels(activity.id, _CONNECTOR_FONT_SIZE) for activity in activities)
    return min(_WIDEST_CONNECTOR, widest_id) + _CONNECTOR_PADDING


def _draw_connector(scene: Scene, channel: _Channel, port: Port, activity_id: str) -> None:
    """Write an ID just outside the band, across the channel from a port."""
    wall_x, y = channel.point_opposite(port)
    x, anchor = _beside(wall_x, _CONNECTOR_GAP, to_the_right=port.is_right)
    baseline = y + _CONNECTOR_DROP
    for line in wrap(activity_id, _CONNECTOR_FONT_SIZE, _WIDEST_CONNECTOR):
        scene.labels.append(TextLabel(x, baseline, line, _CONNECTOR_FONT_SIZE, look.NAVY, anchor))


def _draw_label(scene: Scene, channel: _Channel, port: Port, label: str) -> None:
    """Write an edge's label beside the port at which it ends."""
    wall_x, y = channel.point_at(port)
    x, anchor = _beside(wall_x, _LABEL_GAP, to_the_right=port.is_right)
    scene.labels.append(TextLabel(x, y - _LABEL_RISE, label, _LABEL_FONT_SIZE, INK, anchor))


def _beside(wall_x: float, gap: float, to_the_right: bool) -> tuple[float, str]:
    """The x and the anchor of a text that stands `gap` away from a wall."""
    if to_the_right:
        return wall_x + gap, "start"
    return wall_x - gap, "end"


def _edge_label(relation: Relation) -> str:
    """Write a relation's type and lags: "FS", "SS+2", "FF-1", "FS ≤4" or "FS 1..4".

    A crew's step from one activity to its next has the crew's name instead.
    """
    if relation.crew:
        return relation.crew[:_LONGEST_CREW_NAME]
    least = relation.least_lag
    most = relation.max_lag
    if most is not None:
        if least is None:
            return f"{relation.type} ≤{_lag_text(most)}"
        return f"{relation.type} {_lag_text(least)}..{_lag_text(most)}"
    if not least:
        return relation.type
    return f"{relation.type}+{_lag_text(least)}".replace("+-", "-")


def _lag_text(lag: Length) -> str:
    if isinstance(lag, Span):
        return str(lag)
    return format_number(lag)
