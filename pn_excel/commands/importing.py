"""Import."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from pn_excel.commands.common import files, output
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.plan import PlanError
from pn_excel.sheets.language import Language

if TYPE_CHECKING:
    from pn_excel.engine.results.schedule import Difference
    from pn_excel.hosts.excel import Excel

_MOST_DIFFERENCES = 20


def _flags(parser: ArgumentParser) -> None:
    files.add_output(parser, "PLAN.xlsx", required=True)
    parser.add_argument("--project", metavar="ID", help="which project of an .xer file")
    parser.add_argument("--encoding", help="of a text file that does not say, such as cp1251")
    files.add_force(parser)


def _difference_lines(differences: Sequence[Difference], say: Language) -> Iterator[str]:
    """The first difference of each activity."""
    firsts = list({each.activity.id: each for each in reversed(differences)}.values())[::-1]
    for each in firsts[:_MOST_DIFFERENCES]:
        values = {
            "activity": each.activity.activity.label,
            "what": each.title,
            "source": each.source,
            "ours": each.ours,
        }
        yield "  " + say("{activity}: {what:label} is {source} in the source and {ours} here.", **values)
    if len(firsts) > _MOST_DIFFERENCES:
        yield say("{count} more are listed on the Import sheet.", count=len(firsts) - _MOST_DIFFERENCES)


def _run(arguments: Namespace) -> None:
    from pn_excel.actions.importing import import_file
    from pn_excel.hosts.file import check_extension
    from pn_excel.hosts.saving import check_writable, save_bytes

    check_extension(arguments.output, ".xlsx")
    check_writable(arguments.output, arguments.force)
    outcome = import_file(arguments.file, arguments.project, arguments.encoding, arguments.language or "en")
    save_bytes(arguments.output, outcome.workbook, arguments.force)
    say = outcome.run.report.say
    output.print_lines([*outcome.run.headline(), *(output.line(each, say) for each in outcome.remarks)])
    output.print_outcome(say, [], outcome.run.schedule.problems, arguments.output)
    output.print_lines([outcome.headline, *_difference_lines(outcome.comparison.differences, say)])


def _click(excel: Excel) -> None:
    from pn_excel.actions.importing import import_file

    say = Language(excel.language)
    if (path := excel.ask_file(say("Import"))) is None:
        return
    try:
        outcome = import_file(path, language=excel.language)
    except PlanError as error:
        if error.problems[0].key != "import_which_project":
            raise
        question = say("Type the number of the project: {projects:whole}", **error.problems[0].values)
        if not (project := excel.ask_text(question)):
            return
        outcome = import_file(path, project, language=excel.language)
    excel.open_as_new(outcome.workbook, "Imported")
    excel.tell(outcome.headline)


_BUTTON = Button(
    "import_file",
    _click,
    group="Exchange",
    label="Import",
    tip="Make a plan from P6, Microsoft Project or a table.",
    icon="ImportTextFile",
    needs_plan=False,
)
COMMAND = Command(
    "import",
    "make a plan from a P6 .xer, a Microsoft Project .xml, or a .csv or .xlsx table",
    _run,
    _flags,
    file="FILE",
    buttons=(_BUTTON,),
)
