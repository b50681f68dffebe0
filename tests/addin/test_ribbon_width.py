"""The tab fits a laptop, by an estimate of how Excel lays it out at 100%. All is in pixels."""

from itertools import pairwise
from unicodedata import east_asian_width
from xml.etree import ElementTree

import pytest

from pn_excel.addin.controls import STOP, callbacks, ribbon_xml
from pn_excel.sheets.language import Language

SCREEN = 1366
COLLAPSE_BUTTON = 26
GROUP_MARGINS = 10
SMALL_ICON = 24
LABEL_MARGIN = 6
MENU_ARROW = 11
LEAST_LARGE = 44


def text_width(text):
    """Segoe UI at 9 points averages 6 pixels to a letter, and a Japanese letter takes 12."""
    return sum(12 if east_asian_width(letter) in "WF" else 6 for letter in text)


def small_width(control):
    width = SMALL_ICON + MENU_ARROW * control.tag.endswith("menu")
    if control.get("showLabel") == "false":
        return width
    return width + text_width(control.get("label")) + LABEL_MARGIN


def large_width(control):
    """Its label takes two lines, broken at a space or between two Japanese letters."""
    label = control.get("label")
    breaks = [at for at in range(len(label)) if label[at] == " " or not label.isascii()]
    halves = [max(text_width(label[:at]), text_width(label[at:].strip())) for at in breaks]
    return max(LEAST_LARGE, min(halves, default=text_width(label)) + 2 * LABEL_MARGIN)


def group_width(group):
    large = [large_width(control) for control in group if control.get("size") == "large"]
    small = [small_width(control) for control in group if control.get("size") != "large"]
    columns = [max(small[top:end]) for top, end in pairwise(range(0, len(small) + 3, 3))]
    return max(sum(large) + sum(columns), text_width(group.get("label"))) + GROUP_MARGINS


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_tab_fits_a_laptop(language):
    (tab,) = ElementTree.fromstring(ribbon_xml(Language(language)))[0][0]
    widths = {group.get("label"): group_width(group) for group in tab}
    assert sum(widths.values()) <= SCREEN - COLLAPSE_BUTTON, widths


def test_every_button_is_on_the_tab_once_and_nothing_in_a_menu_has_a_size():
    (tab,) = ElementTree.fromstring(ribbon_xml(Language()))[0][0]
    actions = [control.get("onAction") for control in tab.iter() if control.get("onAction")]
    names = [callback.name for callback in callbacks()]
    assert sorted(actions) == sorted(f"PnRibbon.{name}" for name in [*names, STOP])
    entries = [entry for group in tab for menu in group for entry in menu]
    assert "Time scale" in [entry.get("label") for entry in entries]
    assert not any(entry.get("size") for entry in entries)
