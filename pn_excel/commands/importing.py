"""The `import` command and its three buttons: make a plan from P6, Project or a table."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json, files, output
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.plan import PlanError, Problem
from pn_excel.sheets.language import Language

if TYPE_CHECKING:
    from pn_excel.actions.importing import ImportOutcome
    from pn_excel.exchange.imported import Choices
    from pn_excel.hosts.excel import Excel
    from pn_excel.sheets.results.import_form import TableReading
    from pn_excel.sheets.results.imported import DifferenceCause, ImportReport

_MOST_CAUSES_PRINTED = 10
_MOST_REMARKS_PRINTED = 30
_MOST_WARNINGS_IN_A_BOX = 2
# Which part of a date comes first, for each choice of --dates.
_DATE_ORDERS = {"dmy": "day", "mdy": "month", "ymd": "year"}


def _column(text: str) -> tuple[str, str]:
    """Read --column as the header in the table, and our column. The header may hold an "="."""
    header, _, ours = text.rpartition("=")
    if not header.strip() or not ours.strip():
        raise ArgumentTypeError(
            'give a header or a column letter, then ours, as in "Days=Duration"'
        )
    return header.strip(), ours.strip()


def _flags(parser: ArgumentParser) -> None:
    files.add_output(parser, "PLAN.xlsx", required=True)
    parser.add_argument("--project", metavar="ID", help="which project of a P6 file")
    parser.add_argument("--encoding", help="of a text file that does not say, such as cp1251")
    parser.add_argument("--sheet", metavar="NAME", help="which sheet holds the table")
    parser.add_argument(
        "--column",
        type=_column,
        action="append",
        default=[],
        metavar='"HEADER=OUR COLUMN"',
        help='read a column as one of ours, as in "Days=Duration" or "Gang=Resources"',
    )
    parser.add_argument(
        "--dates", choices=list(_DATE_ORDERS), help="the order of day, month and year in text"
    )
    parser.add_argument(
        "--history",
        type=Path,
        metavar="OLD.xlsx",
        help="take over the closed periods of an earlier workbook of the job",
    )
    files.add_json(parser)
    files.add_force(parser)


def _cause_json(cause: DifferenceCause, say: Language) -> as_json.Json:
    difference = cause.difference
    return {
        "id": difference.activity.id,
        "what": difference.title.lower().replace(" ", "_"),
        "source": as_json.value(difference.source),
        "here": as_json.value(difference.ours),
        "why": say.message(cause.why),
        "followers": cause.followers,
    }


def _reading_json(reading: TableReading | None) -> as_json.Json:
    """How a table's sheets and columns were read. For any other file the keys are empty."""
    from pn_excel.sheets.results.import_form import ROLES

    if reading is None:
        return {"sheet": None, "sheets": [], "columns": []}
    sheets = [{"sheet": sheet.title, "read_as": sheet.use} for sheet in reading.sheets]
    columns = []
    for column in reading.columns:
        read_as = ROLES[column.role] if column.role else None
        columns.append(
            {
                "column": column.letter,
                "header": column.header,
                "read_as": read_as,
                "certainty": column.certainty or None,
                "rival": column.rival or None,
            }
        )
    return {"sheet": reading.sheet, "sheets": sheets, "columns": columns}


def _remarks(import_report: ImportReport) -> list[Problem]:
    """What the import changed, and then what it left out."""
    left_out = import_report.left_out or ()
    return [*import_report.remarks, *left_out]


def _schedule_problems(outcome: ImportOutcome) -> Sequence[Problem]:
    """The new plan's own warnings. For a table, like ones are folded."""
    problems = outcome.run.schedule.problems
    if outcome.import_report.reading is None:
        return problems
    from pn_excel.exchange.tables.report.folding import folded_problems

    return folded_problems(problems, outcome.run.say)


def _json(outcome: ImportOutcome) -> as_json.Json:
    say = outcome.run.say
    schedule = outcome.run.schedule
    import_report = outcome.import_report
    return {
        "duration": schedule.duration,
        "finish": as_json.iso(schedule.finish),
        "rules": schedule.rules,
        "compared": outcome.comparison.compared,
        "same": outcome.comparison.same,
        "causes": [_cause_json(cause, say) for cause in import_report.causes],
        **_reading_json(import_report.reading),
        "problems": as_json.problems([*_remarks(import_report), *_schedule_problems(outcome)], say),
    }


def _remark_lines(remarks: Sequence[Problem], say: Language) -> Iterator[str]:
    """A line for each of the first remarks, with the mere notes last."""
    notes_last = sorted(remarks, key=lambda remark: remark.severity == "note")
    for remark in notes_last[:_MOST_REMARKS_PRINTED]:
        yield output.problem_line(remark, say)
    if len(remarks) > _MOST_REMARKS_PRINTED:
        yield _more_line(len(remarks) - _MOST_REMARKS_PRINTED, say)


def _cause_lines(causes: Sequence[DifferenceCause], say: Language) -> Iterator[str]:
    """For each of the first causes: what differs, why, and how many others follow it."""
    for cause in causes[:_MOST_CAUSES_PRINTED]:
        difference = cause.difference
        yield "  " + say(
            "{activity}: {what:label} is {source} in the source and {ours} here.",
            activity=difference.activity.activity.label,
            what=difference.title,
            source=difference.source,
            ours=difference.ours,
        )
        yield "    " + say.message(cause.why)
        if cause.followers:
            yield "    " + say("Others that differ because of it: {count}.", count=cause.followers)
    if len(causes) > _MOST_CAUSES_PRINTED:
        yield _more_line(len(causes) - _MOST_CAUSES_PRINTED, say)


def _more_line(count: int, say: Language) -> str:
    return say("{count} more are listed on the Import sheet.", count=count)


def _print(outcome: ImportOutcome, written: Path) -> None:
    say = outcome.run.say
    import_report = outcome.import_report
    output.print_lines(_remark_lines(import_report.guesses_and_losses, say))
    if import_report.reading:
        output.print_lines(import_report.reading.lines(say))
    output.print_lines(outcome.run.headline())
    output.print_lines(_remark_lines(_remarks(import_report.without_guesses_and_losses()), say))
    output.print_outcome(say, [], _schedule_problems(outcome), written)
    output.print_lines(import_report.verdict)
    output.print_lines(_cause_lines(import_report.causes, say))


def _run(arguments: Namespace) -> None:
    from pn_excel.actions.importing import import_file
    from pn_excel.exchange.imported import Choices, TableRefused
    from pn_excel.hosts.file import check_extension
    from pn_excel.hosts.saving import check_writable, save_bytes

    check_extension(arguments.output, ".xlsx")
    check_writable(arguments.output, arguments.force)
    choices = Choices(arguments.sheet, dict(arguments.column), _DATE_ORDERS.get(arguments.dates))
    language = arguments.language or "en"
    try:
        outcome = import_file(
            arguments.file, arguments.project, arguments.encoding, language, choices
        )
    except TableRefused as error:
        if not arguments.json:
            output.print_lines(error.reading.lines(Language(language)))
        raise
    if arguments.history:
        from pn_excel.actions.closing import with_history_of

        outcome.workbook, notes = with_history_of(arguments.history, outcome.workbook)
        outcome.run.add_problems(notes)
    save_bytes(arguments.output, outcome.workbook, arguments.force)
    if arguments.json:
        output.print_json(_json(outcome))
    else:
        _print(outcome, arguments.output)


def _open_import(excel: Excel, path: Path, choices: Choices | None = None) -> None:
    """Import a file and open it as a new workbook.

    A table that is refused gets a workbook too, to correct its reading in.
    """
    from pn_excel.actions.importing import import_file, refusal_workbook
    from pn_excel.exchange.imported import TableRefused

    say = excel.say
    try:
        outcome = import_file(path, language=say.code, choices=choices)
    except TableRefused as error:
        excel.open_as_new(refusal_workbook(error, say.code), "Import")
        raise
    except PlanError as error:
        problem = error.problems[0]
        if problem.key != "import_which_project":
            raise
        question = say("Type the number of the project: {projects:whole}", **problem.values)
        project = excel.ask_text(question)
        if not project:
            return
        outcome = import_file(path, project, language=say.code)
    excel.open_as_new(outcome.workbook, "Imported")
    paragraphs = [
        *outcome.import_report.verdict,
        *map(say.message, outcome.import_report.urgent),
        *map(say.message, outcome.import_report.guesses_and_losses[:_MOST_WARNINGS_IN_A_BOX]),
        say("The Import sheet says how the file was read, and what was left out."),
    ]
    excel.tell("\n\n".join(paragraphs))


def _click(excel: Excel) -> None:
    path = excel.ask_file(excel.say("Import"))
    if path:
        _open_import(excel, path)


def _click_open_book(excel: Excel) -> None:
    with excel.copy_of(excel.clicked_book().name) as path:
        _open_import(excel, path)


def _click_read_again(excel: Excel) -> None:
    """Import a table again, with the corrections on the Import sheet.

    The sheet names its source but not its folder, so that a received workbook cannot choose a file
    to read. Unless the source is open in Excel, the planner is asked for it.
    """
    from pn_excel.exchange.imported import Choices
    from pn_excel.hosts.live import LiveHost
    from pn_excel.sheets.results.import_form import read_corrections
    from pn_excel.sheets.results.imported import FIRST_HIDDEN_COLUMN

    corrections = read_corrections(LiveHost(excel, excel.clicked_book()), FIRST_HIDDEN_COLUMN)
    if corrections is None:
        raise PlanError.of("import_nothing_to_read_again")
    choices = Choices(corrections.sheet, corrections.columns, corrections.date_order)
    book_name = _open_book_name(excel, corrections.file)
    if book_name:
        with excel.copy_of(book_name) as copy:
            _open_import(excel, copy, choices)
        return
    path = excel.ask_file(excel.say("Choose {file} again", file=corrections.file))
    if path:
        _open_import(excel, path, choices)


def _open_book_name(excel: Excel, file: str) -> str | None:
    """The name under which `file` is open in Excel, if it is. That may lack the ".xlsx"."""
    for book in excel.app.books:
        name: str = book.name
        if file in (name, f"{name}.xlsx"):
            return name
    return None


_BUTTONS = (
    Button(
        "import_file",
        _click,
        group="Set up",
        label="Import",
        tip="Make a plan from P6, Microsoft Project, another planning program or a table.",
        icon="ImportTextFile",
        needs_plan=False,
    ),
    Button(
        "import_open_book",
        _click_open_book,
        group="Set up",
        label="Import this workbook",
        tip="Make a plan from the schedule in the open workbook, which stays as it is.",
        icon="ImportExcel",
    ),
    Button(
        "read_again",
        _click_read_again,
        group="Set up",
        label="Read again",
        tip="Import the table again, as you corrected it on the Import sheet.",
        icon="Refresh",
    ),
)
COMMAND = Command(
    "import",
    "make a plan from P6, Microsoft Project or your own table",
    _run,
    _flags,
    file="FILE",
    buttons=_BUTTONS,
)
