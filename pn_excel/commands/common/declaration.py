"""The records by which a command and a button are declared."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Mapping
from typing import NamedTuple


class Button(NamedTuple):
    """A button of the ribbon, or a menu of choices."""

    function: str  # its name in `addin.ribbon`, by which an installed add-in calls it
    click: Callable[..., None]  # is given the Excel that called, and in a menu also the choice
    group: str
    label: str
    tip: str
    icon: str  # an imageMso
    # Gives the label of each choice. The default gives an empty dict, which makes a plain button.
    # Only the ribbon calls it.
    menu: Callable[[], Mapping[str, str]] = dict
    needs_plan: bool = True  # whether a workbook must be open
    shows_label: bool = True  # False for an icon that everyone knows, to keep the ribbon narrow


def no_flags(_parser: ArgumentParser) -> None:
    """Add nothing, for a command that has no flags of its own."""


class Command(NamedTuple):
    """A command of `pn-excel`. With no `buttons`, it is on the command line only."""

    name: str
    help: str
    run: Callable[[Namespace], int | None]  # may return an exit code
    flags: Callable[[ArgumentParser], None] = no_flags
    # How the help shows the file that it takes. A command that takes one also gets --language.
    file: str | None = "PLAN.xlsx"
    buttons: tuple[Button, ...] = ()
    listed_under: str = "Help"  # the group of a command that has no button of its own

    @property
    def group(self) -> str:
        """The heading under which `--help` lists it: that of its first button, if it has one."""
        if self.buttons:
            return self.buttons[0].group
        return self.listed_under
