"""The menus that change a setting of the open plan, and recompute."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from pn_excel.commands.common.declaration import Button
from pn_excel.commands.common.open_plan import open_plan
from pn_excel.commands.solve import recompute_open
from pn_excel.sheets.date_styles import DATE_FORMAT_CHOICES

if TYPE_CHECKING:
    from pn_excel.hosts.excel import Excel


def _change(key: str, excel: Excel, choice: str) -> None:
    from pn_excel.actions.live import change_setting

    with open_plan(excel) as plan:
        change_setting(plan.host, key, choice)
        recompute_open(plan)


def _date_formats() -> dict[str, str]:
    """The patterns of Date format, under keys that are plain enough to name a VBA Sub."""
    return {f"style{number}": pattern for number, pattern in enumerate(DATE_FORMAT_CHOICES)}


def _change_date_format(excel: Excel, choice: str) -> None:
    _change("date_format", excel, _date_formats()[choice])


def _choices_of(key: str) -> dict[str, str]:
    """The choices that the layout gives the setting `key`. Each is its own label."""
    from pn_excel.sheets.layout import SETTING_ROWS

    setting = next(setting for setting in SETTING_ROWS if setting.key == key)
    return {choice: choice for choice in setting.choices}


def _setting_menu(key: str, label: str, tip: str, icon: str, group: str = "Schedule") -> Button:
    """Declare a menu that offers the choices of the setting `key`."""
    click = partial(_change, key)
    return Button(key, click, group, label, tip, icon, menu=partial(_choices_of, key))


INTERRUPTION = _setting_menu(
    "interruption",
    label="Interruption",
    tip="Choose whether activities may pause, and recompute.",
    icon="SplitCells",
)
TIME_SCALE = _setting_menu(
    "time_scale",
    label="Time scale",
    tip="Choose the scale of the bar chart, and recompute.",
    icon="DateAndTimeInsert",
)
DATE_FORMAT = Button(
    "date_format",
    _change_date_format,
    group="Schedule",
    label="Date format",
    tip="Choose how dates are shown on the sheets and in PDFs, and recompute.",
    icon="DateAndTimeInsert",
    menu=_date_formats,
)
RULES = _setting_menu(
    "rules",
    label="Rules",
    tip="Choose whose scheduling rules apply, and recompute.",
    icon="RulesAndAlerts",
)
MOVE_TO_DATA_DATE = _setting_menu(
    "move_to_data_date",
    label="Move work to data date",
    tip=(
        "Under Microsoft Project's rules, choose whether open work may lie in the past, "
        "and recompute."
    ),
    icon="CalendarInsert",
    group="Update",
)
