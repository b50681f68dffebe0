"""Every label that the product can show, found in its source and its declarations."""

import ast
from pathlib import Path

import pn_excel
from pn_excel.addin.buttons import ribbon_groups
from pn_excel.addin.drawers import DRAWERS
from pn_excel.sheets import layout
from pn_excel.sheets.date_styles import DATE_FORMAT_CHOICES
from pn_excel.sheets.results.imported import COMPARED_TITLES
from pn_excel.sheets.template import WEEKDAY_NAMES

SOURCES = sorted(Path(pn_excel.__file__).parent.rglob("*.py"))

SAME_EVERYWHERE = {"en", "ja", *DATE_FORMAT_CHOICES} - {"auto"}


def calls():
    return (
        node
        for file in SOURCES
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.Call)
    )


def _says(function):
    if isinstance(function, ast.Call):  # Language(code)("...")
        return getattr(function.func, "id", "") == "Language"
    return getattr(function, "id", getattr(function, "attr", "")) in ("say", "Text")


def labels():
    found = [
        call.args[0].value
        for call in calls()
        if _says(call.func) and isinstance(call.args[0], ast.Constant)
    ]
    tables = (*layout.TABLES, layout.BASELINE, layout.ORDER)
    for column in (
        *(column for table in tables for column in (*table.columns, *table.later_columns)),
        *layout.SETTING_ROWS,
    ):
        found += [
            column.title,
            column.hint,
            *(each for each in column.choices if each.islower() and each not in SAME_EVERYWHERE),
        ]
    found += [text for drawer in DRAWERS for text in (drawer.label, drawer.tip)]
    for title, buttons in ribbon_groups().items():
        found += [
            title,
            *(text for each in buttons for text in (each.label, each.tip)),
            *(
                text
                for each in buttons
                for text in each.menu().values()
                if text not in SAME_EVERYWHERE
            ),
        ]
    return list(
        dict.fromkeys(
            filter(
                None,
                [
                    *found,
                    *(table.title for table in tables),
                    *WEEKDAY_NAMES,
                    *COMPARED_TITLES,
                    "as soon as possible",
                ],
            )
        )
    )
