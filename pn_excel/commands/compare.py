"""The `compare` command and its button: say why the finish moved between two versions."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json, files, output
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.commands.common.open_plan import open_plan
from pn_excel.sheets.date_styles import ISO

if TYPE_CHECKING:
    from pn_excel.actions.recompute import Run
    from pn_excel.engine.long_runs import ProgressCallback
    from pn_excel.engine.results.schedule import Schedule
    from pn_excel.engine.updates.findings import Change, PlanComparison, ShownValue
    from pn_excel.hosts.excel import Excel


def _flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "new", type=Path, metavar="NEW", help="like OLD, one of our workbooks, an .xer or an .xml"
    )
    target = parser.add_mutually_exclusive_group()
    target.add_argument(
        "-o", "--output", type=Path, metavar="OUT.xlsx", help="write the comparison alone"
    )
    target.add_argument("--add", action="store_true", help="add its sheets to NEW")
    parser.add_argument("--project", metavar="ID", help="which project of an .xer file")
    files.add_json(parser)
    files.add_force(parser)


def _value_json(value: ShownValue) -> object:
    from pn_excel.sheets.results.changes import list_text

    if isinstance(value, tuple):
        return list_text(value, "en")
    return as_json.value(value)


def _change_json(change: Change) -> as_json.Json:
    return {
        "cause": change.cause,
        "kind": change.kind,
        "id": change.id,
        "old": _value_json(change.old),
        "new": _value_json(change.new),
        "effect": change.effect,
        "flag": change.flag or None,
    }


def _version_json(schedule: Schedule) -> as_json.Json:
    return {
        "duration": schedule.duration,
        "finish": as_json.iso(schedule.finish),
        "critical_path": schedule.critical_path,
    }


def _json(run: Run, compared: PlanComparison) -> as_json.Json:
    return {
        "finish_moved": compared.finish_moved,
        "old": _version_json(compared.old),
        "new": _version_json(compared.new),
        "causes": [step._asdict() for step in compared.steps],
        "slips": [{"id": slip.activity.id, "days": slip.days} for slip in compared.slips],
        "milestones": [
            {"id": name, "days": days} for name, days in compared.milestone_moves.items()
        ],
        "changes": [_change_json(change) for change in compared.changes],
        "problems": as_json.problems(compared.problems, run.say),
    }


def _lines(run: Run, compared: PlanComparison) -> list[str]:
    """The verdict, the two versions, the changes that mattered, and a count for each flag."""
    from pn_excel.sheets.results.changes import ChangeWording
    from pn_excel.sheets.results.comparison import (
        comparison_verdict,
        main_contributions,
        version_line,
    )

    report = run.report.with_date_format(ISO)
    say = report.say
    wording = ChangeWording(say, compared)
    old = version_line(report, say("Old"), compared.old)
    new = version_line(report, say("New"), compared.new)
    lines = [comparison_verdict(say, compared), f"{old} → {new}"]
    for step in compared.steps:
        for subject, how, days in main_contributions(report, compared, wording, step):
            description = ". ".join(text for text in (subject, how) if text)
            lines.append(f"  {days:+.1f}  {description}")
    for flag, title in wording.flags.items():
        count = sum(change.flag == flag for change in compared.changes)
        if count:
            changes = say("Changes: {count}", count=count)
            lines.append(f"{title} ({changes})")
    return lines


def _compare(arguments: Namespace, progress: ProgressCallback) -> tuple[Run, PlanComparison]:
    """Compare the two files. With --add, the new one gets the sheets."""
    from pn_excel.actions.comparing import compare_files, compare_into
    from pn_excel.hosts.file import FileHost, check_extension

    old = arguments.file
    new = arguments.new
    if arguments.add:
        check_extension(new, ".xlsx", ".xlsm")
        host = FileHost(new, None, arguments.language)
        return compare_into(host, new.name, old, arguments.project, progress)
    return compare_files(
        old, new, arguments.output, arguments.force, arguments.project, arguments.language, progress
    )


def _run(arguments: Namespace) -> None:
    with output.progress_line() as progress:
        run, compared = _compare(arguments, progress)
    if arguments.json:
        output.print_json(_json(run, compared))
        return
    say = run.say
    lines = _lines(run, compared)
    written = arguments.new if arguments.add else arguments.output
    if written:
        output.print_outcome(say, lines, compared.problems, written)
    else:
        output.print_lines(lines)
        output.print_lines(output.problem_line(problem, say) for problem in compared.problems)


def _click(excel: Excel) -> None:
    from pn_excel.actions.comparing import compare_into
    from pn_excel.sheets.results.comparison import comparison_verdict

    old = excel.ask_file(excel.say("Choose the earlier version"))
    if old is None:
        return
    name = excel.clicked_book().name
    with open_plan(excel, refusals=("compare_",)) as plan:
        run, compared = compare_into(plan.host, name, old, None, plan.progress())
        plan.status = comparison_verdict(run.say, compared)
        plan.lands_on = "comparison"


_BUTTON = Button(
    "compare",
    _click,
    group="Update",
    label="Compare",
    tip="Say why the finish has moved since an earlier version.",
    icon="ReviewCompareTwoVersions",
)
COMMAND = Command(
    "compare",
    "say why the finish moved between two versions",
    _run,
    _flags,
    file="OLD",
    buttons=(_BUTTON,),
)
