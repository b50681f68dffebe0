"""The data date, the progress line and the deadline of a printed bar chart.

The progress line runs down the data date, and points out to how far each activity has come. A
point to the left is behind, and one to the right is ahead.
"""

from collections.abc import Iterable, Mapping

from pn_excel.engine.results.schedule import ScheduledActivity
from pn_excel.sheets.printing.axis import Axis
from pn_excel.sheets.printing.table import BODY_TOP
from pn_excel.sheets.results.bars import DATA_DATE_COLOUR
from pn_excel.sheets.results.positions import baseline_extent, early_extent
from pn_excel.sheets.scene import Point, Polyline, Scene

PROGRESS_COLOUR = "0B8A6B"
DEADLINE_COLOUR = "111111"
_WEIGHT = 0.9
_HALF_SPIKE_HEIGHT = 5.5  # within the lowest row


def draw_progress_line(
    scene: Scene,
    axis: Axis,
    today: float,
    rows: Iterable[tuple[ScheduledActivity, float]],
    shares_done: Mapping[str, float],
    bottom: float,
) -> None:
    """Draw the data date, at the position `today`, and the progress line, down to `bottom`.

    Each of `rows` is an activity and the y of the middle of its row. `shares_done` are by ID.
    """
    x = axis.x(today)
    top_point = (x, BODY_TOP)
    bottom_point = (x, bottom)
    points: list[Point] = [top_point]
    for activity, middle in rows:
        reached_x = axis.x(_position_reached(activity, shares_done[activity.id], today))
        if reached_x != x:
            points.append((x, middle - _HALF_SPIKE_HEIGHT))
            points.append((reached_x, middle))
            points.append((x, middle + _HALF_SPIKE_HEIGHT))
    points.append(bottom_point)
    scene.lines.append(Polyline(points, PROGRESS_COLOUR, _WEIGHT))
    scene.lines.append(Polyline([top_point, bottom_point], DATA_DATE_COLOUR, _WEIGHT))


def draw_deadline(scene: Scene, axis: Axis, deadline: float, bottom: float) -> None:
    """Draw a dashed line at the position `deadline`, down to `bottom`, if it is in view."""
    if axis.holds(deadline):
        x = axis.x(deadline)
        points = [(x, BODY_TOP), (x, bottom)]
        scene.lines.append(Polyline(points, DEADLINE_COLOUR, _WEIGHT, dashed=True))


def _position_reached(activity: ScheduledActivity, share_done: float, today: float) -> float:
    """The day by which an activity's progress so far was due, in the baseline if it is in it."""
    if activity.baseline:
        start, finish = baseline_extent(activity.baseline)
    else:
        start, finish = early_extent(activity)
    if activity.status == "not started" and not share_done:
        return min(start, today)
    if activity.status == "complete":
        return max(finish, today)
    if activity.activity.type == "level of effort":
        return today
    return start + (finish - start) * share_done
