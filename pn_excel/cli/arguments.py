"""The commands and their arguments."""

from argparse import ArgumentParser, ArgumentTypeError
from contextlib import suppress
from datetime import date
from pathlib import Path

from pn_excel import __version__
from pn_excel.examples import EXAMPLES
from pn_excel.plan import limits
from pn_excel.sheets.language import LANGUAGES


def _days_or_date(text: str) -> float | date:
    with suppress(ValueError):
        if 0 <= float(text) <= limits.LONGEST_SPAN:
            return float(text)
    with suppress(ValueError):
        return date.fromisoformat(text)
    raise ArgumentTypeError("give working days, or a date such as 2027-06-30")


def parser() -> ArgumentParser:
    # Abbreviated flags would break as soon as a later release added a similar one.
    main = ArgumentParser(
        prog="pn-excel", description="Schedule a project that is kept in an Excel workbook.", allow_abbrev=False
    )
    main.add_argument("--version", action="version", version=f"pn-excel {__version__}")
    commands = main.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, file: str | None = "PLAN.xlsx") -> ArgumentParser:
        added = commands.add_parser(
            name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.", allow_abbrev=False
        )
        if file:
            added.add_argument("file", type=Path, metavar=file)
            added.add_argument("--language", choices=LANGUAGES, help="of the sheets and messages")
        return added

    def updating(name: str, purpose: str) -> ArgumentParser:
        added = command(name, purpose)
        added.add_argument(
            "-o", "--output", type=Path, metavar="OUT.xlsx", help="write a copy, and leave the plan as it is"
        )
        added.add_argument("--json", action="store_true", help="print the result as one JSON object")
        force(added, "let the copy replace another plan")
        return added

    def force(added: ArgumentParser, purpose: str = "replace an existing file") -> None:
        added.add_argument("--force", action="store_true", help=purpose)

    new = command("new", "make a blank plan or an example")
    new.add_argument("--example", choices=list(EXAMPLES))
    force(new)

    solve = updating("solve", "compute dates, floats and the bar chart")
    solve.add_argument("--interruption", choices=("yes", "no"), help="override the setting for this run")

    importing = command(
        "import", "make a plan from a P6 .xer, a Microsoft Project .xml, or a .csv or .xlsx table", "FILE"
    )
    importing.add_argument("-o", "--output", type=Path, required=True, metavar="PLAN.xlsx")
    importing.add_argument("--project", metavar="ID", help="which project of an .xer file")
    importing.add_argument("--encoding", help="of a text file that does not say, such as cp1251")
    force(importing)
    export = command("export", "write the schedule for P6 or Microsoft Project")
    export.add_argument("-o", "--output", type=Path, required=True, metavar="FILE.xer|FILE.xml")
    force(export)

    updating("analyse", "find what a day more or less of each duration and lag does, and where to pause")
    crash = updating("crash", "find the time-cost curve and the cheapest way to shorten the project")
    crash.add_argument(
        "--target", type=_days_or_date, metavar="DAYS", help="working days, or a date such as 2027-06-30"
    )
    model = command("model", "show the linear program, on a sheet or in a file")
    model.add_argument("-o", "--output", type=Path, metavar="FILE.lp|FILE.mps|OUT.xlsx")
    model.add_argument("--late", action="store_true", help="write the LP of the late times to the file")
    force(model)

    updating("check", "review the schedule as a client's scheduler would")
    diagram = command("diagram", "draw the precedence network")
    diagram.add_argument("-o", "--output", type=Path, metavar="OUT.xlsx|FILE.svg|FILE.png")
    part = diagram.add_mutually_exclusive_group()
    part.add_argument("--wbs", metavar="CODE", help="only this branch, by code or name")
    part.add_argument("--critical", action="store_true", help="only the critical path")
    part.add_argument("--around", metavar="ID", help="only this activity and its neighbours")
    force(diagram)
    publish = command("publish", "write a clean copy for the client")
    publish.add_argument("-o", "--output", type=Path, required=True, metavar="CLIENT.xlsx")
    publish.add_argument("--no-floats", action="store_true", help="leave out floats and late dates")
    force(publish)

    force(command("baseline", "store the current dates to compare later ones with"), "replace an existing baseline")

    steps = command("addin", "build, install or remove the Excel ribbon", None).add_subparsers(
        dest="step", required=True
    )
    build = steps.add_parser("build", help="write the add-in to a file")
    build.add_argument("-o", "--output", type=Path, required=True, metavar="FILE.xlam")
    for step in (build, steps.add_parser("install", help="put the add-in where Excel loads it")):
        step.add_argument("--language", choices=LANGUAGES, default="en")
    steps.add_parser("remove", help="take it away again")
    command("doctor", "check the installation", None)
    return main
