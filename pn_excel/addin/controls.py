"""The ribbon tab, declared once. Its XML and its VBA callbacks follow from this."""

from collections.abc import Iterator
from typing import NamedTuple

from pn_excel.examples import EXAMPLES
from pn_excel.hosts.xlsx.xmltext import tag
from pn_excel.sheets.language import Language
from pn_excel.sheets.layout import TIME_SCALES, YES_NO


class Control(NamedTuple):
    """`function` is in ribbon.py. With `choices` (argument and label), it is a menu."""

    function: str
    label: str
    tip: str
    icon: str
    choices: tuple[tuple[str, str], ...] = ()


GROUPS: dict[str, tuple[Control, ...]] = {
    "Plan": (
        Control("new_plan", "New plan", "Open a blank plan.", "FileNew"),
        Control(
            "example",
            "Examples",
            "Open a worked example.",
            "FileOpen",
            tuple((name, example.title) for name, example in EXAMPLES.items()),
        ),
    ),
    "Schedule": (
        Control("recompute", "Recompute", "Compute the dates, floats and bar chart. Ctrl+Shift+R", "CalculateNow"),
        Control(
            "interruption",
            "Interruption",
            "Choose whether activities may pause, and recompute.",
            "SplitCells",
            tuple((choice, choice) for choice in YES_NO),
        ),
        Control(
            "time_scale",
            "Time scale",
            "Choose the scale of the bar chart, and recompute.",
            "DateAndTimeInsert",
            tuple((scale, scale) for scale in TIME_SCALES),
        ),
        Control("baseline", "Baseline", "Store the current dates, to compare later ones with.", "Lock"),
    ),
    "Analysis": (
        Control("analyse", "Analyse", "Find what a day more or less does, and where to pause.", "WhatIfAnalysisMenu"),
        Control(
            "crash", "Time and cost", "Find the cheapest way to shorten the project.", "ChartTypeXYScatterInsertGallery"
        ),
        Control("show_model", "Model", "Show the linear program of a small network.", "FunctionWizard"),
    ),
    "Client": (
        Control("check", "Check", "Review the schedule as a client's scheduler would.", "Spelling"),
        Control(
            "diagram",
            "Diagram",
            "Draw the precedence network.",
            "SmartArtInsert",
            (
                ("all", "Whole network"),
                ("critical", "Critical path"),
                ("wbs", "One WBS branch"),
                ("around", "One activity's neighbours"),
            ),
        ),
        Control(
            "publish",
            "Publish",
            "Write a clean copy for the client.",
            "FileSaveAs",
            (("floats", "With floats"), ("no_floats", "Without floats")),
        ),
    ),
    "Exchange": (
        Control("import_file", "Import", "Make a plan from P6, Microsoft Project or a table.", "ImportTextFile"),
        Control(
            "export",
            "Export",
            "Write the schedule for P6 or Microsoft Project.",
            "ExportTextFile",
            (("xer", "Primavera P6 (.xer)"), ("xml", "Microsoft Project (.xml)")),
        ),
    ),
    "Help": (Control("show_help", "Help", "Show the first steps and the eight relations.", "Help"),),
}


def _name(*words: str) -> str:
    return "Pn" + "".join(part.capitalize() for word in words for part in word.replace("-", "_").split("_"))


def callbacks() -> Iterator[tuple[str, str]]:
    """Each button's VBA name, and the Python call that it makes."""
    for control in (control for controls in GROUPS.values() for control in controls):
        if not control.choices:
            yield _name(control.function), f"{control.function}()"
        for argument, _ in control.choices:
            yield _name(control.function, argument), f"{control.function}('{argument}')"


def ribbon_xml(say: Language) -> str:
    def button(name: str, label: str, **more: object) -> str:
        return tag("button", id=name, label=say(label), onAction=f"PnRibbon.{name}", **more)

    def element(control: Control) -> str:
        look = {
            "size": "large",
            "imageMso": control.icon,
            "screentip": say(control.label),
            "supertip": say(control.tip),
        }
        if not control.choices:
            return button(_name(control.function), control.label, **look)
        items = "".join(button(_name(control.function, argument), label) for argument, label in control.choices)
        return tag("menu", items, id=_name(control.function), label=say(control.label), **look)

    groups = "".join(
        tag("group", "".join(map(element, controls)), id=f"PnGroup{number}", label=say(title))
        for number, (title, controls) in enumerate(GROUPS.items())
    )
    tab = tag("tab", groups, id="PnTab", label="pn_excel", keytip="PN")
    return tag(
        "customUI", tag("ribbon", tag("tabs", tab)), xmlns="http://schemas.microsoft.com/office/2009/07/customui"
    )
