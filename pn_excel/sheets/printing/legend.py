"""The legend under a printed bar chart. Each page explains only what is drawn on it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Literal, NamedTuple

from pn_excel.sheets import look
from pn_excel.sheets.language import Language
from pn_excel.sheets.printing.bars import FLOAT_COLOUR, diamond
from pn_excel.sheets.printing.fonts import truncated, width_of
from pn_excel.sheets.printing.frame import FOOTER_HEIGHT, INK, MARGIN, SMALL_TEXT, SMALL_TEXT_DROP
from pn_excel.sheets.printing.links import (
    DRIVING_COLOUR,
    MAX_LAG_COLOUR,
    OTHER_COLOUR,
    STUB_LABEL_COLOUR,
)
from pn_excel.sheets.printing.progress_line import DEADLINE_COLOUR, PROGRESS_COLOUR
from pn_excel.sheets.results.bars import DATA_DATE_COLOUR
from pn_excel.sheets.results.colouring import Colouring
from pn_excel.sheets.scene import Box, Polyline, Scene, TextLabel

_ROW_HEIGHT = 11
_GAP_ABOVE = 4
_WIDEST_LABEL = 150
_SWATCH_WIDTH = 12
_SWATCH_HEIGHT = 6
_THIN_SWATCH_HEIGHT = 1.5
_DIAMOND_RADIUS = 3.5
_DIAMOND_CORNERS = 4  # arrowheads and the ends of headings have three
_LINE_WEIGHT = 0.9
_GAP_BEFORE_LABEL = 3
_GAP_AFTER_LABEL = 9

_Swatch = Literal["bar", "thin bar", "diamond", "line", "dashes", "caption", "note"]


class _Entry(NamedTuple):
    """A label, and the swatch that it explains. A hue of Colour by has two colours."""

    label: str
    swatch: _Swatch
    colours: tuple[str, ...] = ()

    @property
    def label_offset(self) -> float:
        """From the left of the entry to its label."""
        if not self.colours:
            return 0
        return _SWATCH_WIDTH * len(self.colours) + _GAP_BEFORE_LABEL

    @property
    def width(self) -> float:
        """From its left to the end of its label."""
        is_bold = self.swatch == "caption"
        return self.label_offset + width_of(self.label, SMALL_TEXT, is_bold)


class _PlacedEntry(NamedTuple):
    entry: _Entry
    left: float
    row: int


class Legend:
    """What the colours of a chart mean, on pages of this width."""

    def __init__(
        self,
        say: Language,
        page_width: float,
        colouring: Colouring | None,
        has_progress: bool,
        has_deadline: bool,
    ) -> None:
        self._right = page_width - MARGIN
        self._hues: list[_Entry] = []
        self._caption = _Entry("", "caption")
        if colouring:
            title = _shortened(colouring.title)
            self._caption = _Entry(say("{title} (dark: critical)", title=title), "caption")
            for label, hue in colouring.entries:
                if hue in colouring.hues_by_id.values():
                    self._hues.append(_Entry(_shortened(label), "bar", (hue.light, hue.dark)))
        self._entries = _usual_entries(say, has_progress)
        if has_deadline:
            self._entries.append(_Entry(say("Deadline"), "dashes", (DEADLINE_COLOUR,)))
        self._actual_note = _Entry(say("A: actual date"), "note")
        self._stub_note = _Entry(say("Grey ID: driven from another page"), "note")

        # Room for all that any page may need, so that every page has the same room for its rows.
        notes = [self._actual_note, self._stub_note]
        fullest = list(self._placed(self._hues, [*self._entries, *notes]))
        self.height = _GAP_ABOVE + _ROW_HEIGHT * (fullest[-1].row + 1)

    def draw(self, scene: Scene, chart: Scene, has_actual_dates: bool) -> None:
        """Explain the bars and lines of `chart`, in the rows just above the title block."""
        hues = [entry for entry in self._hues if _is_drawn(entry, chart)]
        entries = [entry for entry in self._entries if _is_drawn(entry, chart)]
        if has_actual_dates:
            entries.append(self._actual_note)
        if any(label.colour == STUB_LABEL_COLOUR for label in chart.labels):
            entries.append(self._stub_note)
        placed = list(self._placed(hues, entries))
        for entry, left, row in placed:
            rows_below = placed[-1].row - row
            middle = scene.height - FOOTER_HEIGHT - _ROW_HEIGHT * (rows_below + 0.5)
            _draw_entry(scene, entry, left, middle)

    def _placed(self, hues: Sequence[_Entry], entries: Sequence[_Entry]) -> Iterator[_PlacedEntry]:
        """Fill rows from the left. The hues of Colour by come first, in rows of their own."""
        groups = [[self._caption, *hues], entries] if hues else [entries]
        row = 0
        for group in groups:
            left = float(MARGIN)
            for entry in group:
                if left + entry.width > self._right:
                    left = MARGIN
                    row += 1
                yield _PlacedEntry(entry, left, row)
                left += entry.width + _GAP_AFTER_LABEL
            row += 1


def _shortened(label: str) -> str:
    return truncated(label, SMALL_TEXT, _WIDEST_LABEL)


def _usual_entries(say: Language, has_progress: bool) -> list[_Entry]:
    entries = [
        _Entry(say("Critical work"), "bar", (look.CRITICAL,)),
        _Entry(say("Other work"), "bar", (look.WORK,)),
        _Entry(say("Done"), "bar", (look.DONE,)),
        _Entry(say("Paused"), "bar", (look.PAUSE,)),
        _Entry(say("Level of effort"), "bar", (look.EFFORT,)),
        _Entry(say("Milestone"), "diamond", (look.MUTED,)),
        _Entry(say("Float"), "thin bar", (FLOAT_COLOUR,)),
        _Entry(say("Baseline"), "thin bar", (look.BASELINE,)),
        _Entry(say("Critical link"), "line", (look.CRITICAL,)),
        _Entry(say("Driving link"), "line", (DRIVING_COLOUR,)),
        _Entry(say("Other link"), "line", (OTHER_COLOUR,)),
        _Entry(say("Maximum lag"), "dashes", (MAX_LAG_COLOUR,)),
    ]
    if has_progress:
        entries.append(_Entry(say("Data date"), "line", (DATA_DATE_COLOUR,)))
        entries.append(_Entry(say("Progress line"), "line", (PROGRESS_COLOUR,)))
    return entries


def _is_drawn(entry: _Entry, chart: Scene) -> bool:
    """Whether a chart has anything that looks like an entry's swatch."""
    if entry.swatch == "diamond":
        return any(len(shape.points) == _DIAMOND_CORNERS for shape in chart.shapes)
    colours: Iterable[str] = (box.fill for box in chart.boxes)
    if entry.swatch in ("line", "dashes"):
        colours = (line.colour for line in chart.lines)
    elif entry.swatch == "thin bar":  # a milestone's baseline is a diamond
        colours = chain(colours, (shape.fill for shape in chart.shapes))
    return any(colour in entry.colours for colour in colours)


def _draw_entry(scene: Scene, entry: _Entry, left: float, middle: float) -> None:
    for index, colour in enumerate(entry.colours):
        _draw_swatch(scene, entry.swatch, colour, left + index * _SWATCH_WIDTH, middle)
    x = left + entry.label_offset
    label = TextLabel(x, middle + SMALL_TEXT_DROP, entry.label, SMALL_TEXT, look.MUTED)
    if entry.swatch == "caption":
        label = label._replace(colour=INK, is_bold=True)
    scene.labels.append(label)


def _draw_swatch(scene: Scene, swatch: _Swatch, colour: str, left: float, middle: float) -> None:
    right = left + _SWATCH_WIDTH
    if swatch == "diamond":
        scene.shapes.append(diamond(right - _DIAMOND_RADIUS, middle, _DIAMOND_RADIUS, colour))
    elif swatch in ("line", "dashes"):
        points = [(left, middle), (right, middle)]
        scene.lines.append(Polyline(points, colour, _LINE_WEIGHT, swatch == "dashes"))
    else:
        height = _SWATCH_HEIGHT if swatch == "bar" else _THIN_SWATCH_HEIGHT
        scene.boxes.append(Box(left, middle - height / 2, _SWATCH_WIDTH, height, colour))
