"""The settings that change how results are shown, and never the schedule."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from pn_excel.plan.last_update import Updates
from pn_excel.plan.thresholds import Thresholds
from pn_excel.sheets.date_styles import AUTO
from pn_excel.sheets.language import Language

# A Western or Japanese comma, a semicolon or a line break, as in "Area; Trade、Zone".
_TITLE_SEPARATOR = re.compile("[,;、，\n]")
# How a header in Sort by asks for an order: "-Cost", "Cost descending" or "Cost (降順)".
_DESCENDING = re.compile(
    r"^[-−－]\s*|[\s(（]+desc(?:ending)?\.?[)）]?$|[\s(（]*(?:降順|↓)[)）]?$", re.I
)
_ASCENDING = re.compile(r"[\s(（]+asc(?:ending)?\.?[)）]?$|[\s(（]*(?:昇順|↑)[)）]?$", re.I)


@dataclass(frozen=True)
class Options:
    """How the planner wants results shown, as read from the Settings sheet."""

    time_scale: str = "auto"
    language: str = "en"
    date_format: str = AUTO  # a pattern, as `date_pattern` gives it
    revision: str = ""
    prepared_by: str = ""
    paper: str = "auto"
    # Each of these three lists column headers, which `titles_in` splits.
    show_columns: str = ""
    client_columns: str = ""
    group_by: str = ""
    colour_by: str = ""  # one header
    sort_by: str = ""  # headers, which `sort_orders_in` splits
    station_pitch: str = ""  # as typed. It places chainages on the time-location chart.
    stored_colours: str = ""  # which value had which colour on Schedule, as colouring.py stores it
    stored_updates: Updates = field(default_factory=Updates)  # as Schedule remembers them
    bars_beside: bool = False  # whether Activities shows the dates and bars
    thresholds: Thresholds = field(default_factory=Thresholds)

    @property
    def say(self) -> Language:
        """The translator for sheets and PDFs, which writes dates in the chosen style."""
        return Language(self.language, self.date_format)


def titles_in(setting: str) -> list[str]:
    """Split a setting that lists column headers: "Area, Trade" gives ["Area", "Trade"]."""
    titles = [title.strip() for title in _TITLE_SEPARATOR.split(setting)]
    return [title for title in titles if title]


class SortOrder(NamedTuple):
    """One item of Sort by. `text` is all of it, since a header may itself end in "desc"."""

    text: str
    title: str
    is_descending: bool


def sort_orders_in(setting: str) -> list[SortOrder]:
    """Split Sort by: "Area, Cost descending" is by Area, and then by Cost from the highest."""
    orders = []
    for text in titles_in(setting):
        title, marks = _DESCENDING.subn("", text)
        orders.append(SortOrder(text, _ASCENDING.sub("", title), is_descending=marks > 0))
    return orders
