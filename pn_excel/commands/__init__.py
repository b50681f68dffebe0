"""Each command, declared once. The command line and the ribbon follow from these. Private.

`DECLARED` lists them all. Each module ends with its declaration, so read it from the bottom. The
modules have these parts, where they need them:

    _flags    adds the command's arguments to its parser
    _run      does the command at the command line, on a closed file
    _click    does it for a button, in Excel. A menu also passes the choice, a key of `_MENU`.
    _work     serves for both, where `sheet_command` makes the declaration
    _json     builds what --json prints, and `_lines` what is printed without it

A button works inside `open_plan` (see `common/open_plan.py`). The `plan` that this gives is no
`Plan` but the open workbook, on which the button sets the status line and the sheet to show.

`pn-excel --help` loads every module here, so each imports its action inside the function that calls
it.
"""

from pn_excel.commands import (
    analyse,
    arrange,
    as_planned,
    bars,
    baseline,
    check,
    close,
    collect,
    compare,
    crash,
    diagram,
    edit,
    exporting,
    flowline,
    importing,
    level,
    lookahead,
    model,
    monthly,
    new,
    progress,
    publish,
    repeat,
    risk,
    self_test,
    settings,
    sheets,
    show_help,
    solve,
    why,
)
from pn_excel.commands.common.declaration import Button, Command

# In the order of `--help`, and of the buttons within a group. A bare button is on the ribbon only.
DECLARED: tuple[Command | Button, ...] = (
    new.COMMAND,
    importing.COMMAND,
    edit.COMMAND,
    repeat.COMMAND,
    solve.COMMAND,
    level.COMMAND,
    settings.INTERRUPTION,
    settings.RULES,
    why.COMMAND,
    bars.COMMAND,
    sheets.COMMAND,
    settings.TIME_SCALE,
    settings.DATE_FORMAT,
    arrange.COLOUR_BY,
    arrange.SORT_BY,
    collect.COMMAND,
    as_planned.COMMAND,
    close.COMMAND,
    progress.COMMAND,
    compare.COMMAND,
    baseline.COMMAND,
    settings.MOVE_TO_DATA_DATE,
    analyse.COMMAND,
    crash.COMMAND,
    risk.COMMAND,
    model.COMMAND,
    lookahead.COMMAND,
    publish.COMMAND,
    monthly.NOTES_COMMAND,
    flowline.COMMAND,
    exporting.COMMAND,
    check.COMMAND,
    diagram.COMMAND,
    show_help.COMMAND,
    self_test.BUTTON,
)
# The groups of the ribbon and of `--help`. They follow the planner's week, from left to right.
GROUPS = ("Set up", "Edit", "Schedule", "Update", "Analysis", "Send", "Help")
# The labels of the large buttons. The others are small, three to a column, so that the tab fits a
# laptop's screen.
LARGE_BUTTONS = ("New plan", "Import this workbook", "Recompute")


def all_commands() -> list[Command]:
    """The declared commands, without the buttons that have no command."""
    return [declared for declared in DECLARED if isinstance(declared, Command)]


def ribbon_groups() -> dict[str, list[Button]]:
    """The buttons of each group of the ribbon, by its title. Large buttons come first."""
    groups: dict[str, list[Button]] = {title: [] for title in GROUPS}
    for declared in DECLARED:
        buttons = declared.buttons if isinstance(declared, Command) else (declared,)
        for button in buttons:
            groups[button.group].append(button)
    for group in groups.values():
        group.sort(key=lambda button: button.label not in LARGE_BUTTONS)
    return groups
