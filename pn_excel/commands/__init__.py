"""Each command, declared once. The command line and the ribbon follow from these declarations. Private.

`pn-excel --help` loads every module here, so each imports its action inside the function that calls it.
"""

from pn_excel.commands import (
    analyse,
    baseline,
    check,
    compare,
    crash,
    diagram,
    exporting,
    importing,
    level,
    lookahead,
    model,
    new,
    progress,
    publish,
    risk,
    self_test,
    settings,
    show_help,
    solve,
)
from pn_excel.commands.common.declaration import Button, Command

# In the order of `--help`, and of the buttons within a group. A bare button is on the ribbon only.
DECLARED: tuple[Command | Button, ...] = (
    new.COMMAND,
    solve.COMMAND,
    settings.INTERRUPTION,
    settings.TIME_SCALE,
    settings.RULES,
    settings.MOVE_TO_DATA_DATE,
    importing.COMMAND,
    exporting.COMMAND,
    analyse.COMMAND,
    crash.COMMAND,
    risk.COMMAND,
    model.COMMAND,
    check.COMMAND,
    diagram.COMMAND,
    lookahead.COMMAND,
    publish.COMMAND,
    level.COMMAND,
    baseline.COMMAND,
    progress.COMMAND,
    compare.COMMAND,
    show_help.BUTTON,
    self_test.BUTTON,
)
_GROUPS = ("Plan", "Schedule", "Update", "Analysis", "Client", "Exchange", "Help")


def all_commands() -> list[Command]:
    return [each for each in DECLARED if isinstance(each, Command)]


def ribbon_groups() -> dict[str, list[Button]]:
    groups: dict[str, list[Button]] = {title: [] for title in _GROUPS}
    for each in DECLARED:
        for button in each.buttons if isinstance(each, Command) else [each]:
            groups[button.group].append(button)
    return groups


def all_buttons() -> list[Button]:
    return [button for buttons in ribbon_groups().values() for button in buttons]
