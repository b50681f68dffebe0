"""The ribbon's buttons: those that `commands` declares, and the add-in's own for the spare."""

from pn_excel import commands
from pn_excel.addin.spare import control, records
from pn_excel.commands.common.declaration import Button
from pn_excel.hosts.excel import Excel
from pn_excel.sheets.language import Language


def spare_state(is_on: bool, say: Language) -> str:
    """Tell the planner that the spare is now on, or off."""
    if is_on:
        return say("On. After a click, Python stays ready for the next.")
    return say("Off. Each click starts Python afresh.")


def _turn_spare_on_or_off(excel: Excel) -> None:
    is_wanted = not records.is_turned_on()
    control.set_spare(is_wanted)
    excel.tell(spare_state(is_wanted, excel.say))


_SPARE = Button(
    "spare",
    _turn_spare_on_or_off,
    group="Help",
    label="Quick clicks",
    tip="Turn on or off the Python that stays ready after a click, to make the next quicker.",
    icon="MacroPlay",
    needs_plan=False,
)


def ribbon_groups() -> dict[str, list[Button]]:
    """The buttons of each group of the ribbon, by its title."""
    groups = commands.ribbon_groups()
    groups[_SPARE.group].append(_SPARE)
    return groups


def ribbon_buttons() -> list[Button]:
    """Every button of the ribbon, from left to right."""
    return [button for group in ribbon_groups().values() for button in group]
