"""The ribbon's drawers: menus that hold the buttons which a newcomer seldom needs.

They also let the tab fit a laptop's screen.
"""

from typing import NamedTuple


class Drawer(NamedTuple):
    """A menu at the end of a group, whose entries are declared buttons and menus."""

    group: str
    label: str
    tip: str
    icon: str  # an imageMso
    button_labels: tuple[str, ...]


DRAWERS = (
    Drawer(
        group="Schedule",
        label="View",
        tip="Choose how the bar chart looks, and which sheets show.",
        icon="ZoomDialog",
        button_labels=("Time scale", "Date format", "Colour by", "Sort by", "Sheets"),
    ),
    Drawer(
        group="Schedule",
        label="Options",
        tip="Choose how the dates are worked out.",
        icon="PropertySheet",
        button_labels=("Interruption", "Rules", "Move work to data date"),
    ),
    Drawer(
        group="Help",
        label="More",
        tip="Show the LP, test the installation, or turn quick clicks on or off.",
        icon="ControlProperties",
        button_labels=("Model", "Self-test", "Quick clicks"),
    ),
)


def is_in_a_drawer(button_label: str) -> bool:
    """Whether the button with this label is reached through a drawer."""
    return any(button_label in drawer.button_labels for drawer in DRAWERS)
