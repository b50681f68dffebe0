"""Make the ribbon tab's XML and the list of its VBA callbacks, from the declared buttons."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pn_excel.addin.buttons import ribbon_buttons, ribbon_groups
from pn_excel.addin.drawers import DRAWERS, Drawer, is_in_a_drawer
from pn_excel.commands import LARGE_BUTTONS
from pn_excel.commands.common.declaration import Button
from pn_excel.hosts.xlsx.xmltext import tag
from pn_excel.sheets.language import Language

STOP = "PnStop"  # the one button that starts no Python
_RIBBON_NAMESPACE = "http://schemas.microsoft.com/office/2009/07/customui"


class Callback(NamedTuple):
    """The VBA Sub behind a button or a menu's choice, and the Python call that it starts."""

    name: str  # such as "PnExportXer"
    call: str  # such as "export('xer')"
    needs_plan: bool


def _control_name(*phrases: str) -> str:
    """Name a control and its Sub: "export" and "p6_xml" give "PnExportP6Xml"."""
    words = re.split("[-_ ]", " ".join(phrases))
    return "Pn" + "".join(word.capitalize() for word in words)


def callbacks() -> Iterator[Callback]:
    """One callback for each plain button, and one for each choice of a menu."""
    for button in ribbon_buttons():
        function = button.function
        choices = button.menu()
        if not choices:
            yield Callback(_control_name(function), f"{function}()", button.needs_plan)
        for choice in choices:
            call = f"{function}('{choice}')"
            yield Callback(_control_name(function, choice), call, button.needs_plan)


def ribbon_xml(say: Language) -> str:
    """Write the customUI part, which describes our tab, in one language."""
    groups = [
        _group_xml(number, title, buttons, say)
        for number, (title, buttons) in enumerate(ribbon_groups().items())
    ]
    tab = tag("tab", "".join(groups), id="PnTab", label="pn_excel", keytip="PN")
    ribbon = tag("ribbon", tag("tabs", tab))
    return tag("customUI", ribbon, xmlns=_RIBBON_NAMESPACE)


def _group_xml(number: int, title: str, buttons: Iterable[Button], say: Language) -> str:
    """Write a group: its buttons that are in no drawer, and then its drawers."""
    controls = []
    for button in buttons:
        if not is_in_a_drawer(button.label):
            controls.append(_control_xml(button, say, **_size_on_the_tab(button)))
    controls += [_drawer_xml(drawer, say) for drawer in DRAWERS if drawer.group == title]
    if title == "Help":
        controls.append(_stop_xml(say))
    return tag("group", "".join(controls), id=f"PnGroup{number}", label=say(title))


def _size_on_the_tab(button: Button) -> dict[str, str]:
    """The attributes that size a control. Office refuses a size inside a menu."""
    if button.label in LARGE_BUTTONS:
        return {"size": "large"}
    if button.shows_label:
        return {"size": "normal"}
    return {"size": "normal", "showLabel": "false"}


def _drawer_xml(drawer: Drawer, say: Language) -> str:
    """Write a menu that holds the drawer's buttons, and its menus as submenus."""
    buttons_by_label = {button.label: button for button in ribbon_buttons()}
    entries = [_control_xml(buttons_by_label[label], say) for label in drawer.button_labels]
    return tag(
        "menu",
        "".join(entries),
        id=_control_name("drawer", drawer.label),
        label=say(drawer.label),
        size="normal",
        **_icon_and_tips(drawer, say),
    )


def _control_xml(button: Button, say: Language, **size: str) -> str:
    """Write a declared button, or if it has choices a menu with a button for each."""
    name = _control_name(button.function)
    label = say(button.label)
    appearance = size | _icon_and_tips(button, say)
    choices = button.menu()
    if not choices:
        return _button_xml(name, label, **appearance)
    items = [
        _button_xml(_control_name(button.function, choice), say(choice_label))
        for choice, choice_label in choices.items()
    ]
    return tag("menu", "".join(items), id=name, label=label, **appearance)


def _icon_and_tips(control: Button | Drawer, say: Language) -> dict[str, str]:
    return {"imageMso": control.icon, "screentip": say(control.label), "supertip": say(control.tip)}


def _stop_xml(say: Language) -> str:
    label = say("Stop")
    tip = say("Stop what pn_excel is doing. On Windows, Esc does too.")
    return _button_xml(
        STOP,
        label,
        size="normal",
        imageMso="CancelRequest",
        screentip=label,
        supertip=tip,
    )


def _button_xml(name: str, label: str, **appearance: str) -> str:
    """Write a button element that runs the Sub of the same name."""
    return tag("button", id=name, label=label, onAction=f"PnRibbon.{name}", **appearance)
