"""A function for each declared button. An installed add-in calls these by name, such as `export('xer')`."""

from collections.abc import Callable

from pn_excel.addin.click import click
from pn_excel.commands import all_buttons


def __getattr__(name: str) -> Callable[..., None]:
    button = next((each for each in all_buttons() if each.function == name), None)
    if button is None:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def clicked(*choice: str, **named: str) -> None:
        with click() as excel:
            button.click(excel, *choice, **named)

    return clicked
