"""The `compare` command and its button: say why the finish moved since an earlier version."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from pn_excel.commands.common import as_json, files, history_json, output
from pn_excel.commands.common.declaration import Button, Command
from pn_excel.commands.common.open_plan import open_plan
from pn_excel.plan import PlanError, Problem
from pn_excel.sheets.date_styles import ISO

if TYPE_CHECKING:
    from pn_excel.actions.recompute import Run
    from pn_excel.engine.history.findings import CausesByPeriod
    from pn_excel.engine.long_runs import ProgressCallback
    from pn_excel.engine.results.schedule import Schedule
    from pn_excel.engine.updates.findings import Change, PlanComparison, ShownValue
    from pn_excel.hosts.excel import Excel

_MENU = {
    "last": "With the last closed period",
    "earlier": "With an earlier period",
    "file": "With another file",
}


def _flags(parser: ArgumentParser) -> None:
    new = parser.add_argument(
        "new",
        type=Path,
        metavar="[NEW]",
        help="like OLD, one of our workbooks, an .xer or an .xml. "
        "One workbook alone is compared with its last closed period.",
    )
    new.required = False  # with nargs="?", no flag could stand between the two files
    parser.add_argument("--since", type=int, metavar="N", help="with that closed period instead")
    target = parser.add_mutually_exclusive_group()
    target.add_argument(
        "-o", "--output", type=Path, metavar="OUT.xlsx", help="write the comparison alone"
    )
    target.add_argument("--add", action="store_true", help="add its sheets to NEW")
    parser.add_argument("--project", metavar="ID", help="which project of a P6 file")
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


def _run_on_two_files(arguments: Namespace) -> None:
    with output.progress_line() as progress:
        run, compared = _compare(arguments, progress)
    if arguments.json:
        output.print_json(_json(run, compared))
    else:
        _print(arguments, run, compared, _lines(run, compared))


def _run_on_history(arguments: Namespace) -> None:
    """Compare one workbook with a closed period of its own. With --add, it gets the sheets."""
    from pn_excel.actions.comparing import compare_with_history, save_pages
    from pn_excel.actions.recompute import write_results

    if arguments.file.suffix.lower() not in (".xlsx", ".xlsm"):
        raise PlanError([Problem("history_nothing_to_compare")], arguments.language or "")
    host = files.plan_file(arguments)
    with output.progress_line() as progress:
        comparison = compare_with_history(host, arguments.since, progress)
    run, (period, compared), causes = comparison
    if arguments.add:
        write_results(host, run, comparison.pages())
    elif arguments.output:
        save_pages(run, comparison.pages(), arguments.output, arguments.force)

    if arguments.json:
        by_period = history_json.causes_by_period(causes)
        output.print_json({**_json(run, compared), "period": period.number, **by_period})
        return
    which = run.say(
        "Compared with period {number}, closed at {date}.", number=period.number, date=period.day
    )
    _print(arguments, run, compared, [*_lines(run, compared), which, *_period_lines(run, causes)])


def _period_lines(run: Run, causes: CausesByPeriod) -> list[str]:
    """A line for each period and for their total, if there are several."""
    from pn_excel.sheets.results.changes import CAUSE_TITLES
    from pn_excel.sheets.results.period_causes import labelled_movements

    if len(causes.rows) <= 1:
        return []
    say = run.say
    lines = [say("By period")]
    for label, movement in [*labelled_movements(say, causes), (say("Total"), causes.total)]:
        if movement is None:
            continue
        steps = [step for step in movement.steps if step.days]
        parts = [f"{say(CAUSE_TITLES[step.cause])} {step.days:+.1f}" for step in steps]
        lines.append("  ".join([f"  {movement.days:+.1f}", label, *parts]))
    return lines


def _print(arguments: Namespace, run: Run, compared: PlanComparison, lines: list[str]) -> None:
    written = arguments.output
    if arguments.add:
        written = arguments.new or arguments.file
    if written:
        output.print_outcome(run.say, lines, compared.problems, written)
    else:
        output.print_lines(lines)
        output.print_lines(output.problem_line(problem, run.say) for problem in compared.problems)


def _run(arguments: Namespace) -> None:
    if arguments.new is None:
        _run_on_history(arguments)
    elif arguments.since is None:
        _run_on_two_files(arguments)
    else:
        raise PlanError([Problem("history_since_with_two_files")], arguments.language or "")


def _click_with_file(excel: Excel) -> None:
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


def _click_with_period(excel: Excel, asks_which: bool) -> None:
    from pn_excel.actions.comparing import compare_with_history
    from pn_excel.actions.recompute import write_results
    from pn_excel.sheets.results.comparison import comparison_verdict

    number = None
    if asks_which:
        typed = excel.ask_text(excel.say("Type the number of the period, as History shows it."))
        if not typed.strip():
            return
        number = _period_number(typed)
    with open_plan(excel, refusals=("compare_",)) as plan:
        comparison = compare_with_history(plan.host, number, plan.progress())
        write_results(plan.host, comparison.run, comparison.pages())
        plan.status = comparison_verdict(comparison.run.say, comparison.since.compared)
        plan.lands_on = "comparison"


def _period_number(typed: str) -> int:
    """Read a period's number, also in full-width digits. Raises PlanError if it is none."""
    try:
        return int(typed)
    except ValueError:
        raise PlanError.of("history_not_a_number", text=typed) from None


def _click(excel: Excel, choice: str = "file") -> None:
    """An add-in from before there was a menu gives no choice."""
    if choice == "file":
        _click_with_file(excel)
    else:
        _click_with_period(excel, asks_which=choice == "earlier")


_BUTTON = Button(
    "compare",
    _click,
    group="Update",
    label="Compare",
    tip="Say why the finish has moved since an earlier version.",
    icon="ReviewCompareTwoVersions",
    menu=lambda: _MENU,
)
COMMAND = Command(
    "compare",
    "say why the finish moved between two versions",
    _run,
    _flags,
    file="OLD",
    buttons=(_BUTTON,),
)
