"""The parser, from the declared commands."""

from argparse import ArgumentParser
from pathlib import Path

from pn_excel import __version__
from pn_excel.cli.installation import ADDIN, DOCTOR
from pn_excel.commands import all_commands
from pn_excel.sheets.language import LANGUAGES


def parser() -> ArgumentParser:
    # Abbreviated flags would break as soon as a later release added a similar one.
    main = ArgumentParser(
        prog="pn-excel", description="Schedule a project that is kept in an Excel workbook.", allow_abbrev=False
    )
    main.add_argument("--version", action="version", version=f"pn-excel {__version__}")
    parsers = main.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for command in (*all_commands(), ADDIN, DOCTOR):
        sentence = f"{command.help[0].upper()}{command.help[1:]}."
        added = parsers.add_parser(command.name, help=command.help, description=sentence, allow_abbrev=False)
        if command.file:
            added.add_argument("file", type=Path, metavar=command.file)
            added.add_argument("--language", choices=LANGUAGES, help="of the sheets and messages")
        command.flags(added)
        added.set_defaults(run=command.run)
    return main
