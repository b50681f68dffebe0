"""The menus that change a setting of the open plan, and recompute."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pn_excel.commands.common.declaration import Button
from pn_excel.commands.common.open_plan import open_plan
from pn_excel.commands.solve import recompute_open

if TYPE_CHECKING:
    from pn_excel.hosts.excel import Excel


def _setting_menu(key: str, label: str, tip: str, icon: str) -> Button:
    """It offers the choices that the layout gives the setting `key`."""

    def menu() -> dict[str, str]:
        from pn_excel.sheets.layout import SETTING_ROWS

        return {choice: choice for setting in SETTING_ROWS if setting.key == key for choice in setting.choices}

    def click(excel: Excel, choice: str) -> None:
        from pn_excel.actions.live import change_setting

        with open_plan(excel) as plan:
            change_setting(plan.host, key, choice)
            recompute_open(plan)

    return Button(key, click, "Schedule", label, tip, icon, menu)


INTERRUPTION = _setting_menu(
    "interruption", label="Interruption", tip="Choose whether activities may pause, and recompute.", icon="SplitCells"
)
TIME_SCALE = _setting_menu(
    "time_scale", label="Time scale", tip="Choose the scale of the bar chart, and recompute.", icon="DateAndTimeInsert"
)
