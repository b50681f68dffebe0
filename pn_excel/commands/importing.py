"""Import."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json, files, output
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.plan import PlanError
from pn_excel.sheets.language import Language

if TYPE_CHECKING:
    from pn_excel.actions.importing import Outcome
    from pn_excel.hosts.excel import Excel
    from pn_excel.sheets.results.imported import Cause

_MOST_CAUSES = 10


def _flags(parser: ArgumentParser) -> None:
    files.add_output(parser, "PLAN.xlsx", required=True)
    parser.add_argument("--project", metavar="ID", help="which project of an .xer file")
    parser.add_argument("--encoding", help="of a text file that does not say, such as cp1251")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    files.add_force(parser)


def _cause_lines(causes: Sequence[Cause], say: Language) -> Iterator[str]:
    for (each, title, source, ours), why, followers in causes[:_MOST_CAUSES]:
        values = {"activity": each.activity.label, "what": title, "source": source, "ours": ours}
        yield "  " + say("{activity}: {what:label} is {source} in the source and {ours} here.", **values)
        yield "    " + say.message(why)
        if followers:
            yield "    " + say("Others that differ because of it: {count}.", count=followers)
    if len(causes) > _MOST_CAUSES:
        yield say("{count} more are listed on the Import sheet.", count=len(causes) - _MOST_CAUSES)


def _json(outcome: Outcome) -> as_json.Json:
    say, schedule, comparison = outcome.run.report.say, outcome.run.schedule, outcome.comparison

    def shown(value: date | float) -> object:
        return as_json.iso(value) if isinstance(value, datetime) else str(value) if isinstance(value, date) else value

    causes = [
        {
            "id": each.id,
            "what": title.lower().replace(" ", "_"),
            "source": shown(source),
            "here": shown(ours),
            "why": say.message(why),
            "followers": followers,
        }
        for (each, title, source, ours), why, followers in outcome.causes
    ]
    return {
        "duration": schedule.duration,
        "finish": as_json.iso(schedule.finish),
        "rules": schedule.rules,
        "compared": comparison.compared,
        "same": comparison.same,
        "causes": causes,
        "problems": as_json.problems([*outcome.remarks, *schedule.problems], say),
    }


def _run(arguments: Namespace) -> None:
    from pn_excel.actions.importing import import_file
    from pn_excel.hosts.file import check_extension
    from pn_excel.hosts.saving import check_writable, save_bytes

    check_extension(arguments.output, ".xlsx")
    check_writable(arguments.output, arguments.force)
    outcome = import_file(arguments.file, arguments.project, arguments.encoding, arguments.language or "en")
    save_bytes(arguments.output, outcome.workbook, arguments.force)
    say = outcome.run.report.say
    if arguments.json:
        output.print_json(_json(outcome))
        return
    output.print_lines([*outcome.run.headline(), *(output.line(each, say) for each in outcome.remarks)])
    output.print_outcome(say, [], outcome.run.schedule.problems, arguments.output)
    output.print_lines([*outcome.verdict, *_cause_lines(outcome.causes, say)])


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
    excel.tell("\n\n".join([*outcome.verdict, *map(say.message, outcome.in_the_past)]))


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
