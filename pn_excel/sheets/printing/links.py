"""The logic links on a printed bar chart."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pn_excel.engine.results.schedule import Schedule, ScheduledActivity, ScheduledRelation
from pn_excel.sheets import look
from pn_excel.sheets.language import Language
from pn_excel.sheets.printing.axis import Axis
from pn_excel.sheets.printing.fonts import truncated, width_of
from pn_excel.sheets.printing.frame import SMALLEST_TEXT, SMALLEST_TEXT_DROP
from pn_excel.sheets.results.positions import early_extent
from pn_excel.sheets.scene import Point, Polygon, Polyline, Scene, TextLabel

MAX_LAG_COLOUR = "C2570C"
DRIVING_COLOUR = "3E4C59"
OTHER_COLOUR = "A5AFBA"
STUB_LABEL_COLOUR = look.MUTED
_HEAVY = 0.7
_LIGHT = 0.45

# The side on which a link meets a bar, as a direction along the x axis.
_START_SIDE = -1
_FINISH_SIDE = 1

_TURN_DISTANCE = 4  # from the end of a bar to the link's corner
_TOLERANCE = 0.01
_MILESTONE_CLEARANCE = 4  # for its diamond
_ARROW_LENGTH = 3
_ARROW_HALF_WIDTH = 1.7
# For a link that goes straight on to the top of a bar.
_MOST_OVERLAP = 1
_LANDING_INSET = 2
_HALF_BAR_HEIGHT = 3.5
# For a link from another page. These are measured back from the start that it drives.
_STUB_LENGTH = 9
_STUB_LABEL_END = 11
_STUB_ROOM = 12
_WIDEST_STUB_LABEL = 70


class _End(NamedTuple):
    """Where a link meets an activity."""

    activity: ScheduledActivity
    side: int
    position: float


class _Pen(NamedTuple):
    colour: str
    weight: float
    is_dashed: bool = False


class Links:
    """The relations of a schedule, to be drawn page by page.

    The methods take `middles`: the y of the middle of each activity's row on the page, by its ID.
    """

    def __init__(self, schedule: Schedule, say: Language, row_height: float) -> None:
        self._row_height = row_height
        self._schedule = schedule
        self._say = say
        self._by_successor: dict[str, list[ScheduledRelation]] = defaultdict(list)
        for link in sorted(schedule.relations, key=_prominence):
            self._by_successor[link.relation.successor].append(link)

    def _links_into_page(self, middles: Mapping[str, float]) -> Iterator[ScheduledRelation]:
        """Yield each link whose successor is on the page."""
        for activity_id in middles:
            yield from self._by_successor[activity_id]

    def max_lag_notes(self, middles: Mapping[str, float]) -> dict[str, str]:
        """Write what to add to the names on the page, by ID: the maximum lags that lead there."""
        notes: dict[str, str] = defaultdict(str)
        for link in self._links_into_page(middles):
            relation = link.relation
            if relation.max_lag is None:
                continue
            note = self._say("max {lag}", lag=relation.max_lag)
            if relation.predecessor not in middles:
                note += f", {relation.predecessor}"
            notes[relation.successor] += f" [{note}]"
        return notes

    def draw(self, scene: Scene, axis: Axis, middles: Mapping[str, float]) -> None:
        """Draw the links within a page, and a stub for each start that is driven from elsewhere."""
        with_stub: set[str] = set()  # one for each start is enough
        for link in self._links_into_page(middles):
            relation = link.relation
            tail_letter, head_letter = tuple(relation.type)
            tail = _end(self._schedule[relation.predecessor], tail_letter)
            head = _end(self._schedule[relation.successor], head_letter)
            clearance = _MILESTONE_CLEARANCE if head.activity.is_milestone else 0
            head_point = axis.x(head.position) + clearance * head.side, middles[relation.successor]

            points: list[Point] = []
            if relation.predecessor in middles and _is_drawn_whole(link, tail, head, axis):
                tail_point = axis.x(tail.position), middles[relation.predecessor]
                if _is_milestone_at_once(tail, head, axis):
                    points = _route_onto_milestone(tail_point, axis.x(head.position), head_point[1])
                else:
                    points = _route(tail_point, head_point, tail.side, head.side, self._row_height)
            elif _deserves_stub(link, head, axis) and relation.successor not in with_stub:
                points = _add_stub_label(scene, axis, head_point, relation.predecessor)
                if points:
                    with_stub.add(relation.successor)
            if points:
                pen = _pen(link, tail, head)
                _draw_arrow(scene, points, pen, has_head=axis.holds(head.position))


def _prominence(link: ScheduledRelation) -> tuple[bool, bool]:
    """Sort maximum lags last, and driving links after others, so that they are drawn on top."""
    return link.relation.max_lag is not None, link.driving


def _end(activity: ScheduledActivity, letter: str) -> _End:
    """Find the end of a bar that a letter of a relation's type names."""
    start, finish = early_extent(activity)
    if letter == "F":
        return _End(activity, _FINISH_SIDE, finish)
    return _End(activity, _START_SIDE, start)


def _is_drawn_whole(link: ScheduledRelation, tail: _End, head: _End, axis: Axis) -> bool:
    """Whether enough of a link is in view: one end if it drives, and otherwise both."""
    if tail.activity is head.activity:
        return False
    if link.driving:
        return axis.holds(head.position) or axis.holds(tail.position)
    return axis.holds(head.position) and axis.holds(tail.position)


def _deserves_stub(link: ScheduledRelation, head: _End, axis: Axis) -> bool:
    """Whether a link drives a start that is still to come, and is in view."""
    is_open_start = head.side == _START_SIDE and head.activity.status == "not started"
    return link.driving and is_open_start and axis.holds(head.position)


def _pen(link: ScheduledRelation, tail: _End, head: _End) -> _Pen:
    if link.relation.max_lag is not None:
        return _Pen(MAX_LAG_COLOUR, _HEAVY, is_dashed=True)
    if not link.driving:
        return _Pen(OTHER_COLOUR, _LIGHT)
    if tail.activity.critical and head.activity.critical:
        return _Pen(look.CRITICAL, _HEAVY)
    return _Pen(DRIVING_COLOUR, _LIGHT)


def _is_milestone_at_once(tail: _End, head: _End, axis: Axis) -> bool:
    """Whether a link leads from a finish to a milestone too close for it to come from the side."""
    gap = axis.x(head.position) - axis.x(tail.position)
    is_close = 0 <= gap < 2 * _TURN_DISTANCE + _MILESTONE_CLEARANCE
    return is_close and head.activity.is_milestone and tail.side == _FINISH_SIDE


def _route_onto_milestone(tail: Point, x: float, middle: float) -> list[Point]:
    """Lead a link to the tip of the diamond whose centre is at `x` and `middle`."""
    _, tail_y = tail
    down = 1 if middle > tail_y else -1
    return [tail, (x, tail_y), (x, middle - down * _MILESTONE_CLEARANCE)]


def _route(
    tail: Point, head: Point, tail_side: int, head_side: int, row_height: float
) -> list[Point]:
    """Lead a link in right angles from the side of one bar to the side of another."""
    tail_x, tail_y = tail
    head_x, head_y = head
    down = 1 if head_y > tail_y else -1
    turn_x = tail_x + tail_side * _TURN_DISTANCE

    is_finish_to_start = tail_side == _FINISH_SIDE and head_side == _START_SIDE
    if is_finish_to_start and tail_x - _MOST_OVERLAP <= head_x < turn_x + _TURN_DISTANCE:
        # Straight on to the top of the bar.
        landing_x = head_x + _LANDING_INSET
        return [tail, (landing_x, tail_y), (landing_x, head_y - down * _HALF_BAR_HEIGHT)]

    if tail_side == head_side == _FINISH_SIDE:
        turn_x = max(tail_x, head_x) + _TURN_DISTANCE
    elif tail_side == head_side == _START_SIDE:
        turn_x = min(tail_x, head_x) - _TURN_DISTANCE
    # How far the corner lies outside the end that the link enters. Negative if on the bar's side.
    run_in = (turn_x - head_x) * head_side
    if run_in >= _TURN_DISTANCE - _TOLERANCE:
        return [tail, (turn_x, tail_y), (turn_x, head_y), head]

    # The link has to double back, which it does between two rows.
    between_y = head_y - down * row_height / 2
    back_x = head_x + head_side * (_TURN_DISTANCE + 1)
    return [
        tail,
        (turn_x, tail_y),
        (turn_x, between_y),
        (back_x, between_y),
        (back_x, head_y),
        head,
    ]


def _add_stub_label(scene: Scene, axis: Axis, head: Point, predecessor: str) -> list[Point]:
    """Write a predecessor's ID before a start, and return the short line between the two.

    Where there is no room, nothing is written and the line has no points.
    """
    x, y = head
    label = truncated(predecessor, SMALLEST_TEXT, _WIDEST_STUB_LABEL)
    if x - _STUB_ROOM - width_of(label, SMALLEST_TEXT) < axis.left:
        return []
    baseline = y + SMALLEST_TEXT_DROP
    scene.labels.append(
        TextLabel(x - _STUB_LABEL_END, baseline, label, SMALLEST_TEXT, STUB_LABEL_COLOUR, "end")
    )
    return [(x - _STUB_LENGTH, y), head]


def _draw_arrow(scene: Scene, points: list[Point], pen: _Pen, has_head: bool) -> None:
    scene.lines.append(Polyline(points, pen.colour, pen.weight, pen.is_dashed))
    if not has_head:
        return
    (from_x, from_y), (x, y) = points[-2:]
    across = _sign(x - from_x)
    down = _sign(y - from_y)
    base_x = x - _ARROW_LENGTH * across
    base_y = y - _ARROW_LENGTH * down
    corners = [
        (x, y),
        (base_x + _ARROW_HALF_WIDTH * down, base_y + _ARROW_HALF_WIDTH * across),
        (base_x - _ARROW_HALF_WIDTH * down, base_y - _ARROW_HALF_WIDTH * across),
    ]
    scene.shapes.append(Polygon(corners, pen.colour))


def _sign(number: float) -> int:
    if number > 0:
        return 1
    if number < 0:
        return -1
    return 0
