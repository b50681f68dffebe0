"""The legend above the bar chart on a sheet."""

import math
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from pn_excel.engine.results.schedule import ScheduledActivity
from pn_excel.sheets import look
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import Area, ColumnFormat, Page, Style
from pn_excel.sheets.results.colouring import Colouring
from pn_excel.sheets.results.timeline import Timeline

_SWATCH_PIXELS = 18
_ENGLISH_TEXT_PIXELS = 84
_JAPANESE_TEXT_PIXELS = 98
_PIXELS_PER_CHARACTER = 6  # of a label that is measured
_LABEL_PADDING = 2  # characters
_WIDEST_LABEL = 28  # characters
_TEXT = Style(size=9, colour=look.MUTED, align="left")


class LegendEntry(NamedTuple):
    """A swatch, perhaps with a symbol in it, and what it stands for. With no `style`, a caption."""

    label: str
    style: Style | None
    is_shown: bool = True
    symbol: str | None = None
    dark_fill: str | None = None  # of a second swatch, for critical work

    @property
    def swatches(self) -> list[Style]:
        """The styles of the swatches before the label."""
        styles = [self.style] if self.style else []
        if self.dark_fill:
            styles.append(Style(fill=self.dark_fill))
        return styles


def colour_entries(
    colouring: Colouring, activities: Sequence[ScheduledActivity], say: Language
) -> list[LegendEntry]:
    """Explain Colour by, for a chart of these activities."""
    if not colouring.entries_for(activities):
        return []
    title = look.shorten_to_fit(colouring.title, _WIDEST_LABEL)
    entries = [LegendEntry(say("{title} (dark: critical)", title=title), None)]
    for label, hue in colouring.entries_for(activities):
        short_label = look.shorten_to_fit(label, _WIDEST_LABEL)
        entries.append(LegendEntry(short_label, Style(fill=hue.light), dark_fill=hue.dark))
    return entries


def add_legend(
    page: Page, entries: Sequence[LegendEntry], area: Area, timeline: Timeline, say: Language
) -> None:
    """Lay the entries out in the lowest rows of `area`. If it is too small, the sheet widens."""
    if not entries:
        return
    swatch_columns = math.ceil(_SWATCH_PIXELS / timeline.pixels)
    widths = [
        len(entry.swatches) * swatch_columns + math.ceil(_text_pixels(entry, say) / timeline.pixels)
        for entry in entries
    ]
    chart_width = area.right - area.left + 1
    for room in count(chart_width):
        places = _flowed(widths, room)
        last_row, _ = places[-1]
        if last_row <= area.bottom - area.top:
            break
    page.widths += [ColumnFormat(timeline.characters)] * (room - chart_width)
    top = area.bottom - last_row
    for entry, (row, column) in zip(entries, places, strict=True):
        _add_entry(page, entry, top + row, area.left + column, swatch_columns)


def _text_pixels(entry: LegendEntry, say: Language) -> float:
    """Our own labels all get the same room, so that they line up. The planner's are measured."""
    if entry.dark_fill or entry.style is None:
        return (look.text_width(entry.label) + _LABEL_PADDING) * _PIXELS_PER_CHARACTER
    return _ENGLISH_TEXT_PIXELS if say.code == "en" else _JAPANESE_TEXT_PIXELS


def _flowed(widths: Sequence[int], room: int) -> list[tuple[int, int]]:
    """Give the row and the column of each of these widths, set like words in lines of `room`."""
    places = []
    row = column = 0
    for width in widths:
        if column and column + width > room:
            row += 1
            column = 0
        places.append((row, column))
        column += width
    return places


def _add_entry(page: Page, entry: LegendEntry, top: int, left: int, swatch_columns: int) -> None:
    row = page.rows[top]
    for swatch in entry.swatches:
        style = swatch.but(bottom=look.BAR_GAP)
        row.put(left, entry.symbol, style)
        for column in range(left + 1, left + swatch_columns):
            row.put(column, None, style)
        if swatch_columns > 1:
            page.merged.append(Area(top, left, top, left + swatch_columns - 1))
        left += swatch_columns
    row.put(left, f" {entry.label}", _TEXT if entry.style else _TEXT.but(bold=True))
