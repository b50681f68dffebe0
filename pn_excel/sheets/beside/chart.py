"""The bars beside the inputs, which are those of the Schedule sheet spelled in letters.

A row's bar is one text, with a letter for each column of the chart: "..ccccoocff" is critical work
over a weekend, and then float. A conditional format for each letter paints the columns. So a bar
moves with its row as a single cell, and the chart itself has no cells.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import chain
from typing import NamedTuple

from pn_excel.engine.results.outline import OutlineRow
from pn_excel.sheets import look
from pn_excel.sheets.date_styles import date_text
from pn_excel.sheets.language import Language
from pn_excel.sheets.results.bars import BarChart, first_and_last_date, last_day_number
from pn_excel.sheets.results.colouring import ALL_HUES, Colouring
from pn_excel.sheets.results.positions import day_off_test
from pn_excel.sheets.results.report import Report
from pn_excel.sheets.results.timeline import (
    Label,
    Timeline,
    date_timeline,
    day_number_timeline,
    label_runs,
    scale_for,
)

NOTHING = "."
DAY_OFF = "o"
FLOAT = "f"
_DONE = "d"
_PAUSE = "p"
_MILESTONE = "m"
FILLS = {
    "c": look.CRITICAL,
    "w": look.WORK,
    "h": look.HEADING_BAR,
    "e": look.EFFORT,
    _DONE: look.DONE,
    _PAUSE: look.PAUSE,
    _MILESTONE: "000000",
    FLOAT: look.FLOAT,
}
# The shades of Colour by. A formula cannot tell upper case from lower, so digits help out.
_SHADES = dict(zip("abgijklnqrstuvxyz12345", chain(*ALL_HUES), strict=True))
_LETTERS_BY_FILL = {fill: letter for letter, fill in (FILLS | _SHADES).items()}

# From the finest to the coarsest, with the narrowest column, in pixels, on which labels still fit.
_LEAST_PIXELS = {"day": 20, "week": 6, "month": 9, "quarter": 12}
_LEAST_PIXELS_WITH_TIMES = 5  # of a day, where the dates beside the chart need more room
_PIXELS_IN_VIEW = 380  # beside the template's columns, on a screen of 1366
_LEAST_DAYS = 62  # two months


class Axis(NamedTuple):
    """The columns of the chart. A label runs on over the columns that have none."""

    labels: Sequence[str] = ()
    pixels: int = 0  # the width of one column
    data_date_column: int | None = None
    # The legend of Colour by, which follows the chart: a caption, and then each label with its hue.
    caption: str = ""
    key: Sequence[tuple[str, Sequence[str]]] = ()

    @property
    def column_count(self) -> int:
        """How many columns the chart and its legend take."""
        return len(self.labels) + bool(self.caption) + len(self.key)

    @property
    def fills(self) -> dict[str, str]:
        """The colour of each letter that the bars may have."""
        shades = [shade for _, hue in self.key for shade in hue]
        return FILLS | {letter: shade for letter, shade in _SHADES.items() if shade in shades}


class LetterChart:
    """Spells the bars of these lines, in at most `room` columns. With too few, bars are empty."""

    def __init__(
        self, report: Report, lines: Sequence[OutlineRow], room: int, colouring: Colouring | None
    ) -> None:
        assert report.schedule is not None
        self.axis = Axis()
        self._chart: BarChart | None = None
        if colouring:
            caption = report.say("{title} (dark: critical)", title=colouring.title)
            legend = Axis(caption=caption, key=colouring.entries_for(report.schedule.activities))
        else:
            legend = Axis()
        timeline = _timeline_within(report, lines, room - legend.column_count)
        if timeline is None:
            return
        self._chart = BarChart(
            report, lines, left=0, floats=True, timeline=timeline, colouring=colouring
        )
        labels = _labels(timeline, report)
        self.axis = legend._replace(
            labels=labels,
            pixels=_pixels(timeline, report),
            data_date_column=self._chart.data_date_column,
        )

        self._background = [NOTHING] * len(labels)
        if timeline.columns_are_days:
            is_day_off = day_off_test(report.schedule, report.schedule.activities)
            for column, start in enumerate(timeline.starts):
                if is_day_off(int(start)):
                    self._background[column] = DAY_OFF

    def bar(self, line: OutlineRow) -> str:
        """Spell one row's bar, painting its pieces from the back to the front."""
        if self._chart is None:
            return ""
        bar = self._chart.bar_of(line)
        letters = self._background.copy()

        def paint(first: int, last: int, letter: str) -> None:
            if 0 < first <= last:  # these columns count from 1
                letters[first - 1 : last] = letter * (last - first + 1)

        paint(bar.first, bar.float_last, FLOAT)
        paint(bar.first, bar.last, _LETTERS_BY_FILL[bar.fill])
        paint(bar.pause_first, bar.pause_last, _PAUSE)
        paint(bar.first, bar.done_last, _DONE)
        for column in bar.placed_pauses:
            letters[column] = _PAUSE
        if not bar.is_filled:
            paint(bar.last, bar.last, _MILESTONE)
        return "".join(letters)


def _timeline_within(report: Report, lines: Sequence[OutlineRow], room: int) -> Timeline | None:
    """Make the timeline at the scale of the settings, or at the next coarser one that fits.

    Left to itself it is never in days, of which too few would be in view.
    """
    activities = [line.item for line in lines]
    if report.is_dated:
        first, last = first_and_last_date(activities, floats=True)
        last = max(last, min(first, date.max - timedelta(_LEAST_DAYS)) + timedelta(_LEAST_DAYS))
        days: float = (last - first).days
    else:
        days = last_day_number(activities, floats=True)
    wanted = report.options.time_scale
    finest = scale_for(wanted, days)
    if wanted == "auto" and finest == "day":
        finest = "week"

    scales = list(_LEAST_PIXELS)
    for scale in scales[scales.index(finest) :]:
        if report.is_dated:
            timeline = date_timeline(first, last, scale, report.say)
        else:
            timeline = day_number_timeline(0, days, scale, report.say)
        if len(timeline.starts) <= room:
            return timeline
    return None


def _pixels(timeline: Timeline, report: Report) -> int:
    """Make the columns as wide as lets the whole chart be in view, if any width does."""
    least = _LEAST_PIXELS[timeline.scale]
    if timeline.scale == "week" and report.is_dated and report.with_times:
        return _LEAST_PIXELS_WITH_TIMES
    return max(least, _PIXELS_IN_VIEW // len(timeline.starts))


def _labels(timeline: Timeline, report: Report) -> list[str]:
    """Put the timeline's two levels into one row of texts, each in the column where it begins."""
    say = report.say
    labels = [""] * len(timeline.starts)
    upper_starts = {run.first_column for run in label_runs(timeline.upper)}
    for run in label_runs(timeline.lower):
        column = run.first_column
        start = timeline.starts[column]
        if not report.is_dated:
            labels[column] = f"{start + 1:.0f}"
        elif timeline.scale == "week":
            labels[column] = say.short_date(date.fromordinal(int(start)))
        elif column in upper_starts:
            labels[column] = _long_label(run.label, date.fromordinal(int(start)), timeline, say)
        else:
            labels[column] = _text_of(run.label, say)
    return labels


def _long_label(label: Label, day: date, timeline: Timeline, say: Language) -> str:
    """Label the first day of a month with that month, and the first part of a year with that."""
    if timeline.scale == "day":
        return _text_of(replace(label, format=say.dates.month), say)
    if isinstance(label.value, int):  # a year already
        return str(label.value)
    return say("{period} {year}", period=_text_of(label, say), year=f"{day:%y}")


def _text_of(label: Label, say: Language) -> str:
    if isinstance(label.value, date):
        return date_text(label.value, label.format)
    return str(label.value)
